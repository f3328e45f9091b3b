//! Rust's token trees as one flat list, made without recursion because the caller's stack may be small.

use crate::syntax::source::Position;
use proc_macro2::{Delimiter, Literal, Spacing, Span, TokenStream, TokenTree};

pub(super) struct Flat {
    pub piece: Piece,
    pub span: Span,
    pub start: Position,
    pub end: Position,
}

pub(super) enum Piece {
    /// With the position in the list of its `Close`.
    Open(Delimiter, usize),
    Close(Delimiter),
    Ident(String),
    Punct(char, Spacing),
    Literal(Literal),
}

pub(super) fn flatten(stream: TokenStream) -> Vec<Flat> {
    let mut flat = pieces(stream);
    locate(&mut flat);
    flat
}

fn pieces(stream: TokenStream) -> Vec<Flat> {
    let (mut flat, mut enclosing, mut trees) = (Vec::new(), Vec::new(), stream.into_iter());
    loop {
        match trees.next() {
            Some(TokenTree::Group(group)) => {
                let (delimiter, open, close) = (group.delimiter(), group.span_open(), group.span_close());
                let inside = group.stream();
                // With the group gone its stream is not shared, and need not be copied to be read.
                drop(group);
                enclosing.push((std::mem::replace(&mut trees, inside.into_iter()), flat.len(), delimiter, close));
                flat.push(Flat::new(Piece::Open(delimiter, 0), open));
            }
            Some(TokenTree::Ident(ident)) => flat.push(Flat::new(Piece::Ident(ident.to_string()), ident.span())),
            Some(TokenTree::Punct(p)) => flat.push(Flat::new(Piece::Punct(p.as_char(), p.spacing()), p.span())),
            Some(TokenTree::Literal(literal)) => {
                let span = literal.span();
                flat.push(Flat::new(Piece::Literal(literal), span));
            }
            None => {
                let Some((outer, open, delimiter, close)) = enclosing.pop() else { return flat };
                flat[open].piece = Piece::Open(delimiter, flat.len());
                flat.push(Flat::new(Piece::Close(delimiter), close));
                trees = outer;
            }
        }
    }
}

/// Asks for each piece's place. rustc answers by scanning the line, which is quadratic over a generated line of
/// many tokens, so those far along a line share one place.
fn locate(mut rest: &mut [Flat]) {
    const FAR: u32 = 2_000;
    while let [first, ..] = rest {
        let start = Position::from(first.span.start());
        let (end, count) = if start.column < FAR {
            (first.span.end().into(), 1)
        } else {
            (start, rest.partition_point(|flat| flat.span.start().line == start.line as usize).max(1))
        };
        let (located, later) = rest.split_at_mut(count);
        located.iter_mut().for_each(|flat| (flat.start, flat.end) = (start, end));
        rest = later;
    }
}

/// Rust text that lexes to these pieces.
pub(super) fn spell(pieces: &[Flat]) -> String {
    let mut text = String::new();
    for (at, flat) in pieces.iter().enumerate() {
        let is_tight = at == 0
            || matches!(pieces[at - 1].piece, Piece::Punct(_, Spacing::Joint))
            || pieces[at - 1].is_apart_from(flat) == Some(false);
        if !is_tight {
            text.push(' ');
        }
        match &flat.piece {
            Piece::Open(delimiter, _) => text.push_str(brackets(*delimiter).0),
            Piece::Close(delimiter) => text.push_str(brackets(*delimiter).1),
            Piece::Ident(name) => text.push_str(name),
            Piece::Punct(c, _) => text.push(*c),
            Piece::Literal(literal) => text.push_str(&literal.to_string()),
        }
    }
    text
}

pub(super) fn brackets(delimiter: Delimiter) -> (&'static str, &'static str) {
    match delimiter {
        Delimiter::Parenthesis => ("(", ")"),
        Delimiter::Bracket => ("[", "]"),
        Delimiter::Brace => ("{", "}"),
        Delimiter::None => ("", ""),
    }
}

impl Flat {
    fn new(piece: Piece, span: Span) -> Flat {
        let unknown = Position { line: 1, column: 1 };
        Flat { piece, span, start: unknown, end: unknown }
    }

    /// Whether there is space between this and the next. `None` if their places do not tell, as when a macro made them.
    pub fn is_apart_from(&self, next: &Flat) -> Option<bool> {
        (self.start < self.end && self.end <= next.start).then_some(self.end != next.start)
    }
}
