//! What the claims of an opaque value say about datasorts that are given by grammars.

use super::has_type::by_cases;
use super::unfold::atom_of;
use crate::index::Term;
use crate::infer::tree::{ConId, IndexSort, SortId};
use crate::refine::checker::Checker;
use crate::refine::path::Origin;
use crate::refine::types::{Atom, Kind, Type};
use crate::refine::value::{Case, Claim, Form, Value};

/// Grammar datasorts that a value has all together, when a proposition holds.
struct Combination<'a> {
    when: Term,
    atoms: Vec<&'a Atom>,
}

impl Checker<'_> {
    pub(super) fn grammars_give(&mut self, value: &Value, claims: &[Claim], wanted: &Atom) -> Term {
        let sure = self.sure_grammars(claims);
        let mut ways = vec![];
        for claim in claims {
            ways.push(by_cases(claim, |case| self.included(&Vec::from_iter(atom_of(case)), wanted)));
        }
        if Term::any(ways.iter().cloned()).is_true() {
            return Term::bool(true);
        }
        for Combination { when, atoms } in self.combinations(claims) {
            ways.push(when.and(&self.included(&atoms, wanted)));
        }
        let known = Term::any(ways);
        if known.is_true() { known } else { known.or(&self.membership(value, claims, &sure, wanted)) }
    }

    /// The proposition under which the value's grammar datasorts together leave no room for the constructor.
    pub(super) fn grammars_exclude(&mut self, claims: &[Claim], con: ConId) -> Term {
        let mut conditions = Vec::new();
        for Combination { when, atoms } in self.combinations(claims) {
            let generic: Vec<Atom> = atoms.into_iter().map(generic).collect();
            conditions.extend(self.grammar.excludes(self.catalog, &Vec::from_iter(&generic), con).then_some(when));
        }
        Term::any(conditions)
    }

    /// The proposition under which a value, or a part of it, has grammar datasorts that no value has together.
    pub fn cannot_exist(&mut self, value: &Value) -> Term {
        let claims = match (value, value.form()) {
            (Value::Tuple(parts), _) => return Term::any(parts.iter().map(|part| self.cannot_exist(part))),
            (_, Some(Form::Opaque(claims))) if claims.len() > 1 => claims,
            _ => return Term::bool(false),
        };
        let cases = claims.iter().flat_map(|claim| &claim.cases);
        let singles =
            cases.filter_map(|case| Some(Combination { when: case.when.clone(), atoms: vec![self.grammar_of(case)?] }));
        let combinations: Vec<Combination<'_>> = singles.chain(self.combinations(claims)).collect();
        Term::any(combinations.into_iter().filter(|each| self.are_within(&each.atoms, &[])).map(|each| each.when))
    }

    fn included(&mut self, atoms: &[&Atom], wanted: &Atom) -> Term {
        if atoms.is_empty() || !self.are_within(atoms, &[wanted]) {
            return Term::bool(false);
        }
        Term::all(atoms.iter().map(|atom| self.arguments_fit(atom, wanted)))
    }

    fn are_within(&mut self, atoms: &[&Atom], union: &[&Atom]) -> bool {
        let types = |atoms: &[&Atom]| atoms.iter().map(|atom| Type::atom(generic(atom))).collect::<Vec<_>>();
        atoms.iter().any(|atom| union.iter().any(|other| atom.sort == other.sort))
            || self.grammar.is_empty(self.catalog, &types(atoms), &types(union))
    }

    fn grammar_of<'a>(&self, case: &'a Case) -> Option<&'a Atom> {
        atom_of(case).filter(|atom| atom.sort.is_some_and(|sort| self.catalog.is_grammar(sort)))
    }

    fn sure_grammars<'a>(&self, claims: &'a [Claim]) -> Vec<&'a Atom> {
        claims
            .iter()
            .filter(|claim| claim.sure().is_some())
            .filter_map(|claim| self.grammar_of(&claim.cases[0]))
            .collect()
    }

    /// The sure datasorts with none, one, two or all of the doubtful ones. Every subset would be exponential.
    fn combinations<'a>(&self, claims: &'a [Claim]) -> Vec<Combination<'a>> {
        const MAX_PAIRED: usize = 16;
        let sure = self.sure_grammars(claims);
        let mut doubtful: Vec<(usize, &Term, &Atom)> = Vec::new();
        for (number, claim) in claims.iter().enumerate().filter(|(_, claim)| claim.sure().is_none()) {
            doubtful.extend(claim.cases.iter().filter_map(|case| Some((number, &case.when, self.grammar_of(case)?))));
        }
        let mut subsets = vec![Vec::new()];
        for (at, first) in doubtful.iter().enumerate() {
            subsets.push(vec![*first]);
            let later = doubtful.iter().take(MAX_PAIRED).skip(at + 1).filter(|second| second.0 != first.0);
            subsets.extend(later.map(|second| vec![*first, *second]));
        }
        if doubtful.len() > 2 && doubtful.windows(2).all(|pair| pair[0].0 != pair[1].0) {
            subsets.push(doubtful);
        }
        let combination = |subset: Vec<(usize, &Term, &'a Atom)>| Combination {
            when: Term::all(subset.iter().map(|(_, when, _)| (*when).clone())),
            atoms: sure.iter().copied().chain(subset.iter().map(|(.., atom)| *atom)).collect(),
        };
        subsets.into_iter().map(combination).filter(|combination| combination.atoms.len() > 1).collect()
    }

    /// A variable for "the value is in `wanted`", where the grammars show that it is in one of several datasorts but
    /// not in which: every list is `even` or `odd`. What they show is assumed of the variables.
    fn membership(&mut self, value: &Value, claims: &[Claim], sure: &[&Atom], wanted: &Atom) -> Term {
        let own = claims.iter().filter(|claim| claim.sure().is_some()).find_map(|claim| atom_of(&claim.cases[0]));
        let (Some(own), Some(sort)) = (own, wanted.sort) else { return Term::bool(false) };
        let at = |sort: SortId| Atom { sort: Some(sort), ..wanted.clone() };
        let sorts = &self.program[self.program[sort].datatype].sorts;
        let mut undecided: Vec<Atom> =
            sorts.iter().filter(|sort| self.catalog.is_grammar(**sort)).map(|sort| at(*sort)).collect();
        undecided.retain(|atom| !self.are_within(sure, &[atom]) && !self.are_within(&[sure, &[atom]].concat(), &[]));
        let same_arguments = sure.iter().all(|atom| atom.args.iter().zip(&own.args).all(|(a, b)| a.same(b)));
        if !same_arguments
            || undecided.iter().all(|atom| atom.sort != wanted.sort)
            || !self.are_within(sure, &Vec::from_iter(&undecided))
        {
            return Term::bool(false);
        }
        let (_, asked) =
            self.run.unfoldings.memberships.entry(value.address()).or_insert_with(|| (value.clone(), Vec::new()));
        if asked.iter().all(|(other, _)| *other != sort) {
            asked.push((sort, Term::fresh(IndexSort::Bool)));
        }
        let asked: Vec<(Atom, Term)> = asked.iter().map(|(sort, holds)| (at(*sort), holds.clone())).collect();
        let Some(this) = asked.iter().find(|(atom, _)| atom.sort == wanted.sort) else { return Term::bool(false) };
        for cover in asked.iter().map(|other| vec![this, other]).chain([asked.iter().collect()]) {
            if self.are_within(sure, &cover.iter().map(|(atom, _)| atom).collect::<Vec<_>>()) {
                self.assume(Term::any(cover.iter().map(|(_, holds)| holds.clone())), Origin::Other);
            }
        }
        this.1.and(&self.arguments_fit(own, wanted))
    }
}

/// The atom at the datatype's own parameters, so that one answer serves every instance.
fn generic(atom: &Atom) -> Atom {
    let args = (0..atom.args.len()).map(|position| Type::new(Kind::Param(position))).collect();
    Atom { args, index: Vec::new(), ..*atom }
}
