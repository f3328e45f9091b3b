//! For a proposition that cannot be proved: the part that fails, the facts that bear on it, and a counterexample.

use super::names::NameTable;
use super::problem::{Gap, Known};
use crate::index::{Names, Op, Printer, Term};
use crate::infer::tree::IndexSort;
use crate::refine::checker::Checker;
use crate::refine::path::Origin;
use crate::solver::Answer;

const MAX_FACTS: usize = 5;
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
        self.scoped(|this| {
            let failing = goal.conjuncts().into_iter().find(|part| !this.proves(part)).unwrap_or_else(|| goal.clone());
            let undecided = this.refute(&failing) == Answer::Unknown;
            let case = if undecided { Vec::new() } else { this.failing_case(&failing, std::slice::from_ref(&failing)) };
            let needs = case.iter().fold(failing, |goal, (test, taken)| goal.given(test, *taken));
            let mut names = this.names();
            let mut leaves = names.leaves(&needs);
            names.distinguish(&leaves);
            let known = this.relevant_facts(&names, &mut leaves);
            names.distinguish(&leaves);
            let counterexample = if undecided || needs.is_quantified() {
                Vec::new()
            } else {
                this.counterexample(&needs, &leaves, &names)
            };
            let printer = Printer { program: this.program, names: &names };
            Gap {
                needs: printer.show(&needs).filter(|_| !needs.is_false()),
                known: shown(&known, &printer),
                counterexample,
                undecided,
            }
        })
    }

    /// The latest facts that can be put in the user's names.
    pub(super) fn everything_known(&mut self) -> Vec<Known> {
        let names = self.names();
        let facts: Vec<Candidate> = self.facts(&names).into_iter().take(2 * MAX_FACTS).collect();
        shown(&facts, &Printer { program: self.program, names: &names })
    }

    fn names(&self) -> NameTable {
        self.run.notebook.as_ref().map(|notebook| notebook.names.clone()).unwrap_or_default()
    }

    /// Settles each nameless choice in `terms` in a way that lets `goal` fail, and assumes that case.
    pub(super) fn failing_case(&mut self, goal: &Term, terms: &[Term]) -> Vec<(Term, bool)> {
        const MAX_CHOICES: usize = 40;
        let (names, mut terms, mut made) = (self.names(), terms.to_vec(), Vec::new());
        while made.len() < MAX_CHOICES
            && let Some(test) = terms.iter().find_map(|term| nameless_choice(term, &names, &mut 200))
        {
            let taken = !self.proves(&test.implies(goal));
            self.assume(if taken { test.clone() } else { test.not() }, Origin::Other);
            terms.iter_mut().for_each(|term| *term = term.given(&test, taken));
            made.push((test, taken));
        }
        made
    }

    /// Facts that share a name with the goal, and then those that share one with them. Their names join `leaves`.
    fn relevant_facts(&mut self, names: &NameTable, leaves: &mut Vec<Term>) -> Vec<Candidate> {
        let (mut rest, mut chosen) = (self.facts(names), Vec::new());
        // That a length is not negative is seldom news.
        rest.sort_by_key(|candidate| matches!(&candidate.leaves[..], [only] if only.sort() == IndexSort::Int && only.is_natural() == candidate.fact));
        for _ in 0..2 {
            let near: Vec<Candidate> =
                rest.extract_if(.., |candidate| candidate.leaves.iter().any(|leaf| leaves.contains(leaf))).collect();
            for candidate in near.into_iter().take(MAX_FACTS - chosen.len()) {
                let new: Vec<Term> = candidate.leaves.iter().filter(|leaf| !leaves.contains(leaf)).cloned().collect();
                leaves.extend(new);
                chosen.push(candidate);
            }
            rest.retain(|candidate| candidate.leaves.len() > 1 || !matches!(candidate.origin, Origin::Other));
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

    fn counterexample(&mut self, goal: &Term, leaves: &[Term], names: &NameTable) -> Vec<String> {
        let (mut failing, mut values) = (self.path.all().and(&goal.not()), Vec::new());
        let mut leaves = leaves.to_vec();
        leaves.truncate(MAX_EXAMPLE_VALUES);
        leaves.sort();
        for leaf in &leaves {
            let Some(value) = self.smallest(leaf, &failing) else { return Vec::new() };
            failing = failing.and(&leaf.equals(&value));
            let printer = Printer { program: self.program, names };
            values
                .extend(names.name_of(leaf).zip(printer.show(&value)).map(|(name, value)| format!("{name} = {value}")));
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
