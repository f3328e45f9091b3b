//! What a polymorphic use knows of its type parameters: where they occur, and what is expected of them.

use super::bounds::Bounds;
use super::signature::Callee;
use crate::index::{Substitution, Term, VarKind, solve};
use crate::infer::tree::{Origin, Primitive, Ty, TyCon};
use crate::refine::data::{Catalog, Variance};
use crate::refine::env::Env;
use crate::refine::rules::Hint;
use crate::refine::types::{Kind, Type};
use crate::refine::value::Value;

/// How the functions among the arguments handle values of a type parameter.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flow {
    /// What they give does not depend on what they have given.
    Through,
    /// One takes what it gives, as with the accumulator of a fold.
    Loop,
    /// One is handed something that takes such values, so its result does not show all that it gives.
    Unseen,
}

#[derive(Clone)]
pub struct Instance {
    pub(super) params: Vec<Param>,
    pub(super) bounds: Bounds,
    /// How many of the arguments' parts `bounds` has seen.
    gathered: usize,
    /// What the expected type says of the indices of the result.
    pub result_equations: Term,
}

#[derive(Clone)]
pub(super) struct Param {
    pub ml: Ty,
    pub in_arguments: Variance,
    pub in_result: Variance,
    /// Its values may be compared, so they must be alike in dimension.
    pub compares: bool,
    pub expected: Option<Hint>,
    /// What each side of an expected union would have it be.
    pub either: Vec<Type>,
    pub chosen: Option<Type>,
}

impl Instance {
    pub fn new(callee: &Callee, hint: Option<&Hint>, catalog: &Catalog<'_>) -> Instance {
        let params: Vec<Type> = callee.signatures.iter().flat_map(|each| each.params.iter().cloned()).collect();
        let results: Vec<Type> = callee.signatures.iter().map(|each| each.result.clone()).collect();
        let mut instance = Instance::of_types(&callee.instance, &params, &results, hint, catalog);
        if let Some(declared) = callee.var.map(|var| &catalog.program[var]) {
            let is_equality = matches!(declared.origin, Origin::Primitive(Primitive::Equal | Primitive::NotEqual));
            for (param, generic) in instance.params.iter_mut().zip(&declared.generics) {
                param.compares = is_equality || (catalog.program[*generic].equality && holds_real(&param.ml));
            }
        }
        instance
    }

    pub(super) fn of_types(
        ml: &[Ty],
        params: &[Type],
        results: &[Type],
        hint: Option<&Hint>,
        catalog: &Catalog<'_>,
    ) -> Instance {
        let result_equations =
            results.first().zip(hint).map_or(Term::bool(true), |(result, hint)| hint.equations(result));
        let mut instance =
            Instance { params: Vec::new(), bounds: Bounds::new(ml.len()), gathered: 0, result_equations };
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
                compares: false,
                expected: None,
                either: Vec::new(),
                chosen,
            });
        }
        if let Some(hint) = hint {
            results.iter().for_each(|result| instance.expect(result, &hint.ty, hint.firm));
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

    /// `ref (e : T)` is a `T ref`, unless something else is expected.
    pub fn ascribe(&mut self, number: usize, ty: Type) {
        let param = &mut self.params[number];
        if param.in_result.takes && param.expectation().is_none() {
            param.expected = Some(Hint { ty, firm: true });
        }
    }

    /// Lets the arguments decide where they supply a parameter, since several instances may meet the expected type
    /// together.
    pub(super) fn loosen_expectations(&mut self) {
        for (param, bound) in self.params.iter_mut().zip(&self.bounds.params) {
            if let Some(hint) = param.expected.as_mut().filter(|_| !bound.lower.is_empty()) {
                hint.firm &= param.in_result.takes;
            }
        }
    }

    /// Whether the expected type would be complete if the result's own indices were known.
    pub fn awaits_indices(&self) -> bool {
        !self.result_equations.is_true()
            && self.params.iter().any(|param| param.expected.as_ref().is_some_and(|hint| hint.ty.has_unknowns()))
    }

    /// `Array.fromList [0, 1]` as a `below(n) array(n)` holds values that are `below(2)`.
    pub fn learn_indices(&mut self, indices: &Substitution) {
        let equations = indices.apply(&self.result_equations);
        for hint in self.params.iter_mut().filter_map(|param| param.expected.as_mut()) {
            let solved = hint.ty.with_indices(&solve(&hint.ty.unknowns(), &equations).witnesses);
            hint.ty = if solved.has_unknowns() { hint.ty.clone() } else { solved };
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
                (Some(ty), ..) => ty.clone(),
                (_, [ty], _) if !self.bounds.route.has_forked() => ty.clone(),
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
    pub(super) fn is_produced(&self, number: usize, catalog: &Catalog<'_>) -> bool {
        self.bounds.producers.iter().any(|(_, ty)| self.roles(ty, catalog)[number].gives)
    }

    pub(super) fn flow(&self, number: usize, catalog: &Catalog<'_>) -> Flow {
        let flow = |(_, function): &(Value, Type)| {
            let role = self.roles(function, catalog)[number];
            match function
                .any(&mut |part| matches!(part.kind(), Kind::Arrow(from, _) if self.roles(from, catalog)[number].takes))
            {
                true => Flow::Unseen,
                false if role.gives && role.takes => Flow::Loop,
                false => Flow::Through,
            }
        };
        self.bounds.producers.iter().map(flow).max().unwrap_or(Flow::Through)
    }

    pub(super) fn roles(&self, ty: &Type, catalog: &Catalog<'_>) -> Vec<Variance> {
        catalog.param_variances(ty, self.params.len())
    }
}

impl Param {
    /// What a firm expected type asks apart from its indices, as `pos list(n)` does when `n` is still open.
    pub(super) fn expected_contents(&self) -> Option<Type> {
        let ty = at_any_index(&self.expected.as_ref().filter(|hint| hint.firm)?.ty);
        let refines_contents = |part: &Type| matches!(part.kind(), Kind::Atom(atom) if atom.args.iter().any(|arg| !arg.is_trivial() && !matches!(arg.kind(), Kind::Var(_))));
        (!ty.has_unknowns() && !has_gaps(&ty) && ty.any(&mut |part| refines_contents(part))).then_some(ty)
    }

    /// The expected type, if all of it is known.
    pub(super) fn expectation(&self) -> Option<&Hint> {
        self.expected.as_ref().filter(|hint| !hint.ty.has_unknowns() && !has_gaps(&hint.ty))
    }
}

/// The type with every unknown index at its surface omitted.
fn at_any_index(ty: &Type) -> Type {
    match ty.kind() {
        Kind::Atom(atom) if atom.con != TyCon::Real && atom.index.iter().any(|index| !index.unknowns().is_empty()) => {
            Type::atom(atom.with_index(Vec::new()))
        }
        Kind::Tuple(parts, labels) => Type::new(Kind::Tuple(parts.iter().map(at_any_index).collect(), labels.clone())),
        Kind::And(parts) => Type::and(parts.iter().map(at_any_index).collect()),
        _ => ty.clone(),
    }
}

fn holds_real(ml: &Ty) -> bool {
    matches!(ml, Ty::Con(TyCon::Real, _)) || ml.parts().into_iter().any(holds_real)
}

pub(super) fn has_gaps(ty: &Type) -> bool {
    ty.any(&mut |part| matches!(part.kind(), Kind::Top))
}

pub(super) fn default(ml: &Ty, catalog: &Catalog<'_>) -> Type {
    catalog.default_type(ml, &Env::default(), &[])
}
