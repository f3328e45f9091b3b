//! The Rust type that stands for a refined type, and how a value is wrapped on its way out and unwrapped on its way in.
//!
//! A position may have several refined types, one for each conjunct or alternative. Its Rust type covers them all.

use super::check::{Env, Known};
use super::entry::Entry;
use super::exposure::Exposure;
use super::refined::{self, cases, free_vars, has, is_function, part_of, type_vars};
use super::{Planner, show};
use crate::infer::tree::{Atom, DataId, Program, Refined, SortId, Ty, TyCon};
use crate::lower::names::camel;
use crate::lower::rust::Type;
use crate::lower::types::TypeScope;

#[derive(Debug)]
pub enum Crossing {
    /// The value crosses as it is.
    Bare,
    Witness(String, SortId),
    /// With the name and the key of an [`Opaque`].
    Opaque(String, String),
    Tuple(Vec<Crossing>),
    Option(Box<Crossing>),
    List(Box<Crossing>),
    /// On its way out, a function is put behind its entry checks.
    Func(Box<Entry>),
}

/// A struct that hides a value which Rust could spoil.
#[derive(Debug)]
pub struct Opaque {
    pub name: String,
    key: String,
    /// What it holds. If there is none, its one parameter is that type.
    pub holds: Option<Type>,
    pub docs: Vec<String>,
    /// What it is, if that is a ref or an array whose contents Rust may read.
    pub readable: Option<TyCon>,
    pub is_array: bool,
}

#[derive(Clone, Copy)]
pub struct Way<'a> {
    pub outward: bool,
    pub scope: &'a TypeScope,
    /// The index variables that a function's entry checks may use.
    pub env: &'a Env,
}

impl Planner<'_> {
    pub(super) fn cross(&mut self, types: &[Refined], ty: &Ty, way: Way) -> (Crossing, Type) {
        let (checkpoint, open_before) = (self.checkpoint(), self.open_opaques);
        let found = self.cross_by_parts(types, ty, way);
        // Parts that share a variable can come back only together.
        let is_whole = self.open_opaques > open_before && matches!(types, [only] if free_vars(only).is_empty());
        match found {
            Some(found) if !is_whole || matches!(found.0, Crossing::Func(_)) => found,
            _ => {
                self.roll_back(checkpoint);
                self.cross_whole(types, ty, way)
            }
        }
    }

    fn cross_by_parts(&mut self, types: &[Refined], ty: &Ty, way: Way) -> Option<(Crossing, Type)> {
        let all: Vec<&Refined> = types.iter().flat_map(cases).collect();
        match ty {
            Ty::Tuple(parts) if self.types.record(ty).is_none() => {
                let part = |(at, part)| self.cross(&part_of(types, at, part), part, way);
                let (crossings, parts): (Vec<_>, _) = parts.iter().enumerate().map(part).unzip();
                let is_bare = crossings.iter().all(Crossing::is_bare);
                Some((if is_bare { Crossing::Bare } else { Crossing::Tuple(crossings) }, Type::Tuple(parts)))
            }
            Ty::Arrow(..) if way.outward && all.iter().all(|case| is_function(case)) => {
                Some(self.function(&all, ty, way))
            }
            Ty::Con(TyCon::Data(id), args) => {
                let atom = |case: &&Refined| if let Refined::Atom(atom) = case { Some(atom.clone()) } else { None };
                self.datatype(*id, &all.iter().map(atom).collect::<Option<Vec<_>>>()?, args, way)
            }
            _ => None,
        }
    }

    fn datatype(&mut self, id: DataId, atoms: &[Atom], args: &[Ty], way: Way) -> Option<(Crossing, Type)> {
        let (known, ty) = (self.program.known, Ty::Con(TyCon::Data(id), args.into()));
        let sort = self.sorts.cover(id, &atoms.iter().filter_map(|atom| atom.sort).collect::<Vec<_>>());
        if self.has_witness(sort) {
            let name = &self.types.witnesses[sort.0 as usize];
            let witness = Type::named(name, args.iter().map(|arg| self.types.rust(arg, way.scope)).collect());
            let is_safe = atoms.iter().all(|atom| self.exposure.has_harmless_args(atom));
            return is_safe.then(|| (Crossing::Witness(name.clone(), sort), witness));
        }
        if id != known.option && (id != known.list || has(&ty, &|ty| matches!(ty, Ty::Arrow(..)))) {
            return None;
        }
        let (inner, item) =
            self.cross(&atoms.iter().map(|atom| atom.args[0].clone()).collect::<Vec<_>>(), &args[0], way);
        let Type::Path(mut path) = self.types.rust(&ty, way.scope) else { return None };
        path.args[0] = item;
        let crossing = match inner {
            Crossing::Bare => Crossing::Bare,
            inner if id == known.option => Crossing::Option(inner.into()),
            inner => Crossing::List(inner.into()),
        };
        Some((crossing, Type::Path(path)))
    }

    fn cross_whole(&mut self, types: &[Refined], ty: &Ty, way: Way) -> (Crossing, Type) {
        let (exposure, bare) = (self.exposure, self.types.rust(ty, way.scope));
        let could_be_bare = |each: &Refined| {
            let is_needless = is_function(each) || matches!(each, Refined::Top(_)) || !free_vars(each).is_empty();
            exposure.is_harmless(each) || (is_needless && exposure.is_free(each))
        };
        let is_bare = match way.outward {
            true => types.iter().all(|each| exposure.is_harmless(each)),
            false => types.is_empty() || matches!(ty, Ty::Arrow(..)) || types.iter().any(could_be_bare),
        };
        if is_bare {
            return (Crossing::Bare, bare);
        }
        let (crossing, name, is_generic) = self.opaque(if way.outward { types } else { &types[..1] }, ty, way.scope);
        (crossing, Type::named(name, is_generic.then_some(bare).into_iter().collect()))
    }

    /// The struct for a value that has one of the types, and whether it has a parameter.
    pub(super) fn opaque(&mut self, types: &[Refined], ty: &Ty, scope: &TypeScope) -> (Crossing, String, bool) {
        let (program, exposure) = (self.program, self.exposure);
        let keys = |types: &[&Refined]| {
            let mut keys: Vec<_> = types.iter().map(|each| opaque_key(program, exposure, each)).collect();
            keys.dedup();
            keys
        };
        let (inner, outer): (Vec<_>, Vec<_>) = (types.iter().flat_map(cases).collect(), types.iter().collect());
        let is_good = |types: &&Vec<&Refined>| matches!(keys(types)[..], [(_, true)]);
        let good = [&inner, &outer].into_iter().find(is_good);
        let chosen = good.unwrap_or(&inner);
        let mut key = keys(chosen).into_iter().map(|(key, _)| key).collect::<Vec<_>>().join(" or ");
        if good.is_none() {
            self.open_opaques += 1;
            key.insert_str(0, "some ");
        }
        let has_hole =
            |part: &Refined| matches!(part, Refined::Atom(atom) if atom.args.iter().any(|arg| exposure.is_plain(arg)));
        let is_generic = !type_vars(ty).is_empty() || chosen.iter().any(|each| refined::any(each, &mut { has_hole }));
        let holds = (!is_generic).then(|| self.types.rust(ty, scope));
        let at = self.opaques.iter().position(|known| known.key == key && known.holds == holds).unwrap_or_else(|| {
            let opaque = self.new_opaque(chosen, ty, key.clone(), holds);
            self.opaques.push(opaque);
            self.opaques.len() - 1
        });
        let name = self.opaques[at].name.clone();
        (Crossing::Opaque(name.clone(), key), name, is_generic)
    }

    fn new_opaque(&self, types: &[&Refined], ty: &Ty, key: String, holds: Option<Type>) -> Opaque {
        let mut words = Vec::new();
        for each in types.iter().take(1) {
            self.words(each, &mut words);
        }
        let stem = format!("Opaque{}", words[words.len().saturating_sub(3)..].concat());
        let is_free =
            |name: &String| !self.type_names.has(name) && self.opaques.iter().all(|other| other.name != *name);
        let name = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}{number}"))).find(is_free);
        let con = if let Ty::Con(con @ (TyCon::Ref | TyCon::Array), _) = ty { Some(*con) } else { None };
        let can_read = |case: &Refined| matches!(case, Refined::Atom(atom) if atom.args.iter().all(|arg| self.exposure.is_harmless(arg)));
        let shown: Vec<String> =
            types.iter().map(|each| format!("`{}`", show::ty(self.program, &without_length(each)))).collect();
        Opaque {
            name: name.unwrap_or(stem),
            key,
            holds,
            docs: vec![
                format!(" A value such as {}.", shown.join(" or ")),
                String::new(),
                " It holds refined mutable state or a function with a precondition, so Rust can only pass it on."
                    .into(),
            ],
            readable: con.filter(|_| types.iter().copied().flat_map(cases).all(can_read)),
            is_array: con == Some(TyCon::Array),
        }
    }

    fn words(&self, ty: &Refined, words: &mut Vec<String>) {
        let is_hole = |part| matches!(ty, Refined::Atom(_)) && self.exposure.is_plain(part);
        refined::parts(ty).into_iter().filter(|part| !is_hole(part)).for_each(|part| self.words(part, words));
        match ty {
            Refined::Atom(atom) => words.push(camel(&show::name_of(self.program, atom))),
            Refined::Arrow(..) => words.push("Fn".into()),
            Refined::Record(_) => words.push("Record".into()),
            _ => {}
        }
    }

    pub(super) fn has_witness(&self, sort: SortId) -> bool {
        let id = self.program[sort].datatype;
        sort != self.program[id].own_sort || !self.exposure.is_bare(id)
    }
}

/// What tells one opaque type from another, and whether the type has no free variable. Plain arguments are left to
/// the Rust type, and the length of an array to the value.
pub fn opaque_key(program: &Program, exposure: &Exposure, ty: &Refined) -> (String, bool) {
    let ty = without_length(ty);
    (show::key(program, &ty, &|arg| exposure.is_plain(arg)), free_vars(&ty).is_empty())
}

fn without_length(ty: &Refined) -> Refined {
    match ty {
        Refined::Atom(atom) if atom.con == TyCon::Array => Refined::Atom(Atom { index: Vec::new(), ..atom.clone() }),
        _ => ty.clone(),
    }
}

impl Crossing {
    pub fn is_bare(&self) -> bool {
        matches!(self, Crossing::Bare)
    }

    /// What holds of a value that has crossed in this way.
    pub(super) fn known(&self) -> Known {
        match self {
            Crossing::Bare | Crossing::Func(_) => Known::Nothing,
            Crossing::Witness(_, sort) => Known::Sort(*sort),
            Crossing::Opaque(_, key) => Known::Opaque(key.clone()),
            Crossing::Tuple(parts) => Known::Parts(parts.iter().map(Crossing::known).collect()),
            Crossing::Option(inner) | Crossing::List(inner) => Known::Items(inner.known().into()),
        }
    }
}
