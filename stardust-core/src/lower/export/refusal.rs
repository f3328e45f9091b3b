//! Why a condition cannot be checked, and the errors of the boundary.

use crate::diagnostic::Diagnostic;
use crate::span::Span;
use std::fmt;

/// Each holds a type, a condition or a name, as the user would write it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    Function(String),
    Mutable(String),
    Hidden(String),
    Nominal(String),
    Phantom(String),
    /// A datasort, and what is wrong with one of its constructors.
    Undecided(String, Box<Refusal>),
    Unsolved(String),
    Unknown(String),
    Dimension(String),
    Universal(String),
    TooIntricate(String),
    Obscure,
    AssertsEarly,
    LocalValue,
    PolymorphicValue,
    SharperThanDefault,
    /// Of a soft claim.
    Unproved,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::Function(ty) => write!(f, "no look at a function shows that it is `{ty}`"),
            Refusal::Mutable(ty) => write!(f, "`{ty}` is mutable, and may be written later under another name"),
            Refusal::Hidden(ty) => write!(f, "an opaque value does not show that it is `{ty}`"),
            Refusal::Nominal(sort) => {
                write!(f, "the value does not decide `{sort}`: another datasort has the same values")
            }
            Refusal::Phantom(ty) => write!(f, "the value says nothing of the index of `{ty}`"),
            Refusal::Undecided(sort, why) => write!(f, "`{sort}` has no validator, since {why}"),
            Refusal::Unsolved(condition) => write!(f, "the values do not determine the indices in `{condition}`"),
            Refusal::Unknown(var) => write!(f, "no integer, boolean or length at hand gives the index `{var}`"),
            Refusal::Dimension(what) => write!(f, "`{what}` depends on a dimension, which no value shows"),
            Refusal::Universal(ty) => write!(f, "`{ty}` speaks of every index at once"),
            Refusal::TooIntricate(ty) => write!(f, "`{ty}` nests within itself, or has too many datasorts"),
            Refusal::Obscure => f.write_str("the type does not say which arguments the function takes"),
            Refusal::AssertsEarly => f.write_str("the type asserts something before the Rust function is called"),
            Refusal::LocalValue => f.write_str("a `primitive val` inside a term must be a function"),
            Refusal::PolymorphicValue => f.write_str("a `primitive val` with a type variable must be a function"),
            Refusal::SharperThanDefault => {
                f.write_str("the value has no annotation, and lacks the default refinement of its type")
            }
            Refusal::Unproved => f.write_str(
                "what it says of a function, a dimension or the contents of a ref or an array must be proved",
            ),
        }
    }
}

impl Refusal {
    pub fn of_claim(&self, span: Span) -> Diagnostic {
        Diagnostic::error(401, span, "this claim is not proved, and cannot be checked at run time")
            .note("because", self.to_string())
            .help("claim less, or take it on trust with `unsafe (e : T)`")
    }

    pub fn of_primitive(&self, name: &str, span: Span) -> Diagnostic {
        Diagnostic::error(402, span, format!("the type of `{name}` cannot be checked at run time"))
            .note("because", self.to_string())
            .help(match self {
                Refusal::LocalValue => "move it to the top level, or give it an argument of type `unit`",
                Refusal::PolymorphicValue => "give it an argument of type `unit`",
                _ => "promise less, or take it on trust with `unsafe primitive val`",
            })
    }
}
