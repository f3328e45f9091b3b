//! Evaluates the arguments of a call from left to right, each with a hint from its parameter and those before it.

use super::Argument;
use super::instance::Instance;
use super::signature::Callee;
use crate::index::Term;
use crate::infer::tree::{Claim, Expr, ExprKind, Primitive};
use crate::refine::checker::{At, Checker};
use crate::refine::env::Env;
use crate::refine::rules::{Hint, Want, takes_hints};
use crate::refine::types::{Kind, Type};
use crate::refine::value::Value;

/// Whether the primitive's operands gain nothing from hints, and `operate` may know its result.
pub fn is_operator(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(
        primitive,
        IntAdd
            | IntSub
            | IntMul
            | IntNeg
            | IntLess
            | IntLessEq
            | IntGreater
            | IntGreaterEq
            | IntEqual
            | IntNotEqual
            | BoolNot
            | Equal
            | NotEqual
    )
}

/// The arguments so far, or their parts, with the parameters of the first signature.
type Seen = Vec<(Value, Type)>;

impl<'p> Checker<'p> {
    pub(super) fn arguments(
        &mut self,
        callee: &Callee,
        args: &'p [Expr],
        instance: &mut Instance,
        env: &Env,
    ) -> Vec<Argument<'p>> {
        let mut seen = Seen::new();
        let argument = |(stage, arg): (usize, &'p Expr)| {
            let before = self.path.clone();
            let value = match callee.signatures.first() {
                Some(signature) => self.argument(arg, &signature.params[stage], callee, instance, &mut seen, env),
                None => self.eval(arg, env, Want::Any),
            };
            Argument { value, at: At::expr(arg), before }
        };
        args.iter().enumerate().map(argument).collect()
    }

    fn argument(
        &mut self,
        arg: &'p Expr,
        param: &Type,
        callee: &Callee,
        instance: &mut Instance,
        seen: &mut Seen,
        env: &Env,
    ) -> Value {
        if let (ExprKind::Tuple(parts), Kind::Tuple(params, _)) = (&arg.kind, param.kind()) {
            let mut values = vec![Value::Top; parts.len()];
            for (position, part) in parts {
                values[*position] = self.argument(part, &params[*position], callee, instance, seen, env);
            }
            return Value::Tuple(values.into());
        }
        let hint = takes_hints(arg).then(|| self.parameter_hint(param, callee, instance, seen));
        let value = self.eval(arg, env, Want::like(hint.as_ref()));
        if let (ExprKind::Annotated(_, refined, Claim::Proved | Claim::Soft | Claim::Trusted), Kind::Param(number)) =
            (&arg.kind, param.kind())
        {
            instance.ascribe(*number, self.catalog.convert(refined, env, &[]));
        }
        seen.push((value.clone(), param.clone()));
        value
    }

    fn parameter_hint(&mut self, param: &Type, callee: &Callee, instance: &mut Instance, seen: &Seen) -> Hint {
        let param = self.with_earlier_indices(param, seen, &instance.result_equations);
        let hint = instance.hint(&param, seen, self.catalog);
        Hint { firm: hint.firm && callee.signatures.len() == 1, ..hint }
    }

    /// That the values fit their types, leaving functions and type parameters aside.
    pub fn first_order_fit(&mut self, pairs: &[(Value, Type)]) -> Term {
        let outer = std::mem::replace(&mut self.run.shallow, true);
        let fits: Vec<Term> = pairs.iter().map(|(value, ty)| self.has_type(value, ty)).collect();
        self.run.shallow = outer;
        Term::all(fits)
    }
}
