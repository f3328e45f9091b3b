//! Where a `Result` appears, and what becomes of faults.

use crate::panic_of;

mod ml {
    stardust::stardust! {
        exception Odd of int
        exception Wrapped of exn

        fun half n = if n mod 2 = 0 then n div 2 else raise Odd n
        fun halfOrZero n = half n handle Odd _ => 0
        fun halfUnlessOne n = half n handle Odd 1 => 0
        fun halves items = map half items
        fun total items = foldl op + 0 items
        fun scaledHalf (n, by) = half n * by
        fun logged (n, log) = half n handle e => (log := !log + 1; raise e)
        fun unwrap n = (raise Wrapped (Wrapped (Odd n))) handle Wrapped (Wrapped (Odd k)) => k | _ => 0

        fun square n = n * n
        fun squareOr (n, default) = square n handle Overflow => default
        fun ratio (a, b) = a div b
        fun first items = hd items : int
        fun allocates n = (ignore (Array.array (n, 0)); true) handle Size => false

        fun halver () = let val f = half in fn n => f n end
        fun prefixer (text : string) = let val start = text ^ ":" in fn rest => start ^ rest end

        // Each level has an exception of its own, so the innermost handler lets the outermost one's pass.
        fun levels (0, jump) = jump ()
          | levels (n, jump) =
              let exception Here
              in levels (n - 1, if n = 3 then (fn () => raise Here) else jump) handle Here => n end
        fun levelReached () = levels (3, fn () => 0) handle _ => ~1
        fun viaException (x : 'a) = let exception Carry of 'a in (raise Carry x) handle Carry y => y end
    }
}

mod only_handles {
    stardust::stardust! {
        fun same (x : int) = x handle Overflow => 0 | _ => 1
    }
}

#[test]
fn a_handler_may_have_nothing_to_catch() {
    assert_eq!(only_handles::same(5), 5);
}

#[test]
fn a_result_appears_just_where_a_raise_can_escape() {
    assert_eq!((ml::half(4), ml::half(5)), (Ok(2), Err(ml::Exn::Odd(5))));
    assert_eq!(ml::half_or_zero(5), 0);
    assert_eq!((ml::half_unless_one(1), ml::half_unless_one(3)), (Ok(0), Err(ml::Exn::Odd(3))));
    assert_eq!(ml::halves(stardust::List::from([2, 3, 5])), Err(ml::Exn::Odd(3)));
    assert_eq!(ml::total(stardust::List::from([2, 3])), 5);
    assert_eq!(ml::unwrap(9), 9);
}

#[test]
fn a_handler_may_raise_again() {
    let log = stardust::Ref::new(0);
    assert_eq!((ml::logged(3, &log), ml::logged(2, &log)), (Err(ml::Exn::Odd(3)), Ok(1)));
    assert_eq!(log.get(), 1);
}

#[test]
fn a_fault_is_handled_or_panics() {
    assert_eq!((ml::square_or(3, -1), ml::square_or(1 << 32, -1)), (9, -1));
    assert_eq!(panic_of(|| ml::square(1 << 32)), "uncaught exception Overflow");
    assert_eq!(panic_of(|| ml::scaled_half(4, i64::MAX)), "uncaught exception Overflow");
    assert_eq!(panic_of(|| ml::ratio(i64::MIN, -1)), "uncaught exception Overflow");
    assert_eq!(panic_of(|| ml::ratio(1, 0)), "uncaught exception Div");
    assert_eq!(panic_of(|| ml::first(stardust::List::new())), "uncaught exception Empty");
}

#[test]
fn a_size_that_cannot_be_had_is_a_fault() {
    assert_eq!([5, -1, 1 << 55, i64::MAX].map(ml::allocates), [true, false, false, false]);
}

#[test]
fn a_function_value_gives_a_result_by_its_type() {
    assert_eq!(ml::halver().call(3), Err(ml::Exn::Odd(3)));
    assert_eq!(ml::prefixer("a").call("b".into()), "a:b");
}

#[test]
fn local_exceptions_are_generative_and_may_be_polymorphic() {
    assert_eq!(ml::level_reached(), 3);
    assert_eq!((ml::via_exception(4), ml::via_exception("four")), (4, "four"));
}
