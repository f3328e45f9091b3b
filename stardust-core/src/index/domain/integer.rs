//! The sort `int`: unbounded integers, with `div` and `mod` rounding down as in SML.

use super::linear::{Linear, fits};
use super::{Arithmetic, Domain, SmtContext};
use crate::index::show::{Level, Printer};
use crate::index::{Op, Term};
use crate::infer::tree::{IndexOp, IndexSort, Program};

/// The solver is not told what a higher product means. It would multiply `x` squared forty times out, past any limit.
const MAX_DEGREE: u16 = 64;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    /// A constant, plus each operand times its factor.
    Sum(i128, Vec<i128>),
    /// A constant too large for a `Sum`.
    Huge(i128),
    /// A sum whose numbers would be too large for a `Sum`.
    Add,
    Mul,
    Div,
    Mod,
    Min,
    Max,
    Abs,
    IsZero,
    IsNatural,
}

impl Term {
    pub fn int(number: i128) -> Term {
        int_term(if fits(number) { IntOp::Sum(number, Vec::new()) } else { IntOp::Huge(number) }, Vec::new())
    }

    pub fn as_int(&self) -> Option<i128> {
        match self.op() {
            Op::Int(IntOp::Sum(constant, factors)) if factors.is_empty() => Some(*constant),
            _ => None,
        }
    }

    pub fn add(&self, other: &Term) -> Term {
        self.add_times(1, other)
    }

    pub fn sub(&self, other: &Term) -> Term {
        self.add_times(-1, other)
    }

    pub fn neg(&self) -> Term {
        self.mul(&Term::int(-1))
    }

    fn add_times(&self, factor: i128, other: &Term) -> Term {
        match Linear::of(self).plus(factor, other) {
            Some(sum) => sum.term(),
            None => int_term(IntOp::Add, vec![self.clone(), other.mul(&Term::int(factor))]),
        }
    }

    pub fn mul(&self, other: &Term) -> Term {
        let scaled = |factor: &Term, term: &Term| Linear::default().plus(factor.as_int()?, term);
        scaled(self, other)
            .or_else(|| scaled(other, self))
            .map_or_else(|| unordered(IntOp::Mul, self, other), Linear::term)
    }

    /// Nothing is known of a quotient by zero.
    pub fn div(&self, divisor: &Term) -> Term {
        let sum = Linear::of(self);
        match divisor.as_int() {
            Some(by) if by < 0 => self.neg().div(&divisor.neg()),
            Some(by) if by > 0 && sum.content() % by == 0 => sum.divided(by).term(),
            _ => int_term(IntOp::Div, vec![self.clone(), divisor.clone()]),
        }
    }

    pub fn modulo(&self, divisor: &Term) -> Term {
        let sum = Linear::of(self);
        match divisor.as_int() {
            Some(by) if by < 0 => self.neg().modulo(&divisor.neg()).neg(),
            Some(by) if by > 0 && sum.content() % by == 0 => Term::int(sum.constant.rem_euclid(by)),
            _ => int_term(IntOp::Mod, vec![self.clone(), divisor.clone()]),
        }
    }

    fn extreme(&self, op: IntOp, other: &Term) -> Term {
        match self.sub(other).as_int() {
            Some(excess) => (if (excess > 0) == (op == IntOp::Max) { self } else { other }).clone(),
            None => unordered(op, self, other),
        }
    }

    pub fn abs(&self) -> Term {
        self.as_int().map_or_else(|| int_term(IntOp::Abs, vec![self.clone()]), |number| Term::int(number.abs()))
    }

    pub fn at_most(&self, other: &Term) -> Term {
        Linear::of(other).plus(-1, self).map_or_else(|| other.sub(self).is_natural(), Linear::at_least_zero)
    }

    pub fn less(&self, other: &Term) -> Term {
        self.add(&Term::int(1)).at_most(other)
    }
}

fn int_term(op: IntOp, args: Vec<Term>) -> Term {
    Term::intern(Op::Int(op), args, IndexSort::Int)
}

fn unordered(op: IntOp, a: &Term, b: &Term) -> Term {
    int_term(op, vec![a.min(b).clone(), a.max(b).clone()])
}

pub struct Integers;

impl Domain for Integers {
    fn operation(&self, op: IndexOp, args: &[Term]) -> Option<Term> {
        Some(match (op, args) {
            (IndexOp::Add, [a, b]) => a.add(b),
            (IndexOp::Sub, [a, b]) => a.sub(b),
            (IndexOp::Mul, [a, b]) => a.mul(b),
            (IndexOp::Div, [a, b]) => a.div(b),
            (IndexOp::Mod, [a, b]) => a.modulo(b),
            (IndexOp::Min, [a, b]) => a.extreme(IntOp::Min, b),
            (IndexOp::Max, [a, b]) => a.extreme(IntOp::Max, b),
            (IndexOp::Neg, [a]) => a.neg(),
            (IndexOp::Abs, [a]) => a.abs(),
            (IndexOp::Less, [a, b]) | (IndexOp::Greater, [b, a]) => a.less(b),
            (IndexOp::LessEq, [a, b]) | (IndexOp::GreaterEq, [b, a]) => a.at_most(b),
            _ => return None,
        })
    }

    fn rebuild(&self, term: &Term, args: Vec<Term>) -> Term {
        let Op::Int(op) = term.op() else { return term.clone() };
        match (op, &args[..]) {
            (IntOp::Sum(constant, factors), _) => {
                let start = Linear { constant: *constant, terms: Vec::new() };
                let parts = || args.iter().zip(factors);
                match parts().try_fold(start, |sum, (arg, factor)| sum.plus(*factor, arg)) {
                    Some(sum) => sum.term(),
                    None => parts().fold(Term::int(*constant), |sum, (arg, factor)| sum.add_times(*factor, arg)),
                }
            }
            (IntOp::Add, [a, b]) => a.add(b),
            (IntOp::Mul, [a, b]) => a.mul(b),
            (IntOp::Div, [a, b]) => a.div(b),
            (IntOp::Mod, [a, b]) => a.modulo(b),
            (IntOp::Min | IntOp::Max, [a, b]) => a.extreme(op.clone(), b),
            (IntOp::Abs, [a]) => a.abs(),
            (IntOp::IsZero, [a]) => a.is_zero(),
            (IntOp::IsNatural, [a]) => a.is_natural(),
            _ => term.clone(),
        }
    }

    fn equal(&self, left: &Term, right: &Term) -> Term {
        Linear::of(left).plus(-1, right).map_or_else(|| left.sub(right).is_zero(), Linear::equals_zero)
    }

    /// What the branches share is taken out, so that thirty conditional increments are a sum of thirty small
    /// choices, each with plain bounds, and not a tower that the solver must take apart case by case.
    fn choice(&self, test: &Term, yes: &Term, no: &Term) -> Term {
        let theirs = Linear::of(no).terms;
        let shared = Linear::of(yes).terms.into_iter().filter(|part| theirs.contains(part)).collect();
        let shared = Linear { constant: 0, terms: shared }.term();
        shared.add(&test.plain_choice(&yes.sub(&shared), &no.sub(&shared)))
    }

    fn smt_sorts(&self, _: IndexSort, _: &Program) -> Vec<String> {
        vec!["Int".to_owned()]
    }

    fn smt(&self, term: &Term, args: &[&[String]], context: &mut SmtContext<'_>) -> Vec<String> {
        let Op::Int(op) = term.op() else { return Vec::new() };
        let operand = |at: usize| args.get(at).map_or("", |arg| arg[0].as_str());
        let (a, b) = (operand(0), operand(1));
        let by_constant = term.args().get(1).and_then(Term::as_int).is_some_and(|divisor| divisor > 0);
        vec![match op {
            IntOp::Sum(constant, factors) => smt_sum(*constant, factors, args),
            IntOp::Huge(number) => smt_number(*number),
            IntOp::Add => format!("(+ {a} {b})"),
            IntOp::Mul if term.degree() > MAX_DEGREE => context.nonlinear("some-times", a, b),
            IntOp::Mul if term.args().iter().any(|arg| arg.newest() == 0) => format!("(* {a} {b})"),
            IntOp::Mul => context.product(a, b),
            IntOp::Div if by_constant => format!("(div {a} {b})"),
            IntOp::Mod if by_constant => format!("(mod {a} {b})"),
            IntOp::Div => context.nonlinear("floor-div", a, b),
            IntOp::Mod => context.nonlinear("floor-mod", a, b),
            IntOp::Min => format!("(ite (<= {a} {b}) {a} {b})"),
            IntOp::Max => format!("(ite (<= {a} {b}) {b} {a})"),
            IntOp::Abs => format!("(ite (<= 0 {a}) {a} (- {a}))"),
            IntOp::IsZero => format!("(= {a} 0)"),
            IntOp::IsNatural => format!("(>= {a} 0)"),
        }]
    }

    fn show(&self, term: &Term, printer: &Printer<'_>) -> (String, Level) {
        let Op::Int(op) = term.op() else { return (String::new(), Level::Atom) };
        match op {
            IntOp::Sum(..) => show_sum(&Linear::of(term), printer),
            IntOp::Huge(number) => (show_number(*number), Level::Atom),
            IntOp::Add => (printer.joined(term.args(), " + ", Level::Sum), Level::Sum),
            IntOp::Mul => (printer.joined(term.args(), " * ", Level::Power), Level::Product),
            IntOp::Div => (printer.joined(term.args(), " div ", Level::Power), Level::Product),
            IntOp::Mod => (printer.joined(term.args(), " mod ", Level::Power), Level::Product),
            IntOp::Min => printer.call("min", term.args()),
            IntOp::Max => printer.call("max", term.args()),
            IntOp::Abs => printer.call("abs", term.args()),
            IntOp::IsZero | IntOp::IsNatural => {
                (show_inequality(&Linear::of(&term.args()[0]), printer), Level::Comparison)
            }
        }
    }
}

impl SmtContext<'_> {
    pub(super) fn product(&mut self, a: &str, b: &str) -> String {
        self.nonlinear("times", a, b)
    }

    fn nonlinear(&mut self, function: &str, a: &str, b: &str) -> String {
        self.nonlinear = true;
        format!("({function} {a} {b})")
    }

    /// Defines the functions that [`SmtContext::nonlinear`] has used.
    pub fn arithmetic_definitions(&self) -> &'static str {
        match self.arithmetic {
            _ if !self.nonlinear => "",
            // SMT-LIB's `div` and `mod` are Euclidean, which agrees with SML only for a positive divisor.
            Arithmetic::Exact => {
                "(declare-fun some-times (Int Int) Int)(define-fun times ((a Int) (b Int)) Int (* a b))\n\
                 (define-fun floor-div ((a Int) (b Int)) Int (ite (> b 0) (div a b) (div (- a) (- b))))\n\
                 (define-fun floor-mod ((a Int) (b Int)) Int (ite (> b 0) (mod a b) (- (mod (- a) (- b)))))\n"
            }
            // Clamping changes nothing when `some-mod` is the true remainder.
            Arithmetic::Linearised => {
                "(declare-fun some-times (Int Int) Int)(declare-fun floor-div (Int Int) Int)\n\
                 (declare-fun some-mod (Int Int) Int)\n\
                 (define-fun times ((a Int) (b Int)) Int (ite (or (= a 0) (= b 0)) 0 (some-times a b)))\n\
                 (define-fun floor-mod ((a Int) (b Int)) Int (let ((r (some-mod a b)))\n\
                 (ite (or (= b 0) (and (<= 0 r) (< r b)) (and (< b r) (<= r 0))) r 0)))\n"
            }
        }
    }
}

fn smt_sum(constant: i128, factors: &[i128], args: &[&[String]]) -> String {
    if factors.is_empty() {
        return smt_number(constant);
    }
    let mut text = format!("(+ {}", smt_number(constant));
    for (factor, arg) in factors.iter().zip(args) {
        text.push(' ');
        text.push_str(&if *factor == 1 { arg[0].clone() } else { format!("(* {} {})", smt_number(*factor), arg[0]) });
    }
    text + ")"
}

fn smt_number(number: i128) -> String {
    if number < 0 { format!("(- {})", number.unsigned_abs()) } else { number.to_string() }
}

fn show_number(number: i128) -> String {
    number.to_string().replace('-', "~")
}

fn show_sum(sum: &Linear, printer: &Printer<'_>) -> (String, Level) {
    let atom = |(atom, factor): &(Term, i128)| match factor.abs() {
        1 => (*factor, printer.at(atom, Level::Product)),
        size => (*factor, format!("{size}*{}", printer.at(atom, Level::Power))),
    };
    let constant = (sum.constant != 0 || sum.terms.is_empty()).then(|| (sum.constant, sum.constant.abs().to_string()));
    let mut parts: Vec<(i128, String)> = sum.terms.iter().map(atom).chain(constant).collect();
    if let Some(positive) = parts.iter().position(|(factor, _)| *factor > 0) {
        parts[..=positive].rotate_right(1);
    }
    let mut text = String::new();
    for (factor, part) in &parts {
        text += match (text.is_empty(), *factor < 0) {
            (true, true) => "~",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        text += part;
    }
    let level = if parts.len() > 1 { Level::Sum } else { Level::Product };
    (text, if sum.terms.is_empty() { Level::Atom } else { level })
}

/// `sum >= 0`, with each part on the side where it is positive.
fn show_inequality(sum: &Linear, printer: &Printer<'_>) -> String {
    let (mut left, right) = sum.sides();
    let strict = left.constant == 1 || (left.constant > 1 && !left.terms.is_empty());
    left.constant -= i128::from(strict);
    let [left, right] = [left, right].map(|side| printer.at(&side.term(), Level::Sum));
    format!("{left} {} {right}", if strict { "<" } else { "<=" })
}
