//! Makes two types equal.

use super::{Head, Kind, Node, Type, Types, Unknown};
use crate::infer::tree::{Name, TyCon};

/// Why two types cannot be made equal.
#[derive(Clone, Debug)]
pub enum Clash {
    Different,
    /// One would have to contain itself.
    Infinite,
    /// This part does not admit equality.
    NoEquality(Type),
    /// This local datatype or type variable would leave its scope.
    Escapes(Type),
    /// This record or tuple lacks the field.
    NoField(Type, Name),
    TooLarge,
}

/// What solving an unknown asks of its solution.
#[derive(Clone, Copy)]
struct Demand {
    solving: Type,
    level: u32,
    equality: bool,
}

impl Types {
    /// Changes nothing if it fails.
    pub fn unify(&mut self, a: Type, b: Type) -> Result<(), Clash> {
        let before = self.checkpoint();
        self.fuel = self.limit.saturating_mul(2);
        let result = self.unify_at(a, b, 0);
        if result.is_err() {
            self.undo(before);
        }
        result
    }

    /// Whether they could be unified. Changes nothing.
    pub fn fits(&mut self, a: Type, b: Type) -> bool {
        let before = self.checkpoint();
        let fits = self.unify(a, b).is_ok();
        self.undo(before);
        fits
    }

    fn unify_at(&mut self, a: Type, b: Type, depth: usize) -> Result<(), Clash> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Ok(());
        }
        self.step(depth)?;
        // Linking the newer node to the older keeps chains of links short.
        let (newer, older) = (a.max(b), a.min(b));
        match (self.node(newer).clone(), self.node(older).clone()) {
            (Node::Unknown(unknown), _) => self.solve(newer, &unknown, older, depth),
            (_, Node::Unknown(unknown)) => self.solve(older, &unknown, newer, depth),
            (Node::Built(f, xs), Node::Built(g, ys)) if f == g && xs.len() == ys.len() => {
                xs.iter().zip(ys.iter()).try_for_each(|(x, y)| self.unify_at(*x, *y, depth + 1))
            }
            _ => Err(Clash::Different),
        }
    }

    fn solve(&mut self, node: Type, unknown: &Unknown, solution: Type, depth: usize) -> Result<(), Clash> {
        self.impose(Demand { solving: node, level: unknown.level, equality: unknown.equality }, solution, depth)?;
        self.set(node, Node::Link(solution));
        match (&unknown.kind, self.node(solution).clone()) {
            (Kind::Any, _) => Ok(()),
            (kind, Node::Unknown(other)) => self.merge(kind, solution, other, depth),
            (Kind::Operand(class), Node::Built(Head::Con(con), _)) if class.contains(con) => Ok(()),
            (Kind::Fields(fields), Node::Built(Head::Tuple | Head::Record(_), _)) => {
                fields.iter().try_for_each(|(label, ty)| match self.field(solution, label) {
                    Some((_, field)) => self.unify_at(*ty, field, depth + 1),
                    None => Err(Clash::NoField(solution, label.clone())),
                })
            }
            _ => Err(Clash::Different),
        }
    }

    /// Adds `kind` to what is known of the unknown at `node`.
    fn merge(&mut self, kind: &Kind, node: Type, unknown: Unknown, depth: usize) -> Result<(), Clash> {
        if let Kind::Fields(fields) = kind {
            let demand = Demand { solving: node, level: unknown.level, equality: unknown.equality };
            fields.iter().try_for_each(|(_, ty)| self.impose(demand, *ty, depth + 1))?;
        }
        let mut shared = Vec::new();
        let kind = match (kind, &unknown.kind) {
            (_, Kind::Any) => kind.clone(),
            (Kind::Operand(a), Kind::Operand(b)) => Kind::Operand(*a.min(b)),
            (Kind::Fields(new), Kind::Fields(old)) => {
                let mut all = old.to_vec();
                for (label, ty) in new.iter() {
                    match old.iter().find(|(other, _)| other == label) {
                        Some((_, other)) => shared.push((*ty, *other)),
                        None => all.push((label.clone(), *ty)),
                    }
                }
                Kind::Fields(all.into())
            }
            _ => return Err(Clash::Different),
        };
        self.set(node, Node::Unknown(Unknown { kind, ..unknown }));
        shared.into_iter().try_for_each(|(a, b)| self.unify_at(a, b, depth + 1))
    }

    /// The occurs check, which also hands the unknown's level and need for equality on to its solution.
    fn impose(&mut self, demand: Demand, ty: Type, depth: usize) -> Result<(), Clash> {
        self.step(depth)?;
        let ty = self.find(ty);
        match self.node(ty).clone() {
            _ if ty == demand.solving => Err(Clash::Infinite),
            Node::Unknown(old) => {
                let (level, equality) = (old.level.min(demand.level), old.equality || demand.equality);
                if (level, equality) != (old.level, old.equality) {
                    self.set(ty, Node::Unknown(Unknown { level, equality, kind: old.kind.clone() }));
                }
                match old.kind {
                    Kind::Fields(fields) => fields.iter().try_for_each(|(_, ty)| self.impose(demand, *ty, depth + 1)),
                    _ => Ok(()),
                }
            }
            Node::Rigid { level, .. } if level > demand.level => Err(Clash::Escapes(ty)),
            Node::Rigid { var, level, equality: false } if demand.equality => {
                self.set(ty, Node::Rigid { var, level, equality: true });
                Ok(())
            }
            Node::Rigid { .. } | Node::Link(_) => Ok(()),
            Node::Built(head, parts) => {
                let inner = self.impose_on_head(demand, ty, &head)?;
                parts.iter().try_for_each(|part| self.impose(inner, *part, depth + 1))
            }
        }
    }

    /// What the demand asks of the parts under `head`.
    fn impose_on_head(&self, demand: Demand, ty: Type, head: &Head) -> Result<Demand, Clash> {
        let admits_equality = match head {
            // Cells are compared by identity, whatever they hold.
            Head::Con(TyCon::Ref | TyCon::Array) => return Ok(Demand { equality: false, ..demand }),
            Head::Con(TyCon::Data(id)) if self.datatypes[id.0 as usize].level > demand.level => {
                return Err(Clash::Escapes(ty));
            }
            Head::Con(TyCon::Data(id)) => self.datatypes[id.0 as usize].equality,
            Head::Arrow | Head::Con(TyCon::Exn) => false,
            _ => true,
        };
        if demand.equality && !admits_equality { Err(Clash::NoEquality(ty)) } else { Ok(demand) }
    }
}
