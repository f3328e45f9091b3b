//! Walks over refined types and indices.

use crate::infer::tree::{Index, Program, Refined};

/// Visits `ty` and every type in it, outermost first.
pub fn each_type(ty: &mut Refined, visit: &mut impl FnMut(&mut Refined)) {
    visit(ty);
    match ty {
        Refined::Top(_) | Refined::Bot(_) | Refined::Var(_) => {}
        Refined::Atom(atom) => atom.args.iter_mut().for_each(|arg| each_type(arg, visit)),
        Refined::Tuple(parts) | Refined::And(parts) | Refined::Or(parts) => {
            parts.iter_mut().for_each(|part| each_type(part, visit));
        }
        Refined::Record(fields) => fields.iter_mut().for_each(|(_, field)| each_type(field, visit)),
        Refined::Arrow(from, to) => {
            each_type(from, visit);
            each_type(to, visit);
        }
        Refined::All(_, body) | Refined::Exists(_, body) | Refined::Guard(_, body) | Refined::Assert(_, body) => {
            each_type(body, visit);
        }
    }
}

/// Visits every index in `ty`, and all their parts.
pub fn each_index_of(ty: &mut Refined, visit: &mut impl FnMut(&mut Index)) {
    each_type(ty, &mut |ty| match ty {
        Refined::Atom(atom) => atom.index.iter_mut().for_each(|index| each_index(index, visit)),
        Refined::Guard(condition, _) | Refined::Assert(condition, _) => each_index(&mut condition.holds, visit),
        _ => {}
    });
}

/// Visits the parts of `index` and then `index`, so what `visit` puts in is not visited.
pub fn each_index(index: &mut Index, visit: &mut impl FnMut(&mut Index)) {
    if let Index::Op(_, parts) | Index::Con(_, parts) = index {
        parts.iter_mut().for_each(|part| each_index(part, visit));
    }
    visit(index);
}

pub fn index_size(index: &Index) -> usize {
    match index {
        Index::Op(_, parts) | Index::Con(_, parts) => 1 + parts.iter().map(index_size).sum::<usize>(),
        _ => 1,
    }
}

/// Whether it says no more than its ML type.
pub fn is_plain(ty: &Refined, program: &Program) -> bool {
    match ty {
        Refined::Var(_) => true,
        Refined::Atom(atom) => {
            atom.index.is_empty()
                && atom.sort.is_none_or(|sort| program[program[sort].datatype].own_sort == sort)
                && atom.args.iter().all(|arg| is_plain(arg, program))
        }
        Refined::Tuple(parts) => parts.iter().all(|part| is_plain(part, program)),
        Refined::Record(fields) => fields.iter().all(|(_, field)| is_plain(field, program)),
        Refined::Arrow(from, to) => is_plain(from, program) && is_plain(to, program),
        _ => false,
    }
}
