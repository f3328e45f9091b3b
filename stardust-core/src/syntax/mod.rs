//! From text or Rust tokens to the surface tree.

pub mod ast;
