//! The surface tree: a program as written, with infix operators resolved and nothing else.
//!
//! Whether a name is a variable or a constructor is left to `infer`, and so is matching each annotation with the
//! declaration that it describes. The parser bounds the tree's depth, so any pass may recurse on it.

use crate::settings::Settings;
use crate::span::Span;
use std::sync::Arc;

pub type Name = Arc<str>;

/// A name where it is written. It may be symbolic (`@`), dotted (`Int.min`), or a numeric label (`1`).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub settings: Settings,
    pub decs: Vec<Dec>,
}

/// The doc comments and Rust attributes before a declaration or a constructor.
#[derive(Clone, Debug, Default)]
pub struct Meta {
    /// One line each, as `#[doc = …]` takes them.
    pub docs: Vec<String>,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    /// The Rust text between `#[` and `]`.
    pub text: String,
    pub span: Span,
}

/// Fixity declarations leave no trace, and neither do the brackets `(*[ … ]*)`.
#[derive(Clone, Debug)]
pub struct Dec {
    pub span: Span,
    pub kind: DecKind,
}

#[derive(Clone, Debug)]
pub enum DecKind {
    /// `val 'a rec p = e and …`
    Val {
        type_vars: Vec<TypeVar>,
        recursive: bool,
        bindings: Vec<ValBinding>,
    },
    /// `fun 'a f p = e | … and …`
    Fun {
        type_vars: Vec<TypeVar>,
        functions: Vec<Function>,
    },
    Type(Vec<TypeBinding>),
    /// `datatype … and … withtype …`
    Datatype {
        datatypes: Vec<Datatype>,
        with_types: Vec<TypeBinding>,
    },
    Exception(Vec<Exception>),
    /// `local … in … end`
    Local(Vec<Dec>, Vec<Dec>),
    Primitive(Primitive),
    /// `val f : T`, before the `fun` or `val` that binds `f`.
    ValAnnotation(ValAnnotation),
    /// `datatype 'a seq with nat`, before the `datatype`.
    DatatypeIndex {
        meta: Meta,
        params: Vec<TypeVar>,
        name: Ident,
        sort: Sort,
    },
    /// `datasort dict : red < rbt; rbt < dict`, before the `datatype`. A chain `a < b < c` gives two pairs.
    Subsorts {
        meta: Meta,
        params: Vec<TypeVar>,
        datatype: Ident,
        pairs: Vec<(Ident, Ident)>,
    },
    /// `datacon Red : T`, before the `datatype`.
    Datacon {
        meta: Meta,
        name: Ident,
        ty: Type,
    },
    /// `datasort 'a even = Nil | Cons of … and …`, after the `datatype`.
    Grammar(Vec<Datatype>),
    /// `indexsort pos = {a : int | a > 0}`
    IndexSort {
        name: Ident,
        sort: Sort,
    },
    /// `indexconstant FT : dim`
    IndexConstant {
        meta: Meta,
        name: Ident,
        sort: Sort,
    },
    /// `indexdatatype ty = Unit | Arrow of ty * ty and …`
    IndexDatatype(Vec<IndexDatatype>),
    /// A declaration whose syntax error has been reported.
    Error(Broken),
}

/// What a broken declaration probably meant to declare. Uses of these names should raise no further error.
#[derive(Clone, Debug, Default)]
pub struct Broken {
    pub values: Vec<Ident>,
    /// Constructors and exceptions.
    pub constructors: Vec<Ident>,
    /// Types and datasorts.
    pub types: Vec<Ident>,
    /// Index sorts, index constants and index constructors.
    pub indices: Vec<Ident>,
    /// The values, datatypes or constructors that it would have refined, if it is an annotation.
    pub annotates: Vec<Ident>,
}

#[derive(Clone, Debug)]
pub struct ValBinding {
    pub meta: Meta,
    pub pat: Pat,
    pub expr: Expr,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub meta: Meta,
    /// As the first clause writes it.
    pub name: Ident,
    /// At least one, all with the same number of patterns, which is at least one.
    pub clauses: Vec<Clause>,
}

/// `f p q : T = e`. The clause `p + q = e` has the one pattern `(p, q)`.
#[derive(Clone, Debug)]
pub struct Clause {
    pub span: Span,
    pub pats: Vec<Pat>,
    pub result: Option<Type>,
    pub body: Expr,
}

/// `type 'a below(n, b : bool) = T`
#[derive(Clone, Debug)]
pub struct TypeBinding {
    pub meta: Meta,
    pub params: Vec<TypeVar>,
    pub name: Ident,
    pub indices: Vec<(Ident, Option<Sort>)>,
    pub ty: Type,
}

/// One datatype, or one datasort of a grammar.
#[derive(Clone, Debug)]
pub struct Datatype {
    pub meta: Meta,
    pub params: Vec<TypeVar>,
    pub name: Ident,
    pub constructors: Vec<Constructor>,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub meta: Meta,
    pub name: Ident,
    pub arg: Option<Type>,
}

#[derive(Clone, Debug)]
pub struct Exception {
    pub meta: Meta,
    pub name: Ident,
    pub definition: ExceptionDefinition,
}

#[derive(Clone, Debug)]
pub enum ExceptionDefinition {
    New(Option<Type>),
    /// `exception A = B`
    Alias(Ident),
}

/// `primitive val name : T = path`, or `unsafe primitive val …` if `trusted`.
#[derive(Clone, Debug)]
pub struct Primitive {
    pub meta: Meta,
    pub trusted: bool,
    pub name: Ident,
    pub ty: Type,
    /// Names joined by `::`, without quotes.
    pub path: String,
    pub path_span: Span,
}

#[derive(Clone, Debug)]
pub struct ValAnnotation {
    pub meta: Meta,
    pub name: Ident,
    /// At least one.
    pub alternatives: Vec<Alternative>,
}

/// `c : nat, ys : list(c) |- T`, or just `T`.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub span: Span,
    pub context: Vec<Assumption>,
    pub ty: Type,
}

/// `x : …` in a context. Only scope tells an index variable from a term variable (`b : bool`), so this holds each
/// reading that parses, and at least one does.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub name: Ident,
    pub as_sort: Option<Sort>,
    pub as_type: Option<Type>,
}

#[derive(Clone, Debug)]
pub struct IndexDatatype {
    pub name: Ident,
    /// `Arrow of ty * ty` has one sort, a product.
    pub constructors: Vec<(Ident, Option<Sort>)>,
}

/// Parentheses leave no node, and are part of the span only of tuples, sequences and annotated terms.
#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// A variable or a constructor, `true`, `false`, `nil` and `ref` included.
    Name(Name),
    /// `#1` or `#label`
    Selector(Ident),
    /// `()` has no parts. Never one part.
    Tuple(Vec<Expr>),
    /// In the order written. `{}` is the empty tuple. Labels are distinct.
    Record(Vec<(Ident, Expr)>),
    List(Vec<Expr>),
    /// `f a b`, with at least one argument. `a + b` applies `+` to the tuple `(a, b)`, which has the span of the whole.
    Apply(Box<Expr>, Vec<Expr>),
    Fn(Vec<Arm>),
    Case(Box<Expr>, Vec<Arm>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    AndAlso(Box<Expr>, Box<Expr>),
    OrElse(Box<Expr>, Box<Expr>),
    Let(Vec<Dec>, Box<Expr>),
    /// At least two.
    Sequence(Vec<Expr>),
    While(Box<Expr>, Box<Expr>),
    Raise(Box<Expr>),
    Handle(Box<Expr>, Vec<Arm>),
    Annotated(Box<Expr>, Box<Type>, Claim),
    /// `?`
    Hole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// `e : T`
    Proved,
    /// `e :? T`
    Soft,
    /// `unsafe (e : T)`. The parser has seen to it that no value named `unsafe` is in scope.
    Trusted,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pat: Pat,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i64),
    /// Finite.
    Real(f64),
    Char(u8),
    String(Arc<[u8]>),
}

#[derive(Clone, Debug)]
pub struct Pat {
    pub span: Span,
    pub kind: PatKind,
}

#[derive(Clone, Debug)]
pub enum PatKind {
    Wildcard,
    /// A variable, or a constructor without an argument.
    Name(Name),
    /// Never a real.
    Literal(Literal),
    /// `C p` or `ref p`. `p :: q` applies `::` to the tuple `(p, q)`.
    Apply(Ident, Box<Pat>),
    /// `()` has no parts. Never one part.
    Tuple(Vec<Pat>),
    /// `{x, y = p, ...}`, with `x` spelt out as `x = x`. `{}` is the empty tuple. Labels are distinct.
    Record {
        fields: Vec<(Ident, Pat)>,
        flexible: bool,
    },
    List(Vec<Pat>),
    /// `x as p`. In `x : T as p` the type goes on `p`.
    As(Ident, Box<Pat>),
    Annotated(Box<Pat>, Box<Type>),
}

/// `'a` or `''a`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeVar {
    /// Without its quotes.
    pub name: Name,
    pub equality: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Var(TypeVar),
    /// `('a, 'b) t(i, j)`, `top` and `bot` included. `t((i, j))` has one index, a tuple.
    Named {
        args: Vec<Type>,
        name: Ident,
        indices: Vec<Index>,
    },
    /// At least two parts, as `And` and `Or` have.
    Tuple(Vec<Type>),
    /// In the order written, and empty for `{}`. Labels are distinct.
    Record(Vec<(Ident, Type)>),
    Arrow(Box<Type>, Box<Type>),
    And(Vec<Type>),
    Or(Vec<Type>),
    All(Vec<Binder>, Box<Type>),
    Exists(Vec<Binder>, Box<Type>),
    /// `{P} T`
    Guard(Index, Box<Type>),
    /// `[P] T`
    Assert(Index, Box<Type>),
}

/// `a, b : nat` gives two.
#[derive(Clone, Debug)]
pub struct Binder {
    pub name: Ident,
    pub sort: Sort,
}

#[derive(Clone, Debug)]
pub struct Sort {
    pub span: Span,
    pub kind: SortKind,
}

#[derive(Clone, Debug)]
pub enum SortKind {
    Name(Name),
    /// `int set`, `int bag`
    Apply(Box<Sort>, Ident),
    /// At least two parts.
    Product(Vec<Sort>),
    /// `{a : s | P}`
    Subset(Ident, Box<Sort>, Index),
}

/// An index or a proposition.
#[derive(Clone, Debug)]
pub struct Index {
    pub span: Span,
    pub kind: IndexKind,
}

#[derive(Clone, Debug)]
pub enum IndexKind {
    Int(i128),
    /// A variable, a constant or a constructor, `true`, `false`, `NODIM` and `empty` included.
    Name(Name),
    /// `min(a, b)`, `abs(a)`, `single(i)`, `Arrow(a, b)`: at least one argument.
    Apply(Ident, Vec<Index>),
    /// At least two parts.
    Tuple(Vec<Index>),
    /// `#1(i)`, counted from 1.
    Select(usize, Box<Index>),
    /// `~i`
    Negate(Box<Index>),
    Not(Box<Index>),
    /// The chain `a <= b < c` has become `a <= b and b < c`.
    Binary(IndexOp, Box<Index>, Box<Index>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexOp {
    Add,
    Sub,
    /// `*`, on integers or dimensions.
    Mul,
    /// `/`, on dimensions.
    Slash,
    Div,
    Mod,
    /// `^`
    Power,
    Less,
    LessEq,
    Greater,
    GreaterEq,
    Equal,
    NotEqual,
    And,
    Or,
}

impl IndexOp {
    pub fn spelling(self) -> &'static str {
        match self {
            IndexOp::Add => "+",
            IndexOp::Sub => "-",
            IndexOp::Mul => "*",
            IndexOp::Slash => "/",
            IndexOp::Div => "div",
            IndexOp::Mod => "mod",
            IndexOp::Power => "^",
            IndexOp::Less => "<",
            IndexOp::LessEq => "<=",
            IndexOp::Greater => ">",
            IndexOp::GreaterEq => ">=",
            IndexOp::Equal => "=",
            IndexOp::NotEqual => "<>",
            IndexOp::And => "and",
            IndexOp::Or => "or",
        }
    }
}
