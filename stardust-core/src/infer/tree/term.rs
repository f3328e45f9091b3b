//! Declarations, expressions and patterns.

use super::{ConId, DataId, ExnId, Refined, Ty, TypeVarId, VarId};
use crate::span::Span;
use std::sync::Arc;

/// Names one expression or arm, so that `refine` can tell `lower` about it. Unique in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Site(pub u32);

#[derive(Clone, Debug)]
pub enum Dec {
    Val(Val),
    /// `fun` or `val rec`.
    Group(Group),
    Datatypes(Vec<DataId>),
    /// A local one is a new exception each time that this is evaluated.
    Exception(ExnId),
    /// A variable whose [`super::Origin`] is not `Defined`.
    External(VarId),
}

/// `val pat = expr`. The bindings of `val … and …` follow one another.
#[derive(Clone, Debug)]
pub struct Val {
    /// Empty unless `expr` is a syntactic value.
    pub generics: Vec<TypeVarId>,
    pub pat: Pat,
    pub expr: Expr,
    pub span: Span,
}

/// Functions that may call one another. Inside the group each is used at `generics` themselves.
#[derive(Clone, Debug)]
pub struct Group {
    pub generics: Vec<TypeVarId>,
    pub functions: Vec<Function>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub var: VarId,
    /// A `Lambda`, or `Error`.
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub site: Site,
    pub span: Span,
    pub ty: Ty,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// With an instance for each of the variable's `generics`.
    Var(VarId, Vec<Ty>),
    /// Always applied if it takes an argument: one that is used as a function is wrapped in a `Lambda`, as `#1` is.
    Con(ConId, Option<Box<Expr>>),
    /// Likewise.
    Exn(ExnId, Option<Box<Expr>>),
    /// A tuple or record, in the order of evaluation, each part with its position in the type.
    Tuple(Vec<(usize, Expr)>),
    /// A part of a tuple or record, by position.
    Select(usize, Box<Expr>),
    /// `[a, b, c]`, with at least one item.
    List(Vec<Expr>),
    Lambda(Lambda),
    /// `f a b`, with at least one argument. `f` is evaluated, then `a`, then `f a`, then `b`, and so on.
    /// `a + b` applies `+` to a pair. The function is never itself an `Apply`.
    Apply(Box<Expr>, Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    AndAlso(Box<Expr>, Box<Expr>),
    OrElse(Box<Expr>, Box<Expr>),
    /// Each arm has one pattern.
    Case(Box<Expr>, Vec<Arm>),
    Let(Vec<Dec>, Box<Expr>),
    /// At least two; the last gives the value.
    Sequence(Vec<Expr>),
    While(Box<Expr>, Box<Expr>),
    Raise(Box<Expr>),
    /// Each arm has one pattern. An exception that matches none passes on.
    Handle(Box<Expr>, Vec<Arm>),
    Annotated(Box<Expr>, Box<Refined>, Claim),
    /// `?`. `refine` reports it.
    Hole,
    /// Stands for code whose error has been reported.
    Error,
}

/// How the type in `(e : T)` is to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// `T` is written as a plain ML type, so it hides nothing that is known of `e`. Its reals have no dimension.
    Plain,
    /// `T` has refinements, which must be proved.
    Proved,
    /// `(e :? T)`
    Soft,
    /// `unsafe (e : T)`
    Trusted,
}

/// `fn`, or the clauses of a curried `fun`. Nothing is matched until all the arguments have come.
#[derive(Clone, Debug)]
pub struct Lambda {
    /// At least one, all with the same number of patterns, which is at least one.
    pub arms: Vec<Arm>,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub site: Site,
    pub pats: Vec<Pat>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub span: Span,
    pub ty: Ty,
    pub kind: PatKind,
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wildcard,
    Var(VarId),
    As(VarId, Box<Pat>),
    /// Never a real.
    Literal(Literal),
    /// List patterns are spelt out with `::` and `nil`.
    Con(ConId, Option<Box<Pat>>),
    Exn(ExnId, Option<Box<Pat>>),
    /// A tuple or record, with a pattern for every position: `...` has become wildcards.
    Tuple(Vec<Pat>),
    Ref(Box<Pat>),
    /// `p : T`, with [`Claim::Plain`] or [`Claim::Proved`].
    Annotated(Box<Pat>, Box<Refined>, Claim),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i64),
    /// Finite.
    Real(f64),
    Bool(bool),
    Char(u8),
    String(Arc<[u8]>),
}

impl Lambda {
    /// How many curried arguments it takes before anything runs.
    pub fn arity(&self) -> usize {
        self.arms.first().map_or(1, |arm| arm.pats.len())
    }
}

impl Pat {
    /// The variables that it binds, from left to right.
    pub fn vars(&self) -> Vec<VarId> {
        let (mut vars, mut todo) = (Vec::new(), vec![self]);
        while let Some(pat) = todo.pop() {
            match &pat.kind {
                PatKind::Wildcard | PatKind::Literal(_) => {}
                PatKind::Var(var) => vars.push(*var),
                PatKind::As(var, inner) => {
                    vars.push(*var);
                    todo.push(inner);
                }
                PatKind::Con(_, arg) | PatKind::Exn(_, arg) => todo.extend(arg.as_deref()),
                PatKind::Tuple(parts) => todo.extend(parts.iter().rev()),
                PatKind::Ref(inner) | PatKind::Annotated(inner, ..) => todo.push(inner),
            }
        }
        vars
    }
}
