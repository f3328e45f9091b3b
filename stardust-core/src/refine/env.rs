//! What the local names in scope stand for. Top-level ones are kept by the checker.

use super::types::Type;
use super::value::Value;
use crate::index::Term;
use crate::infer::tree::{ExnId, IndexVarId, Ty, TypeVarId, VarId};
use std::rc::Rc;

/// A list that shares its tail, so that a closure keeps its environment for nothing.
#[derive(Clone, Default)]
pub struct Env {
    entries: Option<Rc<(Entry, Env)>>,
    /// The ML types at which a polymorphic `val` is being evaluated.
    instances: Option<Rc<[(TypeVarId, Ty)]>>,
}

pub enum Entry {
    Var(VarId, Binding),
    Index(IndexVarId, Term),
    /// A local exception, with the type of its argument.
    Exception(ExnId, Type),
}

#[derive(Clone)]
pub enum Binding {
    Value(Value),
    /// A type over the variable's generics, and how many arguments it takes before anything runs.
    Scheme(Type, usize),
    /// A variable of a polymorphic `val` with no annotation. The right side is a value, so it is evaluated anew at
    /// each use. The number picks the declaration from the checker's table.
    Generic(usize),
}

impl Env {
    pub fn with(&self, entry: Entry) -> Env {
        Env { entries: Some(Rc::new((entry, self.clone()))), instances: self.instances.clone() }
    }

    pub fn with_value(&self, var: VarId, value: Value) -> Env {
        self.with(Entry::Var(var, Binding::Value(value)))
    }

    pub fn with_instances(&self, vars: &[TypeVarId], types: &[Ty]) -> Env {
        let new = vars.iter().copied().zip(types.iter().cloned());
        let old = self.instances.iter().flat_map(|old| old.iter().cloned());
        Env { entries: self.entries.clone(), instances: Some(new.chain(old).collect()) }
    }

    /// Innermost first.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        std::iter::successors(self.entries.as_deref(), |(_, rest)| rest.entries.as_deref()).map(|(entry, _)| entry)
    }

    /// The variables that are bound to single values, innermost first.
    pub fn values(&self) -> impl Iterator<Item = (VarId, &Value)> {
        self.entries().filter_map(|entry| match entry {
            Entry::Var(var, Binding::Value(value)) => Some((*var, value)),
            _ => None,
        })
    }

    pub fn var(&self, var: VarId) -> Option<&Binding> {
        let mut env = self;
        while let Some(link) = &env.entries {
            match &link.0 {
                Entry::Var(bound, binding) if bound.0 == var.0 => return Some(binding),
                _ => env = &link.1,
            }
        }
        None
    }

    pub fn index(&self, var: IndexVarId) -> Option<&Term> {
        self.entries().find_map(|entry| match entry {
            Entry::Index(bound, term) if *bound == var => Some(term),
            _ => None,
        })
    }

    pub fn exception(&self, exception: ExnId) -> Option<&Type> {
        self.entries().find_map(|entry| match entry {
            Entry::Exception(bound, ty) if *bound == exception => Some(ty),
            _ => None,
        })
    }

    pub fn instance(&self, var: TypeVarId) -> Option<&Ty> {
        self.instances.as_ref()?.iter().find(|(bound, _)| *bound == var).map(|(_, ty)| ty)
    }

    /// An ML type of the tree, as it is in this evaluation.
    pub fn ml(&self, ty: &Ty) -> Ty {
        let Some(instances) = &self.instances else { return ty.clone() };
        let (vars, types): (Vec<TypeVarId>, Vec<Ty>) = instances.iter().cloned().unzip();
        ty.substitute(&vars, &types)
    }
}
