//! The error that a validator gives.

use std::error::Error;
use std::fmt;

/// A message shows this many steps at each end of a long path.
const SHOWN_STEPS: usize = 8;

/// The error from `TryFrom` for a witness type: the value does not have the datasort.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invalid {
    pub(super) sort: &'static str,
    pub(super) path: Vec<String>,
    pub(super) reason: String,
}

impl Invalid {
    /// The datasort that was wanted, as the program spells it.
    pub fn sort(&self) -> &str {
        self.sort
    }

    /// The way from the root to the part that is at fault. A step such as `Node.2` is a constructor and the position
    /// of a field, from 0.
    pub fn path(&self) -> impl ExactSizeIterator<Item = &str> {
        self.path.iter().map(String::as_str)
    }

    /// What is wrong with that part.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the value is not `{}`: {}", self.sort, located(&self.path, &self.reason))
    }
}

impl Error for Invalid {}

pub(super) fn located(path: &[String], reason: &str) -> String {
    match path.len() {
        0 => reason.into(),
        steps if steps <= 3 * SHOWN_STEPS => format!("at {}, {reason}", path.join(" > ")),
        steps => {
            let (first, last) = (path[..SHOWN_STEPS].join(" > "), path[steps - SHOWN_STEPS..].join(" > "));
            format!("at {first} > ({} more) > {last}, {reason}", steps - 2 * SHOWN_STEPS)
        }
    }
}
