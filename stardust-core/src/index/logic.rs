//! Propositions, conditionals and equality, with constants folded away.

use super::domain;
use super::{Op, Term};
use crate::infer::tree::IndexSort;

impl Term {
    pub fn not(&self) -> Term {
        match self.op() {
            Op::Bool(truth) => Term::bool(!truth),
            Op::Not => self.args()[0].clone(),
            _ => self.negated_inequality().unwrap_or_else(|| proposition(Op::Not, vec![self.clone()])),
        }
    }

    pub fn and(&self, other: &Term) -> Term {
        connect(Op::And, self, other)
    }

    pub fn or(&self, other: &Term) -> Term {
        connect(Op::Or, self, other)
    }

    pub fn all(terms: impl IntoIterator<Item = Term>) -> Term {
        connect_many(Op::And, terms.into_iter().collect())
    }

    pub fn any(terms: impl IntoIterator<Item = Term>) -> Term {
        connect_many(Op::Or, terms.into_iter().collect())
    }

    pub fn implies(&self, conclusion: &Term) -> Term {
        if self.is_true() || conclusion.is_true() {
            conclusion.clone()
        } else if self.is_false() || self == conclusion {
            Term::bool(true)
        } else if conclusion.is_false() {
            self.not()
        } else {
            proposition(Op::Implies, vec![self.clone(), conclusion.clone()])
        }
    }

    /// `if self then yes else no`, at any sort.
    pub fn ite(&self, yes: &Term, no: &Term) -> Term {
        match (self.op(), yes.sort()) {
            (Op::Bool(truth), _) => (if *truth { yes } else { no }).clone(),
            _ if yes == no => yes.clone(),
            (_, IndexSort::Bool) if yes.is_true() => self.or(no),
            (_, IndexSort::Bool) if no.is_true() => self.not().or(yes),
            (_, IndexSort::Bool) => self.and(yes).or(&self.not().and(no)),
            (_, sort) => domain::of_sort(sort).choice(self, yes, no),
        }
    }

    pub fn equals(&self, other: &Term) -> Term {
        if self == other { Term::bool(true) } else { domain::of_sort(self.sort()).equal(self, other) }
    }

    /// Quantifies over every variable made since the clock read `since`.
    pub fn forall_since(&self, since: u32) -> Term {
        self.forall(since, Term::clock())
    }

    pub(super) fn forall(&self, since: u32, until: u32) -> Term {
        if self.newest() < since { self.clone() } else { proposition(Op::Forall(since, until), vec![self.clone()]) }
    }

    /// The operands of nested conjunctions, from left to right, each once.
    pub fn conjuncts(&self) -> Vec<Term> {
        let (mut seen, mut parts, mut todo) = (rustc_hash::FxHashSet::default(), Vec::new(), vec![self]);
        while let Some(term) = todo.pop() {
            match term.op() {
                Op::Bool(true) => {}
                _ if !seen.insert(term.id()) => {}
                Op::And => todo.extend(term.args().iter().rev()),
                _ => parts.push(term.clone()),
            }
        }
        parts
    }

    /// An equation that no normal form simplifies.
    pub(super) fn plain_equation(left: &Term, right: &Term) -> Term {
        proposition(Op::Equal, vec![left.min(right).clone(), left.max(right).clone()])
    }

    pub(super) fn plain_choice(&self, yes: &Term, no: &Term) -> Term {
        Term::intern(Op::Ite, vec![self.clone(), yes.clone(), no.clone()], yes.sort())
    }

    fn is_negation_of(&self, other: &Term) -> bool {
        matches!(self.op(), Op::Not) && self.args()[0] == *other
    }
}

pub(super) fn proposition(op: Op, args: Vec<Term>) -> Term {
    Term::intern(op, args, IndexSort::Bool)
}

/// Nested connectives are not flattened, so that a long path condition shares its prefixes.
fn connect(op: Op, left: &Term, right: &Term) -> Term {
    let neutral = matches!(op, Op::And);
    match (left.op(), right.op()) {
        (Op::Bool(truth), _) => (if *truth == neutral { right } else { left }).clone(),
        (_, Op::Bool(truth)) => (if *truth == neutral { left } else { right }).clone(),
        _ if left == right => left.clone(),
        _ if left.is_negation_of(right) || right.is_negation_of(left) => Term::bool(!neutral),
        _ => proposition(op, vec![left.clone(), right.clone()]),
    }
}

fn connect_many(op: Op, terms: Vec<Term>) -> Term {
    /// Looking further back for a repeat would be quadratic.
    const RECENT: usize = 8;
    let neutral = matches!(op, Op::And);
    let mut kept: Vec<Term> = Vec::with_capacity(terms.len());
    for term in terms {
        match term.op() {
            Op::Bool(truth) if *truth == neutral => {}
            Op::Bool(_) => return term,
            _ if kept[kept.len().saturating_sub(RECENT)..].contains(&term) => {}
            _ => kept.push(term),
        }
    }
    match &kept[..] {
        [] => Term::bool(neutral),
        [only] => only.clone(),
        [left, right] => connect(op, left, right),
        _ => proposition(op, kept),
    }
}
