//! The part of Rust's syntax that lowering produces, as plain data that can cross threads.
//!
//! `rt` in a path is the runtime's support module.

use crate::infer::tree::{Attribute, Literal};
use crate::span::Span;

/// `rt::List<A>` in a type, `rt::List::<A>` in a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    /// Identifiers, perhaps raw, joined by `::`.
    pub name: String,
    pub args: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    Path(Path),
    Tuple(Vec<Type>),
    Ref(Box<Type>),
    /// `&'a T`
    LongRef(Box<Type>),
    Slice(Box<Type>),
    DynFn(Box<Type>, Box<Type>),
    /// `impl Fn(A) -> R + Copy`
    ImplFn(Box<Type>, Box<Type>),
}

/// A type parameter. Each is also `Clone + 'static`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Generic {
    pub name: String,
    pub equality: bool,
    pub debug: bool,
}

#[derive(Clone, Debug)]
pub enum Expr {
    /// A string is a `&[u8]`.
    Literal(Literal),
    Path(Path),
    /// `<T>::name`
    Associated(Type, &'static str),
    Call(Box<Expr>, Vec<Expr>),
    Method(Box<Expr>, Path, Vec<Expr>),
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    Struct(String, Vec<(String, Expr)>),
    Unary(Unary, Box<Expr>),
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Cast(Box<Expr>, Type),
    /// `e?`
    Try(Box<Expr>),
    Block(Box<Block>),
    Labelled(String, Box<Block>),
    Unsafe(Box<Expr>),
    If(Box<Expr>, Box<Block>, Option<Box<Block>>),
    Match(Box<Expr>, Vec<(Pat, Block)>),
    /// Its label is `'again`.
    Loop(Box<Block>),
    While(Box<Expr>, Box<Block>),
    Closure(Box<Closure>),
    Assign(Box<Expr>, Box<Expr>),
    Return(Box<Expr>),
    Break(String, Option<Box<Expr>>),
    /// `continue 'again`
    Continue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Borrow,
    Deref,
    Not,
    Negate,
}

#[derive(Clone, Debug)]
pub struct Closure {
    pub moves: bool,
    pub param: Option<(String, Type)>,
    pub result: Option<Type>,
    pub body: Block,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    Let(Pat, Option<Type>, Expr),
    /// `let mut name: T;`
    Declare(String, Type),
    LetElse(Pat, Expr, Expr),
    Do(Expr),
}

#[derive(Clone, Debug)]
pub enum Pat {
    Wild,
    Name(String),
    /// The name of a vacant cell.
    Cell(String),
    Mut(String),
    Ref(String),
    Literal(Literal),
    Tuple(Vec<Pat>),
    /// With no parentheses if it has no field.
    Variant(String, Vec<Pat>),
    Struct(String, Vec<(String, Pat)>),
}

/// A function that only generated code can call, and that makes no entry check.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub inline: bool,
    /// Whether it declares `'a`.
    pub lifetime: bool,
    pub generics: Vec<Generic>,
    pub params: Vec<(Pat, Type)>,
    pub result: Type,
    pub body: Block,
    /// Whether the body runs once a thread, and its result is kept.
    pub lazy: bool,
}

/// Which of some functions that tail-call one another runs next. It has a type parameter for each variant's field.
#[derive(Clone, Debug)]
pub struct Dispatch {
    pub name: String,
    pub variants: Vec<String>,
}

/// What a type or a variant takes from its declaration.
#[derive(Clone, Debug)]
pub struct Heading {
    pub name: String,
    pub span: Span,
    pub docs: Vec<String>,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug)]
pub struct TypeItem {
    pub heading: Heading,
    pub exported: bool,
    pub params: Vec<String>,
    pub derives: Vec<&'static str>,
    pub kind: TypeKind,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `unused` are the parameters that no variant would otherwise mention, and `bounds` those of its builders.
    Enum {
        variants: Vec<Variant>,
        unused: Vec<String>,
        bounds: Vec<Generic>,
    },
    /// `Exn`, which is also an error type. `faults` pairs each variant of `rt::Fault` with its own.
    Exceptions {
        variants: Vec<Variant>,
        faults: Vec<(String, String)>,
    },
    Struct(Vec<(String, Type)>),
    Alias(Type),
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub heading: Heading,
    /// The types of the ML constructor's fields.
    pub fields: Vec<Type>,
    /// The one field of the Rust variant, if it is a pointer to `fields`.
    pub pointer: Option<Type>,
    /// The name of the function that builds it from `fields`.
    pub builder: Option<String>,
}

impl Path {
    pub fn new(name: impl Into<String>) -> Path {
        Path { name: name.into(), args: Vec::new() }
    }
}

impl Type {
    pub fn named(name: impl Into<String>, args: Vec<Type>) -> Type {
        Type::Path(Path { name: name.into(), args })
    }

    pub fn plain(name: impl Into<String>) -> Type {
        Type::named(name, Vec::new())
    }

    /// A tuple, or its only part.
    pub fn product(mut parts: Vec<Type>) -> Type {
        if parts.len() == 1 { parts.remove(0) } else { Type::Tuple(parts) }
    }
}

impl Expr {
    pub fn unit() -> Expr {
        Expr::Tuple(Vec::new())
    }

    pub fn name(name: impl Into<String>) -> Expr {
        Expr::Path(Path::new(name))
    }

    pub fn call(function: impl Into<String>, args: Vec<Expr>) -> Expr {
        Expr::name(function).with(args)
    }

    /// A tuple, or its only part.
    pub fn product(mut parts: Vec<Expr>) -> Expr {
        if parts.len() == 1 { parts.remove(0) } else { Expr::Tuple(parts) }
    }

    pub fn with(self, args: Vec<Expr>) -> Expr {
        Expr::Call(Box::new(self), args)
    }

    pub fn method(self, name: &str, args: Vec<Expr>) -> Expr {
        Expr::Method(Box::new(self), Path::new(name), args)
    }

    pub fn unary(self, op: Unary) -> Expr {
        Expr::Unary(op, Box::new(self))
    }

    pub fn binary(self, op: &'static str, right: Expr) -> Expr {
        Expr::Binary(Box::new(self), op, Box::new(right))
    }
}

impl Pat {
    /// A tuple, or its only part.
    pub fn product(mut parts: Vec<Pat>) -> Pat {
        if parts.len() == 1 { parts.remove(0) } else { Pat::Tuple(parts) }
    }
}

impl From<Expr> for Block {
    fn from(value: Expr) -> Block {
        match value {
            Expr::Block(block) => *block,
            value => Block { stmts: Vec::new(), value: Some(value) },
        }
    }
}

impl From<Block> for Expr {
    fn from(block: Block) -> Expr {
        if block.stmts.is_empty() { block.value.unwrap_or_else(Expr::unit) } else { Expr::Block(Box::new(block)) }
    }
}
