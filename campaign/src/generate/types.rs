//! The generator's own types, and how to get from one to a narrower or a wider one.

use super::Writer;
use super::indices::{Domain, Twin};
use super::sorts::{self, Sort};
use std::fmt;

/// Each has a value, whatever the integers in scope are.
#[derive(Clone, PartialEq)]
pub enum Ty {
    Int,
    Exact(Twin),
    /// At least this, and at most so much more.
    Range(Twin, Option<i64>),
    Bool(Option<Twin>),
    Sorted(Sort),
    Indexed(Domain, Twin),
    Text(Option<Twin>),
    Sequence(Sequence, Box<Ty>, Option<Twin>),
    Holder(Holder, Box<Ty>),
    Pair(Box<Ty>, Box<Ty>),
    Arrow(Box<Ty>, Box<Ty>),
    Union(Box<Ty>, Box<Ty>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sequence {
    List,
    Vector,
    Array,
}

/// Types with one parameter: two covariant, one contravariant and two invariant.
#[derive(Clone, Copy, PartialEq)]
pub enum Holder {
    Option,
    Box,
    Sink,
    Ref,
    Slot,
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = |index: &Option<Twin>| index.as_ref().map_or_else(String::new, |twin| format!("({})", twin.index));
        match self {
            Ty::Int => write!(f, "int"),
            Ty::Exact(value) => write!(f, "int({})", value.index),
            Ty::Range(low, None) => write!(f, "(-exists v : int- [v >= {}] int(v))", low.index),
            Ty::Range(low, Some(width)) => {
                write!(f, "(-exists v : int- [{0} <= v <= {0} + {width}] int(v))", low.index)
            }
            Ty::Bool(truth) => write!(f, "bool{}", at(truth)),
            Ty::Sorted(sort) => write!(f, "{}", sorts::NAMES[*sort]),
            Ty::Indexed(domain, twin) => write!(f, "{}({})", domain.carrier(), twin.index),
            Ty::Text(length) => write!(f, "string{}", at(length)),
            Ty::Sequence(kind, item, length) => {
                write!(f, "{item} {}{}", ["list", "vector", "array"][*kind as usize], at(length))
            }
            Ty::Holder(kind, item) => write!(f, "{item} {}", ["option", "box", "sink", "ref", "slot"][*kind as usize]),
            Ty::Pair(first, second) => write!(f, "({first} * {second})"),
            Ty::Arrow(from, to) => write!(f, "({from} -> {to})"),
            Ty::Union(first, second) => write!(f, "({first} \\/ {second})"),
        }
    }
}

impl Writer {
    pub(super) fn any_type(&mut self) -> Ty {
        self.type_within(2)
    }

    fn type_within(&mut self, depth: usize) -> Ty {
        if depth == 0 || self.random.below(5) < 2 {
            return self.simple_type();
        }
        let inner = Box::new(self.type_within(depth - 1));
        match self.random.below(9) {
            0..2 => {
                let kind = self.random.pick(&[Sequence::List, Sequence::List, Sequence::Vector, Sequence::Array]);
                Ty::Sequence(kind, inner, (!self.random.one_in(3)).then(|| self.natural()))
            }
            2..5 => {
                let kinds = [Holder::Option, Holder::Box, Holder::Sink, Holder::Ref, Holder::Ref, Holder::Slot];
                Ty::Holder(self.random.pick(&kinds), inner)
            }
            5 => Ty::Pair(inner, self.type_within(depth - 1).into()),
            6..8 => Ty::Arrow(inner, self.type_within(depth - 1).into()),
            _ => {
                self.uses("unions");
                let other = self.sibling(&inner);
                Ty::Union(inner, other.into())
            }
        }
    }

    /// One that holds no function and no cell.
    pub(super) fn simple_type(&mut self) -> Ty {
        match self.random.below(12) {
            0..5 => self.integer_type(),
            5..8 => Ty::Sorted(self.random.below(sorts::OWN)),
            8 => {
                self.uses("bool indices");
                Ty::Bool(Some(self.proposition()))
            }
            9 => Ty::Text(Some(self.natural())),
            _ => {
                let domain = self.random.pick(&Domain::ALL);
                Ty::Indexed(domain, self.indexed(domain))
            }
        }
    }

    pub(super) fn integer_type(&mut self) -> Ty {
        self.uses("int indices");
        let twin = self.integer();
        match self.random.below(4) {
            0 | 1 => Ty::Exact(twin),
            2 => Ty::Range(twin, None),
            _ => Ty::Range(twin, Some(self.random.between(1, 2))),
        }
    }

    /// Another refinement of the same ML type.
    pub(super) fn sibling(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Int | Ty::Exact(_) | Ty::Range(..) => self.integer_type(),
            Ty::Bool(_) => Ty::Bool(Some(self.proposition())),
            Ty::Sorted(sort) => Ty::Sorted((sort + 1 + self.random.below(2)) % sorts::OWN),
            Ty::Indexed(domain, _) => Ty::Indexed(*domain, self.indexed(*domain)),
            Ty::Text(_) => Ty::Text(Some(self.natural())),
            Ty::Sequence(kind, item, _) => Ty::Sequence(*kind, self.sibling(item).into(), Some(self.natural())),
            Ty::Holder(kind, item) => Ty::Holder(*kind, self.sibling(item).into()),
            Ty::Pair(first, second) => Ty::Pair(self.sibling(first).into(), self.sibling(second).into()),
            Ty::Arrow(from, to) => Ty::Arrow(from.clone(), self.sibling(to).into()),
            Ty::Union(first, _) => self.sibling(first),
        }
    }

    /// A supertype, and a strict one unless the type is invariant.
    pub(super) fn wider(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Exact(value) if !self.random.one_in(3) => Ty::Range(value.clone(), self.random.pick(&[None, Some(1)])),
            Ty::Range(low, width) if !self.random.one_in(3) => Ty::Range(low.plus(-1), width.map(|width| width + 1)),
            Ty::Int | Ty::Exact(_) | Ty::Range(..) => Ty::Int,
            Ty::Bool(_) => Ty::Bool(None),
            Ty::Text(_) => Ty::Text(None),
            Ty::Sorted(sort) if !self.random.one_in(4) => Ty::Sorted(self.random.pick(&self.family.above(*sort))),
            Ty::Sequence(kind, item, Some(_)) if self.random.one_in(3) => Ty::Sequence(*kind, item.clone(), None),
            Ty::Sequence(..) | Ty::Holder(..) | Ty::Pair(..) | Ty::Arrow(..) => {
                self.vary(ty, Self::wider, Self::narrower)
            }
            Ty::Sorted(_) | Ty::Indexed(..) | Ty::Union(..) => {
                self.uses("unions");
                Ty::Union(ty.clone().into(), self.sibling(ty).into())
            }
        }
    }

    pub(super) fn narrower(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Int => self.integer_type(),
            Ty::Range(low, None) if self.random.one_in(2) => Ty::Range(low.plus(1), None),
            Ty::Range(low, width) => Ty::Exact(low.plus(self.random.between(0, width.unwrap_or(1)))),
            Ty::Bool(None) | Ty::Text(None) => self.sibling(ty),
            Ty::Sorted(sort) => Ty::Sorted(self.random.pick(&self.family.below(*sort))),
            Ty::Union(first, second) => self.random.pick(&[first, second]).as_ref().clone(),
            Ty::Sequence(..) | Ty::Holder(..) | Ty::Pair(..) | Ty::Arrow(..) => {
                self.vary(ty, Self::narrower, Self::wider)
            }
            Ty::Exact(_) | Ty::Bool(_) | Ty::Text(_) | Ty::Indexed(..) => ty.clone(),
        }
    }

    /// Changes the parts of a type, each as its variance allows.
    fn vary(&mut self, ty: &Ty, along: Change, against: Change) -> Ty {
        self.uses("variance");
        let unchanged: Change = |_, ty| ty.clone();
        let part = |this: &mut Self, part: &Ty, right: Change, wrong: &[Change]| {
            Box::new(this.either(right, wrong)(this, part))
        };
        match ty {
            Ty::Sequence(Sequence::Array, item, length) => {
                Ty::Sequence(Sequence::Array, part(self, item, unchanged, &[along, against]), length.clone())
            }
            Ty::Sequence(kind, item, length) => {
                Ty::Sequence(*kind, part(self, item, along, &[against]), length.clone())
            }
            Ty::Holder(kind @ (Holder::Ref | Holder::Slot), item) => {
                Ty::Holder(*kind, part(self, item, unchanged, &[along, against]))
            }
            Ty::Holder(Holder::Sink, item) => Ty::Holder(Holder::Sink, part(self, item, against, &[along])),
            Ty::Holder(kind, item) => Ty::Holder(*kind, part(self, item, along, &[against])),
            Ty::Pair(first, second) => Ty::Pair(along(self, first).into(), along(self, second).into()),
            Ty::Arrow(from, to) => Ty::Arrow(part(self, from, against, &[along]), along(self, to).into()),
            _ => along(self, ty),
        }
    }
}

type Change = fn(&mut Writer, &Ty) -> Ty;
