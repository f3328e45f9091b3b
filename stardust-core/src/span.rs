//! Places in a program, as plain numbers that each front end resolves.

/// A run of tokens, by their positions in the token list. Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub first: u32,
    pub last: u32,
}

impl Span {
    /// Stands for the basis, and for anything else that the user did not write.
    pub const NOWHERE: Span = Span { first: u32::MAX, last: u32::MAX };

    /// From the start of `self` to the end of `end`.
    pub fn to(self, end: Span) -> Span {
        Span { first: self.first, last: end.last }
    }
}

/// What a message may say about a place other than its own.
pub trait Places {
    /// The line, from 1, on which the span starts. `None` for [`Span::NOWHERE`].
    fn line(&self, span: Span) -> Option<u32>;

    /// The span's tokens on one line, spaced as written. `None` for [`Span::NOWHERE`].
    fn text(&self, span: Span) -> Option<String>;
}
