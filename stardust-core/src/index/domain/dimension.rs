//! The sort `dim`: products of base dimensions and dimension variables, each to an integer power.
//!
//! The solver sees a dimension as its vector of exponents, one for each base that the program declares.

use super::linear::Linear;
use super::{Confidence, Domain, SmtContext};
use crate::index::show::{Level, Printer};
use crate::index::{Op, Term};
use crate::infer::tree::{DimId, IndexOp, IndexSort, Program};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DimOp {
    Base(DimId),
    /// The operands are atoms in the order of their ids, each followed by its exponent, which is not 0.
    Product,
}

impl Term {
    pub fn no_dim() -> Term {
        product(Vec::new())
    }

    pub fn base_dim(base: DimId) -> Term {
        Term::intern(Op::Dim(DimOp::Base(base)), Vec::new(), IndexSort::Dim)
    }
}

fn factors(dim: &Term) -> Vec<(Term, Term)> {
    match dim.op() {
        Op::Dim(DimOp::Product) => dim.args().chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect(),
        _ => vec![(dim.clone(), Term::int(1))],
    }
}

/// The product of dimensions, each to a power.
fn product(powers: Vec<(Term, Term)>) -> Term {
    let mut merged = std::collections::BTreeMap::<Term, Term>::new();
    for (dim, power) in powers {
        for (atom, exponent) in factors(&dim) {
            let total = merged.entry(atom).or_insert_with(|| Term::int(0));
            *total = total.add(&exponent.mul(&power));
        }
    }
    merged.retain(|_, exponent| exponent.as_int() != Some(0));
    match merged.first_key_value() {
        Some((atom, exponent)) if merged.len() == 1 && exponent.as_int() == Some(1) => atom.clone(),
        _ => Term::intern(
            Op::Dim(DimOp::Product),
            merged.into_iter().flat_map(<[Term; 2]>::from).collect(),
            IndexSort::Dim,
        ),
    }
}

fn quotient(above: &Term, below: &Term) -> Term {
    product(vec![(above.clone(), Term::int(1)), (below.clone(), Term::int(-1))])
}

pub struct Dimensions;

impl Domain for Dimensions {
    fn operation(&self, op: IndexOp, args: &[Term]) -> Option<Term> {
        Some(match (op, args) {
            (IndexOp::DimMul, [a, b]) => product(vec![(a.clone(), Term::int(1)), (b.clone(), Term::int(1))]),
            (IndexOp::DimDiv, [a, b]) => quotient(a, b),
            (IndexOp::DimPow, [dim, power]) => product(vec![(dim.clone(), power.clone())]),
            _ => return None,
        })
    }

    fn rebuild(&self, _: &Term, args: Vec<Term>) -> Term {
        product(args.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect())
    }

    fn equal(&self, left: &Term, right: &Term) -> Term {
        let ratio = quotient(left, right);
        let parts = factors(&ratio);
        if parts.iter().all(|(atom, _)| matches!(atom.op(), Op::Dim(DimOp::Base(_)))) {
            Term::all(parts.iter().map(|(_, exponent)| exponent.is_zero()))
        } else {
            Term::plain_equation(&ratio, &Term::no_dim())
        }
    }

    fn solve(&self, unknown: &Term, side: &Term, other: &Term) -> Option<(Term, Confidence)> {
        let mut parts = factors(&quotient(side, other));
        if unknown.sort() == IndexSort::Int {
            // `d^x = d^n` also holds when `d` is `NODIM`, so this is a guess.
            let (term, _) =
                parts.iter().find_map(|(_, exponent)| exponent.is_zero().solve_integer_equation(unknown))?;
            return Some((term, Confidence::SomeCases));
        }
        let (_, own) = parts.remove(parts.iter().position(|(atom, _)| atom == unknown)?);
        let own = own.as_int()?;
        let divisible = |exponent: &Term| {
            let sum = Linear::of(exponent);
            sum.content() % own == 0 && sum.constant % own == 0
        };
        let root = parts.iter().all(|(_, exponent)| divisible(exponent)).then(|| {
            product(parts.iter().map(|(atom, exponent)| (atom.clone(), exponent.div(&Term::int(-own)))).collect())
        })?;
        (!root.has_unknown(unknown)).then_some((root, Confidence::Exact))
    }

    fn smt_sorts(&self, _: IndexSort, program: &Program) -> Vec<String> {
        vec!["Int".to_owned(); program.dimensions.len()]
    }

    fn smt(&self, term: &Term, args: &[&[String]], context: &mut SmtContext<'_>) -> Vec<String> {
        let bases = context.program.dimensions.len();
        let component = |base: usize| {
            if let Op::Dim(DimOp::Base(own)) = term.op() {
                return u8::from(own.0 as usize == base).to_string();
            }
            let mut text = String::from("(+ 0 0");
            for (pair, encoded) in term.args().chunks(2).zip(args.chunks(2)) {
                let (atom, exponent) = (&encoded[0][base], &encoded[1][0]);
                let linear = pair.iter().any(|part| part.newest() == 0);
                text.push(' ');
                text += &if linear { format!("(* {exponent} {atom})") } else { context.product(exponent, atom) };
            }
            text + ")"
        };
        (0..bases).map(component).collect()
    }

    fn show(&self, term: &Term, printer: &Printer<'_>) -> (String, Level) {
        if let Op::Dim(DimOp::Base(base)) = term.op() {
            return (printer.program[*base].to_string(), Level::Atom);
        }
        let mut parts = factors(term);
        parts.sort_by_cached_key(|(atom, _)| printer.at(atom, Level::Atom));
        let (below, above): (Vec<_>, Vec<_>) = parts.into_iter().partition(|(_, e)| e.as_int().is_some_and(|e| e < 0));
        let power = |atom: &Term, exponent: &Term| match exponent.as_int() {
            Some(1) => printer.at(atom, Level::Atom),
            _ => format!("{}^{}", printer.at(atom, Level::Atom), printer.at(exponent, Level::Atom)),
        };
        let top = above.iter().map(|(atom, exponent)| power(atom, exponent)).collect::<Vec<_>>().join("*");
        let top = if top.is_empty() { "NODIM".to_owned() } else { top };
        (
            below.iter().fold(top, |text, (atom, exponent)| format!("{text}/{}", power(atom, &exponent.neg()))),
            Level::Product,
        )
    }
}
