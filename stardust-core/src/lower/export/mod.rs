//! What Rust may call and hold, such that safe Rust cannot break a proof. `docs/boundary.md` is the user's view.
//!
//! | file | decides |
//! |---|---|
//! | `exposure` | which refined types may meet Rust as bare Rust types |
//! | `sorts`, `witness` | the struct for each datasort, and its conversions |
//! | `crossing` | the Rust type for a refined type: bare, a witness, or opaque |
//! | `check` | the code that tests what the Rust type does not say |
//! | `entry`, `wrapper`, `overloads` | calls from Rust |
//! | `callback`, `foreign` | calls to Rust, and soft claims |
//!
//! Whatever cannot be checked is refused: the function keeps only its `unsafe` form, or the program is an error.

mod callback;
mod check;
mod crossing;
mod docs;
mod entry;
mod exposure;
mod foreign;
mod overloads;
mod refined;
mod refusal;
mod show;
mod sorts;
mod witness;
mod wrapper;

pub use callback::Callback;
pub use check::{CHECK, Validator};
pub use crossing::{Cell, Crossing, Opaque};
pub use entry::{Entry, Handing, Outcome, Param, Passing};
pub(super) use foreign::foreign_names;
pub use foreign::{ForeignBody, ForeignFunction, Primitive, RustItem};
pub use overloads::{Injection, Overload};
pub use witness::{Witness, derived};
pub use wrapper::Wrapper;

use super::body::Context;
use super::ir::{FunctionId, Shape, Unit};
use super::names::{Names, snake};
use super::rust::Heading;
use super::types::Types;
use crate::diagnostic::Diagnostic;
use crate::infer::tree::{ExnId, Program, Scope, TyCon, VarId};
use crate::refine::Facts;
use crate::span::{Places, Span};
use check::Checks;
use exposure::Exposure;
use refusal::Refusal;
use sorts::Sorts;

#[derive(Debug, Default)]
pub struct Boundary {
    pub witnesses: Vec<Witness>,
    pub opaques: Vec<Opaque>,
    pub validators: Vec<Validator>,
    pub wrappers: Vec<Wrapper>,
    pub overloads: Vec<Overload>,
    pub injections: Vec<Injection>,
    pub foreign: Vec<ForeignFunction>,
    /// The variant of `Exn` that stands in for an exception whose argument Rust may not have, if there is one.
    pub withheld: Option<String>,
    /// Whether the wrappers stand alone, because the program has errors.
    pub stubs: bool,
}

struct Planner<'a> {
    context: &'a Context<'a>,
    program: &'a Program,
    types: &'a Types<'a>,
    facts: &'a Facts,
    places: &'a dyn Places,
    exposure: &'a Exposure<'a>,
    sorts: &'a Sorts<'a>,
    checks: Checks<'a>,
    type_names: Names,
    opaques: Vec<Opaque>,
    /// How many values of the present item have been hidden in a way that lets no safe function take them back.
    open_opaques: usize,
    /// What it checks on entry.
    notes: Vec<String>,
    /// What it checks when a closure or a returned function is called.
    later: Vec<String>,
    refusals: Vec<Refusal>,
}

/// What planning one item has found.
struct Findings {
    checks: Vec<String>,
    refusal: Option<Refusal>,
}

/// How much a planner had gathered, so that an attempt can be taken back.
#[derive(Clone)]
struct Checkpoint {
    validators: usize,
    opaques: usize,
    open_opaques: usize,
    notes: usize,
    later: usize,
    refusals: usize,
}

/// The functions that the wrappers call.
pub(super) fn roots(program: &Program, unit: &Unit) -> Vec<FunctionId> {
    exported(program, unit).map(|(_, function)| function).chain(unit.run).collect()
}

pub(super) fn boundary(context: &Context, facts: &Facts, places: &dyn Places) -> (Boundary, Vec<Diagnostic>) {
    with_planner(context, facts, places, |mut planner| {
        let (mut foreign, mut diagnostics) = (Vec::new(), Vec::new());
        for (each, name) in context.unit.foreign.iter().zip(&context.foreign) {
            match planner.foreign(each, name) {
                Ok(function) => foreign.push(function),
                Err(error) => diagnostics.push(error),
            }
        }
        (Boundary { foreign, ..planner.finish() }, diagnostics)
    })
}

pub(super) fn stubs(context: &Context, facts: &Facts, places: &dyn Places) -> Boundary {
    with_planner(context, facts, places, |planner| Boundary { stubs: true, validators: Vec::new(), ..planner.finish() })
}

fn with_planner<R>(context: &Context, facts: &Facts, places: &dyn Places, plan: impl FnOnce(Planner) -> R) -> R {
    let (types, program) = (context.types, context.types.program);
    let exposure = &Exposure::new(program, types.closures_fail);
    let sorts = &Sorts::new(program, exposure);
    plan(Planner {
        context,
        program,
        types,
        facts,
        places,
        exposure,
        sorts,
        checks: Checks::new(types, exposure, sorts),
        type_names: types.names.clone(),
        opaques: Vec::new(),
        open_opaques: 0,
        notes: Vec::new(),
        later: Vec::new(),
        refusals: Vec::new(),
    })
}

impl Planner<'_> {
    fn finish(mut self) -> Boundary {
        let (program, items) = (self.program, items(self.program, self.context.unit));
        let mut boundary = Boundary { witnesses: self.witnesses(), withheld: self.withheld(), ..Boundary::default() };
        let wanted: Vec<String> = items.iter().map(|copies| snake(&program[copies[0].0].header.name)).collect();
        let mut names = Names::default();
        let public = names.public_all(&wanted);
        let run = self.context.unit.run.map(|run| (run, names.fresh("run")));
        for (copies, name) in items.iter().zip(public) {
            let header = &program[copies[0].0].header;
            let heading =
                Heading { name, span: header.span, docs: header.docs.clone(), attributes: header.attributes.clone() };
            match copies[..] {
                [(var, function)] => boundary.wrappers.push(self.wrapper(heading, Some(var), function, &mut names)),
                _ => self.overload(heading, copies, &mut names, &mut boundary),
            }
        }
        if let Some((run, name)) = run {
            let docs = vec![" Evaluates the top-level declarations in order, once on each thread.".into()];
            let heading = Heading { name, span: Span::NOWHERE, docs, attributes: Vec::new() };
            boundary.wrappers.push(self.wrapper(heading, None, run, &mut names));
        }
        boundary.injections =
            overloads::injections(self.types, items.iter().flatten().map(|(var, _)| &program[*var].ty));
        Boundary { opaques: self.opaques, validators: self.checks.validators, ..boundary }
    }

    fn withheld(&self) -> Option<String> {
        let mut variants = Names::default();
        for id in (0..self.program.exceptions.len()).map(|id| ExnId(id as u32)) {
            variants.fresh(self.types.variant(Shape::Exn(id)).trim_start_matches("Exn::"));
        }
        self.exposure.is_opaque(TyCon::Exn).then(|| variants.fresh("Opaque"))
    }

    /// Plans one public function or one `primitive val`.
    fn item<R>(&mut self, plan: impl FnOnce(&mut Self) -> R) -> (R, Findings) {
        self.checks.forget_names();
        self.checks.used.clear();
        let planned = plan(self);
        let checks = self.notes.drain(..).chain(self.later.drain(..)).collect();
        (planned, Findings { checks, refusal: self.refusals.drain(..).next() })
    }

    fn refuse(&mut self, why: Refusal) {
        self.refusals.push(why);
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            validators: self.checks.validators.len(),
            opaques: self.opaques.len(),
            open_opaques: self.open_opaques,
            notes: self.notes.len(),
            later: self.later.len(),
            refusals: self.refusals.len(),
        }
    }

    fn roll_back(&mut self, to: Checkpoint) {
        self.checks.validators.truncate(to.validators);
        self.opaques.truncate(to.opaques);
        self.open_opaques = to.open_opaques;
        self.notes.truncate(to.notes);
        self.later.truncate(to.later);
        self.refusals.truncate(to.refusals);
    }

    /// How much of a burden on Rust the latest attempt is.
    fn cost_since(&self, start: &Checkpoint) -> u8 {
        let now = self.checkpoint();
        4 * u8::from(now.refusals > start.refusals)
            + 2 * u8::from(now.open_opaques > start.open_opaques)
            + u8::from(now.later > start.later)
    }
}

/// The exported variables, with the copies of a function at several ML types together.
fn items(program: &Program, unit: &Unit) -> Vec<Vec<(VarId, FunctionId)>> {
    let mut items: Vec<Vec<(VarId, FunctionId)>> = Vec::new();
    for (var, function) in exported(program, unit) {
        let first = program[var].copy_of;
        match first.and_then(|_| items.iter_mut().rfind(|copies| program[copies[0].0].copy_of == first)) {
            Some(copies) => copies.push((var, function)),
            None => items.push(vec![(var, function)]),
        }
    }
    items
}

fn exported<'u>(program: &'u Program, unit: &'u Unit) -> impl Iterator<Item = (VarId, FunctionId)> + 'u {
    unit.top_level.iter().copied().filter(|(var, _)| program[*var].header.scope == Scope::Exported)
}
