//! No blow-up. Nothing here is timed: at these sizes, work that grew exponentially would never finish.

use crate::check;

const SIZE: usize = 40;

fn each(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

#[test]
fn branches_in_a_row_are_joined() {
    let steps = each(SIZE, "\n", |_| "val n = if coin () then n + 1 else n".into());
    let program = format!(
        "val heads : (unit -> bool) -> -exists k : nat- [k <= {SIZE}] int(k)
         fun heads coin = let val n = 0 {steps} in n end"
    );
    check(&program, &[(302, "val n = 0", "val n = 1")]);
}

#[test]
fn calls_through_an_intersection_do_not_multiply() {
    let steps = each(SIZE, "\n", |_| "val x = if coin () then flip (flip x) else x".into());
    let program = format!(
        "datatype bit = O | I
         datasort o = O
         datasort i = I
         val flip : (o -> i) & (i -> o)
         fun flip O = I | flip I = O
         val keep : (unit -> bool) -> ((o -> o) & (i -> i))
         fun keep coin x = let {steps} in x end"
    );
    check(&program, &[(304, "in x end", "in flip x end")]);
}

#[test]
fn unions_in_scope_are_not_all_split() {
    let draws = each(SIZE, "\n", |at| format!("val x{at} = draw ()"));
    let sum = each(SIZE, " + ", |at| format!("x{at}"));
    let program = format!(
        "val total : (unit -> (int(1) | int(2))) -> -exists k : int- [k >= {SIZE}] int(k)
         fun total draw = let {draws} in {sum} end"
    );
    check(&program, &[(302, "int(1)", "int(0)")]);
}

#[test]
fn a_wide_tuple_of_patterns_is_not_enumerated() {
    let row = |at| each(SIZE, ", ", |column| if column == at { "A" } else { "_" }.into());
    let arms = each(SIZE, "\n | ", |at| format!("first ({}) = {at}", row(at)));
    let program = format!("datatype t = A | B | C | D\nfun {arms}\n | first _ = ~1");
    check(&program, &[(306, "| first _ = ~1", "")]);
}

#[test]
fn unmatched_constructors_stay_together() {
    let constructors = each(SIZE, " | ", |at| format!("C{at}"));
    let arms = each(SIZE, "\n | ", |at| format!("same (C{at}, C{at}, C{at}, C{at}) = true"));
    let program = format!("datatype t = {constructors}\nfun {arms}\n | same _ = false");
    check(&program, &[(306, "| same _ = false", "")]);
}

#[test]
fn independent_grammar_sorts_are_intersected_only_on_demand() {
    const SORTS: usize = 24;
    let constructors = each(SORTS, " | ", |at| format!("C{at} of t"));
    let sorts = each(SORTS, "\n", |sort| {
        let allowed = (0..SORTS).filter(|at| *at != sort).map(|at| format!(" | C{at} of no{sort}"));
        format!("datasort no{sort} = End{}", allowed.collect::<String>())
    });
    let all = each(SORTS, " & ", |sort| format!("no{sort}"));
    let program = format!(
        "datatype t = End | {constructors}
         {sorts}
         val wrap : (no0 & no1 & no2) -> (no0 & no2)
         fun wrap x = C3 (C1 (C4 x))
         val onlyEnd : ({all}) -> unit
         fun onlyEnd End = ()"
    );
    check(&program, &[(304, "(C1 (", "(C2 ("), (306, " & no7 ", " ")]);
}

#[test]
fn a_value_that_shares_its_parts_is_not_unfolded() {
    let steps = each(SIZE, "\n", |_| "val t = Node (t, t)".into());
    let program = format!(
        "datatype tree with nat
         datacon Leaf : tree(0)
         datacon Node : -all h : nat- tree(h) * tree(h) -> tree(h + 1)
         datatype tree = Leaf | Node of tree * tree
         val tall : unit -> tree({SIZE})
         fun tall () = let val t = Leaf {steps} in t end"
    );
    check(&program, &[(303, "in t end", "in Node (t, t) end")]);
}

#[test]
fn nested_higher_order_calls_are_not_retried_at_each_level() {
    let nested = (0..SIZE).fold("xs".to_owned(), |inner, _| format!("map (fn x => x + 1) (rev ({inner}))"));
    let program = format!(
        "val raised : -all n : nat- int list(n) -> int list(n)
         fun raised xs = {nested}"
    );
    check(&program, &[(303, "(xs)", "(tl xs)")]);
}

#[test]
fn callbacks_inside_callbacks_are_not_retried_at_each_level() {
    let fold = |inner, _| format!("foldl (fn (x, sum) => sum + {inner}) 0 xs");
    let nested = (0..SIZE).fold("sub (a, 0)".to_owned(), fold);
    let program = format!(
        "val total : int array(1) * int list -> int
         fun total (a, xs) = {nested}"
    );
    check(&program, &[(301, "(a, 0)", "(a, 1)")]);
}

#[test]
fn branches_that_build_data_are_joined() {
    let steps = each(SIZE, "\n", |_| "val xs = case next () of SOME x => x :: xs | NONE => xs".into());
    let program = format!(
        "val gather : (unit -> int option) -> -exists k : nat- [0 < k] int list(k)
         fun gather next = let val xs = [0] {steps} in xs end"
    );
    check(&program, &[(302, "[0]", "[]")]);
}

#[test]
fn plain_ml_that_builds_data_in_branches_is_joined() {
    let step = "val xs = if coin () then 1 :: xs else xs val s = if coin () then s ^ \"a\" else s";
    let steps = each(SIZE, "\n", |_| step.into());
    let program = format!("fun f coin = let val xs = [0] val s = \".\" {steps} in (length xs, ssub (s, 0)) end");
    check(&program, &[(301, "(s, 0)", "(s, 1)")]);
}
