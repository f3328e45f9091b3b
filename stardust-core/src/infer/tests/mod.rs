//! Every program here goes through [`check`], which also holds the tree to its promises.

mod annotations;
mod basis;
mod datatypes;
mod limits;
mod messages;
mod ml;
mod mutants;
mod unions;
mod well_typed;

use super::tree::{Program, Scope, Ty, TyCon, Var};
use crate::diagnostic::Diagnostic;
use crate::pipeline::on_large_stack;
use crate::syntax::{Source, lex_text, parse};

/// `expected` lists the errors as "S203 at `text`", with "; " between them. If there are none, it is the last
/// exported value with its type, as "f : int -> int".
#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(run(source, outcome), expected, "in\n{source}");
}

/// Checks a program, and its twin in which `right` has become `wrong`.
#[track_caller]
fn twins(source: &str, accepted: &str, (right, wrong): (&str, &str), rejected: &str) {
    check(source, accepted);
    assert_eq!(source.matches(right).count(), 1, "`{right}` must occur once in\n{source}");
    check(&source.replace(right, wrong), rejected);
}

fn run<T: Send>(text: &str, look: impl Fn(&Program, &[Diagnostic], &Source) -> T + Sync) -> T {
    let result = on_large_stack(|_| {
        let source = lex_text(text);
        let (surface, mut diagnostics) = parse(&source);
        let (program, more) = super::infer(&surface, &source);
        diagnostics.extend(more);
        well_typed::verify(&program);
        look(&program, &diagnostics, &source)
    });
    result.unwrap_or_else(|failure| panic!("{:?} in\n{text}", failure.notes))
}

fn outcome(program: &Program, diagnostics: &[Diagnostic], source: &Source) -> String {
    use crate::span::Places;
    let place = |error: &Diagnostic| format!("{} at `{}`", error.code, source.text(error.span).unwrap_or_default());
    let errors: Vec<String> = diagnostics.iter().filter(|it| it.is_error()).map(place).collect();
    match program.vars.iter().rfind(|var| var.header.scope == Scope::Exported) {
        Some(var) if errors.is_empty() => format!("{} : {}", var.header.name, show(program, &var.ty, false)),
        _ => errors.join("; "),
    }
}

fn var_named<'p>(program: &'p Program, name: &str) -> &'p Var {
    program.vars.iter().rfind(|var| *var.header.name == *name).unwrap()
}

/// A compound type inside another is always in parentheses, except to the right of an arrow.
fn show(program: &Program, ty: &Ty, nested: bool) -> String {
    let all = |parts: &[Ty], between| parts.iter().map(|it| show(program, it, true)).collect::<Vec<_>>().join(between);
    let wrap = |text: String| if nested { format!("({text})") } else { text };
    match ty {
        Ty::Var(var) => format!("{}{}", if program[*var].equality { "''" } else { "'" }, program[*var].name),
        Ty::Con(TyCon::Data(id), args) if program[*id].is_union => wrap(all(args, " | ")),
        Ty::Con(con, args) => {
            let name = match con {
                TyCon::Data(id) => program[*id].header.name.to_string(),
                _ => format!("{con:?}").to_lowercase(),
            };
            format!("{} {name}", all(args, " ")).trim().into()
        }
        Ty::Tuple(parts) if parts.is_empty() => "unit".into(),
        Ty::Tuple(parts) => wrap(all(parts, " * ")),
        Ty::Record(fields) => {
            let fields = fields.iter().map(|(label, ty)| format!("{label} : {}", show(program, ty, false)));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
        }
        Ty::Arrow(from, to) => wrap(format!("{} -> {}", show(program, from, true), show(program, to, false))),
    }
}
