//! `indexsort`, `indexconstant` and `indexdatatype`.

use super::{Sort, Term};
use crate::infer::report::{Problem, Result};
use crate::infer::scope::{IndexName, Value};
use crate::infer::state::{Infer, Usage};
use crate::infer::tree::{
    Alternative, Annotation, Atom, DimId, Index, IndexConId, IndexConstructor, IndexDataId, IndexDatatype, IndexSort,
    Origin, Refined, TyCon, VarId,
};
use crate::syntax::ast::{self, Ident};

impl Infer<'_> {
    pub fn index_sort(&mut self, name: &Ident, sort: &ast::Sort) {
        self.cx.annotation_size = 0;
        let sort = self.sort(sort);
        let sort = self.or_report(sort);
        self.cx.scope.sorts.bind(name.name.clone(), sort);
    }

    /// Declares a base dimension, and gives the variable for its unit.
    pub fn index_constant(&mut self, meta: &ast::Meta, name: &Ident, sort: &ast::Sort) -> Option<VarId> {
        let checked = self.sort(sort).and_then(|found| match found {
            Sort::Base(IndexSort::Dim) => Ok(()),
            _ => Err(Problem::ConstantNotADimension.at(sort.span)),
        });
        if self.or_report(checked).is_none() {
            self.cx.scope.indices.bind(name.name.clone(), IndexName::Broken);
            self.cx.scope.values.bind(name.name.clone(), Value::BrokenVar([].into()));
            return None;
        }
        let dimension = Index::Dim(DimId(self.program.dimensions.len() as u32));
        self.program.dimensions.push(name.name.clone());
        self.bind_indices(&[(name.name.clone(), Term::One(dimension.clone(), IndexSort::Dim))]);

        let real = self.types.base(TyCon::Real);
        let var = self.new_var(self.header(name, &[meta]), real);
        let ty = Refined::Atom(Atom { con: TyCon::Real, sort: None, args: Vec::new(), index: vec![dimension] });
        let only = Alternative { indices: Vec::new(), bounds: Vec::new(), context: Vec::new(), ty };
        self.program[var].annotation = Some(Annotation { span: name.span, alternatives: vec![only] });
        self.program[var].origin = Origin::UnitOfMeasure;
        self.set_usage(var, Usage::Optional);
        self.bind_vars(&[var]);
        Some(var)
    }

    pub fn index_datatypes(&mut self, group: &[ast::IndexDatatype]) {
        let sizes = (self.program.index_datatypes.len(), self.program.index_constructors.len());
        if self.recovering(|this| this.index_datatype_group(group)).is_ok_and(|done| done.is_some()) {
            return;
        }
        self.program.index_datatypes.truncate(sizes.0);
        self.program.index_constructors.truncate(sizes.1);
        for data in group {
            self.cx.scope.sorts.bind(data.name.name.clone(), None);
            data.constructors
                .iter()
                .for_each(|(name, _)| self.cx.scope.indices.bind(name.name.clone(), IndexName::Broken));
        }
    }

    fn index_datatype_group(&mut self, group: &[ast::IndexDatatype]) -> Result<()> {
        self.require_distinct(group.iter().map(|data| &data.name));
        self.require_distinct(group.iter().flat_map(|data| &data.constructors).map(|(name, _)| name));
        let first = self.program.index_datatypes.len() as u32;
        for (id, data) in (first..).map(IndexDataId).zip(group) {
            self.program.index_datatypes.push(IndexDatatype { name: data.name.name.clone(), constructors: Vec::new() });
            self.cx.scope.sorts.bind(data.name.name.clone(), Some(Sort::Base(IndexSort::Data(id))));
        }
        for (datatype, data) in (first..).map(IndexDataId).zip(group) {
            for (name, sort) in &data.constructors {
                let fields = sort.as_ref().map(|sort| self.index_fields(sort)).transpose()?.unwrap_or_default();
                let id = IndexConId(self.program.index_constructors.len() as u32);
                self.program.index_constructors.push(IndexConstructor { name: name.name.clone(), datatype, fields });
                self.program[datatype].constructors.push(id);
                self.cx.scope.indices.bind(name.name.clone(), IndexName::Constructor(id));
            }
        }
        match self.first_empty(first) {
            Some(at) => Err(Problem::EmptyIndexDatatype(group[at].name.name.clone()).at(group[at].name.span)),
            None => Ok(()),
        }
    }

    fn index_fields(&mut self, written: &ast::Sort) -> Result<Vec<IndexSort>> {
        fn is_simple(sort: &Sort) -> bool {
            match sort {
                Sort::Base(sort) => matches!(sort, IndexSort::Int | IndexSort::Bool | IndexSort::Data(_)),
                Sort::Product(parts) => parts.iter().all(is_simple),
                Sort::Nat | Sort::Subset(_) => false,
            }
        }
        let sort = self.sort(written)?;
        if is_simple(&sort) { Ok(sort.parts()) } else { Err(Problem::IndexField.at(written.span)) }
    }

    /// Among the index datatypes from number `first` on, the position of one that has no finite value.
    fn first_empty(&self, first: u32) -> Option<usize> {
        let group = &self.program.index_datatypes[first as usize..];
        let mut inhabited = vec![false; group.len()];
        loop {
            let has_value = |sort: &IndexSort| match sort {
                IndexSort::Data(id) => id.0 < first || inhabited[(id.0 - first) as usize],
                _ => true,
            };
            let can_build = |con: &IndexConId| self.program[*con].fields.iter().all(has_value);
            match (0..group.len()).find(|at| !inhabited[*at] && group[*at].constructors.iter().any(can_build)) {
                Some(at) => inhabited[at] = true,
                None => return inhabited.iter().position(|known| !known),
            }
        }
    }
}
