//! One way in which a constructor gives a datasort.

use crate::index::{Substitution, Term, VarKind, solve};
use crate::infer::tree::SortId;
use crate::refine::types::{Condition, Type};
use crate::span::Span;

/// `Kind::Param`s stand for the datatype's parameters.
pub struct Conjunct {
    pub binders: Vec<Term>,
    pub guards: Vec<Condition>,
    /// `top` for a constructor that takes no argument.
    pub arg: Type,
    pub sort: SortId,
    pub index: Vec<Term>,
    pub span: Span,
}

impl Conjunct {
    /// The proposition that its guards hold and that it gives `index`, unless that is empty.
    pub fn gives(&self, index: &[Term], binders: &Substitution) -> Term {
        let equations = self.index.iter().zip(index).map(|(own, wanted)| binders.apply(own).equals(wanted));
        Term::all(equations.chain(self.guards.iter().map(|guard| binders.apply(&guard.holds))))
    }

    /// The only term that a binder can stand for if the conjunct gives `index`: `n - 1`, where it gives `h + 1` as `n`.
    pub fn forced(&self, binder: &Term, index: &[Term]) -> Option<Term> {
        self.index.iter().zip(index).find_map(|(own, actual)| match own.offset_from(binder)? {
            0 => Some(actual.clone()),
            offset => Some(actual.sub(&Term::int(offset))),
        })
    }

    /// Terms for the binders when the conjunct is to give `index`, and the unknowns among them.
    pub fn aimed_at(&self, index: &[Term]) -> (Vec<Term>, Substitution) {
        let (mut unknowns, mut binders) = (Vec::new(), Substitution::default());
        for binder in &self.binders {
            let term = self.forced(binder, index).unwrap_or_else(|| {
                unknowns.push(binder.another(VarKind::Unknown));
                unknowns[unknowns.len() - 1].clone()
            });
            binders.push(binder.clone(), term);
        }
        if unknowns.is_empty() || index.iter().all(Term::is_var) {
            return (unknowns, binders);
        }
        let equations = self.index.iter().zip(index).map(|(own, wanted)| binders.apply(own).equals(wanted));
        let solution = solve(&unknowns, &Term::all(equations));
        let is_settled = |(_, by): &(Term, Term)| !unknowns.iter().any(|unknown| by.has_unknown(unknown));
        if !solution.remainder.is_true() || !solution.witnesses.pairs().iter().all(is_settled) {
            return (unknowns, binders);
        }
        let pairs = binders.pairs().iter().map(|(binder, term)| (binder.clone(), solution.witnesses.apply(term)));
        (solution.unsolved, Substitution::new(pairs))
    }
}
