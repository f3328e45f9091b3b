//! A call from Rust into the block: how each argument comes in, what is checked, and how the result goes out.
//!
//! One conjunct of the function's type must apply. Of an annotation's alternatives the checker keeps only those that
//! it can prove, so every one of them must apply. A closure among the arguments and a function in the result are
//! checked later, when they are called, and the entry check keeps for them the indices that they need.

use super::callback::Callback;
use super::check::{self, Binding, Demand, Env, Known, Plan, Subject, ask, assign, borrowed};
use super::crossing::{Crossing, Way, opaque_key};
use super::refined::{Conjunct, Vars, cases, conjuncts, free_vars, part_of};
use super::refusal::Refusal;
use super::{Planner, show};
use crate::infer::tree::{ExnId, IndexSort, IndexVarId, Refined, Scope, Ty, TyCon};
use crate::lower::analysis::Raised;
use crate::lower::ir::Shape;
use crate::lower::primitives::Demand as Mode;
use crate::lower::rust::{Expr, Type};
use crate::lower::types::{TypeScope, result_if};

#[derive(Debug)]
pub struct Entry {
    pub params: Vec<Param>,
    /// The variables in which the check leaves indices.
    pub kept: Vec<String>,
    /// The start of the message, and the test.
    pub check: Option<(String, Expr)>,
    pub outcome: Outcome,
    pub crossing: Crossing,
    pub result: Type,
}

#[derive(Debug)]
pub struct Param {
    pub name: String,
    pub passing: Passing,
    pub handing: Handing,
}

/// What the raw function takes of the value that a [`Passing`] makes.
#[derive(Debug)]
pub enum Handing {
    Itself,
    Reference,
    Slots,
}

#[derive(Debug)]
pub enum Passing {
    Exact(Type, Crossing),
    /// By value or by reference.
    Into(Type, Crossing),
    /// A string that is only read.
    StrView,
    StrKept,
    /// A vector, with the type of its elements.
    Slice(Type),
    /// An array of plain elements.
    Slots {
        item: Type,
        written: bool,
    },
    /// An array of refined elements: a Rust slice, or else the opaque `owner`.
    RefinedSlots {
        item: Type,
        written: bool,
        owner: Option<Type>,
    },
    /// A Rust closure. The raw function wants one that takes a tuple if `tupled`, and that gives a `Result` if
    /// `fails`. One that is `lent` need not be `'static`.
    Closure {
        callback: Box<Callback>,
        tupled: bool,
        lent: bool,
        fails: bool,
    },
}

/// What to do with the exceptions of a raw function or closure.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// It returns no `Result`.
    Returns,
    /// It returns a `Result`, but no `raise` can escape.
    Panics,
    /// Rust gets the `Result`. The variants in `except` are faults that the user never raises, which panic. Those in
    /// `withheld` hold what Rust could spoil, and become the variant `Boundary::withheld`.
    Raises { except: Vec<String>, withheld: Vec<String> },
}

/// A function as Rust calls it.
pub struct Callee<'a> {
    pub title: String,
    /// One for each curried argument.
    pub arguments: Vec<Argument>,
    pub result: &'a Ty,
    pub outcome: Outcome,
    pub scope: &'a TypeScope,
    pub env: &'a Env,
}

pub struct Argument {
    /// Whether it is a tuple with a parameter for each part.
    pub spread: bool,
    pub formals: Vec<Formal>,
}

pub struct Formal {
    pub name: String,
    pub label: String,
    pub ty: Ty,
    /// None if the Rust type must be a single one.
    pub mode: Option<Mode>,
}

impl Planner<'_> {
    /// If the function's conjuncts ask different things of closures or cells, Rust gets the one that asks least.
    pub(super) fn entry(&mut self, callee: &Callee, alternatives: &[&Refined]) -> Entry {
        let all: Vec<Vec<Conjunct>> = alternatives.iter().map(|ty| conjuncts(ty, callee.arguments.len())).collect();
        let [several @ [_, _, ..]] = &all.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] else {
            return self.entry_for(callee, &all);
        };
        let singles = several.iter().map(|only| vec![vec![only.clone()]]);
        let (mut best, checkpoint) = (None, self.checkpoint());
        for candidate in [all.clone()].into_iter().chain(singles) {
            let entry = self.entry_for(callee, &candidate);
            let cost = self.cost_since(&checkpoint);
            if cost == 0 {
                return entry;
            }
            self.roll_back(checkpoint.clone());
            best = best.filter(|(least, _)| *least <= cost).or(Some((cost, candidate)));
        }
        self.entry_for(callee, &best.map_or(all, |(_, candidate)| candidate))
    }

    fn entry_for(&mut self, callee: &Callee, alternatives: &[Vec<Conjunct>]) -> Entry {
        let all = || alternatives.iter().flatten();
        let can_keep = |var: &IndexVarId| matches!(self.program[*var].sort, IndexSort::Int | IndexSort::Bool);
        let binders: Vars = all().flat_map(|each| each.binders.iter().copied()).filter(can_keep).collect();
        let mut later = callee.env.clone();
        later.extend(binders.iter().map(|var| (*var, Binding::Exact(kept(*var)))));
        let way = Way { outward: false, scope: callee.scope, env: &later };

        let used_around = std::mem::take(&mut self.checks.used);
        let (mut params, mut subjects) = (Vec::new(), Vec::new());
        for (position, argument) in callee.arguments.iter().enumerate() {
            let whole: Vec<Refined> = all().map(|each| each.arguments[position].clone()).collect();
            let mut parts = Vec::new();
            for (at, formal) in argument.formals.iter().enumerate() {
                let types = if argument.spread { part_of(&whole, at, &formal.ty) } else { whole.clone() };
                let passing = self.passing(formal, &types, &callee.title, way);
                parts.push(passing.subject(formal));
                params.push(Param { name: formal.name.clone(), handing: passing.handing(formal), passing });
            }
            subjects.push(if argument.spread { Subject::Parts(parts) } else { parts.remove(0) });
        }
        let results: Vec<Refined> = all().map(|each| each.result.clone()).collect();
        let (crossing, result) = self.cross(&results, callee.result, Way { outward: true, ..way });
        let needed: Vars = self.checks.used.intersection(&binders).copied().collect();

        let tests: Vec<Expr> =
            alternatives.iter().filter_map(|each| self.test(each, &subjects, &needed, callee.env)).collect();
        self.checks.used.extend(used_around);
        Entry {
            params,
            kept: needed.into_iter().map(kept).collect(),
            check: tests.into_iter().reduce(check::both).map(|test| (format!("wrong call of {}", callee.title), test)),
            result: result_if(matches!(callee.outcome, Outcome::Raises { .. }), result),
            outcome: callee.outcome.clone(),
            crossing,
        }
    }

    /// That one of the conjuncts applies, unless one always does.
    fn test(&mut self, conjuncts: &[Conjunct], subjects: &[Subject], needed: &Vars, env: &Env) -> Option<Expr> {
        let is_own = |var: &IndexVarId| conjuncts.iter().any(|each| each.binders.contains(var));
        let needed: Vars = needed.iter().copied().filter(is_own).collect();
        let (mut plans, mut refusals, validators) = (Vec::new(), Vec::new(), self.checks.validators.len());
        for conjunct in conjuncts {
            match self.applies(conjunct, subjects, &needed, env) {
                Ok(plan) if plan.cannot_fail() => {
                    self.checks.validators.truncate(if needed.is_empty() { validators } else { usize::MAX });
                    return (!needed.is_empty()).then(|| plan.finish());
                }
                Ok(plan) => plans.push(plan),
                Err(why) => refusals.push(why),
            }
        }
        match &mut plans[..] {
            [] => self.refuse(refusals.into_iter().next().unwrap_or(Refusal::Obscure)),
            [only] => self.notes.append(&mut only.notes),
            several => {
                let each: Vec<String> = several.iter().map(|plan| plan.notes.join("; ")).collect();
                self.notes.push(format!("one conjunct applies:\n  - {}", each.join("\n  - or ")));
            }
        }
        let start = if plans.len() > 1 { ask("conjunct", Vec::new()) } else { check::truth(true) };
        Some(check::either(plans.into_iter().map(|plan| check::both(start.clone(), plan.finish())).collect()))
    }

    fn applies(
        &mut self,
        conjunct: &Conjunct,
        subjects: &[Subject],
        needed: &Vars,
        env: &Env,
    ) -> Result<Plan, Refusal> {
        if conjunct.is_obscure {
            return Err(Refusal::Obscure);
        }
        let mut plan = self.checks.plan(Demand { needed: needed.clone(), ..conjunct.demand(subjects) }, env)?;
        for &var in needed {
            let Some(Binding::Exact(name)) = plan.env.get(&var).cloned() else {
                return Err(Refusal::Unknown(self.program[var].name.to_string()));
            };
            plan.run(assign(&kept(var), Expr::name(name)));
        }
        Ok(plan)
    }

    fn passing(&mut self, formal: &Formal, types: &[Refined], title: &str, way: Way) -> Passing {
        let is_view = formal.mode.is_some_and(|mode| mode < Mode::Borrow);
        let is_harmless = types.iter().any(|each| self.exposure.is_harmless(each));
        let written = formal.mode == Some(Mode::WritableView);
        let known = self.program.known;
        match &formal.ty {
            _ if formal.mode.is_none() => {
                let (crossing, ty) = self.cross(types, &formal.ty, way);
                Passing::Exact(ty, crossing)
            }
            Ty::Con(TyCon::String, _) if is_view => Passing::StrView,
            Ty::Con(TyCon::String, _) => Passing::StrKept,
            Ty::Con(TyCon::Vector, args) if is_view && is_harmless => {
                Passing::Slice(self.types.rust(&args[0], way.scope))
            }
            Ty::Con(TyCon::Array, args) if is_view && is_harmless => {
                Passing::Slots { item: self.types.rust(&args[0], way.scope), written }
            }
            Ty::Con(TyCon::Array, args) if is_view && types.iter().flat_map(cases).all(|case| self.can_lend(case)) => {
                let is_closed = |case: &Refined| opaque_key(self.program, self.exposure, case).1;
                let has_owner = types.len() == 1 && matches!(cases(&types[0])[..], [only] if is_closed(only));
                let owner = has_owner.then(|| self.cross(types, &formal.ty, way).1);
                Passing::RefinedSlots { item: self.types.rust(&args[0], way.scope), written, owner }
            }
            Ty::Arrow(from, to) => {
                let conjuncts: Vec<Conjunct> =
                    types.iter().flat_map(cases).flat_map(|case| conjuncts(case, 1)).collect();
                let title = format!("`{}`, an argument of {title}", formal.label);
                let callback = Box::new(self.callback(&conjuncts, &[Ty::clone(from)], to, &title, way));
                Passing::Closure {
                    callback,
                    tupled: matches!(**from, Ty::Tuple(_)),
                    lent: is_view,
                    fails: self.types.closures_fail,
                }
            }
            ty => {
                let (crossing, rust) = self.cross(types, ty, way);
                let is_scalar = match ty {
                    _ if matches!(crossing, Crossing::Witness(..) | Crossing::Opaque(..)) => false,
                    Ty::Con(TyCon::Data(id), _) => *id == known.option || *id == known.order,
                    Ty::Con(TyCon::Vector | TyCon::Array | TyCon::Ref, _) | Ty::Record(_) => false,
                    _ => true,
                };
                if is_scalar { Passing::Exact(rust, crossing) } else { Passing::Into(rust, crossing) }
            }
        }
    }

    /// Whether a Rust slice can stand for the array: its elements can be checked, and Rust may have them afterwards.
    fn can_lend(&mut self, array: &Refined) -> bool {
        let Refined::Atom(atom) = array else { return false };
        let (checkpoint, item) = (self.checkpoint(), &atom.args[0]);
        let env: Env = free_vars(item).into_iter().map(|var| (var, Binding::Exact(kept(var)))).collect();
        let used = self.checks.used.clone();
        let can_check =
            self.checks.plan(Demand::typing(Subject::new(Expr::unit(), "", Known::Nothing), item), &env).is_ok();
        self.checks.used = used;
        self.roll_back(checkpoint);
        can_check && self.exposure.is_harmless(item)
    }

    /// A function value on its way out, which has one of these types.
    pub(super) fn function(&mut self, types: &[&Refined], ty: &Ty, way: Way) -> (Crossing, Type) {
        let Ty::Arrow(from, to) = ty else { return (Crossing::Bare, self.types.rust(ty, way.scope)) };
        let formal =
            Formal { name: self.checks.fresh("argument"), label: "argument".into(), ty: Ty::clone(from), mode: None };
        let callee = Callee {
            title: format!("a function `{}`", types.first().map_or_else(String::new, |ty| show::ty(self.program, ty))),
            arguments: vec![Argument { spread: false, formals: vec![formal] }],
            result: to,
            outcome: self.outcome(self.types.closures_fail, &self.context.analysis.raises.escaping_value(ty)),
            scope: way.scope,
            env: way.env,
        };
        let around = std::mem::take(&mut self.notes);
        let entry = self.entry(&callee, types);
        let notes = std::mem::replace(&mut self.notes, around);
        self.later
            .extend((!notes.is_empty()).then(|| format!("on each call of {}: {}", callee.title, notes.join("; "))));
        let Passing::Exact(argument, inward) = &entry.params[0].passing else {
            return (Crossing::Bare, self.types.rust(ty, way.scope));
        };
        let rust = Type::named("rt::Func", vec![argument.clone(), entry.result.clone()]);
        let is_bare = inward.is_bare() && entry.crossing.is_bare() && entry.check.is_none();
        (
            if is_bare && matches!(entry.outcome, Outcome::Returns) {
                Crossing::Bare
            } else {
                Crossing::Func(entry.into())
            },
            rust,
        )
    }

    pub(super) fn outcome(&self, fails: bool, escaping: &[Raised]) -> Outcome {
        let (mut except, mut withheld) = (Vec::new(), Vec::new());
        for (id, exception) in (0..).map(ExnId).zip(&self.program.exceptions).filter(|_| !escaping.is_empty()) {
            let is_exposed = exception.header.scope != Scope::Local;
            if exception.is_fault && !escaping.contains(&Raised::Exception(id)) {
                except.push(self.types.variant(Shape::Exn(id)));
            } else if is_exposed && exception.arg.as_ref().is_some_and(|arg| !self.exposure.is_harmless(arg)) {
                withheld.push(self.types.variant(Shape::Exn(id)));
            }
        }
        match (fails, escaping) {
            (false, _) => Outcome::Returns,
            (true, []) => Outcome::Panics,
            (true, _) => Outcome::Raises { except, withheld },
        }
    }
}

impl Conjunct {
    /// That it applies to these arguments.
    pub(super) fn demand(&self, arguments: &[Subject]) -> Demand {
        let typings = arguments.iter().cloned().zip(self.arguments.iter().cloned()).collect();
        Demand { binders: self.binders.clone(), guards: self.guards.clone(), typings, ..Demand::default() }
    }
}

impl Passing {
    fn handing(&self, formal: &Formal) -> Handing {
        match (formal.mode, self, &formal.ty) {
            (Some(Mode::View | Mode::WritableView), Passing::Into(..), Ty::Con(TyCon::Array, _)) => Handing::Slots,
            (Some(Mode::View), Passing::Into(..), _) | (Some(Mode::Borrow), ..) => Handing::Reference,
            _ => Handing::Itself,
        }
    }

    fn subject(&self, formal: &Formal) -> Subject {
        let (value, known) = match self {
            Passing::Exact(_, crossing) | Passing::Into(_, crossing) => (borrowed(&formal.name), crossing.known()),
            Passing::StrKept => (borrowed(&formal.name), Known::Nothing),
            Passing::StrView | Passing::Slice(_) | Passing::Slots { .. } => (Expr::name(&formal.name), Known::Nothing),
            Passing::RefinedSlots { .. } => (Expr::name(&formal.name), Known::Unshared),
            Passing::Closure { .. } => (Expr::unit(), Known::Watched),
        };
        Subject::new(value, &formal.label, known)
    }
}

fn kept(var: IndexVarId) -> String {
    format!("__kept{}", var.0)
}
