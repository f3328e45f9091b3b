//! Rules for the places where the checker picks one of several ways to go on, and must then keep to it.

use super::traps::nested_types;
use super::types::{Sequence, Ty};
use super::{Rule, Writer};

pub const RULES: &[Rule] = &[tied_conjuncts, instance_for_each_conjunct, composition, self_application];

/// Two conjuncts fit, and neither gives the new cell a better type.
fn tied_conjuncts(w: &mut Writer, ty: &Ty) -> String {
    w.uses("intersections with refs");
    let [make, cell, first, second] = ["f", "x", "x", "x"].map(|stem| w.fresh(stem));
    let conjunct = |index: &str| format!("(int(m) * int(n) -> int({index}) option ref)");
    let mut binders = ["p", "q"];
    w.random.shuffle(&mut binders);
    let [p, q] = binders;
    let value = w.integer().term;
    let other = w.either(first.clone(), std::slice::from_ref(&second));
    format!(
        "(let val {make} : -all m, n : int- {} & {} fun {make} _ = ref NONE \
         val {first} = ({value} mod 3 : -exists {p} : nat- int({p})) \
         val {second} = (~1 : -exists {q} : int- [{q} < 0] int({q})) val {cell} = {make} ({first}, {other}) \
         in {cell} := SOME {first}; (case !{cell} of SOME i => (case i < 0 of true => 0 | false => 1) | NONE => 2); \
         {} end)",
        conjunct("m"),
        conjunct("n"),
        w.term(ty)
    )
}

/// A list with two types gives a call two instances, which must not share a new cell.
fn instance_for_each_conjunct(w: &mut Writer, ty: &Ty) -> String {
    w.uses("an instance for each conjunct");
    let (narrow, wide) = nested_types(w);
    let [list, cells, strict, loose] = ["x"; 4].map(|stem| w.fresh(stem));
    let mut conjuncts = [&narrow, &wide].map(|item| Ty::Sequence(Sequence::List, item.clone().into(), None));
    w.random.shuffle(&mut conjuncts);
    let [first, second] = conjuncts;
    let cell = |item: &Ty| format!("({item}) ref");
    let made = format!("boxed {list}");
    let source = w.either(made.clone(), std::slice::from_ref(&cells));
    format!(
        "(let fun boxed (item :: _) = ref item | boxed [] = raise Empty \
         val {list} : {first} & {second} val {list} = [{}] val {cells} = {made} \
         val {strict} : {} val {strict} = {source} val {loose} : {} val {loose} = {source} \
         in {loose} := {}; {}; {} end)",
        w.value(&narrow),
        cell(&narrow),
        cell(&wide),
        w.term(&wide),
        w.observe_term(&format!("!{strict}"), &narrow),
        w.term(ty)
    )
}

fn composition(w: &mut Writer, ty: &Ty) -> String {
    w.uses("composition");
    let (narrow, wide) = nested_types(w);
    let [name, chain] = ["x", "f"].map(|stem| w.fresh(stem));
    let given = w.either(narrow.clone(), &[wide]);
    let middle = w.random.pick(&["itself", "#1 o (fn x => (x, 0))", "valOf o SOME", "hd o rev o (fn x => [x])"]);
    let (observed, argument) = (w.observe(&name, &narrow), w.term(&given));
    let composed = format!("(fn {name} => {observed}) o {middle}");
    let used = match w.random.below(3) {
        0 => format!("({composed}) {argument}"),
        1 => format!("map ({composed}) [{argument}]"),
        _ => format!("let val {chain} : ({given}) -> int val {chain} = {composed} in {chain} {argument} end"),
    };
    format!("({used}; {})", w.term(ty))
}

/// A closure calls itself through a datatype. The near miss goes wrong only after many rounds.
fn self_application(w: &mut Writer, ty: &Ty) -> String {
    w.uses("self-application");
    let (datatype, rounds) = (w.fresh("t"), w.random.pick(&[2, 5, 7]));
    let knot = format!("K{datatype}");
    w.declare(format!("datatype {datatype} = {knot} of {datatype} * int -> int"));
    let last = w.either(rounds, &[rounds + 1]);
    format!(
        "((case {knot} (fn (k as {knot} again, i) => if 0 <= i andalso i < {last} \
         then sub (Array.array ({rounds}, 1), i) + again (k, i + 1) else 0) of k as {knot} start => start (k, 0)); {})",
        w.term(ty)
    )
}
