//! Primitives that the checker knows more about than their types: the common integer operators, which it evaluates
//! directly for speed, and the operations whose run-time check may be proved needless.

use crate::index::Term;
use crate::infer::tree::{Expr, ExprKind, IndexSort, Origin, Primitive, Scope, Site, TyCon, VarId};
use crate::refine::checker::Checker;
use crate::refine::env::Env;
use crate::refine::sites::Hazard;
use crate::refine::value::{Form, Value};
use crate::refine::{MAX_LENGTH, path};

impl Checker<'_> {
    pub fn primitive(&self, function: &Expr) -> Option<Primitive> {
        let ExprKind::Var(var, _) = &function.kind else { return None };
        if let Origin::Primitive(primitive) = self.program[*var].origin { Some(primitive) } else { None }
    }

    pub fn is_from_basis(&self, var: VarId, name: &str) -> bool {
        let header = &self.program[var].header;
        header.scope == Scope::Basis && &*header.name == name
    }

    /// The result of a primitive, where it is quicker or more exact than what its type would give.
    pub fn operate(&mut self, primitive: Primitive, operand: &Value) -> Option<Value> {
        use Primitive::*;
        let Value::Tuple(operands) = operand else {
            return match (primitive, operand) {
                (IntNeg, Value::Int(a)) => Some(Value::Int(a.neg())),
                (BoolNot, Value::Bool(a)) => Some(Value::Bool(a.not())),
                _ => None,
            };
        };
        Some(match (primitive, &operands[..]) {
            (IntAdd, [Value::Int(a), Value::Int(b)]) => Value::Int(a.add(b)),
            (IntSub, [Value::Int(a), Value::Int(b)]) => Value::Int(a.sub(b)),
            (IntMul, [Value::Int(a), Value::Int(b)]) => Value::Int(a.mul(b)),
            (IntLess, [Value::Int(a), Value::Int(b)]) | (IntGreater, [Value::Int(b), Value::Int(a)]) => {
                Value::Bool(a.less(b))
            }
            (IntLessEq, [Value::Int(a), Value::Int(b)]) | (IntGreaterEq, [Value::Int(b), Value::Int(a)]) => {
                Value::Bool(a.at_most(b))
            }
            (IntEqual, [Value::Int(a), Value::Int(b)]) => Value::Bool(a.equals(b)),
            (IntNotEqual, [Value::Int(a), Value::Int(b)]) => Value::Bool(a.equals(b).not()),
            (Equal | NotEqual, [a, b]) => {
                let equal = self.equals_constant(a, b).or_else(|| self.equals_constant(b, a))?;
                Value::Bool(if primitive == Equal { equal } else { equal.not() })
            }
            _ => return None,
        })
    }

    /// The result of the basis's `Int.compare`, which says more than the type `order` can.
    pub fn compare(&self, function: Option<VarId>, operand: &Value) -> Option<Value> {
        if !self.is_from_basis(function?, "Int.compare") {
            return None;
        }
        let (Value::Int(a), Value::Int(b)) = (operand.part(0), operand.part(1)) else { return None };
        let [less, equal, greater] = self.program[self.program.known.order].constructors[..] else { return None };
        let order = |con| Value::new(Form::Con(con, None));
        Some(Value::choice(&a.less(&b), &order(less), &Value::choice(&a.equals(&b), &order(equal), &order(greater))))
    }

    /// `xs = []` says as much as matching `[]` does, and `s = ""` as much as matching `""`.
    fn equals_constant(&mut self, value: &Value, constant: &Value) -> Option<Term> {
        if let Some(Form::Con(con, None)) = constant.form() {
            let view = self.view(value, *con);
            self.assume(view.facts, path::Origin::Other);
            return Some(view.holds);
        }
        let is_string = constant.sure_atoms().any(|atom| atom.con == TyCon::String);
        let (ours, theirs) = (value.index()?.first()?, constant.index().filter(|_| is_string)?.first()?);
        let same_bytes = if theirs.as_int() == Some(0) { Term::bool(true) } else { Term::fresh(IndexSort::Bool) };
        Some(ours.equals(theirs).and(&same_bytes))
    }

    /// Notes when the primitive's run-time check would fail at this site.
    pub fn record_check(&mut self, primitive: Primitive, operand: &Value, site: Site, env: &Env) {
        use Primitive::*;
        if !self.run.sites.optimising || self.run.trial {
            return;
        }
        let int = |position: usize| operand.part(position).scalar(IndexSort::Int);
        let failure = match primitive {
            IntAdd => self.overflow(&int(0).add(&int(1)), &[int(0), int(1)], env),
            IntSub => self.overflow(&int(0).sub(&int(1)), &[int(0), int(1)], env),
            IntMul => self.overflow(&int(0).mul(&int(1)), &[int(0), int(1)], env),
            IntNeg | IntAbs => {
                let operand = operand.scalar(IndexSort::Int);
                self.overflow(&operand.neg(), &[operand], env)
            }
            IntDiv | IntMod | IntQuot | IntRem => self.if_bounded(&int(1), || int(1).at_most(&Term::int(0))),
            ArraySub | ArrayUpdate | VectorSub | StringSub => operand.part(0).index().and_then(|length| {
                self.if_bounded(&int(1), || int(1).is_natural().and(&int(1).less(&length[0])).not())
            }),
            _ => return,
        };
        match failure.filter(|failure| !failure.is_true()) {
            Some(failure) => self.run.sites.record(Hazard::CheckFails(site), &self.path, &failure),
            None => self.run.sites.concede(Hazard::CheckFails(site)),
        }
    }

    fn if_bounded(&self, term: &Term, failure: impl FnOnce() -> Term) -> Option<Term> {
        self.run.sites.may_be_bounded(term).then(failure)
    }

    /// That `result` is not a machine integer, although the operands and the values in scope are.
    fn overflow(&self, result: &Term, operands: &[Term], env: &Env) -> Option<Term> {
        const NEAREST: usize = 24;
        let between = |term: &Term, low: i64, high: i64| {
            Term::int(low.into()).at_most(term).and(&term.at_most(&Term::int(high.into())))
        };
        let fits = |term: &Term| between(term, i64::MIN, i64::MAX);
        let range = |value: &Value| match value {
            Value::Int(term) => Some(fits(term)),
            _ => value
                .sure_atoms()
                .find(|atom| atom.sort.is_none())?
                .index
                .first()
                .filter(|index| index.sort() == IndexSort::Int)
                .map(|length| between(length, 0, MAX_LENGTH)),
        };
        self.if_bounded(result, || match result.as_int() {
            Some(_) => fits(result).not(),
            None => {
                let in_scope = env.values().take(NEAREST).filter_map(|(_, value)| range(value));
                Term::all(operands.iter().map(fits).chain(in_scope).chain([fits(result).not()]))
            }
        })
    }
}
