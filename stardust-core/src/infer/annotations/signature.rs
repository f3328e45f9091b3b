//! `val f : …`, split by ML type.

use super::Term;
use super::refined::one_or;
use super::sort::Bound;
use super::walk::is_plain;
use crate::infer::mentions::Mentions;
use crate::infer::report::{Problem, Result};
use crate::infer::scope::Value;
use crate::infer::state::{Infer, Usage};
use crate::infer::tree::{Alternative, Annotation, Name, Program, Refined, VarId};
use crate::infer::types::Type;
use crate::span::Span;
use crate::syntax::ast::{self, TypeKind};

/// What is said of a value before its declaration.
#[derive(Default)]
pub struct Signature {
    /// Each ML type, with the conjuncts that refine it. Empty if there is no annotation.
    pub copies: Vec<(Type, Annotation)>,
    /// The index variables that the annotations in the value's definition may use.
    pub indices: Vec<(Name, Term)>,
    pub meta: ast::Meta,
    pub spoilt: bool,
}

impl Signature {
    pub fn spoilt() -> Signature {
        Signature { spoilt: true, ..Signature::default() }
    }

    pub fn is_plain(&self, program: &Program) -> bool {
        let all_plain = |annotation: &Annotation| annotation.alternatives.iter().all(|a| is_plain(&a.ty, program));
        !self.spoilt && matches!(&self.copies[..], [(_, annotation)] if all_plain(annotation))
    }
}

impl Infer<'_> {
    /// Reports its own errors.
    pub fn signature(&mut self, alternatives: &[ast::Alternative], meta: &ast::Meta) -> Signature {
        let (signature, spoilt) = self.watching(|this| {
            let signature = this.read_signature(alternatives);
            this.or_report(signature)
        });
        Signature { meta: meta.clone(), spoilt, ..signature.unwrap_or_default() }
    }

    pub fn signature_of_type(&mut self, ty: &ast::Type) -> Signature {
        self.signature(
            &[ast::Alternative { span: ty.span, context: Vec::new(), ty: ty.clone() }],
            &ast::Meta::default(),
        )
    }

    fn read_signature(&mut self, written: &[ast::Alternative]) -> Result<Signature> {
        self.cx.annotation_size = 0;
        let span = written.iter().map(|alternative| alternative.span).reduce(Span::to).unwrap_or(Span::NOWHERE);
        let (mut alternatives, mut indices, mut misfit) = (Vec::new(), Vec::new(), None);
        for alternative in written {
            match self.scoped(|this| this.alternative(alternative, &mut indices)) {
                Ok(split) => alternatives.extend(split),
                // Each copy of a body has its variables at other ML types, and keeps the alternatives that suit them.
                Err(failure) if self.cx.in_copy && failure.is_mismatch() => misfit = Some(failure),
                Err(failure) => return Err(failure),
            }
        }
        if let Some(failure) = misfit.filter(|_| alternatives.is_empty()) {
            return Err(failure);
        }
        if written.len() > 1 {
            indices.clear();
        }
        let groups = self.by_ml_type(alternatives, |alternative| &alternative.ty);
        let copies = groups.into_iter().map(|(ty, alternatives)| (ty, Annotation { span, alternatives })).collect();
        Ok(Signature { copies, indices, ..Signature::default() })
    }

    /// One for each ML type. Adds the index variables of its context and outermost `-all`s to `visible`.
    fn alternative(&mut self, written: &ast::Alternative, visible: &mut Vec<(Name, Term)>) -> Result<Vec<Alternative>> {
        let (mut bound, mut context) = (Bound::default(), Vec::new());
        for assumption in &written.context {
            match &assumption.as_sort {
                Some(sort) if self.assumes_index(assumption, sort, written) => {
                    let sort = self.sort(sort)?;
                    self.bind_index_var(&assumption.name, &sort, &mut bound)?;
                }
                _ => context.push(self.assumption(assumption)?),
            }
        }
        visible.extend(bound.names);
        let bounds: Vec<_> = bound.conditions.into_iter().map(|condition| condition.holds).collect();
        let alternative =
            |ty| Alternative { indices: bound.vars.clone(), bounds: bounds.clone(), context: context.clone(), ty };
        Ok(self.conjuncts_by_ml_type(&written.ty, visible)?.into_iter().map(alternative).collect())
    }

    /// `n : int` can speak of an index or of a variable. It is an index if it is used as one, or can be nothing else.
    fn assumes_index(&mut self, assumption: &ast::Assumption, sort: &ast::Sort, whole: &ast::Alternative) -> bool {
        let Some(ty) = &assumption.as_type else { return true };
        if self.sort(sort).is_err() {
            return false;
        }
        let mut mentions = Mentions::default();
        whole.context.iter().filter_map(|other| other.as_type.as_ref()).for_each(|ty| mentions.ty(ty));
        mentions.ty(&whole.ty);
        mentions.indices.contains(&&assumption.name.name)
            || self.cx.scope.values.get(&assumption.name.name).is_none()
            || self.ty(ty).is_err()
    }

    fn assumption(&mut self, assumption: &ast::Assumption) -> Result<(VarId, Refined)> {
        let (name, span) = (&assumption.name.name, assumption.name.span);
        let written = assumption.as_type.as_ref().ok_or_else(|| Problem::Internal.at(span))?;
        let var = match self.lookup_value(name, span)? {
            Value::Var(var) if self.program[var].generics.is_empty() => var,
            Value::BrokenVar(_) => return Err(Problem::Reported.at(span)),
            _ => return Err(Problem::BadAssumption(name.clone()).at(span)),
        };
        self.set_usage(var, Usage::Used);
        let refined = self.ty(written)?;
        let ty = self.erasure(&refined);
        self.unify(ty, self.var_type(var), written.span).map(|()| (var, refined))
    }

    /// Only here, outside every other form of type, may an intersection mix ML types.
    fn conjuncts_by_ml_type(&mut self, ty: &ast::Type, visible: &mut Vec<(Name, Term)>) -> Result<Vec<Refined>> {
        match &ty.kind {
            TypeKind::All(binders, body) => self.scoped(|this| {
                let bound = this.binders(binders)?;
                visible.extend(bound.names.iter().cloned());
                Ok(this.conjuncts_by_ml_type(body, visible)?.into_iter().map(|body| bound.universal(body)).collect())
            }),
            TypeKind::Guard(holds, body) => {
                let guard = self.condition(holds)?;
                let guarded = |body| Refined::Guard(guard.clone(), Box::new(body));
                Ok(self.conjuncts_by_ml_type(body, visible)?.into_iter().map(guarded).collect())
            }
            TypeKind::And(parts) => {
                let mut conjuncts = Vec::new();
                for part in parts {
                    conjuncts.extend(self.conjuncts_by_ml_type(part, &mut Vec::new())?);
                }
                let groups = self.by_ml_type(conjuncts, |conjunct| conjunct);
                Ok(groups.into_iter().map(|(_, group)| one_or(group, Refined::And)).collect())
            }
            _ => Ok(vec![self.ty(ty)?]),
        }
    }
}
