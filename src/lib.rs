//! Refinement types for Rust.
//!
//! Write a small ML inside [`stardust!`], or in a file named by [`include_stardust!`]. While it expands, the macro
//! proves the program's invariants with Z3. It leaves ordinary Rust items, or errors at the tokens to blame.
//!
//! The types in this crate are those that the generated signatures use.

#[doc(hidden)]
pub use stardust_macros::{__include_stardust, __stardust};
#[doc(hidden)]
pub use stardust_runtime::__runtime;
pub use stardust_runtime::{Array, Func, Invalid, List, Nested, Node, Ref, Str, Vector, generic, list, sync};
pub use stardust_runtime::{ArrayArg, ArrayMutArg, RefinedArrayArg, RefinedArrayMutArg, StrArg, VectorArg};

/// Checks a StardustML program, and declares its datatypes and functions as Rust items.
///
/// ```
/// stardust::stardust! {
///     /// The last item, read without a bounds check.
///     val last : -all n : nat- {n > 0} int vector(n) -> int
///     fun last v = vsub (v, Vector.length v - 1)
/// }
///
/// assert_eq!(last(&[3, 5, 8]), 8);
/// ```
///
/// Rust's lexer reads the program first, so comments, characters and escapes are Rust's, a name has no primes, and a
/// union is written `A | B`.
#[macro_export]
macro_rules! stardust {
    ($($program:tt)*) => {
        $crate::__stardust! { [$crate] $($program)* }
    };
}

/// Like [`stardust!`], for a program in a file.
///
/// The path is a string literal, relative to the folder of the crate's `Cargo.toml`. Cargo rebuilds the crate when
/// the file changes. The file is read as Standard ML is, with annotations bare or between `(*[` and `]*)`.
///
/// ```compile_fail
/// stardust::include_stardust!("src/no_such_file.rml");
/// ```
#[macro_export]
macro_rules! include_stardust {
    ($($path:tt)*) => {
        $crate::__include_stardust! { [$crate] $($path)* }
    };
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
