//! Subtyping. One type is below another if a value of which only the first is known has the second.

use super::Why;
use crate::index::Term;
use crate::refine::checker::{At, Checker};
use crate::refine::path::Origin;
use crate::refine::types::{Atom, Kind, Type};
use crate::span::Span;

impl Checker<'_> {
    pub fn subtype(&mut self, lower: &Type, upper: &Type) -> Term {
        match (lower.kind(), upper.kind()) {
            (Kind::Bot, _) | (_, Kind::Top) => Term::bool(true),
            (Kind::Top, _) => Term::bool(self.run.shallow),
            _ if upper.is_trivial() || lower.same(upper) => Term::bool(true),
            _ if self.run.shallow && (lower.has_params() || upper.has_params()) => Term::bool(true),
            (Kind::Or(sides), _) if !upper.has_unknowns() => {
                Term::all(sides.iter().map(|side| self.subtype(side, upper)))
            }
            (_, Kind::Or(sides)) if sides.iter().any(|side| lower.same(side)) => Term::bool(true),
            _ => {
                let alike = lower.congruence(upper);
                if alike.is_true() {
                    alike
                } else {
                    self.hinted(alike, [lower, upper]).or(&self.by_value(lower, upper))
                }
            }
        }
    }

    /// Congruence proves nothing new, so it is kept only where it may solve for an unknown.
    fn hinted(&self, alike: Term, types: [&Type; 2]) -> Term {
        if types.iter().any(|ty| ty.has_unknowns()) { alike } else { Term::bool(false) }
    }

    fn by_value(&mut self, lower: &Type, upper: &Type) -> Term {
        self.hypothetically(|this| {
            let value = this.realize(lower, Origin::Other);
            this.demand(&value, upper, At::span(Span::NOWHERE), Why::Default);
        })
    }

    /// Compares the arguments of one type constructor, each by its variance.
    pub fn arguments_fit(&mut self, own: &Atom, wanted: &Atom) -> Term {
        let mut parts = Vec::new();
        for (position, (own, other)) in own.args.iter().zip(&wanted.args).enumerate() {
            let variance = self.catalog.variance(wanted.con, position);
            parts.extend(variance.gives.then(|| self.subtype(own, other)));
            parts.extend(variance.takes.then(|| self.subtype(other, own)));
        }
        Term::all(parts)
    }
}
