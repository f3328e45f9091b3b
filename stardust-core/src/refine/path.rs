//! What is known at a point of the program: the facts along the path that leads there.

use crate::index::{Op, Term};
use crate::span::Span;
use std::rc::Rc;

#[derive(Clone, Default)]
pub struct Path(Option<Rc<Step>>);

struct Step {
    fact: Term,
    origin: Origin,
    all: Term,
    local: Term,
    earlier: Path,
}

/// Where a fact was learnt.
#[derive(Clone, Copy)]
pub enum Origin {
    Test(Span),
    Pattern(Span),
    Annotation(Span),
    /// The type of a call.
    Call(Span),
    Other,
}

impl Path {
    pub fn with(&self, fact: Term, origin: Origin) -> Path {
        let (all, local) = (self.all(), self.local());
        let extended = all.and(&fact);
        let local = if local == all { extended.clone() } else { local.and(&fact) };
        Path(Some(Rc::new(Step { fact, origin, all: extended, local, earlier: self.clone() })))
    }

    /// The same facts, with [`Path::local`] starting afresh.
    pub fn enclosed(&self) -> Path {
        let truth = Term::bool(true);
        let step =
            Step { fact: truth.clone(), origin: Origin::Other, all: self.all(), local: truth, earlier: self.clone() };
        Path(Some(Rc::new(step)))
    }

    pub fn all(&self) -> Term {
        self.0.as_ref().map_or_else(|| Term::bool(true), |step| step.all.clone())
    }

    /// The facts since the path was last [`Path::enclosed`].
    pub fn local(&self) -> Term {
        self.0.as_ref().map_or_else(|| Term::bool(true), |step| step.local.clone())
    }

    pub fn is(&self, other: &Path) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    /// The facts that were added to `start`, which this path extends.
    pub fn since(&self, start: &Path) -> Term {
        let (mut facts, mut path) = (Vec::new(), self);
        while let (false, Some(step)) = (path.is(start), &path.0) {
            facts.push(step.fact.clone());
            path = &step.earlier;
        }
        Term::all(facts.into_iter().rev())
    }

    /// Latest first.
    pub fn facts(&self) -> impl Iterator<Item = (&Term, Origin)> {
        std::iter::successors(self.0.as_deref(), |step| step.earlier.0.as_deref()).map(|step| (&step.fact, step.origin))
    }

    /// Whether each conjunct of `goal` is a recent fact, or a looser bound than one.
    pub fn plainly_gives(&self, goal: &Term) -> bool {
        const RECENT: usize = 32;
        const MAX_PARTS: usize = 8;
        fn gives(fact: &Term, goal: &Term, depth: usize) -> bool {
            match fact.op() {
                Op::And if fact != goal => depth > 0 && fact.args().iter().any(|part| gives(part, goal, depth - 1)),
                _ => fact == goal || fact.is_at_least_as_tight_as(goal),
            }
        }
        let parts = goal.conjuncts();
        self.all().is_false()
            || (parts.len() <= MAX_PARTS
                && parts.iter().all(|part| self.facts().take(RECENT).any(|(fact, _)| gives(fact, part, 3))))
    }
}
