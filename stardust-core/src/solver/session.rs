//! One running Z3, and the reading of its replies.

use super::process::Process;
use super::{Answer, Choice, Failure, Script};
use std::path::Path;
use std::time::Duration;

/// The work allowed for one question. Z3 counts it the same way on every machine, so verdicts repeat.
const RESOURCE_LIMIT: u64 = 20_000_000;
/// Z3 does not count all of its work on products of variables, so a time limit stands behind the count.
const TIME_LIMIT: Duration = Duration::from_secs(4);

/// Z3 grows and slows with every script, whatever is popped, so it is replaced after this many.
const MAX_AGE: usize = 600;

pub struct Session {
    transport: Transport,
    time_limit: Duration,
    has_datatypes: bool,
    age: usize,
}

enum Transport {
    #[cfg(feature = "linked-z3")]
    Linked(super::linked::Context),
    Process(Process),
}

impl Session {
    pub fn start(choice: &Choice, effort: u32) -> Result<Session, Failure> {
        let transport = match choice {
            Choice::Named(path) => Transport::Process(Process::start(path)?),
            Choice::OnPath => Transport::Process(Process::start(Path::new("z3"))?),
            #[cfg(feature = "linked-z3")]
            Choice::Linked => Transport::Linked(
                super::linked::Context::take().ok_or_else(|| Failure::Broken("it could not start".to_owned()))?,
            ),
        };
        let age = match &transport {
            #[cfg(feature = "linked-z3")]
            Transport::Linked(context) => context.age,
            Transport::Process(_) => 0,
        };
        let mut session = Session { transport, time_limit: TIME_LIMIT * effort.min(10_000), has_datatypes: false, age };
        let work = (RESOURCE_LIMIT * u64::from(effort)).min(u64::from(u32::MAX));
        let millis = session.time_limit.as_millis();
        session.exchange(&format!("(set-option :rlimit {work})(set-option :timeout {millis})\n"), 0)?;
        session.probe()?;
        Ok(session)
    }

    /// An executable that says `unsat` to everything would prove everything.
    fn probe(&mut self) -> Result<(), Failure> {
        if !matches!(self.transport, Transport::Process(_)) {
            return Ok(());
        }
        match self.exchange("(push)(check-sat)(assert false)(check-sat)(pop)\n", 2)?[..] {
            [Answer::Possible | Answer::Unknown, Answer::Impossible | Answer::Unknown] => Ok(()),
            _ => Err(Failure::Broken("it answered a test question wrongly".to_owned())),
        }
    }

    pub fn run(&mut self, script: &Script) -> Result<Vec<Answer>, Failure> {
        self.age += 1;
        self.has_datatypes |= script.has_datatypes;
        self.exchange(&script.text, script.questions)
    }

    pub fn is_worn(&self) -> bool {
        self.age >= MAX_AGE
    }

    fn exchange(&mut self, text: &str, questions: usize) -> Result<Vec<Answer>, Failure> {
        let reply = match &mut self.transport {
            #[cfg(feature = "linked-z3")]
            Transport::Linked(context) => context.eval(text)?,
            Transport::Process(process) => process.eval(text, self.time_limit * (2 + questions.min(4) as u32))?,
        };
        let answers = reply.lines().map(str::trim).filter(|line| !line.is_empty()).map(read_answer);
        let answers = answers.collect::<Result<Vec<_>, _>>()?;
        if answers.len() == questions {
            Ok(answers)
        } else {
            Err(Failure::Broken(format!("it gave {} answers to {questions} questions", answers.len())))
        }
    }

    /// Ends a session in which nothing has failed.
    pub fn finish(self) {
        match self.transport {
            #[cfg(feature = "linked-z3")]
            Transport::Linked(mut context) => {
                context.age = self.age;
                // Z3 4.8.12 remembers datatypes past their `pop`, and the next program's have the same names.
                if !self.has_datatypes || context.eval("(reset)").is_ok_and(|reply| reply.is_empty()) {
                    context.release();
                }
            }
            Transport::Process(process) => drop(process),
        }
    }
}

fn read_answer(line: &str) -> Result<Answer, Failure> {
    match line {
        "sat" => Ok(Answer::Possible),
        "unsat" => Ok(Answer::Impossible),
        "unknown" | "timeout" => Ok(Answer::Unknown),
        _ => Err(Failure::Broken(format!("it said {:?}", line.chars().take(120).collect::<String>()))),
    }
}
