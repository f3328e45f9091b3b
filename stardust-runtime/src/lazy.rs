//! Top-level values.

use std::cell::{Cell, OnceCell};
use std::thread::LocalKey;

/// A value that is computed when it is first needed. It lives in a `thread_local!`.
pub struct Lazy<T> {
    value: OnceCell<T>,
    running: Cell<bool>,
}

impl<T: Clone> Lazy<T> {
    #[allow(clippy::new_without_default)]
    pub const fn new() -> Self {
        Lazy { value: OnceCell::new(), running: Cell::new(false) }
    }

    #[inline]
    pub fn force(key: &'static LocalKey<Self>, compute: fn() -> T) -> T {
        key.with(|lazy| lazy.value.get().unwrap_or_else(|| lazy.first(compute)).clone())
    }

    #[cold]
    fn first(&self, compute: fn() -> T) -> &T {
        struct Running<'a>(&'a Cell<bool>);

        impl Drop for Running<'_> {
            fn drop(&mut self) {
                self.0.set(false);
            }
        }

        assert!(!self.running.replace(true), "stardust: a top-level value was needed while it was being computed");
        let _running = Running(&self.running);
        self.value.get_or_init(|| crate::memory::stack::guard(compute))
    }
}
