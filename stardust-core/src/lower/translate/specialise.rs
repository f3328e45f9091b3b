//! Removes the polymorphism that local functions do not use.
//!
//! `fun retry _ = loop (n - 1)` is polymorphic only by accident. If every call gives a type variable the same instance,
//! the instance takes its place. The function can then join its caller's loop, and pass an `int` in a register.

use crate::infer::tree::{Ty, TypeVarId};
use crate::lower::ir::{Expr, Op, Unit};
use std::collections::{BTreeMap, BTreeSet};

/// `candidates` are the type variables that local declarations bind.
pub(super) fn specialise(unit: &mut Unit, candidates: &BTreeSet<TypeVarId>) {
    let (vars, instances): (Vec<TypeVarId>, Vec<Ty>) = sole_instances(unit, candidates).into_iter().unzip();
    if vars.is_empty() {
        return;
    }
    let replace = |ty: &mut Ty| *ty = ty.substitute(&vars, &instances);
    let generics: Vec<Vec<TypeVarId>> = unit.functions.iter().map(|function| function.generics.clone()).collect();
    unit.locals.iter_mut().for_each(|local| replace(&mut local.ty));
    for function in &mut unit.functions {
        function.generics.retain(|var| !vars.contains(var));
        replace(&mut function.result);
        function.body.walk_mut(&mut |expr| match expr {
            Expr::Call(call) => {
                let mut own = generics[call.function.0].iter();
                call.instance.retain(|_| own.next().is_some_and(|var| !vars.contains(var)));
                call.instance.iter_mut().for_each(replace);
            }
            Expr::Op(Op::Primitive { operands, result, .. }, _) => {
                operands.iter_mut().chain([result]).for_each(replace)
            }
            Expr::Op(Op::Foreign(_, instance), _) => instance.iter_mut().for_each(replace),
            Expr::Build(_, ty, _) | Expr::List(ty, _) | Expr::Op(Op::Apply(ty) | Op::Payload(_, ty), _) => replace(ty),
            Expr::Closure(closure) => replace(&mut closure.result),
            Expr::Handle(handle) => replace(&mut handle.ty),
            _ => {}
        });
    }
}

/// An instance counts only if it mentions no candidate, so that it is in scope and needs no replacing itself.
fn sole_instances(unit: &Unit, candidates: &BTreeSet<TypeVarId>) -> BTreeMap<TypeVarId, Ty> {
    let mut found: BTreeMap<TypeVarId, Option<Ty>> = BTreeMap::new();
    for function in unit.functions.iter().filter(|_| !candidates.is_empty()) {
        function.body.walk(&mut |expr| {
            let Expr::Call(call) = expr else { return };
            for (var, ty) in unit[call.function].generics.iter().zip(&call.instance) {
                if candidates.contains(var) && *ty != Ty::Var(*var) {
                    found.entry(*var).or_insert_with(|| Some(ty.clone())).take_if(|known| known != ty);
                }
            }
        });
    }
    let is_settled = |(_, ty): &(_, Ty)| !mentions_any(ty, candidates);
    found.into_iter().filter_map(|(var, ty)| Some((var, ty?))).filter(is_settled).collect()
}

fn mentions_any(ty: &Ty, vars: &BTreeSet<TypeVarId>) -> bool {
    matches!(ty, Ty::Var(var) if vars.contains(var)) || ty.parts().into_iter().any(|part| mentions_any(part, vars))
}
