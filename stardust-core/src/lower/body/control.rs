//! Blocks, branches, and how results and exceptions leave them.

use super::ownership::Matched;
use super::{Around, Want, Writer};
use crate::infer::tree::{Literal, Ty, TyCon};
use crate::lower::ir::{self, Faults, Label, Position, Shape, Test};
use crate::lower::primitives::Demand;
use crate::lower::rust::{Block, Expr, Pat, Stmt};
use crate::lower::types::result_if;

/// A Rust block being written.
#[derive(Default)]
struct Output {
    stmts: Vec<Stmt>,
    /// Its label, if something breaks out of it.
    exit: Option<String>,
}

/// What remains to be written of a block's value.
enum Rest<'a> {
    Value(Expr),
    /// The last block of a `Try`, which carries on in the same Rust block.
    Branch(&'a ir::Block, Fork),
}

/// The vacant cells before a choice, and those that every branch so far has left vacant.
struct Fork {
    before: Vec<bool>,
    after: Vec<bool>,
    end: Position,
}

impl<'a> Writer<'a> {
    pub(super) fn block(&mut self, block: &'a ir::Block, want: Want) -> Block {
        self.block_after(Vec::new(), block, want)
    }

    fn block_after(&mut self, stmts: Vec<Stmt>, mut block: &'a ir::Block, want: Want) -> Block {
        let (mark, mut out, mut entered) = (self.holdings.mark(), Output { stmts, exit: None }, Vec::new());
        let value = loop {
            self.stmts(block, &mut out.stmts);
            match self.value(&block.value, want, &mut out) {
                Rest::Value(value) => break value,
                Rest::Branch(branch, fork) => {
                    self.liveness.enter(branch, fork.end);
                    entered.push(fork);
                    block = branch;
                }
            }
        };
        entered.iter().rev().for_each(|fork| self.join(fork));
        self.holdings.restore(&mark);
        self.free_unfilled_cells(&mut out.stmts);
        let mut written = Block::from(value);
        written.stmts.splice(0..0, out.stmts);
        written.value.take_if(|value| matches!(value, Expr::Tuple(parts) if parts.is_empty()));
        match out.exit {
            Some(label) => Expr::Labelled(label, Box::new(written)).into(),
            None => written,
        }
    }

    fn stmts(&mut self, block: &'a ir::Block, out: &mut Vec<Stmt>) {
        let mut point = block.start;
        for (index, stmt) in block.stmts.iter().enumerate() {
            if index >= block.decided_from {
                self.open_ready(&(point..block.end), out);
            }
            match stmt {
                ir::Stmt::Let(local, expr) => {
                    let value = self.ref_on_stack(*local, expr).unwrap_or_else(|| self.plain(expr));
                    // A branch may have no value from which Rust could tell the type.
                    let ty = (!expr.is_simple()).then(|| self.rust_type(&self.context.unit[*local].ty));
                    out.push(Stmt::Let(Pat::Name(self.name(*local)), ty, value));
                    self.hold_value(*local);
                }
                ir::Stmt::Do(expr) => out.push(Stmt::Do(self.plain(expr))),
                ir::Stmt::Unpack { source, test: Test::Literal(literal), otherwise, .. } => {
                    let otherwise = otherwise.map_or_else(|| self.dead(), fail);
                    out.push(Stmt::LetElse(Pat::Literal(literal.clone()), self.subject(*source), otherwise));
                }
                ir::Stmt::Unpack { source, test: Test::Shape(shape), fields, otherwise } => {
                    let matched = Matched { source: source.local, shape: *shape, fields: fields.clone() };
                    let rest = (index + 1 >= block.decided_from).then_some(source.at..block.end);
                    let naming = self.name_fields(matched.clone(), rest);
                    self.unpack(&matched, naming, otherwise.map(fail), out);
                }
            }
            point = last_position(stmt).unwrap_or(point);
        }
        if block.stmts.len() >= block.decided_from {
            self.open_ready(&(point..block.end), out);
        }
    }

    /// Any expression, as a Rust expression.
    pub(super) fn plain(&mut self, expr: &'a ir::Expr) -> Expr {
        let mut out = Output::default();
        let mut block = match self.value(expr, Want::Plain, &mut out) {
            Rest::Value(value) => Block::from(value),
            Rest::Branch(branch, fork) => {
                self.liveness.enter(branch, fork.end);
                let block = self.block(branch, Want::Plain);
                self.join(&fork);
                block
            }
        };
        block.stmts.splice(0..0, out.stmts);
        match out.exit {
            Some(label) => Expr::Labelled(label, Box::new(block)),
            None => block.into(),
        }
    }

    fn value(&mut self, expr: &'a ir::Expr, want: Want, out: &mut Output) -> Rest<'a> {
        Rest::Value(match expr {
            ir::Expr::If(test, yes, no) => self.branch(test, [yes, no], want),
            ir::Expr::Switch(switch) => self.switch(switch, want),
            ir::Expr::Try(attempts, last) => return self.attempts(attempts, last, want, out),
            ir::Expr::Fail(label) => fail(*label),
            ir::Expr::While(test, body) => {
                let (test, body) =
                    self.behind_barrier(|this| (this.block(test, Want::Plain), this.block(body, Want::Plain)));
                out.stmts.push(Stmt::Do(Expr::While(Box::new(test.into()), Box::new(body))));
                want.of_plain(Expr::unit())
            }
            ir::Expr::Raise(exception) => {
                let exception = self.operand(exception, Demand::Own);
                self.raise(exception, want)
            }
            ir::Expr::Fault(fault) => {
                let value = Expr::name(format!("rt::Fault::{}", fault.name()));
                if self.around.awaited.meets(Faults::of(&[*fault])) {
                    self.raise(Expr::call("rt::Into::into", vec![value]), want)
                } else {
                    Expr::call("rt::uncaught", vec![value])
                }
            }
            ir::Expr::Handle(handle) => self.handle(handle, want, out),
            ir::Expr::DeadArm(_) | ir::Expr::Dead => self.dead(),
            ir::Expr::Call(call) if call.jump => self.jump(expr, call),
            _ => self.simple(expr, want),
        })
    }

    fn branch(&mut self, test: &'a ir::Expr, [yes, no]: [&'a ir::Block; 2], want: Want) -> Expr {
        let test = self.plain(test);
        let mut fork = self.fork(no.end);
        let [yes, no] = [yes, no].map(|arm| self.arm(&mut fork, arm, |this| this.block(arm, want)));
        self.holdings.set_vacancies(&fork.after);
        match (as_boolean(&yes), as_boolean(&no)) {
            (_, Some(false)) if is_operand(&yes) => test.binary("&&", yes.into()),
            (Some(true), _) if is_operand(&no) => test.binary("||", no.into()),
            _ => Expr::If(
                Box::new(test),
                Box::new(yes),
                (no.value.is_some() || !no.stmts.is_empty()).then(|| Box::new(no)),
            ),
        }
    }

    fn switch(&mut self, switch: &'a ir::Switch, want: Want) -> Expr {
        let source = switch.source.local;
        let subject = Box::new(self.subject(switch.source));
        let last = switch.default.as_ref().or(switch.cases.last().map(|case| &case.body));
        let mut fork = self.fork(last.map_or(0, |last| last.end));
        let case = |case: &'a ir::Case| self.arm(&mut fork, &case.body, |this| this.case(source, case, want));
        let mut arms: Vec<(Pat, Block)> = switch.cases.iter().map(case).collect();
        match (&switch.default, switch.cases.first().map(|case| &case.test)) {
            (Some(default), _) => {
                arms.push((Pat::Wild, self.arm(&mut fork, default, |this| this.block(default, want))))
            }
            (None, Some(Test::Shape(Shape::Con(con)))) if self.context.types.has_unused_params(*con) => {
                arms.push((Pat::Wild, self.dead().into()));
            }
            (None, _) => {}
        }
        self.holdings.set_vacancies(&fork.after);
        Expr::Match(subject, arms)
    }

    /// The arms for some cases of a switch that is all that its function does.
    pub(super) fn some_cases(
        &mut self,
        switch: &'a ir::Switch,
        cases: impl Iterator<Item = &'a ir::Case>,
        want: Want,
    ) -> Vec<(Pat, Block)> {
        let mut fork = self.fork(Position::MAX);
        cases.map(|case| self.arm(&mut fork, &case.body, |this| this.case(switch.source.local, case, want))).collect()
    }

    pub(super) fn subject(&mut self, source: ir::Use) -> Expr {
        let is_string = matches!(self.context.unit[source.local].ty, Ty::Con(TyCon::String, _));
        if is_string { self.use_as(source, Demand::View) } else { self.place(source.local) }
    }

    fn case(&mut self, source: ir::Local, case: &'a ir::Case, want: Want) -> (Pat, Block) {
        let mark = self.holdings.mark();
        let (pat, stmts) = match &case.test {
            Test::Literal(literal) => (Pat::Literal(literal.clone()), Vec::new()),
            Test::Shape(shape) => {
                let rest = (case.body.decided_from == 0).then_some(case.body.start..case.body.end);
                self.name_fields(Matched { source, shape: *shape, fields: case.fields.clone() }, rest)
            }
        };
        let body = self.block_after(stmts, &case.body, want);
        self.holdings.restore(&mark);
        (pat, body)
    }

    fn attempts(
        &mut self,
        attempts: &'a [(Label, ir::Block)],
        last: &'a ir::Block,
        want: Want,
        out: &mut Output,
    ) -> Rest<'a> {
        let mut fork = self.fork(last.end);
        for (label, attempt) in attempts {
            let attempt = self.arm(&mut fork, attempt, |this| this.block(attempt, want));
            let leave = self.leave(attempt, out);
            out.stmts.push(Stmt::Do(Expr::Labelled(label_name(*label), Box::new(leave))));
        }
        self.holdings.set_vacancies(&fork.before);
        Rest::Branch(last, fork)
    }

    fn handle(&mut self, handle: &'a ir::Handle, want: Want, out: &mut Output) -> Expr {
        let (label, outcome, value) = (self.fresh("handled"), self.fresh("outcome"), self.fresh("value"));
        let inside = Around { handler: Some(label.clone()), awaited: self.around.awaited.and(handle.faults) };
        let outside = std::mem::replace(&mut self.around, inside);
        let body = self.block(&handle.body, Want::Result);
        self.around = outside;
        let ty = result_if(true, self.rust_type(&handle.ty));
        out.stmts.push(Stmt::Let(Pat::Name(outcome.clone()), Some(ty), Expr::Labelled(label, Box::new(body))));
        self.hold_value(handle.exception);
        let returned =
            (Pat::Variant("Ok".into(), vec![Pat::Name(value.clone())]), want.of_plain(Expr::name(value)).into());
        let raised = (
            Pat::Variant("Err".into(), vec![Pat::Name(self.name(handle.exception))]),
            self.block(&handle.handler, want),
        );
        Expr::Match(Box::new(Expr::name(outcome)), vec![returned, raised])
    }

    fn raise(&self, exception: Expr, want: Want) -> Expr {
        let error = Expr::call("Err", vec![exception]);
        match (want, &self.around.handler) {
            (Want::Result, _) => error,
            (Want::Plain, Some(label)) => Expr::Break(label.clone(), Some(Box::new(error))),
            (Want::Plain, None) => Expr::Return(Box::new(error)),
        }
    }

    /// The value in a `Result`, whose error is an `Exn` or converts to one.
    pub(super) fn or_raise(&mut self, result: Expr) -> Expr {
        if self.around.handler.is_none() {
            return Expr::Try(Box::new(result));
        }
        let (value, error) = (self.fresh("value"), self.fresh("error"));
        let raise = self.raise(Expr::call("rt::Into::into", vec![Expr::name(&error)]), Want::Plain);
        let arm = |variant: &str, name, body: Expr| (Pat::Variant(variant.into(), vec![Pat::Name(name)]), body.into());
        Expr::Match(Box::new(result), vec![arm("Ok", value.clone(), Expr::name(value)), arm("Err", error, raise)])
    }

    fn fork(&self, end: Position) -> Fork {
        Fork { before: self.holdings.vacancies(), after: self.holdings.vacancies(), end }
    }

    fn arm<R>(&mut self, fork: &mut Fork, arm: &ir::Block, write: impl FnOnce(&mut Self) -> R) -> R {
        self.holdings.set_vacancies(&fork.before);
        self.liveness.enter(arm, fork.end);
        let written = write(self);
        self.liveness.leave();
        fork.after.iter_mut().zip(self.holdings.vacancies()).for_each(|(after, vacant)| *after &= vacant);
        written
    }

    /// Ends a branch that was carried on.
    fn join(&mut self, fork: &Fork) {
        self.liveness.leave();
        let vacant: Vec<bool> =
            fork.after.iter().zip(self.holdings.vacancies()).map(|(after, now)| *after && now).collect();
        self.holdings.set_vacancies(&vacant);
    }

    /// Makes the block break out of `out` with its value.
    fn leave(&mut self, mut block: Block, out: &mut Output) -> Block {
        let exit = out.exit.get_or_insert_with(|| self.fresh("done")).clone();
        let value = block.value.take().unwrap_or_else(Expr::unit);
        block.stmts.push(Stmt::Do(Expr::Break(exit, Some(Box::new(value)))));
        block
    }
}

fn fail(label: Label) -> Expr {
    Expr::Break(label_name(label), None)
}

fn label_name(label: Label) -> String {
    format!("arms{}", label.0)
}

fn as_boolean(block: &Block) -> Option<bool> {
    match block.value {
        Some(Expr::Literal(Literal::Bool(value))) if block.stmts.is_empty() => Some(value),
        _ => None,
    }
}

fn is_operand(block: &Block) -> bool {
    block.stmts.is_empty() && !matches!(block.value, None | Some(Expr::If(..) | Expr::Match(..) | Expr::Continue))
}

fn last_position(stmt: &ir::Stmt) -> Option<Position> {
    match stmt {
        ir::Stmt::Let(_, expr) | ir::Stmt::Do(expr) => last_position_in(expr),
        ir::Stmt::Unpack { source, .. } => Some(source.at),
    }
}

fn last_position_in(expr: &ir::Expr) -> Option<Position> {
    let mut last = None;
    expr.blocks(|block| last = Some(block.end));
    match expr {
        ir::Expr::Use(used) => Some(used.at),
        ir::Expr::Closure(closure) => closure.captures.last().map(|captured| captured.at).or(last),
        _ => last.or_else(|| expr.operands().iter().rev().find_map(last_position_in)),
    }
}
