//! What an exported function accepts for an array whose elements are refined.
//!
//! A shared [`crate::Array`] will not do, since another name for it could be used to write any element. A Rust slice
//! has no other name while it is borrowed, and the block's opaque type `O` has none that Rust can write through.

use crate::memory::buffer::check_length;
use crate::memory::slot::Slot;

/// A refined array that is only read: a slice, a Rust array, a `Vec` or the opaque `O`, or a reference to one.
///
/// Only Stardust should implement it: its method is hidden, and may change.
pub trait RefinedArrayArg<T, O> {
    #[doc(hidden)]
    fn source(&self) -> Result<&[T], &O>;
}

/// A refined array that may be written: `&mut` of a slice, a Rust array or a `Vec`, or the opaque `O`.
///
/// Only Stardust should implement it: its method is hidden, and may change.
pub trait RefinedArrayMutArg<T, O> {
    #[doc(hidden)]
    fn source(&mut self) -> Result<&mut [T], &O>;
}

macro_rules! contiguous {
    ($([$($generics:tt)*] $ty:ty,)*) => {$(
        impl<T, O, $($generics)*> RefinedArrayArg<T, O> for $ty {
            #[inline]
            fn source(&self) -> Result<&[T], &O> {
                Ok(self)
            }
        }

        impl<T, O, $($generics)*> RefinedArrayMutArg<T, O> for $ty {
            #[inline]
            fn source(&mut self) -> Result<&mut [T], &O> {
                Ok(self)
            }
        }
    )*};
}

contiguous! { [] [T], [const N: usize] [T; N], [] Vec<T>, }

impl<T, O, X: RefinedArrayArg<T, O> + ?Sized> RefinedArrayArg<T, O> for &X {
    #[inline]
    fn source(&self) -> Result<&[T], &O> {
        X::source(self)
    }
}

impl<T, O, X: RefinedArrayArg<T, O> + ?Sized> RefinedArrayArg<T, O> for &mut X {
    #[inline]
    fn source(&self) -> Result<&[T], &O> {
        X::source(self)
    }
}

impl<T, O, X: RefinedArrayMutArg<T, O> + ?Sized> RefinedArrayMutArg<T, O> for &mut X {
    #[inline]
    fn source(&mut self) -> Result<&mut [T], &O> {
        X::source(self)
    }
}

/// # Safety
/// No slot of the result is written.
#[inline]
pub unsafe fn read_slots<T>(items: &[T]) -> &[Slot<T>] {
    check_length(items.len());
    // SAFETY: as the caller promises.
    unsafe { Slot::of_shared(items) }
}

#[inline]
pub fn write_slots<T>(items: &mut [T]) -> &[Slot<T>] {
    check_length(items.len());
    Slot::of_mut(items)
}

/// # Safety
/// No slot is written while the result is in use.
#[inline]
pub unsafe fn peek_slots<T>(slots: &[Slot<T>]) -> &[T] {
    // SAFETY: a slot has the layout of its value, and the caller lets nothing write.
    unsafe { &*(std::ptr::from_ref(slots) as *const [T]) }
}
