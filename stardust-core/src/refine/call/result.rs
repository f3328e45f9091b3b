//! Checks the signatures of a call against its arguments, and puts their results together.

use super::Argument;
use super::distribution::may_intersect;
use super::instance::Instance;
use super::signature::{Callee, Signature};
use crate::index::{Solution, Substitution, Term, solve};
use crate::infer::tree::{ExprKind, IndexSort};
use crate::refine::checker::{At, Checker};
use crate::refine::path::Origin;
use crate::refine::rules::{Hint, Want, Why};
use crate::refine::types::{Kind, Type};
use crate::refine::value::{Case, Claim, Form, Function, Value};
use crate::span::Span;

/// One signature, tried on the arguments.
struct Attempt {
    applies: Term,
    result: Type,
    /// Indices that the result needs and that nothing has determined.
    undetermined: Vec<Term>,
}

impl<'p> Checker<'p> {
    pub(super) fn call(
        &mut self,
        mut callee: Callee,
        mut instance: Instance,
        args: &[Argument<'p>],
        at: At<'p>,
        hint: Option<&Hint>,
    ) -> Value {
        if args.iter().any(|arg| is_never(&arg.value)) && callee.arity >= callee.stages {
            return Value::Never;
        }
        if let Some(order) = self.compare(callee.var, &args[0].value) {
            return order;
        }
        match (self.compose(&callee, &args[0].value), args) {
            (Some(composition), [_]) => return composition,
            (Some(composition), [_, argument]) => {
                return self.apply(&composition, at, std::array::from_ref(argument), at, Want::like(hint));
            }
            _ => {}
        }
        let combines = may_intersect(callee.signatures.iter().map(|each| &each.result), self.catalog);
        let written = std::mem::take(&mut callee.signatures);
        let signatures: Vec<Signature> = written.iter().map(|each| self.with_first_order_indices(each, args)).collect();
        if let (true, Some(first)) = (instance.awaits_indices(), written.first()) {
            instance.learn_indices(&self.first_order_indices(first, args));
        }
        let instances = self.choose_instances(instance, &signatures, args);
        let (signatures, why) = (instantiated(&signatures, &instances), Why::Callee(callee.var, function_span(at)));
        // Two instances are two proofs, as two conjuncts are, and may disagree about a cell.
        let combines = combines
            && (instances.len() == 1 || may_intersect(signatures.iter().map(|each| &each.result), self.catalog));
        for stage in callee.arity..callee.stages {
            self.require_early_stages(&instantiated(&written, &instances), args, stage, at, why);
        }
        // What is asked of the arguments of a partial application may be put off for good, but they have been built.
        let unproved = (!callee.runs()).then(|| std::mem::take(&mut self.run.constructions));
        let mut attempts: Vec<Attempt> =
            signatures.iter().map(|each| self.attempt(each, args, callee.runs(), hint)).collect();
        self.run.constructions.extend(unproved.into_iter().flatten());
        let some = Term::any(attempts.iter().map(|attempt| attempt.applies.clone()));
        self.require(some, |this| this.blame_call(&instantiated(&written, &instances[..1]), args, at, why));
        attempts.retain(|attempt| !attempt.applies.is_false());
        if let [only] = &mut attempts[..] {
            only.applies = Term::bool(true);
        }
        if let Some(index) = attempts.iter().find_map(|attempt| attempt.undetermined.first()) {
            self.require(Term::bool(false), |this| Some(this.undetermined(index, at, why)));
        }
        if attempts.is_empty() {
            self.assume(Term::bool(false), Origin::Other);
            return Value::Never;
        }
        if !callee.runs() {
            let ty = Type::and(attempts.into_iter().map(|attempt| attempt.result.guarded(attempt.applies)).collect());
            return match ty.is_function() {
                true => Value::new(Form::Function(Function {
                    ty,
                    instance: Vec::new(),
                    arity: callee.arity - callee.stages,
                    var: callee.var,
                })),
                false => self.realize(&ty, Origin::Call(at.span)),
            };
        }
        let claims = match combines {
            true => attempts.into_iter().map(|attempt| Claim::when(attempt.applies, attempt.result)).collect(),
            false => vec![self.best_result(attempts, hint)],
        };
        self.realize_claims(claims, Origin::Call(at.span))
    }

    /// Solves what it can from the arguments that are not functions, so that a `fn` is checked with the indices known.
    fn with_first_order_indices(&mut self, signature: &Signature, args: &[Argument<'p>]) -> Signature {
        if signature.unknowns.is_empty() || !signature.params.iter().any(Type::has_arrows) {
            return signature.clone();
        }
        signature.instantiate(&self.first_order_indices(signature, args), &[])
    }

    fn first_order_indices(&mut self, signature: &Signature, args: &[Argument<'p>]) -> Substitution {
        let pairs: Vec<(Value, Type)> =
            args.iter().map(|arg| arg.value.clone()).zip(signature.params.iter().cloned()).collect();
        solve(&signature.unknowns, &self.first_order_fit(&pairs)).witnesses
    }

    /// That the arguments fit their parameters, and that the guards before them hold.
    fn fits(&mut self, signature: &Signature, args: &[Argument<'p>]) -> Term {
        let mut parts: Vec<Term> =
            args.iter().zip(&signature.params).map(|(arg, param)| self.has_type(&arg.value, param)).collect();
        parts.extend(
            signature.guards.iter().filter(|(stage, _)| *stage < args.len()).map(|(_, guard)| guard.holds.clone()),
        );
        Term::all(parts)
    }

    /// A function may run on its first arguments before the next is evaluated, so it cannot rely on what that
    /// evaluation establishes.
    fn require_early_stages(
        &mut self,
        signatures: &[Signature],
        args: &[Argument<'p>],
        stage: usize,
        at: At<'p>,
        why: Why,
    ) {
        if args[stage].before.is(&self.path) {
            return;
        }
        let current = std::mem::replace(&mut self.path, args[stage].before.clone());
        let fits: Vec<Term> =
            signatures.iter().map(|each| self.fits(each, &args[..stage]).exists(&each.unknowns)).collect();
        self.require(Term::any(fits), |this| this.blame_call(signatures, &args[..stage], at, why));
        self.path = current;
    }

    fn attempt(&mut self, signature: &Signature, args: &[Argument<'p>], runs: bool, hint: Option<&Hint>) -> Attempt {
        let mut solution = solve(&signature.unknowns, &self.fits(signature, args));
        let mut result = signature.result.with_indices(&solution.witnesses);
        let needed = |result: &Type, unsolved: &[Term]| -> Vec<Term> {
            if result.has_unknowns() {
                result.unknowns().into_iter().filter(|var| unsolved.contains(var)).collect()
            } else {
                Vec::new()
            }
        };
        if needed(&result, &solution.unsolved).is_empty() {
            return Attempt {
                applies: solution.remainder.exists(&solution.unsolved),
                result,
                undetermined: Vec::new(),
            };
        }
        let (open, may_stay_open) =
            (needed(&result, &solution.unsolved), !runs || may_intersect([&result], self.catalog));
        // Under `-exists`, a value could be used at only one instance, so it had better be the expected one.
        let is_packed = matches!(result.kind(), Kind::Exists(..) | Kind::Assert(..) | Kind::Or(_));
        let hint = hint.filter(|hint| !may_stay_open || (is_packed && hint.firm));
        let guesses = match hint {
            None if may_stay_open => Substitution::default(),
            _ => self.guess_indices(&open, &result, hint),
        };
        if may_stay_open && open.iter().any(|var| guesses.get(var).is_none()) {
            return for_every_index(result, &solution, runs);
        }
        solution.unsolved.retain(|var| guesses.get(var).is_none());
        result = result.with_indices(&guesses);
        let undetermined = needed(&result, &solution.unsolved);
        let result = result.with_indices(&Substitution::renaming(&undetermined, crate::index::VarKind::Fixed));
        Attempt { applies: guesses.apply(&solution.remainder).exists(&solution.unsolved), result, undetermined }
    }

    /// Terms for the indices of a result that can have only one type: from the expected type, or else `NODIM`.
    fn guess_indices(&mut self, unknowns: &[Term], result: &Type, hint: Option<&Hint>) -> Substitution {
        let fit = hint.and_then(|hint| self.on_trial(|this| Some(this.subtype(result, &hint.ty))));
        let expected = fit.map(|fit| solve(unknowns, &fit).witnesses).unwrap_or_default();
        let guess = |unknown: &Term| {
            let found = expected.get(unknown).filter(|term| term.unknowns().is_empty()).cloned();
            Some((unknown.clone(), found.or_else(|| (unknown.sort() == IndexSort::Dim).then(Term::no_dim))?))
        };
        Substitution::new(unknowns.iter().filter_map(guess))
    }

    /// Where results may not be intersected, one conjunct gives the type: the first that applies, of those that meet
    /// the expected type, most specific first. The order does not depend on the order in which they were written.
    fn best_result(&mut self, attempts: Vec<Attempt>, hint: Option<&Hint>) -> Claim {
        let mut ranked: Vec<((bool, usize, String), &Attempt)> = Vec::new();
        for attempt in &attempts {
            let rank = if attempts.len() == 1 {
                (false, 0, String::new())
            } else {
                self.rank(&attempt.result, &attempts, hint)
            };
            ranked.push((rank, attempt));
        }
        ranked.sort_by(|(a, _), (b, _)| a.cmp(b));
        let mut none_yet = Term::bool(true);
        let case = |(_, attempt): &(_, &Attempt)| {
            let when = none_yet.and(&attempt.applies);
            none_yet = none_yet.and(&attempt.applies.not());
            Case { when, ty: attempt.result.clone() }
        };
        Claim { cases: ranked.iter().map(case).collect(), total: true, hidden: false }
    }

    fn rank(&mut self, result: &Type, all: &[Attempt], hint: Option<&Hint>) -> (bool, usize, String) {
        let mut is_below = |lower: &Type, upper: &Type| {
            let goal = self.on_trial(|this| Some(this.subtype(lower, upper).exists(&upper.unknowns())));
            goal.is_some_and(|goal| !goal.is_false() && self.proves(&goal))
        };
        let misses = hint.is_some_and(|hint| !is_below(result, &hint.ty));
        let better = all.iter().filter(|other| is_below(&other.result, result)).count();
        (misses, better, result.sorting_key(self.catalog))
    }
}

/// The call is right for every index that meets the conditions. There need be none, if nothing has run yet.
fn for_every_index(result: Type, solution: &Solution, runs: bool) -> Attempt {
    let is_open = |part: &Term| solution.unsolved.iter().any(|var| part.has_unknown(var));
    let (conditions, settled): (Vec<Term>, Vec<Term>) = solution.remainder.conjuncts().into_iter().partition(is_open);
    Attempt {
        applies: if runs { solution.remainder.exists(&solution.unsolved) } else { Term::all(settled) },
        result: result.guarded(Term::all(conditions)).quantified(&solution.unsolved, Kind::All),
        undetermined: Vec::new(),
    }
}

fn instantiated(signatures: &[Signature], instances: &[Vec<Type>]) -> Vec<Signature> {
    let indices = &Substitution::default();
    instances.iter().flat_map(|types| signatures.iter().map(move |each| each.instantiate(indices, types))).collect()
}

fn function_span(call: At<'_>) -> Span {
    match call.expr.map(|expr| &expr.kind) {
        Some(ExprKind::Apply(function, _)) => function.span,
        _ => call.span,
    }
}

fn is_never(value: &Value) -> bool {
    match value {
        Value::Tuple(parts) => parts.iter().any(is_never),
        _ => matches!(value, Value::Never),
    }
}
