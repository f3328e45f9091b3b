//! Functions at several ML types, and unions of ML types.
//!
//! The copies of a function share one name, through a trait on the tuple of its arguments. A copy that such a trait
//! could not tell from an earlier one, or that takes a closure, gets a numbered name of its own.

use super::refined::type_vars;
use super::{Boundary, Passing, Planner, Wrapper, docs};
use crate::infer::tree::{Ty, TyCon, VarId};
use crate::lower::analysis::may_be_same;
use crate::lower::ir::{FunctionId, Shape};
use crate::lower::names::{Names, camel};
use crate::lower::rust::{Generic, Heading, Type};
use crate::lower::types::{TypeScope, Types};
use std::collections::BTreeSet;

#[derive(Debug)]
pub struct Overload {
    pub heading: Heading,
    pub trait_name: String,
    pub params: Vec<String>,
    pub cases: Vec<Case>,
}

/// One implementation of the trait.
#[derive(Debug)]
pub struct Case {
    pub generics: Vec<Generic>,
    pub params: Vec<Type>,
    pub result: Type,
    /// The name of a private [`Wrapper`].
    pub wrapper: String,
}

/// `impl From<member> for union`
#[derive(Debug)]
pub struct Injection {
    pub member: Type,
    pub union: Type,
    pub variant: String,
}

impl Planner<'_> {
    pub(super) fn overload(
        &mut self,
        mut heading: Heading,
        copies: &[(VarId, FunctionId)],
        names: &mut Names,
        boundary: &mut Boundary,
    ) {
        let unit = self.context.unit;
        let stem = heading.name.trim_start_matches("r#").to_owned();
        let (mut cases, mut shared, mut params, mut checks) = (Vec::new(), Vec::<Ty>::new(), Vec::new(), Vec::new());
        for (number, &(var, id)) in (1..).zip(copies) {
            let own = Heading { name: names.fresh(&format!("{stem}_{number}")), ..heading.clone() };
            let mut wrapper = self.wrapper(own, Some(var), id, names);
            let arguments = Ty::Tuple(unit[id].params.iter().map(|param| unit[*param].ty.clone()).collect());
            let is_distinct =
                |other: &Ty| other.parts().len() == arguments.parts().len() && !may_be_same(other, &arguments);
            let can_share = !arguments.parts().is_empty()
                && type_vars(&unit[id].result).iter().all(|var| type_vars(&arguments).contains(var))
                && shared.iter().all(is_distinct);
            if let Some(own) = self.cases_of(&wrapper).filter(|_| can_share) {
                wrapper.public = false;
                params = wrapper.entry.params.iter().map(|param| param.name.clone()).collect();
                if let Some(unchecked) = &mut wrapper.unchecked {
                    unchecked.docs[0] = format!(" [`{stem}()`] at one ML type, without its checks.");
                    checks.push(format!("[`{}()`]", unchecked.name));
                }
                cases.extend(own);
                shared.push(arguments);
            }
            boundary.wrappers.push(wrapper);
        }
        docs::add(&mut heading.docs, Some(docs::code(&docs::signature(self.program, self.places, copies[0].0))));
        let panics = || format!("# Panics\n\nUnless the conditions of {} hold.", checks.join(" or "));
        docs::add(&mut heading.docs, (!checks.is_empty()).then(panics));
        if !cases.is_empty() {
            let trait_name = self.type_names.fresh(&format!("{}Args", camel(&stem)));
            boundary.overloads.push(Overload { heading, trait_name, params, cases });
        }
    }

    /// One that takes values, and one that takes references wherever they would be usual.
    fn cases_of(&self, wrapper: &Wrapper) -> Option<Vec<Case>> {
        let (name, mut lists) = (&wrapper.checked.as_ref()?.name, [Vec::new(), Vec::new()]);
        let (shared, slice) = (|ty: Type| Type::Ref(ty.into()), |item: &Type| Type::Slice(item.clone().into()));
        for param in &wrapper.entry.params {
            let (owned, borrowed) = match &param.passing {
                Passing::Exact(ty, _) => (ty.clone(), ty.clone()),
                Passing::Into(ty, _) => (ty.clone(), shared(ty.clone())),
                Passing::StrView | Passing::StrKept => (Type::plain("rt::Str"), shared(Type::plain("str"))),
                Passing::Slice(item) => (self.types.shared("rt::Vector", vec![item.clone()]), shared(slice(item))),
                Passing::Slots { item, written } => {
                    let array = Type::named("rt::Array", vec![item.clone()]);
                    (array.clone(), shared(if *written { array } else { slice(item) }))
                }
                Passing::RefinedSlots { .. } | Passing::Closure { .. } => return None,
            };
            lists[0].push(owned);
            lists[1].push(borrowed);
        }
        let distinct = if lists[0] == lists[1] { 1 } else { 2 };
        let case = |params| Case {
            generics: wrapper.generics.clone(),
            params,
            result: wrapper.entry.result.clone(),
            wrapper: name.clone(),
        };
        Some(lists.into_iter().take(distinct).map(case).collect())
    }
}

/// A `From` for each member of each union without type variables in these types.
pub(super) fn injections<'t>(types: &Types, signatures: impl Iterator<Item = &'t Ty>) -> Vec<Injection> {
    let scope = TypeScope::default();
    let (mut unions, mut todo) = (BTreeSet::new(), signatures.collect::<Vec<_>>());
    while let Some(ty) = todo.pop() {
        if let Ty::Con(TyCon::Data(id), members) = ty
            && types.program[*id].is_union
            && type_vars(ty).is_empty()
        {
            unions.insert((*id, members, ty));
        }
        todo.extend(ty.parts());
    }
    let mut injections = Vec::new();
    for (id, members, union) in unions {
        for (member, &con) in members.iter().zip(&types.program[id].constructors) {
            if members.iter().filter(|other| *other == member).count() == 1 {
                let (member, union) = (types.rust(member, &scope), types.rust(union, &scope));
                injections.push(Injection { member, union, variant: types.variant(Shape::Con(con)) });
            }
        }
    }
    injections
}
