//! Symbolic values: what is known of the result of an expression.

use super::types::{Atom, Kind, Type};
use crate::index::Term;
use crate::infer::tree::{ConId, IndexSort, Ty, VarId};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone)]
pub enum Value {
    /// The result of an expression that does not return. It has every type.
    Never,
    /// Nothing is known of it, so nothing can be done with it.
    Top,
    Int(Term),
    Bool(Term),
    /// A tuple or record.
    Tuple(Rc<[Value]>),
    /// Its address is its identity: what is learnt by matching one use holds of the others.
    Shared(Rc<Form>),
}

pub enum Form {
    Con(ConId, Option<Value>),
    /// Known only by its types. Every claim holds.
    Opaque(Vec<Claim>),
    /// The first value if the proposition holds, and otherwise the second.
    Choice(Term, Value, Value),
    /// A `fn` or `fun` whose body is at hand, with the curried arguments that it has had so far.
    Closure(ClosureId, Vec<Value>),
    Function(Function),
    /// `f o g o …`, outermost first.
    Composition(Vec<Value>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ClosureId(pub usize);

/// A function that is known by its type.
#[derive(Clone)]
pub struct Function {
    pub ty: Type,
    /// The ML type that each `Kind::Param` of `ty` stands for at this use.
    pub instance: Vec<Ty>,
    /// Nothing runs until it has had this many arguments.
    pub arity: usize,
    pub var: Option<VarId>,
}

/// The value has the type of whichever case holds. No two cases hold at once.
#[derive(Clone)]
pub struct Claim {
    pub cases: Vec<Case>,
    /// Whether some case is sure to hold.
    pub total: bool,
    /// It is an arbitrary instance of a universal claim, kept only so that the value can be matched.
    pub hidden: bool,
}

#[derive(Clone)]
pub struct Case {
    pub when: Term,
    pub ty: Type,
}

impl Value {
    pub fn new(form: Form) -> Value {
        Value::Shared(Rc::new(form))
    }

    pub fn unit() -> Value {
        Value::Tuple(Rc::new([]))
    }

    /// `yes` if `test` holds, and otherwise `no`.
    pub fn choice(test: &Term, yes: &Value, no: &Value) -> Value {
        match (yes, no) {
            _ if test.is_true() || yes.is(no) => yes.clone(),
            _ if test.is_false() => no.clone(),
            (Value::Never, other) | (other, Value::Never) => other.clone(),
            (Value::Int(a), Value::Int(b)) => Value::Int(test.ite(a, b)),
            (Value::Bool(a), Value::Bool(b)) => Value::Bool(test.ite(a, b)),
            (Value::Tuple(a), Value::Tuple(b)) => {
                Value::Tuple(a.iter().zip(b.iter()).map(|(a, b)| Value::choice(test, a, b)).collect())
            }
            _ => Value::new(Form::Choice(test.clone(), yes.clone(), no.clone())),
        }
    }

    pub fn form(&self) -> Option<&Form> {
        if let Value::Shared(form) = self { Some(form) } else { None }
    }

    /// A table that is keyed by this must keep the value alive.
    pub fn address(&self) -> usize {
        if let Value::Shared(form) = self { Rc::as_ptr(form) as usize } else { 0 }
    }

    /// Whether the two are sure to be one value.
    pub fn is(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) | (Value::Bool(a), Value::Bool(b)) => a == b,
            (Value::Shared(a), Value::Shared(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// A part of a tuple or record.
    pub fn part(&self, position: usize) -> Value {
        self.shared_part(position, &mut FxHashMap::default())
    }

    /// `done` has the answers for choices, which may be reached by many ways.
    fn shared_part(&self, position: usize, done: &mut FxHashMap<usize, Value>) -> Value {
        match (self, self.form()) {
            (Value::Never, _) => Value::Never,
            (Value::Tuple(parts), _) => parts.get(position).cloned().unwrap_or(Value::Top),
            (_, Some(Form::Choice(test, yes, no))) => done.get(&self.address()).cloned().unwrap_or_else(|| {
                let part = Value::choice(test, &yes.shared_part(position, done), &no.shared_part(position, done));
                done.insert(self.address(), part.clone());
                part
            }),
            _ => Value::Top,
        }
    }

    /// The term for an integer or boolean. It is a new variable if nothing is known of the value.
    pub fn scalar(&self, sort: IndexSort) -> Term {
        match self {
            Value::Int(term) | Value::Bool(term) if term.sort() == sort => term.clone(),
            _ => Term::fresh(sort),
        }
    }

    /// The types that an opaque value is sure to have.
    pub fn sure_atoms(&self) -> impl Iterator<Item = &Atom> {
        let claims = if let Some(Form::Opaque(claims)) = self.form() { &claims[..] } else { &[] };
        claims.iter().filter_map(|claim| claim.sure().filter(|_| !claim.hidden)).filter_map(|ty| match ty.kind() {
            Kind::Atom(atom) => Some(atom),
            _ => None,
        })
    }

    /// The index of an opaque value, if its claims settle it.
    pub fn index(&self) -> Option<&[Term]> {
        self.sure_atoms().map(|atom| &atom.index[..]).find(|index| !index.is_empty())
    }
}

impl Claim {
    pub fn of(ty: Type) -> Claim {
        Claim::when(Term::bool(true), ty)
    }

    pub fn when(when: Term, ty: Type) -> Claim {
        Claim { total: when.is_true(), cases: vec![Case { when, ty }], hidden: false }
    }

    /// Its type, if it has just one and always holds.
    pub fn sure(&self) -> Option<&Type> {
        match &self.cases[..] {
            [only] if self.total => Some(&only.ty),
            _ => None,
        }
    }
}

/// `count` new propositions of which exactly one holds.
pub fn exclusive(count: usize) -> Vec<Term> {
    let mut none_yet = Term::bool(true);
    let next = |position: usize| {
        let this = if position + 1 == count { Term::bool(true) } else { Term::fresh(IndexSort::Bool) };
        let chosen = none_yet.and(&this);
        none_yet = none_yet.and(&this.not());
        chosen
    };
    (0..count).map(next).collect()
}
