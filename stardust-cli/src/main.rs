//! The `stardust` command.

fn main() {}
