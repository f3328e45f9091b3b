//! The sorts `int set` and `int bag`.
//!
//! The solver sees a set as an array of booleans and a bag as an array of counts. It also considers infinite
//! collections, so whatever it proves of all collections holds of the finite ones.

use super::{Confidence, Domain, SmtContext, directly};
use crate::index::logic::proposition;
use crate::index::show::{Level, Printer};
use crate::index::{Op, Term};
use crate::infer::tree::{Collection, IndexOp, IndexSort, Program};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum CollectionOp {
    /// Of any number of operands but one, in the order of their ids. None is itself a union. Bags add.
    Union,
    Single,
    Inter,
    Diff,
    Member,
}

fn collection(op: CollectionOp, args: Vec<Term>, sort: IndexSort) -> Term {
    Term::intern(Op::Collection(op), args, sort)
}

fn operands(term: &Term) -> &[Term] {
    if let Op::Collection(CollectionOp::Union) = term.op() { term.args() } else { std::slice::from_ref(term) }
}

fn union(parts: &[Term], sort: IndexSort) -> Term {
    /// A bag that is added to itself again and again would otherwise double in size each time.
    const MAX_OPERANDS: usize = 512;
    let mut flat: Vec<Term> = parts.iter().flat_map(operands).cloned().collect();
    if flat.len() > MAX_OPERANDS {
        flat = parts.to_vec();
    }
    flat.sort();
    if sort == IndexSort::Collection(Collection::Set) {
        flat.dedup();
    }
    if let [only] = &flat[..] { only.clone() } else { collection(CollectionOp::Union, flat, sort) }
}

fn member(element: &Term, of: &Term) -> Term {
    Term::any(operands(of).iter().map(|part| match (part.op(), part.args()) {
        (Op::Collection(CollectionOp::Single), [only]) => element.equals(only),
        _ => proposition(Op::Collection(CollectionOp::Member), vec![element.clone(), part.clone()]),
    }))
}

pub struct Collections;

impl Domain for Collections {
    fn operation(&self, op: IndexOp, args: &[Term]) -> Option<Term> {
        Some(match (op, args) {
            (IndexOp::Empty(kind) | IndexOp::Union(kind), _) => union(args, IndexSort::Collection(kind)),
            (IndexOp::Single(kind), [_]) => {
                collection(CollectionOp::Single, args.to_vec(), IndexSort::Collection(kind))
            }
            (IndexOp::Member(_), [element, of]) => member(element, of),
            (IndexOp::Inter, [a, _]) => collection(CollectionOp::Inter, args.to_vec(), a.sort()),
            (IndexOp::Diff, [a, _]) => collection(CollectionOp::Diff, args.to_vec(), a.sort()),
            (IndexOp::Subset, [a, b]) => union(args, a.sort()).equals(b),
            _ => return None,
        })
    }

    fn rebuild(&self, term: &Term, args: Vec<Term>) -> Term {
        match term.op() {
            Op::Collection(CollectionOp::Union) => union(&args, term.sort()),
            Op::Collection(CollectionOp::Member) => member(&args[0], &args[1]),
            op => Term::intern(op.clone(), args, term.sort()),
        }
    }

    fn equal(&self, left: &Term, right: &Term) -> Term {
        let (mut ours, mut theirs) = (operands(left).to_vec(), operands(right).to_vec());
        if left.sort() == IndexSort::Collection(Collection::Bag) {
            ours.retain(|part| theirs.iter().position(|other| other == part).map(|at| theirs.remove(at)).is_none());
        }
        let is_single = |part: &Term| matches!(part.op(), Op::Collection(CollectionOp::Single));
        match (&ours[..], &theirs[..]) {
            ([], []) => Term::bool(true),
            ([], parts) | (parts, []) if parts.iter().any(is_single) => Term::bool(false),
            ([a], [b]) if is_single(a) && is_single(b) => a.args()[0].equals(&b.args()[0]),
            _ => Term::plain_equation(&union(&ours, left.sort()), &union(&theirs, left.sort())),
        }
    }

    fn solve(&self, unknown: &Term, side: &Term, other: &Term) -> Option<(Term, Confidence)> {
        directly(unknown, side, other).or_else(|| {
            // If any set solves `union(x, s) = t`, then `t` does.
            let solvable = side.sort() == IndexSort::Collection(Collection::Set) && operands(side).contains(unknown);
            (solvable && !other.has_unknown(unknown)).then(|| (other.clone(), Confidence::SomeCases))
        })
    }

    fn smt_sorts(&self, sort: IndexSort, _: &Program) -> Vec<String> {
        vec![if is_set(sort) { "(Array Int Bool)" } else { "(Array Int Int)" }.to_owned()]
    }

    fn smt_variable(&self, sort: IndexSort, constant: String) -> String {
        if is_set(sort) { constant } else { format!("((_ map (abs (Int) Int)) {constant})") }
    }

    fn smt(&self, term: &Term, args: &[&[String]], _: &mut SmtContext<'_>) -> Vec<String> {
        let Op::Collection(op) = term.op() else { return Vec::new() };
        let operand = |at: usize| args.get(at).map_or("", |arg| arg[0].as_str());
        let (a, b) = (operand(0), operand(1));
        let (empty, once, join) = if is_set(term.sort()) {
            ("((as const (Array Int Bool)) false)", "true", "(_ map or)")
        } else {
            ("((as const (Array Int Int)) 0)", "1", "(_ map (+ (Int Int) Int))")
        };
        vec![match op {
            CollectionOp::Union => {
                let parts = args.iter().map(|arg| arg[0].clone());
                parts.reduce(|all, part| format!("({join} {all} {part})")).unwrap_or_else(|| empty.to_owned())
            }
            CollectionOp::Single => format!("(store {empty} {a} {once})"),
            CollectionOp::Inter => format!("((_ map and) {a} {b})"),
            CollectionOp::Diff => format!("((_ map and) {a} ((_ map not) {b}))"),
            CollectionOp::Member if is_set(term.args()[1].sort()) => format!("(select {b} {a})"),
            CollectionOp::Member => format!("(> (select {b} {a}) 0)"),
        }]
    }

    fn show_equation(&self, left: &Term, right: &Term, printer: &Printer<'_>) -> Option<(String, Level)> {
        [(left, right), (right, left)].into_iter().find_map(|(larger, smaller)| {
            let (all, some) = (operands(larger), operands(smaller));
            let extra: Vec<Term> = all.iter().filter(|part| !some.contains(part)).cloned().collect();
            let is_subset = is_set(left.sort()) && !some.is_empty() && extra.len() + some.len() == all.len();
            is_subset.then(|| printer.call("subset", &[union(&extra, left.sort()), smaller.clone()]))
        })
    }

    fn show(&self, term: &Term, printer: &Printer<'_>) -> (String, Level) {
        match term.op() {
            Op::Collection(CollectionOp::Single) => printer.call("single", term.args()),
            Op::Collection(CollectionOp::Inter) => printer.call("inter", term.args()),
            Op::Collection(CollectionOp::Diff) => printer.call("diff", term.args()),
            Op::Collection(CollectionOp::Member) => printer.call("member", term.args()),
            _ => {
                let parts = term.args().iter().rev().map(|part| printer.at(part, Level::Conditional));
                let nested = parts.reduce(|rest, part| format!("union({part}, {rest})"));
                (nested.unwrap_or_else(|| "empty".to_owned()), Level::Atom)
            }
        }
    }
}

fn is_set(sort: IndexSort) -> bool {
    sort == IndexSort::Collection(Collection::Set)
}
