//! The help that comes with an error, and warnings.

use super::{check, run};

/// The help of the one diagnostic, which must contain `expected`. If that is empty, there must be none.
#[track_caller]
fn help(source: &str, expected: &str) {
    let found = run(source, |_, diagnostics, _| {
        assert_eq!(diagnostics.len(), 1, "{diagnostics:?}");
        diagnostics[0].notes.iter().filter(|note| note.label == "help").map(|note| &*note.text).collect::<String>()
    });
    assert!(found.contains(expected) && found.is_empty() == expected.is_empty(), "`{found}` for\n{source}");
}

fn unused(source: &str) -> Vec<String> {
    run(source, |_, diagnostics, _| diagnostics.iter().map(|it| it.message.split('`').nth(1).unwrap().into()).collect())
}

#[test]
fn a_near_name_is_offered() {
    help("val n = lenght []", "`length`");
    help("val n = List.length []", "`length`");
    help("val n = filter not []", "`List.filter`");
    help("val n : itn = 1", "`int`");
    help("val n = #widht {width = 1}", "`width`");
    help("val n = zebra", "");
}

#[test]
fn a_name_that_is_elsewhere_is_found() {
    help("fun f x = g x\nfun g x = x", "on line 2");
    help("val f = fn x => f x", "needs `fun`");
    help("local val secret = 1 in val a = secret end val b = secret", "private");
    help("fun f n = (n : int(n))", "is a variable");
    help("val n : nat = 1", "index sort");
}

#[test]
fn rust_habits_get_their_ml_form() {
    help("val n = Some 1", "`SOME`");
    help("val n : i64 = 1", "`int`");
    help("fun f p = p.x", "`#x p`");
    help("fun f a = a*~1", "`* ~`");
    help("val b = !true", "`not`");
    help("val s = \"a\" + \"b\"", "`^`");
    help("val n = 1 / 2", "`div`");
    help("val x = 1.0 * 2", "`2.0`");
    help("fun f (a : int array) = a[0]", "`sub (array, i)`");
    help("val n = ref 1 + 1", "`!`");
}

#[test]
fn slips_in_calls_are_recognised() {
    help("fun f a b = a + b val n = f (1, 2)", "one by one");
    help("fun f (a, b) = a + b val n = f 1 2", "one tuple");
    help("val u = print Int.toString 1", "parentheses");
    help("val s = not 1", "");
}

#[test]
fn a_missing_declaration_is_reported_once() {
    check("fun sise x = 1 val a = measure 1 val b = measure 2", "S201 at `measure`");
    check("val step : int val stpe = 1 val a = step", "S222 at `step`");
    check("val a = Some 1 val b = Some 2", "S201 at `Some`; S201 at `Some`");
}

#[test]
fn the_odd_arm_out_is_blamed() {
    check("fun f 0 = true | f 1 = 2 | f _ = 3", "S203 at `true`");
    check("fun f 0 = 1 | f 1 = true | f _ = 3", "S203 at `true`");
}

#[test]
fn unused_names_are_warned_of() {
    assert_eq!(unused("val a = 1 val a = 2 fun f (x, y) = let val z = y in a end"), ["a", "x", "z"]);
    assert_eq!(
        unused("fun main u = map SOME (map (fn x => 1) []) val f : (int -> int) & (real -> real) fun f x = x"),
        [""; 0]
    );
    help("datatype t = Empty | Full fun f Full = 1 | f Emtpy = 2", "`Empty`");
}
