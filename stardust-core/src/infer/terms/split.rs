//! Takes apart a variable whose type is a union of ML types.
//!
//! In `fun twice x = x + x` with `x : int | real`, no one ML type suits the body. It is first checked as it stands,
//! and fails. A failure that involves a union names its *suspects*, the terms at which it arose. On the way out it
//! passes the binder of `x`, which sees that `x` is used in a suspect, goes back, and checks its scope once for each
//! member:
//!
//! ```text
//! case x of Member1 x => Member1 (x + x) | Member2 x => Member2 (x + x)
//! ```
//!
//! So a variable that is only passed along costs nothing. A `val` whose variable is a suspect makes its own
//! right-hand side one too, as the union may have come from there. Each top-level declaration has a budget of copies.

use crate::infer::draft::{Arm, Dec, Expr, ExprKind, Pat, PatKind};
use crate::infer::report::{Failure, Problem, Result};
use crate::infer::scope::Value;
use crate::infer::state::Infer;
use crate::infer::tree::{Name, VarId};
use crate::infer::types::Type;
use crate::span::Span;

/// The most copies and retries in one top-level declaration, at an effort of 1.
const MAX_COPIES: usize = 1_000;

#[derive(Default)]
pub struct Unions {
    /// Whether the program has written one so far.
    pub exist: bool,
    /// The top-level variables that can be split. Having no binder, they are split by the outermost scope.
    pub top_level: Vec<VarId>,
    /// The uses in this top-level declaration of variables whose types mention a union.
    uses: Vec<(VarId, Span)>,
    spent: usize,
}

impl Unions {
    pub fn start_declaration(&mut self) {
        self.uses.clear();
        self.spent = 0;
    }
}

/// Checks a scope against an expected type.
type Body<'b, 'a> = &'b dyn Fn(&mut Infer<'a>, Type) -> Result<Expr>;

impl<'a> Infer<'a> {
    /// Checks the scope of `vars`, splitting those that it needs split.
    pub fn splitting(&mut self, vars: &[VarId], expected: Type, span: Span, body: Body<'_, 'a>) -> Result<Expr> {
        if !self.cx.unions.exist {
            return body(self, expected);
        }
        let top_level = std::mem::take(&mut self.cx.unions.top_level);
        let candidates: Vec<VarId> = vars.iter().chain(&top_level).copied().filter(|v| self.can_split(*v)).collect();
        let result = self.split_on_demand(&candidates, expected, span, body);
        self.cx.unions.top_level = top_level;
        result
    }

    pub fn note_use(&mut self, var: VarId, span: Span) {
        if self.mentions_union(self.var_type(var)) {
            self.cx.unions.uses.push((var, span));
        }
    }

    pub fn is_suspect(&self, var: VarId, failure: &Failure) -> bool {
        let suspected = |at: &Span| failure.suspects.iter().any(|s| s.first <= at.first && at.last <= s.last);
        self.cx.unions.uses.iter().any(|(used, at)| *used == var && suspected(at))
    }

    /// Whether the budget allows one more copy or retry.
    pub fn may_try_again(&mut self) -> bool {
        self.cx.unions.spent += 1;
        self.cx.unions.spent <= MAX_COPIES.saturating_mul(self.program.settings.effort as usize)
    }

    /// Whether it is a union, or a tuple or record with one among its parts.
    fn is_splittable(&self, ty: Type) -> bool {
        let in_part = |parts: &std::rc::Rc<[Type]>| parts.iter().any(|part| self.is_splittable(*part));
        self.members(ty).is_some() || self.mentions_union(ty) && self.types.as_product(ty).is_some_and(in_part)
    }

    /// The variables in scope, from number `first` on, whose types mention a union.
    pub fn union_vars_since(&self, first: usize) -> Vec<VarId> {
        let vars = (first..self.vars.len()).map(|number| VarId(number as u32));
        vars.filter(|var| self.mentions_union(self.var_type(*var)) && self.is_visible(*var)).collect()
    }

    fn is_visible(&self, var: VarId) -> bool {
        matches!(self.cx.scope.values.get(&self.program[var].header.name), Some(Value::Var(named)) if *named == var)
    }

    fn can_split(&self, var: VarId) -> bool {
        self.is_visible(var) && self.program[var].generics.is_empty() && self.is_splittable(self.var_type(var))
    }

    fn split_on_demand(&mut self, vars: &[VarId], expected: Type, span: Span, body: Body<'_, 'a>) -> Result<Expr> {
        if vars.is_empty() {
            return body(self, expected);
        }
        let before = self.snapshot();
        let attempt = body(self, expected).and_then(|expr| self.choose_where_decided().map(|_| expr));
        let Err(failure) = attempt else { return attempt };
        let Some(&var) = vars.iter().find(|var| self.is_suspect(**var, &failure)) else { return Err(failure) };
        self.retract(&before);
        let others: Vec<VarId> = vars.iter().copied().filter(|other| *other != var).collect();
        let rest = |this: &mut Self, expected| this.split_on_demand(&others, expected, span, body);
        self.split(var, expected, span, &rest).map_err(|later| later.after(&failure))
    }

    fn split(&mut self, var: VarId, expected: Type, span: Span, body: Body<'_, 'a>) -> Result<Expr> {
        let (name, at) = (self.program[var].header.name.clone(), self.program[var].header.span);
        let subject = self.instantiate(var, at)?;
        let open = self.types.is_free(expected);
        let in_copy = std::mem::replace(&mut self.cx.in_copy, true);
        let (mut patterns, mut branches) = (Vec::new(), Vec::new());
        for (pat, value) in self.cases(&[subject.ty], &name, at)?.into_iter().flatten() {
            let (ty, member) = (if open { self.fresh() } else { expected }, value.ty);
            let branch = self.scoped(|this| this.with_variable(&name, value, ty, body));
            branches.push(branch.map_err(|failure| failure.in_case(&name, self.show(member)))?);
            patterns.push(pat);
        }
        self.cx.in_copy = in_copy;
        let bodies = self.join(branches, expected)?;
        let arms = patterns.into_iter().zip(bodies).map(|(pat, body)| Arm { pats: vec![pat], body }).collect();
        Ok(Expr { span, ty: expected, kind: ExprKind::Case(Box::new(subject), arms) })
    }

    /// Checks `body` with `name` standing for `value`.
    fn with_variable(&mut self, name: &Name, value: Expr, expected: Type, body: Body<'_, 'a>) -> Result<Expr> {
        if let ExprKind::Var(var, _) = value.kind {
            self.bind_vars(&[var]);
            return body(self, expected);
        }
        let (span, var) = (value.span, self.temporary(name, value.span, value.ty));
        self.bind_vars(&[var]);
        let pat = Pat { span, ty: value.ty, kind: PatKind::Var(var) };
        let dec = Dec::Val { generics: Vec::new(), pat, expr: value, span };
        let body = body(self, expected)?;
        Ok(Expr { span: body.span, ty: expected, kind: ExprKind::Let(vec![dec], Box::new(body)) })
    }

    /// Every way to pick a case for each of `types`. A case is a pattern, with an expression for the value that it
    /// matched, less its injections.
    pub fn cases(&mut self, types: &[Type], name: &str, span: Span) -> Result<Vec<Vec<(Pat, Expr)>>> {
        let total = types.iter().fold(1, |total, ty| self.count_cases(*ty).saturating_mul(total));
        let case = |number| match self.may_try_again() {
            true => Ok(self.nth_cases(types, number, name, span)),
            false => Err(Problem::TooManyCases.at(span)),
        };
        (0..total).map(case).collect()
    }

    fn count_cases(&self, ty: Type) -> usize {
        match (self.members(ty), self.types.as_product(ty)) {
            (Some(members), _) => members.len(),
            (_, Some(parts)) if self.mentions_union(ty) => {
                parts.iter().fold(1, |count, part| self.count_cases(*part).saturating_mul(count))
            }
            _ => 1,
        }
    }

    fn nth_case(&mut self, ty: Type, number: usize, name: &str, span: Span) -> (Pat, Expr) {
        if let Some(members) = self.members(ty) {
            let (con, member) = members[number];
            let (pat, value) = self.whole(member, name, span);
            return (Pat { span, ty, kind: PatKind::Con(con, Some(Box::new(pat))) }, value);
        }
        let Some(parts) = self.types.as_product(ty).filter(|_| self.is_splittable(ty)).cloned() else {
            return self.whole(ty, name, span);
        };
        let (pats, values): (Vec<Pat>, Vec<Expr>) = self.nth_cases(&parts, number, "part", span).into_iter().unzip();
        let narrowed = self.types.with_parts(ty, values.iter().map(|value| value.ty).collect());
        let value = Expr { span, ty: narrowed, kind: ExprKind::Tuple(values.into_iter().enumerate().collect()) };
        (Pat { span, ty, kind: PatKind::Tuple(pats) }, value)
    }

    /// Reads `number` as having a digit for each type, which picks its case.
    fn nth_cases(&mut self, types: &[Type], mut number: usize, name: &str, span: Span) -> Vec<(Pat, Expr)> {
        let pick = |&ty: &Type| {
            let count = self.count_cases(ty);
            let digit = number % count;
            number /= count;
            self.nth_case(ty, digit, name, span)
        };
        types.iter().map(pick).collect()
    }

    /// A new variable, as a pattern and as an expression.
    pub fn whole(&mut self, ty: Type, name: &str, span: Span) -> (Pat, Expr) {
        let var = self.temporary(name, span, ty);
        (Pat { span, ty, kind: PatKind::Var(var) }, Expr { span, ty, kind: ExprKind::Var(var, Vec::new()) })
    }
}
