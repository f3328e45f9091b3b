//! Datasorts given by tree grammars.

use crate::check;

#[test]
fn inclusion_is_computed() {
    check(
        "
        datatype n = Z | S of n
        datasort even = Z | S of odd and odd = S of even
        datasort four = Z | S of three and three = S of two and two = S of one and one = S of four
        val weaken : four -> even
        fun weaken x = x
        val split : even -> (four | two)
        fun split x = x
        ",
        &[(304, "four -> even", "even -> four"), (304, "(four | two)", "(four | three)")],
    );
}

#[test]
fn intersections_are_computed() {
    check(
        "
        datatype n = Z | S of n
        datasort even = Z | S of odd and odd = S of even
        datasort t0 = Z | S of t2 and t1 = S of t0 and t2 = S of t1
        datasort s0 = Z | S of s5 and s1 = S of s0 and s2 = S of s1 and s3 = S of s2 and s4 = S of s3 and s5 = S of s4
        val six : (even & t0) -> s0
        fun six x = x
        val absurd : (even & odd) -> bot
        fun absurd x = x
        ",
        &[(304, "(even & t0)", "(even & t1)"), (308, "(even & odd)", "(even & t1)")],
    );
}

#[test]
fn a_sort_without_a_finite_value_is_empty() {
    check(
        "
        datatype n = Z | S of n
        datasort endless = S of endless
        val never : endless -> int(0)
        fun never _ = 1
        ",
        &[(303, "= S of endless", "= Z | S of endless")],
    );
}

#[test]
fn a_constructor_may_appear_twice() {
    check(
        "
        datatype bit = O | I
        datasort o = O
        datasort i = I
        datatype pair = Pair of bit * bit
        datasort same = Pair of o * o | Pair of i * i
        datasort differ = Pair of o * i | Pair of i * o
        val value : same -> bit
        fun value (Pair (O, O)) = O
          | value (Pair (I, I)) = I
        val swap : same -> same & differ -> differ
        fun swap (Pair (a, b)) = Pair (b, a)
        val twin : bit -> same
        fun twin b = Pair (b, b)
        val classify : pair -> (same | differ)
        fun classify p = p
        ",
        &[(306, "value : same", "value : pair"), (304, "Pair (b, a)", "Pair (a, a)")],
    );
}

#[test]
fn lists_keep_their_length_and_elements() {
    check(
        "
        type pos = -exists a : int- [a > 0] int(a)
        datasort 'a some = op :: of 'a * 'a list
        val largest : pos some -> pos
        fun largest [x] = x
          | largest (x :: rest) = Int.max (x, largest rest)
        val join : -all m, n : nat- 'a some(m) * 'a list(n) -> 'a some(m + n)
        fun join (x :: xs, ys) = x :: xs @ ys
        val top = largest (join ([3], []))
        ",
        &[(304, "([3], [])", "([], [3])"), (302, "[3]", "[0]"), (303, "x :: xs @ ys", "x :: ys")],
    );
}

#[test]
fn options_can_be_refined() {
    check(
        "
        datasort 'a present = SOME of 'a
        val get : 'a present -> 'a
        fun get (SOME x) = x
        val lift : ('a -> 'b) -> (('a present -> 'b present) & ('a option -> 'b option))
        fun lift f (SOME x) = SOME (f x)
          | lift _ NONE = NONE
        val all : int present list -> int list
        fun all xs = map get xs
        ",
        &[(304, "all : int present", "all : int option")],
    );
}

#[test]
fn sorts_reach_through_lists_and_other_datatypes() {
    check(
        r#"
        datatype json = Null | Num of int | Arr of json list | Obj of (string * json) list
        datasort scalar = Null | Num of int
        datasort row = Arr of scalar list
        datasort table = Arr of row list
        val cell : scalar -> string
        fun cell Null = ""
          | cell (Num n) = Int.toString n
        val csv : table -> string list list
        fun csv (Arr rows) = map (fn Arr cells => map cell cells) rows
        val sheet = csv (Arr [Arr [Num 1, Null], Arr []])
        val any : table -> json
        fun any t = t
        "#,
        &[(304, "Num 1, Null", "Num 1, Obj []"), (306, "Arr of row list", "Arr of json list")],
    );
}

#[test]
fn a_pass_removes_a_constructor() {
    check(
        "
        datatype e = Var of string | Not of e | And of e * e | Implies of e * e
        datasort core = Var of string | Not of core | And of core * core
        datasort atom = Var of string
        datasort tidy = Var of string | Not of plain | And of tidy * tidy and plain = Var of string | And of tidy * tidy
        val desugar : e -> core
        fun desugar (Implies (a, b)) = Not (And (desugar a, Not (desugar b)))
          | desugar (Not a) = Not (desugar a)
          | desugar (And (a, b)) = And (desugar a, desugar b)
          | desugar v = v
        val cancel : core -> tidy
        fun cancel (Not a) = (case cancel a of Not b => b | b => Not b)
          | cancel (And (a, b)) = And (cancel a, cancel b)
          | cancel v = v
        ",
        &[(304, "Not (desugar b)", "Not b"), (304, "Not b => b | b => Not b", "b => Not b")],
    );
}

#[test]
fn a_production_may_hold_a_function() {
    check(
        "
        datatype machine = Halt | Wait of int -> machine
        datasort forever = Wait of int -> forever
        val feed : forever * int list -> forever
        fun feed (m, []) = m
          | feed (Wait k, x :: xs) = feed (k x, xs)
        val adder : int -> forever
        fun adder sum = Wait (fn x => adder (sum + x))
        ",
        &[(304, "adder (sum + x)", "if x = 0 then Halt else adder (sum + x)")],
    );
}

#[test]
fn a_production_may_refine_an_integer_or_a_record() {
    check(
        "
        datatype e = Lit of int | Div of {top : e, bottom : e}
        datasort nonzero = Lit of (-exists a : int- [a <> 0] int(a))
        datasort safe = Lit of int | Div of {top : safe, bottom : nonzero}
        val half : safe -> safe
        fun half e = Div {top = e, bottom = Lit 2}
        ",
        &[(302, "Lit 2", "Lit 0")],
    );
}

#[test]
fn an_index_carries_over_to_a_grammar_sort() {
    check(
        "
        datatype tree with nat
        datacon Leaf : tree(0)
        datacon Node : -all a, b : nat- tree(a) * tree(b) -> tree(a + b + 1)
        datatype tree = Leaf | Node of tree * tree
        datasort leaf = Leaf
        datasort vine = Leaf | Node of leaf * vine
        val flatten : -all a, b : nat- tree(a) * vine(b) -> vine(a + b)
        fun flatten (Leaf, rest) = rest
          | flatten (Node (l, r), rest) = flatten (l, Node (Leaf, flatten (r, rest)))
        ",
        &[
            (304, "Node (Leaf, flatten (r, rest))", "Node (flatten (r, rest), Leaf)"),
            (303, "flatten (r, rest)", "rest"),
        ],
    );
}

#[test]
fn a_colour_field_needs_no_constructor_types() {
    check(
        "
        datatype color = R | B
        datasort red = R
        datasort black = B
        datatype t = E | T of color * t * int * t
        datasort bt = E | T of black * rb * int * rb and rb = E | T of black * rb * int * rb
            | T of red * bt * int * bt
        datasort inf = E | T of black * rb * int * rb | T of red * rb * int * bt | T of red * bt * int * rb
        val balance : (black * inf * int * rb -> rb) & (black * rb * int * inf -> rb)
            & (red * rb * int * bt -> inf) & (red * bt * int * rb -> inf)
        fun balance (B, T (R, T (R, a, x, b), y, c), z, d) = T (R, T (B, a, x, b), y, T (B, c, z, d))
          | balance (B, T (R, a, x, T (R, b, y, c)), z, d) = T (R, T (B, a, x, b), y, T (B, c, z, d))
          | balance (B, a, x, T (R, T (R, b, y, c), z, d)) = T (R, T (B, a, x, b), y, T (B, c, z, d))
          | balance (B, a, x, T (R, b, y, T (R, c, z, d))) = T (R, T (B, a, x, b), y, T (B, c, z, d))
          | balance body = T body
        val insert : int * rb -> bt
        fun insert (x, s) =
          let val ins : (rb -> inf) & (bt -> rb)
              fun ins E = T (R, E, x, E)
                | ins (s as T (c, a, y, b)) = if x < y then balance (c, ins a, y, b)
            else if x > y then balance (c, a, y, ins b) else s
          in case ins s of T (_, a, y, b) => T (B, a, y, b) | E => E end
        ",
        &[(304, "=> T (B, a, y, b)", "=> T (R, a, y, b)")],
    );
}

#[test]
fn a_production_may_fix_a_length() {
    check(
        "
        datatype 'a rose = Node of 'a * 'a rose list
        datasort 'a bin = Node of 'a * 'a bin list(0) | Node of 'a * 'a bin list(2)
        val mirror : 'a bin -> 'a bin
        fun mirror (Node (x, kids)) = Node (x, rev (map mirror kids))
        val sum : int bin -> int
        fun sum (Node (x, [])) = x | sum (Node (_, [a, b])) = sum a + sum b
        ",
        &[(303, "rev (map mirror kids)", "tl (map mirror kids)")],
    );
}

#[test]
fn a_sort_can_be_the_element_of_a_list_sort() {
    check(
        "
        datatype 'a rose = Node of 'a * 'a rose list
        datasort 'a two = op :: of 'a * 'a one and 'a one = op :: of 'a * 'a none and 'a none = nil
        datasort 'a bin = Node of 'a * 'a bin none | Node of 'a * 'a bin two
        val mirror : 'a bin -> 'a bin
        fun mirror (Node (x, [])) = Node (x, []) | mirror (Node (x, [a, b])) = Node (x, [mirror b, mirror a])
        ",
        &[(304, "[mirror b, mirror a]", "[mirror b]")],
    );
}
