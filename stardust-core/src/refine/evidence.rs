//! Turns what every evaluation saw at its sites into [`Facts`].

use super::prover::{Pending, Prover};
use super::sites::{Hazard, Sites};
use super::{Facts, Reading};
use crate::index::Term;
use crate::infer::tree::{IndexVarId, Site};
use crate::solver::Answer;
use std::collections::BTreeMap;

/// For each index variable of a soft claim, every way to read it.
type Ways = BTreeMap<IndexVarId, Vec<Reading>>;

/// What one evaluation of a declaration found.
pub struct Evidence {
    hazards: Vec<Hazard>,
    /// Whether each of `hazards` can arise.
    possible: Pending,
    readings: Vec<(Site, Ways)>,
}

impl Evidence {
    pub fn new(sites: Sites, prover: &mut Prover<'_>) -> Evidence {
        let (hazards, conditions): (Vec<Hazard>, Vec<Term>) = sites.hazards.into_iter().unzip();
        Evidence { hazards, possible: prover.start(&Term::bool(true), &conditions), readings: sites.readings }
    }
}

/// A closure can be visited from a later declaration, so a fact needs the agreement of all the evidence.
pub fn facts(evidence: &[Evidence], prover: &mut Prover<'_>) -> Facts {
    let mut never = BTreeMap::<Hazard, bool>::new();
    for Evidence { hazards, possible, .. } in evidence {
        for (hazard, answer) in hazards.iter().zip(prover.answers(possible)) {
            *never.entry(*hazard).or_insert(true) &= answer == Answer::Impossible;
        }
    }
    let mut facts = Facts { readings: common_readings(evidence), ..Facts::default() };
    for (hazard, never) in never {
        match (hazard, never) {
            (Hazard::ArmIsReached(site), true) => facts.dead_arms.insert(site),
            (Hazard::CheckFails(site), true) => facts.needless_checks.insert(site),
            (Hazard::FailsUnseen(site), _) => facts.checkable_claims.insert(site, never).is_none(),
            (Hazard::NotDefault(var), false) => facts.sharper_than_default.insert(var),
            _ => false,
        };
    }
    facts
}

fn common_readings(evidence: &[Evidence]) -> BTreeMap<Site, BTreeMap<IndexVarId, Reading>> {
    let mut common = BTreeMap::<Site, Ways>::new();
    for (site, visit) in evidence.iter().flat_map(|each| &each.readings) {
        for (var, ways) in common.entry(*site).or_insert_with(|| visit.clone()) {
            ways.retain(|reading| visit.get(var).is_some_and(|here| here.contains(reading)));
        }
    }
    let first = |(var, ways): (IndexVarId, Vec<Reading>)| Some((var, ways.into_iter().next()?));
    common.into_iter().map(|(site, vars)| (site, vars.into_iter().filter_map(first).collect())).collect()
}
