//! What Rust sees of a block, and that safe Rust cannot break what was proved in it.
//!
//! What must not compile is in `tests/ui/fail/forging.rs`.

mod callbacks;
mod entry;
mod foreign;
mod hosts;
mod mapping;
mod opaque;
mod properties;
mod validators;
mod witnesses;

use std::panic::{AssertUnwindSafe, catch_unwind};

mod tree {
    stardust::include_stardust!("tests/boundary/tree.rml");
}

/// The result, or the message of the panic.
fn attempt<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(call)).map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(payload) => payload.downcast_ref::<&str>().copied().unwrap_or_default().to_owned(),
    })
}

#[track_caller]
fn panics<T>(wanted: &str, call: impl FnOnce() -> T) {
    match attempt(call) {
        Ok(_) => panic!("it returned, and should have said: {wanted}"),
        Err(message) => assert!(message.contains(wanted), "it said: {message}\nand should have said: {wanted}"),
    }
}
