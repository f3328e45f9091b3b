//! The values of index terms, and the tests that report them.

use super::{Binding, Planning, Step, ask, bind, number, slice, text, truth};
use crate::infer::tree::{Collection, Index, IndexOp, IndexSort, IndexVarId};
use crate::lower::export::refined::{index_vars, replace};
use crate::lower::export::refusal::Refusal;
use crate::lower::export::show::{self, declared};
use crate::lower::rust::{Expr, Unary};

impl Planning<'_, '_> {
    /// An `rt::Ix`. It does not borrow the check: what needs to is given a variable first.
    pub(super) fn value(&mut self, term: &Index) -> Result<Expr, Refusal> {
        match term {
            Index::Var(var) => match self.plan.env.get(var) {
                Some(Binding::Exact(name)) => {
                    self.checks.used.insert(*var);
                    Ok(Expr::name(name))
                }
                _ => Err(self.unknown(*var)),
            },
            Index::Int(value) => Ok(integer(*value)),
            Index::Bool(value) => Ok(Expr::call("rt::Ix::bool", vec![truth(*value).unary(Unary::Borrow)])),
            Index::NoDim | Index::Dim(_) => Err(Refusal::Dimension(self.shown(term))),
            Index::Con(con, fields) => {
                let fields = self.values(fields)?;
                Ok(self.named(ask("build", vec![number(con.0.into()), slice(fields)])))
            }
            Index::Op(op, args) => {
                let values = self.values(args)?;
                self.operation(*op, args, values).ok_or_else(|| Refusal::Dimension(self.shown(term)))
            }
        }
    }

    fn values(&mut self, terms: &[Index]) -> Result<Vec<Expr>, Refusal> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    fn operation(&mut self, op: IndexOp, args: &[Index], mut values: Vec<Expr>) -> Option<Expr> {
        use IndexOp::*;
        let method = match op {
            Equal | NotEqual => {
                let equal = self.equality(self.sort_of(&args[0]), values.remove(0), values.remove(0));
                return Some(if op == Equal { equal } else { equal.method("is_false", Vec::new()) });
            }
            Empty(_) => return Some(self.named(ask("empty", values))),
            Single(_) => return Some(self.named(ask("single", values))),
            Union(_) => return Some(self.named(ask("union", values))),
            Member(_) => return Some(self.named(ask("member", values))),
            Inter => return Some(self.named(ask("inter", values))),
            Diff => return Some(self.named(ask("diff", values))),
            Subset => return Some(self.named(ask("subset", values))),
            DimMul | DimDiv | DimPow => return None,
            Add => "plus",
            Sub => "minus",
            Mul => "times",
            Div => "over",
            Mod => "modulo",
            Neg => "negated",
            Min => "least",
            Max => "greatest",
            Abs => "abs",
            Less | Greater => "less",
            LessEq | GreaterEq => "at_most",
            And => "and",
            Or => "or",
            Not => "is_false",
        };
        let first = values.remove(usize::from(matches!(op, Greater | GreaterEq)));
        Some(first.method(method, values))
    }

    pub(super) fn equality(&mut self, sort: IndexSort, a: Expr, b: Expr) -> Expr {
        match sort {
            IndexSort::Collection(Collection::Set) => self.named(ask("same_set", vec![a, b])),
            IndexSort::Collection(Collection::Bag) => self.named(ask("same_bag", vec![a, b])),
            _ => a.method("equals", vec![b]),
        }
    }

    pub(super) fn sort_of(&self, term: &Index) -> IndexSort {
        use IndexOp::*;
        match term {
            Index::Var(var) => declared(self.checks.program, *var).sort,
            Index::Con(con, _) => IndexSort::Data(self.checks.program[*con].datatype),
            Index::Int(_) | Index::Op(Add | Sub | Mul | Div | Mod | Neg | Min | Max | Abs, _) => IndexSort::Int,
            Index::NoDim | Index::Dim(_) | Index::Op(DimMul | DimDiv | DimPow, _) => IndexSort::Dim,
            Index::Op(Empty(kind) | Single(kind) | Union(kind), _) => IndexSort::Collection(*kind),
            Index::Op(Inter | Diff, _) => IndexSort::Collection(Collection::Set),
            Index::Bool(_) | Index::Op(..) => IndexSort::Bool,
        }
    }

    /// Adds a test. Its message is `complaint`, which has a hole for each of `values`, and then the variables of `about`.
    pub(super) fn require(&mut self, condition: Expr, mut complaint: String, mut values: Vec<Expr>, about: &Index) {
        let mut joiner = ", where";
        for var in index_vars(about) {
            let declared = declared(self.checks.program, var);
            if let (Some(Binding::Exact(name)), Some(hole)) = (self.plan.env.get(&var), hole(declared.sort)) {
                complaint += &format!("{joiner} {} = {hole}", declared.name);
                values.push(Expr::name(name));
                joiner = ",";
            }
        }
        self.plan.steps.push(Step::Test(ask("holds", vec![condition, text(&complaint), slice(values)])));
    }

    pub(super) fn named(&mut self, value: Expr) -> Expr {
        Expr::name(self.name("index", value))
    }

    pub(super) fn name(&mut self, stem: &str, value: Expr) -> String {
        if let Expr::Path(path) = &value {
            return path.name.clone();
        }
        let name = self.checks.fresh(stem);
        self.plan.run(bind(&name, value));
        name
    }

    pub(super) fn shown(&self, term: &Index) -> String {
        show::index(self.checks.program, term)
    }

    pub(super) fn unknown(&self, var: IndexVarId) -> Refusal {
        match declared(self.checks.program, var) {
            declared if declared.sort == IndexSort::Dim => Refusal::Dimension(declared.name.to_string()),
            declared => Refusal::Unknown(declared.name.to_string()),
        }
    }
}

/// How a message marks the place of a value, if it can show one of this sort.
pub(super) fn hole(sort: IndexSort) -> Option<&'static str> {
    match sort {
        IndexSort::Int => Some("{}"),
        IndexSort::Bool => Some("{?}"),
        _ => None,
    }
}

pub(super) fn integer(value: i128) -> Expr {
    match i64::try_from(value) {
        Ok(value) => Expr::call("rt::Ix::int", vec![number(value).unary(Unary::Borrow)]),
        Err(_) => Expr::call("rt::Ix::wide", vec![number((value >> 64) as i64), number(value as i64)]),
    }
}

/// The `c` for which the term is `c * var` plus something without `var`.
pub(super) fn coefficient(term: &Index, var: IndexVarId) -> Option<i128> {
    let of = |term| coefficient(term, var);
    match term {
        _ if !index_vars(term).contains(&var) => Some(0),
        Index::Var(_) => Some(1),
        Index::Op(op, args) => match (op, &args[..]) {
            (IndexOp::Add, [a, b]) => of(a)?.checked_add(of(b)?),
            (IndexOp::Sub, [a, b]) => of(a)?.checked_sub(of(b)?),
            (IndexOp::Neg, [a]) => of(a)?.checked_neg(),
            (IndexOp::Mul, [Index::Int(factor), a] | [a, Index::Int(factor)]) => of(a)?.checked_mul(*factor),
            _ => None,
        },
        _ => None,
    }
}

/// A linear term with zero for `var`. None stands for zero.
pub(super) fn without(term: &Index, var: IndexVarId) -> Option<Index> {
    match term {
        Index::Int(0) => None,
        Index::Var(own) if *own == var => None,
        Index::Op(op @ (IndexOp::Add | IndexOp::Sub), args) => match (without(&args[0], var), without(&args[1], var)) {
            (Some(a), Some(b)) => Some(Index::Op(*op, vec![a, b])),
            (None, Some(b)) if *op == IndexOp::Sub => Some(Index::Op(IndexOp::Neg, vec![b])),
            (a, b) => a.or(b),
        },
        _ => Some(replace(term, &[var], &[Index::Int(0)])),
    }
}
