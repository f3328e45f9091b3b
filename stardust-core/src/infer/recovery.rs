//! Going back after a failed attempt, and going on after an error.
//!
//! A declaration with an error is *spoilt*: its term is replaced by `Error`. If it has a sound annotation, later code
//! is checked against that. If not, its names are bound as broken. A broken name has whatever type its use needs, and
//! spoils the declaration that uses it, in silence. So one mistake gives one error, here and in `refine`.

use super::report::{Failure, Problem, Result};
use super::scope::Mark;
use super::state::Infer;
use super::terms::UnsettledMark;
use super::types::Checkpoint;
use crate::span::Span;

pub struct Snapshot {
    types: Checkpoint,
    scope: Mark,
    unsettled: UnsettledMark,
    diagnostics: usize,
    level: u32,
    in_term: bool,
    in_copy: bool,
    spoilt: bool,
}

impl Infer<'_> {
    /// Runs one part of a declaration. `None` means that it is spoilt, and that any error has been reported.
    ///
    /// A failure is passed on only if an enclosing term may yet mend it by splitting a union, or if the
    /// top-level declaration has spent its budget.
    pub fn recovering<T>(&mut self, part: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let before = self.snapshot();
        self.cx.spoilt = false;
        let failure = match part(self) {
            Ok(value) if !self.cx.spoilt => {
                self.cx.spoilt = before.spoilt;
                return Ok(Some(value));
            }
            Ok(_) => Problem::Reported.at(Span::NOWHERE),
            Err(failure) => failure,
        };
        self.rewind(&before);
        if before.in_term && (!failure.suspects.is_empty() || failure.is_out_of_budget()) {
            return Err(failure);
        }
        self.report(failure);
        Ok(None)
    }

    /// The value, or `None` once the failure has been reported.
    pub fn or_report<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|failure| self.report(failure)).ok()
    }

    /// Runs `part`, and tells whether it was spoilt.
    pub fn watching<T>(&mut self, part: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let before = std::mem::take(&mut self.cx.spoilt);
        let value = part(self);
        let spoilt = self.cx.spoilt;
        self.cx.spoilt |= before;
        (value, spoilt)
    }

    pub fn report(&mut self, failure: Failure) {
        self.cx.spoilt = true;
        self.diagnostics.extend(failure.into_diagnostic());
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            types: self.types.checkpoint(),
            scope: self.cx.scope.mark(),
            unsettled: self.cx.unsettled.mark(),
            diagnostics: self.diagnostics.len(),
            level: self.cx.level,
            in_term: self.cx.in_term,
            in_copy: self.cx.in_copy,
            spoilt: self.cx.spoilt,
        }
    }

    /// Goes back as if nothing had been tried.
    pub fn retract(&mut self, to: &Snapshot) {
        self.rewind(to);
        self.diagnostics.truncate(to.diagnostics);
    }

    /// Goes back, but keeps the errors that were reported on the way.
    fn rewind(&mut self, to: &Snapshot) {
        self.types.undo(to.types);
        self.cx.scope.restore(to.scope);
        self.cx.unsettled.restore(&to.unsettled);
        (self.cx.level, self.cx.in_term) = (to.level, to.in_term);
        (self.cx.in_copy, self.cx.spoilt) = (to.in_copy, to.spoilt);
    }
}
