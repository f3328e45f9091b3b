//! Replaces variables by terms, and brings the result back to normal form.

use super::{Op, Term, VarKind, domain};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct Substitution {
    pairs: Vec<(Term, Term)>,
    /// The lowest id of a fixed variable that is replaced. Older terms have none of them.
    oldest_fixed: Option<u32>,
}

impl Substitution {
    pub fn new(pairs: impl IntoIterator<Item = (Term, Term)>) -> Substitution {
        let mut substitution = Substitution::default();
        pairs.into_iter().for_each(|(var, by)| substitution.push(var, by));
        substitution
    }

    /// Replaces each of `vars` by a new variable of the given kind.
    pub fn renaming(vars: &[Term], kind: VarKind) -> Substitution {
        Substitution::new(vars.iter().map(|var| (var.clone(), var.another(kind))))
    }

    pub fn push(&mut self, var: Term, by: Term) {
        if var.unknowns().is_empty() {
            self.oldest_fixed = Some(self.oldest_fixed.map_or(var.id(), |oldest| oldest.min(var.id())));
        }
        self.pairs.push((var, by));
    }

    pub fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    pub fn pairs(&self) -> &[(Term, Term)] {
        &self.pairs
    }

    pub fn get(&self, var: &Term) -> Option<&Term> {
        self.pairs.iter().find_map(|(replaced, by)| if replaced.id() == var.id() { Some(by) } else { None })
    }

    /// What the variables are replaced by, in order.
    pub fn values(&self) -> Vec<Term> {
        self.pairs.iter().map(|(_, by)| by.clone()).collect()
    }

    /// The part that applies under a binder of `vars`.
    pub fn without(&self, vars: &[Term]) -> Substitution {
        Substitution::new(self.pairs.iter().filter(|(var, _)| !vars.contains(var)).cloned())
    }

    /// This substitution followed by `later`, which replaces other variables.
    pub fn then(&self, later: &Substitution) -> Substitution {
        let earlier = self.pairs.iter().map(|(var, by)| (var.clone(), later.apply(by)));
        Substitution::new(earlier.chain(later.pairs.iter().cloned()))
    }

    pub fn apply(&self, term: &Term) -> Term {
        if self.pairs.is_empty() { term.clone() } else { self.rewrite(term, &mut FxHashMap::default()) }
    }

    fn may_change(&self, term: &Term) -> bool {
        self.oldest_fixed.is_some_and(|oldest| term.newest() >= oldest)
            || (!term.unknowns().is_empty() && self.pairs.iter().any(|(var, _)| term.has_unknown(var)))
    }

    fn rewrite(&self, term: &Term, done: &mut FxHashMap<u32, Term>) -> Term {
        if term.is_var() {
            return self.get(term).unwrap_or(term).clone();
        }
        if !self.may_change(term) {
            return term.clone();
        }
        // A term of variables alone is quicker to rewrite again than to look up.
        let is_deep = term.args().iter().any(|arg| !arg.args().is_empty());
        if is_deep && let Some(result) = done.get(&term.id()) {
            return result.clone();
        }
        let result = match (term.op(), term.args()) {
            (Op::Exists, [body, bound @ ..]) => {
                // Renaming first keeps the replacements' own unknowns from being captured.
                let renaming = Substitution::renaming(bound, VarKind::Unknown);
                let both = Substitution::new(renaming.pairs.iter().chain(&self.pairs).cloned());
                both.apply(body).exists(&renaming.values())
            }
            (_, old) => {
                let new: Vec<Term> = old.iter().map(|arg| self.rewrite(arg, done)).collect();
                if new == old { term.clone() } else { rebuild(term, new) }
            }
        };
        if is_deep {
            done.insert(term.id(), result.clone());
        }
        result
    }
}

impl Term {
    /// The term with each choice on `test` made, outside quantifiers.
    pub fn given(&self, test: &Term, holds: bool) -> Term {
        fn choose(term: &Term, test: &Term, holds: bool, done: &mut FxHashMap<u32, Term>) -> Term {
            let chosen = match (term.op(), term.args()) {
                _ if term.args().is_empty() || term.is_quantified() => return term.clone(),
                _ if done.contains_key(&term.id()) => return done[&term.id()].clone(),
                (Op::Ite, [own, yes, no]) if own == test => choose(if holds { yes } else { no }, test, holds, done),
                (_, args) => rebuild(term, args.iter().map(|arg| choose(arg, test, holds, done)).collect()),
            };
            done.insert(term.id(), chosen.clone());
            chosen
        }
        choose(self, test, holds, &mut FxHashMap::default())
    }
}

/// `term` with other operands. It is not a variable or an `Exists`.
pub(super) fn rebuild(term: &Term, args: Vec<Term>) -> Term {
    match term.op() {
        Op::Not => args[0].not(),
        Op::And => Term::all(args),
        Op::Or => Term::any(args),
        Op::Implies => args[0].implies(&args[1]),
        Op::Ite => args[0].ite(&args[1], &args[2]),
        Op::Equal => args[0].equals(&args[1]),
        Op::Forall(since, until) => args[0].forall(*since, *until),
        op => domain::of_op(op).rebuild(term, args),
    }
}
