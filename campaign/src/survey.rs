//! Tries many distinct programs, and counts what came of them.

use crate::generate::{self, Generated};
use crate::trial::{Refusal, Trial};
use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;

#[derive(Default)]
pub struct Survey {
    pub all: Counts,
    pub by_feature: BTreeMap<&'static str, Counts>,
    /// Programs that are not well-typed ML. They count for nothing.
    pub ill_formed: usize,
    /// How many programs were rejected with each code first.
    pub codes: BTreeMap<u16, usize>,
    /// The seeds of the programs that were accepted and went wrong, or that made the compiler crash.
    pub violations: Vec<u64>,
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

/// A trial in short, as one process can tell it to another.
#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    IllFormed,
    Violation,
    Accepted { ran: bool },
    Rejected { code: u16, went_wrong: bool },
}

pub struct Plan {
    pub first_seed: u64,
    /// How many well-formed programs to try.
    pub count: usize,
    pub jobs: usize,
    /// How many seeds a job takes at a time.
    pub batch: usize,
}

/// `judge` gives the verdicts for a batch of seeds, and `watch` sees the figures after each batch.
pub fn survey(plan: &Plan, judge: impl Fn(&[u64]) -> Vec<Verdict> + Sync, watch: impl Fn(&Survey) + Sync) -> Survey {
    let (programs, survey) = (Mutex::new(distinct(plan.first_seed)), Mutex::new(Survey::default()));
    let work = || {
        while survey.lock().unwrap().all.programs < plan.count {
            let (seeds, batch): (Vec<u64>, Vec<Generated>) = programs.lock().unwrap().by_ref().take(plan.batch).unzip();
            let verdicts = judge(&seeds);
            let mut survey = survey.lock().unwrap();
            for ((seed, generated), verdict) in seeds.into_iter().zip(batch).zip(verdicts) {
                if survey.all.programs < plan.count || verdict == Verdict::Violation {
                    survey.add(seed, &generated, verdict);
                }
            }
            watch(&survey);
        }
    };
    std::thread::scope(|scope| (0..plan.jobs).for_each(|_| drop(scope.spawn(work))));
    survey.into_inner().unwrap()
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

impl Verdict {
    pub fn of(seed: u64) -> Verdict {
        match Trial::of(&generate::program(seed).text) {
            Err(Refusal::IllFormed(_)) => Verdict::IllFormed,
            Err(Refusal::Panicked(_)) => Verdict::Violation,
            Ok(Trial { errors, ran, fault }) => match errors.first() {
                Some(error) => Verdict::Rejected { code: error.code.0, went_wrong: fault.is_some() },
                None if fault.is_some() => Verdict::Violation,
                None => Verdict::Accepted { ran },
            },
        }
    }

    /// Reads what `Display` wrote.
    pub fn parse(line: &str) -> Option<Verdict> {
        Some(match line.split(' ').collect::<Vec<_>>()[..] {
            ["ill-formed"] => Verdict::IllFormed,
            ["violation"] => Verdict::Violation,
            ["accepted", ran] => Verdict::Accepted { ran: ran.parse().ok()? },
            ["rejected", code, wrong] => {
                Verdict::Rejected { code: code.parse().ok()?, went_wrong: wrong.parse().ok()? }
            }
            _ => return None,
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Verdict::IllFormed => write!(f, "ill-formed"),
            Verdict::Violation => write!(f, "violation"),
            Verdict::Accepted { ran } => write!(f, "accepted {ran}"),
            Verdict::Rejected { code, went_wrong } => write!(f, "rejected {code} {went_wrong}"),
        }
    }
}

impl Survey {
    fn add(&mut self, seed: u64, generated: &Generated, verdict: Verdict) {
        match verdict {
            Verdict::IllFormed => return self.ill_formed += 1,
            Verdict::Violation => self.violations.push(seed),
            Verdict::Rejected { code, .. } => *self.codes.entry(code).or_default() += 1,
            Verdict::Accepted { .. } => {}
        }
        self.all.add(verdict);
        generated.features.iter().for_each(|feature| self.by_feature.entry(feature).or_default().add(verdict));
    }
}

impl Counts {
    fn add(&mut self, verdict: Verdict) {
        self.programs += 1;
        self.accepted += usize::from(matches!(verdict, Verdict::Accepted { .. }));
        self.ran += usize::from(verdict == Verdict::Accepted { ran: true });
        self.refuted += usize::from(matches!(verdict, Verdict::Rejected { went_wrong: true, .. }));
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
        writeln!(f, "left out as ill-formed: {}\nseeds with violations: {:?}", self.ill_formed, self.violations)
    }
}
