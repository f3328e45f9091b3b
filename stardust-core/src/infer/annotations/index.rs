//! Indices and propositions. The sorts of the operands decide what an overloaded operation means.

use super::walk::{each_index, index_size};
use crate::infer::report::{Namespace, Problem, Result};
use crate::infer::scope::IndexName;
use crate::infer::state::Infer;
use crate::infer::tree::{Collection, Index, IndexOp as Op, IndexSort, IndexVarId};
use crate::span::Span;
use crate::syntax::ast::{self, Ident, IndexKind, IndexOp};
use IndexSort::{Bool, Dim, Int};
use std::cell::Cell;
use std::rc::Rc;

const SET: IndexSort = IndexSort::Collection(Collection::Set);

/// The functions on indices, with the number of arguments that each takes.
pub const FUNCTIONS: [(&str, usize); 9] = [
    ("min", 2),
    ("max", 2),
    ("abs", 1),
    ("single", 1),
    ("union", 2),
    ("member", 2),
    ("inter", 2),
    ("diff", 2),
    ("subset", 2),
];

/// An index with its sort.
#[derive(Clone, Debug)]
pub enum Term {
    One(Index, IndexSort),
    Tuple(Vec<Term>),
    /// Built of `empty`, `single` and `union` alone, so it is a set or a bag as its place requires. Written as a set.
    Collection(Index),
    /// An abbreviation's parameter while its declaration is checked. It has any sort, and notes the one it is used at.
    Parameter(Rc<Cell<Option<IndexSort>>>),
}

impl Term {
    /// Its parts that are variables.
    pub fn vars(&self) -> Vec<IndexVarId> {
        match self {
            Term::One(Index::Var(var), _) => vec![*var],
            Term::Tuple(parts) => parts.iter().flat_map(Term::vars).collect(),
            _ => Vec::new(),
        }
    }

    fn sort(&self) -> Option<IndexSort> {
        if let Term::One(_, sort) = self { Some(*sort) } else { None }
    }

    fn size(&self) -> usize {
        match self {
            Term::One(index, _) | Term::Collection(index) => index_size(index),
            Term::Tuple(parts) => parts.iter().map(Term::size).sum(),
            Term::Parameter(_) => 1,
        }
    }

    fn flatten(self) -> Vec<Term> {
        if let Term::Tuple(parts) = self { parts.into_iter().flat_map(Term::flatten).collect() } else { vec![self] }
    }

    fn is_parameter(&self) -> bool {
        matches!(self, Term::Parameter(_))
    }
}

impl Infer<'_> {
    pub(super) fn index_at(&mut self, index: &ast::Index, sort: IndexSort) -> Result<Index> {
        let term = self.index(index)?;
        self.conform(term, sort, index.span)
    }

    /// The indices in `name(i, j)`, where there may be none. Pairs may be written flat or nested.
    pub(super) fn type_indices(
        &mut self,
        name: &Ident,
        indices: &[ast::Index],
        sorts: &[IndexSort],
    ) -> Result<Vec<Index>> {
        let (Some(first), Some(last)) = (indices.first(), indices.last()) else { return Ok(Vec::new()) };
        let mut parts = Vec::new();
        for index in indices {
            parts.extend(self.index(index)?.flatten().into_iter().map(|part| (part, index.span)));
        }
        if parts.len() < sorts.len() && parts.iter().any(|(part, _)| part.is_parameter()) {
            return Ok(Vec::new());
        }
        if parts.len() != sorts.len() {
            let problem = Problem::IndexCount { name: name.name.clone(), wanted: sorts.len(), given: parts.len() };
            return Err(problem.at(first.span.to(last.span)));
        }
        parts.into_iter().zip(sorts).map(|((part, span), sort)| self.conform(part, *sort, span)).collect()
    }

    /// The parts of `term`, which must have these sorts.
    pub(super) fn conform_parts(&self, term: Term, sorts: &[IndexSort], span: Span) -> Result<Vec<Index>> {
        let parts = term.clone().flatten();
        if parts.len() == sorts.len() {
            return parts.into_iter().zip(sorts).map(|(part, sort)| self.conform(part, *sort, span)).collect();
        }
        if parts.iter().any(Term::is_parameter) {
            return Ok(vec![Index::Int(0); sorts.len()]);
        }
        let wanted = sorts.iter().map(|sort| self.show_sort(*sort)).collect::<Vec<_>>().join(" * ");
        Err(Problem::SortMismatch { wanted, found: self.sort_of(&term), help: None }.at(span))
    }

    pub(super) fn index(&mut self, index: &ast::Index) -> Result<Term> {
        let span = index.span;
        self.grow(1, span)?;
        Ok(match &index.kind {
            IndexKind::Int(value) => Term::One(Index::Int(*value), Int),
            IndexKind::Name(name) => self.index_name(&Ident { name: name.clone(), span }, &[], span)?,
            IndexKind::Apply(name, args) => self.index_name(name, args, span)?,
            IndexKind::Tuple(parts) => Term::Tuple(parts.iter().map(|part| self.index(part)).collect::<Result<_>>()?),
            IndexKind::Select(number, inner) => match self.index(inner)? {
                Term::Tuple(mut parts) if (1..=parts.len()).contains(number) => parts.swap_remove(number - 1),
                Term::Parameter(_) => Term::Parameter(Rc::default()),
                other => return Err(Problem::NoSuchPart(*number, self.sort_of(&other)).at(span)),
            },
            IndexKind::Negate(inner) => match self.index_at(inner, Int)? {
                Index::Int(value) if value != i128::MIN => Term::One(Index::Int(-value), Int),
                other => Term::One(Index::Op(Op::Neg, vec![other]), Int),
            },
            IndexKind::Not(inner) => self.operation(Op::Not, &[inner], &[Bool], Bool)?,
            IndexKind::Binary(op, left, right) => self.binary(*op, left, right)?,
        })
    }

    fn conform(&self, term: Term, sort: IndexSort, span: Span) -> Result<Index> {
        match (term, sort) {
            (Term::One(index, found), _) if found == sort => Ok(index),
            (Term::Collection(mut index), IndexSort::Collection(collection)) => {
                each_index(&mut index, &mut |part| {
                    if let Index::Op(Op::Empty(kind) | Op::Single(kind) | Op::Union(kind), _) = part {
                        *kind = collection;
                    }
                });
                Ok(index)
            }
            (Term::Parameter(used_at), _) => {
                used_at.set(used_at.get().or(Some(sort)));
                Ok(Index::Int(0))
            }
            (other, _) => {
                let one = sort == Dim && matches!(other, Term::One(Index::Int(1), _));
                let help = one.then_some("the dimension of a pure number is `NODIM`");
                Err(Problem::SortMismatch { wanted: self.show_sort(sort), found: self.sort_of(&other), help }.at(span))
            }
        }
    }

    fn operation(&mut self, op: Op, operands: &[&ast::Index], sorts: &[IndexSort], result: IndexSort) -> Result<Term> {
        let operands = operands.iter().zip(sorts).map(|(operand, sort)| self.index_at(operand, *sort));
        Ok(Term::One(Index::Op(op, operands.collect::<Result<_>>()?), result))
    }

    fn binary(&mut self, op: IndexOp, left: &ast::Index, right: &ast::Index) -> Result<Term> {
        let (op, sorts, result) = match op {
            IndexOp::Mul | IndexOp::Slash | IndexOp::Power => return self.multiplicative(op, left, right),
            IndexOp::Equal => return self.equation(Op::Equal, Op::And, left, right),
            IndexOp::NotEqual => return self.equation(Op::NotEqual, Op::Or, left, right),
            IndexOp::Add => (Op::Add, Int, Int),
            IndexOp::Sub => (Op::Sub, Int, Int),
            IndexOp::Div => (Op::Div, Int, Int),
            IndexOp::Mod => (Op::Mod, Int, Int),
            IndexOp::Less => (Op::Less, Int, Bool),
            IndexOp::LessEq => (Op::LessEq, Int, Bool),
            IndexOp::Greater => (Op::Greater, Int, Bool),
            IndexOp::GreaterEq => (Op::GreaterEq, Int, Bool),
            IndexOp::And => (Op::And, Bool, Bool),
            IndexOp::Or => (Op::Or, Bool, Bool),
        };
        self.operation(op, &[left, right], &[sorts, sorts], result)
    }

    fn multiplicative(&mut self, op: IndexOp, left: &ast::Index, right: &ast::Index) -> Result<Term> {
        let (a, b) = (self.index(left)?, self.index(right)?);
        let on_integers = |help| {
            let problem = Problem::SortMismatch { wanted: "dim".into(), found: "int".into(), help: Some(help) };
            Err(problem.at(left.span))
        };
        let (op, sorts) = match (op, a.sort(), b.sort()) {
            (IndexOp::Slash, Some(Int), Some(Int)) => {
                return on_integers("`/` divides dimensions; for integers write `div`");
            }
            (IndexOp::Power, Some(Int), _) => {
                return on_integers("`^` raises a dimension; for an integer write `n * n`");
            }
            (IndexOp::Slash, ..) => (Op::DimDiv, [Dim, Dim]),
            (IndexOp::Power, ..) => (Op::DimPow, [Dim, Int]),
            _ if a.is_parameter() && b.is_parameter() => return Ok(Term::Parameter(Rc::default())),
            (_, Some(Dim), _) | (_, None, Some(Dim)) => (Op::DimMul, [Dim, Dim]),
            _ => (Op::Mul, [Int, Int]),
        };
        let operands = vec![self.conform(a, sorts[0], left.span)?, self.conform(b, sorts[1], right.span)?];
        Ok(Term::One(Index::Op(op, operands), sorts[0]))
    }

    /// Pairs are compared part by part, and `join` puts the results together.
    fn equation(&mut self, op: Op, join: Op, left: &ast::Index, right: &ast::Index) -> Result<Term> {
        let (a, b) = (self.index(left)?, self.index(right)?);
        let (xs, ys) = (a.clone().flatten(), b.clone().flatten());
        if a.is_parameter() && b.sort().is_none() || b.is_parameter() && a.sort().is_none() {
            return Ok(Term::One(Index::Bool(true), Bool));
        }
        let sort_at = |at: usize| xs[at].sort().or_else(|| ys.get(at)?.sort()).unwrap_or(SET);
        let sorts: Vec<IndexSort> = (0..xs.len()).map(sort_at).collect();
        let (xs, ys) = (self.conform_parts(a, &sorts, left.span)?, self.conform_parts(b, &sorts, right.span)?);
        let parts = xs.into_iter().zip(ys).map(|(x, y)| Index::Op(op, vec![x, y]));
        Ok(Term::One(parts.reduce(|x, y| Index::Op(join, vec![x, y])).unwrap_or(Index::Bool(true)), Bool))
    }

    /// A name, with its arguments if it has some. A variable does not hide a function, being never applied.
    fn index_name(&mut self, name: &Ident, args: &[ast::Index], span: Span) -> Result<Term> {
        let meaning = self.cx.scope.indices.get(&name.name).or_else(|| self.basis.scope.indices.get(&name.name));
        let function = FUNCTIONS.iter().find(|(function, _)| **function == *name.name);
        let count = |wanted| Problem::IndexArguments { name: name.name.clone(), wanted, given: args.len() }.at(span);
        match (meaning.cloned(), function) {
            (Some(IndexName::Broken), _) => Err(Problem::Reported.at(span)),
            (Some(IndexName::Term(term)), _) if args.is_empty() => self.grow(term.size(), span).map(|()| term),
            (Some(IndexName::Constructor(con)), _) => {
                let (fields, sort) = (self.program[con].fields.clone(), IndexSort::Data(self.program[con].datatype));
                if args.is_empty() != fields.is_empty() {
                    return Err(count(fields.len()));
                }
                Ok(Term::One(Index::Con(con, self.type_indices(name, args, &fields)?), sort))
            }
            (_, Some((_, wanted))) if *wanted != args.len() => Err(count(*wanted)),
            (_, Some((function, _))) => self.function(function, &args.iter().collect::<Vec<_>>()),
            (Some(IndexName::Term(_)), None) => Err(count(0)),
            (None, None) if args.is_empty() => Err(self.unknown_name(Namespace::Index, &name.name, name.span)),
            (None, None) => Err(self.unknown_name(Namespace::IndexFunction, &name.name, name.span)),
        }
    }

    fn function(&mut self, name: &str, args: &[&ast::Index]) -> Result<Term> {
        match name {
            "min" => self.operation(Op::Min, args, &[Int, Int], Int),
            "max" => self.operation(Op::Max, args, &[Int, Int], Int),
            "abs" => self.operation(Op::Abs, args, &[Int], Int),
            "inter" => self.operation(Op::Inter, args, &[SET, SET], SET),
            "diff" => self.operation(Op::Diff, args, &[SET, SET], SET),
            "subset" => self.operation(Op::Subset, args, &[SET, SET], Bool),
            "single" => {
                Ok(Term::Collection(Index::Op(Op::Single(Collection::Set), vec![self.index_at(args[0], Int)?])))
            }
            "member" => {
                let (element, among) = (self.index_at(args[0], Int)?, self.index(args[1])?);
                let kind = collection_of(&among).unwrap_or(Collection::Set);
                let among = self.conform(among, IndexSort::Collection(kind), args[1].span)?;
                Ok(Term::One(Index::Op(Op::Member(kind), vec![element, among]), Bool))
            }
            _ => self.union_of(args[0], args[1]),
        }
    }

    fn union_of(&mut self, left: &ast::Index, right: &ast::Index) -> Result<Term> {
        let (a, b) = (self.index(left)?, self.index(right)?);
        let known = collection_of(&a).or(collection_of(&b));
        let kind = known.unwrap_or(Collection::Set);
        let sort = IndexSort::Collection(kind);
        let union =
            Index::Op(Op::Union(kind), vec![self.conform(a, sort, left.span)?, self.conform(b, sort, right.span)?]);
        Ok(if known.is_some() { Term::One(union, sort) } else { Term::Collection(union) })
    }

    fn sort_of(&self, term: &Term) -> String {
        match term {
            Term::One(_, sort) => self.show_sort(*sort),
            Term::Tuple(parts) => parts.iter().map(|part| self.sort_of(part)).collect::<Vec<_>>().join(" * "),
            Term::Collection(_) => self.show_sort(SET),
            Term::Parameter(_) => "_".into(),
        }
    }
}

fn collection_of(term: &Term) -> Option<Collection> {
    if let Some(IndexSort::Collection(kind)) = term.sort() { Some(kind) } else { None }
}
