//! Names and applications.

use crate::infer::draft::{Arm, Expr, ExprKind, Pat, PatKind};
use crate::infer::report::{Problem, Result};
use crate::infer::scope::Value;
use crate::infer::state::{Infer, Usage};
use crate::infer::tree::{ConId, ExnId, Literal, Name, Primitive, TyCon, VarId};
use crate::infer::types::{Kind, Type};
use crate::span::Span;
use crate::syntax::ast;
use std::rc::Rc;

/// What stands first in an application.
enum Callee {
    Term(Expr),
    /// With its parameter and result types.
    Form(Form, Type, Type),
}

/// What is written as a function, but is a form of its own in the tree.
enum Form {
    Con(ConId),
    Exn(ExnId),
    Select(Name),
}

impl Form {
    fn around(self, arg: Expr) -> ExprKind {
        match self {
            Form::Con(con) => ExprKind::Con(con, Some(Box::new(arg))),
            Form::Exn(exn) => ExprKind::Exn(exn, Some(Box::new(arg))),
            Form::Select(label) => ExprKind::Select(label, Box::new(arg)),
        }
    }
}

impl Infer<'_> {
    pub fn apply(&mut self, function: &ast::Expr, args: &[ast::Expr], expected: Type, span: Span) -> Result<Expr> {
        if self.members(expected).is_none() {
            let call = self.call(function, args, expected, span)?;
            return self.fit(call, expected);
        }
        // A polymorphic result may be a member, as in `hd ints`, or the union itself, as in a fold that starts at 0.
        let before = self.snapshot();
        let hint = self.fresh();
        let failure = match self.call(function, args, hint, span).and_then(|call| self.fit(call, expected)) {
            Err(failure) if !failure.suspects.is_empty() && self.may_try_again() => failure,
            result => return result,
        };
        self.retract(&before);
        self.call(function, args, expected, span).and_then(|call| self.fit(call, expected)).map_err(|_| failure)
    }

    /// A name or selector that is not applied.
    pub fn named(&mut self, expr: &ast::Expr) -> Result<Expr> {
        let span = expr.span;
        let (form, param, result) = match self.callee(expr)? {
            Callee::Term(term) => return Ok(term),
            Callee::Form(form, param, result) => (form, param, result),
        };
        let var = self.temporary("x", span, param);
        let arg = Expr { span, ty: param, kind: ExprKind::Var(var, Vec::new()) };
        let body = Expr { span, ty: result, kind: form.around(arg) };
        let arm = Arm { pats: vec![Pat { span, ty: param, kind: PatKind::Var(var) }], body };
        Ok(Expr { span, ty: self.types.arrow(param, result), kind: ExprKind::Lambda(vec![arm]) })
    }

    pub fn instantiate(&mut self, var: VarId, span: Span) -> Result<Expr> {
        self.set_usage(var, Usage::Used);
        let instance = self.types.instantiate(self.var_type(var), &self.program[var].generics, self.cx.level);
        let (ty, instance) = instance.map_err(|_| Problem::TooLarge.at(span))?;
        Ok(Expr { span, ty, kind: ExprKind::Var(var, instance) })
    }

    /// Checks each expression against the type beside it.
    pub fn check_all(&mut self, exprs: &[ast::Expr], types: &[Type]) -> Result<Vec<Expr>> {
        if !self.cx.unions.exist {
            return exprs.iter().zip(types).map(|(expr, ty)| self.check(expr, *ty)).collect();
        }
        // A `fn` can split its parameter only if it already knows it for a union, so the other parts go first.
        let mut order: Vec<usize> = (0..exprs.len()).collect();
        order.sort_by_key(|&at| matches!(exprs[at].kind, ast::ExprKind::Fn(_)));
        let checked = order.into_iter().map(|at| Ok((at, self.check(&exprs[at], types[at])?)));
        let mut checked = checked.collect::<Result<Vec<_>>>()?;
        checked.sort_by_key(|(at, _)| *at);
        Ok(checked.into_iter().map(|(_, expr)| expr).collect())
    }

    fn call(&mut self, function: &ast::Expr, args: &[ast::Expr], hint: Type, span: Span) -> Result<Expr> {
        let (form, param, result) = match self.callee(function)? {
            Callee::Term(term) => return self.call_term(term, args, hint, span),
            Callee::Form(form, param, result) => (form, param, result),
        };
        let Some((first, rest)) = args.split_first() else { return Err(Problem::Internal.at(span)) };
        if rest.is_empty() && !matches!(form, Form::Select(_)) {
            self.anticipate(result, hint);
        }
        let arg = match form {
            // The subject's own type makes for a better message than a record with one known field.
            Form::Select(_) => self.synthesise(first).and_then(|arg| self.fit(arg, param))?,
            _ => self.check(first, param).map_err(|failure| {
                let ty = self.types.arrow(param, result);
                self.in_call(failure, function.span, ty, args)
            })?,
        };
        let span_so_far = if rest.is_empty() { span } else { function.span.to(first.span) };
        let built = Expr { span: span_so_far, ty: result, kind: form.around(arg) };
        if rest.is_empty() { Ok(built) } else { self.call_term(built, rest, hint, span) }
    }

    fn call_term(&mut self, function: Expr, args: &[ast::Expr], hint: Type, span: Span) -> Result<Expr> {
        let (params, ty) = self.parameters(&function, args)?;
        if self.cx.unions.exist && !matches!(function.kind, ExprKind::Choice(_)) {
            if self.types.is_free(ty) {
                // It stays unknown if this fails, and the mismatch is found on the whole call.
                let _ = self.types.unify(ty, hint);
            } else {
                self.anticipate(ty, hint);
            }
        }
        let checked = self.check_all(args, &params);
        let args = checked.map_err(|failure| {
            self.if_restricted(self.in_call(failure, function.span, function.ty, args), &function)
        })?;
        let kind = match function.kind {
            ExprKind::Choice(choice) => self.call_overloaded(choice, function, args, span)?,
            _ => ExprKind::Apply(Box::new(function), args),
        };
        Ok(Expr { span, ty, kind })
    }

    /// The type of each argument, and that of the result.
    fn parameters(&mut self, function: &Expr, args: &[ast::Expr]) -> Result<(Vec<Type>, Type)> {
        let (mut params, mut rest) = (Vec::with_capacity(args.len()), function.ty);
        for _ in args {
            let Some((param, result)) = self.split_arrow(rest) else {
                return Err(self.not_a_function(function, args, params.len()));
            };
            params.push(param);
            rest = result;
        }
        Ok((params, rest))
    }

    /// The parameter and result, if `ty` is a function type or can be made one.
    pub fn split_arrow(&mut self, ty: Type) -> Option<(Type, Type)> {
        self.types.as_arrow(ty).or_else(|| {
            let (param, result) = (self.fresh(), self.fresh());
            let arrow = self.types.arrow(param, result);
            self.types.unify(arrow, ty).ok().map(|()| (param, result))
        })
    }

    fn callee(&mut self, expr: &ast::Expr) -> Result<Callee> {
        match &expr.kind {
            ast::ExprKind::Name(name) => self.value(name, expr.span),
            ast::ExprKind::Selector(label) => {
                let field = self.fresh();
                let record = self.open_record(Rc::new([(label.name.clone(), field)]), expr.span);
                Ok(Callee::Form(Form::Select(label.name.clone()), record, field))
            }
            _ => self.synthesise(expr).map(Callee::Term),
        }
    }

    fn value(&mut self, name: &str, span: Span) -> Result<Callee> {
        let term = |ty, kind| Expr { span, ty, kind };
        Ok(Callee::Term(match self.lookup_value(name, span)? {
            Value::Var(var) => {
                self.note_use(var, span);
                self.instantiate(var, span)?
            }
            Value::Overloaded(copies, arity) => self.overloaded(copies, arity, span),
            Value::Operator(operator) => self.operator(operator, span)?,
            Value::Bool(value) => term(self.types.base(TyCon::Bool), ExprKind::Literal(Literal::Bool(value))),
            Value::Ref => {
                let var = self.primitive(Primitive::RefNew).ok_or_else(|| Problem::Internal.at(span))?;
                self.instantiate(var, span)?
            }
            Value::Constructor(con) => match self.instantiate_constructor(con, span)? {
                (Some(param), result) => return Ok(Callee::Form(Form::Con(con), param, result)),
                (None, ty) => term(ty, ExprKind::Con(con, None)),
            },
            Value::Exception(exn) => match self.exception_type(exn) {
                (Some(param), result) => return Ok(Callee::Form(Form::Exn(exn), param, result)),
                (None, ty) => term(ty, ExprKind::Exn(exn, None)),
            },
            Value::BrokenVar(_) | Value::BrokenConstructor => {
                self.cx.spoilt = true;
                term(self.fresh(), ExprKind::Error)
            }
        }))
    }

    /// The types of an exception's argument and of the exception.
    pub fn exception_type(&mut self, exn: ExnId) -> (Option<Type>, Type) {
        (self.program[exn].arg.as_ref().map(|arg| self.types.import(&arg.erase())), self.types.base(TyCon::Exn))
    }

    /// A record or tuple that has these fields, and perhaps more.
    pub fn open_record(&mut self, fields: Rc<[(Name, Type)]>, span: Span) -> Type {
        let ty = self.types.unknown(self.cx.level, Kind::Fields(fields));
        self.cx.unsettled.records.push((ty, span));
        ty
    }
}
