//! Calls a program from outside, on small and extreme arguments that surely have the annotated types.

use super::index::Dimension;
use super::value::Value;
use super::{Machine, Outcome, Stop, Violation, eval};
use crate::random::Random;
use stardust_core::infer::tree::{DataId, Scope, Ty, TyCon, VarId};
use std::rc::Rc;

const FUEL_FOR_A_CALL: usize = 4_000;
const FUEL_FOR_MAIN: usize = 400_000;
const CALLS: usize = 24;
const ATTEMPTS: usize = 80;
const DEPTH: usize = 4;
const EXTREMES: [i64; 6] = [i64::MAX, i64::MIN, i64::MAX - 1, i64::MIN + 1, 1 << 62, -(1 << 62)];

impl<'p> Machine<'p> {
    /// The last declaration goes first, so that it finds the values before it unforced.
    pub(super) fn probe_all(&mut self) -> Result<(), Violation> {
        let mut random = Random::new(0);
        for var in self.program.decs.iter().rev().flat_map(eval::variables) {
            let attempts = if matches!(self.program[var].ty, Ty::Arrow(..)) { ATTEMPTS } else { 1 };
            let (enough, mut abandoned) = (self.trace.finished_calls + CALLS, 0);
            for _ in 0..attempts {
                self.fuel = FUEL_FOR_A_CALL;
                let outcome = self.probe(var, &mut random);
                abandoned += usize::from(matches!(outcome, Err(Stop::Abandoned)));
                self.account(outcome)?;
                if self.trace.finished_calls >= enough || abandoned > 3 {
                    break;
                }
            }
        }
        Ok(())
    }

    pub(super) fn call_main(&mut self) -> Result<(), Violation> {
        let program = self.program;
        let is_main =
            |var: &VarId| &*program[*var].header.name == "main" && program[*var].header.scope == Scope::Exported;
        let Some(var) = program.decs.iter().flat_map(eval::variables).find(is_main) else { return Ok(()) };
        self.fuel = FUEL_FOR_MAIN;
        let outcome = self.global(var).and_then(|main| self.call(&main, Value::unit(), None, program[var].header.span));
        self.account(outcome.map(|_| true))
    }

    fn account(&mut self, outcome: Outcome<'p, bool>) -> Result<(), Violation> {
        match outcome {
            Ok(true) | Err(Stop::Raised(_)) => self.trace.finished_calls += 1,
            Ok(false) | Err(Stop::Abandoned) => {}
            Err(Stop::Violated(violation)) => return Err(violation),
        }
        Ok(())
    }

    /// Gives a variable all its curried arguments. `false` if those that were drawn are not allowed.
    fn probe(&mut self, var: VarId, random: &mut Random) -> Outcome<'p, bool> {
        let declared = &self.program[var];
        let is_fun = matches!(self.declarations[&var], stardust_core::infer::tree::Dec::Group(_));
        let (mut value, mut ty) = (self.global(var)?, &declared.ty);
        let mut types = match &value {
            Value::Monitored(monitor) if declared.annotation.is_some() => Some(monitor.types().to_vec()),
            _ if is_fun && declared.annotation.is_none() => None,
            _ => return Ok(!matches!(ty, Ty::Arrow(..))),
        };
        let mut args = Vec::new();
        while let Ty::Arrow(from, to) = ty {
            let Some(arg) = self.sample(from, DEPTH, random)? else { return Ok(false) };
            if let Some(types) = &mut types {
                self.is_choosing_arguments = true;
                let calls = self.conjuncts_for(types, &arg);
                self.is_choosing_arguments = false;
                *types = calls?.into_iter().map(|(_, result)| result).collect();
            }
            args.push(arg);
            ty = to;
        }
        if types.is_some_and(|types| !types.iter().any(|result| result.guess.is_sure())) {
            return Ok(false);
        }
        for arg in args {
            value = self.call(&value, arg, None, declared.header.span)?;
        }
        Ok(true)
    }

    /// A value with the default refinement of the type, if one is found. A type variable stands for `int`.
    fn sample(&mut self, ty: &Ty, depth: usize, random: &mut Random) -> Outcome<'p, Option<Value<'p>>> {
        let several = |this: &mut Self, types: Vec<&Ty>, random: &mut Random| {
            types.into_iter().map(|ty| this.sample(ty, depth, random)).collect::<Outcome<'p, Option<Vec<_>>>>()
        };
        Ok(match ty {
            Ty::Con(TyCon::Int, _) if depth == DEPTH && random.one_in(7) => Some(Value::Int(random.pick(&EXTREMES))),
            Ty::Var(_) | Ty::Con(TyCon::Int, _) => Some(Value::Int(random.between(-3, 4))),
            Ty::Con(TyCon::Bool, _) => Some(Value::Bool(random.one_in(2))),
            Ty::Con(TyCon::Char, _) => Some(Value::Char(random.pick(b"ab"))),
            Ty::Con(TyCon::String, _) => Some(Value::Text(b"abc"[..random.below(4)].into())),
            Ty::Con(TyCon::Real, _) => {
                Some(Value::Real(random.pick(&[0.0, 1.5, -2.0, f64::NAN]), Some(Dimension::new())))
            }
            Ty::Con(TyCon::Ref, args) => several(self, vec![&args[0]], random)?.map(|item| self.cells(item)),
            Ty::Con(TyCon::Array, args) => {
                several(self, vec![&args[0]; random.below(4)], random)?.map(|items| self.cells(items))
            }
            Ty::Con(TyCon::Vector, args) => {
                several(self, vec![&args[0]; random.below(4)], random)?.map(|items| Value::Vector(items.into()))
            }
            Ty::Con(TyCon::Data(datatype), args) => self.sample_data(*datatype, args, depth, random)?,
            Ty::Tuple(_) | Ty::Record(_) => several(self, ty.parts(), random)?.map(|parts| Value::Tuple(parts.into())),
            Ty::Con(TyCon::Exn, _) | Ty::Arrow(..) => None,
        })
    }

    fn sample_data(
        &mut self,
        id: DataId,
        args: &[Ty],
        depth: usize,
        random: &mut Random,
    ) -> Outcome<'p, Option<Value<'p>>> {
        let datatype = &self.program[id];
        for _ in 0..4 {
            self.spend(1)?;
            let con = random.pick(&datatype.constructors);
            let arg = match &self.program[con].arg {
                Some(_) if depth == 0 => continue,
                Some(ty) => match self.sample(&ty.erase().substitute(&datatype.params, args), depth - 1, random)? {
                    None => continue,
                    arg => arg,
                },
                None => None,
            };
            if self.derive(con, arg.as_ref())?.iter().any(|way| way.is_sure()) {
                return Ok(Some(Value::Con(con, arg.map(Rc::new))));
            }
        }
        Ok(None)
    }
}
