//! What the checker tells `lower`. Each fact holds on every visit of its site.

use crate::infer::tree::{IndexVarId, Site, VarId};
use std::collections::{BTreeMap, BTreeSet};

/// No array, vector or string is longer than this. The runtime enforces it, and proofs about overflow rest on it.
pub const MAX_LENGTH: i64 = 1 << 56;

/// Beyond these, an accepted program has no match or `val` pattern that can fail, and every `sub`, `update`, `vsub`
/// and `ssub` in it is in bounds. All of it holds only while callers respect the annotations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Arms that no value reaches.
    pub dead_arms: BTreeSet<Site>,
    /// Sites whose run-time check cannot fail:
    /// - an `Apply` of `IntAdd`, `IntSub`, `IntMul`, `IntNeg` or `IntAbs` does not overflow;
    /// - one of `IntDiv`, `IntMod`, `IntQuot` or `IntRem` has a positive divisor;
    /// - one of `ArraySub`, `ArrayUpdate`, `VectorSub` or `StringSub` is in bounds;
    /// - a soft claim holds.
    pub needless_checks: BTreeSet<Site>,
    /// For each soft claim that is visited, whether all that no run-time check can see is proved: what it says of
    /// functions, of dimensions, and of the contents of refs and arrays.
    pub checkable_claims: BTreeMap<Site, bool>,
    /// For each soft claim, where the run-time check can find the index variables that are free in its type.
    /// A variable that is missing cannot be found.
    pub readings: BTreeMap<Site, BTreeMap<IndexVarId, Reading>>,
    /// Top-level variables with no annotation whose values are not known to have the default refinement of their
    /// type, such as another name for a function with a precondition. Safe Rust must not get at them.
    pub sharper_than_default: BTreeSet<VarId>,
}

/// An index is the integer, the boolean or the length of the string, array, vector or list found in a variable that
/// is in scope, plus `offset`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Reading {
    pub var: VarId,
    /// The positions to select from nested tuples and records, outermost first.
    pub path: Vec<usize>,
    pub offset: i64,
}
