//! Intersections and unions of different ML types.

use super::{check, run, twins};

const CUBE: &str = "val cube : (int -> int) & (real -> real) fun cube x = x * x * x ";
const TWICE: &str = "val twice : (int | real) -> (int | real) fun twice x = x + x ";
const SHOW: &str = "val show : (int -> string) & (real -> string) fun show _ = \"\" ";

#[track_caller]
fn with_all(source: &str, accepted: &str, change: (&str, &str), rejected: &str) {
    twins(&format!("{CUBE}{TWICE}{SHOW}{source}"), accepted, change, rejected);
}

#[test]
fn a_body_is_copied_for_each_ml_type() {
    twins(CUBE, "cube : real -> real", ("x * x * x", "x * 2"), "S203 at `2`");
    twins(CUBE, "cube : real -> real", ("x * x * x", "nope"), "S201 at `nope`");
    let source = "val f : (int(0) -> int) & (real -> real) & (int(1) -> int) fun f x = x";
    let copies = run(source, |program, _, _| program.vars.iter().filter(|var| var.copy_of.is_some()).count());
    assert_eq!(copies, 2);
}

#[test]
fn each_use_picks_its_copy() {
    with_all(
        "val v = (cube 2, cube (cube 2.0), map cube [1.5])",
        "v : int * real * real list",
        ("cube 2,", "cube true,"),
        "S210 at `cube true`",
    );
    with_all("fun f y = cube y", "f : int -> int", ("cube y", "cube y ^ \"\""), "S210 at `cube y`");
    with_all("val v = let fun f y = cube y in f 2.0 end", "v : real", ("f 2.0", "(f 2.0, f 1)"), "S203 at `1`");
}

#[test]
fn copies_may_be_recursive_polymorphic_or_values() {
    let source = "val count : ('a list -> int) & (string -> int) fun count x = let val _ = count [] in 0 end
                  val n = count [1] + count \"\"";
    twins(source, "n : int", ("count [1]", "count 1"), "S210 at `count 1`");
    with_all(
        "val c : (real -> real) & (int -> int) val c = cube val v = c 1",
        "v : int",
        ("c = cube", "c = (print \"\"; cube)"),
        "S211 at `(print \"\"; cube)`",
    );
    check("val f : ((int -> int) & (real -> real)) -> int fun f g = 1", "S223 at `real -> real`");
}

#[test]
fn members_are_injected() {
    with_all(
        "val v = (twice 1, twice (cube 2.0), twice (hd [1]))",
        "v : (int | real) * (int | real) * (int | real)",
        ("twice 1", "twice true"),
        "S203 at `true`",
    );
    with_all(
        "val v : (real | int) list * (int | real) option val v = ([1, 2.0], SOME 3)",
        "v : (int | real) list * (int | real) option",
        ("SOME 3", "SOME \"\""),
        "S203 at `\"\"`",
    );
    with_all(
        "val f : bool -> (int | string) fun f b = if b then 1 else \"no\"",
        "f : bool -> int | string",
        ("\"no\"", "1.0"),
        "S203 at `1.0`",
    );
    with_all(
        "val v : int | real val v = foldl (fn (_, sum) => twice sum) 0 [()]",
        "v : int | real",
        ("0 [()]", "\"\" [()]"),
        "S203 at `sum`",
    );
}

#[test]
fn a_union_widens_and_containers_are_rebuilt() {
    with_all(
        "val v : int | string | real val v = twice 1",
        "v : int | real | string",
        ("string | real", "string"),
        "S203 at `twice 1`",
    );
    let source =
        "val a = ([1], SOME 2.0, {n = 3}) val v : (int | real) list * (int | real) option * {n : int | real} val v = a";
    with_all(
        source,
        "v : (int | real) list * (int | real) option * {n : int | real}",
        ("[1]", "[true]"),
        "S203 at `a`",
    );
    with_all(
        "val f : int -> (int | real | bool) val f = twice",
        "f : int -> int | real | bool",
        ("f : int", "f : bool"),
        "S203 at `twice`",
    );
    with_all(
        "val a = ref 1 val v : int ref val v = a",
        "v : int ref",
        (": int ref", ": (int | real) ref"),
        "S203 at `a`",
    );
}

#[test]
fn a_variable_is_split_where_its_members_are_used() {
    twins(TWICE, "twice : (int | real) -> int | real", ("x + x", "x + 1"), "S203 at `1`");
    with_all(
        "val v = let val y = twice 1 val z = cube y in show (z * y + y) end",
        "v : string",
        ("+ y", "+ twice 1"),
        "S203 at `twice 1`",
    );
    with_all("val u = twice 1 fun f () = u * u", "f : unit -> int | real", ("u * u", "u div u"), "S203 at `u`");
    with_all("val v = map (fn y => y - y) [twice 1]", "v : (int | real) list", ("y - y", "y / y"), "S203 at `y`");
    with_all(
        "val f : (int | real) * int -> bool fun f p = #1 p < #1 p",
        "f : ((int | real) * int) -> bool",
        ("< #1 p", "< #2 p"),
        "S203 at `#2 p`",
    );
}

#[test]
fn a_record_is_split_like_a_tuple() {
    let source = "val f : {a : int | real, b : int | real} -> bool fun f r = #a r < #a r";
    twins(source, "f : {a : int | real, b : int | real} -> bool", ("< #a r", "< #b r"), "S203 at `#b r`");
}

#[test]
fn the_result_of_a_copy_is_injected() {
    with_all("val v = (twice o cube) 2.0", "v : int | real", ("2.0", "true"), "S210 at `cube`");
}

#[test]
fn two_unions_are_independent() {
    let source = "val f : (int | real) * (int | real) -> bool fun f (a, b) = a < a andalso b < b";
    twins(source, "f : ((int | real) * (int | real)) -> bool", ("a < a", "a < b"), "S203 at `b`");
}

#[test]
fn an_overloaded_function_takes_a_union_apart() {
    with_all(
        "val v = (show (twice 1), cube (~ (twice 1)), map show [twice 1])",
        "v : string * (int | real) * string list",
        ("show (twice 1)", "show (1 : (int | bool))"),
        "S210 at `show (1 : (int | bool))`",
    );
    let source = "val p : (int -> int -> int) & (int -> real -> real) fun p _ y = y val v = p 1 (twice 1)";
    with_all(source, "v : int | real", ("p 1", "p 1.0"), "S210 at `p 1.0 (twice 1)`");
}

#[test]
fn a_copy_can_take_a_union() {
    let source = "val f : ((int | real) -> int) & (string -> int) fun f _ = 0 val v = f 1 + f (twice 1) + f \"\"";
    with_all(source, "v : int", ("f 1", "f true"), "S210 at `f true`");
}

#[test]
fn a_pattern_can_pick_a_member() {
    let source = "val f : (int list | bool) -> int fun f [] = 0 | f (n :: _) = n | f (_ : bool) = 1";
    twins(source, "f : (bool | int list) -> int", ("f []", "f NONE"), "S203 at `NONE`");
}

#[test]
fn unions_that_are_only_passed_on_cost_no_copies() {
    let lets: String = (0..60).map(|n| format!("val u{n} = twice {n} val _ = show u{n} ")).collect();
    with_all(&format!("val v = let {lets} in () end"), "v : unit", ("show u59", "not u59"), "S203 at `u59`");
}
