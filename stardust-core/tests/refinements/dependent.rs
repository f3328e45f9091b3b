//! Dependent ML: existentials, subset sorts, guards, and how indices are found.

use crate::check;

#[test]
fn an_existential_result_bounds_a_length() {
    check(
        "
        val partition : -all n : nat-
          ('a -> bool) * 'a list(n) -> -exists a, b : nat- [a + b = n] 'a list(a) * 'a list(b)
        fun partition (_, []) = ([], [])
          | partition (test, x :: rest) =
              let val (yes, no) = partition (test, rest) in if test x then (x :: yes, no) else (yes, x :: no) end
        val sort : -all n : nat- int list(n) -> int list(n)
        fun sort [] = []
          | sort (p :: rest) = let val (low, high) = partition (fn x => x < p, rest) in sort low @ p :: sort high end
        ",
        &[(302, "(yes, x :: no)", "(yes, no)"), (303, "p :: sort high", "sort high")],
    );
}

#[test]
fn subset_sorts_are_assumed_and_demanded() {
    check(
        "
        indexsort byte = {a : nat | a < 256}
        indexsort ascii = {a : byte | a < 128}
        val class : -all c : byte- int vector(256) * int(c) -> int
        fun class (table, c) = vsub (table, c)
        val upper : -all c : ascii- int(c) -> -exists d : byte- int(d)
        fun upper c = c + 128
        fun both (table, c) = if Vector.length table = 256 then class (table, ord c) + class (table, upper 127) else 0
        ",
        &[(302, "upper 127", "upper 128"), (302, "c + 128", "c + 129")],
    );
}

#[test]
fn pair_sorts_have_projections() {
    check(
        "
        indexsort span = {p : int * int | #1(p) <= #2(p)}
        datatype range with span
        datacon Range : -all a, b : int- {a <= b} int(a) * int(b) -> range(a, b)
        datatype range = Range of int * int
        val width : -all p : span- range(p) -> -exists w : nat- [w = #2(p) - #1(p)] int(w)
        fun width (Range (a, b)) = b - a
        val shift : -all p : span- range(p) -> range((#1(p) + 1, #2(p) + 1))
        fun shift (Range (a, b)) = Range (a + 1, b + 1)
        val three : int(3)
        val three = width (shift (Range (2, 5)))
        ",
        &[(302, "b - a", "a - b"), (312, "{a <= b}", "")],
    );
}

#[test]
fn a_constructors_guard_is_proved_and_then_assumed() {
    check(
        "
        datacon Slice : -all n, i, j : nat- {i <= j <= n} string(n) * int(i) * int(j) -> slice
        datatype slice = Slice of string * int * int
        fun uncons (Slice (s, i, j)) = if i = j then NONE else SOME (ssub (s, i), Slice (s, i + 1, j))
        fun whole s = Slice (s, 0, size s)
        ",
        &[(302, "size s", "size s + 1"), (301, "i <= j <= n", "i <= j")],
    );
}

#[test]
fn an_index_is_solved_from_any_equation() {
    check(
        "
        val pred : -all n : nat- int(n + 1) -> int(n)
        fun pred k = k - 1
        val half : -all n : int- int(2 * n) -> int(n)
        fun half k = k div 2
        val solve : -all a, b : int- int(a + b) * int(a - b) -> int(a)
        fun solve (s, d) = (s + d) div 2
        val six : int(6)
        val six = solve (half 20, pred 3)
        fun whenEven k = if k mod 2 = 0 then half k else half (k + 1)
        ",
        &[(302, "pred 3", "pred 0"), (303, "half (k + 1)", "half k")],
    );
}

#[test]
fn the_expected_type_fixes_an_open_index() {
    check(
        "
        val nothing : -all n : nat- unit -> int list(n) list ref
        fun nothing () = ref []
        val pairs : int list(2) list ref
        val pairs = nothing ()
        val triples = (nothing () : int list(3) list ref)
        ",
        &[(309, "val pairs : int list(2) list ref", "")],
    );
}

#[test]
fn holding_a_value_puts_its_index_in_the_sort() {
    check(
        "
        datatype depth with nat
        datacon Top : depth(0)
        datacon Down : -all n : nat- depth(n) -> depth(n + 1)
        datatype depth = Top | Down of depth
        val positive : -all n : int- depth(n - 1) * int(n) -> -exists k : int- [k > 0] int(k)
        fun positive (_, n) = n
        ",
        &[(302, "depth(n - 1)", "depth(n)"), (312, "depth(n + 1)", "depth(n - 1)")],
    );
}

#[test]
fn tests_pass_on_what_they_establish() {
    check(
        "
        val inside : -all i, n : int- int(i) * int(n) -> bool(0 <= i < n)
        fun inside (i, n) = not (i < 0 orelse i >= n)
        fun get (a, i) = let val ok = inside (i, Array.length a) in if ok then sub (a, i) else 0 end
        fun clamped (a, i) =
          case Array.length a of
              0 => 0
            | n => let val j = if i < 0 then 0 else if i >= n then n - 1 else i in sub (a, j) end
        fun second xs = if null xs orelse null (tl xs) then 0 else case xs of _ :: y :: _ => y
        fun checkedFirst (a, i) = Array.sub (a, i) + sub (a, i)
        ",
        &[
            (303, "i >= n)", "i > n)"),
            (301, "then n - 1", "then n"),
            (306, " orelse null (tl xs)", ""),
            (301, "Array.sub (a, i) + sub (a, i)", "sub (a, i) + Array.sub (a, i)"),
        ],
    );
}

#[test]
fn the_basis_has_exact_indices() {
    check(
        r#"
        val shout : -all n : nat- string(n) -> string(2 * n + 1)
        fun shout s = implode (map (fn c => chr (ord c - 32)) (rev (explode s))) ^ s ^ str #"!"
        val fewer : -all n : nat- int list(n) -> -exists k : nat- [k <= n] int(k)
        fun fewer xs = length (List.filter (fn x => x > 0) xs)
        val mirror : -all n : nat- 'a vector(n) -> 'a vector(n)
        fun mirror v = Vector.tabulate (Vector.length v, fn i => vsub (v, Vector.length v - 1 - i))
        val gap : -all a, b : int- int(a) * int(b) -> int(abs(a - b))
        fun gap (a, b) = Int.max (a, b) - Int.min (a, b)
        "#,
        &[(303, " ^ str #\"!\"", ""), (302, "k <= n", "k < n"), (301, "- 1 - i", "- i")],
    );
}

#[test]
fn a_comparison_result_can_be_indexed() {
    check(
        "
        datatype verdict with int
        datacon Below : -all d : int- {d < 0} verdict(d)
        datacon Same : verdict(0)
        datacon Above : -all d : int- {d > 0} verdict(d)
        datatype verdict = Below | Same | Above
        val compare : -all a, b : int- int(a) * int(b) -> verdict(a - b)
        fun compare (a, b) = if a < b then Below else if a > b then Above else Same
        val larger : -all a, b : int- int(a) * int(b) -> int(max(a, b))
        fun larger (a, b) = case compare (a, b) of Below => b | _ => a
        ",
        &[(302, "a < b then", "a <= b then"), (303, "Below => b", "Above => b")],
    );
}

#[test]
fn a_guard_can_pick_a_conjunct() {
    check(
        "
        val sign : -all a : int- ({a > 0} int(a) -> int(1)) & ({a < 0} int(a) -> int(~1)) & (int(0) -> int(0))
        fun sign a = if a > 0 then 1 else if a < 0 then ~1 else 0
        val unit : int -> -exists s : int- [abs(s) <= 1] int(s)
        fun unit a = sign a
        ",
        &[(302, " & (int(0) -> int(0))", "")],
    );
}

#[test]
fn integer_comparison_gives_an_order_that_teaches() {
    check(
        "
        fun get (a, i) = if i < 0 then 0 else case Int.compare (i, Array.length a) of LESS => sub (a, i) | _ => 0
        ",
        &[(301, "LESS", "EQUAL"), (301, "LESS", "GREATER")],
    );
}

#[test]
fn a_witness_may_come_from_any_conjunct() {
    for both in ["tag(a) & tag(b)", "tag(b) & tag(a)"] {
        check(
            &format!(
                "
                datatype tag with int
                datacon Tag : -all n : int- tag(n)
                datatype tag = Tag
                val pack : -all a, b : int- {{b > 0}} ({both}) -> -exists k : int- [k > 0] tag(k)
                fun pack x = x
                val need : -all k : int- {{k > 1}} tag(k) -> tag(k)
                fun need x = x
                val call : -all a, b : int- {{b > 1}} ({both}) -> tag(b)
                fun call x = (need x; x)
                "
            ),
            &[(302, "{b > 0}", "{b >= 0}"), (302, "{b > 1}", "{b >= 1}")],
        );
    }
}

#[test]
fn an_index_beside_an_existential_comes_from_the_expected_type() {
    check(
        "
        datatype chain with nat * int
        datacon End : -all lo : int- chain(0, lo)
        datacon Link : -all r : nat, x, lo : int- {lo <= x} int(x) * chain(r, x) -> chain(r + 1, lo)
        datatype chain = End | Link of int * chain
        val make : -all x, lo : int- {lo <= x} int(x) -> -exists r : nat- chain(r, lo)
        fun make x = Link (x, End)
        val five : unit -> -exists r : nat- chain(r, 2)
        fun five () = make 5
        val least : -all n : nat- {n > 0} unit -> -exists i : nat- [i < n] int(i)
        fun least () = 0
        val digit : unit -> -exists i : nat- [i < 10] int(i)
        fun digit () = least ()
        ",
        &[(302, "make 5", "make 1"), (302, "[i < 10]", "[i < 0]")],
    );
}

#[test]
fn a_partial_application_leaves_a_guard_to_the_argument_that_it_is_about() {
    check(
        "
        val get : -all n, i : nat- {i < n} int array(n) -> int(i) -> int
        fun get a i = sub (a, i)
        fun items a = List.tabulate (Array.length a, get a)
        fun first a = let val at = get a in if Array.length a > 0 then at 0 else 0 end
        ",
        &[(302, "(Array.length a,", "(Array.length a + 1,"), (302, "a > 0", "a >= 0")],
    );
}

#[test]
fn an_error_in_a_callback_uses_its_own_parameter_names() {
    let program = "
        val each : -all n : nat- int(n) -> (-all i : nat- {i < n} int(i) -> unit) -> unit
        fun each n f = ignore (List.tabulate (n, f))
        fun clear a = let val n = Array.length a in each n (fn back => update (a, n - back - 1, 0)) end
        ";
    check(program, &[(301, "back - 1", "back")]);
    let (_, error) = crate::first_error(&program.replace("back - 1", "back")).unwrap();
    assert!(error.contains("back = 0"), "{error}");
}
