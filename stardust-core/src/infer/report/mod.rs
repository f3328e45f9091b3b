//! The errors and warnings of this stage.

mod habit;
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
use crate::syntax::ast;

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

    pub fn is_out_of_budget(&self) -> bool {
        matches!(*self.problem, Problem::TooManyCases)
    }

    /// Says why the type was expected, if this is a mismatch of the term at `span`.
    pub fn because(self, span: Span, reason: impl FnOnce() -> String) -> Failure {
        let explained = self.notes.iter().any(|note| note.label == "because");
        if self.is_mismatch() && self.span == span && !explained { self.with("because", reason()) } else { self }
    }

    /// Likewise, for a term that gives the value of `body`.
    pub fn because_of_result(self, body: &ast::Expr, reason: impl FnOnce() -> String) -> Failure {
        let span = self.span;
        if self.is_result_of(body) { self.because(span, reason) } else { self }
    }

    /// Whether it is a mismatch of a term that gives the value of `body`.
    pub fn is_result_of(&self, body: &ast::Expr) -> bool {
        let of_arms = |arms: &[ast::Arm]| arms.iter().any(|arm| self.is_result_of(&arm.body));
        match &body.kind {
            _ if !self.is_mismatch() || self.span.first < body.span.first || self.span.last > body.span.last => false,
            _ if self.span == body.span => true,
            ast::ExprKind::If(_, yes, no) => self.is_result_of(yes) || self.is_result_of(no),
            ast::ExprKind::Case(_, arms) => of_arms(arms),
            ast::ExprKind::Handle(body, arms) => self.is_result_of(body) || of_arms(arms),
            ast::ExprKind::Let(_, body) => self.is_result_of(body),
            ast::ExprKind::Sequence(steps) => steps.last().is_some_and(|last| self.is_result_of(last)),
            _ => false,
        }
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
