//! The soundness campaign: `docs/soundness.md` gives the method.
//!
//! [`generate`] writes programs, [`run`] runs them with everything checked, and [`trial`] compares what happened with
//! the checker's verdict. [`survey`] does that for many, [`stability`] varies what must not matter, and [`native`]
//! runs the generated Rust.

pub mod generate;
pub mod native;
mod random;
pub mod run;
pub mod shrink;
pub mod stability;
pub mod survey;
mod text;
pub mod trial;
