//! Finds the smallest part of a value that does not have its part of a type.

use super::Problem;
use super::nearest::{Fit, Source};
use super::problem::{Frame, Mismatch};
use crate::index::{Substitution, Term, VarKind, solve};
use crate::infer::tree::{ConId, ExprKind, Program, SortId, TyCon};
use crate::refine::checker::{At, Checker};
use crate::refine::path::Origin;
use crate::refine::rules::Why;
use crate::refine::types::{Atom, Kind, Type};
use crate::refine::value::{Form, Value};

impl<'p> Checker<'p> {
    /// The value is not known to have the type. `None` if the problem is inside a `fn`, and has been reported there.
    pub fn blame(&mut self, value: &Value, ty: &Type, at: At<'p>, why: Why) -> Option<Problem> {
        self.scoped(|this| match (ty.kind(), value.form()) {
            _ if matches!(value, Value::Top) || !this.step() => Some(this.mismatch(value, ty, at, why)),
            _ if ty.is_function() => {
                this.check_function(value, ty, at, why);
                let reported = this.run.notebook.as_ref().is_some_and(|notebook| !notebook.problems.is_empty());
                (!reported).then(|| this.mismatch(value, ty, at, why))
            }
            (_, Some(Form::Choice(test, yes, no))) => this.blame_branch(test, [yes, no], ty, at, why),
            (Kind::And(parts), _) => match parts.iter().rev().find(|part| this.lacks(value, part)) {
                Some(part) => this.blame(value, part, at, why),
                None => Some(this.mismatch(value, ty, at, why)),
            },
            (Kind::Or(sides), _) => {
                let nearest = sides.iter().min_by_key(|side| this.distance(&unpacked(value, side, at)))?;
                this.framed(|this| Frame::Union(this.show_type(ty)), |this| this.blame(value, nearest, at, why))
            }
            (Kind::Exists(..) | Kind::Assert(..) | Kind::Tuple(..), _) => {
                this.blame_fit(&Fit { source: Source::Type(ty.clone()), ..unpacked(value, ty, at) }, at, why)
            }
            (Kind::All(binders, body), _) => {
                let (vars, body) = body.opened(binders, VarKind::Fixed);
                this.name_indices(&vars);
                this.blame(value, &body, at, why)
            }
            (Kind::Guard(guard, body), _) => {
                this.assume(guard.holds.clone(), Origin::Annotation(guard.span));
                this.blame(value, body, at, why)
            }
            (Kind::Atom(wanted), Some(Form::Con(con, arg))) => {
                this.blame_constructed(value, *con, arg.as_ref(), wanted, at, why)
            }
            (Kind::Atom(wanted), _) => this.blame_opaque(value, wanted, at, why),
            _ => Some(this.mismatch(value, ty, at, why)),
        })
    }

    fn lacks(&mut self, value: &Value, ty: &Type) -> bool {
        let goal = self.has_type(value, ty).exists(&ty.unknowns());
        !self.proves(&goal)
    }

    fn blame_branch(&mut self, test: &Term, sides: [&Value; 2], ty: &Type, at: At<'p>, why: Why) -> Option<Problem> {
        let first_fails = self.scoped(|this| {
            this.assume(test.clone(), Origin::Other);
            this.lacks(sides[0], ty)
        });
        let (origin, at) = match at.expr.map(|expr| &expr.kind) {
            Some(ExprKind::If(test, yes, no)) => {
                (Origin::Test(test.span), At::expr(if first_fails { yes } else { no }))
            }
            _ => (Origin::Other, At::span(at.span)),
        };
        self.assume(if first_fails { test.clone() } else { test.not() }, origin);
        self.blame(sides[usize::from(!first_fails)], ty, at, why)
    }

    fn blame_constructed(
        &mut self,
        value: &Value,
        con: ConId,
        arg: Option<&Value>,
        wanted: &Atom,
        at: At<'p>,
        why: Why,
    ) -> Option<Problem> {
        let at_any_index = wanted.with_index(Vec::new());
        if !self.lacks(value, &Type::atom(at_any_index.clone())) && self.index_of(value, &at_any_index).is_some() {
            return Some(self.wrong_index(value, wanted, at, why));
        }
        let written = at.expr.map(|expr| &expr.kind);
        if let (Some(ExprKind::List(items)), true) = (written, wanted.total) {
            let cells = std::iter::successors(arg.cloned(), |cell| match cell.part(1).form() {
                Some(Form::Con(_, next)) => next.clone(),
                _ => None,
            });
            let parts =
                cells.zip(items).map(|(cell, item)| (cell.part(0), wanted.args[0].clone(), At::expr(item))).collect();
            return self.blame_fit(&Fit { unknowns: wanted.args[0].unknowns(), parts, ..Fit::default() }, at, why);
        }
        let in_sight = matches!(written, Some(ExprKind::Con(..)))
            || !self.lacks_sort(value, wanted)
            || wanted.sort == self.own_sort(wanted);
        match self.constructor_fits(con, arg.unwrap_or(&Value::Top), wanted, at).filter(|_| in_sight) {
            Some(candidates) if candidates.iter().all(|(fit, _)| fit.conditions.iter().any(Term::is_false)) => {
                let found = candidates.first().and_then(|(_, ty)| match ty.kind() {
                    Kind::Arrow(_, result) => Some(self.show_type(result)),
                    _ => None,
                });
                let (wanted, gap) = (self.show_type(&Type::atom(wanted.clone())), self.gap(&Term::bool(false)));
                Some(self.problem(Mismatch::Index { found, wanted, gap }, at.span, why))
            }
            Some(candidates) => {
                // `::` and `SOME` ask nothing of their own.
                let inner_why = if wanted.total && !matches!(why, Why::Default) { why } else { Why::Constructor(con) };
                let has_parts = wanted.args.iter().any(|arg| !arg.is_trivial() && !matches!(arg.kind(), Kind::Var(_)));
                let asks_more = wanted.sort != self.own_sort(wanted) || has_parts || !wanted.index.is_empty();
                let frame = |this: &mut Self| Frame::Because(con, this.show_type(&Type::atom(wanted.clone())), why);
                let blame = |this: &mut Self| this.blame_nearest(candidates, at, inner_why);
                if asks_more && !wanted.total && !matches!(why, Why::Constructor(_)) {
                    self.framed(frame, blame)
                } else {
                    blame(self)
                }
            }
            None => Some(self.wrong_sort(value, wanted, at, why)),
        }
    }

    fn own_sort(&self, atom: &Atom) -> Option<SortId> {
        self.catalog.own_atom(atom.con, Vec::new()).sort
    }

    /// The atom with the value's own arguments, or with `top`, and at any index.
    fn sort_alone(&self, value: &Value, wanted: &Atom) -> Atom {
        let args = claimed(value).map_or_else(|| vec![Type::top(); wanted.args.len()], |own| own.args.clone());
        Atom { args, ..wanted.with_index(Vec::new()) }
    }

    fn lacks_sort(&mut self, value: &Value, wanted: &Atom) -> bool {
        wanted.sort.is_some() && self.lacks(value, &Type::atom(self.sort_alone(value, wanted)))
    }

    fn blame_opaque(&mut self, value: &Value, wanted: &Atom, at: At<'p>, why: Why) -> Option<Problem> {
        if wanted.sort != self.own_sort(wanted) && self.lacks_sort(value, wanted) {
            return Some(self.wrong_sort(value, wanted, at, why));
        }
        if wanted.args.is_empty() || !self.lacks(value, &Type::atom(wanted.with_index(Vec::new()))) {
            return Some(self.wrong_index(value, wanted, at, why));
        }
        let (found, shown) = (self.show_value(value), self.show_type(&Type::atom(wanted.clone())));
        for (position, (own, other)) in
            claimed(value).iter().flat_map(|own| own.args.iter().zip(&wanted.args)).enumerate()
        {
            let variance = self.catalog.variance(wanted.con, position);
            if variance.gives && variance.takes {
                return Some(self.problem(Mismatch::Invariant { found, wanted: shown }, at.span, why));
            }
            let (lower, upper) = if variance.takes { (other, own) } else { (own, other) };
            let element = self.realize(lower, Origin::Other);
            if (variance.gives || variance.takes) && self.lacks(&element, upper) {
                self.name_unwritten(&element, "element");
                return self.framed(
                    |_| Frame::Inside(found, shown),
                    |this| this.blame(&element, upper, At::span(at.span), why),
                );
            }
        }
        Some(self.problem(Mismatch::Type { found, wanted: shown }, at.span, why))
    }

    fn wrong_sort(&mut self, value: &Value, wanted: &Atom, at: At<'p>, why: Why) -> Problem {
        let alone = self.sort_alone(value, wanted);
        let name = |atom: &Atom| atom.sort.map_or("", |sort| &self.program[sort].header.name).to_owned();
        let wanted = name(&alone);
        let program = self.program;
        let sorts = self.sorts_of(value, &alone);
        let found =
            sorts.iter().filter_map(|atom| Some(&*program[atom.sort?].header.name)).collect::<Vec<_>>().join(" & ");
        let found = sides(value, program).filter(|_| sorts[0].sort == self.own_sort(&alone)).unwrap_or(found);
        let example = if matches!(at.expr.map(|expr| &expr.kind), Some(ExprKind::Con(..) | ExprKind::List(_))) {
            None
        } else {
            self.failing_shape(value, &Type::atom(alone))
        };
        self.problem(Mismatch::Sort { found, wanted, example }, at.span, why)
    }

    /// The least datasorts that can be proved of a value, at the arguments of `like`.
    pub(super) fn sorts_of(&mut self, value: &Value, like: &Atom) -> Vec<Atom> {
        let TyCon::Data(datatype) = like.con else { return vec![like.clone()] };
        let all = self.program[datatype].sorts.iter().map(|sort| Atom {
            sort: Some(*sort),
            total: false,
            ..like.with_index(Vec::new())
        });
        let all: Vec<Atom> = all.collect();
        let mut least: Vec<Atom> = vec![all[0].clone()];
        for atom in &all[1..] {
            if !self.lacks(value, &Type::atom(atom.clone())) && !least.iter().any(|other| self.is_within(other, atom)) {
                least.retain(|other| !self.is_within(atom, other));
                least.push(atom.clone());
            }
        }
        least
    }

    fn is_within(&mut self, lower: &Atom, upper: &Atom) -> bool {
        upper.sort == self.own_sort(upper)
            || self.grammar.is_empty(self.catalog, &[Type::atom(lower.clone())], &[Type::atom(upper.clone())])
    }

    /// The value's index at the sort and arguments of `like`, if something determines all of it.
    pub(super) fn index_of(&mut self, value: &Value, like: &Atom) -> Option<Vec<Term>> {
        let unknowns = self.catalog.fresh_index(like, VarKind::Unknown);
        let witnesses =
            solve(&unknowns, &self.has_type(value, &Type::atom(like.with_index(unknowns.clone())))).witnesses;
        unknowns
            .iter()
            .map(|unknown| witnesses.get(unknown).filter(|term| term.unknowns().is_empty()).cloned())
            .collect()
    }

    fn wrong_index(&mut self, value: &Value, wanted: &Atom, at: At<'p>, why: Why) -> Problem {
        let Some(index) = self.index_of(value, &wanted.with_index(Vec::new())) else {
            let ty = Type::atom(wanted.clone());
            let goal = self.has_type(value, &ty);
            let mismatch = Mismatch::Index { found: None, wanted: self.show_type(&ty), gap: self.gap(&goal) };
            return self.problem(mismatch, at.span, why);
        };
        let agree = |terms: &[Term]| {
            Term::all(terms[..index.len()].iter().zip(&terms[index.len()..]).map(|(a, b)| a.equals(b)))
        };
        let mut terms = [&index[..], &wanted.index].concat();
        self.settle_choices(&agree(&terms).closed(), &mut terms);
        let goal = agree(&terms);
        self.name_apart(&terms, &[]);
        let mismatch = match (wanted.con, &terms[..], goal.free_unknowns().first()) {
            (.., Some(unknown)) if self.proves(&goal.closed()) => self.with_printer(|printer| Mismatch::Varies {
                found: printer.show(&Type::atom(wanted.with_index(terms[..index.len()].to_vec()))),
                wanted: printer.show(&Type::atom(wanted.clone())),
                index: printer.term(unknown),
            }),
            (TyCon::Real, [found, wanted], _) => self.with_printer(|printer| Mismatch::Dimension {
                found: printer.term(found),
                wanted: printer.term(wanted),
            }),
            _ => {
                let gap = self.gap_at(&goal, &Substitution::default(), &terms);
                let show = |index: &[Term]| self.show_type(&Type::atom(wanted.with_index(index.to_vec())));
                Mismatch::Index { found: Some(show(&terms[..index.len()])), wanted: show(&terms[index.len()..]), gap }
            }
        };
        self.problem(mismatch, at.span, why)
    }
}

/// The datasorts of a value that is known to have one of several.
fn sides(value: &Value, program: &Program) -> Option<String> {
    let Some(Form::Opaque(claims)) = value.form() else { return None };
    let mut names: Vec<&str> = Vec::new();
    for case in &claims.iter().find(|claim| claim.total && claim.cases.len() > 1)?.cases {
        let Kind::Atom(atom) = case.ty.kind() else { return None };
        let sort = atom.sort.filter(|sort| program[program[*sort].datatype].own_sort != *sort)?;
        let name = &*program[sort].header.name;
        names.extend((!names.contains(&name)).then_some(name));
    }
    Some(names.join(" | "))
}

/// The first type that is claimed of an opaque value.
pub(super) fn claimed(value: &Value) -> Option<&Atom> {
    let Some(Form::Opaque(claims)) = value.form() else { return None };
    claims
        .iter()
        .flat_map(|claim| &claim.cases)
        .find_map(|case| if let Kind::Atom(atom) = case.ty.kind() { Some(atom) } else { None })
}

/// What it takes for the value to have the type, under its existentials and assertions.
fn unpacked<'p>(value: &Value, ty: &Type, at: At<'p>) -> Fit<'p> {
    let (mut fit, mut ty) = (Fit { unknowns: ty.unknowns(), ..Fit::default() }, ty.clone());
    loop {
        ty = match ty.kind() {
            Kind::Exists(binders, body) => {
                let (unknowns, body) = body.opened(binders, VarKind::Unknown);
                fit.unknowns.extend(unknowns);
                body
            }
            Kind::Assert(assertion, body) => {
                fit.conditions.push(assertion.holds.clone());
                body.clone()
            }
            _ => {
                fit.push(value, &ty, at);
                return fit;
            }
        };
    }
}
