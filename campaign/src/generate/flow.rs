//! Rules that carry a value of any type from one place to another.

use super::indices::Twin;
use super::types::{Holder, Sequence, Ty};
use super::{Rule, Writer};

pub const RULES: &[Rule] = &[
    branches,
    binding,
    binding,
    subsumption,
    subsumption,
    variance,
    variance,
    polymorphic,
    polymorphic,
    top_level_function,
    top_level_function,
    local_function,
    named_index,
    exception,
    counting_loop,
    through_a_cell,
];

fn branches(w: &mut Writer, ty: &Ty) -> String {
    let (yes, no) = (w.term(ty), w.term(ty));
    match w.random.below(3) {
        0 => format!("(if {} then {yes} else {no})", w.coin()),
        1 => format!("(case {} of 0 => {yes} | _ => {no})", w.integer().term),
        _ => {
            w.uses("exceptions and handlers");
            format!("((insist {}; {yes}) handle Fail _ => {no})", w.coin())
        }
    }
}

fn binding(w: &mut Writer, ty: &Ty) -> String {
    w.uses("local annotations");
    let (name, own) = (w.fresh("x"), w.any_type());
    let (value, body) = (w.term(&own), w.using(&name, &own, ty));
    match w.random.below(6) {
        0 => format!("(let val {name} = {value} in {body} end)"),
        1 => format!("(let val {name} : {own} = {value} in {body} end)"),
        2 => format!("(case ({value} : {own}) of {name} => {body})"),
        _ => format!("(let val {name} : {own} val {name} = {value} in {body} end)"),
    }
}

fn subsumption(w: &mut Writer, ty: &Ty) -> String {
    let narrow = w.any_type();
    let wide = w.wider(&narrow);
    under_two_types(w, narrow, wide, ty)
}

/// None of these types is covariant.
fn variance(w: &mut Writer, ty: &Ty) -> String {
    w.uses("variance");
    let (kind, item) = (w.random.below(5), w.simple_type());
    let around = |item: Ty| match kind {
        0 => Ty::Sequence(Sequence::Array, item.into(), Some(Twin::constant(1))),
        1 => Ty::Arrow(item.into(), Ty::Int.into()),
        _ => Ty::Holder([Holder::Ref, Holder::Slot, Holder::Sink][kind - 2], item.into()),
    };
    let is_mistaken = (0..4).filter(|_| w.either(false, &[true])).count() > 0;
    let wide = if is_mistaken { around(w.wider(&item)) } else { w.wider(&around(item.clone())) };
    under_two_types(w, around(item), wide, ty)
}

/// One value under a type and a wider one, used at each in turn.
fn under_two_types(w: &mut Writer, narrow: Ty, wide: Ty, ty: &Ty) -> String {
    w.uses("local annotations");
    let (first, second, value) = (w.fresh("x"), w.fresh("x"), w.term(&narrow));
    let (seen, body) = (w.observe(&second, &wide), w.using(&first, &narrow, ty));
    format!(
        "(let val {first} : {narrow} val {first} = {value} val {second} : {wide} val {second} = {first} \
         in {seen}; {body} end)"
    )
}

fn polymorphic(w: &mut Writer, ty: &Ty) -> String {
    w.uses("polymorphism");
    if let Ty::Union(..) = ty {
        w.uses("unions under polymorphism");
    }
    let (value, name) = (w.term(ty), w.fresh("x"));
    match w.random.below(11) {
        0 => format!("(itself {value})"),
        1 => format!("(choose ({}, {value}, {}))", w.coin(), w.term(ty)),
        2 => format!("(List.nth ([{value}, {}], {} mod 2))", w.term(ty), w.integer().term),
        3 => format!("(valOf (SOME {value}))"),
        4 => format!("(#held {{held = {value}, other = {}}})", w.coin()),
        5 => format!("(applied (fn {name} => {name}) {value})"),
        6 => format!("((itself o (fn () => {value})) ())"),
        7 => format!("(foldl (fn ({name}, _) => {name}) {value} [{}])", w.term(ty)),
        8 => format!("(hd (map (fn () => {value}) [()]))"),
        9 => format!("(let val {name} = (itself, []) in #1 {name} {value} end)"),
        _ => {
            let from = w.any_type();
            format!("(applied {} ({} : {from}))", w.function(&from, ty), w.term(&from))
        }
    }
}

/// It is handed the integers in scope, so that types mean the same inside it.
fn top_level_function(w: &mut Writer, ty: &Ty) -> String {
    let (function, name, from) = (w.fresh("f"), w.fresh("x"), w.any_type());
    let body = w.at_top_level(w.integers.clone(), |w| w.using(&name, &from, ty));
    let (argument, names) = (w.term(&from), w.integers.join(", "));
    let binders = if names.is_empty() { String::new() } else { format!("-all {names} : int- ") };
    let integers: Vec<String> = w.integers.iter().map(|each| format!("int({each})")).collect();
    let integers = if integers.is_empty() { "unit".to_owned() } else { integers.join(" * ") };
    let (signature, clause, call) = match w.random.below(4) {
        0 => (
            format!("({integers}) * {from}"),
            format!("(({names}), {name}) ="),
            format!("({function} (({names}), {argument}))"),
        ),
        form => {
            w.uses("currying and partial application");
            let clause =
                format!("({names}) {}", if form == 1 { format!("= fn {name} =>") } else { format!("{name} =") });
            let call = match w.random.one_in(2) {
                true => format!("({function} ({names}) {argument})"),
                false => format!("(let val {name} = {function} ({names}) in {name} {argument} end)"),
            };
            (format!("{integers} -> {from}"), clause, call)
        }
    };
    w.declare(format!("val {function} : {binders}{signature} -> {ty}\nfun {function} {clause} {body}"));
    call
}

fn local_function(w: &mut Writer, ty: &Ty) -> String {
    w.uses("local annotations");
    let (function, name, from) = (w.fresh("f"), w.fresh("x"), w.any_type());
    let body = w.using(&name, &from, ty);
    let narrow = w.narrower(&from);
    let argument = format!("({} : {narrow})", w.term(&narrow));
    format!("(let val {function} : {from} -> {ty} fun {function} {name} = {body} in {function} {argument} end)")
}

/// Brings one more integer into scope.
fn named_index(w: &mut Writer, ty: &Ty) -> String {
    w.uses("local annotations");
    let (function, name, argument) = (w.fresh("f"), w.fresh("k"), w.term(&Ty::Int));
    w.integers.push(name.clone());
    let body = binding(w, ty);
    w.integers.pop();
    format!(
        "(let val {function} : -all {name} : int- int({name}) -> {ty} fun {function} {name} = {body} \
         in {function} {argument} end)"
    )
}

fn exception(w: &mut Writer, ty: &Ty) -> String {
    w.uses("exceptions and handlers");
    let (exception, name, payload) = (w.fresh("Thrown"), w.fresh("x"), w.any_type());
    let raising = format!("if {} then raise {exception} {} else {}", w.coin(), w.term(&payload), w.term(ty));
    let handler = w.using(&name, &payload, ty);
    format!("(let exception {exception} of {payload} in ({raising}) handle {exception} {name} => {handler} end)")
}

/// A recursive function that walks over a string.
fn counting_loop(w: &mut Writer, ty: &Ty) -> String {
    w.uses("recursion");
    w.uses("guards and assertions");
    let (function, at, so_far) = (w.fresh("f"), w.fresh("k"), w.fresh("x"));
    let Twin { index: bound, term: limit } = w.natural();
    let (start, first) = (w.either("0", &["(~1)", "1"]), w.term(ty));
    let (test, step) = (w.either("<", &["<="]), w.either(1, &[2]));
    let next = w.with_variable(&so_far, ty, |w| w.term(ty));
    format!(
        "(let val {function} : -all {at} : nat- {{{at} <= {bound}}} int({at}) * {ty} -> {ty} \
         fun {function} ({at}, {so_far}) = \
         if {at} {test} {limit} then (ssub (\"abc\", {at}); {function} ({at} + {step}, {next})) else {so_far} \
         in {function} ({start}, {first}) end)"
    )
}

fn through_a_cell(w: &mut Writer, ty: &Ty) -> String {
    let (name, cell) = (w.fresh("x"), Ty::Holder(Holder::Ref, ty.clone().into()));
    let (made, other) = (w.value(&cell), w.term(ty));
    let write = match w.random.below(4) {
        0 => format!("app (fn () => {name} := {other}) [()]"),
        1 => format!("let val go = ref {} in while !go do ({name} := {other}; go := false) end", w.coin()),
        2 => format!("copy ({}, {name})", w.value(&cell)),
        _ => format!("if {} then {name} := {other} else ()", w.coin()),
    };
    format!("(let val {name} = {made} in {write}; !{name} end)")
}
