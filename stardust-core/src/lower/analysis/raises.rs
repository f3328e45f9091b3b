//! Which of the user's `raise`s can escape each function. This decides whether Rust sees a `Result`.
//!
//! It is finer than [`super::Failure`]. A handler removes the exceptions that it is sure to stop. A function that calls
//! a parameter records just that, so `foldl` raises only what the closure given to it raises. Any other function value
//! may be any closure of the program whose type fits.
//!
//! Touching mutable state is followed in the same way, as an exception that no handler stops.

use super::modes::Modes;
use crate::infer::tree::{ExnId, Program, Scope, Ty};
use crate::lower::ir::{Block, Call, Expr, FunctionId, Handle, Local, Op, Shape, Stmt, Unit};
use crate::lower::primitives::{self, Demand};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Raised {
    Exception(ExnId),
    /// A value of type `exn` from who knows where.
    Any,
    State,
}

type Set = BTreeSet<Raised>;

#[derive(Clone, Default, PartialEq, Eq)]
struct Effect {
    own: Set,
    /// The parameters that it calls, each with what is stopped around all those calls.
    through: BTreeMap<Local, Set>,
}

pub struct Raises {
    functions: Vec<Effect>,
    /// What the closures that are kept as values raise, by their argument and result types.
    closures: BTreeMap<(Ty, Ty), Set>,
    /// The exceptions of which the program builds values.
    built: BTreeSet<ExnId>,
}

impl Raises {
    pub fn infer(unit: &Unit, program: &Program, modes: &Modes, order: &[FunctionId]) -> Raises {
        let functions = vec![Effect::default(); unit.functions.len()];
        let mut raises = Raises { functions, closures: BTreeMap::new(), built: BTreeSet::new() };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in order {
                let (params, handled) = (&unit[id].params, Vec::new());
                let mut walk = Walk { unit, program, modes, raises: &mut raises, params, handled, changed: false };
                let effect = walk.block(&unit[id].body);
                changed |= walk.changed || effect != raises.functions[id.0];
                raises.functions[id.0] = effect;
            }
        }
        raises
    }

    /// What can escape when Rust calls the function. Empty if it needs no `Result`.
    pub fn escaping(&self, function: FunctionId) -> Vec<Raised> {
        self.visible(&self.functions[function.0].own)
    }

    /// What can escape a function value of this type.
    pub fn escaping_value(&self, ty: &Ty) -> Vec<Raised> {
        self.visible(&self.of_type(ty))
    }

    /// Makes each top-level value that touches state force the last one before it that does, so that effects happen in
    /// the order written. Says whether it changed anything.
    pub fn keep_values_in_order(&self, unit: &mut Unit) -> bool {
        let touches_state = |id: &FunctionId| self.functions[id.0].own.contains(&Raised::State);
        let ordered: Vec<FunctionId> = unit.values.iter().copied().filter(touches_state).collect();
        for pair in ordered.windows(2) {
            let force = Call { function: pair[0], instance: Vec::new(), args: Vec::new(), jump: false };
            unit.functions[pair[1].0].body.stmts.insert(0, Stmt::Do(Expr::Call(force)));
        }
        ordered.len() > 1
    }

    fn visible(&self, set: &Set) -> Vec<Raised> {
        let built = self.built.iter().filter(|_| set.contains(&Raised::Any)).copied().map(Raised::Exception);
        set.iter()
            .copied()
            .filter(|raised| *raised != Raised::State)
            .chain(built)
            .collect::<Set>()
            .into_iter()
            .collect()
    }

    fn of_type(&self, ty: &Ty) -> Set {
        let Ty::Arrow(from, to) = ty else { return Set::new() };
        let fitting = self.closures.iter().filter(|((a, b), _)| may_be_same(a, from) && may_be_same(b, to));
        fitting.flat_map(|(_, raised)| raised).copied().collect()
    }
}

/// One pass over one function.
struct Walk<'a> {
    unit: &'a Unit,
    program: &'a Program,
    modes: &'a Modes,
    raises: &'a mut Raises,
    params: &'a [Local],
    /// For each handler around this point, its exception and what raising that again would raise.
    handled: Vec<(Local, Effect)>,
    changed: bool,
}

impl Walk<'_> {
    fn block(&mut self, block: &Block) -> Effect {
        let mut effect = Effect::default();
        block.exprs().for_each(|expr| self.expr(expr, &mut effect));
        effect
    }

    fn expr(&mut self, expr: &Expr, effect: &mut Effect) {
        for (position, operand) in expr.operands().iter().enumerate() {
            match self.stopped_around_calls(expr, position) {
                Some((ty, stopped)) => {
                    let lent = self.modes.of_operand(self.unit, expr, position) == Demand::View;
                    let called = self.callee(operand, &ty, lent, effect);
                    effect.add(called, &stopped);
                }
                None => self.expr(operand, effect),
            }
        }
        match expr {
            Expr::Build(Shape::Exn(exception), ..) => drop(self.raises.built.insert(*exception)),
            Expr::Call(call) => effect.own.extend(&self.raises.functions[call.function.0].own),
            Expr::Op(Op::Primitive { primitive, .. }, _) if !primitives::touches_state(*primitive) => {}
            Expr::Op(Op::Primitive { .. } | Op::Foreign(..), _) => drop(effect.own.insert(Raised::State)),
            Expr::Closure(_) => drop(self.callee(expr, &Ty::unit(), false, effect)),
            Expr::Raise(exception) => effect.add(self.raised(exception), &Set::new()),
            Expr::Handle(handle) => self.handle(handle, effect),
            _ => expr.blocks(|block| effect.add(self.block(block), &Set::new())),
        }
    }

    /// If the expression calls that operand: its type, and what is stopped around the calls.
    fn stopped_around_calls(&self, expr: &Expr, position: usize) -> Option<(Ty, Set)> {
        match (expr, position) {
            (Expr::Op(Op::Apply(ty), _), 0) => Some((ty.clone(), Set::new())),
            (Expr::Op(Op::Primitive { primitive, operands, .. }, _), 1) if primitives::calls_back(*primitive) => {
                Some((operands.get(1)?.clone(), Set::new()))
            }
            (Expr::Call(call), _) => {
                let callee = &self.unit[call.function];
                let param = callee.params.get(position)?;
                let stopped = self.raises.functions[call.function.0].through.get(param)?;
                Some((self.unit[*param].ty.substitute(&callee.generics, &call.instance), stopped.clone()))
            }
            _ => None,
        }
    }

    /// The effect of calling a function value. That of evaluating it is added to `effect`.
    fn callee(&mut self, function: &Expr, ty: &Ty, lent: bool, effect: &mut Effect) -> Effect {
        match function {
            Expr::Use(used) if self.params.contains(&used.local) => {
                Effect { own: Set::new(), through: BTreeMap::from([(used.local, Set::new())]) }
            }
            Expr::Closure(closure) => {
                let called = self.block(&closure.body);
                if !lent {
                    self.keep_closure((self.unit[closure.param].ty.clone(), closure.result.clone()), &called);
                }
                called
            }
            _ => {
                self.expr(function, effect);
                Effect { own: self.raises.of_type(ty), through: BTreeMap::new() }
            }
        }
    }

    /// A closure that is kept may carry a local exception past a handler for another evaluation of its declaration.
    fn keep_closure(&mut self, ty: (Ty, Ty), effect: &Effect) {
        let mut all = effect.own.clone();
        for (param, stopped) in &effect.through {
            all.extend(self.raises.of_type(&self.unit[*param].ty).difference(stopped));
        }
        for raised in all {
            let is_local = matches!(raised, Raised::Exception(id) if self.program[id].header.scope == Scope::Local);
            let known = self.raises.closures.entry(ty.clone()).or_default();
            self.changed |= known.insert(if is_local { Raised::Any } else { raised });
        }
    }

    fn raised(&self, exception: &Expr) -> Effect {
        let just = |raised| Effect { own: Set::from([raised]), through: BTreeMap::new() };
        match exception {
            Expr::Build(Shape::Exn(exception), ..) => just(Raised::Exception(*exception)),
            Expr::Use(used) if let Some((_, again)) = self.handled.iter().find(|(local, _)| *local == used.local) => {
                again.clone()
            }
            _ => just(Raised::Any),
        }
    }

    fn handle(&mut self, handle: &Handle, effect: &mut Effect) {
        let body = self.block(&handle.body);
        let mut again = Effect::default();
        again.add(body.clone(), &handle.stops.iter().copied().map(Raised::Exception).collect());
        let every = (0..self.program.exceptions.len()).map(|id| Raised::Exception(ExnId(id as u32)));
        effect.add(body, &every.chain([Raised::Any]).collect());
        self.handled.push((handle.exception, again));
        effect.add(self.block(&handle.handler), &Set::new());
        self.handled.pop();
    }
}

impl Effect {
    fn add(&mut self, other: Effect, stopped: &Set) {
        self.own.extend(other.own.difference(stopped));
        for (param, mut around) in other.through {
            around.extend(stopped);
            self.through
                .entry(param)
                .and_modify(|known| known.retain(|raised| around.contains(raised)))
                .or_insert(around);
        }
    }
}

/// Whether the types agree wherever neither has a variable.
pub fn may_be_same(a: &Ty, b: &Ty) -> bool {
    let parts_may = || a.parts().into_iter().zip(b.parts()).all(|(a, b)| may_be_same(a, b));
    match (a, b) {
        (Ty::Var(_), _) | (_, Ty::Var(_)) => true,
        (Ty::Con(x, _), Ty::Con(y, _)) => x == y && parts_may(),
        (Ty::Tuple(x), Ty::Tuple(y)) => x.len() == y.len() && parts_may(),
        (Ty::Record(x), Ty::Record(y)) => {
            x.iter().map(|field| &field.0).eq(y.iter().map(|field| &field.0)) && parts_may()
        }
        (Ty::Arrow(..), Ty::Arrow(..)) => parts_may(),
        _ => false,
    }
}
