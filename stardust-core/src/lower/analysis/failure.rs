//! Which functions return a `Result` inside the block.
//!
//! A `raise` always travels as an `Err`. A fault does so only where a handler for it may be waiting, and otherwise
//! panics on the spot, so that arithmetic in a program with no such handler costs one branch. Handlers are therefore
//! followed down the call graph first, and failures up it afterwards. Closures count as one function.

use crate::lower::ir::{Block, Expr, Faults, FunctionId, Op, Unit};
use crate::lower::primitives;

pub struct Failure {
    functions: Vec<Outcome>,
    pub closures: Outcome,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Outcome {
    /// The faults that a caller may handle.
    pub awaited: Faults,
    /// Whether it returns a `Result`.
    pub fails: bool,
}

impl Failure {
    pub fn infer(unit: &Unit, order: &[FunctionId]) -> Failure {
        let mut failure =
            Failure { functions: vec![Outcome::default(); unit.functions.len()], closures: Outcome::default() };
        failure.settle(order.iter().rev(), |failure, id| failure.await_in(&unit[id].body, failure.of(id).awaited));
        failure.settle(order.iter(), |failure, id| {
            failure.functions[id.0].fails |= failure.block_fails(&unit[id].body, failure.of(id).awaited);
        });
        failure
    }

    pub fn of(&self, function: FunctionId) -> Outcome {
        self.functions[function.0]
    }

    pub fn any_function_fails(&self) -> bool {
        self.functions.iter().any(|outcome| outcome.fails)
    }

    fn settle<'o>(
        &mut self,
        order: impl Iterator<Item = &'o FunctionId> + Clone,
        step: impl Fn(&mut Self, FunctionId),
    ) {
        loop {
            let before = (self.functions.clone(), self.closures);
            order.clone().for_each(|id| step(self, *id));
            if before.0 == self.functions && before.1 == self.closures {
                return;
            }
        }
    }

    fn await_in(&mut self, block: &Block, awaited: Faults) {
        block.exprs().for_each(|expr| self.await_in_expr(expr, awaited));
    }

    fn await_in_expr(&mut self, expr: &Expr, awaited: Faults) {
        expr.operands().iter().for_each(|operand| self.await_in_expr(operand, awaited));
        match expr {
            Expr::Call(call) => self.functions[call.function.0].awaited = self.of(call.function).awaited.and(awaited),
            Expr::Op(op, _) if calls_a_closure(op) => self.closures.awaited = self.closures.awaited.and(awaited),
            Expr::Closure(closure) => self.await_in(&closure.body, self.closures.awaited),
            Expr::Handle(handle) => {
                self.await_in(&handle.body, awaited.and(handle.faults));
                self.await_in(&handle.handler, awaited);
            }
            _ => expr.blocks(|block| self.await_in(block, awaited)),
        }
    }

    /// It visits everything, to find the closures.
    fn block_fails(&mut self, block: &Block, awaited: Faults) -> bool {
        block.exprs().fold(false, |fails, expr| self.expr_fails(expr, awaited) | fails)
    }

    fn expr_fails(&mut self, expr: &Expr, awaited: Faults) -> bool {
        let mut fails = expr.operands().iter().fold(false, |fails, operand| self.expr_fails(operand, awaited) | fails);
        match expr {
            Expr::Raise(_) => fails = true,
            Expr::Fault(fault) => fails |= awaited.meets(Faults::of(&[*fault])),
            Expr::Call(call) => fails |= self.of(call.function).fails,
            Expr::Op(op, operands) => {
                fails |= calls_a_closure(op) && self.closures.fails;
                if let Op::Primitive { primitive, .. } = op {
                    fails |= awaited.meets(primitives::faults(*primitive, operands));
                }
            }
            Expr::Closure(closure) => self.closures.fails |= self.block_fails(&closure.body, self.closures.awaited),
            Expr::Handle(handle) => {
                self.block_fails(&handle.body, awaited.and(handle.faults));
                fails |= self.block_fails(&handle.handler, awaited);
            }
            _ => expr.blocks(|block| fails |= self.block_fails(block, awaited)),
        }
        fails
    }
}

fn calls_a_closure(op: &Op) -> bool {
    match op {
        Op::Primitive { primitive, .. } => primitives::calls_back(*primitive),
        _ => matches!(op, Op::Apply(_)),
    }
}
