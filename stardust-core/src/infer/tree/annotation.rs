//! Refined types and indices as annotations state them, well sorted and with names resolved.
//!
//! Pair sorts and subset sorts are gone. A variable of a pair sort has become one variable for each part, and
//! `-all n : nat- T` has become `-all n : int- {n >= 0} T`.

use super::{DimId, IndexConId, IndexDataId, IndexVarId, Name, SortId, Ty, TyCon, TypeVarId, VarId};
use crate::span::Span;

/// What `val f : …` says. Nearly always one alternative, with no context.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub span: Span,
    pub alternatives: Vec<Alternative>,
}

/// `c : nat, ys : list(c) |- T`
#[derive(Clone, Debug)]
pub struct Alternative {
    pub indices: Vec<IndexVarId>,
    /// What the subset sorts of `indices` require.
    pub bounds: Vec<Index>,
    pub context: Vec<(VarId, Refined)>,
    pub ty: Refined,
}

/// All the parts of an intersection or union refine one ML type.
#[derive(Clone, Debug)]
pub enum Refined {
    Top(Ty),
    Bot(Ty),
    Var(TypeVarId),
    Atom(Atom),
    Tuple(Vec<Refined>),
    /// Sorted by label, as in [`Ty::Record`].
    Record(Vec<(Name, Refined)>),
    Arrow(Box<Refined>, Box<Refined>),
    And(Vec<Refined>),
    Or(Vec<Refined>),
    All(Vec<IndexVarId>, Box<Refined>),
    Exists(Vec<IndexVarId>, Box<Refined>),
    Guard(Condition, Box<Refined>),
    Assert(Condition, Box<Refined>),
}

/// `'a t(i, j)`
#[derive(Clone, Debug)]
pub struct Atom {
    pub con: TyCon,
    /// Present exactly when `con` is a datatype. The datatype's own name gives its own sort.
    pub sort: Option<SortId>,
    pub args: Vec<Refined>,
    /// One for each part of the type's index sort, or none if the index is omitted.
    /// An omitted index is existential, except on `real`, where it is `NODIM`.
    pub index: Vec<Index>,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub holds: Index,
    /// The proposition, or the binder whose subset sort it comes from.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Index {
    Var(IndexVarId),
    Int(i128),
    Bool(bool),
    NoDim,
    Dim(DimId),
    Op(IndexOp, Vec<Index>),
    Con(IndexConId, Vec<Index>),
}

/// `Neg`, `Abs`, `Not` and `Single` take one operand, `Empty` none, and the rest two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexOp {
    Add,
    Sub,
    Mul,
    /// Rounds down, as `Mod` does.
    Div,
    Mod,
    Neg,
    Min,
    Max,
    Abs,
    Less,
    LessEq,
    Greater,
    GreaterEq,
    /// At any sort.
    Equal,
    NotEqual,
    And,
    Or,
    Not,
    DimMul,
    DimDiv,
    /// A dimension to an integer power.
    DimPow,
    Empty(Collection),
    Single(Collection),
    Union(Collection),
    /// The element comes first.
    Member(Collection),
    Inter,
    Diff,
    Subset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Collection {
    Set,
    Bag,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum IndexSort {
    Int,
    Bool,
    Dim,
    Collection(Collection),
    Data(IndexDataId),
}

/// Each binder has an id of its own, and so has each expansion of a binder inside an abbreviation.
#[derive(Clone, Debug)]
pub struct IndexVar {
    /// As a message should show it: `n`, or `#1(p)` for a part of a pair.
    pub name: Name,
    pub sort: IndexSort,
    pub span: Span,
    /// For the binder of `type pos = -exists a : int- …`, the name `pos`, which messages show in place of the whole.
    pub abbreviation: Option<Name>,
}

/// It has at least one value that can be built in finitely many steps.
#[derive(Clone, Debug)]
pub struct IndexDatatype {
    pub name: Name,
    pub constructors: Vec<IndexConId>,
}

#[derive(Clone, Debug)]
pub struct IndexConstructor {
    pub name: Name,
    pub datatype: IndexDataId,
    /// None is `dim`, a set, a bag or a subset sort.
    pub fields: Vec<IndexSort>,
}

impl Refined {
    /// The ML type that this refines.
    pub fn erase(&self) -> Ty {
        match self {
            Refined::Top(ty) | Refined::Bot(ty) => ty.clone(),
            Refined::Var(var) => Ty::Var(*var),
            Refined::Atom(atom) => Ty::Con(atom.con, atom.args.iter().map(Refined::erase).collect()),
            Refined::Tuple(parts) => Ty::Tuple(parts.iter().map(Refined::erase).collect()),
            Refined::Record(fields) => Ty::Record(fields.iter().map(|(l, ty)| (l.clone(), ty.erase())).collect()),
            Refined::Arrow(from, to) => Ty::Arrow(from.erase().into(), to.erase().into()),
            Refined::And(parts) | Refined::Or(parts) => parts.first().map_or_else(Ty::unit, Refined::erase),
            Refined::All(_, body) | Refined::Exists(_, body) | Refined::Guard(_, body) | Refined::Assert(_, body) => {
                body.erase()
            }
        }
    }
}
