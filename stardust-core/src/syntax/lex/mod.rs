//! The two lexers, and what they share.

mod encoding;
mod rust;
mod rust_flat;
mod text;
mod text_literal;

pub use encoding::{Decoded, decode, read};
pub use rust::{RustSpans, lex_rust};
pub use text::{lex_decoded, lex_text};

use super::ast::{Literal, Name};
use super::error::Problem;
use super::source::{Kind, Position, Source, Token};

const MAX_TOKENS: usize = 1_000_000;

/// Collects tokens, and hands each doc comment to the token after it.
#[derive(Default)]
struct Builder {
    tokens: Vec<Token>,
    docs: Vec<String>,
    no_word: Name,
}

impl Builder {
    fn push(&mut self, kind: Kind, text: &str, range: (Position, Position)) {
        self.push_spelt(kind, self.no_word.clone(), text.into(), range);
    }

    /// Adds a keyword, name or symbol, which the user wrote as `text`.
    fn push_word(&mut self, word: &str, text: &str, range: (Position, Position)) {
        let shared: Name = word.into();
        let text = if word == text { shared.clone() } else { text.into() };
        self.push_spelt(classify(word), shared, text, range);
    }

    fn push_spelt(&mut self, kind: Kind, word: Name, text: Name, (start, end): (Position, Position)) {
        let is_bracket = matches!(&*word, "(*[" | "]*)");
        let docs = if is_bracket { Vec::new() } else { std::mem::take(&mut self.docs) };
        self.tokens.push(Token { kind, word, text, start, end, docs });
    }

    fn is_full(&self) -> bool {
        self.tokens.len() > MAX_TOKENS
    }

    fn finish(mut self, start: Position) -> Source {
        if self.is_full() {
            self.tokens.truncate(1);
            self.tokens[0].kind = error(Problem::TooLong(MAX_TOKENS));
            self.tokens[0].word = self.no_word.clone();
        }
        let end = self.tokens.last().map_or(start, |last| last.end);
        self.push(Kind::End, "", (end, end));
        Source { tokens: self.tokens }
    }
}

fn classify(word: &str) -> Kind {
    match word {
        "abstype" | "and" | "andalso" | "as" | "case" | "datatype" | "do" | "else" | "end" | "exception" | "fn"
        | "fun" | "handle" | "if" | "in" | "infix" | "infixr" | "let" | "local" | "nonfix" | "of" | "op" | "open"
        | "orelse" | "raise" | "rec" | "then" | "type" | "val" | "while" | "with" | "withtype" => Kind::Reserved,
        "datacon" | "datasort" | "indexconstant" | "indexdatatype" | "indexsort" => Kind::Reserved,
        "(" | ")" | "[" | "]" | "{" | "}" | "," | ";" | "." | "..." | "_" | "(*[" | "]*)" => Kind::Reserved,
        ":" | "|" | "=" | "=>" | "->" | "#" => Kind::Reserved,
        _ if word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') || word == "$crate" => Kind::Name,
        _ => Kind::Symbol,
    }
}

/// Whether a bracketed comment that starts with this word is meant as an annotation.
fn starts_annotation(word: &str) -> bool {
    matches!(word, "val" | "type" | "datatype" | "datasort" | "datacon" | "primitive" | "unsafe")
        || matches!(word, "indexsort" | "indexconstant" | "indexdatatype")
}

fn is_symbolic(c: char) -> bool {
    matches!(c, '!' | '%' | '&' | '$' | '#' | '+' | '-' | '/' | ':' | '<')
        || matches!(c, '=' | '>' | '?' | '@' | '\\' | '~' | '`' | '^' | '|' | '*')
}

fn error(problem: Problem) -> Kind {
    Kind::Error(Box::new(problem))
}

fn integer(digits: &str, radix: u32, negative: bool) -> Kind {
    match i128::from_str_radix(digits, radix) {
        // The bound leaves later stages room to compute with an index.
        Ok(value) if value.unsigned_abs() <= 1 << 64 => Kind::Int(if negative { -value } else { value }),
        _ => error(Problem::IntegerRange),
    }
}

fn real(digits: &str, negative: bool) -> Kind {
    match digits.parse::<f64>() {
        Ok(value) if value.is_finite() => Kind::Literal(Literal::Real(if negative { -value } else { value })),
        _ => error(Problem::RealRange),
    }
}

fn character(bytes: &[u8]) -> Kind {
    match bytes {
        [byte] => Kind::Literal(Literal::Char(*byte)),
        _ => error(Problem::NotOneByte),
    }
}

/// The lines of a block doc comment, without their common margin or a column of stars.
fn doc_lines(body: &str) -> Vec<String> {
    let mut lines = body.lines();
    let first = lines.next().unwrap_or("").trim();
    let mut rest: Vec<&str> = lines.map(str::trim_end).collect();
    if rest.iter().all(|line| line.is_empty() || line.trim_start().starts_with('*')) {
        rest = rest.iter().map(|line| line.trim_start().strip_prefix('*').unwrap_or("")).collect();
    }
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = rest.iter().filter(|line| !line.is_empty()).map(indent).min().unwrap_or(0);
    let all = std::iter::once(first).chain(rest.iter().map(|line| line.get(margin..).unwrap_or("")));
    let mut lines: Vec<String> = all.skip_while(|line| line.is_empty()).map(|line| format!(" {line}")).collect();
    while lines.pop_if(|line| line == " ").is_some() {}
    lines
}
