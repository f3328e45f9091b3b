//! The counted pointer behind recursive data, whose cell can be reused when nothing else points to it.

use super::{pool, stack};
use std::cell::UnsafeCell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::ptr::NonNull;
use std::sync::atomic::{self, AtomicUsize};

/// How the pointers to a cell are counted.
pub trait Sharing: sealed::Sealed + 'static {
    #[doc(hidden)]
    const ATOMIC: bool;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for super::Local {}
    impl Sealed for super::Atomic {}
}

/// For one thread.
#[derive(Clone, Copy, Debug)]
pub enum Local {}

/// For many threads.
#[derive(Clone, Copy, Debug)]
pub enum Atomic {}

impl Sharing for Local {
    const ATOMIC: bool = false;
}

impl Sharing for Atomic {
    const ATOMIC: bool = true;
}

/// The shared, immutable fields of a constructor. It dereferences to them.
pub struct Node<T, S: Sharing = Local> {
    cell: NonNull<Counted<T>>,
    /// Naming `T` here would make rustc's drop check follow chains of datatypes until it gave up.
    sharing: PhantomData<S>,
}

#[repr(C)]
struct Counted<T> {
    count: UnsafeCell<usize>,
    value: T,
}

/// The cell that an opened [`Node`] leaves behind, if it was not shared. Its count stays at one.
pub struct Vacant<T>(Option<NonNull<Counted<T>>>);

impl<T, S: Sharing> Node<T, S> {
    /// Moves the fields to the heap.
    #[inline(always)]
    pub fn new(value: T) -> Self {
        Vacant::<T>(None).fill(value)
    }

    /// Takes the fields out: by moving them if this is the only pointer, and otherwise by cloning them.
    #[doc(hidden)]
    #[inline(always)]
    pub fn open(self) -> (Vacant<T>, T)
    where
        T: Clone,
    {
        match self.try_open() {
            Ok(opened) => opened,
            Err(shared) => (Vacant(None), T::clone(&shared)),
        }
    }

    #[inline(always)]
    pub(crate) fn try_open(self) -> Result<(Vacant<T>, T), Self> {
        if !self.is_unique() {
            return Err(self);
        }
        let cell = ManuallyDrop::new(self).cell;
        // SAFETY: no other pointer exists, and a `Vacant` never reads or drops the value.
        Ok((Vacant(Some(cell)), unsafe { (&raw const (*cell.as_ptr()).value).read() }))
    }

    /// The place of the fields, which may be written while no other pointer exists.
    #[inline(always)]
    pub(crate) fn unique_place(&self) -> Option<NonNull<T>> {
        // SAFETY: the cell lives while `self` does.
        self.is_unique().then(|| unsafe { NonNull::new_unchecked(&raw mut (*self.cell.as_ptr()).value) })
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.cell == other.cell
    }

    #[inline(always)]
    fn count(&self) -> *mut usize {
        self.cell.as_ptr().cast()
    }

    #[inline(always)]
    fn is_unique(&self) -> bool {
        // SAFETY: the cell lives while `self` does. Only an `Atomic` one is seen by other threads.
        unsafe {
            if S::ATOMIC {
                AtomicUsize::from_ptr(self.count()).load(atomic::Ordering::Acquire) == 1
            } else {
                *self.count() == 1
            }
        }
    }

    /// Gives up this pointer's share, and says whether it was the last.
    ///
    /// # Safety
    /// Unless it was the last, the cell is not used through `self` again.
    #[inline(always)]
    pub(crate) unsafe fn let_go(&self) -> bool {
        // SAFETY: as in `is_unique`.
        unsafe {
            if S::ATOMIC {
                return AtomicUsize::from_ptr(self.count()).fetch_sub(1, atomic::Ordering::AcqRel) == 1;
            }
            *self.count() -= 1;
            *self.count() == 0
        }
    }

    /// Frees the cell and returns what was in it.
    ///
    /// # Safety
    /// [`Node::let_go`] has returned true, and `self` is neither used nor dropped afterwards.
    #[inline(always)]
    pub(crate) unsafe fn take_last(&self) -> T {
        // SAFETY: nothing else points to the cell.
        unsafe {
            let value = (&raw const (*self.cell.as_ptr()).value).read();
            pool::release(self.cell);
            value
        }
    }
}

/// Drops the value and frees its cell.
///
/// # Safety
/// Nothing points to the cell any more.
#[inline(never)]
unsafe fn destroy<T>(cell: NonNull<Counted<T>>) {
    // SAFETY: as the caller promises.
    unsafe {
        if mem::needs_drop::<T>() && stack::stack_is_low() {
            return stack::grow(move || destroy(cell));
        }
        cell.drop_in_place();
        pool::release(cell);
    }
}

impl<T> Vacant<T> {
    /// Makes a node, in this cell if there is one and it fits.
    #[inline(always)]
    pub fn fill<U, S: Sharing>(self, value: U) -> Node<U, S> {
        // If it had to be dropped when allocation unwinds, it could not stay in registers.
        let value = ManuallyDrop::new(value);
        let fits = const { size_of::<T>() == size_of::<U>() && align_of::<T>() == align_of::<U>() };
        let cell = match self.0 {
            Some(cell) if fits => {
                mem::forget(self);
                cell.cast()
            }
            _ => {
                drop(self);
                let cell = pool::allocate::<Counted<U>>();
                // SAFETY: the block is new, and a `Counted` starts with its count.
                unsafe { cell.cast::<usize>().write(1) };
                cell
            }
        };
        // SAFETY: the cell is ours alone, has the layout of a `Counted<U>`, and holds a count of one but no value.
        unsafe { (&raw mut (*cell.as_ptr()).value).write(ManuallyDrop::into_inner(value)) };
        Node { cell, sharing: PhantomData }
    }
}

impl<T> Drop for Vacant<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(cell) = self.0 {
            // SAFETY: the cell is ours alone, and its value has been moved out.
            unsafe { pool::release(cell) }
        }
    }
}

impl<T, S: Sharing> Drop for Node<T, S> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: `self` is not used again, and the cell only if this was the last pointer.
        unsafe {
            if self.let_go() {
                destroy(self.cell);
            }
        }
    }
}

impl<T, S: Sharing> Clone for Node<T, S> {
    #[inline(always)]
    fn clone(&self) -> Self {
        // SAFETY: as in `is_unique`.
        let before = unsafe {
            if S::ATOMIC {
                AtomicUsize::from_ptr(self.count()).fetch_add(1, atomic::Ordering::Relaxed)
            } else {
                self.count().replace(*self.count() + 1)
            }
        };
        check_count(before);
        Node { cell: self.cell, sharing: PhantomData }
    }
}

/// Forgotten clones could wrap a count of 32 bits. One of 64 would take centuries.
#[inline(always)]
pub fn check_count(count: usize) {
    if usize::BITS < 64 && count > usize::MAX / 2 {
        std::process::abort();
    }
}

impl<T, S: Sharing> Deref for Node<T, S> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the value lives while any pointer does, and changes only through the sole pointer.
        unsafe { &(*self.cell.as_ptr()).value }
    }
}

// SAFETY: the count is atomic, so this is as `Arc`.
unsafe impl<T: Send + Sync> Send for Node<T, Atomic> {}
// SAFETY: likewise.
unsafe impl<T: Send + Sync> Sync for Node<T, Atomic> {}

impl<T: RefUnwindSafe, S: Sharing> UnwindSafe for Node<T, S> {}
impl<T: RefUnwindSafe, S: Sharing> RefUnwindSafe for Node<T, S> {}
impl<T, S: Sharing> Unpin for Node<T, S> {}

impl<T: fmt::Debug, S: Sharing> fmt::Debug for Node<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        stack::guard(|| T::fmt(self, f))
    }
}

/// One cell is not taken as equal to itself, since it may hold a NaN.
impl<T: PartialEq, S: Sharing> PartialEq for Node<T, S> {
    fn eq(&self, other: &Self) -> bool {
        stack::guard(|| T::eq(self, other))
    }
}

impl<T: Eq, S: Sharing> Eq for Node<T, S> {}

impl<T: PartialOrd, S: Sharing> PartialOrd for Node<T, S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        stack::guard(|| T::partial_cmp(self, other))
    }
}

impl<T: Ord, S: Sharing> Ord for Node<T, S> {
    fn cmp(&self, other: &Self) -> Ordering {
        stack::guard(|| T::cmp(self, other))
    }
}

impl<T: Hash, S: Sharing> Hash for Node<T, S> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        stack::guard(|| T::hash(self, state));
    }
}
