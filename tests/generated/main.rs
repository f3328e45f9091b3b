//! Runs generated code. It is one binary, so that rustc runs once.

#![deny(warnings)]

mod depth;
mod exceptions;
mod language;
mod memory;
mod values;

use std::panic::{self, AssertUnwindSafe};

/// The message of the panic that `work` must end in.
fn panic_of<T>(work: impl FnOnce() -> T) -> String {
    let payload = panic::catch_unwind(AssertUnwindSafe(work)).err().expect("it panics");
    payload.downcast_ref::<String>().cloned().unwrap_or_else(|| payload.downcast_ref::<&str>().unwrap().to_string())
}
