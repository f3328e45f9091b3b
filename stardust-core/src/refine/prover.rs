//! Puts the checker's questions to the solver.

use super::Options;
use crate::index::{Op, Term};
use crate::infer::tree::Program;
use crate::solver::{Answer, Failure, Question, Script, Solver, Strategy, Ticket};

/// Giving up takes the solver seconds. A program on which it has done so this often is not asked hard questions again.
const PATIENCE: u32 = 2;

pub struct Prover<'p> {
    program: &'p Program,
    solver: Solver,
    always_ask: bool,
    /// How many more times `decide` may wait for the solver to give up.
    patience: u32,
    /// Once it is set, every answer is "unknown".
    pub failure: Option<Failure>,
}

/// Questions whose answers are on their way.
pub struct Pending {
    /// `None` for a case that went to the solver.
    plain: Vec<Option<Answer>>,
    ticket: Option<Ticket>,
    /// Whether the script left out something that could turn "possible" into "impossible".
    rough: bool,
}

impl<'p> Prover<'p> {
    pub fn new(program: &'p Program, options: &Options) -> Prover<'p> {
        let solver = Solver::new(options.solver.clone(), program.settings.effort, options.threads);
        Prover {
            program,
            solver,
            always_ask: options.testing.always_ask,
            patience: PATIENCE.saturating_mul(program.settings.effort),
            failure: None,
        }
    }

    pub fn asks_always(&self) -> bool {
        self.always_ask
    }

    /// Starts to find out which of `cases` can hold together with `given`. "Impossible" is always right.
    pub fn start(&mut self, given: &Term, cases: &[Term]) -> Pending {
        self.start_with(given, cases, Strategy::Quick)
    }

    fn start_with(&mut self, given: &Term, cases: &[Term], strategy: Strategy) -> Pending {
        let plainly = |case: &Term| match (given.is_false() || case.is_false(), given.is_true() && case.is_true()) {
            _ if self.always_ask => None,
            (true, _) => Some(Answer::Impossible),
            (_, true) => Some(Answer::Possible),
            _ => None,
        };
        let plain: Vec<Option<Answer>> = cases.iter().map(plainly).collect();
        let open: Vec<Term> =
            cases.iter().zip(&plain).filter(|(_, plain)| plain.is_none()).map(|(c, _)| c.clone()).collect();
        if open.is_empty() {
            return Pending { plain, ticket: None, rough: false };
        }
        let script = Script::new(&Question { given, cases: &open, strategy }, self.program);
        Pending {
            plain,
            rough: script.nonlinear && strategy == Strategy::Quick,
            ticket: Some(self.solver.submit(script)),
        }
    }

    pub fn answers(&mut self, pending: &Pending) -> Vec<Answer> {
        let asked = pending.ticket.map(|ticket| self.solver.wait(ticket)).transpose().unwrap_or_else(|failure| {
            self.failure.get_or_insert(failure);
            None
        });
        let mut asked = asked.unwrap_or_default().into_iter();
        pending.plain.iter().map(|plain| plain.or_else(|| asked.next()).unwrap_or(Answer::Unknown)).collect()
    }

    pub fn all_impossible(&mut self, pending: &Pending) -> bool {
        self.answers(pending).iter().all(|answer| *answer == Answer::Impossible)
    }

    pub fn surely_possible(&mut self, pending: &Pending) -> bool {
        !pending.rough && self.answers(pending).contains(&Answer::Possible)
    }

    /// Whether an obligation is proved. Explaining a failure will ask the same question, so only that costs patience.
    pub fn establishes(&mut self, obligation: &Term) -> bool {
        let (given, goal) = match (obligation.op(), obligation.args()) {
            (Op::Implies, [given, goal]) => (given.clone(), goal),
            _ => (Term::bool(true), obligation),
        };
        let patience = self.patience;
        let answer = self.decide(&given, &goal.not());
        self.patience = patience;
        answer == Answer::Impossible
    }

    /// The best answer that the solver can give.
    pub fn decide(&mut self, given: &Term, case: &Term) -> Answer {
        let cases = std::slice::from_ref(case);
        let quick = self.start(given, cases);
        let mut answer = self.answers(&quick)[0];
        if answer == Answer::Impossible || (answer == Answer::Possible && !quick.rough) {
            return answer;
        }
        answer = Answer::Unknown;
        for strategy in [Strategy::Exact, Strategy::Thorough].into_iter().skip(usize::from(!quick.rough)) {
            if answer == Answer::Unknown && self.patience > 0 {
                let pending = self.start_with(given, cases, strategy);
                answer = self.answers(&pending)[0];
            }
        }
        self.patience -= u32::from(answer == Answer::Unknown && self.patience > 0);
        answer
    }

    /// Which of `cases` can hold together with `given`, products included.
    pub fn exactly(&mut self, given: &Term, cases: &[Term]) -> Vec<Answer> {
        let pending = self.start_with(given, cases, Strategy::Exact);
        self.answers(&pending)
    }
}
