//! Expressions and patterns.

mod apply;
mod coerce;
mod expr;
mod operator;
mod overload;
mod pattern;
mod split;
mod union;

pub use expr::Clause;
pub use operator::Operator;
pub use overload::{Unsettled, UnsettledMark};
pub use split::Unions;
