//! What the refinement checker accepts and rejects.
//!
//! Each test is a program that must check, with twins: small edits of it that must each be rejected with a given code.
//! The wording of errors is tested with the command line.

mod annotations;
mod datasorts;
mod defaults;
mod dependent;
mod domains;
mod effects;
mod examples;
mod expected;
mod facts;
mod grammars;
mod inference;
mod mixed;
mod polymorphism;
mod scale;
mod structures;
mod vacuity;

use stardust_core::diagnostic::Diagnostic;
use stardust_core::pipeline::{self, Goal};
use stardust_core::span::Places;
use stardust_core::{render, syntax};

/// The code of the first error, the text to replace, and its replacement.
type Twin<'a> = (u16, &'a str, &'a str);

#[track_caller]
fn check(program: &str, twins: &[Twin<'_>]) {
    assert!(!twins.is_empty(), "a program needs a twin, to show that its check can fail");
    if let Some((_, error)) = first_error(program) {
        panic!("the program was rejected on {error}");
    }
    for &(code, old, new) in twins {
        match first_error(&edit(program, old, new)) {
            Some((found, error)) => assert!(found == code, "`{old}` to `{new}` should give S{code}, not {error}"),
            None => panic!("`{old}` to `{new}` should give S{code}, but was accepted"),
        }
    }
}

#[track_caller]
fn edit(program: &str, old: &str, new: &str) -> String {
    assert_eq!(program.matches(old).count(), 1, "`{old}` must occur exactly once");
    program.replace(old, new)
}

fn first_error(program: &str) -> Option<(u16, String)> {
    let source = syntax::lex_text(program);
    let error = pipeline::compile(&source, Goal::Check).diagnostics.into_iter().find(Diagnostic::is_error)?;
    Some((error.code.0, format!("line {}: {}", source.line(error.span).unwrap_or(0), render::message(&error))))
}
