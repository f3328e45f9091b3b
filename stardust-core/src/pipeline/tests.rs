use super::{Compiled, Goal, Trust, compile};
use crate::span::{Places, Span};
use crate::syntax::{Source, lex_rust, lex_text};

/// Valid both as a file and inline.
const SAMPLE: &str = include_str!("sample.rml");

fn expand(source: &Source) -> Compiled {
    let mut compiled = compile(source, Goal::Macro);
    compiled.emit(quote::quote!(::stardust), &|_| proc_macro2::Span::call_site());
    compiled
}

fn codes(text: &str) -> Vec<u16> {
    expand(&lex_text(text)).diagnostics.iter().map(|error| error.code.0).collect()
}

/// The sample up to the end of each of its tokens.
fn prefixes() -> Vec<&'static str> {
    let source = lex_text(SAMPLE);
    let ends = (0..).map_while(|token| source.range(Span { first: token, last: token })).map(|(_, end)| end);
    let line_start = |line: u32| SAMPLE.split_inclusive('\n').take(line as usize - 1).map(str::len).sum::<usize>();
    ends.map(|end| &SAMPLE[..line_start(end.line) + end.column as usize - 1]).collect()
}

/// An editor closes the open brackets before it calls a macro.
fn closed(prefix: &str) -> String {
    let mut closers = Vec::new();
    for c in prefix.chars() {
        match c {
            '(' => closers.push(')'),
            '[' => closers.push(']'),
            '{' => closers.push('}'),
            ')' | ']' | '}' => _ = closers.pop(),
            _ => {}
        }
    }
    prefix.chars().chain(closers.into_iter().rev()).collect()
}

fn check_prefixes(lex: fn(&str) -> Source) {
    assert_eq!(expand(&lex(SAMPLE)).diagnostics, []);
    for prefix in prefixes() {
        let source = lex(prefix);
        let errors = expand(&source).diagnostics;
        let is_clean = errors.iter().all(|error| error.code.0 < 900 && source.line(error.span).is_some());
        assert!(is_clean && errors.iter().filter(|error| error.code.0 < 200).count() <= 1, "{prefix}\n{errors:#?}");
    }
}

#[test]
fn every_prefix_of_a_file_gives_a_clean_result() {
    check_prefixes(lex_text);
}

#[test]
fn every_prefix_of_a_block_gives_a_clean_result() {
    check_prefixes(|prefix| lex_rust(closed(prefix).parse().unwrap()).0);
}

#[test]
fn the_errors_of_all_stages_come_in_source_order() {
    let text = "val one : int(1) val one = 2\nval two = )\nval three = 1 + true\nval four = two + three";
    assert_eq!(codes(text).iter().map(|code| code / 100).collect::<Vec<_>>(), [3, 1, 2]);
}

#[test]
fn every_stage_copes_with_the_deepest_trees() {
    let nest = |open: &str, middle: &str, close: &str| format!("{}{middle}{}", open.repeat(2_490), close.repeat(2_490));
    for body in [nest("", "x", " + 1"), nest("~ (", "x", ")"), nest("if b then 1 else ", "x", "")] {
        let codes = codes(&format!("fun f (b, x : int) = {body}"));
        assert!(codes.iter().all(|code| (900..910).contains(code)), "{}: {codes:?}", &body[..20]);
    }
}

#[test]
fn only_unchecked_claims_are_listed_as_trusted() {
    let source = lex_text(
        "primitive val a : int -> int = \"a\" local unsafe primitive val b : int -> int = \"b\" in end
         fun f x = let val y = (x :? int(1)) in [unsafe (y + 1 : int(3))] end",
    );
    let describe = |kind: &Trust| match kind {
        Trust::Claim(term) => source.text(*term).unwrap(),
        Trust::Primitive(path) => path.clone(),
    };
    assert_eq!(
        compile(&source, Goal::Check).trusted.iter().map(|it| describe(&it.kind)).collect::<Vec<_>>(),
        ["b", "y + 1"]
    );
}
