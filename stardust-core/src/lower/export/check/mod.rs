//! Turns "these values have these types" into a Rust expression that tests it.
//!
//! A type is first broken into goals: conditions, equations between an index and something read from a value, and
//! goals for each item of a sequence or for one side of a union. Its variables are existential, and start *open*.
//! With `a` and `k` at hand,
//!
//! ```text
//! -exists n, i : nat- [i < n] int array(n + 1) * int(i)
//! ```
//!
//! gives the goals `n + 1 = length a`, `i = k`, `n >= 0`, `i >= 0` and `i < n`. [`solve`] then puts them in order: an
//! equation with one open variable makes it *exact*, and a goal whose variables are all exact is a test. A variable
//! that is still open after that is *loose*. It stands for a range, which each remaining goal narrows, as the bounds
//! on an ordered tree do. Anything else is refused.
//!
//! A datatype is read by a [`validator`], whose rules are such checks of its constructors' arguments.
//!
//! A check never passes wrongly. Where its failure must mean something too, which is for the arguments of a callback,
//! it is made *lenient*: it leaves out what it would refuse, and so never fails wrongly.

mod goals;
mod narrow;
mod solve;
mod term;
mod validator;

pub use validator::Validator;

use super::exposure::Exposure;
use super::refined::Vars;
use super::refusal::Refusal;
use super::sorts::Sorts;
use crate::infer::tree::{Atom, Index, IndexSort, IndexVarId, Literal, Program, Refined, SortId, Ty, TyCon};
use crate::lower::rust::{Block, Closure, Expr, Pat, Stmt, Type, Unary};
use crate::lower::types::Types;
use std::collections::BTreeMap;

/// The variable that holds the `rt::Check`.
pub const CHECK: &str = "__check";

pub struct Checks<'a> {
    program: &'a Program,
    types: &'a Types<'a>,
    exposure: &'a Exposure<'a>,
    sorts: &'a Sorts<'a>,
    /// For each datasort, why no validator decides it.
    undecided: Vec<Option<Refusal>>,
    /// For each part of each datatype's index, whether a validator gives a range for it.
    loose: Vec<Vec<bool>>,
    pub validators: Vec<Validator>,
    /// The exact variables whose values some check has used.
    pub used: Vars,
    /// The types whose validators are being written.
    within: Vec<TyCon>,
    names: usize,
}

/// What a check is about.
#[derive(Clone)]
pub enum Subject {
    Whole(Place),
    /// A tuple that is held in parts.
    Parts(Vec<Subject>),
}

#[derive(Clone)]
pub struct Place {
    /// A reference to the value.
    pub value: Expr,
    /// What messages call it.
    pub label: String,
    pub known: Known,
}

/// What holds of a value before any check.
#[derive(Clone)]
pub enum Known {
    /// Nothing: Rust may have built it.
    Nothing,
    Sort(SortId),
    /// It came out of the opaque type with this key.
    Opaque(String),
    Parts(Vec<Known>),
    Items(Box<Known>),
    /// It is a slice of slots that has no other name.
    Unshared,
    /// It is a Rust closure, whose results are checked against each of its [`cases`](super::refined::cases).
    Watched,
    /// Its cells and functions are proved to have the types that are asked of them.
    Behaves,
}

/// A variable that is absent has a value that the check cannot find.
pub type Env = BTreeMap<IndexVarId, Binding>;

#[derive(Clone, PartialEq)]
pub enum Binding {
    Open,
    /// In the `rt::Ix` of this name.
    Exact(String),
    /// Anywhere in the `rt::Range` of this name.
    Loose(String),
}

/// What a check is to show.
#[derive(Default)]
pub struct Demand {
    pub binders: Vec<IndexVarId>,
    pub guards: Vec<Index>,
    pub typings: Vec<(Subject, Refined)>,
    /// The variables that are wanted afterwards.
    pub needed: Vars,
    pub lenient: bool,
}

/// Steps, each in the scope of those before it.
#[derive(Default)]
pub struct Plan {
    steps: Vec<Step>,
    pub env: Env,
    /// For rustdoc: each thing that is checked, with its cost.
    pub notes: Vec<String>,
}

enum Step {
    Do(Stmt),
    Test(Expr),
    /// Tries the later steps on each item of an iterator.
    Search(String, Expr),
}

enum Goal {
    Holds(Index),
    /// `term` is the value read, or lies in the range read.
    Equal {
        term: Index,
        read: Expr,
        is_range: bool,
        sort: IndexSort,
        label: String,
    },
    /// The value has the atom's sort, arguments and index. All but the index is known if it is `settled`.
    Read {
        place: Place,
        atom: Atom,
        settled: bool,
    },
    Each {
        items: Expr,
        label: String,
        known: Known,
        ty: Refined,
    },
    Any {
        subject: Subject,
        sides: Vec<Refined>,
    },
}

/// One plan while it is being made.
struct Planning<'c, 'a> {
    checks: &'c mut Checks<'a>,
    plan: Plan,
    goals: Vec<Goal>,
    lenient: bool,
}

impl<'a> Checks<'a> {
    pub fn new(types: &'a Types<'a>, exposure: &'a Exposure<'a>, sorts: &'a Sorts<'a>) -> Checks<'a> {
        let program = types.program;
        let mut checks = Checks {
            program,
            types,
            exposure,
            sorts,
            undecided: vec![None; program.datasorts.len()],
            loose: program.datatypes.iter().map(|data| vec![false; data.index.len()]).collect(),
            validators: Vec::new(),
            used: Vars::new(),
            within: Vec::new(),
            names: 0,
        };
        checks.survey();
        checks
    }

    pub fn plan(&mut self, demand: Demand, env: &Env) -> Result<Plan, Refusal> {
        let plan = Plan { env: env.clone(), ..Plan::default() };
        let mut planning = Planning { checks: self, plan, goals: Vec::new(), lenient: demand.lenient };
        planning.plan.env.extend(demand.binders.iter().map(|var| (*var, Binding::Open)));
        demand.guards.iter().for_each(|guard| planning.condition(guard));
        for (subject, ty) in &demand.typings {
            planning.typing(subject, ty)?;
        }
        planning.solve(&demand.needed)?;
        Ok(planning.plan)
    }

    /// No parameter's name starts with two underscores.
    pub fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("__{stem}{}", self.names)
    }

    /// Starts on another item, so that names stay short and one item's do not depend on another's.
    pub fn forget_names(&mut self) {
        self.names = 0;
    }
}

impl Demand {
    pub fn typing(subject: Subject, ty: &Refined) -> Demand {
        Demand { typings: vec![(subject, ty.clone())], ..Demand::default() }
    }
}

impl Subject {
    pub fn new(value: Expr, label: impl Into<String>, known: Known) -> Subject {
        Subject::Whole(Place { value, label: label.into(), known })
    }

    fn label(&self) -> String {
        match self {
            Subject::Whole(place) => place.label.clone(),
            Subject::Parts(parts) => format!("({})", parts.iter().map(Subject::label).collect::<Vec<_>>().join(", ")),
        }
    }
}

impl Plan {
    pub fn cannot_fail(&self) -> bool {
        self.steps.iter().all(|step| matches!(step, Step::Do(_)))
    }

    pub fn run(&mut self, stmt: Stmt) {
        self.steps.push(Step::Do(stmt));
    }

    /// True if the steps succeed and then `last` is true.
    pub fn and_then(self, last: Expr) -> Expr {
        self.steps.into_iter().rfold(last, |rest, step| match step {
            Step::Do(stmt) => {
                let mut block = Block::from(rest);
                block.stmts.insert(0, stmt);
                block.into()
            }
            Step::Test(test) => both(test, rest),
            Step::Search(name, found) => found.method("any", vec![closure(name, rest)]),
        })
    }

    pub fn finish(self) -> Expr {
        self.and_then(truth(true))
    }
}

pub fn both(first: Expr, second: Expr) -> Expr {
    match (first, second) {
        (Expr::Literal(Literal::Bool(true)), only) | (only, Expr::Literal(Literal::Bool(true))) => only,
        (first, second) => first.binary("&&", second),
    }
}

pub fn either(sides: Vec<Expr>) -> Expr {
    sides.into_iter().reduce(|first, second| first.binary("||", second)).unwrap_or_else(|| truth(false))
}

pub fn truth(value: bool) -> Expr {
    Expr::Literal(Literal::Bool(value))
}

/// A method of the `rt::Check`.
pub fn ask(method: &str, args: Vec<Expr>) -> Expr {
    Expr::name(CHECK).method(method, args)
}

/// The pattern for a tuple or a record.
pub fn product(types: &Types, ty: &Ty, parts: Vec<Pat>) -> Pat {
    match types.record(ty) {
        Some((name, fields)) => Pat::Struct(name.into(), fields.iter().cloned().zip(parts).collect()),
        None => Pat::Tuple(parts),
    }
}

pub fn borrowed(name: &str) -> Expr {
    Expr::name(name).unary(Unary::Borrow)
}

pub fn assign(name: &str, value: Expr) -> Stmt {
    Stmt::Do(Expr::Assign(Box::new(Expr::name(name)), Box::new(value)))
}

fn bind(name: &str, value: Expr) -> Stmt {
    Stmt::Let(Pat::Name(name.into()), None, value)
}

fn closure(param: String, body: Expr) -> Expr {
    Expr::Closure(Box::new(Closure {
        moves: false,
        param: Some((param, Type::plain("_"))),
        result: None,
        body: body.into(),
    }))
}

fn text(text: &str) -> Expr {
    Expr::Literal(Literal::String(text.as_bytes().into()))
}

fn number(value: i64) -> Expr {
    Expr::Literal(Literal::Int(value))
}

fn position(value: usize) -> Expr {
    Expr::Cast(Box::new(number(value as i64)), Type::plain("usize"))
}

fn slice(items: Vec<Expr>) -> Expr {
    Expr::Array(items).unary(Unary::Borrow)
}
