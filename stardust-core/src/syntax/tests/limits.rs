//! Large programs parse, and absurd ones are refused.

use super::{codes, inline};
use crate::pipeline::on_large_stack;
use crate::syntax::{Position, Source, lex_text, parse};

fn codes_of(source: &Source) -> Vec<u16> {
    on_large_stack(|_| codes(source)).unwrap()
}

#[test]
fn large_programs_parse() {
    for text in [
        format!("val v = [{}0]", "1, ".repeat(10_000)),
        format!("val v = let {} in a end", "val a = 1 ".repeat(10_000)),
        format!("val v = ({}())", "f 1; ".repeat(10_000)),
        "fun f x = x\n".repeat(5_000),
        format!("val v = {}0", "f (x * 2) + ".repeat(1_000)),
        format!("val v = {}nil", "1 :: ".repeat(1_000)),
        format!("val v = {}0", "if a then 1 else ".repeat(1_000)),
        format!("val v = {}0{}", "Cons (1, ".repeat(1_000), ")".repeat(1_000)),
    ] {
        assert_eq!(codes_of(&lex_text(&text)), [], "{}", &text[..30]);
    }
}

#[test]
fn every_kind_of_nesting_and_chain_is_bounded() {
    let terms = [
        "(",
        "[",
        "{a = ",
        "1 + ",
        "1 :: ",
        "f ",
        "a andalso ",
        "fn x => ",
        "raise ",
        "let val a = ",
        "x handle _ => ",
    ];
    let types = ["(", "a -> ", "a ", "-all a : s- ", "-exists a : s- ", "[p] ", "{p} ", "{a : "];
    let indices = ["(", "1 + ", "a ^ ", "~ ", "not ", "#1 ", "a < ", "f("];
    let kinds: [(&str, &[&str]); 9] = [
        ("val v = ", &terms),
        ("val v = x ", &[": t "]),
        ("val v : ", &types),
        ("val v : t(", &indices),
        ("val ", &["(", "a as ", "a :: ", "{a = "]),
        ("val [", &["_, "]),
        ("indexsort s = ", &["(", "{a : "]),
        ("indexsort s = a ", &["set "]),
        ("", &["local ", "("]),
    ];
    for (prefix, units) in kinds {
        for unit in units {
            assert_eq!(codes_of(&lex_text(&format!("{prefix}{}", unit.repeat(3_000)))), [910], "{prefix}{unit}");
        }
    }
}

#[test]
fn chains_inside_chains_add_up() {
    let sums = format!("val v = {}1{}", "(".repeat(3), format!("{})", " + 1".repeat(1_000)).repeat(3));
    assert_eq!(codes_of(&lex_text(&sums)), [910]);
}

#[test]
fn shorthands_cannot_multiply_a_program() {
    let comparisons = format!("val v : t({}a{})", "(a = ".repeat(40), " = a)".repeat(40));
    let binders = format!("val v : -all {}a : {}s- t", "a, ".repeat(1_000), "s * ".repeat(1_000));
    assert_eq!([comparisons, binders].map(|text| codes_of(&lex_text(&text))), [[911], [911]]);
}

#[test]
fn rust_tokens_are_lexed_on_a_small_stack() {
    let text = format!("val v = {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    let lexer = std::thread::Builder::new().stack_size(256 << 10).spawn(move || inline(&text));
    assert_eq!(codes_of(&lexer.unwrap().join().unwrap()), [910]);
}

#[test]
fn places_are_exact_again_after_a_very_long_line() {
    let source = inline(&format!("val v = [{}~1]\nval w = = 1", "1, ".repeat(5_000)));
    let places: Vec<_> = parse(&source).1.iter().map(|error| source.range(error.span).unwrap().0).collect();
    assert_eq!(places, [Position { line: 2, column: 9 }]);
}

#[test]
fn length_is_bounded() {
    assert_eq!(codes_of(&lex_text(&";".repeat(1_000_001))), [911]);
}
