//! Random propositions over every index domain, claimed under a guard that fixes their variables. About half are true,
//! and the evaluator can tell which, so this compares the checker's algebra and its solver with plain computation.

use super::Generated;
use crate::random::Random;
use crate::text::{number, tokens};

/// The forms of each sort. A capital stands for an operand: `I` an integer, `P` a proposition, `T` a set, `G` a bag,
/// `D` a dimension, `H` a shape, `C` a constant and `N` one that is not 0. The leaves come first.
const FORMS: &[(&str, &[&str])] = &[
    (
        "I",
        &[
            "a",
            "b",
            "k",
            "k",
            "C",
            "(I + I)",
            "(I - I)",
            "(C * I)",
            "(C * I + C)",
            "?(I * I)",
            "(I div N)",
            "(I mod N)",
            "?(I div I)",
            "?(I mod I)",
            "min(I, I)",
            "max(I, I)",
            "abs(I)",
        ],
    ),
    (
        "P",
        &[
            "(I < I)",
            "(I <= I)",
            "(I >= I)",
            "(I = I)",
            "(I <> I)",
            "(P and P)",
            "(P or P)",
            "(not P)",
            "(P = P)",
            "(T = T)",
            "subset(T, T)",
            "member(I, T)",
            "(G = G)",
            "member(I, G)",
            "(D = D)",
            "(H = H)",
        ],
    ),
    ("T", &["s", "s", "empty", "single(I)", "union(T, T)", "inter(T, T)", "diff(T, T)"]),
    ("G", &["u", "u", "single(I)", "union(G, G)", "union(G, u)"]),
    ("D", &["d", "d", "M", "NODIM", "(D * D)", "(D / D)", "?(D ^ I)", "(D ^ C)"]),
    ("H", &["h", "Dot", "Bar(I)", "Fork(H, H)"]),
];

/// Marks a form that multiplies or divides variables.
const NONLINEAR: char = '?';

/// How many of the forms of `P` compare integers. They serve as its leaves.
const COMPARISONS: usize = 5;

/// Each variable, with its sort, its feature and the values that it may be given.
const VARIABLES: [(&str, &str, &str, &[&str]); 6] = [
    ("a", "int", "int indices", &["C"]),
    ("b", "int", "int indices", &["C"]),
    ("s", "int set", "sets", &["empty", "single(C)", "union(single(C), single(1))"]),
    ("u", "int bag", "bags", &["empty", "single(C)", "union(single(C), single(1))"]),
    ("d", "dim", "dimensions", &["NODIM", "M", "(M ^ C)", "(S / M)"]),
    ("h", "shape", "index datatypes", &["Dot", "Bar(C)", "Fork(Dot, Bar(C))"]),
];

const SHAPE: &str = "indexdatatype shape = Dot | Bar of int | Fork of shape * shape\n\n";

pub fn program(random: &mut Random) -> Generated {
    let claim = loop {
        let claim = expand(random.pick(&["P", "P", "(P and P)"]), 3, random);
        // With a witness to find as well, these would only run the solver out of time.
        if !(claim.contains('k') && claim.contains(NONLINEAR)) {
            break claim.replace(NONLINEAR, "");
        }
    };
    let words = tokens(&claim);
    let used: Vec<_> = VARIABLES.iter().filter(|(name, ..)| *name == "a" || words.contains(name)).collect();
    let binders: Vec<String> = used.iter().map(|(name, sort, ..)| format!("{name} : {sort}")).collect();
    let fixed: Vec<String> =
        used.iter().map(|(name, .., values)| format!("{name} = {}", expand(random.pick(values), 0, random))).collect();
    // The evaluator can try every witness between two bounds.
    let claim = match words.contains(&"k") {
        true => {
            format!("-exists k : int- [{} <= k and k <= {} and {claim}]", expand("a + C", 0, random), random.below(6))
        }
        false => format!("[{claim}]"),
    };
    let shape = if words.iter().any(|word| ["h", "Dot", "Bar"].contains(word)) { SHAPE } else { "" };
    let text = format!(
        "{shape}val f : -all {}- {{{}}} unit -> {claim} unit\nfun f () = ()",
        binders.join(", "),
        fixed.join(" and ")
    );
    let features = used.iter().map(|(_, _, feature, _)| *feature).chain(["arbitrary formulas"]).collect();
    Generated { text, features, is_intact: false }
}

fn expand(form: &str, depth: usize, random: &mut Random) -> String {
    let operand = |token: &str| match FORMS.iter().find(|(sort, _)| *sort == token) {
        Some((_, forms)) => {
            let is_leaf = |form: &&&str| !tokens(form).iter().any(|word| FORMS.iter().any(|(sort, _)| sort == word));
            let leaves = forms.iter().take_while(is_leaf).count();
            let usable = match leaves {
                0 if depth == 0 => COMPARISONS,
                1.. if depth == 0 || random.one_in(3) => leaves,
                _ => forms.len(),
            };
            expand(random.pick(&forms[..usable]), depth.saturating_sub(1), random)
        }
        None if token == "N" => format!("({})", number(random.pick(&[-3, -2, -1, 1, 2, 3, 4]))),
        None if token == "C" => format!("({})", number(random.pick(&[-4, -3, -2, -1, 0, 1, 1, 2, 2, 3, 4, 6]))),
        None => token.to_owned(),
    };
    tokens(form).into_iter().map(operand).collect()
}
