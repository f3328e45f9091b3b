//! The procedural macros of `stardust`.
