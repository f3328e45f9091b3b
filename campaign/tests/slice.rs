//! A seeded slice of the campaign, and tests that its parts can fail.

use campaign::run::{self, Fault};
use campaign::stability::{CHANGES, survives};
use campaign::survey::{Plan, Verdict, distinct, survey};
use campaign::trial::{Trial, with_tree};
use campaign::{generate, shrink::shrink};
use stardust_core::infer::tree::Site;
use stardust_core::refine::Facts;

/// The evaluator's opinion alone.
fn fault(program: &str) -> Option<Fault> {
    with_tree(program, |tree, _| run::probe(tree).violation.map(|violation| violation.fault)).unwrap()
}

#[test]
fn no_accepted_program_goes_wrong() {
    let judge = |seeds: &[u64]| seeds.iter().map(|seed| Verdict::of(*seed)).collect();
    let survey = survey(&Plan { first_seed: 0, count: 200, jobs: 1, batch: 10 }, judge, |_| {});
    assert!(survey.violations.is_empty(), "{survey}");
    assert!(survey.all.ran > 50 && survey.all.refuted > 50, "too few programs put the checker to the test:\n{survey}");
}

#[test]
fn the_seed_programs_are_accepted_and_run() {
    for seed in generate::seeds() {
        let trial = Trial::of(&seed.text).unwrap();
        assert!(trial.is_accepted() && trial.ran && trial.fault.is_none(), "{trial:?}\n{}", seed.text);
    }
}

#[test]
fn verdicts_are_stable() {
    for (change, first_seed) in CHANGES.into_iter().zip((1_000..).step_by(1_000)) {
        let outcomes =
            distinct(first_seed).filter_map(|(seed, each)| Some((survives(&each.text, change, seed)?, each.text)));
        for (survived, program) in outcomes.take(12) {
            assert!(survived, "{change:?} makes a difference to:\n{program}");
        }
    }
}

/// Each program is right with the first text in place of `?`, and has the fault with the second.
#[test]
fn the_evaluator_tells_twins_apart() {
    use Fault::*;
    const PARITY: &str = "datatype n = Z | Next of n datasort even = Z | Next of odd and odd = Next of even";
    const SMALL: &str =
        "datatype s with int datacon Small : -all n : int- {n < 3} int(n) -> s(n) datatype s = Small of int";
    let twins = [
        ("fun f i = if i >= 0 andalso i ? 2 then ssub (\"ab\", i) else #\"c\"", "<", "<=", ProvedAccessOutOfBounds),
        ("fun f i = case i mod ? of 0 => 1 | 1 => 0", "2", "~2", NoArmMatches),
        ("val f : -all n : int- int(n) -> int(n div 2) fun f n = ?", "n div 2", "Int.quot (n, 2)", ValueLacksItsType),
        (
            "val f : -all n : int- int(2 * n) -> int -> unit fun f _ _ = () fun g () = f ? 0",
            "4",
            "5",
            ArgumentLacksItsType,
        ),
        ("val f : (int(0) -> int) & (int -> int(?)) fun f _ = 1", "1", "2", ValueLacksItsType),
        ("val r : int(1) ref val r = ref 1 fun f () = r := ?", "1", "2", CellLacksItsType),
        ("val g : (int -> int(1)) -> int fun g h = h 0 fun f () = g (fn _ => ?)", "1", "0", ValueLacksItsType),
        ("val f : -all n : int- int(n) -> int fun f n = (n : int(?))", "n", "n + 1", ValueLacksItsType),
        ("fun f x = x * M + ?", "0.0", "S", DimensionsDiffer),
        (&format!("{PARITY} val f : odd -> ? fun f (Next x) = x"), "even", "odd", ValueLacksItsType),
        (&format!("{SMALL} fun f () = Small ?"), "2", "3", NoDataconApplies),
        ("val stop = raise Div fun f () = (?; case 1 of 0 => 0)", "stop + 1", "()", NoArmMatches),
    ];
    for (program, right, wrong, expected) in twins {
        assert_eq!(fault(&program.replace('?', right)), None, "{program}");
        assert_eq!(fault(&program.replace('?', wrong)), Some(expected), "{program}");
    }
}

#[test]
fn no_argument_is_made_up_that_a_program_could_not_supply() {
    let program = |cell: &str| format!("val f : {cell} -> int(0) ref fun f r = (r := 1; r)");
    assert_eq!(fault(&program("(int ref & int(0) ref)")), None);
    assert_eq!(fault(&program("int ref")), Some(Fault::ValueLacksItsType));
}

#[test]
fn false_facts_are_noticed() {
    let trace = with_tree("fun f 0 = 0 | f n = 6 div n", |tree, _| run::probe(tree)).unwrap();
    let every_site = || (0..100).map(Site).collect();
    let fault = |facts: Facts| trace.against(&facts).map(|violation| violation.fault);
    assert_eq!(fault(Facts::default()), None);
    assert_eq!(fault(Facts { dead_arms: every_site(), ..Facts::default() }), Some(Fault::DeadArmEntered));
    assert_eq!(fault(Facts { needless_checks: every_site(), ..Facts::default() }), Some(Fault::NeedlessCheckFails));
}

#[test]
fn shrinking_keeps_only_the_fault() {
    let program = "fun g x = x + 1\n\nfun f i = (print \"a\"; (g (ord (ssub (\"\", (i * 2))))))";
    let goes_wrong = |text: &str| with_tree(text, |tree, _| run::probe(tree).violation.is_some()).unwrap_or(false);
    assert_eq!(shrink(program, goes_wrong), "fun f i = (ssub (\"\", 0))");
}
