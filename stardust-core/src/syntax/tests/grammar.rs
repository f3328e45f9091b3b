//! Each case is a program and the same program spelt out.

use super::{accepted, codes, same, shape};
use crate::span::{Places, Span};
use crate::syntax::ast::DecKind;
use crate::syntax::{lex_text, parse_basis};

#[track_caller]
fn check(prefix: &str, cases: &[(&str, &str)]) {
    for (terse, explicit) in cases {
        same(&lex_text(&format!("{prefix} {terse}")), &format!("{prefix} {explicit}"));
    }
}

fn has(text: &str, part: &str) -> bool {
    shape(&accepted(&lex_text(text))).contains(part)
}

#[test]
fn expressions_group_as_in_standard_ml() {
    check(
        "val v =",
        &[
            ("a + b * f c - d", "(a + (b * (f c))) - d"),
            ("a :: b @ c = d", "op = (op :: (a, op @ (b, c)), d)"),
            ("a orelse b andalso c : t", "a orelse (b andalso (c : t))"),
            ("a andalso if b then c else d orelse e", "a andalso (if b then c else (d orelse e))"),
            ("raise E handle E => 1 | F => 2", "raise (E handle E => 1 | F => 2)"),
            ("case a of A => case b of B => 1 | C => 2", "case a of A => (case b of B => 1 | C => 2)"),
            ("let val a = 1; in a; b end", "let val a = 1 in (a; b) end"),
            ("(x (*[ : pos ]*), {})", "(x : pos, ())"),
            ("foldl (op *) ~1", "foldl op * (~1)"),
        ],
    );
}

#[test]
fn patterns_have_their_derived_forms() {
    check(
        "val",
        &[
            ("{a, b : t, c as C d, ...} = r", "{a = a, b = b : t, c = c as C d, ...} = r"),
            ("x : t as C y = r", "x as (C y : t) = r"),
            ("a :: rest as b :: _ = r", "a :: (rest as (b :: _)) = r"),
        ],
    );
}

#[test]
fn types_group_from_loosest_to_tightest() {
    check(
        "val v :",
        &[
            ("-all a : s- {P} A -> B & C -> D", "-all a : s- ({P} ((A -> B) & (C -> D)))"),
            ("A -> -exists a : s- [P] B * C & D", "(A -> (-exists a : s- ([P] (B * C)))) & D"),
            ("[P] A -> B", "([P] A) -> B"),
            ("A -> -all a : s- B & C", "A -> (-all a : s- (B & C))"),
            ("A * B \\/ C list", "A * (B \\/ (C list))"),
            ("A | B -> C", "(A \\/ B) -> C"),
            ("-all a, b : s, c : t- A", "-all a : s, b : s, c : t- A"),
            (
                "A->-exists n:s--exists m:s-[n<=~m]B(n+~1,d^~2)",
                "A -> -exists n : s- -exists m : s- [n <= ~ m] B(n + ~ 1, d ^ ~ 2)",
            ),
            ("{0 <= i < n} A", "{0 <= i and i < n} A"),
            ("{not a = b or c and d} A(d * e ^ 2 / f)", "{(not (a = b)) or (c and d)} A((d * (e ^ 2)) / f)"),
        ],
    );
}

#[test]
fn a_bar_is_a_union_only_where_it_separates_nothing() {
    check(
        "",
        &[
            ("datatype t = A of a | B", "datatype t = A of (a) | B"),
            ("val f = fn A => x : a | B => (y : a | b)", "val f = fn A => (x : a) | B => y : a \\/ b"),
        ],
    );
}

#[test]
fn declarations_have_their_derived_forms() {
    check(
        "",
        &[
            ("infix 5 ++ fun a ++ b = a", "fun ++ (a, b) = a"),
            ("fun (f o g) x = x | (f o g) y = y", "fun op o (f, g) x = x | op o (f, g) y = y"),
            ("print \"a\"; val x = 1; f x;", "val _ = print \"a\" val x = 1 val _ = f x"),
            ("abstype 'a t = T with val x = T end", "local datatype 'a t = T in type 'a t = 'a t val x = T end"),
            ("datasort t : a <= b < c; d < c;", "(*[ datasort t : a < b; b < c; d < c ]*)"),
            ("val f : a and g : b", "val f : a val g : b"),
        ],
    );
}

#[test]
fn fixity_is_scoped() {
    check(
        "",
        &[
            ("val a = let infix f in x f y end val b = x f y", "val a = let in f (x, y) end val b = x op f y"),
            ("local infix f in infixr g end val a = x f y g z g w", "local in end val a = g (x f y, g (z, w))"),
            ("nonfix + val a = + (1, 2)", "val a = 1 + 2"),
        ],
    );
    assert_eq!(codes(&lex_text("infixr 6 ++ val a = 1 + 2 ++ 3")), [105]);
    assert_eq!(codes(&lex_text("infixr 6 ++ val a = 1 ++ 2 * 4 + 3")), [105]);
}

#[test]
fn a_value_hides_a_soft_keyword() {
    let claim = "unsafe (x : t)";
    assert!(has(&format!("fun f unsafe = 1 val v = {claim}"), "Trusted"));
    assert!(has(&format!("val unsafe = {claim}"), "Trusted"));
    assert!(has(&format!("local val unsafe = 1 in end val v = {claim}"), "Trusted"));
    assert!(!has(&format!("fun f {{unsafe, ...}} = {claim}"), "Trusted"));
    assert!(!has(&format!("fun f x = {claim} and unsafe y = y"), "Trusted"));
    assert!(has("val a = f primitive val b : t = \"c::d\"", "Primitive"));
    assert!(!has("val primitive = 1 val a = f primitive val b : t = \"c::d\"", "Primitive"));
    assert!(has("val a = f ?", "Hole") && !has("fun ? x = x val a = ? 1", "Hole"));
}

#[test]
fn an_annotation_differs_from_a_binding_by_its_equals_sign() {
    assert!(has("val x : {a = b} [c = d and e] t(f = g) val x = 1", "ValAnnotation"));
    assert!(!has("val x : {a = b} t = 1", "ValAnnotation"));
}

#[test]
fn an_assumption_keeps_each_reading_that_parses() {
    let program = accepted(&lex_text("val f : b : bool, n : {a : int | a > 0}, ys : t(n) |- u"));
    let DecKind::ValAnnotation(annotation) = &program.decs[0].kind else { panic!("{program:?}") };
    let readings: Vec<_> =
        annotation.alternatives[0].context.iter().map(|it| (it.as_sort.is_some(), it.as_type.is_some())).collect();
    assert_eq!(readings, [(true, true), (true, false), (false, true)]);
}

#[test]
fn a_span_covers_the_parentheses_of_its_operands() {
    let source = lex_text("val v =\n  (a+b) *\n  f (c)");
    let DecKind::Val { bindings, .. } = &accepted(&source).decs[0].kind else { panic!() };
    let span = bindings[0].expr.span;
    assert_eq!((source.line(span), source.text(span).as_deref()), (Some(2), Some("(a+b) * f (c)")));
    assert_eq!((source.line(Span::NOWHERE), source.text(Span::NOWHERE)), (None, None));
}

#[test]
fn the_basis_has_no_places() {
    let (program, errors) = parse_basis("primitive val op = : t = \"Equal\" fun Int.min (a, _) = a");
    let debug = format!("{program:?}");
    assert!(errors.is_empty());
    assert_eq!(debug.matches("Span {").count(), debug.matches(&format!("{:?}", Span::NOWHERE)).count());
}
