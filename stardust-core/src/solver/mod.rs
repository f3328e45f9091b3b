//! Asks Z3 whether propositions can hold.
//!
//! `script` writes SMT-LIB, `pool` runs scripts on other threads, and `linked` and `process` are the two ways to
//! reach Z3. The only answers are those of [`Answer`]: counterexamples are found by asking further questions, which
//! makes them the same with every version of Z3.

mod choice;
#[cfg(feature = "linked-z3")]
mod linked;
mod pool;
mod process;
mod script;
mod session;

pub use choice::{Choice, Host};
pub use pool::{Solver, Ticket};
pub use script::{Question, Script, Strategy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Possible,
    Impossible,
    Unknown,
}

/// Why there is no answer at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// No solver could be started.
    Missing(String),
    /// It stopped, hung or said something that is no answer.
    Broken(String),
}
