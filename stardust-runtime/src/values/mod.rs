//! ML's built-in types.

pub mod array;
pub mod func;
pub mod list;
pub mod reference;
pub mod text;
pub mod vector;
