//! A struct for each set of labels.
//!
//! ML's records are structural, so all those with the same labels share a struct. A field that has one closed type
//! throughout the program has that type, and any other is a type parameter. The struct takes the name of a `type`
//! abbreviation that says just that, and the remaining abbreviations become aliases.

use super::LONGEST_TUPLE;
use super::layout::has;
use crate::infer::tree::{Abbreviation, Name, Program, Scope, Ty, TyCon};
use crate::lower::names::{Names, camel, snake};
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

/// What the types of a program's terms have shown.
#[derive(Default)]
pub struct Seen {
    pub(super) exn: bool,
    /// For each field, its type if that has been the same closed one every time.
    records: BTreeMap<Vec<Name>, Vec<Option<Ty>>>,
    /// Types share their parts, so each address is visited once. The type is kept so that no other gets its address.
    visited: HashMap<(usize, usize), Ty>,
}

pub struct Records {
    pub all: BTreeMap<Vec<Name>, Record>,
    /// Positions in `Program::abbreviations`, with their names.
    pub aliases: Vec<(usize, String)>,
}

pub struct Record {
    pub name: String,
    pub fields: Vec<String>,
    pub fixed: Vec<Option<Ty>>,
    /// The position in `Program::abbreviations` of the one that it is named after.
    pub abbreviation: Option<usize>,
}

impl Seen {
    pub fn note(&mut self, ty: &Ty) {
        let address = match ty {
            Ty::Var(_) => return,
            Ty::Con(con, args) if args.is_empty() => return self.exn |= *con == TyCon::Exn,
            Ty::Con(_, parts) => (parts.as_ptr().addr(), 0),
            Ty::Tuple(parts) => (parts.as_ptr().addr(), 1),
            Ty::Record(fields) => (fields.as_ptr().addr(), 2),
            Ty::Arrow(from, to) => (Arc::as_ptr(from).addr(), Arc::as_ptr(to).addr()),
        };
        if self.visited.insert(address, ty.clone()).is_some() {
            return;
        }
        let parts = ty.parts();
        if let Some(labels) = labels(ty) {
            let closed = |part: &&Ty| (!has(part, &|ty| matches!(ty, Ty::Var(_)))).then(|| Ty::clone(part));
            let fixed = self.records.entry(labels).or_insert_with(|| parts.iter().map(closed).collect());
            fixed.iter_mut().zip(&parts).for_each(|(fixed, part)| drop(fixed.take_if(|fixed| fixed != *part)));
        }
        parts.into_iter().for_each(|part| self.note(part));
    }

    pub(super) fn note_declarations(&mut self, program: &Program) {
        let of_constructors = program.constructors.iter().filter_map(|con| con.arg.as_ref());
        let of_exceptions = program.exceptions.iter().filter_map(|exception| exception.arg.as_ref());
        of_constructors.chain(of_exceptions).for_each(|arg| self.note(&arg.erase()));
        program.abbreviations.iter().for_each(|abbreviation| self.note(&abbreviation.ty));
        program.vars.iter().filter(|var| var.header.scope != Scope::Basis).for_each(|var| self.note(&var.ty));
    }
}

impl Records {
    pub fn new(program: &Program, seen: Seen, names: &mut Names) -> Records {
        let record = |(labels, fixed): (Vec<Name>, _)| {
            let fields = Names::default().public_all(&labels.iter().map(|label| snake(label)).collect::<Vec<_>>());
            (labels, Record { name: String::new(), fields, fixed, abbreviation: None })
        };
        let mut records = Records { all: seen.records.into_iter().map(record).collect(), aliases: Vec::new() };
        let abbreviations = program.abbreviations.iter().enumerate();
        let (exported, hidden): (Vec<_>, Vec<_>) = abbreviations.partition(|(_, a)| a.header.scope == Scope::Exported);
        for (position, abbreviation) in exported.into_iter().chain(hidden) {
            let Some(record) = labels(&abbreviation.ty).and_then(|labels| records.all.get_mut(&labels)) else {
                continue;
            };
            if record.abbreviation.is_none() && says_just(abbreviation, record) {
                record.name = names.public(&camel(&abbreviation.header.name));
                record.abbreviation = Some(position);
            } else if abbreviation.header.scope == Scope::Exported {
                records.aliases.push((position, names.public(&camel(&abbreviation.header.name))));
            }
        }
        for (labels, record) in records.all.iter_mut().filter(|(_, record)| record.abbreviation.is_none()) {
            let first_labels: Vec<&str> = labels.iter().take(3).map(|label| &**label).collect();
            let is_tuple =
                labels.len() > LONGEST_TUPLE && labels.iter().any(|label| **label == labels.len().to_string());
            let wanted =
                if is_tuple { format!("tuple{}", labels.len()) } else { format!("record_{}", first_labels.join("_")) };
            record.name = names.fresh(&camel(&wanted));
        }
        records
    }

    pub fn of(&self, ty: &Ty) -> Option<&Record> {
        self.all.get(&labels(ty)?)
    }
}

/// Whether the abbreviation's parameters are exactly the struct's.
fn says_just(abbreviation: &Abbreviation, record: &Record) -> bool {
    let open = abbreviation.ty.parts().into_iter().zip(&record.fixed).filter(|(_, fixed)| fixed.is_none());
    open.map(|(ty, _)| ty.clone()).eq(abbreviation.params.iter().copied().map(Ty::Var))
}

fn labels(ty: &Ty) -> Option<Vec<Name>> {
    match ty {
        Ty::Record(fields) => Some(fields.iter().map(|(label, _)| label.clone()).collect()),
        Ty::Tuple(parts) if parts.len() > LONGEST_TUPLE => {
            Some((1..=parts.len()).map(|n| n.to_string().into()).collect())
        }
        _ => None,
    }
}
