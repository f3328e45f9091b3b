//! The sort `bool`. Its terms are the propositions themselves.

use super::{Confidence, Domain, SmtContext, directly};
use crate::index::show::{Level, Printer};
use crate::index::substitute::rebuild;
use crate::index::{Op, Term};
use crate::infer::tree::{IndexOp, IndexSort, Program};

pub struct Booleans;

impl Domain for Booleans {
    fn operation(&self, op: IndexOp, args: &[Term]) -> Option<Term> {
        Some(match (op, args) {
            (IndexOp::Not, [a]) => a.not(),
            (IndexOp::And, [a, b]) => a.and(b),
            (IndexOp::Or, [a, b]) => a.or(b),
            (IndexOp::Equal, [a, b]) => a.equals(b),
            (IndexOp::NotEqual, [a, b]) => a.equals(b).not(),
            _ => return None,
        })
    }

    fn rebuild(&self, term: &Term, args: Vec<Term>) -> Term {
        if args.is_empty() { term.clone() } else { rebuild(term, args) }
    }

    fn equal(&self, left: &Term, right: &Term) -> Term {
        // `x = e` keeps its shape while `x` is unknown, so that it can be solved.
        match (left.op(), right.op()) {
            (Op::Bool(true), _) => right.clone(),
            (Op::Bool(false), _) => right.not(),
            (_, Op::Bool(_)) => self.equal(right, left),
            _ => Term::plain_equation(left, right),
        }
    }

    fn solve(&self, unknown: &Term, side: &Term, other: &Term) -> Option<(Term, Confidence)> {
        match (side.op(), side.args()) {
            (Op::Not, [negated]) => directly(unknown, negated, &other.not()),
            _ => directly(unknown, side, other),
        }
    }

    fn smt_sorts(&self, _: IndexSort, _: &Program) -> Vec<String> {
        vec!["Bool".to_owned()]
    }

    fn smt(&self, term: &Term, args: &[&[String]], _: &mut SmtContext<'_>) -> Vec<String> {
        let mut text = String::from(match term.op() {
            Op::Not => "(not",
            Op::And => "(and",
            Op::Or => "(or",
            Op::Implies => "(=>",
            _ => return vec![term.is_true().to_string()],
        });
        for arg in args {
            text.push(' ');
            text.push_str(&arg[0]);
        }
        text.push(')');
        vec![text]
    }

    fn show(&self, term: &Term, _: &Printer<'_>) -> (String, Level) {
        (term.is_true().to_string(), Level::Atom)
    }
}
