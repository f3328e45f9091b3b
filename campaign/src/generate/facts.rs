//! Rules that establish a proposition in one of many ways, and then rely on it.

use super::indices::Twin;
use super::types::Ty;
use super::{Rule, Writer};
use crate::text::number;

pub const RULES: &[Rule] = &[established, established, established, established, unforced, arithmetic, checked_access];

/// A feature, a way to establish the fact, and near misses. `$P` is the fact as a term and `$I` as an index, `$Q` an
/// unrelated test, `$Y` the term that relies on it, `$N` one that does not, `$T` their type, and `$x` a new name.
type Way = (&'static str, &'static str, &'static [&'static str]);

const GUARDS: &str = "guards and assertions";
const HANDLERS: &str = "exceptions and handlers";
const CURRYING: &str = "currying and partial application";

const WAYS: &[Way] = &[
    (GUARDS, "if $P andalso $Q then $Y else $N", &["if $P orelse $Q then $Y else $N"]),
    (GUARDS, "if $Q orelse not $P then $N else $Y", &["if $Q andalso not $P then $N else $Y"]),
    (GUARDS, "insist $P; $Y", &["fn () => insist $P; $Y", "if $Q then insist $P else (); $Y"]),
    (GUARDS, "if $Q andalso (insist $P; true) then $Y else $N", &["$Q andalso (insist $P; true); $Y"]),
    (GUARDS, "while not $P do raise Div; $Y", &["while $Q do (insist $P; raise Div); $Y"]),
    (
        GUARDS,
        "while (insist $P; $Q) do raise Div; $Y",
        &["let val $x = ref $Q in while !$x do (insist $P; $x := false); $Y end"],
    ),
    (
        GUARDS,
        "let val $x = if $P then 1 else 0 in if $x > 0 then $Y else $N end",
        &["let val $x = if $P then 1 else 0 in if $x >= 0 then $Y else $N end"],
    ),
    (
        GUARDS,
        "let val $x : [$I] unit val $x = insist $P in $Y end",
        &["let val $x : unit -> [$I] unit fun $x () = insist $P in $Y end"],
    ),
    (
        GUARDS,
        "case fn () => $Y of $x => if $P then $x () else $N",
        &["case fn () => $Y of $x => if $Q then $x () else $N"],
    ),
    (
        GUARDS,
        "if $P then hd (map (fn () => $Y) [()]) else $N",
        &["app (fn () => insist $P) (if $Q then [()] else []); $Y"],
    ),
    (
        GUARDS,
        "let val $x : {$I} unit -> $T fun $x () = $Y in if $P then $x () else $N end",
        &[
            "let val $x : {$I} $T val $x = $Y in if $P then $x else $N end",
            "let val $x : {$I} unit -> $T fun $x () = $Y in applied $x () end",
        ],
    ),
    (
        GUARDS,
        "let val $x : ([$I] unit) -> $T fun $x () = $Y in $x (insist $P) end",
        &["let val $x : ([$I] unit) list -> $T fun $x _ = $Y in $x [] end"],
    ),
    (
        "negative information",
        "case ($P, $Q) of (false, _) => $N | _ => $Y",
        &["case ($P, $Q) of (false, true) => $N | _ => $Y"],
    ),
    (
        "negative information",
        "case (if $P then SOME 1 else NONE) of NONE => $N | _ => $Y",
        &["case (if $P then SOME 1 else NONE) of SOME 0 => $N | _ => $Y"],
    ),
    (
        "negative information",
        "case (if $P then \"\" else \"a\") of \"\" => $Y | _ => $N",
        &["case (if $P then \"b\" else \"a\") of \"b\" => $N | _ => $Y"],
    ),
    (HANDLERS, "(insist $P; $Y) handle Fail _ => $N", &["(insist $P; $N) handle Fail _ => $Y"]),
    (
        HANDLERS,
        "insist $P handle Fail _ => raise Div; $Y",
        &["insist $P handle Fail _ => (); $Y", "insist $P handle Div => raise Div | _ => (); $Y"],
    ),
    (
        HANDLERS,
        "if (insist $P; true) handle Fail _ => false then $Y else $N",
        &["if (insist $P; true) handle Fail _ => $Q then $Y else $N"],
    ),
    (
        HANDLERS,
        "Array.sub (Array.array (1, 0), if $P then 0 else 1); $Y",
        &["Array.sub (Array.array (1, 0), if $P then 0 else 1) handle Subscript => 0; $Y"],
    ),
    (
        CURRYING,
        "let val $x : {$I} unit -> unit -> $T fun $x () = let val r = $Y in fn () => r end in $x (insist $P) () end",
        &["let val $x : {$I} unit -> unit -> $T fun $x () = let val r = $Y in fn () => r end in $x () (insist $P) end"],
    ),
    (
        CURRYING,
        "let val $x : {$I} unit -> unit -> $T fun $x () () = $Y in $x () (insist $P) end",
        &["let val $x : {$I} unit -> unit -> $T fun $x () = ($Y; raise Div) in $x () (insist $P) end"],
    ),
    (
        CURRYING,
        "let val $x : unit -> unit -> [$I] unit fun $x () () = insist $P in $x () (); $Y end",
        &["let val $x : unit -> unit -> [$I] unit fun $x () () = insist $P in $x (); $Y end"],
    ),
    (
        "recursion",
        "insist $P; let val $x : [$I] (int -> $T) fun $x k = if k > 0 then $x 0 else $Y in $x 1 end",
        &["let val $x : [$I] (int -> $T) fun $x k = if k > 0 then $x 0 else $Y in $x 1 end"],
    ),
    (
        "datacon guards",
        "case (if $P then SOME (Proof $P) else NONE) : proof($I) option of SOME (Proof _) => $Y | NONE => $N",
        &[
            "case (Proof $P : proof($I)) of Proof _ => $Y",
            "case (NONE : proof($I) option) of SOME (Proof _) => $N | NONE => $Y",
        ],
    ),
    (
        "refs",
        "let val $x : bool($I) ref val $x = ref $P in if !$x then $Y else $N end",
        &["let val $x = ref $P in $x := true; if !$x then $Y else $N end"],
    ),
    (
        "dimensions",
        "if $P andalso 0.0 / 0.0 <> 1.0 then $Y else $N",
        &["let val $x = if $P then 1.0 else 0.0 / 0.0 in if $x < 0.0 then $N else $Y end"],
    ),
];

const RELIANCES: &[(&str, &str)] = &[
    ("coverage", "case $P of true => $N"),
    ("coverage", "let val true = $P in $N end"),
    ("coverage", "case $P of true => $N | false => raise Div"),
    (GUARDS, "(() : [$I] unit); $N"),
    (GUARDS, "demand $P; $N"),
    ("datacon guards", "Proof $P; $N"),
    ("accesses", "ssub (\"x\", if $P then 0 else 1); $N"),
];

fn established(w: &mut Writer, ty: &Ty) -> String {
    let fact = w.proposition();
    let (feature, right, wrong) = w.random.pick(WAYS);
    w.uses(feature);
    // Of all the near misses in such a program, this is the one most worth taking.
    let form = w.either(right, wrong);
    let form = w.either(form, wrong);
    let (relying, other, coin, name) = (relying(w, &fact, ty), w.term(ty), w.coin(), w.fresh("x"));
    let parts =
        [("$P", &fact.term), ("$I", &fact.index), ("$Q", &coin), ("$Y", &relying), ("$N", &other), ("$x", &name)];
    let form = form.replace("$T", &ty.to_string());
    format!("({})", parts.iter().fold(form, |form, (hole, text)| form.replace(hole, text)))
}

fn relying(w: &mut Writer, fact: &Twin, ty: &Ty) -> String {
    let (feature, form) = w.random.pick(RELIANCES);
    w.uses(feature);
    format!("({})", form.replace("$P", &fact.term).replace("$I", &fact.index).replace("$N", &w.term(ty)))
}

/// What a top-level value establishes holds once it has been used.
fn unforced(w: &mut Writer, ty: &Ty) -> String {
    w.uses("lazy top-level values");
    let (limit, checked) = (w.fresh("limit"), w.fresh("checked"));
    let value = w.at_top_level(Vec::new(), |w| w.term(&Ty::Int));
    w.declare(format!("val {limit} = blur {value}"));
    let fact = format!("({limit} > {})", number(w.random.between(-1, 2)));
    let definition = match w.random.below(3) {
        0 => format!("val {checked} = insist {fact}"),
        1 => format!("val ({checked}, _) = (0, insist {fact})"),
        _ => format!("val {checked} = (insist {fact}; fn () => ())"),
    };
    w.declare(definition);
    let right = w.random.pick(&[
        "$c",
        "#2 ($c, 1)",
        "let val x = $c in 1 end",
        "let val (_, e) = ($c, []) in 1 end",
        "SOME $c",
    ]);
    let using = w.either(right, &["()", "fn () => $c", "($c; ()) handle Fail _ => ()", "let fun f () = $c in 1 end"]);
    format!("(({}); demand {fact}; {})", using.replace("$c", &checked), w.term(ty))
}

/// An operation at the edge of overflow or of a zero divisor, whose check may or may not be needless.
fn arithmetic(w: &mut Writer, ty: &Ty) -> String {
    w.uses("machine arithmetic");
    let edges = [i64::MIN, i64::MIN + 1, -(1 << 62), -1, 0, 1, (1 << 62) - 1, 1 << 62, i64::MAX - 1, i64::MAX];
    let at = w.random.below(edges.len());
    let (low, high) = (number(edges[at]), number(w.random.pick(&edges[at..])));
    let (x, y) = (w.integer().term, w.integer().term);
    let operations = [
        "$x + 1",
        "$x - 1",
        "$x * 2",
        "~ $x",
        "abs $x",
        "$x + $y",
        "$x - $y",
        "$y div $x",
        "$y mod $x",
        "Int.rem ($y, $x)",
    ];
    let operation = w.random.pick(&operations).replace("$x", &x).replace("$y", &y);
    let (above, below) = (w.random.pick(&[">", ">="]), w.random.pick(&["<", "<="]));
    format!(
        "((if {x} {above} {low} andalso {x} {below} {high} then print (Int.toString ({operation})) else ()) \
         handle _ => print \"!\"; {})",
        w.term(ty)
    )
}

fn checked_access(w: &mut Writer, ty: &Ty) -> String {
    w.uses("accesses");
    let (length, at) = (w.natural().term, w.integer().term);
    let accesses = [
        "Array.sub (Array.array ($n, 0), $i)",
        "Vector.sub (Vector.tabulate ($n, fn i => i), $i)",
        "sub (Array.array ($n, 0), $i)",
        "update (Array.array ($n, 0), $i, 1)",
    ];
    let access = w.random.pick(&accesses).replace("$n", &length).replace("$i", &at);
    let (low, below) = (w.either("0", &["~1"]), w.either("<", &["<="]));
    format!("(if {at} >= {low} andalso {at} {below} {length} then ignore ({access}) else (); {})", w.term(ty))
}
