//! What the parser must know of the names in scope: which are infix, and which hide a soft keyword.

use crate::syntax::ast::{Ident, Name, Pat, PatKind};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fixity {
    pub precedence: u8,
    pub is_right: bool,
}

/// These are keywords only where no value of that name is in scope, so that they take nothing from Standard ML.
/// Those from `pub` on belong to Rust or to ML's modules, and serve only to give better errors.
const SOFT_KEYWORDS: [&str; 11] =
    ["primitive", "unsafe", "?", ":?", "pub", "//", "///", "/*", "structure", "signature", "functor"];

#[derive(Default)]
pub(super) struct Scope {
    /// For each name, its fixities from the outermost scope in. `None` is `nonfix`.
    fixities: BTreeMap<Name, Vec<Option<Fixity>>>,
    /// For each soft keyword, how many values hide it.
    hidden: [usize; SOFT_KEYWORDS.len()],
    changes: Vec<Change>,
}

enum Change {
    Fixity(Name, Option<Fixity>),
    Hide(usize),
}

impl Scope {
    pub fn standard() -> Scope {
        let left = [(7, "* / div mod"), (6, "+ - ^"), (4, "= <> > >= < <="), (3, ":= o"), (0, "before")];
        let mut scope = Scope::default();
        for (precedence, names) in left {
            names.split(' ').for_each(|name| scope.declare(name.into(), Some(Fixity { precedence, is_right: false })));
        }
        for name in ["::", "@"] {
            scope.declare(name.into(), Some(Fixity { precedence: 5, is_right: true }));
        }
        scope
    }

    pub fn fixity(&self, name: &str) -> Option<Fixity> {
        *self.fixities.get(name)?.last()?
    }

    pub fn is_keyword(&self, word: &str) -> bool {
        SOFT_KEYWORDS.iter().position(|keyword| *keyword == word).is_some_and(|keyword| self.hidden[keyword] == 0)
    }

    pub fn declare(&mut self, name: Name, fixity: Option<Fixity>) {
        self.apply(Change::Fixity(name, fixity));
    }

    pub fn bind(&mut self, name: &str) {
        if let Some(keyword) = SOFT_KEYWORDS.iter().position(|keyword| *keyword == name) {
            self.apply(Change::Hide(keyword));
        }
    }

    pub fn bind_pattern(&mut self, pat: &Pat) {
        match &pat.kind {
            PatKind::Wildcard | PatKind::Literal(_) => {}
            PatKind::Name(name) => self.bind(name),
            PatKind::As(Ident { name, .. }, inner) => {
                self.bind(name);
                self.bind_pattern(inner);
            }
            PatKind::Apply(_, inner) | PatKind::Annotated(inner, _) => self.bind_pattern(inner),
            PatKind::Tuple(parts) | PatKind::List(parts) => parts.iter().for_each(|part| self.bind_pattern(part)),
            PatKind::Record { fields, .. } => fields.iter().for_each(|(_, part)| self.bind_pattern(part)),
        }
    }

    /// A point to which the scope can be restored.
    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    pub fn restore(&mut self, mark: usize) {
        self.undo(mark);
    }

    /// Forgets what was declared between the marks, as the `end` of a `local` does.
    pub fn forget(&mut self, from: usize, to: usize) {
        self.undo(from).into_iter().skip(to - from).for_each(|change| self.apply(change));
    }

    fn apply(&mut self, change: Change) {
        match &change {
            Change::Fixity(name, fixity) => self.fixities.entry(name.clone()).or_default().push(*fixity),
            Change::Hide(keyword) => self.hidden[*keyword] += 1,
        }
        self.changes.push(change);
    }

    fn undo(&mut self, mark: usize) -> Vec<Change> {
        let undone = self.changes.split_off(mark);
        for change in &undone {
            match change {
                Change::Fixity(name, _) => _ = self.fixities.get_mut(name).and_then(Vec::pop),
                Change::Hide(keyword) => self.hidden[*keyword] -= 1,
            }
        }
        undone
    }
}
