//! Everyday programs whose instances and indices must be found with no help beyond the function's own annotation.

use crate::check;

#[test]
fn a_fold_keeps_the_datasort_of_its_accumulator() {
    check(
        "
        datatype t with nat
        datasort t : ok < t
        datacon L : ok(0)
        datacon N : -all n : nat- ok(n) -> ok(n+1) & t(n) -> t(n+1)
        datacon B : t(0)
        datatype t = L | N of t | B
        val ins : -all n : nat- int * ok(n) -> ok(n+1)
        fun ins (_, t) = N t
        val build : int list -> ok
        fun build xs = foldl ins L xs
        val b2 = foldl ins L [1,2]
        val b3 = ins (1, b2)
        fun b4 xs = ins (1, foldl (fn (x, t) => ins (x, t)) L xs)
        fun b5 xs = let val r = foldr ins L xs in ins (2, r) end
        ",
        &[(304, "foldr ins L", "foldr ins B")],
    );
}

#[test]
fn a_callback_needs_only_the_cases_of_the_elements() {
    check(
        "
        val transpose : -all m, n : nat- {m > 0} 'a list(n) list(m) -> 'a list(m) list(n)
        fun transpose ([] :: _) = []
          | transpose rows = map (fn x :: _ => x) rows :: transpose (map (fn _ :: r => r) rows)
        ",
        &[(306, "{m > 0}", "")],
    );
}

#[test]
fn rows_keep_their_length_through_map() {
    check(
        "
        val dot : -all n : nat- int list(n) -> int list(n) -> int
        fun dot [] [] = 0 | dot (x :: xs) (y :: ys) = x * y + dot xs ys
        val mv : -all m, n : nat- int list(n) list(m) * int list(n) -> int list(m)
        fun mv (m, v) = map (dot v) m
        val mm : -all m, n, k : nat- int list(n) list(m) * int list(n) list(k) -> int list(k) list(m)
        fun mm (a, b) = map (fn r => map (dot r) b) a
        val r = mv ([[1,2],[3,4]], [5,6])
        val a = [[1,2],[3,4]]
        val r2 = mm (a, a)
        ",
        &[(303, "[5,6]", "[5]")],
    );
}

#[test]
fn permutations_keep_their_length() {
    check(
        "
        val inserts : -all n : nat- 'a * 'a list(n) -> 'a list(n+1) list(n+1)
        fun inserts (x, []) = [[x]]
          | inserts (x, y :: ys) = (x :: y :: ys) :: map (fn r => y :: r) (inserts (x, ys))
        fun concatMap f xs = foldr (fn (x, acc) => f x @ acc) [] xs
        val perms : -all n : nat- 'a list(n) -> 'a list(n) list
        fun perms [] = [[]]
          | perms (x :: xs) = concatMap (fn p => inserts (x, p)) (perms xs)
        val bits : -all n : nat- int(n) -> bool list(n) list
        fun bits 0 = [[]]
          | bits n = let val r = bits (n - 1) in map (fn b => true :: b) r @ map (fn b => false :: b) r end
        ",
        &[(303, "y :: r)", "r)")],
    );
}

#[test]
fn an_index_passes_through_option_combinators() {
    check(
        "
        type below(n) = -exists i : nat- [i < n] int(i)
        val find : -all n : nat- ('a -> bool) -> 'a array(n) -> below(n) option
        fun find p a = let val go : -all i : nat- int(i) -> below(n) option
          fun go i = if i >= Array.length a then NONE else if p (sub (a, i)) then SOME i else go (i + 1) in go 0 end
        fun omap f NONE = NONE | omap f (SOME x) = SOME (f x)
        fun obind NONE _ = NONE | obind (SOME x) f = f x
        fun g a = omap (fn i => sub (a, i)) (find (fn x => x > 0) a)
        fun h a = obind (find (fn x => x > 0) a) (fn i => SOME (sub (a, i)))
        fun k a = sub (a, valOf (find (fn x => x > 0) a))
        fun l a =
          let val r = ref NONE in r := find (fn x => x > 0) a; case !r of SOME i => Array.sub (a, i) | NONE => 0 end
        ",
        &[(301, "SOME (sub (a, i))", "SOME (sub (a, i + 1))")],
    );
}

#[test]
fn refinements_pass_through_bind() {
    check(
        r#"
        type pos = -exists a : int- [a > 0] int(a)
        datatype ('a, 'e) result = Ok of 'a | Err of 'e
        infix 1 >>=
        fun (Ok x) >>= f = f x | (Err e) >>= _ = Err e
        val check : int -> (pos, string) result
        fun check n = if n > 0 then Ok n else Err "no"
        val both : int * int -> (pos, string) result
        fun both (a, b) = check a >>= (fn x => check b >>= (fn y => Ok (x + y)))
        type ('s, 'a) st = 's -> 'a * 's
        fun bind m f s = let val (a, t) = m s in f a t end
        fun ret x s = (x, s)
        val tick : (pos, pos) st
        fun tick s = (s, s + 1)
        val two : (pos, pos) st
        val two = bind tick (fn a => bind tick (fn b => ret (a + b)))
        "#,
        &[(302, "x + y", "x - y")],
    );
}

#[test]
fn a_fixed_point_takes_the_expected_type() {
    check(
        "
        type nat = -exists a : int- [a >= 0] int(a)
        fun fix f x = f (fix f) x
        val fact : nat -> nat
        val fact = fix (fn self => fn n => if n = 0 then 1 else n + self (n - 1))
        ",
        &[(302, "n - 1", "n - 2")],
    );
}

#[test]
fn a_list_holds_functions_that_are_polymorphic_in_an_index() {
    check(
        "
        val ops : (-all n : nat- int list(n) -> int list(n)) list
        val ops = [rev, map abs, fn x => x]
        val r : int list(2) list
        val r = map (fn f => f [1, 2]) ops
        ",
        &[(303, "[rev,", "[tl,")],
    );
}

#[test]
fn a_package_shares_its_witness() {
    check(
        "
        val mk : int -> -exists n : nat- int array(n) * (int -> -exists i : nat- [i < n] int(i))
        fun mk k = let val n = Int.max (k, 1) in (Array.array (n, 0), fn h => h mod n) end
        fun use () = let val (a, h) = mk 5 in sub (a, h 77) end
        ",
        &[(302, "h mod n", "h mod (n + 1)")],
    );
}

#[test]
fn branches_may_give_functions() {
    check(
        "
        val f : -all n : nat- bool * int list(n) -> int list(n)
        fun f (b, xs) = let val g = if b then rev else map abs in g xs end
        ",
        &[(303, "then rev", "then tl")],
    );
}

#[test]
fn branches_and_handlers_give_either_value() {
    check(
        r#"
        datatype c = R | G | B
        val f : c * int array(3) -> int
        fun f (c, a) = let val i = case c of R => 0 | G => 1 | B => 2 in sub (a, i) end
        val g : int array(3) * string -> int
        fun g (a, s) = sub (a, (if size s > 9 then raise Fail "" else 1) handle Fail _ => 2)
        val h : int array(3) -> int list
        fun h a = map (fn i => sub (a, i)) [0, 1, 2]
        "#,
        &[(301, "B => 2", "B => 3"), (301, "_ => 2", "_ => 3"), (301, "[0, 1, 2]", "[0, 1, 3]")],
    );
}

#[test]
fn selectors_are_functions() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        val f : (pos * string) list -> pos list
        fun f xs = map #1 xs
        val g : {a : pos, b : int} list -> pos list
        fun g xs = map #a (List.filter (fn {b, ...} => b > 0) xs)
        ",
        &[(302, "(pos * string)", "(int * string)")],
    );
}

#[test]
fn proved_access_can_be_passed_to_map() {
    check(
        "
        type below(n) = -exists i : nat- [i < n] int(i)
        val f : -all n : nat- (int array(n) * below(n)) list -> int list
        fun f xs = map sub xs
        ",
        &[(301, "i < n", "i <= n")],
    );
}

#[test]
fn an_unannotated_closure_knows_its_context() {
    check(
        "
        val f : -all n : nat- {n > 0} int array(n) -> int
        fun f a = let fun first () = sub (a, 0) val g = fn k => k + sub (a, 0) in first () + g 1 end
        ",
        &[(301, "{n > 0}", "")],
    );
}

#[test]
fn equality_with_a_constant_refines() {
    check(
        "
        datatype c = R | G
        datasort r = R
        val f : r -> int
        fun f R = 0
        fun g c = if c = R then f c else 1
        ",
        &[(304, "c = R then", "c = G then")],
    );
}

#[test]
fn instances_keep_dimensions() {
    check(
        "
        fun sq x = x * x : real
        fun twice f x = f (f x)
        val d : real(M) -> real(M)
        fun d x = twice (fn y => y + M) x
        val r = ref (1.0 * M)
        fun s () = r := !r + M
        val arr = Array.array (3, 2.0 * S)
        val t : real(S)
        val t = sub (arr, 0)
        val acc : real(M) list -> real(M)
        fun acc xs = let val s : real(M) ref val s = ref 0.0 in app (fn x => s := !s + x) xs; !s end
        val l : real(M) list
        val l = [0.0, M]
        val l2 = [0.0, M]
        val h : real(M)
        val h = hd l2
        val z = if true then 0.0 else M
        val neg : real(M)
        val neg = ~0.0
        val inv : real(S ^ ~1)
        val inv = 1.0 / S
        ",
        &[(305, "!r + M", "!r + S")],
    );
}

#[test]
fn a_new_cell_takes_the_unit_of_a_zero() {
    check(
        "
        val best = ref (0.0 * M)
        val times = Array.array (3, 0.0 * S)
        val plain = ref 0.0
        fun record () = (best := M; update (times, 0, S); plain := 1.0)
        ",
        &[(305, "best := M", "best := S"), (305, "plain := 1.0", "plain := M")],
    );
}
