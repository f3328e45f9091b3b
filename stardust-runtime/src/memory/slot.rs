//! One mutable element of an array, or the contents of a ref.
//!
//! ML may hold one array under two names, so a slot is written through a shared reference, as a `Cell` is. Unlike a
//! `Cell` it can be read by cloning. The `clone` may be a user's, and may call back into ML to write the very slot
//! that it is reading. So a read sets a flag on the thread, and a write during one panics. For scalars the flag is
//! left out, and for other ML types the optimiser removes it from reads.

use std::any::TypeId;
use std::cell::{Cell, UnsafeCell};
use std::fmt;

thread_local! {
    static READING: Cell<bool> = const { Cell::new(false) };
}

/// A `T` that can be replaced through a shared reference.
#[repr(transparent)]
pub struct Slot<T>(UnsafeCell<T>);

impl<T> Slot<T> {
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Slot(UnsafeCell::new(value))
    }

    #[inline(always)]
    pub fn into_inner(self) -> T {
        self.0.into_inner()
    }

    #[inline]
    pub fn of_mut(items: &mut [T]) -> &[Slot<T>] {
        // SAFETY: a slot has the layout of its value, and the unique borrow allows writing.
        unsafe { &*(std::ptr::from_mut(items) as *const [Slot<T>]) }
    }

    /// # Safety
    /// No slot of the result is written.
    #[inline]
    pub unsafe fn of_shared(items: &[T]) -> &[Slot<T>] {
        // SAFETY: a slot has the layout of its value, and the caller only reads, so no immutable byte changes. The
        // Tree Borrows model allows such a cast. Stacked Borrows refuses it even without a write.
        unsafe { &*(std::ptr::from_ref(items) as *const [Slot<T>]) }
    }

    /// The value, without cloning it.
    ///
    /// # Safety
    /// The slot is not written while the result is in use.
    #[inline(always)]
    pub unsafe fn peek(&self) -> &T {
        // SAFETY: as the caller promises.
        unsafe { &*self.0.get() }
    }
}

impl<T: 'static> Slot<T> {
    #[inline(always)]
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        let _reading = (!is_scalar::<T>(TypeId::of::<T>())).then(Reading::start);
        // SAFETY: a scalar's `clone` runs no other code, and `set` refuses to run during any other.
        unsafe { self.peek() }.clone()
    }

    #[inline(always)]
    pub fn set(&self, value: T) {
        if !is_scalar::<T>(TypeId::of::<T>()) && READING.get() {
            written_while_read();
        }
        // SAFETY: no `get` is under way on this thread, and slots stay on one thread. The old value is dropped only
        // once the slot is whole again.
        drop(unsafe { self.0.get().replace(value) });
    }
}

impl<T: fmt::Debug> fmt::Debug for Slot<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if is_scalar::<T>(typeid::of::<T>()) {
            // SAFETY: scalars are `Copy`. The formatter's writer may `set` this slot, so it is shown a copy.
            return unsafe { self.0.get().read() }.fmt(f);
        }
        let _reading = Reading::start();
        // SAFETY: `set` refuses to run meanwhile.
        unsafe { self.peek() }.fmt(f)
    }
}

#[inline(always)]
fn is_scalar<T>(id: TypeId) -> bool {
    !std::mem::needs_drop::<T>()
        && (id == TypeId::of::<i64>()
            || id == TypeId::of::<f64>()
            || id == TypeId::of::<bool>()
            || id == TypeId::of::<u8>())
}

#[cold]
fn written_while_read() -> ! {
    panic!("stardust: an array or a ref was written from inside the `Clone` or `Debug` of an element")
}

struct Reading {
    before: bool,
}

impl Reading {
    #[inline(always)]
    fn start() -> Reading {
        Reading { before: READING.replace(true) }
    }
}

impl Drop for Reading {
    #[inline(always)]
    fn drop(&mut self) {
        READING.set(self.before);
    }
}
