//! Constructors, calls and closures.

use super::operations::Operation;
use super::ownership::{Hold, view_of};
use super::{Around, Context, Want, Writer};
use crate::infer::tree::{Literal, Ty, TyCon};
use crate::lower::ir::{self, Local, Op, Shape};
use crate::lower::primitives::Demand;
use crate::lower::rust::{Block, Closure, Expr, Pat, Path, Stmt, Type, Unary};
use crate::lower::types::Storage;

impl<'a> Writer<'a> {
    /// An expression that may be an operand, by value.
    pub(super) fn simple(&mut self, expr: &'a ir::Expr, want: Want) -> Expr {
        let (written, is_result) = match expr {
            ir::Expr::Literal(Literal::String(bytes)) => {
                let slice = Type::Ref(Box::new(Type::Slice(Box::new(Type::plain("u8")))));
                let bytes = Expr::Cast(Box::new(Expr::Literal(Literal::String(bytes.clone()))), slice);
                (Expr::call("rt::Str::literal", vec![bytes.unary(Unary::Borrow)]), false)
            }
            ir::Expr::Literal(literal) => (Expr::Literal(literal.clone()), false),
            ir::Expr::Use(used) => (self.use_as(*used, Demand::Own), false),
            ir::Expr::Build(shape, ty, _) => {
                let fields = self.operands_of(expr);
                (self.build(*shape, ty, fields), false)
            }
            ir::Expr::List(ty, _) => {
                (Expr::Associated(self.rust_type(ty), "from").with(vec![Expr::Array(self.operands_of(expr))]), false)
            }
            ir::Expr::Call(call) => {
                let function = self.instance(self.context.functions[call.function.0].clone(), &call.instance);
                (function.with(self.operands_of(expr)), self.context.analysis.failure.of(call.function).fails)
            }
            ir::Expr::Op(op, _) => self.op(op, expr),
            ir::Expr::Closure(closure) => (self.kept_closure(closure), false),
            _ => (self.plain(expr), false),
        };
        match (is_result, want) {
            (true, Want::Result) => written,
            (true, Want::Plain) => self.or_raise(written),
            (false, _) => want.of_plain(written),
        }
    }

    /// Also says whether it gives a `Result`.
    fn op(&mut self, op: &'a Op, expr: &'a ir::Expr) -> (Expr, bool) {
        let types = self.context.types;
        if let Some(operation) = Operation::of(expr) {
            return self.primitive(&operation);
        }
        if let (Op::Apply(_), [function, argument]) = (op, expr.operands()) {
            return (self.apply(function, argument), types.closures_fail);
        }
        let mut args = self.operands_of(expr);
        let written = match op {
            Op::Foreign(index, instance) => {
                self.instance(format!("foreign::{}", self.context.foreign[*index]), instance).with(args)
            }
            Op::JoinLists => Expr::call("rt::flatten", vec![Expr::Array(args)]),
            Op::Emit => Expr::name(&self.front).method("push", args),
            Op::NewTag => Expr::call("rt::Tag::fresh", args),
            Op::HasTag => args.remove(0).method("has", args),
            Op::Payload(exception, ty) => {
                let payload = args.remove(0).method("payload", args);
                match types.storage(Shape::Exn(*exception)) {
                    Storage::Generated { erased: true } => Expr::Method(
                        Box::new(payload),
                        Path { name: "get".into(), args: vec![self.rust_type(ty)] },
                        Vec::new(),
                    ),
                    _ => payload,
                }
            }
            Op::Primitive { .. } | Op::Apply(_) => self.dead(),
        };
        (written, false)
    }

    /// A call through a pointer checks the stack, since it may be one link of a long chain.
    fn apply(&mut self, function: &'a ir::Expr, argument: &'a ir::Expr) -> Expr {
        let callee = match function {
            ir::Expr::Use(used) => self.variable(used.local),
            ir::Expr::Closure(closure) => self.closure(closure, false).unary(Unary::Borrow),
            _ => self.simple(function, Want::Plain),
        };
        let argument = self.while_lent(lent_by(function, Demand::View), |this| this.operand(argument, Demand::Own));
        match function {
            ir::Expr::Use(used) if self.is_generic(used.local) => callee.with(vec![argument]),
            _ if self.is_dyn(function) || matches!(function, ir::Expr::Closure(_)) => {
                Expr::call("rt::call", vec![callee, argument])
            }
            _ => callee.method("call", vec![argument]),
        }
    }

    fn is_dyn(&self, function: &ir::Expr) -> bool {
        let ir::Expr::Use(used) = function else { return false };
        self.holdings.of(used.local) == Hold::View && !self.is_generic(used.local)
    }

    /// Passes a function that is only called, to a parameter that is generic or else `&dyn Fn`.
    fn lend(&self, function: &ir::Expr, written: Expr, to_generic: bool) -> Expr {
        match function {
            ir::Expr::Closure(_) => written,
            _ if self.is_dyn(function) => {
                if to_generic {
                    Expr::call("rt::guarded", vec![written])
                } else {
                    written
                }
            }
            _ => {
                if to_generic {
                    written
                } else {
                    written.unary(Unary::Borrow)
                }
            }
        }
    }

    pub(super) fn operands_of(&mut self, expr: &'a ir::Expr) -> Vec<Expr> {
        let Context { unit, analysis, .. } = self.context;
        let demand = |(position, operand)| (operand, analysis.modes.of_operand(unit, expr, position));
        let written = self.operands(expr.operands().iter().enumerate().map(demand).collect());
        let ir::Expr::Call(call) = expr else { return written };
        let params = unit[call.function].params.iter().zip(analysis.modes.of(call.function));
        let pass = |((written, arg), (&param, &mode)): (_, (&Local, &Demand))| match unit[param].ty {
            Ty::Arrow(..) if mode == Demand::View => {
                self.lend(arg, written, analysis.generic_params.contains(&(call.function, param)))
            }
            _ => written,
        };
        written.into_iter().zip(&call.args).zip(params).map(pass).collect()
    }

    /// Whatever an operand borrows stays borrowed while the later ones are evaluated.
    pub(super) fn operands(&mut self, operands: Vec<(&'a ir::Expr, Demand)>) -> Vec<Expr> {
        let Some(first_lent) = operands.iter().position(|(operand, demand)| !lent_by(operand, *demand).is_empty())
        else {
            return operands.into_iter().map(|(operand, demand)| self.operand(operand, demand)).collect();
        };
        let (now, later) = operands.split_at(first_lent + 1);
        let mut written: Vec<Expr> = now.iter().map(|(operand, demand)| self.operand(operand, *demand)).collect();
        let (operand, demand) = now[first_lent];
        written.extend(self.while_lent(lent_by(operand, demand), |this| this.operands(later.to_vec())));
        written
    }

    pub(super) fn operand(&mut self, expr: &'a ir::Expr, demand: Demand) -> Expr {
        match (expr, demand) {
            (ir::Expr::Use(used), _) => self.use_as(*used, demand),
            (_, Demand::Own) => self.simple(expr, Want::Plain),
            (_, Demand::Borrow) => self.simple(expr, Want::Plain).unary(Unary::Borrow),
            (ir::Expr::Literal(literal), _) => Expr::Literal(literal.clone()),
            (ir::Expr::Closure(closure), _) => self.closure(closure, false).unary(Unary::Borrow),
            _ => view_of(self.simple(expr, Want::Plain), &self.type_of(expr)),
        }
    }

    /// That of a call or an operation whose result is looked through.
    fn type_of(&self, expr: &ir::Expr) -> Ty {
        let unit = self.context.unit;
        match expr {
            ir::Expr::Call(call) => {
                unit[call.function].result.substitute(&unit[call.function].generics, &call.instance)
            }
            ir::Expr::Op(Op::Primitive { result, .. } | Op::Payload(_, result), _) => result.clone(),
            ir::Expr::Op(Op::Apply(Ty::Arrow(_, result)), _) => Ty::clone(result),
            _ => Ty::unit(),
        }
    }

    fn instance(&self, name: String, instance: &[Ty]) -> Expr {
        Expr::Path(Path { name, args: instance.iter().map(|ty| self.rust_type(ty)).collect() })
    }

    fn build(&mut self, shape: Shape, ty: &Ty, mut fields: Vec<Expr>) -> Expr {
        let types = self.context.types;
        if shape == Shape::Product {
            return match types.record(ty) {
                Some((name, labels)) => Expr::Struct(name.into(), labels.iter().cloned().zip(fields).collect()),
                None => Expr::Tuple(fields),
            };
        }
        let variant = self.variant(shape, ty);
        if fields.is_empty() {
            return variant;
        }
        let pointer = match (types.storage(shape), self.take_cell(shape, ty).map(Expr::name)) {
            (Storage::Inline, _) => return variant.with(fields),
            (Storage::Node, Some(cell)) => cell.method("fill", vec![Expr::product(fields)]),
            (Storage::Node, None) => Expr::call("rt::Node::new", vec![Expr::product(fields)]),
            (Storage::Link, Some(cell)) => Expr::call("rt::Link::reusing", vec![cell, Expr::product(fields)]),
            (Storage::Link, None) => Expr::call("rt::Link::new", vec![Expr::product(fields)]),
            (Storage::Nested, _) => Expr::call("rt::Nested::new", vec![Expr::product(fields)]),
            (Storage::Generated { erased }, _) => {
                let payload = Expr::product(fields.split_off(1));
                fields.push(if erased { Expr::call("rt::Erased::new", vec![payload]) } else { payload });
                Expr::call("rt::Generated::new", fields)
            }
        };
        variant.with(vec![pointer])
    }

    /// With its type arguments, unless its fields tell them all.
    fn variant(&self, shape: Shape, ty: &Ty) -> Expr {
        let types = self.context.types;
        let mut path = Path::new(types.variant(shape));
        if let Ty::Con(TyCon::Data(id), _) = ty {
            let fields = Ty::Tuple(types.fields(shape).into());
            let is_told =
                types.program[*id].params.iter().all(|param| fields.substitute(&[*param], &[Ty::unit()]) != fields);
            if let (false, Type::Path(whole)) = (is_told, self.rust_type(ty)) {
                path.args = whole.args;
            }
        }
        Expr::Path(path)
    }

    /// A closure that is kept owns what it captures.
    fn kept_closure(&mut self, closure: &'a ir::Closure) -> Expr {
        let mut stmts = Vec::new();
        for &captured in &closure.captures {
            if self.holdings.of(captured.local) != Hold::Copy && !self.can_move(captured) {
                let clone = self.use_as(captured, Demand::Own);
                stmts.push(Stmt::Let(Pat::Name(self.name(captured.local)), None, clone));
            }
        }
        let mark = self.holdings.mark();
        closure.captures.iter().for_each(|captured| self.hold_value(captured.local));
        let value = Some(Expr::call("rt::Func::new", vec![self.closure(closure, true)]));
        self.holdings.restore(&mark);
        Block { stmts, value }.into()
    }

    fn closure(&mut self, closure: &'a ir::Closure, moves: bool) -> Expr {
        let Context { unit, types, analysis, .. } = self.context;
        let inside = Around { handler: None, awaited: analysis.failure.closures.awaited };
        let outside = std::mem::replace(&mut self.around, inside);
        let body = self.behind_barrier(|this| {
            this.hold_value(closure.param);
            this.block(&closure.body, Want::result_if(types.closures_fail))
        });
        self.around = outside;
        let param = Some((self.name(closure.param), self.rust_type(&unit[closure.param].ty)));
        let result = Some(types.closure_result(&closure.result, &self.scope));
        Expr::Closure(Box::new(Closure { moves, param, result, body }))
    }
}

fn lent_by(operand: &ir::Expr, demand: Demand) -> Vec<Local> {
    match operand {
        ir::Expr::Use(used) if demand < Demand::Own => vec![used.local],
        ir::Expr::Closure(closure) if demand < Demand::Borrow => {
            closure.captures.iter().map(|used| used.local).collect()
        }
        _ => Vec::new(),
    }
}
