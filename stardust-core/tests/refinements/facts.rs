//! What the checker tells code generation. Each fact has a twin in which it would be false, and must not be given.

use crate::edit;
use stardust_core::infer::tree::{Arm, Dec, Expr, ExprKind, Program};
use stardust_core::refine::{self, Facts, Options, Testing};
use stardust_core::solver::{Choice, Host};
use stardust_core::span::Places;
use stardust_core::syntax::{self, Source};
use stardust_core::{infer, pipeline};

#[test]
fn an_arm_that_the_index_rules_out_is_dead() {
    let program = "val head : -all n : nat- {n > 0} int list(n) -> int
                   fun head (x :: _) = x | head [] = 404";
    gives(program, "dead 404", &[("n > 0", "n >= 0")]);
}

#[test]
fn an_arm_is_dead_only_if_it_is_under_every_conjunct() {
    let program = "datatype light = Red | Amber | Green
                   datasort red = Red
                   datasort amber = Amber
                   val wait : (red -> int) & (amber -> int)
                   fun wait Red = 30 | wait Amber = 3 | wait Green = 404";
    gives(program, "dead 404", &[("(red -> int)", "(light -> int)"), ("(amber -> int)", "(light -> int)")]);
}

#[test]
fn an_arm_that_a_test_rules_out_is_dead() {
    let program = "val f : int -> int
                   fun f n = if n > 0 then (case n of 0 => 404 | _ => n) else n";
    gives(program, "dead 404", &[("n > 0", "n >= 0")]);
}

#[test]
fn an_access_in_bounds_needs_no_check() {
    let program = "fun get (a, i) = if 0 <= i andalso i < Array.length a then Array.sub (a, i) else 0
                   fun put (a, j) = if 0 <= j andalso j < Array.length a then Array.update (a, j, 0) else ()
                   fun top v = if Vector.length v > 0 then Vector.sub (v, 0) else 0
                   fun initial s = String.sub (s ^ \".\", 0)";
    gives(program, "unchecked Array.sub (a, i)", &[("0 <= i", "~1 <= i"), ("i < A", "i <= A")]);
    gives(program, "unchecked Array.update (a, j, 0)", &[("j < A", "j <= A")]);
    gives(program, "unchecked Vector.sub (v, 0)", &[("v > 0", "v >= 0")]);
    gives(program, "unchecked String.sub (s ^ \".\", 0)", &[("\".\"", "\"\"")]);
}

#[test]
fn a_check_does_not_make_itself_needless() {
    let program = "fun twice (a, i) = (Array.update (a, i, 0); Array.sub (a, i))";
    gives(program, "unchecked Array.sub (a, i)", &[("Array.update (a, i, 0);", "")]);
}

#[test]
fn a_check_is_needless_only_if_it_is_on_every_visit() {
    let program = "val second : (int array(2) -> int) & (int array(3) -> int)
                   fun second a = Array.sub (a, 1)";
    gives(program, "unchecked Array.sub (a, 1)", &[("array(2)", "array(1)"), ("array(3)", "array(1)")]);
}

#[test]
fn a_check_in_a_callback_is_needless_only_for_every_argument() {
    let program = "fun copy a = Array.tabulate (Array.length a, fn i => Array.sub (a, i))";
    gives(program, "unchecked Array.sub (a, i)", &[("length a", "length a + 1")]);
    let program = "fun total a = foldl (fn (_, i) => (Array.sub (a, 0); Array.sub (a, 0 * i); i + 1)) 0 [1, 2]";
    gives(program, "unchecked Array.sub (a, 0 * i)", &[("0 * i", "1 * i")]);
}

#[test]
fn bounded_arithmetic_cannot_overflow() {
    let program = "fun next (a : int array, i) = if 0 <= i andalso i < Array.length a then i + 1 else 0
                   fun negate n = if n > 0 andalso n < 9 then ~ n else n
                   fun double m = if 0 <= m andalso m < 4611686018427387904 then 2 * m else 0";
    gives(program, "unchecked i + 1", &[("i < Array", "i > Array")]);
    gives(program, "unchecked ~ n", &[("n > 0", "n < 0")]);
    gives(program, "unchecked 2 * m", &[("m < 4", "m <= 4")]);
}

#[test]
fn a_positive_divisor_needs_no_check() {
    // A divisor that is merely not zero may be ~1, which overflows on the least integer.
    let program = "fun share (n, k) = if k > 0 then n div k else 0";
    gives(program, "unchecked n div k", &[("k > 0", "k >= 0"), ("k > 0", "k <> 0")]);
}

#[test]
fn a_soft_claim_that_is_proved_needs_no_check() {
    let program = "type pos = -exists a : int- [a > 0] int(a)
                   fun f n = if n > 0 then (n :? pos) else 1";
    gives(program, "unchecked (n :? pos)", &[("n > 0 then", "n >= 0 then")]);
}

#[test]
fn another_name_for_a_function_with_a_precondition_is_marked() {
    let program = "val first : int array(1) -> int
                   fun first a = Array.sub (a, 0)
                   val alias = first";
    gives(program, "sharper alias", &[("array(1)", "array")]);
}

/// The program gives the fact, and no twin does. A twin's edit applies to the text of the fact too.
#[track_caller]
fn gives(program: &str, fact: &str, twins: &[(&str, &str)]) {
    let given = facts(program);
    assert!(given.iter().any(|given| given == fact), "`{fact}` is not among {given:?}");
    for (old, new) in twins {
        let fact = fact.replace(old, new);
        assert!(!facts(&edit(program, old, new)).contains(&fact), "`{fact}` survives `{old}` to `{new}`");
    }
}

/// Each fact, with the text of the term that it is about. An arm goes by its body.
fn facts(program: &str) -> Vec<String> {
    let source = syntax::lex_text(program);
    let solver = Choice::from_env(Host::Process);
    let options = Options { solver, facts: true, warnings: false, threads: None, testing: Testing::default() };
    let described = pipeline::on_large_stack(|_| {
        let (surface, syntax_errors) = syntax::parse(&source);
        let (tree, type_errors) = infer::infer(&surface, &source);
        let (facts, refinement_errors) = refine::check(&tree, &source, &options);
        let errors = [syntax_errors, type_errors, refinement_errors].concat();
        assert!(!errors.iter().any(|error| error.is_error()), "{errors:?}");
        describe(&tree, &facts, &source)
    });
    described.unwrap()
}

fn describe(tree: &Program, facts: &Facts, source: &Source) -> Vec<String> {
    let text = |expr: &Expr| source.text(expr.span).unwrap_or_default();
    let sharper = facts.sharper_than_default.iter().map(|var| format!("sharper {}", tree[*var].header.name));
    let mut described: Vec<String> = sharper.collect();
    let mut todo: Vec<&Expr> = tree.decs.iter().flat_map(bodies).collect();
    while let Some(expr) = todo.pop() {
        if facts.needless_checks.contains(&expr.site) {
            described.push(format!("unchecked {}", text(expr)));
        }
        let dead = arms(expr).iter().filter(|arm| facts.dead_arms.contains(&arm.site));
        described.extend(dead.map(|arm| format!("dead {}", text(&arm.body))));
        todo.extend(arms(expr).iter().map(|arm| &arm.body).chain(operands(expr)));
    }
    described
}

fn bodies(dec: &Dec) -> Vec<&Expr> {
    match dec {
        Dec::Val(val) => vec![&val.expr],
        Dec::Group(group) => group.functions.iter().map(|function| &function.body).collect(),
        _ => Vec::new(),
    }
}

fn arms(expr: &Expr) -> &[Arm] {
    match &expr.kind {
        ExprKind::Lambda(lambda) => &lambda.arms,
        ExprKind::Case(_, arms) => arms,
        _ => &[],
    }
}

/// Covers the forms that the programs above use.
fn operands(expr: &Expr) -> Vec<&Expr> {
    match &expr.kind {
        ExprKind::Apply(_, parts) | ExprKind::Sequence(parts) => parts.iter().collect(),
        ExprKind::Tuple(parts) => parts.iter().map(|(_, part)| part).collect(),
        ExprKind::If(test, yes, no) => vec![test, yes, no],
        _ => Vec::new(),
    }
}
