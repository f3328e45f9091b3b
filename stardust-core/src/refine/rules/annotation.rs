//! Checks definitions against their annotations, contextual ones and lists of alternatives included.

use super::dec::is_value;
use super::{Demand, Hint, Want, Why};
use crate::index::{Substitution, Term, VarKind, solve};
use crate::infer::tree::{Alternative, Expr, IndexVarId, Refined, Ty, TypeVarId, VarId};
use crate::refine::checker::{At, Checker};
use crate::refine::env::{Entry, Env};
use crate::refine::path::Origin;
use crate::refine::types::Type;
use crate::refine::value::Value;

/// One alternative of an annotation, read in the present context.
pub struct Reading<'p> {
    /// `None` for the default refinement.
    written: Option<&'p Refined>,
    /// That the variables in scope have the types that the alternative assumes.
    applies: Term,
    /// What the alternative's own index variables have turned out to be.
    indices: Vec<(IndexVarId, Term)>,
    env: Env,
}

impl<'p> Checker<'p> {
    /// At least one, and otherwise only those that may apply.
    pub(super) fn readings(&mut self, var: VarId, env: &Env) -> Vec<Reading<'p>> {
        let Some(annotation) = &self.program[var].annotation else {
            return vec![Reading { written: None, applies: Term::bool(true), indices: Vec::new(), env: env.clone() }];
        };
        let mut readings: Vec<Reading<'p>> = annotation.alternatives.iter().map(|each| self.read(each, env)).collect();
        if readings.iter().all(|reading| reading.applies.is_false()) {
            readings.truncate(1);
        } else {
            readings.retain(|reading| !reading.applies.is_false());
        }
        readings
    }

    fn read(&mut self, alternative: &'p Alternative, env: &Env) -> Reading<'p> {
        let unknowns: Vec<Term> =
            alternative.indices.iter().map(|var| self.catalog.named(*var, VarKind::Unknown)).collect();
        let open = with_indices(env, alternative.indices.iter().copied().zip(unknowns.iter().cloned()));
        let mut goals: Vec<Term> =
            alternative.bounds.iter().map(|bound| self.catalog.term_under(&[], bound, &open)).collect();
        for (var, refined) in &alternative.context {
            let own: Vec<Ty> = self.program[*var].generics.iter().map(|generic| Ty::Var(*generic)).collect();
            // Naming a top-level variable here does not evaluate it, so what it establishes must not be kept.
            let ty = self.catalog.convert(refined, &open, &[]);
            goals.push(self.scoped(|this| {
                let value = this.variable(*var, &own, env, Want::Any);
                this.has_type(&value, &ty)
            }));
        }
        let solution = solve(&unknowns, &Term::all(goals));
        let arbitrary = Substitution::renaming(&solution.unsolved, VarKind::Fixed);
        let terms = unknowns.iter().map(|unknown| arbitrary.apply(&solution.witnesses.apply(unknown)));
        let indices: Vec<(IndexVarId, Term)> = alternative.indices.iter().copied().zip(terms).collect();
        let env = with_indices(env, indices.iter().cloned());
        Reading { written: Some(&alternative.ty), applies: arbitrary.apply(&solution.remainder), indices, env }
    }

    /// The variable's type for its users, with `Kind::Param`s for its generics.
    pub(super) fn scheme(&self, var: VarId, readings: &[Reading<'p>]) -> Type {
        let generics = &self.program[var].generics;
        Type::and(
            readings
                .iter()
                .map(|reading| self.type_of(var, reading, generics).guarded(reading.applies.clone()))
                .collect(),
        )
    }

    fn type_of(&self, var: VarId, reading: &Reading<'p>, params: &[TypeVarId]) -> Type {
        match reading.written {
            Some(refined) => self.catalog.convert(refined, &reading.env, params),
            None => self.catalog.default_type(&self.program[var].ty, &reading.env, params),
        }
    }

    pub(super) fn require_context(&mut self, var: VarId, readings: &[Reading<'p>]) {
        self.require(Term::any(readings.iter().map(|reading| reading.applies.clone())), |this| {
            Some(this.no_context(var))
        });
    }

    /// Removes one alternative that does not check, if its function has another. Each is checked on the assumption
    /// of all that remain.
    pub(super) fn drop_failing_alternative(
        &mut self,
        functions: &[(VarId, &'p Expr)],
        readings: &mut [Vec<Reading<'p>>],
        env: &Env,
    ) -> bool {
        if readings.iter().all(|alternatives| alternatives.len() == 1) {
            return false;
        }
        let inside = self.recursive_env(functions, readings, env);
        for ((var, body), alternatives) in
            functions.iter().zip(readings).filter(|(_, alternatives)| alternatives.len() > 1)
        {
            for position in (0..alternatives.len()).rev() {
                let checks =
                    self.hypothetically(|this| this.check_reading(*var, body, &alternatives[position], &inside));
                let others = alternatives.iter().enumerate().filter(|(at, _)| *at != position);
                let replaceable = Term::any(others.map(|(_, other)| other.applies.clone()));
                if !self.proves(&checks) && self.proves(&replaceable) {
                    alternatives.remove(position);
                    return true;
                }
            }
        }
        false
    }

    /// `definition` is a value.
    pub(super) fn check_reading(&mut self, var: VarId, definition: &'p Expr, reading: &Reading<'p>, env: &Env) {
        let (why, env) = (self.why_declared(var), with_indices(env, reading.indices.iter().cloned()));
        self.scoped(|this| {
            this.assume(reading.applies.clone(), Origin::Other);
            match reading.written {
                Some(refined) => this.introduce(refined, definition, &env, why),
                None => this.check_at(this.type_of(var, reading, &[]), definition, &env, why),
            }
        });
    }

    /// Opens the outer quantifiers and guards of an annotation, so that annotations inside the value can use them.
    fn introduce(&mut self, refined: &Refined, value: &'p Expr, env: &Env, why: Why) {
        match refined {
            Refined::All(vars, body) => {
                let terms: Vec<Term> = vars.iter().map(|var| self.catalog.named(*var, VarKind::Fixed)).collect();
                self.name_indices(&terms);
                self.introduce(body, value, &with_indices(env, vars.iter().copied().zip(terms)), why);
            }
            Refined::Guard(guard, body) => {
                self.assume(self.catalog.term_under(&[], &guard.holds, env), Origin::Annotation(guard.span));
                self.introduce(body, value, env, why);
            }
            _ => self.check_at(self.catalog.convert(refined, env, &[]), value, env, why),
        }
    }

    fn check_at(&mut self, ty: Type, value: &'p Expr, env: &Env, why: Why) {
        self.eval(value, env, Want::Typed(&Demand { ty, why, last: true }));
    }

    /// Checks a definition that may have effects, and gives the variable's type. It is evaluated once, outside any
    /// quantifier or guard of its annotation: that is the value restriction.
    pub(super) fn check_computation(&mut self, var: VarId, definition: &'p Expr, env: &Env) -> Type {
        let (why, readings) = (self.why_declared(var), self.readings(var, env));
        let ty = self.type_of(var, &readings[0], &[]);
        let [only] = &readings[..] else {
            let hint = self.promising_alternative(var, definition, &readings).unwrap_or(ty);
            let value = self.eval(definition, env, Want::Like(&Hint { ty: hint, firm: false }));
            return self.check_value(var, &value, At::expr(definition), env);
        };
        self.require_context(var, &readings);
        let demand = Demand { ty, why, last: false };
        let check = |this: &mut Self| this.eval(definition, &only.env, Want::Typed(&demand));
        if is_value(definition) {
            check(self)
        } else {
            self.in_computation(var, &demand.ty, check)
        };
        self.type_of(var, only, &self.program[var].generics)
    }

    /// A new ref can have only one of the alternatives, so each is tried until one holds.
    fn promising_alternative(&mut self, var: VarId, definition: &'p Expr, readings: &[Reading<'p>]) -> Option<Type> {
        readings.iter().find_map(|reading| {
            let ty = self.type_of(var, reading, &[]);
            if !self.catalog.is_higher_order(&ty) {
                return None;
            }
            let checks = self.on_trial(|this| {
                Some(this.hypothetically(|this| {
                    let demand = Demand { ty: ty.clone(), why: Why::Declared(var), last: true };
                    this.eval(definition, &reading.env, Want::Typed(&demand));
                }))
            })?;
            self.proves(&checks.and(&reading.applies)).then_some(ty)
        })
    }

    /// A value that is already computed keeps every alternative that it turns out to have.
    pub(super) fn check_value(&mut self, var: VarId, value: &Value, at: At<'p>, env: &Env) -> Type {
        let (why, mut readings) = (self.why_declared(var), self.readings(var, env));
        self.require_context(var, &readings);
        let first = self.type_of(var, &readings[0], &[]);
        for reading in &mut readings {
            let ty = self.type_of(var, reading, &[]);
            reading.applies = reading.applies.and(&self.has_type(value, &ty));
        }
        let some = Term::any(readings.iter().map(|reading| reading.applies.clone()));
        self.require(some, |this| this.blame(value, &first, at, why));
        self.scheme(var, &readings)
    }
}

fn with_indices(env: &Env, indices: impl Iterator<Item = (IndexVarId, Term)>) -> Env {
    indices.fold(env.clone(), |env, (var, term)| env.with(Entry::Index(var, term)))
}
