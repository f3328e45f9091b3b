//! `datatype`, with its index sort.

use super::attach::Attached;
use crate::infer::annotations::Term;
use crate::infer::mentions::Mentions;
use crate::infer::report::{Problem, Result};
use crate::infer::scope::{TypeName, Value};
use crate::infer::state::{DataState, Infer};
use crate::infer::tree::{self, ConId, DataId, Header, Refined, SortDefinition, SortId, Ty, TyCon, TypeVarId};
use crate::syntax::ast::{self, DecKind, Ident};

impl Infer<'_> {
    /// An error in any part spoils the whole group, which still gets its ML types as far as they can be read.
    pub fn datatype_group(
        &mut self,
        group: &[ast::Datatype],
        with: &[ast::TypeBinding],
        attached: &Attached,
    ) -> Vec<DataId> {
        // A level of its own keeps a local datatype from reaching anything that was declared before it.
        self.cx.level += u32::from(self.cx.in_term);
        let (ids, spoilt) = self.watching(|this| {
            this.cx.spoilt = attached.doubtful;
            let ids = this.datatype_names(group, with, attached);
            this.spoil_if(this.cx.spoilt, &ids);
            this.abbreviations(with);
            this.constructors(group, &ids);
            this.infer_equality(&ids);
            if !this.cx.spoilt {
                let result = group.iter().zip(&ids).try_for_each(|(data, id)| this.datacons(data, *id, attached));
                this.or_report(result);
            }
            ids
        });
        self.spoil_if(spoilt, &ids);
        ids
    }

    pub fn new_datatype(&mut self, header: Header, params: Vec<TypeVarId>, level: u32) -> DataId {
        let (id, own_sort) = (DataId(self.program.datatypes.len() as u32), SortId(self.program.datasorts.len() as u32));
        self.program.datatypes.push(tree::Datatype {
            header: header.clone(),
            params,
            constructors: Vec::new(),
            own_sort,
            sorts: Vec::new(),
            index: Vec::new(),
            index_bounds: Vec::new(),
            equality: true,
            is_union: false,
        });
        self.datatypes.push(DataState::default());
        self.types.add_datatype(level);
        self.new_datasort(header, id, SortDefinition::Ordered { above: vec![own_sort] });
        id
    }

    pub fn new_constructor(&mut self, header: Header, datatype: DataId, arg: Option<Refined>) -> ConId {
        let id = ConId(self.program.constructors.len() as u32);
        self.program.constructors.push(tree::Constructor { header, datatype, arg, datacon: None });
        self.program[datatype].constructors.push(id);
        id
    }

    /// Gives the datatype's parameters these names, by position.
    pub fn bind_params<'v>(&mut self, names: impl IntoIterator<Item = &'v ast::TypeVar>, datatype: DataId) {
        for (name, param) in names.into_iter().zip(&self.program[datatype].params) {
            self.cx.scope.type_vars.bind(name.name.clone(), Refined::Var(*param));
        }
    }

    /// How many type arguments a use of the datatype writes.
    pub fn arity(&self, datatype: DataId) -> usize {
        self.program[datatype].params.len() - self.datatypes[datatype.0 as usize].captured.len()
    }

    pub fn new_params(&mut self, params: &[ast::TypeVar]) -> Vec<TypeVarId> {
        let names: Vec<Ident> =
            params.iter().map(|p| Ident { name: format!("'{}", p.name).into(), span: p.span }).collect();
        self.require_distinct(&names);
        params.iter().map(|param| self.new_type_var(param.name.clone(), param.equality, 0)).collect()
    }

    /// Declares the datatypes and their sorts, so that the constructors can mention them.
    fn datatype_names(
        &mut self,
        group: &[ast::Datatype],
        with: &[ast::TypeBinding],
        attached: &Attached,
    ) -> Vec<DataId> {
        self.require_distinct(group.iter().map(|data| &data.name).chain(with.iter().map(|binding| &binding.name)));
        self.require_distinct(group.iter().flat_map(|data| &data.constructors).map(|con| &con.name));
        let captured = self.captured_by(group, with);
        let mut ids = Vec::new();
        for data in group {
            let mut metas: Vec<&ast::Meta> = annotations_of(data, attached).map(|(meta, ..)| meta).collect();
            metas.push(&data.meta);
            let params = self.new_params(&data.params).into_iter().chain(captured.iter().copied()).collect();
            let id = self.new_datatype(self.header(&data.name, &metas), params, self.cx.level);
            self.data_state(id).captured.clone_from(&captured);
            self.cx.scope.types.bind(data.name.name.clone(), TypeName::Sort(self.program[id].own_sort));
            ids.push(id);
        }
        for (data, &id) in group.iter().zip(&ids) {
            let result =
                annotations_of(data, attached).try_for_each(|(_, params, dec)| self.index_of(data, id, params, dec));
            self.or_report(result);
            self.subsort_order(data, id, &ids, attached);
        }
        ids
    }

    fn index_of(&mut self, data: &ast::Datatype, id: DataId, params: &[ast::TypeVar], dec: &ast::Dec) -> Result<()> {
        let name = data.name.name.clone();
        if !params.is_empty() && params.len() != data.params.len() {
            return Err(Problem::TypeArguments { name, wanted: data.params.len(), given: params.len() }.at(dec.span));
        }
        let DecKind::DatatypeIndex { sort, name: written, .. } = &dec.kind else { return Ok(()) };
        if !self.program[id].index.is_empty() {
            return Err(Problem::AnnotatedTwice(name).at(written.span));
        }
        let first_index = self.program.index_vars.len();
        let (sort_span, sort) = (sort.span, self.sort(sort)?);
        let (term, mut bounds) = self.variable_of_sort("index", sort_span, &sort);
        bounds.iter_mut().try_for_each(|bound| self.require_closed_index(bound, first_index, sort_span))?;
        (self.program[id].index, self.program[id].index_bounds) = (Term::vars(&term), bounds);
        Ok(())
    }

    /// The type variables of enclosing functions that the group mentions, directly or through other local types.
    fn captured_by(&self, group: &[ast::Datatype], with: &[ast::TypeBinding]) -> Vec<TypeVarId> {
        let mut captured = Vec::new();
        for data in group.iter().filter(|_| self.cx.in_term) {
            for arg in data.constructors.iter().filter_map(|con| con.arg.as_ref()) {
                captured.extend(self.outer_type_vars(arg, &data.params));
            }
        }
        captured.extend(with.iter().flat_map(|binding| self.outer_type_vars(&binding.ty, &binding.params)));
        captured.sort_unstable();
        captured.dedup();
        captured
    }

    pub fn outer_type_vars(&self, ty: &ast::Type, own: &[ast::TypeVar]) -> Vec<TypeVarId> {
        let (mut mentions, mut found) = (Mentions::default(), Vec::new());
        mentions.ty(ty);
        for var in mentions.type_vars.iter().filter(|var| own.iter().all(|param| param.name != var.name)) {
            if let Some(Refined::Var(id)) = self.cx.scope.type_vars.get(&var.name) {
                found.push(*id);
            }
        }
        for name in mentions.types {
            match self.cx.scope.types.get(name) {
                Some(TypeName::Sort(sort)) => {
                    found.extend(&self.datatypes[self.program[*sort].datatype.0 as usize].captured);
                }
                Some(TypeName::Abbreviation(abbreviation)) => found.extend(&abbreviation.captured),
                _ => {}
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn constructors(&mut self, group: &[ast::Datatype], ids: &[DataId]) {
        for (data, &id) in group.iter().zip(ids) {
            for constructor in &data.constructors {
                let read = |arg| {
                    self.scoped(|this| {
                        this.bind_params(&data.params, id);
                        this.closed_refined(arg).and_then(|refined| this.require_settled(refined, arg.span))
                    })
                };
                let arg = constructor.arg.as_ref().map(read).map(|result| self.or_report(result));
                let readable = !matches!(arg, Some(None));
                let arg = arg.map(|arg| arg.unwrap_or(Refined::Tuple(Vec::new())));
                let con = self.new_constructor(self.header(&constructor.name, &[&constructor.meta]), id, arg);
                let value = if readable { Value::Constructor(con) } else { Value::BrokenConstructor };
                self.cx.scope.values.bind(constructor.name.name.clone(), value);
            }
        }
    }

    /// Each datatype is taken to admit equality until one of its constructors is seen to prevent it.
    fn infer_equality(&mut self, ids: &[DataId]) {
        let prevents = |this: &Self, id: DataId| {
            let mut args = this.program[id].constructors.iter().filter_map(|con| this.program[*con].arg.as_ref());
            this.program[id].equality && args.any(|arg| !this.admits_equality(&arg.erase()))
        };
        while let Some(&id) = ids.iter().find(|id| prevents(self, **id)) {
            self.program[id].equality = false;
            self.types.deny_equality(id);
        }
    }

    fn admits_equality(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Con(TyCon::Ref | TyCon::Array, _) => true,
            Ty::Arrow(..) | Ty::Con(TyCon::Exn, _) => false,
            Ty::Con(TyCon::Data(id), _) if !self.program[*id].equality => false,
            _ => ty.parts().into_iter().all(|part| self.admits_equality(part)),
        }
    }

    fn spoil_if(&mut self, spoilt: bool, ids: &[DataId]) {
        for &id in ids.iter().filter(|_| spoilt) {
            self.data_state(id).spoilt = true;
            for con in self.program[id].constructors.clone() {
                self.program[con].datacon = None;
            }
        }
    }
}

/// The `datatype … with` and `datasort … :` annotations of one datatype.
pub fn annotations_of<'a>(
    data: &ast::Datatype,
    attached: &Attached<'a>,
) -> impl Iterator<Item = (&'a ast::Meta, &'a [ast::TypeVar], &'a ast::Dec)> {
    attached.annotations.iter().filter_map(|&dec| match &dec.kind {
        DecKind::DatatypeIndex { meta, params, name, .. } | DecKind::Subsorts { meta, params, datatype: name, .. } => {
            (name.name == data.name.name).then_some((meta, &params[..], dec))
        }
        _ => None,
    })
}
