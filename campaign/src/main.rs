//! The commands of the soundness campaign. Each fails if it finds something.

use campaign::shrink::shrink;
use campaign::stability::{CHANGES, survives};
use campaign::survey::{Plan, Verdict, distinct, survey};
use campaign::trial::{Refusal, Trial};
use campaign::{generate, native};
use std::process::{Command, ExitCode};
use std::sync::atomic::{AtomicUsize, Ordering};

const USAGE: &str = "\
usage: campaign run COUNT [SEED [JOBS]]   try so many distinct programs, and print the figures
       campaign first COUNT [SEED [NAME]] stop at the first violation, among the programs with a feature
       campaign stable COUNT [SEED]       vary what must not change a verdict
       campaign rust COUNT [SEED]         compare the generated Rust with the evaluator
       campaign rejected COUNT [SEED]     show the programs that were meant to be right and are rejected
       campaign show COUNT [SEED]         print programs
       campaign judge SEED...             print the verdict for each
       campaign try FILE...               check and run files";

const BATCH: usize = 300;
const PROGRESS_EVERY: usize = 5_000;
const MAX_SHRUNK: usize = 8;
const PROGRAMS_PER_CRATE: usize = 100;

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let number = |at: usize, default: usize| args.get(at).map_or(Ok(default), |text| text.parse());
    let is_clean = match (args.first().map(String::as_str), number(1, 1), number(2, 0), number(3, 1)) {
        (Some("try"), ..) => args[1..].iter().filter(|path| !try_file(path)).count() == 0,
        (Some("judge"), ..) => judge(&args[1..]),
        (Some("run"), Ok(count), Ok(seed), Ok(jobs)) => run(count, seed as u64, jobs),
        (Some("first"), Ok(count), Ok(seed), _) => first(count, seed as u64, args.get(3)),
        (Some("stable"), Ok(count), Ok(seed), _) => stable(count, seed as u64),
        (Some("rust"), Ok(count), Ok(seed), _) => rust(count, seed as u64),
        (Some("rejected"), Ok(count), Ok(seed), _) => rejected(count, seed as u64),
        (Some("show"), Ok(count), Ok(seed), _) => {
            distinct(seed as u64).take(count).for_each(|(seed, each)| println!("(* seed {seed} *)\n{}\n", each.text));
            true
        }
        _ => {
            eprintln!("{USAGE}");
            false
        }
    };
    if is_clean { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn run(count: usize, first_seed: u64, jobs: usize) -> bool {
    let reported = AtomicUsize::new(0);
    let survey = survey(&Plan { first_seed, count, jobs, batch: BATCH }, judge_apart, |so_far| {
        let milestone = so_far.all.programs / PROGRESS_EVERY;
        if reported.swap(milestone, Ordering::Relaxed) < milestone && so_far.all.programs < count {
            eprintln!("{so_far}");
        }
    });
    println!("{survey}");
    survey.violations.iter().take(MAX_SHRUNK).for_each(|seed| show_violation(*seed, &generate::program(*seed).text));
    survey.violations.is_empty()
}

/// Uses a new process, so that Z3 starts afresh, and so that a crash is pinned on its program.
fn judge_apart(seeds: &[u64]) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    while verdicts.len() < seeds.len() {
        let rest = seeds[verdicts.len()..].iter().map(u64::to_string);
        let output = std::env::current_exe().and_then(|this| Command::new(this).arg("judge").args(rest).output());
        let output = output.expect("the campaign can start itself");
        verdicts.extend(String::from_utf8_lossy(&output.stdout).lines().map_while(Verdict::parse));
        verdicts.extend((verdicts.len() < seeds.len()).then_some(Verdict::Violation));
    }
    verdicts
}

fn judge(seeds: &[String]) -> bool {
    seeds.iter().all(|seed| seed.parse().map(|seed| println!("{}", Verdict::of(seed))).is_ok())
}

fn first(count: usize, seed: u64, feature: Option<&String>) -> bool {
    let programs = distinct(seed).filter(|(_, each)| feature.is_none_or(|name| each.features.contains(name.as_str())));
    let trials = programs.map(|(seed, program)| (seed, Verdict::of(seed), program.text));
    let mut counted = trials.filter(|(_, verdict, _)| *verdict != Verdict::IllFormed).take(count).zip(1..);
    let found = counted.find(|((_, verdict, _), _)| *verdict == Verdict::Violation);
    if let Some(((seed, _, text), number)) = &found {
        println!("programs: {number}\n(* seed {seed}: {} *)\n{text}", describe(&Trial::of(text)));
    }
    found.is_none()
}

fn show_violation(seed: u64, text: &str) {
    let is_violation = |text: &str| match Trial::of(text) {
        Ok(trial) => trial.unsoundness().is_some(),
        Err(refusal) => matches!(refusal, Refusal::Panicked(_)),
    };
    let small = shrink(text, is_violation);
    println!("(* seed {seed}: {} *)\n{small}\n", describe(&Trial::of(&small)));
}

fn stable(count: usize, seed: u64) -> bool {
    let (mut compared, mut unstable) = ([0; CHANGES.len()], 0);
    for (seed, program) in distinct(seed).take(count) {
        for (change, compared) in CHANGES.into_iter().zip(&mut compared) {
            let outcome = survives(&program.text, change, seed);
            *compared += usize::from(outcome.is_some());
            if outcome == Some(false) {
                unstable += 1;
                let small =
                    shrink(&program.text, |text| unstable <= MAX_SHRUNK && survives(text, change, seed) == Some(false));
                println!("(* seed {seed}: {change:?} makes a difference *)\n{small}\n");
            }
        }
    }
    CHANGES.iter().zip(compared).for_each(|(change, compared)| println!("{change:?}: {compared} programs"));
    println!("unstable: {unstable}");
    unstable == 0
}

fn rust(count: usize, seed: u64) -> bool {
    let samples: Vec<native::Sample> = native::samples(seed).take(count).collect();
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/campaign-sample");
    let mut agreeing = 0;
    for batch in samples.chunks(PROGRAMS_PER_CRATE) {
        let outputs = native::outputs(batch, &folder).inspect_err(|error| println!("{error}")).unwrap_or_default();
        for (sample, output) in batch.iter().zip(outputs) {
            agreeing += usize::from(output == sample.expected);
            if output != sample.expected {
                println!(
                    "(* seed {}\nevaluator: {}\nRust:      {output} *)\n{}\n",
                    sample.seed, sample.expected, sample.text
                );
            }
        }
    }
    println!("{agreeing} of {count} programs printed what the evaluator did");
    agreeing == count
}

/// The checker is incomplete by design, so these are for reading, and are no failure.
fn rejected(count: usize, seed: u64) -> bool {
    let seeds = generate::seeds().into_iter().map(|program| ("seeds.rml".to_owned(), program));
    let generated = distinct(seed).take(count).map(|(seed, program)| (format!("seed {seed}"), program));
    for (name, program) in seeds.chain(generated).filter(|(_, program)| program.is_intact) {
        let trial = Trial::of(&program.text);
        if !trial.as_ref().is_ok_and(Trial::is_accepted) {
            println!("(* {name}: {} *)\n{}\n", describe(&trial), program.text);
        }
    }
    true
}

fn try_file(path: &str) -> bool {
    let Ok(text) = std::fs::read_to_string(path).inspect_err(|error| eprintln!("{path}: {error}")) else {
        return false;
    };
    let trial = Trial::of(&text);
    println!("{path}: {}", describe(&trial));
    trial.is_ok_and(|trial| trial.unsoundness().is_none())
}

fn describe(trial: &Result<Trial, Refusal>) -> String {
    match trial {
        Ok(trial) => {
            let verdict =
                trial.errors.first().map_or("accepted".to_owned(), |error| format!("{} {}", error.code, error.message));
            let run = trial
                .fault
                .as_ref()
                .map_or("nothing went wrong".to_owned(), |(fault, at)| format!("{fault:?} at `{at}`"));
            format!("{verdict}; {run}")
        }
        Err(Refusal::IllFormed(error)) => format!("ill formed: {} {}", error.code, error.message),
        Err(Refusal::Panicked(error)) => format!("panic: {}", error.notes[0].text),
    }
}
