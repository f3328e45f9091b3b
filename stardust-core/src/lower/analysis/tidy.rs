//! Removes dead arms, and the tests that only they needed.

use crate::infer::tree::Literal;
use crate::lower::ir::{Block, Expr, Stmt, Switch};

pub fn tidy(block: &mut Block) {
    for stmt in &mut block.stmts {
        if let Stmt::Let(_, expr) | Stmt::Do(expr) = stmt {
            tidy_expr(expr);
        }
    }
    tidy_expr(&mut block.value);
    if let Expr::Switch(switch) = &mut block.value
        && let Some((unpack, rest)) = only_way(switch)
    {
        block.stmts.extend([unpack].into_iter().chain(rest.stmts));
        block.value = rest.value;
    }
    if matches!(block.value, Expr::Dead)
        && block.stmts.iter().all(|stmt| matches!(stmt, Stmt::Unpack { otherwise: None, .. }))
    {
        block.stmts.clear();
    }
}

fn tidy_expr(expr: &mut Expr) {
    if let Expr::DeadArm(_) = expr {
        *expr = Expr::Dead;
    }
    expr.operands_mut().iter_mut().for_each(tidy_expr);
    expr.blocks_mut(tidy);
    match expr {
        Expr::Switch(switch) if switch.default.as_ref().is_none_or(is_dead) => {
            let before = switch.cases.len();
            switch.cases.retain(|case| !is_dead(&case.body));
            if switch.cases.is_empty() {
                *expr = Expr::Dead;
            } else if switch.cases.len() < before {
                switch.default = Some(Expr::Dead.into());
            }
        }
        Expr::If(test, yes, no)
            if matches!(**test, Expr::Literal(Literal::Bool(true))) && is_dead(no) && yes.stmts.is_empty() =>
        {
            *expr = std::mem::replace(&mut yes.value, Expr::Dead);
        }
        Expr::Try(attempts, last) if last.stmts.is_empty() && matches!(last.value, Expr::Try(..)) => {
            if let Expr::Try(more, next) = std::mem::replace(&mut last.value, Expr::Dead) {
                attempts.extend(more);
                *last = next;
            }
        }
        _ => {}
    }
}

/// A switch with one case to go on in need not nest.
fn only_way(switch: &mut Switch) -> Option<(Stmt, Block)> {
    let otherwise = match &switch.default {
        Some(Block { stmts, value: Expr::Fail(label), .. }) if stmts.is_empty() => Some(*label),
        Some(default) if !is_dead(default) => return None,
        _ => None,
    };
    let [case] = &mut switch.cases[..] else { return None };
    let unpack =
        Stmt::Unpack { source: switch.source, test: case.test.clone(), fields: case.fields.clone(), otherwise };
    Some((unpack, std::mem::replace(&mut case.body, Expr::Dead.into())))
}

fn is_dead(block: &Block) -> bool {
    block.stmts.is_empty() && matches!(block.value, Expr::Dead)
}
