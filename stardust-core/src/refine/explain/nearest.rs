//! Of the conjuncts of a function or constructor, finds the one that comes nearest, and what misses it.

use super::Problem;
use super::problem::{Frame, Gap, Mismatch};
use crate::index::{Substitution, Term, solve};
use crate::infer::tree::{ConId, ExprKind, Origin, Primitive};
use crate::refine::call::{Argument, Signature};
use crate::refine::checker::{At, Checker};
use crate::refine::data::Conjunct;
use crate::refine::rules::Why;
use crate::refine::types::{Atom, Kind, Type};
use crate::refine::value::Value;

/// Values that must have types, and conditions that must hold, for some choice of the unknowns.
#[derive(Clone, Default)]
pub(super) struct Fit<'p> {
    pub unknowns: Vec<Term>,
    pub parts: Vec<(Value, Type, At<'p>)>,
    pub conditions: Vec<Term>,
    pub source: Source,
}

/// Where the conditions of a [`Fit`] are written.
#[derive(Clone, Default)]
pub(super) enum Source {
    #[default]
    Constructor,
    Signature,
    Type(Type),
}

impl<'p> Fit<'p> {
    /// Adds the parts of a tuple one by one, each at its own place.
    pub fn push(&mut self, value: &Value, ty: &Type, at: At<'p>) {
        let Kind::Tuple(types, _) = ty.kind() else { return self.parts.push((value.clone(), ty.clone(), at)) };
        for (position, ty) in types.iter().enumerate() {
            let written = match at.expr.map(|expr| &expr.kind) {
                Some(ExprKind::Tuple(parts)) => {
                    parts.iter().find(|(other, _)| *other == position).map(|(_, part)| At::expr(part))
                }
                _ => None,
            };
            self.push(&value.part(position), ty, written.unwrap_or(At::span(at.span)));
        }
    }
}

impl<'p> Checker<'p> {
    pub fn blame_call(
        &mut self,
        signatures: &[Signature],
        args: &[Argument<'p>],
        at: At<'p>,
        why: Why,
    ) -> Option<Problem> {
        let candidate = |signature: &Signature| {
            let mut fit = Fit { unknowns: signature.unknowns.clone(), source: Source::Signature, ..Fit::default() };
            args.iter().zip(&signature.params).for_each(|(arg, param)| fit.push(&arg.value, param, arg.at));
            fit.conditions.extend(
                signature.guards.iter().filter(|(stage, _)| *stage < args.len()).map(|(_, guard)| guard.holds.clone()),
            );
            let arrow = |result: Type, param: &Type| Type::new(Kind::Arrow(param.clone(), result));
            (fit, signature.params.iter().rfold(signature.result.clone(), arrow))
        };
        self.blame_nearest(signatures.iter().map(candidate).collect(), at, why)
    }

    /// `None` if no conjunct of the constructor gives the datasort at all.
    pub(super) fn constructor_fits(
        &self,
        con: ConId,
        arg: &Value,
        wanted: &Atom,
        at: At<'p>,
    ) -> Option<Vec<(Fit<'p>, Type)>> {
        let arg_at = match at.expr.map(|expr| &expr.kind) {
            Some(ExprKind::Con(_, Some(arg))) => At::expr(arg),
            _ => At::span(at.span),
        };
        let candidate = |mut fit: Fit<'p>, ty: Type, shown: Type, result: Atom| {
            fit.push(arg, &ty, arg_at);
            (fit, Type::new(Kind::Arrow(shown, Type::atom(result))))
        };
        let candidates: Vec<(Fit<'p>, Type)> = match wanted.sort.filter(|sort| self.catalog.is_grammar(*sort)) {
            Some(sort) => {
                let own = self
                    .catalog
                    .productions(sort)
                    .iter()
                    .zip(self.catalog.written_productions(sort))
                    .filter(|((other, _), _)| *other == con);
                let each = |((_, ty), written): (&(ConId, Type), Type)| {
                    candidate(
                        Fit::default(),
                        ty.with_params(&wanted.args),
                        written.with_params(&wanted.args),
                        wanted.clone(),
                    )
                };
                own.map(each).collect()
            }
            None => {
                let fitting = self
                    .catalog
                    .conjuncts(con)
                    .iter()
                    .filter(|each| self.catalog.is_subsort(Some(each.sort), wanted.sort));
                let each = |conjunct: &Conjunct| {
                    let (unknowns, binders) = conjunct.aimed_at(&wanted.index);
                    let fit = Fit {
                        unknowns,
                        conditions: conjunct.gives(&wanted.index, &binders).conjuncts(),
                        ..Fit::default()
                    };
                    let result = Atom { sort: Some(conjunct.sort), ..wanted.with_index(conjunct.index.clone()) };
                    candidate(
                        fit,
                        conjunct.arg.instantiate(&binders, &wanted.args),
                        conjunct.arg.with_params(&wanted.args),
                        result,
                    )
                };
                fitting.map(each).collect()
            }
        };
        (!candidates.is_empty()).then_some(candidates)
    }

    /// Each candidate comes with the conjunct that it stands for.
    pub(super) fn blame_nearest(&mut self, candidates: Vec<(Fit<'p>, Type)>, at: At<'p>, why: Why) -> Option<Problem> {
        if let [(only, _)] = &candidates[..] {
            return self.blame_fit(only, at, why);
        }
        let (fit, conjunct) = candidates.into_iter().min_by_key(|(fit, _)| self.distance(fit))?;
        self.framed(|this| Frame::Nearest(why, this.show_type(&conjunct)), |this| this.blame_fit(&fit, at, why))
    }

    /// How far the values are from fitting. A wrong datasort counts for more than a wrong index.
    pub(super) fn distance(&mut self, fit: &Fit<'p>) -> usize {
        let (goals, witnesses) = self.goals(fit);
        let goals =
            goals.iter().flat_map(|goal| witnesses.apply(goal).exists(&fit.unknowns).conjuncts().into_iter().take(4));
        goals.filter(|goal| !self.proves(goal)).map(|goal| if goal.is_false() { 5 } else { 2 }).sum()
    }

    /// A goal for each part and then each condition, and witnesses for the unknowns in them. The goals are solved one
    /// at a time, since one that plainly fails would take the equations of the others with it.
    fn goals(&mut self, fit: &Fit<'p>) -> (Vec<Term>, Substitution) {
        let mut goals: Vec<Term> = fit.parts.iter().map(|(value, ty, _)| self.has_type(value, ty)).collect();
        goals.extend(fit.conditions.iter().flat_map(Term::conjuncts));
        let mut witnesses = Substitution::default();
        for goal in &goals {
            let unsolved: Vec<Term> =
                fit.unknowns.iter().filter(|unknown| witnesses.get(unknown).is_none()).cloned().collect();
            witnesses = witnesses.then(&solve(&unsolved, &witnesses.apply(goal)).witnesses);
        }
        (goals, witnesses)
    }

    pub(super) fn blame_fit(&mut self, fit: &Fit<'p>, at: At<'p>, why: Why) -> Option<Problem> {
        let (goals, witnesses) = self.goals(fit);
        let closed = |goal: &Term| witnesses.apply(goal).exists(&fit.unknowns);
        let (gap, place) = match goals.iter().position(|goal| !self.proves(&closed(goal))) {
            Some(position) if position < fit.parts.len() => {
                let (value, ty, at) = &fit.parts[position];
                return self.blame(value, &ty.with_indices(&witnesses), *at, why);
            }
            Some(position) => (self.gap_at(&goals[position], &witnesses, &[]), culprit(&goals[position], fit)),
            None => (self.gap(&closed(&Term::all(goals))), None),
        };
        let mismatch = match &fit.source {
            Source::Signature if self.is_proved_access(why) => Mismatch::Bounds(gap),
            Source::Signature => Mismatch::Condition(gap),
            Source::Constructor => Mismatch::Condition(Gap { written: None, ..gap }),
            Source::Type(ty) => {
                let name = Some(self.show_type(ty)).filter(|text| !text.contains(' '));
                Mismatch::Condition(Gap { written: name.or(gap.written), ..gap })
            }
        };
        Some(self.problem(mismatch, place.unwrap_or(at).span, why))
    }

    fn is_proved_access(&self, why: Why) -> bool {
        use Primitive::{ArrayProvedSub, ArrayProvedUpdate, StringProvedSub, VectorProvedSub};
        let Why::Callee(Some(var), _) = why else { return false };
        matches!(
            self.program[var].origin,
            Origin::Primitive(ArrayProvedSub | ArrayProvedUpdate | VectorProvedSub | StringProvedSub)
        )
    }
}

/// The value that a condition is most likely about: the last integer that it mentions, or else the last value.
fn culprit<'p>(condition: &Term, fit: &Fit<'p>) -> Option<At<'p>> {
    let mentioned = || {
        fit.parts.iter().rev().filter(|(_, ty, _)| ty.unknowns().iter().any(|unknown| condition.has_unknown(unknown)))
    };
    mentioned().find(|(value, ..)| matches!(value, Value::Int(_))).or_else(|| mentioned().next()).map(|(.., at)| *at)
}
