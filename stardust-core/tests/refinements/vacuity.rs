//! No proof from nothing: facts that look true, and are not.

use crate::check;

#[test]
fn division_rounds_down() {
    check(
        "
        val a : int(~4) * int(~4) * int(1) * int(~1)
        val a = (~7 div 2, 7 div ~2, ~7 mod 2, 7 mod ~2)
        val b : int(~3) * int(~1)
        val b = (Int.quot (~7, 2), Int.rem (~7, 2))
        fun wrap (a, i) = if Array.length a > 0 then sub (a, i mod Array.length a) else 0
        ",
        &[
            (303, "a : int(~4) * int(~4)", "a : int(~4) * int(~3)"),
            (301, "i mod Array.length a", "Int.rem (i, Array.length a)"),
        ],
    );
}

#[test]
fn a_remainder_has_the_sign_of_its_divisor() {
    check(
        "
        val rest : -all a, b : int- {b > 0} int(a) * int(b) -> -exists r : nat- int(r)
        fun rest (a, b) = a mod b
        ",
        &[(302, "b > 0", "b <> 0")],
    );
}

#[test]
fn an_overflow_handler_learns_nothing() {
    check(
        "
        val next : -all a : int- int(a) -> -exists b : int- [b >= a] int(b)
        fun next a = a + 1 handle Overflow => a
        ",
        &[(302, "=> a", "=> 0")],
    );
}

#[test]
fn a_test_on_reals_proves_nothing() {
    check(
        "
        fun pick (a, x : real) = if Array.length a = 0 then 0 else if x = x then 1 else sub (a, 0)
        fun order (x : real, y) = case (x < y, x >= y) of (true, _) => 1 | (_, true) => 2 | _ => 3
        ",
        &[(301, "sub (a, 0)", "sub (a, 1)"), (306, " | _ => 3", "")],
    );
}

#[test]
fn an_inner_index_of_the_same_name_is_another_index() {
    check(
        "
        val outer : -all n : nat- int array(n) -> int
        fun outer a =
          let val inner : -all i : nat- {i < n} int(i) -> int
              fun inner i = sub (a, i)
          in if Array.length a > 0 then inner 0 else 0 end
        ",
        &[(301, "-all i : nat-", "-all i, n : nat-")],
    );
}

#[test]
fn each_call_has_its_own_witness() {
    check(
        "
        val any : unit -> -exists n : nat- int list(n)
        fun any () = []
        val same : -all n : nat- int list(n) * int list(n) -> unit
        fun same _ = ()
        fun use () = let val xs = any () in same (xs, xs) end
        ",
        &[(303, "(xs, xs)", "(xs, any ())")],
    );
}

#[test]
fn elements_have_a_witness_each() {
    check(
        "
        val same : -all n : nat- int list(n) list -> unit
        fun same _ = ()
        val use : int list(2) list -> unit
        fun use rows = same rows
        ",
        &[(308, "use : int list(2)", "use : int list")],
    );
}

#[test]
fn a_postcondition_waits_for_the_return() {
    check(
        "
        val demand : -all p : bool- bool(p) -> [p] unit
        fun demand ok = if ok then () else raise Domain
        fun after a = (demand (Array.length a > 0); sub (a, 0) + 1)
        fun caught a = (demand (Array.length a > 1); sub (a, 1)) handle Domain => 0
        ",
        &[
            (301, "demand (Array.length a > 0);", "fn () => demand (Array.length a > 0);"),
            (301, "demand (Array.length a > 0);", "demand (Array.length a > 0) handle Domain => ();"),
            (301, "Domain => 0", "Domain => sub (a, 1)"),
            (301, "demand (Array.length a > 0);", "app (fn () => demand (Array.length a > 0)) [];"),
        ],
    );
}

#[test]
fn an_empty_container_of_impossible_values_proves_nothing() {
    check(
        "
        val first : int array * ([false] int) list -> int
        fun first (a, _ :: _) = sub (a, 0)
          | first (a, []) = Array.length a
        ",
        &[(301, "Array.length a", "sub (a, 0)")],
    );
}

#[test]
fn one_top_level_value_says_nothing_until_it_is_forced() {
    check(
        "
        val table = Array.array (size (Int.toString 12) - 1, 0)
        val checked : [false] unit
        val checked = raise Domain
        fun forced () = (checked; sub (table, 9))
        ",
        &[(301, "checked;", "")],
    );
}

#[test]
fn a_wildcard_val_establishes_nothing() {
    check(
        "
        fun unknown () = 0
        val table = Array.array (unknown (), 0)
        val _ = if Array.length table = 0 then raise Size else ()
        fun first () = Array.sub (table, 0)
        ",
        &[(301, "Array.sub", "sub")],
    );
}

#[test]
fn a_guard_that_contradicts_itself_is_an_error() {
    check(
        "
        val f : -all n : nat- {n < 1} int(n) -> int(0)
        fun f n = n
        val g : -all a, b : int- {a < b} {b < a + 2} int(a) * int(b) -> int(1)
        fun g (a, b) = b - a
        ",
        &[(280, "n < 1", "n < 0"), (280, "a + 2", "a + 1")],
    );
}

#[test]
fn a_guard_may_contradict_only_its_context() {
    check(
        "
        val outer : -all n : nat- {n = 0} int array(n) -> int
        fun outer a =
          let val never : {n > 0} unit -> int
              fun never () = sub (a, 0)
          in 0 end
        ",
        &[(302, "in 0", "in never ()")],
    );
}

#[test]
fn an_empty_sort_has_no_witness() {
    check(
        "
        indexsort tiny = {a : nat | a < 1}
        val some : -exists a : tiny- unit
        val some = ()
        ",
        &[(302, "a < 1", "a < 0")],
    );
}

#[test]
fn a_local_datatype_keeps_to_its_index_sort() {
    check(
        "
        fun first i =
          let datatype steps with nat
              datacon Rest : steps(0)
              datacon Back : -all n : nat- steps(n + 1) -> steps(n)
              datatype steps = Rest | Back of steps
          in case Rest of Rest => i | Back _ => 0 end
        ",
        &[(312, "steps(n + 1) -> steps(n)", "steps(n) -> steps(n - 1)")],
    );
}

#[test]
fn callers_get_only_the_alternative_that_was_proved() {
    // `same` checks only on the second try, when its cell is a plain `light ref`.
    check(
        "
        datatype light = On | Off
        datasort on = On
        val same : int -> int(0), -all n : int- int(n) -> int(n)
        fun same x = let val r = ref On in r := Off; x end
        fun first () = ssub (\"a\", same 0)
        ",
        &[(301, "same 0", "same 9")],
    );
}

#[test]
fn a_guard_cannot_contradict_itself_anywhere() {
    check(
        "
        fun f (x : {1 = 1} int) = 0
        exception E of {2 = 2} int
        datatype a = A of {3 = 3} int
        datatype b = B of int
        datasort c = B of {4 = 4} int
        ",
        &[(280, "1 = 1", "1 = 0"), (280, "2 = 2", "2 = 0"), (280, "3 = 3", "3 = 0"), (280, "4 = 4", "4 = 0")],
    );
}

#[test]
fn a_constructor_guard_is_proved_even_if_the_value_is_dropped() {
    check(
        "
        datacon Count : -all n : int- {n > 0} int(n) -> count
        datatype count = Count of int
        val drop : (count | top) -> unit
        fun drop _ = ()
        fun f () = drop (Count 1)
        ",
        &[(302, "Count 1", "Count 0")],
    );
}

#[test]
fn a_production_is_read_as_it_is_written() {
    check(
        "
        datatype size = Length of real(M)
        datasort long = Length of real(M)
        val metre : long
        val metre = Length M
        ",
        &[(305, "long = Length of real(M)", "long = Length of real")],
    );
}

#[test]
fn a_plain_real_has_no_dimension() {
    check(
        "
        val half : real -> real
        fun half (x : real) = x / 2.0
        val ratios : real list = [M / M]
        val one = (S / S : real)
        ",
        &[(305, "real -> real", "real(M) -> real(M)"), (305, "M / M", "M"), (305, "S / S", "S")],
    );
}

#[test]
fn a_soft_claim_cannot_change_a_dimension_inside_a_datatype() {
    check(
        "
        datatype amount = Amount of real | Nothing
        datasort some = Amount of real
        fun get x = case (x :? some) of Amount y => y
        ",
        &[(401, "some = Amount of real", "some = Amount of real(M)")],
    );
}

#[test]
fn a_soft_claim_cannot_find_a_dimension_in_top() {
    check(
        "
        datatype weight = Weight of real
        val get : weight -> real
        fun get x = case (x :? weight) of Weight y => y
        datasort box : plain < box
        datacon Box : (real -> plain) & (real -> box)
        datacon Void : box
        datatype box = Box of real | Void
        fun open' x = case (x :? plain) of Box y => y
        ",
        &[(401, "get : weight", "get : top"), (401, "(real -> box)", "(top -> box)")],
    );
}

#[test]
fn only_like_dimensions_are_compared() {
    check("fun same () = [M] = [2.0 * M] andalso (1, S) <> (2, 0.0)", &[(305, "2.0 * M", "2.0 * S")]);
}

#[test]
fn a_polymorphic_function_compares_only_like_dimensions() {
    check(
        "
        fun same (a, b) = a = b
        fun among x items = List.exists (fn item => item = x) items
        val first = same (M, 2.0 * M)
        val second = among (1, S) [(2, S), (3, 0.0)]
        ",
        &[(305, "2.0 * M", "S"), (305, "(2, S)", "(2, KG)")],
    );
}

#[test]
fn a_constructor_guard_is_proved_even_in_a_partial_application() {
    check(
        "
        datatype t with int
        datacon C : -all k, j : int- {0 <= j < k} int(k) -> t(j)
        datatype t = C of int
        val plain : -all n : int- t(n) -> int(n) -> int
        fun plain _ i = i
        val higher : -all n : int- t(n) * (int(n) -> int) -> int(n) -> int
        fun higher (_, f) i = f i
        val first = plain (C 1)
        val second = higher (C 2, abs)
        ",
        &[(302, "C 1", "C 0"), (302, "C 2", "C 0")],
    );
}
