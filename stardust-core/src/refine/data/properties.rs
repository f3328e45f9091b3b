//! Variance, and the other properties that follow from the constructors of a datatype.

use super::Catalog;
use crate::infer::tree::{DataId, Datatype, Index, IndexSort, IndexVarId, Program, Refined, SortDefinition, Ty, TyCon};
use crate::refine::types::{Kind, Type};
use crate::refine::walk;

/// Where a type parameter occurs: in what a value gives out, in what it takes in, or in both.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Variance {
    pub gives: bool,
    pub takes: bool,
}

impl Variance {
    pub const COVARIANT: Variance = Variance { gives: true, takes: false };
    pub const CONTRAVARIANT: Variance = Variance { gives: false, takes: true };
    pub const INVARIANT: Variance = Variance { gives: true, takes: true };

    /// The variance of a position of variance `inner`, inside one of this variance.
    pub fn then(self, inner: Variance) -> Variance {
        Variance {
            gives: (self.gives && inner.gives) || (self.takes && inner.takes),
            takes: (self.gives && inner.takes) || (self.takes && inner.gives),
        }
    }

    pub fn or(self, other: Variance) -> Variance {
        Variance { gives: self.gives || other.gives, takes: self.takes || other.takes }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Properties {
    variances: Vec<Variance>,
    /// A value may hold a function, a ref or an array, whatever the arguments.
    higher_order: bool,
    /// Its datasort or index may decide whether a part has the type of a parameter, by a `top` or a guard.
    masks: bool,
    holds_real: bool,
    /// Its datasorts may differ in the dimension of a real, which no value shows.
    dimensioned: bool,
    /// Every value has the datatype's own sort.
    total: bool,
    /// A value seems to have only one index. This only saves work.
    one_index: bool,
}

/// Starts from the best and weakens each datatype until nothing changes, which settles recursive ones.
pub(super) fn of_datatypes(program: &Program) -> Vec<Properties> {
    let best = |datatype: &Datatype| Properties {
        variances: vec![Variance::default(); datatype.params.len()],
        higher_order: false,
        masks: false,
        holds_real: false,
        dimensioned: datatype.index.iter().any(|var| program[*var].sort == IndexSort::Dim),
        total: true,
        one_index: has_one_index(datatype, program),
    };
    let mut table: Vec<Properties> = program.datatypes.iter().map(best).collect();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for number in 0..table.len() {
            let next = weakened(DataId(number as u32), &table, program);
            changed |= next != std::mem::replace(&mut table[number], next.clone());
        }
    }
    table
}

fn weakened(id: DataId, table: &[Properties], program: &Program) -> Properties {
    let (datatype, mut found) = (&program[id], table[id.0 as usize].clone());
    for constructor in datatype.constructors.iter().map(|con| &program[*con]) {
        found.total &= constructor.datacon.is_none() || id == program.known.list;
        let Some(arg) = &constructor.arg else { continue };
        found.total &= id == program.known.list || is_total(arg, table, program);
        occurrences(&arg.erase(), Variance::COVARIANT, table, &mut |ty, variance| match ty {
            Ty::Var(var) => {
                if let Some(position) = datatype.params.iter().position(|param| param == var) {
                    found.variances[position] = found.variances[position].or(variance);
                }
            }
            Ty::Arrow(..) | Ty::Con(TyCon::Ref | TyCon::Array, _) => found.higher_order = true,
            Ty::Con(TyCon::Real, _) => found.holds_real = true,
            Ty::Con(TyCon::Data(inner), _) => {
                found.higher_order |= table[inner.0 as usize].higher_order;
                found.holds_real |= table[inner.0 as usize].holds_real;
            }
            _ => {}
        });
    }
    for (written, is_alternative) in written_types(datatype, program) {
        let mut todo = vec![written];
        while let Some(part) = todo.pop() {
            let is_mask = matches!(part, Refined::Top(_) | Refined::Guard(..));
            found.masks |= is_mask && !datatype.params.is_empty();
            found.dimensioned |= is_mask && found.holds_real;
            if let Refined::Atom(atom) = part {
                let inner = if let TyCon::Data(inner) = atom.con { Some(&table[inner.0 as usize]) } else { None };
                found.masks |= inner.is_some_and(|inner| inner.masks);
                let has_dimension =
                    (atom.con == TyCon::Real && !atom.index.is_empty()) || inner.is_some_and(|inner| inner.dimensioned);
                found.dimensioned |= has_dimension && is_alternative;
            }
            todo.extend(walk::parts(part));
        }
    }
    found
}

/// The argument types that the datatype's declarations give, each with whether it is one way among several.
pub fn written_types<'p>(datatype: &'p Datatype, program: &'p Program) -> Vec<(&'p Refined, bool)> {
    let constructors = || datatype.constructors.iter().map(|con| &program[*con]);
    let conjuncts =
        constructors().flat_map(|con| &con.datacon).flat_map(|datacon| &datacon.conjuncts).flat_map(|each| &each.arg);
    let productions = datatype.sorts.iter().flat_map(|sort| match &program[*sort].definition {
        SortDefinition::Grammar(productions) => &productions[..],
        SortDefinition::Ordered { .. } => &[],
    });
    let alternatives = conjuncts.chain(productions.flat_map(|production| &production.arg));
    let several = datatype.sorts.len() > 1 || !datatype.index.is_empty();
    constructors().flat_map(|con| &con.arg).chain(alternatives).map(|ty| (ty, several)).collect()
}

fn occurrences(ty: &Ty, variance: Variance, table: &[Properties], each: &mut dyn FnMut(&Ty, Variance)) {
    each(ty, variance);
    for (position, part) in ty.parts().into_iter().enumerate() {
        let inner = match ty {
            Ty::Con(con, _) => variance_in(*con, position, table),
            Ty::Arrow(..) if position == 0 => Variance::CONTRAVARIANT,
            _ => Variance::COVARIANT,
        };
        occurrences(part, variance.then(inner), table, each);
    }
}

fn variance_in(con: TyCon, position: usize, table: &[Properties]) -> Variance {
    match con {
        TyCon::Data(datatype) => {
            table[datatype.0 as usize].variances.get(position).copied().unwrap_or(Variance::INVARIANT)
        }
        TyCon::Vector => Variance::COVARIANT,
        _ => Variance::INVARIANT,
    }
}

fn is_total(refined: &Refined, table: &[Properties], program: &Program) -> bool {
    let inside = |part: &Refined| is_total(part, table, program);
    match refined {
        Refined::Var(_) => true,
        Refined::Tuple(parts) => parts.iter().all(inside),
        Refined::Record(fields) => fields.iter().all(|(_, field)| inside(field)),
        Refined::Atom(atom) => {
            let own_sort = atom.sort.is_none_or(|sort| program[program[sort].datatype].own_sort == sort);
            own_sort && atom.index.is_empty() && con_is_total(atom.con, table) && atom.args.iter().all(inside)
        }
        _ => false,
    }
}

fn con_is_total(con: TyCon, table: &[Properties]) -> bool {
    match con {
        TyCon::Data(datatype) => table[datatype.0 as usize].total,
        TyCon::Real | TyCon::Ref | TyCon::Array => false,
        _ => true,
    }
}

/// Whether each variable in a constructor's result index also stands in an index of its argument.
fn has_one_index(datatype: &Datatype, program: &Program) -> bool {
    fn in_index(var: IndexVarId, index: &Index) -> bool {
        match index {
            Index::Var(other) => *other == var,
            Index::Op(_, args) | Index::Con(_, args) => args.iter().any(|arg| in_index(var, arg)),
            _ => false,
        }
    }
    fn in_type(var: IndexVarId, refined: &Refined) -> bool {
        match refined {
            Refined::Atom(atom) => atom.index.iter().any(|index| in_index(var, index)),
            Refined::Tuple(parts) => parts.iter().any(|part| in_type(var, part)),
            Refined::Record(fields) => fields.iter().any(|(_, field)| in_type(var, field)),
            _ => false,
        }
    }
    let datacons = datatype.constructors.iter().filter_map(|con| program[*con].datacon.as_ref());
    datacons.flat_map(|datacon| &datacon.conjuncts).all(|conjunct| {
        let mut in_result =
            conjunct.binders.iter().filter(|var| conjunct.index.iter().any(|index| in_index(**var, index)));
        in_result.all(|var| conjunct.arg.as_ref().is_some_and(|arg| in_type(*var, arg)))
    })
}

impl Catalog<'_> {
    pub fn variance(&self, con: TyCon, position: usize) -> Variance {
        variance_in(con, position, &self.properties)
    }

    /// The variance of each of the first `count` `Kind::Param`s in the type.
    pub fn param_variances(&self, ty: &Type, count: usize) -> Vec<Variance> {
        let mut variances = vec![Variance::default(); count];
        self.each_param(ty, Variance::COVARIANT, &mut variances);
        variances
    }

    fn each_param(&self, ty: &Type, variance: Variance, found: &mut [Variance]) {
        match ty.kind() {
            _ if !ty.has_params() => {}
            Kind::Param(position) => found[*position] = found[*position].or(variance),
            Kind::Arrow(from, to) => {
                self.each_param(from, variance.then(Variance::CONTRAVARIANT), found);
                self.each_param(to, variance, found);
            }
            Kind::Atom(atom) => {
                for (position, arg) in atom.args.iter().enumerate() {
                    self.each_param(arg, variance.then(self.variance(atom.con, position)), found);
                }
            }
            kind => kind.visit(&mut |part| self.each_param(part, variance, found)),
        }
    }

    pub fn is_total(&self, con: TyCon) -> bool {
        con_is_total(con, &self.properties)
    }

    /// Whether its values are plain data around values of its parameters, whatever their datasort and index.
    pub fn is_plain_container(&self, con: TyCon) -> bool {
        let TyCon::Data(datatype) = con else { return con == TyCon::Vector };
        !self.properties[datatype.0 as usize].higher_order && !self.masks(con)
    }

    /// Whether its datasort or index may decide if a part has the type of a parameter.
    pub fn masks(&self, con: TyCon) -> bool {
        matches!(con, TyCon::Data(datatype) if self.properties[datatype.0 as usize].masks)
    }

    /// Whether its values may hold a real, whatever its arguments.
    pub fn holds_real(&self, con: TyCon) -> bool {
        if let TyCon::Data(datatype) = con {
            self.properties[datatype.0 as usize].holds_real
        } else {
            con == TyCon::Real
        }
    }

    /// Whether two of its refinements can differ in a dimension.
    pub fn has_dimension(&self, con: TyCon) -> bool {
        if let TyCon::Data(datatype) = con {
            self.properties[datatype.0 as usize].dimensioned
        } else {
            con == TyCon::Real
        }
    }

    pub fn has_one_index(&self, con: TyCon) -> bool {
        if let TyCon::Data(datatype) = con { self.properties[datatype.0 as usize].one_index } else { true }
    }

    /// Whether a value of the type may hold a function, a ref or an array, other than through a type variable.
    pub fn is_higher_order(&self, ty: &Type) -> bool {
        ty.has_arrows()
            || ty.any(&mut |part| match part.kind() {
                Kind::Atom(atom) => match atom.con {
                    TyCon::Data(datatype) => self.properties[datatype.0 as usize].higher_order,
                    con => matches!(con, TyCon::Ref | TyCon::Array),
                },
                _ => false,
            })
    }

    /// Whether the ML type has a useful refinement besides its default.
    pub fn is_refinable(&self, ty: &Ty) -> bool {
        let own = match ty {
            Ty::Con(TyCon::Data(datatype), _) => {
                let datatype = &self.program[*datatype];
                datatype.sorts.len() > 1 || !datatype.index.is_empty()
            }
            Ty::Con(con, _) => !matches!(con, TyCon::Char | TyCon::Exn | TyCon::Ref),
            Ty::Arrow(..) => true,
            Ty::Var(_) | Ty::Tuple(_) | Ty::Record(_) => false,
        };
        own || ty.parts().into_iter().any(|part| self.is_refinable(part))
    }
}
