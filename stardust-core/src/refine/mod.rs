//! Checks refinements.

mod facts;

pub use facts::{Facts, MAX_LENGTH, Reading};
