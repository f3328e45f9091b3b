//! Runs a typed tree with everything checked. It shares no code with the refinement checker, and never sees a solver.
//!
//! | module | job |
//! |---|---|
//! | `eval`, `primitives` | what a program computes |
//! | `index` | indices as plain values, and equations over them |
//! | `fit` | whether a value has a type, as far as the value shows |
//! | `monitor` | the rest: it watches the later calls of a function and the later writes to a cell |
//! | `probe` | calls each top-level function on arguments that its annotation allows |
//!
//! What cannot be decided is let through, so that a [`Violation`] is a real one.

mod eval;
mod fit;
mod index;
mod monitor;
mod primitives;
mod probe;
mod value;

use stardust_core::infer::tree::{Dec, Program, Site, VarId};
use stardust_core::refine::Facts;
use stardust_core::span::Span;
use std::collections::{BTreeMap, HashMap};
use value::Value;

/// What a run saw. It needs no verdict, so it is also made for programs that are rejected.
#[derive(Default)]
pub struct Trace {
    pub violation: Option<Violation>,
    /// How many calls from outside returned or raised before their fuel ran out.
    pub finished_calls: usize,
    pub output: Vec<u8>,
    entered_arms: BTreeMap<Site, Span>,
    failed_checks: BTreeMap<Site, Span>,
}

/// Something that happens in no program that the checker accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    pub fault: Fault,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    ProvedAccessOutOfBounds,
    NoArmMatches,
    ArgumentLacksItsType,
    ValueLacksItsType,
    CellLacksItsType,
    NoDataconApplies,
    DimensionsDiffer,
    DeadArmEntered,
    NeedlessCheckFails,
}

/// Calls every top-level function several times, and forces every top-level value.
pub fn probe(program: &Program) -> Trace {
    Machine::new(program).finish(Machine::probe_all)
}

/// Calls `main ()` alone.
pub fn main(program: &Program) -> Trace {
    Machine::new(program).finish(Machine::call_main)
}

impl Trace {
    /// The first thing that went wrong, given what the checker has claimed.
    pub fn against(&self, facts: &Facts) -> Option<Violation> {
        let dead = facts.dead_arms.iter().filter_map(|site| self.entered_arms.get(site));
        let needless = facts.needless_checks.iter().filter_map(|site| self.failed_checks.get(site));
        let dead = dead.map(|span| Violation { fault: Fault::DeadArmEntered, span: *span });
        let needless = needless.map(|span| Violation { fault: Fault::NeedlessCheckFails, span: *span });
        self.violation.into_iter().chain(dead).chain(needless).next()
    }
}

struct Machine<'p> {
    program: &'p Program,
    /// The declaration of each top-level variable.
    declarations: HashMap<VarId, &'p Dec>,
    /// The top-level variables that have been evaluated.
    globals: HashMap<VarId, Outcome<'p>>,
    fuel: usize,
    /// Numbers unknown indices and local exceptions.
    next_id: u32,
    cells_made: usize,
    /// The cells in question are new, so they can have any type that their contents have.
    is_choosing_arguments: bool,
    trace: Trace,
}

type Outcome<'p, T = Value<'p>> = Result<T, Stop<'p>>;

#[derive(Clone)]
enum Stop<'p> {
    Raised(Value<'p>),
    Violated(Violation),
    /// The fuel is spent, or the run has left what the checker promises anything about.
    Abandoned,
}

impl<'p> Machine<'p> {
    fn new(program: &'p Program) -> Machine<'p> {
        let declared = |dec: &'p Dec| eval::variables(dec).into_iter().map(move |var| (var, dec));
        let declarations = program.basis.iter().chain(&program.decs).flat_map(declared).collect();
        let (globals, trace) = Default::default();
        Machine {
            program,
            declarations,
            globals,
            fuel: 0,
            next_id: 0,
            cells_made: 0,
            is_choosing_arguments: false,
            trace,
        }
    }

    fn finish(mut self, run: fn(&mut Self) -> Result<(), Violation>) -> Trace {
        self.trace.violation = run(&mut self).err();
        self.trace
    }

    fn spend(&mut self, steps: usize) -> Outcome<'p, ()> {
        self.fuel = self.fuel.checked_sub(steps).ok_or(Stop::Abandoned)?;
        Ok(())
    }

    fn fresh_id(&mut self) -> u32 {
        self.next_id += 1;
        self.next_id
    }
}

fn violated<'p, T>(fault: Fault, span: Span) -> Outcome<'p, T> {
    Err(Stop::Violated(Violation { fault, span }))
}
