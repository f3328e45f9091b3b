//! Says why an obligation fails, in the user's own terms.
//!
//! `blame` takes a value and a type apart, asking the solver about each piece, until it finds the smallest that does
//! not fit. `gap` picks the facts and the counterexample to show for it, `missing` finds a case that a match lacks,
//! and `problem` holds the wording. Nothing here can turn a failure into a success.

mod blame;
mod gap;
mod missing;
mod names;
mod nearest;
mod problem;
mod wording;

pub use problem::Problem;

use super::checker::{At, Checker};
use super::env::Env;
use super::rules::{Want, Why};
use super::types::{Kind, Type};
use super::value::{Form, Value};
use crate::index::Term;
use crate::infer::tree::{Expr, Ty, VarId};
use crate::span::Span;
use names::NameTable;
use problem::{Frame, Mismatch};

/// What the second evaluation of a declaration writes down.
#[derive(Default)]
pub struct Notebook {
    problems: Vec<Problem>,
    names: NameTable,
    frames: Vec<Frame>,
    /// The innermost declaration being checked. Each gets one error at most, however often it is visited.
    owner: Option<VarId>,
    failed: Vec<Option<VarId>>,
}

impl Notebook {
    pub fn has_failed(&self) -> bool {
        self.failed.contains(&self.owner)
    }

    pub fn into_problems(self) -> Vec<Problem> {
        self.problems
    }

    fn add(&mut self, problem: Problem) {
        self.failed.push(self.owner);
        if self.problems.iter().all(|other| other.span() != problem.span()) {
            self.problems.push(problem);
        }
    }
}

impl<'p> Checker<'p> {
    /// Records a failed obligation. `None` means that explaining it has already recorded the problem.
    pub fn report(&mut self, problem: Option<Problem>) {
        let Some(notebook) = &mut self.run.notebook else { return };
        match problem {
            Some(problem) => notebook.add(problem),
            None if notebook.problems.is_empty() => {
                notebook.add(Problem::Unexplained {
                    span: notebook.owner.map_or(Span::NOWHERE, |var| self.program[var].header.span),
                });
            }
            None => notebook.failed.push(notebook.owner),
        }
    }

    pub fn in_declaration<T>(&mut self, var: VarId, check: impl FnOnce(&mut Self) -> T) -> T {
        let Some(notebook) = &mut self.run.notebook else { return check(self) };
        let outer = notebook.owner.replace(var);
        let result = check(self);
        self.run.notebook.iter_mut().for_each(|notebook| notebook.owner = outer);
        result
    }

    pub fn in_conjunct(&mut self, conjunct: &Type, why: Why, check: impl FnOnce(&mut Self)) {
        match why {
            Why::Declared(var) => self.framed(|this| Frame::Conjunct(var, this.show_type(conjunct)), check),
            _ => check(self),
        }
    }

    pub fn in_computation<T>(&mut self, var: VarId, ty: &Type, check: impl FnOnce(&mut Self) -> T) -> T {
        let is_general = match ty.kind() {
            Kind::And(_) => self.catalog.is_higher_order(ty),
            kind => matches!(kind, Kind::All(..) | Kind::Guard(..)),
        };
        if is_general { self.framed(|_| Frame::NotValue(var), check) } else { check(self) }
    }

    /// Runs `check`, which applies `function` to an argument that the user did not write.
    pub fn as_function<T>(&mut self, function: &Value, ty: &Type, at: At<'p>, check: impl FnOnce(&mut Self) -> T) -> T {
        match function.form() {
            Some(Form::Closure(..)) => check(self),
            _ => self.framed(|this| Frame::UsedAs(at.span, this.show_type(ty)), check),
        }
    }

    /// Any problem that `check` finds is shown within this frame.
    fn framed<T>(&mut self, frame: impl FnOnce(&mut Self) -> Frame, check: impl FnOnce(&mut Self) -> T) -> T {
        if self.run.notebook.is_none() || self.run.depth > 0 {
            return check(self);
        }
        let frame = frame(self);
        self.run.notebook.iter_mut().for_each(|notebook| notebook.frames.push(frame.clone()));
        let result = check(self);
        self.run.notebook.iter_mut().for_each(|notebook| drop(notebook.frames.pop()));
        result
    }

    fn frames(&self) -> Vec<Frame> {
        let Some(notebook) = &self.run.notebook else { return Vec::new() };
        let takes_arguments =
            |var: &VarId| matches!(&self.program[*var].ty, Ty::Arrow(from, _) if **from != Ty::unit());
        let unannotated = notebook
            .owner
            .filter(|var| self.program[*var].annotation.is_none() && takes_arguments(var))
            .map(Frame::Unannotated);
        notebook.frames.iter().cloned().chain(unannotated).collect()
    }

    fn problem(&self, mismatch: Mismatch, span: Span, why: Why) -> Problem {
        Problem::Mismatch { span, mismatch, why, frames: self.frames() }
    }

    /// The value does not have the type, and there is nothing more precise to say.
    pub fn mismatch(&mut self, value: &Value, ty: &Type, at: At<'p>, why: Why) -> Problem {
        self.problem(Mismatch::Type { found: self.show_value(value), wanted: self.show_type(ty) }, at.span, why)
    }

    pub fn no_context(&self, var: VarId) -> Problem {
        let declared = &self.program[var];
        Problem::NoContext {
            var,
            span: declared.annotation.as_ref().map_or(declared.header.span, |annotation| annotation.span),
        }
    }

    pub fn not_callable(&self, function: At<'p>) -> Problem {
        Problem::NotCallable { span: function.span }
    }

    pub fn undetermined(&self, index: &Term, at: At<'p>, why: Why) -> Problem {
        Problem::Undetermined {
            span: at.span,
            index: index.name().map_or_else(|| "_".to_owned(), |name| name.to_string()),
            why,
            frames: self.frames(),
        }
    }

    /// A hole is an error wherever it stands. It has every type, so that it causes no other.
    pub fn hole(&mut self, hole: &Expr, env: &Env, want: Want<'_>) -> Value {
        self.run.has_hole = true;
        if self.run.notebook.is_some() && !self.run.trial {
            let default = || self.catalog.default_type(&hole.ty, env, &[]);
            let is_complete = |ty: &Type| !ty.any(&mut |part| matches!(part.kind(), Kind::Top));
            let wanted = want.hint().map(|hint| hint.ty).filter(is_complete).unwrap_or_else(default);
            let problem = Problem::Hole {
                span: hole.span,
                wanted: self.show_type(&wanted),
                scope: self.scope(env),
                known: self.everything_known(),
            };
            self.report(Some(problem));
        }
        Value::Never
    }

    /// The nearest variables, each with its type.
    fn scope(&mut self, env: &Env) -> Vec<String> {
        const SHOWN: usize = 8;
        let mut lines: Vec<(&str, String)> = Vec::new();
        for (var, value) in env.values() {
            let declared = &self.program[var];
            if lines.len() < SHOWN && lines.iter().all(|(name, _)| **name != *declared.header.name) {
                lines.push((&declared.header.name, self.show_value_of(value, &declared.ty)));
            }
        }
        lines.iter().rev().map(|(name, ty)| format!("{name} : {ty}")).collect()
    }
}
