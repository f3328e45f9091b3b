//! Refinements beside mutation and exceptions. Each twin would crash if it were accepted.

use crate::check;

/// With both types at once, one cell could be written as `light` and read as `lit`.
#[test]
fn an_intersection_needs_a_value() {
    check(
        "
        datatype light = Off | On
        datasort lit = On
        val cell : lit ref
        val cell = ref On
        val other : light ref
        val other = ref On
        fun crash () = (other := Off; case !cell of On => ())
        ",
        &[(307, "val cell : lit ref", "val cell : lit ref & light ref"), (307, "other = ref On", "other = cell")],
    );
}

/// A single cell of every length could be filled with `[1]` and read as a list of two.
#[test]
fn a_universal_needs_a_value() {
    check(
        "
        val fresh : -all n : nat- unit -> int list(n) option ref
        fun fresh () = ref NONE
        val one : int list(1) option ref
        val one = fresh ()
        val two : int list(2) option ref
        val two = fresh ()
        fun crash () = (one := SOME [1]; case !two of SOME [_, y] => y | NONE => 0)
        ",
        &[(309, "val one : int list(1)", "val one : -all n : nat- int list(n)"), (307, "two = fresh ()", "two = one")],
    );
}

#[test]
fn an_arrow_does_not_distribute_over_an_intersection() {
    check(
        "
        datatype light = Off | On
        datasort lit = On
        val fresh : (unit -> lit ref) & (unit -> light ref)
        fun fresh () = ref On
        fun crash () =
          let val reader : lit ref
              val reader = fresh ()
              val writer : light ref
              val writer = fresh ()
          in writer := Off; case !reader of On => () end
        val same : unit -> lit ref
        val same = fresh
        ",
        &[
            (307, "writer = fresh ()", "writer = reader"),
            (307, "same : unit -> lit ref", "same : unit -> (lit ref & light ref)"),
        ],
    );
}

/// The closure returns its previous argument, so it may not be used at `lit` after a use at `light`.
#[test]
fn a_closure_over_a_cell_has_one_conjunct() {
    check(
        "
        datatype light = Off | On
        datasort lit = On
        fun lag first = let val last = ref first in fn x => !last before last := x end
        val delay : (unit -> lit -> lit) & (unit -> light -> light)
        fun delay () = lag On
        fun use () = let val f : lit -> lit val f = delay () in f On; case f On of On => () end
        ",
        &[
            (304, "in f On;", "in f Off;"),
            (306, "val f : lit -> lit val f = delay () in f On;", "val f = delay () in f Off;"),
        ],
    );
}

#[test]
fn a_ref_is_invariant() {
    check(
        "
        type below(n) = -exists i : nat- [i < n] int(i)
        val reset : below(3) ref -> unit
        fun reset cell = cell := 0
        val read : int array(3) * below(3) ref -> int
        fun read (a, cursor) = (reset cursor; sub (a, !cursor))
        ",
        &[
            (
                307,
                "reset : below(3) ref -> unit\n        fun reset cell = cell := 0",
                "reset : int ref -> unit\n        fun reset cell = cell := 9",
            ),
            (302, "cell := 0", "cell := 3"),
        ],
    );
}

#[test]
fn an_array_is_invariant() {
    check(
        "
        val clear : -all n : nat- int list(1) array(n) -> unit
        fun clear rows = Array.update (rows, 0, [0])
        val first : int list(1) array(1) -> int
        fun first rows = (clear rows; case sub (rows, 0) of [x] => x)
        ",
        &[(
            307,
            "int list(1) array(n) -> unit\n        fun clear rows = Array.update (rows, 0, [0])",
            "int list array(n) -> unit\n        fun clear rows = Array.update (rows, 0, [])",
        )],
    );
}

#[test]
fn two_reads_of_a_cell_may_differ() {
    check(
        "
        val guarded : int array * int ref * (unit -> unit) -> int
        fun guarded (a, cell, meddle) =
          let val i = !cell in if 0 <= i andalso i < Array.length a then (meddle (); sub (a, i)) else 0 end
        ",
        &[(301, "sub (a, i)", "sub (a, !cell)")],
    );
}

#[test]
fn a_loop_keeps_the_type_of_its_counter() {
    check(
        "
        val sum : -all n : nat- int array(n) -> int
        fun sum a =
          let val next : (-exists i : nat- int(i)) ref
              val next = ref 0
              val total = ref 0
          in
            while !next < Array.length a do (total := !total + Array.sub (a, !next); next := !next + 1);
            !total
          end
        ",
        &[(302, "!next + 1", "!next - 1")],
    );
}

#[test]
fn an_exception_carries_a_refined_value() {
    check(
        "
        val search : -all n : nat- int array(n) * int -> int
        fun search (a, key) =
          let exception Found of -exists i : nat- [i < n] int(i)
          in (ignore (List.tabulate (Array.length a, fn i => if sub (a, i) > key then raise Found i else ())); key)
             handle Found i => sub (a, i)
          end
        ",
        &[(302, "raise Found i", "raise Found (i + 1)")],
    );
}

#[test]
fn a_counter_hides_its_state() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        val counter : unit -> {next : unit -> pos, reset : unit -> unit}
        fun counter () =
          let val state : pos ref
              val state = ref 1
          in {next = fn () => !state before state := !state + 1, reset = fn () => state := 1} end
        ",
        &[(302, "fn () => state := 1", "fn () => state := 0")],
    );
}

#[test]
fn a_ref_pattern_gives_the_element_type() {
    check(
        "
        val head : int list(2) ref -> int
        fun head (ref [x, _]) = x
        ",
        &[(306, "list(2)", "list")],
    );
}

#[test]
fn conjuncts_do_not_meet_through_type_variables() {
    // With both, one cell would be written as an `int ref` and read as a `zero ref`.
    check(
        "
        type zero = int(0)
        val lend : ((zero ref -> 'a) * (zero ref -> top) -> 'a * top) & ((int ref -> top) * (int ref -> 'b) -> top * 'b)
        fun lend (g, h) =
          let val cell : g : zero ref -> top |- zero ref, g : int ref -> top |- int ref
              val cell = ref 0
          in (g cell, h cell) end
        val pair : zero ref * top
        val pair = lend (fn r => r, fn r => r)
        val other : top * int ref
        val other = lend (fn r => r, fn r => r)
        ",
        &[(308, "pair : zero ref * top", "pair : zero ref * int ref")],
    );
}

#[test]
fn an_open_index_is_not_generalised_through_type_variables() {
    check(
        "
        type cell(n) = (-exists k : int- [n <> 0 or k = 0] int(k)) ref
        val lend : -all n : int- (cell(n) -> ({n = 0} 'a)) * (cell(n) -> ({n = 1} 'b)) -> ({n = 0} 'a) * ({n = 1} 'b)
        fun lend (g, h) = let val r : cell(n) val r = ref 0 in (g r, h r) end
        val pair : int(0) ref * top
        val pair = lend (fn r => r, fn r => r)
        ",
        &[(308, "int(0) ref * top", "int(0) ref * int ref")],
    );
}

#[test]
fn conjuncts_that_agree_on_a_cell_are_intersected() {
    check(
        "
        val make : (unit -> int ref * (-exists a : int- [a > 0] int(a))) & (unit -> int ref * (-exists a : int- [a < 2] int(a)))
        fun make () = (ref 0, 1)
        val one : unit -> int(1)
        fun one () = #2 (make ())
        ",
        &[(303, "& (unit -> int ref", "& (unit -> int(0) ref")],
    );
}

const EITHER_CELL: &str = "
    val make : -all m, n, p, q : int-
               (int(m) * int(n) * int(p) * int(q) -> int(min(m + 7, n)) option ref)
             & (int(m) * int(n) * int(p) * int(q) -> int(min(p, q)) option ref)
    fun make _ = ref NONE
    val pair : -all m, n : int- (int(m) * int(n) -> int(m) option ref) & (int(m) * int(n) -> int(n) option ref)
    fun pair _ = ref NONE
    ";

#[test]
fn a_cell_has_the_type_that_was_proved_of_it() {
    // Whichever conjunct is chosen, 1000 cannot both go into the cell and come out as 0.
    let program = |making: &str| {
        format!(
            "{EITHER_CELL}
            val a : -exists a : int- [a = 1000] int(a)
            val a = 1000
            val cell =
              let val x = (1000 : -exists z : int- [z = 1000] int(z))
                  val y = (0 : -exists k : int- [k = 0] int(k))
                  val z = (0 : -exists l : int- [l = 0] int(l))
                  val c = {making}
              in c := SOME 1000; c end
            val read = case !cell of SOME i => sub (Array.array (1001, 0), i) | NONE => 0
            "
        )
    };
    check(&program("pair (x, x)"), &[(301, "1001", "1")]);
    for making in ["pair (x, y)", "pair (y, x)", "make (a, x, y, z)", "make (y, z, a, x)"] {
        let (code, error) = crate::first_error(&program(making).replace("1001", "1")).expect(making);
        assert_eq!(code / 100, 3, "{error}");
    }
}

#[test]
fn names_do_not_decide_between_tied_conjuncts() {
    for (first, second) in [("p", "q"), ("q", "p")] {
        check(
            &format!(
                "{EITHER_CELL}
                val keep : (-exists {first} : nat- int({first})) * (-exists {second} : int- int({second})) -> unit
                fun keep (x, y) = let val cell = pair (x, y) in cell := SOME x end
                "
            ),
            &[(303, "SOME x", "SOME (x + y + 1)")],
        );
    }
}
