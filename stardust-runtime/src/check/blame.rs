//! Finds where a value fails, from the notes that a check takes on its second run.
//!
//! The search starts at the root with the datasort that was wanted. Of the rules that could have given that sort, it
//! takes the one that got furthest. If that stopped at a part of the value, the search goes on there.

use super::invalid::{Invalid, located};
use super::{Ix, Text};

pub(super) struct Blame {
    /// The first is the check itself.
    visits: Vec<Visit>,
    /// The visits that are under way.
    open: Vec<usize>,
}

struct Visit {
    constructor: Text,
    attempts: Vec<Attempt>,
}

#[derive(Default)]
struct Attempt {
    sorts: i64,
    progress: usize,
    failure: Option<Failure>,
}

struct Failure {
    /// The sequences around it, innermost first, with the position in each.
    items: Vec<(Text, usize)>,
    cause: Cause,
}

enum Cause {
    Condition { known: bool, text: Text, values: Vec<Ix> },
    Part { visit: usize, sort: i64, name: Text, label: Text },
}

impl Default for Blame {
    fn default() -> Blame {
        let mut blame = Blame { visits: Vec::new(), open: Vec::new() };
        blame.enter();
        blame
    }
}

impl Blame {
    pub fn enter(&mut self) -> usize {
        self.open.push(self.visits.len());
        self.visits.push(Visit { constructor: b"", attempts: Vec::new() });
        self.visits.len() - 1
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    pub fn rule(&mut self, constructor: Text, sorts: i64) {
        let visit = self.visit();
        visit.constructor = constructor;
        visit.attempts.push(Attempt { sorts, ..Attempt::default() });
    }

    pub fn progress(&mut self) {
        self.attempt().progress += 1;
    }

    pub fn condition(&mut self, truth: Ix, text: Text, values: &[Ix]) {
        self.fail(Cause::Condition { known: truth != Ix::UNKNOWN, text, values: values.to_vec() });
    }

    pub fn part(&mut self, visit: usize, sort: i64, name: Text, label: Text) {
        self.fail(Cause::Part { visit, sort, name, label });
    }

    pub fn item(&mut self, label: Text, position: usize) {
        if let Some(failure) = &mut self.attempt().failure {
            failure.items.push((label, position));
        }
    }

    pub fn invalid(&self, sort: &'static str) -> Invalid {
        let (path, reason) = self.faults().next().unwrap_or_default();
        Invalid { sort, path, reason }
    }

    pub fn message(&self) -> String {
        let faults: Vec<String> = self.faults().map(|(path, reason)| located(&path, &reason)).collect();
        match &faults[..] {
            [only] => only.clone(),
            _ => format!("no conjunct of its type applies:\n- {}", faults.join("\n- ")),
        }
    }

    fn faults(&self) -> impl Iterator<Item = (Vec<String>, String)> {
        self.visits[0].attempts.iter().filter_map(|attempt| Some(self.trace(attempt.failure.as_ref()?)))
    }

    fn trace<'a>(&'a self, mut failure: &'a Failure) -> (Vec<String>, String) {
        let mut path = Vec::new();
        loop {
            path.extend(failure.items.iter().rev().map(|(label, position)| format!("{}[{position}]", shown(label))));
            let (visit, sort, name, label) = match &failure.cause {
                Cause::Condition { known: true, text, values } => return (path, filled(text, values)),
                Cause::Condition { text, values, .. } => {
                    return (path, filled(text, values) + " (it divides by zero, or needs over 127 bits)");
                }
                Cause::Part { visit, sort, name, label } => (&self.visits[*visit], sort, name, label),
            };
            path.extend((!label.is_empty()).then(|| shown(label)));
            let fitting = visit.attempts.iter().rev().filter(|attempt| attempt.sorts & sort != 0);
            let failed = fitting.filter_map(|attempt| Some((attempt.progress, attempt.failure.as_ref()?)));
            match failed.max_by_key(|(progress, _)| *progress) {
                Some((_, deeper)) => failure = deeper,
                None => return (path, format!("`{}` is never `{}`", shown(visit.constructor), shown(name))),
            }
        }
    }

    fn fail(&mut self, cause: Cause) {
        self.attempt().failure = Some(Failure { items: Vec::new(), cause });
    }

    fn visit(&mut self) -> &mut Visit {
        &mut self.visits[self.open.last().copied().unwrap_or(0)]
    }

    fn attempt(&mut self) -> &mut Attempt {
        let attempts = &mut self.visit().attempts;
        let last = attempts.len().max(1) - 1;
        attempts.resize_with(last + 1, Attempt::default);
        &mut attempts[last]
    }
}

/// Puts a value for each `{}`, and a truth value for each `{?}`.
fn filled(text: Text, values: &[Ix]) -> String {
    let (text, mut values, mut out) = (shown(text), values.iter(), String::new());
    for piece in text.split_inclusive('}') {
        let (before, value) = match (piece.strip_suffix("{}"), piece.strip_suffix("{?}")) {
            (Some(before), _) => (before, values.next().and_then(|value| value.known()).map(|n| n.to_string())),
            (_, Some(before)) => (before, values.next().and_then(|value| value.known()).map(|n| (n == 1).to_string())),
            _ => (piece, Some(String::new())),
        };
        out += before;
        out += value.as_deref().unwrap_or("?");
    }
    out
}

fn shown(text: Text) -> String {
    String::from_utf8_lossy(text).into_owned()
}
