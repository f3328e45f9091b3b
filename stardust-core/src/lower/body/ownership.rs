//! What is moved, borrowed or cloned, and which cells are reused.
//!
//! The idea is that of Perceus (Reinking, Xie, de Moura and Leijen, 2021), put so that Rust's borrow checker checks the
//! result. An owned variable is moved at its last use. A match only borrows: its variables are references into the
//! subject. At the first point after which the subject itself is not needed, and if one of its fields is wanted by
//! value, the subject is *opened*. That moves the fields out of its cell if no one shares it, clones them otherwise,
//! and leaves the vacant cell for the next constructor on that path. So
//!
//! ```text
//! fun insert (x, all as y :: rest) = if x < y then x :: all else y :: insert (x, rest)
//! ```
//!
//! moves `all` in the first branch. The second starts by opening `all`, and builds its `::` in the same cell.

use super::Writer;
use crate::infer::tree::{Ty, TyCon};
use crate::lower::analysis::structure::cell_of;
use crate::lower::ir::{Local, Position, Shape, Use};
use crate::lower::primitives::Demand;
use crate::lower::rust::{Expr, Unary};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// What the Rust variable for a local holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hold {
    Copy,
    /// The value. It can be moved only where `barriers` is still this.
    Owned(usize),
    Reference,
    /// A slice or a `&dyn Fn`.
    View,
}

/// The fields that a match has named by reference.
#[derive(Clone)]
pub(super) struct Matched {
    pub source: Local,
    pub shape: Shape,
    pub fields: Vec<Local>,
}

/// A variable that holds an `rt::Vacant`.
struct Cell {
    name: String,
    shape: Shape,
    ty: Ty,
    barriers: usize,
    /// False once it has been filled on the current path.
    vacant: bool,
}

#[derive(Default)]
pub(super) struct Holdings {
    holds: HashMap<Local, Hold>,
    /// The earlier entries of `holds`, to be put back at the end of each block.
    replaced: Vec<(Local, Option<Hold>)>,
    matched: Vec<Matched>,
    /// For each local, its positions in `matched`.
    matches_of: HashMap<Local, Vec<usize>>,
    /// Operands that are borrowed until their call is made.
    lent: Vec<Local>,
    cells: Vec<Cell>,
    filled: HashSet<String>,
    /// How many loops and closures are around this point. Their bodies may run again, so nothing moves into them.
    barriers: usize,
}

/// The state of [`Holdings`] at the start of a block.
pub(super) struct Mark {
    replaced: usize,
    matched: usize,
    cells: usize,
}

impl Holdings {
    pub fn mark(&self) -> Mark {
        Mark { replaced: self.replaced.len(), matched: self.matched.len(), cells: self.cells.len() }
    }

    pub fn restore(&mut self, mark: &Mark) {
        for (local, hold) in self.replaced.drain(mark.replaced..).rev() {
            match hold {
                Some(hold) => self.holds.insert(local, hold),
                None => self.holds.remove(&local),
            };
        }
        for matched in self.matched.drain(mark.matched..) {
            self.matches_of.get_mut(&matched.source).and_then(Vec::pop);
        }
        self.cells.truncate(mark.cells);
    }

    pub fn hold(&mut self, local: Local, hold: Hold) {
        self.replaced.push((local, self.holds.insert(local, hold)));
    }

    pub fn of(&self, local: Local) -> Hold {
        self.holds.get(&local).copied().unwrap_or(Hold::Copy)
    }

    pub fn owned_here(&self) -> Hold {
        Hold::Owned(self.barriers)
    }

    pub fn note_match(&mut self, matched: Matched) {
        self.matches_of.entry(matched.source).or_default().push(self.matched.len());
        self.matched.push(matched);
    }

    pub fn add_cell(&mut self, name: String, shape: Shape, ty: Ty) {
        self.cells.push(Cell { name, shape, ty, barriers: self.barriers, vacant: true });
    }

    pub fn was_filled(&self, cell: &str) -> bool {
        self.filled.contains(cell)
    }

    pub fn vacancies(&self) -> Vec<bool> {
        self.cells.iter().map(|cell| cell.vacant).collect()
    }

    pub fn set_vacancies(&mut self, vacancies: &[bool]) {
        self.cells.iter_mut().zip(vacancies).for_each(|(cell, vacant)| cell.vacant = *vacant);
    }

    fn matches(&self, source: Local) -> impl Iterator<Item = &Matched> {
        self.matches_of.get(&source).into_iter().flatten().map(|&position| &self.matched[position])
    }

    /// Those of the fields that point into their source.
    fn borrowed<'h>(&'h self, fields: &'h [Local]) -> impl Iterator<Item = Local> + 'h {
        fields.iter().copied().filter(|field| self.of(*field) == Hold::Reference)
    }
}

impl Writer<'_> {
    pub(super) fn hold_param(&mut self, local: Local, mode: Demand) {
        match mode {
            Demand::Own => self.hold_value(local),
            Demand::Borrow => self.holdings.hold(local, Hold::Reference),
            Demand::View | Demand::WritableView => self.holdings.hold(local, Hold::View),
        }
    }

    pub(super) fn hold_value(&mut self, local: Local) {
        let hold = if self.is_copy(local) { Hold::Copy } else { self.holdings.owned_here() };
        self.holdings.hold(local, hold);
    }

    pub(super) fn use_as(&mut self, used: Use, demand: Demand) -> Expr {
        let variable = self.variable(used.local);
        match (demand, self.holdings.of(used.local)) {
            (_, Hold::View) | (Demand::Own, Hold::Copy) | (Demand::Borrow, Hold::Reference) => variable,
            (Demand::Own, _) if self.can_move(used) => variable,
            (Demand::Own, _) => cloned(self.use_as(used, Demand::Borrow)),
            (Demand::Borrow, _) => variable.unary(Unary::Borrow),
            (Demand::View | Demand::WritableView, _) => view_of(variable, &self.context.unit[used.local].ty),
        }
    }

    /// The value, as something to match on.
    pub(super) fn place(&mut self, local: Local) -> Expr {
        let variable = self.variable(local);
        if self.holdings.of(local) == Hold::Reference { variable.unary(Unary::Deref) } else { variable }
    }

    pub(super) fn can_move(&self, used: Use) -> bool {
        self.holdings.of(used.local) == self.holdings.owned_here() && !self.is_needed_after(used.local, used.at)
    }

    pub(super) fn while_lent<R>(
        &mut self,
        lent: impl IntoIterator<Item = Local>,
        write: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let before = self.holdings.lent.len();
        self.holdings.lent.extend(lent);
        let written = write(self);
        self.holdings.lent.truncate(before);
        written
    }

    /// For the body of a loop or a closure.
    pub(super) fn behind_barrier<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let mark = self.holdings.mark();
        self.holdings.barriers += 1;
        let written = write(self);
        self.holdings.barriers -= 1;
        self.holdings.restore(&mark);
        written
    }

    /// Whether it, or something that points into it, is still to be used.
    pub(super) fn is_needed_after(&self, local: Local, point: Position) -> bool {
        self.liveness.is_used_after(local, point)
            || self.holdings.lent.contains(&local)
            || self.live_matches(local, point).next().is_some()
    }

    pub(super) fn live_matches(&self, source: Local, point: Position) -> impl Iterator<Item = &Matched> {
        let is_live = move |matched: &&Matched| {
            self.holdings.borrowed(&matched.fields).any(|field| self.is_needed_after(field, point))
        };
        self.holdings.matches(source).filter(is_live)
    }

    /// The matches to open at the start of `rest`, which is what remains of a block.
    pub(super) fn ready_to_open(&self, rest: &Range<Position>) -> Vec<Matched> {
        let ready = |matched: &&Matched| {
            self.holdings.of(matched.source) == self.holdings.owned_here() && self.should_open(matched, rest)
        };
        self.holdings.matched.iter().filter(ready).cloned().collect()
    }

    /// Opening names the fields again, and those names end with the block. So the old ones must not be needed after it.
    pub(super) fn should_open(&self, matched: &Matched, rest: &Range<Position>) -> bool {
        self.is_wanted_in(matched, rest)
            && self.can_open(matched, rest.start)
            && !self.holdings.borrowed(&matched.fields).any(|field| self.is_needed_after(field, rest.end))
    }

    pub(super) fn can_open(&self, matched: &Matched, point: Position) -> bool {
        let storage = self.context.types.storage(matched.shape);
        storage.can_be_opened()
            && self.holdings.of(matched.source) == self.holdings.owned_here()
            && !self.liveness.is_used_after(matched.source, point)
            && !self.holdings.lent.contains(&matched.source)
            && self.live_matches(matched.source, point).all(|other| other.fields == matched.fields)
    }

    fn is_wanted_in(&self, matched: &Matched, rest: &Range<Position>) -> bool {
        self.holdings.borrowed(&matched.fields).any(|field| {
            self.liveness.is_taken_in(field, rest)
                || self.holdings.matches(field).any(|inner| self.is_wanted_in(inner, rest))
        })
    }

    /// A vacant cell for this constructor: the latest of its very type, or else of its datatype.
    pub(super) fn take_cell(&mut self, shape: Shape, ty: &Ty) -> Option<String> {
        let (types, barriers) = (self.context.types, self.holdings.barriers);
        let (datatype, fields) = (cell_of(shape, types)?, types.fields(shape));
        let cells = self.holdings.cells.iter_mut().filter(|cell| cell.vacant && cell.barriers == barriers);
        let fitting = cells.filter(|cell| cell_of(cell.shape, types) == Some(datatype));
        let cell = fitting.max_by_key(|cell| (types.fields(cell.shape) == fields, cell.ty == *ty))?;
        cell.vacant = false;
        self.holdings.filled.insert(cell.name.clone());
        Some(cell.name.clone())
    }
}

/// Not `.clone()`, which the Rust beside the block could take over with an inherent method.
pub(super) fn cloned(reference: Expr) -> Expr {
    Expr::call("rt::Clone::clone", vec![reference])
}

pub(super) fn view_of(value: Expr, ty: &Ty) -> Expr {
    let method = match ty {
        Ty::Con(TyCon::String, _) => "as_bytes",
        Ty::Con(TyCon::Array, _) => "slots",
        Ty::Con(TyCon::Vector, _) => "as_slice",
        _ => "as_fn",
    };
    value.method(method, Vec::new())
}
