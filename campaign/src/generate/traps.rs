//! Rules for the places where features meet, and where type systems of this kind have gone wrong before.

use super::sorts::OWN;
use super::types::{Holder, Ty};
use super::{Rule, Writer};

pub const RULES: &[Rule] = &[
    cell_from_an_intersection,
    cell_through_callbacks,
    cell_under_a_quantifier,
    alternatives,
    witness_in_a_closure,
    witness_in_a_package,
    union_drawn_twice,
    union_under_polymorphism,
    intersection,
    contextual,
    mixed_types,
    index_sort,
    negative_information,
    top_level_cell,
];

/// A narrow type, and one that has more values.
pub(super) fn nested_types(w: &mut Writer) -> (Ty, Ty) {
    let narrow = w.simple_type();
    let wide = w.wider(&narrow);
    (narrow, wide)
}

fn cell_from_an_intersection(w: &mut Writer, ty: &Ty) -> String {
    w.uses("intersections with refs");
    let (narrow, wide) = nested_types(w);
    let [make, cell, strict, loose] = ["f", "x", "x", "x"].map(|stem| w.fresh(stem));
    let (holder, wrapper) = w.random.pick(&[(Holder::Ref, ""), (Holder::Slot, "Slot ")]);
    let [strict_type, loose_type] = [&narrow, &wide].map(|item| Ty::Holder(holder, item.clone().into()));
    let maker = format!(
        "val {make} : (unit -> {strict_type}) & (unit -> {loose_type}) fun {make} () = {wrapper}(ref {})",
        w.term(&narrow)
    );
    let shared = [
        format!("val {cell} = {make} ()"),
        format!("val {cell} : {strict_type} & {loose_type} val {cell} = {make} ()"),
        format!("val {cell} : {strict_type}, {loose_type} val {cell} = {make} ()"),
        format!("val {cell} = ({make} : unit -> ({strict_type} & {loose_type})) ()"),
    ];
    let (shared, source) = w.either((String::new(), format!("{make} ()")), &shared.map(|each| (each, cell.clone())));
    let (spoil, body) = (w.observe(&loose, &loose_type), w.using(&strict, &strict_type, ty));
    format!(
        "(let {maker} {shared} val {strict} : {strict_type} val {strict} = {source} \
         val {loose} : {loose_type} val {loose} = {source} in {spoil}; {body} end)"
    )
}

/// A function with many types hands a new cell to its callbacks, and gets it back as a type variable.
fn cell_through_callbacks(w: &mut Writer, ty: &Ty) -> String {
    w.uses("intersections with refs");
    w.uses("contextual annotations");
    let (narrow, wide) = nested_types(w);
    let [lend, strict, loose] = ["f", "x", "x"].map(|stem| w.fresh(stem));
    let [tight, slack] = [&narrow, &wide].map(|item| Ty::Holder(Holder::Ref, item.clone().into()));
    let (signature, annotation) = if w.random.one_in(3) {
        let cell = format!("(({{n = 0}} {narrow}) & {wide}) ref");
        let [first, second] = ["({n = 0} 'a)", "({n = 1} 'b)"];
        (format!("-all n : int- ({cell} -> {first}) * ({cell} -> {second}) -> {first} * {second}"), cell)
    } else {
        let first = format!("({tight} -> 'a) * ({tight} -> top) -> 'a * top");
        let second = format!("({slack} -> top) * ({slack} -> 'b) -> top * 'b");
        (format!("({first}) & ({second})"), format!("g : {tight} -> top |- {tight}, g : {slack} -> top |- {slack}"))
    };
    let definition = format!(
        "val {lend} : {signature} fun {lend} (g, h) = let val r : {annotation} val r = ref {} in (g r, h r) end",
        w.value(&narrow)
    );
    let call = format!("{lend} (fn r => r, fn r => r)");
    let apart = format!("(#1 ({call} : {tight} * top), #2 ({call} : top * {slack}))");
    let cells = w.either(apart, &[call]);
    let (spoil, body) = (w.observe(&loose, &slack), w.using(&strict, &tight, ty));
    format!("(let {definition} val ({strict}, {loose}) = ({cells} : {tight} * {slack}) in {spoil}; {body} end)")
}

/// Of a list of alternatives, only those that hold may be used. The body may check only with cautious instances.
fn alternatives(w: &mut Writer, ty: &Ty) -> String {
    w.uses("lists of alternatives");
    let (function, name) = (w.fresh("f"), w.fresh("x"));
    let (narrow, wide, value) = w.at_top_level(Vec::new(), |w| {
        let (narrow, wide) = nested_types(w);
        let value = w.term(&wide);
        (narrow, wide, value)
    });
    let mut listed = [format!("{wide} -> {narrow}"), format!("{wide} -> {wide}")];
    w.random.shuffle(&mut listed);
    let detour = w.random.pick(&["()", "let val r = ref Leaf in r := Stub end", "let val r = ref [1] in r := [] end"]);
    let definition = format!("val {function} : {}\nfun {function} x = ({detour}; x)", listed.join(", "));
    let claimed = w.either(wide, &[narrow]);
    let body = format!("val {name} = {function} {value} in {} end)", w.using(&name, &claimed, ty));
    if w.random.one_in(3) {
        return format!("(let {definition} {body}");
    }
    w.declare(definition);
    format!("(let {body}")
}

fn cell_under_a_quantifier(w: &mut Writer, ty: &Ty) -> String {
    w.uses("value restriction");
    let (function, memo, k) = (w.fresh("f"), w.fresh("x"), w.fresh("k"));
    let cell = format!("val {memo} : int({k}) option ref val {memo} = ref NONE");
    let recall = format!("case !{memo} of SOME old => old | NONE => ({memo} := SOME {k}; {k})");
    let signature = format!("val {function} : -all {k} : int- unit -> int({k}) -> int({k})");
    let staged = format!("{signature} fun {function} () = let {cell} in fn {k} => {recall} end");
    let shared = [
        format!("{staged} val {function} = {function} ()"),
        format!(
            "val {function} : -all {k} : int- int({k}) -> int({k}) val {function} = let {cell} \
             in fn {k} => {recall} end"
        ),
        format!(
            "val {memo} : -all {k} : int- int({k}) option ref val {memo} = ref NONE \
             val {function} : -all {k} : int- int({k}) -> int({k}) fun {function} {k} = {recall}"
        ),
    ];
    let right = format!(
        "val {function} : -all {k} : int- int({k}) -> int({k}) fun {function} {k} = let {cell} in {recall} end"
    );
    let (definition, first, second) = (w.either(right, &shared), w.integer().term, w.integer().term);
    format!("(let {definition} in {function} {first}; twins ({function} {second}, {second}); {} end)", w.term(ty))
}

fn witness_in_a_closure(w: &mut Writer, ty: &Ty) -> String {
    w.uses("existentials in closures");
    let (name, offset) = (w.fresh("x"), w.integer().term);
    let moving =
        [format!("fn () => tick () + {offset}"), "tick".to_owned(), format!("fn () => blur (tick ()) - {offset}")];
    let closure = w.either(format!("let val {name} = tick () in fn () => {name} + {offset} end"), &moving);
    let used = match w.random.below(3) {
        0 => format!("both ({closure})"),
        1 => format!(
            "let val {name} : -exists n : int- (unit -> int(n)) val {name} = {closure} \
             in twins ({name} (), {name} ()) end"
        ),
        _ => format!(
            "let val {name} : unit -> -exists n : int- (unit -> int(n)) fun {name} () = {closure} \
             in both ({name} ()) end"
        ),
    };
    format!("({used}; {})", w.term(ty))
}

/// An existential that ties an integer to a value of any type.
fn witness_in_a_package(w: &mut Writer, ty: &Ty) -> String {
    w.uses("existentials in closures");
    let [pack, open, k, name] = ["f", "f", "k", "x"].map(|stem| w.fresh(stem));
    w.integers.push(k.clone());
    let hidden = w.any_type();
    let (value, body) = (w.term(&hidden), w.using(&name, &hidden, ty));
    w.integers.pop();
    let apart = format!("(#1 ({pack} (tick ())), #2 ({pack} (tick ())))");
    let package = w.either(format!("({pack} (tick () mod 3))"), &[apart]);
    format!(
        "(let val {pack} : -all {k} : int- int({k}) -> -exists {k} : int- int({k}) * {hidden} \
         fun {pack} {k} = ({k}, {value}) \
         val {open} : -all {k} : int- int({k}) * {hidden} -> {ty} fun {open} ({k}, {name}) = {body} \
          in {open} {package} end)"
    )
}

/// Two types of one ML type, a function that gives them in turn, and one that needs two values of the same.
fn alternating(w: &mut Writer) -> (String, String, String) {
    w.uses("unions");
    w.uses("intersections");
    let (draw, alike, first) = (w.fresh("f"), w.fresh("f"), w.simple_type());
    let second = w.sibling(&first);
    let definitions = format!(
        "val {draw} : unit -> ({first} \\/ {second}) fun {draw} () = if tick () mod 2 = 0 then {} else {} \
         val {alike} : ({first} * {first} -> unit) & ({second} * {second} -> unit) fun {alike} _ = ()",
        w.term(&first),
        w.term(&second)
    );
    (definitions, draw, alike)
}

fn union_drawn_twice(w: &mut Writer, ty: &Ty) -> String {
    let (definitions, draw, alike) = alternating(w);
    let pair = w.either(
        "let val x = $d () in (x, x) end",
        &["($d (), $d ())", "let val r = ref ($d ()) val x = !r in r := $d (); (x, !r) end"],
    );
    format!("(let {definitions} in {alike} ({}); {} end)", pair.replace("$d", &draw), w.term(ty))
}

fn union_under_polymorphism(w: &mut Writer, ty: &Ty) -> String {
    w.uses("unions under polymorphism");
    let (definitions, draw, alike) = alternating(w);
    let (right, wrong) = w.random.pick(&[
        ("let val x = itself ($d ()) in $a (x, x) end", "$a (itself ($d ()), itself ($d ()))"),
        ("app (fn x => $a (x, x)) [$d (), $d ()]", "case rev [$d (), $d ()] of x :: y :: _ => $a (x, y) | _ => ()"),
        (
            "let fun two x = (x, x) val (x, _) = two ($d ()) in $a (x, x) end",
            "let fun two f = (f (), f ()) in $a (two $d) end",
        ),
        (
            "let val x = choose (true, $d (), $d ()) in $a (x, x) end",
            "let val x = $d () in $a (x, choose (false, x, $d ())) end",
        ),
    ]);
    let used = w.either(right, &[wrong]).replace("$d", &draw).replace("$a", &alike);
    format!("(let {definitions} in {used}; {} end)", w.term(ty))
}

/// A function that passes its argument on, at two types.
fn intersection(w: &mut Writer, ty: &Ty) -> String {
    w.uses("intersections");
    let (function, name, first) = (w.fresh("f"), w.fresh("x"), w.any_type());
    let second = w.sibling(&first);
    let (first_result, second_result) = (w.wider(&first), w.wider(&second));
    let claimed = w.either(second_result.clone(), std::slice::from_ref(&first_result));
    let (used, result) = w.random.pick(&[(&first, &first_result), (&second, &claimed)]);
    let call = format!("{function} ({} : {used})", w.term(used));
    format!(
        "(let val {function} : ({first} -> {first_result}) & ({second} -> {claimed}) fun {function} {name} = {name} \
         val {name} : {result} val {name} = {call} in {} end)",
        w.using(&name, result, ty)
    )
}

fn contextual(w: &mut Writer, ty: &Ty) -> String {
    w.uses("contextual annotations");
    let [outer, inner, name] = ["f", "f", "x"].map(|stem| w.fresh(stem));
    let first = w.simple_type();
    let second = w.sibling(&first);
    let (annotation, step) = match (&first, w.random.one_in(2)) {
        (Ty::Exact(_) | Ty::Range(..), true) => {
            (format!("c : int, {name} : int(c) |- unit -> int(c + {})", w.either(1, &[0, 2])), " + 1")
        }
        _ => {
            let given = w.either(&second, &[&first]);
            (format!("{name} : {first} |- unit -> {first}, {name} : {second} |- unit -> {given}"), "")
        }
    };
    let (used, back) = (w.random.pick(&[&first, &second]), step.replace('+', "-"));
    let call = format!("{outer} ({} : {used})", w.term(used));
    format!(
        "(let val {outer} : ({first} -> {first}) & ({second} -> {second}) \
         fun {outer} {name} = let val {inner} : {annotation} fun {inner} () = {name}{step} in {inner} (){back} end \
         val {name} = {call} in {} end)",
        w.using(&name, used, ty)
    )
}

/// An intersection or a union of different ML types.
fn mixed_types(w: &mut Writer, ty: &Ty) -> String {
    w.uses("several ML types at once");
    let (function, name, value) = (w.fresh("f"), w.fresh("x"), w.integer());
    let (factor, power) = (w.either(2, &[1, 3]), w.either("M", &["M ^ 2", "S"]));
    let doubled = format!("int({factor} * {})", value.index);
    let (signature, used) = if w.random.one_in(2) {
        let seen = w.observe_term(&format!("{function} {}", value.term), &Ty::Exact(value.plus(0)));
        let used = format!("{seen}; {function} M < {}", if power == "S" { "S" } else { "M" });
        (
            format!("(-all n : int- int(n) -> int({factor} * n div 2)) & (real(M) -> real({power}))"),
            (used, name.clone()),
        )
    } else {
        let used = format!("{function} (if {} then {} else M)", w.coin(), value.term);
        (
            format!("(int({}) \\/ real(M)) -> ({doubled} \\/ real({power}))", value.index),
            (used, format!("{name} + {name}")),
        )
    };
    format!("(let val {function} : {signature} fun {function} {name} = {} in {}; {} end)", used.1, used.0, w.term(ty))
}

/// Holding a value shows that its index is in the datatype's index sort.
fn index_sort(w: &mut Writer, ty: &Ty) -> String {
    w.uses("index sorts of datatypes");
    let [name, made, shifted, read] = ["level", "Made", "Shifted", "f"].map(|stem| w.fresh(stem));
    let (low, step) = (w.random.between(0, 2), w.random.between(1, 2));
    let (least, room) = (w.either(low, &[low - 1]), w.either(low + step, &[low + step - 1, low]));
    let least = crate::text::number(least);
    let datatype = format!(
        "datatype {name} with {{n : int | n >= {low}}}\n\
         datacon {made} : -all n : int- {{n >= {least}}} int(n) -> {name}(n)\n\
         datacon {shifted} : -all n : int- {{n >= {room}}} {name}(n) -> {name}(n - {step})\n\
         datatype {name} = {made} of int | {shifted} of {name}"
    );
    let reader = format!(
        "val {read} : -all n : int- {name}(n) -> [n >= {low}] int(n)\n\
         fun {read} ({made} n) = n | {read} ({shifted} x) = {read} x - {step}"
    );
    let value = w.integer().term;
    let built =
        format!("if {value} >= {room} then {shifted} ({made} {value}) else {made} (Int.max ({value}, {least}))");
    let body = format!("(demand ({read} ({built}) >= {low}); {})", w.term(ty));
    if w.random.one_in(3) {
        return format!("(let {datatype} {reader} in {body} end)");
    }
    w.declarations.extend([datatype, reader]);
    body
}

/// A later arm sees only what the earlier ones left.
fn negative_information(w: &mut Writer, ty: &Ty) -> String {
    w.uses("negative information");
    let (name, sort) = (w.fresh("x"), w.random.below(OWN + 1));
    let (taken, left) = w.split_sort(sort);
    let scrutinee = format!("({} : {})", w.term(&Ty::Sorted(sort)), Ty::Sorted(sort));
    let arms: Vec<String> = taken.iter().map(|pattern| format!("{pattern} => {} | ", w.term(ty))).collect();
    format!("(case {scrutinee} of {}{name} => {})", arms.concat(), w.using(&name, &Ty::Sorted(left), ty))
}

fn top_level_cell(w: &mut Writer, ty: &Ty) -> String {
    w.uses("lazy top-level values");
    let name = w.fresh("shared");
    let (own, value) = w.at_top_level(Vec::new(), |w| {
        let own = Ty::Holder(Holder::Ref, w.any_type().into());
        let value = w.term(&own);
        (own, value)
    });
    let annotation = if w.random.one_in(3) { String::new() } else { format!("val {name} : {own}\n") };
    w.declare(format!("{annotation}val {name} = {value}"));
    w.using(&name, &own, ty)
}
