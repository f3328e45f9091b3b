//! What must be known of the whole program before any function can be written in Rust.
//!
//! All that shows in a signature is worked out first, with dead arms and proved checks still in place. Only then does
//! [`tidy`] take the checker's facts into account.

mod calls;
mod dispatch;
mod failure;
pub mod liveness;
pub mod modes;
mod raises;
pub mod structure;
mod tidy;

pub use calls::Reach;
pub use failure::Failure;
pub use raises::{Raised, Raises, may_be_same};

use super::ir::{FunctionId, Local, Unit};
use super::types::Types;
use modes::Modes;
use std::collections::HashSet;

pub struct Analysis {
    /// Sets of functions that tail-call one another, or of one that tail-calls itself.
    pub loops: Vec<Vec<FunctionId>>,
    pub modes: Modes,
    /// The parameters of mode `View` that are `impl Fn` and not `&dyn Fn`.
    pub generic_params: HashSet<(FunctionId, Local)>,
    pub raises: Raises,
    pub failure: Failure,
    pub reach: Reach,
}

/// `roots` are the functions that Rust can call.
pub fn analyse(unit: &mut Unit, types: &Types, roots: &[FunctionId]) -> Analysis {
    let loops = calls::mark_jumps(unit, types.program.known);
    // An exported value may come to force a hidden one.
    let starts: Vec<FunctionId> = roots.iter().chain(&unit.values).copied().collect();
    let order = Reach::new(unit, &starts).functions;
    let modes = Modes::infer(unit, types, &order, &loops);
    let mut raises = Raises::infer(unit, types.program, &modes, &order);
    if raises.keep_values_in_order(unit) {
        raises = Raises::infer(unit, types.program, &modes, &order);
    }
    let generic_params = dispatch::generic_params(unit, &modes, &order, &loops);
    let failure = Failure::infer(unit, &order);
    for id in order {
        tidy::tidy(&mut unit.functions[id.0].body);
        liveness::number(&mut unit.functions[id.0].body);
    }
    Analysis { loops, modes, generic_params, raises, failure, reach: Reach::new(unit, roots) }
}
