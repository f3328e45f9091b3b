//! Holds values to their annotations, for as long as they live.
//!
//! A function is wrapped. At each call its argument must fit some conjunct. The result must then fit one of the
//! conjuncts that may apply, and all of those that surely do. When just one may, it is the one that the checker used,
//! so the functions and cells in the argument and the result are held to it in turn.

use super::index::{Guess, Term};
use super::value::{Cells, Closure, Entry, Env, Value};
use super::{Fault, Machine, Outcome, violated};
use stardust_core::infer::tree::{Alternative, ExprKind, PatKind, Refined, VarId};
use stardust_core::span::Span;
use std::rc::Rc;

/// A cell that is passed around a loop would otherwise gain one for each round.
const MAX_INVARIANTS: usize = 6;

pub struct Monitor<'p> {
    inner: Value<'p>,
    /// Function types. Empty if an earlier curried argument fitted none.
    types: Vec<Expected<'p>>,
    source: Source,
}

/// A type that a value may be meant to have. It must have it if the guess is sure.
#[derive(Clone)]
pub struct Expected<'p> {
    pub ty: &'p Refined,
    pub env: Env<'p>,
    pub guess: Guess,
}

/// Where a type is written.
#[derive(Clone, Copy)]
pub struct Source {
    pub span: Span,
    /// Whether it annotates this very `fun` or `fn`, whose body may then mention its indices.
    pub is_definition: bool,
}

impl<'p> Expected<'p> {
    pub fn surely(ty: &'p Refined, env: &Env<'p>) -> Vec<Expected<'p>> {
        vec![Expected { ty, env: env.clone(), guess: Guess::default() }]
    }
}

impl<'p> Machine<'p> {
    /// Holds the value of a variable to the variable's annotation, if it has one.
    pub(super) fn annotate(&mut self, var: VarId, value: Value<'p>, is_definition: bool, env: &Env<'p>) -> Outcome<'p> {
        let declared = &self.program[var];
        let Some(annotation) = declared.annotation.as_ref().filter(|_| declared.header.span != Span::NOWHERE) else {
            return Ok(value);
        };
        let mut expected = Vec::new();
        for alternative in &annotation.alternatives {
            let env = self.open(&alternative.indices, env);
            for way in self.fit_context(alternative, &env)? {
                let guess = if annotation.alternatives.len() > 1 { way.doubted() } else { way };
                expected.push(Expected { ty: &alternative.ty, env: env.clone(), guess });
            }
        }
        self.enforce(value, expected, Source { span: annotation.span, is_definition })
    }

    fn fit_context(&mut self, alternative: &'p Alternative, env: &Env<'p>) -> Outcome<'p, Vec<Guess>> {
        let mut bounds = alternative.bounds.iter().map(|bound| Term::of(bound, env));
        let mut ways = Vec::from_iter(bounds.try_fold(Guess::default(), Guess::assume));
        for (var, ty) in &alternative.context {
            // A top-level value is not forced by being named here.
            let value = self.local(*var, env)?;
            for way in std::mem::take(&mut ways) {
                ways.extend(match &value {
                    Some(value) => self.fit(value, ty, env, way)?,
                    None => vec![way.doubted()],
                });
            }
        }
        Ok(ways)
    }

    pub(super) fn enforce(&mut self, value: Value<'p>, types: Vec<Expected<'p>>, source: Source) -> Outcome<'p> {
        if !types.is_empty() && types.iter().all(|each| is_function(each.ty)) {
            return Ok(Value::Monitored(Rc::new(Monitor { inner: value, types, source })));
        }
        let mut fitting = Vec::new();
        for Expected { ty, env, guess } in types {
            let (must_fit, ways) = (guess.is_sure(), self.fit(&value, ty, &env, guess)?);
            if must_fit && ways.is_empty() {
                return violated(Fault::ValueLacksItsType, source.span);
            }
            fitting.extend(ways.into_iter().map(|way| (ty, env.clone(), way)));
        }
        match &fitting[..] {
            [] => violated(Fault::ValueLacksItsType, source.span),
            [(ty, env, way)] => self.watch(value, ty, &env.settled(way), source.span),
            _ => Ok(value),
        }
    }

    /// Keeps an eye on the functions and cells in a value that is known by this type alone.
    fn watch(&mut self, value: Value<'p>, ty: &'p Refined, env: &Env<'p>, span: Span) -> Outcome<'p> {
        match (ty, &value) {
            _ if is_function(ty) => {
                self.enforce(value, Expected::surely(ty, env), Source { span, is_definition: false })
            }
            (Refined::Assert(_, body), _) => self.watch(value, body, env, span),
            (
                Refined::Exists(vars, body),
                Value::Tuple(_) | Value::Cells(_) | Value::Closure(_) | Value::Monitored(_),
            ) => {
                let inside = self.open(vars, env);
                match &self.fit(&value, body, &inside, Guess::default())?[..] {
                    [only] => self.watch(value, body, &inside.settled(only), span),
                    _ => Ok(value),
                }
            }
            (Refined::Tuple(types), Value::Tuple(parts)) => {
                let parts = parts.iter().zip(types).map(|(part, ty)| self.watch(part.clone(), ty, env, span));
                Ok(Value::Tuple(parts.collect::<Result<_, _>>()?))
            }
            (Refined::Atom(atom), Value::Cells(cells)) => {
                let mut invariants = cells.invariants.borrow_mut();
                invariants.truncate(MAX_INVARIANTS - 1);
                invariants.push((&atom.args[0], env.clone()));
                Ok(value.clone())
            }
            _ => Ok(value),
        }
    }

    pub(super) fn store(&mut self, cells: &Cells<'p>, at: usize, item: &Value<'p>, span: Span) -> Outcome<'p> {
        for (ty, env) in cells.invariants.borrow().iter() {
            if self.fit(item, ty, env, Guess::default())?.is_empty() {
                return violated(Fault::CellLacksItsType, span);
            }
        }
        cells.items.borrow_mut()[at] = item.clone();
        Ok(Value::unit())
    }

    pub(super) fn call_monitored(&mut self, monitor: &Monitor<'p>, mut arg: Value<'p>, span: Span) -> Outcome<'p> {
        let mut calls = self.conjuncts_for(&monitor.types, &arg)?;
        let (mut inner, waits) = (monitor.inner.clone(), only_binds(&monitor.inner));
        let source = Source { is_definition: monitor.source.is_definition && waits, ..monitor.source };
        match &calls[..] {
            // The next argument may never come, and then this one does no harm.
            [] if waits => {
                let inner = self.call(&inner, arg, None, span)?;
                return Ok(Value::Monitored(Rc::new(Monitor { inner, types: Vec::new(), source })));
            }
            [] => return violated(Fault::ArgumentLacksItsType, span),
            [(param, result)] => {
                let indices = result.env.settled(&result.guess);
                arg = self.watch(arg, param, &indices, source.span)?;
                if let (Value::Closure(closure), true) = (&inner, monitor.source.is_definition) {
                    let env = closure.env.with(Entry::IndicesOf(indices));
                    inner = Value::Closure(Rc::new(Closure { env, ..Closure::clone(closure) }));
                }
            }
            _ => {}
        }
        let cells_before = self.cells_made;
        let value = self.call(&inner, arg, None, span)?;
        // A new cell is made for the one conjunct that the checker chose, and a function in the result may hold it.
        if self.cells_made > cells_before && calls.len() > 1 {
            for (_, result) in calls.iter_mut().filter(|(_, result)| is_function(result.ty)) {
                result.guess = result.guess.clone().doubted();
            }
        }
        self.enforce(value, calls.into_iter().map(|(_, result)| result).collect(), source)
    }

    /// The parameter and the result of each conjunct that the argument may fit.
    pub(super) fn conjuncts_for(
        &mut self,
        types: &[Expected<'p>],
        arg: &Value<'p>,
    ) -> Outcome<'p, Vec<(&'p Refined, Expected<'p>)>> {
        let (mut todo, mut found) = (types.to_vec(), Vec::new());
        while let Some(Expected { ty, env, guess }) = todo.pop() {
            match ty {
                Refined::And(parts) => {
                    todo.extend(parts.iter().map(|ty| Expected { ty, env: env.clone(), guess: guess.clone() }));
                }
                Refined::All(vars, ty) => todo.push(Expected { ty, env: self.open(vars, &env), guess }),
                Refined::Guard(guard, ty) => {
                    todo.extend(guess.assume(Term::of(&guard.holds, &env)).map(|guess| Expected { ty, env, guess }));
                }
                Refined::Arrow(param, ty) => {
                    let ways = self.fit(arg, param, &env, guess)?.into_iter();
                    found.extend(ways.map(|guess| (&**param, Expected { ty, env: env.clone(), guess })));
                }
                _ => {}
            }
        }
        Ok(found)
    }
}

impl<'p> Monitor<'p> {
    pub fn types(&self) -> &[Expected<'p>] {
        &self.types
    }
}

fn is_function(ty: &Refined) -> bool {
    match ty {
        Refined::Arrow(..) => true,
        Refined::All(_, body) | Refined::Guard(_, body) => is_function(body),
        Refined::And(parts) => parts.iter().all(is_function),
        _ => false,
    }
}

/// Whether the function does nothing with its next argument but wait for another.
fn only_binds(function: &Value<'_>) -> bool {
    match function {
        Value::Monitored(monitor) => only_binds(&monitor.inner),
        Value::Closure(closure) => match &closure.lambda.arms[..] {
            _ if closure.args.len() + 1 < closure.lambda.arity() => true,
            [only] => {
                matches!(only.body.kind, ExprKind::Lambda(_))
                    && only.pats.iter().all(|pat| matches!(pat.kind, PatKind::Var(_)))
            }
            _ => false,
        },
        _ => false,
    }
}
