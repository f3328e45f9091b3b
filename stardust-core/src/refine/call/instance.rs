//! Chooses the instance of a polymorphic use. The choice is checked afterwards, so it cannot be unsound.
//!
//! A type parameter takes, in this order:
//!
//! 1. the type that a ref or array among the arguments has for it;
//! 2. the expected type, where nothing could be gained by knowing more;
//! 3. if values only flow out through it, the union of exactly those that the arguments supply;
//! 4. if values also flow in, as into an accumulator or a new ref, a wider type that those values have (`widen`);
//! 5. its default refinement.
//!
//! What a `fn` among the arguments supplies is found by evaluating it on trial.

use super::Argument;
use super::bounds::Bounds;
use super::signature::{Callee, Signature};
use super::widen::Precision;
use crate::index::{Term, VarKind, solve};
use crate::infer::tree::{Ty, TyCon};
use crate::refine::checker::{At, Checker, Guessing};
use crate::refine::data::{Catalog, Variance};
use crate::refine::env::Env;
use crate::refine::path::Origin;
use crate::refine::rules::{Hint, Want};
use crate::refine::types::{Kind, Type};
use crate::refine::value::Value;
use crate::span::Span;

/// A union of more values than this, or a larger type, is widened.
const MAX_EXACT_VALUES: usize = 12;
const MAX_EXACT_SIZE: u32 = 120;

pub struct Instance {
    params: Vec<Param>,
    bounds: Bounds,
    /// How many of the arguments' parts `bounds` has seen.
    gathered: usize,
}

struct Param {
    ml: Ty,
    in_arguments: Variance,
    in_result: Variance,
    expected: Option<Hint>,
    /// What each side of an expected union would have it be.
    either: Vec<Type>,
    chosen: Option<Type>,
}

impl Instance {
    pub fn new(callee: &Callee, hint: Option<&Hint>, catalog: &Catalog<'_>) -> Instance {
        let params: Vec<Type> = callee.signatures.iter().flat_map(|each| each.params.iter().cloned()).collect();
        let results: Vec<Type> = callee.signatures.iter().map(|each| each.result.clone()).collect();
        Instance::of_types(&callee.instance, &params, &results, hint, catalog)
    }

    fn of_types(ml: &[Ty], params: &[Type], results: &[Type], hint: Option<&Hint>, catalog: &Catalog<'_>) -> Instance {
        let mut instance = Instance { params: Vec::new(), bounds: Bounds::new(ml.len()), gathered: 0 };
        if ml.is_empty() {
            return instance;
        }
        let variances =
            |types: &[Type]| catalog.param_variances(&Type::new(Kind::Tuple(types.to_vec(), None)), ml.len());
        for ((ml, in_arguments), in_result) in ml.iter().zip(variances(params)).zip(variances(results)) {
            let chosen = (!catalog.is_refinable(ml)).then(|| default(ml, catalog));
            instance.params.push(Param {
                ml: ml.clone(),
                in_arguments,
                in_result,
                expected: None,
                either: Vec::new(),
                chosen,
            });
        }
        if let (Some(result), Some(hint)) = (results.first(), hint) {
            instance.expect(result, &hint.ty, hint.firm);
        }
        instance
    }

    /// Notes the parts of `expected` that stand where `result` has a parameter.
    fn expect(&mut self, result: &Type, expected: &Type, firm: bool) {
        match (result.kind(), expected.kind()) {
            _ if !result.has_params() => {}
            (_, Kind::Top) => {}
            (Kind::Param(number), _) => {
                let param = &mut self.params[*number];
                param.expected = Some(match param.expected.take() {
                    Some(old) if param.in_result.takes => old,
                    Some(old) => Hint { ty: Type::and(vec![old.ty, expected.clone()]), firm: old.firm && firm },
                    None => Hint { ty: expected.clone(), firm },
                });
            }
            (_, Kind::All(binders, body) | Kind::Exists(binders, body)) => {
                self.expect(result, &body.opened(binders, VarKind::Unknown).1, firm);
            }
            (_, Kind::Guard(_, body) | Kind::Assert(_, body)) => self.expect(result, body, firm),
            (_, Kind::And(parts)) => {
                parts.iter().for_each(|part| self.expect(result, part, firm && !expected.is_function()))
            }
            (_, Kind::Or(sides)) => sides.iter().for_each(|side| self.expect_perhaps(result, side)),
            (Kind::Tuple(ours, _), Kind::Tuple(theirs, _)) => {
                ours.iter().zip(theirs).for_each(|(a, b)| self.expect(a, b, firm))
            }
            (Kind::Atom(ours), Kind::Atom(theirs)) => {
                ours.args.iter().zip(&theirs.args).for_each(|(a, b)| self.expect(a, b, firm))
            }
            (Kind::Arrow(a, x), Kind::Arrow(b, y)) => {
                self.expect(a, b, firm);
                self.expect(x, y, firm);
            }
            (Kind::Tuple(..) | Kind::Atom(_) | Kind::Arrow(..), _) => {}
            (kind, _) => kind.visit(&mut |part| self.expect(part, expected, firm)),
        }
    }

    fn expect_perhaps(&mut self, result: &Type, side: &Type) {
        let sure: Vec<Option<Hint>> = self.params.iter_mut().map(|param| param.expected.take()).collect();
        self.expect(result, side, false);
        for (param, sure) in self.params.iter_mut().zip(sure) {
            param.either.extend(param.expectation().map(|hint| hint.ty.clone()));
            param.expected = sure;
        }
    }

    /// The hint for an argument, given the parts of the arguments before it.
    pub fn hint(&mut self, param: &Type, earlier: &[(Value, Type)], catalog: &Catalog<'_>) -> Hint {
        if !param.has_params() {
            return Hint { ty: param.clone(), firm: true };
        }
        for (value, ty) in &earlier[std::mem::replace(&mut self.gathered, earlier.len())..] {
            self.bounds.gather(value, ty, catalog);
        }
        let (mut types, mut firm) = (Vec::new(), true);
        for ((each, bound), used) in
            self.params.iter().zip(&self.bounds.params).zip(catalog.param_variances(param, self.params.len()))
        {
            types.push(match (&each.chosen, &bound.exact[..], &each.expected) {
                (Some(ty), ..) | (_, [ty], _) => ty.clone(),
                (_, _, Some(expected)) => {
                    firm &= used == Variance::default() || (expected.firm && !each.in_arguments.takes);
                    expected.ty.clone()
                }
                _ => Type::top(),
            });
        }
        Hint { ty: param.with_params(&types), firm }
    }

    /// Whether the function gives out values of this parameter that one of `producers` may have made.
    fn is_produced(&self, number: usize, catalog: &Catalog<'_>) -> bool {
        self.bounds.producers.iter().any(|(_, ty)| self.roles(ty, catalog)[number].gives)
    }

    /// Whether a function of this type may supply values of the parameter that depend on its instance, or that do
    /// not show in the function's result: it takes the parameter too, or is given something that does.
    fn loops(&self, number: usize, function: &Type, catalog: &Catalog<'_>) -> bool {
        let role = self.roles(function, catalog)[number];
        let is_given_a_taker =
            |part: &Type| matches!(part.kind(), Kind::Arrow(from, _) if self.roles(from, catalog)[number].takes);
        (role.gives && role.takes) || function.any(&mut |part| is_given_a_taker(part))
    }

    fn roles(&self, ty: &Type, catalog: &Catalog<'_>) -> Vec<Variance> {
        catalog.param_variances(ty, self.params.len())
    }
}

impl Param {
    /// The expected type, if all of it is known.
    fn expectation(&self) -> Option<&Hint> {
        self.expected.as_ref().filter(|hint| !hint.ty.has_unknowns() && !has_gaps(&hint.ty))
    }
}

fn has_gaps(ty: &Type) -> bool {
    ty.any(&mut |part| matches!(part.kind(), Kind::Top))
}

fn default(ml: &Ty, catalog: &Catalog<'_>) -> Type {
    catalog.default_type(ml, &Env::default(), &[])
}

impl<'p> Checker<'p> {
    pub(super) fn choose_instance(
        &mut self,
        mut instance: Instance,
        signatures: &[Signature],
        args: &[Argument<'p>],
    ) -> Vec<Type> {
        if instance.params.iter().any(|param| param.chosen.is_none()) {
            instance.bounds = Bounds::new(instance.params.len());
            if let Some(first) = signatures.first() {
                args.iter()
                    .zip(&first.params)
                    .for_each(|(arg, param)| instance.bounds.gather(&arg.value, param, self.catalog));
            }
        }
        self.settle(instance)
    }

    /// The instance for a polymorphic variable that is not a function.
    pub fn instantiate_value(&mut self, ty: &Type, ml: &[Ty], hint: Option<Hint>) -> Type {
        let instance = Instance::of_types(ml, &[], std::slice::from_ref(ty), hint.as_ref(), self.catalog);
        ty.with_params(&self.settle(instance))
    }

    /// Arguments at which a constructed value is likely to have its datatype.
    pub fn arguments_of(&mut self, value: &Value, datatype: TyCon, ml: &[Ty]) -> Vec<Type> {
        let pattern = self.generic_atom(datatype, ml.len());
        let mut instance = Instance::of_types(ml, std::slice::from_ref(&pattern), &[], None, self.catalog);
        for (position, param) in instance.params.iter_mut().enumerate() {
            param.chosen = (!self.catalog.variance(datatype, position).takes).then(Type::top);
        }
        instance.bounds.gather(value, &pattern, self.catalog);
        self.settle(instance)
    }

    /// A type constructor at its own parameters.
    pub(super) fn generic_atom(&self, con: TyCon, arity: usize) -> Type {
        Type::atom(self.catalog.own_atom(con, (0..arity).map(|position| Type::new(Kind::Param(position))).collect()))
    }

    fn settle(&mut self, mut instance: Instance) -> Vec<Type> {
        let count = instance.params.len();
        let loops =
            |number: usize| instance.bounds.producers.iter().any(|(_, ty)| instance.loops(number, ty, self.catalog));
        let loops: Vec<bool> =
            (0..count).map(|number| self.run.guessing == Guessing::Cautious || loops(number)).collect();
        for (number, loops) in loops.iter().enumerate() {
            if instance.params[number].chosen.is_none() {
                instance.params[number].chosen = self.choose_early(&instance, number, *loops);
            }
        }
        while let Some((producer, ty)) = self.next_producer(&mut instance) {
            self.try_producer(&mut instance, &producer, &ty, &loops);
        }
        (0..count).map(|number| self.chosen(&mut instance, number, loops[number])).collect()
    }

    /// A choice that does not wait for what the functions among the arguments turn out to give.
    fn choose_early(&mut self, instance: &Instance, number: usize, loops: bool) -> Option<Type> {
        let (param, bound) = (&instance.params[number], &instance.bounds.params[number]);
        if let Some(first) = bound.exact.first() {
            let conditional = bound.exact.iter().filter(|ty| matches!(ty.kind(), Kind::Assert(..)));
            return Some(if matches!(first.kind(), Kind::Assert(..)) {
                Type::or(conditional.cloned().collect())
            } else {
                first.clone()
            });
        }
        let produced = instance.is_produced(number, self.catalog);
        let expected =
            param.expectation().filter(|hint| hint.firm || param.in_result.takes || (produced && hint.ty.has_arrows()));
        match expected {
            Some(hint) if param.in_result.takes || !param.in_arguments.takes => Some(hint.ty.clone()),
            _ if (produced || loops) && (!bound.upper.is_empty() || (loops && expected.is_some())) => {
                Some(Type::and(bound.upper.iter().chain(expected.map(|hint| &hint.ty)).cloned().collect()))
            }
            _ if (loops || param.in_result.takes)
                && param.expected.is_none()
                && param.either.is_empty()
                && bound.upper.is_empty() =>
            {
                (!self.survives_widening(&param.ml)).then(|| default(&param.ml, self.catalog))
            }
            _ => None,
        }
    }

    /// Takes a function that supplies an open parameter, preferring one whose own argument no other supplies.
    fn next_producer(&self, instance: &mut Instance) -> Option<(Value, Type)> {
        let roles: Vec<Vec<Variance>> =
            instance.bounds.producers.iter().map(|(_, ty)| instance.roles(ty, self.catalog)).collect();
        let open = || (0..instance.params.len()).filter(|number| instance.params[*number].chosen.is_none());
        let useful: Vec<usize> = (0..roles.len()).filter(|at| open().any(|number| roles[*at][number].gives)).collect();
        let waits = |at: usize| {
            open().any(|n| roles[at][n].takes && !roles[at][n].gives && roles.iter().any(|other| other[n].gives))
        };
        let next = useful.iter().find(|at| !waits(**at)).or(useful.first())?;
        Some(instance.bounds.producers.remove(*next))
    }

    fn try_producer(&mut self, instance: &mut Instance, producer: &Value, ty: &Type, loops: &[bool]) {
        let roles = instance.roles(ty, self.catalog);
        let is_loop = |instance: &Instance, n: usize| instance.params[n].chosen.is_none() && roles[n].gives && loops[n];
        let rounds = if (0..roles.len()).any(|number| is_loop(instance, number)) { 2 } else { 1 };
        for round in 0..rounds {
            let so_far = |number: usize| match (&instance.params[number].chosen, &instance.params[number].expected) {
                _ if is_loop(instance, number) && round == 0 => self.supplied(instance, number),
                _ if is_loop(instance, number) => self.choose_late(instance, number, true),
                (Some(ty), _) => ty.clone(),
                _ if roles[number].takes => self.chosen(instance, number, loops[number]),
                (None, expected) => expected.as_ref().map_or_else(Type::top, |hint| hint.ty.clone()),
            };
            let types: Vec<Type> = (0..roles.len()).map(so_far).collect();
            let since = Term::clock();
            let supplied: Vec<Option<Type>> = self.on_trial(|this| {
                let mut found = Bounds::new(roles.len());
                this.run_producer(producer, ty, &types, &mut found);
                let widened = |(bound, param): (&super::bounds::Bound, &Param)| {
                    (!bound.lower.is_empty() && param.chosen.is_none())
                        .then(|| this.widen(&bound.lower, &param.ml, Precision::Indices, since))
                };
                found.params.iter().zip(&instance.params).map(widened).collect()
            });
            instance.bounds.params.iter_mut().zip(supplied).for_each(|(bound, ty)| bound.lower.extend(ty));
        }
    }

    /// Applies the function to as many arguments as `pattern` gives it, and gathers from its result.
    fn run_producer(&mut self, function: &Value, pattern: &Type, types: &[Type], found: &mut Bounds) {
        match pattern.kind() {
            Kind::Arrow(from, to) => {
                let at = At::span(Span::NOWHERE);
                let argument = Argument {
                    value: self.realize(&from.with_params(types), Origin::Other),
                    at,
                    before: self.path.clone(),
                };
                let hint = Hint { ty: to.with_params(types), firm: false };
                let result = self.apply(function, at, &[argument], at, Want::Like(&hint));
                self.run_producer(&result, to, types, found);
            }
            _ => {
                found.gather(function, pattern, self.catalog);
                for (inner, pattern) in std::mem::take(&mut found.producers) {
                    self.run_producer(&inner, &pattern, types, found);
                }
            }
        }
    }

    fn chosen(&mut self, instance: &mut Instance, number: usize, loops: bool) -> Type {
        let ty = instance.params[number].chosen.clone().unwrap_or_else(|| self.choose_late(instance, number, loops));
        instance.params[number].chosen.insert(ty).clone()
    }

    fn choose_late(&mut self, instance: &Instance, number: usize, loops: bool) -> Type {
        let (param, bound) = (&instance.params[number], &instance.bounds.params[number]);
        self.run.has_guessed = true;
        let fallback = || {
            param
                .expectation()
                .map(|hint| hint.ty.clone())
                .or_else(|| Some(Type::and(bound.upper.clone())).filter(|_| !bound.upper.is_empty()))
        };
        if loops || param.in_result.takes {
            let solved = param
                .expected
                .as_ref()
                .filter(|_| param.in_result.takes)
                .and_then(|hint| self.solved(&hint.ty, &bound.lower));
            let upper = Some(Type::and(bound.upper.clone())).filter(|_| !bound.upper.is_empty());
            return solved
                .or_else(|| self.fitting_side(param, &bound.lower))
                .or(upper)
                .unwrap_or_else(|| self.widened(instance, number, Precision::Shape));
        }
        if bound.lower.is_empty() {
            let unused = !param.in_arguments.takes && param.in_result.gives && !matches!(param.ml, Ty::Var(_));
            return fallback()
                .unwrap_or_else(|| if unused { Type::new(Kind::Bot) } else { default(&param.ml, self.catalog) });
        }
        let few =
            bound.lower.len() <= MAX_EXACT_VALUES && bound.lower.iter().map(Type::size).sum::<u32>() <= MAX_EXACT_SIZE;
        match &bound.lower[..] {
            [only] => only.clone(),
            lower if few => Type::or(lower.to_vec()),
            _ => match fallback().filter(|_| param.expected.as_ref().is_none_or(|hint| hint.firm)) {
                Some(ty) => Type::and([ty].into_iter().chain(bound.upper.iter().cloned()).collect()),
                None => self.widened(instance, number, Precision::Indices),
            },
        }
    }

    fn supplied(&mut self, instance: &Instance, number: usize) -> Type {
        match &instance.bounds.params[number].lower[..] {
            [only] => only.clone(),
            _ => self.widened(instance, number, Precision::Indices),
        }
    }

    fn widened(&mut self, instance: &Instance, number: usize, precision: Precision) -> Type {
        let (since, lower) = (Term::clock(), &instance.bounds.params[number].lower);
        let ml = &instance.params[number].ml;
        self.on_trial(|this| Some(this.widen(lower, ml, precision, since))).unwrap_or_else(|| default(ml, self.catalog))
    }

    /// Whichever side of an expected union the supplied values are on: `ref c` is a `red ref` if `c` is red.
    fn fitting_side(&mut self, param: &Param, lower: &[Type]) -> Option<Type> {
        let (supplied, mut none_yet, mut sides) = (Type::or(lower.to_vec()), Term::bool(true), Vec::new());
        for side in param.either.iter().filter(|_| param.in_result.takes) {
            let fits = self.on_trial(|this| Some(this.subtype(&supplied, side)))?;
            let fits = if fits.is_quantified() { Term::bool(self.proves(&fits)) } else { fits };
            sides.extend((!fits.is_false()).then(|| side.clone().asserting(none_yet.and(&fits))));
            none_yet = none_yet.and(&fits.not());
        }
        (!sides.is_empty()).then(|| Type::or(sides))
    }

    /// An expected type with its unknowns solved from the values that are supplied.
    fn solved(&mut self, expected: &Type, lower: &[Type]) -> Option<Type> {
        let unknowns = expected.unknowns();
        let first = lower.first().filter(|_| !unknowns.is_empty() && !has_gaps(expected))?;
        let fit = self.on_trial(|this| Some(this.subtype(first, expected)))?;
        Some(expected.with_indices(&solve(&unknowns, &fit).witnesses)).filter(|ty| !ty.has_unknowns())
    }
}
