//! The lexer for files, which follows Standard ML.

use super::{Builder, Decoded, doc_lines, error, is_symbolic, starts_annotation, text_literal};
use crate::syntax::error::Problem;
use crate::syntax::source::{Kind, Position, Source};

pub fn lex_text(text: &str) -> Source {
    lex_decoded(&Decoded::of_text(text))
}

pub fn lex_decoded(file: &Decoded) -> Source {
    let start = Position { line: 1, column: 1 };
    let mut lexer = Lexer { file, offset: 0, position: start, annotation_end: None, out: Builder::default() };
    while let Some(c) = lexer.rest().chars().next().filter(|_| !lexer.out.is_full()) {
        lexer.step(c);
    }
    lexer.out.finish(start)
}

struct Lexer<'a> {
    file: &'a Decoded,
    offset: usize,
    position: Position,
    /// The offset of the `]*)` that closes the annotation being read.
    annotation_end: Option<usize>,
    out: Builder,
}

impl<'a> Lexer<'a> {
    /// What is left to read. No token runs past the end of an annotation, which Standard ML reads as a comment.
    fn rest(&self) -> &'a str {
        let text = self.file.text();
        let end = self.annotation_end.filter(|&end| end > self.offset).unwrap_or(text.len());
        &text[self.offset..end]
    }

    fn step(&mut self, c: char) {
        let rest = self.rest();
        let next = rest[c.len_utf8()..].chars().next().unwrap_or(' ');
        match c {
            _ if self.annotation_end == Some(self.offset) => self.close_annotation(),
            'a'..='z' | 'A'..='Z' | '_' => self.name(),
            _ if is_blank(c) => _ = self.advance(rest.find(|c| !is_blank(c)).unwrap_or(rest.len())),
            '(' if next == '*' => self.comment(),
            '.' if rest.starts_with("...") => self.word(3),
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | ';' | '.' => self.word(1),
            '0'..='9' => self.token(text_literal::number(rest)),
            '~' if next.is_ascii_digit() => self.token(text_literal::number(rest)),
            '"' => self.token(text_literal::string(rest)),
            '#' if next == '"' => self.token(text_literal::character(rest)),
            '#' if next == '[' || rest.starts_with("#![") => self.token(attribute(rest)),
            '\'' => self.token(type_variable(rest)),
            _ if is_symbolic(c) => self.word(rest.find(|c| !is_symbolic(c)).unwrap_or(rest.len())),
            _ => self.glyph(c),
        }
    }

    fn name(&mut self) {
        let rest = self.rest();
        let mut length = name_length(rest);
        while rest[length..].strip_prefix('.').is_some_and(|next| next.starts_with(|c: char| c.is_ascii_alphabetic())) {
            length += 1 + name_length(&rest[length + 1..]);
        }
        if rest[..length].is_ascii() { self.word(length) } else { self.token((error(Problem::NonAsciiName), length)) }
    }

    /// The characters that the papers print for operators.
    fn glyph(&mut self, c: char) {
        let word = match c {
            '→' | '⟶' => "->",
            '⇒' | '⟹' => "=>",
            '∨' => "\\/",
            '∧' => "&",
            '⊢' => "|-",
            '≤' | '⩽' => "<=",
            '≥' | '⩾' => ">=",
            '≠' => "<>",
            '×' | '∗' => "*",
            '−' => "-",
            '¬' => "not",
            '⊤' => "top",
            '⊥' => "bot",
            '…' => "...",
            _ => "",
        };
        if word.is_empty() || self.file.has_guess(self.offset..self.offset + 1) {
            return self.token((error(Problem::StrayCharacter(c)), c.len_utf8()));
        }
        let (text, range) = self.advance(c.len_utf8());
        self.out.push_word(word, text, range);
    }

    fn comment(&mut self) {
        let rest = self.rest();
        let Some(length) = comment_length(rest) else {
            let problem = if rest.starts_with("(*[") { Problem::UnclosedAnnotation } else { Problem::UnclosedComment };
            self.token((error(problem), 2));
            self.advance(rest.len() - 2);
            return;
        };
        let body = &rest[2..length - 2];
        if let Some(inside) = body.strip_prefix('[').filter(|_| self.annotation_end.is_none()) {
            let first = inside.trim_start_matches(is_blank);
            let looks_like_list = first.starts_with(|c: char| c.is_ascii_digit());
            if starts_annotation(&first[..name_length(first)]) || (inside.ends_with(']') && !looks_like_list) {
                let contents = inside.trim_end().strip_suffix(']').unwrap_or(inside);
                self.annotation_end = Some(self.offset + 3 + contents.len());
                return self.word(3);
            }
        }
        if let Some(doc) = body.strip_prefix('*').filter(|doc| !doc.starts_with('*')) {
            self.out.docs.extend(doc_lines(doc.trim_end_matches('*')));
        }
        self.advance(length);
    }

    /// A closer that is misspelt still closes, so that what came before it is read.
    fn close_annotation(&mut self) {
        let length = self.rest().find("*)").map_or(0, |star| star + 2);
        let (text, range) = self.advance(length);
        if text != "]*)" {
            self.out.push(error(Problem::UnclosedAnnotation), text, range);
        }
        self.out.push_word("]*)", text, range);
        self.annotation_end = None;
    }

    fn word(&mut self, length: usize) {
        let (text, range) = self.advance(length);
        self.out.push_word(text, text, range);
    }

    fn token(&mut self, (kind, length): (Kind, usize)) {
        let is_guess = self.file.has_guess(self.offset..self.offset + length);
        let (text, range) = self.advance(length);
        self.out.push(if is_guess { error(Problem::UnknownEncoding) } else { kind }, text, range);
    }

    fn advance(&mut self, length: usize) -> (&'a str, (Position, Position)) {
        let (text, start) = (&self.file.text()[self.offset..self.offset + length], self.position);
        for &byte in text.as_bytes() {
            match byte {
                b'\n' => self.position = Position { line: self.position.line + 1, column: 1 },
                0x80..=0xBF => {}
                _ => self.position.column += 1,
            }
        }
        self.offset += length;
        (text, (start, self.position))
    }
}

/// White space, with the invisible characters that editors and web pages leave behind.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{1A}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

fn name_length(text: &str) -> usize {
    text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').unwrap_or(text.len())
}

fn type_variable(text: &str) -> (Kind, usize) {
    let mut chars = text.chars().skip(1);
    if let (Some(c), Some('\'')) = (chars.next().filter(|&c| c != '\''), chars.next())
        && !c.is_ascii_alphabetic()
    {
        return (error(Problem::RustCharacter(c)), c.len_utf8() + 2);
    }
    let length = name_length(text);
    let kind = match text[..length].trim_start_matches('\'') {
        "" => error(Problem::StrayCharacter('\'')),
        name if name.is_ascii() => Kind::TypeVar,
        _ => error(Problem::NonAsciiName),
    };
    (kind, length)
}

/// The length of the comment that `text` starts with, the comments inside it included.
fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0_usize);
    while at + 1 < bytes.len() {
        match (bytes[at], bytes[at + 1]) {
            (b'(', b'*') => (depth, at) = (depth + 1, at + 2),
            (b'*', b')') if depth == 1 => return Some(at + 2),
            (b'*', b')') => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    None
}

fn attribute(text: &str) -> (Kind, usize) {
    const MAX_NESTING: usize = 64;
    let is_inner = text.starts_with("#!");
    let start = if is_inner { 3 } else { 2 };
    let (mut closers, mut in_string) = (vec![']'], false);
    let mut chars = text.char_indices().skip(start);
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' if in_string => _ = chars.next(),
            '"' => in_string = !in_string,
            _ if in_string => {}
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            '{' => closers.push('}'),
            ')' | ']' | '}' if closers.pop() != Some(c) => return (error(Problem::UnclosedAttribute), at + 1),
            _ => {}
        }
        if closers.len() > MAX_NESTING {
            return (error(Problem::TooDeep(MAX_NESTING)), at + 1);
        }
        if closers.is_empty() {
            let inside = text[start..at].trim().to_owned();
            return (if is_inner { Kind::InnerAttribute(inside) } else { Kind::Attribute(inside) }, at + 1);
        }
    }
    (error(Problem::UnclosedAttribute), text.len())
}
