//! What each primitive does with its operands, and how it can fail.

use super::ir::{Expr, Fault, Faults};
use super::types::has_view;
use crate::infer::tree::{Literal, Primitive, Ty, TyCon};

/// What is asked of a value, from the least to the most. It is also how a function takes a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    /// A slice of a string, vector or array, or a `&dyn Fn`.
    View,
    /// A slice of an array that may be written.
    WritableView,
    /// `&T`
    Borrow,
    /// `T`
    Own,
}

impl Demand {
    /// The least that can be asked of a value of this type.
    pub fn least(ty: &Ty) -> Demand {
        if has_view(ty) { Demand::View } else { Demand::Borrow }
    }
}

/// What the primitive asks of its operand at this position, which has this type.
pub fn demand(primitive: Primitive, position: usize, ty: &Ty) -> Demand {
    use Primitive::*;
    match (primitive, position, ty) {
        (RefNew, ..) | (RefSet | ArrayNew, 1, _) | (ArrayUpdate | ArrayProvedUpdate, 2, _) => Demand::Own,
        (ArrayUpdate | ArrayProvedUpdate, 0, _) => Demand::WritableView,
        // Arrays are equal only if they are the same array, which empty slices cannot tell.
        (Equal | NotEqual, _, Ty::Con(TyCon::Array, _)) => Demand::Borrow,
        (_, _, Ty::Con(TyCon::Int | TyCon::Real | TyCon::Bool | TyCon::Char, _)) => Demand::Own,
        _ => Demand::least(ty),
    }
}

/// The faults that it may raise, whatever the checker has proved.
pub fn faults(primitive: Primitive, operands: &[Expr]) -> Faults {
    use Primitive::*;
    Faults::of(match primitive {
        IntAdd | IntSub | IntMul | IntNeg | IntAbs => &[Fault::Overflow],
        IntDiv | IntQuot | IntMod | IntRem if positive_divisor(operands).is_some() => &[],
        IntDiv | IntQuot => &[Fault::Div, Fault::Overflow],
        IntMod | IntRem => &[Fault::Div],
        RealFloor | RealCeil | RealRound | RealTrunc => &[Fault::Overflow, Fault::Domain],
        CharChr => &[Fault::Chr],
        StringSub | StringSubstring | ArraySub | ArrayUpdate | VectorSub => &[Fault::Subscript],
        StringAppend | StringConcat | ArrayNew | ArrayTabulate | VectorTabulate => &[Fault::Size],
        _ => &[],
    })
}

/// The second operand, if it is a positive literal.
pub fn positive_divisor(operands: &[Expr]) -> Option<i64> {
    match operands {
        [_, Expr::Literal(Literal::Int(divisor))] if *divisor > 0 => Some(*divisor),
        _ => None,
    }
}

/// Whether it calls its second operand.
pub fn calls_back(primitive: Primitive) -> bool {
    matches!(primitive, Primitive::ArrayTabulate | Primitive::VectorTabulate)
}

/// Whether it reads or changes something mutable, so that it matters when it runs.
pub fn touches_state(primitive: Primitive) -> bool {
    use Primitive::*;
    matches!(primitive, Print | RefGet | RefSet | ArraySub | ArrayProvedSub | ArrayUpdate | ArrayProvedUpdate)
}
