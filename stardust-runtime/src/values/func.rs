//! `'a -> 'b`

use crate::memory::node::check_count;
use crate::memory::{pool, stack};
use std::cell::Cell;
use std::fmt;
use std::mem::ManuallyDrop;
use std::ptr::NonNull;

/// A function value.
///
/// ```
/// # use stardust_runtime::Func;
/// let add = Func::new(|(a, b): (i64, i64)| a + b);
/// assert_eq!(add.call((2, 3)), 5);
/// ```
pub struct Func<A, R> {
    /// The start of a `Closure`. One word, where `Rc<dyn Fn>` takes two.
    head: NonNull<Head<A, R>>,
}

struct Head<A, R> {
    count: Cell<usize>,
    call: unsafe fn(NonNull<Head<A, R>>, A) -> R,
    destroy: unsafe fn(NonNull<Head<A, R>>),
}

#[repr(C)]
struct Closure<A, R, F> {
    head: Head<A, R>,
    body: F,
}

impl<A, R> Func<A, R> {
    /// Wraps a Rust closure.
    #[inline]
    pub fn new<F: Fn(A) -> R + 'static>(body: F) -> Self {
        // If it had to be dropped when allocation unwinds, it could not stay in registers.
        let body = ManuallyDrop::new(body);
        let block = pool::allocate::<Closure<A, R, F>>();
        let head = Head { count: Cell::new(1), call: call::<A, R, F>, destroy: destroy::<A, R, F> };
        // SAFETY: the block is new, and fits the closure.
        unsafe { block.write(Closure { head, body: ManuallyDrop::into_inner(body) }) };
        Func { head: block.cast() }
    }

    /// Applies the function. One that takes a tuple in ML takes a tuple here.
    #[inline(always)]
    pub fn call(&self, argument: A) -> R {
        let (head, call) = (self.head, self.head().call);
        // SAFETY: `new` chose the function for this block, which lives while `self` does.
        unsafe { if stack::stack_is_low() { stack::grow(move || call(head, argument)) } else { call(head, argument) } }
    }

    /// The function as a Rust closure.
    #[inline(always)]
    pub fn as_fn(&self) -> impl Fn(A) -> R + Copy {
        move |argument| self.call(argument)
    }

    #[inline(always)]
    fn head(&self) -> &Head<A, R> {
        // SAFETY: `self` holds a share of the block.
        unsafe { self.head.as_ref() }
    }
}

/// # Safety
/// The head is that of a live `Closure<A, R, F>`.
unsafe fn call<A, R, F: Fn(A) -> R>(head: NonNull<Head<A, R>>, argument: A) -> R {
    // SAFETY: as the caller promises.
    (unsafe { &(*head.cast::<Closure<A, R, F>>().as_ptr()).body })(argument)
}

/// # Safety
/// The head is that of a `Closure<A, R, F>` to which nothing points any more.
unsafe fn destroy<A, R, F>(head: NonNull<Head<A, R>>) {
    // SAFETY: as the caller promises.
    unsafe {
        if std::mem::needs_drop::<F>() && stack::stack_is_low() {
            return stack::grow(move || destroy::<A, R, F>(head));
        }
        let block = head.cast::<Closure<A, R, F>>();
        block.drop_in_place();
        pool::release(block);
    }
}

impl<A, R> Clone for Func<A, R> {
    #[inline(always)]
    fn clone(&self) -> Self {
        let count = &self.head().count;
        check_count(count.replace(count.get() + 1));
        Func { head: self.head }
    }
}

impl<A, R> Drop for Func<A, R> {
    #[inline(always)]
    fn drop(&mut self) {
        let Head { count, destroy, .. } = self.head();
        if count.replace(count.get() - 1) == 1 {
            // SAFETY: that was the last share, and `new` chose the function for this block.
            unsafe { destroy(self.head) }
        }
    }
}

impl<A, R> fmt::Debug for Func<A, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("fn")
    }
}

/// A function equals only its own clones.
impl<A, R> PartialEq for Func<A, R> {
    fn eq(&self, other: &Self) -> bool {
        self.head == other.head
    }
}
