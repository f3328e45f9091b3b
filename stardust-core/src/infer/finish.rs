//! Turns the draft into the typed tree, now that every type is known.

use super::annotations::each_type;
use super::draft;
use super::report::Problem;
use super::scope::{TypeName, Value};
use super::state::Infer;
use super::tree::{
    Arm, Dec, Expr, ExprKind, Function, Group, Lambda, Pat, PatKind, Program, Refined, Scope, Site, SortDefinition, Ty,
    TypeVarId, Val, VarId,
};
use super::types::{Exporter, Type};
use crate::diagnostic::Diagnostic;
use crate::span::Span;
use std::collections::HashSet;

struct Finisher<'a> {
    infer: Infer<'a>,
    exporter: Exporter,
    sites: u32,
    has_errors: bool,
    /// The first thing that could not be converted.
    failed: Option<(Problem, Span)>,
}

impl Infer<'_> {
    pub fn finish(mut self, decs: Vec<draft::Dec>) -> (Program, Vec<Diagnostic>) {
        self.mark_exports();
        let has_errors = self.has_syntax_errors || !self.diagnostics.is_empty();
        if !has_errors {
            self.warn_of_unused();
        }
        let mut finisher = Finisher { infer: self, exporter: Exporter::default(), sites: 0, has_errors, failed: None };
        let decs = finisher.decs(decs);
        let basis = finisher.basis();
        finisher.tables();
        let Finisher { mut infer, failed, .. } = finisher;
        (infer.program.basis, infer.program.decs) = (basis, decs);
        if let Some((problem, span)) = failed {
            // Some type is missing from the tree, so no term in it can be relied on.
            infer.program.decs.retain(|dec| matches!(dec, Dec::Datatypes(_) | Dec::Exception(_)));
            infer.diagnostics.retain(Diagnostic::is_error);
            infer.report(problem.at(span));
        }
        (infer.program, in_order(infer.diagnostics))
    }

    /// Replaces the type variables that stood for unknowns when `refined` was read.
    pub fn fill_in(&mut self, refined: &mut Refined, exporter: &mut Exporter) {
        if !self.has_open_annotations {
            return;
        }
        each_type(refined, &mut |part| match part {
            Refined::Top(ty) | Refined::Bot(ty) => *ty = self.resolved(ty, exporter),
            Refined::Var(var) if self.resolved(&Ty::Var(*var), exporter) == Ty::unit() => {
                *part = Refined::Tuple(Vec::new())
            }
            _ => {}
        });
    }

    fn resolved(&mut self, ty: &Ty, exporter: &mut Exporter) -> Ty {
        let ty = self.types.import(ty);
        exporter.export(&self.types, ty).unwrap_or_else(Ty::unit)
    }

    fn mark_exports(&mut self) {
        let (scope, program) = (&self.cx.scope, &mut self.program);
        let export = |scope: &mut Scope| {
            if *scope == Scope::Hidden {
                *scope = Scope::Exported;
            }
        };
        for (_, value) in scope.values.visible() {
            match value {
                Value::Var(var) => export(&mut program[*var].header.scope),
                Value::Overloaded(copies, _) | Value::BrokenVar(copies) => {
                    copies.iter().for_each(|var| export(&mut program[*var].header.scope));
                }
                Value::Constructor(con) => export(&mut program[*con].header.scope),
                Value::Exception(exn) => export(&mut program[*exn].header.scope),
                _ => {}
            }
        }
        for (_, meaning) in scope.types.visible() {
            match meaning {
                TypeName::Sort(sort) => {
                    export(&mut program[*sort].header.scope);
                    let datatype = program[*sort].datatype;
                    if program[datatype].own_sort == *sort {
                        export(&mut program[datatype].header.scope);
                    }
                }
                TypeName::Abbreviation(abbreviation) => {
                    export(&mut program.abbreviations[abbreviation.number].header.scope)
                }
                _ => {}
            }
        }
    }
}

/// Sorted by place, with one error for each: the copies of a body all make the same mistake.
fn in_order(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| diagnostic.span == Span::NOWHERE || seen.insert(diagnostic.span));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics
}

impl Finisher<'_> {
    /// Finishing one declaration can bring in the primitives for its operators.
    fn basis(&mut self) -> Vec<Dec> {
        let mut done = Vec::new();
        loop {
            let decs = self.infer.basis.take_decs();
            if decs.is_empty() {
                done.sort_by_key(|(place, _)| *place);
                return done.into_iter().map(|(_, dec)| dec).filter(|dec| !self.infer.is_needless(dec)).collect();
            }
            done.extend(decs.into_iter().map(|(place, dec)| (place, self.dec(dec))));
        }
    }

    fn tables(&mut self) {
        let Finisher { infer, exporter, .. } = self;
        let mut vars = std::mem::take(&mut infer.program.vars);
        for (var, state) in vars.iter_mut().zip(&infer.vars) {
            // One that is too large either belongs to an attempt that was undone, or has been met in the tree.
            var.ty = exporter.export(&infer.types, state.ty).unwrap_or_else(Ty::unit);
        }
        for (number, var) in (0..).zip(&mut infer.program.type_vars) {
            var.equality = infer.types.needs_equality(TypeVarId(number));
        }
        for alternative in vars.iter_mut().flat_map(|var| &mut var.annotation).flat_map(|a| &mut a.alternatives) {
            let context = alternative.context.iter_mut().map(|(_, ty)| ty);
            context.chain([&mut alternative.ty]).for_each(|ty| infer.fill_in(ty, exporter));
        }
        infer.program.vars = vars;
        if infer.has_open_annotations {
            self.declared_types();
        }
    }

    fn declared_types(&mut self) {
        let Finisher { infer, exporter, .. } = self;
        let mut constructors = std::mem::take(&mut infer.program.constructors);
        let mut datasorts = std::mem::take(&mut infer.program.datasorts);
        let mut exceptions = std::mem::take(&mut infer.program.exceptions);
        let conjuncts = constructors.iter_mut().flat_map(|con| &mut con.datacon).flat_map(|d| &mut d.conjuncts);
        let productions = datasorts.iter_mut().flat_map(|sort| match &mut sort.definition {
            SortDefinition::Grammar(productions) => &mut productions[..],
            SortDefinition::Ordered { .. } => &mut [],
        });
        let args = conjuncts.map(|conjunct| &mut conjunct.arg).chain(productions.map(|production| &mut production.arg));
        args.chain(exceptions.iter_mut().map(|exn| &mut exn.arg))
            .flatten()
            .for_each(|arg| infer.fill_in(arg, exporter));
        (infer.program.constructors, infer.program.datasorts) = (constructors, datasorts);
        infer.program.exceptions = exceptions;
        for at in 0..infer.program.abbreviations.len() {
            let ty = infer.program.abbreviations[at].ty.clone();
            infer.program.abbreviations[at].ty = infer.resolved(&ty, exporter);
        }
    }

    fn decs(&mut self, decs: Vec<draft::Dec>) -> Vec<Dec> {
        decs.into_iter().map(|dec| self.dec(dec)).collect()
    }

    fn dec(&mut self, dec: draft::Dec) -> Dec {
        match dec {
            draft::Dec::Val { generics, pat, expr, span } => {
                Dec::Val(Val { generics, pat: self.pat(pat), expr: self.expr(expr), span })
            }
            draft::Dec::Group { generics, functions } => {
                let functions = functions.into_iter().map(|(var, body)| Function { var, body: self.expr(body) });
                Dec::Group(Group { generics, functions: functions.collect() })
            }
            draft::Dec::Done(dec) => dec,
        }
    }

    fn expr(&mut self, expr: draft::Expr) -> Expr {
        use draft::ExprKind as Draft;
        let span = expr.span;
        let kind = match expr.kind {
            Draft::Literal(literal) => ExprKind::Literal(literal),
            Draft::Var(var, instance) => self.var(var, &instance, span),
            Draft::Operator(operator, operand) => {
                let primitive = operator.at(self.infer.types.as_con(operand).map(|(con, _)| con));
                match self.infer.primitive(primitive) {
                    Some(var) => self.var(var, &[operand][..self.infer.program[var].generics.len().min(1)], span),
                    None => self.internal_error(span),
                }
            }
            Draft::Choice(choice) => match self.infer.choices[choice].take() {
                Some(made) => return self.expr(made),
                None => self.internal_error(span),
            },
            Draft::Con(con, arg) => ExprKind::Con(con, arg.map(|arg| self.boxed(*arg))),
            Draft::Exn(exn, arg) => ExprKind::Exn(exn, arg.map(|arg| self.boxed(*arg))),
            Draft::Tuple(parts) => ExprKind::Tuple(parts.into_iter().map(|(at, part)| (at, self.expr(part))).collect()),
            Draft::Select(label, record) => match self.infer.types.field(record.ty, &label) {
                Some((position, _)) => ExprKind::Select(position, self.boxed(*record)),
                None => self.internal_error(span),
            },
            Draft::List(items) => ExprKind::List(self.exprs(items)),
            Draft::Lambda(arms) => ExprKind::Lambda(Lambda { arms: self.arms(arms) }),
            Draft::Apply(function, args) => apply(self.expr(*function), self.exprs(args)),
            Draft::If(test, yes, no) => ExprKind::If(self.boxed(*test), self.boxed(*yes), self.boxed(*no)),
            Draft::AndAlso(left, right) => ExprKind::AndAlso(self.boxed(*left), self.boxed(*right)),
            Draft::OrElse(left, right) => ExprKind::OrElse(self.boxed(*left), self.boxed(*right)),
            Draft::Case(subject, arms) => ExprKind::Case(self.boxed(*subject), self.arms(arms)),
            Draft::Let(decs, body) => ExprKind::Let(self.decs(decs), self.boxed(*body)),
            Draft::Sequence(steps) => ExprKind::Sequence(self.exprs(steps)),
            Draft::While(test, body) => ExprKind::While(self.boxed(*test), self.boxed(*body)),
            Draft::Raise(exception) => ExprKind::Raise(self.boxed(*exception)),
            Draft::Handle(body, arms) => ExprKind::Handle(self.boxed(*body), self.arms(arms)),
            Draft::Annotated(inner, mut ty, claim) => {
                self.infer.fill_in(&mut ty, &mut self.exporter);
                ExprKind::Annotated(self.boxed(*inner), ty, claim)
            }
            Draft::Hole => ExprKind::Hole,
            Draft::Error if self.has_errors => ExprKind::Error,
            // Code is never given up in silence.
            Draft::Error => self.internal_error(span),
        };
        Expr { site: self.site(), span, ty: self.ty(expr.ty, span), kind }
    }

    fn var(&mut self, var: VarId, instance: &[Type], span: Span) -> ExprKind {
        let instance = match instance {
            [] => self.infer.program[var].generics.iter().copied().map(Ty::Var).collect(),
            _ => instance.iter().map(|ty| self.ty(*ty, span)).collect(),
        };
        ExprKind::Var(var, instance)
    }

    fn boxed(&mut self, expr: draft::Expr) -> Box<Expr> {
        Box::new(self.expr(expr))
    }

    fn exprs(&mut self, exprs: Vec<draft::Expr>) -> Vec<Expr> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn arms(&mut self, arms: Vec<draft::Arm>) -> Vec<Arm> {
        let arm = |draft::Arm { pats, body }| {
            let pats = pats.into_iter().map(|pat| self.pat(pat)).collect();
            Arm { site: self.site(), pats, body: self.expr(body) }
        };
        arms.into_iter().map(arm).collect()
    }

    fn pat(&mut self, pat: draft::Pat) -> Pat {
        use draft::PatKind as Draft;
        let (span, ty) = (pat.span, self.ty(pat.ty, pat.span));
        let kind = match pat.kind {
            Draft::Wildcard => PatKind::Wildcard,
            Draft::Var(var) => PatKind::Var(var),
            Draft::As(var, inner) => PatKind::As(var, Box::new(self.pat(*inner))),
            Draft::Literal(literal) => PatKind::Literal(literal),
            Draft::Con(con, arg) => PatKind::Con(con, arg.map(|arg| Box::new(self.pat(*arg)))),
            Draft::Exn(exn, arg) => PatKind::Exn(exn, arg.map(|arg| Box::new(self.pat(*arg)))),
            Draft::Tuple(parts) => PatKind::Tuple(parts.into_iter().map(|part| self.pat(part)).collect()),
            Draft::Record(fields) => {
                let wildcard = |ty: &Ty| Pat { span, ty: ty.clone(), kind: PatKind::Wildcard };
                let mut parts: Vec<Pat> = ty.parts().into_iter().map(wildcard).collect();
                for (label, field) in fields {
                    match self.infer.types.field(pat.ty, &label).and_then(|(position, _)| parts.get_mut(position)) {
                        Some(part) => *part = self.pat(field),
                        None => _ = self.internal_error(span),
                    }
                }
                PatKind::Tuple(parts)
            }
            Draft::Ref(inner) => PatKind::Ref(Box::new(self.pat(*inner))),
            Draft::Annotated(inner, mut ty, claim) => {
                self.infer.fill_in(&mut ty, &mut self.exporter);
                PatKind::Annotated(Box::new(self.pat(*inner)), ty, claim)
            }
        };
        Pat { span, ty, kind }
    }

    fn ty(&mut self, ty: Type, span: Span) -> Ty {
        if self.failed.is_some() {
            return Ty::unit();
        }
        self.exporter.export(&self.infer.types, ty).unwrap_or_else(|| {
            self.failed = Some((Problem::TooLarge, span));
            Ty::unit()
        })
    }

    fn site(&mut self) -> Site {
        self.sites += 1;
        Site(self.sites - 1)
    }

    fn internal_error(&mut self, span: Span) -> ExprKind {
        self.failed.get_or_insert((Problem::Internal, span));
        ExprKind::Error
    }
}

/// `(f a) b` is `f a b`.
fn apply(function: Expr, args: Vec<Expr>) -> ExprKind {
    match function.kind {
        ExprKind::Apply(inner, earlier) => ExprKind::Apply(inner, earlier.into_iter().chain(args).collect()),
        _ => ExprKind::Apply(Box::new(function), args),
    }
}
