//! Declarations, and the use of the variables that they bind.

use super::annotation::Reading;
use super::{Hint, Want, Why};
use crate::infer::tree::{Annotation, Claim, Dec, Expr, ExprKind, Group, Pat, PatKind, Refined, Ty, TyCon, Val, VarId};
use crate::refine::checker::{At, Checker};
use crate::refine::env::{Binding, Entry, Env};
use crate::refine::path::Origin;
use crate::refine::types::{Kind, Type};
use crate::refine::value::{Form, Function, Value};

impl<'p> Checker<'p> {
    /// Checks a declaration, and adds what it binds to the environment.
    pub fn declare(&mut self, dec: &'p Dec, env: &Env) -> Env {
        match dec {
            Dec::Val(val) => self.declare_val(val, env),
            Dec::Group(group) => self.declare_group(group, env),
            Dec::Datatypes(_) => env.clone(),
            Dec::Exception(exception) => {
                let arg = self.program[*exception].arg.as_ref().map(|arg| self.catalog.convert(arg, env, &[]));
                arg.map_or_else(|| env.clone(), |ty| env.with(Entry::Exception(*exception, ty)))
            }
            Dec::External(var) => self.trust(*var, None, env),
        }
    }

    /// Binds a variable at its annotation, with no check.
    pub fn trust(&mut self, var: VarId, definition: Option<&Expr>, env: &Env) -> Env {
        let readings = self.readings(var, env);
        let ty = self.scheme(var, &readings);
        self.bind(var, ty, definition, env)
    }

    fn bind(&mut self, var: VarId, ty: Type, definition: Option<&Expr>, env: &Env) -> Env {
        let declared = &self.program[var];
        if ty.has_params() || ty.is_function() {
            return env.with(Entry::Var(var, Binding::Scheme(ty, definition.map_or(1, arity))));
        }
        let value = self
            .realize(&ty, Origin::Annotation(declared.annotation.as_ref().map_or(declared.header.span, |a| a.span)));
        self.name_variable(var, &value);
        env.with_value(var, value)
    }

    fn declare_group(&mut self, group: &'p Group, env: &Env) -> Env {
        let functions: Vec<(VarId, &'p Expr)> =
            group.functions.iter().map(|function| (function.var, &function.body)).collect();
        self.declare_functions(&functions, env)
    }

    /// The definitions are values, so each may be checked once for each conjunct.
    fn declare_functions(&mut self, functions: &[(VarId, &'p Expr)], env: &Env) -> Env {
        let mut readings: Vec<Vec<Reading<'p>>> = functions.iter().map(|(var, _)| self.readings(*var, env)).collect();
        while self.drop_failing_alternative(functions, &mut readings, env) {}
        let inside = self.recursive_env(functions, &readings, env);
        for ((var, body), readings) in functions.iter().zip(&readings) {
            self.in_declaration(*var, |this| {
                this.require_context(*var, readings);
                readings.iter().for_each(|reading| this.check_reading(*var, body, reading, &inside));
            });
        }
        functions.iter().zip(&readings).fold(env.clone(), |env, ((var, body), readings)| {
            let ty = self.scheme(*var, readings);
            self.bind(*var, ty, Some(body), &env)
        })
    }

    /// Inside their own bodies functions have their types, but nothing that those types assert, which is yet to be proved.
    pub(super) fn recursive_env(
        &mut self,
        functions: &[(VarId, &'p Expr)],
        readings: &[Vec<Reading<'p>>],
        env: &Env,
    ) -> Env {
        functions.iter().zip(readings).fold(env.clone(), |env, ((var, body), readings)| {
            let mut ty = self.scheme(*var, readings);
            while let Kind::Assert(_, inner) = ty.kind() {
                ty = inner.clone();
            }
            let binding = if ty.is_function() { Binding::Scheme(ty, arity(body)) } else { Binding::Value(Value::Top) };
            env.with(Entry::Var(*var, binding))
        })
    }

    fn declare_val(&mut self, val: &'p Val, env: &Env) -> Env {
        match sole_variable(&val.pat) {
            Some(var) if is_function(&val.expr) => self.declare_functions(&[(var, &val.expr)], env),
            Some(var) if self.program[var].annotation.as_ref().is_some_and(opens_indices) && is_value(&val.expr) => {
                self.declare_functions(&[(var, &val.expr)], env)
            }
            Some(var) if self.program[var].annotation.is_some() => {
                let ty = self.in_declaration(var, |this| this.check_computation(var, &val.expr, env));
                self.bind(var, ty, None, env)
            }
            _ => {
                let matched = self.match_val(val, env, None);
                let generic = (!val.generics.is_empty()).then(|| {
                    self.generic_vals.push((val, env.clone()));
                    self.generic_vals.len() - 1
                });
                val.pat.vars().into_iter().fold(matched.clone(), |env, var| {
                    match (&self.program[var].annotation, generic) {
                        (Some(_), _) => {
                            let value = self.variable(var, &[], &matched, Want::Any);
                            let ty = self.check_value(var, &value, At::span(self.program[var].header.span), &env);
                            self.bind(var, ty, None, &env)
                        }
                        (None, Some(number)) => env.with(Entry::Var(var, Binding::Generic(number))),
                        (None, None) => env,
                    }
                })
            }
        }
    }

    fn match_val(&mut self, val: &'p Val, env: &Env, hint: Option<Hint>) -> Env {
        let written = match &val.pat.kind {
            PatKind::Annotated(_, refined, _) => {
                Some(Hint { ty: self.catalog.convert(refined, env, &[]), firm: false })
            }
            _ => hint.filter(|_| sole_variable(&val.pat).is_some()),
        };
        let value = self.eval(&val.expr, env, Want::like(written.as_ref()));
        let (_, mut tests) = self.covering(&[value], &[std::slice::from_ref(&val.pat)], val.pat.span, env);
        let Some(test) = tests.pop() else { return env.clone() };
        self.assume(test.passes.clone(), Origin::Pattern(val.pat.span));
        self.enter(test)
    }

    pub fn variable(&mut self, var: VarId, instance: &[Ty], env: &Env, want: Want<'_>) -> Value {
        let binding = match (env.var(var), self.globals.get(&var)) {
            (Some(binding), _) => binding.clone(),
            (None, Some(global)) => {
                let (binding, facts) = (global.binding.clone(), global.facts.clone());
                self.assume(facts, Origin::Annotation(self.program[var].header.span));
                if let Binding::Value(value) = &binding {
                    self.name_variable(var, value);
                }
                binding
            }
            (None, None) => Binding::Value(Value::Top),
        };
        let instance = || instance.iter().map(|ty| env.ml(ty)).collect::<Vec<Ty>>();
        match binding {
            Binding::Value(value) => value,
            Binding::Scheme(ty, arity) if ty.is_function() => {
                Value::new(Form::Function(Function { ty, instance: instance(), arity, var: Some(var) }))
            }
            Binding::Scheme(ty, _) => {
                let ty = self.instantiate_value(&ty, &instance(), want.hint());
                self.realize(&ty, Origin::Other)
            }
            Binding::Generic(number) => {
                let (val, defined_in) = self.generic_vals[number].clone();
                let matched = self.match_val(val, &defined_in.with_instances(&val.generics, &instance()), want.hint());
                if let Some(Binding::Value(value)) = matched.var(var) { value.clone() } else { Value::Top }
            }
        }
    }

    pub(super) fn why_declared(&mut self, var: VarId) -> Why {
        self.run.annotated |= self.program[var].annotation.is_some();
        Why::Declared(var)
    }
}

fn sole_variable(pat: &Pat) -> Option<VarId> {
    match &pat.kind {
        PatKind::Var(var) => Some(*var),
        PatKind::Annotated(inner, _, Claim::Plain) if !mentions_real(&pat.ty) => sole_variable(inner),
        _ => None,
    }
}

/// `x : real` says more than an ML type does, so it has to be matched.
fn mentions_real(ty: &Ty) -> bool {
    !matches!(ty, Ty::Arrow(..)) && (matches!(ty, Ty::Con(TyCon::Real, _)) || ty.parts().into_iter().any(mentions_real))
}

fn is_function(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Lambda(_) => true,
        ExprKind::Annotated(inner, _, Claim::Plain) => is_function(inner),
        _ => false,
    }
}

/// Whether evaluating it can have no effect, allocate no cell and rely on no guard.
pub(super) fn is_value(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Var(..) | ExprKind::Lambda(_) => true,
        ExprKind::Con(_, arg) => arg.as_deref().is_none_or(is_value),
        ExprKind::Tuple(parts) => parts.iter().all(|(_, part)| is_value(part)),
        ExprKind::List(items) => items.iter().all(is_value),
        ExprKind::Annotated(inner, _, Claim::Plain | Claim::Proved) => is_value(inner),
        _ => false,
    }
}

/// Whether annotations inside the definition may use index variables or guards of this one.
fn opens_indices(annotation: &Annotation) -> bool {
    matches!(&annotation.alternatives[..], [only] if matches!(only.ty, Refined::All(..) | Refined::Guard(..)))
}

/// How many arguments a definition takes before it does anything but bind them.
fn arity(definition: &Expr) -> usize {
    let ExprKind::Lambda(lambda) = &definition.kind else { return 1 };
    match &lambda.arms[..] {
        [only] if only.pats.iter().all(|pat| sole_variable(pat).is_some()) && is_function(&only.body) => {
            lambda.arity() + arity(&only.body)
        }
        _ => lambda.arity(),
    }
}
