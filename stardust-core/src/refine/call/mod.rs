//! Applications.
//!
//! A call of a function that is known by its type goes in four steps. Its type is laid out as [`Signature`]s, one for
//! each conjunct. The arguments are evaluated, with hints from the parameters. An instance is chosen for its type
//! parameters (`choose`). Then each signature is checked against the arguments, which also solves for its indices,
//! and the results of those that apply are put together (`result`).

mod arguments;
mod bounds;
mod choose;
mod composition;
mod distribution;
mod instance;
mod result;
mod route;
mod signature;
mod widen;

pub use signature::Signature;

use super::checker::{At, Checker};
use super::env::Env;
use super::path::{Origin, Path};
use super::rules::Want;
use super::value::{Form, Value};
use crate::infer::tree::Expr;
use instance::Instance;
use signature::Callee;

#[derive(Clone)]
pub struct Argument<'p> {
    pub value: Value,
    pub at: At<'p>,
    /// What was known before it was evaluated.
    pub before: Path,
}

impl<'p> Checker<'p> {
    pub fn application(
        &mut self,
        function: &'p Expr,
        args: &'p [Expr],
        whole: &'p Expr,
        env: &Env,
        want: Want<'_>,
    ) -> Value {
        if let (Some(primitive), [arg]) = (self.primitive(function), args)
            && arguments::is_operator(primitive)
        {
            let argument =
                Argument { before: self.path.clone(), value: self.eval(arg, env, Want::Any), at: At::expr(arg) };
            self.record_check(primitive, &argument.value, whole.site, env);
            return self.operate(primitive, &argument.value).unwrap_or_else(|| {
                let value = self.eval(function, env, Want::Any);
                let result = self.apply(&value, At::expr(function), &[argument], At::expr(whole), Want::Any);
                self.name_result(whole, &result);
                result
            });
        }
        let (mut value, mut rest) = (self.eval(function, env, Want::Any), args);
        while !rest.is_empty() {
            let callee = Callee::of(&value, rest.len());
            let (now, later) = rest.split_at(callee.as_ref().map_or(1, |callee| callee.stages));
            let hint = want.hint().filter(|_| later.is_empty());
            let at = At {
                span: if later.is_empty() { whole.span } else { function.span.to(now[now.len() - 1].span) },
                expr: Some(whole),
            };
            value = match callee {
                Some(callee) => {
                    let mut instance = Instance::new(&callee, hint.as_ref(), self.catalog);
                    let arguments = self.arguments(&callee, now, &mut instance, env);
                    if let Some(primitive) = self.primitive(function).filter(|_| rest.len() == args.len()) {
                        self.record_check(primitive, &arguments[0].value, whole.site, env);
                    }
                    self.call(callee, instance, &arguments, at, hint.as_ref())
                }
                None => {
                    let argument = Argument {
                        before: self.path.clone(),
                        value: self.eval(&now[0], env, Want::Any),
                        at: At::expr(&now[0]),
                    };
                    self.apply(&value, At::expr(function), &[argument], at, Want::like(hint.as_ref()))
                }
            };
            rest = later;
        }
        self.name_result(whole, &value);
        value
    }

    /// Applies any value to one argument that has been evaluated.
    pub fn apply(
        &mut self,
        function: &Value,
        source: At<'p>,
        argument: &[Argument<'p>; 1],
        at: At<'p>,
        want: Want<'_>,
    ) -> Value {
        match (function, function.form()) {
            (Value::Never, _) => Value::Never,
            (_, Some(Form::Closure(id, earlier))) => self.apply_closure(*id, earlier, &argument[0].value, at, want),
            (_, Some(Form::Composition(parts))) => self.apply_composition(parts, argument, at, want),
            (_, Some(Form::Choice(test, yes, no))) if self.step() => {
                let outcomes = [(test.clone(), yes), (test.not(), no)].map(|(when, function)| {
                    self.branch(when, Origin::Other, |this| this.apply(function, source, argument, at, want))
                });
                self.join(outcomes.into(), want)
            }
            _ => {
                let Some(callee) = Callee::of(function, 1) else {
                    self.require(crate::index::Term::bool(false), |this| Some(this.not_callable(source)));
                    return Value::Never;
                };
                let hint = want.hint();
                let instance = Instance::new(&callee, hint.as_ref(), self.catalog);
                let result = self.call(callee, instance, argument, at, hint.as_ref());
                self.deliver(result, want, At::span(at.span))
            }
        }
    }
}
