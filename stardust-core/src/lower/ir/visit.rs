//! Ways through the parts of an expression.

use super::{Block, Expr, Stmt};

impl Expr {
    pub fn operands(&self) -> &[Expr] {
        match self {
            Expr::Build(_, _, operands) | Expr::List(_, operands) | Expr::Op(_, operands) => operands,
            Expr::Call(call) => &call.args,
            Expr::If(operand, ..) | Expr::Raise(operand) => std::slice::from_ref(operand),
            _ => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Expr::Build(_, _, operands) | Expr::List(_, operands) | Expr::Op(_, operands) => operands,
            Expr::Call(call) => &mut call.args,
            Expr::If(operand, ..) | Expr::Raise(operand) => std::slice::from_mut(operand),
            _ => &mut [],
        }
    }
}

/// Defines the traversals, once for shared references and once for mutable ones.
macro_rules! traversals {
    ($blocks:ident, $walk:ident, $operands:ident $(, $mut:tt)?) => {
        impl Expr {
            /// Visits the blocks directly inside it, in order. They come after its operands.
            pub fn $blocks<'e>(&'e $($mut)? self, mut visit: impl FnMut(&'e $($mut)? Block)) {
                match self {
                    Expr::Closure(closure) => visit(&$($mut)? closure.body),
                    Expr::If(_, first, second) | Expr::While(first, second) => {
                        visit(first);
                        visit(second);
                    }
                    Expr::Switch(switch) => {
                        for case in &$($mut)? switch.cases {
                            visit(&$($mut)? case.body);
                        }
                        if let Some(default) = &$($mut)? switch.default {
                            visit(default);
                        }
                    }
                    Expr::Try(attempts, last) => {
                        for (_, attempt) in attempts {
                            visit(attempt);
                        }
                        visit(last);
                    }
                    Expr::Handle(handle) => {
                        visit(&$($mut)? handle.body);
                        visit(&$($mut)? handle.handler);
                    }
                    Expr::DeadArm(arm) => visit(arm),
                    _ => {}
                }
            }

            /// Visits every expression in it, each after its parts.
            pub fn $walk(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Expr)) {
                for operand in self.$operands() {
                    operand.$walk(visit);
                }
                self.$blocks(|block| block.$walk(visit));
                visit(self);
            }
        }

        impl Block {
            /// Visits every expression in it, each after its parts.
            pub fn $walk(&$($mut)? self, visit: &mut dyn FnMut(&$($mut)? Expr)) {
                for stmt in &$($mut)? self.stmts {
                    if let Stmt::Let(_, expr) | Stmt::Do(expr) = stmt {
                        expr.$walk(visit);
                    }
                }
                self.value.$walk(visit);
            }
        }
    };
}

traversals!(blocks, walk, operands);
traversals!(blocks_mut, walk_mut, operands_mut, mut);

impl Block {
    /// The expressions directly in it.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let of_stmts = self.stmts.iter().filter_map(|stmt| match stmt {
            Stmt::Let(_, expr) | Stmt::Do(expr) => Some(expr),
            Stmt::Unpack { .. } => None,
        });
        of_stmts.chain([&self.value])
    }
}
