//! Coverage as plain ML sees it, which settles most matches without the solver.
//!
//! This is the test of usefulness in Maranget, "Warnings for pattern matching" (2007): a row is useful if some value
//! matches it and none of the rows above. It can take exponential time, so it gives up after a while, and the solver
//! decides.

use crate::infer::tree::{Arm, Literal, Pat, PatKind, Program};

const MAX_STEPS: usize = 5_000;

/// `true` only if every value of the ML types matches some row.
pub fn is_exhaustive(rows: &[&[Pat]], program: &Program) -> bool {
    let width = rows.first().map_or(0, |row| row.len());
    !Search { program, steps: 0 }.is_useful(rows.iter().map(|row| stack(row)).collect(), vec![None; width])
}

/// `true` only if the earlier arms take every value that the last one matches.
pub fn last_is_redundant(arms: &[Arm], program: &Program) -> bool {
    let Some((last, earlier)) = arms.split_last().filter(|_| arms.len() < 200) else { return false };
    !Search { program, steps: 0 }.is_useful(earlier.iter().map(|arm| stack(&arm.pats)).collect(), stack(&last.pats))
}

/// The patterns that are left of a row, the next one last. `None` matches anything.
type Row<'a> = Vec<Option<&'a Pat>>;

fn stack(pats: &[Pat]) -> Row<'_> {
    pats.iter().rev().map(refutable).collect()
}

fn refutable(pat: &Pat) -> Option<&Pat> {
    Some(pat.bare()).filter(|pat| !matches!(pat.kind, PatKind::Wildcard | PatKind::Var(_)))
}

fn parts(pat: &Pat) -> Row<'_> {
    match &pat.kind {
        PatKind::Tuple(parts) => stack(parts),
        _ => pat.argument().map(refutable).into_iter().collect(),
    }
}

fn same_head(a: &Pat, b: &Pat) -> bool {
    match (&a.kind, &b.kind) {
        (PatKind::Con(a, _), PatKind::Con(b, _)) => a == b,
        (PatKind::Exn(a, _), PatKind::Exn(b, _)) => a == b,
        (PatKind::Literal(a), PatKind::Literal(b)) => a == b,
        (PatKind::Tuple(_), PatKind::Tuple(_)) | (PatKind::Ref(_), PatKind::Ref(_)) => true,
        _ => false,
    }
}

/// What is left of a row for values that have `head`'s constructor.
fn specialised<'a>(row: &Row<'a>, head: &'a Pat) -> Option<Row<'a>> {
    let (next, rest) = row.split_last()?;
    let inside = match next {
        Some(pat) => same_head(pat, head).then(|| parts(pat))?,
        None => vec![None; parts(head).len()],
    };
    Some([rest, &inside].concat())
}

struct Search<'a> {
    program: &'a Program,
    steps: usize,
}

impl Search<'_> {
    fn is_useful<'a>(&mut self, mut rows: Vec<Row<'a>>, mut row: Row<'a>) -> bool {
        self.steps += 1 + rows.len() / 8;
        if rows.is_empty() || self.steps > MAX_STEPS {
            return true;
        }
        if rows.iter().any(|row| row.iter().all(Option::is_none)) {
            return false;
        }
        let heads = row.last().copied().flatten().map(|head| vec![head]).or_else(|| self.every_head(&rows));
        let Some(heads) = heads else {
            rows.retain_mut(|row| row.pop().flatten().is_none());
            row.pop();
            return self.is_useful(rows, row);
        };
        heads.into_iter().any(|head| {
            let rows = rows.iter().filter_map(|row| specialised(row, head)).collect();
            specialised(&row, head).is_none_or(|row| self.is_useful(rows, row))
        })
    }

    /// A pattern for each constructor of the next column's type, if the rows mention them all.
    fn every_head<'a>(&self, rows: &[Row<'a>]) -> Option<Vec<&'a Pat>> {
        let mut column = rows.iter().filter_map(|row| *row.last()?).peekable();
        let count = match &column.peek()?.kind {
            PatKind::Con(con, _) => self.program[self.program[*con].datatype].constructors.len(),
            PatKind::Tuple(_) | PatKind::Ref(_) => 1,
            PatKind::Literal(Literal::Bool(_)) => 2,
            PatKind::Literal(Literal::Char(_)) => 256,
            _ => return None,
        };
        let mut heads: Vec<&Pat> = Vec::new();
        for pat in column {
            if !heads.iter().any(|head| same_head(head, pat)) {
                heads.push(pat);
            }
        }
        (heads.len() == count).then_some(heads)
    }
}
