//! The index domains. Each is one module behind [`Domain`]; `docs/domains.md` shows how to add another.

mod boolean;
mod collection;
mod data;
mod dimension;
mod integer;
mod linear;

pub use collection::CollectionOp;
pub use data::{DataOp, declare_datatypes};
pub use dimension::DimOp;
pub use integer::IntOp;
pub(super) use linear::compare_bounds;

use super::show::{Level, Printer};
use super::{Op, Term};
use crate::infer::tree::{IndexOp, IndexSort, Program};

/// Everything that is particular to one index sort.
pub trait Domain {
    /// The meaning of one of the domain's operations in an annotation. `None` if it belongs to another domain.
    fn operation(&self, op: IndexOp, args: &[Term]) -> Option<Term>;

    /// One of the domain's own terms with other operands, in normal form.
    fn rebuild(&self, term: &Term, args: Vec<Term>) -> Term;

    /// The proposition that two terms, which are not identical, are equal.
    fn equal(&self, left: &Term, right: &Term) -> Term {
        Term::plain_equation(left, right)
    }

    /// `if test then yes else no`, where `test` is not constant and the branches differ.
    fn choice(&self, test: &Term, yes: &Term, no: &Term) -> Term {
        test.plain_choice(yes, no)
    }

    /// A term without `unknown` that makes `side = other` hold when it is put for `unknown`.
    fn solve(&self, unknown: &Term, side: &Term, other: &Term) -> Option<(Term, Confidence)> {
        directly(unknown, side, other)
    }

    /// The SMT-LIB sort of each of the components that stand for a term of this sort.
    fn smt_sorts(&self, sort: IndexSort, program: &Program) -> Vec<String>;

    /// The value of a variable, given the name of an SMT-LIB constant that nothing constrains.
    fn smt_variable(&self, _sort: IndexSort, constant: String) -> String {
        constant
    }

    /// The components of one of the domain's own terms, given those of its operands.
    fn smt(&self, term: &Term, args: &[&[String]], context: &mut SmtContext<'_>) -> Vec<String>;

    fn show(&self, term: &Term, printer: &Printer<'_>) -> (String, Level);

    /// How the user would write an equation that stands for something else.
    fn show_equation(&self, _left: &Term, _right: &Term, _printer: &Printer<'_>) -> Option<(String, Level)> {
        None
    }
}

/// How sure it is that a witness loses no proof.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Confidence {
    SomeCases,
    EveryCase,
    Exact,
}

/// What a domain may need while it writes SMT-LIB.
pub struct SmtContext<'a> {
    pub program: &'a Program,
    pub arithmetic: Arithmetic,
    /// Whether a product or quotient of two variables has been written.
    pub nonlinear: bool,
}

/// How products and quotients of two variables are given to the solver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    /// As functions of which little is known. What is proved still holds, and the solver always answers.
    Linearised,
    Exact,
}

const DOMAINS: [&dyn Domain; 5] =
    [&integer::Integers, &boolean::Booleans, &dimension::Dimensions, &collection::Collections, &data::Datatypes];

pub fn of_sort(sort: IndexSort) -> &'static dyn Domain {
    match sort {
        IndexSort::Int => &integer::Integers,
        IndexSort::Bool => &boolean::Booleans,
        IndexSort::Dim => &dimension::Dimensions,
        IndexSort::Collection(_) => &collection::Collections,
        IndexSort::Data(_) => &data::Datatypes,
    }
}

pub fn of_op(op: &Op) -> &'static dyn Domain {
    match op {
        Op::Int(_) => &integer::Integers,
        Op::Dim(_) => &dimension::Dimensions,
        Op::Collection(_) => &collection::Collections,
        Op::Data(_) => &data::Datatypes,
        _ => &boolean::Booleans,
    }
}

/// The term for an operation of an annotation. `None` if the operands do not fit it.
pub fn operation(op: IndexOp, args: &[Term]) -> Option<Term> {
    DOMAINS.iter().find_map(|domain| domain.operation(op, args))
}

/// Solves `unknown = other`.
fn directly(unknown: &Term, side: &Term, other: &Term) -> Option<(Term, Confidence)> {
    (side == unknown && !other.has_unknown(unknown)).then(|| (other.clone(), Confidence::Exact))
}
