//! Datasorts with a declared order, and what patterns learn about them.

use crate::check;

#[test]
fn only_the_declared_order_gives_inclusion() {
    check(
        r#"
        datasort text : clean <= checked; checked < text
        datacon Text : string -> text & string(0) -> clean
        datatype text = Text of string
        val pass : clean -> checked
        fun pass t = t
        val blank : checked
        val blank = Text ""
        "#,
        &[(304, "clean -> checked", "checked -> clean"), (303, "Text \"\"", "Text \"x\"")],
    );
}

#[test]
fn a_later_arm_sees_only_what_is_left() {
    check(
        "
        datasort shape : round < shape; angular < shape
        datacon Circle : int -> round
        datacon Square : int -> angular
        datacon Triangle : int -> angular
        datatype shape = Circle of int | Square of int | Triangle of int
        val corners : angular -> int
        fun corners (Square _) = 4
          | corners (Triangle _) = 3
        fun count (Circle _) = 0
          | count other = corners other
        fun again s = case s of Circle _ => 0 | _ => corners s
        ",
        &[(304, "count (Circle _)", "count (Circle 1)"), (306, "corners : angular", "corners : shape")],
    );
}

#[test]
fn a_value_can_have_two_unrelated_sorts() {
    check(
        "
        datasort n : small < n; odd < n
        datacon One : small & odd
        datacon Two : small
        datacon Three : odd
        datatype n = One | Two | Three
        val only : (small & odd) -> unit
        fun only One = ()
        val narrow : small -> odd option
        fun narrow Two = NONE
          | narrow x = (only x; SOME x)
        ",
        &[(306, "(small & odd)", "small"), (304, "narrow : small", "narrow : n")],
    );
}

#[test]
fn sorts_and_indices_combine() {
    check(
        "
        datatype bits with nat
        datasort bits : positive < normal; normal < bits
        datacon E : normal(0)
        datacon O : -all n : nat- positive(n) -> positive(2 * n) & bits(n) -> bits(2 * n)
        datacon I : -all n : nat- normal(n) -> positive(2 * n + 1) & bits(n) -> bits(2 * n + 1)
        datatype bits = E | O of bits | I of bits
        val encode : -all n : nat- int(n) -> normal(n) & {n > 0} int(n) -> positive(n)
        fun encode 0 = E
          | encode n = if n mod 2 = 0 then O (encode (n div 2)) else I (encode (n div 2))
        val decode : -all n : nat- bits(n) -> int(n)
        fun decode E = 0
          | decode (O b) = 2 * decode b
          | decode (I b) = 2 * decode b + 1
        ",
        &[(304, "encode 0 = E", "encode 0 = O E"), (303, "decode b + 1", "decode b")],
    );
}

#[test]
fn top_says_nothing_and_bot_cannot_exist() {
    check(
        r#"
        val fail : string -> bot
        fun fail why = raise Fail why
        val drop : top -> int(0)
        fun drop _ = 0
        val positive : int -> -exists n : int- [n > 0] int(n)
        fun positive n = if n > 0 then n else fail "not positive"
        val zero = drop 5
        "#,
        &[(308, "raise Fail why", "1"), (302, "n > 0 then", "n >= 0 then")],
    );
}

#[test]
fn a_union_is_eliminated_by_an_intersection() {
    check(
        "
        datatype sign = Minus | Zero | Plus
        datasort minus = Minus
        datasort plus = Plus
        val flip : (minus -> plus) & (plus -> minus)
        fun flip Minus = Plus
          | flip Plus = Minus
        val times : (minus * minus -> plus) & (plus * plus -> plus)
        fun times _ = Plus
        val square : (minus | plus) -> plus
        fun square s = times (flip s, flip s)
        ",
        &[(304, "(flip s, flip s)", "(flip s, s)")],
    );
}

#[test]
fn unions_of_functions_tuples_and_lengths() {
    check(
        r"
        val f : (int(0) -> int(1)) \/ (int(0) -> int(2)) -> -exists k : int- [k > 0] int(k)
        fun f g = g 0
        val h : (int(0) * int(1)) \/ (int(1) * int(0)) -> int(1)
        fun h (a, b) = a + b
        val k : int list(0) \/ int list(2) -> int
        fun k [] = 0 | k [a, b] = a + b
        ",
        &[(302, "int(0) -> int(2)", "int(0) -> int(0)"), (303, "a + b\n        val", "a + a\n        val")],
    );
}
