//! Refined datatypes and datasorts.

use super::{check, run, twins};
use crate::infer::tree::{Program, SortDefinition, SortId};

/// The sort that each conjunct of each of the user's constructors gives.
fn conjunct_sorts(program: &Program) -> Vec<String> {
    let conjuncts = program.datatypes.last().unwrap().constructors.iter().flat_map(|con| &program[*con].datacon);
    conjuncts
        .flat_map(|it| &it.conjuncts)
        .map(|it| format!("{}/{}", program[it.sort].header.name, it.binders.len()))
        .collect()
}

#[test]
fn a_datacon_is_flattened() {
    let source = "datatype t with nat datasort t : a < t; b < t
                  datacon C : -all n : nat- (int(n) -> (a(n) & b(n))) & (-all m : int- int(m) -> t(n))
                  datatype t = C of int";
    assert_eq!(run(source, |program, _, _| conjunct_sorts(program)), ["a/1", "b/1", "t/2"]);
    twins(source, "", ("int(m) -> t(n)", "bool -> t(n)"), "S223 at `-all m : int- bool -> t(n)`");
    twins(source, "", ("C of int", "C of bool"), "S225 at `int(n) -> (a(n) & b(n))`");
    let source = "datatype t with nat datacon C : -all m, n : nat- int(m) -> t(n) datatype t = C of int";
    twins(source, "", ("int(m) -> t(n)", "int(m) -> int"), "S225 at `int(m) -> int`");
    twins(source, "", ("int(m) -> t(n)", "int(m) -> [m > 0] t(n)"), "S225 at `int(m) -> [m > 0] t(n)`");
    twins(source, "", ("int(m) -> t(n)", "int(m) -> t"), "S226 at `int(m) -> t`");
    twins(source, "", ("int(m) -> t(n)", "t(n)"), "S225 at `t(n)`");
}

#[test]
fn a_datacon_keeps_the_parameters_under_any_names() {
    let source = "datacon P : 'y * 'x -> ('y, 'x) p datatype ('a, 'b) p = P of 'a * 'b val v = P (1, true)";
    twins(source, "v : int bool p", ("'y * 'x ->", "'x * 'y ->"), "S225 at `'x * 'y -> ('y, 'x) p`");
    check("datacon B : int -> int box datatype 'a box = B of 'a", "S225 at `int -> int box`");
    check("datacon P : 'a * 'a -> ('a, 'a) p datatype ('a, 'b) p = P of 'a * 'b", "S225 at `'a * 'a -> ('a, 'a) p`");
}

#[test]
fn a_missing_datacon_gives_the_own_sort_unless_there_is_an_index() {
    let source = "datasort t : a < t datacon A : a datatype t = A | B of t";
    assert_eq!(run(source, |program, _, _| conjunct_sorts(program)), ["a/0", "t/0"]);
    twins(source, "", ("datacon A : a", "datatype t with int datacon A : a(0)"), "S226 at `B`");
    check("datacon A : t datacon A : t datatype t = A", "S222 at `A`");
    check("datatype t with int datacon Lef : t(0) datatype t = Leaf", "S222 at `Lef`");
}

#[test]
fn the_subsort_order_is_closed() {
    let source = "datasort t : a < b; b < c; d < c datatype t = A";
    let sizes = run(source, |program, _, _| {
        let above = |sort: &SortId| match &program[*sort].definition {
            SortDefinition::Ordered { above } => above.len(),
            SortDefinition::Grammar(_) => 0,
        };
        program.datatypes.last().unwrap().sorts.iter().map(above).collect::<Vec<_>>()
    });
    assert_eq!(sizes, [1, 4, 3, 2, 3]);
    twins(source, "", ("d < c", "t < c"), "S227 at `t < c`");
    check("datasort t : a < t datasort u : a < u datatype t = A and u = B", "S202 at `a`");
}

#[test]
fn a_grammar_refines_one_datatype() {
    let source = "datatype 'a t = N | C of 'a * 'a t
                  datasort 'b one = C of 'b * 'b none and 'b none = N  val v : int one val v = C (1, N)";
    twins(source, "v : int t", ("none = N", "none = N | NONE"), "S227 at `NONE`");
    twins(source, "v : int t", ("'b * 'b none", "int * 'b none"), "S225 at `int * 'b none`");
    twins(source, "v : int t", ("and 'b none", "and none"), "S227 at `none`");
    check("datasort t : a < t datatype t = A datasort b = A", "S227 at `b`");
    check("datasort yes = true", "S227 at `true`");
}

#[test]
fn a_datatype_mentions_no_outer_index() {
    let source =
        "val f : -all n : int- int(n) -> unit fun f _ = let datatype t = A of int(0) exception E of int(n) in () end";
    twins(source, "f : int -> unit", ("int(0)", "int(n)"), "S224 at `int(n)`");
}

#[test]
fn an_error_in_a_refinement_is_reported_once() {
    let source = "datatype t with nta datacon A : t(0) datatype t = A  val f : t(0) -> int fun f A = 1  val n = f A";
    check(source, "S201 at `nta`");
    check("datasort t : a < t  datatype t = A of *  val x : a  val x = A", "S101 at `*`");
    check("datatype t = A | A and t = B of 'a", "S202 at `A`; S202 at `t`; S201 at `'a`");
}
