//! Run-time values and environments.

use super::index::{Dimension, Guess, Term};
use super::monitor::Monitor;
use stardust_core::infer::tree::{ConId, ExnId, Group, IndexVarId, Lambda, Primitive, Refined, TypeVarId, VarId};
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone)]
pub enum Value<'p> {
    Int(i64),
    /// It carries its dimension. What is made from `0.0` has none, and passes for any.
    Real(f64, Option<Dimension>),
    Bool(bool),
    Char(u8),
    Text(Rc<[u8]>),
    Tuple(Rc<[Value<'p>]>),
    Con(ConId, Option<Rc<Value<'p>>>),
    Exn(Tag, Option<Rc<Value<'p>>>),
    /// An array, or a ref as an array of one.
    Cells(Rc<Cells<'p>>),
    Vector(Rc<[Value<'p>]>),
    Primitive(Primitive),
    Closure(Rc<Closure<'p>>),
    Monitored(Rc<Monitor<'p>>),
}

/// An exception, and which evaluation of its declaration made it.
pub type Tag = (ExnId, u32);

pub struct Cells<'p> {
    pub items: RefCell<Vec<Value<'p>>>,
    /// The types that every item must have from now on.
    pub invariants: RefCell<Vec<(&'p Refined, Env<'p>)>>,
}

#[derive(Clone)]
pub struct Closure<'p> {
    pub lambda: &'p Lambda,
    pub env: Env<'p>,
    /// The curried arguments so far.
    pub args: Vec<Value<'p>>,
}

impl<'p> Value<'p> {
    pub fn unit() -> Value<'p> {
        Value::Tuple(Rc::new([]))
    }

    pub fn pair(first: Value<'p>, second: Value<'p>) -> Value<'p> {
        Value::Tuple(Rc::new([first, second]))
    }

    /// SML's `=`.
    pub fn equals(&self, other: &Value<'p>) -> bool {
        let inside = |a: &Option<Rc<Value<'p>>>, b: &Option<Rc<Value<'p>>>| a.iter().zip(b).all(|(a, b)| a.equals(b));
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Real(a, _), Value::Real(b, _)) => a == b,
            (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Char(a), Value::Char(b)) => a == b,
            (Value::Text(a), Value::Text(b)) => a == b,
            (Value::Tuple(a), Value::Tuple(b)) | (Value::Vector(a), Value::Vector(b)) => {
                a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| a.equals(b))
            }
            (Value::Con(a, x), Value::Con(b, y)) => a == b && inside(x, y),
            (Value::Cells(a), Value::Cells(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }
}

#[derive(Clone, Default)]
pub struct Env<'p>(Option<Rc<(Entry<'p>, Env<'p>)>>);

pub enum Entry<'p> {
    Var(VarId, Value<'p>),
    /// Its closures are made when they are looked up, so that no environment holds itself.
    Group(&'p Group),
    Exception(Tag),
    Index(IndexVarId, Term),
    /// The indices of a function's annotation, as one call has settled them.
    IndicesOf(Env<'p>),
    /// The indices further out are as this guess has them, and nothing more will be learnt of them.
    Settled(Guess),
    /// The argument for a parameter of a datatype.
    Type(TypeVarId, &'p Refined, Env<'p>),
}

impl<'p> Env<'p> {
    pub fn with(&self, entry: Entry<'p>) -> Env<'p> {
        Env(Some(Rc::new((entry, self.clone()))))
    }

    pub fn settled(&self, guess: &Guess) -> Env<'p> {
        self.with(Entry::Settled(guess.clone()))
    }

    /// The latest first, each with the environment that it heads.
    pub fn entries(&self) -> impl Iterator<Item = (&Entry<'p>, &Env<'p>)> {
        let envs = std::iter::successors(Some(self), |env| env.0.as_ref().map(|link| &link.1));
        envs.filter_map(|env| Some((&env.0.as_ref()?.0, env)))
    }

    pub fn index(&self, var: IndexVarId) -> Option<Term> {
        let (entry, rest) = &**self.0.as_ref()?;
        match entry {
            Entry::Index(own, term) if *own == var => Some(term.clone()),
            Entry::IndicesOf(call) => call.index(var).or_else(|| rest.index(var)),
            Entry::Settled(guess) => rest.index(var).map(|term| guess.settle(&term)),
            _ => rest.index(var),
        }
    }
}
