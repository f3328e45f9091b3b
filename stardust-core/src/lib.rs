//! The StardustML compiler. It serves the `stardust` macros and command line, and has no stable API of its own.

pub mod diagnostic;
pub mod emit;
mod index;
pub mod infer;
pub mod lower;
pub mod pipeline;
pub mod refine;
pub mod render;
pub mod settings;
pub mod solver;
pub mod span;
mod stack;
pub mod syntax;
