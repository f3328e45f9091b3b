//! Values that Rust may hold and pass back, but not make or change.

use crate::{attempt, panics};
use ml::*;
use stardust::{Func, List, Ref};
use std::cell::Cell;

thread_local! {
    static READY: Cell<bool> = const { Cell::new(false) };
}

fn size() -> i64 {
    assert!(READY.replace(true), "not ready");
    3
}

mod ml {
    stardust::stardust! {
        type pos = -exists n : int- [n > 0] int(n)
        datasort 'a filled = op :: of 'a * 'a list

        val counter : unit -> pos ref
        fun counter () = ref 1

        val bump : pos ref -> pos
        fun bump cell = (cell := !cell + 1; !cell)

        val counters : unit -> pos ref list
        fun counters () = [counter (), counter ()]

        val bumpAll : pos ref list -> unit
        fun bumpAll cells = app (fn cell => ignore (bump cell)) cells

        fun plain () = ref 0
        fun reset (cell : int ref) = cell := 0

        val weights : pos array(2)
        val weights = Array.array (2, 1)

        val heavier : -all n : nat- {n > 1} pos array(n) -> unit
        fun heavier items = update (items, 1, sub (items, 1) + 1)

        val stack : string filled ref
        val stack = ref ["bottom"]

        val peek : 'a filled ref -> 'a
        fun peek cell = case !cell of top :: _ => top

        val grid : -all m, n : nat- int(m) * int(n) -> int array(n) array(m)
        fun grid (rows, columns) = Array.tabulate (rows, fn _ => Array.array (columns, 7))

        val square : -all n : nat- {n > 0} int array(n) array(n) -> int array(n) array(n)
        fun square rows = (update (sub (rows, 0), Array.length rows - 1, 8); rows)

        val cursor : unit -> -exists n : nat- int vector(n) * (-exists i : nat- [i < n] int(i)) ref
        fun cursor () = (Vector.fromList [4, 5], ref 1)

        val current : (-exists n : nat- int vector(n) * (-exists i : nat- [i < n] int(i)) ref) * int -> int
        fun current ((items, position), offset) = vsub (items, !position) + offset

        datatype account = Account of string * pos ref
        fun account name = Account (name, counter ())
        fun deposit (Account (_, cell)) = bump cell

        val divisions : (pos -> int) list
        val divisions = [fn n => 100 div n]

        val applyFirst : (pos -> int) list -> int
        fun applyFirst [] = 0 | applyFirst (f :: _) = f 5

        exception Leak of pos ref
        fun leak () : int = raise Leak (counter ())

        primitive val size : pos = super::size
        val table : -exists n : nat- [n > 0] int vector(n)
        val table = Vector.tabulate (size, fn i => i)
        val board : int array(2) array(1)
        val board = Array.array (1, Array.array (2, 6))
        fun square_one () = sub (sub (board, 0), 1)
        fun first () = vsub (table, 0)
    }
}

#[test]
fn a_refined_cell_can_be_read_and_passed_back() {
    let cell = counter();
    assert_eq!((bump(&cell), bump(cell.clone()), cell.get()), (2, 3, 3));
    assert_eq!(format!("{cell:?}"), "OpaqueIntRef { .. }");
    let cells: List<OpaqueIntRef> = counters();
    bump_all(&cells);
    assert!(cells.iter().all(|cell| cell.get() == 2));
    assert_eq!(peek(stack()), "bottom");
}

#[test]
fn a_plain_cell_is_not_opaque() {
    let cell: Ref<i64> = plain();
    cell.set(5);
    reset(&cell);
    assert_eq!(cell.get(), 0);
}

#[test]
fn a_refined_array_comes_back_or_a_slice_stands_for_it() {
    heavier(weights());
    assert_eq!(weights().to_vec(), [1, 2]);
    let mut own = [5, 5];
    heavier(&mut own);
    assert_eq!(own, [5, 6]);
    panics("at items[0]", || heavier(&mut [0, 5]));
}

#[test]
fn the_rows_of_a_matrix_are_measured_when_it_comes_back() {
    assert_eq!(square(grid(2, 2)).to_vec()[0].to_vec(), [7, 8]);
    panics("its length is 1, not `n`, where n = 2", || square(grid(2, 1)));
}

#[test]
fn parts_that_share_an_index_stay_together() {
    assert_eq!(current(cursor(), 0), 5);
}

#[test]
fn what_contains_one_is_opaque_too() {
    let account: ValidAccount = account("Ada");
    assert_eq!((deposit(&account), deposit(&account)), (2, 3));
    assert_eq!(apply_first(divisions()), 20);
    // SAFETY: the function takes every integer.
    let own = unsafe { OpaqueIntFnList::new_unchecked([Func::new(|n| n)].into()) };
    assert_eq!(apply_first(own), 5);
}

#[test]
fn an_exception_does_not_carry_one_out() {
    assert_eq!(leak(), Err(Exn::Opaque("Leak".into())));
}

#[test]
fn a_value_whose_evaluation_panicked_establishes_nothing() {
    assert_eq!(attempt(first), Err("not ready".into()));
    assert_eq!((first(), table().len(), square_one()), (0, 3, 6));
}
