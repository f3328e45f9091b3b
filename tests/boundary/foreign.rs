//! `primitive val`, and claims.

use crate::panics;
use ml::*;

mod ml {
    use stardust::{List, Str};
    use std::sync::atomic::{AtomicI64, Ordering};

    const LIMIT: i64 = 4;

    fn echo(n: i64) -> i64 {
        n
    }

    fn ticket() -> i64 {
        static NEXT: AtomicI64 = AtomicI64::new(1);
        NEXT.fetch_add(1, Ordering::Relaxed)
    }

    fn shout(text: Str) -> String {
        text.to_string().to_uppercase()
    }

    fn reversed<T: Clone>(items: List<T>) -> Vec<T> {
        items.to_vec().into_iter().rev().take(3).collect()
    }

    fn flip(_: Up) -> Down {
        Down::try_from(Switch::Off).unwrap()
    }

    stardust::stardust! {
        type natural = -exists k : nat- int(k)

        primitive val checked : int -> natural = echo
        unsafe primitive val trusted : int -> natural = self::echo
        primitive val larger : -all a, b : int- int(a) -> int(b) -> int(max(a, b)) = std::cmp::max
        primitive val wrongly : -all a, b : int- int(a) * int(b) -> int(max(a, b)) = i64::min
        primitive val bound : natural = LIMIT
        primitive val serial : natural = ticket
        primitive val loud : -all n : nat- string(n) -> string(n) = crate::foreign::ml::shout
        primitive val backwards : -all n : nat- 'a list(n) -> 'a list(n) = reversed

        datatype switch = On | Off
        datasort up = On
        datasort down = Off
        primitive val lower : up -> down = flip

        fun lowered () = case lower On of Off => bound + serial - serial

        val get : -all n : nat- int vector(n) * int -> int
        fun get (items, position) = vsub (items, (position :? -exists i : nat- [i < n] int(i)))

        fun getOr (items, position) = get (items, position) handle Domain => ~1

        fun second (items : real array) = sub ((items :? real array(2)), 1)

        val put : -all n : nat- int array(n) * int -> unit
        fun put (items, position) = update (items, (position :? -exists i : nat- [i < n] int(i)), 9)

        val never : int(1) * int ref -> int
        fun never (1, _) = 1 | never (n, _) = (n :? natural)

        fun sum (items : int list) = foldl op + 0 (items :? natural list)

        fun whenUp switch = (case (switch :? up) of On => 1) handle Domain => 0

        val proved : natural -> natural
        fun proved n = (n + 1 :? natural)

        val believed : int -> natural
        fun believed n = unsafe (n : natural)
    }
}

#[test]
fn a_primitives_result_is_checked_unless_it_is_unsafe() {
    assert_eq!((checked(3), larger(1, 2), wrongly(2, 2)), (3, 2, 2));
    panics("wrong result from `echo`, called as `checked`: `k >= 0` does not hold, where k = -3", || checked(-3));
    panics("`result` is 1, not `max(a, b)`, where a = 1, b = 2", || wrongly(1, 2));
    assert_eq!(trusted(-3), -3);
}

#[test]
fn strings_and_lists_convert() {
    assert_eq!(loud("abc"), "ABC");
    panics("the length of `result` is 2", || loud("ﬁ"));
    assert_eq!(backwards(['a', 'b']).to_vec(), ['b', 'a']);
    panics("is 3, not `n`, where n = 4", || backwards([1, 2, 3, 4]));
}

#[test]
fn a_primitive_that_is_no_function_has_one_value() {
    assert_eq!((lowered(), serial()), (4, serial()));
}

#[test]
fn a_soft_claim_raises_domain() {
    assert_eq!([-1, 0, 1, 2].map(|position| get_or(&[5, 6][..], position)), [-1, 5, 6, -1]);
    assert_eq!((second([1.0, 2.0]), sum([1, 2]), proved(1)), (2.0, 3, 2));
    assert_eq!((when_up(Switch::On), when_up(Switch::Off)), (1, 0));
    let mut items = vec![0, 0];
    put(&mut items, 1);
    assert_eq!(items, [0, 9]);
    panics("Domain", || put(&mut items, 2));
    panics("Domain", || get([5], 1));
    panics("Domain", || second([1.0]));
    panics("Domain", || sum([1, -2]));
}

#[test]
fn an_unsafe_claim_is_not_checked() {
    assert_eq!(believed(-1), -1);
}
