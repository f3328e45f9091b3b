//! Puts one program through the front of the compiler, the evaluator and the checker.

use crate::run::{self, Fault, Trace};
use stardust_core::diagnostic::Diagnostic;
use stardust_core::infer::{self, tree::Program};
use stardust_core::refine::{self, Facts, Options, Testing};
use stardust_core::solver::{Choice, Host};
use stardust_core::span::Places;
use stardust_core::syntax::{self, Source};

/// What came of a program that is well-typed ML.
#[derive(Clone, Debug)]
pub struct Trial {
    /// Empty if it was accepted.
    pub errors: Vec<Diagnostic>,
    /// Whether some call of it ran to its end.
    pub ran: bool,
    /// What went wrong in the run, and the text where it did.
    pub fault: Option<(Fault, String)>,
}

/// Why there was no trial.
#[derive(Clone, Debug)]
pub enum Refusal {
    IllFormed(Diagnostic),
    Panicked(Diagnostic),
}

impl Trial {
    pub fn of(text: &str) -> Result<Trial, Refusal> {
        with_tree(text, |program, source| {
            let trace = run::probe(program);
            let (facts, errors) = check(program, source, &options());
            Trial::new(&trace, &facts, errors, source)
        })
    }

    fn new(trace: &Trace, facts: &Facts, errors: Vec<Diagnostic>, source: &Source) -> Trial {
        let violation = if errors.is_empty() { trace.against(facts) } else { trace.violation };
        let fault = violation.map(|violation| (violation.fault, source.text(violation.span).unwrap_or_default()));
        Trial { errors, ran: trace.finished_calls > 0, fault }
    }

    pub fn is_accepted(&self) -> bool {
        self.errors.is_empty()
    }

    /// The fault, if it shows the checker to be wrong.
    pub fn unsoundness(&self) -> Option<&(Fault, String)> {
        self.fault.as_ref().filter(|_| self.is_accepted())
    }
}

/// Runs `work` on the typed tree. It gets a thread of its own, since index terms are interned for each thread.
pub fn with_tree<T: Send>(text: &str, mut work: impl FnMut(&mut Program, &Source) -> T + Send) -> Result<T, Refusal> {
    let stages = |_| {
        let source = syntax::lex_text(text);
        let (surface, mut diagnostics) = syntax::parse(&source);
        let (mut program, more) = infer::infer(&surface, &source);
        diagnostics.extend(more);
        match diagnostics.into_iter().find(Diagnostic::is_error) {
            Some(error) => Err(Refusal::IllFormed(error)),
            None => Ok(work(&mut program, &source)),
        }
    };
    stardust_core::pipeline::on_large_stack(stages).map_err(Refusal::Panicked)?
}

/// The macro's, but with one solver.
pub fn options() -> Options {
    let solver = Choice::from_env(Host::Process);
    Options { solver, facts: true, warnings: false, threads: Some(1), testing: Testing::default() }
}

/// The checker's facts and errors.
pub fn check(program: &Program, source: &Source, options: &Options) -> (Facts, Vec<Diagnostic>) {
    let (facts, mut diagnostics) = refine::check(program, source, options);
    diagnostics.retain(Diagnostic::is_error);
    (facts, diagnostics)
}
