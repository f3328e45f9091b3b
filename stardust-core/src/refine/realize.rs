//! Makes a symbolic value out of types: the rules for *using* each form of type.
//!
//! An existential gets a new variable, an assertion becomes a fact, a union splits a claim into cases, and an
//! intersection makes several claims.

use super::data::Catalog;
use super::types::{Atom, Kind, Type};
use super::value::{Case, Claim, Form, Value, exclusive};
use crate::index::{Substitution, Term, VarKind};
use crate::infer::tree::{IndexSort, TyCon};

/// Collects the facts that hold of the values that it makes.
pub struct Realizer<'a, 'p> {
    catalog: &'a Catalog<'p>,
    pub facts: Vec<Term>,
}

/// One claim while it is being taken apart.
struct Opening {
    cases: Vec<Case>,
    total: bool,
    /// The later conjuncts of each case. Those at one position exclude each other, so they form one claim.
    conjuncts: Vec<Vec<Case>>,
    /// Claims to take apart later.
    further: Vec<Claim>,
}

impl<'a, 'p> Realizer<'a, 'p> {
    pub fn new(catalog: &'a Catalog<'p>) -> Realizer<'a, 'p> {
        Realizer { catalog, facts: Vec::new() }
    }

    /// A value of which all the claims hold. It exists only where `live` holds, so its facts depend on that.
    pub fn value(&mut self, live: &Term, claims: Vec<Claim>) -> Value {
        let mut simple = self.simplified(live, claims);
        if simple.iter().any(|claim| claim.total && claim.cases.is_empty()) {
            return Value::Never;
        }
        simple.retain(|claim| !claim.cases.is_empty());
        let kinds = || simple.iter().flat_map(|claim| &claim.cases).map(|case| case.ty.kind());
        if kinds().any(|kind| matches!(kind, Kind::Exactly(_))) {
            return self.known_value(live, simple);
        }
        match kinds().next() {
            None => Value::Top,
            Some(Kind::Atom(Atom { con: TyCon::Int, .. })) => Value::Int(self.scalar(live, &simple, IndexSort::Int)),
            Some(Kind::Atom(Atom { con: TyCon::Bool, .. })) => Value::Bool(self.scalar(live, &simple, IndexSort::Bool)),
            Some(Kind::Tuple(parts, _)) => Value::Tuple(
                (0..parts.len()).map(|at| self.value(live, simple.iter().map(|c| part(c, at)).collect())).collect(),
            ),
            Some(_) => {
                self.equate_lengths(live, &simple);
                Value::new(Form::Opaque(simple))
            }
        }
    }

    /// A value of a user's datatype may have many indices, but a built-in sequence has one length.
    fn equate_lengths(&mut self, live: &Term, claims: &[Claim]) {
        let list = TyCon::Data(self.catalog.program.known.list);
        let length = |case: &Case| match case.ty.kind() {
            Kind::Atom(atom) if [list, TyCon::String, TyCon::Array, TyCon::Vector].contains(&atom.con) => {
                atom.index.first().map(|length| (case.when.clone(), length.clone()))
            }
            _ => None,
        };
        let lengths = claims.iter().map(|claim| claim.cases.iter().filter_map(length).collect::<Vec<_>>());
        let lengths: Vec<Vec<(Term, Term)>> = lengths.filter(|cases| !cases.is_empty()).collect();
        if lengths.len() > 1 {
            let common = Term::fresh(IndexSort::Int);
            lengths.iter().flatten().for_each(|(when, length)| self.learn(live, when, &common.equals(length)));
        }
    }

    /// The same claims with nothing but atoms, tuples, variables, function types and universals as their types.
    fn simplified(&mut self, live: &Term, mut todo: Vec<Claim>) -> Vec<Claim> {
        let (mut done, mut next): (Vec<Claim>, usize) = (Vec::new(), 0);
        while next < todo.len() {
            let claim = merged(Claim { cases: std::mem::take(&mut todo[next].cases), ..todo[next] });
            next += 1;
            let mut opening =
                Opening { cases: Vec::new(), total: claim.total, conjuncts: Vec::new(), further: Vec::new() };
            for case in claim.cases {
                self.open(live, case.when, &case.ty, &mut opening);
            }
            let (count, hidden) = (opening.cases.len(), claim.hidden);
            let shared = |cases: Vec<Case>| {
                let total = cases.iter().any(|case| case.when.is_true())
                    || (opening.total
                        && cases.len() == count
                        && cases.iter().zip(&opening.cases).all(|(a, b)| a.when == b.when));
                Claim { cases, total, hidden }
            };
            todo.extend(opening.conjuncts.into_iter().map(shared));
            todo.extend(opening.further);
            let claim = merged(Claim { cases: opening.cases, total: opening.total, hidden });
            let repeats = |ty: &Type| done.iter().any(|old| !old.hidden && old.sure().is_some_and(|old| old.same(ty)));
            if claim.cases.is_empty() || !claim.cases.iter().all(|case| repeats(&case.ty)) {
                done.push(claim);
            }
        }
        done
    }

    fn open(&mut self, live: &Term, when: Term, ty: &Type, opening: &mut Opening) {
        match ty.kind() {
            _ if when.is_false() => {}
            _ if ty.is_function() => opening.cases.push(Case { when, ty: ty.clone() }),
            Kind::Top => opening.total = false,
            Kind::Bot => self.learn(live, &when, &Term::bool(false)),
            Kind::Exists(binders, body) => self.open(live, when, &body.opened(binders, VarKind::Fixed).1, opening),
            Kind::Assert(assertion, body) => {
                self.learn(live, &when, &assertion.holds);
                self.open(live, when, body, opening);
            }
            Kind::Guard(guard, body) => {
                opening.total &= guard.holds.is_true();
                self.open(live, when.and(&guard.holds), body, opening);
            }
            Kind::Or(sides) => {
                for (side, ty) in exclusive(sides.len()).iter().zip(sides) {
                    self.open(live, when.and(side), ty, opening);
                }
            }
            Kind::And(parts) => self.open_intersection(live, when, parts, opening),
            Kind::All(..) => self.open_universal(live, when, ty, opening),
            Kind::Atom(atom) => {
                let omitted = atom.index.is_empty() && !matches!(atom.con, TyCon::Int | TyCon::Bool);
                let index = if omitted { self.catalog.fresh_index(atom, VarKind::Fixed) } else { atom.index.clone() };
                self.learn(live, &when, &self.catalog.index_bounds(atom.con, &index));
                let ty = if index.len() == atom.index.len() { ty.clone() } else { Type::atom(atom.with_index(index)) };
                opening.cases.push(Case { when, ty });
            }
            Kind::Var(_) | Kind::Param(_) | Kind::Tuple(..) | Kind::Arrow(..) | Kind::Exactly(_) => {
                opening.cases.push(Case { when, ty: ty.clone() });
            }
        }
    }

    fn open_intersection(&mut self, live: &Term, when: Term, parts: &[Type], opening: &mut Opening) {
        let Some((first, later)) = parts.split_first() else { return };
        if matches!(first.kind(), Kind::Atom(_) | Kind::Tuple(..)) {
            opening.conjuncts.resize(opening.conjuncts.len().max(later.len()), Vec::new());
            for (cases, ty) in opening.conjuncts.iter_mut().zip(later) {
                cases.push(Case { when: when.clone(), ty: ty.clone() });
            }
        } else {
            // `first` may hold intersections of its own, whose conjuncts would not exclude these.
            opening.further.extend(later.iter().map(|ty| Claim::when(when.clone(), ty.clone())));
        }
        self.open(live, when, first, opening);
    }

    /// A universal type is kept where `has_type` can instantiate it. An arbitrary instance serves for the rest.
    fn open_universal(&mut self, live: &Term, when: Term, ty: &Type, opening: &mut Opening) {
        let (unknowns, guard, body) = ty.universal_parts();
        let possible = guard.exists(&unknowns);
        let chosen = Substitution::renaming(&unknowns, VarKind::Fixed);
        let meets_guard = chosen.apply(&guard).conjuncts().into_iter().filter(|part| !part.is_quantified());
        self.learn(live, &when.and(&possible), &Term::all(meets_guard));
        let (instance, instance_when) = (body.with_indices(&chosen), when.and(&possible));
        let universal = |part: &Type| part.clone().guarded(guard.clone()).quantified(&unknowns, Kind::All);
        match body.kind() {
            Kind::Atom(atom) if !matches!(atom.con, TyCon::Int | TyCon::Bool) => {
                opening.further.push(Claim { hidden: true, ..Claim::when(instance_when, instance) });
                return opening.cases.push(Case { when, ty: ty.clone() });
            }
            Kind::And(parts) => {
                return self.open(live, when, &Type::new(Kind::And(parts.iter().map(universal).collect())), opening);
            }
            Kind::Tuple(parts, labels) => {
                let parts = Kind::Tuple(parts.iter().map(universal).collect(), labels.clone());
                opening.further.push(Claim::when(when, Type::new(parts)));
            }
            _ => {}
        }
        opening.total &= possible.is_true();
        self.open(live, instance_when, &instance, opening);
    }

    /// Where a claim says which value this is, it is that value.
    fn known_value(&mut self, live: &Term, mut claims: Vec<Claim>) -> Value {
        let (mut known, mut live) = (Vec::new(), live.clone());
        for claim in &mut claims {
            claim.cases.retain(|case| {
                let Kind::Exactly(value) = case.ty.kind() else { return true };
                known.push((case.when.clone(), value.clone()));
                live = live.and(&case.when.not());
                false
            });
        }
        let other = self.value(&live, claims);
        known.iter().rfold(other, |other, (when, value)| Value::choice(when, value, &other))
    }

    fn scalar(&mut self, live: &Term, claims: &[Claim], sort: IndexSort) -> Term {
        let index =
            |case: &Case| if let Kind::Atom(atom) = case.ty.kind() { atom.index.first().cloned() } else { None };
        let settling =
            claims.iter().position(|claim| claim.total && claim.cases.iter().all(|case| index(case).is_some()));
        let settled = settling.and_then(|at| {
            let (last, earlier) = claims[at].cases.split_last()?;
            earlier.iter().try_rfold(index(last)?, |other, case| Some(case.when.ite(&index(case)?, &other)))
        });
        let term = settled.unwrap_or_else(|| Term::fresh(sort));
        for (_, claim) in claims.iter().enumerate().filter(|(at, _)| Some(*at) != settling) {
            for (case, index) in claim.cases.iter().filter_map(|case| Some((case, index(case)?))) {
                self.learn(live, &case.when, &term.equals(&index));
            }
        }
        term
    }

    pub fn learn(&mut self, live: &Term, when: &Term, fact: &Term) {
        if !fact.is_true() {
            self.facts.push(live.and(when).implies(fact));
        }
    }
}

/// A claim whose cases all give one type needs no cases.
fn merged(mut claim: Claim) -> Claim {
    if let Some((first, rest)) = claim.cases.split_first()
        && rest.iter().all(|case| case.ty.same(&first.ty))
    {
        let when =
            if claim.total { Term::bool(true) } else { Term::any(claim.cases.iter().map(|case| case.when.clone())) };
        claim.total = when.is_true();
        claim.cases.truncate(1);
        claim.cases[0].when = when;
    }
    claim
}

/// What a claim about a tuple says of one part.
fn part(claim: &Claim, position: usize) -> Claim {
    let case = |case: &Case| {
        let ty = if let Kind::Tuple(parts, _) = case.ty.kind() { parts.get(position).cloned() } else { None };
        Case { when: case.when.clone(), ty: ty.unwrap_or_else(Type::top) }
    };
    Claim { cases: claim.cases.iter().map(case).collect(), ..*claim }
}

impl Type {
    /// `-all xs- {P} T` as new unknowns for `xs`, `P` and `T`, however its binders and guards are nested.
    pub fn universal_parts(&self) -> (Vec<Term>, Term, Type) {
        let (mut unknowns, mut guard, mut ty) = (Vec::new(), Term::bool(true), self.clone());
        loop {
            ty = match ty.kind() {
                Kind::All(binders, body) => {
                    let (new, body) = body.opened(binders, VarKind::Unknown);
                    unknowns.extend(new);
                    body
                }
                Kind::Guard(condition, body) => {
                    guard = guard.and(&condition.holds);
                    body.clone()
                }
                _ => return (unknowns, guard, ty),
            };
        }
    }
}
