//! Functions at several ML types, and unions of ML types.
//!
//! The copies of a function share one name, through a trait on the tuple of its arguments. A copy that such a trait
//! could not tell from an earlier one, or that takes a closure, gets a numbered name of its own.

use super::wrapper::mentions;
use super::{Boundary, Wrapper};
use crate::infer::tree::{Ty, TyCon, VarId};
use crate::lower::analysis::may_be_same;
use crate::lower::body::Context;
use crate::lower::ir::{FunctionId, Shape};
use crate::lower::names::{Names, camel};
use crate::lower::rust::{Generic, Heading, Type};
use crate::lower::types::TypeScope;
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

pub(super) fn add(
    context: &Context,
    heading: Heading,
    copies: &[(VarId, FunctionId)],
    [names, type_names]: [&mut Names; 2],
    boundary: &mut Boundary,
) {
    let unit = context.unit;
    let stem = heading.name.trim_start_matches("r#");
    let (mut cases, mut shared, mut params) = (Vec::new(), Vec::<Ty>::new(), Vec::new());
    for (number, &(var, id)) in (1..).zip(copies) {
        let own = Heading { name: names.fresh(&format!("{stem}_{number}")), ..heading.clone() };
        let mut wrapper = Wrapper::new(context, own, Some(var), id);
        let arguments = Ty::Tuple(unit[id].params.iter().map(|param| unit[*param].ty.clone()).collect());
        let can_share = !arguments.parts().is_empty()
            && !arguments.parts().iter().any(|ty| matches!(ty, Ty::Arrow(..)))
            && unit[id].generics.iter().all(|var| mentions(&arguments, *var) || !mentions(&unit[id].result, *var))
            && shared
                .iter()
                .all(|other| other.parts().len() == arguments.parts().len() && !may_be_same(other, &arguments));
        if can_share {
            wrapper.public = false;
            params = wrapper.params.iter().map(|param| param.name.clone()).collect();
            cases.extend(cases_of(context, &wrapper, id, &arguments));
            shared.push(arguments);
        }
        boundary.wrappers.push(wrapper);
    }
    if !cases.is_empty() {
        let trait_name = type_names.fresh(&format!("{}Args", camel(stem)));
        boundary.overloads.push(Overload { heading, trait_name, params, cases });
    }
}

/// One that takes values, and one that takes references wherever they would be usual.
fn cases_of(context: &Context, wrapper: &Wrapper, id: FunctionId, arguments: &Ty) -> Vec<Case> {
    let types = context.types;
    let generics: Vec<_> = context.unit[id].generics.iter().copied().filter(|var| mentions(arguments, *var)).collect();
    let scope = types.scope(&generics);
    let known = types.program.known;
    let borrowed = |ty: &Ty| match ty {
        Ty::Con(TyCon::String, _) => Type::Ref(Box::new(Type::plain("str"))),
        Ty::Con(TyCon::Data(id), _) if *id != known.option && *id != known.order => {
            Type::Ref(Box::new(types.rust(ty, &scope)))
        }
        _ => types.rust(ty, &scope),
    };
    let mut lists: Vec<Vec<Type>> = vec![
        arguments.parts().into_iter().map(|ty| types.rust(ty, &scope)).collect(),
        arguments.parts().into_iter().map(borrowed).collect(),
    ];
    lists.dedup();
    let case = |params| Case {
        generics: wrapper.generics.clone(),
        params,
        result: wrapper.result.clone(),
        wrapper: wrapper.heading.name.clone(),
    };
    lists.into_iter().map(case).collect()
}

/// A `From` for each member of each union without type variables in these types.
pub(super) fn injections<'t>(context: &Context, signatures: impl Iterator<Item = &'t Ty>) -> Vec<Injection> {
    let (types, scope) = (context.types, TypeScope::default());
    let (mut unions, mut todo) = (BTreeSet::new(), signatures.collect::<Vec<_>>());
    while let Some(ty) = todo.pop() {
        if let Ty::Con(TyCon::Data(id), members) = ty
            && types.program[*id].is_union
            && is_closed(ty)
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

fn is_closed(ty: &Ty) -> bool {
    !matches!(ty, Ty::Var(_)) && ty.parts().into_iter().all(is_closed)
}
