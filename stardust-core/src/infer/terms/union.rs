//! Unions of different ML types, and how values get into them.
//!
//! `int | real` is the instance `(int, real) union2` of a datatype that is made on demand, with a parameter and a
//! constructor for each member. The members are sorted, so `real | int` is the same type. Wherever a member meets an
//! expected union, its constructor is put around it. [`super::split`] takes unions apart again.

use crate::infer::draft::{Arm, Expr, ExprKind};
use crate::infer::report::Result;
use crate::infer::state::Infer;
use crate::infer::tree::{ConId, DataId, Header, Refined, Scope, TyCon};
use crate::infer::types::{Exporter, Head, Node, Type};
use crate::span::Span;
use crate::syntax::ast::Ident;

impl Infer<'_> {
    /// Gives `expr` the expected type, by unification or by injecting it into a union.
    pub fn fit(&mut self, expr: Expr, expected: Type) -> Result<Expr> {
        let members = self.members(expected);
        if members.is_some() && self.types.is_unknown(expr.ty) {
            // No copy's result has to be a union, so a waiting choice must not be told that it is one.
            self.settle_uses()?;
        }
        let Err(clash) = self.types.unify(expr.ty, expected) else { return Ok(expr) };
        let Some(mut members) = members else {
            return match self.coercion(expr.ty, expected, expr.span) {
                Some(arms) => Ok(Expr { span: expr.span, ty: expected, kind: ExprKind::Case(Box::new(expr), arms) }),
                None => Err(self.mismatch_in(clash, &expr, expected)),
            };
        };
        // A member that could be anything is the last resort.
        members.sort_by_key(|(_, member)| self.types.is_unknown(*member));
        if let Some(narrower) = self.members(expr.ty) {
            if narrower.iter().all(|(_, ty)| members.iter().any(|(_, member)| self.types.fits(*ty, *member))) {
                return self.widen(expr, expected);
            }
        } else if let Some((con, _)) = members.iter().find(|(_, member)| self.types.unify(expr.ty, *member).is_ok()) {
            return Ok(Expr { span: expr.span, ty: expected, kind: ExprKind::Con(*con, Some(Box::new(expr))) });
        }
        Err(self.mismatch_in(clash, &expr, expected))
    }

    /// Lets the parts of a term learn from the context, where it agrees with the term's shape.
    pub fn anticipate(&mut self, shape: Type, expected: Type) {
        if self.types.unify(shape, expected).is_err() {
            self.only_member(shape, expected);
        }
    }

    /// If `shape` can be just one member of `union`, makes it that member and gives its constructor.
    pub fn only_member(&mut self, shape: Type, union: Type) -> Option<ConId> {
        let mut members = self.members(union)?;
        members.retain(|(_, member)| self.types.fits(shape, *member));
        let [(con, member)] = members[..] else { return None };
        self.types.unify(shape, member).ok().map(|()| con)
    }

    /// Gives the branches of a split one type. If none is expected and theirs differ, that is their union.
    pub fn join(&mut self, branches: Vec<Expr>, expected: Type) -> Result<Vec<Expr>> {
        if let Some(first) = branches.first().filter(|_| self.types.is_free(expected)) {
            let mut distinct: Vec<Type> = Vec::new();
            for branch in &branches {
                let members = self.members(branch.ty).map(|members| members.iter().map(|(_, ty)| *ty).collect());
                for ty in members.unwrap_or_else(|| vec![branch.ty]) {
                    if !distinct.iter().any(|other| self.types.unify(ty, *other).is_ok()) {
                        distinct.push(ty);
                    }
                }
            }
            if distinct.len() > 1 {
                self.sort_members(&mut distinct, |ty| *ty);
                let datatype = self.union_datatype(distinct.len());
                let union = self.types.con(TyCon::Data(datatype), &distinct);
                self.unify(union, expected, first.span)?;
            }
        }
        branches.into_iter().map(|branch| self.fit(branch, expected)).collect()
    }

    /// The constructor and type of each member, if `ty` is a union.
    pub fn members(&self, ty: Type) -> Option<Vec<(ConId, Type)>> {
        let (TyCon::Data(id), args) = self.types.as_con(ty)? else { return None };
        let datatype = &self.program[id];
        datatype.is_union.then(|| datatype.constructors.iter().copied().zip(args.iter().copied()).collect())
    }

    pub fn mentions_union(&self, ty: Type) -> bool {
        let is_union =
            |node: &Node| matches!(node, Node::Built(Head::Con(TyCon::Data(id)), _) if self.program[*id].is_union);
        self.cx.unions.exist && self.types.nodes_in(ty).any(is_union)
    }

    pub fn sort_members<T>(&self, members: &mut [T], ty: impl Fn(&T) -> Type) {
        let mut exporter = Exporter::default();
        members.sort_by_cached_key(|member| exporter.export(&self.types, ty(member)));
    }

    pub fn union_datatype(&mut self, count: usize) -> DataId {
        self.cx.unions.exist = true;
        if let Some(id) = self.union_datatypes.get(&count) {
            return *id;
        }
        let header = |this: &Self, name: String| Header {
            scope: Scope::Basis,
            ..this.header(&Ident { name: name.into(), span: Span::NOWHERE }, &[])
        };
        let params: Vec<_> = (1..=count).map(|n| self.new_type_var(format!("m{n}").into(), false, 0)).collect();
        let id = self.new_datatype(header(self, format!("union{count}")), params.clone(), 0);
        self.program[id].is_union = true;
        for (at, param) in params.into_iter().enumerate() {
            self.new_constructor(header(self, format!("Member{}", at + 1)), id, Some(Refined::Var(param)));
        }
        self.union_datatypes.insert(count, id);
        id
    }

    /// Moves a value from one union to another that has all its members.
    fn widen(&mut self, expr: Expr, expected: Type) -> Result<Expr> {
        let span = expr.span;
        let mut arms = Vec::new();
        for (pat, member) in self.cases(&[expr.ty], "member", span)?.into_iter().flatten() {
            arms.push(Arm { pats: vec![pat], body: self.fit(member, expected)? });
        }
        Ok(Expr { span, ty: expected, kind: ExprKind::Case(Box::new(expr), arms) })
    }
}
