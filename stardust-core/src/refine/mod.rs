//! Checks refinements, by symbolic evaluation and without backtracking.
//!
//! A function is checked once for each conjunct of its type. Its argument becomes a `Value` of which only
//! that type is known (`realize`), and its body is evaluated on it (`rules::expr`), collecting the facts that hold on
//! the way (`path`). Wherever a value must have a type, "this value has this type" is turned into a proposition
//! (`rules::has_type`), and the proposition that the facts imply it becomes an obligation. The solver gets the
//! obligations of a declaration all at once.
//!
//! Where the papers search, this leaves the choice to the solver, as a boolean variable: which side of a union a value
//! is on, which constructor it has, which conjunct built it. Take
//!
//! ```text
//! datacon Z : even      datacon S : (even -> odd) & (odd -> even)
//! val pred : odd -> even
//! fun pred (S m) = m
//! ```
//!
//! The argument is opaque, with the claim `odd`. Matching it (`rules::unfold`) finds that only `S` can give `odd`, and
//! only by its first conjunct, so the match is complete and `m` has the claim `even`. Had two conjuncts fitted, `m`
//! would have one case for each, under a new variable, and the arm would still be visited once. Branches are joined in
//! the same way, so the work is polynomial in the size of the program.
//!
//! Choosing instances and witnesses (`call`, `index::solve`) is guesswork that is checked afterwards. Soundness rests
//! on `realize`, `rules` and the final step of a call.
//!
//! A declaration that fails is evaluated a second time, with each obligation put to the solver as it arises, so that
//! `explain` can look at the values and types behind the first that does not hold. That only words the error: a
//! declaration is accepted on the obligations of the very evaluation whose bindings and facts are used.
//!
//! The type system is that of Dunfield, "Refined Typechecking with Stardust" (2007).

mod call;
mod checker;
mod data;
mod driver;
mod env;
mod evidence;
mod explain;
mod facts;
#[cfg(test)]
mod laws;
mod path;
mod prover;
mod realize;
mod rules;
mod sites;
mod types;
mod value;
mod walk;
mod well_formed;

pub use facts::{Facts, MAX_LENGTH, Reading};

use crate::diagnostic::Diagnostic;
use crate::infer::tree::Program;
use crate::solver::Choice;
use crate::span::Places;

/// The facts mean something only if no diagnostic is an error.
pub fn check(program: &Program, places: &dyn Places, options: &Options) -> (Facts, Vec<Diagnostic>) {
    driver::run(&data::Catalog::new(program), places, options)
}

#[derive(Clone, Debug)]
pub struct Options {
    pub solver: Choice,
    /// Whether to look for dead arms and needless checks, which only code generation needs.
    pub facts: bool,
    /// Whether to warn of arms that no value reaches.
    pub warnings: bool,
    /// How many solvers may run at once.
    pub threads: Option<usize>,
    pub testing: Testing,
}

/// Switches for the project's own tests. None may change a verdict on a user's program.
#[derive(Clone, Debug, Default)]
pub struct Testing {
    /// Check the basis too, which is otherwise taken as proved.
    pub basis: bool,
    /// Send every obligation to the solver, even one that is plainly true.
    pub always_ask: bool,
}
