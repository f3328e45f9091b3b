//! Matches each annotation with the next declaration of the name that it describes.

use crate::infer::mentions::{Subject, declared_by};
use crate::infer::report::{Problem, nearest};
use crate::infer::state::Infer;
use crate::infer::tree::Name;
use crate::syntax::ast::{self, Dec, DecKind, Ident};
use std::collections::HashMap;

/// By the address of the declaration, since the spans of the basis are all the same.
#[derive(Default)]
pub struct Attachments<'a> {
    by_declaration: HashMap<*const Dec, Attached<'a>>,
    none: Attached<'a>,
}

#[derive(Default)]
pub struct Attached<'a> {
    /// In source order for each name.
    pub annotations: Vec<&'a Dec>,
    /// Whether an annotation with an error was probably meant for this declaration.
    pub doubtful: bool,
}

impl<'a> Attachments<'a> {
    pub fn of(&self, dec: &Dec) -> &Attached<'a> {
        self.by_declaration.get(&std::ptr::from_ref(dec)).unwrap_or(&self.none)
    }

    fn of_mut(&mut self, dec: &Dec) -> &mut Attached<'a> {
        self.by_declaration.entry(std::ptr::from_ref(dec)).or_default()
    }
}

impl<'a> Attached<'a> {
    pub fn of_value(&self, name: &Name) -> impl Iterator<Item = &'a ast::ValAnnotation> {
        self.annotations.iter().filter_map(move |dec| match &dec.kind {
            DecKind::ValAnnotation(annotation) if annotation.name.name == *name => Some(annotation),
            _ => None,
        })
    }
}

impl Infer<'_> {
    pub fn attach<'d>(&mut self, decs: &'d [Dec]) -> Attachments<'d> {
        let (decs, mut attachments) = (visible(decs), Attachments::default());
        let mut waiting: HashMap<(Subject, Name), Vec<usize>> = HashMap::new();
        for (at, dec) in decs.iter().enumerate() {
            let names = if waiting.is_empty() { Vec::new() } else { keys_of(dec) };
            for annotation in names.into_iter().filter_map(|key| waiting.remove(&key)).flatten().map(|at| decs[at]) {
                let attached = attachments.of_mut(dec);
                attached.doubtful |= matches!(annotation.kind, DecKind::Error(_));
                attached.annotations.push(annotation);
            }
            for (subject, name) in described_by(dec) {
                waiting.entry((subject, name.name.clone())).or_default().push(at);
            }
        }
        let mut strays: Vec<usize> = waiting.into_values().flatten().collect();
        strays.retain(|at| !matches!(decs[*at].kind, DecKind::Error(_)));
        strays.sort_unstable();
        self.report_strays(&strays, &decs, &mut attachments);
        attachments
    }

    /// A stray annotation has a misspelt name, or stands after its declaration. Either way, that is in doubt.
    fn report_strays(&mut self, strays: &[usize], decs: &[&Dec], attachments: &mut Attachments) {
        let declared: Vec<_> = decs.iter().take_while(|_| !strays.is_empty()).map(|dec| keys_of(dec)).collect();
        for &at in strays {
            let Some(&(subject, name)) = described_by(decs[at]).first() else { continue };
            let of_subject = |at: &usize| declared[*at].iter().any(|(other, _)| *other == subject);
            let key = (subject, name.name.clone());
            let earlier = (0..at).rev().take(NEIGHBOURS).find(|at| declared[*at].contains(&key));
            let next = (at..decs.len()).take(NEIGHBOURS).find(of_subject);
            let names = next.iter().flat_map(|at| &declared[*at]).filter(|(other, _)| *other == subject);
            let near = nearest(&name.name, names.map(|(_, name)| &**name)).map(Name::from);
            let meant = if near.is_some() { next } else { earlier.or(next) };
            if let Some(meant) = meant {
                attachments.of_mut(decs[meant]).doubtful = true;
            }
            let after_error = next.is_some_and(|at| matches!(decs[at].kind, DecKind::Error(_)));
            let problem = Problem::StrayAnnotation { name: name.name.clone(), near, too_late: earlier.is_some() };
            self.report(if after_error { Problem::Reported } else { problem }.at(name.span));
        }
    }
}

fn keys_of(dec: &Dec) -> Vec<(Subject, Name)> {
    declared_by(dec).into_iter().map(|(subject, name)| (subject, name.name)).collect()
}

/// How many declarations each way are searched for the one that a stray annotation was meant for.
const NEIGHBOURS: usize = 200;

/// With each `local` replaced by its second part.
fn visible(decs: &[Dec]) -> Vec<&Dec> {
    let (mut found, mut todo): (_, Vec<&Dec>) = (Vec::new(), decs.iter().rev().collect());
    while let Some(dec) = todo.pop() {
        match &dec.kind {
            DecKind::Local(_, public) => todo.extend(public.iter().rev()),
            _ => found.push(dec),
        }
    }
    found
}

fn described_by(dec: &Dec) -> Vec<(Subject, &Ident)> {
    match &dec.kind {
        DecKind::ValAnnotation(annotation) => vec![(Subject::Value, &annotation.name)],
        DecKind::DatatypeIndex { name, .. } | DecKind::Subsorts { datatype: name, .. } => {
            vec![(Subject::Datatype, name)]
        }
        DecKind::Datacon { name, .. } => vec![(Subject::Constructor, name)],
        DecKind::Error(broken) => broken.annotates.iter().flat_map(|name| Subject::ALL.map(|s| (s, name))).collect(),
        _ => Vec::new(),
    }
}
