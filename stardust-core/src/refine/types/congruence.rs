//! Compares two types of the same form, index by index.

use super::{Kind, Type};
use crate::index::domain::IntOp;
use crate::index::{Op, Substitution, Term, VarKind};

impl Type {
    pub fn is_same_up_to_names(&self, other: &Type) -> bool {
        self.congruence(other).is_true()
    }

    /// A proposition under which the two are the same type. It finds `k` in `below(k) array`, where subtyping alone
    /// would give only inequalities.
    pub fn congruence(&self, other: &Type) -> Term {
        let all = |a: &[Type], b: &[Type]| {
            Term::bool(a.len() == b.len()).and(&Term::all(a.iter().zip(b).map(|(a, b)| a.congruence(b))))
        };
        match (self.kind(), other.kind()) {
            _ if self.same(other) => Term::bool(true),
            (Kind::Atom(a), Kind::Atom(b)) if a.con == b.con && a.sort == b.sort && a.index.len() == b.index.len() => {
                Term::all(a.index.iter().zip(&b.index).map(|(a, b)| a.equals(b))).and(&all(&a.args, &b.args))
            }
            (Kind::Tuple(a, _), Kind::Tuple(b, _)) | (Kind::And(a), Kind::And(b)) | (Kind::Or(a), Kind::Or(b)) => {
                all(a, b)
            }
            (Kind::Arrow(a, x), Kind::Arrow(b, y)) => a.congruence(b).and(&x.congruence(y)),
            (Kind::All(a, x), Kind::All(b, y)) | (Kind::Exists(a, x), Kind::Exists(b, y))
                if a.iter().map(Term::sort).eq(b.iter().map(Term::sort)) =>
            {
                let since = Term::clock();
                let (shared, ours) = x.opened(a, VarKind::Fixed);
                let theirs = y.with_indices(&Substitution::new(b.iter().cloned().zip(shared)));
                ours.congruence(&theirs).forall_since(since)
            }
            (Kind::Guard(a, x), Kind::Guard(b, y)) | (Kind::Assert(a, x), Kind::Assert(b, y)) => {
                alike(&a.holds, &b.holds).and(&x.congruence(y))
            }
            _ => Term::bool(false),
        }
    }
}

/// A proposition under which two propositions say the same.
fn alike(ours: &Term, theirs: &Term) -> Term {
    match (ours.op(), theirs.op()) {
        _ if ours == theirs => Term::bool(true),
        _ if ours.is_quantified() || theirs.is_quantified() => Term::bool(false),
        (Op::Int(IntOp::IsNatural), Op::Int(IntOp::IsNatural)) => ours.args()[0].equals(&theirs.args()[0]),
        (Op::And, Op::And) if ours.args().len() == theirs.args().len() => {
            Term::all(ours.args().iter().zip(theirs.args()).map(|(a, b)| alike(a, b)))
        }
        _ => Term::bool(false),
    }
}
