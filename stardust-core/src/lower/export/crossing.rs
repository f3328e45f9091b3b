//! The Rust type that stands for a refined type, and how a value is wrapped on its way out and unwrapped on its way in.
//!
//! A position may have several refined types, one for each conjunct or alternative. Its Rust type covers them all.

use super::check::{Env, Known};
use super::entry::Entry;
use super::exposure::Exposure;
use super::refined::{self, cases, free_vars, has, is_function, part_of, type_vars};
use super::{Planner, show};
use crate::infer::tree::{Atom, DataId, Index, Program, Refined, SortId, Ty, TyCon, TypeVarId};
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
    pub params: Vec<String>,
    pub holds: Type,
    pub docs: Vec<String>,
    pub cell: Option<Cell>,
}

/// An opaque ref or array.
#[derive(Debug)]
pub struct Cell {
    pub item: Type,
    pub is_array: bool,
    /// Whether Rust may have clones of the contents.
    pub readable: bool,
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
        self.opaque(if way.outward { types } else { &types[..1] }, ty, way.scope)
    }

    /// The struct for a value that has one of the types.
    fn opaque(&mut self, types: &[Refined], ty: &Ty, scope: &TypeScope) -> (Crossing, Type) {
        let (program, exposure) = (self.program, self.exposure);
        let keys = |types: &[&Refined]| {
            let mut keys: Vec<_> = types.iter().map(|each| opaque_key(program, exposure, each)).collect();
            keys.dedup();
            keys
        };
        let (inner, outer): (Vec<_>, Vec<_>) = (types.iter().flat_map(cases).collect(), types.iter().collect());
        let closed = [&inner, &outer].into_iter().find(|types| matches!(keys(types)[..], [(_, true)]));
        let chosen = closed.unwrap_or(&inner);
        let mut key = keys(chosen).into_iter().map(|(key, _)| key).collect::<Vec<_>>().join(" or ");
        if closed.is_none() {
            self.open_opaques += 1;
            key.insert_str(0, "some ");
        }
        let mut holes = Vec::new();
        let general = self.generalised(chosen.first().copied(), ty, &mut holes);
        let params = self.types.numbered_scope(holes.len());
        let holds = self.types.rust(&general, &params);
        let at = self.opaques.iter().position(|known| known.key == key && known.holds == holds).unwrap_or_else(|| {
            let opaque = self.new_opaque(chosen, ty, key.clone(), holds, params.names());
            self.opaques.push(opaque);
            self.opaques.len() - 1
        });
        let name = &self.opaques[at].name;
        let args = holes.iter().map(|hole| self.types.rust(hole, scope)).collect();
        (Crossing::Opaque(name.clone(), key), Type::named(name, args))
    }

    /// The ML type with a numbered variable for each plain argument, and for any other part that has a type variable.
    fn generalised(&self, refined: Option<&Refined>, ty: &Ty, holes: &mut Vec<Ty>) -> Ty {
        fn hole(ty: &Ty, holes: &mut Vec<Ty>) -> Ty {
            holes.push(ty.clone());
            Ty::Var(TypeVarId(holes.len() as u32 - 1))
        }
        match (refined.and_then(|refined| cases(refined).pop()), ty) {
            (Some(Refined::Atom(atom)), Ty::Con(con, args)) => {
                let arg = |(refined, ty)| match self.exposure.is_plain(refined) {
                    true => hole(ty, holes),
                    false => self.generalised(Some(refined), ty, holes),
                };
                Ty::Con(*con, atom.args.iter().zip(args.iter()).map(arg).collect())
            }
            _ if type_vars(ty).is_empty() => ty.clone(),
            _ => hole(ty, holes),
        }
    }

    fn new_opaque(&self, types: &[&Refined], ty: &Ty, key: String, holds: Type, params: Vec<String>) -> Opaque {
        let mut words = Vec::new();
        types.iter().take(1).for_each(|first| self.words(first, &mut words));
        let stem = format!("Opaque{}", words[words.len().saturating_sub(3)..].concat());
        let is_free =
            |name: &String| !self.type_names.has(name) && self.opaques.iter().all(|other| other.name != *name);
        let name = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}{number}"))).find(is_free);
        let can_read = |case: &Refined| matches!(case, Refined::Atom(atom) if atom.args.iter().all(|arg| self.exposure.is_harmless(arg)));
        let cell = match (ty, &holds) {
            (Ty::Con(con @ (TyCon::Ref | TyCon::Array), _), Type::Path(path)) => path.args.first().map(|item| Cell {
                item: item.clone(),
                is_array: *con == TyCon::Array,
                readable: types.iter().copied().flat_map(cases).all(can_read),
            }),
            _ => None,
        };
        let shown: Vec<String> = types.iter().map(|each| format!("`{}`", show::ty(self.program, each))).collect();
        let docs = vec![
            format!(" A value such as {}.", shown.join(" or ")),
            String::new(),
            " It holds refined mutable state or a function with a precondition, so Rust cannot make or change it."
                .into(),
        ];
        Opaque { name: name.unwrap_or(stem), key, params, holds, docs, cell }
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

/// What tells one opaque type from another, and whether that fixes every index. Plain arguments are left to the Rust
/// type, and the lengths of an array and of its rows to the value.
pub fn opaque_key(program: &Program, exposure: &Exposure, ty: &Refined) -> (String, bool) {
    let mut ty = ty.clone();
    if let Refined::Atom(array @ Atom { con: TyCon::Array, .. }) = &mut ty {
        array.index.clear();
        if let (true, [Refined::Atom(row)]) = (has_rows(exposure, array), &mut array.args[..]) {
            // No length is written like this.
            row.index = vec![Index::NoDim];
        }
    }
    (show::key(program, &ty, &|arg| exposure.is_plain(arg)), free_vars(&ty).is_empty())
}

/// Whether the elements of an array are refined only by having one length. Any element shows which, and an array
/// with no element has every type.
pub fn has_rows(exposure: &Exposure, array: &Atom) -> bool {
    matches!(&array.args[..], [Refined::Atom(row @ Atom { con: TyCon::Array | TyCon::Vector | TyCon::String, .. })]
        if !row.index.is_empty() && row.args.iter().all(|arg| exposure.is_plain(arg)))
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
