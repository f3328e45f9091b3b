//! Keeps the compiler's faults from its host: no stack overflow, no panic and nothing printed.

use crate::diagnostic::Diagnostic;
use crate::span::Span;
use crate::stack;
use crate::syntax::MAX_DEPTH;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::thread;

/// Address space only: a page costs memory when it is first touched.
const STACK_BYTES: usize = 512 << 20;

/// Threads whose names start with this are the compiler's own, and their panics are not printed.
const THREAD_PREFIX: &str = "stardust";

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    static PANIC_PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Runs `work` on a thread of its own, and tells it how deep a tree that thread's stack allows.
pub fn on_large_stack<T: Send>(mut work: impl FnMut(usize) -> T + Send) -> Result<T, Diagnostic> {
    let mut refusal = String::new();
    for share in [1, 2, 4, 8, 16] {
        let builder = thread::Builder::new().name(THREAD_PREFIX.into()).stack_size(STACK_BYTES / share);
        let guarded = || {
            stack::allow(STACK_BYTES / share);
            without_panic(|| work(MAX_DEPTH / share))
        };
        let outcome = thread::scope(|scope| builder.spawn_scoped(scope, guarded).map(|thread| thread.join()));
        match outcome {
            Ok(joined) => return joined.unwrap_or_else(|payload| Err(internal_error(&*payload))),
            Err(error) => refusal = error.to_string(),
        }
    }
    let message = "the system would not give the checker a thread with a large enough stack";
    Err(Diagnostic::error(912, Span::NOWHERE, message).note("cause", refusal))
}

/// Runs `work` here, and turns a panic into an internal error.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    silence_own_panics();
    let was_guarded = IS_GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(was_guarded);
    outcome.map_err(|payload| internal_error(&*payload))
}

fn silence_own_panics() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let host_hook = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if IS_GUARDED.get() || thread::current().name().is_some_and(|name| name.starts_with(THREAD_PREFIX)) {
                PANIC_PLACE.set(info.location().map(ToString::to_string));
            } else {
                host_hook(info);
            }
        }));
    });
}

fn internal_error(payload: &(dyn std::any::Any + Send)) -> Diagnostic {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
    let cause = text.and_then(|text| text.lines().next()).unwrap_or("unknown");
    let cause = PANIC_PLACE.take().map_or_else(|| cause.to_owned(), |place| format!("{cause} ({place})"));
    Diagnostic::error(999, Span::NOWHERE, "internal error in Stardust, so the program was not checked")
        .note("cause", cause)
        .help("this is a bug in Stardust; please report it with the program")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error_that_names_its_cause() {
        let error = on_large_stack(|depth| assert!(depth == 0, "depth {depth}")).unwrap_err();
        assert_eq!(error.code.0, 999);
        assert!(error.notes[0].text.starts_with("depth 2500 (") && error.notes[0].text.contains("guard.rs"));
    }

    #[test]
    fn the_stack_is_larger_than_any_default() {
        fn descend(levels: usize) -> usize {
            let frame = std::hint::black_box([1_u8; 1 << 16]);
            if levels == 0 { 0 } else { descend(levels - 1) + usize::from(frame[levels]) }
        }
        assert_eq!(on_large_stack(|_| descend(300)), Ok(300));
    }
}
