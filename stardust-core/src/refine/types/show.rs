//! Writes types in the notation of annotations.

use super::{Atom, Kind, Type};
use crate::index::{Printer, Term};
use crate::infer::tree::{Collection, IndexSort, SortDefinition, TyCon};
use crate::refine::data::Catalog;
use crate::refine::value::{Form, Value};

pub struct TypePrinter<'a, 'p> {
    pub terms: Printer<'a>,
    pub catalog: &'a Catalog<'p>,
}

/// How tightly a type binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Universal,
    And,
    Arrow,
    Existential,
    Tuple,
    Or,
    Atom,
}

impl TypePrinter<'_, '_> {
    const MAX_SIZE: u32 = 200;

    pub fn show(&self, ty: &Type) -> String {
        self.at(ty, Level::Universal)
    }

    pub fn term(&self, term: &Term) -> String {
        self.terms.show(term).unwrap_or_else(|| "…".to_owned())
    }

    fn at(&self, ty: &Type, level: Level) -> String {
        let (text, own) = if ty.size() > Self::MAX_SIZE { ("…".to_owned(), Level::Atom) } else { self.structure(ty) };
        if own < level { format!("({text})") } else { text }
    }

    fn joined(&self, parts: &[Type], separator: &str, level: Level) -> String {
        parts.iter().map(|part| self.at(part, level)).collect::<Vec<_>>().join(separator)
    }

    fn structure(&self, ty: &Type) -> (String, Level) {
        match ty.kind() {
            Kind::Top => ("top".to_owned(), Level::Atom),
            Kind::Bot => ("bot".to_owned(), Level::Atom),
            Kind::Var(var) => (format!("'{}", self.terms.program[*var].name), Level::Atom),
            Kind::Param(position) => (format!("'{}", char::from(b'a' + (*position % 26) as u8)), Level::Atom),
            Kind::Atom(atom) => (self.atom(atom), Level::Atom),
            Kind::Tuple(parts, None) if parts.is_empty() => ("unit".to_owned(), Level::Atom),
            Kind::Tuple(parts, None) => (self.joined(parts, " * ", Level::Or), Level::Tuple),
            Kind::Tuple(parts, Some(labels)) => {
                let fields = labels.iter().zip(parts).map(|(label, part)| format!("{label} : {}", self.show(part)));
                (format!("{{{}}}", fields.collect::<Vec<_>>().join(", ")), Level::Atom)
            }
            Kind::Arrow(from, to) => {
                (format!("{} -> {}", self.at(from, Level::Tuple), self.at(to, Level::Arrow)), Level::Arrow)
            }
            Kind::And(parts) => match &self.with_grammars_merged(parts)[..] {
                [only] => self.structure(only),
                parts => (self.joined(parts, " & ", Level::Existential), Level::And),
            },
            Kind::Or(sides) => self.union(sides),
            Kind::All(binders, body) => self.quantified("all", binders, body, Level::Universal),
            Kind::Exists(binders, body) => self.quantified("exists", binders, body, Level::Existential),
            Kind::Guard(guard, body) => {
                (format!("{{{}}} {}", self.term(&guard.holds), self.show(body)), Level::Universal)
            }
            Kind::Assert(assertion, body) => {
                (format!("[{}] {}", self.term(&assertion.holds), self.at(body, Level::Existential)), Level::Existential)
            }
            Kind::Exactly(value) => self.structure(&self.summary(value)),
        }
    }

    /// Sides that are different values of one type read alike, and are shown once.
    fn union(&self, sides: &[Type]) -> (String, Level) {
        let mut shown: Vec<String> = Vec::new();
        for text in sides.iter().map(|side| self.at(side, Level::Atom)) {
            shown.extend((!shown.contains(&text)).then_some(text));
        }
        (shown.join(" | "), if shown.len() == 1 { Level::Atom } else { Level::Or })
    }

    fn atom(&self, atom: &Atom) -> String {
        let program = self.terms.program;
        let name = match (atom.sort, atom.con) {
            (Some(sort), _) => &program[sort].header.name,
            (_, TyCon::Data(datatype)) => &program[datatype].header.name,
            (_, TyCon::Int) => "int",
            (_, TyCon::Real) => "real",
            (_, TyCon::Bool) => "bool",
            (_, TyCon::Char) => "char",
            (_, TyCon::String) => "string",
            (_, TyCon::Exn) => "exn",
            (_, TyCon::Ref) => "ref",
            (_, TyCon::Array) => "array",
            (_, TyCon::Vector) => "vector",
        };
        let args = match &atom.args[..] {
            [] => String::new(),
            [only] => format!("{} ", self.at(only, Level::Atom)),
            args => format!("({}) ", self.joined(args, ", ", Level::Universal)),
        };
        let index: Vec<String> = atom.index.iter().map(|term| self.term(term)).collect();
        if index.iter().all(|part| part == "_" || (part == "NODIM" && atom.con == TyCon::Real)) {
            return format!("{args}{name}");
        }
        format!("{args}{name}({})", index.join(", "))
    }

    /// Writes `list(n) & even` as `even(n)`.
    fn with_grammars_merged(&self, parts: &[Type]) -> Vec<Type> {
        let is_grammar = |atom: &Atom| {
            atom.sort.is_some_and(|sort| matches!(self.terms.program[sort].definition, SortDefinition::Grammar(_)))
        };
        let Some(Kind::Atom(own)) = parts.first().map(Type::kind) else { return parts.to_vec() };
        let merged = parts[1..].iter().map(|part| match part.kind() {
            Kind::Atom(atom) if is_grammar(atom) => Some(Type::atom(atom.with_index(own.index.clone()))),
            _ => None,
        });
        merged
            .collect::<Option<Vec<_>>>()
            .filter(|merged| !merged.is_empty() && !is_grammar(own))
            .unwrap_or_else(|| parts.to_vec())
    }

    fn quantified(&self, word: &str, binders: &[Term], body: &Type, level: Level) -> (String, Level) {
        if let Some(name) = binders.first().and_then(|binder| self.catalog.abbreviation(binder)) {
            return (name.to_owned(), Level::Atom);
        }
        let (mut body, mut naturals) = (body, Vec::new());
        while let Kind::Guard(bound, inner) | Kind::Assert(bound, inner) = body.kind()
            && let parts = bound.holds.conjuncts()
            && parts
                .iter()
                .all(|part| binders.iter().any(|var| var.sort() == IndexSort::Int && var.is_natural() == *part))
        {
            naturals.extend(parts);
            body = inner;
        }
        let binder = |var: &Term| {
            let sort = match var.sort() {
                IndexSort::Int if naturals.contains(&var.is_natural()) => "nat",
                IndexSort::Int => "int",
                IndexSort::Bool => "bool",
                IndexSort::Dim => "dim",
                IndexSort::Collection(Collection::Set) => "int set",
                IndexSort::Collection(Collection::Bag) => "int bag",
                IndexSort::Data(datatype) => &self.terms.program[datatype].name,
            };
            format!("{} : {sort}", self.term(var))
        };
        let binders = binders.iter().map(binder).collect::<Vec<_>>().join(", ");
        (format!("-{word} {binders}- {}", self.at(body, level)), level)
    }

    /// A type that the value has, found without the solver.
    pub fn summary(&self, value: &Value) -> Type {
        self.summary_within(value, 4)
    }

    fn summary_within(&self, value: &Value, depth: usize) -> Type {
        let inner = |value: &Value| if depth == 0 { Type::top() } else { self.summary_within(value, depth - 1) };
        match (value, value.form()) {
            (Value::Never, _) => Type::new(Kind::Bot),
            (Value::Int(term), _) => Type::base(TyCon::Int, Some(term.clone())),
            (Value::Bool(term), _) => Type::base(TyCon::Bool, Some(term.clone())),
            (Value::Tuple(parts), _) => Type::new(Kind::Tuple(parts.iter().map(inner).collect(), None)),
            (_, Some(Form::Choice(_, yes, no))) => Type::or(vec![inner(yes), inner(no)]),
            (_, Some(Form::Function(function))) => function.ty.clone(),
            (_, Some(Form::Con(con, _))) => {
                let con = TyCon::Data(self.terms.program[*con].datatype);
                Type::atom(Atom { con, sort: None, args: Vec::new(), index: Vec::new(), total: false })
            }
            (_, Some(Form::Opaque(claims))) => {
                let sure = claims.iter().filter(|claim| claim.total && !claim.hidden);
                Type::and(
                    sure.map(|claim| Type::or(claim.cases.iter().map(|case| case.ty.clone()).collect())).collect(),
                )
            }
            _ => Type::top(),
        }
    }
}
