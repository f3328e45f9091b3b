//! What each name means at a point in the program.

use super::annotations::{Abbreviation, Sort, Term};
use super::terms::Operator;
use super::tree::{ConId, ExnId, IndexConId, Name, Refined, SortId, TyCon, VarId};
use std::collections::HashMap;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Value {
    Var(VarId),
    /// The copies of a value that has several ML types, and how many arguments all of them take before they run.
    Overloaded(Rc<[VarId]>, usize),
    Operator(Operator),
    Constructor(ConId),
    Exception(ExnId),
    Bool(bool),
    Ref,
    /// A variable whose declaration has an error, with the copies that stand in for it.
    BrokenVar(Rc<[VarId]>),
    /// A constructor or exception whose declaration has an error.
    BrokenConstructor,
}

impl Value {
    /// Whether a pattern of this name matches it, where any other name would bind a variable.
    pub fn is_constructor(&self) -> bool {
        !matches!(self, Value::Var(_) | Value::Overloaded(..) | Value::Operator(_) | Value::BrokenVar(_))
    }
}

#[derive(Clone)]
pub enum TypeName {
    Builtin(TyCon),
    Unit,
    Top,
    Bot,
    /// A datatype goes by its own sort.
    Sort(SortId),
    Abbreviation(Rc<Abbreviation>),
    Broken,
}

#[derive(Clone)]
pub enum IndexName {
    Term(Term),
    Constructor(IndexConId),
    Broken,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub values: Table<Value>,
    pub types: Table<TypeName>,
    /// Inside an abbreviation, a parameter stands for its argument.
    pub type_vars: Table<Refined>,
    /// `None` if its declaration has an error.
    pub sorts: Table<Option<Sort>>,
    pub indices: Table<IndexName>,
}

/// How far each table had grown.
#[derive(Clone, Copy)]
pub struct Mark([usize; 5]);

impl Scope {
    pub fn mark(&self) -> Mark {
        Mark([self.values.len(), self.types.len(), self.type_vars.len(), self.sorts.len(), self.indices.len()])
    }

    /// Forgets all that was bound since `mark`.
    pub fn restore(&mut self, mark: Mark) {
        self.forget_between(mark, self.mark());
    }

    /// Forgets what was bound between two marks, and keeps what came later.
    pub fn forget_between(&mut self, Mark(from): Mark, Mark(to): Mark) {
        self.values.forget(from[0], to[0]);
        self.types.forget(from[1], to[1]);
        self.type_vars.forget(from[2], to[2]);
        self.sorts.forget(from[3], to[3]);
        self.indices.forget(from[4], to[4]);
    }
}

/// A stack of bindings, with the latest of each name found in constant time.
#[derive(Clone)]
pub struct Table<T> {
    bindings: Vec<Binding<T>>,
    latest: HashMap<Name, usize>,
}

#[derive(Clone)]
struct Binding<T> {
    name: Name,
    meaning: T,
    shadows: Option<usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table { bindings: Vec::new(), latest: HashMap::new() }
    }
}

impl<T> Table<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.latest.get(name).map(|&at| &self.bindings[at].meaning)
    }

    pub fn bind(&mut self, name: Name, meaning: T) {
        let shadows = self.latest.insert(name.clone(), self.bindings.len());
        self.bindings.push(Binding { name, meaning, shadows });
    }

    /// The bindings that nothing shadows, the latest first.
    pub fn visible(&self) -> impl Iterator<Item = (&Name, &T)> {
        let bindings = self.bindings.iter().enumerate().rev();
        bindings.filter(|(at, binding)| self.latest.get(&binding.name) == Some(at)).map(|(_, b)| (&b.name, &b.meaning))
    }

    fn len(&self) -> usize {
        self.bindings.len()
    }

    fn forget(&mut self, from: usize, to: usize) {
        if from >= to {
            return;
        }
        let removed = self.bindings.split_off(from);
        for binding in removed.iter().rev() {
            match binding.shadows {
                Some(at) => self.latest.insert(binding.name.clone(), at),
                None => self.latest.remove(&binding.name),
            };
        }
        for binding in removed.into_iter().skip(to - from) {
            self.bind(binding.name, binding.meaning);
        }
    }
}
