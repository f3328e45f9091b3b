//! The goals that are left when no more variables can be made exact: those on loose variables, and those with checks
//! inside them.

use super::solve::{meet, plain, quoted};
use super::term::{coefficient, integer};
use super::{Binding, Demand, Goal, Plan, Planning, Step, Subject, ask, assign, both, closure, either, text};
use crate::infer::tree::{Index, IndexOp, IndexSort, IndexVarId, Refined};
use crate::lower::export::refined::index_vars;
use crate::lower::export::refusal::Refusal;
use crate::lower::export::show::{self, declared};
use crate::lower::rust::{Expr, Pat, Stmt, Unary};

impl Planning<'_, '_> {
    pub(super) fn loosen(&mut self, var: IndexVarId) {
        let whole = match declared(self.checks.program, var).sort {
            IndexSort::Int | IndexSort::Data(_) => "rt::Range::ALL",
            IndexSort::Bool => "rt::Range::TRUTHS",
            IndexSort::Dim | IndexSort::Collection(_) => return,
        };
        if self.plan.env.get(&var) == Some(&Binding::Open) {
            self.plan.env.insert(var, Binding::Loose(whole.into()));
        }
    }

    pub(super) fn narrow(&mut self, goal: Goal) -> Result<(), Refusal> {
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
}
