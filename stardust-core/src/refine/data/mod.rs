//! What the declarations of datatypes and datasorts mean: the types of constructors, variance and inclusion.

mod conjunct;
mod grammar;
mod properties;

pub use conjunct::Conjunct;
pub use grammar::Grammar;
pub use properties::{Variance, written_types};

use super::env::Env;
use super::types::{Atom, Condition, Kind, Type};
use crate::index::{Term, VarKind};
use crate::infer::tree::{
    ConId, ConType, DataId, IndexSort, IndexVarId, Production, Program, Refined, SortDefinition, SortId, TyCon,
    TypeVarId,
};
use properties::Properties;
use std::cell::{Cell, OnceCell};

/// Each entry is worked out when it is first needed.
pub struct Catalog<'p> {
    pub program: &'p Program,
    /// Whether an annotation has given `top`, or a guard on something that is no function: a way to pass a value
    /// without asking anything of it.
    pub has_loose_types: Cell<bool>,
    properties: Vec<Properties>,
    binders: Vec<OnceCell<Term>>,
    strays: Vec<OnceCell<Term>>,
    conjuncts: Vec<OnceCell<Vec<Conjunct>>>,
    productions: Vec<OnceCell<Vec<(ConId, Type)>>>,
}

impl<'p> Catalog<'p> {
    pub fn new(program: &'p Program) -> Catalog<'p> {
        fn cells<T>(count: usize) -> Vec<OnceCell<T>> {
            std::iter::repeat_with(OnceCell::new).take(count).collect()
        }
        Catalog {
            program,
            has_loose_types: Cell::new(false),
            properties: properties::of_datatypes(program),
            binders: cells(program.index_vars.len()),
            strays: cells(program.index_vars.len()),
            conjuncts: cells(program.constructors.len()),
            productions: cells(program.datasorts.len()),
        }
    }

    /// The term that stands for an index variable under its own binder.
    pub fn binder(&self, var: IndexVarId) -> Term {
        self.binders[var.0 as usize].get_or_init(|| self.named(var, VarKind::Fixed)).clone()
    }

    /// The name of the abbreviation that a quantified type with this first binder was written as.
    pub fn abbreviation(&self, binder: &Term) -> Option<&str> {
        let position = self.binders.iter().position(|cell| cell.get() == Some(binder))?;
        self.program.index_vars[position].abbreviation.as_deref()
    }

    /// An index variable that is used where its binder has not been opened, as under a `val` that is not a value.
    /// It stands for one number of which nothing is known.
    pub fn stray(&self, var: IndexVarId) -> Term {
        self.strays[var.0 as usize].get_or_init(|| self.named(var, VarKind::Fixed)).clone()
    }

    pub fn named(&self, var: IndexVarId, kind: VarKind) -> Term {
        Term::var(self.program[var].sort, kind, Some(self.program[var].name.clone()))
    }

    /// The ways in which the constructor gives the sorts that are not grammars.
    pub fn conjuncts(&self, con: ConId) -> &[Conjunct] {
        self.conjuncts[con.0 as usize].get_or_init(|| {
            let constructor = &self.program[con];
            let datatype = &self.program[constructor.datatype];
            match &constructor.datacon {
                Some(datacon) => datacon.conjuncts.iter().map(|each| self.conjunct(each, &datatype.params)).collect(),
                None => vec![Conjunct {
                    binders: Vec::new(),
                    guards: Vec::new(),
                    arg: self.argument(&[], constructor.arg.as_ref(), &datatype.params),
                    sort: datatype.own_sort,
                    index: Vec::new(),
                    span: constructor.header.span,
                }],
            }
        })
    }

    fn conjunct(&self, written: &ConType, params: &[TypeVarId]) -> Conjunct {
        let term = |index| self.term_under(&written.binders, index, &Env::default());
        Conjunct {
            binders: written.binders.iter().map(|var| self.binder(*var)).collect(),
            guards: written
                .guards
                .iter()
                .map(|guard| Condition { holds: term(&guard.holds), span: guard.span })
                .collect(),
            arg: self.argument(&written.binders, written.arg.as_ref(), params),
            sort: written.sort,
            index: written.index.iter().map(term).collect(),
            span: written.span,
        }
    }

    fn argument(&self, bound: &[IndexVarId], arg: Option<&Refined>, params: &[TypeVarId]) -> Type {
        arg.map_or_else(Type::top, |arg| self.convert_under(bound, arg, &Env::default(), params))
    }

    /// What each production of a grammar datasort asks of its argument beyond what the datatype's own sort does.
    pub fn productions(&self, sort: SortId) -> &[(ConId, Type)] {
        self.productions[sort.0 as usize].get_or_init(|| {
            let SortDefinition::Grammar(productions) = &self.program[sort].definition else { return Vec::new() };
            let params = &self.program[self.program[sort].datatype].params;
            let beyond = |production: &Production| {
                let written = |arg: &Option<Refined>| self.argument(&[], arg.as_ref(), params);
                let declared = written(&self.program[production.constructor].arg);
                (production.constructor, beyond_declared(&written(&production.arg), &declared))
            };
            productions.iter().map(beyond).collect()
        })
    }

    /// The arguments of the same productions, as they are written.
    pub fn written_productions(&self, sort: SortId) -> Vec<Type> {
        let SortDefinition::Grammar(productions) = &self.program[sort].definition else { return Vec::new() };
        let params = &self.program[self.program[sort].datatype].params;
        productions.iter().map(|each| self.argument(&[], each.arg.as_ref(), params)).collect()
    }

    pub fn is_grammar(&self, sort: SortId) -> bool {
        matches!(self.program[sort].definition, SortDefinition::Grammar(_))
    }

    /// By the declared order.
    pub fn is_subsort(&self, lower: Option<SortId>, upper: Option<SortId>) -> bool {
        lower == upper
            || lower.zip(upper).is_some_and(|(lower, upper)| match &self.program[lower].definition {
                SortDefinition::Ordered { above } => above.contains(&upper),
                SortDefinition::Grammar(_) => false,
            })
    }

    /// A new variable for each part of the type's index.
    pub fn fresh_index(&self, atom: &Atom, kind: VarKind) -> Vec<Term> {
        let one = |sort: IndexSort| vec![Term::var(sort, kind, None)];
        match atom.con {
            TyCon::Data(_) if atom.sort.is_some_and(|sort| self.is_grammar(sort)) => Vec::new(),
            TyCon::Data(datatype) => {
                self.program[datatype].index.iter().map(|var| Term::var(self.program[*var].sort, kind, None)).collect()
            }
            TyCon::Int | TyCon::String | TyCon::Array | TyCon::Vector => one(IndexSort::Int),
            TyCon::Bool => one(IndexSort::Bool),
            TyCon::Real => one(IndexSort::Dim),
            TyCon::Char | TyCon::Exn | TyCon::Ref => Vec::new(),
        }
    }

    /// The proposition that `index` lies in the type's index sort.
    pub fn index_bounds(&self, con: TyCon, index: &[Term]) -> Term {
        match (con, index) {
            (TyCon::String | TyCon::Array | TyCon::Vector, [length]) => length.is_natural(),
            (TyCon::Data(datatype), [_, ..]) => self.declared_bounds(datatype, index),
            _ => Term::bool(true),
        }
    }

    fn declared_bounds(&self, datatype: DataId, index: &[Term]) -> Term {
        let datatype = &self.program[datatype];
        let env = datatype
            .index
            .iter()
            .zip(index)
            .fold(Env::default(), |env, (var, term)| env.with(super::env::Entry::Index(*var, term.clone())));
        Term::all(datatype.index_bounds.iter().map(|bound| self.term_under(&[], bound, &env)))
    }
}

/// `ty` without what the declaration of the constructor says as well, or says of every value.
fn beyond_declared(ty: &Type, declared: &Type) -> Type {
    let each = |parts: &[Type]| parts.iter().map(|part| beyond_declared(part, declared)).collect();
    match (ty.kind(), declared.kind()) {
        _ if ty.is_trivial() || ty.same(declared) => Type::top(),
        (Kind::Tuple(parts, labels), Kind::Tuple(others, _)) => {
            let parts = parts.iter().zip(others).map(|(part, declared)| beyond_declared(part, declared));
            Type::new(Kind::Tuple(parts.collect(), labels.clone()))
        }
        (Kind::And(parts), _) => Type::and(each(parts)),
        (Kind::Or(parts), _) => Type::or(each(parts)),
        _ => ty.clone(),
    }
}
