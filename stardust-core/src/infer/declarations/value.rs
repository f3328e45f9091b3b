//! `val` and `primitive val`.

use super::attach::Attached;
use super::generalise::{Opened, meaning};
use crate::infer::annotations::Signature;
use crate::infer::draft::{Dec, Expr, ExprKind, Pat, PatKind};
use crate::infer::mentions::{Mentions, names_in};
use crate::infer::report::{Problem, Result};
use crate::infer::scope::Value;
use crate::infer::state::Infer;
use crate::infer::tree::{self, Name, Origin, Primitive, VarId};
use crate::infer::types::{Node, Type};
use crate::syntax::ast::{self, Ident};

/// A variable of a `val` pattern, and what the annotation before the `val` says of it.
type Named = (Ident, Signature);

impl Infer<'_> {
    pub fn vals(
        &mut self,
        type_vars: &[ast::TypeVar],
        bindings: &[ast::ValBinding],
        attached: &Attached,
        out: &mut Vec<Dec>,
    ) -> Result<()> {
        let names: Vec<Vec<Ident>> = bindings.iter().map(|binding| self.variables_of(&binding.pat, attached)).collect();
        self.require_distinct(names.iter().flatten().filter(|_| bindings.len() > 1));
        let mut values = Vec::new();
        for (binding, names) in bindings.iter().zip(names) {
            values.extend(self.scoped(|this| this.val(type_vars, binding, names, attached, out))?);
        }
        values.into_iter().for_each(|(name, value)| self.cx.scope.values.bind(name, value));
        Ok(())
    }

    /// Declares a name whose definition cannot be read.
    pub fn broken_val(&mut self, name: &Ident, attached: &Attached, out: &mut Vec<Dec>) {
        let value = self.scoped(|this| {
            let mut mentions = Mentions::default();
            attached.of_value(&name.name).for_each(|annotation| mentions.annotation(annotation));
            let opened = this.open(&[], &mentions);
            let signature = this.signature_of(&name.name, attached);
            this.placeholder(&opened, &(name.clone(), signature), &ast::Meta::default(), out)
        });
        self.cx.scope.values.bind(name.name.clone(), value);
    }

    pub fn primitive_val(&mut self, primitive: &ast::Primitive, out: &mut Vec<Dec>) {
        let ast::Primitive { meta, trusted, name, ty, path, path_span } = primitive;
        let origin = match Primitive::named(path).filter(|_| self.cx.in_basis) {
            Some(primitive) => Origin::Primitive(primitive),
            None => Origin::Rust { path: path.clone(), path_span: *path_span, trusted: *trusted },
        };
        let value = self.scoped(|this| {
            let mut mentions = Mentions::default();
            mentions.ty(ty);
            let opened = this.open(&[], &mentions);
            let signature = this.signature_of_type(ty);
            if signature.spoilt {
                return this.placeholder(&opened, &(name.clone(), signature), meta, out);
            }
            let copies = this.declare_without_term(&opened, name, meta, &signature);
            for &var in &copies {
                this.program[var].origin = origin.clone();
                out.push(Dec::Done(tree::Dec::External(var)));
            }
            meaning(&copies, 1)
        });
        self.cx.scope.values.bind(name.name.clone(), value);
    }

    fn variables_of(&mut self, pat: &ast::Pat, attached: &Attached) -> Vec<Ident> {
        let (constructors, variables): (Vec<_>, _) =
            names_in(pat).into_iter().partition(|name| self.lookup_constructor(&name.name).is_some());
        if let Some(name) = constructors.iter().find(|name| attached.of_value(&name.name).next().is_some()) {
            self.report(Problem::ConstructorAsVariable(name.name.clone()).at(name.span));
        }
        variables
    }

    /// Gives the names to bind, which waits for the other bindings of a `val … and …`.
    fn val(
        &mut self,
        type_vars: &[ast::TypeVar],
        binding: &ast::ValBinding,
        names: Vec<Ident>,
        attached: &Attached,
        out: &mut Vec<Dec>,
    ) -> Result<Vec<(Name, Value)>> {
        let mut mentions = Mentions::default();
        names.iter().flat_map(|name| attached.of_value(&name.name)).for_each(|told| mentions.annotation(told));
        mentions.pat(&binding.pat);
        mentions.expr(&binding.expr);
        let opened = self.open(type_vars, &mentions);
        let named: Vec<Named> = names.into_iter().map(|n| (n.clone(), self.signature_of(&n.name, attached))).collect();
        let spoilt = named.iter().any(|(_, signature)| signature.spoilt);
        self.cx.spoilt |= spoilt;
        if !spoilt && let Some((decs, values)) = self.recovering(|this| this.val_copies(&opened, binding, &named))? {
            out.extend(decs);
            return Ok(named.into_iter().map(|(name, _)| name.name).zip(values).collect());
        }
        if named.is_empty() {
            let (span, ty) = (binding.pat.span, self.types.tuple(&[]));
            let (pat, expr) = (Pat { span, ty, kind: PatKind::Wildcard }, Expr { span, ty, kind: ExprKind::Error });
            out.push(Dec::Val { generics: Vec::new(), pat, expr, span });
        }
        Ok(named.iter().map(|one| (one.0.name.clone(), self.placeholder(&opened, one, &binding.meta, out))).collect())
    }

    /// A declaration for each ML type of the annotation, and what each name means.
    fn val_copies(
        &mut self,
        opened: &Opened,
        binding: &ast::ValBinding,
        named: &[Named],
    ) -> Result<(Vec<Dec>, Vec<Value>)> {
        let Some((name, signature)) = named.iter().find(|(_, signature)| signature.copies.len() > 1) else {
            let (dec, vars) = self.val_copy(opened, binding, named, 0, None)?;
            return Ok((vec![dec], vars.into_iter().map(Value::Var).collect()));
        };
        let (mut decs, mut copies) = (Vec::new(), Vec::new());
        for copy in 0..signature.copies.len() {
            let (dec, vars) = self.val_copy(opened, binding, named, copy, copies.first().copied())?;
            if !matches!(&dec, Dec::Val { pat: Pat { kind: PatKind::Var(_), .. }, expr, .. } if expr.is_value()) {
                return Err(Problem::CopiedNonValue(name.name.clone()).at(binding.expr.span));
            }
            decs.push(dec);
            copies.extend(vars);
        }
        Ok((decs, vec![meaning(&copies, 1)]))
    }

    fn val_copy(
        &mut self,
        opened: &Opened,
        binding: &ast::ValBinding,
        named: &[Named],
        copy: usize,
        first: Option<VarId>,
    ) -> Result<(Dec, Vec<VarId>)> {
        let (ty, mut vars) = (self.fresh(), Vec::new());
        let pat = self.pattern(&binding.pat, ty, &mut vars)?;
        for (&var, (name, signature)) in vars.iter().zip(named) {
            self.describe(var, &binding.meta, signature, copy, first);
            if let Some((told, _)) = signature.copies.get(copy) {
                self.unify(self.var_type(var), *told, name.span)?;
            }
        }
        let none = Signature::default();
        let signature = if let (PatKind::Var(_), [(_, signature)]) = (&pat.kind, named) { signature } else { &none };
        let expr = self.inside(signature, |this| this.right_hand_side(&binding.expr, ty))?;
        self.settle(opened)?;
        let generics = match expr.is_value() {
            true => self.generalise(opened, &[ty], binding.pat.span)?,
            false => self.keep_monomorphic(opened, ty, expr.span).map(|()| Vec::new())?,
        };
        self.require_few_generics(vars.len(), &generics, binding.pat.span)?;
        let restricted = !expr.is_value() && self.types.nodes_in(ty).any(|node| matches!(node, Node::Unknown(_)));
        for var in &vars {
            self.program[*var].generics.clone_from(&generics);
            self.vars[var.0 as usize].restricted = restricted;
        }
        Ok((Dec::Val { generics, span: pat.span.to(expr.span), pat, expr }, vars))
    }

    fn right_hand_side(&mut self, expr: &ast::Expr, ty: Type) -> Result<Expr> {
        match expr.kind {
            // A split around it would keep it from being a value, and its arms can split just as well.
            ast::ExprKind::Fn(_) => self.check(expr, ty),
            _ => self.splitting(&[], ty, expr.span, &|this, ty| this.check(expr, ty)),
        }
    }

    /// Declares a name with `Error` for its value.
    fn placeholder(
        &mut self,
        opened: &Opened,
        (name, signature): &Named,
        meta: &ast::Meta,
        out: &mut Vec<Dec>,
    ) -> Value {
        let copies = self.declare_without_term(opened, name, meta, signature);
        for &var in &copies {
            let (span, ty, generics) = (name.span, self.var_type(var), self.program[var].generics.clone());
            let (pat, expr) = (Pat { span, ty, kind: PatKind::Var(var) }, Expr { span, ty, kind: ExprKind::Error });
            out.push(Dec::Val { generics, pat, expr, span });
        }
        if signature.spoilt || signature.copies.is_empty() {
            Value::BrokenVar(copies.into())
        } else {
            meaning(&copies, 1)
        }
    }

    fn declare_without_term(
        &mut self,
        opened: &Opened,
        name: &Ident,
        meta: &ast::Meta,
        told: &Signature,
    ) -> Vec<VarId> {
        let anything = self.fresh();
        let copies = self.declare_copies(name, meta, told, anything);
        for &var in &copies {
            let generics = self.generalise(opened, &[self.var_type(var)], name.span);
            self.program[var].generics = self.or_report(generics).unwrap_or_default();
        }
        copies
    }
}
