//! Resolves names and infers ML types.

pub mod tree;
