//! Refined types.

use super::walk::{each_index, each_index_of, each_type, is_plain};
use crate::infer::report::{Namespace, Problem, Result};
use crate::infer::scope::TypeName;
use crate::infer::state::Infer;
use crate::infer::tree::{Atom, Claim, Condition, Index, IndexSort, IndexVarId, Refined, SortId, Ty, TyCon, TypeVar};
use crate::infer::types::{Node, Type, sort_fields};
use crate::span::Span;
use crate::syntax::ast::{self, Ident, TypeKind};

impl Infer<'_> {
    pub fn refined(&mut self, ty: &ast::Type) -> Result<Refined> {
        self.cx.annotation_size = 0;
        self.ty(ty)
    }

    /// The `T` of `e : T` or `p : T`, with its ML type.
    pub fn constraint(&mut self, ty: &ast::Type) -> Result<(Refined, Type, Claim)> {
        let refined = self.refined(ty)?;
        let (erased, plain) = (self.erasure(&refined), is_plain(&refined, &self.program));
        Ok((refined, erased, if plain { Claim::Plain } else { Claim::Proved }))
    }

    /// A type that mentions no index variable from outside itself.
    pub fn closed_refined(&mut self, ty: &ast::Type) -> Result<Refined> {
        let first = self.program.index_vars.len();
        let (mut refined, mut result) = (self.refined(ty)?, Ok(()));
        each_index_of(&mut refined, &mut |index| {
            if result.is_ok() && matches!(index, Index::Var(_)) {
                result = self.require_closed_index(index, first, ty.span);
            }
        });
        result.map(|()| refined)
    }

    /// Requires every variable in `index` to have the number `first` or a later one.
    pub fn require_closed_index(&self, index: &mut Index, first: usize, span: Span) -> Result<()> {
        let mut outer = None;
        each_index(index, &mut |part| match part {
            Index::Var(var) if (var.0 as usize) < first => outer = Some(*var),
            _ => {}
        });
        outer.map_or(Ok(()), |var| Err(Problem::OuterIndex(self.program[var].name.clone()).at(span)))
    }

    /// A type that gives its ML type in full, as there is no term to infer the rest from.
    pub fn settled_refined(&mut self, ty: &ast::Type) -> Result<Refined> {
        self.refined(ty).and_then(|refined| self.require_settled(refined, ty.span))
    }

    pub fn require_settled(&mut self, mut refined: Refined, span: Span) -> Result<Refined> {
        let erased = self.erasure(&refined);
        if self.types.nodes_in(erased).any(|node| matches!(node, Node::Unknown(_))) {
            return Err(Problem::NoMlType.at(span));
        }
        self.fill_in(&mut refined, &mut Default::default());
        Ok(refined)
    }

    pub fn erasure(&mut self, refined: &Refined) -> Type {
        self.types.import(&refined.erase())
    }

    /// Counts towards the size of the annotation, which abbreviations can make exponential in its text.
    pub fn grow(&mut self, by: usize, span: Span) -> Result<()> {
        self.cx.annotation_size += by;
        if self.cx.annotation_size > self.types.limit() { Err(Problem::TooLarge.at(span)) } else { Ok(()) }
    }

    pub(super) fn ty(&mut self, ty: &ast::Type) -> Result<Refined> {
        self.grow(1, ty.span)?;
        Ok(match &ty.kind {
            TypeKind::Var(var) => self.type_var(var)?,
            TypeKind::Named { args, name, indices } => self.named_type(args, name, indices, ty.span)?,
            TypeKind::Tuple(parts) => Refined::Tuple(self.all_types(parts)?),
            TypeKind::Record(fields) => {
                let fields = fields.iter().map(|(label, field)| Ok((label.name.clone(), self.ty(field)?)));
                let mut fields = fields.collect::<Result<Vec<_>>>()?;
                match sort_fields(&mut fields) {
                    true => Refined::Tuple(fields.into_iter().map(|(_, field)| field).collect()),
                    false => Refined::Record(fields),
                }
            }
            TypeKind::Arrow(from, to) => Refined::Arrow(Box::new(self.ty(from)?), Box::new(self.ty(to)?)),
            TypeKind::And(parts) => self.intersection(parts)?,
            TypeKind::Or(parts) => self.union(parts)?,
            TypeKind::All(binders, body) => self.scoped(|this| {
                let bound = this.binders(binders)?;
                Ok(bound.universal(this.ty(body)?))
            })?,
            TypeKind::Exists(binders, body) => self.scoped(|this| {
                let bound = this.binders(binders)?;
                Ok(bound.existential(this.ty(body)?))
            })?,
            TypeKind::Guard(holds, body) => Refined::Guard(self.condition(holds)?, Box::new(self.ty(body)?)),
            TypeKind::Assert(holds, body) => Refined::Assert(self.condition(holds)?, Box::new(self.ty(body)?)),
        })
    }

    pub(super) fn condition(&mut self, holds: &ast::Index) -> Result<Condition> {
        Ok(Condition { holds: self.index_at(holds, IndexSort::Bool)?, span: holds.span })
    }

    /// Gathers things by the ML type that each refines, in the order of first appearance.
    pub(super) fn by_ml_type<T>(&mut self, items: Vec<T>, refined: impl Fn(&T) -> &Refined) -> Vec<(Type, Vec<T>)> {
        let mut groups: Vec<(Type, Vec<T>)> = Vec::new();
        for item in items {
            let ty = self.erasure(refined(&item));
            match groups.iter_mut().find(|(other, _)| self.types.unify(ty, *other).is_ok()) {
                Some((_, group)) => group.push(item),
                None => groups.push((ty, vec![item])),
            }
        }
        groups
    }

    fn all_types(&mut self, types: &[ast::Type]) -> Result<Vec<Refined>> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    /// Each copy of an abbreviation's argument gets binders of its own.
    fn type_var(&mut self, var: &ast::TypeVar) -> Result<Refined> {
        let Some(mut meaning) = self.cx.scope.type_vars.get(&var.name).cloned() else {
            return Err(self.unknown_name(Namespace::TypeVariable, &var.name, var.span));
        };
        let (mut size, mut renamed) = (0, Vec::new());
        each_type(&mut meaning, &mut |ty| {
            size += 1;
            if let Refined::All(vars, _) | Refined::Exists(vars, _) = ty {
                for var in vars {
                    self.program.index_vars.push(self.program[*var].clone());
                    let new = IndexVarId(self.program.index_vars.len() as u32 - 1);
                    renamed.push((std::mem::replace(var, new), new));
                }
            }
        });
        each_index_of(&mut meaning, &mut |index| {
            size += 1;
            if let Index::Var(var) = index {
                *var = renamed.iter().find(|(old, _)| old == var).map_or(*var, |(_, new)| *new);
            }
        });
        self.grow(size - 1, var.span).map(|()| meaning)
    }

    fn intersection(&mut self, parts: &[ast::Type]) -> Result<Refined> {
        let conjuncts = self.all_types(parts)?;
        let types: Vec<Type> = conjuncts.iter().map(|conjunct| self.erasure(conjunct)).collect();
        match (1..types.len()).find(|at| self.types.unify(types[*at], types[0]).is_err()) {
            Some(at) => Err(Problem::MixedIntersection(self.show(types[0]), self.show(types[at])).at(parts[at].span)),
            None => Ok(Refined::And(conjuncts)),
        }
    }

    /// Members of one ML type make a union in the refinement sense. Several ML types make a datatype.
    fn union(&mut self, parts: &[ast::Type]) -> Result<Refined> {
        let mut members = Vec::new();
        for part in self.all_types(parts)? {
            match part {
                Refined::Atom(Atom { con: TyCon::Data(id), args, .. }) if self.program[id].is_union => {
                    members.extend(args)
                }
                _ => members.push(part),
            }
        }
        let mut groups = self.by_ml_type(members, |member| member);
        self.sort_members(&mut groups, |(ty, _)| *ty);
        let mut args: Vec<Refined> = groups.into_iter().map(|(_, group)| one_or(group, Refined::Or)).collect();
        if args.len() == 1 {
            return Ok(args.remove(0));
        }
        let id = self.union_datatype(args.len());
        Ok(Refined::Atom(Atom { con: TyCon::Data(id), sort: Some(self.program[id].own_sort), args, index: Vec::new() }))
    }

    fn named_type(&mut self, args: &[ast::Type], name: &Ident, indices: &[ast::Index], span: Span) -> Result<Refined> {
        let meaning = self.cx.scope.types.get(&name.name).or_else(|| self.basis.scope.types.get(&name.name));
        let meaning = meaning.cloned().ok_or_else(|| self.unknown_name(Namespace::Type, &name.name, name.span))?;
        let wanted = match &meaning {
            TypeName::Broken => return Err(Problem::Reported.at(span)),
            TypeName::Builtin(TyCon::Ref | TyCon::Array | TyCon::Vector) => 1,
            TypeName::Sort(sort) => self.arity(self.program[*sort].datatype),
            TypeName::Abbreviation(abbreviation) => abbreviation.binding.params.len(),
            _ => 0,
        };
        if args.len() != wanted {
            return Err(Problem::TypeArguments { name: name.name.clone(), wanted, given: args.len() }.at(span));
        }
        let args = self.all_types(args)?;
        match meaning {
            TypeName::Abbreviation(abbreviation) => self.expand(&abbreviation, args, indices, span),
            TypeName::Sort(sort) => self.datasort(sort, args, name, indices),
            TypeName::Builtin(con) => {
                let index = self.type_indices(name, indices, index_sorts(con))?;
                Ok(Refined::Atom(Atom { con, sort: None, args, index }))
            }
            TypeName::Top => self.type_indices(name, indices, &[]).map(|_| Refined::Top(self.ml_type_to_infer())),
            TypeName::Bot => self.type_indices(name, indices, &[]).map(|_| Refined::Bot(self.ml_type_to_infer())),
            TypeName::Unit | TypeName::Broken => {
                self.type_indices(name, indices, &[]).map(|_| Refined::Tuple(Vec::new()))
            }
        }
    }

    fn datasort(
        &mut self,
        sort: SortId,
        mut args: Vec<Refined>,
        name: &Ident,
        indices: &[ast::Index],
    ) -> Result<Refined> {
        let id = self.program[sort].datatype;
        let spoilt = self.data_state(id).spoilt;
        self.cx.spoilt |= spoilt;
        args.extend(self.data_state(id).captured.iter().copied().map(Refined::Var));
        let sorts: Vec<IndexSort> = self.program[id].index.iter().map(|var| self.program[*var].sort).collect();
        let index = if spoilt { Vec::new() } else { self.type_indices(name, indices, &sorts)? };
        Ok(Refined::Atom(Atom { con: TyCon::Data(id), sort: Some(sort), args, index }))
    }

    /// A type variable that stands for an unknown, until [`Infer::fill_in`] replaces it.
    fn ml_type_to_infer(&mut self) -> Ty {
        self.has_open_annotations = true;
        self.program.type_vars.push(TypeVar { name: "_".into(), equality: false });
        let unknown = self.fresh();
        Ty::Var(self.types.add_alias(unknown))
    }
}

pub fn one_or(mut parts: Vec<Refined>, several: fn(Vec<Refined>) -> Refined) -> Refined {
    if parts.len() == 1 { parts.remove(0) } else { several(parts) }
}

fn index_sorts(con: TyCon) -> &'static [IndexSort] {
    match con {
        TyCon::Int | TyCon::String | TyCon::Array | TyCon::Vector => &[IndexSort::Int],
        TyCon::Bool => &[IndexSort::Bool],
        TyCon::Real => &[IndexSort::Dim],
        TyCon::Char | TyCon::Exn | TyCon::Ref | TyCon::Data(_) => &[],
    }
}
