//! From the typed tree to Rust syntax. It knows ML types and the checker's facts, and nothing of refinements, tokens or
//! the solver. `docs/code-generation.md` describes the code that comes out.
//!
//! ```text
//! tree --translate--> ir --analysis--> ir --body----> raw functions, which make no entry checks
//!                                         --export--> what Rust may call
//!                     types --> enums and structs
//! ```

mod analysis;
mod body;
pub mod export;
mod graph;
mod ir;
mod names;
mod primitives;
pub mod rust;
#[cfg(test)]
mod tests;
mod translate;
mod types;

use crate::diagnostic::Diagnostic;
use crate::infer::tree::Program;
use crate::refine::Facts;
use crate::span::Places;
use body::Context;
use names::{Names, snake};
use types::Types;

/// The items that a block leaves.
#[derive(Debug)]
pub struct Module {
    /// That of the private module which holds them all.
    pub name: String,
    pub types: Vec<rust::TypeItem>,
    pub functions: Vec<rust::Function>,
    pub dispatches: Vec<rust::Dispatch>,
    pub boundary: export::Boundary,
}

/// What becomes of the checks that the checker has proved needless, and of dead arms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Proofs {
    /// They are left out.
    #[default]
    Trusted,
    /// They stay, and panic with "a proof does not hold". This is for testing the checker.
    Audited,
}

/// Lowers a program that the checker has accepted.
pub fn lower(program: &Program, facts: &Facts, places: &dyn Places) -> (Module, Vec<Diagnostic>) {
    let proofs = if program.settings.audit_proofs { Proofs::Audited } else { Proofs::default() };
    with_context(program, facts, proofs, |context| {
        let (boundary, diagnostics) = export::boundary(context, facts, places);
        let (functions, dispatches) = body::functions(context);
        (Module { functions, dispatches, ..module(context, boundary) }, diagnostics)
    })
}

/// The public items of a program that has errors, with bodies that never return.
pub fn stubs(program: &Program, places: &dyn Places) -> Module {
    let facts = Facts::default();
    with_context(program, &facts, Proofs::Audited, |context| module(context, export::stubs(context, &facts, places)))
}

fn with_context<R>(program: &Program, facts: &Facts, proofs: Proofs, finish: impl FnOnce(&Context) -> R) -> R {
    let (mut unit, seen) = translate::translate(program, facts);
    let mut types = Types::new(program, seen);
    let roots = export::roots(program, &unit);
    let analysis = analysis::analyse(&mut unit, &types, &roots);
    types.closures_fail = analysis.failure.closures.fails;
    types.has_exn |= types.closures_fail || analysis.failure.any_function_fails();

    let mut taken = Names::default();
    let mut functions = vec![String::new(); unit.functions.len()];
    for id in roots.iter().chain(&analysis.reach.functions) {
        if functions[id.0].is_empty() {
            functions[id.0] = taken.fresh(&snake(&unit[*id].name));
        }
    }
    let foreign = export::foreign_names(program, &unit);
    let trusts_proofs = proofs == Proofs::Trusted;
    finish(&Context { unit: &unit, types: &types, analysis: &analysis, functions, foreign, taken, trusts_proofs })
}

fn module(context: &Context, boundary: export::Boundary) -> Module {
    let name = module_name(context.types.program);
    Module {
        name,
        types: context.types.items(boundary.withheld.as_deref()),
        functions: Vec::new(),
        dispatches: Vec::new(),
        boundary,
    }
}

/// Two blocks in one Rust module differ in what they declare, or at least in where. The hash is FNV-1a.
fn module_name(program: &Program) -> String {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    let headers = program.vars.iter().map(|var| &var.header);
    let headers = headers.chain(program.datatypes.iter().map(|data| &data.header));
    let headers = headers.chain(program.exceptions.iter().map(|exception| &exception.header));
    for header in headers.chain(program.abbreviations.iter().map(|abbreviation| &abbreviation.header)) {
        for byte in header.name.bytes().chain(header.span.first.to_le_bytes()) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        }
    }
    format!("__stardust_{:08x}", hash >> 32)
}
