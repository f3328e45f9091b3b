//! Evaluates declarations, expressions and patterns.

use super::index::Guess;
use super::monitor::{Expected, Source};
use super::value::{Closure, Entry, Env, Tag, Value};
use super::{Fault, Machine, Outcome, Stop, violated};
use stardust_core::infer::tree::{
    Arm, Claim, ConId, Dec, ExnId, Expr, ExprKind, Index, Literal, Origin, Pat, PatKind, Refined, Site, Val, VarId,
};
use stardust_core::span::Span;
use std::rc::Rc;

/// The variables that a declaration binds.
pub fn variables(dec: &Dec) -> Vec<VarId> {
    match dec {
        Dec::Val(val) => val.pat.vars(),
        Dec::Group(group) => group.functions.iter().map(|function| function.var).collect(),
        Dec::External(var) => vec![*var],
        Dec::Datatypes(_) | Dec::Exception(_) => Vec::new(),
    }
}

/// A row of patterns that is being matched.
struct Matched<'p> {
    env: Env<'p>,
    /// They need hold only if the whole row matches.
    ascriptions: Vec<(Value<'p>, &'p Refined, Span)>,
}

impl<'p> Machine<'p> {
    fn eval(&mut self, expr: &'p Expr, env: &Env<'p>) -> Outcome<'p> {
        self.spend(1)?;
        Ok(match &expr.kind {
            ExprKind::Literal(literal) => constant(literal),
            ExprKind::Var(var, _) => self.local(*var, env)?.map_or_else(|| self.global(*var), Ok)?,
            ExprKind::Con(con, arg) => {
                let arg = arg.as_ref().map(|arg| self.eval(arg, env)).transpose()?;
                self.construct(*con, arg, expr.span)?
            }
            ExprKind::Exn(exception, arg) => self.exception(*exception, arg.as_deref(), env)?,
            ExprKind::Tuple(parts) => {
                let mut values = vec![Value::Bool(false); parts.len()];
                for (position, part) in parts {
                    values[*position] = self.eval(part, env)?;
                }
                Value::Tuple(values.into())
            }
            ExprKind::Select(position, whole) => match self.eval(whole, env)? {
                Value::Tuple(parts) => parts[*position].clone(),
                _ => panic!("only a tuple has parts"),
            },
            ExprKind::List(items) => {
                let items = items.iter().map(|item| self.eval(item, env)).collect::<Result<_, _>>()?;
                self.list(items)
            }
            ExprKind::Lambda(lambda) => Value::Closure(Rc::new(Closure { lambda, env: env.clone(), args: Vec::new() })),
            ExprKind::Apply(function, args) => {
                let mut value = self.eval(function, env)?;
                for (stage, arg) in args.iter().enumerate() {
                    let arg = self.eval(arg, env)?;
                    value = self.call(&value, arg, (stage == 0).then_some(expr.site), expr.span)?;
                }
                value
            }
            ExprKind::If(test, yes, no) => {
                let branch = if self.test(test, env)? { yes } else { no };
                self.eval(branch, env)?
            }
            ExprKind::AndAlso(a, b) => Value::Bool(self.test(a, env)? && self.test(b, env)?),
            ExprKind::OrElse(a, b) => Value::Bool(self.test(a, env)? || self.test(b, env)?),
            ExprKind::Case(scrutinee, arms) => {
                let value = self.eval(scrutinee, env)?;
                self.first_arm(&[value], arms, env)?.map_or(violated(Fault::NoArmMatches, expr.span), Ok)?
            }
            ExprKind::Let(decs, body) => {
                let env = decs.iter().try_fold(env.clone(), |env, dec| self.declare(dec, &env))?;
                self.eval(body, &env)?
            }
            ExprKind::Sequence(steps) => steps.iter().try_fold(Value::unit(), |_, step| self.eval(step, env))?,
            ExprKind::While(test, body) => {
                while self.test(test, env)? {
                    self.eval(body, env)?;
                }
                Value::unit()
            }
            ExprKind::Raise(exception) => return Err(Stop::Raised(self.eval(exception, env)?)),
            ExprKind::Handle(body, arms) => match self.eval(body, env) {
                Err(Stop::Raised(raised)) => {
                    self.first_arm(std::slice::from_ref(&raised), arms, env)?.ok_or(Stop::Raised(raised))?
                }
                outcome => outcome?,
            },
            ExprKind::Annotated(inner, _, Claim::Plain) => self.eval(inner, env)?,
            ExprKind::Annotated(inner, ty, Claim::Proved) => {
                let value = self.eval(inner, env)?;
                self.enforce(value, Expected::surely(ty, env), Source { span: expr.span, is_definition: false })?
            }
            ExprKind::Annotated(_, _, Claim::Soft | Claim::Trusted) | ExprKind::Hole | ExprKind::Error => {
                return Err(Stop::Abandoned);
            }
        })
    }

    fn test(&mut self, expr: &'p Expr, env: &Env<'p>) -> Outcome<'p, bool> {
        Ok(matches!(self.eval(expr, env)?, Value::Bool(true)))
    }

    /// `site` is that of the application, for a primitive whose check may have been proved needless.
    pub(super) fn call(&mut self, function: &Value<'p>, arg: Value<'p>, site: Option<Site>, span: Span) -> Outcome<'p> {
        match function {
            Value::Primitive(primitive) => self.primitive(*primitive, &arg, site, span),
            Value::Monitored(monitor) => self.call_monitored(monitor, arg, span),
            Value::Closure(closure) => {
                let mut closure = Closure::clone(closure);
                closure.args.push(arg);
                if closure.args.len() < closure.lambda.arity() {
                    return Ok(Value::Closure(Rc::new(closure)));
                }
                let arms = &closure.lambda.arms;
                let unmatched = violated(Fault::NoArmMatches, arms[0].pats[0].span);
                self.first_arm(&closure.args, arms, &closure.env)?.map_or(unmatched, Ok)
            }
            _ => panic!("only a function can be called"),
        }
    }

    fn construct(&mut self, con: ConId, arg: Option<Value<'p>>, span: Span) -> Outcome<'p> {
        if self.program[con].header.span != Span::NOWHERE && self.derive(con, arg.as_ref())?.is_empty() {
            return violated(Fault::NoDataconApplies, span);
        }
        Ok(Value::Con(con, arg.map(Rc::new)))
    }

    pub(super) fn list(&self, items: Vec<Value<'p>>) -> Value<'p> {
        let known = self.program.known;
        let cons = |tail, head| Value::Con(known.cons, Some(Rc::new(Value::pair(head, tail))));
        items.into_iter().rfold(Value::Con(known.nil, None), cons)
    }

    fn exception(&mut self, exception: ExnId, arg: Option<&'p Expr>, env: &Env<'p>) -> Outcome<'p> {
        let (tag, declared_in) = tag(exception, env);
        let Some((arg, ty)) = arg.zip(self.program[exception].arg.as_ref()) else { return Ok(Value::Exn(tag, None)) };
        let (value, source) = (self.eval(arg, env)?, Source { span: arg.span, is_definition: false });
        Ok(Value::Exn(tag, Some(Rc::new(self.enforce(value, Expected::surely(ty, &declared_in), source)?))))
    }

    fn declare(&mut self, dec: &'p Dec, env: &Env<'p>) -> Outcome<'p, Env<'p>> {
        Ok(match dec {
            Dec::Val(val) => self.declare_val(val, env)?,
            Dec::Group(group) => {
                // What an annotation asserts must hold even if the function is never used.
                let env = env.with(Entry::Group(group));
                group.functions.iter().try_for_each(|function| self.local(function.var, &env).map(drop))?;
                env
            }
            Dec::Datatypes(_) => env.clone(),
            Dec::Exception(exception) => env.with(Entry::Exception((*exception, self.fresh_id()))),
            Dec::External(var) => env.with(Entry::Var(*var, self.external(*var)?)),
        })
    }

    fn declare_val(&mut self, val: &'p Val, env: &Env<'p>) -> Outcome<'p, Env<'p>> {
        let value = self.eval(&val.expr, env)?;
        let Some(matched) = self.match_row(std::slice::from_ref(&val.pat), &[value], env)? else {
            return violated(Fault::NoArmMatches, val.pat.span);
        };
        val.pat.vars().into_iter().try_fold(env.clone(), |bound, var| {
            let value = self.local(var, &matched)?.expect("the pattern binds it");
            let value = self.annotate(var, value, matches!(val.expr.kind, ExprKind::Lambda(_)), env)?;
            Ok(bound.with(Entry::Var(var, value)))
        })
    }

    fn external(&self, var: VarId) -> Outcome<'p> {
        let declared = &self.program[var];
        match (&declared.origin, declared.annotation.as_ref().map(|annotation| &annotation.alternatives[0].ty)) {
            (Origin::Primitive(primitive), _) => Ok(Value::Primitive(*primitive)),
            (Origin::UnitOfMeasure, Some(Refined::Atom(atom))) if let [Index::Dim(base)] = atom.index[..] => {
                Ok(Value::Real(1.0, Some([(base.0.into(), 1)].into())))
            }
            _ => Err(Stop::Abandoned),
        }
    }

    pub(super) fn local(&mut self, var: VarId, env: &Env<'p>) -> Outcome<'p, Option<Value<'p>>> {
        for (entry, env) in env.entries() {
            match entry {
                Entry::Var(own, value) if *own == var => return Ok(Some(value.clone())),
                Entry::Group(group) if let Some(function) = group.functions.iter().find(|each| each.var == var) => {
                    let closure = self.eval(&function.body, env)?;
                    return self.annotate(var, closure, true, env).map(Some);
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// A top-level declaration is evaluated when one of its variables is first used.
    pub(super) fn global(&mut self, var: VarId) -> Outcome<'p> {
        if !self.globals.contains_key(&var) {
            let dec = self.declarations[&var];
            let env = self.declare(dec, &Env::default());
            for var in variables(dec) {
                let value = env.clone().and_then(|env| self.local(var, &env)?.ok_or(Stop::Abandoned));
                if let Err(Stop::Abandoned) = value {
                    return value;
                }
                self.globals.insert(var, value);
            }
        }
        self.globals[&var].clone()
    }

    /// `None` if no arm matches.
    fn first_arm(&mut self, values: &[Value<'p>], arms: &'p [Arm], env: &Env<'p>) -> Outcome<'p, Option<Value<'p>>> {
        for arm in arms {
            if let Some(env) = self.match_row(&arm.pats, values, env)? {
                self.trace.entered_arms.insert(arm.site, arm.pats[0].span);
                return self.eval(&arm.body, &env).map(Some);
            }
        }
        Ok(None)
    }

    fn match_row(&mut self, pats: &'p [Pat], values: &[Value<'p>], env: &Env<'p>) -> Outcome<'p, Option<Env<'p>>> {
        let mut matched = Matched { env: env.clone(), ascriptions: Vec::new() };
        if !pats.iter().zip(values).all(|(pat, value)| matched.test(pat, value)) {
            return Ok(None);
        }
        for (value, ty, span) in &matched.ascriptions {
            if self.fit(value, ty, env, Guess::default())?.is_empty() {
                return violated(Fault::ValueLacksItsType, *span);
            }
        }
        Ok(Some(matched.env))
    }
}

impl<'p> Matched<'p> {
    fn test(&mut self, pat: &'p Pat, value: &Value<'p>) -> bool {
        match (&pat.kind, value) {
            (PatKind::Wildcard, _) => true,
            (PatKind::Var(var), _) => {
                self.env = self.env.with(Entry::Var(*var, value.clone()));
                true
            }
            (PatKind::As(var, inner), _) => {
                self.env = self.env.with(Entry::Var(*var, value.clone()));
                self.test(inner, value)
            }
            (PatKind::Annotated(inner, ty, claim), _) => {
                self.ascriptions.extend((*claim == Claim::Proved).then(|| (value.clone(), &**ty, pat.span)));
                self.test(inner, value)
            }
            (PatKind::Literal(literal), _) => constant(literal).equals(value),
            (PatKind::Con(con, inner), Value::Con(own, arg)) => con == own && self.test_argument(inner, arg),
            (PatKind::Exn(exception, inner), Value::Exn(own, arg)) => {
                tag(*exception, &self.env).0 == *own && self.test_argument(inner, arg)
            }
            (PatKind::Tuple(pats), Value::Tuple(parts)) => pats.iter().zip(&**parts).all(|(p, v)| self.test(p, v)),
            (PatKind::Ref(inner), Value::Cells(cell)) => self.test(inner, &cell.items.borrow()[0]),
            _ => panic!("a pattern has the ML type of its value"),
        }
    }

    fn test_argument(&mut self, pat: &'p Option<Box<Pat>>, arg: &Option<Rc<Value<'p>>>) -> bool {
        pat.iter().zip(arg).all(|(pat, arg)| self.test(pat, arg))
    }
}

/// What an exception's name means here, and the environment of its declaration.
fn tag<'p>(exception: ExnId, env: &Env<'p>) -> (Tag, Env<'p>) {
    let local = env.entries().find_map(|(entry, env)| match entry {
        Entry::Exception(tag) if tag.0 == exception => Some((*tag, env.clone())),
        _ => None,
    });
    local.unwrap_or_else(|| ((exception, 0), Env::default()))
}

fn constant<'p>(literal: &Literal) -> Value<'p> {
    match literal {
        Literal::Int(number) => Value::Int(*number),
        Literal::Real(number) => Value::Real(*number, (*number != 0.0).then(Default::default)),
        Literal::Bool(truth) => Value::Bool(*truth),
        Literal::Char(byte) => Value::Char(*byte),
        Literal::String(bytes) => Value::Text(bytes[..].into()),
    }
}
