//! Infix operators in expressions and patterns, by precedence climbing.

use super::scope::Fixity;
use super::{Failure, Parsed, Parser};
use crate::span::Span;
use crate::syntax::ast::{Expr, ExprKind, Ident, Pat, PatKind};
use crate::syntax::error::Problem;

pub(super) trait Operand: Sized {
    /// In a pattern, `=` ends the left side of a declaration.
    const HAS_EQUALS: bool;

    fn parse(parser: &mut Parser) -> Parsed<Self>;

    fn join(left: Self, operator: Ident, right: Self, span: Span) -> Self;
}

impl Operand for Expr {
    const HAS_EQUALS: bool = true;

    fn parse(parser: &mut Parser) -> Parsed<Expr> {
        parser.application()
    }

    fn join(left: Expr, operator: Ident, right: Expr, span: Span) -> Expr {
        let function = Expr { span: operator.span, kind: ExprKind::Name(operator.name) };
        let pair = Expr { span, kind: ExprKind::Tuple(vec![left, right]) };
        Expr { span, kind: ExprKind::Apply(Box::new(function), vec![pair]) }
    }
}

impl Operand for Pat {
    const HAS_EQUALS: bool = false;

    fn parse(parser: &mut Parser) -> Parsed<Pat> {
        parser.constructed_pattern()
    }

    fn join(left: Pat, operator: Ident, right: Pat, span: Span) -> Pat {
        Pat { span, kind: PatKind::Apply(operator, Box::new(Pat { span, kind: PatKind::Tuple(vec![left, right]) })) }
    }
}

impl Parser<'_> {
    pub(super) fn infix<T: Operand>(&mut self) -> Parsed<T> {
        self.infix_from(0, None)
    }

    /// Takes operators of precedence `lowest` and above. `outer` is the one to the left, with its position.
    fn infix_from<T: Operand>(&mut self, lowest: u8, outer: Option<(Fixity, usize)>) -> Parsed<T> {
        let (start, mut previous) = (self.at, None);
        let mut left = T::parse(self)?;
        while let Some(fixity) = self.fixity_here().filter(|fixity| fixity.precedence >= lowest) {
            if self.word() == "=" && !T::HAS_EQUALS {
                break;
            }
            let clashes = |(other, _): &(Fixity, usize)| other.precedence == fixity.precedence && *other != fixity;
            if let Some((_, at)) = previous.filter(clashes).or(outer.filter(clashes)) {
                let problem = Problem::MixedAssociativity(self.tokens[at].word.clone(), self.token().word.clone());
                return Err(self.fail(self.at, problem));
            }
            self.deepen()?;
            let current = Some((fixity, self.at));
            let operator = self.take_ident();
            let right = self.nested(|p| p.infix_from(fixity.precedence + u8::from(!fixity.is_right), current))?;
            left = T::join(left, operator, right, self.span_from(start));
            previous = current;
        }
        Ok(left)
    }

    pub(super) fn fixity_here(&self) -> Option<Fixity> {
        if self.token().is_name() || self.word() == "=" { self.scope.fixity(self.word()) } else { None }
    }

    pub(super) fn at_nonfix_name(&self) -> bool {
        let is_keyword = self.at_primitive() || self.at_soft_claim();
        self.token().is_name() && self.split == 0 && self.fixity_here().is_none() && !is_keyword
    }

    /// The error for finding no operand, where `what` is the kind of operand.
    pub(super) fn missing_operand(&self, what: &str) -> Box<Failure> {
        if self.fixity_here().is_none() || self.word() == "=" {
            return self.expected(what);
        }
        let operator = self.token().word.clone();
        let help = match (self.word(), self.ahead(1)) {
            ("-", next) if next.text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '(') => {
                let operand = if &*next.text == "(" { "(…)" } else { &next.text };
                format!("ML negates with `~`: write `~{operand}`")
            }
            ("*", next) if next.is_name() && self.token().end == next.start => {
                format!("to read a `ref`, write `!{}`", next.text)
            }
            (_, next)
                if matches!(&*next.word, ")" | "," | "=" | "=>") || matches!(self.previous_word(), "fun" | "val") =>
            {
                format!("to use it as a plain name, write `op {operator}`")
            }
            _ => return self.expected(what),
        };
        self.fail(self.at, Problem::MissingOperand { operator, help })
    }
}
