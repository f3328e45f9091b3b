//! Inclusion between datasorts that are given by tree grammars.
//!
//! Every question is put in one form: is there no value that has all the types in `within` and none of those in
//! `outside`? Inclusion, emptiness, and inclusion of an intersection in a union are all cases of it, so no
//! intersection is built unless a program asks about it.
//!
//! A question about datasorts becomes one about the argument of each constructor. One that comes up again while it
//! is being answered is taken to hold, since a smallest counterexample could not contain a smaller one. With
//!
//! ```text
//! even = Nil | Cons of odd      odd = Cons of even      nonempty = Cons of list
//! ```
//!
//! `odd` outside `nonempty` has no `Nil`, and its `Cons` would need an `even` outside `list`: so `odd` is included.
//! Tuples are split as in Hosoya, Vouillon and Pierce's algorithm for regular expression types: a tuple escapes
//! another by escaping it in at least one position.
//!
//! Indices and functions are compared only by their form, and a question that takes too long gets the answer that
//! proves nothing.

use super::Catalog;
use crate::infer::tree::{ConId, DataId, TyCon};
use crate::refine::types::{Atom, Kind, Type};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};

const MAX_STEPS: usize = 20_000;
/// The types met in a nested datatype grow without end.
const MAX_TYPE_SIZE: u32 = 200;

#[derive(Default)]
pub struct Grammar {
    /// The number by which a question names each type.
    types: FxHashMap<Key, usize>,
    empty: FxHashSet<Question>,
    inhabited: FxHashSet<Question>,
}

type Question = (Vec<usize>, Vec<usize>);

/// A type, compared by its form.
struct Key(Type);

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        self.0.same(&other.0)
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.any(&mut |part| {
            match part.kind() {
                Kind::Atom(atom) => (atom.con, atom.sort, &atom.index).hash(state),
                Kind::Var(var) => var.hash(state),
                _ => {}
            }
            false
        });
    }
}

impl Grammar {
    /// `true` only if no value has all of `within` and none of `outside`.
    pub fn is_empty(&mut self, catalog: &Catalog<'_>, within: &[Type], outside: &[Type]) -> bool {
        Search { grammar: self, catalog, assumed: Vec::new(), steps: 0 }.empty(within, outside)
    }

    /// `true` only if no value with this constructor has all of `within`.
    pub fn excludes(&mut self, catalog: &Catalog<'_>, within: &[&Atom], con: ConId) -> bool {
        Search { grammar: self, catalog, assumed: Vec::new(), steps: 0 }.empty_at(con, within, &[])
    }

    fn numbers(&mut self, types: &[Type]) -> Vec<usize> {
        let mut number = |ty: &Type| {
            let next = self.types.len();
            *self.types.entry(Key(ty.clone())).or_insert(next)
        };
        let mut numbers: Vec<usize> = types.iter().map(&mut number).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers
    }
}

struct Search<'a, 'p> {
    grammar: &'a mut Grammar,
    catalog: &'a Catalog<'p>,
    /// The questions put in `grammar.empty` by this search. A failure takes back those that may have rested on it.
    assumed: Vec<Question>,
    steps: usize,
}

impl Search<'_, '_> {
    fn empty(&mut self, within: &[Type], outside: &[Type]) -> bool {
        self.steps += 1;
        if self.steps > MAX_STEPS || within.iter().chain(outside).any(|ty| ty.size() > MAX_TYPE_SIZE) {
            return false;
        }
        let (within, outside) = (Type::and(within.to_vec()), Type::or(outside.to_vec()));
        let within = match within.kind() {
            Kind::And(parts) => &parts[..],
            Kind::Top => &[],
            _ => std::slice::from_ref(&within),
        };
        let outside = match outside.kind() {
            Kind::Or(parts) => &parts[..],
            Kind::Bot => &[],
            _ => std::slice::from_ref(&outside),
        };
        for (at, ty) in within.iter().enumerate() {
            match ty.kind() {
                Kind::Bot => return true,
                Kind::Or(cases) => return cases.iter().all(|case| self.empty(&replaced(within, at, case), outside)),
                _ => {}
            }
        }
        for (at, ty) in outside.iter().enumerate() {
            match ty.kind() {
                _ if ty.is_trivial() || within.iter().any(|known| known.same(ty)) => return true,
                Kind::And(parts) => return parts.iter().all(|part| self.empty(within, &replaced(outside, at, part))),
                _ => {}
            }
        }
        self.remembering(within, outside)
    }

    fn remembering(&mut self, within: &[Type], outside: &[Type]) -> bool {
        let question = (self.grammar.numbers(within), self.grammar.numbers(outside));
        if self.grammar.inhabited.contains(&question) {
            return false;
        }
        if !self.grammar.empty.insert(question.clone()) {
            return true;
        }
        let earlier = self.assumed.len();
        self.assumed.push(question.clone());
        let empty = outside.iter().any(|upper| within.iter().any(|lower| self.plainly_below(lower, upper)))
            || self.empty_by_parts(within, outside);
        if !empty {
            for doubtful in self.assumed.drain(earlier..) {
                self.grammar.empty.remove(&doubtful);
            }
            if self.steps <= MAX_STEPS || earlier == 0 {
                self.grammar.inhabited.insert(question);
            }
        }
        empty
    }

    fn below(&mut self, lower: &Type, upper: &Type) -> bool {
        self.empty(std::slice::from_ref(lower), std::slice::from_ref(upper))
    }

    fn plainly_below(&mut self, lower: &Type, upper: &Type) -> bool {
        match (lower.kind(), upper.kind()) {
            (Kind::Arrow(takes, gives), Kind::Arrow(given, wanted)) => {
                self.below(given, takes) && self.below(gives, wanted)
            }
            (Kind::Atom(lower), Kind::Atom(upper)) => {
                self.catalog.is_subsort(lower.sort, upper.sort)
                    && (upper.index.is_empty() || upper.index == lower.index)
                    && lower.args.iter().zip(&upper.args).enumerate().all(|(position, (ours, theirs))| {
                        let variance = self.catalog.variance(lower.con, position);
                        (!variance.gives || self.below(ours, theirs)) && (!variance.takes || self.below(theirs, ours))
                    })
            }
            _ => lower.is_same_up_to_names(upper),
        }
    }

    fn empty_by_parts(&mut self, within: &[Type], outside: &[Type]) -> bool {
        let tuples = |types: &[Type]| -> Vec<Vec<Type>> {
            types
                .iter()
                .filter_map(|ty| if let Kind::Tuple(parts, _) = ty.kind() { Some(parts.clone()) } else { None })
                .collect()
        };
        let (inner, escaped) = (tuples(within), tuples(outside));
        if let Some(width) = inner.iter().chain(&escaped).map(Vec::len).next() {
            let column = |position: usize| inner.iter().map(|parts| parts[position].clone()).collect();
            let columns: Vec<Vec<Type>> = (0..width).map(column).collect();
            return columns.iter().any(|column| self.empty(column, &[]))
                || self.empty_tuple(&columns, &mut vec![Vec::new(); width], &escaped);
        }
        let (within, outside) = (atoms(within), atoms(outside));
        let Some(datatype) = within.iter().chain(&outside).find_map(|atom| self.grammar_datatype(atom)) else {
            return false;
        };
        self.catalog.program[datatype].constructors.iter().all(|con| self.empty_at(*con, &within, &outside))
    }

    /// No column is empty outside its `avoided` types. Each of `escaped` must yet be escaped at some position.
    fn empty_tuple(&mut self, columns: &[Vec<Type>], avoided: &mut [Vec<Type>], escaped: &[Vec<Type>]) -> bool {
        let Some((next, rest)) = escaped.split_first() else { return false };
        (0..columns.len()).all(|position| {
            avoided[position].push(next[position].clone());
            let empty = self.empty(&columns[position], &avoided[position]) || self.empty_tuple(columns, avoided, rest);
            avoided[position].pop();
            empty
        })
    }

    fn empty_at(&mut self, con: ConId, within: &[&Atom], outside: &[&Atom]) -> bool {
        let inner: Vec<Type> = within.iter().filter_map(|atom| self.arguments(atom, con)).collect();
        let escaped: Vec<Type> =
            outside.iter().filter(|atom| atom.index.is_empty()).filter_map(|atom| self.arguments(atom, con)).collect();
        self.empty(&inner, &escaped)
    }

    /// The arguments with which the constructor has this type, if that does not depend on indices.
    fn arguments(&self, atom: &Atom, con: ConId) -> Option<Type> {
        let (program, sort) = (self.catalog.program, atom.sort?);
        if self.catalog.is_grammar(sort) {
            let own = self.catalog.productions(sort).iter().filter(|(other, _)| *other == con);
            return Some(Type::or(own.map(|(_, arg)| arg.with_params(&atom.args)).collect()));
        }
        let plain = program[con].datacon.is_none() && sort == program[program[con].datatype].own_sort;
        plain.then(|| self.catalog.conjuncts(con)[0].arg.with_params(&atom.args))
    }

    fn grammar_datatype(&self, atom: &Atom) -> Option<DataId> {
        let TyCon::Data(datatype) = atom.con else { return None };
        atom.sort.is_some_and(|sort| self.catalog.is_grammar(sort)).then_some(datatype)
    }
}

fn atoms(types: &[Type]) -> Vec<&Atom> {
    types.iter().filter_map(|ty| if let Kind::Atom(atom) = ty.kind() { Some(atom) } else { None }).collect()
}

fn replaced(types: &[Type], at: usize, by: &Type) -> Vec<Type> {
    let mut types = types.to_vec();
    types[at] = by.clone();
    types
}
