//! `type` abbreviations.
//!
//! An index parameter may be used at any sort, so an abbreviation is kept as it is written and read anew at each use.
//! It is read in a scope of its own, which holds what its names meant where it was declared, so nothing is captured.

use super::sort::Bound;
use super::{Sort, Term};
use crate::infer::mentions::Mentions;
use crate::infer::report::{Problem, Result};
use crate::infer::scope::{Scope, Table, TypeName};
use crate::infer::state::Infer;
use crate::infer::tree::{self, Condition, IndexSort, Name, Refined, TypeVarId};
use crate::span::Span;
use crate::syntax::ast::{self, Ident};
use std::cell::Cell;
use std::rc::Rc;

/// The deepest that abbreviations may be defined by one another.
const MAX_EXPANSIONS: usize = 200;

pub struct Abbreviation {
    pub binding: ast::TypeBinding,
    /// Its position in [`tree::Program::abbreviations`].
    pub number: usize,
    /// The type variables of enclosing functions that it mentions.
    pub captured: Vec<TypeVarId>,
    scope: Scope,
    indices: Vec<Parameter>,
}

enum Parameter {
    Declared(Sort),
    /// With the sort that the definition uses it at, as far as that is fixed.
    Open(Rc<Cell<Option<IndexSort>>>),
}

impl Infer<'_> {
    pub fn abbreviations(&mut self, bindings: &[ast::TypeBinding]) {
        self.require_distinct(bindings.iter().map(|binding| &binding.name));
        let mut meanings = Vec::new();
        for binding in bindings {
            let abbreviation = self.abbreviation(binding);
            meanings.push(self.or_report(abbreviation).map_or(TypeName::Broken, TypeName::Abbreviation));
        }
        for (binding, meaning) in bindings.iter().zip(meanings) {
            self.cx.scope.types.bind(binding.name.name.clone(), meaning);
        }
    }

    fn abbreviation(&mut self, binding: &ast::TypeBinding) -> Result<Rc<Abbreviation>> {
        self.cx.annotation_size = 0;
        self.require_distinct(binding.indices.iter().map(|(name, _)| name));
        let parameter = |(_, sort): &(Ident, Option<ast::Sort>)| match sort {
            Some(sort) => self.sort(sort).map(Parameter::Declared),
            None => Ok(Parameter::Open(Rc::default())),
        };
        let indices = binding.indices.iter().map(parameter).collect::<Result<_>>()?;
        let (captured, scope) = (self.outer_type_vars(&binding.ty, &binding.params), self.scope_of(&binding.ty));
        let number = self.program.abbreviations.len();
        let abbreviation = Abbreviation { binding: binding.clone(), number, captured, scope, indices };

        // One reading now finds the errors that do not depend on the arguments.
        let params = self.new_params(&binding.params);
        let terms = abbreviation.indices.iter().zip(&binding.indices).map(|(parameter, (name, _))| match parameter {
            Parameter::Declared(sort) => self.variable_of_sort(&name.name, name.span, sort).0,
            Parameter::Open(used_at) => Term::Parameter(used_at.clone()),
        });
        let terms = terms.collect();
        let ty = self.read(&abbreviation, params.iter().copied().map(Refined::Var).collect(), terms)?.erase();
        let header = self.header(&binding.name, &[&binding.meta]);
        self.program.abbreviations.push(tree::Abbreviation { header, params, ty });
        Ok(Rc::new(abbreviation))
    }

    pub(super) fn expand(
        &mut self,
        abbreviation: &Abbreviation,
        args: Vec<Refined>,
        indices: &[ast::Index],
        span: Span,
    ) -> Result<Refined> {
        let (name, wanted) = (&abbreviation.binding.name.name, abbreviation.indices.len());
        let mut terms = indices.iter().map(|index| self.index(index)).collect::<Result<Vec<_>>>()?;
        match &mut terms[..] {
            [Term::Tuple(parts)] if wanted > 1 => terms = std::mem::take(parts),
            [_, _, ..] if wanted == 1 => terms = vec![Term::Tuple(terms)],
            _ => {}
        }
        let bound = match terms.len() {
            0 => self.omitted_indices(abbreviation, &mut terms, span)?,
            given if given == wanted => self.given_indices(abbreviation, &terms, span)?,
            given => return Err(Problem::IndexCount { name: name.clone(), wanted, given }.at(span)),
        };
        let has_parameters = wanted + args.len() > 0;
        let body = self.read(abbreviation, args, terms).map_err(|failure| failure.in_expansion(name, span))?;
        if let (false, Refined::Exists(vars, _), []) = (has_parameters, &body, &body.erase().parts()[..]) {
            vars.iter().take(1).for_each(|var| self.program[*var].abbreviation = Some(name.clone()));
        }
        Ok(bound.existential(body))
    }

    /// An omitted index is existential.
    fn omitted_indices(&mut self, abbreviation: &Abbreviation, terms: &mut Vec<Term>, span: Span) -> Result<Bound> {
        let mut bound = Bound::default();
        for (parameter, (name, _)) in abbreviation.indices.iter().zip(&abbreviation.binding.indices) {
            let sort = match parameter {
                Parameter::Declared(sort) => sort.clone(),
                Parameter::Open(used_at) => Sort::Base(used_at.get().unwrap_or(IndexSort::Int)),
            };
            self.scoped(|this| this.bind_index_var(&Ident { name: name.name.clone(), span }, &sort, &mut bound))?;
        }
        terms.extend(bound.names.iter().map(|(_, term)| term.clone()));
        Ok(bound)
    }

    /// As with a datatype, an index outside its declared sort makes the type empty.
    fn given_indices(&mut self, abbreviation: &Abbreviation, terms: &[Term], span: Span) -> Result<Bound> {
        let mut bound = Bound::default();
        for (parameter, term) in abbreviation.indices.iter().zip(terms) {
            if let Parameter::Declared(sort) = parameter {
                let parts = self.conform_parts(term.clone(), &sort.parts(), span)?;
                bound.conditions.extend(sort.bounds(&parts).into_iter().map(|holds| Condition { holds, span }));
            }
        }
        Ok(bound)
    }

    fn read(&mut self, abbreviation: &Abbreviation, args: Vec<Refined>, terms: Vec<Term>) -> Result<Refined> {
        let binding = &abbreviation.binding;
        if self.cx.expansions >= MAX_EXPANSIONS {
            return Err(Problem::TooLarge.at(binding.name.span));
        }
        let outside = std::mem::replace(&mut self.cx.scope, abbreviation.scope.clone());
        for (param, arg) in binding.params.iter().zip(args) {
            self.cx.scope.type_vars.bind(param.name.clone(), arg);
        }
        self.bind_indices(&binding.indices.iter().map(|(name, _)| name.name.clone()).zip(terms).collect::<Vec<_>>());
        self.cx.expansions += 1;
        let body = self.ty(&binding.ty);
        self.cx.expansions -= 1;
        self.cx.scope = outside;
        body
    }

    /// The part of the scope that `ty` mentions.
    fn scope_of(&self, ty: &ast::Type) -> Scope {
        fn part<'n, T: Clone>(table: &Table<T>, names: impl IntoIterator<Item = &'n Name>) -> Table<T> {
            let mut part = Table::default();
            for name in names {
                if let (Some(meaning), None) = (table.get(name), part.get(name)) {
                    part.bind(name.clone(), meaning.clone());
                }
            }
            part
        }
        let (mut mentions, scope) = (Mentions::default(), &self.cx.scope);
        mentions.ty(ty);
        Scope {
            values: Table::default(),
            types: part(&scope.types, mentions.types),
            type_vars: part(&scope.type_vars, mentions.type_vars.iter().map(|var| &var.name)),
            sorts: part(&scope.sorts, mentions.sorts),
            indices: part(&scope.indices, mentions.indices),
        }
    }
}
