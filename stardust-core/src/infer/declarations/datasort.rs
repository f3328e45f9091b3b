//! Datasorts, whether given by a subsort order or by a grammar.

use super::attach::Attached;
use super::datatype::annotations_of;
use crate::infer::report::{Problem, Result};
use crate::infer::scope::{TypeName, Value};
use crate::infer::state::Infer;
use crate::infer::tree::{self, ConId, DataId, Header, Production, Refined, SortDefinition, SortId};
use crate::span::Span;
use crate::syntax::ast::{self, DecKind, Ident};
use std::collections::{BTreeMap, BTreeSet};

impl Infer<'_> {
    pub fn new_datasort(&mut self, header: Header, datatype: DataId, definition: SortDefinition) -> SortId {
        let id = SortId(self.program.datasorts.len() as u32);
        self.program.datasorts.push(tree::Datasort { header, datatype, definition });
        self.program[datatype].sorts.push(id);
        id
    }

    /// Declares the sorts that `datasort t : …` names, and closes their order.
    pub fn subsort_order(&mut self, data: &ast::Datatype, id: DataId, group: &[DataId], attached: &Attached) {
        let mut edges: BTreeMap<SortId, Vec<SortId>> = BTreeMap::new();
        let own = self.program[id].own_sort;
        for (_, _, dec) in annotations_of(data, attached) {
            let DecKind::Subsorts { pairs, .. } = &dec.kind else { continue };
            self.data_state(id).has_order = true;
            for (low, high) in pairs {
                match (self.ordered_sort(low, id, group), self.ordered_sort(high, id, group)) {
                    (below, above) if below == own && above != own => {
                        self.report(
                            Problem::AboveDatatype(low.name.clone(), high.name.clone()).at(low.span.to(high.span)),
                        );
                    }
                    (below, above) => edges.entry(below).or_default().push(above),
                }
            }
        }
        for sort in self.program[id].sorts.clone() {
            let (mut above, mut todo) = (BTreeSet::from([own]), vec![sort]);
            while let Some(next) = todo.pop() {
                if above.insert(next) {
                    todo.extend(edges.get(&next).into_iter().flatten());
                }
            }
            self.program[sort].definition = SortDefinition::Ordered { above: above.into_iter().collect() };
        }
    }

    /// The sort of this name, which its first mention declares.
    fn ordered_sort(&mut self, name: &Ident, id: DataId, group: &[DataId]) -> SortId {
        if let Some(&TypeName::Sort(sort)) = self.cx.scope.types.get(&name.name) {
            if self.program[sort].datatype == id {
                return sort;
            }
            if group.contains(&self.program[sort].datatype) {
                self.report(Problem::DeclaredTwice(name.name.clone()).at(name.span));
            }
        }
        let sort = self.new_datasort(self.header(name, &[]), id, SortDefinition::Ordered { above: Vec::new() });
        self.cx.scope.types.bind(name.name.clone(), TypeName::Sort(sort));
        sort
    }

    pub fn grammar(&mut self, group: &[ast::Datatype]) {
        let first = self.program.datasorts.len() as u32;
        if self.recovering(|this| this.grammar_sorts(group)).is_ok_and(|done| done.is_some()) {
            return;
        }
        for sort in (first..self.program.datasorts.len() as u32).map(SortId) {
            let datatype = self.program[sort].datatype;
            self.program[datatype].sorts.retain(|other| *other != sort);
        }
        self.program.datasorts.truncate(first as usize);
        group.iter().for_each(|sort| self.cx.scope.types.bind(sort.name.name.clone(), TypeName::Broken));
    }

    fn grammar_sorts(&mut self, group: &[ast::Datatype]) -> Result<()> {
        self.require_distinct(group.iter().map(|sort| &sort.name));
        let sorts = group.iter().map(|sort| self.grammar_name(sort)).collect::<Result<Vec<_>>>()?;
        for (written, sort) in group.iter().zip(sorts) {
            let datatype = self.program[sort].datatype;
            let productions = self.scoped(|this| {
                this.bind_params(&written.params, datatype);
                written.constructors.iter().map(|con| this.production(con, datatype)).collect::<Result<_>>()
            });
            self.program[sort].definition = SortDefinition::Grammar(productions?);
        }
        Ok(())
    }

    /// Declares a sort of the datatype that its first constructor belongs to.
    fn grammar_name(&mut self, sort: &ast::Datatype) -> Result<SortId> {
        let first = sort.constructors.first().ok_or_else(|| Problem::Internal.at(sort.name.span))?;
        let con = self.data_constructor(&first.name)?;
        let datatype = self.program[con].datatype;
        let name = self.program[datatype].header.name.clone();
        self.cx.spoilt |= self.data_state(datatype).spoilt;
        if self.data_state(datatype).has_order {
            return Err(Problem::GrammarOnOrder(name).at(sort.name.span));
        }
        if sort.params.len() != self.arity(datatype) {
            let (wanted, given) = (self.arity(datatype), sort.params.len());
            return Err(Problem::SortParameters { datatype: name, wanted, given }.at(sort.name.span));
        }
        self.new_params(&sort.params);
        let id =
            self.new_datasort(self.header(&sort.name, &[&sort.meta]), datatype, SortDefinition::Grammar(Vec::new()));
        self.cx.scope.types.bind(sort.name.name.clone(), TypeName::Sort(id));
        Ok(id)
    }

    fn production(&mut self, written: &ast::Constructor, datatype: DataId) -> Result<Production> {
        let constructor = self.data_constructor(&written.name)?;
        if self.program[constructor].datatype != datatype {
            let (name, datatype) = (written.name.name.clone(), self.program[datatype].header.name.clone());
            return Err(Problem::ForeignConstructor { name, datatype }.at(written.name.span));
        }
        let arg = written.arg.as_ref().map(|arg| self.closed_refined(arg)).transpose()?;
        let span = written.arg.as_ref().map_or(written.name.span, |arg| arg.span);
        self.require_argument_of(constructor, arg.as_ref(), span)?;
        Ok(Production { constructor, arg })
    }

    /// Requires `arg` to refine the argument that the constructor is declared with.
    pub fn require_argument_of(&mut self, con: ConId, arg: Option<&Refined>, span: Span) -> Result<()> {
        let mut erasure = |refined: &Refined| self.types.import(&refined.erase());
        let (declared, given) = (self.program[con].arg.as_ref().map(&mut erasure), arg.map(erasure));
        match (declared, given) {
            (None, None) => Ok(()),
            (Some(declared), Some(given)) if self.types.unify(given, declared).is_ok() => Ok(()),
            _ => {
                let (declared, given) = (declared.map(|ty| self.show(ty)), given.map(|ty| self.show(ty)));
                Err(Problem::WrongArgument { name: self.program[con].header.name.clone(), declared, given }.at(span))
            }
        }
    }

    fn data_constructor(&mut self, name: &Ident) -> Result<ConId> {
        match self.expect_constructor(name)? {
            Value::Constructor(con) => Ok(con),
            Value::BrokenConstructor => Err(Problem::Reported.at(name.span)),
            _ => Err(Problem::NotOfADatatype(name.name.clone()).at(name.span)),
        }
    }
}
