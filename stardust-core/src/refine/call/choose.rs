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
use super::bounds::{Bound, Bounds};
use super::instance::{Flow, Instance, Param, default, has_gaps};
use super::route::Route;
use super::signature::Signature;
use super::widen::Precision;
use crate::index::{Term, solve};
use crate::infer::tree::{Ty, TyCon};
use crate::refine::checker::{At, Checker, Guessing};
use crate::refine::data::Variance;
use crate::refine::path::Origin;
use crate::refine::rules::{Hint, Want};
use crate::refine::types::{Kind, Type};
use crate::refine::value::Value;
use crate::span::Span;

/// A union of more values than this, or a larger type, is widened.
const MAX_EXACT_VALUES: usize = 12;
const MAX_EXACT_SIZE: u32 = 120;
/// How many instances one call may be tried at.
const MAX_INSTANCES: usize = 16;
/// How often an accumulator goes round its function in search of a type that it keeps.
const MAX_ROUNDS: usize = 4;

impl<'p> Checker<'p> {
    /// There is one instance, unless an intersection among the arguments offers more (`route`).
    pub(super) fn choose_instances(
        &mut self,
        mut instance: Instance,
        signatures: &[Signature],
        args: &[Argument<'p>],
    ) -> Vec<Vec<Type>> {
        if instance.params.iter().all(|param| param.chosen.is_some()) {
            return vec![self.settle(instance)];
        }
        let (mut found, mut route) = (Vec::new(), Route::default());
        loop {
            instance.bounds = self.bounds_along(route, &instance, signatures, args);
            if instance.bounds.route.has_forked() {
                instance.loosen_expectations();
            }
            let Some(next) = instance.bounds.route.next().filter(|_| found.len() + 1 < MAX_INSTANCES) else { break };
            found.push(self.settle(instance.clone()));
            route = next;
        }
        found.push(self.settle(instance));
        let mut distinct: Vec<Vec<Type>> = Vec::new();
        for types in found {
            if !distinct.iter().any(|earlier| earlier.iter().zip(&types).all(|(a, b)| a.same(b))) {
                distinct.push(types);
            }
        }
        distinct
    }

    fn bounds_along(
        &self,
        route: Route,
        instance: &Instance,
        signatures: &[Signature],
        args: &[Argument<'p>],
    ) -> Bounds {
        let mut bounds = Bounds::new(instance.params.len());
        bounds.route = route;
        // Conjuncts mostly say the same of a parameter, so a later one counts only if it mentions a new one.
        let mut mentioned = vec![false; instance.params.len()];
        for signature in signatures {
            let roles = instance.roles(&Type::new(Kind::Tuple(signature.params.clone(), None)), self.catalog);
            let uses = roles.iter().map(|role| role.gives || role.takes);
            let new = uses
                .zip(&mut mentioned)
                .map(|(uses, seen)| uses && !std::mem::replace(seen, true))
                .filter(|new| *new)
                .count();
            for (arg, param) in args.iter().zip(&signature.params).filter(|_| new > 0) {
                bounds.gather(&arg.value, param, self.catalog);
            }
        }
        bounds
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
        let (count, cautious) = (instance.params.len(), self.run.guessing == Guessing::Cautious);
        let flow = |number: usize| {
            if cautious || instance.params[number].compares {
                Flow::Unseen
            } else {
                instance.flow(number, self.catalog)
            }
        };
        let flows: Vec<Flow> = (0..count).map(flow).collect();
        for (number, flow) in flows.iter().enumerate() {
            if instance.params[number].chosen.is_none() {
                instance.params[number].chosen = self.choose_early(&instance, number, *flow);
            }
        }
        while let Some((producer, ty)) = self.next_producer(&mut instance) {
            self.try_producer(&mut instance, &producer, &ty, &flows);
        }
        (0..count).map(|number| self.chosen(&mut instance, number, flows[number])).collect()
    }

    /// A choice that does not wait for what the functions among the arguments turn out to give.
    fn choose_early(&mut self, instance: &Instance, number: usize, flow: Flow) -> Option<Type> {
        let (param, bound) = (&instance.params[number], &instance.bounds.params[number]);
        let is_conditional = |ty: &&Type| matches!(ty.kind(), Kind::Assert(..));
        match bound.exact.first() {
            Some(first) if is_conditional(&first) => {
                return Some(Type::or(bound.exact.iter().filter(is_conditional).cloned().collect()));
            }
            Some(first) => return Some(first.clone()),
            None => {}
        }
        let (produced, returns) = (instance.is_produced(number, self.catalog), flow != Flow::Through);
        let is_needed = param.in_result.takes || self.run.guessing == Guessing::Cautious;
        let expected = param.expectation().filter(|hint| hint.firm || is_needed || (produced && hint.ty.has_arrows()));
        match expected {
            Some(hint) if param.in_result.takes || !param.in_arguments.takes => Some(hint.ty.clone()),
            _ if (produced || returns) && (!bound.upper.is_empty() || (returns && expected.is_some())) => {
                Some(Type::and(bound.upper.iter().chain(expected.map(|hint| &hint.ty)).cloned().collect()))
            }
            None if flow == Flow::Loop && !param.in_result.takes && param.expected_contents().is_some() => {
                param.expected_contents()
            }
            _ if (returns || param.in_result.takes) && param.expected.is_none() && param.either.is_empty() => {
                let keeps = precision(param, flow) == Precision::Agreed && has_sized_part(&param.ml);
                let plain =
                    bound.upper.is_empty() && bound.loose_upper.is_empty() && !self.survives_widening(&param.ml);
                (plain && !keeps).then(|| default(&param.ml, self.catalog))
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

    fn try_producer(&mut self, instance: &mut Instance, producer: &Value, ty: &Type, flows: &[Flow]) {
        let roles = instance.roles(ty, self.catalog);
        let is_loop = |n: usize| instance.params[n].chosen.is_none() && roles[n].gives && flows[n] != Flow::Through;
        let loops: Vec<bool> = (0..roles.len()).map(is_loop).collect();
        let mut last: Vec<Type> = Vec::new();
        for round in 0..if loops.contains(&true) { MAX_ROUNDS } else { 1 } {
            let so_far = |number: usize| match (&instance.params[number].chosen, &instance.params[number].expected) {
                _ if loops[number] && round == 0 => self.supplied(instance, number),
                _ if loops[number] => self.choose_late(instance, number, flows[number]),
                (Some(ty), _) => ty.clone(),
                _ if roles[number].takes => self.chosen(instance, number, flows[number]),
                (None, expected) => expected.as_ref().map_or_else(Type::top, |hint| hint.ty.clone()),
            };
            let types: Vec<Type> = (0..roles.len()).map(so_far).collect();
            if round > 0 && types.iter().zip(&last).all(|(now, before)| now.is_same_up_to_names(before)) {
                break;
            }
            let supplied = self.produced(instance, producer, ty, &types);
            instance.bounds.params.iter_mut().zip(supplied).for_each(|(bound, ty)| bound.lower.extend(ty));
            last = types;
        }
    }

    /// What a function gives for each open parameter, when the parameters are `types`.
    fn produced(&mut self, instance: &Instance, producer: &Value, ty: &Type, types: &[Type]) -> Vec<Option<Type>> {
        let since = Term::clock();
        self.on_trial(|this| {
            let mut found = Bounds::new(types.len());
            this.run_producer(producer, ty, types, &mut found);
            let widened = |(bound, param): (&Bound, &Param)| {
                (!bound.lower.is_empty() && param.chosen.is_none())
                    .then(|| this.generalised(&bound.lower, param, since))
            };
            found.params.iter().zip(&instance.params).map(widened).collect()
        })
    }

    /// A type for values that were made on trial. It includes the expected type if they turn out to have it.
    fn generalised(&mut self, supplied: &[Type], param: &Param, since: u32) -> Type {
        let expected = param.expectation().map(|hint| &hint.ty).filter(|ty| !ty.is_trivial() && !ty.has_arrows());
        let met = expected.filter(|ty| {
            let fits = self.subtype(&Type::or(supplied.to_vec()), ty);
            self.proves(&fits)
        });
        Type::and(
            [self.widen(supplied, &param.ml, Precision::Indices, since)].into_iter().chain(met.cloned()).collect(),
        )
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

    fn chosen(&mut self, instance: &mut Instance, number: usize, flow: Flow) -> Type {
        let ty = instance.params[number].chosen.clone().unwrap_or_else(|| self.choose_late(instance, number, flow));
        instance.params[number].chosen.insert(ty).clone()
    }

    fn choose_late(&mut self, instance: &Instance, number: usize, flow: Flow) -> Type {
        let (param, bound) = (&instance.params[number], &instance.bounds.params[number]);
        self.run.has_guessed = true;
        let all = |types: &[Type]| (!types.is_empty()).then(|| Type::and(types.to_vec()));
        let accepted = all(&[&bound.upper[..], &bound.loose_upper].concat());
        if flow != Flow::Through || param.in_result.takes {
            let expected = self.solved(param, &bound.lower).or_else(|| self.fitting_side(param, &bound.lower));
            let accepted = if bound.lower.is_empty() || flow == Flow::Through { accepted } else { all(&bound.upper) };
            return expected.or(accepted).unwrap_or_else(|| self.widened(instance, number, precision(param, flow)));
        }
        let expected = param.expectation();
        let few =
            bound.lower.len() <= MAX_EXACT_VALUES && bound.lower.iter().map(Type::size).sum::<u32>() <= MAX_EXACT_SIZE;
        match (&bound.lower[..], expected, accepted) {
            ([], Some(hint), _) => hint.ty.clone(),
            ([], None, Some(accepted)) => accepted,
            ([], ..) if !param.in_arguments.takes && param.in_result.gives => Type::new(Kind::Bot),
            ([], ..) => default(&param.ml, self.catalog),
            ([only], ..) => only.clone(),
            (lower, ..) if few => Type::or(lower.to_vec()),
            (_, Some(hint), accepted) if hint.firm => {
                Type::and([hint.ty.clone()].into_iter().chain(accepted).collect())
            }
            (_, _, Some(accepted)) if !param.in_result.gives => accepted,
            _ => self.widened(instance, number, Precision::Indices),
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

    /// The expected type with its unknowns solved from the values that are supplied, if they agree.
    fn solved(&mut self, param: &Param, lower: &[Type]) -> Option<Type> {
        let wanted =
            param.in_result.takes && self.run.guessing != Guessing::Cautious && lower.len() <= 4 * MAX_EXACT_VALUES;
        let expected = &param
            .expected
            .as_ref()
            .filter(|hint| wanted && hint.firm && hint.ty.has_unknowns() && !has_gaps(&hint.ty))?
            .ty;
        let fit = self.on_trial(|this| {
            Some(Term::all(lower.iter().map(|each| this.subtype(each, expected)).collect::<Vec<_>>()))
        })?;
        let solution = solve(&expected.unknowns(), &fit);
        Some(expected.with_indices(&solution.witnesses))
            .filter(|ty| !ty.has_unknowns() && self.proves(&solution.remainder))
    }
}

/// How much is kept of values that flow back into the function.
fn precision(param: &Param, flow: Flow) -> Precision {
    if flow == Flow::Loop && !param.in_result.takes { Precision::Agreed } else { Precision::Shape }
}

/// Whether the type holds a datatype, an array or a vector. A number that a fold accumulates is not worth a trial.
fn has_sized_part(ml: &Ty) -> bool {
    matches!(ml, Ty::Con(TyCon::Data(_) | TyCon::Array | TyCon::Vector, _))
        || ml.parts().into_iter().any(has_sized_part)
}
