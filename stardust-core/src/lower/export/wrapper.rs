//! The public functions for one exported value: the safe one, the `unsafe` one, or both.

use super::check::Env;
use super::entry::{Argument, Callee, Entry, Formal};
use super::refined::{default_of, type_vars};
use super::refusal::Refusal;
use super::{Planner, docs};
use crate::infer::tree::{Refined, Ty, VarId};
use crate::lower::ir::FunctionId;
use crate::lower::names::{Names, snake};
use crate::lower::rust::{Generic, Heading, Path};
use crate::lower::translate::flat;

#[derive(Debug)]
pub struct Wrapper {
    /// None if a condition cannot be checked.
    pub checked: Option<Heading>,
    /// None if there is nothing to check.
    pub unchecked: Option<Heading>,
    /// Whether the checked form is, which it is not if it is reached through an overload.
    pub public: bool,
    pub generics: Vec<Generic>,
    pub entry: Entry,
    /// The function in the module `raw`.
    pub raw: Path,
}

impl Planner<'_> {
    /// `var` is absent for `run`. `names` are those of the public functions.
    pub(super) fn wrapper(
        &mut self,
        heading: Heading,
        var: Option<VarId>,
        id: FunctionId,
        names: &mut Names,
    ) -> Wrapper {
        let (context, program) = (self.context, self.program);
        let function = &context.unit[id];
        // A function has all the type variables of its group, and Rust could not infer those that its type lacks.
        let whole = function
            .arguments
            .iter()
            .rfold(function.result.clone(), |to, from| Ty::Arrow(from.clone().into(), to.into()));
        let mentioned = type_vars(&whole);
        let scope = self
            .types
            .scope(&function.generics.iter().copied().filter(|var| mentioned.contains(var)).collect::<Vec<_>>());
        let stem = heading.name.trim_start_matches("r#").to_owned();
        let callee = Callee {
            title: format!("`{stem}`"),
            arguments: self.arguments(id),
            result: &function.result,
            outcome: self.outcome(context.analysis.failure.of(id).fails, &context.analysis.raises.escaping(id)),
            scope: &scope,
            env: &Env::new(),
        };
        let default = default_of(program, &whole);
        let alternatives: Vec<&Refined> = match var.and_then(|var| program[var].annotation.as_ref()) {
            Some(annotation) => annotation.alternatives.iter().map(|alternative| &alternative.ty).collect(),
            None => vec![&default],
        };
        let (entry, mut findings) = self.item(|this| this.entry(&callee, &alternatives));
        if var.is_some_and(|var| self.facts.sharper_than_default.contains(&var)) {
            findings.refusal = Some(Refusal::SharperThanDefault);
        }
        let signature = var.map(|var| docs::signature(program, self.places, var));
        let unchecked = (findings.refusal.is_some() || !findings.checks.is_empty()).then(|| {
            docs::unchecked(&heading, names.fresh(&format!("{stem}_unchecked")), signature.as_deref(), &findings)
        });
        let instance = function.generics.iter().map(|var| self.types.rust(&Ty::Var(*var), &scope)).collect();
        Wrapper {
            checked: findings.refusal.is_none().then(|| docs::checked(heading, signature.as_deref(), &findings.checks)),
            unchecked,
            public: true,
            generics: self.types.generics(&scope),
            entry,
            raw: Path { name: context.functions[id.0].clone(), args: instance },
        }
    }

    fn arguments(&self, id: FunctionId) -> Vec<Argument> {
        let (unit, mut taken) = (self.context.unit, Names::default());
        let mut formals = unit[id].params.iter().zip(self.context.analysis.modes.of(id)).map(|(&local, &mode)| {
            let wanted = unit[local].name.as_deref().map_or("arg".into(), snake);
            // Two underscores start the names of generated variables.
            let name = taken.fresh(&if wanted.starts_with("__") { format!("arg{wanted}") } else { wanted });
            Formal { label: name.clone(), name, ty: unit[local].ty.clone(), mode: Some(mode) }
        });
        let argument = |ty: &Ty| Argument {
            spread: matches!(ty, Ty::Tuple(_)),
            formals: formals.by_ref().take(flat(ty).len()).collect(),
        };
        unit[id].arguments.iter().map(argument).collect()
    }
}
