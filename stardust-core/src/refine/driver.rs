//! Takes the top-level declarations in turn.
//!
//! All are evaluated first, while other threads put their obligations to the solver. The answers are then read in
//! source order, so neither the errors nor their order depend on those threads.

use super::checker::{At, Checker, Global, Guessing, Run};
use super::data::Catalog;
use super::env::{Entry, Env};
use super::evidence::{self, Evidence};
use super::explain::{Notebook, Problem};
use super::prover::Pending;
use super::rules::{Want, Why};
use super::sites::{Hazard, Sites};
use super::walk::{self, Node};
use super::well_formed::Guard;
use super::{Facts, Options};
use crate::diagnostic::Diagnostic;
use crate::index::Term;
use crate::infer::tree::{Dec, ExprKind, Scope, Ty, Val};
use crate::solver::Answer;
use crate::span::{Places, Span};
use std::collections::BTreeMap;

pub fn run<'p>(catalog: &'p Catalog<'p>, places: &'p dyn Places, options: &Options) -> (Facts, Vec<Diagnostic>) {
    let program = catalog.program;
    let mut driver =
        Driver { checker: Checker::new(catalog, places, options), options, evidence: Vec::new(), problems: Vec::new() };
    let (trusted, checked) = program.basis.split_at(if options.testing.basis { 0 } else { program.basis.len() });
    trusted.iter().for_each(|dec| driver.trust(dec));
    let started: Vec<Started<'p>> = checked.iter().chain(&program.decs).map(|dec| driver.start(dec)).collect();
    started.iter().for_each(|each| driver.finish(each));
    let facts = if driver.problems.is_empty() {
        evidence::facts(&driver.evidence, &mut driver.checker.prover)
    } else {
        Facts::default()
    };
    if let (Some(failure), Some(first)) = (driver.checker.prover.failure.clone(), program.decs.first()) {
        // Whatever else was found may rest on an answer that never came.
        let span = driver.problems.first().map_or_else(|| driver.span(first), Problem::span);
        driver.problems = vec![Problem::Solver { failure, span }];
    } else if options.warnings {
        driver.problems.extend(unreachable_arms(&started, &facts));
    }
    (facts, driver.problems.iter().map(|problem| problem.diagnostic(program, places)).collect())
}

struct Driver<'a, 'p> {
    checker: Checker<'p>,
    options: &'a Options,
    evidence: Vec<Evidence>,
    problems: Vec<Problem>,
}

/// A declaration that has been evaluated, and whose answers are awaited.
struct Started<'p> {
    dec: &'p Dec,
    nodes: Vec<Node<'p>>,
    guards: (Vec<Guard>, Pending),
    evaluation: Evaluation,
}

struct Evaluation {
    obligations: Vec<Term>,
    /// Whether each chunk of `obligations` can fail.
    failures: Pending,
    exhausted: bool,
    has_hole: bool,
    has_guessed: bool,
}

impl<'p> Driver<'_, 'p> {
    /// Binds a declaration of the basis without checking it.
    fn trust(&mut self, dec: &'p Dec) {
        self.checker.begin(Run::default());
        let env = match dec {
            Dec::Group(group) => group
                .functions
                .iter()
                .fold(Env::default(), |env, function| self.checker.trust(function.var, Some(&function.body), &env)),
            _ => self.checker.declare(dec, &Env::default()),
        };
        self.publish(&env, &self.checker.path.all());
    }

    fn publish(&mut self, env: &Env, facts: &Term) {
        let entries: Vec<&Entry> = env.entries().collect();
        for entry in entries.into_iter().rev() {
            if let Entry::Var(var, binding) = entry {
                self.checker.globals.insert(*var, Global { binding: binding.clone(), facts: facts.clone() });
            }
        }
    }

    fn start(&mut self, dec: &'p Dec) -> Started<'p> {
        let nodes = walk::nodes(dec);
        let guards = self.checker.doubtful_guards(&nodes);
        let possible = self
            .checker
            .prover
            .start(&Term::bool(true), &guards.iter().map(|guard| guard.all.clone()).collect::<Vec<_>>());
        let (mut env, mut evaluation) = self.evaluate(dec, first_guessing(dec));
        let mut facts = self.checker.path.all();
        if !self.binds_fixed_types(dec)
            && let Some(second) = self.second_try(dec, &evaluation)
        {
            ((env, evaluation), facts) = (second, self.checker.path.all());
        }
        self.publish(&env, &facts);
        Started { dec, nodes, guards: (guards, possible), evaluation }
    }

    /// Whether later declarations get the same from it however it is checked. If not, its second try cannot wait.
    fn binds_fixed_types(&self, dec: &Dec) -> bool {
        let Dec::Group(group) = dec else { return false };
        let annotations = group.functions.iter().flat_map(|function| &self.checker.program[function.var].annotation);
        annotations
            .into_iter()
            .all(|annotation| matches!(&annotation.alternatives[..], [only] if only.context.is_empty()))
    }

    /// If a declaration fails with the most exact instances, it may yet hold with the plainest.
    fn second_try(&mut self, dec: &'p Dec, first: &Evaluation) -> Option<(Env, Evaluation)> {
        if !first.has_guessed || first.has_hole || first.exhausted || self.holds(first) {
            return None;
        }
        Some(self.evaluate(dec, Guessing::Cautious)).filter(|(_, second)| self.holds(second))
    }

    fn evaluate(&mut self, dec: &'p Dec, guessing: Guessing) -> (Env, Evaluation) {
        let sites = Sites::new(self.options.facts, self.options.facts || self.options.warnings);
        let env = self.check(dec, Run { sites, guessing, ..Run::default() });
        if let Dec::Val(val) = dec {
            self.compare_with_defaults(val, &env);
        }
        let Checker { run, prover, exhaustions, .. } = &mut self.checker;
        let exhausted = run.steps_left == 0;
        *exhaustions += usize::from(exhausted && guessing != Guessing::Cautious);
        let failures: Vec<Term> = match exhausted {
            true => Vec::new(),
            false => run
                .obligations
                .chunks(OBLIGATIONS_PER_QUESTION)
                .map(|chunk| Term::all(chunk.iter().cloned()).not())
                .collect(),
        };
        let (obligations, failures) =
            (std::mem::take(&mut run.obligations), prover.start(&Term::bool(true), &failures));
        self.evidence.extend((!exhausted).then(|| Evidence::new(std::mem::take(&mut run.sites), prover)));
        (env, Evaluation { obligations, failures, exhausted, has_hole: run.has_hole, has_guessed: run.has_guessed })
    }

    fn check(&mut self, dec: &'p Dec, run: Run<'p>) -> Env {
        let checker = &mut self.checker;
        checker.begin(run);
        let first_closure = checker.closures.len();
        // Local datatypes too, and before anything is assumed: a value outlives the path that declares its type.
        for node in walk::nodes(dec) {
            if let Node::Dec(Dec::Datatypes(datatypes)) = node {
                let constructors = datatypes.iter().flat_map(|datatype| &checker.program[*datatype].constructors);
                constructors.copied().collect::<Vec<_>>().into_iter().for_each(|con| checker.check_constructor(con));
            }
        }
        let env = checker.declare(dec, &Env::default());
        checker.check_leftovers(first_closure);
        env
    }

    /// Rust gets an unannotated value at its default refinement, which it may not have.
    fn compare_with_defaults(&mut self, val: &Val, env: &Env) {
        let checker = &mut self.checker;
        for var in val.pat.vars() {
            let declared = &checker.program[var];
            if declared.annotation.is_none() && declared.header.scope == Scope::Exported {
                let own: Vec<_> = declared.generics.iter().map(|generic| Ty::Var(*generic)).collect();
                let default = checker.catalog.default_type(&declared.ty, &Env::default(), &[]);
                checker.run.any_dimension = true;
                let holds = checker.hypothetically(|checker| {
                    let value = checker.variable(var, &own, env, Want::Any);
                    checker.demand(&value, &default, At::span(val.span), Why::Default);
                });
                checker.run.any_dimension = false;
                checker.run.sites.record(Hazard::NotDefault(var), &checker.path, &holds.not());
            }
        }
    }

    fn finish(&mut self, started: &Started<'p>) {
        let (guards, possible) = &started.guards;
        let mut contradictions: Vec<&Guard> = Vec::new();
        for (guard, answer) in guards.iter().zip(self.checker.prover.answers(possible)) {
            let follows = |earlier: &&Guard| {
                guard.span == earlier.span || guard.all.conjuncts().starts_with(&earlier.all.conjuncts())
            };
            if answer == Answer::Impossible && !contradictions.iter().any(follows) {
                contradictions.push(guard);
            }
        }
        self.problems.extend(contradictions.iter().map(|guard| Problem::ContradictoryGuard { span: guard.span }));
        let may_retry = self.binds_fixed_types(started.dec);
        let holds = self.holds(&started.evaluation)
            || (may_retry && self.second_try(started.dec, &started.evaluation).is_some())
            || self.holds_one_by_one(&started.evaluation);
        if !holds {
            self.explain(started);
        }
        for node in &started.nodes {
            if let Node::Expr(expr) = node
                && matches!(expr.kind, ExprKind::Hole)
                && !self.problems.iter().any(|problem| problem.span() == expr.span)
            {
                self.problems.push(Problem::UnreachedHole { span: expr.span });
            }
        }
    }

    fn holds(&mut self, evaluation: &Evaluation) -> bool {
        !evaluation.exhausted && !evaluation.has_hole && self.checker.prover.all_impossible(&evaluation.failures)
    }

    /// Puts each obligation that is still in doubt to the solver alone, with all its means.
    fn holds_one_by_one(&mut self, evaluation: &Evaluation) -> bool {
        if evaluation.exhausted || evaluation.has_hole || self.checker.prover.surely_possible(&evaluation.failures) {
            return false;
        }
        let prover = &mut self.checker.prover;
        let answers = prover.answers(&evaluation.failures);
        let mut chunks = evaluation.obligations.chunks(OBLIGATIONS_PER_QUESTION).zip(answers);
        chunks.all(|(chunk, answer)| answer == Answer::Impossible || chunk.iter().all(|each| prover.establishes(each)))
    }

    /// Evaluates a failed declaration again, to find what to report. This can never accept it: the second evaluation
    /// may choose other instances than the one whose bindings and facts are in use.
    fn explain(&mut self, started: &Started<'p>) {
        let problems = self.problems.len();
        if !started.evaluation.exhausted {
            let run =
                Run { notebook: Some(Notebook::default()), guessing: first_guessing(started.dec), ..Run::default() };
            self.check(started.dec, run);
        }
        match self.checker.run.notebook.take().filter(|_| self.checker.run.steps_left > 0) {
            Some(notebook) => self.problems.extend(notebook.into_problems()),
            None => self.problems.push(Problem::Budget { span: self.span(started.dec) }),
        }
        if self.problems.len() == problems {
            let span = self.span(started.dec);
            let is_refuted = self.checker.prover.surely_possible(&started.evaluation.failures);
            self.problems.push(if is_refuted { Problem::Unexplained { span } } else { Problem::Undecided { span } });
        }
    }

    fn span(&self, dec: &Dec) -> Span {
        let program = self.checker.program;
        match dec {
            Dec::Val(val) => val.pat.span,
            Dec::Group(group) => {
                group.functions.first().map_or(Span::NOWHERE, |function| program[function.var].header.span)
            }
            Dec::Datatypes(datatypes) => {
                datatypes.first().map_or(Span::NOWHERE, |datatype| program[*datatype].header.span)
            }
            Dec::Exception(exception) => program[*exception].header.span,
            Dec::External(var) => program[*var].header.span,
        }
    }
}

/// Each question costs the solver a fixed amount, and a large one costs more than its parts.
const OBLIGATIONS_PER_QUESTION: usize = 32;

fn first_guessing(dec: &Dec) -> Guessing {
    if matches!(dec, Dec::Val(_)) { Guessing::TopLevel } else { Guessing::Exact }
}

fn unreachable_arms(started: &[Started<'_>], facts: &Facts) -> Vec<Problem> {
    let mut spans = BTreeMap::<Span, bool>::new();
    for node in started.iter().flat_map(|each| &each.nodes) {
        if let Node::Arm(arm) = node {
            // A function that is copied for several ML types has several arms at one place.
            let span = arm.pats[0].span.to(arm.pats[arm.pats.len() - 1].span);
            *spans.entry(span).or_insert(true) &= facts.dead_arms.contains(&arm.site);
        }
    }
    spans.into_iter().filter(|(_, dead)| *dead).map(|(span, _)| Problem::UnreachableArm { span }).collect()
}
