//! The errors and warnings of this stage.

mod mismatch;
mod names;
mod problem;
mod show;
mod unused;
mod wording;

pub use names::{Namespace, nearest};
pub use problem::Problem;

use crate::diagnostic::{Diagnostic, Note};
use crate::span::Span;

pub type Result<T> = std::result::Result<T, Failure>;

/// A problem on its way out to the declaration that will report it. It gathers context as it goes.
#[derive(Debug)]
pub struct Failure {
    problem: Box<Problem>,
    span: Span,
    notes: Vec<Note>,
    /// The terms in which splitting a union might mend it. Empty if it has nothing to do with one.
    pub suspects: Vec<Span>,
}

impl Problem {
    pub fn at(self, span: Span) -> Failure {
        Failure { problem: Box::new(self), span, notes: Vec::new(), suspects: Vec::new() }
    }
}

impl Failure {
    pub fn into_diagnostic(self) -> Option<Diagnostic> {
        let mut diagnostic = self.problem.describe(self.span)?;
        diagnostic.notes.extend(self.notes);
        diagnostic.notes.sort_by_key(|note| note.label == "help");
        Some(diagnostic)
    }

    pub fn is_mismatch(&self) -> bool {
        matches!(*self.problem, Problem::Mismatch { .. } | Problem::PatternMismatch { .. })
    }

    /// Says why the type was expected, if this is a mismatch of the term at `span`.
    pub fn because(self, span: Span, reason: impl FnOnce() -> String) -> Failure {
        let explained = self.notes.iter().any(|note| note.label == "because");
        if self.is_mismatch() && self.span == span && !explained { self.with("because", reason()) } else { self }
    }

    pub fn in_pattern(mut self) -> Failure {
        if let Problem::Mismatch { expected, found } = *self.problem {
            *self.problem = Problem::PatternMismatch { expected, found };
        }
        self
    }

    /// It arose in the copy of a body where `name` has the type `member`.
    pub fn in_case(self, name: &str, member: String) -> Failure {
        match self.is_mismatch() || matches!(*self.problem, Problem::NoCopyFits { .. }) {
            true => self.with("note", format!("this is the case in which `{name}` has type `{member}`")),
            false => self,
        }
    }

    /// It arose in the definition of an abbreviation, which is sound in itself: the use at `span` is to blame.
    pub fn in_expansion(self, name: &str, span: Span) -> Failure {
        let failure = Failure { span, notes: Vec::new(), ..self };
        match *failure.problem {
            Problem::TooLarge => failure,
            _ => failure.with("note", format!("this comes from the way that `{name}` uses its parameters")),
        }
    }

    pub fn suspecting(mut self, span: Span) -> Failure {
        self.suspects.push(span);
        self
    }

    /// Adds a suspect, if a union is involved at all.
    pub fn also_suspecting(self, span: Span) -> Failure {
        if self.suspects.is_empty() { self } else { self.suspecting(span) }
    }

    /// It is what a split came to, which was tried because of `earlier`.
    pub fn after(mut self, earlier: &Failure) -> Failure {
        match *self.problem {
            Problem::TooManyCases => self.suspects.clear(),
            _ => self.suspects.extend(&earlier.suspects),
        }
        self.suspects.sort_unstable();
        self.suspects.dedup();
        self
    }

    fn with(mut self, label: &'static str, text: impl Into<String>) -> Failure {
        self.notes.push(Note { label, text: text.into() });
        self
    }

    /// Replaces any earlier help, which knew less of the context.
    fn help(mut self, text: impl Into<String>) -> Failure {
        self.notes.retain(|note| note.label != "help");
        self.with("help", text)
    }
}
