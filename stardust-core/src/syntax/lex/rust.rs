//! The lexer for `stardust! { … }`, which regroups Rust's tokens as Standard ML would have read their text.

use super::rust_flat::{Flat, Piece, brackets, flatten, spell};
use super::{Builder, character, doc_lines, error, integer, is_symbolic, real, starts_annotation};
use crate::span::Span;
use crate::syntax::ast::Literal;
use crate::syntax::error::Problem;
use crate::syntax::source::{Kind, Position, Source};
use proc_macro2::{Delimiter, Spacing, TokenStream};
use std::collections::HashMap;

pub fn lex_rust(stream: TokenStream) -> (Source, RustSpans) {
    let flat = flatten(stream);
    let mut lexer = Lexer { flat: &flat, at: 0, closers: HashMap::new(), spans: Vec::new(), out: Builder::default() };
    while lexer.at < flat.len() && !lexer.out.is_full() {
        lexer.step();
    }
    let mut spans = lexer.spans;
    spans.extend(spans.last().copied());
    (lexer.out.finish(Position { line: 1, column: 1 }), RustSpans { spans })
}

/// Where a [`Source`]'s tokens are in the Rust program. Unlike the source, this must stay on the macro's thread.
pub struct RustSpans {
    spans: Vec<(proc_macro2::Span, proc_macro2::Span)>,
}

impl RustSpans {
    /// The first and last Rust tokens of the span, or the macro call for [`Span::NOWHERE`].
    pub fn ends(&self, span: Span) -> (proc_macro2::Span, proc_macro2::Span) {
        match (self.spans.get(span.first as usize), self.spans.get(span.last as usize)) {
            (Some(first), Some(last)) => (first.0, last.1),
            _ => (proc_macro2::Span::call_site(), proc_macro2::Span::call_site()),
        }
    }
}

struct Lexer<'a> {
    flat: &'a [Flat],
    at: usize,
    /// The closing brackets, by position, that are not what they seem.
    closers: HashMap<usize, Closer>,
    spans: Vec<(proc_macro2::Span, proc_macro2::Span)>,
    out: Builder,
}

enum Closer {
    /// The `count` pieces that end an annotation, which are `]*)` if `is_whole`.
    Annotation {
        count: usize,
        is_whole: bool,
    },
    Fragment,
}

impl<'a> Lexer<'a> {
    fn step(&mut self) {
        use Piece::{Close, Ident, Open, Punct};
        match (&self.flat[self.at].piece, self.piece(1), self.piece(2)) {
            (Ident(name), ..) => self.name(name),
            (Piece::Literal(_), ..) => self.literal(0),
            (Open(Delimiter::Parenthesis, close), Some(Punct('*', _)), _) => self.comment(*close),
            (Open(Delimiter::None, close), ..) => self.fragment(*close),
            (Open(delimiter, _), ..) => self.word(brackets(*delimiter).0, 1),
            (Close(delimiter), ..) => self.close(*delimiter),
            (Punct('#', _), Some(Open(Delimiter::Bracket, close)), _) => self.attribute(2, *close),
            (Punct('#', _), Some(Punct('!', _)), Some(Open(Delimiter::Bracket, close))) => self.attribute(3, *close),
            (Punct('\'', _), Some(Ident(name)), _) => {
                let kind = if name.is_ascii() { Kind::TypeVar } else { error(Problem::NonAsciiName) };
                self.token(kind, &format!("'{}", name.trim_start_matches("r#")), 2);
            }
            (Punct('.', _), Some(Punct('.', _)), Some(Punct('.', _))) => self.word("...", 3),
            (Punct('~', _), Some(Piece::Literal(literal)), _) if self.is_sign_of(literal) => self.literal(1),
            (Punct(c, _), ..) if is_symbolic(*c) => self.symbol(),
            (Punct(c @ (',' | ';' | '.'), _), ..) => self.word(&c.to_string(), 1),
            (Punct(c, _), ..) => self.token(error(Problem::StrayCharacter(*c)), &c.to_string(), 1),
        }
    }

    fn piece(&self, ahead: usize) -> Option<&'a Piece> {
        self.flat.get(self.at + ahead).map(|flat| &flat.piece)
    }

    fn name(&mut self, first: &str) {
        let (mut name, mut count) = (first.trim_start_matches("r#").to_owned(), 1);
        while let (Some(Piece::Punct('.', _)), Some(Piece::Ident(part))) = (self.piece(count), self.piece(count + 1)) {
            name.extend([".", part.trim_start_matches("r#")]);
            count += 2;
        }
        if name.is_ascii() { self.word(&name, count) } else { self.token(error(Problem::NonAsciiName), &name, count) }
    }

    fn symbol(&mut self) {
        let mut symbol = String::new();
        while let Some(&Piece::Punct(c, spacing)) = self.piece(symbol.len()) {
            let is_attribute = c == '#' && matches!(self.piece(symbol.len() + 1), Some(Piece::Open(..)));
            if !is_symbolic(c) || (is_attribute && !symbol.is_empty()) {
                break;
            }
            symbol.push(c);
            if spacing == Spacing::Alone {
                break;
            }
        }
        self.word(&symbol, symbol.len());
    }

    fn is_sign_of(&self, literal: &proc_macro2::Literal) -> bool {
        self.flat[self.at].is_apart_from(&self.flat[self.at + 1]) != Some(true)
            && literal.to_string().starts_with(|c: char| c.is_ascii_digit())
    }

    /// A literal after `signs` pieces, of which there is at most one.
    fn literal(&mut self, signs: usize) {
        if let Some(Piece::Literal(literal)) = self.piece(signs) {
            let text = format!("{}{literal}", "~".repeat(signs));
            self.token(literal_kind(literal, signs == 1), &text, signs + 1);
        }
    }

    /// What a `macro_rules!` fragment stood for, which is read as if in parentheses.
    fn fragment(&mut self, close: usize) {
        match (close - self.at - 1, self.piece(1), self.piece(2)) {
            (0 | 1, ..) | (2, Some(Piece::Punct('\'', _)), _) => self.at += 1,
            (_, Some(Piece::Open(Delimiter::None, inner)), _) if inner + 1 == close => self.at += 1,
            (2, Some(Piece::Punct('-', _)), Some(Piece::Literal(_))) => {
                self.at += 1;
                self.literal(1);
            }
            _ => {
                self.closers.insert(close, Closer::Fragment);
                self.word("(", 1);
            }
        }
    }

    /// A parenthesis that starts with a star: an annotation, or a comment if it also ends with one.
    fn comment(&mut self, close: usize) {
        let group = &self.flat[self.at..=close];
        let is_star = |flat: &Flat| matches!(flat.piece, Piece::Punct('*', _));
        let is_closed = group.len() > 3 && is_star(&group[group.len() - 2]);
        if let Piece::Open(Delimiter::Bracket, end) = group[2].piece {
            let is_whole =
                is_closed && end + 2 == close && self.flat[end].is_apart_from(&self.flat[end + 1]) != Some(true);
            let is_apart = group[1].is_apart_from(&group[2]);
            if (is_apart != Some(true) && opens_with_keyword(group)) || (is_apart == Some(false) && is_whole) {
                self.closers.insert(end, Closer::Annotation { count: close + 1 - end, is_whole });
                return self.word("(*[", 3);
            }
        }
        if !is_closed {
            return self.word("(", 1);
        }
        if let [_, first, second, text @ .., _, _] = group
            && is_star(second)
            && first.is_apart_from(second) != Some(true)
            && !text.first().is_some_and(is_star)
        {
            self.out.docs.extend(doc_lines(&spell(text)));
        }
        self.at = close + 1;
    }

    fn close(&mut self, delimiter: Delimiter) {
        match self.closers.remove(&self.at) {
            Some(Closer::Annotation { count, is_whole }) => {
                if !is_whole {
                    self.token(error(Problem::UnclosedAnnotation), "]", count);
                    self.at -= count;
                }
                self.word("]*)", count);
            }
            Some(Closer::Fragment) => self.word(")", 1),
            None if delimiter == Delimiter::None => self.at += 1,
            None => self.word(brackets(delimiter).1, 1),
        }
    }

    /// An attribute or doc comment, whose text starts after `opener` pieces.
    fn attribute(&mut self, opener: usize, close: usize) {
        let (inside, is_inner) = (&self.flat[self.at + opener..close], opener == 3);
        if let Some(doc) = doc_text(inside) {
            if !is_inner {
                self.out.docs.extend(if doc.contains('\n') { doc_lines(&doc) } else { vec![doc] });
            }
            self.at = close + 1;
            return;
        }
        let inside = spell(inside).trim().to_owned();
        let text = format!("#{}[{inside}]", if is_inner { "!" } else { "" });
        let kind = if is_inner { Kind::InnerAttribute(inside) } else { Kind::Attribute(inside) };
        self.token(kind, &text, close + 1 - self.at);
    }

    fn word(&mut self, word: &str, count: usize) {
        let range = self.advance(count);
        self.out.push_word(word, word, range);
    }

    fn token(&mut self, kind: Kind, text: &str, count: usize) {
        let range = self.advance(count);
        self.out.push(kind, text, range);
    }

    fn advance(&mut self, count: usize) -> (Position, Position) {
        let (first, last) = (&self.flat[self.at], &self.flat[self.at + count - 1]);
        self.spans.push((first.span, last.span));
        self.at += count;
        (first.start, last.end)
    }
}

/// Tells `(*[ … ]*)` from the comment `(* [ … ] *)` where spacing is not known.
fn opens_with_keyword(group: &[Flat]) -> bool {
    match &group[3].piece {
        Piece::Ident(word) => starts_annotation(word),
        Piece::Punct(c, _) => matches!(c, ':' | '#'),
        Piece::Open(Delimiter::Parenthesis, _) => matches!(group[4].piece, Piece::Punct('*', _)),
        _ => false,
    }
}

/// The text of `doc = "text"`.
fn doc_text(attribute: &[Flat]) -> Option<String> {
    let is_visible = |piece: &&Piece| !matches!(piece, Piece::Open(Delimiter::None, _) | Piece::Close(Delimiter::None));
    match attribute.iter().map(|flat| &flat.piece).filter(is_visible).collect::<Vec<_>>()[..] {
        [Piece::Ident(doc), Piece::Punct('=', _), Piece::Literal(text)] if doc == "doc" => {
            let syn::Lit::Str(text) = syn::Lit::new(text.clone()) else { return None };
            Some(text.value())
        }
        _ => None,
    }
}

fn literal_kind(literal: &proc_macro2::Literal, negative: bool) -> Kind {
    let string = |bytes: Vec<u8>| Kind::Literal(Literal::String(bytes.into()));
    match syn::Lit::new(literal.clone()) {
        suffixed if !suffixed.suffix().is_empty() => error(Problem::Suffix(suffixed.suffix().into())),
        syn::Lit::Int(int) => integer(int.base10_digits(), 10, negative),
        syn::Lit::Float(float) => real(float.base10_digits(), negative),
        syn::Lit::Str(text) => string(text.value().into_bytes()),
        syn::Lit::ByteStr(bytes) => string(bytes.value()),
        syn::Lit::Char(c) => character(c.value().to_string().as_bytes()),
        syn::Lit::Byte(byte) => character(&[byte.value()]),
        _ => error(Problem::UnknownLiteral),
    }
}
