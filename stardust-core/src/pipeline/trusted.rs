//! Finds everything that a program asks the checker to take on trust.

use crate::span::Span;
use crate::syntax::ast::{Claim, Dec, DecKind, Expr, ExprKind, Program};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trusted {
    pub span: Span,
    /// The type that is not checked.
    pub ty: Span,
    pub kind: Trust,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trust {
    /// `unsafe (e : T)`, with the span of `e`.
    Claim(Span),
    /// `unsafe primitive val`, with its Rust path.
    Primitive(String),
}

/// In source order.
pub(super) fn list(program: &Program) -> Vec<Trusted> {
    let mut found = Vec::new();
    in_decs(&program.decs, &mut found);
    found
}

fn in_decs(decs: &[Dec], found: &mut Vec<Trusted>) {
    for dec in decs {
        match &dec.kind {
            DecKind::Val { bindings, .. } => bindings.iter().for_each(|binding| in_expr(&binding.expr, found)),
            DecKind::Fun { functions, .. } => {
                functions.iter().flat_map(|function| &function.clauses).for_each(|clause| in_expr(&clause.body, found));
            }
            DecKind::Local(hidden, visible) => [hidden, visible].into_iter().for_each(|decs| in_decs(decs, found)),
            DecKind::Primitive(primitive) if primitive.trusted => {
                let kind = Trust::Primitive(primitive.path.clone());
                found.push(Trusted { span: dec.span, ty: primitive.ty.span, kind });
            }
            _ => {}
        }
    }
}

fn in_expr(expr: &Expr, found: &mut Vec<Trusted>) {
    let parts: Vec<&Expr> = match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Selector(_) | ExprKind::Hole => Vec::new(),
        ExprKind::Tuple(parts) | ExprKind::List(parts) | ExprKind::Sequence(parts) => parts.iter().collect(),
        ExprKind::Record(fields) => fields.iter().map(|(_, part)| part).collect(),
        ExprKind::Apply(function, args) => [&**function].into_iter().chain(args).collect(),
        ExprKind::Fn(arms) => arms.iter().map(|arm| &arm.body).collect(),
        ExprKind::Case(subject, arms) | ExprKind::Handle(subject, arms) => {
            [&**subject].into_iter().chain(arms.iter().map(|arm| &arm.body)).collect()
        }
        ExprKind::If(test, yes, no) => vec![test, yes, no],
        ExprKind::AndAlso(a, b) | ExprKind::OrElse(a, b) | ExprKind::While(a, b) => vec![a, b],
        ExprKind::Raise(inner) => vec![inner],
        ExprKind::Let(decs, body) => {
            in_decs(decs, found);
            vec![body]
        }
        ExprKind::Annotated(inner, ty, claim) => {
            if *claim == Claim::Trusted {
                found.push(Trusted { span: expr.span, ty: ty.span, kind: Trust::Claim(inner.span) });
            }
            vec![inner]
        }
    };
    parts.into_iter().for_each(|part| in_expr(part, found));
}
