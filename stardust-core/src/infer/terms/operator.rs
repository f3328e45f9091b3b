//! The overloaded operators of the basis. Each stands for one primitive at each type of operand.

use crate::infer::draft::{Expr, ExprKind};
use crate::infer::report::{Problem, Result};
use crate::infer::state::Infer;
use crate::infer::tree::Primitive::{self, *};
use crate::infer::tree::TyCon;
use crate::infer::types::{Class, Kind};
use crate::span::Span;

#[derive(Clone, Copy, Debug)]
pub enum Operator {
    /// At `int` and `real`.
    Unary([Primitive; 2]),
    /// Likewise.
    Binary([Primitive; 2]),
    /// At `int`, `real`, `char` and `string`.
    Comparison([Primitive; 4]),
    /// At `int`, `real`, `bool` and any other type with equality.
    Equality([Primitive; 4]),
}

impl Operator {
    pub const ALL: [(&str, Operator); 11] = [
        ("~", Operator::Unary([IntNeg, RealNeg])),
        ("abs", Operator::Unary([IntAbs, RealAbs])),
        ("+", Operator::Binary([IntAdd, RealAdd])),
        ("-", Operator::Binary([IntSub, RealSub])),
        ("*", Operator::Binary([IntMul, RealMul])),
        ("<", Operator::Comparison([IntLess, RealLess, CharLess, StringLess])),
        ("<=", Operator::Comparison([IntLessEq, RealLessEq, CharLessEq, StringLessEq])),
        (">", Operator::Comparison([IntGreater, RealGreater, CharGreater, StringGreater])),
        (">=", Operator::Comparison([IntGreaterEq, RealGreaterEq, CharGreaterEq, StringGreaterEq])),
        ("=", Operator::Equality([IntEqual, RealEqual, BoolEqual, Equal])),
        ("<>", Operator::Equality([IntNotEqual, RealNotEqual, BoolNotEqual, NotEqual])),
    ];

    /// The primitive for operands whose type has this constructor.
    pub fn at(self, operand: Option<TyCon>) -> Primitive {
        use Operator::*;
        match (self, operand) {
            (Unary([_, real]) | Binary([_, real]), Some(TyCon::Real)) => real,
            (Comparison([_, real, ..]) | Equality([_, real, ..]), Some(TyCon::Real)) => real,
            (Comparison([_, _, char, _]), Some(TyCon::Char)) => char,
            (Comparison([.., string]), Some(TyCon::String)) => string,
            (Unary([int, _]) | Binary([int, _]) | Comparison([int, ..]), _) => int,
            (Equality([int, ..]), Some(TyCon::Int)) => int,
            (Equality([_, _, bool, _]), Some(TyCon::Bool)) => bool,
            (Equality([.., any]), _) => any,
        }
    }
}

impl Infer<'_> {
    pub fn operator(&mut self, operator: Operator, span: Span) -> Result<Expr> {
        let operand = match operator {
            // As an overloaded function it can also take a union apart.
            Operator::Unary(primitives) if self.cx.unions.exist => {
                let copies = primitives.iter().map(|primitive| self.primitive(*primitive)).collect::<Option<_>>();
                return Ok(self.overloaded(copies.ok_or_else(|| Problem::Internal.at(span))?, 1, span));
            }
            Operator::Unary(_) | Operator::Binary(_) => self.types.unknown(self.cx.level, Kind::Operand(Class::Number)),
            Operator::Comparison(_) => self.types.unknown(self.cx.level, Kind::Operand(Class::Ordered)),
            Operator::Equality(_) => self.types.equality_unknown(self.cx.level),
        };
        if !matches!(operator, Operator::Equality(_)) {
            self.cx.unsettled.operands.push(operand);
        }
        let (param, result) = match operator {
            Operator::Unary(_) => (operand, operand),
            Operator::Binary(_) => (self.types.tuple(&[operand, operand]), operand),
            _ => (self.types.tuple(&[operand, operand]), self.types.base(TyCon::Bool)),
        };
        Ok(Expr { span, ty: self.types.arrow(param, result), kind: ExprKind::Operator(operator, operand) })
    }
}
