//! Tries many distinct programs, and counts what came of them.

use crate::generate::{self, Generated};
use crate::trial::{Refusal, Trial};
use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::ControlFlow;
use std::sync::Mutex;

#[derive(Default)]
pub struct Survey {
    pub all: Counts,
    pub by_feature: BTreeMap<&'static str, Counts>,
    /// Mutants that are not well-typed ML. They count for nothing.
    pub ill_formed: usize,
    /// How many programs were rejected with each code first.
    pub codes: BTreeMap<u16, usize>,
    /// The programs that were accepted and went wrong, or that made the compiler panic, each with its seed.
    pub violations: Vec<(u64, String)>,
}

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub programs: usize,
    pub accepted: usize,
    /// Accepted, and some call ran to its end.
    pub ran: usize,
    /// Rejected, and a run showed that it had to be.
    pub refuted: usize,
}

/// Tries programs from a seed on, until `count` have been counted or `watch` says to stop.
pub fn survey(first_seed: u64, count: usize, jobs: usize, watch: impl Fn(&Survey) -> ControlFlow<()> + Sync) -> Survey {
    let (programs, survey) = (Mutex::new(distinct(first_seed)), Mutex::new((Survey::default(), false)));
    let work = || loop {
        let (seed, generated) = programs.lock().unwrap().next().expect("the seeds do not run out");
        let trial = Trial::of(&generated.text);
        let (survey, is_over) = &mut *survey.lock().unwrap();
        if *is_over {
            return;
        }
        if survey.add(seed, generated, trial) {
            *is_over = watch(survey).is_break() || survey.all.programs >= count;
        }
    };
    std::thread::scope(|scope| (0..jobs).for_each(|_| drop(scope.spawn(work))));
    survey.into_inner().unwrap().0
}

/// The programs of the seeds from `first` on, without repeats.
pub fn distinct(first: u64) -> impl Iterator<Item = (u64, Generated)> {
    let mut seen = HashSet::new();
    (first..).map(|seed| (seed, generate::program(seed))).filter(move |(_, generated)| {
        let mut hasher = DefaultHasher::new();
        generated.text.hash(&mut hasher);
        seen.insert(hasher.finish())
    })
}

impl Survey {
    /// Whether the program counts.
    fn add(&mut self, seed: u64, generated: Generated, trial: Result<Trial, Refusal>) -> bool {
        let trial = match trial {
            Ok(trial) => trial,
            Err(Refusal::IllFormed(_)) => {
                self.ill_formed += 1;
                return false;
            }
            Err(Refusal::Panicked(_)) => {
                self.violations.push((seed, generated.text));
                return true;
            }
        };
        self.all.add(&trial);
        generated.features.iter().for_each(|feature| self.by_feature.entry(feature).or_default().add(&trial));
        if let Some(error) = trial.errors.first() {
            *self.codes.entry(error.code.0).or_default() += 1;
        }
        self.violations.extend(trial.unsoundness().map(|_| (seed, generated.text)));
        true
    }
}

impl Counts {
    fn add(&mut self, trial: &Trial) {
        self.programs += 1;
        self.accepted += usize::from(trial.is_accepted());
        self.ran += usize::from(trial.is_accepted() && trial.ran);
        self.refuted += usize::from(!trial.is_accepted() && trial.fault.is_some());
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "| feature | programs | accepted | ran | rejected, and went wrong |\n|---|--:|--:|--:|--:|")?;
        for (feature, counts) in self.by_feature.iter().chain([(&"all", &self.all)]) {
            let Counts { programs, accepted, ran, refuted } = counts;
            writeln!(f, "| {feature} | {programs} | {accepted} | {ran} | {refuted} |")?;
        }
        let codes: Vec<String> = self.codes.iter().map(|(code, count)| format!("{count} S{code}")).collect();
        writeln!(f, "\nrejections: {}", codes.join(", "))?;
        writeln!(f, "left out as ill-formed: {}\nviolations: {}", self.ill_formed, self.violations.len())
    }
}
