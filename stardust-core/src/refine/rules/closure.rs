//! Applies a `fn` whose body is at hand, by evaluating that body on the arguments.
//!
//! A datatype such as `T of t -> int` lets a closure be applied to itself without end. One that keeps coming back is
//! treated as a recursive function is: it is checked at its default refinement, and has that type meanwhile.

use super::{Want, Why};
use crate::infer::tree::{Expr, Lambda};
use crate::refine::call::Argument;
use crate::refine::checker::{At, Checker};
use crate::refine::env::Env;
use crate::refine::path::{Origin, Path};
use crate::refine::value::{ClosureId, Form, Value};
use std::rc::Rc;

/// How many applications of one closure may be under way at once.
const MAX_ENTRIES: usize = 3;
/// How many of the latest activities are looked at. A longer cycle runs into the budget.
const RECENT: usize = 128;
/// How many closures one application counts against: its own, the one that made it, and so on.
const MAX_MAKERS: usize = 8;

#[derive(Clone)]
pub struct Closure<'p> {
    pub expr: &'p Expr,
    pub lambda: &'p Lambda,
    pub env: Env,
    pub path: Path,
    /// What was under way when it was made.
    pub within: UnderWay,
    pub visited: bool,
}

/// Activities, the latest first.
#[derive(Clone, Default)]
pub struct UnderWay(Option<Rc<(Activity, UnderWay)>>);

#[derive(Clone, Copy, PartialEq)]
enum Activity {
    Applying(ClosureId),
    /// It is being checked at its default refinement.
    Checking(ClosureId),
}

impl UnderWay {
    fn with(&self, activity: Activity) -> UnderWay {
        UnderWay(Some(Rc::new((activity, self.clone()))))
    }

    fn count(&self, activity: Activity) -> usize {
        let all = std::iter::successors(self.0.as_deref(), |(_, earlier)| earlier.0.as_deref());
        all.take(RECENT).filter(|(each, _)| *each == activity).count()
    }

    /// The closure whose body is being evaluated.
    fn innermost(&self) -> Option<ClosureId> {
        if let Some((Activity::Applying(id), _)) = self.0.as_deref() { Some(*id) } else { None }
    }
}

impl<'p> Checker<'p> {
    /// The body is checked where the closure is applied or given a type.
    pub fn closure(&mut self, expr: &'p Expr, lambda: &'p Lambda, env: &Env) -> Value {
        let (env, path, within) = (env.clone(), self.path.clone(), self.run.under_way.clone());
        self.closures.push(Closure { expr, lambda, env, path, within, visited: false });
        Value::new(Form::Closure(ClosureId(self.closures.len() - 1), Vec::new()))
    }

    /// Gives a closure one more argument. Once it has them all, its body is evaluated on them.
    pub fn apply_closure(
        &mut self,
        id: ClosureId,
        earlier: &[Value],
        next: &Value,
        at: At<'p>,
        want: Want<'_>,
    ) -> Value {
        let Closure { expr, lambda, env, .. } = self.closures[id.0].clone();
        let args = [earlier, std::slice::from_ref(next)].concat();
        if args.len() < lambda.arity() {
            return self.deliver(Value::new(Form::Closure(id, args)), want, at);
        }
        if self.run.under_way.count(Activity::Applying(id)) >= MAX_ENTRIES {
            let result = self.apply_by_type(id, args, at);
            return self.deliver(result, want, At::span(at.span));
        }
        self.closures[id.0].visited |= !self.run.trial;
        let head = lambda.arms.first().and_then(|arm| arm.pats.last()).map_or(expr.span, |pat| expr.span.to(pat.span));
        // The body of `fn s => fn n => …` goes on when its result is applied, so that counts against it too.
        let makers = std::iter::successors(Some(id), |id| self.closures[id.0].within.innermost());
        let makers: Vec<ClosureId> = makers.take(MAX_MAKERS).collect();
        let under_way = makers.iter().rfold(self.run.under_way.clone(), |all, id| all.with(Activity::Applying(*id)));
        self.during(under_way, |this| this.total_match(&args, &lambda.arms, head, &env, want))
    }

    fn apply_by_type(&mut self, id: ClosureId, args: Vec<Value>, at: At<'p>) -> Value {
        let Closure { expr, lambda, env, .. } = self.closures[id.0].clone();
        let (ty, here) = (self.catalog.default_type(&expr.ty, &env, &[]), At::span(at.span));
        if self.run.under_way.count(Activity::Checking(id)) == 0 {
            // A copy, whose body is evaluated where the closure's own would be taken on trust.
            let copy = self.closure(expr, lambda, &env);
            let under_way = self.run.under_way.with(Activity::Checking(id));
            self.during(under_way, |this| this.demand(&copy, &ty, At::expr(expr), Why::Default));
        }
        let function = self.realize(&ty, Origin::Other);
        args.into_iter().fold(function, |function, value| {
            let argument = Argument { value, at: here, before: self.path.clone() };
            self.apply(&function, here, &[argument], here, Want::Any)
        })
    }

    fn during<T>(&mut self, under_way: UnderWay, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.run.under_way, under_way);
        let result = rule(self);
        self.run.under_way = outer;
        result
    }

    /// Checks the closures, from the nth on, that no type has been asked of.
    pub(super) fn check_unvisited(&mut self, first: usize) {
        let mut next = first;
        while !self.run.trial && next < self.closures.len() {
            if !std::mem::replace(&mut self.closures[next].visited, true) {
                let Closure { expr, env, path, within, .. } = self.closures[next].clone();
                let value = Value::new(Form::Closure(ClosureId(next), Vec::new()));
                let ty = self.catalog.default_type(&expr.ty, &env, &[]);
                self.during(within, |this| this.demand_on(path, &value, &ty, expr, Why::Default));
            }
            next += 1;
        }
        self.closures[next..].iter_mut().for_each(|closure| closure.visited = true);
    }
}
