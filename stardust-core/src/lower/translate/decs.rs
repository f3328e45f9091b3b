//! Declarations. Every function, every polymorphic value and every top-level value becomes an [`ir::Function`].

use super::{Binding, Translator, Value, Within, flat};
use crate::infer::tree::{self, Dec, ExprKind, Group, Lambda, Origin, Pat, PatKind, Ty, TypeVarId, Val, VarId};
use crate::lower::ir::{self, Call, Expr, FunctionId, Local, Op, Shape, Stmt};

impl<'p> Translator<'p> {
    pub(super) fn program(&mut self) {
        let program = self.program;
        self.within.basis = true;
        program.basis.iter().for_each(|dec| self.dec(dec));
        self.within.basis = false;
        program.decs.iter().for_each(|dec| self.dec(dec));
        if program.decs.iter().any(|dec| matches!(dec, Dec::Val(val) if val.pat.vars().is_empty())) {
            let (run, _) = self.declare("run", &[], Vec::new(), Ty::unit());
            let force = |&value| Stmt::Do(call_value(value, &[]));
            self.unit.functions[run.0].body = Expr::unit().into();
            self.unit.functions[run.0].body.stmts = self.unit.values.iter().map(force).collect();
            self.unit.run = Some(run);
        }
    }

    pub(super) fn dec(&mut self, dec: &'p Dec) {
        match dec {
            Dec::Val(val) => self.val(val),
            Dec::Group(group) => self.group(group),
            Dec::Exception(exception) if !self.at_top_level() => {
                let tag = self.name(Expr::Op(Op::NewTag, Vec::new()), &Ty::unit());
                self.unit.locals[tag.0].is_tag = true;
                self.unit.locals[tag.0].name = Some(self.program[*exception].header.name.clone());
                self.tags.insert(*exception, tag);
            }
            Dec::External(var) if matches!(self.program[*var].origin, Origin::Rust { .. }) => self.rust_value(*var),
            Dec::Exception(_) | Dec::External(_) | Dec::Datatypes(_) => {}
        }
    }

    fn val(&mut self, val: &'p Val) {
        match (&bare_pattern(&val.pat).kind, &bare(&val.expr).kind) {
            (PatKind::Var(var), ExprKind::Lambda(_)) => {
                self.functions(&val.generics, &[(*var, leading_lambdas(&val.expr))]);
            }
            _ if !val.generics.is_empty() => self.polymorphic_val(val),
            _ if self.at_top_level() => self.top_level_val(val),
            (PatKind::Wildcard, _) => {
                let expr = self.expr(&val.expr);
                self.discard(expr);
            }
            _ => {
                let value = self.value(&val.expr);
                self.destructure(value, &val.pat);
            }
        }
    }

    fn group(&mut self, group: &'p Group) {
        let lambdas_of = |function: &'p tree::Function| {
            let mut lambdas = leading_lambdas(&function.body);
            // The clauses of a `fun` start at its name or its first operand, and the `fn` of a `val rec` after it.
            // A `fun` whose body is a `fn` is taken at its word: it returns a function.
            let start = lambdas.first().and_then(|lambda| lambda.arms.first()).map(|_| function.body.span.first);
            if start.is_some_and(|start| start <= self.program[function.var].header.span.last) {
                lambdas.truncate(1);
            }
            (function.var, lambdas)
        };
        let members: Vec<_> = group.functions.iter().map(lambdas_of).collect();
        self.functions(&group.generics, &members);
    }

    fn functions(&mut self, generics: &[TypeVarId], members: &[(VarId, Vec<&'p Lambda>)]) {
        if !self.at_top_level() {
            self.local_generics.extend(generics);
        }
        let mut declared = Vec::new();
        for (var, lambdas) in members {
            let arity = if lambdas.is_empty() { usize::MAX } else { lambdas.iter().map(|lambda| lambda.arity()).sum() };
            let (arguments, result) = split_arrows(&self.program[*var].ty, arity);
            let (id, values) = self.declare(&self.program[*var].header.name, generics, arguments, result);
            self.bind_function(*var, id);
            declared.push((id, values));
        }
        for ((id, mut values), (_, lambdas)) in declared.into_iter().zip(members) {
            self.define(id, |this| {
                let Some((last, leading)) = lambdas.split_last() else { return Expr::Dead };
                for lambda in leading {
                    let taken = lambda.arity().min(values.len());
                    values
                        .drain(..taken)
                        .zip(&lambda.arms[0].pats)
                        .for_each(|(value, pat)| this.destructure(value, pat));
                }
                this.arms(&values, &last.arms, None)
            });
        }
    }

    /// A polymorphic `val` is evaluated again at each use, which no one can tell, since it is a value. But a `ref`
    /// pattern must read its cell now, and a top-level value that it names must be forced now. So it is also evaluated
    /// once in its place, and that gives the variables that are not polymorphic.
    fn polymorphic_val(&mut self, val: &'p Val) {
        let (program, units) = (self.program, vec![Ty::unit(); val.generics.len()]);
        let at_units = |ty: &Ty| ty.substitute(&val.generics, &units);
        let vars = val.pat.vars();
        let (whole, ty) = self.evaluation(val, &vars);
        let instance: Vec<Ty> =
            self.within.generics.iter().copied().map(Ty::Var).chain(units.iter().cloned()).collect();
        let evaluate = Expr::Call(Call { function: whole, instance, args: Vec::new(), jump: false });
        let plain: Vec<usize> =
            (0..vars.len()).filter(|&at| at_units(&program[vars[at]].ty) == program[vars[at]].ty).collect();
        let ty = at_units(&ty);
        self.seen.note(&ty);
        if !self.at_top_level() {
            self.select_all(whole, &vars, &val.generics, |_| true);
            let value = Value::Local(self.name(evaluate, &ty));
            let parts = if vars.len() == 1 { vec![value] } else { self.parts(value) };
            return plain.into_iter().for_each(|at| self.bind(vars[at], parts[at].clone()));
        }
        self.select_all(whole, &vars, &val.generics, |at| !plain.contains(&at));
        if !plain.is_empty() || vars.is_empty() {
            let (once, _) = self.declare("value", &[], Vec::new(), ty);
            self.unit.functions[once.0].body = evaluate.into();
            self.keep(once);
            self.select_all(once, &vars, &[], |at| plain.contains(&at));
        }
    }

    fn top_level_val(&mut self, val: &'p Val) {
        let vars = val.pat.vars();
        let (whole, _) = self.evaluation(val, &vars);
        if !matches!(bare(&val.expr).kind, ExprKind::Literal(_) | ExprKind::Con(_, None)) {
            self.keep(whole);
        }
        self.select_all(whole, &vars, &[], |_| true);
    }

    fn keep(&mut self, value: FunctionId) {
        self.unit.functions[value.0].lazy = true;
        self.unit.values.extend((!self.within.basis).then_some(value));
    }

    /// A function of no argument that evaluates the `val`, and returns its variable or a tuple of them.
    fn evaluation(&mut self, val: &'p Val, vars: &[VarId]) -> (FunctionId, Ty) {
        let program = self.program;
        let (name, ty) = match *vars {
            [var] => (&*program[var].header.name, program[var].ty.clone()),
            _ => ("value", Ty::Tuple(vars.iter().map(|var| program[*var].ty.clone()).collect())),
        };
        self.seen.note(&ty);
        let (whole, _) = self.declare(name, &val.generics, Vec::new(), ty.clone());
        self.define(whole, |this| {
            if let PatKind::Var(_) = bare_pattern(&val.pat).kind {
                return this.expr(&val.expr);
            }
            let value = this.value(&val.expr);
            this.destructure(value, &val.pat);
            let mut parts: Vec<Expr> =
                vars.iter().map(|var| this.bound_value(*var).map_or(Expr::Dead, Expr::from)).collect();
            if parts.len() == 1 { parts.remove(0) } else { Expr::Build(Shape::Product, ty.clone(), parts) }
        });
        (whole, ty)
    }

    /// Binds the variables at the wanted positions, each to a function that selects it from the result of `whole`.
    fn select_all(
        &mut self,
        whole: FunctionId,
        vars: &[VarId],
        generics: &[TypeVarId],
        wanted: impl Fn(usize) -> bool,
    ) {
        let (program, ty) = (self.program, self.unit[whole].result.clone());
        for (position, &var) in vars.iter().enumerate().filter(|(position, _)| wanted(*position)) {
            if vars.len() == 1 {
                return self.bind_function(var, whole);
            }
            let (part, _) = self.declare(&program[var].header.name, generics, Vec::new(), program[var].ty.clone());
            self.define(part, |this| {
                let tuple = this.name(call_value(whole, &this.within.generics), &ty);
                this.parts(Value::Local(tuple)).swap_remove(position).into()
            });
            self.bind_function(var, part);
        }
    }

    /// A `primitive val`: a function that takes every argument that its type shows, and calls the Rust item.
    fn rust_value(&mut self, var: VarId) {
        let declared = &self.program[var];
        let (arguments, result) = split_arrows(&declared.ty, usize::MAX);
        let (id, _) = self.declare(&declared.header.name, &declared.generics, arguments, result.clone());
        let ir::Function { generics, params, .. } = &self.unit[id];
        let instance = generics.iter().copied().map(Ty::Var).collect();
        let call = Expr::Op(Op::Foreign(self.unit.foreign.len(), instance), params.iter().map(|&p| p.into()).collect());
        let params = params.iter().map(|&param| self.unit[param].ty.clone()).collect();
        let foreign = ir::Foreign { generics: generics.clone(), params, result, kind: ir::ForeignKind::Rust(var) };
        self.unit.foreign.push(foreign);
        self.unit.functions[id.0].body = call.into();
        self.bind_function(var, id);
    }

    /// A call of a new local function, whose body is the term.
    pub(super) fn outline(&mut self, expr: &'p tree::Expr) -> Expr {
        let (id, _) = self.declare("part", &[], Vec::new(), expr.ty.clone());
        self.define(id, |this| this.expr(expr));
        call_value(id, &self.within.generics)
    }

    /// Adds a function with no body yet, and returns the values of its arguments.
    fn declare(&mut self, name: &str, own: &[TypeVarId], arguments: Vec<Ty>, result: Ty) -> (FunctionId, Vec<Value>) {
        let first_local = Local(self.unit.locals.len());
        let mut params = Vec::new();
        let mut value_of = |ty: &Ty| {
            let locals: Vec<Local> = flat(ty).into_iter().map(|part| self.local(part)).collect();
            params.extend(&locals);
            match ty {
                Ty::Tuple(_) => Value::Parts(ty.clone(), locals.into_iter().map(Value::Local).collect()),
                _ => Value::Local(locals[0]),
            }
        };
        let values = arguments.iter().map(&mut value_of).collect();
        self.unit.functions.push(ir::Function {
            name: self.within.name.as_ref().map_or_else(|| name.into(), |outer| format!("{outer}_{name}")),
            generics: self.within.generics.iter().chain(own).copied().collect(),
            params,
            arguments,
            result,
            body: Expr::Dead.into(),
            first_local,
            lazy: false,
            emits: false,
        });
        (FunctionId(self.unit.functions.len() - 1), values)
    }

    fn define(&mut self, id: FunctionId, body: impl FnOnce(&mut Self) -> Expr) {
        let within = Within {
            name: self.within.name.clone().or_else(|| Some(self.unit[id].name.clone())),
            generics: self.unit[id].generics.clone(),
            basis: self.within.basis,
            depth: 0,
        };
        let outer = std::mem::replace(&mut self.within, within);
        self.unit.functions[id.0].body = self.block(body);
        self.within = outer;
    }

    fn bind_function(&mut self, var: VarId, id: FunctionId) {
        self.bindings[var.0 as usize] = Some(Binding::Function(id, self.within.generics.clone()));
        if self.at_top_level() && !self.within.basis {
            self.unit.top_level.push((var, id));
        }
    }

    fn at_top_level(&self) -> bool {
        self.within.name.is_none()
    }
}

fn call_value(function: FunctionId, generics: &[TypeVarId]) -> Expr {
    let instance = generics.iter().copied().map(Ty::Var).collect();
    Expr::Call(Call { function, instance, args: Vec::new(), jump: false })
}

/// The types of at most `most` curried arguments, and what is left.
fn split_arrows(mut ty: &Ty, most: usize) -> (Vec<Ty>, Ty) {
    let mut arguments = Vec::new();
    while let Ty::Arrow(from, to) = ty
        && arguments.len() < most
    {
        arguments.push(Ty::clone(from));
        ty = to;
    }
    (arguments, ty.clone())
}

/// The `fn`s at the start of a term that can wait for all their arguments with no one able to tell.
fn leading_lambdas(mut expr: &tree::Expr) -> Vec<&Lambda> {
    let mut lambdas = Vec::new();
    while let ExprKind::Lambda(lambda) = &bare(expr).kind {
        lambdas.push(lambda);
        match &lambda.arms[..] {
            [arm] if !arm.pats.iter().any(reads_a_ref) => expr = &arm.body,
            _ => break,
        }
    }
    lambdas
}

fn reads_a_ref(pat: &Pat) -> bool {
    match &pat.kind {
        PatKind::Ref(_) => true,
        PatKind::Wildcard | PatKind::Var(_) | PatKind::Literal(_) => false,
        PatKind::As(_, inner) | PatKind::Annotated(inner, ..) => reads_a_ref(inner),
        PatKind::Con(_, arg) | PatKind::Exn(_, arg) => arg.as_deref().is_some_and(reads_a_ref),
        PatKind::Tuple(parts) => parts.iter().any(reads_a_ref),
    }
}

/// The term inside any annotations that cost nothing at run time.
pub(super) fn bare(mut expr: &tree::Expr) -> &tree::Expr {
    while let ExprKind::Annotated(inner, _, claim) = &expr.kind
        && *claim != tree::Claim::Soft
    {
        expr = inner;
    }
    expr
}

pub(super) fn bare_pattern(mut pat: &Pat) -> &Pat {
    while let PatKind::Annotated(inner, ..) = &pat.kind {
        pat = inner;
    }
    pat
}
