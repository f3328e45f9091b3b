//! Choices that wait for more to be known: which copy of a value with several ML types a use means, the type of an
//! operator's operands, and the fields of a record. All are made by the end of the top-level declaration.

use crate::infer::draft::{Arm, Expr, ExprKind, Pat, PatKind};
use crate::infer::report::{Failure, Problem, Result};
use crate::infer::state::Infer;
use crate::infer::tree::{TyCon, VarId};
use crate::infer::types::Type;
use crate::span::Span;
use std::rc::Rc;

#[derive(Default)]
pub struct Unsettled {
    pub operands: Vec<Type>,
    pub records: Vec<(Type, Span)>,
    uses: Vec<Use>,
}

pub struct UnsettledMark {
    operands: usize,
    records: usize,
    uses: Vec<Use>,
}

/// A use of a value with several ML types.
#[derive(Clone)]
struct Use {
    choice: usize,
    copies: Rc<[VarId]>,
    arity: usize,
    /// Whether the copies are polymorphic here, which they are not inside their own group.
    polymorphic: bool,
    ty: Type,
    name: Span,
    /// The name, with its arguments if it has some.
    span: Span,
}

/// What to do with a use that several copies fit.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    Wait,
    TakeFirst,
}

impl Unsettled {
    pub fn mark(&self) -> UnsettledMark {
        UnsettledMark { operands: self.operands.len(), records: self.records.len(), uses: self.uses.clone() }
    }

    pub fn restore(&mut self, mark: &UnsettledMark) {
        self.operands.truncate(mark.operands);
        self.records.truncate(mark.records);
        self.uses.clone_from(&mark.uses);
    }
}

impl Infer<'_> {
    pub fn overloaded(&mut self, copies: Rc<[VarId]>, arity: usize, span: Span) -> Expr {
        let (choice, ty) = (self.choices.len(), self.fresh());
        self.choices.push(None);
        let polymorphic = copies.iter().any(|copy| !self.program[*copy].generics.is_empty());
        self.cx.unsettled.uses.push(Use { choice, copies, arity, polymorphic, ty, name: span, span });
        Expr { span, ty, kind: ExprKind::Choice(choice) }
    }

    /// Applies a use to arguments that have been checked, and that usually decide it.
    pub fn call_overloaded(&mut self, choice: usize, function: Expr, args: Vec<Expr>, span: Span) -> Result<ExprKind> {
        if let Some(at) = self.cx.unsettled.uses.iter().rposition(|other| other.choice == choice) {
            let waiting = Use { span, ..self.cx.unsettled.uses.remove(at) };
            if !self.choose(&waiting, Tie::Wait)? {
                self.cx.unsettled.uses.push(waiting);
            }
        }
        // A `case` on the arguments tells `refine` more than a call of a `fn` would.
        let fits = |made: &mut Expr| matches!(&made.kind, ExprKind::Lambda(arms) if arms[0].pats.len() == args.len());
        match self.choices[choice].take_if(fits) {
            Some(Expr { kind: ExprKind::Lambda(arms), .. }) => Ok(self.case_on_all(args, arms, span)),
            _ => Ok(ExprKind::Apply(Box::new(function), args)),
        }
    }

    /// Makes the choices that the types now decide, and keeps what the others depend on from being generalised.
    pub fn settle_what_is_known(&mut self, level: u32) -> Result<()> {
        while self.choose_where_decided()? {}
        for waiting in &self.cx.unsettled.uses {
            self.types.hold(waiting.ty, level).map_err(|_| Problem::TooLarge.at(waiting.span))?;
        }
        Ok(())
    }

    /// Makes every choice of copy that is left, by taking the first that fits.
    pub fn settle_uses(&mut self) -> Result<()> {
        loop {
            while self.choose_where_decided()? {}
            if self.cx.unsettled.uses.is_empty() {
                return Ok(());
            }
            let first = self.cx.unsettled.uses.remove(0);
            self.choose(&first, Tie::TakeFirst)?;
        }
    }

    /// Ends a top-level declaration.
    pub fn settle_everything(&mut self) -> Result<()> {
        self.settle_uses()?;
        for operand in std::mem::take(&mut self.cx.unsettled.operands) {
            if self.types.is_unknown(operand) {
                let int = self.types.base(TyCon::Int);
                self.unify(int, operand, Span::NOWHERE)?;
            }
        }
        let records = std::mem::take(&mut self.cx.unsettled.records);
        match records.into_iter().find(|(ty, _)| self.types.is_unknown(*ty)) {
            Some((ty, span)) => Err(Problem::UnknownRecord(self.show(ty)).at(span)),
            None => Ok(()),
        }
    }

    /// Tells whether it made any choice.
    pub fn choose_where_decided(&mut self) -> Result<bool> {
        let mut progress = false;
        for waiting in std::mem::take(&mut self.cx.unsettled.uses) {
            match self.choose(&waiting, Tie::Wait)? {
                true => progress = true,
                false => self.cx.unsettled.uses.push(waiting),
            }
        }
        Ok(progress)
    }

    /// Tells whether the choice is made.
    fn choose(&mut self, at: &Use, tie: Tie) -> Result<bool> {
        let mut fitting = self.copies(at)?;
        fitting.retain(|copy| self.types.fits(copy.ty, at.ty));
        let made = match fitting.len() {
            0 if tie == Tie::Wait && self.types.as_arrow(at.ty).is_some_and(|(param, _)| self.types.is_free(param)) => {
                return Ok(false);
            }
            0 => self.dispatch(at)?,
            2.. if tie == Tie::Wait => return Ok(false),
            _ => fitting.swap_remove(0),
        };
        self.unify(made.ty, at.ty, at.span)?;
        self.choices[at.choice] = Some(made);
        Ok(true)
    }

    /// Each copy, at a new instance.
    fn copies(&mut self, at: &Use) -> Result<Vec<Expr>> {
        let copy = |&var: &VarId| {
            let used = self.instantiate(var, at.name)?;
            let inside_group = || Expr { span: at.name, ty: self.var_type(var), kind: ExprKind::Var(var, Vec::new()) };
            Ok(if at.polymorphic { used } else { inside_group() })
        };
        at.copies.iter().map(copy).collect()
    }

    /// A function that takes the unions in its arguments apart, calls the right copy for each case, and injects the
    /// results where they differ or a union is expected.
    fn dispatch(&mut self, at: &Use) -> Result<Expr> {
        let (mut params, mut result) = (Vec::new(), at.ty);
        while let Some((param, rest)) = self.types.as_arrow(result).filter(|_| params.len() < at.arity) {
            params.push(param);
            result = rest;
        }
        let takes_unions = at.copies.iter().any(|copy| self.mentions_union(self.var_type(*copy)));
        if params.is_empty() || !takes_unions && !self.mentions_union(at.ty) {
            return Err(self.no_copy_fits(at));
        }
        let (mut patterns, mut calls) = (Vec::new(), Vec::new());
        for case in self.cases(&params, "part", at.span)? {
            let (pats, args) = case.into_iter().unzip();
            patterns.push(pats);
            calls.push(self.call_of_copy(at, args)?);
        }
        let bodies = self.join(calls, result)?;
        let arms = patterns.into_iter().zip(bodies).map(|(pats, body)| Arm { pats, body }).collect();
        Ok(Expr { span: at.span, ty: at.ty, kind: ExprKind::Lambda(arms) })
    }

    /// Calls the first copy that takes the arguments as they are, or else the first that takes them once injected.
    fn call_of_copy(&mut self, at: &Use, args: Vec<Expr>) -> Result<Expr> {
        let result = self.fresh();
        let wanted = args.iter().rfold(result, |rest, arg| self.types.arrow(arg.ty, rest));
        let mut copies = self.copies(at)?;
        let exact = copies.iter().position(|copy| self.types.fits(copy.ty, wanted));
        let Some(chosen) = exact.or_else(|| copies.iter().position(|copy| self.accepts(copy.ty, &args))) else {
            return Err(self.no_copy_fits(&Use { ty: wanted, ..at.clone() }).suspecting(at.span));
        };
        let copy = copies.swap_remove(chosen);
        let (args, ty) = self.fit_arguments(copy.ty, args).ok_or_else(|| self.no_copy_fits(at))?;
        Ok(Expr { span: at.span, ty, kind: ExprKind::Apply(Box::new(copy), args) })
    }

    /// Changes nothing.
    fn accepts(&mut self, function: Type, args: &[Expr]) -> bool {
        let before = self.snapshot();
        let stand_ins = args.iter().map(|arg| Expr { kind: ExprKind::Hole, ..*arg }).collect();
        let accepts = self.fit_arguments(function, stand_ins).is_some();
        self.retract(&before);
        accepts
    }

    /// The arguments at the function's parameter types, and the type of the call.
    fn fit_arguments(&mut self, mut function: Type, args: Vec<Expr>) -> Option<(Vec<Expr>, Type)> {
        let fit = |arg| {
            let (param, result) = self.types.as_arrow(function)?;
            function = result;
            self.fit(arg, param).ok()
        };
        Some((args.into_iter().map(fit).collect::<Option<_>>()?, function))
    }

    fn no_copy_fits(&self, at: &Use) -> Failure {
        let name = self.program[at.copies[0]].header.name.clone();
        let offered = at.copies.iter().map(|copy| self.show(self.var_type(*copy))).collect();
        let failure = Problem::NoCopyFits { name, wanted: self.show(at.ty), offered }.at(at.span);
        if self.mentions_union(at.ty) { failure.suspecting(at.span) } else { failure }
    }

    /// Matches the arguments, as one tuple if there are several, against the arms of a function.
    fn case_on_all(&mut self, mut args: Vec<Expr>, arms: Vec<Arm>, span: Span) -> ExprKind {
        if args.len() == 1 {
            return ExprKind::Case(Box::new(args.remove(0)), arms);
        }
        let ty = self.types.tuple(&args.iter().map(|arg| arg.ty).collect::<Vec<_>>());
        let subject = Expr { span, ty, kind: ExprKind::Tuple(args.into_iter().enumerate().collect()) };
        let tupled = |arm: Arm| Arm { pats: vec![Pat { span, ty, kind: PatKind::Tuple(arm.pats) }], body: arm.body };
        ExprKind::Case(Box::new(subject), arms.into_iter().map(tupled).collect())
    }
}
