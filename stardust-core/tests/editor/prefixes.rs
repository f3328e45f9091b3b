//! A program that stops after any of its tokens gets a clean result: errors with places, and one at most for syntax.

use crate::expand;
use proc_macro2::{Group, TokenStream, TokenTree};
use stardust_core::diagnostic::Diagnostic;
use stardust_core::pipeline::on_large_stack;
use stardust_core::span::{Places, Span};
use stardust_core::syntax::{Source, lex_rust, lex_text, parse};
use std::fs;
use std::path::Path;

/// Short, with most forms of the language, and valid both as a file and inline.
const SAMPLE: &str = include_str!("sample.rml");

/// Every prefix of an example is parsed, and one in this many goes through all the stages.
const STRIDE: usize = 97;

#[test]
fn of_a_file() {
    check_file(SAMPLE, 1);
}

#[test]
fn of_a_block() {
    check_block(SAMPLE, 1);
}

#[test]
fn of_the_examples() {
    assert!(check_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples")) >= 6);
}

/// Gives the number of programs that it found.
fn check_folder(folder: &Path) -> usize {
    let check_path = |path: &Path| {
        if path.is_dir() {
            return check_folder(path);
        }
        let text = fs::read_to_string(path).unwrap();
        match text.split_once("::stardust! {\n").and_then(|(_, rest)| rest.split_once("\n    }\n")) {
            Some((block, _)) => check_block(block, STRIDE),
            None if path.extension().is_some_and(|extension| extension == "rml") => check_file(&text, STRIDE),
            None => return 0,
        }
        1
    };
    fs::read_dir(folder).unwrap().map(|entry| check_path(&entry.unwrap().path())).sum()
}

fn check_file(text: &str, stride: usize) {
    let whole = lex_text(text);
    let ends = (0..).map_while(|token| whole.range(Span { first: token, last: token })).map(|(_, end)| end);
    let prefixes = ends.map(|end| {
        let start: usize = text.split_inclusive('\n').take(end.line as usize - 1).map(str::len).sum();
        let length: usize = text[start..].chars().take(end.column as usize - 1).map(char::len_utf8).sum();
        lex_text(&text[..start + length])
    });
    check(&whole, prefixes, stride);
}

fn check_block(text: &str, stride: usize) {
    let tokens: TokenStream = text.parse().unwrap();
    let prefixes = (1..).map_while(|mut count| {
        let prefix = take(tokens.clone(), &mut count);
        (count == 0).then(|| lex_rust(prefix).0)
    });
    check(&lex_rust(tokens.clone()).0, prefixes, stride);
}

/// The first tokens, with the open brackets closed, as an editor closes them before it calls a macro.
fn take(tokens: TokenStream, count: &mut usize) -> TokenStream {
    let kept = tokens.into_iter().map_while(|token| {
        *count = count.checked_sub(1)?;
        let TokenTree::Group(whole) = token else { return Some(token) };
        let mut group = Group::new(whole.delimiter(), take(whole.stream(), count));
        group.set_span(whole.span());
        Some(group.into())
    });
    kept.collect()
}

fn check(whole: &Source, prefixes: impl Iterator<Item = Source>, stride: usize) {
    assert_eq!(expand(whole), []);
    for (at, source) in prefixes.enumerate() {
        let errors = if at % stride == 0 { expand(&source) } else { on_large_stack(|_| parse(&source).1).unwrap() };
        let is_clean = |error: &Diagnostic| error.code.0 < 900 && source.line(error.span).is_some();
        let syntax_errors = errors.iter().filter(|error| error.code.0 < 200).count();
        assert!(errors.iter().all(is_clean) && syntax_errors <= 1, "after token {at}: {errors:#?}");
    }
}
