//! Matches, as a backtracking automaton (Augustsson, "Compiling Pattern Matching", 1985).
//!
//! A row is an arm with the tests that it still needs. Take the first test of the first row, say on `x`. The rows from
//! the top that all test `x` share one switch, each going to its constructor's case. If that switch fails, the
//! remaining rows are tried. For example
//!
//! ```text
//! f ([], _) = a               switch xs { [] => a,
//! f (_ :: _, []) = b                      _ :: _ => switch ys { [] => b, _ => fail } }
//! f (_, _) = c                otherwise c
//! ```
//!
//! Each row lands in one place, so the code is linear in the patterns, where a decision tree can be exponential. When
//! only one place fails, as here, the remaining rows are put there and nothing is left to backtrack.

use super::decs::bare_pattern;
use super::{Translator, Value};
use crate::infer::tree::{Arm, ExnId, Literal, Pat, PatKind, Primitive, Ty};
use crate::lower::ir::{Block, Case, Expr, Faults, Label, Local, Op, Shape, Stmt, Switch, Test};
use crate::lower::types::spreads;

/// Remaining rows are put in place of their one failure only if they are few, since each nests deeper.
const MOST_ROWS_INLINED: usize = 8;

struct Row<'p> {
    tests: Vec<(Local, &'p Pat)>,
    arm: &'p Arm,
}

/// What happens when no row matches.
#[derive(Clone, Copy)]
enum Otherwise {
    Dead,
    Fail(Label),
    RaiseAgain(Local),
}

impl<'p> Translator<'p> {
    /// `handled` is the exception, if these are the arms of a handler.
    pub(super) fn arms(&mut self, subjects: &[Value], arms: &'p [Arm], handled: Option<Local>) -> Expr {
        let mut rows = Vec::new();
        for arm in arms {
            let mut tests = Vec::new();
            subjects.iter().zip(&arm.pats).for_each(|(subject, pat)| self.add_tests(subject.clone(), pat, &mut tests));
            rows.push(Row { tests, arm });
        }
        self.rows(rows, handled.map_or(Otherwise::Dead, Otherwise::RaiseAgain))
    }

    /// Binds the variables of a pattern that cannot fail.
    pub(super) fn destructure(&mut self, value: Value, pat: &'p Pat) {
        let mut tests = Vec::new();
        self.add_tests(value, pat, &mut tests);
        for (local, pat) in tests {
            let inside = match test_of(pat) {
                Some(Test::Literal(_)) => continue,
                Some(Test::Shape(shape)) => {
                    let fields = self.fields(shape, pat);
                    self.stmt(Stmt::Unpack {
                        source: local.into(),
                        test: Test::Shape(shape),
                        fields: fields.clone(),
                        otherwise: None,
                    });
                    self.argument(shape, pat, &fields)
                }
                None => Some(self.look_inside(local, pat)),
            };
            if let (Some(inside), Some(inner)) = (inside, inner_pattern(pat)) {
                self.destructure(inside, inner);
            }
        }
    }

    /// Binds what the pattern names at once, and lists what is left to look at.
    fn add_tests(&mut self, value: Value, pat: &'p Pat, tests: &mut Vec<(Local, &'p Pat)>) {
        match (&pat.kind, value) {
            (PatKind::Wildcard, _) => {}
            (PatKind::Var(var), value) => self.bind(*var, value),
            (PatKind::As(var, inner), value) => {
                self.bind(*var, value.clone());
                self.add_tests(value, inner, tests);
            }
            (PatKind::Annotated(inner, ..), value) => self.add_tests(value, inner, tests),
            (PatKind::Tuple(pats), Value::Parts(_, parts)) => {
                parts.into_iter().zip(pats).for_each(|(part, pat)| self.add_tests(part, pat, tests));
            }
            (_, Value::Local(local)) => tests.push((local, pat)),
            (_, Value::Parts(..)) => {}
        }
    }

    /// Replaces the row's test of `local` by those of what is inside it.
    fn advance(&mut self, row: &mut Row<'p>, local: Local, inside: Option<&Value>) {
        let Some(at) = row.tests.iter().position(|(tested, _)| *tested == local) else { return };
        let mut inner_tests = Vec::new();
        if let (Some(inside), Some(inner)) = (inside, inner_pattern(row.tests[at].1)) {
            self.add_tests(inside.clone(), inner, &mut inner_tests);
        }
        row.tests.splice(at..=at, inner_tests);
    }

    fn rows(&mut self, mut rows: Vec<Row<'p>>, otherwise: Otherwise) -> Expr {
        let Some(first) = rows.first() else { return self.unmatched(otherwise) };
        let Some(&(local, pat)) = first.tests.first() else { return self.arm_body(first.arm) };
        if test_of(pat).is_none() {
            let inside = self.look_inside(local, pat);
            rows.iter_mut().for_each(|row| self.advance(row, local, Some(&inside)));
            return self.rows(rows, otherwise);
        }
        let shared = rows.iter().take_while(|row| row.tests.iter().any(|(tested, _)| *tested == local)).count();
        let rest = rows.split_off(shared);
        if rest.is_empty() && !matches!(otherwise, Otherwise::RaiseAgain(_)) {
            return self.switch(local, rows, otherwise);
        }
        let label = Label(self.failures.len());
        self.failures.push(0);
        let mut attempt = self.switch(local, rows, Otherwise::Fail(label));
        if self.failures[label.0] == 0 {
            return attempt;
        }
        let inline = self.failures[label.0] == 1 && rest.len() <= MOST_ROWS_INLINED;
        let fallback = self.block(|this| this.rows(rest, otherwise));
        if inline {
            replace_failure(&mut attempt, label, &mut Some(fallback));
            return attempt;
        }
        Expr::Try(vec![(label, attempt.into())], Box::new(fallback))
    }

    fn switch(&mut self, local: Local, rows: Vec<Row<'p>>, otherwise: Otherwise) -> Expr {
        let mut groups: Vec<(Test, &'p Pat, Vec<Row<'p>>)> = Vec::new();
        for row in rows {
            let Some(&(_, pat)) = row.tests.iter().find(|(tested, _)| *tested == local) else { continue };
            let Some(test) = test_of(pat) else { continue };
            match groups.iter_mut().find(|(known, ..)| *known == test) {
                Some((.., rows)) => rows.push(row),
                None => groups.push((test, pat, vec![row])),
            }
        }
        let covered = match groups.first() {
            Some((Test::Literal(Literal::Bool(_)), ..)) => groups.len() == 2,
            Some((Test::Shape(Shape::Con(con)), ..)) => {
                groups.len() == self.program[self.program[*con].datatype].constructors.len()
            }
            _ => false,
        };
        let cases = groups.into_iter().map(|(test, pat, rows)| self.case(local, test, pat, rows, otherwise)).collect();
        let default = (!covered).then(|| self.unmatched(otherwise).into());
        Expr::Switch(Box::new(Switch { source: local.into(), cases, default }))
    }

    fn case(&mut self, local: Local, test: Test, pat: &'p Pat, mut rows: Vec<Row<'p>>, otherwise: Otherwise) -> Case {
        let shape = if let Test::Shape(shape) = test { Some(shape) } else { None };
        let fields = shape.map_or_else(Vec::new, |shape| self.fields(shape, pat));
        let mut body = self.block(|this| {
            let inside = shape.and_then(|shape| this.argument(shape, pat, &fields));
            rows.iter_mut().for_each(|row| this.advance(row, local, inside.as_ref()));
            this.rows(rows, otherwise)
        });
        if let Some(tag) = shape.and_then(|shape| self.tag(shape)) {
            let same = Expr::Op(Op::HasTag, vec![fields[0].into(), tag.into()]);
            body = Expr::If(Box::new(same), Box::new(body), Box::new(self.unmatched(otherwise).into())).into();
        }
        Case { test, fields, body }
    }

    fn arm_body(&mut self, arm: &'p Arm) -> Expr {
        if self.facts.dead_arms.contains(&arm.site) {
            return Expr::DeadArm(Box::new(self.block(|this| this.expr(&arm.body))));
        }
        self.expr(&arm.body)
    }

    fn unmatched(&mut self, otherwise: Otherwise) -> Expr {
        match otherwise {
            Otherwise::Dead => Expr::Dead,
            Otherwise::RaiseAgain(exception) => Expr::Raise(Box::new(exception.into())),
            Otherwise::Fail(label) => {
                self.failures[label.0] += 1;
                Expr::Fail(label)
            }
        }
    }

    /// The parts of a tuple, or the contents of a ref.
    fn look_inside(&mut self, local: Local, pat: &Pat) -> Value {
        let PatKind::Ref(inner) = &pat.kind else {
            return Value::Parts(pat.ty.clone(), self.parts(Value::Local(local)));
        };
        let (operands, result) = (vec![pat.ty.clone()], inner.ty.clone());
        let read = Op::Primitive { primitive: Primitive::RefGet, operands, result, proved: false };
        Value::Local(self.name(Expr::Op(read, vec![local.into()]), &inner.ty))
    }

    /// New variables for the fields of the pattern's constructor.
    fn fields(&mut self, shape: Shape, pat: &Pat) -> Vec<Local> {
        if self.tag(shape).is_some() {
            return vec![self.local(pat.ty.clone())];
        }
        let Some(arg) = inner_pattern(pat) else { return Vec::new() };
        let types = if self.is_spread(shape) { super::flat(&arg.ty) } else { vec![arg.ty.clone()] };
        types.into_iter().map(|ty| self.local(ty)).collect()
    }

    /// The constructor's argument, from its fields.
    fn argument(&mut self, shape: Shape, pat: &Pat, fields: &[Local]) -> Option<Value> {
        let ty: &Ty = &inner_pattern(pat)?.ty;
        Some(match (shape, self.tag(shape)) {
            (Shape::Exn(exception), Some(tag)) => {
                let payload = Expr::Op(Op::Payload(exception, ty.clone()), vec![fields[0].into(), tag.into()]);
                Value::Local(self.name(payload, ty))
            }
            _ if self.is_spread(shape) => Value::Parts(ty.clone(), fields.iter().copied().map(Value::Local).collect()),
            _ => Value::Local(fields[0]),
        })
    }

    fn is_spread(&self, shape: Shape) -> bool {
        let declared = match shape {
            Shape::Product => None,
            Shape::Con(con) => self.program[con].arg.as_ref(),
            Shape::Exn(exception) => self.program[exception].arg.as_ref(),
        };
        declared.is_some_and(|arg| spreads(&arg.erase()))
    }

    fn tag(&self, shape: Shape) -> Option<Local> {
        if let Shape::Exn(exception) = shape { self.tags.get(&exception).copied() } else { None }
    }

    /// The `faults` and `stops` of a handler with these arms.
    pub(super) fn caught_by(&self, arms: &[Arm]) -> (Faults, Vec<ExnId>) {
        let (mut faults, mut stops) = (Faults::NONE, Vec::new());
        for whole in arms.iter().flat_map(|arm| &arm.pats) {
            let mut pat = whole;
            while let PatKind::As(_, inner) | PatKind::Annotated(inner, ..) = &pat.kind {
                pat = inner;
            }
            let PatKind::Exn(exception, arg) = &pat.kind else { return (Faults::ALL, stops) };
            faults = faults.and(Faults::of(self.fault(*exception).as_slice()));
            if std::ptr::eq(pat, bare_pattern(whole)) && arg.as_deref().is_none_or(|arg| self.always_matches(arg)) {
                stops.push(*exception);
            }
        }
        (faults, stops)
    }

    fn always_matches(&self, pat: &Pat) -> bool {
        match &pat.kind {
            PatKind::Wildcard | PatKind::Var(_) => true,
            PatKind::Literal(_) | PatKind::Exn(..) => false,
            PatKind::As(_, inner) | PatKind::Annotated(inner, ..) | PatKind::Ref(inner) => self.always_matches(inner),
            PatKind::Tuple(parts) => parts.iter().all(|part| self.always_matches(part)),
            PatKind::Con(con, arg) => {
                self.program[self.program[*con].datatype].constructors.len() == 1
                    && arg.as_deref().is_none_or(|arg| self.always_matches(arg))
            }
        }
    }
}

/// None for a tuple or a ref, which need only be looked into.
fn test_of(pat: &Pat) -> Option<Test> {
    match &pat.kind {
        PatKind::Literal(literal) => Some(Test::Literal(literal.clone())),
        PatKind::Con(con, _) => Some(Test::Shape(Shape::Con(*con))),
        PatKind::Exn(exception, _) => Some(Test::Shape(Shape::Exn(*exception))),
        _ => None,
    }
}

/// What is matched against the inside of the value. A tuple pattern is matched again, against the parts.
fn inner_pattern(pat: &Pat) -> Option<&Pat> {
    match &pat.kind {
        PatKind::Con(_, arg) | PatKind::Exn(_, arg) => arg.as_deref(),
        PatKind::Ref(inner) => Some(inner),
        PatKind::Tuple(_) => Some(pat),
        _ => None,
    }
}

fn replace_failure(expr: &mut Expr, label: Label, fallback: &mut Option<Block>) {
    expr.blocks_mut(|block| match block.value {
        Expr::Fail(failed) if failed == label => {
            if let Some(fallback) = fallback.take() {
                block.stmts.extend(fallback.stmts);
                block.value = fallback.value;
            }
        }
        _ if fallback.is_some() => replace_failure(&mut block.value, label, fallback),
        _ => {}
    });
}
