//! Puts terms for index variables and types for parameters.

use super::{Atom, Condition, Kind, Type};
use crate::index::{Substitution, Term};

impl Type {
    pub fn with_indices(&self, indices: &Substitution) -> Type {
        self.instantiate(indices, &[])
    }

    /// Replaces `Kind::Param(n)` by `params[n]`.
    pub fn with_params(&self, params: &[Type]) -> Type {
        self.instantiate(&Substitution::default(), params)
    }

    /// Does both at once. The substitution does not reach into `params`.
    pub fn instantiate(&self, indices: &Substitution, params: &[Type]) -> Type {
        let summary = self.0.summary;
        if (indices.is_empty() || !summary.vars) && (params.is_empty() || !summary.params) {
            return self.clone();
        }
        let inside = |part: &Type| part.instantiate(indices, params);
        let each = |parts: &[Type]| parts.iter().map(inside).collect();
        let under = |binders: &[Term], body: &Type| body.instantiate(&indices.without(binders), params);
        let condition = |old: &Condition| Condition { holds: indices.apply(&old.holds), span: old.span };
        Type::new(match self.kind() {
            Kind::Param(position) => return params.get(*position).unwrap_or(self).clone(),
            Kind::Top | Kind::Bot | Kind::Var(_) | Kind::Exactly(_) => return self.clone(),
            Kind::Atom(atom) => {
                let index = atom.index.iter().map(|term| indices.apply(term)).collect();
                Kind::Atom(Atom { args: each(&atom.args), index, ..*atom })
            }
            Kind::Tuple(parts, labels) => Kind::Tuple(each(parts), labels.clone()),
            Kind::Arrow(from, to) => Kind::Arrow(inside(from), inside(to)),
            Kind::And(parts) => Kind::And(each(parts)),
            Kind::Or(parts) => Kind::Or(each(parts)),
            Kind::All(binders, body) => Kind::All(binders.clone(), under(binders, body)),
            Kind::Exists(binders, body) => Kind::Exists(binders.clone(), under(binders, body)),
            Kind::Guard(guard, body) => Kind::Guard(condition(guard), inside(body)),
            Kind::Assert(assertion, body) => Kind::Assert(condition(assertion), inside(body)),
        })
    }
}
