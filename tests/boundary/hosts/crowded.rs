//! Blocks in the least welcoming places. It is built in each edition, with the dependency renamed.

#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unreachable_pub, unused_qualifications, clippy::pedantic)]

#[allow(unused_imports, reason = "the prelude has it from 2021")]
use std::convert::TryFrom;

mod shadows {
    #![allow(dead_code, non_snake_case, non_camel_case_types, unused_macros, clippy::pedantic)]

    struct Result;
    struct Option;
    struct Box;
    struct Vec;
    struct Ok;
    struct Some;
    struct i64;
    trait Clone {}
    trait Into {}
    mod std {}
    mod core {}
    mod rt {
        pub(super) fn one() -> u8 {
            1
        }
    }
    macro_rules! thread_local {
        () => {};
    }

    renamed::stardust! {
        datatype outcome = Ok of int | Err
        datasort fine = Ok of int
        primitive val one : unit -> char = rt::one

        val get : -all n : nat- {n > 0} fine * int vector(n) -> int
        fun get (Ok x, items) = if x < 0 then raise NotFound else x + vsub (items, 0) + ord (one ())
    }
}

/// Two blocks side by side.
pub mod twice {
    fn seven() -> i64 {
        7
    }

    renamed::stardust! {
        /// The last item.
        val last : -all n : nat- {n > 0} (-exists k : nat- int(k)) array(n) -> int
        fun last items = sub (items, Array.length items - 1)
        primitive val lucky : unit -> int(7) = seven
    }

    renamed::stardust! {
        datatype bit = Low | High
        datasort high = High

        val level : high -> int
        fun level High = 1
        primitive val luckier : unit -> int = self::seven
    }
}

macro_rules! getter {
    ($name:ident, $position:literal, $offset:path) => {
        renamed::stardust! {
            primitive val offset : unit -> int = $offset
            val $name : -all n : nat- {n > $position} int vector(n) -> int
            fun $name items = vsub (items, $position) + offset ()
        }
    };
}

fn hundred() -> i64 {
    100
}

getter!(third, 2, hundred);

fn main() {
    fn successor(n: i64) -> i64 {
        n + 1
    }
    struct Holder;
    impl Holder {
        fn method(n: i64) -> i64 {
            n + 2
        }
    }
    renamed::stardust! {
        primitive val a : -all n : int- int(n) -> int(n + 1) = successor
        primitive val b : int -> int = Holder::method
        primitive val c : unit -> int = hundred
        primitive val d : unit -> int = self::hundred
        primitive val e : unit -> int = crate::hundred
        primitive val f : int * int -> int = ::core::cmp::max
        val inside : -all n : nat- int(n) -> int
        fun inside n = f (0, b (a n)) + c () + d () + e ()
    }

    let fine = shadows::Fine::try_from(shadows::Outcome::Ok(3)).unwrap();
    assert_eq!(shadows::get(fine, [4]), Ok(8));
    assert_eq!(twice::last([1, 2]) + twice::lucky() + twice::luckier(), 16);
    assert_eq!(twice::level(twice::High::try_from(twice::Bit::High).unwrap()), 1);
    assert_eq!((third([1, 2, 3]), inside(0)), (103, 303));

    std::panic::set_hook(Box::new(|panic| print!("{}", panic.location().unwrap().line())));
    print!("{} ", line!() + 1);
    assert!(std::panic::catch_unwind(|| third([1, 2])).is_err());
}
