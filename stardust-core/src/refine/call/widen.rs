//! Finds a type that some values have and that others are likely to have too. It runs on trial.

use super::bounds::Bounds;
use crate::index::{Substitution, Term, VarKind, solve};
use crate::infer::tree::{IndexSort, Ty, TyCon};
use crate::refine::checker::{Checker, Guessing};
use crate::refine::env::Env;
use crate::refine::path::Origin;
use crate::refine::types::{Atom, Kind, Type};
use crate::refine::value::{Form, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    /// Datasorts and dimensions only: for an accumulator or a new ref, whose numbers and lengths will change.
    Shape,
    /// Also the indices that all the values share.
    Agreed,
    /// Also the bounds that are known of the other indices.
    Indices,
}

/// The type may mention only variables older than `since`.
#[derive(Clone, Copy)]
struct Aim {
    precision: Precision,
    since: u32,
}

impl Checker<'_> {
    /// A supertype of each of `types`, which refine `ml`.
    pub(super) fn widen(&mut self, types: &[Type], ml: &Ty, precision: Precision, since: u32) -> Type {
        let values: Vec<Value> = types
            .iter()
            .filter(|ty| !matches!(ty.kind(), Kind::Bot))
            .map(|ty| self.realize(ty, Origin::Other))
            .collect();
        self.common(&values, ml, Aim { precision, since })
    }

    /// Whether [`Precision::Shape`] can give anything but the default refinement.
    pub(super) fn survives_widening(&self, ml: &Ty) -> bool {
        let own = match ml {
            Ty::Con(TyCon::Data(datatype), _) => {
                let datatype = &self.program[*datatype];
                datatype.sorts.len() > 1 || datatype.index.iter().any(|var| is_lasting(self.program[*var].sort))
            }
            _ => matches!(ml, Ty::Con(TyCon::Real, _)),
        };
        let invariant = |position: usize| matches!(ml, Ty::Con(con, _) if self.catalog.variance(*con, position).takes);
        own || matches!(ml, Ty::Arrow(..))
            || ml
                .parts()
                .into_iter()
                .enumerate()
                .any(|(at, part)| self.survives_widening(part) || (invariant(at) && self.catalog.is_refinable(part)))
    }

    fn common(&mut self, values: &[Value], ml: &Ty, aim: Aim) -> Type {
        let default = self.catalog.default_type(ml, &Env::default(), &[]);
        let values: Vec<Value> = values.iter().filter(|value| !matches!(value, Value::Never)).cloned().collect();
        match (ml, default.kind()) {
            _ if values.is_empty() && aim.precision == Precision::Indices => Type::new(Kind::Bot),
            _ if values.is_empty() || !self.catalog.is_refinable(ml) => default,
            _ if aim.precision == Precision::Shape && !self.survives_widening(ml) => default,
            (_, Kind::Tuple(_, labels)) => {
                let column = |at: usize| values.iter().map(|value| value.part(at)).collect::<Vec<_>>();
                let parts = ml.parts().into_iter().enumerate().map(|(at, part)| self.common(&column(at), part, aim));
                Type::new(Kind::Tuple(parts.collect(), labels.clone()))
            }
            (Ty::Con(con, args), Kind::Atom(own)) => {
                let own = Atom { args: self.common_arguments(&values, *con, args, aim), ..own.clone() };
                let sorts = self.common_sorts(&values, &own, aim);
                Type::and(sorts.iter().map(|atom| self.with_common_index(&values, atom, aim)).collect())
            }
            _ => self.common_function(&values, default, aim),
        }
    }

    fn common_arguments(&mut self, values: &[Value], con: TyCon, args: &[Ty], aim: Aim) -> Vec<Type> {
        let (pattern, mut bounds) = (self.generic_atom(con, args.len()), Bounds::new(args.len()));
        values.iter().for_each(|value| bounds.gather(value, &pattern, self.catalog));
        let mut types = Vec::new();
        for (position, (bound, ml)) in bounds.params.iter().zip(args).enumerate() {
            let precision = if self.catalog.variance(con, position).takes { Precision::Shape } else { aim.precision };
            types.push(match bound.exact.iter().chain(&bound.upper).find(|ty| !ty.is_newer_than(aim.since)) {
                Some(ty) => ty.clone(),
                None if !bounds.producers.is_empty() => self.catalog.default_type(ml, &Env::default(), &[]),
                None => self.widen(&bound.lower, ml, precision, aim.since),
            });
        }
        types
    }

    /// The least datasorts that all the values have. The first is not a grammar.
    fn common_sorts(&mut self, values: &[Value], own: &Atom, aim: Aim) -> Vec<Atom> {
        let TyCon::Data(datatype) = own.con else { return vec![own.clone()] };
        let wanted = match self.run.guessing {
            Guessing::TopLevel if aim.precision == Precision::Shape => {
                values.iter().all(|value| matches!(value.form(), Some(Form::Opaque(_))))
            }
            guessing => guessing != Guessing::Cautious,
        };
        let mut held = vec![own.clone()];
        for sort in self.program[datatype].sorts.iter().skip(1).filter(|_| wanted) {
            let atom = Atom { sort: Some(*sort), total: false, ..own.clone() };
            let ty = Type::atom(atom.clone());
            let all = Term::all(values.iter().map(|value| self.has_type(value, &ty)).collect::<Vec<_>>());
            held.extend((!all.is_false() && self.proves(&all)).then_some(atom));
        }
        let is_least = |atom: &Atom| {
            !held.iter().any(|other| {
                other.sort != atom.sort
                    && self.catalog.is_subsort(other.sort, atom.sort)
                    && !self.catalog.is_subsort(atom.sort, other.sort)
            })
        };
        held.iter().filter(|atom| is_least(atom)).cloned().collect()
    }

    fn with_common_index(&mut self, values: &[Value], atom: &Atom, aim: Aim) -> Type {
        let unknowns = self.catalog.fresh_index(atom, VarKind::Unknown);
        let keeps = |unknown: &Term| aim.precision != Precision::Shape || is_lasting(unknown.sort());
        if !unknowns.iter().any(keeps) {
            return Type::atom(atom.clone());
        }
        let open = Type::atom(atom.with_index(unknowns.clone()));
        let found: Vec<_> =
            values.iter().map(|value| solve(&unknowns, &self.has_type(value, &open)).witnesses).collect();
        let (mut index, mut binders, mut facts) = (Vec::new(), Vec::new(), Vec::new());
        for unknown in &unknowns {
            let terms: Vec<&Term> =
                found.iter().filter_map(|each| each.get(unknown)).filter(|_| keeps(unknown)).collect();
            let in_scope = |term: &&&Term| term.newest() < aim.since && term.unknowns().is_empty();
            match terms.first().filter(in_scope) {
                Some(first) if atom.con == TyCon::Real || self.agree(&terms) => index.push((*first).clone()),
                _ if atom.con == TyCon::Real => index.push(written_dimension(values, aim.since)),
                _ => {
                    let binder = unknown.another(VarKind::Fixed);
                    facts
                        .extend((aim.precision == Precision::Indices).then(|| self.common_facts(&terms, &binder, aim)));
                    index.push(binder.clone());
                    binders.push(binder);
                }
            }
        }
        let facts = Term::all(facts);
        if binders.len() == unknowns.len() && (facts.is_true() || facts == self.catalog.index_bounds(atom.con, &index))
        {
            return Type::atom(atom.clone());
        }
        Type::atom(atom.with_index(index)).asserting(facts).quantified(&binders, Kind::Exists)
    }

    fn agree(&mut self, terms: &[&Term]) -> bool {
        let equal = Term::all(terms.windows(2).map(|pair| pair[0].equals(pair[1])));
        equal.is_true() || (!equal.is_false() && self.run.annotated && terms.len() <= 8 && self.proves(&equal))
    }

    /// Something that holds of each of `terms`, said of `binder`: their range if they are numbers, or what the path
    /// says of the variable in a sole term.
    fn common_facts(&self, terms: &[&Term], binder: &Term, aim: Aim) -> Term {
        let numbers: Option<Vec<i128>> = terms.iter().map(|term| term.as_int()).collect();
        if let Some((least, most)) = numbers.and_then(|all| all.iter().min().copied().zip(all.iter().max().copied())) {
            return Term::int(least).at_most(binder).and(&binder.at_most(&Term::int(most)));
        }
        let [term] = terms else { return Term::bool(true) };
        let [var] = &term.vars_since(aim.since)[..] else { return Term::bool(true) };
        // From `x + 1` and a fact about `x`, a fact about the binder less one.
        let unknown = var.another(VarKind::Unknown);
        let opened = Substitution::new([(var.clone(), unknown.clone())]);
        let solution = solve(&[unknown], &opened.apply(term).equals(binder));
        let about_it = |fact: &Term| {
            !fact.is_quantified() && fact.unknowns().is_empty() && fact.vars_since(aim.since) == [var.clone()]
        };
        let facts =
            self.path.local().conjuncts().into_iter().filter(|fact| solution.remainder.is_true() && about_it(fact));
        Term::all(facts.map(|fact| solution.witnesses.apply(&opened.apply(&fact))))
    }

    /// The default refinement, unless there is one function and its own type is better or it needs that type.
    fn common_function(&mut self, values: &[Value], default: Type, aim: Aim) -> Type {
        let own = |value: &Value| match value.form()? {
            Form::Function(function) => Some(function.ty.clone()),
            Form::Opaque(claims) => claims.first()?.sure().cloned(),
            _ => None,
        };
        let known = values.iter().filter_map(own).filter(|ty| !ty.has_params() && !ty.is_newer_than(aim.since));
        for (position, ty) in known.enumerate().take(4).collect::<Vec<_>>() {
            let fits_default = self.subtype(&ty, &default);
            if (position == 0 && values.len() == 1 && aim.precision == Precision::Indices)
                || !self.proves(&fits_default)
            {
                return ty;
            }
        }
        default
    }
}

/// The dimension for zeros, which have them all: `0.0 * M` is taken to be in metres.
fn written_dimension(values: &[Value], since: u32) -> Term {
    let plainest = |ty: &Type| {
        let (unknowns, _, body) = ty.universal_parts();
        let dimensions = unknowns.into_iter().filter(|unknown| unknown.sort() == IndexSort::Dim);
        let body = body.with_indices(&Substitution::new(dimensions.map(|unknown| (unknown, Term::no_dim()))));
        if let Kind::Atom(atom) = body.kind() { atom.index.first().cloned() } else { None }
    };
    let claims =
        values.iter().flat_map(|value| if let Some(Form::Opaque(claims)) = value.form() { &claims[..] } else { &[] });
    let mut dimensions = claims.filter(|claim| !claim.hidden).filter_map(|claim| plainest(claim.sure()?));
    let is_telling = |term: &Term| *term != Term::no_dim() && term.newest() < since && term.unknowns().is_empty();
    dimensions.find(is_telling).unwrap_or_else(Term::no_dim)
}

/// Whether an index of this sort tends to stay the same while the value changes.
fn is_lasting(sort: IndexSort) -> bool {
    matches!(sort, IndexSort::Dim | IndexSort::Data(_))
}
