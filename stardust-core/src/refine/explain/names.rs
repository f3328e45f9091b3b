//! The user's names for index terms, and the printing of types and values with them.

use super::Notebook;
use crate::index::{Names, Op, Printer, Substitution, Term};
use crate::infer::tree::{Expr, ExprKind, Ty, TyCon, VarId};
use crate::refine::checker::Checker;
use crate::refine::env::Env;
use crate::refine::types::{Atom, Kind, Type, TypePrinter};
use crate::refine::value::{Form, Value};
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub struct NameTable(FxHashMap<Term, Entry>);

#[derive(Clone)]
struct Entry {
    rank: Rank,
    name: String,
    /// For an index variable, the term variable that has its value. It serves if the first name is taken.
    other: Option<String>,
}

/// A term has the name of the highest rank that it is given. Of term variables, the latest is the one in scope.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Expression,
    /// The index of a variable.
    Measure,
    Variable,
    Index,
}

impl Names for NameTable {
    fn name_of(&self, term: &Term) -> Option<String> {
        self.0.get(term).map(|entry| entry.name.clone())
    }
}

impl NameTable {
    fn offer(&mut self, term: &Term, rank: Rank, name: impl FnOnce() -> String) {
        // Arithmetic reads better written out, but a choice between branches does not.
        let is_choice = |term: &Term| matches!(term.op(), Op::Ite);
        match self.0.get_mut(term) {
            _ if !(term.is_var() || is_choice(term) || term.args().iter().any(is_choice)) => {}
            Some(old) if old.rank == Rank::Index && rank == Rank::Variable => old.other = Some(name()),
            Some(old) if old.rank > rank || (old.rank == rank && rank == Rank::Expression) => {}
            _ => drop(self.0.insert(term.clone(), Entry { rank, name: name(), other: None })),
        }
    }

    pub fn has(&self, term: &Term) -> bool {
        self.0.contains_key(term)
    }

    /// The variables and named parts that a printed term shows, oldest first.
    pub fn leaves(&self, term: &Term) -> Vec<Term> {
        let (mut seen, mut leaves, mut todo) = (rustc_hash::FxHashSet::default(), Vec::new(), vec![term]);
        while let Some(term) = todo.pop() {
            match term.is_var() || self.has(term) {
                _ if !seen.insert(term.id()) => {}
                true => leaves.push(term.clone()),
                false => todo.extend(term.args()),
            }
        }
        leaves.sort();
        leaves
    }

    /// Gives each of `leaves` a name, and no two the same.
    pub fn distinguish(&mut self, leaves: &[Term]) {
        let (mut taken, mut leaves): (Vec<String>, Vec<&Term>) = (Vec::new(), leaves.iter().collect());
        leaves.sort_by_key(|leaf| self.0.get(leaf).map_or(2, |entry| usize::from(entry.other.is_some())));
        for leaf in leaves {
            let nameless =
                || Entry { rank: Rank::Expression, name: leaf.name().map_or("x", |name| name).to_owned(), other: None };
            let entry = self.0.entry(leaf.clone()).or_insert_with(nameless);
            while taken.contains(&entry.name) {
                entry.name = entry.other.take().unwrap_or_else(|| format!("{}'", entry.name));
            }
            taken.push(entry.name.clone());
        }
    }
}

impl Checker<'_> {
    /// These variables stand for the binders of an annotation that is being checked.
    pub fn name_indices(&mut self, vars: &[Term]) {
        if let Some(Notebook { names, .. }) = &mut self.run.notebook {
            vars.iter()
                .for_each(|var| names.offer(var, Rank::Index, || var.name().map_or("_", |name| name).to_owned()));
        }
    }

    pub fn name_variable(&mut self, var: VarId, value: &Value) {
        if self.run.notebook.is_some() {
            self.name_value(value, Rank::Variable, &self.program[var].header.name, 2);
        }
    }

    pub fn name_result(&mut self, expr: &Expr, value: &Value) {
        const LONGEST: usize = 24;
        let Some(text) = self.run.notebook.as_ref().and_then(|_| self.places.text(expr.span)) else { return };
        let function = match &expr.kind {
            ExprKind::Apply(function, _) if function.span.first == expr.span.first => self.places.text(function.span),
            _ => None,
        };
        match function.map(|function| format!("{function} (…)")) {
            _ if text.len() <= LONGEST => self.name_unwritten(value, &text),
            Some(short) if short.len() <= LONGEST => self.name_unwritten(value, &short),
            _ => {}
        }
    }

    /// Names a value that no expression of the program stands for.
    pub fn name_unwritten(&mut self, value: &Value, name: &str) {
        self.name_value(value, Rank::Expression, name, 2);
    }

    fn name_value(&mut self, value: &Value, rank: Rank, name: &str, depth: usize) {
        let list = TyCon::Data(self.program.known.list);
        let operand = if name.contains(' ') { format!("({name})") } else { name.to_owned() };
        let Some(Notebook { names, .. }) = &mut self.run.notebook else { return };
        match (value, value.form()) {
            (Value::Int(term) | Value::Bool(term), _) => names.offer(term, rank, || name.to_owned()),
            (Value::Tuple(parts), _) if depth > 0 => {
                for (position, part) in parts.iter().enumerate() {
                    self.name_value(part, Rank::Expression, &format!("#{} {operand}", position + 1), depth - 1);
                }
            }
            (_, Some(Form::Opaque(claims))) => {
                let atoms = claims.iter().flat_map(|claim| &claim.cases).filter_map(|case| match case.ty.kind() {
                    Kind::Atom(atom) => Some(atom),
                    _ => None,
                });
                for (atom, (position, term)) in
                    atoms.flat_map(|atom| atom.index.iter().enumerate().map(move |part| (atom, part)))
                {
                    names.offer(term, if rank == Rank::Variable { Rank::Measure } else { rank }, || match atom.con {
                        TyCon::String => format!("size {operand}"),
                        con if con == list || matches!(con, TyCon::Array | TyCon::Vector) => {
                            format!("length {operand}")
                        }
                        _ if atom.index.len() == 1 => format!("index({name})"),
                        _ => format!("index{}({name})", position + 1),
                    });
                }
            }
            _ => {}
        }
    }

    pub(super) fn with_printer<T>(&self, print: impl FnOnce(&TypePrinter<'_, '_>) -> T) -> T {
        let none = NameTable::default();
        let names = self.run.notebook.as_ref().map_or(&none, |notebook| &notebook.names);
        print(&TypePrinter {
            terms: Printer { program: self.program, names, replacing: &Substitution::default() },
            catalog: self.catalog,
        })
    }

    pub fn show_type(&self, ty: &Type) -> String {
        self.with_printer(|printer| printer.show(ty))
    }

    pub(super) fn show_value(&self, value: &Value) -> String {
        self.with_printer(|printer| printer.show(&printer.summary(value)))
    }

    /// The best type that can be proved of a value.
    pub(super) fn show_value_of(&mut self, value: &Value, ml: &Ty) -> String {
        let default = self.catalog.default_type(ml, &Env::default(), &[]);
        match (default.kind(), value.form()) {
            (Kind::Atom(own), Some(Form::Con(..) | Form::Choice(..) | Form::Opaque(_))) => {
                let args = value.sure_atoms().next().map_or_else(|| own.args.clone(), |atom| atom.args.clone());
                let own = Atom { args, ..own.clone() };
                let index = self.index_of(value, &own).unwrap_or_default();
                let sorts = self.sorts_of(value, &own);
                self.show_type(&Type::and(
                    sorts.iter().map(|atom| Type::atom(atom.with_index(index.clone()))).collect(),
                ))
            }
            (_, Some(Form::Closure(..) | Form::Composition(_))) | (Kind::Tuple(_, Some(_)), _) => {
                self.show_type(&default)
            }
            _ => self.show_value(value),
        }
    }
}
