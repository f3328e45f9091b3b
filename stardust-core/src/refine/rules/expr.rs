//! Evaluates expressions.

use super::matching::Outcome;
use super::{Demand, Hint, Want, Why, takes_hints};
use crate::index::{Substitution, Term, VarKind};
use crate::infer::tree::{Claim, ConId, ExnId, Expr, ExprKind, IndexSort, Literal, Refined, Ty, TyCon};
use crate::refine::checker::{At, Checker};
use crate::refine::data::Conjunct;
use crate::refine::env::Env;
use crate::refine::path::{Origin, Path};
use crate::refine::types::{Kind, Type};
use crate::refine::value::{Form, Value};

/// A use of a constructor with a `datacon` type, until it is known to fit some conjunct.
pub struct Construction<'p> {
    pub value: Value,
    pub path: Path,
    pub expr: &'p Expr,
}

impl<'p> Checker<'p> {
    pub fn eval(&mut self, expr: &'p Expr, env: &Env, want: Want<'_>) -> Value {
        if !self.step() {
            return Value::Never;
        }
        let value = match &expr.kind {
            ExprKind::If(test, yes, no) => {
                return self.conditional(test, Branch::Expr(yes), Branch::Expr(no), env, want);
            }
            ExprKind::Case(scrutinee, arms) => return self.case(scrutinee, arms, expr.span, env, want),
            ExprKind::Handle(body, arms) => return self.handle(body, arms, env, want),
            ExprKind::Let(decs, body) => {
                let env = decs.iter().fold(env.clone(), |env, dec| self.declare(dec, &env));
                return self.eval(body, &env, want);
            }
            ExprKind::Sequence(steps) => return self.sequence(steps, env, want),
            ExprKind::Annotated(inner, refined, Claim::Plain) => {
                return self.plainly_annotated(inner, refined, expr, env, want);
            }
            ExprKind::Annotated(inner, refined, Claim::Proved) => self.ascribed(inner, refined, expr, env),
            ExprKind::Annotated(inner, refined, _) => self.claimed(inner, refined, expr, env),
            ExprKind::AndAlso(a, b) => self.conditional(a, Branch::Expr(b), Branch::Constant(false), env, Want::Any),
            ExprKind::OrElse(a, b) => self.conditional(a, Branch::Constant(true), Branch::Expr(b), env, Want::Any),
            ExprKind::While(test, body) => self.repeat(test, body, env),
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Var(var, instance) => self.variable(*var, instance, env, want),
            ExprKind::Con(con, arg) => self.construct(*con, arg.as_deref(), expr, env, want),
            ExprKind::Exn(exception, arg) => self.exception(*exception, arg.as_deref(), env),
            ExprKind::Tuple(parts) => self.tuple(parts, env, want),
            ExprKind::Select(position, whole) => self.select(*position, whole, env),
            ExprKind::List(items) => self.list(items, env, want),
            ExprKind::Lambda(lambda) => self.closure(expr, lambda, env),
            ExprKind::Apply(function, args) => self.application(function, args, expr, env, want),
            ExprKind::Raise(exception) => {
                self.eval(exception, env, Want::Any);
                self.diverge()
            }
            ExprKind::Hole => self.hole(expr, env, want),
            ExprKind::Error => self.diverge(),
        };
        self.deliver(value, want, At::expr(expr))
    }

    fn diverge(&mut self) -> Value {
        self.assume(Term::bool(false), Origin::Other);
        Value::Never
    }

    fn literal(&mut self, literal: &Literal) -> Value {
        let ty = match literal {
            Literal::Int(number) => return Value::Int(Term::int(i128::from(*number))),
            Literal::Bool(truth) => return Value::Bool(Term::bool(*truth)),
            Literal::Char(_) => Type::base(TyCon::Char, None),
            Literal::String(bytes) => Type::base(TyCon::String, Some(Term::int(bytes.len() as i128))),
            Literal::Real(number) => {
                let any = [Term::var(IndexSort::Dim, VarKind::Fixed, Some("d".into()))];
                let (binders, dimension) =
                    if *number == 0.0 { (&any[..], any[0].clone()) } else { (&[][..], Term::no_dim()) };
                let real = self.catalog.own_atom(TyCon::Real, Vec::new()).with_index(vec![dimension]);
                Type::atom(real).quantified(binders, Kind::All)
            }
        };
        self.realize(&ty, Origin::Other)
    }

    fn conditional(&mut self, test: &'p Expr, yes: Branch<'p>, no: Branch<'p>, env: &Env, want: Want<'_>) -> Value {
        let holds = self.eval(test, env, Want::Any).scalar(IndexSort::Bool);
        let outcomes = [(holds.clone(), yes), (holds.not(), no)].map(|(when, branch)| {
            self.branch(when, Origin::Test(test.span), |this| match branch {
                Branch::Expr(expr) => this.eval(expr, env, want),
                Branch::Constant(truth) => Value::Bool(Term::bool(truth)),
            })
        });
        self.join(Vec::<Outcome>::from(outcomes), want)
    }

    /// Refs keep one type for life, so one visit of the body stands for every round.
    fn repeat(&mut self, test: &'p Expr, body: &'p Expr, env: &Env) -> Value {
        let holds = self.eval(test, env, Want::Any).scalar(IndexSort::Bool);
        self.branch(holds.clone(), Origin::Test(test.span), |this| this.eval(body, env, Want::Any));
        self.assume(holds.not(), Origin::Test(test.span));
        Value::unit()
    }

    fn sequence(&mut self, steps: &'p [Expr], env: &Env, want: Want<'_>) -> Value {
        let Some((last, earlier)) = steps.split_last() else { return Value::unit() };
        for step in earlier {
            self.eval(step, env, Want::Any);
        }
        self.eval(last, env, want)
    }

    /// An ML type hides nothing. It says that its reals have no dimension, and what a new ref should hold when nothing
    /// else does.
    fn plainly_annotated(
        &mut self,
        inner: &'p Expr,
        refined: &Refined,
        whole: &'p Expr,
        env: &Env,
        want: Want<'_>,
    ) -> Value {
        let written = Hint { ty: self.catalog.convert(refined, env, &[]), firm: false };
        let dimensions = self.catalog.dimensions_in(&written.ty);
        if dimensions.is_trivial() {
            return self.eval(inner, env, if let Want::Any = want { Want::Like(&written) } else { want });
        }
        let value = self.eval(inner, env, Want::Like(&want.hint().unwrap_or(written)));
        self.demand(&value, &dimensions, At::expr(inner), Why::Ascribed(whole.span));
        self.deliver(value, want, At::expr(whole))
    }

    fn ascribed(&mut self, inner: &'p Expr, refined: &Refined, whole: &Expr, env: &Env) -> Value {
        self.run.annotated = true;
        let demand =
            Demand { ty: self.catalog.convert(refined, env, &[]), why: Why::Ascribed(whole.span), last: false };
        self.eval(inner, env, Want::Typed(&demand));
        self.realize(&demand.ty, Origin::Annotation(whole.span))
    }

    fn tuple(&mut self, parts: &'p [(usize, Expr)], env: &Env, want: Want<'_>) -> Value {
        let hints = want.hint().filter(|_| parts.iter().any(|(_, part)| takes_hints(part))).map(|hint| hint.parts());
        let (hints, mut values, mut seen) = (hints.unwrap_or_default(), vec![Value::Top; parts.len()], Vec::new());
        for (position, part) in parts {
            let hint = hints.get(*position).filter(|_| takes_hints(part));
            let hint =
                hint.map(|hint| Hint { ty: self.with_earlier_indices(&hint.ty, &seen, &Term::bool(true)), ..*hint });
            values[*position] = self.eval(part, env, Want::like(hint.as_ref()));
            seen.extend(hints.get(*position).map(|hint| (values[*position].clone(), hint.ty.clone())));
        }
        Value::Tuple(values.into())
    }

    fn select(&mut self, position: usize, whole: &'p Expr, env: &Env) -> Value {
        self.eval(whole, env, Want::Any).part(position)
    }

    fn list(&mut self, items: &'p [Expr], env: &Env, want: Want<'_>) -> Value {
        let known = self.program.known;
        let hint = want
            .hint()
            .and_then(|hint| Some(Hint { ty: hint.atom()?.args.first()?.clone(), firm: hint.is_plain_firm() }));
        let values: Vec<Value> = items.iter().map(|item| self.eval(item, env, Want::like(hint.as_ref()))).collect();
        let cons =
            |tail: Value, head: Value| Value::new(Form::Con(known.cons, Some(Value::Tuple([head, tail].into()))));
        values.into_iter().rfold(Value::new(Form::Con(known.nil, None)), cons)
    }

    fn construct(&mut self, con: ConId, arg: Option<&'p Expr>, whole: &'p Expr, env: &Env, want: Want<'_>) -> Value {
        let arg = arg.map(|arg| {
            let hint = takes_hints(arg).then(|| self.constructor_hint(con, want.hint())).flatten();
            self.eval(arg, env, Want::like(hint.as_ref()))
        });
        let value = Value::new(Form::Con(con, arg));
        if !self.catalog.is_total(TyCon::Data(self.program[con].datatype)) && self.is_refined(con) {
            let construction = Construction { value: value.clone(), path: self.path.clone(), expr: whole };
            self.run.constructions.insert(value.address(), construction);
        }
        value
    }

    /// Whether the constructor asks more of its argument than an ML type.
    fn is_refined(&self, con: ConId) -> bool {
        let constructor = &self.program[con];
        let params = &self.program[constructor.datatype].params;
        let is_default = |arg: &Refined| {
            self.catalog.conjuncts(con)[0].arg.same(&self.catalog.default_type(&arg.erase(), &Env::default(), params))
        };
        match &constructor.datacon {
            Some(_) => constructor.datatype != self.program.known.list,
            None => !constructor.arg.as_ref().is_none_or(is_default),
        }
    }

    fn constructor_hint(&self, con: ConId, whole: Option<Hint>) -> Option<Hint> {
        let datatype = &self.program[self.program[con].datatype];
        let wanted = whole.as_ref().and_then(Hint::atom);
        let args = wanted.as_ref().map_or_else(|| vec![Type::top(); datatype.params.len()], |atom| atom.args.clone());
        let conjuncts = self.catalog.conjuncts(con);
        let fits =
            |each: &&Conjunct| wanted.as_ref().is_some_and(|atom| self.catalog.is_subsort(Some(each.sort), atom.sort));
        let conjunct = conjuncts.iter().find(fits).or(conjuncts.first())?;
        let binders = match wanted.filter(|_| self.catalog.is_higher_order(&conjunct.arg)) {
            Some(wanted) => conjunct.aimed_at(&wanted.index).1,
            None => Substitution::renaming(&conjunct.binders, VarKind::Unknown),
        };
        let firm = conjuncts.len() == 1 && datatype.sorts.len() == 1 && whole.is_some_and(|hint| hint.is_plain_firm());
        Some(Hint { ty: conjunct.arg.instantiate(&binders, &args), firm })
    }

    fn exception(&mut self, exception: ExnId, arg: Option<&'p Expr>, env: &Env) -> Value {
        if let Some(arg) = arg {
            let demand = Demand { ty: self.payload(exception, env), why: Why::Exception(exception), last: false };
            self.eval(arg, env, Want::Typed(&demand));
        }
        self.realize(&Type::base(TyCon::Exn, None), Origin::Other)
    }

    /// The type of an exception's argument.
    pub fn payload(&self, exception: ExnId, env: &Env) -> Type {
        let declared =
            || self.program[exception].arg.as_ref().map(|arg| self.catalog.convert(arg, &Env::default(), &[]));
        env.exception(exception).cloned().or_else(declared).unwrap_or_else(Type::top)
    }

    /// Checks the closures, from the nth on, and the constructions that no type has been asked of.
    pub fn check_leftovers(&mut self, first_closure: usize) {
        self.check_unvisited(first_closure);
        if self.run.constructions.is_empty() || self.run.trial {
            return;
        }
        let mut constructions: Vec<Construction<'p>> =
            std::mem::take(&mut self.run.constructions).into_values().collect();
        constructions.sort_by_key(|each| (each.expr.span.last, each.expr.site, each.path.all().id()));
        for Construction { value, path, expr } in constructions {
            if let (Some(Form::Con(con, _)), Ty::Con(datatype, args)) = (value.form(), &expr.ty) {
                let any = Type::atom(self.catalog.own_atom(*datatype, self.arguments_of(&value, *datatype, args)));
                self.demand_on(path, &value, &any, expr, Why::Constructor(*con));
            }
        }
    }

    pub(super) fn demand_on(&mut self, path: Path, value: &Value, ty: &Type, expr: &'p Expr, why: Why) {
        let current = std::mem::replace(&mut self.path, path);
        self.demand(value, ty, At::expr(expr), why);
        self.path = current;
    }
}

#[derive(Clone, Copy)]
enum Branch<'p> {
    Expr(&'p Expr),
    Constant(bool),
}
