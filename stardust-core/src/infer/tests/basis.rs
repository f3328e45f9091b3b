//! The basis itself.

use super::{run, twins, var_named, well_typed};
use crate::diagnostic::Diagnostic;
use crate::infer::basis::NoPlaces;
use crate::infer::tree::{Dec, Origin, Program, Scope};
use crate::pipeline::on_large_stack;
use crate::refine::{self, Options, Testing};
use crate::solver::{Choice, Host};

#[test]
fn the_basis_is_well_typed_and_read_only_as_needed() {
    let (program, diagnostics) = crate::infer::whole_basis();
    assert_eq!(diagnostics, []);
    well_typed::verify(&program);
    assert!(program.vars.iter().all(|var| !matches!(var.origin, Origin::Rust { .. })));
    assert!(program.vars.iter().all(|var| var.header.scope == Scope::Local || var.annotation.is_some()));

    let values = |program: &Program| {
        program.basis.iter().filter(|it| !matches!(it, Dec::Datatypes(_) | Dec::Exception(_))).count()
    };
    assert_eq!(run("val x = 1", |program, _, _| values(program)), 0);
    assert_eq!(run("val x = (rev [KG], rev [])", |program, _, _| values(program)), 3);
    twins("val x = rev [1]", "x : int list", ("rev [1]", "Basis.revOnto ([1], [])"), "S201 at `Basis.revOnto`");
}

#[test]
fn the_written_functions_have_their_refined_types() {
    let (mut program, _) = crate::infer::whole_basis();
    assert_eq!(refinement_errors(&program), []);

    let of_max = var_named(&program, "Int.max").annotation.clone();
    program.vars.iter_mut().find(|var| &*var.header.name == "Int.min").unwrap().annotation = of_max;
    assert_ne!(refinement_errors(&program), []);
}

fn refinement_errors(program: &Program) -> Vec<Diagnostic> {
    let testing = Testing { basis: true, ..Testing::default() };
    let options =
        Options { solver: Choice::from_env(Host::Process), facts: false, warnings: false, threads: None, testing };
    on_large_stack(|_| refine::check(program, &NoPlaces, &options).1).unwrap()
}
