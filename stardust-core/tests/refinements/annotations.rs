//! Abbreviations, the scope of annotations, contexts and alternatives.

use crate::check;

#[test]
fn an_abbreviation_does_not_capture() {
    check(
        "
        type above(n) = -exists a : int- [a > n] int(a)
        val next : -all a : int- int(a) -> above(a)
        fun next x = x + 1
        ",
        &[(302, "x + 1", "x")],
    );
}

#[test]
fn an_abbreviation_takes_indices_of_any_sort() {
    check(
        "
        type rate(d) = real(d / S)
        type 'a when(p) = -exists n : nat- [p = (n > 0)] 'a list(n)
        type within(s) = -exists k : int- [member(k, s)] int(k)
        val speed : real(M) -> rate(M)
        fun speed d = d / S
        val some : int when(true)
        val some = [1]
        val prime : within(union(single(2), single(3)))
        val prime = 3
        ",
        &[(305, "rate(M)", "rate(KG)"), (302, "[1]", "[]"), (302, "prime = 3", "prime = 4")],
    );
}

#[test]
fn an_abbreviation_may_stand_in_a_comment_annotation() {
    check(
        "
        (*[ type digit = -exists d : nat- [d < 10] int(d)
            val last : int -> digit ]*)
        fun last n = n mod 10
        ",
        &[(302, "mod 10", "mod 11")],
    );
}

#[test]
fn outer_variables_are_in_scope() {
    check(
        "
        val repeat : -all n : nat- int(n) * 'a -> 'a list(n)
        fun repeat (n, x) =
          let val go : -all k : nat- {k <= n} int(k) * 'a list(n - k) -> 'a list(n)
              fun go (0, done) = done
                | go (k, done) = go (k - 1, x :: done)
          in (go (n, []) : 'a list(n)) end
        ",
        &[(303, "x :: done", "done")],
    );
}

#[test]
fn a_group_is_annotated_before_it_starts() {
    check(
        "
        val even : -all n : nat- int(n) -> bool(n mod 2 = 0)
        val odd : -all n : nat- int(n) -> bool(n mod 2 = 1)
        fun even 0 = true | even n = odd (n - 1)
        and odd 0 = false | odd n = even (n - 1)
        val count : -all n : nat- 'a list(n) -> int(n)
        val rec count = fn [] => 0 | _ :: rest => 1 + count rest
        ",
        &[(303, "odd 0 = false", "odd 0 = true"), (303, "1 + count", "count")],
    );
}

#[test]
fn a_context_selects_by_datasort() {
    check(
        "
        datatype bit = O | I
        datasort o = O
        datasort i = I
        val xor : (o * o -> o) & (o * i -> i) & (i * o -> i) & (i * i -> o)
        fun xor (a, b) =
          let val apply : a : o |- (o -> o) & (i -> i), a : i |- (o -> i) & (i -> o)
              fun apply O = a
                | apply I = (case a of O => I | I => O)
          in apply b end
        ",
        &[(304, "apply O = a", "apply O = O"), (311, ", a : i |- (o -> i) & (i -> o)", "")],
    );
}

#[test]
fn a_context_binds_an_index() {
    check(
        "
        fun pad (fill : int list, rows : int list list) =
          let val extend : k : nat, fill : int list(k) |- -all n : nat- int list(n) -> int list(n + k)
              fun extend row = row @ fill
          in map extend rows end
        ",
        &[(303, "row @ fill", "row @ row")],
    );
}

#[test]
fn the_checker_picks_an_alternative() {
    check(
        "
        datatype bit = O | I
        datasort o = O
        datasort i = I
        val copy : (o -> o list) & (i -> i list)
        fun copy b =
          let val cell : o list ref, i list ref
              val cell = ref [b]
          in cell := b :: !cell; !cell end
        ",
        &[(304, "b :: !cell", "O :: !cell")],
    );
}

#[test]
fn an_annotation_settles_overloading() {
    check(
        "
        val twice : real(M) -> real(M)
        fun twice x = x + x
        val ordered : string * string -> bool
        fun ordered (a, b) = a <= b
        ",
        &[(305, "x + x", "x * x")],
    );
}

#[test]
fn a_claim_is_proved_tested_or_trusted() {
    check(
        "
        val tested : -all n : nat- int array(n) * int -> int
        fun tested (a, i) = sub (a, (i :? -exists k : nat- [k < n] int(k)))
        val trusted : -all n : nat- int array(n) * int -> int
        fun trusted (a, i) = sub (a, unsafe (i : -exists j : nat- [j < n] int(j)))
        ",
        &[(302, "unsafe", ""), (301, "k < n", "k <= n")],
    );
}

#[test]
fn a_hole_is_an_error() {
    check(
        "
        val one : int(1)
        val one = 0 + 1
        ",
        &[(310, "0 + 1", "?")],
    );
}

#[test]
fn alternatives_serve_values_and_functions() {
    check(
        "
        datatype n = Z | S of n
        datasort even = Z | S of odd and odd = S of even
        val f : (even -> odd) & (odd -> even)
        fun f x = let val y : odd, even val y = S x val g : unit -> odd, unit -> even fun g () = y in g () end
        val h : (even -> even list) & (odd -> odd list)
        fun h x = let val g : even -> even list, odd -> odd list fun g y = [y, x] in g x end
        val k : (even -> even) & (odd -> odd)
        fun k x = let val id : even -> even, odd -> odd fun id y = y in id x end
        ",
        &[(304, "[y, x]", "[y, S x]")],
    );
}
