//! Puts goals in an order in which each can be tested, finding the variables on the way.

use super::term::{coefficient, hole, integer};
use super::{Binding, Demand, Goal, Place, Plan, Planning, Step, Subject};
use super::{ask, assign, both, closure, either, number, position, text};
use crate::infer::tree::{Atom, Index, IndexOp, IndexSort, IndexVarId, Refined, TyCon};
use crate::lower::export::refined::{Vars, clauses, free_vars, index_vars, natural, replace};
use crate::lower::export::refusal::Refusal;
use crate::lower::export::show::{self, declared};
use crate::lower::rust::{Expr, Pat, Stmt, Unary};

impl Planning<'_, '_> {
    pub(super) fn solve(&mut self, needed: &Vars) -> Result<(), Refusal> {
        self.drop_implied_bounds();
        self.drop_idle_goals(needed);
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

    /// An open variable that stands in one place only can be whatever that place wants.
    fn drop_idle_goals(&mut self, needed: &Vars) {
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
        goals.retain_mut(|goal| match goal {
            Goal::Holds(condition) => !natural(condition).is_some_and(is_idle),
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

    fn inexact(&self, vars: &Vars) -> Vec<IndexVarId> {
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

    /// The value of a linear term when `var` is zero, unless the term is just `var`.
    fn rest(&mut self, term: &Index, var: IndexVarId) -> Result<Option<Expr>, Refusal> {
        if matches!(term, Index::Var(_)) {
            Ok(None)
        } else {
            self.value(&replace(term, &[var], &[Index::Int(0)])).map(Some)
        }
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
                (length, IndexSort::Int, format!("the length of {name}"))
            }
        };
        self.goals.push(Goal::Equal { term: atom.index.remove(0), read, is_range: false, sort, label });
    }

    fn loosen(&mut self, var: IndexVarId) {
        let whole = match declared(self.checks.program, var).sort {
            IndexSort::Int | IndexSort::Data(_) => "rt::Range::ALL",
            IndexSort::Bool => "rt::Range::TRUTHS",
            IndexSort::Dim | IndexSort::Collection(_) => return,
        };
        if self.plan.env.get(&var) == Some(&Binding::Open) {
            self.plan.env.insert(var, Binding::Loose(whole.into()));
        }
    }

    fn narrow(&mut self, goal: Goal) -> Result<(), Refusal> {
        let unsolved = self.unsolved(&goal);
        let loose = self.inexact(&goal.vars());
        if let Some(var) = loose.iter().find(|var| !self.plan.env.contains_key(var)) {
            return Err(self.unknown(*var));
        }
        match (goal, &loose[..]) {
            (Goal::Each { items, label, known, ty }, _) => {
                let item = self.checks.fresh("item");
                let subject = Subject::new(Expr::name(&item), "", known);
                let Some(mut tests) = self.nested(&subject, std::slice::from_ref(&ty), &loose)? else { return Ok(()) };
                let fails = closure(item, tests.remove(0).unary(Unary::Not));
                let failed = self.named(plain(items, "iter").method("position", vec![fails]));
                self.plan.steps.push(Step::Test(ask("none_fails", vec![failed, text(&label)])));
                let ty = show::ty(self.checks.program, &ty);
                self.plan.notes.push(format!("each item of {} is `{ty}`, in linear time", quoted(&label)));
            }
            (Goal::Any { subject, sides }, _) => {
                let Some(tests) = self.nested(&subject, &sides, &loose)? else { return Ok(()) };
                let found =
                    if loose.is_empty() { either(tests) } else { both(ask("guess", Vec::new()), either(tests)) };
                let found = self.named(Expr::call("rt::Ix::bool", vec![found.unary(Unary::Borrow)]));
                let (name, ty) = (quoted(&subject.label()), show::ty(self.checks.program, &Refined::Or(sides)));
                self.require(found, format!("{name} is not `{ty}`"), Vec::new(), &Index::Bool(true));
                self.plan.notes.push(format!("{name} is `{ty}`, by trying each side"));
            }
            (Goal::Holds(condition), &[var]) => {
                let range = self.range_where(&condition, var)?.ok_or(unsolved)?;
                self.confine(var, range, format!("`{}`", self.shown(&condition)), &condition)?;
            }
            (Goal::Equal { term, read, is_range, label, .. }, &[var]) => {
                let range = if is_range { read } else { plain(self.named(read), "alone") };
                let range = self.range_of_var(&term, var, range)?.ok_or(unsolved)?;
                self.confine(var, range, format!("{label} is `{}`", self.shown(&term)), &term)?;
            }
            _ => return Err(unsolved),
        }
        Ok(())
    }

    /// A test for each type, which narrows the loose variables if it succeeds. None if one of them cannot fail.
    fn nested(
        &mut self,
        subject: &Subject,
        types: &[Refined],
        loose: &[IndexVarId],
    ) -> Result<Option<Vec<Expr>>, Refusal> {
        let mut ranges = Vec::new();
        for var in loose {
            let Some(Binding::Loose(before)) = self.plan.env.get(var).cloned() else { return Err(self.unknown(*var)) };
            let name = self.checks.fresh("range");
            self.plan.run(Stmt::Let(Pat::Mut(name.clone()), None, Expr::name(before)));
            self.plan.env.insert(*var, Binding::Loose(name.clone()));
            ranges.push((var, name));
        }
        let mut plans: Vec<Plan> = Vec::new();
        for ty in types {
            let demand = Demand { lenient: self.lenient, ..Demand::typing(subject.clone(), ty) };
            plans.push(self.checks.plan(demand, &self.plan.env)?);
        }
        let commit = |mut plan: Plan| {
            for (var, name) in &ranges {
                if let Some(Binding::Loose(after)) = plan.env.get(var).cloned() {
                    plan.run(assign(name, Expr::name(after)));
                }
            }
            plan.finish()
        };
        Ok((!plans.iter().any(Plan::cannot_fail)).then(|| plans.into_iter().map(commit).collect()))
    }

    /// The values of `var` for which a comparison holds.
    fn range_where(&mut self, condition: &Index, var: IndexVarId) -> Result<Option<Expr>, Refusal> {
        use IndexOp::*;
        let Index::Op(op, sides) = condition else { return Ok(None) };
        let (greater, lesser, least) = match (op, &sides[..]) {
            (GreaterEq, [a, b]) | (LessEq, [b, a]) => (a, b, plain(integer(0), "and_above")),
            (Greater, [a, b]) | (Less, [b, a]) => (a, b, plain(integer(1), "and_above")),
            (Equal, [a, b]) if self.sort_of(a) == IndexSort::Int => (a, b, plain(integer(0), "alone")),
            _ => return Ok(None),
        };
        self.range_of_var(&Index::Op(Sub, vec![greater.clone(), lesser.clone()]), var, least)
    }

    /// The values of `var` for which the term is in the range.
    fn range_of_var(&mut self, term: &Index, var: IndexVarId, mut range: Expr) -> Result<Option<Expr>, Refusal> {
        let Some(factor @ (1 | -1)) = coefficient(term, var) else { return Ok(None) };
        if let Some(rest) = self.rest(term, var)? {
            range = range.method("plus", vec![plain(rest, "negated")]);
        }
        Ok(Some(if factor == 1 { range } else { plain(range, "negated") }))
    }

    /// The values that a term takes as its one loose variable goes through its range.
    pub(super) fn range_of_term(&mut self, term: &Index) -> Result<(Expr, Option<IndexVarId>), Refusal> {
        let loose = self.inexact(&index_vars(term));
        let Some(&var) = loose.first() else { return Ok((plain(self.value(term)?, "alone"), None)) };
        let (Some(Binding::Loose(name)), Some(factor @ (1 | -1)), 1) =
            (self.plan.env.get(&var), coefficient(term, var), loose.len())
        else {
            return Err(Refusal::Unsolved(self.shown(term)));
        };
        let range = if factor == 1 { Expr::name(name) } else { plain(Expr::name(name), "negated") };
        Ok((self.rest(term, var)?.into_iter().fold(range, |range, rest| range.method("plus", vec![rest])), Some(var)))
    }

    fn confine(&mut self, var: IndexVarId, range: Expr, condition: String, about: &Index) -> Result<(), Refusal> {
        let Some(Binding::Loose(before)) = self.plan.env.get(&var).cloned() else { return Err(self.unknown(var)) };
        let after = self.name("range", meet(Expr::name(before), range));
        let name = &declared(self.checks.program, var).name;
        let complaint = format!("no `{name}` is left for which {condition}");
        self.require(plain(Expr::name(&after), "is_inhabited"), complaint, Vec::new(), about);
        self.plan.notes.push(format!("{condition}, for some `{name}`"));
        self.plan.env.insert(var, Binding::Loose(after));
        Ok(())
    }

    fn unsolved(&self, goal: &Goal) -> Refusal {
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
    fn vars(&self) -> Vars {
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

fn meet(a: Expr, b: Expr) -> Expr {
    a.method("meet", vec![b])
}

fn plain(receiver: Expr, method: &str) -> Expr {
    receiver.method(method, Vec::new())
}
