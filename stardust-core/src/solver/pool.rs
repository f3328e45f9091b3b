//! Runs scripts on other threads, so that Z3 starts and works while the checker goes on.
//!
//! No thread or solver is started before the first script comes, and equal scripts are run once.

use super::session::Session;
use super::{Answer, Choice, Failure, Script};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

/// A further solver pays for its start once this many bytes of script are waiting for each one that runs.
const BACKLOG_PER_WORKER: usize = 64 << 10;
const MAX_WORKERS: usize = 4;
/// Z3 recurses on deep terms.
const WORKER_STACK: usize = 64 << 20;

pub struct Solver {
    choice: Choice,
    effort: u32,
    max_workers: usize,
    shared: Arc<Shared>,
    workers: Vec<JoinHandle<()>>,
    tickets: FxHashMap<Arc<Script>, Ticket>,
}

/// Stands for a script's answers until they are needed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Ticket(usize);

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    waiting: VecDeque<(Ticket, Arc<Script>)>,
    backlog: usize,
    answers: Vec<Option<Vec<Answer>>>,
    /// Once a solver has failed, no more is asked.
    failure: Option<Failure>,
    closed: bool,
}

impl Solver {
    /// `threads` is the most solvers to run at once. By default it follows the machine.
    pub fn new(choice: Choice, effort: u32, threads: Option<usize>) -> Solver {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from).min(MAX_WORKERS);
        let max_workers = threads.unwrap_or_else(cores).max(1);
        Solver {
            choice,
            effort,
            max_workers,
            shared: Arc::default(),
            workers: Vec::new(),
            tickets: FxHashMap::default(),
        }
    }

    pub fn submit(&mut self, script: Script) -> Ticket {
        if let Some(ticket) = self.tickets.get(&script) {
            return *ticket;
        }
        let (script, ticket) = (Arc::new(script), Ticket(self.tickets.len()));
        self.tickets.insert(script.clone(), ticket);
        let mut state = self.shared.lock();
        state.answers.push(None);
        state.backlog += script.text.len();
        state.waiting.push_back((ticket, script));
        drop(state);
        self.shared.changed.notify_all();
        // The caller is still at work, and needs a core too.
        self.keep_up((self.max_workers - 1).max(1));
        ticket
    }

    fn keep_up(&mut self, most: usize) {
        let (state, workers) = (self.shared.lock(), self.workers.len());
        let behind = state.backlog > workers * BACKLOG_PER_WORKER && state.waiting.len() > workers;
        drop(state);
        if behind && workers < most {
            self.add_worker();
        }
    }

    /// One answer for each of the script's questions.
    pub fn wait(&mut self, ticket: Ticket) -> Result<Vec<Answer>, Failure> {
        self.keep_up(self.max_workers);
        let mut state = self.shared.lock();
        if state.answers[ticket.0].is_none()
            && let Some(job) =
                state.waiting.iter().position(|(t, _)| *t == ticket).and_then(|at| state.waiting.remove(at))
        {
            state.waiting.push_front(job);
        }
        loop {
            match (&state.answers[ticket.0], &state.failure) {
                (Some(answers), _) => return Ok(answers.clone()),
                (None, Some(failure)) => return Err(failure.clone()),
                (None, None) => state = self.shared.wait(state),
            }
        }
    }

    fn add_worker(&mut self) {
        let (shared, choice, effort) = (self.shared.clone(), self.choice.clone(), self.effort);
        let work = move || {
            let outcome = std::panic::catch_unwind(|| shared.serve(&choice, effort));
            if let Err(failure) = outcome.unwrap_or_else(|_| Err(Failure::Broken("its thread panicked".to_owned()))) {
                shared.fail(failure);
            }
        };
        match std::thread::Builder::new().stack_size(WORKER_STACK).spawn(work) {
            Ok(worker) => self.workers.push(worker),
            Err(error) if self.workers.is_empty() => self.shared.fail(Failure::Broken(error.to_string())),
            Err(_) => self.max_workers = self.workers.len(),
        }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        self.shared.lock().closed = true;
        self.shared.changed.notify_all();
        for worker in self.workers.drain(..) {
            // A worker catches its own panics.
            let _ = worker.join();
        }
    }
}

impl Shared {
    fn serve(&self, choice: &Choice, effort: u32) -> Result<(), Failure> {
        let mut session = Session::start(choice, effort)?;
        while let Some((ticket, script)) = self.next_job() {
            let answers = session.run(&script)?;
            self.lock().answers[ticket.0] = Some(answers);
            self.changed.notify_all();
            if session.is_worn() {
                drop(session);
                session = Session::start(choice, effort)?;
            }
        }
        session.finish();
        Ok(())
    }

    fn next_job(&self) -> Option<(Ticket, Arc<Script>)> {
        let mut state = self.lock();
        while !state.closed && state.failure.is_none() {
            if let Some(job) = state.waiting.pop_front() {
                state.backlog -= job.1.text.len();
                return Some(job);
            }
            state = self.wait(state);
        }
        None
    }

    fn fail(&self, failure: Failure) {
        self.lock().failure.get_or_insert(failure);
        self.changed.notify_all();
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, state: MutexGuard<'a, State>) -> MutexGuard<'a, State> {
        self.changed.wait(state).unwrap_or_else(PoisonError::into_inner)
    }
}
