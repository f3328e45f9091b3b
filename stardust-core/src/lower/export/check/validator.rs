//! The functions that find which datasorts and indices a value has, from its datatype's `datacon`s and productions.
//!
//! Each conjunct and each production is a *rule*: a check of the constructor's fields. A rule that is refused leaves
//! every sort that it could give undecided, and a rule that needs an undecided sort is refused. A part of the index is
//! loose if some rule gives a range for it. [`Checks::survey`] repeats until neither finding changes.

use super::solve::quoted;
use super::{Binding, CHECK, Checks, Demand, Env, Goal, Known, Place, Plan, Planning, Step, Subject};
use super::{ask, both, number, position, slice, text};
use crate::infer::tree::{
    Atom, ConId, DataId, ExnId, Index, IndexSort, IndexVarId, Refined, Scope, SortDefinition, SortId, TyCon,
};
use crate::lower::export::exposure::conjuncts_of;
use crate::lower::export::refined::{
    self, Substitution, Vars, atom_of, clauses, free_vars, index_vars, natural, type_vars,
};
use crate::lower::export::refusal::Refusal;
use crate::lower::export::show::{self, declared};
use crate::lower::ir::Shape;
use crate::lower::names::snake;
use crate::lower::rust::{Block, Expr, Pat, Stmt, Type, Unary};
use crate::lower::types::Storage;

/// Each has a bit of an `i64`.
const MOST_SORTS: usize = 63;
/// A datatype whose arguments grow as it recurses would need validators without end.
const MOST_DEPTH: usize = 4;

/// `fn name<generics>(check, value: &ty, outer…) -> rt::Verdict`
#[derive(Debug)]
pub struct Validator {
    key: String,
    pub name: String,
    pub generics: Vec<String>,
    pub ty: Type,
    /// The index variables that the datatype's arguments mention.
    pub outer: Vec<String>,
    pub arms: Vec<(Pat, Block)>,
}

#[derive(Default)]
struct Rule {
    binders: Vec<IndexVarId>,
    guards: Vec<Index>,
    arg: Option<Refined>,
    index: Vec<Index>,
    /// Empty for an exception.
    gives: Vec<SortId>,
    is_production: bool,
}

impl Planning<'_, '_> {
    pub(super) fn validate(&mut self, place: &Place, atom: &Atom, settled: bool) -> Result<(), Refusal> {
        let (program, shown) = (self.checks.program, show::name_of(self.checks.program, atom));
        self.checks.can_decide(atom, settled)?;
        let (validator, outer) = self.checks.validator(atom)?;
        let mut args = vec![Expr::name(CHECK), place.value.clone()];
        for var in outer {
            args.push(self.value(&Index::Var(var))?);
        }
        let verdict = self.name("verdict", Expr::call(format!("valid::{validator}"), args));
        let (found, sort) = (self.checks.fresh("found"), atom.sort.map_or(1, |sort| self.checks.mask(&[sort])));
        let indices = ask("indices", vec![Expr::name(verdict), number(sort), text(&shown), text(&place.label)]);
        self.plan.steps.push(Step::Search(found.clone(), indices));
        let (name, ty) = (quoted(&place.label), show::ty(program, &Refined::Atom(atom.clone())));
        self.plan.notes.push(format!("{name} is `{ty}`, in time linear in its size"));
        let TyCon::Data(id) = atom.con else { return Ok(()) };
        for (at, term) in atom.index.iter().cloned().enumerate() {
            let (sort, is_range) = (self.sort_of(&term), self.checks.loose[id.0 as usize][at]);
            let read = ask(if is_range { "range" } else { "exact" }, vec![Expr::name(&found), position(at)]);
            let label = if atom.index.len() == 1 {
                format!("the index of {name}")
            } else {
                format!("index {} of {name}", at + 1)
            };
            self.goals.extend((sort != IndexSort::Dim).then_some(Goal::Equal { term, read, is_range, sort, label }));
        }
        Ok(())
    }
}

impl Checks<'_> {
    pub(super) fn survey(&mut self) {
        let program = self.program;
        let datatypes = (0..).map(DataId).zip(&program.datatypes);
        let refined = datatypes.filter(|(id, data)| data.sorts.len() > 1 || !self.exposure.is_bare(*id));
        let refined: Vec<Atom> = refined.map(|(_, data)| atom_of(program, data.own_sort)).collect();
        for atom in &refined {
            if let (TyCon::Data(id), Err(why)) = (atom.con, self.can_look_into(atom)) {
                self.give_up(&program[id].sorts, &why);
            }
        }
        loop {
            let before = (self.undecided.clone(), self.loose.clone());
            for atom in &refined {
                if self.can_look_into(atom).is_ok() {
                    // Its refusals are in `undecided`.
                    let _ = self.validator(atom);
                }
            }
            self.validators.clear();
            if before.0 == self.undecided && before.1 == self.loose {
                return;
            }
        }
    }

    fn give_up(&mut self, sorts: &[SortId], why: &Refusal) {
        let why = if let Refusal::Undecided(_, root) = why { root } else { why };
        for &sort in sorts {
            let data = &self.program[self.program[sort].datatype];
            // A grammar holds only values of its datatype's own sort.
            let grammars = data.sorts.iter().filter(|other| sort == data.own_sort && self.is_grammar(**other));
            for lost in grammars.copied().chain([sort]).collect::<Vec<_>>() {
                self.undecided[lost.0 as usize].get_or_insert_with(|| why.clone());
            }
        }
    }

    fn is_grammar(&self, sort: SortId) -> bool {
        matches!(self.program[sort].definition, SortDefinition::Grammar(_))
    }

    fn can_look_into(&self, atom: &Atom) -> Result<(), Refusal> {
        let name = || show::name_of(self.program, atom);
        let is_nested = |con: &ConId| self.types.storage(Shape::Con(*con)) == Storage::Nested;
        match atom.con {
            con if self.exposure.is_opaque(con) => Err(Refusal::Hidden(name())),
            con if !self.exposure.ignores_dimensions(con) => Err(Refusal::Dimension(name())),
            TyCon::Data(id)
                if self.program[id].sorts.len() > MOST_SORTS || self.program[id].constructors.iter().any(is_nested) =>
            {
                Err(Refusal::TooIntricate(name()))
            }
            _ => Ok(()),
        }
    }

    fn can_decide(&self, atom: &Atom, settled: bool) -> Result<(), Refusal> {
        let name = || show::name_of(self.program, atom);
        if let Some(why) = atom.sort.and_then(|sort| self.undecided[sort.0 as usize].clone()) {
            return Err(Refusal::Undecided(name(), Box::new(why)));
        }
        self.can_look_into(atom)?;
        // A datatype's own rules may use its nominal sorts, on the way to one that the value decides.
        let is_own = self.within.last() == Some(&atom.con);
        match atom.con {
            _ if atom.sort.is_some_and(|sort| self.sorts.is_nominal(sort)) && !settled && !is_own => {
                Err(Refusal::Nominal(name()))
            }
            TyCon::Data(id) if !is_own && (0..atom.index.len()).any(|at| self.is_phantom(id, at)) => {
                Err(Refusal::Phantom(name()))
            }
            _ => Ok(()),
        }
    }

    /// Whether every constructor gives any index there, whatever its argument.
    fn is_phantom(&self, id: DataId, at: usize) -> bool {
        let mut conjuncts = self.program[id].constructors.iter().flat_map(|con| conjuncts_of(self.program, *con));
        declared(self.program, self.program[id].index[at]).sort != IndexSort::Dim
            && conjuncts.all(|each| {
                let guards =
                    each.guards.iter().flat_map(|guard| clauses(&guard.holds)).filter(|guard| natural(guard).is_none());
                let mut others = guards.flat_map(index_vars).chain(each.arg.iter().flat_map(free_vars));
                matches!(each.index[at], Index::Var(var) if others.all(|other| other != var))
            })
    }

    fn mask(&self, sorts: &[SortId]) -> i64 {
        let bit = |sort: &SortId| self.program[self.program[*sort].datatype].sorts.iter().position(|own| own == sort);
        sorts.iter().filter_map(bit).fold(0, |mask, bit| mask | 1 << bit)
    }

    /// The name of the validator for the atom's datatype and arguments, and the variables to pass to it.
    fn validator(&mut self, atom: &Atom) -> Result<(String, Vars), Refusal> {
        let is_general = self.exposure.has_free_args(atom);
        let mut own = atom.sort.map_or_else(
            || atom.clone(),
            |sort| atom_of(self.program, self.program[self.program[sort].datatype].own_sort),
        );
        if !is_general {
            own.args = atom.args.clone();
        }
        let ty = Refined::Atom(own.clone());
        let outer = free_vars(&ty);
        let order: Vec<_> = own.args.iter().map(|arg| if outer.is_empty() { None } else { Some(arg) }).collect();
        let key = format!("{} {:?} {order:?}", show::key(self.program, &ty, &|_| false), ty.erase());
        if let Some(known) = self.validators.iter().find(|known| known.key == key) {
            return Ok((known.name.clone(), outer));
        }
        if self.within.iter().filter(|con| **con == own.con).count() > MOST_DEPTH {
            return Err(Refusal::TooIntricate(show::name_of(self.program, atom)));
        }
        let (at, scope) = (self.validators.len(), self.types.scope(&type_vars(&ty.erase())));
        let name = format!("{}_{at}", snake(&show::name_of(self.program, &own)));
        let params: Vec<String> = (0..outer.len()).map(|at| format!("__outer{at}")).collect();
        let env: Env = outer.iter().copied().zip(params.iter().cloned().map(Binding::Exact)).collect();
        let ty = self.types.rust(&ty.erase(), &scope);
        self.validators.push(Validator {
            key,
            name: name.clone(),
            generics: scope.names(),
            ty,
            outer: params,
            arms: Vec::new(),
        });
        let around = (std::mem::take(&mut self.names), std::mem::take(&mut self.used));
        self.within.push(own.con);
        let arms = self.arms(&own, &env, is_general);
        self.within.pop();
        (self.names, self.used) = around;
        self.validators[at].arms = arms.inspect_err(|_| self.validators.truncate(at))?;
        Ok((name, outer))
    }

    fn arms(&mut self, atom: &Atom, env: &Env, is_general: bool) -> Result<Vec<(Pat, Block)>, Refusal> {
        let mut arms = Vec::new();
        for (shape, name, rules) in self.constructors(atom) {
            let (pat, mut stmts, subject) = self.fields(shape, &name);
            for rule in rules {
                let is_lost =
                    !rule.gives.is_empty() && rule.gives.iter().all(|sort| self.undecided[sort.0 as usize].is_some());
                match self.rule(atom, &rule, &name, &subject, env) {
                    _ if is_lost => {}
                    Ok(test) => stmts.push(Stmt::Do(test)),
                    Err(why) if is_general && atom.sort.is_some() => self.give_up(&rule.gives, &why),
                    Err(why) => return Err(why),
                }
            }
            arms.push((pat, Block { stmts, value: None }));
        }
        Ok(arms)
    }

    fn constructors(&self, atom: &Atom) -> Vec<(Shape, String, Vec<Rule>)> {
        let program = self.program;
        let TyCon::Data(id) = atom.con else {
            return (0..)
                .map(ExnId)
                .zip(&program.exceptions)
                .map(|(id, exception)| {
                    let arg = exception.arg.clone().filter(|_| exception.header.scope != Scope::Local);
                    (Shape::Exn(id), exception.header.name.to_string(), vec![Rule { arg, ..Rule::default() }])
                })
                .collect();
        };
        let substitution = Substitution { types: (&program[id].params, &atom.args), ..Substitution::default() };
        let constructor = |&con: &ConId| {
            let mut rules = self.rules(con);
            rules.iter_mut().for_each(|rule| rule.arg = rule.arg.as_ref().map(|arg| substitution.apply(arg)));
            (Shape::Con(con), program[con].header.name.to_string(), rules)
        };
        program[id].constructors.iter().map(constructor).collect()
    }

    fn rules(&self, con: ConId) -> Vec<Rule> {
        let (program, id) = (self.program, self.program[con].datatype);
        let mut rules: Vec<Rule> = Vec::new();
        // A list's length is counted apart.
        for conjunct in conjuncts_of(program, con).iter().filter(|_| id != program.known.list) {
            rules.push(Rule {
                binders: conjunct.binders.clone(),
                guards: conjunct.guards.iter().map(|guard| guard.holds.clone()).collect(),
                arg: conjunct.arg.clone(),
                index: conjunct.index.clone(),
                gives: program[id]
                    .sorts
                    .iter()
                    .copied()
                    .filter(|sort| self.sorts.is_within(conjunct.sort, *sort))
                    .collect(),
                is_production: false,
            });
        }
        if rules.is_empty() {
            rules.push(Rule { arg: program[con].arg.clone(), gives: vec![program[id].own_sort], ..Rule::default() });
        }
        for &sort in &program[id].sorts {
            let SortDefinition::Grammar(productions) = &program[sort].definition else { continue };
            let own = productions.iter().filter(|production| production.constructor == con);
            rules.extend(own.map(|each| Rule {
                arg: each.arg.clone(),
                gives: vec![sort],
                is_production: true,
                ..Rule::default()
            }));
        }
        rules
    }

    /// The pattern for a constructor, what follows its pointer, and its argument.
    fn fields(&mut self, shape: Shape, name: &str) -> (Pat, Vec<Stmt>, Subject) {
        let (variant, storage) = (self.types.variant(shape), self.types.storage(shape));
        let fields: Vec<String> = (0..self.types.fields(shape).len()).map(|at| format!("__field{at}")).collect();
        let part = |(at, field)| Subject::new(Expr::name(field), format!("{name}.{at}"), Known::Nothing);
        let mut parts: Vec<Subject> = fields.iter().enumerate().map(part).collect();
        let subject = if parts.len() == 1 { parts.remove(0) } else { Subject::Parts(parts) };
        let pats: Vec<Pat> = fields.into_iter().map(Pat::Name).collect();
        match storage {
            Storage::Inline => (Pat::Variant(variant, pats), Vec::new(), subject),
            Storage::Generated { .. } => (Pat::Variant(variant, vec![Pat::Wild]), Vec::new(), subject),
            _ => {
                let inside = Expr::name("__node").unary(Unary::Deref).unary(Unary::Deref).unary(Unary::Borrow);
                (
                    Pat::Variant(variant, vec![Pat::Name("__node".into())]),
                    vec![Stmt::Let(Pat::product(pats), None, inside)],
                    subject,
                )
            }
        }
    }

    fn rule(&mut self, atom: &Atom, rule: &Rule, name: &str, subject: &Subject, env: &Env) -> Result<Expr, Refusal> {
        let mut captures =
            |ty: &Refined| matches!(ty, Refined::Exists(vars, _) if vars.iter().any(|var| env.contains_key(var)));
        if rule.binders.iter().any(|var| env.contains_key(var))
            || rule.arg.iter().any(|arg| refined::any(arg, &mut captures))
        {
            return Err(Refusal::TooIntricate(show::name_of(self.program, atom)));
        }
        let demand = Demand {
            binders: rule.binders.clone(),
            guards: rule.guards.clone(),
            typings: rule.arg.iter().map(|arg| (subject.clone(), arg.clone())).collect(),
            needed: rule.index.iter().flat_map(index_vars).collect(),
            lenient: false,
        };
        let plan = self.plan(demand, env)?;
        let test = if rule.is_production {
            plan.and_then(ask("produce", Vec::new()))
        } else {
            self.derivation(atom, rule, plan)?
        };
        let sorts = if rule.gives.is_empty() { 1 } else { self.mask(&rule.gives) };
        Ok(both(ask("rule", vec![text(name), number(sorts)]), test))
    }

    fn derivation(&mut self, atom: &Atom, rule: &Rule, plan: Plan) -> Result<Expr, Refusal> {
        let mut planning = Planning { checks: self, plan, goals: Vec::new(), lenient: false };
        let (mut ranges, mut loose) = (Vec::new(), Vars::new());
        for (at, term) in rule.index.iter().enumerate() {
            let (range, var) = match planning.sort_of(term) {
                IndexSort::Dim => (Expr::name("rt::Range::ALL"), None),
                _ => planning.range_of_term(term)?,
            };
            if let (Some(var), TyCon::Data(id)) = (var, atom.con) {
                // Ranges cannot say that two parts of the index vary together.
                if !loose.insert(var) {
                    return Err(Refusal::Unsolved(show::ty(
                        planning.checks.program,
                        &Refined::Atom(Atom { index: rule.index.clone(), ..atom.clone() }),
                    )));
                }
                planning.checks.loose[id.0 as usize][at] = true;
            }
            ranges.push(range);
        }
        Ok(planning.plan.and_then(ask("derive", vec![slice(ranges)])))
    }
}
