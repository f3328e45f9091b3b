//! Laws of subtyping and of grammar datasorts, on seeded random types.
//!
//! `A` is a subtype of `B` when the identity function checks at `A -> B`, so these go through the whole checker.

use crate::pipeline::{Goal, compile};
use crate::span::Places;
use crate::syntax::lex_text;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::collections::BTreeSet;

/// For each pair of types, whether the first is a subtype of the second.
fn subtypes(declarations: &str, pairs: &[(String, String)]) -> Vec<bool> {
    let functions = pairs.iter().map(|(lower, upper)| format!("\nval f : ({lower}) -> ({upper}) fun f x = x"));
    let source = lex_text(&(declarations.replace('\n', " ") + &functions.collect::<String>()));
    let mut holds = vec![true; pairs.len()];
    for error in compile(&source, Goal::Check).diagnostics.iter().filter(|each| each.is_error()) {
        assert!((300..400).contains(&error.code.0), "{error:?} in {pairs:?}");
        holds[source.line(error.span).unwrap() as usize - 2] = false;
    }
    holds
}

fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(3);
    ProptestConfig { cases, rng_seed, failure_persistence: None, max_shrink_iters: 20, ..ProptestConfig::default() }
}

const COLOURS: &str = "datasort colour : red < warm; amber < warm; warm < colour
    datacon Red : red datacon Amber : amber datacon Blue : colour
    datatype colour = Red | Amber | Blue";

fn one_of(texts: &'static [&'static str]) -> BoxedStrategy<String> {
    prop::sample::select(texts).prop_map(str::to_owned).boxed()
}

fn combined(part: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let joined =
        (part.clone(), one_of(&["&", "|"]), part.clone()).prop_map(|(a, join, b)| format!("(({a}) {join} ({b}))"));
    prop_oneof![2 => part, 1 => joined].boxed()
}

/// Refinements of one ML type, which `shape` picks.
fn refinement(shape: usize) -> BoxedStrategy<String> {
    let colour = || combined(one_of(&["red", "amber", "warm", "colour"]));
    let number =
        || combined(one_of(&["int", "int(1)", "(-exists k : nat- int(k))", "(-exists k : int- [0 < k < 3] int(k))"]));
    let built = |a: BoxedStrategy<String>, join: &'static str, b: BoxedStrategy<String>| {
        (a, b).prop_map(move |(a, b)| format!("({a}) {join} {b}")).boxed()
    };
    match shape {
        0 => colour(),
        1 => combined(built(number(), "*", colour())),
        2 => combined(built(colour(), "->", number())),
        3 => built(number(), "list", one_of(&["", "", "(2)"])),
        _ => built(colour(), "ref", one_of(&[""])),
    }
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn subtyping_is_reflexive_and_transitive(types in (0usize..5).prop_flat_map(|shape| prop::array::uniform5(refinement(shape)))) {
        let pairs: Vec<_> = types.iter().flat_map(|a| types.iter().map(move |b| (a.clone(), b.clone()))).collect();
        let holds = subtypes(COLOURS, &pairs);
        let below = |a: usize, b: usize| holds[a * types.len() + b];
        for (a, b, c) in (0..125).map(|n| (n / 25, n / 5 % 5, n % 5)) {
            prop_assert!(below(a, a), "{}", types[a]);
            prop_assert!(!below(a, b) || !below(b, c) || below(a, c), "{} <= {} <= {}", types[a], types[b], types[c]);
        }
    }
}

const SORTS: usize = 3;

/// A constructor of `datatype t = A | B | U of t | P of t * t`, and the sorts of its arguments. `SORTS` is `t` itself.
type Production = (usize, [usize; 2]);
const CONSTRUCTORS: [(&str, usize); 4] = [("A", 0), ("B", 0), ("U", 1), ("P", 2)];

fn sort_name(sort: usize) -> String {
    if sort == SORTS { "t".to_owned() } else { format!("s{sort}") }
}

fn declarations(grammar: &[Vec<Production>]) -> String {
    let production = |(con, args): &Production| {
        let (name, arity) = CONSTRUCTORS[*con];
        let args: Vec<String> = args[..arity].iter().map(|sort| sort_name(*sort)).collect();
        if arity == 0 { name.to_owned() } else { format!("{name} of {}", args.join(" * ")) }
    };
    let sort = |(number, all): (usize, &Vec<Production>)| {
        format!("s{number} = {}", all.iter().map(production).collect::<Vec<_>>().join(" | "))
    };
    format!(
        "datatype t = A | B | U of t | P of t * t datasort {}",
        grammar.iter().enumerate().map(sort).collect::<Vec<_>>().join(" and ")
    )
}

/// The sets of sorts that values have, as bits. Values are enumerated by depth until a depth brings no new set.
fn enumerate(grammar: &[Vec<Production>]) -> BTreeSet<usize> {
    let sorts_of = |con: usize, args: [usize; 2]| {
        let derives = |(other, sorts): &Production| {
            *other == con && (0..CONSTRUCTORS[con].1).all(|at| args[at] >> sorts[at] & 1 == 1)
        };
        (0..SORTS).filter(|sort| grammar[*sort].iter().any(derives)).fold(1 << SORTS, |bits, sort| bits | 1 << sort)
    };
    let mut found = BTreeSet::from([sorts_of(0, [0, 0]), sorts_of(1, [0, 0])]);
    loop {
        let pairs = found.iter().flat_map(|a| found.iter().map(|b| [*a, *b]));
        let deeper: BTreeSet<usize> = pairs.flat_map(|args| [sorts_of(2, args), sorts_of(3, args)]).collect();
        if deeper.is_subset(&found) {
            return found;
        }
        found.extend(deeper);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn grammars_agree_with_their_values(
        grammar in prop::array::uniform3(prop::collection::vec((0usize..4, prop::array::uniform2(0..=SORTS)), 1..5)),
    ) {
        // Every intersection of at most two sorts, against every union of at most two.
        let sets = || (0usize..1 << SORTS).filter(|bits| bits.count_ones() <= 2);
        let written = |bits: usize, join: &str, none: &str| {
            let names: Vec<String> = (0..SORTS).filter(|sort| bits >> sort & 1 == 1).map(sort_name).collect();
            if names.is_empty() { none.to_owned() } else { names.join(join) }
        };
        let questions: Vec<(usize, usize)> = sets().flat_map(|within| sets().map(move |outside| (within, outside))).collect();
        let pairs: Vec<_> = questions.iter().map(|(within, outside)| (written(*within, " & ", "t"), written(*outside, " | ", "bot"))).collect();
        let (values, declared) = (enumerate(&grammar), declarations(&grammar));
        for (((within, outside), pair), holds) in questions.iter().zip(&pairs).zip(subtypes(&declared, &pairs)) {
            let expected = values.iter().all(|sorts| sorts & within != *within || sorts & outside != 0);
            prop_assert_eq!(holds, expected, "{:?} with {}", pair, declared);
        }
    }
}
