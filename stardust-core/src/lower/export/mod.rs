//! What Rust may call: a thin public wrapper for each exported value, over the raw functions.

mod foreign;
mod overloads;
mod wrapper;

pub(super) use foreign::foreign_names;
pub use foreign::{ForeignBody, ForeignFunction};
pub use overloads::{Injection, Overload};
pub use wrapper::{Adapter, Outcome, Param, Passing, Wrapper};

use super::body::Context;
use super::ir::{FunctionId, Unit};
use super::names::{Names, snake};
use super::rust::Heading;
use crate::diagnostic::Diagnostic;
use crate::infer::tree::{Program, Scope, VarId};
use crate::refine::Facts;
use crate::span::Span;

#[derive(Debug, Default)]
pub struct Boundary {
    pub wrappers: Vec<Wrapper>,
    pub overloads: Vec<Overload>,
    pub injections: Vec<Injection>,
    pub foreign: Vec<ForeignFunction>,
    /// Whether the wrappers stand alone, because the program has errors.
    pub stubs: bool,
}

/// The functions that the wrappers call.
pub(super) fn roots(program: &Program, unit: &Unit) -> Vec<FunctionId> {
    exported(program, unit).map(|(_, function)| function).chain(unit.run).collect()
}

pub(super) fn boundary(context: &Context, facts: &Facts) -> (Boundary, Vec<Diagnostic>) {
    let (foreign, diagnostics) = foreign::functions(context);
    (Boundary { foreign, ..wrappers(context, facts) }, diagnostics)
}

pub(super) fn stubs(context: &Context, facts: &Facts) -> Boundary {
    Boundary { stubs: true, ..wrappers(context, facts) }
}

fn wrappers(context: &Context, _facts: &Facts) -> Boundary {
    let program = context.types.program;
    let mut items: Vec<Vec<(VarId, FunctionId)>> = Vec::new();
    for (var, function) in exported(program, context.unit) {
        let is_copy = |item: &&mut Vec<(VarId, _)>| {
            program[var].copy_of.is_some() && program[item[0].0].copy_of == program[var].copy_of
        };
        match items.iter_mut().rev().take(if program[var].copy_of.is_some() { usize::MAX } else { 0 }).find(is_copy) {
            Some(copies) => copies.push((var, function)),
            None => items.push(vec![(var, function)]),
        }
    }
    let (mut boundary, mut names, mut type_names) =
        (Boundary::default(), Names::default(), context.types.names.clone());
    let wanted: Vec<String> = items.iter().map(|copies| snake(&program[copies[0].0].header.name)).collect();
    for (copies, name) in items.iter().zip(names.public_all(&wanted)) {
        let header = &program[copies[0].0].header;
        let heading =
            Heading { name, span: header.span, docs: header.docs.clone(), attributes: header.attributes.clone() };
        match copies[..] {
            [(var, function)] => boundary.wrappers.push(Wrapper::new(context, heading, Some(var), function)),
            _ => overloads::add(context, heading, copies, [&mut names, &mut type_names], &mut boundary),
        }
    }
    if let Some(run) = context.unit.run {
        let docs = vec![" Evaluates the top-level declarations in order, once on each thread.".into()];
        let heading = Heading { name: names.fresh("run"), span: Span::NOWHERE, docs, attributes: Vec::new() };
        boundary.wrappers.push(Wrapper::new(context, heading, None, run));
    }
    boundary.injections = overloads::injections(context, items.iter().flatten().map(|(var, _)| &program[*var].ty));
    boundary
}

fn exported<'u>(program: &'u Program, unit: &'u Unit) -> impl Iterator<Item = (VarId, FunctionId)> + 'u {
    unit.top_level.iter().copied().filter(|(var, _)| program[*var].header.scope == Scope::Exported)
}
