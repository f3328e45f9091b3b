//! The predefined names.
//!
//! Every macro call pays for the basis, in an unoptimised build. So only its types are read at the start. A value's
//! text is found by a scan of lines, and is parsed and inferred when it is first looked up.

use super::annotations::{Sort, Term};
use super::draft::Dec;
use super::scope::{IndexName, Scope, TypeName, Value};
use super::state::{Context, Infer, Usage};
use super::terms::Operator;
use super::tree::{self, Collection, DataId, Index, IndexOp, IndexSort, Known, Primitive, TyCon, VarId};
use crate::span::{Places, Span};
use crate::syntax::parse_basis;

const TEXT: &str = include_str!("basis.rml");
const PRIVATE: &str = "Basis.";

pub struct Basis {
    /// Types, constructors and operators. The program's own scope lies over it.
    pub scope: Scope,
    /// The declarations that come before the first value.
    prelude: Vec<Dec>,
    entries: Vec<Entry>,
}

struct Entry {
    name: &'static str,
    text: &'static str,
    primitive: Option<Primitive>,
    var: Option<VarId>,
    /// Once it has been read, and until it is taken.
    decs: Vec<Dec>,
}

/// The places of a program with no text.
pub struct NoPlaces;

impl Places for NoPlaces {
    fn line(&self, _: Span) -> Option<u32> {
        None
    }

    fn text(&self, _: Span) -> Option<String> {
        None
    }
}

impl Basis {
    pub fn new() -> Basis {
        let starts = entry_starts();
        let ends = starts.iter().copied().skip(1).chain([TEXT.len()]);
        let entries = starts.iter().zip(ends).map(|(start, end)| Entry::new(&TEXT[*start..end])).collect();
        Basis { scope: built_in_scope(), prelude: Vec::new(), entries }
    }

    pub fn value_names(&self) -> impl Iterator<Item = &'static str> {
        self.entries.iter().map(|entry| entry.name).filter(|name| !name.starts_with(PRIVATE))
    }

    /// The declarations read since the last call, each with its place in the order of the text.
    pub fn take_decs(&mut self) -> Vec<(usize, Dec)> {
        let lists = std::iter::once(&mut self.prelude).chain(self.entries.iter_mut().map(|entry| &mut entry.decs));
        lists.enumerate().flat_map(|(place, decs)| decs.drain(..).map(move |dec| (place, dec))).collect()
    }
}

impl Entry {
    fn new(text: &'static str) -> Entry {
        let name = text.split_ascii_whitespace().skip(2).find(|word| *word != "op").unwrap_or_default();
        let path = text.starts_with("primitive").then(|| text.split('"').nth(1)).flatten();
        Entry { name, text, primitive: path.and_then(Primitive::named), var: None, decs: Vec::new() }
    }
}

impl Infer<'_> {
    pub fn load_prelude(&mut self) {
        let text = TEXT.len() - self.basis.entries.iter().map(|entry| entry.text.len()).sum::<usize>();
        let built_in = self.basis.scope.clone();
        (self.basis.prelude, self.basis.scope) = self.read_basis(&TEXT[..text], built_in);
        let [list, option, order] = [0, 1, 2].map(DataId);
        if let Some(&[nil, cons]) = self.program.datatypes.first().map(|list| &list.constructors[..]) {
            self.program.known = Known { list, nil, cons, option, order };
        }
    }

    pub fn load_whole_basis(&mut self) {
        for at in 0..self.basis.entries.len() {
            self.load(at);
        }
        self.vars.iter_mut().for_each(|var| var.usage = Usage::Used);
    }

    pub fn basis_value(&mut self, name: &str) -> Option<VarId> {
        let visible = self.cx.in_basis || !name.starts_with(PRIVATE);
        self.load(self.basis.entries.iter().position(|entry| visible && entry.name == name)?)
    }

    pub fn primitive(&mut self, primitive: Primitive) -> Option<VarId> {
        self.load(self.basis.entries.iter().position(|entry| entry.primitive == Some(primitive))?)
    }

    /// Whether it declares a unit of measure that the program has no use for.
    pub fn is_needless(&self, dec: &tree::Dec) -> bool {
        matches!(dec, tree::Dec::External(var) if self.vars[var.0 as usize].usage == Usage::Optional)
    }

    fn load(&mut self, at: usize) -> Option<VarId> {
        if self.basis.entries[at].var.is_none() {
            let (decs, scope) = self.read_basis(self.basis.entries[at].text, Scope::default());
            let entry = &mut self.basis.entries[at];
            if let Some(Value::Var(var)) = scope.values.get(entry.name) {
                (entry.var, entry.decs) = (Some(*var), decs);
            }
        }
        self.basis.entries[at].var
    }

    /// What is inferred here stays, even if the attempt that needed it is undone.
    fn read_basis(&mut self, text: &str, scope: Scope) -> (Vec<Dec>, Scope) {
        let (program, errors) = parse_basis(text);
        self.diagnostics.extend(errors);
        let outside = std::mem::replace(&mut self.cx, Context { scope, in_basis: true, ..Context::default() });
        let decs = self.top_level(&program.decs);
        (decs, std::mem::replace(&mut self.cx, outside).scope)
    }
}

fn entry_starts() -> Vec<usize> {
    let (mut starts, mut offset) = (Vec::new(), 0);
    for line in TEXT.split_inclusive('\n') {
        if line.starts_with("primitive val ") || line.starts_with("(*[ val ") {
            starts.push(offset);
        }
        offset += line.len();
    }
    starts
}

/// The names that no declaration could give.
fn built_in_scope() -> Scope {
    use TyCon::*;
    let mut scope = Scope::default();
    let simple = [("int", Int), ("real", Real), ("bool", Bool), ("char", Char), ("string", String), ("exn", Exn)];
    for (name, con) in simple.into_iter().chain([("ref", Ref), ("array", Array), ("vector", Vector)]) {
        scope.types.bind(name.into(), TypeName::Builtin(con));
    }
    for (name, meaning) in [("unit", TypeName::Unit), ("top", TypeName::Top), ("bot", TypeName::Bot)] {
        scope.types.bind(name.into(), meaning);
    }
    let operators = Operator::ALL.map(|(name, operator)| (name, Value::Operator(operator)));
    let constructors = [("true", Value::Bool(true)), ("false", Value::Bool(false)), ("ref", Value::Ref)];
    for (name, meaning) in operators.into_iter().chain(constructors) {
        scope.values.bind(name.into(), meaning);
    }
    let sorts = [("int", IndexSort::Int), ("bool", IndexSort::Bool), ("dim", IndexSort::Dim)];
    for (name, sort) in sorts.map(|(name, sort)| (name, Sort::Base(sort))).into_iter().chain([("nat", Sort::Nat)]) {
        scope.sorts.bind(name.into(), Some(sort));
    }
    for (name, term) in [
        ("true", Term::One(Index::Bool(true), IndexSort::Bool)),
        ("false", Term::One(Index::Bool(false), IndexSort::Bool)),
        ("NODIM", Term::One(Index::NoDim, IndexSort::Dim)),
        ("empty", Term::Collection(Index::Op(IndexOp::Empty(Collection::Set), Vec::new()))),
    ] {
        scope.indices.bind(name.into(), IndexName::Term(term));
    }
    scope
}
