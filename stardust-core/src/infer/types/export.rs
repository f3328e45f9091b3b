//! From the store's nodes to the types of the typed tree.

use super::{Head, MAX_DEPTH, Node, Type, Types};
use crate::infer::tree::Ty;
use std::collections::HashMap;
use std::sync::Arc;

/// Converts each node once, so it is good only while no unknown is solved.
#[derive(Default)]
pub struct Exporter {
    done: HashMap<Type, Measured>,
}

#[derive(Clone)]
struct Measured {
    ty: Ty,
    size: usize,
    height: usize,
}

impl Exporter {
    /// `None` if the type is too large. An unknown becomes `unit`.
    pub fn export(&mut self, types: &Types, ty: Type) -> Option<Ty> {
        self.measure(types, ty, 0).map(|measured| measured.ty)
    }

    fn measure(&mut self, types: &Types, ty: Type, depth: usize) -> Option<Measured> {
        let leaf = |ty| Some(Measured { ty, size: 1, height: 0 });
        let ty = types.find(ty);
        let (head, nodes) = match types.node(ty) {
            Node::Rigid { var, .. } => return leaf(Ty::Var(*var)),
            Node::Unknown(_) | Node::Link(_) => return leaf(Ty::unit()),
            Node::Built(Head::Con(con), args) if args.is_empty() => return leaf(Ty::base(*con)),
            Node::Built(..) if depth > MAX_DEPTH => return None,
            Node::Built(head, nodes) => (head, nodes),
        };
        if let Some(measured) = self.done.get(&ty) {
            return Some(measured.clone());
        }
        let (mut parts, mut size, mut height) = (Vec::with_capacity(nodes.len()), 1, 0);
        for node in nodes.iter() {
            let part = self.measure(types, *node, depth + 1)?;
            size += part.size;
            height = height.max(part.height + 1);
            parts.push(part.ty);
        }
        if size > types.limit || height > MAX_DEPTH {
            return None;
        }
        let measured = Measured { ty: build(head, parts), size, height };
        self.done.insert(ty, measured.clone());
        Some(measured)
    }
}

fn build(head: &Head, parts: Vec<Ty>) -> Ty {
    match head {
        Head::Con(con) => Ty::Con(*con, parts.into()),
        Head::Tuple => Ty::Tuple(parts.into()),
        Head::Record(labels) => Ty::Record(labels.iter().cloned().zip(parts).collect()),
        Head::Arrow => Ty::Arrow(Arc::new(parts[0].clone()), Arc::new(parts[1].clone())),
    }
}
