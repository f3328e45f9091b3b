//! Indices as plain values, and the little equation solving that it takes to read them off a value.

use super::value::Env;
use stardust_core::infer::tree::{Collection, Index, IndexConId, IndexOp};
use std::collections::BTreeMap;

/// The exponent of each base dimension, without the zeros.
pub type Dimension = Counts;
/// How often each number occurs, without the zeros.
type Counts = BTreeMap<i128, i128>;

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Int(i128),
    Bool(bool),
    /// A dimension, a set or a bag.
    Counts(Counts),
    Con(IndexConId, Vec<Term>),
    /// A quantified index that a value may yet determine.
    Open(u32),
    /// An index that the run has no way to know.
    Hidden,
    /// It is not known yet, or it has no value, like a quotient by zero.
    Stuck(IndexOp, Vec<Term>),
}

/// One way in which a value may have a type. Every real way agrees with some guess.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Guess {
    solved: BTreeMap<u32, Term>,
    undecided: Vec<Term>,
    doubtful: bool,
}

impl Term {
    pub fn of(index: &Index, env: &Env<'_>) -> Term {
        let each = |args: &[Index]| args.iter().map(|arg| Term::of(arg, env)).collect();
        match index {
            Index::Var(var) => env.index(*var).unwrap_or(Term::Hidden),
            Index::Int(number) => Term::Int(*number),
            Index::Bool(truth) => Term::Bool(*truth),
            Index::NoDim => Term::Counts(Counts::new()),
            Index::Dim(base) => Term::Counts([(base.0.into(), 1)].into()),
            Index::Op(op, args) => Term::apply(*op, each(args)),
            Index::Con(con, fields) => Term::Con(*con, each(fields)),
        }
    }

    pub fn equals(self, other: Term) -> Term {
        Term::apply(IndexOp::Equal, vec![self, other])
    }

    fn apply(op: IndexOp, args: Vec<Term>) -> Term {
        match (op, &args[..]) {
            (IndexOp::And | IndexOp::Or, [Term::Bool(truth), other] | [other, Term::Bool(truth)]) => {
                if *truth == (op == IndexOp::And) { other.clone() } else { Term::Bool(*truth) }
            }
            (IndexOp::Equal, [Term::Con(a, ours), Term::Con(b, theirs)]) => {
                let fields = ours.iter().zip(theirs).map(|(ours, theirs)| ours.clone().equals(theirs.clone()));
                fields.fold(Term::Bool(a == b), |all, field| Term::apply(IndexOp::And, vec![all, field]))
            }
            _ => args.iter().all(Term::is_known).then(|| compute(op, &args)).flatten().unwrap_or(Term::Stuck(op, args)),
        }
    }

    fn is_known(&self) -> bool {
        match self {
            Term::Int(_) | Term::Bool(_) | Term::Counts(_) => true,
            Term::Con(_, fields) => fields.iter().all(Term::is_known),
            Term::Open(_) | Term::Hidden | Term::Stuck(..) => false,
        }
    }

    fn replace(&self, by: &impl Fn(u32) -> Term) -> Term {
        let each = |terms: &[Term]| terms.iter().map(|term| term.replace(by)).collect();
        match self {
            Term::Open(id) => by(*id),
            Term::Con(con, fields) => Term::Con(*con, each(fields)),
            Term::Stuck(op, args) => Term::apply(*op, each(args)),
            _ => self.clone(),
        }
    }
}

fn compute(op: IndexOp, args: &[Term]) -> Option<Term> {
    use IndexOp::*;
    Some(match (op, args) {
        (Equal | NotEqual, [a, b]) => Term::Bool((a == b) == (op == Equal)),
        (Not, [Term::Bool(a)]) => Term::Bool(!a),
        (Neg, [Term::Int(a)]) => Term::Int(a.checked_neg()?),
        (Abs, [Term::Int(a)]) => Term::Int(a.checked_abs()?),
        (_, [Term::Int(a), Term::Int(b)]) => on_integers(op, *a, *b)?,
        (Empty(_), []) => Term::Counts(Counts::new()),
        (Single(_), [Term::Int(item)]) => Term::Counts([(*item, 1)].into()),
        (Member(_), [Term::Int(item), Term::Counts(all)]) => Term::Bool(all.contains_key(item)),
        (DimPow, [Term::Counts(base), Term::Int(power)]) => {
            let power = i128::from(i16::try_from(*power).ok()?);
            Term::Counts(combine(base, base, |exponent, _| exponent * power))
        }
        (Subset, [Term::Counts(a), Term::Counts(b)]) => Term::Bool(a.keys().all(|item| b.contains_key(item))),
        (_, [Term::Counts(a), Term::Counts(b)]) => Term::Counts(match op {
            DimMul | Union(Collection::Bag) => combine(a, b, |a, b| a + b),
            DimDiv => combine(a, b, |a, b| a - b),
            Union(Collection::Set) => combine(a, b, i128::max),
            Inter => combine(a, b, i128::min),
            Diff => combine(a, b, |a, b| (a - b).max(0)),
            _ => return None,
        }),
        _ => return None,
    })
}

fn on_integers(op: IndexOp, a: i128, b: i128) -> Option<Term> {
    use IndexOp::*;
    Some(match op {
        Add => Term::Int(a.checked_add(b)?),
        Sub => Term::Int(a.checked_sub(b)?),
        Mul => Term::Int(a.checked_mul(b)?),
        Div => Term::Int(floor_divide(a, b)?.0),
        Mod => Term::Int(floor_divide(a, b)?.1),
        Min => Term::Int(a.min(b)),
        Max => Term::Int(a.max(b)),
        Less => Term::Bool(a < b),
        LessEq => Term::Bool(a <= b),
        Greater => Term::Bool(a > b),
        GreaterEq => Term::Bool(a >= b),
        _ => return None,
    })
}

/// SML's `div` and `mod`.
pub fn floor_divide(a: i128, b: i128) -> Option<(i128, i128)> {
    let (quotient, rest) = (a.checked_div(b)?, a.checked_rem(b)?);
    Some(if rest != 0 && (rest < 0) != (b < 0) { (quotient - 1, rest + b) } else { (quotient, rest) })
}

pub fn combine(a: &Counts, b: &Counts, each: impl Fn(i128, i128) -> i128) -> Counts {
    let count = |counts: &Counts, key: &i128| counts.get(key).copied().unwrap_or(0);
    let all = a.keys().chain(b.keys()).map(|key| (*key, each(count(a, key), count(b, key))));
    all.filter(|(_, count)| *count != 0).collect()
}

impl Guess {
    /// Whether the value certainly has the type in this way.
    pub fn is_sure(&self) -> bool {
        !self.doubtful && self.undecided.is_empty()
    }

    pub fn doubted(self) -> Guess {
        Guess { doubtful: true, ..self }
    }

    /// Forgets the indices from `first` on, once their quantifier has been left.
    pub fn leave(mut self, first: u32) -> Guess {
        self.solved.split_off(&first);
        self
    }

    /// If an index from `first` on is still open between two near bounds, a guess for each value that it may have.
    pub fn by_cases(self, first: u32) -> Vec<Guess> {
        const MAX_CASES: i128 = 16;
        let bounds = self.undecided.iter().filter_map(|term| match term {
            Term::Stuck(IndexOp::LessEq | IndexOp::Less, sides) => Some((&sides[0], &sides[1])),
            _ => None,
        });
        let range =
            bounds.clone().flat_map(|low| bounds.clone().map(move |high| (low, high))).find_map(|pair| match pair {
                ((Term::Int(low), Term::Open(id)), (Term::Open(same), Term::Int(high)))
                    if id == same && *id >= first =>
                {
                    (high.checked_sub(*low)? < MAX_CASES).then_some((*id, *low..=*high))
                }
                _ => None,
            });
        match range {
            Some((id, range)) => {
                range.filter_map(|each| self.clone().assume(Term::Open(id).equals(Term::Int(each)))).collect()
            }
            None => vec![self],
        }
    }

    pub fn current(&self, term: &Term) -> Term {
        term.replace(&|id| self.solved.get(&id).cloned().unwrap_or(Term::Open(id)))
    }

    pub fn settle(&self, term: &Term) -> Term {
        term.replace(&|id| self.solved.get(&id).cloned().unwrap_or(Term::Hidden))
    }

    /// `None` if the proposition cannot hold.
    pub fn assume(mut self, proposition: Term) -> Option<Guess> {
        let mut todo = vec![proposition];
        while let Some(next) = todo.pop() {
            let next = self.current(&next);
            match (forced(&next), next) {
                (_, Term::Bool(true)) => {}
                (_, Term::Bool(false)) => return None,
                (_, Term::Stuck(IndexOp::And, parts)) => todo.extend(parts),
                (Some((id, value)), next) => {
                    self.solved.insert(id, value);
                    todo.push(next);
                    todo.append(&mut self.undecided);
                }
                (None, next) => self.undecided.push(next),
            }
        }
        Some(self)
    }
}

/// An open index and the only value for which the proposition could hold.
fn forced(proposition: &Term) -> Option<(u32, Term)> {
    match proposition {
        Term::Stuck(IndexOp::Equal, sides) if sides[0].is_known() => invert(&sides[1], sides[0].clone()),
        Term::Stuck(IndexOp::Equal, sides) if sides[1].is_known() => invert(&sides[0], sides[1].clone()),
        _ => invert(proposition, Term::Bool(true)),
    }
}

fn invert(term: &Term, goal: Term) -> Option<(u32, Term)> {
    use IndexOp::*;
    let undo =
        |op: IndexOp, a: &Term, b: &Term| Some(Term::apply(op, vec![a.clone(), b.clone()])).filter(Term::is_known);
    match term {
        Term::Open(id) => Some((*id, goal)),
        Term::Stuck(op, args) => match (op, &args[..]) {
            (Neg | Not, [inner]) => invert(inner, compute(*op, &[goal])?),
            (Add, [known, inner] | [inner, known]) if known.is_known() => invert(inner, undo(Sub, &goal, known)?),
            (Mul, [known, inner] | [inner, known]) if known.is_known() => invert(inner, undo(Div, &goal, known)?),
            (DimMul, [known, inner] | [inner, known]) if known.is_known() => invert(inner, undo(DimDiv, &goal, known)?),
            (Sub, [inner, known]) if known.is_known() => invert(inner, undo(Add, &goal, known)?),
            (Sub, [known, inner]) if known.is_known() => invert(inner, undo(Sub, known, &goal)?),
            _ => None,
        },
        _ => None,
    }
}
