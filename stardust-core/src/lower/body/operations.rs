//! The Rust for each primitive.

use super::Writer;
use super::ownership::{cloned, view_of};
use crate::infer::tree::{Literal, Primitive, Ty, TyCon};
use crate::lower::ir::{self, Op};
use crate::lower::primitives::{self, Demand};
use crate::lower::rust::{Block, Expr, Pat, Path, Stmt, Type, Unary};
use Primitive::*;

/// One use of a primitive.
pub(super) struct Operation<'a> {
    primitive: Primitive,
    types: &'a [Ty],
    result: &'a Ty,
    /// Whether the checker has shown its check to be needless.
    proved: bool,
    expr: &'a ir::Expr,
}

impl<'a> Operation<'a> {
    pub fn of(expr: &'a ir::Expr) -> Option<Operation<'a>> {
        match expr {
            ir::Expr::Op(Op::Primitive { primitive, operands, result, proved }, _) => {
                Some(Operation { primitive: *primitive, types: operands, result, proved: *proved, expr })
            }
            _ => None,
        }
    }

    /// Whether it may run a user's `Clone` that is free to write arrays. Reading an array forbids that.
    fn clones_unguarded(&self) -> bool {
        matches!(self.primitive, VectorSub | VectorProvedSub) && !is_scalar(self.result)
    }

    fn reads_an_array(&self) -> bool {
        matches!(self.primitive, ArraySub | ArrayProvedSub)
    }

    fn reads_an_element(&self) -> bool {
        self.reads_an_array() || matches!(self.primitive, VectorSub | VectorProvedSub)
    }
}

impl<'a> Writer<'a> {
    /// Also says whether it gives a `Result`.
    pub(super) fn primitive(&mut self, operation: &Operation<'a>) -> (Expr, bool) {
        if let Some(written) = self.append_in_place(operation) {
            return (written, false);
        }
        let mut args = self.primitive_operands(operation, !operation.clones_unguarded());
        let written = match operation.primitive {
            ArrayTabulate | VectorTabulate => return (self.filled(operation, args), self.context.types.closures_fail),
            ArrayNew => self.filled(operation, args),
            Equal | NotEqual if matches!(operation.types[0], Ty::Con(TyCon::String, _)) => {
                let same = Expr::call("rt::same_bytes", args);
                if operation.primitive == Equal { same } else { same.unary(Unary::Not) }
            }
            StringLess | StringLessEq | StringGreater | StringGreaterEq => {
                let operator = operator(operation.primitive).unwrap_or("<");
                Expr::call("rt::compare_bytes", args).binary(operator, Expr::name("rt::Ordering::Equal"))
            }
            primitive if let Some(operator) = operator(primitive) => args.remove(0).binary(operator, args.remove(0)),
            IntDiv | IntMod | IntQuot | IntRem => self.division(operation, args),
            RealNeg => args.remove(0).unary(Unary::Negate),
            BoolNot => args.remove(0).unary(Unary::Not),
            RealFromInt | CharOrd => Expr::Cast(Box::new(args.remove(0)), self.rust_type(operation.result)),
            RefGet => receiver(args.remove(0)).method("get", args),
            RefSet => receiver(args.remove(0)).method("set", args),
            StringSub | StringProvedSub => self.element(operation, args).unary(Unary::Deref),
            ArraySub | ArrayProvedSub => self.element(operation, args).method("get", Vec::new()),
            VectorSub | VectorProvedSub => cloned(self.element(operation, args)),
            ArrayUpdate | ArrayProvedUpdate => self.update(operation, args),
            ArrayFromList | VectorFromList => {
                let items = receiver(args.remove(0)).method("to_vec", Vec::new());
                Expr::Associated(self.rust_type(operation.result), "from").with(vec![items])
            }
            primitive => self.checked(operation, function(primitive), args),
        };
        (written, false)
    }

    /// A ref that is only read and written where it is made lives on the stack, where it can become a register.
    pub(super) fn ref_on_stack(&mut self, local: ir::Local, value: &'a ir::Expr) -> Option<Expr> {
        Operation::of(value).filter(|operation| operation.primitive == RefNew && self.liveness.stays_put(local))?;
        Some(Expr::call("rt::Slot::new", self.operands_of(value)))
    }

    /// A call of the runtime, in the form that suits what may become of its fault.
    fn checked(&mut self, operation: &Operation, name: &str, args: Vec<Expr>) -> Expr {
        if operation.proved && matches!(name, "add" | "subtract" | "multiply" | "negate" | "abs") {
            self.proved(name, args)
        } else if self.around.awaited.meets(primitives::faults(operation.primitive, operation.expr.operands())) {
            self.or_raise(Expr::call(format!("rt::caught::{name}"), args))
        } else if name.starts_with("f64::") {
            Expr::call(name, args)
        } else {
            Expr::call(format!("rt::{name}"), args)
        }
    }

    fn division(&mut self, operation: &Operation, mut args: Vec<Expr>) -> Expr {
        let (name, int) = (function(operation.primitive), |n| Expr::Literal(Literal::Int(n)));
        match (operation.primitive, primitives::positive_divisor(operation.expr.operands())) {
            (IntDiv, Some(n)) if n.count_ones() == 1 => args.remove(0).binary(">>", int(n.ilog2().into())),
            (IntMod, Some(n)) if n.count_ones() == 1 => args.remove(0).binary("&", int(n - 1)),
            (_, Some(_)) => Expr::call(format!("rt::proved::{name}"), args),
            (_, None) if operation.proved => self.proved(name, args),
            (_, None) => self.checked(operation, name, args),
        }
    }

    /// A reference to the element, or to its slot.
    fn element(&mut self, operation: &Operation, args: Vec<Expr>) -> Expr {
        let demanded =
            matches!(operation.primitive, ArrayProvedSub | ArrayProvedUpdate | VectorProvedSub | StringProvedSub);
        if !demanded && !operation.proved {
            return self.checked(operation, "at", args);
        }
        if args.first().is_some_and(borrows_only_a_variable) {
            return self.proved_unsafely("at", args);
        }
        outside_the_block(args, &["items", "index"], |names| self.proved_unsafely("at", names))
    }

    fn update(&mut self, operation: &Operation, args: Vec<Expr>) -> Expr {
        if operation.primitive == ArrayUpdate && !operation.proved {
            return self.checked(operation, "update", args);
        }
        self.proved_unsafely("update", args)
    }

    /// An array or a vector. The size is checked once both operands have been evaluated.
    fn filled(&mut self, operation: &Operation, args: Vec<Expr>) -> Expr {
        let filled = self.rust_type(operation.result);
        let (method, instance) = match (operation.primitive, self.context.types.closures_fail) {
            (ArrayNew, _) => ("repeat", vec![filled]),
            (_, false) => ("tabulate", vec![filled]),
            (_, true) => ("try_tabulate", vec![filled, Type::plain("Exn")]),
        };
        let room = self.checked(operation, "reserve", args);
        let is_caught = !matches!(room, Expr::Call(..));
        let filled = Expr::Method(Box::new(room), Path { name: method.into(), args: instance }, Vec::new());
        if !is_caught {
            return filled;
        }
        // Before edition 2024, the `Result` that holds the function would outlive the variables that it borrows.
        let name = self.fresh("filled");
        Block { stmts: vec![Stmt::Let(Pat::Name(name.clone()), None, filled)], value: Some(Expr::name(name)) }.into()
    }

    /// `^`, if its first operand can be had without a clone.
    fn append_in_place(&mut self, operation: &Operation<'a>) -> Option<Expr> {
        let (StringAppend, [first, second]) = (operation.primitive, operation.expr.operands()) else { return None };
        let is_spare = match first {
            ir::Expr::Use(used) => self.can_move(*used),
            _ => !matches!(first, ir::Expr::Literal(_)),
        };
        let args = is_spare.then(|| self.operands(vec![(first, Demand::Own), (second, Demand::View)]))?;
        Some(self.checked(operation, "append", args))
    }

    /// In `sub (sub (rows, i), j)` the row is not cloned, since nothing can replace it before it has been read.
    fn primitive_operands(&mut self, operation: &Operation<'a>, may_peek: bool) -> Vec<Expr> {
        let is_access = operation.reads_an_element()
            || matches!(operation.primitive, ArrayLength | VectorLength | StringSize | StringSub | StringProvedSub)
            || matches!(operation.primitive, ArrayUpdate | ArrayProvedUpdate) && is_scalar(&operation.types[2]);
        let inner = operation.expr.operands().split_first().filter(|(_, rest)| is_access && rest.iter().all(is_quiet));
        let Some((inner, rest)) = inner.and_then(|(first, rest)| Some((Operation::of(first)?, rest))) else {
            return self.operands_of(operation.expr);
        };
        if !inner.reads_an_element() || inner.reads_an_array() && !may_peek {
            return self.operands_of(operation.expr);
        }
        let inner_args = self.primitive_operands(&inner, may_peek);
        let mut row = self.element(&inner, inner_args);
        if inner.reads_an_array() {
            // Sound because the other operands are quiet, and the access itself drops nothing and writes no row.
            let peek = |slot: Vec<Expr>| Expr::Unsafe(Box::new(Expr::product(slot).method("peek", Vec::new())));
            row = outside_the_block(vec![row], &["slot"], peek);
        }
        let rest = rest.iter().map(|operand| self.operand(operand, Demand::Own));
        [view_of(row, inner.result)].into_iter().chain(rest).collect()
    }
}

/// From edition 2024 an `unsafe` block drops its temporaries at its end, before a reference into one can be used.
/// Those of a `match`'s subject last to the end of the statement.
fn outside_the_block(operands: Vec<Expr>, names: &[&str], block: impl FnOnce(Vec<Expr>) -> Expr) -> Expr {
    let pat = Pat::product(names.iter().map(|name| Pat::Name((*name).into())).collect());
    let block = block(names.iter().copied().map(Expr::name).collect());
    Expr::Match(Box::new(Expr::product(operands)), vec![(pat, block.into())])
}

fn borrows_only_a_variable(view: &Expr) -> bool {
    match view {
        Expr::Unary(_, inner) | Expr::Method(inner, ..) => matches!(**inner, Expr::Path(_)),
        other => matches!(other, Expr::Path(_) | Expr::Literal(_)),
    }
}

/// Whether it is a scalar that is computed without moving, writing or calling anything.
fn is_quiet(expr: &ir::Expr) -> bool {
    match Operation::of(expr) {
        Some(operation) => {
            is_scalar(operation.result) && operation.types.iter().all(is_scalar) && expr.operands().iter().all(is_quiet)
        }
        None => matches!(expr, ir::Expr::Literal(_) | ir::Expr::Use(_)),
    }
}

fn is_scalar(ty: &Ty) -> bool {
    matches!(ty, Ty::Con(TyCon::Int | TyCon::Real | TyCon::Bool | TyCon::Char, _))
}

/// A method call borrows by itself.
fn receiver(borrowed: Expr) -> Expr {
    if let Expr::Unary(Unary::Borrow, value) = borrowed { *value } else { borrowed }
}

fn operator(primitive: Primitive) -> Option<&'static str> {
    Some(match primitive {
        IntLess | RealLess | CharLess | StringLess => "<",
        IntLessEq | RealLessEq | CharLessEq | StringLessEq => "<=",
        IntGreater | RealGreater | CharGreater | StringGreater => ">",
        IntGreaterEq | RealGreaterEq | CharGreaterEq | StringGreaterEq => ">=",
        IntEqual | RealEqual | BoolEqual | Equal => "==",
        IntNotEqual | RealNotEqual | BoolNotEqual | NotEqual => "!=",
        RealAdd => "+",
        RealSub => "-",
        RealMul => "*",
        RealDiv => "/",
        _ => return None,
    })
}

/// Its name in the runtime, or in `f64`.
fn function(primitive: Primitive) -> &'static str {
    match primitive {
        IntAdd => "add",
        IntSub => "subtract",
        IntMul => "multiply",
        IntDiv => "div",
        IntMod => "modulo",
        IntQuot => "quot",
        IntRem => "rem",
        IntNeg => "negate",
        IntAbs => "abs",
        IntToString => "int_to_string",
        RealAbs => "f64::abs",
        RealFloor => "floor",
        RealCeil => "ceil",
        RealRound => "round",
        RealTrunc => "trunc",
        RealToString => "real_to_string",
        RealSqrt => "f64::sqrt",
        RealSin => "f64::sin",
        RealCos => "f64::cos",
        RealExp => "f64::exp",
        RealLn => "f64::ln",
        CharChr => "chr",
        StringAppend => "join",
        StringConcat => "concat",
        StringImplode => "implode",
        StringSubstring => "substring",
        Print => "print",
        RefNew => "Ref::new",
        _ => "length",
    }
}
