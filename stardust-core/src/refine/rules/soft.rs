//! `(e :? T)` and `unsafe (e : T)`: types that are taken on the word of a run-time check or of the user.

use super::{Hint, Want};
use crate::index::Term;
use crate::infer::tree::{self, Expr, ExprKind, Index, IndexSort, IndexVarId, Refined, Ty, TyCon, VarId};
use crate::refine::Reading;
use crate::refine::checker::Checker;
use crate::refine::env::Env;
use crate::refine::path::Origin;
use crate::refine::sites::Hazard;
use crate::refine::types::Type;
use crate::refine::value::{Claim, Form, Value};
use std::collections::BTreeMap;

impl<'p> Checker<'p> {
    pub(super) fn claimed(&mut self, inner: &'p Expr, refined: &Refined, whole: &Expr, env: &Env) -> Value {
        self.run.annotated = true;
        let ty = self.catalog.convert(refined, env, &[]);
        let value = self.eval(inner, env, Want::Like(&Hint { ty: ty.clone(), firm: false }));
        if matches!(whole.kind, ExprKind::Annotated(.., tree::Claim::Soft)) && !self.run.trial {
            // The claim may fail, so it does not stand in for the check of a constructor's guard.
            let constructions = std::mem::take(&mut self.run.constructions);
            let holds = self.has_type(&value, &ty);
            self.run.sites.record(Hazard::CheckFails(whole.site), &self.path, &holds.not());
            let unseen = self.catalog.convert(&self.unseen_part(refined), env, &[]);
            let behaves = self.has_type(&value, &unseen);
            self.run.sites.record(Hazard::FailsUnseen(whole.site), &self.path, &behaves.not());
            self.run.constructions = constructions;
            let readings = self.ways_to_read(refined, env);
            self.run.sites.readings.push((whole.site, readings));
        }
        let claimed = self.realize(&ty, Origin::Annotation(whole.span));
        self.identify(&value, claimed, &ty)
    }

    /// The type without what a run-time check can see: indices, assertions and datasorts, outside any cell or function.
    fn unseen_part(&self, refined: &Refined) -> Refined {
        let is_unseen = |ty: &Refined| {
            let ml = self.catalog.default_type(&ty.erase(), &Env::default(), &[]);
            self.catalog.is_higher_order(&ml) || self.has_dimension_or_variable(&ty.erase())
        };
        let each = |parts: &[Refined]| parts.iter().map(|part| self.unseen_part(part)).collect::<Vec<_>>();
        match refined {
            _ if !is_unseen(refined) => Refined::Top(refined.erase()),
            Refined::Exists(_, body) | Refined::Assert(_, body) => self.unseen_part(body),
            Refined::Tuple(parts) => Refined::Tuple(each(parts)),
            Refined::And(parts) => Refined::And(each(parts)),
            // The check chooses the side, so the value must behave as each of them says.
            Refined::Or(sides) => Refined::And(each(sides)),
            Refined::Record(fields) => {
                Refined::Record(fields.iter().map(|(label, ty)| (label.clone(), self.unseen_part(ty))).collect())
            }
            Refined::Atom(atom) if !self.catalog.has_dimension(atom.con) && !self.catalog.masks(atom.con) => {
                let arg = |(at, arg): (usize, &Refined)| match self.catalog.variance(atom.con, at).takes {
                    true => arg.clone(),
                    false => self.unseen_part(arg),
                };
                let sort = atom.sort.map(|sort| self.program[self.program[sort].datatype].own_sort);
                let args = atom.args.iter().enumerate().map(arg).collect();
                Refined::Atom(tree::Atom { con: atom.con, sort, args, index: Vec::new() })
            }
            _ => refined.clone(),
        }
    }

    fn has_dimension_or_variable(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Var(_))
            || matches!(ty, Ty::Con(con, _) if self.catalog.holds_real(*con) || self.catalog.has_dimension(*con))
            || ty.parts().into_iter().any(|part| self.has_dimension_or_variable(part))
    }

    /// One value that is known in both ways.
    fn identify(&mut self, known: &Value, claimed: Value, ty: &Type) -> Value {
        match (known, &claimed) {
            (Value::Int(a), Value::Int(b)) | (Value::Bool(a), Value::Bool(b)) => {
                self.assume(a.equals(b), Origin::Other);
                known.clone()
            }
            (Value::Tuple(a), Value::Tuple(b)) => {
                Value::Tuple(a.iter().zip(b.iter()).map(|(a, b)| self.identify(a, b.clone(), ty)).collect())
            }
            _ => match (known.form(), claimed.form()) {
                // A ref or a function is not left with two types, one of which nobody proved.
                (Some(Form::Opaque(old)), Some(Form::Opaque(new))) if !self.catalog.is_higher_order(ty) => {
                    self.realize_claims(new.iter().chain(old).cloned().collect::<Vec<Claim>>(), Origin::Other)
                }
                _ => claimed,
            },
        }
    }

    /// For each index variable that is free in the type, the variables in scope that give its value.
    fn ways_to_read(&self, refined: &Refined, env: &Env) -> BTreeMap<IndexVarId, Vec<Reading>> {
        let mut sources = Vec::new();
        for (var, value) in env.values() {
            self.sources(var, value, &mut Vec::new(), &mut sources);
        }
        let mut vars = Vec::new();
        index_vars(refined, &mut vars);
        let ways = |wanted: &Term| {
            let reading = |(term, source): &(Term, Reading)| match (term.sort(), wanted.sort()) {
                (IndexSort::Int, IndexSort::Int) => {
                    Some(Reading { offset: i64::try_from(wanted.sub(term).as_int()?).ok()?, ..source.clone() })
                }
                _ => (term == wanted).then(|| source.clone()),
            };
            sources.iter().filter_map(reading).collect()
        };
        vars.into_iter().filter_map(|var| Some((var, ways(env.index(var)?)))).collect()
    }

    fn sources(&self, var: VarId, value: &Value, path: &mut Vec<usize>, found: &mut Vec<(Term, Reading)>) {
        let sequences = [TyCon::String, TyCon::Array, TyCon::Vector, TyCon::Data(self.program.known.list)];
        let term = match value {
            Value::Int(term) | Value::Bool(term) => Some(term),
            Value::Tuple(parts) => {
                for (position, part) in parts.iter().enumerate() {
                    path.push(position);
                    self.sources(var, part, path, found);
                    path.pop();
                }
                None
            }
            _ => value.sure_atoms().filter(|atom| sequences.contains(&atom.con)).find_map(|atom| atom.index.first()),
        };
        found.extend(term.map(|term| (term.clone(), Reading { var, path: path.clone(), offset: 0 })));
    }
}

fn index_vars(refined: &Refined, found: &mut Vec<IndexVarId>) {
    fn in_index(index: &Index, found: &mut Vec<IndexVarId>) {
        match index {
            Index::Var(var) => found.push(*var),
            Index::Op(_, args) | Index::Con(_, args) => args.iter().for_each(|arg| in_index(arg, found)),
            _ => {}
        }
    }
    match refined {
        Refined::Atom(atom) => atom.index.iter().for_each(|index| in_index(index, found)),
        Refined::Guard(condition, _) | Refined::Assert(condition, _) => in_index(&condition.holds, found),
        _ => {}
    }
    crate::refine::walk::parts(refined).into_iter().for_each(|part| index_vars(part, found));
}
