//! The call graph: which calls become jumps, which functions are needed, and which check the stack.

use crate::infer::tree::{Known, Ty};
use crate::lower::graph;
use crate::lower::ir::{Block, Call, Expr, FunctionId, Op, Shape, Stmt, Unit};

/// In a chain of functions that is not recursive, one in so many checks the stack.
const MOST_UNCHECKED_FRAMES: usize = 24;

/// The functions that some roots reach.
pub struct Reach {
    /// Callees first, as far as recursion allows.
    pub functions: Vec<FunctionId>,
    /// For every function.
    pub checks_stack: Vec<bool>,
    /// For every function. Those that call one another have the same.
    pub component_of: Vec<usize>,
}

impl Reach {
    pub fn new(unit: &Unit, roots: &[FunctionId]) -> Reach {
        let mut calls = vec![Vec::new(); unit.functions.len()];
        for (function, calls) in unit.functions.iter().zip(&mut calls) {
            function.body.walk(&mut |expr| {
                if let Expr::Call(call) = expr {
                    calls.push((call.function.0, call.jump));
                }
            });
        }
        let edges: Vec<Vec<usize>> =
            calls.iter().map(|calls| calls.iter().map(|(callee, _)| *callee).collect()).collect();
        let components = graph::components(&edges, roots.iter().map(|root| root.0));
        let component_of = graph::membership(&components, edges.len());
        let (mut checks_stack, mut heights) = (vec![false; edges.len()], vec![0; components.len()]);
        for (position, component) in components.iter().enumerate() {
            for &(callee, jump) in component.iter().flat_map(|&caller| &calls[caller]) {
                if component_of[callee] == position {
                    checks_stack[callee] |= !jump;
                } else {
                    heights[position] = heights[position].max(heights[component_of[callee]] + 1);
                }
            }
            if heights[position] >= MOST_UNCHECKED_FRAMES {
                heights[position] = 0;
                component.iter().for_each(|&member| checks_stack[member] = true);
            }
        }
        Reach { functions: components.into_iter().flatten().map(FunctionId).collect(), checks_stack, component_of }
    }
}

/// Marks each tail call that lies on a cycle of tail calls, and returns the cycles.
pub fn mark_jumps(unit: &mut Unit, known: Known) -> Vec<Vec<FunctionId>> {
    let generics: Vec<_> = unit.functions.iter().map(|function| function.generics.clone()).collect();
    // One Rust loop runs at one instance.
    let can_jump = |caller: usize, call: &Call| {
        generics[caller] == generics[call.function.0]
            && call.instance.iter().cloned().eq(generics[caller].iter().copied().map(Ty::Var))
    };
    let mut edges = vec![Vec::new(); generics.len()];
    for (caller, function) in unit.functions.iter_mut().enumerate().filter(|(_, function)| !function.lazy) {
        tail_calls(&mut function.body.value, &mut |call| {
            edges[caller].extend(can_jump(caller, call).then_some(call.function.0));
        });
    }
    let mut cycles = graph::components(&edges, 0..edges.len());
    for cycle in &cycles {
        if let [alone] = cycle[..] {
            let function = &mut unit.functions[alone];
            function.emits =
                emit_conses(&mut function.body, known, &|call| call.function.0 == alone && can_jump(alone, call));
            edges[alone].extend(function.emits.then_some(alone));
        }
    }
    cycles.retain(|cycle| cycle.len() > 1 || edges[cycle[0]].contains(&cycle[0]));
    for cycle in &cycles {
        for &caller in cycle {
            tail_calls(&mut unit.functions[caller].body.value, &mut |call| {
                call.jump = cycle.binary_search(&call.function.0).is_ok() && can_jump(caller, call);
            });
        }
    }
    cycles.into_iter().map(|cycle| cycle.into_iter().map(FunctionId).collect()).collect()
}

/// Tail recursion modulo cons: `x :: f rest` adds `x` to the result and then calls `f` in tail position. Says whether
/// it found any.
fn emit_conses(block: &mut Block, known: Known, is_own: &dyn Fn(&Call) -> bool) -> bool {
    let mut found = false;
    match &mut block.value {
        Expr::Handle(handle) => found = emit_conses(&mut handle.handler, known, is_own),
        branch @ (Expr::If(..) | Expr::Switch(_) | Expr::Try(..) | Expr::DeadArm(_)) => {
            branch.blocks_mut(|arm| found |= emit_conses(arm, known, is_own));
        }
        _ => {}
    }
    let mut end = &block.value;
    while let Expr::Build(Shape::Con(con), _, fields) = end
        && let (true, [_, tail]) = (*con == known.cons, &fields[..])
    {
        end = tail;
    }
    if matches!(end, Expr::Call(call) if is_own(call)) {
        while let Expr::Build(_, ty, fields) = &mut block.value {
            let rest = std::mem::replace(&mut fields[1], Expr::Build(Shape::Con(known.nil), ty.clone(), Vec::new()));
            let cell = std::mem::replace(&mut block.value, rest);
            block.stmts.push(Stmt::Do(Expr::Op(Op::Emit, vec![cell])));
            found = true;
        }
    }
    found
}

fn tail_calls(expr: &mut Expr, visit: &mut dyn FnMut(&mut Call)) {
    match expr {
        Expr::Call(call) => visit(call),
        Expr::Handle(handle) => tail_calls(&mut handle.handler.value, visit),
        Expr::If(..) | Expr::Switch(_) | Expr::Try(..) | Expr::DeadArm(_) => {
            expr.blocks_mut(|block| tail_calls(&mut block.value, visit));
        }
        _ => {}
    }
}
