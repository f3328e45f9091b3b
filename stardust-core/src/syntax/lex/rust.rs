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
    /// The word and the number of pieces for each closing bracket, by position, that is not what it seems.
    closers: HashMap<usize, (&'static str, usize)>,
    spans: Vec<(proc_macro2::Span, proc_macro2::Span)>,
    out: Builder,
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
            (Close(delimiter), ..) => match self.closers.remove(&self.at).unwrap_or((brackets(*delimiter).1, 1)) {
                ("", count) => self.at += count,
                (word, count) => self.word(word, count),
            },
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
            (3, Some(Piece::Open(Delimiter::None, _)), _) => self.at += 1,
            (2, Some(Piece::Punct('-', _)), Some(Piece::Literal(_))) => {
                self.at += 1;
                self.literal(1);
            }
            _ => {
                self.closers.insert(close, (")", 1));
                self.word("(", 1);
            }
        }
    }

    /// A parenthesis that starts with a star: a comment or an annotation, if it also ends with one.
    fn comment(&mut self, close: usize) {
        let group = &self.flat[self.at..=close];
        let [_, _, body @ .., Flat { piece: Piece::Punct('*', _), .. }, _] = group else { return self.word("(", 1) };
        match body.first().map(|first| &first.piece) {
            Some(&Piece::Open(Delimiter::Bracket, end)) if is_annotation(group) => {
                if end + 2 == close {
                    self.closers.insert(end, ("]*)", 3));
                    return self.word("(*[", 3);
                }
                if opens_with_keyword(group) {
                    return self.token(error(Problem::UnclosedAnnotation), "(*[", group.len());
                }
            }
            Some(Piece::Punct('*', _)) if group[1].is_apart_from(&group[2]) != Some(true) => {
                let is_star = |flat: &Flat| matches!(flat.piece, Piece::Punct('*', _));
                if !body.get(1).is_some_and(is_star) {
                    self.out.docs.extend(doc_lines(&spell(&body[1..])));
                }
            }
            _ => {}
        }
        self.at = close + 1;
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

/// Tells `(*[ … ]*)` from the comment `(* [ … ] *)`: by spacing where that is known, else by the first word.
fn is_annotation(group: &[Flat]) -> bool {
    group[1].is_apart_from(&group[2]).map_or_else(|| opens_with_keyword(group), |is_apart| !is_apart)
}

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
