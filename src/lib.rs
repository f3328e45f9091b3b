//! Refinement types for Rust.
