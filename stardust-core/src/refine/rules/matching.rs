//! Matches in order, and the joining of branches.

use super::pattern::{Matcher, Test};
use super::{Want, coverage};
use crate::index::Term;
use crate::infer::tree::{Arm, Expr, IndexSort, Pat, TyCon};
use crate::refine::checker::Checker;
use crate::refine::env::Env;
use crate::refine::path::{Origin, Path};
use crate::refine::sites::Hazard;
use crate::refine::types::Type;
use crate::refine::value::Value;
use crate::span::Span;

/// How one branch ended.
pub struct Outcome {
    when: Term,
    /// The path just after `when` was assumed, and at the end.
    entry: Path,
    exit: Path,
    value: Value,
}

impl<'p> Checker<'p> {
    pub fn case(&mut self, scrutinee: &'p Expr, arms: &'p [Arm], span: Span, env: &Env, want: Want<'_>) -> Value {
        let value = self.eval(scrutinee, env, Want::Any);
        self.total_match(&[value], arms, span.to(scrutinee.span), env, want)
    }

    /// A match that must have an arm for every value that can arise.
    pub fn total_match(&mut self, values: &[Value], arms: &'p [Arm], span: Span, env: &Env, want: Want<'_>) -> Value {
        let rows: Vec<&[Pat]> = arms.iter().map(|arm| &arm.pats[..]).collect();
        let (matcher, tests) = self.covering(values, &rows, span, env);
        let outcomes = self.arms(arms, tests, &Term::bool(true), matcher.is_refined(), want);
        self.join(outcomes, want)
    }

    /// Tests the values against each row, and requires that some row matches.
    pub fn covering(
        &mut self,
        values: &[Value],
        rows: &[&'p [Pat]],
        span: Span,
        env: &Env,
    ) -> (Matcher, Vec<Test<'p>>) {
        let mut matcher = Matcher::new(span);
        let tests: Vec<Test<'p>> = rows.iter().map(|row| self.test_row(row, values, env, &mut matcher)).collect();
        let covered = Term::any(tests.iter().map(|test| test.passes.clone()));
        if !covered.is_true() && !coverage::is_exhaustive(rows, self.program) {
            self.require(covered.clone(), |this| Some(this.missing_case(values, rows, &covered, &mut matcher, env)));
        }
        (matcher, tests)
    }

    /// The handlers start from what was known before the body, since it may have stopped anywhere.
    pub fn handle(&mut self, body: &'p Expr, arms: &'p [Arm], env: &Env, want: Want<'_>) -> Value {
        let returns = Term::fresh(IndexSort::Bool);
        let mut outcomes = vec![self.branch(returns.clone(), Origin::Other, |this| this.eval(body, env, want))];
        let raised = [self.realize(&Type::base(TyCon::Exn, None), Origin::Other)];
        let mut matcher = Matcher::new(body.span);
        let tests = arms.iter().map(|arm| self.test_row(&arm.pats, &raised, env, &mut matcher)).collect();
        outcomes.extend(self.arms(arms, tests, &returns.not(), false, want));
        let handled = Term::any(outcomes.iter().map(|outcome| outcome.when.clone()));
        let value = self.join_all(outcomes, want);
        self.assume(handled, Origin::Other);
        value
    }

    /// Each arm sees the values that pass its test and failed all the earlier ones.
    fn arms(
        &mut self,
        arms: &'p [Arm],
        tests: Vec<Test<'p>>,
        start: &Term,
        refined: bool,
        want: Want<'_>,
    ) -> Vec<Outcome> {
        let (mut unmatched, mut outcomes) = (start.clone(), Vec::new());
        for (position, (arm, test)) in arms.iter().zip(tests).enumerate() {
            let when = unmatched.and(&test.passes);
            unmatched = unmatched.and(&test.passes.not());
            self.record_arm(&arms[..=position], &when, refined);
            if !when.is_false() {
                outcomes.push(self.branch(when, Origin::Pattern(arm.pats[0].span), |this| {
                    let env = this.enter(test);
                    this.eval(&arm.body, &env, want)
                }));
            }
        }
        outcomes
    }

    /// Notes when the last of `arms` is reached. In plain ML that is seen from the patterns, without the solver.
    fn record_arm(&mut self, arms: &[Arm], when: &Term, refined: bool) {
        let Some(last) = arms.last().filter(|_| self.run.sites.finding_dead_arms && !self.run.trial) else { return };
        let hazard = Hazard::ArmIsReached(last.site);
        if when.is_false() || (refined && self.run.annotated) {
            self.run.sites.record(hazard, &self.path, when);
        } else if coverage::last_is_redundant(arms, self.program) {
            self.run.sites.record(hazard, &self.path, &Term::bool(false));
        } else {
            self.run.sites.concede(hazard);
        }
    }

    pub fn branch(&mut self, when: Term, origin: Origin, body: impl FnOnce(&mut Self) -> Value) -> Outcome {
        self.scoped(|this| {
            this.assume(when.clone(), origin);
            let entry = this.path.clone();
            let value = body(this);
            Outcome { when, entry, exit: this.path.clone(), value }
        })
    }

    /// Goes on from whichever branch was taken. Exactly one of their conditions holds, and all began on this path.
    pub fn join(&mut self, mut outcomes: Vec<Outcome>, want: Want<'_>) -> Value {
        let returns = |outcome: &Outcome| !outcome.exit.all().is_false();
        if outcomes.iter().filter(|outcome| returns(outcome)).count() == 1
            && let Some(only) = outcomes.iter().position(returns).map(|at| outcomes.swap_remove(at))
        {
            self.path = only.exit;
            return only.value;
        }
        self.join_all(outcomes, want)
    }

    fn join_all(&mut self, outcomes: Vec<Outcome>, want: Want<'_>) -> Value {
        if matches!(want, Want::Typed(demand) if demand.last) {
            return Value::Never;
        }
        let learnt =
            Term::all(outcomes.iter().map(|outcome| outcome.when.implies(&outcome.exit.since(&outcome.entry))));
        let returning: Vec<&Outcome> = outcomes.iter().filter(|outcome| !outcome.exit.all().is_false()).collect();
        self.assume(if returning.is_empty() { Term::bool(false) } else { learnt }, Origin::Other);
        returning.iter().rfold(Value::Never, |later, outcome| Value::choice(&outcome.when, &outcome.value, &later))
    }
}
