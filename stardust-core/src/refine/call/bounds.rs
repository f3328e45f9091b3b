//! Gathers what the arguments of a call say about its type parameters.

use super::route::Route;
use crate::index::Term;
use crate::infer::tree::{IndexSort, TyCon};
use crate::refine::data::{Catalog, Variance};
use crate::refine::types::{Kind, Type};
use crate::refine::value::{Claim, Form, Value};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;

/// What is known of one type parameter.
#[derive(Clone, Default)]
pub struct Bound {
    /// The types that invariant arguments give it. Where there are several, each says when it applies.
    pub exact: Vec<Type>,
    /// The types of the values that the arguments supply.
    pub lower: Vec<Type>,
    /// What the functions among the arguments accept.
    pub upper: Vec<Type>,
    /// The same, where a function also ties an index of it to something else, so that this is too little to ask.
    pub loose_upper: Vec<Type>,
}

#[derive(Clone)]
pub struct Bounds {
    pub params: Vec<Bound>,
    /// Functions whose results are not plain from their types, each with the type that is asked of it.
    pub producers: Vec<(Value, Type)>,
    pub route: Route,
    seen: FxHashMap<usize, Vec<(Value, Type)>>,
    /// A bound has been left out, because it depends on a function's argument or conjunct.
    vague: bool,
}

/// The way down to a part of a known type.
#[derive(Clone)]
struct Position {
    variance: Variance,
    /// The quantifiers and conditions that were passed, outermost first.
    under: Vec<Type>,
    in_function: bool,
    when: Term,
}

impl Bounds {
    pub fn new(count: usize) -> Bounds {
        Bounds {
            params: vec![Bound::default(); count],
            producers: Vec::new(),
            route: Route::default(),
            seen: FxHashMap::default(),
            vague: false,
        }
    }

    /// Notes what it takes for `value` to have the type `pattern`.
    pub fn gather(&mut self, value: &Value, pattern: &Type, catalog: &Catalog<'_>) {
        match (pattern.kind(), value.form()) {
            _ if !pattern.has_params() || matches!(value, Value::Never) => {}
            (Kind::Param(position), _) => self.params[*position].lower.push(exactly(value)),
            (Kind::Tuple(parts, _), _) => {
                parts.iter().enumerate().for_each(|(at, part)| self.gather(&value.part(at), part, catalog))
            }
            (Kind::Atom(_) | Kind::Arrow(..), Some(_)) if self.has_seen(value, pattern) => {}
            (Kind::Atom(_) | Kind::Arrow(..), Some(Form::Choice(_, yes, no))) => {
                self.gather(yes, pattern, catalog);
                self.gather(no, pattern, catalog);
            }
            (Kind::Arrow(..), _) => self.gather_function(value, pattern, catalog),
            (Kind::Atom(atom), Some(Form::Con(con, Some(arg)))) => {
                if let Some(conjunct) = catalog.conjuncts(*con).first() {
                    self.gather(arg, &conjunct.arg.with_params(&atom.args), catalog);
                }
            }
            (Kind::Atom(_), Some(Form::Opaque(claims))) => self.gather_claims(claims, pattern, catalog),
            (Kind::Atom(_), _) => {}
            (kind, _) => kind.visit(&mut |part| self.gather(value, part, catalog)),
        }
    }

    fn has_seen(&mut self, value: &Value, pattern: &Type) -> bool {
        let seen = self.seen.entry(value.address()).or_default();
        let repeated = seen.iter().any(|(_, other)| other.same(pattern));
        seen.extend((!repeated).then(|| (value.clone(), pattern.clone())));
        repeated
    }

    fn gather_function(&mut self, value: &Value, pattern: &Type, catalog: &Catalog<'_>) {
        let known = match value.form() {
            Some(Form::Function(function)) if !function.ty.has_params() => Some(&function.ty),
            Some(Form::Opaque(claims)) if claims.len() == 1 => claims[0].sure(),
            _ => None,
        };
        self.vague = known.is_none();
        if let Some(known) = known {
            self.compare(known, pattern, Position::start(Term::bool(true)), catalog);
        }
        if self.vague {
            self.producers.push((value.clone(), pattern.clone()));
        }
    }

    fn gather_claims(&mut self, claims: &[Claim], pattern: &Type, catalog: &Catalog<'_>) {
        let shown = || claims.iter().filter(|claim| !claim.hidden);
        let total = shown().filter(|claim| claim.total);
        let sure = self.one_of(total, |claim| claim.cases.iter().map(|case| &case.ty).collect(), catalog);
        let cases: Vec<_> = shown()
            .filter(|claim| sure.is_none_or(|sure| std::ptr::eq(*claim, sure)))
            .flat_map(|claim| &claim.cases)
            .collect();
        let args = |ty: &Type| if let Kind::Atom(atom) = ty.kind() { Some(atom.args.clone()) } else { None };
        let alike =
            |a: &Type, b: &Type| args(a).zip(args(b)).is_some_and(|(a, b)| a.iter().zip(&b).all(|(a, b)| a.same(b)));
        let uniform = cases.iter().all(|case| alike(&case.ty, &cases[0].ty));
        for case in cases.iter().take(if uniform { 1 } else { cases.len() }) {
            let when = if uniform || case.when.is_quantified() { Term::bool(true) } else { case.when.clone() };
            self.compare(&case.ty, pattern, Position::start(when), catalog);
        }
    }

    /// The conjunct that the route takes, of those that say something of their own. Each has one or more `cases`.
    fn one_of<'a, T>(
        &mut self,
        conjuncts: impl Iterator<Item = &'a T>,
        cases: impl Fn(&'a T) -> Vec<&'a Type>,
        catalog: &Catalog<'_>,
    ) -> Option<&'a T> {
        let mut conjuncts: Vec<&T> = conjuncts.collect();
        if conjuncts.len() < 2 {
            return conjuncts.pop();
        }
        let covers = |a: &'a T, b: &'a T| {
            let others = cases(b);
            cases(a).iter().all(|own| others.iter().all(|other| says_as_much(own, other, catalog)))
        };
        conjuncts.sort_by_key(|conjunct| Reverse(cases(conjunct).first().map_or(0, |ty| ty.size())));
        let mut telling: Vec<&T> = Vec::new();
        for conjunct in conjuncts {
            if !telling.iter().any(|earlier| covers(earlier, conjunct)) {
                telling.retain(|earlier| !covers(conjunct, earlier));
                telling.push(conjunct);
            }
        }
        Some(telling[self.route.branch(telling.len())])
    }

    /// Notes what it takes for `known` to be a subtype of `pattern`, or a supertype, as the position's variance says.
    fn compare(&mut self, known: &Type, pattern: &Type, mut position: Position, catalog: &Catalog<'_>) {
        let inside = |position: &Position, variance: Variance| Position {
            variance: position.variance.then(variance),
            ..position.clone()
        };
        match (known.kind(), pattern.kind()) {
            _ if !pattern.has_params() => {}
            (_, Kind::Param(number)) => self.record(*number, known, &position),
            (Kind::Exactly(value), _) => self.gather(value, pattern, catalog),
            (Kind::All(_, body) | Kind::Exists(_, body) | Kind::Guard(_, body) | Kind::Assert(_, body), _) => {
                position.under.push(known.clone());
                self.compare(body, pattern, position, catalog);
            }
            (Kind::And(_), _) if known.is_function() => self.vague = true,
            (Kind::And(parts), _) => {
                if let Some(part) = self.one_of(parts.iter(), |part| vec![part], catalog) {
                    self.compare(part, pattern, position, catalog);
                }
            }
            (Kind::Or(sides), _) => {
                sides.iter().for_each(|side| self.compare(side, pattern, position.clone(), catalog))
            }
            (Kind::Tuple(ours, _), Kind::Tuple(theirs, _)) => {
                ours.iter()
                    .zip(theirs)
                    .for_each(|(ours, theirs)| self.compare(ours, theirs, position.clone(), catalog));
            }
            (Kind::Atom(ours), Kind::Atom(theirs)) => {
                for (at, (known, pattern)) in ours.args.iter().zip(&theirs.args).enumerate() {
                    self.compare(known, pattern, inside(&position, catalog.variance(ours.con, at)), catalog);
                }
            }
            (Kind::Arrow(takes, gives), Kind::Arrow(given, wanted)) => {
                position.in_function = true;
                self.compare(takes, given, inside(&position, Variance::CONTRAVARIANT), catalog);
                self.compare(gives, wanted, position, catalog);
            }
            (_, Kind::Tuple(..) | Kind::Atom(_) | Kind::Arrow(..)) => {}
            (_, kind) => kind.visit(&mut |part| self.compare(known, part, position.clone(), catalog)),
        }
    }

    fn record(&mut self, number: usize, known: &Type, position: &Position) {
        let Some(ty) = position.closed(known) else { return self.vague = true };
        let bound = &mut self.params[number];
        match (position.variance.gives, position.variance.takes) {
            (true, true) => bound.exact.push(ty.asserting(position.when.clone())),
            (true, false) => bound.lower.push(ty.asserting(position.when.clone())),
            (false, true) if ty.same(known) => bound.upper.push(ty),
            (false, true) => bound.loose_upper.push(ty),
            (false, false) => {}
        }
    }
}

impl Position {
    fn start(when: Term) -> Position {
        Position { variance: Variance::COVARIANT, under: Vec::new(), in_function: false, when }
    }

    /// A part of a type, under those of its binders that it needs. `None` if it makes no sense outside them.
    fn closed(&self, part: &Type) -> Option<Type> {
        let binders = |outer: &Type| match outer.kind() {
            Kind::All(binders, _) | Kind::Exists(binders, _) => binders.clone(),
            _ => Vec::new(),
        };
        let needed: Vec<Term> = self.under.iter().flat_map(binders).filter(|binder| part.mentions(binder)).collect();
        if needed.is_empty() {
            return Some(part.clone());
        }
        let accepts = self.in_function && self.variance == Variance::CONTRAVARIANT;
        let supplies = self.variance == Variance::COVARIANT;
        if !(accepts || supplies) || (self.in_function && needed.iter().any(|binder| binder.sort() == IndexSort::Dim)) {
            return None;
        }
        self.under.iter().try_rfold(part.clone(), |inner, outer| {
            Some(Type::new(match outer.kind() {
                // A function for all `n` accepts an argument for some `n`. What it then gives depends on which.
                Kind::All(binders, _) if accepts => Kind::Exists(binders.clone(), inner),
                Kind::Guard(guard, _) if accepts => Kind::Assert(guard.clone(), inner),
                Kind::All(..) | Kind::Guard(..) if self.in_function => return None,
                _ if accepts => return None,
                Kind::All(binders, _) => Kind::All(binders.clone(), inner),
                Kind::Exists(binders, _) => Kind::Exists(binders.clone(), inner),
                Kind::Guard(guard, _) => Kind::Guard(guard.clone(), inner),
                Kind::Assert(assertion, _) => Kind::Assert(assertion.clone(), inner),
                _ => return Some(inner),
            }))
        })
    }
}

/// Whether `other` plainly adds nothing to what `own` says of the arguments of their type constructor.
fn says_as_much(own: &Type, other: &Type, catalog: &Catalog<'_>) -> bool {
    let (Kind::Atom(ours), Kind::Atom(theirs)) = (own.kind(), other.kind()) else { return own.same(other) };
    let is_known = |(at, (own, other)): (usize, (&Type, &Type))| {
        own.same(other) || (other.is_trivial() && !catalog.variance(ours.con, at).takes)
    };
    ours.args.iter().zip(&theirs.args).enumerate().all(is_known)
}

/// The type of just this value.
pub fn exactly(value: &Value) -> Type {
    match value {
        Value::Never => Type::new(Kind::Bot),
        Value::Top => Type::top(),
        Value::Int(term) => Type::base(TyCon::Int, Some(term.clone())),
        Value::Bool(term) => Type::base(TyCon::Bool, Some(term.clone())),
        Value::Tuple(parts) => Type::new(Kind::Tuple(parts.iter().map(exactly).collect(), None)),
        Value::Shared(_) => Type::new(Kind::Exactly(value.clone())),
    }
}
