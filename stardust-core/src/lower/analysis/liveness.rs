//! Whether a variable is still to be used.
//!
//! The uses in a function are numbered in the order in which they are written, and each block knows its range of
//! numbers. What can follow a point is everything after it, except the later branches of each choice around it.
//! So one sorted list for each variable answers every question, and no set is kept for each point.

use super::modes::Modes;
use crate::infer::tree::Primitive::{RefGet, RefSet};
use crate::lower::ir::{Block, Expr, Local, Op, Position, Stmt, Unit, Use};
use crate::lower::primitives::Demand;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub struct Liveness {
    uses: HashMap<Local, Vec<Position>>,
    /// Those uses that want the value itself.
    takings: HashMap<Local, Vec<Position>>,
    /// The variables that are an operand of something other than `!` and `:=`, or the new value of `:=`.
    passed: HashSet<Local>,
    /// The later branches of the choices around the current point, outermost first.
    skipped: Vec<Range<Position>>,
}

impl Liveness {
    /// The body has been through [`number`].
    pub fn new(unit: &Unit, modes: &Modes, body: &Block) -> Liveness {
        let (mut uses, mut takings) = (HashMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
        each_use(body, &mut |used| uses.entry(used.local).or_default().push(used.at));
        modes.each_demand(unit, body, &mut |used, demand| {
            takings.entry(used.local).or_default().extend((demand == Demand::Own).then_some(used.at));
        });
        let mut passed = HashSet::new();
        body.walk(&mut |expr| {
            let is_access = matches!(expr, Expr::Op(Op::Primitive { primitive: RefGet | RefSet, .. }, _));
            for operand in expr.operands().iter().skip(usize::from(is_access)) {
                passed.extend(if let Expr::Use(used) = operand { Some(used.local) } else { None });
            }
        });
        Liveness { uses, takings, passed, skipped: Vec::new() }
    }

    pub fn is_used(&self, local: Local) -> bool {
        self.uses.contains_key(&local)
    }

    /// Whether a ref is only ever read and written.
    pub fn stays_put(&self, local: Local) -> bool {
        !self.passed.contains(&local) && !self.is_taken_in(local, &(0..Position::MAX))
    }

    pub fn is_used_after(&self, local: Local, mut point: Position) -> bool {
        let Some(uses) = self.uses.get(&local) else { return false };
        while let Some(next) = uses.get(uses.partition_point(|at| *at <= point)) {
            match self.skipped.iter().find(|range| range.contains(next)) {
                Some(range) => point = range.end - 1,
                None => return true,
            }
        }
        false
    }

    pub fn is_taken_in(&self, local: Local, range: &Range<Position>) -> bool {
        self.takings.get(&local).is_some_and(|takings| takings.iter().any(|at| range.contains(at)))
    }

    /// Enters one branch of a choice whose last branch ends at `end`.
    pub fn enter(&mut self, branch: &Block, end: Position) {
        self.skipped.push(branch.end..end);
    }

    pub fn leave(&mut self) {
        self.skipped.pop();
    }
}

/// Fills in the positions of a function's body, and where each block is decided.
pub fn number(body: &mut Block) {
    number_block(body, &mut 0);
}

/// Returns whether a `Fail` can leave it.
fn number_block(block: &mut Block, next: &mut Position) -> bool {
    block.start = take(next);
    block.decided_from = 0;
    for (index, stmt) in block.stmts.iter_mut().enumerate() {
        match stmt {
            Stmt::Let(_, expr) | Stmt::Do(expr) => _ = number_expr(expr, next),
            Stmt::Unpack { source, otherwise, .. } => {
                source.at = take(next);
                block.decided_from = if otherwise.is_some() { index + 1 } else { block.decided_from };
            }
        }
    }
    if number_expr(&mut block.value, next) {
        block.decided_from = usize::MAX;
    }
    block.end = take(next);
    block.decided_from > 0
}

fn number_expr(expr: &mut Expr, next: &mut Position) -> bool {
    match expr {
        Expr::Use(used) => used.at = take(next),
        Expr::Switch(switch) => switch.source.at = take(next),
        _ => {}
    }
    expr.operands_mut().iter_mut().for_each(|operand| _ = number_expr(operand, next));
    let (mut any_fails, mut last_fails) = (false, false);
    expr.blocks_mut(|block| {
        last_fails = number_block(block, next);
        any_fails |= last_fails;
    });
    match expr {
        Expr::Closure(closure) => {
            // Dead arms may have taken some uses with them.
            let mut mentioned = HashSet::new();
            each_use(&closure.body, &mut |used| _ = mentioned.insert(used.local));
            closure.captures.retain(|captured| mentioned.contains(&captured.local));
            closure.captures.iter_mut().for_each(|captured| captured.at = take(next));
            false
        }
        Expr::Fail(_) => true,
        Expr::Try(..) => last_fails,
        _ => any_fails,
    }
}

fn take(next: &mut Position) -> Position {
    *next += 1;
    *next
}

/// In the order of their positions.
fn each_use(block: &Block, visit: &mut dyn FnMut(Use)) {
    for stmt in &block.stmts {
        match stmt {
            Stmt::Let(_, expr) | Stmt::Do(expr) => each_use_in(expr, visit),
            Stmt::Unpack { source, .. } => visit(*source),
        }
    }
    each_use_in(&block.value, visit);
}

fn each_use_in(expr: &Expr, visit: &mut dyn FnMut(Use)) {
    match expr {
        Expr::Use(used) => visit(*used),
        Expr::Switch(switch) => visit(switch.source),
        _ => {}
    }
    expr.operands().iter().for_each(|operand| each_use_in(operand, visit));
    expr.blocks(|block| each_use(block, visit));
    if let Expr::Closure(closure) = expr {
        closure.captures.iter().copied().for_each(visit);
    }
}
