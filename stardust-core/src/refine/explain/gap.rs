//! For a proposition that cannot be proved: the part that fails, the facts that bear on it, and a counterexample.

use super::names::NameTable;
use super::problem::{Gap, Known};
use crate::index::{Names, Op, Printer, Substitution, Term};
use crate::infer::tree::IndexSort;
use crate::refine::checker::Checker;
use crate::refine::path::Origin;
use crate::solver::Answer;

const MAX_FACTS: usize = 4;
const MAX_CANDIDATES: usize = 60;
const MAX_EXAMPLE_VALUES: usize = 6;

struct Candidate {
    fact: Term,
    origin: Origin,
    leaves: Vec<Term>,
    /// It stands under a condition that has no name, so it holds here only if the solver says so.
    conditional: bool,
}

impl Checker<'_> {
    pub fn gap(&mut self, goal: &Term) -> Gap {
        self.gap_at(goal, &Substitution::default(), &[])
    }

    /// The gap for a condition as its annotation has it, with `witnesses` for its unknowns. The names in `beside` are
    /// kept apart from those that it shows.
    pub(super) fn gap_at(&mut self, written: &Term, witnesses: &Substitution, beside: &[Term]) -> Gap {
        self.scoped(|this| {
            let closed = |term: &Term| witnesses.apply(term).closed();
            let failing = written.conjuncts().into_iter().find(|part| !this.proves(&closed(part)));
            let written = failing.unwrap_or_else(|| written.clone());
            let goal = closed(&written);
            let undecided = this.refute(&goal) == Answer::Unknown;
            let used = witnesses.pairs().iter().filter(|(unknown, _)| written.has_unknown(unknown));
            let (unknowns, mut terms): (Vec<Term>, Vec<Term>) = used.cloned().unzip();
            terms.push(if written.is_quantified() { goal.clone() } else { written.clone() });
            if !undecided {
                this.settle_choices(&goal, &mut terms);
            }
            let mut leaves = this.name_apart(&[&terms, beside].concat(), &unknowns);
            leaves.retain(|leaf| {
                leaf.unknowns().is_empty() && terms.iter().any(|term| this.names().leaves(term).contains(leaf))
            });
            let needed = leaves.clone();
            let known = this.relevant_facts(&mut leaves);
            this.name_apart(&[&leaves, beside].concat(), &[]);
            let names = this.names();
            let counterexample =
                if undecided { Vec::new() } else { this.counterexample(&goal, &needed, &leaves, &names) };
            let (shown_term, replacing) =
                (terms[terms.len() - 1].clone(), Substitution::new(unknowns.into_iter().zip(terms)));
            let printer = Printer { program: this.program, names: &names, replacing: &replacing };
            let needs = printer.show(&shown_term).filter(|_| !shown_term.is_false());
            let as_written = Printer { names: &NameTable::default(), replacing: &Substitution::default(), ..printer };
            let all_named = written.vars().iter().all(|var| var.name().is_some()) && !written.is_quantified();
            let written = as_written
                .show(&written)
                .filter(|text| all_named && !replacing.is_empty() && Some(text) != needs.as_ref());
            Gap { needs, written, known: shown(&known, &printer), counterexample, undecided }
        })
    }

    /// Gives different names to all that `terms` show, `except` some, and returns those things.
    pub(super) fn name_apart(&mut self, terms: &[Term], except: &[Term]) -> Vec<Term> {
        let Some(notebook) = &mut self.run.notebook else { return Vec::new() };
        let mut leaves: Vec<Term> =
            terms.iter().flat_map(|term| notebook.names.leaves(term)).filter(|leaf| !except.contains(leaf)).collect();
        leaves.sort();
        leaves.dedup();
        notebook.names.distinguish(&leaves);
        leaves
    }

    /// The latest facts that can be put in the user's names.
    pub(super) fn everything_known(&mut self) -> Vec<Known> {
        let names = self.names();
        let facts: Vec<Candidate> = self.facts(&names).into_iter().take(2 * MAX_FACTS).collect();
        shown(&facts, &Printer { program: self.program, names: &names, replacing: &Substitution::default() })
    }

    fn names(&self) -> NameTable {
        self.run.notebook.as_ref().map(|notebook| notebook.names.clone()).unwrap_or_default()
    }

    /// Makes each nameless choice in `terms` in a way that lets `goal` fail, and assumes that case.
    pub(super) fn settle_choices(&mut self, goal: &Term, terms: &mut [Term]) {
        const MAX_CHOICES: usize = 40;
        let names = self.names();
        for _ in 0..MAX_CHOICES {
            let Some(test) = terms.iter().find_map(|term| nameless_choice(term, &names, &mut 200)) else { break };
            let taken = !self.proves(&test.implies(goal));
            self.assume(if taken { test.clone() } else { test.not() }, Origin::Other);
            terms.iter_mut().for_each(|term| *term = term.given(&test, taken));
        }
    }

    /// The facts that share a name with the goal, those with the fewest other names first. If they are few, also
    /// those that share a name with them. Their names join `leaves`.
    fn relevant_facts(&mut self, leaves: &mut Vec<Term>) -> Vec<Candidate> {
        let (mut rest, mut chosen) = (self.facts(&self.names()), Vec::<Candidate>::new());
        let facts: Vec<Term> = rest.iter().map(|candidate| candidate.fact.clone()).collect();
        rest.retain(|each| !facts.iter().any(|other| *other != each.fact && other.is_at_least_as_tight_as(&each.fact)));
        // That a length or a `nat` is not negative is news only beside a goal about it alone.
        rest.retain(|each| {
            !each.fact.is_about_sign()
                || matches!(each.origin, Origin::Test(_))
                || (leaves.len() == 1 && matches!(each.origin, Origin::Annotation(_)))
        });
        for _ in 0..2 {
            let mut near: Vec<Candidate> =
                rest.extract_if(.., |each| each.leaves.iter().any(|leaf| leaves.contains(leaf))).collect();
            near.sort_by_key(|each| each.leaves.iter().filter(|leaf| !leaves.contains(leaf)).count().saturating_sub(1));
            for candidate in near.into_iter().take(MAX_FACTS - chosen.len()) {
                let new: Vec<Term> = candidate.leaves.iter().filter(|leaf| !leaves.contains(leaf)).cloned().collect();
                leaves.extend(new);
                chosen.push(candidate);
            }
            if chosen.len() >= 2 {
                break;
            }
        }
        chosen
    }

    /// What holds on this path and can be said in the user's names, latest first.
    fn facts(&mut self, names: &NameTable) -> Vec<Candidate> {
        let (mut found, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
        for (fact, origin) in self.path.facts() {
            let mut todo = vec![(fact.clone(), false)];
            while let Some((fact, conditional)) =
                todo.pop().filter(|_| found.len() < MAX_CANDIDATES && seen.len() < 50 * MAX_CANDIDATES)
            {
                if !seen.insert((fact.id(), conditional)) {
                    continue;
                }
                let leaves =
                    if matches!(fact.op(), Op::And) && !names.has(&fact) { Vec::new() } else { names.leaves(&fact) };
                match (fact.op(), fact.args()) {
                    _ if !leaves.is_empty() && leaves.iter().all(|leaf| names.has(leaf)) => {
                        found.push(Candidate { fact, origin, leaves, conditional })
                    }
                    (Op::And, parts) => todo.extend(parts.iter().rev().map(|part| (part.clone(), conditional))),
                    (Op::Or, parts) | (Op::Implies, [_, parts @ ..]) => {
                        todo.extend(parts.iter().map(|part| (part.clone(), true)))
                    }
                    _ => {}
                }
            }
        }
        let doubts: Vec<Term> =
            found.iter().map(|candidate| Term::bool(candidate.conditional).and(&candidate.fact.not())).collect();
        let pending = self.prover.start(&self.path.all(), &doubts);
        let mut sure: Vec<Candidate> = Vec::new();
        for (candidate, answer) in found.into_iter().zip(self.prover.answers(&pending)) {
            if answer == Answer::Impossible && sure.iter().all(|other| other.fact != candidate.fact) {
                sure.push(candidate);
            }
        }
        sure
    }

    /// Small values for `leaves`, the `needed` ones first. There are none if one of those is not a number or boolean.
    fn counterexample(&mut self, goal: &Term, needed: &[Term], leaves: &[Term], names: &NameTable) -> Vec<String> {
        let is_scalar = |leaf: &&Term| matches!(leaf.sort(), IndexSort::Int | IndexSort::Bool);
        if goal.is_quantified() || !needed.iter().all(|leaf| is_scalar(&leaf)) {
            return Vec::new();
        }
        let (mut failing, mut values) = (self.path.all().and(&goal.not()), Vec::new());
        let mut leaves: Vec<&Term> = leaves.iter().filter(is_scalar).take(MAX_EXAMPLE_VALUES).collect();
        leaves.sort();
        for leaf in leaves {
            let Some(value) = self.smallest(leaf, &failing) else { return Vec::new() };
            failing = failing.and(&leaf.equals(&value));
            let value = self.with_printer(|printer| printer.term(&value));
            values.extend(names.name_of(leaf).map(|name| format!("{name} = {value}")));
        }
        values
    }

    /// The value nearest to zero that an integer or boolean can have, given `given`.
    pub(super) fn smallest(&mut self, term: &Term, given: &Term) -> Option<Term> {
        let candidates: Vec<Term> = match term.sort() {
            IndexSort::Bool => vec![Term::bool(false), Term::bool(true)],
            IndexSort::Int => {
                let size = self.least_size(term, given)?;
                vec![Term::int(size), Term::int(-size)]
            }
            _ => return None,
        };
        let answers =
            self.prover.exactly(given, &candidates.iter().map(|value| term.equals(value)).collect::<Vec<_>>());
        candidates.into_iter().zip(answers).find(|(_, answer)| *answer == Answer::Possible).map(|(value, _)| value)
    }

    /// The least that `abs(term)` can be, by doubling and then bisection.
    fn least_size(&mut self, term: &Term, given: &Term) -> Option<i128> {
        let mut within = |size: i128| match self.prover.exactly(given, &[term.abs().at_most(&Term::int(size))])[0] {
            Answer::Unknown => None,
            answer => Some(answer == Answer::Possible),
        };
        let (mut too_small, mut enough) = (-1, 0);
        while !within(enough)? {
            (too_small, enough) = (enough, Some(2 * enough + 1).filter(|size| *size < 1 << 66)?);
        }
        while enough - too_small > 1 {
            let middle = (too_small + enough) / 2;
            if within(middle)? { enough = middle } else { too_small = middle }
        }
        Some(enough)
    }
}

/// The test of a choice that could not be shown. `budget` bounds the search.
fn nameless_choice(term: &Term, names: &NameTable, budget: &mut usize) -> Option<Term> {
    *budget = budget.checked_sub(1)?;
    match term.op() {
        _ if names.has(term) || term.is_quantified() => None,
        Op::Ite => Some(term.args()[0].clone()),
        _ => term.args().iter().find_map(|arg| nameless_choice(arg, names, budget)),
    }
}

fn shown(facts: &[Candidate], printer: &Printer<'_>) -> Vec<Known> {
    const LONGEST: usize = 100;
    let known = |candidate: &Candidate| {
        Some(Known {
            fact: printer.show(&candidate.fact).filter(|text| text.len() <= LONGEST)?,
            origin: candidate.origin,
        })
    };
    facts.iter().filter_map(known).collect()
}
