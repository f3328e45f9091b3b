//! The struct that stands for each datasort: the enum, with a private proof.

use super::check::{Demand, Env, Known, Subject};
use super::refined::atom_of;
use super::{Planner, docs, show};
use crate::infer::tree::{Attribute, DataId, Refined, Scope, SortDefinition, SortId, TyCon};
use crate::lower::rust::{Expr, Heading, Type};

/// A witness has these if the user derives them for its enum. None of them makes a value.
const INHERITED: &[&str] = &["Eq", "Hash", "Ord", "PartialOrd"];

#[derive(Debug)]
pub struct Witness {
    pub heading: Heading,
    pub exported: bool,
    pub params: Vec<String>,
    pub holds: Type,
    pub derives: Vec<&'static str>,
    /// Whether Rust may not look inside.
    pub opaque: bool,
    /// The witnesses that it converts to.
    pub above: Vec<String>,
    /// The datasort's name and a test of `value`, if the value decides the sort.
    pub test: Option<(String, Expr)>,
}

impl Planner<'_> {
    pub(super) fn witnesses(&mut self) -> Vec<Witness> {
        let sorts = self.program.datatypes.iter().flat_map(|data| data.sorts.iter().copied());
        let sorts: Vec<SortId> = sorts.filter(|sort| self.has_witness(*sort)).collect();
        sorts.into_iter().map(|sort| self.witness(sort)).collect()
    }

    fn witness(&mut self, sort: SortId) -> Witness {
        let (program, id) = (self.program, self.program[sort].datatype);
        let (header, data) = (&program[sort].header, &program[id]);
        let (scope, ty) = (self.types.scope(&data.params), Refined::Atom(atom_of(program, sort)));
        let opaque = self.exposure.is_opaque(TyCon::Data(id));
        self.checks.forget_names();
        let plan =
            self.checks.plan(Demand::typing(Subject::new(Expr::name("value"), "", Known::Nothing), &ty), &Env::new());
        let about = match &plan {
            _ if opaque => {
                "It may hold refined mutable state or a function with a precondition, so it is opaque.".into()
            }
            Ok(_) => "`TryFrom` checks a value, in time linear in its size.".into(),
            Err(why) => format!("There is no `TryFrom`, because {why}."),
        };
        let mut lines = if sort == data.own_sort { Vec::new() } else { header.docs.clone() };
        docs::add(&mut lines, Some(format!("A value that is proved to be `{}`.\n\n{about}", show::ty(program, &ty))));
        docs::add(&mut lines, self.productions(sort).as_deref().map(docs::code));
        let is_above =
            |other: &SortId| *other != sort && self.sorts.is_within(sort, *other) && self.has_witness(*other);
        let name = |sort: SortId| self.types.witnesses[sort.0 as usize].clone();
        Witness {
            heading: Heading {
                name: name(sort),
                span: header.span,
                docs: lines,
                attributes: docs::shared(&header.attributes),
            },
            exported: if sort == data.own_sort { &data.header } else { header }.scope == Scope::Exported,
            params: scope.names(),
            holds: self.types.rust(&ty.erase(), &scope),
            derives: if opaque { vec!["Clone"] } else { self.derives(id) },
            opaque,
            above: data.sorts.iter().copied().filter(is_above).filter(|_| !opaque).map(name).collect(),
            test: plan.ok().filter(|_| !opaque).map(|plan| (header.name.to_string(), plan.finish())),
        }
    }

    fn derives(&self, id: DataId) -> Vec<&'static str> {
        let (data, known) = (&self.program[id], self.program.known);
        let is_built_in = [known.list, known.option, known.order].contains(&id);
        let mut derives = self.types.derives(self.types.layout.can_be_copy(id), data.equality);
        derives.retain(|name| *name != "Debug");
        let asks_for = |name: &str| data.header.attributes.iter().flat_map(derived).any(|own| own == name);
        derives.extend(INHERITED.iter().filter(|name| is_built_in || asks_for(name)));
        derives
    }

    fn productions(&self, sort: SortId) -> Option<String> {
        let SortDefinition::Grammar(productions) = &self.program[sort].definition else { return None };
        let shown = productions.iter().map(|each| {
            let arg = each.arg.iter().map(|arg| format!(" of {}", show::ty(self.program, arg))).collect::<String>();
            format!("{}{arg}", self.program[each.constructor].header.name)
        });
        Some(format!("datasort {} = {}", self.program[sort].header.name, shown.collect::<Vec<_>>().join(" | ")))
    }
}

/// The paths in a `derive(…)`.
pub fn derived(attribute: &Attribute) -> Vec<&str> {
    let list =
        attribute.text.trim().strip_prefix("derive").and_then(|rest| rest.trim().strip_prefix('(')?.strip_suffix(')'));
    list.into_iter().flat_map(|list| list.split(',')).map(str::trim).filter(|path| !path.is_empty()).collect()
}
