//! Generalisation and instantiation.

use super::{Clash, Kind, Node, Type, Types, Unknown};
use crate::infer::tree::TypeVarId;

impl Types {
    /// Turns the unknowns of `types` that are deeper than `level` into new type variables, and gives those.
    ///
    /// An operand of an overloaded operator and a record with unknown fields stay as they are, for a later use to
    /// settle.
    pub fn generalise(&mut self, types: &[Type], level: u32) -> Result<Vec<TypeVarId>, Clash> {
        let mut unknowns = Vec::new();
        for ty in types {
            unknowns.extend(self.unknowns(*ty)?);
        }
        for &node in &unknowns {
            if !self.is_free(node) {
                self.hold(node, level)?;
            }
        }
        let mut vars = Vec::new();
        for node in unknowns {
            if let Node::Unknown(unknown) = self.node(node)
                && unknown.level > level
            {
                let var = self.add_var(level + 1, unknown.equality);
                self.set(node, Node::Link(self.var(var)));
                vars.push(var);
            }
        }
        Ok(vars)
    }

    /// Keeps the unknowns of `ty` from being generalised at `level`.
    pub fn hold(&mut self, ty: Type, level: u32) -> Result<(), Clash> {
        for node in self.unknowns(ty)? {
            if let Node::Unknown(unknown) = self.node(node)
                && unknown.level > level
            {
                self.set(node, Node::Unknown(Unknown { level, ..unknown.clone() }));
            }
        }
        Ok(())
    }

    /// Replaces a type variable that turns out to have no declaration to belong to by `unit`.
    pub fn discard_var(&mut self, var: TypeVarId) {
        let unit = self.tuple(&[]);
        self.set(self.var(var), Node::Link(unit));
    }

    pub fn needs_equality(&self, var: TypeVarId) -> bool {
        matches!(self.node(self.var(var)), Node::Rigid { equality: true, .. })
    }

    /// A copy of `ty` with a new unknown for each of `vars`, and those unknowns.
    pub fn instantiate(&mut self, ty: Type, vars: &[TypeVarId], level: u32) -> Result<(Type, Vec<Type>), Clash> {
        if vars.is_empty() {
            return Ok((ty, Vec::new()));
        }
        let mut fresh = |&var: &TypeVarId| {
            self.add(Node::Unknown(Unknown { level, equality: self.needs_equality(var), kind: Kind::Any }))
        };
        let instance: Vec<Type> = vars.iter().map(&mut fresh).collect();
        let mut mapping: Vec<_> = vars.iter().copied().zip(instance.iter().copied()).collect();
        mapping.sort_unstable();
        self.fuel = self.limit;
        Ok((self.copy(ty, &mapping, 0)?, instance))
    }

    fn copy(&mut self, ty: Type, mapping: &[(TypeVarId, Type)], depth: usize) -> Result<Type, Clash> {
        self.step(depth)?;
        Ok(match self.node(ty).clone() {
            Node::Rigid { var, .. } => mapping.binary_search_by_key(&var, |pair| pair.0).map_or(ty, |at| mapping[at].1),
            Node::Built(head, parts) if !parts.is_empty() => {
                let parts = parts.iter().map(|part| self.copy(*part, mapping, depth + 1)).collect::<Result<_, _>>()?;
                self.add(Node::Built(head, parts))
            }
            _ => ty,
        })
    }

    /// From left to right, with repeats.
    fn unknowns(&mut self, ty: Type) -> Result<Vec<Type>, Clash> {
        self.fuel = self.limit;
        let (mut found, mut todo) = (Vec::new(), vec![(ty, 0)]);
        while let Some((ty, depth)) = todo.pop() {
            self.step(depth)?;
            match self.node(ty) {
                Node::Unknown(unknown) => {
                    found.push(self.find(ty));
                    if let Kind::Fields(fields) = &unknown.kind {
                        todo.extend(fields.iter().map(|(_, field)| (*field, depth + 1)));
                    }
                }
                Node::Built(_, parts) => todo.extend(parts.iter().rev().map(|part| (*part, depth + 1))),
                Node::Rigid { .. } | Node::Link(_) => {}
            }
        }
        Ok(found)
    }
}
