//! Changes that must not change a verdict.

use crate::random::Random;
use crate::text;
use crate::trial::{check, options, with_tree};
use stardust_core::diagnostic::Diagnostic;
use stardust_core::infer::tree::{Program, Refined};
use stardust_core::refine::{Facts, Options, Testing};
use stardust_core::span::Span;
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    Renaming,
    ReorderingDeclarations,
    ReorderingConjuncts,
    AddingAFunction,
    AskingAlways,
    MoreThreads,
}

pub const CHANGES: [Change; 6] = [
    Change::Renaming,
    Change::ReorderingDeclarations,
    Change::ReorderingConjuncts,
    Change::AddingAFunction,
    Change::AskingAlways,
    Change::MoreThreads,
];

const UNRELATED: &str =
    "val unrelated : -all n : nat- {n > 1} string(n) -> [n > 0] char\nfun unrelated s = ssub (s, 1)";

/// Whether the verdict survives. For the checker's switches the errors and the facts must, too. `None` if the program
/// is ill formed, or gives the change nothing to work on.
pub fn survives(program: &str, change: Change, seed: u64) -> Option<bool> {
    let outcome = |text: &str, options: Options| with_tree(text, |tree, source| check(tree, source, &options)).ok();
    let before = outcome(program, options())?;
    let same_verdict = |after: Option<(Facts, Vec<Diagnostic>)>| {
        Some(after.is_some_and(|(_, errors)| errors.is_empty() == before.1.is_empty()))
    };
    let random = &mut Random::new(seed);
    let changed = match change {
        Change::Renaming => renamed(program, random)?,
        Change::ReorderingDeclarations => reordered(program, random)?,
        Change::AddingAFunction => {
            let mut all = text::declarations(program);
            all.insert(random.below(all.len() + 1), UNRELATED);
            all.join("\n\n")
        }
        Change::ReorderingConjuncts => {
            let after =
                with_tree(program, |tree, source| reverse_conjuncts(tree).then(|| check(tree, source, &options())));
            return same_verdict(after.transpose()?.ok());
        }
        Change::AskingAlways => {
            return Some(
                outcome(program, Options { testing: Testing { always_ask: true, basis: false }, ..options() })
                    == Some(before),
            );
        }
        Change::MoreThreads => {
            return Some(outcome(program, Options { threads: Some(4), ..options() }) == Some(before));
        }
    };
    same_verdict(outcome(&changed, options()))
}

/// Gives every name that the program declares a new one, in a new alphabetical order.
fn renamed(program: &str, random: &mut Random) -> Option<String> {
    let mut names = Vec::from_iter(with_tree(program, |tree, _| declared_names(tree)).ok()?);
    random.shuffle(&mut names);
    let rename = |token: &str| match names.iter().position(|name| name == token) {
        Some(at) => format!("{}{at}_{token}", if token.starts_with(char::is_uppercase) { "Z" } else { "z" }),
        None => token.to_owned(),
    };
    Some(text::tokens(program).into_iter().map(rename).collect())
}

fn declared_names(program: &Program) -> BTreeSet<String> {
    let headers = (program.vars.iter().map(|each| &each.header))
        .chain(program.constructors.iter().map(|each| &each.header))
        .chain(program.datasorts.iter().map(|each| &each.header))
        .chain(program.exceptions.iter().map(|each| &each.header));
    let names = headers
        .map(|header| (&header.name, header.span))
        .chain(program.index_vars.iter().map(|var| (&var.name, var.span)));
    names.filter(|(_, span)| *span != Span::NOWHERE).map(|(name, _)| name.to_string()).collect()
}

/// Swaps neighbours at random, unless the second mentions a name that the first declares.
fn reordered(program: &str, random: &mut Random) -> Option<String> {
    let mut all = text::declarations(program);
    for _ in 0..3 * (all.len() - 1) {
        let at = random.below(all.len() - 1);
        let later = text::tokens(all[at + 1]);
        if !top_level_names(all[at]).iter().any(|name| later.contains(name)) {
            all.swap(at, at + 1);
        }
    }
    (all != text::declarations(program)).then(|| all.join("\n\n"))
}

/// It may give too many.
fn top_level_names(declaration: &str) -> Vec<&str> {
    let mut tokens = text::tokens(declaration);
    tokens.retain(|token| token.starts_with(char::is_alphabetic));
    match tokens[0] {
        "val" | "fun" => vec![tokens[1]],
        _ => tokens.into_iter().filter(|token| !["int", "all", "of"].contains(token)).collect(),
    }
}

/// Reverses the intersections and unions of annotations and `datacon` types. `false` if there are none.
fn reverse_conjuncts(program: &mut Program) -> bool {
    let mut changed = false;
    for annotation in program.vars.iter_mut().filter_map(|var| var.annotation.as_mut()) {
        annotation.alternatives.iter_mut().for_each(|alternative| changed |= reverse(&mut alternative.ty));
    }
    for datacon in program.constructors.iter_mut().filter_map(|constructor| constructor.datacon.as_mut()) {
        changed |= datacon.conjuncts.len() > 1;
        datacon.conjuncts.reverse();
    }
    changed
}

fn reverse(ty: &mut Refined) -> bool {
    let each = |parts: &mut [Refined]| parts.iter_mut().fold(false, |changed, part| changed | reverse(part));
    match ty {
        Refined::And(parts) | Refined::Or(parts) => {
            parts.reverse();
            each(parts);
            true
        }
        Refined::Tuple(parts) => each(parts),
        Refined::Atom(atom) => each(&mut atom.args),
        Refined::Arrow(from, to) => reverse(from) | reverse(to),
        Refined::All(_, body) | Refined::Exists(_, body) | Refined::Guard(_, body) | Refined::Assert(_, body) => {
            reverse(body)
        }
        Refined::Top(_) | Refined::Bot(_) | Refined::Var(_) | Refined::Record(_) => false,
    }
}
