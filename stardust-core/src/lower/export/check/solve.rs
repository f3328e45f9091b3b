//! Puts goals in an order in which each can be tested, finding the variables on the way.

use super::term::{coefficient, hole, integer, without};
use super::{Binding, Goal, Place, Planning, ask, number, position};
use crate::infer::tree::{Atom, Index, IndexOp, IndexSort, IndexVarId, Refined, TyCon};
use crate::lower::export::refined::{Vars, clauses, free_vars, index_vars, natural, replace};
use crate::lower::export::refusal::Refusal;
use crate::lower::export::show;
use crate::lower::rust::Expr;

impl Planning<'_, '_> {
    pub(super) fn solve(&mut self, needed: &Vars) -> Result<(), Refusal> {
        self.drop_implied_bounds();
        while self.drop_idle_goals(needed) {}
        while let Some(goal) = self.next_exact() {
            let outcome = self.settle(goal);
            self.excused(outcome)?;
        }
        let mut goals = std::mem::take(&mut self.goals);
        if self.lenient {
            goals.retain(|goal| self.inexact(&goal.vars()).is_empty());
        } else {
            let mentioned: Vars = goals.iter().flat_map(Goal::vars).chain(needed.iter().copied()).collect();
            mentioned.into_iter().for_each(|var| self.loosen(var));
        }
        goals.sort_by_key(|goal| matches!(goal, Goal::Each { .. } | Goal::Any { .. }));
        goals.into_iter().try_for_each(|goal| {
            let outcome = self.narrow(goal);
            self.excused(outcome)
        })
    }

    /// To hold a value of `t(i)` shows that `i` is in the index sort of `t`.
    fn drop_implied_bounds(&mut self) {
        let (program, mut implied) = (self.checks.program, Vec::new());
        for goal in &self.goals {
            match goal {
                Goal::Read { atom: Atom { con: TyCon::Data(id), index, .. }, .. } if !index.is_empty() => {
                    let bounds = program[*id].index_bounds.iter().flat_map(clauses);
                    implied.extend(bounds.map(|bound| replace(bound, &program[*id].index, index)));
                }
                Goal::Read { atom: Atom { con: TyCon::String | TyCon::Array | TyCon::Vector, index, .. }, .. } => {
                    implied.push(Index::Op(IndexOp::GreaterEq, vec![index[0].clone(), Index::Int(0)]));
                }
                _ => {}
            }
        }
        let is_same = |a: &Index, b: &Index| a == b || (natural(a).is_some() && natural(a) == natural(b));
        self.goals
            .retain(|goal| !matches!(goal, Goal::Holds(bound) if implied.iter().any(|known| is_same(known, bound))));
    }

    /// An open variable that stands in one place only can be whatever that place wants. Says whether any goal went.
    fn drop_idle_goals(&mut self, needed: &Vars) -> bool {
        let terms = |goal: &Goal| match goal {
            Goal::Read { atom, .. } => {
                atom.index.iter().map(index_vars).chain(atom.args.iter().map(free_vars)).collect()
            }
            other => vec![other.vars()],
        };
        let uses: Vec<IndexVarId> = self.goals.iter().flat_map(terms).flatten().chain(needed.iter().copied()).collect();
        let is_idle = |var| {
            self.plan.env.get(&var) == Some(&Binding::Open) && uses.iter().filter(|used| **used == var).count() == 1
        };
        let mut goals = std::mem::take(&mut self.goals);
        let before = goals.len();
        goals.retain_mut(|goal| match goal {
            Goal::Holds(Index::Op(IndexOp::Less | IndexOp::LessEq | IndexOp::Greater | IndexOp::GreaterEq, sides)) => {
                let gap = Index::Op(IndexOp::Sub, sides.clone());
                !index_vars(&gap).into_iter().any(|var| is_idle(var) && coefficient(&gap, var).is_some_and(|c| c != 0))
            }
            Goal::Read { atom, settled, .. } => {
                let is_unread = |term: &Index| match term {
                    _ if self.sort_of(term) == IndexSort::Dim && self.checks.exposure.ignores_dimensions(atom.con) => {
                        true
                    }
                    Index::Var(var) => is_idle(*var),
                    _ => false,
                };
                if atom.index.iter().all(is_unread) {
                    atom.index.clear();
                }
                !(*settled && atom.index.is_empty())
            }
            _ => true,
        });
        self.goals = goals;
        self.goals.len() < before
    }

    /// The cheapest goal that needs no loose variable.
    fn next_exact(&mut self) -> Option<Goal> {
        let cost = |goal: &Goal| match goal {
            Goal::Holds(condition) if self.inexact(&index_vars(condition)).is_empty() => Some(1),
            Goal::Holds(condition) => self.definition(condition).map(|_| 4),
            Goal::Equal { term, is_range, .. } => {
                (self.inexact(&index_vars(term)).is_empty() || (!is_range && self.can_match(term))).then_some(0)
            }
            Goal::Read { atom, settled: true, .. } if !self.is_validated(atom) => Some(2),
            Goal::Read { atom, .. } => {
                self.inexact(&atom.args.iter().flat_map(free_vars).collect()).is_empty().then_some(3)
            }
            Goal::Each { .. } | Goal::Any { .. } => None,
        };
        let (_, at) = self.goals.iter().enumerate().filter_map(|(at, goal)| Some((cost(goal)?, at))).min()?;
        Some(self.goals.remove(at))
    }

    pub(super) fn inexact(&self, vars: &Vars) -> Vec<IndexVarId> {
        vars.iter().copied().filter(|var| !matches!(self.plan.env.get(var), Some(Binding::Exact(_)))).collect()
    }

    fn can_match(&self, term: &Index) -> bool {
        match self.inexact(&index_vars(term))[..] {
            _ if matches!(term, Index::Con(..)) => true,
            [var] => self.plan.env.get(&var) == Some(&Binding::Open) && coefficient(term, var).is_some_and(|c| c != 0),
            _ => false,
        }
    }

    /// An equation with a side to solve and a side that is known.
    fn definition<'t>(&self, condition: &'t Index) -> Option<(&'t Index, &'t Index)> {
        let Index::Op(IndexOp::Equal, sides) = condition else { return None };
        let orders = [(&sides[0], &sides[1]), (&sides[1], &sides[0])];
        orders.into_iter().find(|(open, known)| self.can_match(open) && self.inexact(&index_vars(known)).is_empty())
    }

    fn is_validated(&self, atom: &Atom) -> bool {
        matches!(atom.con, TyCon::Data(id) if id != self.checks.program.known.list)
    }

    fn settle(&mut self, goal: Goal) -> Result<(), Refusal> {
        match goal {
            Goal::Holds(condition) if self.inexact(&index_vars(&condition)).is_empty() => {
                let (value, shown) = (self.value(&condition)?, self.shown(&condition));
                self.require(value, format!("`{shown}` does not hold"), Vec::new(), &condition);
                self.plan.notes.push(format!("`{shown}`{}", cost_of(&condition)));
            }
            Goal::Holds(ref condition) if let Some((term, known)) = self.definition(condition) => {
                let (read, label) = (self.value(known)?, format!("`{}`", self.shown(known)));
                self.goals.push(Goal::Equal {
                    term: term.clone(),
                    read,
                    is_range: false,
                    sort: self.sort_of(term),
                    label,
                });
            }
            Goal::Equal { term, read, is_range, sort, label } => self.equal(&term, read, is_range, sort, &label)?,
            Goal::Read { place, atom, settled: true } if !self.is_validated(&atom) => self.measure(place, atom),
            Goal::Read { place, atom, settled } => self.validate(&place, &atom, settled)?,
            other => return Err(self.unsolved(&other)),
        }
        Ok(())
    }

    fn equal(&mut self, term: &Index, read: Expr, is_range: bool, sort: IndexSort, label: &str) -> Result<(), Refusal> {
        let (read, shown) = (self.named(read), self.shown(term));
        match (term, &self.inexact(&index_vars(term))[..]) {
            (_, []) => {
                let wanted = self.value(term)?;
                let (test, hole) = match is_range {
                    true => (meet(read.clone(), plain(wanted, "alone")).method("is_inhabited", Vec::new()), None),
                    false => (self.equality(sort, read.clone(), wanted), hole(sort)),
                };
                match hole {
                    Some(hole) => self.require(test, format!("{label} is {hole}, not `{shown}`"), vec![read], term),
                    None => self.require(test, format!("{label} cannot be `{shown}`"), Vec::new(), term),
                }
                self.plan.notes.push(format!("{label} is `{shown}`"));
            }
            (Index::Con(con, fields), _) => {
                let test = self.named(ask("is_built_by", vec![read.clone(), number(con.0.into())]));
                self.require(test, format!("{label} cannot be `{shown}`"), Vec::new(), term);
                self.plan.notes.push(format!("{label} is `{shown}`"));
                for (at, term) in fields.iter().cloned().enumerate() {
                    let (read, label) = (ask("field", vec![read.clone(), position(at)]), format!("a part of {label}"));
                    self.goals.push(Goal::Equal { sort: self.sort_of(&term), term, read, is_range: false, label });
                }
            }
            (_, &[var, ..]) => {
                let mut value = read.clone();
                if let Some(rest) = self.rest(term, var)? {
                    value = value.method("minus", vec![rest]);
                }
                let factor = coefficient(term, var).unwrap_or(1);
                let value = if factor == 1 { value } else { value.method("over", vec![integer(factor)]) };
                let name = self.name("index", value);
                self.plan.env.insert(var, Binding::Exact(name));
                if factor.unsigned_abs() != 1 {
                    self.equal(term, read, false, sort, label)?;
                }
            }
        }
        Ok(())
    }

    /// The value of a linear term when `var` is zero, unless that is plainly zero.
    pub(super) fn rest(&mut self, term: &Index, var: IndexVarId) -> Result<Option<Expr>, Refusal> {
        without(term, var).map(|rest| self.value(&rest)).transpose()
    }

    /// Reads a number, a truth value or a length.
    fn measure(&mut self, place: Place, mut atom: Atom) {
        let name = quoted(&place.label);
        let (read, sort, label) = match atom.con {
            TyCon::Int => (Expr::call("rt::Ix::int", vec![place.value]), IndexSort::Int, name),
            TyCon::Bool => (Expr::call("rt::Ix::bool", vec![place.value]), IndexSort::Bool, name),
            con => {
                if matches!(con, TyCon::Data(_)) {
                    self.plan.notes.push(format!("the length of {name} is counted, in linear time"));
                }
                let length = Expr::call("rt::Ix::length", vec![plain(place.value, "len")]);
                (
                    length,
                    IndexSort::Int,
                    if name == "it" { "its length".into() } else { format!("the length of {name}") },
                )
            }
        };
        self.goals.push(Goal::Equal { term: atom.index.remove(0), read, is_range: false, sort, label });
    }

    pub(super) fn unsolved(&self, goal: &Goal) -> Refusal {
        let shown = |ty| show::ty(self.checks.program, &ty);
        Refusal::Unsolved(match goal {
            Goal::Holds(term) | Goal::Equal { term, .. } => self.shown(term),
            Goal::Read { atom, .. } => shown(Refined::Atom(atom.clone())),
            Goal::Each { ty, .. } => shown(ty.clone()),
            Goal::Any { sides, .. } => shown(Refined::Or(sides.clone())),
        })
    }
}

impl Goal {
    pub(super) fn vars(&self) -> Vars {
        match self {
            Goal::Holds(term) | Goal::Equal { term, .. } => index_vars(term),
            Goal::Read { atom, .. } => free_vars(&Refined::Atom(atom.clone())),
            Goal::Each { ty, .. } => free_vars(ty),
            Goal::Any { sides, .. } => sides.iter().flat_map(free_vars).collect(),
        }
    }
}

pub(super) fn quoted(label: &str) -> String {
    match label.chars().next() {
        None => "it".into(),
        Some('.') => format!("its `{label}`"),
        _ => format!("`{label}`"),
    }
}

fn cost_of(condition: &Index) -> &'static str {
    match condition {
        Index::Op(IndexOp::Member(_) | IndexOp::Subset, _) => ", in time n log n for a set of n",
        Index::Op(_, args) => args.iter().map(cost_of).max().unwrap_or(""),
        _ => "",
    }
}

pub(super) fn meet(a: Expr, b: Expr) -> Expr {
    a.method("meet", vec![b])
}

pub(super) fn plain(receiver: Expr, method: &str) -> Expr {
    receiver.method(method, Vec::new())
}
