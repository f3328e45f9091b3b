//! ML types while they are being inferred.
//!
//! A type is a node in one store. An unknown is solved by linking its node to another, and every change goes on a
//! trail, so that a failed attempt can be undone.
//!
//! Generalisation uses Rémy's levels. The level counts the `val` and `fun` declarations around a point, and each
//! unknown remembers the outermost level whose variables can reach it. When a declaration ends, the unknowns that
//! are still deeper than it belong to it alone, and become its type variables. Written type variables and local
//! datatypes have a level too: solving an outer unknown with one of them would let it out of its scope.
//!
//! Nodes are shared, but later stages walk types as trees. So every walk here counts its steps as a tree walk would,
//! and gives up at a limit.

mod export;
mod scheme;
mod unify;

pub use export::Exporter;
pub use unify::Clash;

use super::tree::{DataId, Name, Ty, TyCon, TypeVarId};
use std::rc::Rc;

/// The most nodes that a type may have at an effort of 1.
const MAX_SIZE: usize = 20_000;
/// The deepest that a type may nest.
pub const MAX_DEPTH: usize = 250;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(u32);

#[derive(Clone, Debug)]
pub enum Node {
    Link(Type),
    Unknown(Unknown),
    Rigid { var: TypeVarId, level: u32, equality: bool },
    Built(Head, Rc<[Type]>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Head {
    Con(TyCon),
    Tuple,
    /// The labels, sorted.
    Record(Rc<[Name]>),
    Arrow,
}

#[derive(Clone, Debug)]
pub struct Unknown {
    pub level: u32,
    pub equality: bool,
    pub kind: Kind,
}

/// What is known of an unknown.
#[derive(Clone, Debug)]
pub enum Kind {
    Any,
    /// The operand of an overloaded operator.
    Operand(Class),
    /// A record or tuple with at least these fields.
    Fields(Rc<[(Name, Type)]>),
}

/// Each class lies inside the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    Number,
    Ordered,
}

impl Class {
    fn contains(self, con: TyCon) -> bool {
        matches!(con, TyCon::Int | TyCon::Real) || self == Class::Ordered && matches!(con, TyCon::Char | TyCon::String)
    }
}

struct DataFacts {
    level: u32,
    equality: bool,
}

pub struct Types {
    nodes: Vec<Node>,
    trail: Vec<(Type, Node)>,
    /// The node of each type variable.
    vars: Vec<Type>,
    datatypes: Vec<DataFacts>,
    limit: usize,
    /// The steps left to the walk in progress.
    fuel: usize,
}

/// A point that the store can go back to.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

impl Types {
    pub fn new(effort: u32) -> Types {
        let limit = MAX_SIZE.saturating_mul(effort as usize);
        Types { nodes: Vec::new(), trail: Vec::new(), vars: Vec::new(), datatypes: Vec::new(), limit, fuel: 0 }
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn unknown(&mut self, level: u32, kind: Kind) -> Type {
        self.add(Node::Unknown(Unknown { level, equality: false, kind }))
    }

    pub fn equality_unknown(&mut self, level: u32) -> Type {
        self.add(Node::Unknown(Unknown { level, equality: true, kind: Kind::Any }))
    }

    pub fn base(&mut self, con: TyCon) -> Type {
        self.con(con, &[])
    }

    pub fn con(&mut self, con: TyCon, args: &[Type]) -> Type {
        self.add(Node::Built(Head::Con(con), args.into()))
    }

    pub fn tuple(&mut self, parts: &[Type]) -> Type {
        self.add(Node::Built(Head::Tuple, parts.into()))
    }

    pub fn arrow(&mut self, from: Type, to: Type) -> Type {
        self.add(Node::Built(Head::Arrow, Rc::new([from, to])))
    }

    pub fn record(&mut self, mut fields: Vec<(Name, Type)>) -> Type {
        let is_tuple = sort_fields(&mut fields);
        let (labels, parts): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
        self.add(Node::Built(if is_tuple { Head::Tuple } else { Head::Record(labels.into()) }, parts.into()))
    }

    /// Gives the next type variable its node.
    pub fn add_var(&mut self, level: u32, equality: bool) -> TypeVarId {
        let var = TypeVarId(self.vars.len() as u32);
        let node = self.add(Node::Rigid { var, level, equality });
        self.vars.push(node);
        var
    }

    /// Makes the next type variable another name for `ty`, so that a [`Ty`] can refer to what is not yet known.
    pub fn add_alias(&mut self, ty: Type) -> TypeVarId {
        self.vars.push(ty);
        TypeVarId(self.vars.len() as u32 - 1)
    }

    pub fn var(&self, var: TypeVarId) -> Type {
        self.vars[var.0 as usize]
    }

    pub fn add_datatype(&mut self, level: u32) {
        self.datatypes.push(DataFacts { level, equality: true });
    }

    pub fn deny_equality(&mut self, datatype: DataId) {
        self.datatypes[datatype.0 as usize].equality = false;
    }

    pub fn import(&mut self, ty: &Ty) -> Type {
        let parts: Rc<[Type]> = ty.parts().into_iter().map(|part| self.import(part)).collect();
        let head = match ty {
            Ty::Var(var) => return self.var(*var),
            Ty::Con(con, _) => Head::Con(*con),
            Ty::Tuple(_) => Head::Tuple,
            Ty::Record(fields) => Head::Record(fields.iter().map(|(label, _)| label.clone()).collect()),
            Ty::Arrow(..) => Head::Arrow,
        };
        self.add(Node::Built(head, parts))
    }

    /// What `ty` is now known to be. Never a link.
    pub fn node(&self, ty: Type) -> &Node {
        &self.nodes[self.find(ty).0 as usize]
    }

    pub fn is_unknown(&self, ty: Type) -> bool {
        matches!(self.node(ty), Node::Unknown(_))
    }

    /// Whether nothing at all is known of its form.
    pub fn is_free(&self, ty: Type) -> bool {
        matches!(self.node(ty), Node::Unknown(Unknown { kind: Kind::Any, .. }))
    }

    pub fn as_con(&self, ty: Type) -> Option<(TyCon, &Rc<[Type]>)> {
        match self.node(ty) {
            Node::Built(Head::Con(con), args) => Some((*con, args)),
            _ => None,
        }
    }

    pub fn as_tuple(&self, ty: Type) -> Option<&Rc<[Type]>> {
        match self.node(ty) {
            Node::Built(Head::Tuple, parts) => Some(parts),
            _ => None,
        }
    }

    /// The parts of a tuple or record.
    pub fn as_product(&self, ty: Type) -> Option<&Rc<[Type]>> {
        match self.node(ty) {
            Node::Built(Head::Tuple | Head::Record(_), parts) => Some(parts),
            _ => None,
        }
    }

    /// A tuple or record like `ty`, with other parts.
    pub fn with_parts(&mut self, ty: Type, parts: Rc<[Type]>) -> Type {
        let head = if let Node::Built(head, _) = self.node(ty) { head.clone() } else { Head::Tuple };
        self.add(Node::Built(head, parts))
    }

    pub fn as_arrow(&self, ty: Type) -> Option<(Type, Type)> {
        match self.node(ty) {
            Node::Built(Head::Arrow, parts) => Some((parts[0], parts[1])),
            _ => None,
        }
    }

    /// The position and type of a field of a record or tuple.
    pub fn field(&self, ty: Type, label: &str) -> Option<(usize, Type)> {
        let Node::Built(head, parts) = self.node(ty) else { return None };
        let position = match head {
            Head::Tuple => label.parse::<usize>().ok()?.checked_sub(1)?,
            Head::Record(labels) => labels.binary_search_by(|other| (**other).cmp(label)).ok()?,
            _ => return None,
        };
        Some((position, *parts.get(position)?))
    }

    /// The nodes of `ty`, as far as the limit on size.
    pub fn nodes_in(&self, ty: Type) -> impl Iterator<Item = &Node> {
        let mut todo = vec![ty];
        let next = move || {
            let node = self.node(todo.pop()?);
            if let Node::Built(_, parts) = node {
                todo.extend(parts.iter().rev());
            }
            Some(node)
        };
        std::iter::from_fn(next).take(self.limit)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.trail.len())
    }

    pub fn undo(&mut self, to: Checkpoint) {
        for (ty, node) in self.trail.drain(to.0..).rev() {
            self.nodes[ty.0 as usize] = node;
        }
    }

    /// Makes the changes since a checkpoint permanent, even if an earlier one is gone back to.
    pub fn keep(&mut self, since: Checkpoint) {
        self.trail.truncate(since.0);
    }

    fn add(&mut self, node: Node) -> Type {
        self.nodes.push(node);
        Type(self.nodes.len() as u32 - 1)
    }

    fn set(&mut self, ty: Type, node: Node) {
        let old = std::mem::replace(&mut self.nodes[ty.0 as usize], node);
        self.trail.push((ty, old));
    }

    fn find(&self, mut ty: Type) -> Type {
        while let Node::Link(next) = self.nodes[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    fn step(&mut self, depth: usize) -> Result<(), Clash> {
        if self.fuel == 0 || depth > MAX_DEPTH {
            return Err(Clash::TooLarge);
        }
        self.fuel -= 1;
        Ok(())
    }
}

/// Puts fields in the order of their positions, and tells whether their labels are those of a tuple.
pub fn sort_fields<T>(fields: &mut [(Name, T)]) -> bool {
    let count = fields.len();
    let number = |label: &str| label.parse::<usize>().ok().filter(|n| (1..=count).contains(n));
    let is_tuple = count != 1 && fields.iter().all(|(label, _)| number(label).is_some());
    if is_tuple {
        fields.sort_by_key(|(label, _)| number(label));
    } else {
        fields.sort_by(|a, b| a.0.cmp(&b.0));
    }
    is_tuple
}
