//! Solves for existentially quantified indices.
//!
//! To prove `∃x. P` it is enough to prove `P` with any term in place of `x`, provided that the term is in scope. So a
//! poor choice can reject a right program, but cannot accept a wrong one. Terms are sought in order of confidence:
//!
//! 1. An equation that must hold: from `x + 1 = n and Q`, `x` is `n - 1`. Nothing is lost.
//! 2. An equation in every case: from `(a and x = 0) or (b and x = n)`, `x` is `if a then 0 else n`. Where
//!    nothing tells the cases apart, as in `(x = 0 or x = n) and Q`, it is whichever makes all of `P` hold.
//! 3. An equation in some cases, or one that has to be divided: from `2*x = n`, `x` is `n div 2`.
//!
//! The equation stays in `P`, so the last example still demands an even `n`. An equation under a `Forall` counts
//! only if its solution mentions none of the variables bound there. An unknown that is only bounded is removed by
//! comparing its bounds, and any other is left to the solver as a quantifier.

use super::domain::{self, Confidence};
use super::logic::proposition;
use super::{Op, Substitution, Term};
use rustc_hash::FxHashMap;

/// The result of [`solve`].
pub struct Solution {
    /// Its terms mention no unknown that it solves.
    pub witnesses: Substitution,
    pub unsolved: Vec<Term>,
    /// The proposition with the witnesses in place.
    pub remainder: Term,
}

/// Chooses a term for as many of `unknowns` as `goal` determines.
pub fn solve(unknowns: &[Term], goal: &Term) -> Solution {
    solve_with(unknowns, goal, Outer::Usable)
}

/// Whether an inexact witness may mention the unknowns of an enclosing problem, and so hide their own equations.
#[derive(Clone, Copy, PartialEq)]
enum Outer {
    Usable,
    Avoided,
}

fn solve_with(unknowns: &[Term], goal: &Term, outer: Outer) -> Solution {
    let mut solution =
        Solution { witnesses: Substitution::default(), unsolved: unknowns.to_vec(), remainder: goal.clone() };
    while let Some((var, witness)) = next_witness(&solution, outer) {
        let step = Substitution::new([(var.clone(), witness)]);
        solution.witnesses = solution.witnesses.then(&step);
        solution.remainder = step.apply(&solution.remainder);
        solution.unsolved.retain(|unsolved| *unsolved != var);
    }
    solution
}

fn next_witness(solution: &Solution, outer: Outer) -> Option<(Term, Term)> {
    let mut best: Option<(Term, Witness)> = None;
    for var in solution.unsolved.iter().filter(|var| solution.remainder.has_unknown(var)) {
        let mut search =
            Search { var, whole: &solution.remainder, own: &solution.unsolved, outer, done: FxHashMap::default() };
        let Some(found) = search.witness(&solution.remainder) else { continue };
        if found.confidence == Confidence::Exact {
            return Some((var.clone(), found.term));
        }
        if best.as_ref().is_none_or(|(_, best)| found.confidence > best.confidence) {
            best = Some((var.clone(), found));
        }
    }
    best.map(|(var, found)| (var, found.term))
}

#[derive(Clone)]
struct Witness {
    term: Term,
    confidence: Confidence,
}

struct Search<'a> {
    var: &'a Term,
    whole: &'a Term,
    own: &'a [Term],
    outer: Outer,
    done: FxHashMap<u32, Option<Witness>>,
}

impl Search<'_> {
    fn witness(&mut self, goal: &Term) -> Option<Witness> {
        if !goal.has_unknown(self.var) {
            return None;
        }
        if let Some(found) = self.done.get(&goal.id()) {
            return found.clone();
        }
        let found = match (goal.op(), goal.args()) {
            (Op::And, parts) => self.in_conjunction(parts),
            (Op::Or, cases) => self.in_cases(cases),
            (Op::Implies, [_, conclusion]) => {
                self.witness(conclusion).and_then(|w| self.lowered(w, Confidence::EveryCase))
            }
            (Op::Forall(since, until), [body]) => {
                self.witness(body).filter(|w| w.term.vars_since(*since).iter().all(|var| var.id() >= *until))
            }
            (Op::Exists, [body, bound @ ..]) => {
                self.witness(body).filter(|w| !bound.iter().any(|b| w.term.has_unknown(b)))
            }
            _ => self.in_atom(goal),
        };
        self.done.insert(goal.id(), found.clone());
        found
    }

    fn in_atom(&self, atom: &Term) -> Option<Witness> {
        let (term, confidence) = match (atom.op(), atom.args()) {
            (Op::Var(..), _) => (Term::bool(true), Confidence::Exact),
            (Op::Not, [negated]) if negated == self.var => (Term::bool(false), Confidence::Exact),
            (Op::Equal, [left, right]) => {
                let solve = |a: &Term, b: &Term| domain::of_sort(a.sort()).solve(self.var, a, b);
                solve(left, right).or_else(|| solve(right, left))?
            }
            _ => atom.solve_integer_equation(self.var)?,
        };
        self.lowered(Witness { term, confidence }, confidence)
    }

    fn in_conjunction(&mut self, parts: &[Term]) -> Option<Witness> {
        let mut best: Option<Witness> = None;
        for part in parts {
            match self.witness(part) {
                Some(found) if found.confidence == Confidence::Exact => return Some(found),
                Some(found) if best.as_ref().is_none_or(|best| found.confidence > best.confidence) => {
                    best = Some(found)
                }
                _ => {}
            }
        }
        best
    }

    fn in_cases(&mut self, cases: &[Term]) -> Option<Witness> {
        let found: Vec<(&Term, Witness)> = cases.iter().filter_map(|case| Some((case, self.witness(case)?))).collect();
        let least = found.iter().map(|(_, witness)| witness.confidence).min()?;
        if found.len() == cases.len() && found.iter().all(|(_, witness)| witness.term == found[0].1.term) {
            return Some(Witness { term: found[0].1.term.clone(), confidence: least });
        }
        let usable: Vec<_> = found.into_iter().filter(|(_, witness)| self.may_guess(&witness.term)).collect();
        let coverage = if usable.len() == cases.len() { Confidence::EveryCase } else { Confidence::SomeCases };
        let ((_, last), earlier) = usable.split_last()?;
        let mut done = FxHashMap::default();
        let conditions: Vec<Term> = usable.iter().map(|(case, _)| known_part(case, &mut done)).collect();
        let overlap = conditions.iter().enumerate().any(|(at, own)| own.is_true() || conditions[..at].contains(own));
        let term = earlier.iter().zip(conditions).rfold(last.term.clone(), |otherwise, ((_, witness), condition)| {
            let tried = || Substitution::new([(self.var.clone(), witness.term.clone())]).apply(self.whole);
            let condition = if overlap { condition.and(&known_part(&tried(), &mut done)) } else { condition };
            condition.ite(&witness.term, &otherwise)
        });
        Some(Witness { term, confidence: least.min(coverage) })
    }

    fn lowered(&self, witness: Witness, ceiling: Confidence) -> Option<Witness> {
        let confidence = witness.confidence.min(ceiling);
        (confidence == Confidence::Exact || self.may_guess(&witness.term)).then_some(Witness { confidence, ..witness })
    }

    fn may_guess(&self, term: &Term) -> bool {
        term.unknowns().is_empty() || (self.outer == Outer::Usable && !self.own.iter().any(|var| term.has_unknown(var)))
    }
}

/// A consequence of `case` that mentions no unknown and no quantifier.
fn known_part(case: &Term, done: &mut FxHashMap<u32, Term>) -> Term {
    if case.unknowns().is_empty() && !case.is_quantified() {
        return case.clone();
    }
    if let Some(known) = done.get(&case.id()) {
        return known.clone();
    }
    let known = match case.op() {
        Op::And => Term::all(case.args().iter().map(|part| known_part(part, done))),
        Op::Or => Term::any(case.args().iter().map(|part| known_part(part, done))),
        _ => Term::bool(true),
    };
    done.insert(case.id(), known.clone());
    known
}

impl Term {
    /// A proposition that implies `∃ unknowns. self`, and in which they are no longer free.
    pub fn exists(&self, unknowns: &[Term]) -> Term {
        eliminate(self, unknowns, &mut FxHashMap::default())
    }

    /// [`Term::exists`] over all its unknowns.
    pub fn closed(&self) -> Term {
        self.exists(&self.free_unknowns())
    }
}

fn eliminate(goal: &Term, unknowns: &[Term], done: &mut FxHashMap<u32, Term>) -> Term {
    let concerned = |term: &Term| !term.unknowns().is_empty() && unknowns.iter().any(|var| term.has_unknown(var));
    if !concerned(goal) {
        return goal.clone();
    }
    if let Some(result) = done.get(&goal.id()) {
        return result.clone();
    }
    let result = match (goal.op(), goal.args()) {
        (Op::Or, cases) => Term::any(cases.iter().map(|case| eliminate(case, unknowns, done))),
        (Op::And, parts) if parts.iter().filter(|part| concerned(part)).count() == 1 => {
            Term::all(parts.iter().map(|part| eliminate(part, unknowns, done)))
        }
        (Op::Implies, [given, conclusion]) if !concerned(given) => {
            given.implies(&eliminate(conclusion, unknowns, done))
        }
        _ => {
            let Solution { witnesses, unsolved, remainder } = solve_with(unknowns, goal, Outer::Avoided);
            if witnesses.is_empty() { without_equations(&remainder, unsolved) } else { remainder.exists(&unsolved) }
        }
    };
    done.insert(goal.id(), result.clone());
    result
}

/// `∃ unknowns. goal`, where no equation in `goal` itself determines any of them.
fn without_equations(goal: &Term, mut unknowns: Vec<Term>) -> Term {
    unknowns.retain(|var| goal.has_unknown(var));
    let (mut bound, free): (Vec<Term>, Vec<Term>) =
        goal.conjuncts().into_iter().partition(|part| unknowns.iter().any(|var| part.has_unknown(var)));
    let with_free = |rest: Term| Term::all(free.iter().cloned().chain([rest]));
    if let Some(inner) = bound.iter_mut().find(|part| matches!(part.op(), Op::Exists)) {
        // Solved together, an inner unknown may serve as the witness for an outer one.
        unknowns.extend_from_slice(&inner.args()[1..]);
        *inner = inner.args()[0].clone();
        unknowns.sort();
        unknowns.dedup();
        return with_free(Term::all(bound).exists(&unknowns));
    }
    if let Some(compared) = unknowns.iter().find_map(|var| domain::compare_bounds(var, &bound)) {
        return with_free(compared.exists(&unknowns));
    }
    with_free(proposition(Op::Exists, [Term::all(bound)].into_iter().chain(unknowns).collect()))
}
