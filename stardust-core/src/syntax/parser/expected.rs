//! Saying what was expected, and choosing the token to blame.

use super::habit::is_module_word;
use super::{Failure, Parser};
use crate::syntax::ast::{Literal, Name};
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;

impl Parser<'_> {
    pub(super) fn expected(&self, wanted: &str) -> Box<Failure> {
        self.unexpected(wanted, None, self.habit(wanted))
    }

    pub(super) fn expected_helped(&self, wanted: &str, help: &str) -> Box<Failure> {
        self.unexpected(wanted, None, Some(help.into()))
    }

    /// Like `expected`, for the rest of the form that the token at `opener` starts.
    pub(super) fn expected_closing(&self, wanted: &str, opener: usize) -> Box<Failure> {
        let (opener, help) = (&self.tokens[opener], self.habit(wanted));
        let is_far = opener.start.line != self.tokens[self.blamed()].start.line;
        self.unexpected(wanted, (is_far && help.is_none()).then(|| (opener.word.clone(), opener.start.line)), help)
    }

    /// For `(a, b)` where a type should be, which starts at `start`.
    pub(super) fn expected_type_constructor(&self, start: usize) -> Box<Failure> {
        let (wanted, found) = ("a type".into(), "a list of type arguments".into());
        let help = Some("the type of a tuple is written `a * b`".into());
        self.fail_from(start, Problem::Expected { wanted, found, opened: None, help })
    }

    fn unexpected(&self, wanted: &str, opened: Option<(Name, u32)>, help: Option<String>) -> Box<Failure> {
        let token = self.token();
        let found = match &token.kind {
            Kind::Error(problem) => return self.fail(self.at, (**problem).clone()),
            Kind::InnerAttribute(_) => return self.fail(self.at, Problem::LateSetting),
            Kind::Name if wanted.contains("declaration") && is_module_word(self.word()) => {
                return self.fail(self.at, Problem::Unsupported("modules"));
            }
            _ if let Some(failure) = self.misused_braces().or_else(|| self.glued_sign(wanted)) => return failure,
            Kind::End => "the end of the program".into(),
            Kind::Attribute(_) => "an attribute".into(),
            Kind::Literal(Literal::String(_)) => "a string".into(),
            _ if self.blamed() < self.at => "the next declaration".into(),
            _ => format!("`{}`", &token.text[self.split..]),
        };
        self.fail(self.blamed(), Problem::Expected { wanted: wanted.into(), found, opened, help })
    }

    /// A declaration that stops short is blamed at its last token, not at the start of the next one.
    pub(super) fn blamed(&self) -> usize {
        let is_new_line = self.at > 0 && self.tokens[self.at - 1].end.line < self.token().start.line;
        self.at - usize::from(self.at > 0 && (self.at_end() || (is_new_line && self.at_declaration())))
    }
}
