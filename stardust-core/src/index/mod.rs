//! Index terms and propositions, kept in normal form.
//!
//! [`Term`] is one shared representation for every index sort. `logic` builds propositions, `domain` holds what is
//! particular to each sort, and `exists` solves for quantified indices. Nothing here talks to a solver.

pub mod domain;
mod exists;
mod logic;
mod show;
mod substitute;
mod term;

pub use exists::{Solution, solve};
pub use show::{Names, Printer};
pub use substitute::Substitution;
pub use term::{Op, Term, VarKind};

#[cfg(test)]
mod tests;
