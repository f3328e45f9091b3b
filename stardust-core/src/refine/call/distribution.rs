//! When the result of one call may be given several types at once.
//!
//! Each conjunct of a function's type is a separate proof about the same run, and two proofs may give different types
//! to a cell that the run makes. Taking a `pos ref` from one and an `int ref` from the other would let 0 be stored and
//! read back as positive: that is why `->` does not distribute over `&` (Davies and Pfenning, "Intersection types and
//! computational effects", 2000). A cell can also hide in a function, or behind a type variable.
//!
//! So a type is split into what it says of plain data, which is true or false for good, and its *skeleton*: what it
//! says of everything else. Results may be intersected if their skeletons are the same, since any one of the proofs
//! then accounts for all the cells. The same goes for the instances of a `-all`.

use crate::index::Term;
use crate::refine::data::Catalog;
use crate::refine::types::{Atom, Kind, Type};

pub fn may_intersect<'a>(results: impl IntoIterator<Item = &'a Type>, catalog: &Catalog<'_>) -> bool {
    let skeletons: Option<Vec<Type>> = results.into_iter().map(|result| skeleton(result, &[], catalog)).collect();
    skeletons.is_some_and(|all| all.iter().all(|each| each.same(&all[0])))
}

/// The type with `top` for all plain data. `None` if the rest depends on an unknown or on an existential index.
fn skeleton(ty: &Type, bound: &[Term], catalog: &Catalog<'_>) -> Option<Type> {
    let may_hold_cell = |part: &Type| matches!(part.kind(), Kind::Var(_) | Kind::Param(_) | Kind::Exactly(_));
    if !catalog.is_higher_order(ty) && !ty.any(&mut |part| may_hold_cell(part)) {
        return Some(Type::top());
    }
    let each = |parts: &[Type]| parts.iter().map(|part| skeleton(part, bound, catalog)).collect::<Option<Vec<Type>>>();
    let whole = || (!ty.has_unknowns() && !bound.iter().any(|binder| ty.mentions(binder))).then(|| ty.clone());
    match ty.kind() {
        Kind::Exists(binders, body) => skeleton(body, &[bound, binders].concat(), catalog),
        Kind::Assert(_, body) => skeleton(body, bound, catalog),
        Kind::Tuple(parts, _) => Some(Type::new(Kind::Tuple(each(parts)?, None))),
        Kind::And(parts) => Some(Type::and(each(parts)?)),
        Kind::Or(sides) => each(sides)
            .filter(|all| all.iter().all(|side| side.same(&all[0])))
            .and_then(|mut all| all.pop())
            .or_else(whole),
        Kind::Atom(atom) if catalog.is_plain_container(atom.con) => {
            Some(Type::atom(Atom { sort: None, args: each(&atom.args)?, index: Vec::new(), ..*atom }))
        }
        _ => whole(),
    }
}
