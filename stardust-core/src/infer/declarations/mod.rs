//! Declarations, at the top level and in a `let`.

mod attach;
mod datacon;
mod datasort;
mod datatype;
mod function;
mod generalise;
mod value;

use super::draft::{Dec, Expr, ExprKind};
use super::report::{Problem, Result};
use super::scope::{IndexName, TypeName, Value};
use super::state::Infer;
use super::tree::{self, ExnId};
use super::types::Type;
use crate::span::Span;
use crate::syntax::ast::{self, DecKind, Ident};
use attach::{Attached, Attachments};
use std::collections::HashSet;

impl Infer<'_> {
    pub fn top_level(&mut self, decs: &[ast::Dec]) -> Vec<Dec> {
        let mut out = Vec::new();
        let result = self.declarations(decs, &mut out);
        self.or_report(result);
        out
    }

    pub fn let_in(&mut self, decs: &[ast::Dec], body: &ast::Expr, expected: Type, span: Span) -> Result<Expr> {
        let attachments = self.attach(decs);
        self.scoped(|this| this.rest_of_let(decs, &attachments, body, expected, span))
    }

    fn rest_of_let(
        &mut self,
        decs: &[ast::Dec],
        attachments: &Attachments,
        body: &ast::Expr,
        expected: Type,
        span: Span,
    ) -> Result<Expr> {
        let mut out = Vec::new();
        for (at, dec) in decs.iter().enumerate() {
            let first_var = self.vars.len();
            self.declaration(dec, attachments, &mut out)?;
            let unions = if self.cx.unions.exist { self.union_vars_since(first_var) } else { Vec::new() };
            if unions.is_empty() {
                continue;
            }
            let rest =
                |this: &mut Self, ty| this.scoped(|t| t.rest_of_let(&decs[at + 1..], attachments, body, ty, span));
            return match self.splitting(&unions, expected, span, &rest) {
                Ok(rest) => Ok(let_around(out, rest, span)),
                Err(failure) if unions.iter().any(|var| self.is_suspect(*var, &failure)) => {
                    Err(failure.suspecting(dec.span))
                }
                Err(failure) => Err(failure),
            };
        }
        Ok(let_around(out, self.check(body, expected)?, span))
    }

    fn declarations(&mut self, decs: &[ast::Dec], out: &mut Vec<Dec>) -> Result<()> {
        let attachments = self.attach(decs);
        decs.iter().try_for_each(|dec| self.declaration(dec, &attachments, out))
    }

    /// Reports its own errors. It fails only inside a term, and only as [`Infer::recovering`] does.
    fn declaration(&mut self, dec: &ast::Dec, attachments: &Attachments, out: &mut Vec<Dec>) -> Result<()> {
        if let DecKind::Local(private, public) = &dec.kind {
            let start = self.cx.scope.mark();
            self.declarations(private, out)?;
            let middle = self.cx.scope.mark();
            public.iter().try_for_each(|dec| self.declaration(dec, attachments, out))?;
            self.cx.scope.forget_between(start, middle);
            return Ok(());
        }
        if self.cx.in_term {
            return self.declare(dec, attachments.of(dec), out);
        }
        let (before, first_var) = (self.types.checkpoint(), self.vars.len());
        self.cx.spoilt = false;
        self.cx.unsettled = Default::default();
        self.cx.unions.start_declaration();
        self.declare(dec, attachments.of(dec), out)?;
        self.types.keep(before);
        let unions = self.union_vars_since(first_var);
        self.cx.unions.top_level.extend(unions);
        Ok(())
    }

    fn declare(&mut self, dec: &ast::Dec, attached: &Attached, out: &mut Vec<Dec>) -> Result<()> {
        match &dec.kind {
            DecKind::Val { type_vars, recursive: false, bindings } => self.vals(type_vars, bindings, attached, out)?,
            DecKind::Val { type_vars, bindings, .. } => self.recursive_vals(type_vars, bindings, attached, out)?,
            DecKind::Fun { type_vars, functions } => out.push(self.funs(type_vars, functions, attached)?),
            DecKind::Primitive(primitive) => self.primitive_val(primitive, out),
            DecKind::Type(bindings) => self.abbreviations(bindings),
            DecKind::Datatype { datatypes, with_types } => {
                out.push(Dec::Done(tree::Dec::Datatypes(self.datatype_group(datatypes, with_types, attached))));
            }
            DecKind::Exception(exceptions) => self.exceptions(exceptions, out),
            DecKind::Grammar(sorts) => self.grammar(sorts),
            DecKind::IndexSort { name, sort } => self.index_sort(name, sort),
            DecKind::IndexConstant { meta, name, sort } => {
                out.extend(self.index_constant(meta, name, sort).map(|var| Dec::Done(tree::Dec::External(var))));
            }
            DecKind::IndexDatatype(group) => self.index_datatypes(group),
            DecKind::Error(broken) => self.broken(broken, attached, out),
            // Each annotation is read with the declaration that it describes.
            DecKind::ValAnnotation(_) | DecKind::DatatypeIndex { .. } | DecKind::Subsorts { .. } => {}
            DecKind::Datacon { .. } | DecKind::Local(..) => {}
        }
        Ok(())
    }

    fn exceptions(&mut self, exceptions: &[ast::Exception], out: &mut Vec<Dec>) {
        self.require_distinct(exceptions.iter().map(|exception| &exception.name));
        let mut values = Vec::new();
        for exception in exceptions {
            let value = self.recovering(|this| this.exception(exception, out));
            values.push(value.ok().flatten().unwrap_or(Value::BrokenConstructor));
        }
        for (exception, value) in exceptions.iter().zip(values) {
            self.cx.scope.values.bind(exception.name.name.clone(), value);
        }
    }

    fn exception(&mut self, exception: &ast::Exception, out: &mut Vec<Dec>) -> Result<Value> {
        let arg = match &exception.definition {
            ast::ExceptionDefinition::New(arg) => arg.as_ref().map(|arg| self.settled_refined(arg)).transpose()?,
            ast::ExceptionDefinition::Alias(other) => {
                return match self.expect_constructor(other)? {
                    value @ (Value::Exception(_) | Value::BrokenConstructor) => Ok(value),
                    _ => Err(Problem::NotAnException(other.name.clone()).at(other.span)),
                };
            }
        };
        let (id, header) =
            (ExnId(self.program.exceptions.len() as u32), self.header(&exception.name, &[&exception.meta]));
        let is_fault = self.cx.in_basis && !matches!(&*header.name, "Fail" | "NotFound");
        self.program.exceptions.push(tree::Exception { header, arg, is_fault });
        out.push(Dec::Done(tree::Dec::Exception(id)));
        Ok(Value::Exception(id))
    }

    /// Binds what a declaration with a syntax error meant to.
    fn broken(&mut self, broken: &ast::Broken, attached: &Attached, out: &mut Vec<Dec>) {
        (self.cx.spoilt, self.has_syntax_errors) = (true, true);
        for name in &broken.constructors {
            self.cx.scope.values.bind(name.name.clone(), Value::BrokenConstructor);
        }
        let orders = attached.annotations.iter().filter_map(|dec| match &dec.kind {
            DecKind::Subsorts { pairs, .. } => Some(pairs),
            _ => None,
        });
        for name in broken.types.iter().chain(orders.flatten().flat_map(|(low, high)| [low, high])) {
            self.cx.scope.types.bind(name.name.clone(), TypeName::Broken);
        }
        for name in &broken.indices {
            self.cx.scope.sorts.bind(name.name.clone(), None);
            self.cx.scope.indices.bind(name.name.clone(), IndexName::Broken);
        }
        for name in &broken.values {
            self.broken_val(name, attached, out);
        }
    }

    /// Reports a name that one declaration introduces twice.
    pub fn require_distinct<'n>(&mut self, names: impl IntoIterator<Item = &'n Ident>) {
        let mut seen = HashSet::new();
        if let Some(again) = names.into_iter().find(|name| !seen.insert(&name.name)) {
            self.report(Problem::DeclaredTwice(again.name.clone()).at(again.span));
        }
    }
}

fn let_around(mut decs: Vec<Dec>, body: Expr, span: Span) -> Expr {
    let ty = body.ty;
    match body.kind {
        _ if decs.is_empty() => body,
        ExprKind::Let(more, inner) => {
            decs.extend(more);
            Expr { span, ty, kind: ExprKind::Let(decs, inner) }
        }
        _ => Expr { span, ty, kind: ExprKind::Let(decs, Box::new(body)) },
    }
}
