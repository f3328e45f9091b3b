//! Going on after an error, so that one mistake gives one message.
//!
//! The broken declaration is skipped up to the next one at its own level. Counting `let` and `end` finds that place
//! unless one of those is what is missing; then indentation is the better guide. The skipped tokens are searched for
//! the names that they would have declared, so that later stages keep quiet about their uses.

use super::declaration::starts_declaration;
use super::{Failure, Parser};
use crate::syntax::ast::{Broken, Dec, DecKind, Ident};
use crate::syntax::error::Problem;
use crate::syntax::source::{Kind, Token};
use std::collections::BTreeSet;

/// After this many errors the input is hardly a program, and the rest of it is skipped.
const MAX_ERRORS: usize = 100;

impl Parser<'_> {
    /// Reports the failure of the declaration at `start`, and moves past it.
    pub(super) fn recover(&mut self, start: usize, failure: Failure) -> Dec {
        let failure = self.swallowed_rust_item(start).map_or(failure, |item| *item);
        let is_too_deep = matches!(failure.problem, Problem::TooDeep(_)) && self.depth > 0;
        let is_repeat = self.diagnostics.last().is_some_and(|last| last.span.last as usize >= failure.first);
        if !is_repeat && !self.has_given_up {
            self.report(failure);
        }
        self.has_given_up |= is_too_deep || self.diagnostics.len() >= MAX_ERRORS;
        let end = if self.has_given_up { self.tokens.len() - 1 } else { self.resume_point(start) };
        let broken = self.declared_names(start, end);
        self.jump(end);
        // The `end` of an enclosing `local` may have been skipped too.
        self.has_given_up |= self.at_end();
        Dec { span: self.span_from(start), kind: DecKind::Error(broken) }
    }

    fn resume_point(&mut self, start: usize) -> usize {
        let tokens = self.tokens;
        let blocks_match = *self.blocks_match.get_or_insert_with(|| blocks_match(tokens));
        let (stopped, mut blocks) = (self.at.max(start + 1), 0_usize);
        self.jump(start);
        while !self.at_end() {
            let closes = self.depth > 0 && matches!(self.word(), "in" | "end");
            let continues = matches!(self.previous_word(), "primitive" | "unsafe");
            let is_boundary = closes || (self.at_declaration() && !continues) || self.word() == "]*)";
            let is_level = if blocks_match || self.in_annotation { blocks == 0 } else { self.starts_line_like(start) };
            if self.at >= stopped && is_boundary && is_level && !self.is_misused_keyword(start, stopped) {
                break;
            }
            if self.word() == "]*)" && self.in_annotation {
                break;
            }
            blocks = blocks_after(self.word(), blocks);
            self.bump();
        }
        self.at
    }

    /// Whether the keyword here is more likely meant as a name, as in `fun kind type = …`.
    fn is_misused_keyword(&self, start: usize, stopped: usize) -> bool {
        let is_keyword = starts_declaration(self.word()) && self.word() != "(*[";
        let is_on_first_line = self.tokens[start].start.line == self.token().start.line;
        is_keyword && self.is_mid_line() && (self.at == stopped || !is_on_first_line)
    }

    /// Whether the current token starts a line, no further right than the token at `start`.
    pub(super) fn starts_line_like(&self, start: usize) -> bool {
        starts_line_like(self.tokens, self.at, start) && !matches!(self.word(), "|" | ")" | "]" | "}" | "and")
    }

    fn declared_names(&mut self, start: usize, end: usize) -> Broken {
        let (mut broken, mut blocks, mut keyword) = (Broken::default(), 0, "");
        let is_local = matches!(&*self.tokens[start].word, "local" | "abstype" | "let");
        self.jump(start);
        while self.at < end {
            let (here, word) = (self.at, self.word());
            let is_level = blocks == 0 || is_local || starts_line_like(self.tokens, self.at, start);
            let is_first = self.at == start || (self.starts_line_like(start) && self.at_rust_item());
            blocks = blocks_after(word, blocks);
            if is_level && (starts_declaration(word) || is_first) {
                keyword = word;
            }
            // A misspelt keyword is skipped like a right one; a missing one is not.
            if !(here == start && self.at_nonfix_name() && !matches!(self.ahead(1).kind, Kind::Name)) {
                self.bump();
            }
            if is_level && (word == keyword || word == "and") {
                self.note_binding(keyword, end, &mut broken);
                self.jump(self.at.max(here + 1));
            } else if is_level && word == "|" {
                self.note_constructor(keyword, &mut broken);
            }
        }
        // A missing `|` must not lose the constructor after it, nor a missing `of` the ones after that.
        if &*self.tokens[start].word == "datatype" && broken.annotates.is_empty() {
            let mut names = Vec::new();
            self.jump(start);
            self.note_all_names(end, &mut names);
            let noted: BTreeSet<_> = broken.constructors.iter().map(|name| name.span).collect();
            broken
                .constructors
                .extend(names.into_iter().filter(|name| is_capitalised(name) && !noted.contains(&name.span)));
        }
        broken.values.iter().for_each(|value| self.scope.bind(&value.name));
        broken
    }

    /// Notes what the tokens after `keyword` or `and` declare.
    fn note_binding(&mut self, keyword: &str, end: usize, broken: &mut Broken) {
        let is_primitive = self.at >= 2 && &*self.tokens[self.at - 2].word == "primitive";
        let is_annotation = keyword == "val" && !is_primitive && self.at_value_annotation();
        let mut names = Vec::new();
        while self.at < end && !matches!(self.word(), "=" | ":" | "with" | "of" | "and") && !self.at_declaration() {
            if self.token().is_name() {
                names.push(self.take_ident());
            } else {
                self.bump();
            }
        }
        let first = names.first().cloned();
        let is_infix = |name: &&Ident| self.scope.fixity(&name.name).is_some() && &*name.name != "::";
        match (keyword, self.word()) {
            ("val", _) if is_annotation => broken.annotates.extend(first),
            ("val", _) => broken.values.extend(names.into_iter().filter(|name| !is_capitalised(name))),
            ("fun", _) => broken.values.extend(names.iter().take(2).find(is_infix).cloned().or(first)),
            ("datacon", _) | ("datatype", "with") => broken.annotates.extend(first),
            ("datasort", ":") => {
                broken.annotates.extend(first);
                self.note_all_names(end, &mut broken.types);
            }
            ("exception", _) => broken.constructors.extend(first),
            ("type" | "datatype" | "abstype" | "datasort", _) => broken.types.extend(first),
            ("indexsort" | "indexdatatype", _) => broken.indices.extend(first),
            ("indexconstant", _) => {
                broken.values.extend(names.iter().cloned());
                broken.indices.extend(names);
            }
            _ if starts_declaration(keyword) || matches!(keyword, "primitive" | "unsafe") => {}
            // Not an ML declaration at all, so any of its names could be what it declares.
            _ => {
                broken.types.extend(first.clone());
                broken.values.extend(names.iter().filter(|name| !is_capitalised(name)).take(2).cloned());
                broken.constructors.extend(names.into_iter().filter(is_capitalised));
            }
        }
        if self.at < end && self.eat("=") {
            self.note_constructor(keyword, broken);
        }
    }

    fn note_constructor(&mut self, keyword: &str, broken: &mut Broken) {
        let names = match keyword {
            "datatype" | "abstype" => &mut broken.constructors,
            "indexdatatype" => &mut broken.indices,
            _ => return,
        };
        names.extend(self.declared_name("").ok());
    }

    fn note_all_names(&mut self, end: usize, names: &mut Vec<Ident>) {
        while self.at < end {
            if self.at_plain_name() { names.push(self.take_ident()) } else { self.bump() }
        }
    }
}

fn is_capitalised(name: &Ident) -> bool {
    name.name.starts_with(|c: char| c.is_ascii_uppercase())
}

fn starts_line_like(tokens: &[Token], at: usize, start: usize) -> bool {
    let position = tokens[at].start;
    at > start && tokens[at - 1].end.line < position.line && position.column <= tokens[start].start.column
}

fn blocks_after(word: &str, blocks: usize) -> usize {
    match word {
        "let" | "local" | "abstype" => blocks + 1,
        "end" => blocks.saturating_sub(1),
        _ => blocks,
    }
}

fn blocks_match(tokens: &[Token]) -> bool {
    let count = |words: &[&str]| tokens.iter().filter(|token| words.contains(&&*token.word)).count();
    count(&["let", "local", "abstype"]) == count(&["end"])
}
