//! Checks a function against a function type: once for each conjunct, on an argument of which only its type is known.

use super::{Demand, Want, Why};
use crate::index::{Term, VarKind};
use crate::refine::call::Argument;
use crate::refine::checker::{At, Checker};
use crate::refine::path::Origin;
use crate::refine::types::{Kind, Type};
use crate::refine::value::{Form, Value};

impl<'p> Checker<'p> {
    pub fn check_function(&mut self, value: &Value, ty: &Type, at: At<'p>, why: Why) {
        if matches!(value, Value::Never) || is_known_as(value, ty) || !self.step() {
            return;
        }
        self.scoped(|this| match ty.kind() {
            Kind::And(parts) => {
                for part in parts {
                    this.in_conjunct(part, why, |this| this.check_function(value, part, at, why));
                }
            }
            Kind::All(binders, body) => {
                let (vars, body) = body.opened(binders, VarKind::Fixed);
                // The reader of a callback knows its parameters, and not the binders of the callee's annotation.
                if !matches!((why, value.form()), (Why::Callee(..), Some(Form::Closure(..)))) {
                    this.name_indices(&vars);
                }
                this.check_function(value, &body, at, why);
            }
            Kind::Guard(guard, body) => {
                this.assume(guard.holds.clone(), Origin::Annotation(guard.span));
                this.check_function(value, body, at, why);
            }
            Kind::Arrow(from, to) => {
                let argument = Argument {
                    value: this.realize(from, Origin::Other),
                    at: At::span(at.span),
                    before: this.path.clone(),
                };
                this.name_unwritten(&argument.value, "argument");
                let demand = Demand { ty: to.clone(), why, last: true };
                this.as_function(value, ty, at, |this| this.apply(value, at, &[argument], at, Want::Typed(&demand)));
            }
            _ => this.require(Term::bool(false), |this| Some(this.mismatch(value, ty, at, why))),
        });
    }
}

fn is_known_as(value: &Value, ty: &Type) -> bool {
    match value.form() {
        Some(Form::Function(function)) => function.ty.same(ty),
        Some(Form::Opaque(claims)) => claims.iter().any(|claim| claim.sure().is_some_and(|own| own.same(ty))),
        _ => false,
    }
}
