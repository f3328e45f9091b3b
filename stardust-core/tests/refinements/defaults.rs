//! Plain ML needs no annotation, and gets default refinements.

use crate::check;

#[test]
fn a_function_forgets_and_a_val_remembers() {
    check(
        "
        fun double x = x + x
        val four = 2 + 2
        val known : int(4)
        val known = four
        ",
        &[(303, "2 + 2", "double 2")],
    );
}

#[test]
fn an_unannotated_function_must_take_every_argument() {
    check(
        "
        fun first a = if Array.length a > 0 then sub (a, 0) else 0
        fun head [] = NONE
          | head (x :: _) = SOME x
        ",
        &[(301, "> 0", ">= 0"), (306, "head [] = NONE\n          |", "")],
    );
}

#[test]
fn a_val_pattern_must_not_fail() {
    check(
        "
        val [a, b] = map abs [1, ~2]
        val (x :: _, SOME y) = (rev [a, b], SOME 1)
        ",
        &[(306, "[1, ~2]", "[1, ~2, 3]"), (306, "SOME 1", "NONE")],
    );
}

#[test]
fn cells_that_start_small_can_grow() {
    check(
        r#"
        val log = ref [] : string list ref
        val best = ref NONE
        val name = ref ""
        val flag = ref false
        val pair = ref (0, [1])
        val hook = ref (fn x => x + 1)
        val rows = Array.array (3, [0])
        val grid = Array.tabulate (2, fn _ => Array.array (2, 0))
        val names = Array.fromList ["a", "b"]
        val nested = ref (ref 1)
        val record = ref {hits = 0, tag = "x"}
        val current = ref (Array.array (1, 0))
        fun step s =
          (log := s :: !log; best := SOME (size s); name := !name ^ s; flag := true; pair := (1, []); hook := abs;
           Array.update (rows, 0, []); Array.update (grid, 0, Array.array (5, 1)); Array.update (names, 0, "long");
           nested := ref 2; record := {hits = 1, tag = s}; current := Array.array (2 * Array.length (!current), 0))
        "#,
        &[(301, "Array.update (rows, 0, [])", "update (rows, 3, [])")],
    );
}

#[test]
fn arrays_of_arrays_pass_to_plain_functions() {
    check(
        r#"
        fun trace m =
          let fun go i = if i = Array.length m then 0 else Array.sub (Array.sub (m, i), i) + go (i + 1) in go 0 end
        fun main () =
          let val m = Array.tabulate (3, fn i => Array.tabulate (3, fn j => i * j))
              val words = ref ["a"]
              fun push (cell, w) = cell := w ^ "!" :: !cell
              val fixed = Array.fromList [Array.fromList [1, 2], Array.fromList [3, 4]]
          in push (words, "bc"); trace m + trace fixed end
        "#,
        &[(301, "Array.sub (m, i)", "sub (m, i)")],
    );
}

#[test]
fn combinators_and_functions_in_data() {
    check(
        r#"
        fun curry f x y = f (x, y)
        fun flip f x y = f y x
        fun iterate 0 _ x = x
          | iterate n f x = iterate (n - 1) f (f x)
        fun fix f x = f (fix f) x
        val table = [("add", op+), ("sub", op-), ("max", Int.max), ("first", fn (a, _) => a)]
        val results = map (fn (name, f) => (name, f (6, 3))) table
        val steps = foldl (op o) (fn x => x) [curry op+ 1, flip (curry op-) 2, abs, ~]
        val long = iterate 3 (fn s => s ^ s) "ab"
        val many = iterate 3 (fn xs => 0 :: xs) []
        val fact = fix (fn self => fn 0 => 1 | n => n * self (n - 1))
        val chosen = (if fact 3 > 5 then tl else rev) many
        val twice = fn f => f o f
        val four = twice (fn x => x + 2) 0 + twice twice abs 1
        "#,
        &[(306, " | n => n * self (n - 1)", "")],
    );
}

#[test]
fn local_declarations_and_shadowing() {
    check(
        r#"
        local
          datatype token = Word of string | Gap
          exception Stop of token list
          infixr 5 +++
          fun [] +++ ys = ys
            | (x :: xs) +++ ys = x :: xs +++ ys
        in
          fun words text =
            let fun flush ([], done) = done
                  | flush (letters, done) = [Word (implode (rev letters)), Gap] +++ done
                fun go ([], letters, done) = raise Stop (flush (letters, done))
                  | go (#" " :: rest, letters, done) = go (rest, [], flush (letters, done))
                  | go (c :: rest, letters, done) = go (rest, c :: letters, done)
            in go (explode text, [], [])
               handle Stop tokens => foldl (fn (Word w, l) => w :: l | (Gap, l) => l) [] tokens end
        end
        fun sub (a, b) = a - b
        val length = sub (length (words "a b"), 9)
        datatype 'a option = NONE | SOME of 'a | MANY
        fun get (SOME x) = x | get NONE = 0 | get MANY = 1
        "#,
        &[(306, " | get MANY = 1", "")],
    );
}

#[test]
fn partial_basis_functions_need_no_proof() {
    check(
        "
        fun risky (xs, s, a) =
          Array.sub (a, 3) + hd (tl xs) div List.nth (xs, 9) + ord (String.sub (s, ~1)) + valOf NONE
          + size (String.substring (s, 4, 2)) + Array.length (Array.array (~1, chr 300)) + 1 mod 0
          handle Empty => 0 | Subscript => 1 | _ => 2
        ",
        &[(301, "Array.sub (a, 3)", "sub (a, 3)")],
    );
}

#[test]
fn streams_parsers_and_nested_types() {
    check(
        r#"
        datatype 'a susp = Ready of 'a | Later of unit -> 'a
        datatype 'a stream = Cons of 'a * 'a stream susp ref
        fun force cell = case !cell of Ready x => x | Later f => let val x = f () in cell := Ready x; x end
        fun from n = Cons (n, ref (Later (fn () => from (n + 1))))
        fun take (0, _) = [] | take (n, Cons (x, rest)) = x :: take (n - 1, force rest)
        val ones = take (3, Cons (1, ref (Ready (from 1))))
        datatype 'a nest = Flat of 'a | Deep of ('a * 'a) nest
        val nested = Deep (Deep (Flat ((1, 2), (3, 4))))
        fun unit x input = [(x, input)]
        fun bind p f input = foldr op@ [] (map (fn (x, rest) => f x rest) (p input))
        fun item [] = [] | item (c :: cs) = [(c, cs)]
        val pairs = bind item (fn a => bind item (fn b => unit (a, b))) (explode "xy")
        "#,
        &[(306, "fun item [] = [] | item", "fun item")],
    );
}

#[test]
fn reals_without_dimensions() {
    check(
        "
        fun mean xs = foldl op+ 0.0 xs / real (length xs)
        fun norm (x, y) = Math.sqrt (x * x + y * y)
        fun horner (cs, x) = foldr (fn (c, acc) => c + x * acc) 0.0 cs
        val zero = 0.0
        val cell = ref 0.0
        val zeros = Array.array (3, 0.0)
        val origin = {x = 0.0, y = 0.0}
        val half = 0.0 * 2.0 + 0.5
        fun poke () =
          (cell := Math.sin zero + 1.0; Array.update (zeros, 0, norm (#x origin, half)); floor (Math.sqrt 0.0))
        val root = let val r = ref 1.0 in while abs (!r * !r - 2.0) > 1e~9 do r := (!r + 2.0 / !r) / 2.0; !r end
        ",
        &[(305, "norm (#x origin, half)", "norm (M, half)")],
    );
}

#[test]
fn literal_patterns_need_a_last_resort() {
    check(
        r#"
        fun day "sat" = 6 | day "sun" = 7 | day _ = 0
        fun vowel #"a" = true | vowel _ = false
        fun both (true, true) = 1 | both (false, _) = 2 | both (_, false) = 3
        fun parity n = case n mod 2 of 0 => "even" | 1 => "odd"
        fun name e = case e of Fail why => why | _ => "other"
        "#,
        &[
            (306, " | day _ = 0", ""),
            (306, " | vowel _ = false", ""),
            (306, " | both (_, false) = 3", ""),
            (306, "n mod 2", "n mod 3"),
            (306, " | _ => \"other\"", ""),
        ],
    );
}

#[test]
fn plain_code_may_use_refined_datatypes() {
    check(
        "
        datatype nat with nat
        datasort nat : zero < nat; positive < nat
        datacon Z : zero(0)
        datacon Next : -all n : nat- nat(n) -> positive(n + 1)
        datatype nat = Z | Next of nat
        fun fromInt 0 = Z | fromInt n = Next (fromInt (n - 1))
        val cell = ref Z
        val cells = Array.array (2, Next Z)
        fun tick () = (cell := Next (!cell); Array.update (cells, 0, Z))
        val three = foldl (fn (_, n) => Next n) Z [1, 2, 3]
        val mixed = [Z, Next Z, three]
        val same = Z = Next Z
        fun pred (Next n) = n | pred Z = Z
        ",
        &[(306, " | pred Z = Z", "")],
    );
}

#[test]
fn a_closure_may_be_applied_to_itself() {
    check(
        "
        datatype 'a t = T of 'a t -> 'a
        fun fix f = (fn (s as T x) => f (fn v => x s v)) (T (fn (s as T x) => f (fn v => x s v)))
        fun spin () = case T (fn (s as T x) => x s) of s as T x => x s
        fun put_off () = case T (fn (s as T x) => ((fn () => x s); 0)) of s as T x => x s
        val fact = fix (fn again => fn n => if n = 0 then 1 else n * again (n - 1))
        datatype step = Step of step -> int -> int
        fun fib n = case Step (fn (s as Step x) => fn n => if n < 2 then n else x s (n - 1) + x s (n - 2)) of
                      s as Step x => x s n
        datatype counter = C of counter * int -> int
        val count : int array(9) -> int
        fun count a =
          case C (fn (c as C again, i) => (if 0 <= i andalso i < 9 then sub (a, i) else 0) + again (c, i + 1)) of
            c as C run => run (c, 0)
        ",
        &[(301, " andalso i < 9", ""), (301, "i < 9", "i < 10")],
    );
}
