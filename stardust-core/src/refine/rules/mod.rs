//! The typing rules, a file to each kind of phrase.

mod annotation;
mod closure;
mod coverage;
mod dec;
mod expr;
mod function;
mod grammar_sorts;
mod has_type;
mod hint;
mod matching;
mod operators;
mod pattern;
mod soft;
mod subtype;
mod unfold;

pub use closure::{Closure, UnderWay};
pub use expr::Construction;
pub use has_type::Memo;
pub use hint::{Hint, takes_hints};
pub use pattern::Matcher;
pub use unfold::Unfoldings;

use super::checker::{At, Checker};
use super::types::Type;
use super::value::Value;
use crate::infer::tree::{ConId, ExnId, VarId};
use crate::span::Span;

/// What the context asks of an expression.
#[derive(Clone, Copy)]
pub enum Want<'a> {
    /// Its value.
    Any,
    /// Its value, which will have to fit something like this.
    Like(&'a Hint),
    /// Only that it has this type. The demand goes down to each branch, and the value returned means nothing.
    Typed(&'a Demand),
}

#[derive(Clone)]
pub struct Demand {
    pub ty: Type,
    pub why: Why,
    /// Nothing is evaluated afterwards, so the branches need not be joined.
    pub last: bool,
}

/// Who asks for a type.
#[derive(Clone, Copy)]
pub enum Why {
    /// The annotation of a variable, or else its default refinement.
    Declared(VarId),
    /// `(e : T)`
    Ascribed(Span),
    /// `p : T`
    Pattern(Span),
    /// The function that is being called: its declaration if it has one, and where the call is.
    Callee(Option<VarId>, Span),
    Constructor(ConId),
    Exception(ExnId),
    /// A `fn` that nothing gives a type.
    Default,
}

impl Want<'_> {
    pub fn hint(self) -> Option<Hint> {
        match self {
            Want::Any => None,
            Want::Like(hint) => Some(hint.clone()),
            Want::Typed(demand) => Some(Hint { ty: demand.ty.clone(), firm: true }),
        }
    }

    pub fn like(hint: Option<&Hint>) -> Want<'_> {
        hint.map_or(Want::Any, Want::Like)
    }
}

impl<'p> Checker<'p> {
    /// Makes it an obligation that the value has the type.
    pub fn demand(&mut self, value: &Value, ty: &Type, at: At<'p>, why: Why) {
        if ty.is_function() {
            return self.check_function(value, ty, at, why);
        }
        let goal = self.has_type(value, ty);
        self.require(goal, |this| this.blame(value, ty, at, why));
    }

    /// Hands a finished value to its context.
    pub fn deliver(&mut self, value: Value, want: Want<'_>, at: At<'p>) -> Value {
        let Want::Typed(demand) = want else { return value };
        self.demand(&value, &demand.ty, at, demand.why);
        Value::Never
    }
}
