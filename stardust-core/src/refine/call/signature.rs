//! Lays a function type out as a list of plain signatures, one for each conjunct.

use crate::index::{Substitution, Term, VarKind};
use crate::infer::tree::{Ty, VarId};
use crate::refine::types::{Condition, Kind, Type};
use crate::refine::value::{Form, Value};
use crate::span::Span;

/// A function as one call sees it.
pub struct Callee {
    pub signatures: Vec<Signature>,
    /// How many curried arguments each signature takes.
    pub stages: usize,
    pub arity: usize,
    pub instance: Vec<Ty>,
    pub var: Option<VarId>,
}

#[derive(Clone)]
pub struct Signature {
    /// Its quantified indices that are still to be solved.
    pub unknowns: Vec<Term>,
    /// Each with the stage that it stands before.
    pub guards: Vec<(usize, Condition)>,
    pub params: Vec<Type>,
    pub result: Type,
}

impl Callee {
    /// `None` unless the value is known by function types. It takes as many as it can of `available` arguments.
    pub fn of(function: &Value, available: usize) -> Option<Callee> {
        let (types, mut callee) = match function.form()? {
            Form::Function(function) => {
                let (arity, instance, var) = (function.arity, function.instance.clone(), function.var);
                (
                    vec![(Term::bool(true), &function.ty)],
                    Callee { signatures: Vec::new(), stages: 0, arity, instance, var },
                )
            }
            Form::Opaque(claims) => {
                let cases = claims.iter().flat_map(|claim| &claim.cases).filter(|case| case.ty.is_function());
                let callee = Callee { signatures: Vec::new(), stages: 0, arity: 1, instance: Vec::new(), var: None };
                (cases.map(|case| (case.when.clone(), &case.ty)).collect(), callee)
            }
            _ => return None,
        };
        callee.stages = types.iter().map(|(_, ty)| ty.arrows_deep()).min()?.min(available);
        for (when, ty) in types {
            let guards =
                Vec::from_iter((!when.is_true()).then_some((0, Condition { holds: when, span: Span::NOWHERE })));
            callee.lay_out(Signature { unknowns: Vec::new(), guards, params: Vec::new(), result: ty.clone() });
        }
        (callee.stages > 0).then_some(callee)
    }

    /// Takes `partial.result` apart until it has given enough parameters.
    fn lay_out(&mut self, mut partial: Signature) {
        while partial.params.len() < self.stages {
            partial.result = match partial.result.kind() {
                Kind::And(parts) => {
                    return parts
                        .iter()
                        .for_each(|part| self.lay_out(Signature { result: part.clone(), ..partial.clone() }));
                }
                Kind::All(binders, body) => {
                    let (unknowns, body) = body.opened(binders, VarKind::Unknown);
                    partial.unknowns.extend(unknowns);
                    body
                }
                Kind::Guard(guard, body) => {
                    partial.guards.push((partial.params.len(), guard.clone()));
                    body.clone()
                }
                Kind::Arrow(from, to) => {
                    partial.params.push(from.clone());
                    to.clone()
                }
                _ => return,
            };
        }
        self.signatures.push(partial);
    }

    /// Whether the function has run by the end of the call.
    pub fn runs(&self) -> bool {
        self.stages >= self.arity
    }
}

impl Signature {
    pub fn instantiate(&self, indices: &Substitution, params: &[Type]) -> Signature {
        let guard = |(stage, guard): &(usize, Condition)| {
            (*stage, Condition { holds: indices.apply(&guard.holds), span: guard.span })
        };
        Signature {
            unknowns: self.unknowns.iter().filter(|unknown| indices.get(unknown).is_none()).cloned().collect(),
            guards: self.guards.iter().map(guard).collect(),
            params: self.params.iter().map(|param| param.instantiate(indices, params)).collect(),
            result: self.result.instantiate(indices, params),
        }
    }
}
