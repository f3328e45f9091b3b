//! Sets, bags and the values of an `indexdatatype`, each known by a number.
//!
//! A union only notes its operands, so an index that no condition looks into costs a constant for each constructor.

use super::{Check, Ix, Table};
use std::collections::BTreeMap;

#[derive(Default)]
pub(super) struct Terms {
    /// Each mentions only earlier ones.
    all: Vec<Term>,
    numbers: Table<Term, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Term {
    Built(i64, Vec<Ix>),
    Items(Vec<i128>),
    Union(usize, usize),
}

/// How often each item occurs. `u128::MAX` stands for that or more.
type Counts = BTreeMap<i128, u128>;

impl Check {
    /// Equal terms get equal numbers.
    pub fn build(&mut self, constructor: i64, fields: &[Ix]) -> Ix {
        if fields.contains(&Ix::UNKNOWN) { Ix::UNKNOWN } else { self.number(Term::Built(constructor, fields.to_vec())) }
    }

    pub fn is_built_by(&mut self, term: Ix, constructor: i64) -> Ix {
        match self.term(term) {
            Some(Term::Built(own, _)) => Ix::bool(&(*own == constructor)),
            _ => Ix::UNKNOWN,
        }
    }

    pub fn field(&mut self, term: Ix, position: usize) -> Ix {
        match self.term(term) {
            Some(Term::Built(_, fields)) => fields.get(position).copied().unwrap_or(Ix::UNKNOWN),
            _ => Ix::UNKNOWN,
        }
    }

    pub fn empty(&mut self) -> Ix {
        self.number(Term::Items(Vec::new()))
    }

    pub fn single(&mut self, item: Ix) -> Ix {
        item.known().map_or(Ix::UNKNOWN, |item| self.number(Term::Items(vec![item])))
    }

    pub fn union(&mut self, a: Ix, b: Ix) -> Ix {
        let Some((a, b)) = a.known().zip(b.known()) else { return Ix::UNKNOWN };
        self.number(Term::Union(a as usize, b as usize))
    }

    pub fn inter(&mut self, a: Ix, b: Ix) -> Ix {
        self.filtered(a, b, |in_second| in_second)
    }

    pub fn diff(&mut self, a: Ix, b: Ix) -> Ix {
        self.filtered(a, b, |in_second| !in_second)
    }

    pub fn member(&mut self, item: Ix, of: Ix) -> Ix {
        let Some((item, counts)) = item.known().zip(self.counts(of)) else { return Ix::UNKNOWN };
        Ix::bool(&counts.contains_key(&item))
    }

    pub fn subset(&mut self, a: Ix, b: Ix) -> Ix {
        let Some((a, b)) = self.counts(a).zip(self.counts(b)) else { return Ix::UNKNOWN };
        Ix::bool(&a.keys().all(|item| b.contains_key(item)))
    }

    pub fn same_set(&mut self, a: Ix, b: Ix) -> Ix {
        self.subset(a, b).and(self.subset(b, a))
    }

    pub fn same_bag(&mut self, a: Ix, b: Ix) -> Ix {
        match self.counts(a).zip(self.counts(b)) {
            Some((a, b)) if a.values().all(|count| *count < u128::MAX) => Ix::bool(&(a == b)),
            _ => Ix::UNKNOWN,
        }
    }

    fn filtered(&mut self, a: Ix, b: Ix, keep: fn(bool) -> bool) -> Ix {
        let Some((a, b)) = self.counts(a).zip(self.counts(b)) else { return Ix::UNKNOWN };
        self.number(Term::Items(a.into_keys().filter(|item| keep(b.contains_key(item))).collect()))
    }

    /// Takes the unions from the last to the first, so that one which is shared is opened once.
    fn counts(&mut self, collection: Ix) -> Option<Counts> {
        let (mut counts, mut todo) = (Counts::new(), BTreeMap::from([(collection.known()? as usize, 1_u128)]));
        while let Some((number, times)) = todo.pop_last() {
            let add = |count: &mut u128| *count = count.saturating_add(times);
            match self.state().terms.all.get(number)? {
                Term::Items(items) => items.iter().for_each(|item| add(counts.entry(*item).or_default())),
                Term::Union(a, b) => [a, b].into_iter().for_each(|part| add(todo.entry(*part).or_default())),
                Term::Built(..) => return None,
            }
        }
        Some(counts)
    }

    fn term(&mut self, number: Ix) -> Option<&Term> {
        self.state().terms.all.get(number.known()? as usize)
    }

    fn number(&mut self, term: Term) -> Ix {
        let Terms { all, numbers } = &mut self.state().terms;
        Ix::length(*numbers.entry(term).or_insert_with_key(|term| {
            all.push(term.clone());
            all.len() - 1
        }))
    }
}
