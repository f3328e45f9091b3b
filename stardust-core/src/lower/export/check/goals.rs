//! Breaks "this value has this type" into goals, leaving out what is known already.

use super::{Binding, Goal, Known, Place, Planning, Subject};
use crate::infer::tree::{Atom, Index, IndexVarId, Refined, Ty, TyCon};
use crate::lower::export::crossing::{has_rows, opaque_key};
use crate::lower::export::refined::{self, Substitution, atom_of, clauses, free_vars};
use crate::lower::export::refusal::Refusal;
use crate::lower::export::show;
use crate::lower::rust::{Expr, Pat, Stmt};

impl Planning<'_, '_> {
    pub(super) fn condition(&mut self, condition: &Index) {
        self.goals.extend(clauses(condition).into_iter().cloned().map(Goal::Holds));
    }

    pub(super) fn typing(&mut self, subject: &Subject, ty: &Refined) -> Result<(), Refusal> {
        let outcome = self.break_up(subject, ty);
        self.excused(outcome)
    }

    pub(super) fn excused(&self, outcome: Result<(), Refusal>) -> Result<(), Refusal> {
        if self.lenient { Ok(()) } else { outcome }
    }

    fn break_up(&mut self, subject: &Subject, ty: &Refined) -> Result<(), Refusal> {
        let program = self.checks.program;
        let known = if let Subject::Whole(place) = subject { &place.known } else { &Known::Nothing };
        match (ty, known) {
            (_, Known::Opaque(key)) if self.is_held_by(key, ty) => self.length_of_opaque(subject, ty),
            _ if self.checks.exposure.is_free(ty) && !subject.has_opaque_part() => {}
            (Refined::Top(_) | Refined::Var(_), _) => {}
            (Refined::Arrow(..) | Refined::All(..) | Refined::Guard(..), Known::Behaves | Known::Watched)
                if refined::is_function(ty) => {}
            (Refined::Bot(_), _) => self.condition(&Index::Bool(false)),
            (Refined::Exists(vars, body), _) => {
                let body = self.opened(vars, body);
                self.typing(subject, &body)?;
            }
            (Refined::Assert(assertion, body), _) => {
                self.condition(&assertion.holds);
                self.typing(subject, body)?;
            }
            (_, Known::Opaque(_)) => return Err(Refusal::Hidden(show::ty(program, ty))),
            (Refined::And(conjuncts), _) => {
                let subject = if refined::is_function(ty) { subject.clone() } else { subject.at_several_types() };
                conjuncts.iter().try_for_each(|conjunct| self.typing(&subject, conjunct))?;
            }
            (Refined::Or(sides), _) => self.goals.push(Goal::Any { subject: subject.clone(), sides: sides.clone() }),
            (Refined::Tuple(_) | Refined::Record(_), _) => {
                let parts = self.parts(subject, &ty.erase());
                parts.iter().zip(refined::parts(ty)).try_for_each(|(part, ty)| self.typing(part, ty))?;
            }
            (Refined::Atom(atom), _) if let Subject::Whole(place) = subject => self.atom(place, atom)?,
            _ if refined::is_function(ty) => return Err(Refusal::Function(show::ty(program, ty))),
            _ => return Err(Refusal::Universal(show::ty(program, ty))),
        }
        Ok(())
    }

    /// An opaque type does not keep the values of its variables, so it vouches only for a type that has none.
    fn is_held_by(&self, key: &str, ty: &Refined) -> bool {
        let (wanted, is_closed) = opaque_key(self.checks.program, self.checks.exposure, ty);
        is_closed && wanted == key
    }

    /// The lengths of an array and of its rows are no part of its opaque type.
    fn length_of_opaque(&mut self, subject: &Subject, ty: &Refined) {
        if let (Subject::Whole(place), Refined::Atom(atom @ Atom { con: TyCon::Array, .. })) = (subject, ty) {
            self.index_of(place, atom);
            if has_rows(self.checks.exposure, atom) {
                self.each(peek(place.value.clone().method("slots", Vec::new())), place, &atom.args[0]);
            }
        }
    }

    fn opened(&mut self, vars: &[IndexVarId], body: &Refined) -> Refined {
        let stride = self.checks.program.index_vars.len() as u32;
        let unused = |mut var: IndexVarId| {
            while self.plan.env.contains_key(&var) {
                var.0 += stride;
            }
            var
        };
        let renamed: Vec<IndexVarId> = vars.iter().copied().map(unused).collect();
        self.plan.env.extend(renamed.iter().map(|var| (*var, Binding::Open)));
        Substitution { indices: (vars, &renamed), ..Substitution::default() }.apply(body)
    }

    fn parts(&mut self, subject: &Subject, ty: &Ty) -> Vec<Subject> {
        let place = match subject {
            Subject::Parts(parts) => return parts.clone(),
            Subject::Whole(place) => place,
        };
        let names: Vec<String> = ty.parts().iter().map(|_| self.checks.fresh("part")).collect();
        let pat = super::product(self.checks.types, ty, names.iter().cloned().map(Pat::Name).collect());
        self.plan.run(Stmt::Let(pat, None, place.value.clone()));
        let record = self.checks.types.record(ty);
        let part = |(at, name): (usize, String)| {
            let known = match &place.known {
                Known::Parts(parts) => parts[at].clone(),
                other => other.inherited(),
            };
            let field = record.map_or_else(|| at.to_string(), |(_, fields)| fields[at].clone());
            Subject::new(Expr::name(name), format!("{}.{field}", place.label), known)
        };
        names.into_iter().enumerate().map(part).collect()
    }

    fn atom(&mut self, place: &Place, atom: &Atom) -> Result<(), Refusal> {
        let (program, exposure) = (self.checks.program, self.checks.exposure);
        let is_built_in = |id| id == program.known.list || id == program.known.option;
        let has_sort = exposure.has_free_sort(atom)
            || matches!((&place.known, atom.sort), (Known::Sort(known), Some(sort)) if self.checks.sorts.is_within(*known, sort))
            || matches!((&place.known, atom.con), (Known::Behaves, TyCon::Exn));
        let has_args = exposure.has_free_args(atom) && !place.known.has_opaque_part();
        match (atom.con, &place.known) {
            (TyCon::Array, Known::Unshared) if !has_args => self.each(peek(place.value.clone()), place, &atom.args[0]),
            (TyCon::Ref | TyCon::Array, Known::Behaves) => {}
            (TyCon::Ref | TyCon::Array, _) if !has_args => {
                return Err(Refusal::Mutable(show::ty(program, &Refined::Atom(atom.clone()))));
            }
            (TyCon::Vector, _) if !has_args => self.each(place.value.clone(), place, &atom.args[0]),
            (TyCon::Data(id), _) if is_built_in(id) => {
                // Within a validator, lists that share a tail should not each walk it.
                let remembers = !self.checks.within.is_empty() && !has_args && free_vars(&atom.args[0]).is_empty();
                if !has_args && !remembers {
                    self.each(place.value.clone(), place, &atom.args[0]);
                }
                if remembers || !has_sort {
                    let args = if remembers { atom.args.clone() } else { atom_of(program, program[id].own_sort).args };
                    let atom = Atom { args, index: Vec::new(), ..*atom };
                    self.goals.push(Goal::Read { place: place.clone(), atom, settled: false });
                }
            }
            (TyCon::Data(_) | TyCon::Exn, _) if !has_sort || !has_args => {
                self.goals.push(Goal::Read { place: place.clone(), atom: atom.clone(), settled: false });
                return Ok(());
            }
            _ => {}
        }
        self.index_of(place, atom);
        Ok(())
    }

    fn index_of(&mut self, place: &Place, atom: &Atom) {
        if !atom.index.is_empty() {
            self.goals.push(Goal::Read { place: place.clone(), atom: atom.clone(), settled: true });
        }
    }

    fn each(&mut self, items: Expr, place: &Place, ty: &Refined) {
        let known = match &place.known {
            Known::Items(known) => Known::clone(known),
            other => other.inherited(),
        };
        self.goals.push(Goal::Each { items, label: place.label.clone(), known, ty: ty.clone() });
    }
}

/// No slot is written during a check, since none of the user's code runs.
fn peek(slots: Expr) -> Expr {
    Expr::Unsafe(Box::new(Expr::call("rt::peek_slots", vec![slots])))
}

impl Known {
    /// What it says of a part of the value.
    fn inherited(&self) -> Known {
        if matches!(self, Known::Behaves) { Known::Behaves } else { Known::Nothing }
    }

    fn has_opaque_part(&self) -> bool {
        match self {
            Known::Opaque(_) => true,
            Known::Parts(parts) => parts.iter().any(Known::has_opaque_part),
            Known::Items(known) => known.has_opaque_part(),
            _ => false,
        }
    }
}

impl Subject {
    /// What is still known when it must have each type of an intersection. A slice that fits two types now could be
    /// written at one and read at the other, and a closure is watched at the first only.
    fn at_several_types(&self) -> Subject {
        match self {
            Subject::Whole(place @ Place { known: Known::Unshared | Known::Watched, .. }) => {
                Subject::Whole(Place { known: Known::Nothing, ..place.clone() })
            }
            Subject::Whole(_) => self.clone(),
            Subject::Parts(parts) => Subject::Parts(parts.iter().map(Subject::at_several_types).collect()),
        }
    }

    /// Even a free type does not hold of an opaque value: a `pos ref` is no `int ref`.
    fn has_opaque_part(&self) -> bool {
        match self {
            Subject::Whole(place) => place.known.has_opaque_part(),
            Subject::Parts(parts) => parts.iter().any(Subject::has_opaque_part),
        }
    }
}
