//! What syntax errors say, and what survives them.

use super::codes;
use crate::span::Places;
use crate::syntax::ast::{Dec, DecKind, Ident};
use crate::syntax::{lex_text, parse};
use std::fmt::Write;

/// Each is one mistake.
const MISTAKES: &[&str] = &[
    "val a = f (-1)",
    "val a = f (-n)",
    "val a=~1",
    "val a = fn x=>!x",
    "val a = if b then c; d else e",
    "fun f 0 = | f n = 1",
    "val a = *r",
    "val a = foldl (+) 0",
    "fun f x = match x { A => 1, B => 2 }",
    "fun f x = match x { Some(y) => y, None => 0 }",
    "fun f x = case x of A => 1, B => 2",
    "fun f x = case x of | A => 1",
    "fun f x = case x of A | B => 1",
    "fun f x = case x of A -> 1",
    "fun f x = case x of n if n > 0 => 1",
    "fun f x = case x of Colour.Red => 1",
    "fun f x = if x { a } else { b }",
    "fun f x = if x then { g x; 1 } else 2",
    "fun f x = if x then g x",
    "fun f x = while x { g x }",
    "fun f x = let y = 1 in y end",
    "fun f x = let y = 1; y",
    "fun f (x : int) -> int { x }",
    "fun f (x) { x + 1 }",
    "fun f x = map (|y| y) x",
    "fun f x = 1 + if x then 1 else 2",
    "fun f x = g fn y => y",
    "fun f x = x.0",
    "fun f x = (g x).len()",
    "fun f x = unsafe { x }",
    "fun f x = (g x; )",
    "fun f x = [1, 2, ]",
    "fun f x = {a: 1}",
    "fun f = 1",
    "fun f type = 1",
    "fun f (a, end) = 1",
    "fun f x => x",
    "fun f 0 = 1 | g n = 2",
    "fun f (x : Vec<int>) = x",
    "fun f (x : &str) = x",
    "fun f (x : (int, int)) = x",
    "fun f 1.0 = 1",
    "fn f(x: i64) -> i64 { x }",
    "pub fun f x = x",
    "let x = 1;",
    "; func f x = x",
    "; f x = x;",
    "val a = 1 // a comment",
    "structure S = struct val x = 1 end",
    "enum T { A, B }",
    "struct P { x: i64 }",
    "// a comment",
    "datatype t = A(int) | B",
    "datatype t = A | B { x : int }",
    "datatype t<a> = A",
    "datatype t = | A",
    "val f : () -> int",
    "val f : -all n : nat int(n) -> int",
    "val f : all n : nat- int(n)",
    "val f : {n == 0} int",
    "val f : {a && b} int",
    "val f : int(-1)",
    "val c = 'a'",
    "val c = \"open",
    "val c = 0w1",
    "val c = f (1, 2",
    "val c = 1)",
    "val c = let val d = 1 in d",
    "val c = let val d = 1\n  in\n    d",
    "val c = 1 end",
    "val c =",
    "val naïve = 1",
    "(*[ val f : int -> ]*)",
    "(*[ val f : int *)",
    "fun f x = g x (*[ val g : t ]*) and g y = y",
    "fun f x = let (*[ val g : -> ]*) fun g y = y in g end",
    "local val a = in val b = 2 end",
    "open List",
    "infix 10 f",
    "#![stardust(sync)]",
    "#[inline] infix f",
    "primitive val f : t = \"a b\"",
];

#[test]
fn one_mistake_gives_one_helpful_error() {
    let mut report = String::new();
    for mistake in MISTAKES {
        let source = lex_text(&format!("val first = 0\n{mistake}\nfun last x = let val y = x in y end\n"));
        let (program, errors) = parse(&source);
        let [error] = &errors[..] else { panic!("{mistake}: {errors:#?}") };
        assert!(matches!(program.decs.last().unwrap().kind, DecKind::Fun { .. }), "{mistake}: {program:#?}");
        assert_ne!(source.line(error.span), Some(1), "{mistake}: {error:#?}");
        let blamed = source.text(error.span).unwrap();
        writeln!(report, "{mistake}\n at `{blamed}`: {}\n", crate::render::message(error)).unwrap();
    }
    insta::assert_snapshot!(report);
}

#[test]
fn independent_mistakes_are_all_reported() {
    let text = "val a = (\nval b = 1\nfun f x = x +\nlocal\n  val c = ]\nin\n  val d = -1\nend\nval e = \"\\q\"";
    let source = lex_text(text);
    let lines: Vec<_> = parse(&source).1.iter().map(|error| source.line(error.span).unwrap()).collect();
    assert_eq!(lines, [1, 3, 5, 7, 9]);
    assert_eq!(codes(&lex_text(&"val = 1\n".repeat(1_000))).len(), 100);
}

#[test]
fn a_broken_declaration_keeps_its_names() {
    for (text, expected) in [
        ("fun f x = let val y = ) in y end and g y = y", "values f g"),
        ("infix ++ fun a ++ b = )", "values ++"),
        ("val (a, SOME b) = )", "values a b"),
        ("datatype 'a t = A of | B and u = op C", "constructors A B C; types t u"),
        ("exception E of", "constructors E"),
        ("val f : int ->", "annotates f"),
        ("datacon C : ->", "annotates C"),
        ("datasort t : a < b; c <", "types a b c; annotates t"),
        ("datasort even = Nil | Cons of", "types even"),
        ("indexdatatype ty = U | V of", "indices ty U V"),
        ("primitive val f : = \"a\"", "values f"),
        ("fn f(x: i64) { x }", "values f x; types f"),
        ("local val a = 1 in val b = 2", "values a b"),
    ] {
        let (program, _) = parse(&lex_text(text));
        let [Dec { kind: DecKind::Error(broken), .. }] = &program.decs[..] else { panic!("{text}: {program:?}") };
        let list = |(kind, names): (&str, &Vec<Ident>)| {
            (!names.is_empty()).then(|| names.iter().fold(kind.to_owned(), |list, it| list + " " + &it.name))
        };
        let kinds = ["values", "constructors", "types", "indices", "annotates"].into_iter();
        let names = [&broken.values, &broken.constructors, &broken.types, &broken.indices, &broken.annotates];
        assert_eq!(kinds.zip(names).filter_map(list).collect::<Vec<_>>().join("; "), expected, "{text}");
    }
}
