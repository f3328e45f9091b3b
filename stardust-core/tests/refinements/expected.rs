//! The expected type is pushed inwards, through calls and constructors whose indices are still open.

use crate::check;

#[test]
fn it_reaches_a_memoised_tail() {
    check(
        "
        datatype 'a s with nat
        datacon Nil : 'a s(0)
        datacon Cons : -all n : nat- 'a * (unit -> 'a s(n)) -> 'a s(n + 1)
        datatype 'a s = Nil | Cons of 'a * (unit -> 'a s)
        fun memo f = let val c = ref NONE in fn () => case !c of SOME x => x | NONE => let val x = f ()
            in c := SOME x; x end end
        val rot : -all n, k : nat- 'a s(n) * 'a list(n + 1) * 'a s(k) -> 'a s(2 * n + 1 + k)
        fun rot (Nil, [y], a) = Cons (y, fn () => a)
          | rot (Cons (x, f), y :: r, a) = Cons (x, memo (fn () => rot (f (), r, Cons (y, fn () => a))))
        ",
        &[(303, "Cons (y, fn () => a))))", "a)))")],
    );
}

#[test]
fn it_gives_an_array_literal_its_element_type() {
    check(
        "
        type below(n) = -exists i : nat- [i < n] int(i)
        val make : -all n : nat- int(n) -> below(n) array(n)
        fun make n = Array.tabulate (n, fn i => i)
        val find : -all n : nat- below(n) array(n) * below(n) -> below(n)
        fun find (p, i) = let val j = sub (p, i) in if i = j then i else let val r = find (p, j)
            in update (p, i, r); r end end
        fun swap (a, i, j) = let val t = Array.sub (a, i)
            in Array.update (a, i, Array.sub (a, j)); Array.update (a, j, t) end
        val x = let val u = make 4 in swap (u, 0, 1); find (u, 3) end
        val y = find (Array.fromList [0, 0, 1], 2)
        ",
        &[(302, "[0, 0, 1]", "[0, 3, 1]")],
    );
}

#[test]
fn it_reaches_through_nested_polymorphic_calls() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        val positives : int list -> pos list
        fun positives xs = rev (foldl (fn (x, r) => if x > 0 then x :: r else r) [] xs)
        datatype t with int * int
        datacon L : -all a, b : int- t(a, b)
        datacon N : -all a, k, b : int- {a < k < b} t(a, k) * int(k) * t(k, b) -> t(a, b)
        datatype t = L | N of t * int * t
        val ins : -all a, x, b : int- {a < x < b} int(x) * t(a, b) -> t(a, b)
        fun ins (_, t) = t
        val build : (-exists x : int- [0 < x < 10] int(x)) list -> t(0, 10)
        fun build xs = foldl ins L xs
        val half : pos -> int
        fun half n = n div 2
        fun halves () = map half (List.tabulate (16, fn i => i + 1))
        val push : int -> -all n : nat- int list(n) -> int list(n + 1)
        fun push x s = x :: s
        val two : -all n : nat- int list(n) -> int list(n + 2)
        fun two s = (push 1 o push 2) s
        ",
        &[
            (302, "if x > 0", "if x >= 0"),
            (302, "0 < x < 10", "0 < x <= 10"),
            (302, "i + 1", "i"),
            (303, "push 1 o push 2", "push 1 o rev"),
        ],
    );
}

#[test]
fn it_reaches_the_inner_of_two_maps() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        val raised : pos list -> pos list
        fun raised xs = map (fn x => x + 1) (map (fn x => x + 1) xs)
        ",
        &[(302, "x + 1) xs", "x - 2) xs")],
    );
}

#[test]
fn it_gives_a_cell_its_type() {
    check(
        "
        type below(n) = -exists i : nat- [i < n] int(i)
        val ring : -all k : int- {k > 0} int(k) -> -exists n : nat- int array(n) * below(n) ref
        fun ring k = (Array.array (k, 0), ref 0)
        type pos = -exists a : int- [a > 0] int(a)
        val f : unit -> pos
        fun f () = let val state = ref (1 : pos) in !state end
        ",
        &[(302, "k > 0", "k >= 0"), (302, "(1 : pos)", "1")],
    );
}

#[test]
fn it_fixes_the_index_of_a_constant() {
    check(
        "
        datatype n with nat
        datacon Z : n(0)
        datacon S : -all k : nat- n(k) -> n(k+1)
        datatype n = Z | S of n
        datatype fin with nat
        datacon FZ : -all k : nat- fin(k+1)
        datacon FS : -all k : nat- fin(k) -> fin(k+1)
        datatype fin = FZ | FS of fin
        val nth : -all k : nat- 'a list(k) * fin(k) -> 'a
        fun nth (x :: _, FZ) = x | nth (_ :: r, FS i) = nth (r, i)
        val x = nth ([1,2,3], FS (FS FZ))
        val all : -all k : nat- n(k) -> fin(k) list(k)
        fun all Z = [] | all (S k) = FZ :: map FS (all k)
        val weak : -all k : nat- fin(k) -> fin(k+1)
        fun weak FZ = FZ | weak (FS i) = FS (weak i)
        val y = let val i = FS FZ in nth ([1,2], i) + nth ([1,2,3], i) end
        ",
        &[(303, "FS (FS FZ)", "FS (FS (FS FZ))")],
    );
}

#[test]
fn it_fixes_the_indices_between_composed_parts() {
    check(
        "
        datatype ins with nat * nat
        datacon Push : -all n : nat- int -> ins(n, n+1)
        datacon Add : -all n : nat- ins(n+2, n+1)
        datacon Seq : -all a, b, c : nat- ins(a, b) * ins(b, c) -> ins(a, c)
        datatype ins = Push of int | Add | Seq of ins * ins
        infixr 5 ++
        val op ++ : -all a, b, c : nat- ins(a, b) * ins(b, c) -> ins(a, c)
        fun a ++ b = Seq (a, b)
        datatype e = N of int | P of e * e
        val comp : -all n : nat- e -> ins(n, n+1)
        fun comp (N k) = Push k | comp (P (a, b)) = comp a ++ comp b ++ Add
        val run : -all a, b : nat- ins(a, b) -> int list(a) -> int list(b)
        fun run (Push k) s = k :: s | run Add (x :: y :: s) = x + y :: s | run (Seq (a, b)) s = run b (run a s)
        val ev : e -> int
        fun ev e = case run (comp e) [] of [x] => x
        val ev2 : e -> int
        fun ev2 e = let val code = comp e val [x] = run code [] in x end
        ",
        &[(303, " ++ Add", "")],
    );
}

#[test]
fn it_instantiates_a_function_that_is_passed_on() {
    check(
        "
        type dl(k) = -all n : nat- int list(n) -> int list(n + k)
        val one : int -> dl(1)
        fun one x r = x :: r
        val cat : -all a, b : nat- dl(a) * dl(b) -> dl(a + b)
        fun cat (f, g) r = f (g r)
        val l : int list(2)
        val l = cat (one 1, one 2) []
        ",
        &[(303, "f (g r)", "f r")],
    );
}

#[test]
fn it_gives_a_loop_body_its_guard() {
    check(
        "
        val for : -all lo, hi : int- int(lo) * int(hi) * (-all i : int- {lo <= i < hi} int(i) -> unit) -> unit
        fun for (lo, hi, f) = if lo < hi then (f lo; for (lo + 1, hi, f)) else ()
        val bubble : -all n : nat- int array(n) -> unit
        fun bubble a = for (0, Array.length a, fn i => for (0, Array.length a - 1 - i, fn j =>
          if sub (a, j) > sub (a, j + 1) then let val t = sub (a, j)
            in update (a, j, sub (a, j+1)); update (a, j+1, t) end else ()))
        val sieve : -all n : nat- int(n) -> bool array(n+1)
        fun sieve n = let val a = Array.array (n + 1, true)
            in for (2, n + 1, fn i => for (2, n div i + 1, fn j => update (a, i * j, false))); a end
        ",
        &[(301, "n div i + 1", "n div i + 2")],
    );
}

#[test]
fn it_reaches_record_fields_and_vector_items() {
    check(
        r#"
        indexsort month = {m : int | 1 <= m <= 12}
        type date = {y : int, m : -exists m : month- int(m), d : -exists d : int- [1 <= d <= 31] int(d)}
        val days : (-exists d : int- [28 <= d <= 31] int(d)) vector(12)
        val days = Vector.fromList [31,28,31,30,31,30,31,31,30,31,30,31]
        val next : date -> date
        fun next {y, m, d} = if d < vsub (days, m - 1) then {y = y, m = m, d = d + 1}
            else if m < 12 then {y = y, m = m + 1, d = 1} else {y = y + 1, m = 1, d = 1}
        val name : -all m : month- int(m) -> string(3)
        fun name m = String.substring ("JanFebMarAprMayJunJulAugSepOctNovDec", 3 * (m - 1), 3)
        fun iter (0, _, x) = x | iter (n, f, x) = iter (n - 1, f, f x)
        val later = iter (40, next, {y = 2000, m = 1, d = 1})
        val s = name (#m later)
        "#,
        &[(302, "m < 12", "m <= 12"), (302, "[31,28", "[32,28")],
    );
}

#[test]
fn it_gives_continuations_their_datasorts() {
    check(
        r#"
        datatype e = V of string | K of int | Op of e * e | Let of string * e * e
        datasort atom = V of string | K of int
        datasort simple = V of string | K of int | Op of atom * atom
        datasort anf = V of string | K of int | Op of atom * atom | Let of string * simple * anf
        val n = ref 0
        fun fresh () = (n := !n + 1; "t" ^ Int.toString (!n))
        val norm : e * (simple -> anf) -> anf
        val name : e * (atom -> anf) -> anf
        fun norm (Op (a, b), k) = name (a, fn x => name (b, fn y => k (Op (x, y))))
          | norm (Let (x, a, b), k) = norm (a, fn s => Let (x, s, norm (b, k)))
          | norm (v, k) = k v
        and name (e, k) = norm (e, fn s as Op _ => let val t = fresh () in Let (t, s, k (V t)) end | a => k a)
        val go : e -> anf
        fun go e = norm (e, fn x => x)
        "#,
        &[(304, "k (V t)", "k s")],
    );
}
