//! The patterns that name a value's fields, by reference or by opening it.

use super::Writer;
use super::ownership::{Hold, Matched};
use crate::lower::ir::{Local, Position, Shape};
use crate::lower::rust::{Expr, Pat, Stmt, Unary};
use crate::lower::types::Storage;
use std::ops::Range;

/// A pattern for a value, and the statements that go on to name what is behind its pointer.
pub(super) type Naming = (Pat, Vec<Stmt>);

impl Writer<'_> {
    /// Names the fields at a match. `rest` is the remainder of the block, if nothing in that can fail to another arm.
    pub(super) fn name_fields(&mut self, matched: Matched, rest: Option<Range<Position>>) -> Naming {
        for &field in &matched.fields {
            self.holdings.hold(field, if self.is_copy(field) { Hold::Copy } else { Hold::Reference });
        }
        let is_used: Vec<bool> = matched.fields.iter().map(|field| self.liveness.is_used(*field)).collect();
        if let Some(rest) = rest.filter(|rest| self.should_open(&matched, rest)) {
            return self.by_value(&matched, &is_used, rest.start);
        }
        let naming = self.by_reference(&matched, &is_used);
        self.holdings.note_match(matched);
        naming
    }

    /// Opens what has been matched earlier, and is now ready.
    pub(super) fn open_ready(&mut self, rest: &Range<Position>, out: &mut Vec<Stmt>) {
        for matched in self.ready_to_open(rest) {
            self.name_again(&matched, rest.start, true, out);
        }
    }

    /// `let pat = source`, which goes to `otherwise` if it does not match.
    pub(super) fn unpack(&mut self, matched: &Matched, naming: Naming, otherwise: Option<Expr>, out: &mut Vec<Stmt>) {
        let (types, place) = (self.context.types, self.place(matched.source));
        let always_matches = match matched.shape {
            Shape::Product => true,
            Shape::Con(con) => {
                types.program[types.program[con].datatype].constructors.len() == 1 && !types.has_unused_params(con)
            }
            Shape::Exn(_) => false,
        };
        out.push(match otherwise {
            None if always_matches => Stmt::Let(naming.0, None, place),
            otherwise => Stmt::LetElse(naming.0, place, otherwise.unwrap_or_else(|| self.dead())),
        });
        out.extend(naming.1);
    }

    /// The source has moved, or is about to, so the references into it need replacing.
    fn name_again(&mut self, matched: &Matched, point: Position, may_open: bool, out: &mut Vec<Stmt>) {
        let is_stale =
            |field: &Local| self.holdings.of(*field) == Hold::Reference && self.is_needed_after(*field, point);
        let stale: Vec<bool> = matched.fields.iter().map(is_stale).collect();
        let naming = if may_open && self.can_open(matched, point) {
            self.by_value(matched, &stale, point)
        } else {
            let (pat, mut stmts) = self.by_reference(matched, &stale);
            self.name_inner_again(matched, point, false, &mut stmts);
            (pat, stmts)
        };
        self.unpack(matched, naming, None, out);
    }

    fn name_inner_again(&mut self, matched: &Matched, point: Position, may_open: bool, out: &mut Vec<Stmt>) {
        for &field in &matched.fields {
            for inner in self.live_matches(field, point).cloned().collect::<Vec<_>>() {
                self.name_again(&inner, point, may_open, out);
            }
        }
    }

    fn by_reference(&mut self, matched: &Matched, wanted: &[bool]) -> Naming {
        let pats = self.field_pats(matched, wanted, |hold| if hold == Hold::Copy { Pat::Name } else { Pat::Ref });
        if matches!(self.context.types.storage(matched.shape), Storage::Inline | Storage::Generated { .. }) {
            return (self.shape_pat(matched, pats), Vec::new());
        }
        if !wanted.contains(&true) {
            return (self.shape_pat(matched, vec![Pat::Wild]), Vec::new());
        }
        let node = self.fresh("node");
        let contents = Expr::name(&node).unary(Unary::Deref).unary(Unary::Deref);
        (self.shape_pat(matched, vec![Pat::Ref(node)]), vec![Stmt::Let(Pat::product(pats), None, contents)])
    }

    fn by_value(&mut self, matched: &Matched, wanted: &[bool], point: Position) -> Naming {
        let mut pats = self.field_pats(matched, wanted, |_| Pat::Name);
        matched.fields.iter().for_each(|field| self.hold_value(*field));
        let mut stmts = Vec::new();
        if self.context.types.storage(matched.shape).is_reusable() {
            let (node, cell) = (self.fresh("node"), self.fresh("cell"));
            self.holdings.add_cell(cell.clone(), matched.shape, self.context.unit[matched.source].ty.clone());
            let opened = Pat::Tuple(vec![Pat::Cell(cell), Pat::product(pats)]);
            stmts.push(Stmt::Let(opened, None, Expr::name(&node).method("open", Vec::new())));
            pats = vec![Pat::Name(node)];
        }
        self.name_inner_again(matched, point, true, &mut stmts);
        (self.shape_pat(matched, pats), stmts)
    }

    /// Frees at once each cell that these statements open and that nothing went on to fill.
    pub(super) fn free_unfilled_cells(&self, stmts: &mut [Stmt]) {
        for stmt in stmts {
            if let Stmt::Let(Pat::Tuple(pats), ..) = stmt
                && let [first, _] = &mut pats[..]
                && matches!(first, Pat::Cell(cell) if !self.holdings.was_filled(cell))
            {
                *first = Pat::Wild;
            }
        }
    }

    fn field_pats(&mut self, matched: &Matched, wanted: &[bool], how: fn(Hold) -> fn(String) -> Pat) -> Vec<Pat> {
        let pat = |(&field, &wanted)| if wanted { how(self.holdings.of(field))(self.name(field)) } else { Pat::Wild };
        matched.fields.iter().zip(wanted).map(pat).collect()
    }

    fn shape_pat(&self, matched: &Matched, pats: Vec<Pat>) -> Pat {
        let types = self.context.types;
        match (matched.shape, types.record(&self.context.unit[matched.source].ty)) {
            (Shape::Product, Some((name, fields))) => {
                Pat::Struct(name.into(), fields.iter().cloned().zip(pats).collect())
            }
            (Shape::Product, None) => Pat::Tuple(pats),
            (shape, _) => Pat::Variant(types.variant(shape), pats),
        }
    }
}
