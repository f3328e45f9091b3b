//! A recursive-descent parser for StardustML. This file holds its state and its ways of reading tokens.
//!
//! An error abandons the enclosing top-level declaration, and `recovery` finds the next one.

mod annotation;
mod declaration;
mod expected;
mod expression;
mod habit;
mod index;
mod infix;
mod meta;
mod pattern;
mod recovery;
mod scope;
mod types;
mod values;

use super::ast::{Ident, Program};
use super::error::Problem;
use super::source::{Kind, Source, Token};
use crate::diagnostic::Diagnostic;
use crate::span::Span;
use scope::Scope;

/// The bound on the tree's depth, which lets every later stage recurse on it.
pub const MAX_DEPTH: usize = 2_500;

/// The program, with an error declaration for each that is broken. Deep programs need a large stack.
pub fn parse(source: &Source) -> (Program, Vec<Diagnostic>) {
    parse_within(source, MAX_DEPTH)
}

/// Like [`parse`], for a stack that allows only `max_depth` levels.
pub fn parse_within(source: &Source, max_depth: usize) -> (Program, Vec<Diagnostic>) {
    Parser::new(source, max_depth).program()
}

/// Parses text that the user did not write, so every span in the tree is [`Span::NOWHERE`].
pub fn parse_basis(text: &str) -> (Program, Vec<Diagnostic>) {
    let source = super::lex_text(text);
    Parser { has_spans: false, ..Parser::new(&source, MAX_DEPTH) }.program()
}

/// A problem, and the first and last tokens to blame.
struct Failure {
    problem: Problem,
    first: usize,
    last: usize,
}

type Parsed<T> = Result<T, Box<Failure>>;

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    /// How many bytes of the current symbol have been read. A type splits `->-exists` into its operators.
    split: usize,
    has_spans: bool,
    scope: Scope,
    /// Whether `|` starts another arm, clause or constructor here, and so cannot be a union.
    bar_separates: bool,
    in_annotation: bool,
    /// Whether an error here is left to an enclosing declaration.
    in_term: bool,
    depth: usize,
    /// How deep the tree goes under the innermost call of `nested`.
    deepest: usize,
    max_depth: usize,
    /// The size of all that shorthands have repeated.
    copied: usize,
    /// Whether every `let` and `local` of the program has its `end`. Found at the first error.
    blocks_match: Option<bool>,
    has_given_up: bool,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source, max_depth: usize) -> Parser<'a> {
        Parser {
            tokens: &source.tokens,
            at: 0,
            split: 0,
            has_spans: true,
            scope: Scope::standard(),
            bar_separates: false,
            in_annotation: false,
            in_term: false,
            depth: 0,
            deepest: 0,
            max_depth,
            copied: 0,
            blocks_match: None,
            has_given_up: false,
            diagnostics: Vec::new(),
        }
    }

    fn program(mut self) -> (Program, Vec<Diagnostic>) {
        let settings = self.settings();
        let decs = self.top_level();
        (Program { settings, decs }, self.diagnostics)
    }

    fn token(&self) -> &'a Token {
        &self.tokens[self.at]
    }

    fn ahead(&self, count: usize) -> &'a Token {
        &self.tokens[(self.at + count).min(self.tokens.len() - 1)]
    }

    fn word(&self) -> &'a str {
        &self.token().word[self.split..]
    }

    fn previous_word(&self) -> &'a str {
        self.word_back(1)
    }

    fn word_back(&self, count: usize) -> &'a str {
        self.at.checked_sub(count).map_or("", |at| &self.tokens[at].word)
    }

    fn at_end(&self) -> bool {
        self.at + 1 == self.tokens.len()
    }

    fn bump(&mut self) {
        self.jump(self.at + usize::from(!self.at_end()));
    }

    fn jump(&mut self, to: usize) {
        (self.at, self.split) = (to, 0);
    }

    fn eat(&mut self, word: &str) -> bool {
        let is_there = self.word() == word;
        if is_there {
            self.bump();
        }
        is_there
    }

    fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Expects the word that goes with the token at `opener`.
    fn close(&mut self, word: &str, opener: usize) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(self.expected_closing(&format!("`{word}`"), opener)) }
    }

    /// Takes the current token as a name, whatever it is.
    fn take_ident(&mut self) -> Ident {
        let ident = Ident { name: self.token().word.clone(), span: self.span(self.at, self.at) };
        self.bump();
        ident
    }

    /// An alphanumeric name, as types, sorts and indices have.
    fn plain_name(&mut self, what: &str) -> Parsed<Ident> {
        if self.at_plain_name() { Ok(self.take_ident()) } else { Err(self.expected(what)) }
    }

    fn at_plain_name(&self) -> bool {
        matches!(self.token().kind, Kind::Name) && !self.at_primitive()
    }

    /// The name of a value where it is declared, so that `op` is optional.
    fn declared_name(&mut self, what: &str) -> Parsed<Ident> {
        let has_op = self.eat("op");
        let is_name = self.token().is_name() || (has_op && !self.has_spans && self.word() == "=");
        if is_name { Ok(self.take_ident()) } else { Err(self.expected(what)) }
    }

    /// One or more items with `separator` between them.
    fn separated<T>(&mut self, separator: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// From the opening bracket at the current token to `closer`: any number of items, with commas between them.
    fn bracketed<T>(&mut self, closer: &str, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let opener = self.at;
        self.bump();
        let items = if self.word() == closer { Vec::new() } else { self.enclosed(|p| p.separated(",", item))? };
        if self.eat(closer) { Ok(items) } else { Err(self.expected_closing(&format!("`,` or `{closer}`"), opener)) }
    }

    /// Parses something that has brackets of its own around it.
    fn enclosed<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.bar_separates, false);
        let parsed = parse(self);
        self.bar_separates = outer;
        parsed
    }

    /// Parses something whose parts are separated by `|`.
    fn barred<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.bar_separates, true);
        let parsed = parse(self);
        self.bar_separates = outer;
        parsed
    }

    /// Parses a subtree, one level down. Every cycle of the grammar passes through here.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        let parsed = self.deepen().and_then(|()| parse(self));
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        parsed
    }

    /// Counts a node that a loop puts on top of what the innermost `nested` has parsed so far.
    fn deepen(&mut self) -> Parsed<()> {
        self.deepest += 1;
        if self.deepest > self.max_depth { Err(self.fail(self.at, Problem::TooDeep(self.max_depth))) } else { Ok(()) }
    }

    /// Counts a part that a shorthand repeats, as `a, b : s` does its sort and `a < b < c` its middle.
    fn copy(&mut self, first: usize, size: usize) -> Parsed<()> {
        const MAX_COPIED: usize = 200_000;
        self.copied = self.copied.saturating_add(size);
        if self.copied > MAX_COPIED { Err(self.fail_from(first, Problem::TooRepeated)) } else { Ok(()) }
    }

    fn span(&self, first: usize, last: usize) -> Span {
        if self.has_spans { Span { first: first as u32, last: last as u32 } } else { Span::NOWHERE }
    }

    /// From the token at `first` to the last one read.
    fn span_from(&self, first: usize) -> Span {
        self.span(first, self.at.saturating_sub(1).max(first))
    }

    fn fail(&self, at: usize, problem: Problem) -> Box<Failure> {
        Box::new(Failure { problem, first: at, last: at })
    }

    fn fail_from(&self, first: usize, problem: Problem) -> Box<Failure> {
        Box::new(Failure { problem, first, last: self.at.saturating_sub(1).max(first) })
    }

    fn report(&mut self, Failure { problem, first, last }: Failure) {
        let diagnostic = problem.at(Span { first: first as u32, last: last as u32 });
        let line = self.tokens[first].start.line;
        self.diagnostics.push(if self.has_spans { diagnostic } else { diagnostic.note("line", line.to_string()) });
    }
}
