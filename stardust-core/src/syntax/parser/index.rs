//! Index sorts, indices and propositions.
//!
//! From loosest to tightest: `or`, `and`, `not`, comparisons, `+ -`, `* / div mod`, `~`, `^`.

use super::{Parsed, Parser};
use crate::syntax::ast::{Binder, Index, IndexKind, IndexOp, Sort, SortKind};
use crate::syntax::source::Kind;

impl Parser<'_> {
    pub(super) fn sort(&mut self) -> Parsed<Sort> {
        self.nested(|p| {
            let start = p.at;
            let mut parts = vec![p.applied_sort()?];
            while p.eat_operator("*") {
                parts.push(p.applied_sort()?);
            }
            let product = |parts| Sort { span: p.span_from(start), kind: SortKind::Product(parts) };
            Ok(<[Sort; 1]>::try_from(parts).map_or_else(product, |[only]| only))
        })
    }

    /// `a, b : sort`
    pub(super) fn sorted_names(&mut self, what: &str) -> Parsed<Vec<Binder>> {
        let names = self.separated(",", |p| p.plain_name(what))?;
        self.expect_operator(":")?;
        let (start, sort) = (self.at, self.sort()?);
        self.copy(start, (names.len() - 1).saturating_mul(self.at - start))?;
        Ok(names.into_iter().map(|name| Binder { name, sort: sort.clone() }).collect())
    }

    fn applied_sort(&mut self) -> Parsed<Sort> {
        let start = self.at;
        let mut sort = self.atomic_sort()?;
        while matches!(self.word(), "set" | "bag") {
            self.deepen()?;
            let kind = SortKind::Apply(Box::new(sort), self.take_ident());
            sort = Sort { span: self.span_from(start), kind };
        }
        Ok(sort)
    }

    fn atomic_sort(&mut self) -> Parsed<Sort> {
        let start = self.at;
        let kind = if self.eat("(") {
            let inner = self.sort()?;
            return self.close(")", start).map(|()| inner);
        } else if self.eat("{") {
            let name = self.plain_name("an index variable")?;
            self.expect_operator(":")?;
            let base = self.sort()?;
            self.expect_operator("|")?;
            let condition = self.index()?;
            self.close("}", start)?;
            SortKind::Subset(name, Box::new(base), condition)
        } else {
            SortKind::Name(self.plain_name("an index sort")?.name)
        };
        Ok(Sort { span: self.span_from(start), kind })
    }

    pub(super) fn index(&mut self) -> Parsed<Index> {
        self.nested(|p| p.index_chain(&[IndexOp::Or], |p| p.index_chain(&[IndexOp::And], Self::negation)))
    }

    /// `(i, j)`, with at least one index.
    pub(super) fn index_arguments(&mut self) -> Parsed<Vec<Index>> {
        if &*self.ahead(1).word == ")" {
            self.bump();
            return Err(self.expected("an index"));
        }
        self.bracketed(")", Self::index)
    }

    fn index_from(&self, start: usize, kind: IndexKind) -> Index {
        Index { span: self.span_from(start), kind }
    }

    fn binary(&self, start: usize, op: IndexOp, left: Index, right: Index) -> Index {
        self.index_from(start, IndexKind::Binary(op, Box::new(left), Box::new(right)))
    }

    fn index_chain(&mut self, ops: &[IndexOp], operand: fn(&mut Self) -> Parsed<Index>) -> Parsed<Index> {
        let start = self.at;
        let mut left = operand(self)?;
        while let Some(op) = self.eat_index_op(ops) {
            self.deepen()?;
            let right = self.nested(operand)?;
            left = self.binary(start, op, left, right);
        }
        Ok(left)
    }

    fn eat_index_op(&mut self, ops: &[IndexOp]) -> Option<IndexOp> {
        if matches!(self.word(), ")" | "," | "]" | "}") {
            return None;
        }
        ops.iter().copied().find(|op| match op {
            IndexOp::And | IndexOp::Or if matches!(&*self.token().text, "∧" | "∨") => {
                self.eat(if *op == IndexOp::And { "&" } else { "\\/" })
            }
            _ => self.eat(op.spelling()) || self.eat_operator(op.spelling()),
        })
    }

    fn negation(&mut self) -> Parsed<Index> {
        let start = self.at;
        if !self.eat("not") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        Ok(self.index_from(start, IndexKind::Not(Box::new(operand))))
    }

    fn comparison(&mut self) -> Parsed<Index> {
        use IndexOp::{Equal, Greater, GreaterEq, Less, LessEq, NotEqual};
        const COMPARISONS: [IndexOp; 6] = [Less, LessEq, Greater, GreaterEq, Equal, NotEqual];
        let start = self.at;
        let (mut left, mut left_start) = (self.sum()?, start);
        let (mut next, mut chain) = (self.eat_index_op(&COMPARISONS), None);
        while let Some(op) = next {
            self.deepen()?;
            let right_start = self.at;
            let right = self.nested(Self::sum)?;
            if COMPARISONS.iter().any(|op| op.spelling() == self.operator()) {
                self.copy(right_start, size(&right))?;
            }
            let link = self.binary(left_start, op, left, right.clone());
            chain = Some(match chain {
                Some(chain) => self.binary(start, IndexOp::And, chain, link),
                None => link,
            });
            (left, left_start, next) = (right, right_start, self.eat_index_op(&COMPARISONS));
        }
        Ok(chain.unwrap_or(left))
    }

    fn sum(&mut self) -> Parsed<Index> {
        use IndexOp::{Add, Div, Mod, Mul, Slash, Sub};
        self.index_chain(&[Add, Sub], |p| p.index_chain(&[Mul, Slash, Div, Mod], Self::power))
    }

    fn power(&mut self) -> Parsed<Index> {
        let start = self.at;
        if self.eat_operator("~") {
            let operand = self.nested(Self::power)?;
            return Ok(self.index_from(start, IndexKind::Negate(Box::new(operand))));
        }
        let base = self.atomic_index()?;
        if !self.eat_operator("^") {
            return Ok(base);
        }
        let exponent = self.nested(Self::power)?;
        Ok(self.binary(start, IndexOp::Power, base, exponent))
    }

    fn atomic_index(&mut self) -> Parsed<Index> {
        let start = self.at;
        let kind = match self.token().kind {
            Kind::Int(value) => {
                self.bump();
                IndexKind::Int(value)
            }
            Kind::Name if self.word() == "not" => return self.negation(),
            Kind::Name => match self.take_ident() {
                name if self.word() == "(" => IndexKind::Apply(name, self.index_arguments()?),
                name => IndexKind::Name(name.name),
            },
            _ if self.word() == "(" => match <[Index; 1]>::try_from(self.index_arguments()?) {
                Ok([only]) => return Ok(only),
                Err(parts) => IndexKind::Tuple(parts),
            },
            _ if self.eat_operator("#") => {
                let Kind::Int(part @ 1..=0xFFFF) = self.token().kind else { return Err(self.expected("`1` or `2`")) };
                self.bump();
                IndexKind::Select(part as usize, Box::new(self.nested(Self::atomic_index)?))
            }
            _ => return Err(self.expected("an index")),
        };
        Ok(self.index_from(start, kind))
    }
}

fn size(index: &Index) -> usize {
    1 + match &index.kind {
        IndexKind::Int(_) | IndexKind::Name(_) => 0,
        IndexKind::Apply(_, parts) | IndexKind::Tuple(parts) => parts.iter().map(size).sum(),
        IndexKind::Select(_, inner) | IndexKind::Negate(inner) | IndexKind::Not(inner) => size(inner),
        IndexKind::Binary(_, left, right) => size(left) + size(right),
    }
}
