mod errors;
mod generate;
mod grammar;
mod lexers;
mod limits;
mod print;
mod round_trip;

use super::ast::Program;
use super::{Source, lex_rust, lex_text, parse};

fn inline(text: &str) -> Source {
    lex_rust(text.parse().unwrap()).0
}

#[track_caller]
fn accepted(source: &Source) -> Program {
    let (program, errors) = parse(source);
    assert!(errors.is_empty(), "{errors:#?}");
    program
}

/// The tree without its spans.
fn shape(program: &Program) -> String {
    let debug = format!("{program:?}");
    let mut pieces = debug.split("Span { first: ");
    pieces.next().into_iter().chain(pieces.map(|piece| piece.split_once('}').unwrap().1)).collect()
}

/// Asserts that two sources give one tree.
#[track_caller]
fn same(left: &Source, right: &str) {
    let (left, right) = (accepted(left), accepted(&lex_text(right)));
    let show = |program| print::program(program, print::Dialect::File);
    assert!(shape(&left) == shape(&right), "\n{}\nis not\n{}", show(&left), show(&right));
}

/// The codes of a source's errors.
fn codes(source: &Source) -> Vec<u16> {
    parse(source).1.iter().map(|error| error.code.0).collect()
}
