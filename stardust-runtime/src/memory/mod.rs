//! The pointers, cells and stack that the values are built on.

pub mod buffer;
pub mod nested;
pub mod node;
pub mod pool;
pub mod slot;
pub mod stack;
