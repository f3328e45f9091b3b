//! Which function parameters are generic, so that rustc can inline the closure that is passed.
//!
//! A function that has one is instantiated for each closure. That stays finite, and small, because such a function
//! may not itself hold a closure: each copy of it would give that a new type. This admits `map`, `foldl` and their kin.

use super::modes::Modes;
use crate::infer::tree::Ty;
use crate::lower::ir::{Expr, FunctionId, Local, Unit};
use crate::lower::primitives::Demand;
use std::collections::HashSet;

pub fn generic_params(
    unit: &Unit,
    modes: &Modes,
    order: &[FunctionId],
    loops: &[Vec<FunctionId>],
) -> HashSet<(FunctionId, Local)> {
    let in_company: HashSet<&FunctionId> = loops.iter().filter(|members| members.len() > 1).flatten().collect();
    let mut generic = HashSet::new();
    for &id in order.iter().filter(|id| !in_company.contains(id)) {
        let is_lent_function = |(position, param): &(usize, Local)| {
            modes.of(id)[*position] == Demand::View && matches!(unit[*param].ty, Ty::Arrow(..))
        };
        let mut params: Vec<(usize, Local)> =
            unit[id].params.iter().copied().enumerate().filter(is_lent_function).collect();
        if params.is_empty() {
            continue;
        }
        unit[id].body.walk(&mut |expr| match expr {
            Expr::Closure(_) => params.clear(),
            // A jump cannot change a variable's type, or borrow it for longer than a round.
            Expr::Call(call) if call.jump => params.retain(|&(position, param)| {
                let is_param = |arg: &Expr| matches!(arg, Expr::Use(used) if used.local == param);
                call.args.iter().enumerate().all(|(at, arg)| is_param(arg) == (at == position))
            }),
            _ => {}
        });
        generic.extend(params.into_iter().map(|(_, param)| (id, param)));
    }
    generic
}
