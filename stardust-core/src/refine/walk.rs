//! Visits everything inside a declaration, whether or not evaluation would reach it.

use crate::infer::tree::{Arm, Dec, Expr, ExprKind, Refined};

#[derive(Clone, Copy)]
pub enum Node<'p> {
    Dec(&'p Dec),
    Expr(&'p Expr),
    Arm(&'p Arm),
}

/// Outer nodes come before inner ones.
pub fn nodes(dec: &Dec) -> Vec<Node<'_>> {
    let (mut nodes, mut next) = (vec![Node::Dec(dec)], 0);
    while let Some(node) = nodes.get(next).copied() {
        match node {
            Node::Dec(Dec::Val(val)) => nodes.push(Node::Expr(&val.expr)),
            Node::Dec(Dec::Group(group)) => {
                nodes.extend(group.functions.iter().map(|function| Node::Expr(&function.body)))
            }
            Node::Dec(_) => {}
            Node::Arm(arm) => nodes.push(Node::Expr(&arm.body)),
            Node::Expr(expr) => push_parts(expr, &mut nodes),
        }
        next += 1;
    }
    nodes
}

fn push_parts<'p>(expr: &'p Expr, nodes: &mut Vec<Node<'p>>) {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Var(..) | ExprKind::Hole | ExprKind::Error => {}
        ExprKind::Con(_, arg) | ExprKind::Exn(_, arg) => nodes.extend(arg.as_deref().map(Node::Expr)),
        ExprKind::Tuple(parts) => nodes.extend(parts.iter().map(|(_, part)| Node::Expr(part))),
        ExprKind::Select(_, inner) | ExprKind::Raise(inner) | ExprKind::Annotated(inner, ..) => {
            nodes.push(Node::Expr(inner))
        }
        ExprKind::List(items) | ExprKind::Sequence(items) => nodes.extend(items.iter().map(Node::Expr)),
        ExprKind::Lambda(lambda) => nodes.extend(lambda.arms.iter().map(Node::Arm)),
        ExprKind::Apply(function, args) => nodes.extend([&**function].into_iter().chain(args).map(Node::Expr)),
        ExprKind::If(test, yes, no) => nodes.extend([test, yes, no].map(|part| Node::Expr(part))),
        ExprKind::AndAlso(a, b) | ExprKind::OrElse(a, b) | ExprKind::While(a, b) => {
            nodes.extend([a, b].map(|part| Node::Expr(part)));
        }
        ExprKind::Case(inner, arms) | ExprKind::Handle(inner, arms) => {
            nodes.extend([Node::Expr(inner)].into_iter().chain(arms.iter().map(Node::Arm)));
        }
        ExprKind::Let(decs, body) => nodes.extend(decs.iter().map(Node::Dec).chain([Node::Expr(body)])),
    }
}

/// The types directly inside a type.
pub fn parts(refined: &Refined) -> Vec<&Refined> {
    match refined {
        Refined::Top(_) | Refined::Bot(_) | Refined::Var(_) => Vec::new(),
        Refined::Atom(atom) => atom.args.iter().collect(),
        Refined::Tuple(parts) | Refined::And(parts) | Refined::Or(parts) => parts.iter().collect(),
        Refined::Record(fields) => fields.iter().map(|(_, field)| field).collect(),
        Refined::Arrow(from, to) => vec![from, to],
        Refined::All(_, body) | Refined::Exists(_, body) | Refined::Guard(_, body) | Refined::Assert(_, body) => {
            vec![body]
        }
    }
}
