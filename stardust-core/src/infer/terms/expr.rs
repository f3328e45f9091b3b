//! Checks an expression against the type that its context expects, which may be wholly unknown.

use crate::infer::draft::{Arm, Expr, ExprKind};
use crate::infer::report::{Problem, Result};
use crate::infer::state::{Infer, Usage};
use crate::infer::tree::{Claim, Literal, TyCon};
use crate::infer::types::Type;
use crate::span::Span;
use crate::syntax::ast::{self, Ident};

/// An arm of a match, or a clause of a `fun`.
#[derive(Clone, Copy)]
pub struct Clause<'a> {
    pub pats: &'a [ast::Pat],
    pub result: Option<&'a ast::Type>,
    pub body: &'a ast::Expr,
}

impl<'a> Clause<'a> {
    pub fn of_arms(arms: &'a [ast::Arm]) -> Vec<Clause<'a>> {
        arms.iter().map(|arm| Clause { pats: std::slice::from_ref(&arm.pat), result: None, body: &arm.body }).collect()
    }
}

impl Infer<'_> {
    pub fn check(&mut self, expr: &ast::Expr, expected: Type) -> Result<Expr> {
        let span = expr.span;
        let kind = match &expr.kind {
            ast::ExprKind::If(test, yes, no) => self.conditional(test, yes, no, expected)?,
            ast::ExprKind::Case(subject, arms) => self.case(subject, arms, expected)?,
            ast::ExprKind::Handle(body, arms) => self.handle(body, arms, expected)?,
            ast::ExprKind::Sequence(steps) => self.sequence(steps, expected)?,
            ast::ExprKind::Raise(exception) => ExprKind::Raise(self.check_base(exception, TyCon::Exn)?),
            ast::ExprKind::Hole => ExprKind::Hole,
            ast::ExprKind::Let(decs, body) => return self.let_in(decs, body, expected, span),
            ast::ExprKind::Apply(function, args) => return self.apply(function, args, expected, span),
            _ => {
                let found = self.build(expr, expected)?;
                return self.fit(found, expected);
            }
        };
        Ok(Expr { span, ty: expected, kind })
    }

    pub fn synthesise(&mut self, expr: &ast::Expr) -> Result<Expr> {
        let ty = self.fresh();
        self.check(expr, ty)
    }

    /// The forms whose type does not come from the context, which is then only a hint for their parts.
    fn build(&mut self, expr: &ast::Expr, hint: Type) -> Result<Expr> {
        let span = expr.span;
        let (ty, kind) = match &expr.kind {
            ast::ExprKind::Literal(literal) => {
                let (literal, ty) = self.literal(literal);
                (ty, ExprKind::Literal(literal))
            }
            ast::ExprKind::Name(_) | ast::ExprKind::Selector(_) => return self.named(expr),
            ast::ExprKind::Tuple(parts) => self.tuple(parts, hint)?,
            ast::ExprKind::Record(fields) => self.record(fields, hint)?,
            ast::ExprKind::List(items) => self.list(items, hint)?,
            ast::ExprKind::Fn(arms) => {
                let (param, result) = (self.fresh(), self.fresh());
                let ty = self.types.arrow(param, result);
                self.anticipate(ty, hint);
                (ty, ExprKind::Lambda(self.parameters_and_bodies(&Clause::of_arms(arms), &[param], result)?))
            }
            ast::ExprKind::AndAlso(left, right) => {
                let (left, right) = (self.check_base(left, TyCon::Bool)?, self.check_base(right, TyCon::Bool)?);
                (self.types.base(TyCon::Bool), ExprKind::AndAlso(left, right))
            }
            ast::ExprKind::OrElse(left, right) => {
                let (left, right) = (self.check_base(left, TyCon::Bool)?, self.check_base(right, TyCon::Bool)?);
                (self.types.base(TyCon::Bool), ExprKind::OrElse(left, right))
            }
            ast::ExprKind::While(test, body) => {
                let kind = ExprKind::While(self.check_base(test, TyCon::Bool)?, Box::new(self.synthesise(body)?));
                (self.types.tuple(&[]), kind)
            }
            ast::ExprKind::Annotated(inner, ty, claim) => self.annotated(inner, ty, *claim)?,
            _ => return self.synthesise(expr),
        };
        Ok(Expr { span, ty, kind })
    }

    pub fn literal(&mut self, literal: &ast::Literal) -> (Literal, Type) {
        let (literal, con) = match literal {
            ast::Literal::Int(value) => (Literal::Int(*value), TyCon::Int),
            ast::Literal::Real(value) => (Literal::Real(*value), TyCon::Real),
            ast::Literal::Char(value) => (Literal::Char(*value), TyCon::Char),
            ast::Literal::String(value) => (Literal::String(value.clone()), TyCon::String),
        };
        (literal, self.types.base(con))
    }

    fn check_base(&mut self, expr: &ast::Expr, con: TyCon) -> Result<Box<Expr>> {
        let ty = self.types.base(con);
        self.check(expr, ty).map(Box::new)
    }

    fn tuple(&mut self, parts: &[ast::Expr], hint: Type) -> Result<(Type, ExprKind)> {
        let (ty, types) = match self.types.as_tuple(hint) {
            Some(types) if types.len() == parts.len() => (hint, types.to_vec()),
            _ => {
                let types: Vec<Type> = parts.iter().map(|_| self.fresh()).collect();
                let ty = self.types.tuple(&types);
                self.anticipate(ty, hint);
                (ty, types)
            }
        };
        let parts = self.check_all(parts, &types)?;
        Ok((ty, ExprKind::Tuple(parts.into_iter().enumerate().collect())))
    }

    fn record(&mut self, fields: &[(Ident, ast::Expr)], hint: Type) -> Result<(Type, ExprKind)> {
        let shape = fields.iter().map(|(label, _)| (label.name.clone(), self.fresh())).collect();
        let ty = self.types.record(shape);
        self.anticipate(ty, hint);
        let mut parts = Vec::new();
        for (label, value) in fields {
            let (position, field) =
                self.types.field(ty, &label.name).ok_or_else(|| Problem::Internal.at(label.span))?;
            parts.push((position, self.check(value, field)?));
        }
        Ok((ty, ExprKind::Tuple(parts)))
    }

    fn list(&mut self, items: &[ast::Expr], hint: Type) -> Result<(Type, ExprKind)> {
        let item_type = self.fresh();
        let ty = self.types.con(TyCon::Data(self.program.known.list), &[item_type]);
        self.anticipate(ty, hint);
        let Some(first) = items.first() else { return Ok((ty, ExprKind::Con(self.program.known.nil, None))) };
        let open = self.types.is_free(item_type);
        let check = |item: &ast::Expr| {
            self.check(item, item_type).map_err(|failure| match open && item.span != first.span {
                true => failure.because(item.span, || "all the items of a list have one type".into()),
                false => failure,
            })
        };
        Ok((ty, ExprKind::List(items.iter().map(check).collect::<Result<_>>()?)))
    }

    fn annotated(&mut self, inner: &ast::Expr, ty: &ast::Type, claim: ast::Claim) -> Result<(Type, ExprKind)> {
        let (refined, ty, written) = self.constraint(ty)?;
        let claim = match claim {
            ast::Claim::Proved => written,
            ast::Claim::Soft => Claim::Soft,
            ast::Claim::Trusted => Claim::Trusted,
        };
        Ok((ty, ExprKind::Annotated(Box::new(self.check(inner, ty)?), Box::new(refined), claim)))
    }

    fn conditional(&mut self, test: &ast::Expr, yes: &ast::Expr, no: &ast::Expr, expected: Type) -> Result<ExprKind> {
        let test = self.check_base(test, TyCon::Bool)?;
        let open = self.types.is_free(expected);
        let yes = self.check(yes, expected)?;
        let no = self.check(no, expected).map_err(|failure| match open {
            true => failure.because_of_result(no, || "both branches of an `if` have one type".into()),
            false => failure,
        })?;
        Ok(ExprKind::If(test, Box::new(yes), Box::new(no)))
    }

    fn case(&mut self, subject: &ast::Expr, arms: &[ast::Arm], expected: Type) -> Result<ExprKind> {
        let subject = self.synthesise(subject)?;
        let arms = self.arms(&Clause::of_arms(arms), &[subject.ty], expected);
        let arms = arms.map_err(|failure| failure.also_suspecting(subject.span))?;
        Ok(ExprKind::Case(Box::new(subject), arms))
    }

    fn handle(&mut self, body: &ast::Expr, arms: &[ast::Arm], expected: Type) -> Result<ExprKind> {
        let body = self.check(body, expected)?;
        let exn = self.types.base(TyCon::Exn);
        Ok(ExprKind::Handle(Box::new(body), self.arms(&Clause::of_arms(arms), &[exn], expected)?))
    }

    fn sequence(&mut self, steps: &[ast::Expr], expected: Type) -> Result<ExprKind> {
        let check = |(at, step)| if at + 1 == steps.len() { self.check(step, expected) } else { self.synthesise(step) };
        Ok(ExprKind::Sequence(steps.iter().enumerate().map(check).collect::<Result<_>>()?))
    }

    /// The arms of a function.
    pub fn parameters_and_bodies(&mut self, clauses: &[Clause], params: &[Type], result: Type) -> Result<Vec<Arm>> {
        let arms = self.arms(clauses, params, result)?;
        // Every function takes an argument, so a lone one that goes unused is no sign of a mistake.
        if let [Arm { pats, .. }] = &arms[..]
            && let [pat] = &pats[..]
            && let crate::infer::draft::PatKind::Var(var) = pat.kind
        {
            self.set_usage(var, Usage::Optional);
        }
        Ok(arms)
    }

    fn arms(&mut self, clauses: &[Clause], params: &[Type], result: Type) -> Result<Vec<Arm>> {
        let open = self.types.is_free(result);
        let before = (open && clauses.len() > 2).then(|| self.snapshot());
        let failure = match self.arms_in_order(clauses.iter(), params, result, open) {
            Ok(arms) => return Ok(arms),
            Err(failure) => failure,
        };
        // If the second arm disagrees with the first, and all the rest side with it, the first is to blame.
        if let Some(before) = before.filter(|_| failure.is_result_of(clauses[1].body) && self.may_try_again()) {
            self.retract(&before);
            let first_last = clauses[1..].iter().chain(&clauses[..1]);
            let other = self.arms_in_order(first_last, params, result, open).err();
            return Err(other.filter(|other| other.is_result_of(clauses[0].body)).unwrap_or(failure));
        }
        Err(failure)
    }

    /// If the type of the result is `open`, it is the first of these arms that decides it.
    fn arms_in_order<'c>(
        &mut self,
        clauses: impl Iterator<Item = &'c Clause<'c>>,
        params: &[Type],
        result: Type,
        open: bool,
    ) -> Result<Vec<Arm>> {
        let mut arms: Vec<Arm> = Vec::new();
        for clause in clauses {
            let arm = self.scoped(|this| this.arm(clause, params, result));
            let decider = arms.first().filter(|_| open && arm.is_err()).and_then(|arm| self.places.line(arm.body.span));
            arms.push(arm.map_err(|failure| match decider {
                Some(line) => {
                    failure.because_of_result(clause.body, || format!("the arm on line {line} has that type"))
                }
                None => failure,
            })?);
        }
        Ok(arms)
    }

    fn arm(&mut self, clause: &Clause, params: &[Type], result: Type) -> Result<Arm> {
        let mut bound = Vec::new();
        let pats = clause.pats.iter().zip(params).map(|(pat, ty)| self.pattern(pat, *ty, &mut bound));
        let pats = pats.collect::<Result<_>>()?;
        self.bind_vars(&bound);
        let body =
            self.splitting(&bound, result, clause.body.span, &|this, result| this.clause_body(clause, result))?;
        Ok(Arm { pats, body })
    }

    fn clause_body(&mut self, clause: &Clause, expected: Type) -> Result<Expr> {
        let Some(written) = clause.result else { return self.check(clause.body, expected) };
        let (ty, kind) = self.annotated(clause.body, written, ast::Claim::Proved)?;
        let body = self.fit(Expr { span: written.span, ty, kind }, expected)?;
        Ok(Expr { span: clause.body.span, ..body })
    }

    /// Requires the types to be the same, with no injection into a union.
    pub fn unify(&mut self, found: Type, expected: Type, span: Span) -> Result<()> {
        self.types.unify(found, expected).map_err(|clash| self.mismatch(clash, found, expected, span))
    }
}
