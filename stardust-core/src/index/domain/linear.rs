//! The normal form of integer terms: a constant plus multiples of distinct atoms, in the order of their ids.

use super::{Confidence, IntOp};
use crate::index::logic::proposition;
use crate::index::{Op, Term};
use crate::infer::tree::IndexSort;

/// Numbers stay below this, so that sums and negations of a few of them cannot overflow.
const LIMIT: i128 = 1 << 120;

#[derive(Clone, Default)]
pub(super) struct Linear {
    pub constant: i128,
    pub terms: Vec<(Term, i128)>,
}

impl Linear {
    pub fn of(term: &Term) -> Linear {
        let Op::Int(IntOp::Sum(constant, factors)) = term.op() else {
            return Linear { constant: 0, terms: vec![(term.clone(), 1)] };
        };
        let mut terms = Vec::with_capacity(factors.len() + 1);
        for atom in term.args() {
            terms.push((atom.clone(), factors[terms.len()]));
        }
        Linear { constant: *constant, terms }
    }

    pub fn term(self) -> Term {
        if let (0, [(atom, 1)]) = (self.constant, &self.terms[..]) {
            return atom.clone();
        }
        let (mut atoms, mut factors) = (Vec::with_capacity(self.terms.len()), Vec::with_capacity(self.terms.len()));
        for (atom, factor) in self.terms {
            atoms.push(atom);
            factors.push(factor);
        }
        Term::intern(Op::Int(IntOp::Sum(self.constant, factors)), atoms, IndexSort::Int)
    }

    /// `self + factor * other`, unless a number would grow too large.
    pub fn plus(mut self, factor: i128, other: &Term) -> Option<Linear> {
        let Op::Int(IntOp::Sum(constant, factors)) = other.op() else {
            return self.add_atom(other, 1, factor).map(|()| self);
        };
        self.constant = scaled_sum(self.constant, *constant, factor)?;
        for (atom, amount) in other.args().iter().zip(factors) {
            self.add_atom(atom, *amount, factor)?;
        }
        Some(self)
    }

    fn add_atom(&mut self, atom: &Term, amount: i128, factor: i128) -> Option<()> {
        let mut at = self.terms.len();
        while at > 0 && self.terms[at - 1].0.id() >= atom.id() {
            at -= 1;
        }
        if at == self.terms.len() || self.terms[at].0 != *atom {
            self.terms.insert(at, (atom.clone(), 0));
        }
        self.terms[at].1 = scaled_sum(self.terms[at].1, amount, factor)?;
        if self.terms[at].1 == 0 {
            self.terms.remove(at);
        }
        Some(())
    }

    pub fn equals_zero(self) -> Term {
        let Some((_, first)) = self.terms.first() else { return Term::bool(self.constant == 0) };
        let divisor = if first.abs() == 1 { *first } else { self.content() * first.signum() };
        if self.constant % divisor != 0 {
            return Term::bool(false);
        }
        proposition(Op::Int(IntOp::IsZero), vec![if divisor == 1 { self } else { self.divided(divisor) }.term()])
    }

    pub fn at_least_zero(self) -> Term {
        match self.content() {
            0 => Term::bool(self.constant >= 0),
            divisor => proposition(
                Op::Int(IntOp::IsNatural),
                vec![if divisor == 1 { self } else { self.divided(divisor) }.term()],
            ),
        }
    }

    /// The greatest common divisor of the atoms' factors, or 0 if there is no atom.
    pub fn content(&self) -> i128 {
        self.terms.iter().fold(0, |common, (_, factor)| gcd(common, *factor))
    }

    /// Divides each factor exactly, and the constant rounding down if `divisor` is positive.
    pub fn divided(mut self, divisor: i128) -> Linear {
        self.constant = self.constant.div_euclid(divisor);
        self.terms.iter_mut().for_each(|(_, factor)| *factor /= divisor);
        self
    }

    /// `(left, right)` without negative numbers, such that `self` is `right - left`.
    pub fn sides(&self) -> (Linear, Linear) {
        let side = |sign: i128| Linear {
            constant: (self.constant * sign).max(0),
            terms: self.terms.iter().filter(|(_, f)| f * sign > 0).map(|(atom, f)| (atom.clone(), f * sign)).collect(),
        };
        (side(-1), side(1))
    }

    /// `(a, rest)` such that `self` is `a * unknown + rest`, and `unknown` does not occur in `rest`.
    fn split(mut self, unknown: &Term) -> Option<(i128, Term)> {
        let at = self.terms.iter().position(|(atom, _)| atom == unknown)?;
        let (_, factor) = self.terms.remove(at);
        Some((factor, self.term())).filter(|(_, rest)| !rest.has_unknown(unknown))
    }
}

pub(super) fn fits(number: i128) -> bool {
    -LIMIT < number && number < LIMIT
}

fn scaled_sum(base: i128, amount: i128, factor: i128) -> Option<i128> {
    let sum = base.checked_add(amount.checked_mul(factor)?)?;
    if fits(sum) { Some(sum) } else { None }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Term {
    pub(super) fn is_zero(&self) -> Term {
        Linear::of(self).equals_zero()
    }

    /// The proposition `self >= 0`.
    pub fn is_natural(&self) -> Term {
        Linear::of(self).at_least_zero()
    }

    /// `c`, if the term is `var + c`. At any sort, a variable is itself plus 0.
    pub fn offset_from(&self, var: &Term) -> Option<i128> {
        match (self.op(), self.args()) {
            _ if self == var => Some(0),
            (Op::Int(IntOp::Sum(constant, factors)), [atom]) if atom == var && factors[0] == 1 => Some(*constant),
            _ => None,
        }
    }

    pub(in crate::index) fn negated_inequality(&self) -> Option<Term> {
        matches!(self.op(), Op::Int(IntOp::IsNatural)).then(|| self.args()[0].less(&Term::int(0)))
    }

    /// Whether both are inequalities and `self` is the same as `other` or tighter by a constant.
    pub fn is_at_least_as_tight_as(&self, other: &Term) -> bool {
        let (Op::Int(IntOp::IsNatural), Op::Int(IntOp::IsNatural)) = (self.op(), other.op()) else { return false };
        let (tight, loose) = (Linear::of(&self.args()[0]), Linear::of(&other.args()[0]));
        tight.terms == loose.terms && tight.constant <= loose.constant
    }

    /// Whether it says only that a sum of things is not negative.
    pub fn is_about_sign(&self) -> bool {
        matches!(self.op(), Op::Int(IntOp::IsNatural)) && Linear::of(&self.args()[0]).sides().0.term() == Term::int(0)
    }

    pub(in crate::index) fn solve_integer_equation(&self, unknown: &Term) -> Option<(Term, Confidence)> {
        let Op::Int(IntOp::IsZero) = self.op() else { return None };
        let (factor, rest) = Linear::of(&self.args()[0]).split(unknown)?;
        let multiple = if factor > 0 { rest.neg() } else { rest };
        Some(match factor.abs() {
            1 => (multiple, Confidence::Exact),
            factor => (multiple.div(&Term::int(factor)), Confidence::SomeCases),
        })
    }

    /// The two sides of an integer equation, as one would write them.
    pub(in crate::index) fn sides_of_integer_equation(&self) -> Option<(Term, Term)> {
        let Op::Int(IntOp::IsZero) = self.op() else { return None };
        let (negative, positive) = Linear::of(&self.args()[0]).sides();
        if negative.terms.is_empty() && positive.constant > 0 {
            return Some((Linear { constant: 0, ..positive.clone() }.term(), Term::int(-positive.constant)));
        }
        Some((positive.term(), negative.term()))
    }
}

/// Removes `unknown` from a conjunction in which it is only bounded, by comparing each lower bound with each upper
/// one (Fourier and Motzkin's step, which is exact over the integers when the factors are 1).
pub(in crate::index) fn compare_bounds(unknown: &Term, parts: &[Term]) -> Option<Term> {
    const MAX_PAIRS: usize = 64;
    let (mut lower, mut upper, mut others, mut excluded) = (Vec::new(), Vec::new(), Vec::new(), false);
    for part in parts {
        match (part.op(), part.args()) {
            _ if !part.has_unknown(unknown) => others.push(part.clone()),
            (Op::Int(IntOp::IsNatural), [sum]) => {
                let (factor, rest) = Linear::of(sum).split(unknown)?;
                if factor > 0 { &mut lower } else { &mut upper }.push((factor, rest));
            }
            (Op::Not, [equation]) if equation.solve_integer_equation(unknown).is_some() => excluded = true,
            _ => return None,
        }
    }
    let pairs = lower.len() * upper.len();
    if pairs > 0 && (excluded || pairs > MAX_PAIRS || lower.iter().chain(&upper).any(|(factor, _)| factor.abs() != 1)) {
        return None;
    }
    let compared = lower.iter().flat_map(|(_, low)| upper.iter().map(move |(_, high)| low.add(high).is_natural()));
    Some(Term::all(others.into_iter().chain(compared)))
}
