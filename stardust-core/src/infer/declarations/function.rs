//! `fun` and `val rec`.

use super::attach::Attached;
use super::generalise::{Opened, meaning};
use crate::infer::annotations::Signature;
use crate::infer::draft::{Dec, Expr, ExprKind};
use crate::infer::mentions::{Mentions, names_in};
use crate::infer::report::{Problem, Result};
use crate::infer::scope::Value;
use crate::infer::state::Infer;
use crate::infer::terms::Clause;
use crate::infer::tree::{Claim, TypeVarId, VarId};
use crate::infer::types::Type;
use crate::span::Span;
use crate::syntax::ast::{self, Ident};

/// A function as either form writes it.
struct Definition<'a> {
    name: Ident,
    meta: &'a ast::Meta,
    clauses: Vec<Clause<'a>>,
    /// `T` in `val rec f : T = …`.
    constraints: Vec<&'a ast::Type>,
    span: Span,
}

/// A function, with a variable and a body for each of its ML types. A spoilt copy has no body.
struct Member<'a> {
    definition: &'a Definition<'a>,
    signature: Signature,
    copies: Vec<VarId>,
    bodies: Vec<Option<Expr>>,
}

impl Infer<'_> {
    pub fn funs(
        &mut self,
        type_vars: &[ast::TypeVar],
        functions: &[ast::Function],
        attached: &Attached,
    ) -> Result<Dec> {
        self.group(type_vars, &functions.iter().map(Definition::of_fun).collect::<Vec<_>>(), attached)
    }

    pub fn recursive_vals(
        &mut self,
        type_vars: &[ast::TypeVar],
        bindings: &[ast::ValBinding],
        attached: &Attached,
        out: &mut Vec<Dec>,
    ) -> Result<()> {
        let definitions = bindings.iter().map(Definition::of_val_rec).collect::<Result<Vec<_>>>();
        match self.or_report(definitions) {
            Some(definitions) => out.push(self.group(type_vars, &definitions, attached)?),
            None => {
                bindings.iter().flat_map(|b| names_in(&b.pat)).for_each(|name| self.broken_val(&name, attached, out))
            }
        }
        Ok(())
    }

    fn group(&mut self, type_vars: &[ast::TypeVar], definitions: &[Definition], attached: &Attached) -> Result<Dec> {
        self.require_distinct(definitions.iter().map(|definition| &definition.name));
        let (generics, members) = self.scoped(|this| {
            let opened = this.open(type_vars, &mentions(definitions, attached));
            let mut members: Vec<Member> = definitions.iter().map(|d| this.member(d, attached)).collect();
            this.bind_members(&members);
            members.iter_mut().try_for_each(|member| this.bodies(member))?;
            Ok((this.close_group(&opened, &mut members)?, members))
        })?;
        self.bind_members(&members);
        let mut functions = Vec::new();
        for Member { definition, copies, bodies, .. } in members {
            for (var, body) in copies.into_iter().zip(bodies) {
                self.program[var].generics.clone_from(&generics);
                let error = || Expr { span: definition.span, ty: self.var_type(var), kind: ExprKind::Error };
                functions.push((var, body.unwrap_or_else(error)));
            }
        }
        Ok(Dec::Group { generics, functions })
    }

    fn member<'d>(&mut self, definition: &'d Definition<'d>, attached: &Attached) -> Member<'d> {
        let mut signature = self.signature_of(&definition.name.name, attached);
        // A refined type on a `val rec` is its annotation.
        if let Some(ty) = definition.constraints.first().filter(|_| signature.copies.is_empty() && !signature.spoilt) {
            let written = self.signature_of_type(ty);
            if !written.is_plain(&self.program) {
                signature = written;
            }
        }
        // Its parameters alone give a function enough of a type for a stub, should its body fail.
        let result = self.fresh();
        let shape = definition.clauses[0].pats.iter().rfold(result, |rest, pat| {
            let param = self.shape_of(pat, &signature);
            self.types.arrow(param, rest)
        });
        let copies = self.declare_copies(&definition.name, definition.meta, &signature, shape);
        Member { definition, signature, copies, bodies: Vec::new() }
    }

    fn shape_of(&mut self, pat: &ast::Pat, signature: &Signature) -> Type {
        match &pat.kind {
            ast::PatKind::Tuple(parts) if signature.copies.is_empty() => {
                let parts: Vec<Type> = parts.iter().map(|_| self.fresh()).collect();
                self.types.tuple(&parts)
            }
            _ => self.fresh(),
        }
    }

    fn bind_members(&mut self, members: &[Member]) {
        for member in members {
            let unknown = member.signature.copies.is_empty() && member.bodies.iter().any(Option::is_none);
            let value = match unknown || member.signature.spoilt {
                true => Value::BrokenVar(member.copies[..].into()),
                false => meaning(&member.copies, member.definition.clauses[0].pats.len()),
            };
            self.cx.scope.values.bind(member.definition.name.name.clone(), value);
        }
    }

    fn bodies(&mut self, member: &mut Member) -> Result<()> {
        // What spoils one copy would most likely spoil the next.
        let mut spoilt = member.signature.spoilt;
        self.cx.spoilt |= spoilt;
        for &var in &member.copies {
            let infer = |this: &mut Self| this.function_body(member.definition, var, &member.signature);
            let body = if spoilt { None } else { self.recovering(|this| this.inside(&member.signature, infer))? };
            spoilt = body.is_none();
            member.bodies.push(body);
        }
        Ok(())
    }

    fn function_body(&mut self, definition: &Definition, var: VarId, signature: &Signature) -> Result<Expr> {
        let ty = self.var_type(var);
        for (at, written) in definition.constraints.iter().enumerate() {
            let (_, constraint, claim) = self.constraint(written)?;
            let is_annotation =
                at == 0 && self.program[var].annotation.as_ref().is_some_and(|a| a.span == written.span);
            if claim != Claim::Plain && !is_annotation {
                return Err(Problem::AnnotatedTwice(definition.name.name.clone()).at(written.span));
            }
            self.unify(constraint, ty, written.span)?;
        }
        let (pats, mut params, mut result) = (definition.clauses[0].pats, Vec::new(), ty);
        for pat in pats {
            let Some((param, rest)) = self.split_arrow(result) else {
                let (name, ty) = (definition.name.name.clone(), self.show(ty));
                return Err(Problem::TooManyParameters { name, count: pats.len(), ty }.at(pat.span));
            };
            params.push(param);
            result = rest;
        }
        let arms = self.parameters_and_bodies(&definition.clauses, &params, result);
        let arms = arms.map_err(|failure| self.in_annotated(failure, var, signature, &definition.clauses))?;
        Ok(Expr { span: definition.span, ty, kind: ExprKind::Lambda(arms) })
    }

    /// Runs `infer` on the right-hand side of a declaration with this signature.
    pub fn inside(&mut self, signature: &Signature, infer: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        if let [_, (_, annotation), ..] = &signature.copies[..]
            && !self.may_try_again()
        {
            return Err(Problem::TooManyCases.at(annotation.span));
        }
        let outside = (self.cx.in_term, self.cx.in_copy);
        (self.cx.in_term, self.cx.in_copy) = (true, outside.1 || signature.copies.len() > 1);
        let result = self.scoped(|this| {
            this.bind_indices(&signature.indices);
            infer(this)
        });
        (self.cx.in_term, self.cx.in_copy) = outside;
        result
    }

    fn close_group(&mut self, opened: &Opened, members: &mut [Member]) -> Result<Vec<TypeVarId>> {
        // The inferred type of one function may rest on the body of any other.
        let any_spoilt = members.iter().flat_map(|member| &member.bodies).any(Option::is_none);
        let in_doubt = any_spoilt && members.iter().any(|member| member.signature.copies.is_empty());
        if in_doubt || self.recovering(|this| this.settle(opened))?.is_none() {
            members.iter_mut().for_each(|member| member.bodies.fill_with(|| None));
        }
        let types: Vec<Type> = members.iter().flat_map(|m| &m.copies).map(|var| self.var_type(*var)).collect();
        let span = members[0].definition.name.span;
        let generics = self
            .generalise(opened, &types, span)
            .and_then(|generics| self.require_few_generics(types.len(), &generics, span).map(|()| generics));
        Ok(self.or_report(generics).unwrap_or_else(|| {
            members.iter_mut().for_each(|member| self.abandon(member));
            Vec::new()
        }))
    }

    /// Gives up a function whose type is too large to keep.
    fn abandon(&mut self, member: &mut Member) {
        member.signature.spoilt = true;
        member.bodies.fill_with(|| None);
        let unit = self.types.tuple(&[]);
        for &var in &member.copies {
            self.vars[var.0 as usize].ty = self.types.arrow(unit, unit);
            self.program[var].annotation = None;
        }
    }
}

impl<'a> Definition<'a> {
    fn of_fun(function: &'a ast::Function) -> Definition<'a> {
        let ast::Function { meta, name, clauses } = function;
        let span = clauses.iter().map(|clause| clause.span).reduce(Span::to).unwrap_or(name.span);
        let clauses =
            clauses.iter().map(|c| Clause { pats: &c.pats, result: c.result.as_ref(), body: &c.body }).collect();
        Definition { name: name.clone(), meta, clauses, constraints: Vec::new(), span }
    }

    fn of_val_rec(binding: &'a ast::ValBinding) -> Result<Definition<'a>> {
        let (mut pat, mut expr, mut constraints) = (&binding.pat, &binding.expr, Vec::new());
        while let ast::PatKind::Annotated(inner, ty) = &pat.kind {
            constraints.push(&**ty);
            pat = inner;
        }
        while let ast::ExprKind::Annotated(inner, ty, ast::Claim::Proved) = &expr.kind {
            constraints.push(&**ty);
            expr = inner;
        }
        let ast::PatKind::Name(name) = &pat.kind else { return Err(Problem::RecursiveNonFunction.at(pat.span)) };
        let ast::ExprKind::Fn(arms) = &expr.kind else { return Err(Problem::RecursiveNonFunction.at(expr.span)) };
        let name = Ident { name: name.clone(), span: pat.span };
        Ok(Definition { name, meta: &binding.meta, clauses: Clause::of_arms(arms), constraints, span: expr.span })
    }
}

fn mentions<'a>(definitions: &[Definition<'a>], attached: &Attached<'a>) -> Mentions<'a> {
    let mut mentions = Mentions::default();
    for definition in definitions {
        attached.of_value(&definition.name.name).for_each(|annotation| mentions.annotation(annotation));
        definition.constraints.iter().for_each(|ty| mentions.ty(ty));
        for clause in &definition.clauses {
            clause.pats.iter().for_each(|pat| mentions.pat(pat));
            clause.result.into_iter().for_each(|ty| mentions.ty(ty));
            mentions.expr(clause.body);
        }
    }
    mentions
}
