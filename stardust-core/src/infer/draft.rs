//! The tree that inference builds. It is the typed tree but for what must wait until every type is known: which
//! overload a name means, and where a field lies in its record.

use super::terms::Operator;
use super::tree::{self, Claim, ConId, ExnId, Literal, Name, Refined, TypeVarId, VarId};
use super::types::Type;
use crate::span::Span;

#[derive(Debug)]
pub enum Dec {
    Val {
        generics: Vec<TypeVarId>,
        pat: Pat,
        expr: Expr,
        span: Span,
    },
    Group {
        generics: Vec<TypeVarId>,
        functions: Vec<(VarId, Expr)>,
    },
    /// One that holds no term.
    Done(tree::Dec),
}

#[derive(Debug)]
pub struct Expr {
    pub span: Span,
    pub ty: Type,
    pub kind: ExprKind,
}

#[derive(Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// The instance is empty inside the variable's own group, whose generics are not yet known.
    Var(VarId, Vec<Type>),
    /// With the type of an operand.
    Operator(Operator, Type),
    /// A use of a value that has several ML types, by its position in the table of choices.
    Choice(usize),
    Con(ConId, Option<Box<Expr>>),
    Exn(ExnId, Option<Box<Expr>>),
    Tuple(Vec<(usize, Expr)>),
    Select(Name, Box<Expr>),
    List(Vec<Expr>),
    Lambda(Vec<Arm>),
    Apply(Box<Expr>, Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    AndAlso(Box<Expr>, Box<Expr>),
    OrElse(Box<Expr>, Box<Expr>),
    Case(Box<Expr>, Vec<Arm>),
    Let(Vec<Dec>, Box<Expr>),
    Sequence(Vec<Expr>),
    While(Box<Expr>, Box<Expr>),
    Raise(Box<Expr>),
    Handle(Box<Expr>, Vec<Arm>),
    Annotated(Box<Expr>, Box<Refined>, Claim),
    Hole,
    Error,
}

#[derive(Debug)]
pub struct Arm {
    pub pats: Vec<Pat>,
    pub body: Expr,
}

#[derive(Debug)]
pub struct Pat {
    pub span: Span,
    pub ty: Type,
    pub kind: PatKind,
}

#[derive(Debug)]
pub enum PatKind {
    Wildcard,
    Var(VarId),
    As(VarId, Box<Pat>),
    Literal(Literal),
    Con(ConId, Option<Box<Pat>>),
    Exn(ExnId, Option<Box<Pat>>),
    /// A tuple or record, with a pattern for every position.
    Tuple(Vec<Pat>),
    /// The fields that are written, which may not be all.
    Record(Vec<(Name, Pat)>),
    Ref(Box<Pat>),
    Annotated(Box<Pat>, Box<Refined>, Claim),
}

impl Expr {
    /// Whether evaluating it can have no effect, in the sense of SML's value restriction.
    pub fn is_value(&self) -> bool {
        match &self.kind {
            ExprKind::Literal(_) | ExprKind::Var(..) | ExprKind::Operator(..) | ExprKind::Choice(_) => true,
            ExprKind::Lambda(_) | ExprKind::Hole | ExprKind::Error => true,
            ExprKind::Con(_, arg) | ExprKind::Exn(_, arg) => arg.as_ref().is_none_or(|arg| arg.is_value()),
            ExprKind::Tuple(parts) => parts.iter().all(|(_, part)| part.is_value()),
            ExprKind::List(items) => items.iter().all(Expr::is_value),
            ExprKind::Annotated(inner, _, claim) => *claim != Claim::Soft && inner.is_value(),
            _ => false,
        }
    }
}
