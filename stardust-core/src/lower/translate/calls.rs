//! Variables and applications.
//!
//! A known function or a primitive that has all its arguments is called directly, with each tuple spread out. One that
//! has too few becomes a closure that waits for the rest.

use super::decs::bare;
use super::{Binding, Translator, Value, flat};
use crate::infer::tree::{self, ExprKind, Literal, Origin, Primitive, Ty, VarId};
use crate::lower::ir::{Call, Expr, FunctionId, Op};

/// What can be called without going through a closure.
enum Known {
    Function(FunctionId, Vec<Ty>),
    /// With whether its check is proved needless.
    Primitive(Primitive, bool),
}

impl<'p> Translator<'p> {
    /// Applies `function` to `args`, of which there may be none.
    pub(super) fn apply(&mut self, whole: &tree::Expr, function: &'p tree::Expr, args: &'p [tree::Expr]) -> Expr {
        let function = bare(function);
        self.seen.note(&function.ty);
        let (mut callee, taken) = match &function.kind {
            ExprKind::Var(var, instance) => match self.known(*var, instance, whole) {
                Some(known) => self.call_known(known, &function.ty, args),
                None => (self.variable(*var, &function.ty), 0),
            },
            _ => (self.expr(function), 0),
        };
        let mut ty = result_after(&function.ty, taken);
        for arg in &args[taken..] {
            let operands = self.operands(|this| {
                this.push(callee, ty);
                this.push_expr(arg);
            });
            callee = Expr::Op(Op::Apply(ty.clone()), operands);
            ty = result_after(ty, 1);
        }
        callee
    }

    /// A variable that is not polymorphic, as a value.
    pub(super) fn variable(&mut self, var: VarId, ty: &Ty) -> Expr {
        match self.bindings[var.0 as usize].clone() {
            Some(Binding::Value(value)) => value.into(),
            Some(Binding::Function(id, _)) => {
                let outer = &self.within.generics;
                let instance = |var| if outer.contains(var) { Ty::Var(*var) } else { Ty::unit() };
                let known = Known::Function(id, self.unit[id].generics.iter().map(instance).collect());
                self.call_known(known, ty, &[]).0
            }
            None if self.program[var].origin == Origin::UnitOfMeasure => Expr::Literal(Literal::Real(1.0)),
            None => Expr::Dead,
        }
    }

    fn known(&mut self, var: VarId, instance: &[Ty], whole: &tree::Expr) -> Option<Known> {
        if let Origin::Primitive(primitive) = self.program[var].origin {
            return Some(Known::Primitive(primitive, self.facts.needless_checks.contains(&whole.site)));
        }
        let Some(Binding::Function(id, outer)) = &self.bindings[var.0 as usize] else { return None };
        instance.iter().for_each(|ty| self.seen.note(ty));
        let instance = outer.iter().copied().map(Ty::Var).chain(instance.iter().cloned());
        // A variable of a polymorphic `val` is given an instance even if it needs none.
        Some(Known::Function(*id, instance.take(self.unit[*id].generics.len()).collect()))
    }

    /// Also returns how many of `args` it has taken.
    fn call_known(&mut self, known: Known, ty: &Ty, args: &'p [tree::Expr]) -> (Expr, usize) {
        let spread = self.spread(&known, ty);
        if args.len() < spread.len() {
            let values = args.iter().map(|arg| self.value(arg)).collect();
            return (self.wait_for_rest(known, ty, &spread, values), args.len());
        }
        let operands = self.operands(|this| {
            for (arg, &spread) in args.iter().zip(&spread) {
                if spread { this.push_parts(arg) } else { this.push_expr(arg) }
            }
        });
        (saturated(known, ty, &spread, operands), spread.len())
    }

    fn wait_for_rest(&mut self, known: Known, ty: &Ty, spread: &[bool], mut values: Vec<Value>) -> Expr {
        if values.len() < spread.len() {
            return self.closure(result_after(ty, values.len()), |this, argument, _| {
                values.push(argument);
                this.wait_for_rest(known, ty, spread, values)
            });
        }
        let operands = self.operands(|this| {
            for (value, &spread) in values.into_iter().zip(spread) {
                if spread { this.push_parts_of(value) } else { this.push_value(value) }
            }
        });
        saturated(known, ty, spread, operands)
    }

    /// For each argument that it waits for, whether it takes its parts. That goes by the declared type: a function on
    /// `'a` takes a tuple whole.
    fn spread(&self, known: &Known, ty: &Ty) -> Vec<bool> {
        match (known, ty) {
            (Known::Function(id, _), _) => {
                self.unit[*id].arguments.iter().map(|ty| matches!(ty, Ty::Tuple(_))).collect()
            }
            (Known::Primitive(Primitive::RefNew, _), _) => vec![false],
            (Known::Primitive(..), ty) => vec![matches!(ty, Ty::Arrow(from, _) if matches!(**from, Ty::Tuple(_)))],
        }
    }
}

fn saturated(known: Known, ty: &Ty, spread: &[bool], args: Vec<Expr>) -> Expr {
    match (known, ty) {
        (Known::Function(function, instance), _) => Expr::Call(Call { function, instance, args, jump: false }),
        (Known::Primitive(primitive, proved), Ty::Arrow(from, to)) => {
            let operands = if spread[0] { flat(from) } else { vec![Ty::clone(from)] };
            Expr::Op(Op::Primitive { primitive, operands, result: Ty::clone(to), proved }, args)
        }
        (Known::Primitive(..), _) => Expr::Dead,
    }
}

fn result_after(ty: &Ty, arguments: usize) -> &Ty {
    (0..arguments).fold(ty, |ty, _| if let Ty::Arrow(_, to) = ty { to } else { ty })
}
