//! Rebuilds a value whose type has a member where the expected type has a union, as `int list` has against
//! `(int | real) list`. This is done for tuples, records, lists, options and functions.

use crate::infer::draft::{Arm, Expr, ExprKind, Pat, PatKind};
use crate::infer::state::Infer;
use crate::infer::tree::TyCon;
use crate::infer::types::{Head, Node, Type};
use crate::span::Span;

impl Infer<'_> {
    /// A function from `found` to `expected`, as its arms. Changes nothing if there is none.
    pub fn coercion(&mut self, found: Type, expected: Type, span: Span) -> Option<Vec<Arm>> {
        let (Node::Built(head, from), Node::Built(other, to)) = (self.types.node(found), self.types.node(expected))
        else {
            return None;
        };
        let (head, from, to) = (head.clone(), from.clone(), to.clone());
        let has_union = self.mentions_union(found) || self.mentions_union(expected);
        if head != *other || from.len() != to.len() || !has_union || !self.may_try_again() {
            return None;
        }
        let (before, known) = (self.snapshot(), self.program.known);
        let cases = match head {
            Head::Tuple | Head::Record(_) => self.coerce_parts(&from, &to, span).map(|case| vec![case]),
            Head::Arrow => self.coerce_function(found, &from, &to, span).map(|case| vec![case]),
            Head::Con(TyCon::Data(id)) if id == known.list => self.coerce_list(found, expected, from[0], to[0], span),
            Head::Con(TyCon::Data(id)) if id == known.option => self.coerce_option(from[0], to[0], span),
            Head::Con(_) => None,
        };
        if cases.is_none() {
            self.retract(&before);
        }
        let arm = |(pat, body)| Arm {
            pats: vec![Pat { span, ty: found, kind: pat }],
            body: Expr { span, ty: expected, kind: body },
        };
        Some(cases?.into_iter().map(arm).collect())
    }

    /// A variable of type `from`, and its value at the type `to`.
    fn coerced_variable(&mut self, from: Type, to: Type, span: Span) -> Option<(Pat, Expr)> {
        let (pat, value) = self.whole(from, "part", span);
        Some((pat, self.fit(value, to).ok()?))
    }

    fn coerce_parts(&mut self, from: &[Type], to: &[Type], span: Span) -> Option<(PatKind, ExprKind)> {
        let parts = from.iter().zip(to).map(|(from, to)| self.coerced_variable(*from, *to, span));
        let (pats, values): (Vec<Pat>, Vec<Expr>) = parts.collect::<Option<_>>()?;
        Some((PatKind::Tuple(pats), ExprKind::Tuple(values.into_iter().enumerate().collect())))
    }

    fn coerce_function(&mut self, found: Type, from: &[Type], to: &[Type], span: Span) -> Option<(PatKind, ExprKind)> {
        let (pat, function) = self.whole(found, "function", span);
        let (param, arg) = self.coerced_variable(to[0], from[0], span)?;
        let call = Expr { span, ty: from[1], kind: ExprKind::Apply(Box::new(function), vec![arg]) };
        Some((pat.kind, ExprKind::Lambda(vec![Arm { pats: vec![param], body: self.fit(call, to[1]).ok()? }])))
    }

    fn coerce_list(
        &mut self,
        found: Type,
        expected: Type,
        from: Type,
        to: Type,
        span: Span,
    ) -> Option<Vec<(PatKind, ExprKind)>> {
        let (pat, list) = self.whole(found, "items", span);
        let (param, body) = self.coerced_variable(from, to, span)?;
        let ty = self.types.arrow(from, to);
        let each = Expr { span, ty, kind: ExprKind::Lambda(vec![Arm { pats: vec![param], body }]) };
        let map = self.basis_value("map").and_then(|map| self.instantiate(map, span).ok())?;
        let on_lists = self.types.arrow(found, expected);
        let wanted = self.types.arrow(ty, on_lists);
        self.types.unify(map.ty, wanted).ok()?;
        Some(vec![(pat.kind, ExprKind::Apply(Box::new(map), vec![each, list]))])
    }

    fn coerce_option(&mut self, from: Type, to: Type, span: Span) -> Option<Vec<(PatKind, ExprKind)>> {
        let [none, some] = self.program[self.program.known.option].constructors[..] else { return None };
        let (pat, value) = self.coerced_variable(from, to, span)?;
        Some(vec![
            (PatKind::Con(none, None), ExprKind::Con(none, None)),
            (PatKind::Con(some, Some(Box::new(pat))), ExprKind::Con(some, Some(Box::new(value)))),
        ])
    }
}
