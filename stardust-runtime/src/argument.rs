//! What an exported function accepts for a string, vector or array that it neither stores nor returns.
//!
//! Nothing is copied. The seal does not stop another crate from implementing `VectorArg<Theirs>` for `String`, so no
//! `view` is trusted: a wrapper calls it once, and passes the slice through [`measured`].

use crate::generic::Vector;
use crate::memory::buffer::check_length;
use crate::memory::node::Sharing;
use crate::memory::slot::Slot;
use crate::{Array, Str};

mod sealed {
    pub trait Sealed {}
}

/// A `string` argument: `&str`, `String`, `&[u8]` or [`Str`], or a reference to one.
pub trait StrArg: sealed::Sealed {
    #[doc(hidden)]
    fn view(&self) -> &[u8];

    /// For a function that keeps the string.
    #[doc(hidden)]
    fn keep(&self) -> Str {
        self.view().into()
    }
}

/// An `'a vector` argument: a slice, a Rust array, a `Vec` or a [`Vector`], or a reference to one.
pub trait VectorArg<T>: sealed::Sealed {
    #[doc(hidden)]
    fn view(&self) -> &[T];
}

/// An `'a array` argument that is only read: a slice, a Rust array, a `Vec` or an [`Array`], or a reference to one.
pub trait ArrayArg<T>: sealed::Sealed {
    /// # Safety
    /// No slot of the result is written.
    #[doc(hidden)]
    unsafe fn view(&self) -> &[Slot<T>];
}

/// An `'a array` argument that may be written: `&mut` of a slice, a Rust array or a `Vec`, or an [`Array`].
pub trait ArrayMutArg<T>: sealed::Sealed {
    #[doc(hidden)]
    fn view(&mut self) -> &[Slot<T>];
}

macro_rules! seal {
    ($([$($generics:tt)*] $ty:ty,)*) => {$(impl<$($generics)*> sealed::Sealed for $ty {})*};
}

seal! {
    [] str, [] String, [] Str, [T] [T], [T, const N: usize] [T; N], [T] Vec<T>, [T] Array<T>,
    [T, S: Sharing] Vector<T, S>, [X: ?Sized + sealed::Sealed] &X, [X: ?Sized + sealed::Sealed] &mut X,
}

impl StrArg for str {
    fn view(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl StrArg for String {
    fn view(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl StrArg for Str {
    fn view(&self) -> &[u8] {
        self
    }

    fn keep(&self) -> Str {
        self.clone()
    }
}

impl<X: StrArg + ?Sized> StrArg for &X {
    fn view(&self) -> &[u8] {
        X::view(self)
    }

    fn keep(&self) -> Str {
        X::keep(self)
    }
}

/// Panics if the slice is longer than the checker takes any to be.
#[inline]
#[track_caller]
pub fn measured<T>(items: &[T]) -> &[T] {
    if size_of::<T>() == 0 {
        check_length(items.len());
    }
    items
}

macro_rules! contiguous {
    ($([$($generics:tt)*] $ty:ty,)*) => {$(
        impl<T, $($generics)*> VectorArg<T> for $ty {
            #[inline]
            fn view(&self) -> &[T] {
                self
            }
        }

        impl<T, $($generics)*> ArrayArg<T> for $ty {
            #[inline]
            unsafe fn view(&self) -> &[Slot<T>] {
                // SAFETY: the caller only reads.
                unsafe { Slot::of_shared(self) }
            }
        }

        impl<T, $($generics)*> ArrayMutArg<T> for $ty {
            #[inline]
            fn view(&mut self) -> &[Slot<T>] {
                Slot::of_mut(self)
            }
        }
    )*};
}

contiguous! { [] [T], [const N: usize] [T; N], [] Vec<T>, }

impl StrArg for [u8] {
    fn view(&self) -> &[u8] {
        self
    }
}

impl StrArg for Vec<u8> {
    fn view(&self) -> &[u8] {
        self
    }
}

impl<const N: usize> StrArg for [u8; N] {
    fn view(&self) -> &[u8] {
        self
    }
}

impl<T, S: Sharing> VectorArg<T> for Vector<T, S> {
    #[inline]
    fn view(&self) -> &[T] {
        self
    }
}

impl<T> ArrayArg<T> for Array<T> {
    #[inline]
    unsafe fn view(&self) -> &[Slot<T>] {
        self.slots()
    }
}

impl<T> ArrayMutArg<T> for Array<T> {
    #[inline]
    fn view(&mut self) -> &[Slot<T>] {
        self.slots()
    }
}

impl<T> ArrayMutArg<T> for &Array<T> {
    #[inline]
    fn view(&mut self) -> &[Slot<T>] {
        self.slots()
    }
}

impl<T, X: ArrayMutArg<T> + ?Sized> ArrayMutArg<T> for &mut X {
    #[inline]
    fn view(&mut self) -> &[Slot<T>] {
        X::view(self)
    }
}

macro_rules! by_reference {
    ($($ty:ty),*) => {$(
        impl<T, X: VectorArg<T> + ?Sized> VectorArg<T> for $ty {
            #[inline]
            fn view(&self) -> &[T] {
                X::view(self)
            }
        }

        impl<T, X: ArrayArg<T> + ?Sized> ArrayArg<T> for $ty {
            #[inline]
            unsafe fn view(&self) -> &[Slot<T>] {
                // SAFETY: the caller only reads.
                unsafe { X::view(self) }
            }
        }
    )*};
}

by_reference!(&X, &mut X);
