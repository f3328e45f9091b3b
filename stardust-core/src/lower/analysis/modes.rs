//! How each function takes its parameters: by value, by reference or as a slice.
//!
//! This is borrow inference as in Lean (Ullrich and de Moura, "Counting Immutable Beans", 2019). Every parameter starts
//! at the least that its type allows, and rises to what the body asks of it until nothing changes. It is owned if
//!
//! - it is stored, returned, or passed to an owned parameter;
//! - that happens to a field that lies in the value itself, as a tuple's does;
//! - its cell is matched by an arm that builds a cell of the same datatype, which can then take its place; or
//! - a jump passes it something that would not outlive the jump.
//!
//! A field behind a pointer does not make its owner owned: a search through a list borrows the list, and clones the one
//! item that it returns.
//!
//! Two exceptions serve functions that walk trees, as an interpreter does. A parameter that goes unchanged to two
//! recursive calls, as its environment does, is shared anyway, so it is borrowed and cloned where it is stored. And
//! such a parameter, or the tree, is *anchored* against the last rule: a jump puts the new value in a variable outside
//! the loop, and the parameter points at that.

use super::structure::Structure;
use crate::infer::tree::{Literal, Ty};
use crate::lower::ir::{Block, Call, Expr, FunctionId, Local, Op, Unit, Use};
use crate::lower::primitives::{self, Demand};
use crate::lower::types::Types;
use std::collections::{BTreeMap, HashMap, HashSet};

/// For each function, what it asks of each parameter.
pub struct Modes {
    params: Vec<Vec<Demand>>,
    /// For each parameter that may be anchored, by its position: the variables that point into it.
    anchors: BTreeMap<(FunctionId, usize), HashSet<Local>>,
}

impl Modes {
    pub fn infer(unit: &Unit, types: &Types, order: &[FunctionId], loops: &[Vec<FunctionId>]) -> Modes {
        let least =
            |local: &Local| if types.is_copy(&unit[*local].ty) { Demand::Own } else { Demand::least(&unit[*local].ty) };
        let params = unit.functions.iter().map(|function| function.params.iter().map(least).collect()).collect();
        let mut modes = Modes { params, anchors: BTreeMap::new() };
        let structures: Vec<Structure> = order.iter().map(|id| Structure::of(unit, *id, types)).collect();
        let alone: HashSet<FunctionId> = loops.iter().filter(|members| members.len() == 1).flatten().copied().collect();
        for (&id, structure) in order.iter().zip(&structures).filter(|(id, _)| alone.contains(id)) {
            let anchorable =
                (0..unit[id].params.len()).filter_map(|at| Some(((id, at), structure.anchorable(unit, id, at)?)));
            modes.anchors.extend(anchorable);
        }
        loop {
            let mut changed = false;
            for (&id, structure) in order.iter().zip(&structures) {
                for (function, position, demand) in modes.asked_by(unit, id, structure) {
                    let mode = &mut modes.params[function.0][position];
                    changed |= demand > *mode;
                    *mode = demand.max(*mode);
                }
            }
            if !changed {
                return modes;
            }
        }
    }

    pub fn of(&self, function: FunctionId) -> &[Demand] {
        &self.params[function.0]
    }

    /// The positions of the function's anchored parameters.
    pub fn anchored(&self, function: FunctionId) -> impl Iterator<Item = usize> {
        let positions = self.anchors.range((function, 0)..=(function, usize::MAX)).map(|((_, position), _)| *position);
        positions.filter(move |position| self.of(function)[*position] == Demand::Borrow)
    }

    fn needs_anchor(&self, call: &Call, position: usize) -> bool {
        let points_inside =
            |inside: &HashSet<Local>| matches!(call.args[position], Expr::Use(used) if inside.contains(&used.local));
        call.jump && self.anchors.get(&(call.function, position)).is_some_and(|inside| !points_inside(inside))
    }

    /// What the expression asks of its operand at this position.
    pub fn of_operand(&self, unit: &Unit, expr: &Expr, position: usize) -> Demand {
        match (expr, position) {
            (Expr::Call(call), _) if self.needs_anchor(call, position) => Demand::Own,
            (Expr::Call(call), _) => self.of(call.function).get(position).copied().unwrap_or(Demand::Own),
            (Expr::Op(Op::Primitive { primitive, operands, .. }, _), _) if position < operands.len() => {
                primitives::demand(*primitive, position, &operands[position])
            }
            (Expr::Op(Op::Apply(_), _), 0) => Demand::View,
            (Expr::Op(Op::HasTag | Op::Payload(..), _), 0) => Demand::Borrow,
            (Expr::Op(Op::Foreign(index, _), _), _) if unit.foreign[*index].borrows() => {
                Demand::least(&unit.foreign[*index].params[position])
            }
            _ => Demand::Own,
        }
    }

    /// Visits each use of a variable in the block, other than to match on it, with what is asked of it.
    pub fn each_demand(&self, unit: &Unit, block: &Block, visit: &mut dyn FnMut(Use, Demand)) {
        block.exprs().for_each(|expr| self.demands_in(unit, expr, Demand::Own, visit));
    }

    fn demands_in(&self, unit: &Unit, expr: &Expr, asked: Demand, visit: &mut dyn FnMut(Use, Demand)) {
        match expr {
            Expr::Use(used) => visit(*used, asked),
            Expr::Closure(closure) => {
                // Each call would clone what the closure has captured, so owning that gains nothing.
                self.each_demand(unit, &closure.body, &mut |used, demand| {
                    visit(used, if used.local < closure.param { demand.min(Demand::Borrow) } else { demand });
                });
                if asked >= Demand::Borrow {
                    closure.captures.iter().for_each(|captured| visit(*captured, Demand::Own));
                }
            }
            _ => {
                for (position, operand) in expr.operands().iter().enumerate() {
                    self.demands_in(unit, operand, self.of_operand(unit, expr, position), visit);
                }
                expr.blocks(|block| self.each_demand(unit, block, visit));
            }
        }
    }

    /// What one body asks of parameters: its own, and those of the functions that it jumps to.
    fn asked_by(&self, unit: &Unit, id: FunctionId, structure: &Structure) -> Vec<(FunctionId, usize, Demand)> {
        let positions: HashMap<Local, usize> = unit[id].params.iter().copied().zip(0..).collect();
        let mut asked = Vec::new();
        let mut ask = |mut local: Local, demand: Demand| {
            while let (Demand::Own, Some(&(whole, true))) = (demand, structure.wholes.get(&local)) {
                local = whole;
            }
            let demand = if structure.shared.contains(&local) { demand.min(Demand::Borrow) } else { demand };
            asked.extend(positions.get(&local).map(|&position| (id, position, demand)));
        };
        self.each_demand(unit, &unit[id].body, &mut |used, demand| ask(used.local, demand));
        structure.reusable.iter().for_each(|&local| ask(local, Demand::Own));
        let outlives_a_jump = |arg: &Expr, mode: Demand| match arg {
            Expr::Use(used) => {
                positions.get(&structure.root(used.local)).is_some_and(|&at| self.of(id)[at] < Demand::Own)
            }
            Expr::Literal(Literal::String(_)) => mode == Demand::View,
            _ => false,
        };
        // The `&dyn Fn` for an `rt::Func` is a temporary.
        let is_func_value = |arg: &Expr| {
            matches!(arg, Expr::Use(used) if matches!(unit[used.local].ty, Ty::Arrow(..))
                && positions.get(&used.local).is_none_or(|&at| self.of(id)[at] > Demand::View))
        };
        unit[id].body.walk(&mut |expr| {
            if let Expr::Call(Call { function, args, jump: true, .. }) = expr {
                let passed = args.iter().zip(self.of(*function)).enumerate();
                let short_lived = passed.filter(|(position, (arg, mode))| {
                    !self.anchors.contains_key(&(*function, *position)) && !outlives_a_jump(arg, **mode)
                });
                asked.extend(short_lived.map(|(position, _)| (*function, position, Demand::Own)));
                let func_values = args.iter().enumerate().filter(|(_, arg)| is_func_value(arg));
                asked.extend(func_values.map(|(position, _)| (*function, position, Demand::Borrow)));
            }
        });
        asked
    }
}
