//! The functions that raw code calls for a `primitive val`, and to test a soft claim.

use crate::diagnostic::Diagnostic;
use crate::infer::tree::{Origin, Program};
use crate::lower::body::Context;
use crate::lower::ir::{Foreign, ForeignKind, Unit};
use crate::lower::names::{Names, snake};
use crate::lower::rust::{Generic, Type};
use crate::span::Span;

/// An item of the module `foreign`.
#[derive(Debug)]
pub struct ForeignFunction {
    pub name: String,
    pub generics: Vec<Generic>,
    pub params: Vec<Type>,
    pub result: Type,
    pub body: ForeignBody,
}

#[derive(Debug)]
pub enum ForeignBody {
    /// Calls the user's function.
    Rust { path: String, span: Span },
}

/// A name for each of [`Unit::foreign`].
pub(in crate::lower) fn foreign_names(program: &Program, unit: &Unit) -> Vec<String> {
    let mut names = Names::default();
    let name = |foreign: &Foreign| match foreign.kind {
        ForeignKind::Rust(var) => names.fresh(&snake(&program[var].header.name)),
        ForeignKind::Claim { .. } => names.fresh("claim"),
    };
    unit.foreign.iter().map(name).collect()
}

pub(super) fn functions(context: &Context) -> (Vec<ForeignFunction>, Vec<Diagnostic>) {
    let (types, mut functions, mut diagnostics) = (context.types, Vec::new(), Vec::new());
    for (foreign, name) in context.unit.foreign.iter().zip(&context.foreign) {
        let body = match &foreign.kind {
            ForeignKind::Rust(var) => {
                let Origin::Rust { path, path_span, .. } = &types.program[*var].origin else { continue };
                ForeignBody::Rust { path: path.clone(), span: *path_span }
            }
            ForeignKind::Claim { span, .. } => {
                diagnostics.push(Diagnostic::error(
                    401,
                    *span,
                    "this claim is not proved, and cannot be checked at run time",
                ));
                continue;
            }
        };
        let scope = types.scope(&foreign.generics);
        let params = foreign.params.iter().map(|ty| types.rust(ty, &scope)).collect();
        let (generics, result) = (types.generics(&scope), types.rust(&foreign.result, &scope));
        functions.push(ForeignFunction { name: name.clone(), generics, params, result, body });
    }
    (functions, diagnostics)
}
