//! Which refined types can meet Rust as their bare Rust types.
//!
//! Rust can build any value of a bare type, write anything into a cell, and call a function on anything. So:
//!
//! - a type is **free** if every bare value has it, and one can come in unchecked;
//! - a type is **harmless** if nothing that Rust does to a value of it breaks a proof, and one can go out as it is;
//! - a type is **plain** if it is both. Only then may it be what a ref or an array holds.
//!
//! Each is defined by the other, since a function's argument travels the opposite way: `pos -> int` is free but not
//! harmless, and `int -> pos` is harmless but not free. For datatypes these are the greatest solutions.

use super::refined::{any, free_vars, index_vars, parts, past_bounds};
use super::show::declared;
use crate::infer::tree::{
    Atom, ConId, ConType, DataId, Datatype, Index, IndexSort, Program, Refined, Scope, Ty, TyCon, TypeVarId,
};

pub struct Exposure<'p> {
    program: &'p Program,
    /// Whether a function value may give an exception to Rust, or take one from it.
    closures_fail: bool,
    datatypes: Vec<Traits>,
    exn: Traits,
}

/// What holds of a datatype's own sort, at plain arguments.
#[derive(Clone, PartialEq)]
struct Traits {
    free: bool,
    harmless: bool,
    /// It holds no function, ref or array.
    inert: bool,
    /// Every value has every dimension in the datatype's index.
    any_dimension: bool,
    /// For each parameter, whether a value of it can be written or passed in.
    takes: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq)]
struct Safety {
    free: bool,
    harmless: bool,
}

impl<'p> Exposure<'p> {
    pub fn new(program: &'p Program, closures_fail: bool) -> Exposure<'p> {
        let best = |params| Traits {
            free: true,
            harmless: true,
            inert: true,
            any_dimension: true,
            takes: vec![false; params],
        };
        let datatypes = program.datatypes.iter().map(|data| best(data.params.len())).collect();
        let mut exposure = Exposure { program, closures_fail, datatypes, exn: best(0) };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (position, data) in program.datatypes.iter().enumerate() {
                let next = exposure.of_datatype(DataId(position as u32), data);
                changed |= next != std::mem::replace(&mut exposure.datatypes[position], next.clone());
            }
            let shared = program.exceptions.iter().filter(|exception| exception.header.scope != Scope::Local);
            let next = exposure.of_arguments(&shared.filter_map(|each| each.arg.as_ref()).collect::<Vec<_>>(), &[]);
            changed |= next != std::mem::replace(&mut exposure.exn, next.clone());
        }
        exposure
    }

    pub fn is_free(&self, ty: &Refined) -> bool {
        self.safety(ty).free
    }

    pub fn is_harmless(&self, ty: &Refined) -> bool {
        self.safety(ty).harmless
    }

    pub fn is_plain(&self, ty: &Refined) -> bool {
        self.safety(ty) == Safety::PLAIN
    }

    pub fn has_free_sort(&self, atom: &Atom) -> bool {
        atom.sort.is_none_or(|sort| self.program[self.program[sort].datatype].own_sort == sort)
            && self.traits(atom.con).is_none_or(|own| own.free)
    }

    pub fn has_free_args(&self, atom: &Atom) -> bool {
        self.of_args(atom).free
    }

    pub fn has_harmless_args(&self, atom: &Atom) -> bool {
        self.of_args(atom).harmless
    }

    /// Finds both at once, since a cell needs both of its contents.
    fn safety(&self, ty: &Refined) -> Safety {
        let each = || parts(ty).into_iter().map(|part| self.safety(part));
        // `top` and a guard say nothing of the value, which may be a function or a cell of any refinement.
        let unknown = || self.is_inert(&ty.erase(), false);
        match ty {
            Refined::Top(_) => Safety { free: true, harmless: unknown() },
            Refined::Guard(_, body) => Safety { free: self.is_free(body), harmless: unknown() },
            Refined::Bot(_) => Safety { free: false, harmless: true },
            Refined::Assert(_, body) => Safety { free: false, ..self.safety(body) },
            Refined::All(vars, body) => self.safety(past_bounds(vars, body)),
            Refined::Atom(atom) => {
                let free = (atom.index.is_empty() || atom.con == TyCon::Real) && self.has_free_sort(atom);
                self.of_args(atom).and(Safety { free, harmless: !self.is_opaque(atom.con) })
            }
            Refined::Arrow(from, to) => {
                let exn = Safety { free: self.exn.free, harmless: self.exn.harmless };
                self.safety(from).reversed().and(self.safety(to)).and(if self.closures_fail {
                    exn
                } else {
                    Safety::PLAIN
                })
            }
            Refined::Or(_) => each().fold(Safety { free: false, harmless: true }, |others, side| Safety {
                free: others.free || side.free,
                ..others.and(side)
            }),
            Refined::And(_) => each().fold(Safety { free: true, harmless: false }, |others, conjunct| Safety {
                harmless: others.harmless || conjunct.harmless,
                ..others.and(conjunct)
            }),
            Refined::Var(_) | Refined::Tuple(_) | Refined::Record(_) | Refined::Exists(..) => {
                each().fold(Safety::PLAIN, Safety::and)
            }
        }
    }

    fn of_args(&self, atom: &Atom) -> Safety {
        let of_arg = |(at, arg)| {
            let own = self.safety(arg);
            if self.takes(atom.con, at) { own.and(own.reversed()) } else { own }
        };
        atom.args.iter().enumerate().map(of_arg).fold(Safety::PLAIN, Safety::and)
    }

    /// Whether Rust may not look inside its values, whatever the arguments.
    pub fn is_opaque(&self, con: TyCon) -> bool {
        self.traits(con).is_some_and(|own| !own.harmless)
    }

    /// Whether the datatype's own sort needs no witness.
    pub fn is_bare(&self, id: DataId) -> bool {
        self.datatypes[id.0 as usize].free && self.datatypes[id.0 as usize].harmless
    }

    pub fn ignores_dimensions(&self, con: TyCon) -> bool {
        self.traits(con).is_none_or(|own| own.any_dimension)
    }

    pub fn takes(&self, con: TyCon, position: usize) -> bool {
        matches!(con, TyCon::Ref | TyCon::Array) || self.traits(con).is_some_and(|own| own.takes[position])
    }

    /// Whether a value holds no function, ref or array. `variables` is the answer for a type variable.
    fn is_inert(&self, ty: &Ty, variables: bool) -> bool {
        let own = match ty {
            Ty::Var(_) => variables,
            Ty::Arrow(..) | Ty::Con(TyCon::Ref | TyCon::Array, _) => false,
            Ty::Con(con, _) => self.traits(*con).is_none_or(|own| own.inert),
            Ty::Tuple(_) | Ty::Record(_) => true,
        };
        own && ty.parts().into_iter().all(|part| self.is_inert(part, variables))
    }

    fn traits(&self, con: TyCon) -> Option<&Traits> {
        match con {
            TyCon::Data(id) => Some(&self.datatypes[id.0 as usize]),
            TyCon::Exn => Some(&self.exn),
            _ => None,
        }
    }

    fn of_datatype(&self, id: DataId, data: &Datatype) -> Traits {
        let conjuncts = || data.constructors.iter().flat_map(|con| conjuncts_of(self.program, *con));
        let declared = data.constructors.iter().filter_map(|con| self.program[*con].arg.as_ref());
        // A list's `datacon`s only count its items.
        let has_datacons = id != self.program.known.list && conjuncts().next().is_some();
        if !has_datacons {
            return self.of_arguments(&declared.collect::<Vec<_>>(), &data.params);
        }
        let of_args =
            self.of_arguments(&conjuncts().filter_map(|each| each.arg.as_ref()).collect::<Vec<_>>(), &data.params);
        let any_dimension = conjuncts().all(|each| self.keeps_any_dimension(data, each));
        Traits { free: false, any_dimension, ..of_args }
    }

    fn of_arguments(&self, args: &[&Refined], params: &[TypeVarId]) -> Traits {
        let erased: Vec<Ty> = args.iter().map(|arg| arg.erase()).collect();
        Traits {
            free: args.iter().all(|arg| self.is_free(arg)),
            harmless: args.iter().all(|arg| self.is_harmless(arg)),
            inert: erased.iter().all(|ty| self.is_inert(ty, true)),
            any_dimension: true,
            takes: params.iter().map(|param| erased.iter().any(|ty| self.is_taken(*param, ty, false))).collect(),
        }
    }

    fn is_taken(&self, param: TypeVarId, ty: &Ty, taken: bool) -> bool {
        let inside = |(at, part)| match ty {
            Ty::Con(con, _) => self.is_taken(param, part, taken || self.takes(*con, at)),
            _ => self.is_taken(param, part, taken || (matches!(ty, Ty::Arrow(..)) && at == 0)),
        };
        (taken && *ty == Ty::Var(param)) || ty.parts().into_iter().enumerate().any(inside)
    }

    /// Whether each dimension of the result is a variable of its own, on which nothing but reals depends.
    fn keeps_any_dimension(&self, data: &Datatype, conjunct: &ConType) -> bool {
        let is_dimension = |var| declared(self.program, var).sort == IndexSort::Dim;
        let given: Vec<&Index> = data
            .index
            .iter()
            .zip(&conjunct.index)
            .filter(|(var, _)| is_dimension(**var))
            .map(|(_, term)| term)
            .collect();
        let is_alone =
            |term: &&Index| matches!(term, Index::Var(_)) && given.iter().filter(|other| *other == term).count() == 1;
        let mut depends = |ty: &Refined| match ty {
            Refined::Atom(atom) => !self.ignores_dimensions(atom.con),
            Refined::Guard(..) | Refined::Assert(..) => free_vars(ty).into_iter().any(is_dimension),
            _ => false,
        };
        given.is_empty()
            || (given.iter().all(is_alone)
                && !conjunct.guards.iter().flat_map(|guard| index_vars(&guard.holds)).any(is_dimension)
                && !conjunct.arg.as_ref().is_some_and(|arg| any(arg, &mut depends)))
    }
}

impl Safety {
    const PLAIN: Safety = Safety { free: true, harmless: true };

    fn and(self, other: Safety) -> Safety {
        Safety { free: self.free && other.free, harmless: self.harmless && other.harmless }
    }

    /// For a value that travels the other way.
    fn reversed(self) -> Safety {
        Safety { free: self.harmless, harmless: self.free }
    }
}

pub fn conjuncts_of(program: &Program, con: ConId) -> &[ConType] {
    program[con].datacon.as_ref().map_or(&[], |datacon| &datacon.conjuncts)
}
