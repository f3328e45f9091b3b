//! Random `datacon` types with datasorts, indices and guards together, and a random claim about what matching shows.
//! A value here may have several sorts and several indices, or none.

use super::Generated;
use crate::random::Random;

const SORTS: [&str; 3] = ["amber", "beige", "chain"];
const PATTERNS: [&str; 9] =
    ["End", "Mark i", "Link y", "Link End", "Link (Mark i)", "Link (Link y)", "Mark (i as 0)", "Link y", "_"];

pub fn program(random: &mut Random) -> Generated {
    let (sort, order) = (random.pick(&["int", "int", "nat"]), random.pick(&["beige", "chain"]));
    let ends = some(random, " & ", |random| match random.below(6) {
        0 => format!("(-all n : {sort}- {}{}(n))", guard(random), random.pick(&SORTS)),
        _ => format!("{}({})", random.pick(&SORTS), random.below(2)),
    });
    let marks = some(random, " & ", |random| format!("({}int(n) -> {})", guard(random), indexed(random)));
    let links = some(random, " & ", |random| format!("({}{} -> {})", guard(random), indexed(random), indexed(random)));
    let datatype = format!(
        "datatype chain with {sort}\ndatasort chain : amber < {order}; beige < chain\ndatacon End : {ends}\n\
         datacon Mark : -all n : {sort}- {marks}\ndatacon Link : -all n : {sort}- {links}\n\
         datatype chain = End | Mark of int | Link of chain"
    );
    let connective = random.pick(&[" & ", " \\/ "]);
    let (given, claimed) = (some(random, connective, indexed), random.pick(&SORTS));
    let claimed = if random.one_in(2) { indexed(random) } else { claimed.to_owned() };
    let mut arms = some(random, "\n    | ", arm);
    if !random.one_in(4) {
        arms += random.pick(&["\n    | _ => raise Div", "\n    | _ => raise Div", "\n    | _ => x"]);
    }
    let text = format!(
        "{datatype}\n\nval f : -all n : int- int(n) * ({given}) -> {claimed}\nfun f (n, x) =\n  case x of {arms}"
    );
    let features =
        ["datasorts by order", "datacon guards", "index sorts of datatypes", "coverage", "negative information"];
    Generated { text, features: features.into(), is_intact: false }
}

fn some(random: &mut Random, separator: &str, each: impl Fn(&mut Random) -> String) -> String {
    (0..=random.below(2)).map(|_| each(random)).collect::<Vec<_>>().join(separator)
}

fn guard(random: &mut Random) -> &'static str {
    random.pick(&["", "", "", "", "{n > 0} ", "{n <= 1} ", "{n mod 2 = 0} "])
}

fn indexed(random: &mut Random) -> String {
    format!("{}({})", random.pick(&SORTS), random.pick(&["n", "n", "n", "n", "n + 1", "n + 1", "n - 1", "2 * n", "0"]))
}

fn arm(random: &mut Random) -> String {
    let pattern = random.pick(&PATTERNS);
    let has = |name: &str| crate::text::tokens(pattern).contains(&name);
    let (number, chain) = (if has("i") { "i" } else { "0" }, if has("y") { "y" } else { "x" });
    let body = match random.below(7) {
        0 => "raise Div".to_owned(),
        1 => format!("Link {chain}"),
        2 | 3 => format!("(case n {} {number} of true => raise Div)", random.pick(&["=", ">=", "<=", ">", "<>"])),
        _ => chain.to_owned(),
    };
    format!("{pattern} => {body}")
}
