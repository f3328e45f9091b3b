//! From the typed tree to [`ir`].
//!
//! A term becomes an expression, after perhaps some statements. Operands that are already translated wait in the
//! block's `pending` list; when a later one needs a statement, they are first given variables, which keeps evaluation
//! from left to right. An operand that has grown tall gets a variable too, and a branch that lies deep becomes a
//! function of its own, since deep syntax would overflow rustc's stack.
//!
//! A tuple that is only passed on or taken apart is never built: its variable stands for its parts.

mod calls;
mod captures;
mod decs;
mod patterns;
mod specialise;
mod terms;

use super::ir::{self, Block, Expr, FunctionId, Local, LocalInfo, Shape, Stmt, Test, Unit};
use super::types::Seen;
use crate::infer::tree::{ExnId, Program, Ty, TypeVarId, VarId};
use crate::refine::Facts;
use std::collections::{BTreeSet, HashMap};

const TALLEST_OPERAND: usize = 12;

/// Also returns what it saw of the program's types.
pub fn translate(program: &Program, facts: &Facts) -> (Unit, Seen) {
    let mut translator = Translator {
        program,
        facts,
        unit: Unit::default(),
        seen: Seen::default(),
        bindings: vec![None; program.vars.len()],
        tags: HashMap::new(),
        local_generics: BTreeSet::new(),
        failures: Vec::new(),
        frame: Frame::default(),
        within: Within::default(),
    };
    translator.program();
    specialise::specialise(&mut translator.unit, &translator.local_generics);
    captures::pass_captures(&mut translator.unit);
    (translator.unit, translator.seen)
}

struct Translator<'p> {
    program: &'p Program,
    facts: &'p Facts,
    unit: Unit,
    seen: Seen,
    bindings: Vec<Option<Binding>>,
    /// The variable that holds each local exception's tag.
    tags: HashMap<ExnId, Local>,
    /// The type variables that local functions bind.
    local_generics: BTreeSet<TypeVarId>,
    /// How many times each label has been failed to.
    failures: Vec<usize>,
    frame: Frame,
    within: Within,
}

/// What a variable of the source stands for.
#[derive(Clone)]
enum Binding {
    Value(Value),
    /// With the type variables of the functions around it.
    Function(FunctionId, Vec<TypeVarId>),
}

/// Something that has been evaluated.
#[derive(Clone)]
enum Value {
    Local(Local),
    /// A tuple of this type that has not been built.
    Parts(Ty, Vec<Value>),
}

/// The block being built.
#[derive(Default)]
struct Frame {
    stmts: Vec<Stmt>,
    pending: Vec<(Expr, Ty)>,
    /// So many of `pending` are known to need no variable.
    settled: usize,
}

/// The function being translated.
#[derive(Clone, Default)]
struct Within {
    /// That of the top-level declaration.
    name: Option<String>,
    generics: Vec<TypeVarId>,
    basis: bool,
    /// How many terms are around this point.
    depth: usize,
}

impl Translator<'_> {
    fn block(&mut self, value: impl FnOnce(&mut Self) -> Expr) -> Block {
        let outer = std::mem::take(&mut self.frame);
        let value = value(self);
        Block { stmts: std::mem::replace(&mut self.frame, outer).stmts, ..value.into() }
    }

    fn stmt(&mut self, stmt: Stmt) {
        for at in self.frame.settled..self.frame.pending.len() {
            if !is_timeless(&self.frame.pending[at].0) {
                let local = self.local(self.frame.pending[at].1.clone());
                let operand = std::mem::replace(&mut self.frame.pending[at].0, local.into());
                self.frame.stmts.push(Stmt::Let(local, operand));
            }
        }
        self.frame.settled = self.frame.pending.len();
        self.frame.stmts.push(stmt);
    }

    /// Adds to the operands that are waiting.
    fn push(&mut self, mut operand: Expr, ty: &Ty) {
        if !operand.is_simple() || is_taller(&operand, TALLEST_OPERAND) {
            operand = self.name(operand, ty).into();
        }
        self.frame.pending.push((operand, ty.clone()));
    }

    /// The operands that `push_all` adds.
    fn operands(&mut self, push_all: impl FnOnce(&mut Self)) -> Vec<Expr> {
        let first = self.frame.pending.len();
        push_all(self);
        self.frame.settled = self.frame.settled.min(first);
        self.frame.pending.drain(first..).map(|(operand, _)| operand).collect()
    }

    /// Evaluates it now.
    fn name(&mut self, expr: Expr, ty: &Ty) -> Local {
        if let Expr::Use(used) = expr {
            return used.local;
        }
        let local = self.local(ty.clone());
        self.stmt(Stmt::Let(local, expr));
        local
    }

    /// Evaluates it now, for its effects.
    fn discard(&mut self, expr: Expr) {
        if !is_timeless(&expr) {
            self.stmt(Stmt::Do(expr));
        }
    }

    fn local(&mut self, ty: Ty) -> Local {
        self.unit.locals.push(LocalInfo { name: None, ty, is_tag: false });
        Local(self.unit.locals.len() - 1)
    }

    fn bind(&mut self, var: VarId, value: Value) {
        if let Value::Local(local) = value {
            self.unit.locals[local.0].name.get_or_insert_with(|| self.program[var].header.name.clone());
        }
        self.bindings[var.0 as usize] = Some(Binding::Value(value));
    }

    /// The parts of a tuple or a record.
    fn parts(&mut self, value: Value) -> Vec<Value> {
        match value {
            Value::Parts(_, parts) => parts,
            Value::Local(local) => {
                let ty = self.unit[local].ty.clone();
                let fields: Vec<Local> = ty.parts().into_iter().map(|part| self.local(part.clone())).collect();
                if !fields.is_empty() {
                    let (source, test) = (local.into(), Test::Shape(Shape::Product));
                    self.stmt(Stmt::Unpack { source, test, fields: fields.clone(), otherwise: None });
                }
                fields.into_iter().map(Value::Local).collect()
            }
        }
    }

    fn type_of(&self, value: &Value) -> Ty {
        match value {
            Value::Local(local) => self.unit[*local].ty.clone(),
            Value::Parts(ty, _) => ty.clone(),
        }
    }

    /// A closure of this function type. `body` is given the argument and the type of the result.
    fn closure(&mut self, ty: &Ty, body: impl FnOnce(&mut Self, Value, &Ty) -> Expr) -> Expr {
        let Ty::Arrow(from, to) = ty else { return Expr::Dead };
        let param = self.local(Ty::clone(from));
        let body = self.block(|this| body(this, Value::Local(param), to));
        Expr::Closure(Box::new(ir::Closure { param, result: Ty::clone(to), body, captures: Vec::new() }))
    }
}

impl From<Value> for Expr {
    fn from(value: Value) -> Expr {
        match value {
            Value::Local(local) => local.into(),
            Value::Parts(ty, parts) => Expr::Build(Shape::Product, ty, parts.into_iter().map(Expr::from).collect()),
        }
    }
}

/// Whether it can be evaluated later, or not at all, and no one can tell.
fn is_timeless(expr: &Expr) -> bool {
    match expr {
        Expr::Literal(_) | Expr::Use(_) | Expr::Closure(_) => true,
        Expr::Build(_, _, fields) => fields.is_empty(),
        _ => false,
    }
}

fn is_taller(expr: &Expr, height: usize) -> bool {
    expr.operands().iter().any(|operand| height == 0 || is_taller(operand, height - 1))
}

/// The types of the flat parameters that stand for one argument: the parts of a tuple, or else itself.
pub fn flat(ty: &Ty) -> Vec<Ty> {
    match ty {
        Ty::Tuple(parts) => parts.to_vec(),
        _ => vec![ty.clone()],
    }
}
