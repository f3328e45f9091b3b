//! A call from the block out to Rust, through a closure or a `primitive val`.
//!
//! The arguments go out as results do. The result comes in as arguments do, and must have the result type of every
//! conjunct that the arguments may fit.

use super::check::{self, Binding, Demand, Env, Plan, Subject, ask, borrowed};
use super::crossing::{Crossing, Way};
use super::refined::{Conjunct, free_vars, part_of};
use super::refusal::Refusal;
use super::{Planner, show};
use crate::infer::tree::{IndexSort, Refined, Ty};
use crate::lower::rust::{Expr, Type, Unary};
use crate::lower::translate::flat;

#[derive(Debug)]
pub struct Callback {
    /// Flat: each with its name, and the type that Rust sees.
    pub params: Vec<(String, Type, Crossing)>,
    /// The first argument, as the block has it.
    pub raw: Type,
    /// The variable that holds the result during the check.
    pub returned: String,
    pub result: Type,
    pub crossing: Crossing,
    /// The start of the message, and the test.
    pub check: Option<(String, Expr)>,
    /// Whether the check needs the arguments to outlive the call.
    pub reads_arguments: bool,
}

impl Planner<'_> {
    pub(super) fn callback(
        &mut self,
        conjuncts: &[Conjunct],
        arguments: &[Ty],
        result: &Ty,
        title: &str,
        way: Way,
    ) -> Callback {
        let (mut params, mut subjects) = (Vec::new(), Vec::new());
        for (position, argument) in arguments.iter().enumerate() {
            let whole: Vec<Refined> = conjuncts.iter().map(|each| each.arguments[position].clone()).collect();
            let (spread, mut parts) = (matches!(argument, Ty::Tuple(_)), Vec::new());
            for (at, ty) in flat(argument).iter().enumerate() {
                let types = if spread { part_of(&whole, at, ty) } else { whole.clone() };
                let (name, (crossing, rust)) =
                    (self.checks.fresh("given"), self.cross(&types, ty, Way { outward: true, ..way }));
                parts.push(Subject::new(borrowed(&name), format!("argument {}", params.len() + 1), crossing.known()));
                params.push((name, rust, crossing));
            }
            subjects.push(if spread { Subject::Parts(parts) } else { parts.remove(0) });
        }
        let results: Vec<Refined> = conjuncts.iter().map(|each| each.result.clone()).collect();
        let (crossing, result) = self.cross(&results, result, Way { outward: false, ..way });
        let returned = self.checks.fresh("result");
        let subject = Subject::new(borrowed(&returned), "result", crossing.known());
        let (mut tests, mut reads_arguments) = (Vec::new(), false);
        for conjunct in conjuncts {
            match self.implication(conjunct, conjuncts.len() > 1, &subjects, &subject, way.env) {
                Ok(Some((given, wanted))) => {
                    let ty = show::ty(self.program, &conjunct.result);
                    self.later.push(format!("each result of {title}, is `{ty}`: {}", wanted.notes.join("; ")));
                    reads_arguments |= given.is_some();
                    tests.push(implies(given, wanted));
                }
                Ok(None) => {}
                Err(why) => self.refuse(why),
            }
        }
        let check = tests.into_iter().reduce(check::both).map(|test| (format!("wrong result from {title}"), test));
        let raw = self.types.rust(arguments.first().unwrap_or(&Ty::unit()), way.scope);
        Callback { params, raw, returned, result, crossing, check, reads_arguments }
    }

    /// The check on the result, unless it needs none, after one on the arguments if that matters.
    fn implication(
        &mut self,
        conjunct: &Conjunct,
        is_one_of_many: bool,
        arguments: &[Subject],
        result: &Subject,
        env: &Env,
    ) -> Result<Option<(Option<Plan>, Plan)>, Refusal> {
        match conjunct {
            Conjunct { is_obscure: true, .. } => return Err(Refusal::Obscure),
            Conjunct { asserts_early: true, .. } => return Err(Refusal::AssertsEarly),
            _ => {}
        }
        let demand = || Demand::typing(result.clone(), &conjunct.result);
        let checkpoint = self.checkpoint();
        match self.checks.plan(demand(), env) {
            Ok(wanted) if wanted.cannot_fail() => return Ok(None),
            Ok(wanted) if !is_one_of_many => return Ok(Some((None, wanted))),
            _ => self.roll_back(checkpoint),
        }
        let needed =
            free_vars(&conjunct.result).into_iter().filter(|var| self.program[*var].sort != IndexSort::Dim).collect();
        let given = self.checks.plan(Demand { needed, lenient: true, ..conjunct.demand(arguments) }, env)?;
        // The result must do for whatever an open variable stands for, so it may not choose.
        let mut env = given.env.clone();
        env.retain(|_, binding| matches!(binding, Binding::Exact(_)));
        Ok(Some((Some(given), self.checks.plan(demand(), &env)?)))
    }
}

/// There is no way for the arguments to fit under which the result does not.
fn implies(given: Option<Plan>, wanted: Plan) -> Expr {
    match given {
        None => wanted.finish(),
        Some(given) if given.cannot_fail() => given.and_then(wanted.finish()),
        Some(given) => {
            let counterexample = given.and_then(wanted.finish().unary(Unary::Not));
            check::both(counterexample.unary(Unary::Not), ask("is_sure", Vec::new()))
        }
    }
}
