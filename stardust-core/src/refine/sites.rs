//! Gathers, over every visit of a site, the evidence for the facts that `lower` may use.
//!
//! A fact about a site is "this never happens here". Each visit adds the condition under which it would, and the
//! fact holds if the solver finds all of them impossible. A site that is never visited gets no fact.

use super::Reading;
use super::path::Path;
use crate::index::domain::IntOp;
use crate::index::{Op, Term};
use crate::infer::tree::{IndexVarId, Site, VarId};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hazard {
    ArmIsReached(Site),
    CheckFails(Site),
    /// A soft claim fails in a way that no run-time check could see.
    FailsUnseen(Site),
    /// A top-level variable's value lacks the default refinement of its type.
    NotDefault(VarId),
}

#[derive(Default)]
pub struct Sites {
    /// Whether facts that only improve the code are wanted.
    pub optimising: bool,
    pub finding_dead_arms: bool,
    pub hazards: BTreeMap<Hazard, Term>,
    /// For each visit of a soft claim, every way to read each of its index variables.
    pub readings: Vec<(Site, BTreeMap<IndexVarId, Vec<Reading>>)>,
    /// The variables that some inequality has mentioned.
    bounded: FxHashSet<u32>,
}

impl Sites {
    pub fn new(optimising: bool, finding_dead_arms: bool) -> Sites {
        Sites { optimising, finding_dead_arms, ..Sites::default() }
    }

    /// On this visit the hazard arises when `condition` holds.
    pub fn record(&mut self, hazard: Hazard, path: &Path, condition: &Term) {
        let here = path.all().and(condition);
        self.hazards.entry(hazard).and_modify(|earlier| *earlier = earlier.or(&here)).or_insert(here);
    }

    /// The hazard is taken to arise, without asking.
    pub fn concede(&mut self, hazard: Hazard) {
        self.hazards.insert(hazard, Term::bool(true));
    }

    pub fn notice(&mut self, fact: &Term) {
        if self.optimising {
            self.notice_within(fact, 4);
        }
    }

    fn notice_within(&mut self, fact: &Term, depth: usize) {
        match (fact.op(), fact.args()) {
            (Op::Int(IntOp::IsNatural), _) => self.bounded.extend(fact.vars().iter().map(Term::id)),
            (Op::And | Op::Or | Op::Not | Op::Implies, parts) if depth > 0 => {
                parts.iter().for_each(|part| self.notice_within(part, depth - 1));
            }
            _ => {}
        }
    }

    /// Whether there is any hope of bounding the term. Most arithmetic has none, and is not worth a question.
    pub fn may_be_bounded(&self, term: &Term) -> bool {
        const MAX_VARS: usize = 6;
        // Looking through a deep term at each operation on it would take quadratic time.
        const MAX_DEPTH: u32 = 200;
        if term.depth() > MAX_DEPTH {
            return false;
        }
        let vars = term.vars();
        vars.len() <= MAX_VARS
            && vars
                .iter()
                .all(|var| var.sort() != crate::infer::tree::IndexSort::Int || self.bounded.contains(&var.id()))
    }
}
