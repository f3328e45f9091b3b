//! Inversion: what an opaque value's types say about its constructor and that constructor's argument.
//!
//! A value gets one new proposition for each constructor that its types allow. For each constructor and each claim,
//! further ones pick the conjunct of the constructor's type that gave the claim, and the argument gets that conjunct's
//! argument type under it. All of this is done once for a value, so every match on it speaks of the same variables.

use crate::index::{Substitution, Term, VarKind};
use crate::infer::tree::{ConId, DataId, IndexSort, SortId};
use crate::refine::checker::Checker;
use crate::refine::data::Conjunct;
use crate::refine::realize::Realizer;
use crate::refine::types::{Atom, Kind, Type};
use crate::refine::value::{Case, Claim, Form, Value, exclusive};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A value, seen as perhaps having one constructor.
#[derive(Clone)]
pub struct View {
    pub holds: Term,
    /// Meaningful where `holds` does.
    pub argument: Value,
    /// What ties the variables to the value's types. It may be assumed wherever the value exists.
    pub facts: Term,
}

#[derive(Default)]
pub struct Unfoldings {
    /// By address, with the value that keeps the address taken.
    opaque: FxHashMap<usize, (Value, Rc<Unfolding>)>,
    choices: FxHashMap<(usize, ConId), (Value, View)>,
    pub(super) memberships: FxHashMap<usize, (Value, Vec<(SortId, Term)>)>,
}

pub struct Unfolding {
    /// The constructors that the value may have.
    pub shapes: Vec<Shape>,
    facts: Term,
}

pub struct Shape {
    pub con: ConId,
    pub holds: Term,
    pub argument: Value,
}

impl Unfoldings {
    pub fn count(&self) -> usize {
        self.opaque.len()
    }

    /// `None` if the value has never been matched.
    pub fn of(&self, value: &Value) -> Option<Rc<Unfolding>> {
        self.opaque.get(&value.address()).map(|(_, unfolding)| unfolding.clone())
    }
}

/// One conjunct or production by which a constructor may have given a claim.
struct Derivation<'a> {
    arg: &'a Type,
    conjunct: Option<&'a Conjunct>,
    params: &'a [Type],
    /// The positions of the claim's cases that it fits.
    cases: Vec<usize>,
}

impl<'p> Checker<'p> {
    pub fn view(&mut self, value: &Value, con: ConId) -> View {
        let sure = |holds: bool, argument: Value| View { holds: Term::bool(holds), argument, facts: Term::bool(true) };
        match value.form() {
            Some(Form::Con(own, argument)) if *own == con => sure(true, argument.clone().unwrap_or(Value::Top)),
            Some(Form::Con(..)) => sure(false, Value::Never),
            Some(Form::Choice(test, yes, no)) => self.view_choice(value, test, [yes, no], con),
            Some(Form::Opaque(claims)) => {
                let unfolding = self.run.unfoldings.of(value).unwrap_or_else(|| {
                    let unfolding = Rc::new(self.unfold(claims, self.program[con].datatype));
                    self.run.unfoldings.opaque.insert(value.address(), (value.clone(), unfolding.clone()));
                    unfolding
                });
                let shape = unfolding.shapes.iter().find(|shape| shape.con == con);
                View {
                    holds: shape.map_or(Term::bool(false), |shape| shape.holds.clone()),
                    argument: shape.map_or(Value::Never, |shape| shape.argument.clone()),
                    facts: unfolding.facts.clone(),
                }
            }
            _ => View { holds: Term::fresh(IndexSort::Bool), ..sure(true, Value::Top) },
        }
    }

    fn view_choice(&mut self, value: &Value, test: &Term, sides: [&Value; 2], con: ConId) -> View {
        if let Some((_, view)) = self.run.unfoldings.choices.get(&(value.address(), con)) {
            return view.clone();
        }
        let [yes, no] = sides.map(|side| self.view(side, con));
        let view = View {
            holds: test.ite(&yes.holds, &no.holds),
            argument: Value::choice(test, &yes.argument, &no.argument),
            facts: test.ite(&yes.facts, &no.facts),
        };
        self.run.unfoldings.choices.insert((value.address(), con), (value.clone(), view.clone()));
        view
    }

    fn unfold(&mut self, claims: &[Claim], datatype: DataId) -> Unfolding {
        let mut possible: Vec<(ConId, Vec<Vec<Derivation<'_>>>, Term)> = Vec::new();
        for con in &self.program[datatype].constructors {
            let derivations: Vec<Vec<Derivation<'_>>> =
                claims.iter().map(|claim| self.derivations(claim, *con)).collect();
            let ruled_out = self.grammars_exclude(claims, *con);
            let underivable =
                claims.iter().zip(&derivations).any(|(claim, ways)| is_decisive(claim) && ways.is_empty());
            if !underivable && !ruled_out.is_true() {
                possible.push((*con, derivations, ruled_out));
            }
        }
        let mut realizer = Realizer::new(self.catalog);
        let mut shapes = Vec::new();
        for (holds, (con, derivations, ruled_out)) in exclusive(possible.len()).into_iter().zip(possible) {
            realizer.learn(&holds, &ruled_out, &Term::bool(false));
            let each = |(claim, ways): (&Claim, &Vec<Derivation<'_>>)| invert(claim, ways, &holds, &mut realizer);
            let inside: Vec<Claim> = claims.iter().zip(&derivations).map(each).collect();
            let argument = realizer.value(&holds, inside);
            realizer.learn(&holds, &self.cannot_exist(&argument), &Term::bool(false));
            shapes.push(Shape { con, holds, argument });
        }
        Unfolding { facts: Term::all(realizer.facts).and(&Term::bool(!shapes.is_empty())), shapes }
    }

    fn derivations<'a>(&mut self, claim: &'a Claim, con: ConId) -> Vec<Derivation<'a>>
    where
        'p: 'a,
    {
        let (catalog, mut found) = (self.catalog, Vec::<Derivation<'a>>::new());
        for (position, atom) in claim.cases.iter().enumerate().filter_map(|(at, case)| Some((at, atom_of(case)?))) {
            let ways: Vec<(&Type, Option<&Conjunct>)> = match atom.sort.filter(|sort| catalog.is_grammar(*sort)) {
                Some(sort) => {
                    let own = catalog.productions(sort).iter().filter(|(other, _)| *other == con).map(|(_, arg)| arg);
                    own.filter(|arg| !self.grammar.is_empty(catalog, std::slice::from_ref(arg), &[]))
                        .map(|arg| (arg, None))
                        .collect()
                }
                None => {
                    let fitting =
                        catalog.conjuncts(con).iter().filter(|each| catalog.is_subsort(Some(each.sort), atom.sort));
                    fitting.map(|conjunct| (&conjunct.arg, Some(conjunct))).collect()
                }
            };
            for (arg, conjunct) in ways {
                let same = |old: &&mut Derivation<'a>| {
                    std::ptr::eq(old.arg, arg) && old.params.iter().zip(&atom.args).all(|(a, b)| a.same(b))
                };
                match found.iter_mut().find(same) {
                    Some(old) => old.cases.push(position),
                    None => found.push(Derivation { arg, conjunct, params: &atom.args, cases: vec![position] }),
                }
            }
        }
        found
    }
}

pub(super) fn atom_of(case: &Case) -> Option<&Atom> {
    if let Kind::Atom(atom) = case.ty.kind() { Some(atom) } else { None }
}

/// Whether the value's constructor must have one of the claim's derivations.
fn is_decisive(claim: &Claim) -> bool {
    claim.total && claim.cases.iter().all(|case| atom_of(case).is_some())
}

/// The claim about a constructor's argument that follows from a claim about the whole, where `live` holds.
fn invert(claim: &Claim, derivations: &[Derivation<'_>], live: &Term, realizer: &mut Realizer<'_, '_>) -> Claim {
    let total = is_decisive(claim);
    let picks = exclusive(derivations.len() + usize::from(!total));
    let index = |position: &usize| atom_of(&claim.cases[*position]).map_or(&[][..], |atom| &atom.index);
    // Only one derivation is picked, so conjuncts under one `-all` can share its variables.
    let mut shared = Substitution::default();
    let (mut cases, mut derived) = (Vec::new(), vec![Vec::new(); claim.cases.len()]);
    for (derivation, pick) in derivations.iter().zip(picks) {
        let first = index(&derivation.cases[0]);
        let settled = if derivation.cases.iter().all(|position| index(position) == first) { first } else { &[] };
        let binders = derivation.conjunct.map(|conjunct| skolems(conjunct, settled, &mut shared)).unwrap_or_default();
        let gives =
            |index: &[Term]| derivation.conjunct.map_or(Term::bool(true), |conjunct| conjunct.gives(index, &binders));
        realizer.learn(live, &pick, &gives(settled));
        for position in &derivation.cases {
            derived[*position].push(if settled.is_empty() { pick.and(&gives(index(position))) } else { pick.clone() });
        }
        cases.push(Case { when: pick, ty: derivation.arg.instantiate(&binders, derivation.params) });
    }
    for (case, ways) in claim.cases.iter().zip(derived).filter(|(case, _)| atom_of(case).is_some()) {
        if !(total && ways.len() == derivations.len() && ways.iter().zip(&cases).all(|(way, case)| *way == case.when)) {
            realizer.learn(live, &case.when, &Term::any(ways));
        }
    }
    Claim { cases, total, hidden: false }
}

/// A term for each binder of a conjunct that gave `index`. It is a new variable unless the index leaves no choice.
fn skolems(conjunct: &Conjunct, index: &[Term], shared: &mut Substitution) -> Substitution {
    let mut term = |binder: &Term| {
        conjunct.forced(binder, index).or_else(|| shared.get(binder).cloned()).unwrap_or_else(|| {
            let var = binder.another(VarKind::Fixed);
            shared.push(binder.clone(), var.clone());
            var
        })
    };
    Substitution::new(conjunct.binders.iter().map(|binder| (binder.clone(), term(binder))))
}
