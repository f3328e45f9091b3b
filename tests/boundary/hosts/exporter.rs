//! A library whose macro makes a block that calls back into the library.

pub use renamed::stardust;

pub fn triple(n: i64) -> i64 {
    3 * n
}

#[macro_export]
macro_rules! tripler {
    ($($through:tt)*) => {
        $crate::stardust! { primitive val direct : int -> int = $crate::triple }
        $($through)*!($crate::triple);
    };
}
