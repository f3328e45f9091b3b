//! The checks on the arguments of an exported function.

use crate::panics;
use ml::*;
use stardust::{Array, List};

mod ml {
    stardust::stardust! {
        type natural = -exists k : nat- int(k)
        type below(n) = -exists i : nat- [i < n] int(i)

        val at : -all n, i : int- {0 <= i < n} 'a vector(n) * int(i) -> 'a
        fun at (items, position) = vsub (items, position)

        val letter : -all n, i : nat- {i < n} string(n) -> int(i) -> char
        fun letter text position = ssub (text, position)

        val zipSum : -all n : nat- int list(n) * int list(n) -> int
        fun zipSum ([], []) = 0 | zipSum (x :: xs, y :: ys) = x * y + zipSum (xs, ys)

        val evens : -all n : nat- int list(2 * n + 2) -> int
        fun evens (_ :: second :: _) = second

        val total : natural list * natural option * {low : natural, high : int} -> int
        fun total (items, _, {low, high}) = foldl op + (low + high) items

        val gather : -all n, m : nat- {m > 0} int vector(n) * below(n) array(m) -> int
        fun gather (items, picks) = (update (picks, 0, sub (picks, Array.length picks - 1)); vsub (items, sub (picks, 0)))

        val corner : -all m, n : nat- {m > 0 and n > 0} int array(n) array(m) -> int
        fun corner rows = let val row = sub (rows, Array.length rows - 1) in sub (row, Array.length (sub (rows, 0)) - 1) end

        val cell : -all w, h, n, x, y : nat- {n = w * h and x < w and y < h} int vector(n) * int(w) * int(h) * int(x) * int(y) -> int
        fun cell (grid, width, _, x, y) = vsub (grid, y * width + x)

        val cubic : -all a : int- {a * a * a <= 0} int(a) -> unit
        fun cubic _ = ()

        val sign : (-all n : int- {n > 0} int(n) -> int(1)) & (-all n : int- {n < 0} int(n) -> int(~1))
        fun sign n = if n > 0 then 1 else ~1

        val either : ((int(1) * bool(true)) | (int(2) * bool(false))) -> int
        fun either (1, true) = 10 | either (2, false) = 20

        val perhaps : int(1) -> int(1), int -> int(2)
        fun perhaps 1 = 1

        val slice : -all n : nat- int vector(n) -> below(n) -> int
        fun slice items = fn position => vsub (items, position)

        val early : -all n, i : nat- {i < n} int vector(n) -> int(i) -> int
        fun early items = let val first = vsub (items, 0) in fn _ => first end

        val alias = letter

        val lengthOf : -all n : nat- 'a vector(n) -> int(n)
        fun lengthOf items = Vector.length items

        val half : (natural -> int) & (real -> real)
        fun half x = x + x

        val either2 : (natural | string) -> unit
        fun either2 _ = ()

        exception Short of natural
        fun payload exception_ = (raise exception_) handle Short n => n
    }
}

#[test]
fn guards() {
    assert_eq!((at(["a", "b"], 1), letter("abc", 2)), ("b", b'c'));
    panics("wrong call of `at`: `i < n` does not hold, where n = 2, i = 2", || at([1, 2], 2));
    panics("`0 <= i` does not hold, where i = -1", || at([1, 2], -1));
    panics("`i >= 0` does not hold", || letter("abc", i64::MIN));
    // SAFETY: 1 is below 2.
    assert_eq!(unsafe { at_unchecked([1, 2], 1) }, 2);
}

#[test]
fn equations() {
    assert_eq!((zip_sum([1, 2], [3, 4]), evens([1, 2, 3, 4])), (11, 2));
    panics("is 1, not `n`, where n = 2", || zip_sum([1, 2], [3]));
    panics("is 3, not `2 * n + 2`", || evens([1, 2, 3]));
    panics("`n >= 0` does not hold, where n = -1", || evens(List::new()));
}

#[test]
fn elements_and_fields() {
    let span = |low| RecordHighLow { low, high: -1 };
    assert_eq!(total([1, 2], Some(0), span(4)), 6);
    panics("at items[1], `k >= 0` does not hold, where k = -2", || total([1, -2], None, span(0)));
    panics("k = -1", || total([1], Some(-1), span(0)));
    panics("k = -3", || total([1], None, span(-3)));
}

#[test]
fn slices_of_refined_elements() {
    let mut picks = vec![0, 2];
    assert_eq!((gather([5, 6, 7], &mut picks), &picks[..]), (7, &[2, 2][..]));
    panics("at picks[0], `i < n` does not hold", || gather([5, 6], &mut picks));

    assert_eq!(corner(&[Array::from([1, 2]), Array::from([3, 4])]), 4);
    panics("at rows[1]", || corner(&[Array::from([1, 2]), Array::from([3])]));
    panics("at rows[0]", || corner(&[Array::from([])]));
}

#[test]
fn the_arithmetic_of_a_check_does_not_wrap() {
    assert_eq!(cell([1, 2, 3, 4, 5, 6], 3, 2, 2, 1), 6);
    panics("`n = w * h` does not hold", || cell([0; 0], 1 << 32, 1 << 32, 5, 5));
    cubic(-5);
    panics("does not hold", || cubic(1 << 21));
    panics("needs over 127 bits", || cubic(1 << 43));
}

#[test]
fn some_conjunct_or_side_must_apply() {
    assert_eq!((sign(7), sign(-7), either(1, true), either(2, false)), (1, -1, 10, 20));
    panics("no conjunct of its type applies:\n- `n > 0` does not hold, where n = 0\n- `n < 0`", || sign(0));
    panics("is not `(int(1) * bool(true)) | (int(2) * bool(false))`", || either(1, false));
}

#[test]
fn every_alternative_must_apply() {
    assert_eq!(perhaps(1), 1);
    panics("is 3, not `1`", || perhaps(3));
}

#[test]
fn a_returned_function_carries_its_checks() {
    let get = slice([4, 5]);
    assert_eq!(get.call(1), 5);
    panics("`i < n` does not hold, where n = 2, i = 2", || get.call(2));
}

#[test]
#[deny(unused_unsafe)]
fn what_cannot_be_checked_has_only_an_unsafe_form() {
    // SAFETY: each index is below its length.
    unsafe {
        assert_eq!(early_unchecked([9]).call(0), 9);
        assert_eq!(alias_unchecked().call("ab".into()).call(1), b'b');
    }
}

#[test]
fn a_slice_of_nothings_cannot_be_too_long() {
    assert_eq!(length_of([(); 3]), 3);
    panics("at most 2^56", || length_of(&[(); usize::MAX][..]));
}

#[test]
fn overloads_and_unions_are_checked() {
    assert_eq!((half(2), half(-1.5)), (4, -3.0));
    panics("k = -2", || half(-2));
    either2(3);
    either2(stardust::Str::from("three"));
    panics("k = -3", || either2(-3));
}

#[test]
fn so_is_the_argument_of_an_exception() {
    assert_eq!((payload(Exn::Short(3)), payload(Exn::NotFound)), (Ok(3), Err(Exn::NotFound)));
    panics("k = -1", || payload(Exn::Short(-1)));
}
