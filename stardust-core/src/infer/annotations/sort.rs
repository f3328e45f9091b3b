//! Index sorts, and the variables that are bound at them.

use super::index::Term;
use super::walk::{each_index, index_size};
use crate::infer::report::{Namespace, Problem, Result};
use crate::infer::scope::IndexName;
use crate::infer::state::Infer;
use crate::infer::tree::{Collection, Condition, Index, IndexOp, IndexSort, IndexVar, IndexVarId, Name, Refined};
use crate::span::Span;
use crate::syntax::ast::{self, SortKind};
use std::rc::Rc;

/// The most nodes in a sort, whose declarations could otherwise double it at each line.
const MAX_SORT_SIZE: usize = 1_000;

#[derive(Clone, Debug)]
pub enum Sort {
    Base(IndexSort),
    Nat,
    Product(Vec<Sort>),
    /// The condition speaks of the variables, of which there is one for each part of the sort.
    Subset(Rc<(Sort, Vec<IndexVarId>, Index)>),
}

/// What a list of binders introduces.
#[derive(Clone, Default)]
pub struct Bound {
    pub names: Vec<(Name, Term)>,
    pub vars: Vec<IndexVarId>,
    /// What their subset sorts require.
    pub conditions: Vec<Condition>,
}

impl Bound {
    pub fn universal(&self, body: Refined) -> Refined {
        let body = self.conditions.iter().rfold(body, |body, guard| Refined::Guard(guard.clone(), Box::new(body)));
        Refined::All(self.vars.clone(), Box::new(body))
    }

    pub fn existential(&self, body: Refined) -> Refined {
        let body = self.conditions.iter().rfold(body, |body, fact| Refined::Assert(fact.clone(), Box::new(body)));
        if self.vars.is_empty() { body } else { Refined::Exists(self.vars.clone(), Box::new(body)) }
    }
}

impl Sort {
    /// The sorts of its parts, once pairs are flattened and subsets forgotten.
    pub fn parts(&self) -> Vec<IndexSort> {
        match self {
            Sort::Base(sort) => vec![*sort],
            Sort::Nat => vec![IndexSort::Int],
            Sort::Product(parts) => parts.iter().flat_map(Sort::parts).collect(),
            Sort::Subset(subset) => subset.0.parts(),
        }
    }

    /// What it requires of an index with these parts.
    pub fn bounds(&self, parts: &[Index]) -> Vec<Index> {
        match self {
            Sort::Base(_) => Vec::new(),
            Sort::Nat => parts.iter().map(|n| Index::Op(IndexOp::GreaterEq, vec![n.clone(), Index::Int(0)])).collect(),
            Sort::Product(sorts) => {
                let mut rest = parts.iter().cloned();
                sorts.iter().flat_map(|s| s.bounds(&rest.by_ref().take(s.parts().len()).collect::<Vec<_>>())).collect()
            }
            Sort::Subset(subset) => {
                let (base, vars, condition) = &**subset;
                let mut condition = condition.clone();
                each_index(&mut condition, &mut |index| {
                    if let Some((_, part)) = vars.iter().zip(parts).find(|(var, _)| Index::Var(**var) == *index) {
                        *index = part.clone();
                    }
                });
                base.bounds(parts).into_iter().chain([condition]).collect()
            }
        }
    }

    fn size(&self) -> usize {
        match self {
            Sort::Base(_) | Sort::Nat => 1,
            Sort::Product(parts) => 1 + parts.iter().map(Sort::size).sum::<usize>(),
            Sort::Subset(subset) => subset.0.size() + index_size(&subset.2),
        }
    }
}

impl Infer<'_> {
    pub fn sort(&mut self, written: &ast::Sort) -> Result<Sort> {
        let sort = match &written.kind {
            SortKind::Name(name) => match self.cx.scope.sorts.get(name).or_else(|| self.basis.scope.sorts.get(name)) {
                Some(sort) => sort.clone().ok_or_else(|| Problem::Reported.at(written.span))?,
                None => return Err(self.unknown_name(Namespace::Sort, name, written.span)),
            },
            SortKind::Apply(element, name) => match (self.sort(element)?, &*name.name) {
                (Sort::Base(IndexSort::Int), "set") => Sort::Base(IndexSort::Collection(Collection::Set)),
                (Sort::Base(IndexSort::Int), "bag") => Sort::Base(IndexSort::Collection(Collection::Bag)),
                _ => return Err(Problem::NoSuchCollection.at(written.span)),
            },
            SortKind::Product(parts) => Sort::Product(parts.iter().map(|part| self.sort(part)).collect::<Result<_>>()?),
            SortKind::Subset(name, base, condition) => self.scoped(|this| {
                let base = this.sort(base)?;
                let (term, _) = this.variable_of_sort(&name.name, name.span, &base);
                let vars = term.vars();
                this.bind_indices(&[(name.name.clone(), term)]);
                Ok(Sort::Subset(Rc::new((base, vars, this.index_at(condition, IndexSort::Bool)?))))
            })?,
        };
        if sort.size() > MAX_SORT_SIZE { Err(Problem::SortTooLarge.at(written.span)) } else { Ok(sort) }
    }

    /// Brings the binders into scope, each for those after it.
    pub(super) fn binders(&mut self, binders: &[ast::Binder]) -> Result<Bound> {
        let mut bound = Bound::default();
        for binder in binders {
            if bound.names.iter().any(|(name, _)| *name == binder.name.name) {
                return Err(Problem::DeclaredTwice(binder.name.name.clone()).at(binder.name.span));
            }
            let sort = self.sort(&binder.sort)?;
            self.bind_index_var(&binder.name, &sort, &mut bound)?;
        }
        Ok(bound)
    }

    pub(super) fn bind_index_var(&mut self, name: &ast::Ident, sort: &Sort, bound: &mut Bound) -> Result<()> {
        self.grow(sort.size(), name.span)?;
        let (term, bounds) = self.variable_of_sort(&name.name, name.span, sort);
        bound.vars.extend(term.vars());
        bound.conditions.extend(bounds.into_iter().map(|holds| Condition { holds, span: name.span }));
        self.cx.scope.indices.bind(name.name.clone(), IndexName::Term(term.clone()));
        bound.names.push((name.name.clone(), term));
        Ok(())
    }

    pub fn bind_indices(&mut self, names: &[(Name, Term)]) {
        for (name, term) in names {
            self.cx.scope.indices.bind(name.clone(), IndexName::Term(term.clone()));
        }
    }

    /// A new variable for each part of the sort, and what the sort requires of them.
    pub fn variable_of_sort(&mut self, name: &str, span: Span, sort: &Sort) -> (Term, Vec<Index>) {
        let term = self.variables(name, span, sort);
        let bounds = sort.bounds(&term.vars().into_iter().map(Index::Var).collect::<Vec<_>>());
        (term, bounds)
    }

    fn variables(&mut self, name: &str, span: Span, sort: &Sort) -> Term {
        let sort = match sort {
            Sort::Base(sort) => *sort,
            Sort::Nat => IndexSort::Int,
            Sort::Subset(subset) => return self.variables(name, span, &subset.0),
            Sort::Product(parts) => {
                let part = |(at, sort)| self.variables(&format!("#{}({name})", at + 1), span, sort);
                return Term::Tuple(parts.iter().enumerate().map(part).collect());
            }
        };
        self.program.index_vars.push(IndexVar { name: name.into(), sort, span, abbreviation: None });
        Term::One(Index::Var(IndexVarId(self.program.index_vars.len() as u32 - 1)), sort)
    }
}
