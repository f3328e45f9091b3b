//! The token list that both lexers make.

use super::ast::{Literal, Name};
use super::error::Problem;
use crate::span::{Places, Span};

/// A program's tokens. The last is always the end marker.
#[derive(Debug)]
pub struct Source {
    pub(super) tokens: Vec<Token>,
}

/// Both parts count from 1, and a column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// How the parser spells a reserved word, a name or a symbol: `->` for `→`. Empty for other kinds.
    pub word: Name,
    /// As written.
    pub text: Name,
    pub start: Position,
    /// Just past the last character.
    pub end: Position,
    /// The lines of the doc comments just before it.
    pub docs: Vec<String>,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// A keyword, or punctuation that cannot be a name.
    Reserved,
    /// Alphanumeric, perhaps with dots.
    Name,
    Symbol,
    TypeVar,
    /// Wider than `int`, because an index may be.
    Int(i128),
    /// Any literal but an integer.
    Literal(Literal),
    /// The text between `#[` and `]`.
    Attribute(String),
    /// The text between `#![` and `]`.
    InnerAttribute(String),
    Error(Box<Problem>),
    End,
}

impl Source {
    /// Where the span starts and ends. `None` for [`Span::NOWHERE`].
    pub fn range(&self, span: Span) -> Option<(Position, Position)> {
        let (first, last) = (self.tokens.get(span.first as usize)?, self.tokens.get(span.last as usize)?);
        Some((first.start, last.end.max(first.end)))
    }
}

impl Places for Source {
    fn line(&self, span: Span) -> Option<u32> {
        self.range(span).map(|(start, _)| start.line)
    }

    fn text(&self, span: Span) -> Option<String> {
        let tokens = self.tokens.get(span.first as usize..=span.last as usize)?;
        let mut text = String::new();
        let mut previous_end = None;
        for token in tokens {
            // Tokens that a macro made may have no places, and then all look as if they touched.
            if previous_end.is_some_and(|end| end != token.start || end == token.end) {
                text.push(' ');
            }
            text.extend(token.text.chars().map(|c| if c == '\n' { ' ' } else { c }));
            previous_end = Some(token.end);
        }
        Some(text)
    }
}

impl Token {
    /// Whether it can name a value.
    pub fn is_name(&self) -> bool {
        matches!(self.kind, Kind::Name | Kind::Symbol)
    }
}

impl From<proc_macro2::LineColumn> for Position {
    fn from(at: proc_macro2::LineColumn) -> Position {
        Position { line: at.line as u32, column: at.column as u32 + 1 }
    }
}
