//! How the variables of a function are fields of one another, and how it recurses on them.

use crate::infer::tree::DataId;
use crate::lower::ir::{Block, Call, Expr, FunctionId, Local, Shape, Stmt, Test, Unit};
use crate::lower::types::{Storage, Types};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Structure {
    /// What each is a field of, and whether owning the field is a reason to own that.
    pub wholes: HashMap<Local, (Local, bool)>,
    /// Those whose cells could be filled again.
    pub reusable: Vec<Local>,
    /// The parameters that one path passes on to two recursive calls.
    pub shared: Vec<Local>,
}

impl Structure {
    pub fn of(unit: &Unit, id: FunctionId, types: &Types) -> Structure {
        let mut structure = Structure::default();
        structure.block(&unit[id].body, types);
        // Such a field is copied out, so it neither needs its owner nor lives as long.
        structure.wholes.retain(|field, _| !types.is_copy(&unit[*field].ty));
        let is_recursive = most_calls(&unit[id].body, &|call| call.function == id) >= 2;
        let is_passed_twice = |&(position, &param): &(usize, &Local)| {
            let passes = |call: &Call| {
                call.function == id && matches!(call.args[position], Expr::Use(used) if used.local == param)
            };
            is_recursive && !structure.reusable.contains(&param) && most_calls(&unit[id].body, &passes) >= 2
        };
        structure.shared =
            unit[id].params.iter().enumerate().filter(is_passed_twice).map(|(_, param)| *param).collect();
        structure
    }

    pub fn root(&self, mut local: Local) -> Local {
        while let Some(&(whole, _)) = self.wholes.get(&local) {
            local = whole;
        }
        local
    }

    /// The variables that point into a parameter, if it is shared or the function recurses on its parts, and if no jump
    /// passes any of them for another parameter, where they would outlive the anchor.
    pub fn anchorable(&self, unit: &Unit, id: FunctionId, position: usize) -> Option<HashSet<Local>> {
        let param = unit[id].params[position];
        let is_inside = |arg: &Expr| matches!(arg, Expr::Use(used) if self.root(used.local) == param);
        let (mut descends, mut renews, mut strays) = (false, false, false);
        unit[id].body.walk(&mut |expr| match expr {
            Expr::Call(call) if call.jump => {
                renews |= !is_inside(&call.args[position]);
                strays |= call.args.iter().enumerate().any(|(at, arg)| at != position && is_inside(arg));
            }
            Expr::Call(call) if call.function == id => {
                let arg = &call.args[position];
                descends |= is_inside(arg) && !matches!(arg, Expr::Use(used) if used.local == param);
            }
            _ => {}
        });
        let inside = self.wholes.keys().copied().filter(|local| self.root(*local) == param).chain([param]);
        ((descends || self.shared.contains(&param)) && renews && !strays).then(|| inside.collect())
    }

    /// Returns the datatypes whose cells the block builds.
    fn block(&mut self, block: &Block, types: &Types) -> Vec<DataId> {
        let mut built = Vec::new();
        self.expr(&block.value, types, &mut built);
        for stmt in block.stmts.iter().rev() {
            match stmt {
                Stmt::Let(_, expr) | Stmt::Do(expr) => self.expr(expr, types, &mut built),
                Stmt::Unpack { test: Test::Literal(_), .. } => {}
                Stmt::Unpack { source, test: Test::Shape(shape), fields, .. } => {
                    self.matched(source.local, *shape, fields, &built, types)
                }
            }
        }
        built.sort_unstable();
        built.dedup();
        built
    }

    fn expr(&mut self, expr: &Expr, types: &Types, built: &mut Vec<DataId>) {
        expr.operands().iter().for_each(|operand| self.expr(operand, types, built));
        match expr {
            Expr::Build(shape, ..) => built.extend(cell_of(*shape, types)),
            Expr::Closure(closure) => drop(self.block(&closure.body, types)),
            Expr::Switch(switch) => {
                for case in &switch.cases {
                    let in_case = self.block(&case.body, types);
                    if let Test::Shape(shape) = case.test {
                        self.matched(switch.source.local, shape, &case.fields, &in_case, types);
                    }
                    built.extend(in_case);
                }
                built.extend(switch.default.iter().flat_map(|default| self.block(default, types)));
            }
            _ => expr.blocks(|block| built.extend(self.block(block, types))),
        }
    }

    fn matched(&mut self, source: Local, shape: Shape, fields: &[Local], built: &[DataId], types: &Types) {
        let reusable = cell_of(shape, types).is_some_and(|datatype| built.contains(&datatype));
        let follows = reusable || types.storage(shape) == Storage::Inline;
        self.wholes.extend(fields.iter().map(|&field| (field, (source, follows))));
        self.reusable.extend(reusable.then_some(source));
    }
}

/// The datatype, if the constructor has a cell that can be reused.
pub fn cell_of(shape: Shape, types: &Types) -> Option<DataId> {
    match shape {
        Shape::Con(con) if types.storage(shape).is_reusable() => Some(types.program[con].datatype),
        _ => None,
    }
}

/// The most calls, other than jumps, that pass the test on any one path through the block.
pub fn most_calls(block: &Block, test: &dyn Fn(&Call) -> bool) -> usize {
    block.exprs().map(|expr| most_calls_in(expr, test)).sum()
}

fn most_calls_in(expr: &Expr, test: &dyn Fn(&Call) -> bool) -> usize {
    let mut in_branches = 0;
    expr.blocks(|block| in_branches = in_branches.max(most_calls(block, test)));
    let own = usize::from(matches!(expr, Expr::Call(call) if !call.jump && test(call)));
    own + in_branches + expr.operands().iter().map(|operand| most_calls_in(operand, test)).sum::<usize>()
}
