//! The primitives of the basis.
//!
//! One that can fail comes in up to four forms, and generated code picks one for each use:
//!
//! | form | on failure | used where |
//! |---|---|---|
//! | `caught::add` | returns the [`Fault`] | a handler may be waiting for it |
//! | `add` | panics | none is |
//! | `proved::add` | makes no check | the checker has shown that it cannot fail |
//! | `audited::add` | panics, blaming the proof | the same, in the soundness tests |

pub mod caught;
pub mod proved;
mod total;

pub use total::*;

use crate::exception::{Fault, uncaught};
use crate::memory::node::Sharing;
use crate::memory::{slot::Slot, stack};
use crate::{Str, generic::List};
use std::any::Any;

/// Defines, for each function of [`caught`], one of the same name that hands its fault to `$fail`.
macro_rules! or_else {
    ($fail:ident: $(fn $name:ident $(<$($generic:ident $(: $bound:ident)?),*>)? ($($arg:ident: $ty:ty),*) -> $result:ty;)*) => {$(
        #[inline(always)]
        #[track_caller]
        pub fn $name $(<$($generic $(: $bound)?),*>)? ($($arg: $ty),*) -> $result {
            match caught::$name($($arg),*) {
                Ok(value) => value,
                Err(fault) => $fail(fault),
            }
        }
    )*};
}

macro_rules! provable {
    ($fail:ident) => {
        or_else! { $fail:
            fn add(a: i64, b: i64) -> i64;
            fn subtract(a: i64, b: i64) -> i64;
            fn multiply(a: i64, b: i64) -> i64;
            fn negate(a: i64) -> i64;
            fn abs(a: i64) -> i64;
            fn at<T>(items: &[T], index: i64) -> &T;
            fn update<T: Any>(slots: &[Slot<T>], index: i64, value: T) -> ();
        }
    };
}

provable!(uncaught);

or_else! { uncaught:
    fn div(a: i64, b: i64) -> i64;
    fn modulo(a: i64, b: i64) -> i64;
    fn quot(a: i64, b: i64) -> i64;
    fn rem(a: i64, b: i64) -> i64;
    fn floor(x: f64) -> i64;
    fn ceil(x: f64) -> i64;
    fn round(x: f64) -> i64;
    fn trunc(x: f64) -> i64;
    fn chr(code: i64) -> u8;
    fn append(first: Str, second: &[u8]) -> Str;
    fn join(first: &[u8], second: &[u8]) -> Str;
    fn concat<S: Sharing>(parts: &List<Str, S>) -> Str;
    fn substring(text: &[u8], start: i64, length: i64) -> Str;
    fn reserve<T, F>(length: i64, filler: F) -> Room<T, F>;
}

pub mod audited {
    use super::{Any, Fault, Slot, caught};

    provable!(refuted);

    macro_rules! by_positive {
        ($($name:ident)*) => {$(
            pub fn $name(a: i64, b: i64) -> i64 {
                if b > 0 { super::$name(a, b) } else { refuted(Fault::Div) }
            }
        )*};
    }

    by_positive!(div modulo quot rem);

    #[cold]
    #[track_caller]
    pub fn dead() -> ! {
        panic!("stardust: a proof does not hold: a dead arm was reached")
    }

    #[cold]
    fn refuted(fault: Fault) -> ! {
        panic!("stardust: a proof does not hold: {fault:?}")
    }
}

/// Memory for an array or a vector, and the element or the function that is to fill it.
pub struct Room<T, F> {
    items: Vec<T>,
    length: usize,
    filler: F,
}

impl<T: Clone> Room<T, T> {
    pub fn repeat<C: From<Vec<T>>>(mut self) -> C {
        self.items.resize(self.length, self.filler);
        self.items.into()
    }
}

impl<T, F> Room<T, F> {
    #[inline]
    pub fn tabulate<C: From<Vec<T>>>(mut self) -> C
    where
        F: Fn(i64) -> T,
    {
        self.items.extend((0..self.length).map(|index| stack::guard(|| (self.filler)(index as i64))));
        self.items.into()
    }

    #[inline]
    pub fn try_tabulate<C: From<Vec<T>>, E>(mut self) -> Result<C, E>
    where
        F: Fn(i64) -> Result<T, E>,
    {
        for index in 0..self.length {
            self.items.push(stack::guard(|| (self.filler)(index as i64))?);
        }
        Ok(self.items.into())
    }
}
