//! What declarations introduce: variables, datatypes, datasorts and exceptions.

use super::{Annotation, ConId, DataId, Index, IndexVarId, Name, Primitive, Refined, SortId, Ty, TypeVarId, VarId};
use crate::span::Span;

/// What every declared thing has.
#[derive(Clone, Debug)]
pub struct Header {
    pub name: Name,
    /// The name where it is declared. [`Span::NOWHERE`] in the basis.
    pub span: Span,
    pub scope: Scope,
    /// The lines of its doc comments.
    pub docs: Vec<String>,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Basis,
    /// At the top level, and still visible at the end of the program.
    Exported,
    /// At the top level, but shadowed or in the first part of a `local`.
    Hidden,
    /// Inside a term.
    Local,
}

/// A Rust attribute, to be carried over.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// The Rust text between `#[` and `]`.
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Var {
    pub header: Header,
    /// The type variables that each use gives an instance for, in the order of `ExprKind::Var`'s list.
    /// A function of a group has all those of the group, and a variable of a `val` all those of the `val`.
    pub generics: Vec<TypeVarId>,
    pub ty: Ty,
    /// From `val x : …` before the declaration. Every alternative erases to `ty`.
    pub annotation: Option<Annotation>,
    pub origin: Origin,
    /// For a function annotated at several ML types, which is copied for each: the first copy.
    pub copy_of: Option<VarId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Bound by a pattern or a [`super::Group`].
    Defined,
    /// Its annotation is trusted.
    Primitive(Primitive),
    /// `M`, `S`, `KG` or an `indexconstant`: the real 1.0, with its dimension as its annotation.
    UnitOfMeasure,
    /// `primitive val`, or `unsafe primitive val` if `trusted`. It has an annotation.
    Rust { path: String, path_span: Span, trusted: bool },
}

#[derive(Clone, Debug)]
pub struct Datatype {
    pub header: Header,
    /// Its constructors mention no other type variable: a local datatype takes those of the enclosing function that
    /// it uses as further parameters.
    pub params: Vec<TypeVarId>,
    pub constructors: Vec<ConId>,
    /// The sort that has the datatype's name.
    pub own_sort: SortId,
    /// Every datasort, `own_sort` first.
    pub sorts: Vec<SortId>,
    /// One variable for each part of the index sort. Empty if it is not indexed.
    pub index: Vec<IndexVarId>,
    /// What the index sort requires of those variables.
    pub index_bounds: Vec<Index>,
    /// Whether it admits equality when its arguments do.
    pub equality: bool,
    /// Whether it stands for a union of different ML types. Then it has a parameter and a constructor for each.
    pub is_union: bool,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub header: Header,
    pub datatype: DataId,
    /// The argument as the `datatype` declaration writes it, which may be refined.
    pub arg: Option<Refined>,
    /// Its `datacon` type, over the datatype's own `params`. In a datatype, all constructors have one or none has.
    pub datacon: Option<Datacon>,
}

/// A `datacon` type, as a flat intersection.
#[derive(Clone, Debug)]
pub struct Datacon {
    pub span: Span,
    pub conjuncts: Vec<ConType>,
}

/// `-all binders- {guards} arg -> sort(index)`. Conjuncts under one `-all` share its variables.
#[derive(Clone, Debug)]
pub struct ConType {
    pub binders: Vec<IndexVarId>,
    pub guards: Vec<super::Condition>,
    pub arg: Option<Refined>,
    pub sort: SortId,
    /// One for each of [`Datatype::index`].
    pub index: Vec<Index>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Datasort {
    pub header: Header,
    pub datatype: DataId,
    pub definition: SortDefinition,
}

#[derive(Clone, Debug)]
pub enum SortDefinition {
    /// The datatype's own sort, or one of a declared order. `above` is closed: it holds this sort, every sort that
    /// it lies below, and the datatype's own.
    Ordered { above: Vec<SortId> },
    /// The values of the datatype's own sort that some production derives.
    Grammar(Vec<Production>),
}

#[derive(Clone, Debug)]
pub struct Production {
    pub constructor: ConId,
    /// Over the datatype's own `params`, and with no free index variable.
    pub arg: Option<Refined>,
}

/// `exception A = B` declares nothing: `A` resolves to the id of `B`.
#[derive(Clone, Debug)]
pub struct Exception {
    pub header: Header,
    /// A local exception may mention the type and index variables of the functions around it.
    pub arg: Option<Refined>,
    /// One of `Overflow Div Subscript Size Empty Option Chr Domain`.
    pub is_fault: bool,
}

/// A `type` declaration. Its uses are expanded; it is kept so that a record's struct can take its name.
#[derive(Clone, Debug)]
pub struct Abbreviation {
    pub header: Header,
    pub params: Vec<TypeVarId>,
    pub ty: Ty,
}
