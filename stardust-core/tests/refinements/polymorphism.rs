//! Variance, the choice of instances, and higher-order functions.

use crate::check;

#[test]
fn a_read_only_parameter_is_covariant() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        datatype 'a rose = Rose of 'a * 'a rose list
        val forget : pos rose -> int rose
        fun forget r = r
        ",
        &[(302, "pos rose -> int rose", "int rose -> pos rose")],
    );
}

#[test]
fn a_consumed_parameter_is_contravariant() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        datatype 'a sink = Sink of 'a -> unit
        val narrow : int sink -> pos sink
        fun narrow s = s
        datatype 'a source = Source of 'a sink -> unit
        val widen : pos source -> int source
        fun widen s = s
        ",
        &[
            (302, "int sink -> pos sink", "pos sink -> int sink"),
            (302, "pos source -> int source", "int source -> pos source"),
        ],
    );
}

#[test]
fn a_parameter_under_a_ref_is_invariant_through_mutual_recursion() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        datatype 'a outer = Outer of 'a inner option and 'a inner = Inner of 'a ref * 'a outer
        val same : pos outer -> pos outer
        fun same x = x
        ",
        &[(307, "-> pos outer", "-> int outer"), (307, ": pos outer", ": int outer")],
    );
}

#[test]
fn a_parameter_does_not_distribute_over_a_union() {
    check(
        "
        val keep : (int(0) list | int(1) list) -> (int(0) | int(1)) list
        fun keep xs = xs
        ",
        &[(
            303,
            "(int(0) list | int(1) list) -> (int(0) | int(1)) list",
            "(int(0) | int(1)) list -> (int(0) list | int(1) list)",
        )],
    );
}

#[test]
fn an_instance_from_differing_arguments_drops_their_indices() {
    check(
        "
        val two = [1, 2]
        val known : int list(2)
        val known = two
        val same = [7, 7]
        val sevens : int(7) list(2)
        val sevens = same
        ",
        &[(303, "int list(2)", "int list(3)"), (303, "[7, 7]", "[7, 8]")],
    );
}

#[test]
fn an_unannotated_ref_holds_any_integer() {
    check(
        "
        val cell = ref 0
        fun store n = cell := n
        val read : int
        val read = !cell
        ",
        &[(303, "read : int", "read : int(0)")],
    );
}

#[test]
fn an_invariant_argument_decides_the_instance() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        fun swap (cell, x) = !cell before cell := x
        val bump : pos ref -> int
        fun bump cell = swap (cell, 5)
        ",
        &[(302, "(cell, 5)", "(cell, 0)")],
    );
}

#[test]
fn the_expected_type_decides_the_instance() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        val sizes : string list -> pos list
        fun sizes words = map (fn w => size w + 1) words
        val cells : pos array(3)
        val cells = Array.array (3, 1)
        val maybe : int -> pos option
        fun maybe n = if n > 0 then SOME n else NONE
        ",
        &[(302, "size w + 1", "size w"), (302, "(3, 1)", "(3, 0)"), (302, "n > 0 then", "n >= 0 then")],
    );
}

#[test]
fn a_later_curried_argument_decides_the_instance() {
    check(
        "
        type below(n) = -exists i : nat- [i < n] int(i)
        val gather : -all n : nat- string array(n) * below(n) list -> string
        fun gather (names, picks) = concat (map (fn i => sub (names, i)) picks)
        val show : -all n : nat- string array(n) * below(n) list -> unit
        fun show (names, picks) = app (fn i => print (sub (names, i))) (rev (List.filter (fn i => i <> 2) picks))
        ",
        &[(301, "fn i => sub (names, i)) picks", "fn i => sub (names, i + 1)) picks")],
    );
}

#[test]
fn folds_keep_a_refined_accumulator() {
    check(
        "
        type nat = -exists a : int- [a >= 0] int(a)
        type below(n) = -exists i : nat- [i < n] int(i)
        val total : nat list -> nat
        fun total xs = foldl op+ 0 xs
        val longest : string list -> nat
        fun longest words = foldr (fn (w, best) => Int.max (size w, best)) 0 words
        val argmax : -all n : nat- {n > 0} real array(n) -> below(n)
        fun argmax a =
          foldl (fn (i, best) => if sub (a, i) > sub (a, best) then i else best) 0
            (List.tabulate (Array.length a, fn i => i))
        ",
        &[(302, "op+", "op-"), (302, "{n > 0}", "")],
    );
}

#[test]
fn a_fold_without_an_expected_type_widens_its_accumulator() {
    check(
        r#"
        fun stats xs =
          let val (count, sum) = foldl (fn (x, (n, s)) => (n + 1, s + x)) (0, 0) xs
              val back = foldl op:: [] xs
              val text = foldl (fn (x, s) => s ^ Int.toString x) "" xs
              val best = foldl (fn (x, NONE) => SOME x | (x, SOME y) => SOME (Int.max (x, y))) NONE xs
              val any = foldl (fn (x, seen) => seen orelse x > 3) false xs
          in (count, sum, back, text, best, any) end
        "#,
        &[(306, " | (x, SOME y) => SOME (Int.max (x, y))", "")],
    );
}

#[test]
fn folds_keep_dimensions() {
    check(
        "
        val length : real(M) list -> real(M)
        fun length legs = foldl op+ 0.0 legs
        val speeds : real(M) list * real(S) -> real(M / S) list
        fun speeds (legs, t) = map (fn d => d / t) legs
        val area : real(M) list -> real(M ^ 2)
        fun area sides = let val squares = map (fn s => s * s) sides val sum = foldl op+ 0.0 squares in sum end
        ",
        &[(305, "op+ 0.0 legs", "op+ 1.0 legs"), (305, "d / t", "d * t")],
    );
}

#[test]
fn partial_application_remembers_its_argument() {
    check(
        r#"
        val add : -all a : int- int(a) -> -all b : int- int(b) -> int(a + b)
        fun add a b = a + b
        val addTwo = add 2
        val five : int(5)
        val five = addTwo 3
        val nine : int(9)
        val nine = addTwo 7
        val at : -all n : nat- 'a vector(n) -> -all i : nat- {i < n} int(i) -> 'a
        fun at v i = vsub (v, i)
        val vowel = at (Vector.fromList (explode "aeiou"))
        val u = vowel 4
        "#,
        &[(303, "addTwo 7", "addTwo 8"), (302, "vowel 4", "vowel 5")],
    );
}

#[test]
fn one_quantifier_covers_curried_arguments() {
    check(
        r#"
        val zip : -all n : nat- 'a list(n) -> 'b list(n) -> ('a * 'b) list(n)
        fun zip [] [] = []
          | zip (x :: xs) (y :: ys) = (x, y) :: zip xs ys
        val nth : -all n, i : nat- {i < n} 'a list(n) -> int(i) -> 'a
        fun nth (x :: _) 0 = x
          | nth (_ :: rest) i = nth rest (i - 1)
        val pair = nth (zip [1, 2] ["a", "b"]) 1
        val numbered : -all n : nat- 'a list(n) -> (int * 'a) list(n)
        fun numbered xs = zip (List.tabulate (length xs, fn i => i)) xs
        "#,
        &[(303, "[\"a\", \"b\"]", "[\"a\"]"), (302, "]) 1", "]) 2")],
    );
}

#[test]
fn a_parameter_may_be_polymorphic_in_an_index() {
    check(
        "
        val both : (-all n : nat- int list(n) -> int list(n)) -> int list(1) * int list(2)
        fun both f = (f [1], f [1, 2])
        val reversed = both rev
        val doubled = both (map (fn x => 2 * x))
        val twice = both (fn xs => rev (rev xs))
        ",
        &[(303, "rev (rev xs)", "xs @ xs"), (303, "both rev", "both tl")],
    );
}

#[test]
fn pipelines_keep_refinements() {
    check(
        "
        infix 1 |>
        fun x |> f = f x
        val three : int list(3)
        val three = [1, 2, 3] |> map (fn x => x + 1) |> rev
        val twiceOver : -all n : nat- int list(n) -> int list(n)
        fun twiceOver xs = (rev o map abs) xs
        ",
        &[(303, "|> rev", "|> tl")],
    );
}

#[test]
fn constructors_are_functions() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        datatype box = Box of pos
        val boxes : pos list -> box list
        fun boxes xs = map Box xs
        val options : pos list(2) -> pos option list(2)
        val options = map SOME
        ",
        &[(302, "boxes : pos", "boxes : int")],
    );
}

#[test]
fn user_containers_keep_their_element_refinement() {
    check(
        r#"
        type pos = -exists a : int- [a > 0] int(a)
        datatype ('k, 'v) table = Nothing | Entry of 'k * 'v * ('k, 'v) table
        fun lookup (_, Nothing) = NONE
          | lookup (k, Entry (j, v, rest)) = if k = j then SOME v else lookup (k, rest)
        fun orElse (NONE, d) = d
          | orElse (SOME x, _) = x
        val weight : string * (string, pos) table -> pos
        fun weight (k, t) = let val found = lookup (k, t) in orElse (found, 1) end
        val some = weight ("b", Entry ("a", 1, Entry ("bc", 2, Nothing)))
        "#,
        &[(302, "(found, 1)", "(found, 0)"), (302, "\"bc\", 2", "\"bc\", 0")],
    );
}

#[test]
fn continuations_take_refined_results() {
    check(
        r#"
        val count : -all n : nat- 'a list(n) * (int(n) -> 'r) -> 'r
        fun count ([], k) = k 0
          | count (_ :: rest, k) = count (rest, fn n => k (n + 1))
        val two : int(2)
        val two = count (["a", "b"], fn n => n)
        "#,
        &[(303, "k (n + 1)", "k n")],
    );
}

#[test]
fn an_expected_element_type_passes_through_a_filter() {
    check(
        "
        val shares : int list -> (-exists j : int- [0 <= j < 3] int(j)) list
        fun shares xs = List.filter (fn x => x <> 1) (map (fn x => x mod 3) xs)
        ",
        &[(302, "mod 3", "mod 4")],
    );
}

const SIZES: &str = "
    type pos = -exists a : int- [a > 0] int(a)
    type small = -exists a : int- [a < 5] int(a)
    ";

#[test]
fn each_conjunct_of_an_argument_gives_an_instance() {
    for both in ["pos list(1) & small list(1)", "small list(1) & pos list(1)"] {
        check(
            &format!(
                "{SIZES}
                val pick : int array(5) * ({both}) -> int
                fun pick (a, l) = let val i = hd (rev l) in sub (a, i) + sub (a, i - 1) end
                val turn : ({both}) -> (pos list & small list)
                fun turn l = rev l
                val inner : int array(5) * ({both}) option -> int
                fun inner (a, l) = let fun first (SOME (x :: _)) = SOME x | first _ = NONE
                                   in case first l of SOME i => sub (a, i + 0) | NONE => 0 end
                "
            ),
            &[(301, "i - 1", "i - 2"), (301, "i + 0", "i + 1"), (302, "= rev l", "= rev (0 :: l)")],
        );
    }
}

#[test]
fn a_write_may_use_any_type_of_its_cell() {
    for both in ["pos ref & small ref", "small ref & pos ref"] {
        check(
            &format!(
                "{SIZES}
                type index = -exists a : int- [0 < a < 5] int(a)
                val reset : ({both}) -> index
                fun reset cell = (cell := 0; cell := 7; !cell)
                "
            ),
            &[(302, "0 < a < 5", "0 < a < 4")],
        );
    }
}

#[test]
fn instances_that_disagree_about_a_cell_are_not_intersected() {
    check(
        &format!(
            "{SIZES}
            fun boxed (x :: _) = ref x | boxed [] = raise Empty
            val make : (pos list & small list) -> pos ref
            fun make l = boxed l
            "
        ),
        &[(307, "-> pos ref", "-> (pos ref & small ref)")],
    );
}

#[test]
fn a_composition_has_the_types_of_the_fn_that_it_stands_for() {
    check(
        "
        datasort 'a some = SOME of 'a
        val get : 'a some -> 'a
        fun get (SOME x) = x
        val show : string some list -> unit
        fun show xs = app (print o get) xs
        val grams : real(KG) -> real
        fun grams m = 1000.0 * m / KG
        val weigh : {mass : real(KG), span : real(M)} list -> real list
        fun weigh bodies = map (grams o #mass) bodies
        val mirror : -all n : nat- string(n) -> string(n)
        fun mirror s = (implode o rev o explode) s
        val sizes : real(M) list -> real(M) list
        fun sizes xs = map (abs o ~) xs
        ",
        &[
            (304, "string some list", "string option list"),
            (305, "#mass", "#span"),
            (303, "rev o explode", "List.filter (fn _ => true) o explode"),
        ],
    );
}

#[test]
fn each_call_of_a_composition_makes_a_cell_of_one_type() {
    check(
        &format!(
            "{SIZES}
            datatype 'a slot = Slot of 'a ref
            val wrap = SOME o ref
            fun some x = SOME x
            val fresh : pos ref option
            val fresh = (some o ref) 1
            fun plain () = (case wrap 3 of SOME cell => cell := 0 | NONE => (); (Slot o ref) \"\")
            "
        ),
        &[(302, "ref) 1", "ref) 0"), (307, "pos ref option", "(pos ref & int ref) option")],
    );
}
