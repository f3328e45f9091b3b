//! ML types: what is left of a type once its refinements are erased.

use super::{DataId, Name, TypeVarId};
use std::sync::Arc;

/// No unification variable is left in it: one that nothing determines has become `unit`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Ty {
    /// Bound by a datatype, or by an enclosing [`super::Group`] or [`super::Val`].
    Var(TypeVarId),
    Con(TyCon, Arc<[Ty]>),
    /// `unit` has no parts. A record labelled 1 to n, for any n but 1, is a tuple.
    Tuple(Arc<[Ty]>),
    /// Sorted by label. Terms and patterns refer to a field by its position here.
    Record(Arc<[(Name, Ty)]>),
    Arrow(Arc<Ty>, Arc<Ty>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum TyCon {
    Int,
    Real,
    Bool,
    Char,
    String,
    Exn,
    Ref,
    Array,
    Vector,
    /// Includes `list`, `option` and `order`.
    Data(DataId),
}

#[derive(Clone, Debug)]
pub struct TypeVar {
    /// Without its quotes.
    pub name: Name,
    /// Whether its instances must admit equality.
    pub equality: bool,
}

impl Ty {
    pub fn unit() -> Ty {
        Ty::Tuple(Arc::new([]))
    }

    pub fn base(con: TyCon) -> Ty {
        Ty::Con(con, Arc::new([]))
    }

    /// The types directly inside this one.
    pub fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::Var(_) => Vec::new(),
            Ty::Con(_, parts) | Ty::Tuple(parts) => parts.iter().collect(),
            Ty::Record(fields) => fields.iter().map(|(_, ty)| ty).collect(),
            Ty::Arrow(from, to) => vec![from, to],
        }
    }

    /// Replaces each of `vars` by the type at the same position in `by`.
    pub fn substitute(&self, vars: &[TypeVarId], by: &[Ty]) -> Ty {
        let inside = |ty: &Ty| ty.substitute(vars, by);
        match self {
            Ty::Var(var) => vars.iter().zip(by).find(|(v, _)| *v == var).map_or(self, |(_, ty)| ty).clone(),
            Ty::Con(con, args) => Ty::Con(*con, args.iter().map(inside).collect()),
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(inside).collect()),
            Ty::Record(fields) => Ty::Record(fields.iter().map(|(label, ty)| (label.clone(), inside(ty))).collect()),
            Ty::Arrow(from, to) => Ty::Arrow(Arc::new(inside(from)), Arc::new(inside(to))),
        }
    }
}
