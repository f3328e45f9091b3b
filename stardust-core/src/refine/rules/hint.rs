//! Expected types, on their way inwards.

use crate::index::{Substitution, Term, VarKind, solve};
use crate::infer::tree::{Expr, ExprKind};
use crate::refine::checker::Checker;
use crate::refine::types::{Atom, Kind, Type};
use crate::refine::value::Value;

/// An expected type. It guides the choice of instances and conjuncts, and is never itself an obligation.
#[derive(Clone)]
pub struct Hint {
    /// `top` and unknowns stand for the parts that are not known yet.
    pub ty: Type,
    /// Whether the value is needed at this type and no better.
    pub firm: bool,
}

/// Whether an expected type could make a difference to the expression's value.
pub fn takes_hints(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Lambda(_) | ExprKind::Con(_, None) | ExprKind::Select(..) => false,
        ExprKind::Var(_, instance) => !instance.is_empty(),
        ExprKind::Tuple(parts) => parts.iter().any(|(_, part)| takes_hints(part)),
        _ => true,
    }
}

impl Hint {
    /// The type under its quantifiers and conditions, with unknowns for what they bind. Of an intersection, the first.
    fn core(&self) -> Type {
        let mut ty = self.ty.clone();
        loop {
            ty = match ty.kind() {
                Kind::All(binders, body) | Kind::Exists(binders, body) => body.opened(binders, VarKind::Unknown).1,
                Kind::Guard(_, body) | Kind::Assert(_, body) => body.clone(),
                Kind::And(parts) => parts[0].clone(),
                _ => return ty,
            };
        }
    }

    /// Whether it is firm, and [`Hint::core`] drops no conjunct.
    pub(super) fn is_plain_firm(&self) -> bool {
        let mut ty = &self.ty;
        while let Kind::Exists(_, body) | Kind::Assert(_, body) = ty.kind() {
            ty = body;
        }
        self.firm && matches!(ty.kind(), Kind::Atom(_) | Kind::Tuple(..))
    }

    pub(super) fn atom(&self) -> Option<Atom> {
        if let Kind::Atom(atom) = self.core().kind() { Some(atom.clone()) } else { None }
    }

    /// The hints for the parts of a tuple, which share their unknowns.
    pub(super) fn parts(&self) -> Vec<Hint> {
        let core = self.core();
        let Kind::Tuple(parts, _) = core.kind() else { return Vec::new() };
        parts.iter().map(|part| Hint { ty: part.clone(), firm: self.is_plain_firm() }).collect()
    }

    /// The equations between the indices of a call's result and those that are expected of it.
    pub fn equations(&self, result: &Type) -> Term {
        match (self.core().kind(), Hint { ty: result.clone(), firm: false }.core().kind()) {
            (Kind::Atom(wanted), Kind::Atom(own)) => {
                Term::all(own.index.iter().zip(&wanted.index).map(|(own, wanted)| own.equals(wanted)))
            }
            (Kind::Tuple(..), Kind::Tuple(own, _)) => {
                Term::all(self.parts().iter().zip(own).map(|(hint, own)| hint.equations(own)))
            }
            _ => Term::bool(true),
        }
    }
}

impl Checker<'_> {
    /// A hint with the unknowns solved that earlier values, or else `equations`, determine. Only a function, a ref or
    /// an array needs them: it keeps the type that it is made with.
    pub fn with_earlier_indices(&mut self, ty: &Type, earlier: &[(Value, Type)], equations: &Term) -> Type {
        if !ty.has_unknowns() || !self.catalog.is_higher_order(ty) {
            return ty.clone();
        }
        let fit = self.first_order_fit(earlier);
        [fit, equations.clone()].iter().fold(ty.clone(), |ty, goal| {
            let solved = solve(&goal.free_unknowns(), goal).witnesses;
            ty.with_indices(&Substitution::new(
                solved.pairs().iter().filter(|(_, by)| by.unknowns().is_empty()).cloned(),
            ))
        })
    }
}
