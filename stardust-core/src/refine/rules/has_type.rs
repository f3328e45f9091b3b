//! Turns "this value has this type" into a proposition: the rules for *proving* each form of type.

use super::Why;
use super::unfold::atom_of;
use crate::index::{Substitution, Term, VarKind, solve};
use crate::infer::tree::{ConId, TyCon};
use crate::refine::checker::{At, Checker};
use crate::refine::path::Path;
use crate::refine::types::{Atom, Kind, Type};
use crate::refine::value::{Case, Claim, Form, Value};
use crate::span::Span;
use rustc_hash::FxHashMap;

/// The answers about shared values, by address. Without it, sharing would be exponential.
#[derive(Default)]
pub struct Memo {
    answers: FxHashMap<usize, Vec<Remembered>>,
    /// The answers stand while these stay the same: the path, and what else `has` consults.
    path: Path,
    circumstances: (bool, bool, bool, usize),
}

struct Remembered {
    _value: Value,
    ty: Type,
    /// If any, the answer is about `ty` at this index, which consists of unknowns.
    placeholders: Vec<Term>,
    answer: Term,
}

impl<'p> Checker<'p> {
    /// A proposition under which the value has the type. The type's unknowns are free in it.
    pub fn has_type(&mut self, value: &Value, ty: &Type) -> Term {
        let run = &mut self.run;
        let circumstances = (run.shallow, run.trial, run.any_dimension, run.unfoldings.count());
        if !run.memo.path.is(&self.path) || run.memo.circumstances != circumstances {
            run.memo = Memo { answers: FxHashMap::default(), path: self.path.clone(), circumstances };
        }
        self.has(value, ty)
    }

    pub(super) fn has(&mut self, value: &Value, ty: &Type) -> Term {
        match (value, ty.kind()) {
            _ if !self.step() => Term::bool(false),
            (Value::Never, _) | (_, Kind::Top) => Term::bool(true),
            (_, Kind::Param(_)) => Term::bool(self.run.shallow),
            (Value::Top, _) | (_, Kind::Bot) => Term::bool(false),
            _ if ty.is_trivial() => Term::bool(true),
            (_, Kind::Exactly(other)) if value.is(other) => Term::bool(true),
            _ if ty.is_function() => self.has_function_type(value, ty),
            (_, Kind::And(parts)) => self.has_each(parts.iter().map(|part| (value.clone(), part))),
            (_, Kind::Or(sides)) => self.has_either(value, sides),
            (_, Kind::Exists(binders, body)) => {
                let (unknowns, body) = body.opened(binders, VarKind::Unknown);
                self.has(value, &body).exists(&unknowns)
            }
            (_, Kind::Assert(assertion, body)) => self.has(value, body).and(&assertion.holds),
            // The value is already computed, so nothing was done on the strength of this variable or this guard.
            (_, Kind::All(binders, body)) => {
                let since = Term::clock();
                let body = body.opened(binders, VarKind::Fixed).1;
                self.hypothetically(|this| this.demand(value, &body, At::span(Span::NOWHERE), Why::Default))
                    .forall_since(since)
            }
            (_, Kind::Guard(guard, body)) => guard.holds.implies(&self.has(value, body)),
            (Value::Tuple(values), Kind::Tuple(parts, _)) => self.has_each(values.iter().cloned().zip(parts)),
            (Value::Int(term) | Value::Bool(term), Kind::Atom(atom)) => {
                Term::all(atom.index.iter().map(|index| term.equals(index)))
            }
            (Value::Shared(form), _) => self.shared_has(value, form, ty),
            _ => Term::bool(false),
        }
    }

    fn has_each<'a>(&mut self, pairs: impl Iterator<Item = (Value, &'a Type)>) -> Term {
        let mut parts = Vec::new();
        for (value, ty) in pairs {
            parts.push(self.has(&value, ty));
            if parts.last().is_some_and(Term::is_false) {
                break;
            }
        }
        Term::all(parts)
    }

    fn has_either(&mut self, value: &Value, sides: &[Type]) -> Term {
        let mut cases = Vec::new();
        for side in sides {
            cases.push(self.has(value, side));
            if cases.last().is_some_and(Term::is_true) {
                break;
            }
        }
        Term::any(cases)
    }

    fn has_function_type(&mut self, value: &Value, ty: &Type) -> Term {
        if self.run.shallow
            || (self.run.trial && matches!(value.form(), Some(Form::Closure(..) | Form::Composition(_))))
        {
            return Term::bool(true);
        }
        self.hypothetically(|this| this.check_function(value, ty, At::span(Span::NOWHERE), Why::Default))
    }

    fn shared_has(&mut self, value: &Value, form: &Form, ty: &Type) -> Term {
        match (form, ty.kind()) {
            (Form::Opaque(claims), Kind::Var(_)) => {
                Term::any(claims.iter().map(|claim| by_cases(claim, |case| Term::bool(case.ty.same(ty)))))
            }
            (Form::Opaque(claims), Kind::Atom(atom)) if self.run.unfoldings.of(value).is_none() => {
                self.claims_give(value, claims, atom)
            }
            (Form::Con(con, _), Kind::Atom(atom)) if *con == self.program.known.cons && atom.total => {
                self.list_has(value, atom)
            }
            (Form::Con(..) | Form::Opaque(_), Kind::Atom(_)) | (Form::Choice(..), _) => {
                self.remembering(value, form, ty)
            }
            _ => Term::bool(false),
        }
    }

    /// Of a choice, or where the index has unknowns, the question is asked at placeholders, so that one answer serves
    /// every index.
    fn remembering(&mut self, value: &Value, form: &Form, ty: &Type) -> Term {
        let is_open =
            |atom: &Atom| atom.index.iter().any(|term| matches!(form, Form::Choice(..)) || !term.unknowns().is_empty());
        let (key, index) = match ty.kind() {
            Kind::Atom(atom) if is_open(atom) => (Type::atom(atom.with_index(Vec::new())), &atom.index[..]),
            _ => (ty.clone(), &[][..]),
        };
        let at_index = |known: &Remembered| {
            Substitution::new(known.placeholders.iter().cloned().zip(index.iter().cloned())).apply(&known.answer)
        };
        let fits = |known: &&Remembered| known.placeholders.len() == index.len() && known.ty.same(&key);
        if let Some(known) = self.run.memo.answers.get(&value.address()).and_then(|known| known.iter().find(fits)) {
            return at_index(known);
        }
        let placeholders: Vec<Term> = index.iter().map(|term| Term::var(term.sort(), VarKind::Unknown, None)).collect();
        let asked = match key.kind() {
            Kind::Atom(atom) if !index.is_empty() => Type::atom(atom.with_index(placeholders.clone())),
            _ => key.clone(),
        };
        let known =
            Remembered { answer: self.form_has(value, form, &asked), _value: value.clone(), ty: key, placeholders };
        let answer = at_index(&known);
        self.run.memo.answers.entry(value.address()).or_default().push(known);
        answer
    }

    fn form_has(&mut self, value: &Value, form: &Form, ty: &Type) -> Term {
        match (form, ty.kind()) {
            (Form::Choice(test, yes, no), kind) => {
                let sides = [self.has(yes, ty), self.has(no, ty)];
                let joined = match kind {
                    Kind::Atom(atom) if self.catalog.has_one_index(atom.con) => {
                        with_joined_index(test, &sides, &atom.index)
                    }
                    _ => None,
                };
                joined.unwrap_or_else(|| test.ite(&sides[0], &sides[1]))
            }
            (Form::Con(con, arg), Kind::Atom(atom)) => {
                // A type is asked of it where it was made, and that proves all that making it needs.
                let made_here =
                    self.run.constructions.get(&value.address()).is_some_and(|made| made.path.is(&self.path));
                if made_here && !self.run.shallow && !self.catalog.has_loose_types.get() {
                    self.run.constructions.remove(&value.address());
                }
                self.constructor_gives(*con, arg.as_ref().unwrap_or(&Value::Top), atom)
            }
            (Form::Opaque(claims), Kind::Atom(atom)) => self.matched_has(value, claims, atom),
            _ => Term::bool(false),
        }
    }

    /// The rule for `::`, applied along the whole of a list at once.
    fn list_has(&mut self, list: &Value, wanted: &Atom) -> Term {
        let (mut rest, mut parts) = (list.clone(), Vec::new());
        while let Some(Form::Con(con, Some(cell))) = rest.form()
            && *con == self.program.known.cons
        {
            parts.push(self.has(&cell.part(0), &wanted.args[0]));
            rest = cell.part(1);
        }
        let shorter = wanted.index.iter().map(|length| length.sub(&Term::int(parts.len() as i128))).collect();
        parts.push(self.has(&rest, &Type::atom(wanted.with_index(shorter))));
        Term::all(parts)
    }

    /// A constructor applied to an argument has a type if some conjunct or production gives it.
    pub fn constructor_gives(&mut self, con: ConId, arg: &Value, wanted: &Atom) -> Term {
        let catalog = self.catalog;
        if let Some(sort) = wanted.sort.filter(|sort| catalog.is_grammar(*sort)) {
            let own = catalog.productions(sort).iter().filter(|(other, _)| *other == con);
            return self.has_either(arg, &own.map(|(_, ty)| ty.with_params(&wanted.args)).collect::<Vec<_>>());
        }
        let mut ways = Vec::new();
        for conjunct in catalog.conjuncts(con).iter().filter(|each| catalog.is_subsort(Some(each.sort), wanted.sort)) {
            let (unknowns, binders) = conjunct.aimed_at(&wanted.index);
            let result = conjunct.gives(&wanted.index, &binders);
            if !result.is_false() {
                ways.push(
                    self.has(arg, &conjunct.arg.instantiate(&binders, &wanted.args)).and(&result).exists(&unknowns),
                );
            }
            if ways.last().is_some_and(Term::is_true) {
                break;
            }
        }
        Term::any(ways)
    }

    /// A value that has been matched also has every type that its constructor and argument give it.
    fn matched_has(&mut self, value: &Value, claims: &[Claim], wanted: &Atom) -> Term {
        let claimed = self.claims_give(value, claims, wanted);
        let settles = |claim: &Claim| {
            let fits = |own: &Atom| {
                self.catalog.is_subsort(own.sort, wanted.sort)
                    && own.args.iter().zip(&wanted.args).all(|(a, b)| b.is_trivial() || a.same(b))
            };
            claim.total && !claim.hidden && claim.cases.iter().all(|case| atom_of(case).is_some_and(fits))
        };
        let settled = claimed.is_true() || (self.catalog.has_one_index(wanted.con) && claims.iter().any(settles));
        let Some(unfolding) = self.run.unfoldings.of(value).filter(|_| !settled) else { return claimed };
        let by_shape = unfolding.shapes.iter().map(|shape| self.constructor_gives(shape.con, &shape.argument, wanted));
        let by_shape: Vec<Term> = by_shape.collect();
        if by_shape.iter().all(Term::is_true) {
            return Term::bool(true);
        }
        claimed.or(&Term::any(unfolding.shapes.iter().zip(by_shape).map(|(shape, gives)| shape.holds.and(&gives))))
    }

    fn claims_give(&mut self, value: &Value, claims: &[Claim], wanted: &Atom) -> Term {
        if wanted.sort.is_some_and(|sort| self.catalog.is_grammar(sort)) {
            return self.grammars_give(value, claims, wanted);
        }
        let shown = claims.iter().filter(|claim| !claim.hidden);
        Term::any(shown.map(|claim| by_cases(claim, |case| self.type_gives(&case.ty, wanted))))
    }

    fn type_gives(&mut self, own: &Type, wanted: &Atom) -> Term {
        match own.kind() {
            Kind::Atom(own) if own.con == TyCon::Real && self.run.any_dimension => Term::bool(true),
            Kind::Atom(own) if self.catalog.is_subsort(own.sort, wanted.sort) => {
                let index = match (&own.index[..], &wanted.index[..]) {
                    ([], [_, ..]) => Term::bool(false),
                    (own, wanted) => Term::all(own.iter().zip(wanted).map(|(own, wanted)| own.equals(wanted))),
                };
                if index.is_false() { index } else { index.and(&self.arguments_fit(own, wanted)) }
            }
            Kind::All(..) => {
                let (unknowns, guard, body) = own.universal_parts();
                self.type_gives(&body, wanted).and(&guard).exists(&unknowns)
            }
            _ => Term::bool(false),
        }
    }
}

/// `if test then x = a and P else x = b and Q` as `x = (if test then a else b) and (if test then P else Q)`. A list
/// that thirty conditionals may each have lengthened then has one sum as its length, and not a tree of equations.
fn with_joined_index(test: &Term, sides: &[Term; 2], placeholders: &[Term]) -> Option<Term> {
    let [yes, no] = [&sides[0], &sides[1]].map(|side| solve(placeholders, side));
    let equation = |placeholder: &Term| {
        let (a, b) = (yes.witnesses.get(placeholder)?, no.witnesses.get(placeholder)?);
        (a.unknowns().is_empty() && b.unknowns().is_empty()).then(|| placeholder.equals(&test.ite(a, b)))
    };
    let equations = placeholders.iter().map(equation).collect::<Option<Vec<Term>>>()?;
    Some(Term::all(equations).and(&test.ite(&yes.remainder, &no.remainder)))
}

/// The proposition that `gives` holds of whichever case of the claim does.
pub(super) fn by_cases(claim: &Claim, gives: impl FnMut(&Case) -> Term) -> Term {
    let given: Vec<Term> = claim.cases.iter().map(gives).collect();
    match given.split_first() {
        Some((first, rest)) if rest.iter().all(|other| other == first) => {
            if claim.total {
                first.clone()
            } else {
                Term::any(claim.cases.iter().map(|case| case.when.clone())).and(first)
            }
        }
        _ => Term::any(claim.cases.iter().zip(&given).map(|(case, given)| case.when.and(given))),
    }
}
