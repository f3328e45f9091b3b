//! The shared representation of index terms.
//!
//! Terms are interned for each thread, so equal terms are one allocation and compare in constant time. A program is
//! checked on a thread of its own, and its terms go with that thread.

use super::domain::{CollectionOp, DataOp, DimOp, IntOp};
use crate::infer::tree::{IndexSort, Name};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cell::RefCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

#[derive(Clone)]
pub struct Term(Rc<Node>);

struct Node {
    id: u32,
    hash: u64,
    sort: IndexSort,
    op: Op,
    args: Vec<Term>,
    /// The ids of the unknowns that are free in the term, in order.
    unknowns: Vec<u32>,
    /// The highest id of any variable in the term, or 0.
    newest: u32,
    quantified: bool,
    depth: u32,
    degree: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Var(VarKind, Option<Name>),
    Bool(bool),
    Not,
    And,
    Or,
    Implies,
    Ite,
    /// At any sort but `int`, which has [`IntOp::IsZero`].
    Equal,
    /// Binds every variable made between two readings of [`Term::clock`].
    Forall(u32, u32),
    /// The body, then the unknowns that it binds.
    Exists,
    Int(IntOp),
    Dim(DimOp),
    Collection(CollectionOp),
    Data(DataOp),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VarKind {
    /// Stands for any value.
    Fixed,
    /// Its value is ours to choose, by solving.
    Unknown,
}

/// An open-addressed table: the standard one is several times slower in the unoptimised build that macros get.
struct Interner {
    slots: Vec<Option<Term>>,
    used: usize,
    next_id: u32,
    deepest: u32,
}

thread_local! {
    static INTERNER: RefCell<Interner> = const { RefCell::new(Interner { slots: Vec::new(), used: 0, next_id: 1, deepest: 0 }) };
    static TRUTHS: [Term; 2] = [false, true].map(|truth| Term::intern(Op::Bool(truth), Vec::new(), IndexSort::Bool));
}

impl Term {
    /// A variable that differs from every other.
    pub fn var(sort: IndexSort, kind: VarKind, name: Option<Name>) -> Term {
        let id = INTERNER.with_borrow_mut(Interner::take_id);
        let unknowns = if kind == VarKind::Unknown { vec![id] } else { Vec::new() };
        let op = Op::Var(kind, name);
        Term(Rc::new(Node {
            id,
            hash: 0,
            sort,
            op,
            args: Vec::new(),
            unknowns,
            newest: id,
            quantified: false,
            depth: 0,
            degree: 1,
        }))
    }

    pub fn fresh(sort: IndexSort) -> Term {
        Term::var(sort, VarKind::Fixed, None)
    }

    /// A new variable with this variable's sort and name.
    pub fn another(&self, kind: VarKind) -> Term {
        Term::var(self.sort(), kind, self.name().cloned())
    }

    pub fn bool(truth: bool) -> Term {
        TRUTHS.with(|truths| truths[usize::from(truth)].clone())
    }

    /// Above the id of every term made so far, and at most the id of every later one.
    pub fn clock() -> u32 {
        INTERNER.with_borrow(|interner| interner.next_id)
    }

    /// The greatest depth of a term that has been made since the last call.
    pub fn take_deepest() -> u32 {
        INTERNER.with_borrow_mut(|interner| std::mem::take(&mut interner.deepest))
    }

    /// The caller has put the operands in normal form.
    pub(super) fn intern(op: Op, args: Vec<Term>, sort: IndexSort) -> Term {
        let mix = |hash: u64, part: u64| (hash.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut hash = match &op {
            Op::And => 1,
            Op::Or => 2,
            Op::Not => 3,
            Op::Int(IntOp::Sum(constant, factors)) => factors
                .iter()
                .fold(mix(4, (*constant ^ (*constant >> 64)) as u64), |hash, factor| mix(hash, *factor as u64)),
            _ => FxBuildHasher.hash_one(&op),
        };
        for arg in &args {
            hash = mix(hash, u64::from(arg.0.id));
        }
        hash = mix(hash, 0);
        INTERNER.with_borrow_mut(|interner| interner.intern(hash, op, args, sort))
    }

    pub fn id(&self) -> u32 {
        self.0.id
    }

    pub fn sort(&self) -> IndexSort {
        self.0.sort
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    pub fn name(&self) -> Option<&Name> {
        match &self.0.op {
            Op::Var(_, name) => name.as_ref(),
            _ => None,
        }
    }

    pub fn is_var(&self) -> bool {
        matches!(self.0.op, Op::Var(..))
    }

    pub fn is_true(&self) -> bool {
        matches!(self.0.op, Op::Bool(true))
    }

    pub fn is_false(&self) -> bool {
        matches!(self.0.op, Op::Bool(false))
    }

    pub fn is_quantified(&self) -> bool {
        self.0.quantified
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// A bound on how many factors it would have if it were multiplied out, constants included.
    pub fn degree(&self) -> u16 {
        self.0.degree
    }

    /// No variable in the term has a higher id.
    pub fn newest(&self) -> u32 {
        self.0.newest
    }

    /// The ids of its free unknowns.
    pub fn unknowns(&self) -> &[u32] {
        &self.0.unknowns
    }

    pub fn has_unknown(&self, unknown: &Term) -> bool {
        self.0.unknowns.contains(&unknown.0.id)
    }

    /// Its variables, bound ones included, that were made at or after `since`, oldest first.
    pub fn vars_since(&self, since: u32) -> Vec<Term> {
        let (mut seen, mut vars, mut todo) = (FxHashSet::default(), Vec::new(), vec![self]);
        while let Some(term) = todo.pop() {
            if term.newest() >= since.max(1) && seen.insert(term.id()) {
                vars.extend(term.is_var().then(|| term.clone()));
                todo.extend(term.args());
            }
        }
        vars.sort();
        vars
    }

    pub fn free_unknowns(&self) -> Vec<Term> {
        let mut vars = self.unknowns().first().map_or_else(Vec::new, |oldest| self.vars_since(*oldest));
        vars.retain(|var| self.has_unknown(var));
        vars
    }

    pub fn vars(&self) -> Vec<Term> {
        self.vars_since(0)
    }
}

impl Interner {
    fn take_id(&mut self) -> u32 {
        self.next_id += 1;
        self.next_id - 1
    }

    fn intern(&mut self, hash: u64, op: Op, args: Vec<Term>, sort: IndexSort) -> Term {
        if self.used * 2 >= self.slots.len() {
            self.grow();
        }
        let mask = self.slots.len() - 1;
        let mut at = (hash >> 32) as usize & mask;
        while let Some(term) = &self.slots[at] {
            if term.0.hash == hash && term.0.op == op && term.0.args == args && term.0.sort == sort {
                return term.clone();
            }
            at = (at + 1) & mask;
        }
        let term = Term(Rc::new(Node::new(self.take_id(), hash, op, args, sort)));
        self.slots[at] = Some(term.clone());
        self.used += 1;
        self.deepest = self.deepest.max(term.0.depth);
        term
    }

    fn grow(&mut self) {
        let size = (self.slots.len() * 4).max(1024);
        for term in std::mem::replace(&mut self.slots, vec![None; size]).into_iter().flatten() {
            let mut at = (term.0.hash >> 32) as usize & (size - 1);
            while self.slots[at].is_some() {
                at = (at + 1) & (size - 1);
            }
            self.slots[at] = Some(term);
        }
    }
}

impl Node {
    fn new(id: u32, hash: u64, op: Op, args: Vec<Term>, sort: IndexSort) -> Node {
        let (mut unknowns, mut newest, mut depth, mut degree) = (Vec::new(), 0, 0, 1);
        let mut quantified = matches!(op, Op::Forall(..) | Op::Exists);
        for Term(arg) in &args {
            if !arg.unknowns.is_empty() {
                unknowns.extend_from_slice(&arg.unknowns);
            }
            if arg.newest > newest {
                newest = arg.newest;
            }
            if arg.depth >= depth {
                depth = arg.depth + 1;
            }
            if arg.degree > degree {
                degree = arg.degree;
            }
            quantified |= arg.quantified;
        }
        if let (Op::Int(IntOp::Mul), [a, b]) = (&op, &args[..]) {
            degree = a.degree().saturating_add(b.degree());
        }
        if unknowns.len() > 1 {
            unknowns.sort_unstable();
            unknowns.dedup();
        }
        if matches!(op, Op::Exists) {
            unknowns.retain(|unknown| args[1..].iter().all(|bound| bound.id() != *unknown));
        }
        Node { id, hash, sort, op, args, unknowns, newest, quantified, depth, degree }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.0.id == other.0.id
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.id);
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> std::cmp::Ordering {
        self.0.id.cmp(&other.0.id)
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Debug for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.op() {
            Op::Var(_, name) => write!(f, "{}#{}", name.as_deref().unwrap_or(""), self.id()),
            op => write!(f, "{op:?}{:?}", self.args()),
        }
    }
}
