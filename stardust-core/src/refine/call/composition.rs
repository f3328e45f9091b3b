//! `f o g` is kept as its parts, and they are applied in turn.
//!
//! The type of `o` would fix one instance of each part before their argument is known. This way `f o g` has every
//! type that `fn x => f (g x)` has. That is sound because `o` does nothing until it has `x`.

use super::Argument;
use super::instance::Instance;
use super::signature::Callee;
use crate::refine::checker::{At, Checker, Guessing};
use crate::refine::rules::{Hint, Want};
use crate::refine::value::{Form, Value};

/// A longer one is known by its type, so that composing compositions cannot double the work at each line.
const MAX_PARTS: usize = 16;

impl<'p> Checker<'p> {
    /// The result of the basis's `o` on a pair of functions.
    pub(super) fn compose(&mut self, callee: &Callee, pair: &Value) -> Option<Value> {
        let is_composing = self.is_from_basis(callee.var?, "o") && callee.arity == 2;
        if !is_composing || self.run.guessing == Guessing::Cautious {
            return None;
        }
        let parts = |function: Value| match function.form()? {
            Form::Composition(parts) => Some(parts.clone()),
            Form::Closure(..) | Form::Function(_) | Form::Opaque(_) => Some(vec![function.clone()]),
            Form::Con(..) | Form::Choice(..) => None,
        };
        let parts = [parts(pair.part(0))?, parts(pair.part(1))?].concat();
        self.run.has_guessed = true;
        (parts.len() <= MAX_PARTS).then(|| Value::new(Form::Composition(parts)))
    }

    pub(super) fn apply_composition(
        &mut self,
        parts: &[Value],
        argument: &[Argument<'p>; 1],
        at: At<'p>,
        want: Want<'_>,
    ) -> Value {
        let here = At::span(at.span);
        let [outer, inner @ ..] = parts else { return argument[0].value.clone() };
        if inner.is_empty() {
            return self.apply(outer, here, argument, here, want);
        }
        let (hint, before) = (self.wanted_by(outer, want), self.path.clone());
        let value = self.apply_composition(inner, argument, at, Want::like(hint.as_ref()));
        self.apply(outer, here, &[Argument { value, at: here, before }], here, want)
    }

    fn wanted_by(&self, function: &Value, want: Want<'_>) -> Option<Hint> {
        let callee = Callee::of(function, 1)?;
        let mut instance = Instance::new(&callee, want.hint().as_ref(), self.catalog);
        let hint = instance.hint(&callee.signatures.first()?.params[0], &[], self.catalog);
        Some(Hint { firm: hint.firm && callee.signatures.len() == 1, ..hint })
    }
}
