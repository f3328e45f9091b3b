//! Expressions, other than calls and matches.

use super::decs::bare;
use super::{Binding, Translator, Value};
use crate::infer::tree::{self, Arm, Claim, ExnId, ExprKind, Lambda, Literal, Refined, Ty, TyCon, VarId};
use crate::lower::ir::{Expr, Fault, Foreign, ForeignKind, Handle, Op, Shape};
use crate::lower::types::spreads;

/// rustc's work on an array literal grows faster than its length.
const LONGEST_LIST: usize = 64;
const DEEPEST_TERM: usize = 64;

impl<'p> Translator<'p> {
    pub(super) fn expr(&mut self, expr: &'p tree::Expr) -> Expr {
        use ExprKind::{AndAlso, Case, Handle, If, Lambda, OrElse, While};
        self.seen.note(&expr.ty);
        let nests =
            matches!(expr.kind, If(..) | AndAlso(..) | OrElse(..) | Case(..) | Handle(..) | While(..) | Lambda(_));
        if nests && self.within.depth >= DEEPEST_TERM {
            return self.outline(expr);
        }
        // A handler's arms stand inside two matches: one on the outcome, and one on the exception.
        let levels = if matches!(expr.kind, Handle(..)) { 2 } else { 1 };
        self.within.depth += levels;
        let translated = self.expr_in_place(expr);
        self.within.depth -= levels;
        translated
    }

    fn expr_in_place(&mut self, expr: &'p tree::Expr) -> Expr {
        let ty = &expr.ty;
        match &expr.kind {
            ExprKind::Literal(literal) => Expr::Literal(literal.clone()),
            ExprKind::Var(..) => self.apply(expr, expr, &[]),
            ExprKind::Apply(function, args) => self.apply(expr, function, args),
            ExprKind::Con(con, arg) => {
                let fields = self.operands(|this| this.push_fields(this.program[*con].arg.as_ref(), arg.as_deref()));
                Expr::Build(Shape::Con(*con), ty.clone(), fields)
            }
            ExprKind::Exn(exception, arg) => self.exception(*exception, arg.as_deref()),
            ExprKind::Tuple(_) => Expr::Build(Shape::Product, ty.clone(), self.operands(|this| this.push_parts(expr))),
            ExprKind::Select(..) => self.value(expr).into(),
            ExprKind::List(items) => self.list(ty, items),
            ExprKind::Lambda(lambda) => self.lambda(ty, lambda, Vec::new()),
            ExprKind::If(test, yes, no) => self.branch(test, |this| this.expr(yes), |this| this.expr(no)),
            ExprKind::AndAlso(left, right) => self.branch(left, |this| this.expr(right), |_| boolean(false)),
            ExprKind::OrElse(left, right) => self.branch(left, |_| boolean(true), |this| this.expr(right)),
            ExprKind::Case(subject, arms) => {
                let subject = self.value(subject);
                self.arms(&[subject], arms, None)
            }
            ExprKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.dec(dec));
                self.expr(body)
            }
            ExprKind::Sequence(steps) => steps.iter().fold(Expr::unit(), |previous, step| {
                self.discard(previous);
                self.expr(step)
            }),
            ExprKind::While(test, body) => self.while_loop(test, body),
            ExprKind::Raise(exception) => self.raise(exception),
            ExprKind::Handle(body, arms) => self.handle(body, arms),
            ExprKind::Annotated(inner, claimed, Claim::Soft) => self.soft_claim(expr, inner, claimed),
            ExprKind::Annotated(inner, ..) => self.expr(inner),
            ExprKind::Hole | ExprKind::Error => Expr::Dead,
        }
    }

    /// Evaluates it now, leaving a tuple in its parts.
    pub(super) fn value(&mut self, expr: &'p tree::Expr) -> Value {
        let expr = bare(expr);
        match &expr.kind {
            ExprKind::Var(var, _) if let Some(value) = self.bound_value(*var) => value,
            ExprKind::Tuple(parts) => {
                self.seen.note(&expr.ty);
                let mut values: Vec<_> = parts.iter().map(|(position, part)| (*position, self.value(part))).collect();
                values.sort_by_key(|(position, _)| *position);
                Value::Parts(expr.ty.clone(), values.into_iter().map(|(_, value)| value).collect())
            }
            ExprKind::Select(position, whole) => {
                let whole = self.value(whole);
                let part = self.parts(whole).into_iter().nth(*position);
                part.unwrap_or_else(|| Value::Local(self.name(Expr::Dead, &expr.ty)))
            }
            _ => {
                let translated = self.expr(expr);
                Value::Local(self.name(translated, &expr.ty))
            }
        }
    }

    pub(super) fn bound_value(&self, var: VarId) -> Option<Value> {
        match &self.bindings[var.0 as usize] {
            Some(Binding::Value(value)) => Some(value.clone()),
            _ => None,
        }
    }

    pub(super) fn push_expr(&mut self, expr: &'p tree::Expr) {
        let operand = self.expr(expr);
        self.push(operand, &expr.ty);
    }

    /// Makes an operand of each part of a tuple or a record.
    pub(super) fn push_parts(&mut self, expr: &'p tree::Expr) {
        match &bare(expr).kind {
            ExprKind::Tuple(parts) if parts.is_sorted_by_key(|(position, _)| *position) => {
                parts.iter().for_each(|(_, part)| self.push_expr(part));
            }
            _ => {
                let whole = self.value(expr);
                self.push_parts_of(whole);
            }
        }
    }

    pub(super) fn push_parts_of(&mut self, whole: Value) {
        for part in self.parts(whole) {
            self.push_value(part);
        }
    }

    pub(super) fn push_value(&mut self, value: Value) {
        let ty = self.type_of(&value);
        self.push(value.into(), &ty);
    }

    fn push_fields(&mut self, declared: Option<&Refined>, arg: Option<&'p tree::Expr>) {
        match (declared, arg) {
            (Some(declared), Some(arg)) if spreads(&declared.erase()) => self.push_parts(arg),
            (_, Some(arg)) => self.push_expr(arg),
            (_, None) => {}
        }
    }

    fn exception(&mut self, exception: ExnId, arg: Option<&'p tree::Expr>) -> Expr {
        let fields = self.operands(|this| match this.tags.get(&exception) {
            Some(&tag) => {
                this.push_value(Value::Local(tag));
                arg.into_iter().for_each(|arg| this.push_expr(arg));
            }
            None => this.push_fields(this.program[exception].arg.as_ref(), arg),
        });
        Expr::Build(Shape::Exn(exception), Ty::base(TyCon::Exn), fields)
    }

    /// A long one is built in pieces.
    fn list(&mut self, ty: &Ty, items: &'p [tree::Expr]) -> Expr {
        if items.len() <= LONGEST_LIST {
            return Expr::List(ty.clone(), self.operands(|this| items.iter().for_each(|item| this.push_expr(item))));
        }
        let mut piece_length = LONGEST_LIST;
        while items.len() > piece_length * LONGEST_LIST {
            piece_length *= LONGEST_LIST;
        }
        let mut pieces = Vec::new();
        for piece in items.chunks(piece_length) {
            let piece = self.list(ty, piece);
            pieces.push(self.name(piece, ty).into());
        }
        Expr::Op(Op::JoinLists, pieces)
    }

    fn lambda(&mut self, ty: &Ty, lambda: &'p Lambda, mut taken: Vec<Value>) -> Expr {
        if taken.len() == lambda.arity() {
            return self.arms(&taken, &lambda.arms, None);
        }
        self.closure(ty, |this, argument, rest| {
            taken.push(argument);
            this.lambda(rest, lambda, taken)
        })
    }

    fn branch(
        &mut self,
        test: &'p tree::Expr,
        yes: impl FnOnce(&mut Self) -> Expr,
        no: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let mut condition = self.expr(test);
        if !is_short_test(&condition, 6) {
            condition = self.name(condition, &test.ty).into();
        }
        Expr::If(Box::new(condition), Box::new(self.block(yes)), Box::new(self.block(no)))
    }

    fn while_loop(&mut self, test: &'p tree::Expr, body: &'p tree::Expr) -> Expr {
        let test = self.block(|this| this.expr(test));
        let body = self.block(|this| {
            let step = this.expr(body);
            this.discard(step);
            Expr::unit()
        });
        Expr::While(Box::new(test), Box::new(body))
    }

    fn raise(&mut self, exception: &'p tree::Expr) -> Expr {
        if self.within.basis
            && let ExprKind::Exn(id, None) = bare(exception).kind
            && let Some(fault) = self.fault(id)
        {
            return Expr::Fault(fault);
        }
        Expr::Raise(Box::new(self.operands(|this| this.push_expr(exception)).remove(0)))
    }

    fn handle(&mut self, body: &'p tree::Expr, arms: &'p [Arm]) -> Expr {
        let (ty, body) = (body.ty.clone(), self.block(|this| this.expr(body)));
        self.seen.note(&Ty::base(TyCon::Exn));
        let exception = self.local(Ty::base(TyCon::Exn));
        let handler = self.block(|this| this.arms(&[Value::Local(exception)], arms, Some(exception)));
        let (faults, stops) = self.caught_by(arms);
        Expr::Handle(Box::new(Handle { ty, body, exception, handler, faults, stops }))
    }

    pub(super) fn fault(&self, exception: ExnId) -> Option<Fault> {
        let exception = &self.program[exception];
        Fault::named(&exception.header.name).filter(|_| exception.is_fault)
    }

    /// `(e :? T)`. A proved one keeps its `Domain` as a dead arm.
    fn soft_claim(&mut self, claim: &tree::Expr, inner: &'p tree::Expr, claimed: &Refined) -> Expr {
        let value = self.value(inner);
        let value = self.name(value.into(), &inner.ty);
        let (holds, failure) = if self.facts.needless_checks.contains(&claim.site) {
            (boolean(true), Expr::DeadArm(Box::new(Expr::Fault(Fault::Domain).into())))
        } else {
            (self.claim_test(claim, value.into(), claimed), Expr::Fault(Fault::Domain))
        };
        self.discard(Expr::If(Box::new(holds), Box::new(Expr::unit().into()), Box::new(failure.into())));
        value.into()
    }

    fn claim_test(&mut self, claim: &tree::Expr, value: Expr, claimed: &Refined) -> Expr {
        let (program, facts) = (self.program, self.facts);
        let readings = || facts.readings.get(&claim.site).into_iter().flat_map(|readings| readings.values());
        let operands = self.operands(|this| {
            this.push(value, &claim.ty);
            for reading in readings() {
                let read = this.variable(reading.var, &program[reading.var].ty);
                this.push(read, &program[reading.var].ty);
            }
        });
        let generics = self.within.generics.clone();
        let instance = generics.iter().copied().map(Ty::Var).collect();
        let params = [claim.ty.clone()].into_iter().chain(readings().map(|r| program[r.var].ty.clone())).collect();
        let kind = ForeignKind::Claim { site: claim.site, span: claim.span, claimed: claimed.clone() };
        self.unit.foreign.push(Foreign { generics, params, result: Ty::base(TyCon::Bool), kind });
        Expr::Op(Op::Foreign(self.unit.foreign.len() - 1, instance), operands)
    }
}

fn boolean(value: bool) -> Expr {
    Expr::Literal(Literal::Bool(value))
}

/// Whether it reads well as the condition of an `if`.
fn is_short_test(expr: &Expr, height: usize) -> bool {
    match expr {
        Expr::If(test, yes, no) => {
            let is_short = |expr| is_short_test(expr, height - 1);
            height > 0 && is_short(test) && [yes, no].iter().all(|arm| arm.stmts.is_empty() && is_short(&arm.value))
        }
        _ => expr.is_simple(),
    }
}
