//! Names that cannot be found, and what may have been meant.

use super::habit::habit;
use super::{Failure, Problem};
use crate::infer::annotations::FUNCTIONS;
use crate::infer::mentions::{Subject, declared_by};
use crate::infer::scope::{IndexName, Scope};
use crate::infer::state::Infer;
use crate::infer::tree::{self, Header};
use crate::span::Span;

/// Looking for a near name takes time in the size of the program, so only the first errors get one.
pub const MAX_SUGGESTIONS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Namespace {
    Value,
    Constructor,
    Type,
    TypeVariable,
    Sort,
    Index,
    IndexFunction,
}

impl Namespace {
    pub fn describe(self, name: &str) -> String {
        match self {
            Namespace::Value => format!("the value `{name}`"),
            Namespace::Constructor => format!("the constructor `{name}`"),
            Namespace::Type => format!("the type `{name}`"),
            Namespace::TypeVariable => format!("the type variable `'{name}`"),
            Namespace::Sort => format!("the index sort `{name}`"),
            Namespace::Index => format!("the index `{name}`"),
            Namespace::IndexFunction => format!("the index function `{name}`"),
        }
    }
}

impl Infer<'_> {
    pub fn unknown_name(&self, namespace: Namespace, name: &str, span: Span) -> Failure {
        let failure = Problem::Unknown(namespace, name.into()).at(span);
        if self.diagnostics.len() >= MAX_SUGGESTIONS {
            return failure;
        }
        if habit(namespace, name).is_none() && self.is_known_missing(namespace, name) {
            return Problem::Reported.at(span);
        }
        let near = || self.near_name(namespace, name).map(|near| format!("did you mean `{near}`?"));
        let help = self
            .declared_later(namespace, name, span)
            .or_else(|| habit(namespace, name).map(String::from))
            .or_else(|| self.misplaced(namespace, name))
            .or_else(|| self.run_together(namespace, name))
            .or_else(near)
            .or_else(|| self.out_of_scope(namespace, name));
        help.or_else(|| last_resort(namespace, name)).into_iter().fold(failure, Failure::help)
    }

    pub fn near_name(&self, namespace: Namespace, name: &str) -> Option<&str> {
        let mut names: Vec<&str> = names_of(&self.cx.scope, namespace);
        names.extend(names_of(&self.basis.scope, namespace));
        match namespace {
            Namespace::Value => names.extend(self.basis.value_names().map(|name| -> &str { name })),
            Namespace::IndexFunction => names.extend(FUNCTIONS.map(|(name, _)| name)),
            _ => {}
        }
        let same_ending = || names.iter().copied().find(|other| last_part(other) == last_part(name));
        let unqualified = names.iter().copied().find(|other| *other == last_part(name));
        unqualified.or_else(|| nearest(name, names.iter().copied())).or_else(same_ending)
    }

    /// One misspelt declaration explains every use of the name, so only the first is reported.
    fn is_known_missing(&self, namespace: Namespace, name: &str) -> bool {
        let unknown = |namespace| Problem::Unknown(namespace, name.into());
        let stray = Problem::StrayAnnotation { name: name.into(), near: None, too_late: false };
        let signs = match namespace {
            Namespace::Value | Namespace::Constructor => {
                vec![unknown(Namespace::Value), unknown(Namespace::Constructor), stray]
            }
            Namespace::Type => vec![unknown(namespace), stray],
            Namespace::Sort => vec![unknown(namespace)],
            // Each annotation binds its own.
            Namespace::TypeVariable | Namespace::Index | Namespace::IndexFunction => Vec::new(),
        };
        let mut signs = signs.iter().filter_map(|sign| sign.describe(Span::NOWHERE));
        signs.any(|sign| self.diagnostics.iter().any(|reported| reported.message == sign.message))
    }

    /// Rust's items can come in any order, and ML's cannot.
    fn declared_later(&self, namespace: Namespace, name: &str, span: Span) -> Option<String> {
        let wanted = |subject| match namespace {
            Namespace::Value => subject != Subject::Datatype,
            Namespace::Constructor => subject == Subject::Constructor,
            Namespace::Type => subject == Subject::Datatype,
            _ => false,
        };
        let mut later = self.source.iter().filter(|dec| dec.span.last >= span.first).flat_map(declared_by);
        let (_, found) = later.find(|(subject, found)| wanted(*subject) && *found.name == *name)?;
        Some(match self.places.line(found.span)? {
            _ if found.span.first < span.first => "a `val` cannot use itself; a recursive function needs `fun`".into(),
            line if namespace == Namespace::Constructor => {
                format!("`{name}` is declared later, on line {line}: move that declaration above this one")
            }
            line => {
                format!("`{name}` is declared later, on line {line}: move it up, or use `and` if each needs the other")
            }
        })
    }

    fn out_of_scope(&self, namespace: Namespace, name: &str) -> Option<String> {
        let constructors = self.program.constructors.iter().map(|con| &con.header);
        let vars = self.program.vars.iter().map(|var| &var.header).filter(|_| namespace == Namespace::Value);
        let hidden = |header: &&Header| header.scope == tree::Scope::Hidden && *header.name == *name;
        let header = constructors.chain(vars).filter(|_| namespace <= Namespace::Constructor).find(hidden)?;
        Some(format!("the `{name}` of line {} is private to its `local`", self.places.line(header.span)?))
    }

    /// A method call, or two symbols with no space between them: ML reads either as one name.
    fn run_together(&self, namespace: Namespace, name: &str) -> Option<String> {
        let is_value = |name: &str| {
            self.cx.scope.values.get(name).or(self.basis.scope.values.get(name)).is_some()
                || self.basis.value_names().any(|other| other == name)
        };
        match name.split_once('.').filter(|(head, _)| namespace == Namespace::Value && is_value(head)) {
            Some((head, "len")) => Some(format!("write `length {head}`, `size {head}` or `Array.length {head}`")),
            Some((head, rest)) if is_value(rest) => Some(format!("ML has no methods: write `{rest} {head}`")),
            Some((head, rest)) => Some(format!("ML has no methods, and writes a field as `#{rest} {head}`")),
            None => {
                let first = name.strip_suffix(['~', '!']).filter(|first| is_value(first))?;
                Some(format!("symbols that touch make one name: write `{first} {}`", &name[first.len()..]))
            }
        }
    }

    /// The name exists, but as another kind of thing.
    fn misplaced(&self, namespace: Namespace, name: &str) -> Option<String> {
        let is_sort = || self.cx.scope.sorts.get(name).or(self.basis.scope.sorts.get(name)).is_some();
        let is_type = || self.cx.scope.types.get(name).or(self.basis.scope.types.get(name)).is_some();
        Some(match namespace {
            Namespace::Type if name == "nat" => "`nat` is an index sort; the type is `-exists n : nat- int(n)`".into(),
            Namespace::Type if is_sort() => {
                format!("`{name}` is an index sort, for use after `-all a :` or `-exists a :`")
            }
            Namespace::Index if is_type() => {
                format!("`{name}` is a type, and a type argument goes first, as in `int list`")
            }
            Namespace::Index if self.cx.scope.values.get(name).is_some() => {
                format!(
                    "`{name}` is a variable, which a type cannot mention; give it the type `int(i)` and mention `i`"
                )
            }
            Namespace::Value if self.cx.scope.indices.get(name).is_some() => {
                format!("`{name}` is an index, which exists only in types; use a variable of type `int({name})`")
            }
            _ => return None,
        })
    }
}

/// The first of the candidates that is fewest slips away from `name`, if any is close.
pub fn nearest<'n>(name: &str, candidates: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let lower = name.to_lowercase();
    let allowed = if name.len() < 3 { 0 } else { (name.len() / 3).min(3) };
    let close =
        candidates.filter(|other| *other != name && other.len().abs_diff(name.len()) <= allowed && name.len() < 100);
    let scored = close.map(|other| (distance(lower.as_bytes(), other.to_lowercase().as_bytes()), other));
    scored.filter(|(slips, _)| *slips <= allowed).min_by_key(|(slips, _)| *slips).map(|(_, other)| other)
}

/// How many insertions, deletions, changes and swaps of neighbours turn one into the other.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut rows: Vec<Vec<usize>> = vec![(0..=b.len()).collect()];
    for i in 0..a.len() {
        let mut row = vec![i + 1];
        for j in 0..b.len() {
            let mut best = (rows[i][j] + usize::from(a[i] != b[j])).min(rows[i][j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                best = best.min(rows[i - 1][j - 1] + 1);
            }
            row.push(best);
        }
        rows.push(row);
    }
    rows[a.len()][b.len()]
}

fn names_of(scope: &Scope, namespace: Namespace) -> Vec<&str> {
    let is_constructor = |meaning: &IndexName| matches!(meaning, IndexName::Constructor(_));
    match namespace {
        Namespace::Value => scope.values.visible().map(|(name, _)| &**name).collect(),
        Namespace::Constructor => {
            scope.values.visible().filter(|(_, v)| v.is_constructor()).map(|(n, _)| &**n).collect()
        }
        Namespace::Type => scope.types.visible().map(|(name, _)| &**name).collect(),
        Namespace::Sort => scope.sorts.visible().map(|(name, _)| &**name).collect(),
        Namespace::Index => scope.indices.visible().map(|(name, _)| &**name).collect(),
        Namespace::IndexFunction => {
            scope.indices.visible().filter(|(_, m)| is_constructor(m)).map(|(n, _)| &**n).collect()
        }
        Namespace::TypeVariable => Vec::new(),
    }
}

fn last_part(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or(name)
}

fn last_resort(namespace: Namespace, name: &str) -> Option<String> {
    match namespace {
        Namespace::Index if name.starts_with(char::is_lowercase) => {
            Some(format!("bind it first, with `-all {name} : int-` or `-exists {name} : int-`"))
        }
        Namespace::IndexFunction => {
            Some(format!("the functions are `{}`", FUNCTIONS.map(|(name, _)| name).join("`, `")))
        }
        Namespace::TypeVariable => {
            Some(format!("a `datatype` or `type` names its parameters, as in `datatype '{name} t`"))
        }
        _ => None,
    }
}
