//! The functions that raw code calls for a `primitive val`, and to test a soft claim.

use super::Planner;
use super::callback::Callback;
use super::check::{Binding, Demand, Env, Known, Subject};
use super::crossing::Way;
use super::refined::{Conjunct, conjuncts, free_vars};
use super::refusal::Refusal;
use crate::diagnostic::Diagnostic;
use crate::infer::tree::{Literal, Origin, Program, Refined, Scope, Site, Ty, TyCon, VarId};
use crate::lower::ir::{Foreign, ForeignKind, Unit};
use crate::lower::names::{Names, snake};
use crate::lower::rust::{Block, Expr, Generic, Pat, Stmt, Type, Unary};
use crate::lower::types::TypeScope;
use crate::refine::Reading;
use crate::span::Span;

/// An item of the module `foreign`.
#[derive(Debug)]
pub struct ForeignFunction {
    pub name: String,
    pub generics: Vec<Generic>,
    pub params: Vec<Type>,
    pub result: Type,
    pub body: ForeignBody,
}

#[derive(Debug)]
pub enum ForeignBody {
    Rust(Box<Primitive>),
    /// A test of the parameters, which have these names.
    Claim(Vec<String>, Expr),
}

#[derive(Debug)]
pub struct Primitive {
    pub path: String,
    pub span: Span,
    pub callback: Callback,
    pub trusted: bool,
    pub kind: RustItem,
    /// Whether the item may give anything that converts to the result, as a `String` does to a `Str`.
    pub converts: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub enum RustItem {
    Function,
    /// For a type that is not a function's: a function that is called once a thread, since the checker takes the
    /// variable to have one value.
    Once,
    /// Likewise, if the item is named in capitals.
    Constant,
}

/// A name for each of [`Unit::foreign`].
pub(in crate::lower) fn foreign_names(program: &Program, unit: &Unit) -> Vec<String> {
    let mut names = Names::default();
    let name = |foreign: &Foreign| match foreign.kind {
        ForeignKind::Rust(var) => names.fresh(&snake(&program[var].header.name)),
        ForeignKind::Claim { .. } => names.fresh("claim"),
    };
    unit.foreign.iter().map(name).collect()
}

impl Planner<'_> {
    pub(super) fn foreign(&mut self, foreign: &Foreign, name: &str) -> Result<ForeignFunction, Diagnostic> {
        let scope = self.types.scope(&foreign.generics);
        let mut params: Vec<Type> = foreign.params.iter().map(|ty| self.types.rust(ty, &scope)).collect();
        let body = match &foreign.kind {
            ForeignKind::Rust(var) => {
                let header = &self.program[*var].header;
                let primitive =
                    self.primitive(*var, &scope).map_err(|why| why.of_primitive(&header.name, header.span))?;
                ForeignBody::Rust(primitive.into())
            }
            ForeignKind::Claim { site, span, claimed } => {
                params = foreign.params.iter().map(|ty| Type::Ref(self.types.view(ty, &scope).into())).collect();
                let names: Vec<String> = (0..params.len()).map(|at| format!("__param{at}")).collect();
                let test = self.claim(*site, claimed, &names).map_err(|why| why.of_claim(*span))?;
                ForeignBody::Claim(names, test)
            }
        };
        let (generics, result) = (self.types.generics(&scope), self.types.rust(&foreign.result, &scope));
        Ok(ForeignFunction { name: name.into(), generics, params, result, body })
    }

    fn primitive(&mut self, var: VarId, scope: &TypeScope) -> Result<Primitive, Refusal> {
        let declared = &self.program[var];
        let (Origin::Rust { path, path_span, trusted }, Some(annotation)) = (&declared.origin, &declared.annotation)
        else {
            return Err(Refusal::Obscure);
        };
        let (mut arguments, mut result) = (Vec::new(), &declared.ty);
        while let Ty::Arrow(from, to) = result {
            arguments.push(Ty::clone(from));
            result = to;
        }
        let all: Vec<Conjunct> =
            annotation.alternatives.iter().flat_map(|each| conjuncts(&each.ty, arguments.len())).collect();
        let (title, way) =
            (format!("`{path}`, called as `{}`", declared.header.name), Way { outward: true, scope, env: &Env::new() });
        let (callback, findings) = self.item(|this| this.callback(&all, &arguments, result, &title, way));
        // The checker would take it to be evaluated where it is declared, and anew each time.
        if arguments.is_empty() && declared.header.scope == Scope::Local {
            return Err(Refusal::LocalValue);
        }
        // It has no one Rust type at which to be kept, and two calls of the item could give two values.
        if arguments.is_empty() && !declared.generics.is_empty() {
            return Err(Refusal::PolymorphicValue);
        }
        if let Some(why) = findings.refusal.filter(|_| !trusted) {
            return Err(why);
        }
        let is_constant = path.rsplit("::").next().is_some_and(|name| !name.contains(char::is_lowercase));
        let kind = match arguments[..] {
            [] if is_constant => RustItem::Constant,
            [] => RustItem::Once,
            _ => RustItem::Function,
        };
        let is_sequence = |con: &TyCon| {
            [TyCon::String, TyCon::Vector, TyCon::Array, TyCon::Data(self.program.known.list)].contains(con)
        };
        let converts = matches!(result, Ty::Con(con, _) if is_sequence(con));
        Ok(Primitive { path: path.clone(), span: *path_span, callback, trusted: *trusted, kind, converts })
    }

    /// `names` hold the value, and then the variable of each reading.
    fn claim(&mut self, site: Site, claimed: &Refined, names: &[String]) -> Result<Expr, Refusal> {
        match self.facts.checkable_claims.get(&site) {
            Some(true) => {}
            Some(false) => return Err(Refusal::Unproved),
            // No value reaches it.
            None => return Ok(super::check::truth(false)),
        }
        self.checks.forget_names();
        let (mut env, mut stmts, wanted) = (Env::new(), Vec::new(), free_vars(claimed));
        let readings = self.facts.readings.get(&site).into_iter().flatten().zip(&names[1..]);
        for ((var, reading), param) in readings.filter(|((var, _), _)| wanted.contains(var)) {
            let (name, value) = (self.checks.fresh("index"), self.read(reading, param, &mut stmts));
            stmts.push(Stmt::Let(Pat::Name(name.clone()), None, value));
            env.insert(*var, Binding::Exact(name));
        }
        let subject = Subject::new(Expr::name(&names[0]), "", Known::Behaves);
        let test = self.checks.plan(Demand::typing(subject, claimed), &env)?.finish();
        Ok(Block { stmts, value: Some(test) }.into())
    }

    fn read(&mut self, reading: &Reading, param: &str, stmts: &mut Vec<Stmt>) -> Expr {
        let (mut ty, mut value) = (&self.program[reading.var].ty, Expr::name(param));
        for &position in &reading.path {
            let name = self.checks.fresh("part");
            let pats = (0..ty.parts().len()).map(|at| if at == position { Pat::Name(name.clone()) } else { Pat::Wild });
            stmts.push(Stmt::Let(super::check::product(self.types, ty, pats.collect()), None, value));
            (ty, value) = (ty.parts()[position], Expr::name(name));
        }
        let found = match ty {
            Ty::Con(TyCon::Int, _) => Expr::call("rt::Ix::int", vec![value]),
            Ty::Con(TyCon::Bool, _) => Expr::call("rt::Ix::bool", vec![value]),
            _ => Expr::call("rt::Ix::length", vec![value.method("len", Vec::new())]),
        };
        let offset = Expr::call("rt::Ix::int", vec![Expr::Literal(Literal::Int(reading.offset)).unary(Unary::Borrow)]);
        if reading.offset == 0 { found } else { found.method("plus", vec![offset]) }
    }
}
