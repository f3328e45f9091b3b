//! From the annotations and ML types of the typed tree to the checker's types.

use super::{Atom, Condition, Kind, Type};
use crate::index::{Term, domain};
use crate::infer::tree::{self, Index, IndexSort, IndexVarId, Refined, Ty, TyCon, TypeVarId};
use crate::refine::data::Catalog;
use crate::refine::env::Env;

/// Where a type is written.
struct Conversion<'a, 'p> {
    catalog: &'a Catalog<'p>,
    env: &'a Env,
    /// These become `Kind::Param`s.
    params: &'a [TypeVarId],
    bound: Vec<IndexVarId>,
}

impl Catalog<'_> {
    pub fn convert(&self, refined: &Refined, env: &Env, params: &[TypeVarId]) -> Type {
        self.convert_under(&[], refined, env, params)
    }

    /// Each of `bound` becomes its [`Catalog::binder`].
    pub fn convert_under(&self, bound: &[IndexVarId], refined: &Refined, env: &Env, params: &[TypeVarId]) -> Type {
        Conversion { catalog: self, env, params, bound: bound.to_vec() }.refined(refined)
    }

    pub fn term_under(&self, bound: &[IndexVarId], index: &Index, env: &Env) -> Term {
        Conversion { catalog: self, env, params: &[], bound: bound.to_vec() }.term(index)
    }

    /// The default refinement of an ML type.
    pub fn default_type(&self, ty: &Ty, env: &Env, params: &[TypeVarId]) -> Type {
        Conversion { catalog: self, env, params, bound: Vec::new() }.default(ty)
    }

    /// What a default refinement says of the reals in plain data, with `top` for all else.
    pub fn dimensions_in(&self, ty: &Type) -> Type {
        let each = |parts: &[Type]| parts.iter().map(|part| self.dimensions_in(part)).collect::<Vec<_>>();
        let found = match ty.kind() {
            Kind::Atom(atom) if atom.con == TyCon::Real => ty.clone(),
            Kind::Atom(atom) if atom.total => Type::atom(Atom { args: each(&atom.args), ..atom.clone() }),
            Kind::Tuple(parts, labels) => Type::new(Kind::Tuple(each(parts), labels.clone())),
            _ => Type::top(),
        };
        if found.is_trivial() { Type::top() } else { found }
    }

    /// A type constructor's own sort, with its index omitted.
    pub fn own_atom(&self, con: TyCon, args: Vec<Type>) -> Atom {
        let sort = if let TyCon::Data(datatype) = con { Some(self.program[datatype].own_sort) } else { None };
        let index = if con == TyCon::Real { vec![Term::no_dim()] } else { Vec::new() };
        Atom { con, sort, args, index, total: self.is_total(con) }
    }
}

impl Conversion<'_, '_> {
    fn refined(&mut self, refined: &Refined) -> Type {
        Type::new(match refined {
            Refined::Top(_) => {
                self.catalog.has_loose_types.set(true);
                Kind::Top
            }
            Refined::Bot(_) => Kind::Bot,
            Refined::Var(var) => return self.variable(*var),
            Refined::Atom(atom) => return self.atom(atom),
            Refined::Tuple(parts) => Kind::Tuple(self.each(parts), None),
            Refined::Record(fields) => {
                let labels = fields.iter().map(|(label, _)| label.clone()).collect();
                Kind::Tuple(fields.iter().map(|(_, field)| self.refined(field)).collect(), Some(labels))
            }
            Refined::Arrow(from, to) => Kind::Arrow(self.refined(from), self.refined(to)),
            Refined::And(parts) => return Type::and(self.each(parts)),
            Refined::Or(parts) => return Type::or(self.each(parts)),
            Refined::All(vars, body) => self.quantified(vars, body, Kind::All),
            Refined::Exists(vars, body) => self.quantified(vars, body, Kind::Exists),
            Refined::Guard(guard, body) => {
                let body = self.refined(body);
                self.catalog.has_loose_types.set(self.catalog.has_loose_types.get() || !body.is_function());
                Kind::Guard(self.condition(guard), body)
            }
            Refined::Assert(assertion, body) => Kind::Assert(self.condition(assertion), self.refined(body)),
        })
    }

    fn each(&mut self, parts: &[Refined]) -> Vec<Type> {
        parts.iter().map(|part| self.refined(part)).collect()
    }

    fn quantified(&mut self, vars: &[IndexVarId], body: &Refined, quantifier: fn(Vec<Term>, Type) -> Kind) -> Kind {
        let outer = self.bound.len();
        self.bound.extend_from_slice(vars);
        let body = self.refined(body);
        self.bound.truncate(outer);
        quantifier(vars.iter().map(|var| self.catalog.binder(*var)).collect(), body)
    }

    fn atom(&mut self, atom: &tree::Atom) -> Type {
        let mut own = self.catalog.own_atom(atom.con, self.each(&atom.args));
        if !atom.index.is_empty() {
            own.index = atom.index.iter().map(|index| self.term(index)).collect();
        }
        match atom.sort {
            sort if sort == own.sort => Type::atom(own),
            Some(sort) if self.catalog.is_grammar(sort) => {
                let grammar = Atom { sort: Some(sort), total: false, ..own.with_index(Vec::new()) };
                Type::new(Kind::And(vec![Type::atom(own), Type::atom(grammar)]))
            }
            sort => Type::atom(Atom { sort, total: false, ..own }),
        }
    }

    fn default(&self, ty: &Ty) -> Type {
        let each = |parts: &[Ty]| parts.iter().map(|part| self.default(part)).collect();
        Type::new(match ty {
            Ty::Var(var) => return self.variable(*var),
            Ty::Con(con, args) => Kind::Atom(self.catalog.own_atom(*con, each(args))),
            Ty::Tuple(parts) => Kind::Tuple(each(parts), None),
            Ty::Record(fields) => {
                let labels = fields.iter().map(|(label, _)| label.clone()).collect();
                Kind::Tuple(fields.iter().map(|(_, field)| self.default(field)).collect(), Some(labels))
            }
            Ty::Arrow(from, to) => Kind::Arrow(self.default(from), self.default(to)),
        })
    }

    fn variable(&self, var: TypeVarId) -> Type {
        match (self.params.iter().position(|param| *param == var), self.env.instance(var)) {
            (Some(position), _) => Type::new(Kind::Param(position)),
            (None, Some(instance)) => self.catalog.default_type(instance, &Env::default(), &[]),
            (None, None) => Type::new(Kind::Var(var)),
        }
    }

    fn condition(&self, condition: &tree::Condition) -> Condition {
        Condition { holds: self.term(&condition.holds), span: condition.span }
    }

    fn term(&self, index: &Index) -> Term {
        let each = |args: &[Index]| args.iter().map(|arg| self.term(arg)).collect::<Vec<_>>();
        match index {
            Index::Var(var) if self.bound.contains(var) => self.catalog.binder(*var),
            Index::Var(var) => self.env.index(*var).cloned().unwrap_or_else(|| self.catalog.stray(*var)),
            Index::Int(number) => Term::int(*number),
            Index::Bool(truth) => Term::bool(*truth),
            Index::NoDim => Term::no_dim(),
            Index::Dim(base) => Term::base_dim(*base),
            Index::Con(con, fields) => Term::constructed(*con, each(fields), self.catalog.program),
            // `infer` has checked the operands. Were it wrong, nothing would be known of the result.
            Index::Op(op, args) => domain::operation(*op, &each(args)).unwrap_or_else(|| Term::fresh(IndexSort::Bool)),
        }
    }
}
