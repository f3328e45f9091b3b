//! Annotations on values, and the types, indices and sorts in them.

use super::{check, run, twins, var_named};
use crate::infer::tree::{Claim, Dec, ExprKind, Index, Program, Refined};

/// The annotation of `x`, with each index variable as its name and number among the annotation's own.
fn annotation(source: &str) -> String {
    run(&format!("{source} val x = ?"), |program, diagnostics, _| {
        assert_eq!(diagnostics, []);
        show(program, &var_named(program, "x").annotation.as_ref().unwrap().alternatives[0].ty, &mut Vec::new())
    })
}

fn show(program: &Program, ty: &Refined, seen: &mut Vec<u32>) -> String {
    let mut index = |it: &Index| show_index(program, it, seen);
    let (front, parts): (String, Vec<&Refined>) = match ty {
        Refined::All(vars, body) | Refined::Exists(vars, body) => {
            let word = if matches!(ty, Refined::All(..)) { "all" } else { "exists" };
            (
                format!("{word} {}.", vars.iter().map(|var| index(&Index::Var(*var))).collect::<Vec<_>>().join(" ")),
                vec![body],
            )
        }
        Refined::Guard(it, body) => (format!("{{{}}}", index(&it.holds)), vec![body]),
        Refined::Assert(it, body) => (format!("[{}]", index(&it.holds)), vec![body]),
        Refined::Atom(atom) => (format!("<{}>", atom.index.iter().map(index).collect::<Vec<_>>().join(", ")), vec![]),
        Refined::Tuple(parts) => ("pair".into(), parts.iter().collect()),
        other => panic!("{other:?}"),
    };
    parts.into_iter().fold(front, |text, part| format!("{text} {}", show(program, part, seen)))
}

fn show_index(program: &Program, index: &Index, seen: &mut Vec<u32>) -> String {
    match index {
        Index::Var(var) => {
            if !seen.contains(&var.0) {
                seen.push(var.0);
            }
            format!("{}{}", program[*var].name, seen.iter().position(|it| *it == var.0).unwrap())
        }
        Index::Int(value) => value.to_string(),
        Index::Op(op, parts) => {
            format!("{op:?}({})", parts.iter().map(|it| show_index(program, it, seen)).collect::<Vec<_>>().join(", "))
        }
        other => format!("{other:?}"),
    }
}

#[test]
fn an_annotation_gives_exactly_its_ml_type() {
    twins("val f : int -> int fun f x = x", "f : int -> int", ("f x =", "f x y ="), "S206 at `y`");
    twins("val f : 'a -> 'a fun f x = x", "f : 'a -> 'a", ("= x", "= x + x"), "S203 at `x`");
    twins("val f : 'a list -> int fun f x = f x", "f : 'a list -> int", ("= f x", "= f [x]"), "S203 at `x`");
    twins("val b : bool val (a, b) = (1, true)", "b : bool", ("true", "2"), "S203 at `2`");
}

#[test]
fn an_annotation_needs_a_declaration() {
    twins(
        "val size : int local val a = 1 in val size = a end",
        "size : int",
        ("val size =", "val sise ="),
        "S222 at `size`",
    );
    check("fun f x = x val f : int -> int", "S222 at `f`");
    check("val n : int val n : int val n = 1", "S222 at `n`");
    check("val NONE : int option val NONE = NONE", "S207 at `NONE`");
    check("val n = let val m : int in 1 end val m = 2", "S222 at `m`");
}

#[test]
fn subset_sorts_become_guards_and_assertions() {
    assert_eq!(annotation("val x : -all n : nat- int(n)"), "all n0. {GreaterEq(n0, 0)} <n0>");
    assert_eq!(
        annotation("indexsort small = {a : nat | a < 9} val x : -exists n : small- int(n)"),
        "exists n0. [GreaterEq(n0, 0)] [Less(n0, 9)] <n0>"
    );
    twins("indexsort s = {a : int | a > 0} val x = 1", "x : int", ("a > 0", "a + 1"), "S221 at `a + 1`");
}

#[test]
fn pairs_are_flattened() {
    assert_eq!(
        annotation("indexsort up = {p : int * nat | #1(p) < #2(p)} val x : -all q : up- bool(q = (1, 2))"),
        "all #1(q)0 #2(q)1. {GreaterEq(#2(q)1, 0)} {Less(#1(q)0, #2(q)1)} <And(Equal(#1(q)0, 1), Equal(#2(q)1, 2))>"
    );
    twins("val x : -exists p : int * int- int(#2(p)) val x = 1", "x : int", ("#2(p)", "#3(p)"), "S221 at `#3(p)`");
    check("val x : -exists p : int * int- int(p) val x = 1", "S220 at `p`");
    check("val x : bool((1, 2) = 1) val x = true", "S221 at `1`");
}

#[test]
fn operations_are_chosen_by_sort() {
    assert_eq!(
        annotation("val x : -all d : dim, n : int- real(d * d ^ (n * n))"),
        "all d0 n1. <DimMul(d0, DimPow(d0, Mul(n1, n1)))>"
    );
    assert_eq!(
        annotation("val x : -all b : int bag- bool(union(single(1), empty) = b)"),
        "all b0. <Equal(Union(Bag)(Single(Bag)(1), Empty(Bag)()), b0)>"
    );
    twins(
        "val x : -all s : int set- bool(subset(s, s)) val x = true",
        "x : bool",
        ("int set", "int bag"),
        "S221 at `s`",
    );
    twins("val x : real(NODIM / S) val x = 0.0", "x : real", ("NODIM", "1"), "S221 at `1`");
    twins("val x : -all min : int- int(min(min, 1)) val x = 0", "x : int", ("(min, 1)", "(min)"), "S220 at `min(min)`");
    check("val x : char(1) val x = #\"a\"", "S220 at `1`");
    check("val x : list val x = []", "S220 at `list`");
}

#[test]
fn abbreviations_capture_nothing() {
    assert_eq!(
        annotation("type over(k) = -exists i : int- [i > k] int(i) val x : -all i : int- over(i)"),
        "all i0. exists i1. [Greater(i1, i0)] <i1>"
    );
    assert_eq!(
        annotation("type 'a two = 'a * 'a val x : (-exists i : int- int(i)) two"),
        "pair exists i0. <i0> exists i1. <i1>"
    );
    let source = "type t = int type u = t list type t = bool val x : u = [1]";
    twins(source, "x : int list", ("[1]", "[true]"), "S203 at `true`");
    check("type t = int(n) val x : -all n : int- t val x = 1", "S201 at `n`");
}

#[test]
fn an_abbreviation_takes_indices_of_any_sort() {
    let source = "type same(a, b) = bool(a = b) val x : same(M, S) * same(1, 2) * same(empty, single(1)) val x = ?";
    twins(source, "x : bool * bool * bool", ("same(1, 2)", "same(1, M)"), "S221 at `same(1, M)`");
    assert_eq!(annotation("type per(d) = real(d / S) val x : per"), "exists d0. <DimDiv(d0, Dim(DimId(1)))>");
    assert_eq!(annotation("type len(n : nat) = int(n) val x : len(~1)"), "[GreaterEq(-1, 0)] <-1>");
}

#[test]
fn outermost_index_variables_are_in_scope_in_the_body() {
    let source = "val f : -all a : int- {a > 0} -all b : int- int(a) -> int(b) -> int fun f x y = (x : int(a + b - b))";
    twins(source, "f : int -> int -> int", ("-all b : int- int(a) ->", "int(a) -> -all b : int-"), "S201 at `b`");
    check("val f : -all a : int- int(a) -> int fun f x = x val y : int(a) val y = 1", "S201 at `a`");
}

#[test]
fn a_context_speaks_of_indices_and_variables() {
    let source = "fun f (ys, c) = let val g : c : int, ys : int list(c) |- unit -> int(c)
                  fun g () = (length ys : int(c)) in g () end";
    twins(source, "f : (int list * 'a) -> int", ("ys : int list", "zs : int list"), "S201 at `zs`");
    twins(source, "f : (int list * 'a) -> int", ("-> int(c)", "-> int(c), unit -> int"), "S201 at `c`");
    twins(
        "fun f (b : bool) = let val y : b : bool |- int val y = 1 in y end",
        "f : bool -> int",
        ("b : bool |-", "b : char |-"),
        "S203 at `char`",
    );
    check("fun id x = x val y : id : int -> int |- int val y = 1", "S224 at `id`");
}

#[test]
fn top_and_bot_take_their_ml_type_from_inference() {
    twins("val f : top -> bot fun f _ = raise Div", "f : 'a -> 'b", ("top", "top(1)"), "S220 at `1`");
    twins("val f : (int -> bot) & (top -> bool) fun f _ = true", "f : int -> bool", ("true", "1"), "S203 at `1`");
    twins("datatype t = A of int & bot val a = A", "a : int -> t", ("int & bot", "bot"), "S223 at `bot`");
    check("val n = (1 : top) + 1", "n : int");
}

#[test]
fn only_a_type_with_no_refinement_is_plain() {
    let claim = |ty: &str| {
        run(
            &format!("type p = int list type r = int list(0) datasort 'a e = nil val x = ([] : {ty})"),
            |program, _, _| {
                let Some(Dec::Val(val)) = program.decs.last() else { panic!() };
                let ExprKind::Annotated(_, _, claim) = val.expr.kind else { panic!() };
                claim
            },
        )
    };
    assert_eq!(["p", "{a : int -> real} list"].map(claim), [Claim::Plain; 2]);
    assert_eq!(["r", "int e", "int(1) list", "top"].map(claim), [Claim::Proved; 4]);
}

#[test]
fn a_refined_type_on_val_rec_is_its_annotation() {
    let source = "val rec f : -all n : int- int(n) -> int(n) = fn x => x";
    assert!(run(source, |program, _, _| var_named(program, "f").annotation.is_some()));
    check(&format!("val f : int -> int {source}"), "S222 at `-all n : int- int(n) -> int(n)`");
}

#[test]
fn index_declarations_are_checked() {
    let source = "indexdatatype a = Z | P of b * int and b = Q of a val x : bool(P(Q(Z), 1) = Z) val x = false";
    twins(source, "x : bool", ("Q(Z)", "Z"), "S221 at `Z`");
    twins(source, "x : bool", ("Z | P of", "P of"), "S228 at `a`");
    twins(source, "x : bool", ("b * int", "b * nat"), "S228 at `b * nat`");
    twins("indexconstant FT : dim val x : real(FT) = FT", "x : real", (": dim", ": int"), "S228 at `int`");
    check("indexsort s = bool set", "S228 at `bool set`");
}

#[test]
fn a_primitive_has_the_type_that_it_declares() {
    twins(
        "primitive val f : 'a -> int = \"crate::f\" val n = f 1 + f true",
        "n : int",
        ("'a ->", "int ->"),
        "S203 at `true`",
    );
}
