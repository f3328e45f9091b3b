//! The one form in which every stage reports errors and warnings.

use crate::span::Span;
use std::fmt;

/// An error or a warning at the user's tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub level: Level,
    pub code: Code,
    pub span: Span,
    /// One line, in lower case and without a full stop.
    pub message: String,
    pub notes: Vec<Note>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Error,
    Warning,
}

/// `S1xx` syntax, `S2xx` names, ML types and ill-formed annotations, `S3xx` refinements and coverage,
/// `S4xx` the Rust boundary, `S9xx` limits and the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code(pub u16);

/// A line under the snippet, shown as `= label: text`, or as `= text` when the label is empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub label: &'static str,
    pub text: String,
}

impl Diagnostic {
    pub fn error(code: u16, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { level: Level::Error, code: Code(code), span, message: message.into(), notes: Vec::new() }
    }

    pub fn warning(code: u16, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { level: Level::Warning, ..Diagnostic::error(code, span, message) }
    }

    pub fn note(mut self, label: &'static str, text: impl Into<String>) -> Diagnostic {
        self.notes.push(Note { label, text: text.into() });
        self
    }

    pub fn help(self, text: impl Into<String>) -> Diagnostic {
        self.note("help", text)
    }

    pub fn is_error(&self) -> bool {
        self.level == Level::Error
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "S{}", self.0)
    }
}
