//! A user's macro may build a block from fragments of every kind.

#![deny(warnings)]

fn triple(n: i64) -> i64 {
    3 * n
}

macro_rules! scaler {
    ($(#[$meta:meta])* $name:ident : $ty:ty, $factor:expr, $offset:literal, $path:path, $($rest:tt)*) => {
        stardust::stardust! {
            primitive val first : int -> int = $path
            primitive val second : int -> int = $crate::triple

            $(#[$meta])*
            val $name : $ty -> $ty
            fun $name n = second (first n) * $factor + $offset

            $($rest)*
        }
    };
}

scaler! {
    /// Scales.
    scale : int, 1 + 1, -5, crate::triple, fun twice n = scale (scale n)
}

fn main() {
    assert_eq!((scale(1), twice(1)), (13, 229));
}
