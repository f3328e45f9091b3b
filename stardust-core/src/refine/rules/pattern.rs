//! Turns "this value matches this pattern" into a proposition, and binds the pattern's variables.

use super::Why;
use crate::index::Term;
use crate::infer::tree::{Claim, ExnId, IndexSort, Literal, Pat, PatKind, Refined, Ty, TyCon, VarId};
use crate::refine::checker::{At, Checker};
use crate::refine::env::Env;
use crate::refine::path::Origin;
use crate::refine::realize::Realizer;
use crate::refine::types::{Kind, Type};
use crate::refine::value::{self, Case, Form, Value};
use crate::span::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// What the arms of one match share.
pub struct Matcher {
    pub span: Span,
    /// The outcome of each look at a value that a later match could find changed or must not rely on.
    looks: FxHashMap<(usize, Look), (Value, Term, Value)>,
    assumed: FxHashSet<u32>,
    refined: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Look {
    Contents,
    Exception(ExnId),
    Text(std::sync::Arc<[u8]>),
}

/// One row of patterns against the values.
pub struct Test<'p> {
    pub passes: Term,
    env: Env,
    bindings: Vec<(VarId, Value)>,
    ascriptions: Vec<(Value, &'p Refined, Claim, Span)>,
}

impl Matcher {
    pub fn new(span: Span) -> Matcher {
        Matcher { span, looks: FxHashMap::default(), assumed: FxHashSet::default(), refined: false }
    }

    /// Whether refinements may rule out a case that the ML types allow.
    pub fn is_refined(&self) -> bool {
        self.refined
    }
}

impl<'p> Checker<'p> {
    pub fn test_row(&mut self, row: &'p [Pat], values: &[Value], env: &Env, matcher: &mut Matcher) -> Test<'p> {
        let mut test =
            Test { passes: Term::bool(true), env: env.clone(), bindings: Vec::new(), ascriptions: Vec::new() };
        let live = Term::bool(true);
        let parts: Vec<Term> =
            row.iter().zip(values).map(|(pat, value)| self.test(pat, value, &live, &mut test, matcher)).collect();
        Test { passes: Term::all(parts), ..test }
    }

    /// The environment for what follows a test that has passed.
    pub fn enter(&mut self, test: Test<'p>) -> Env {
        let mut env = test.env;
        for (var, value) in test.bindings {
            self.name_variable(var, &value);
            env = env.with_value(var, value);
        }
        for (value, refined, claim, span) in test.ascriptions {
            self.run.annotated |= claim != Claim::Plain;
            let ty = self.catalog.convert(refined, &env, &[]);
            let ty = if claim == Claim::Plain { self.catalog.dimensions_in(&ty) } else { ty };
            self.demand(&value, &ty, At::span(span), Why::Pattern(span));
        }
        env
    }

    /// `value` exists where `live` holds: it is part of an enclosing value that has the right constructor.
    fn test(&mut self, pat: &'p Pat, value: &Value, live: &Term, test: &mut Test<'p>, matcher: &mut Matcher) -> Term {
        match &pat.kind {
            PatKind::Wildcard => Term::bool(true),
            PatKind::Var(var) => {
                test.bindings.push((*var, value.clone()));
                Term::bool(true)
            }
            PatKind::As(var, inner) => {
                test.bindings.push((*var, value.clone()));
                self.test(inner, value, live, test, matcher)
            }
            PatKind::Annotated(inner, refined, claim) => {
                test.ascriptions.push((value.clone(), refined, *claim, pat.span));
                self.test(inner, value, live, test, matcher)
            }
            PatKind::Tuple(parts) => {
                let each = |(at, part): (usize, &'p Pat)| self.test(part, &value.part(at), live, test, matcher);
                Term::all(parts.iter().enumerate().map(each))
            }
            PatKind::Literal(_) | PatKind::Con(..) | PatKind::Exn(..) | PatKind::Ref(_) => {
                let (passes, inside) = self.test_head(pat, value, live, &test.env, matcher);
                match pat.argument() {
                    Some(inner) => passes.and(&self.test(inner, &inside, &live.and(&passes), test, matcher)),
                    None => passes,
                }
            }
        }
    }

    /// Whether the value has the pattern's literal or constructor, and if so what is inside it.
    pub fn test_head(
        &mut self,
        pat: &Pat,
        value: &Value,
        live: &Term,
        env: &Env,
        matcher: &mut Matcher,
    ) -> (Term, Value) {
        if live.is_false() || !self.step() {
            return (Term::bool(false), Value::Never);
        }
        match (&pat.kind, value) {
            (_, Value::Never) => (Term::bool(true), Value::Never),
            (PatKind::Literal(Literal::Int(number)), _) => {
                matcher.refined = true;
                (value.scalar(IndexSort::Int).equals(&Term::int(i128::from(*number))), Value::Top)
            }
            (PatKind::Literal(Literal::Bool(truth)), _) => {
                matcher.refined = true;
                (value.scalar(IndexSort::Bool).equals(&Term::bool(*truth)), Value::Top)
            }
            (PatKind::Literal(Literal::Char(byte)), _) => {
                self.look(value, Look::Text([*byte].into()), live, env, matcher)
            }
            (PatKind::Literal(Literal::String(bytes)), _) => {
                (self.test_string(value, bytes, live, env, matcher), Value::Top)
            }
            (PatKind::Con(con, _), _) => {
                let view = self.view(value, *con);
                matcher.refined |= self.may_lack_constructors(&pat.ty);
                self.learn_once(live.implies(&view.facts), matcher);
                (view.holds, view.argument)
            }
            (PatKind::Exn(exception, _), _) => self.look(value, Look::Exception(*exception), live, env, matcher),
            (PatKind::Ref(_), _) => self.look(value, Look::Contents, live, env, matcher),
            _ => (Term::fresh(IndexSort::Bool), Value::Top),
        }
    }

    fn may_lack_constructors(&self, ty: &Ty) -> bool {
        let Ty::Con(TyCon::Data(datatype), _) = ty else { return false };
        self.program[*datatype].sorts.len() > 1 || !self.program[*datatype].index.is_empty()
    }

    fn test_string(
        &mut self,
        value: &Value,
        bytes: &std::sync::Arc<[u8]>,
        live: &Term,
        env: &Env,
        matcher: &mut Matcher,
    ) -> Term {
        let same_length = value.index().map(|index| index[0].equals(&Term::int(bytes.len() as i128)));
        match same_length {
            Some(empty) if bytes.is_empty() => empty,
            _ => self
                .look(value, Look::Text(bytes.clone()), live, env, matcher)
                .0
                .and(&same_length.unwrap_or(Term::bool(true))),
        }
    }

    fn learn_once(&mut self, fact: Term, matcher: &mut Matcher) {
        if matcher.assumed.insert(fact.id()) {
            self.assume(fact, Origin::Pattern(matcher.span));
        }
    }

    fn look(&mut self, value: &Value, look: Look, live: &Term, env: &Env, matcher: &mut Matcher) -> (Term, Value) {
        let key = (value.address(), look);
        if let Some((_, passes, inside)) = matcher.looks.get(&key).filter(|(seen, ..)| seen.is(value)) {
            return (passes.clone(), inside.clone());
        }
        let passes = if key.1 == Look::Contents { Term::bool(true) } else { Term::fresh(IndexSort::Bool) };
        let claims = match &key.1 {
            Look::Contents => contents(value, &Term::bool(true), &mut 64),
            Look::Exception(exception) => vec![value::Claim::of(self.payload(*exception, env))],
            Look::Text(_) => Vec::new(),
        };
        let mut realizer = Realizer::new(self.catalog);
        let inside = realizer.value(&live.and(&passes), claims);
        self.learn_once(Term::all(realizer.facts), matcher);
        matcher.looks.insert(key, (value.clone(), passes.clone(), inside.clone()));
        (passes, inside)
    }
}

/// The claims about what a ref holds now, where `when` holds. `budget` bounds the choices that are followed.
fn contents(cell: &Value, when: &Term, budget: &mut usize) -> Vec<value::Claim> {
    let held = |case: &Case| {
        let ty = if let Kind::Atom(atom) = case.ty.kind() { atom.args.first().cloned() } else { None };
        Case { when: when.and(&case.when), ty: ty.unwrap_or_else(Type::top) }
    };
    match cell.form() {
        Some(Form::Opaque(claims)) => {
            let each = |claim: &value::Claim| value::Claim {
                cases: claim.cases.iter().map(held).collect(),
                total: claim.total && when.is_true(),
                hidden: false,
            };
            claims.iter().map(each).collect()
        }
        Some(Form::Choice(test, yes, no)) if *budget > 0 => {
            *budget -= 1;
            [contents(yes, &when.and(test), budget), contents(no, &when.and(&test.not()), budget)].concat()
        }
        _ => Vec::new(),
    }
}

impl Pat {
    /// The pattern under a constructor, an exception or `ref`.
    pub(in crate::refine) fn argument(&self) -> Option<&Pat> {
        match &self.kind {
            PatKind::Con(_, inner) | PatKind::Exn(_, inner) => inner.as_deref(),
            PatKind::Ref(inner) => Some(inner),
            _ => None,
        }
    }

    /// The pattern without the names and types that stand around it.
    pub(in crate::refine) fn bare(&self) -> &Pat {
        match &self.kind {
            PatKind::As(_, inner) | PatKind::Annotated(inner, ..) => inner.bare(),
            _ => self,
        }
    }
}
