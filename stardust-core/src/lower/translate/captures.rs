//! Lambda lifting: a local function takes what it captures as further parameters, and each call passes them.
//!
//! Variables are numbered in the order in which they come into scope, so the ones that a function or a closure captures
//! are just those that it mentions and that are older than it.

use crate::lower::ir::{Block, Expr, Local, Stmt, Unit};
use std::collections::BTreeSet;

pub(super) fn pass_captures(unit: &mut Unit) {
    let captures = captures_of_functions(unit);
    for (function, own) in unit.functions.iter_mut().zip(&captures) {
        function.params.extend(own);
        function.body.walk_mut(&mut |expr| match expr {
            Expr::Call(call) => call.args.extend(captures[call.function.0].iter().map(|&local| Expr::from(local))),
            Expr::Closure(closure) => {
                let mut found = BTreeSet::new();
                older_in_block(&closure.body, closure.param, &mut found);
                closure.captures = found.into_iter().map(Into::into).collect();
            }
            _ => {}
        });
    }
}

/// A function also captures what its callees do.
fn captures_of_functions(unit: &Unit) -> Vec<BTreeSet<Local>> {
    let mut captures = vec![BTreeSet::new(); unit.functions.len()];
    let mut callers = vec![Vec::new(); unit.functions.len()];
    for (index, function) in unit.functions.iter().enumerate() {
        older_in_block(&function.body, function.first_local, &mut captures[index]);
        function.body.walk(&mut |expr| {
            if let Expr::Call(call) = expr {
                callers[call.function.0].push(index);
            }
        });
    }
    let mut changed: Vec<usize> = (0..captures.len()).filter(|&index| !captures[index].is_empty()).collect();
    while let Some(callee) = changed.pop() {
        for &caller in &callers[callee] {
            let older = captures[callee].range(..unit.functions[caller].first_local);
            let new: Vec<Local> = older.filter(|local| !captures[caller].contains(local)).copied().collect();
            if !new.is_empty() {
                captures[caller].extend(new);
                changed.push(caller);
            }
        }
    }
    captures
}

fn older_in_block(block: &Block, first: Local, found: &mut BTreeSet<Local>) {
    for stmt in &block.stmts {
        match stmt {
            Stmt::Let(_, expr) | Stmt::Do(expr) => older_in(expr, first, found),
            Stmt::Unpack { source, .. } => found.extend(Some(source.local).filter(|local| *local < first)),
        }
    }
    older_in(&block.value, first, found);
}

fn older_in(expr: &Expr, first: Local, found: &mut BTreeSet<Local>) {
    match expr {
        Expr::Use(used) if used.local < first => drop(found.insert(used.local)),
        Expr::Switch(switch) if switch.source.local < first => drop(found.insert(switch.source.local)),
        _ => {}
    }
    expr.operands().iter().for_each(|operand| older_in(operand, first, found));
    expr.blocks(|block| older_in_block(block, first, found));
}
