//! Ways to take a refined type apart, which the rest of the boundary shares.

use crate::infer::tree::{Atom, Condition, Index, IndexOp, IndexVarId, Program, Refined, SortId, Ty, TyCon, TypeVarId};
use std::collections::BTreeSet;

pub type Vars = BTreeSet<IndexVarId>;

/// One of the types of a function: `-all binders- {guards} arguments… -> result`.
#[derive(Clone, Debug)]
pub struct Conjunct {
    pub binders: Vec<IndexVarId>,
    pub guards: Vec<Index>,
    pub arguments: Vec<Refined>,
    pub result: Refined,
    /// Whether something is asserted before the last argument has come.
    pub asserts_early: bool,
    /// Whether a union, `top` or `bot` stands where an arrow should. Then `arguments` and `result` say nothing.
    pub is_obscure: bool,
}

/// The types of a function that takes `arity` curried arguments.
pub fn conjuncts(ty: &Refined, arity: usize) -> Vec<Conjunct> {
    let last = |arguments, result, is_obscure| {
        vec![Conjunct { binders: Vec::new(), guards: Vec::new(), arguments, result, asserts_early: false, is_obscure }]
    };
    let under = |body: &Refined, arity: usize, add: &dyn Fn(&mut Conjunct)| {
        let mut found = conjuncts(body, arity);
        found.iter_mut().for_each(add);
        found
    };
    match ty {
        _ if arity == 0 => last(Vec::new(), ty.clone(), false),
        Refined::All(vars, body) => under(body, arity, &|each| each.binders.extend(vars)),
        Refined::Guard(guard, body) => under(body, arity, &|each| each.guards.insert(0, guard.holds.clone())),
        Refined::Exists(_, body) | Refined::Assert(_, body) => under(body, arity, &|each| each.asserts_early = true),
        Refined::And(parts) => parts.iter().flat_map(|part| conjuncts(part, arity)).collect(),
        Refined::Arrow(from, to) => under(to, arity - 1, &|each| each.arguments.insert(0, Refined::clone(from))),
        _ => {
            let (mut arguments, mut rest) = (Vec::new(), ty.erase());
            while let (Ty::Arrow(from, to), true) = (rest.clone(), arguments.len() < arity) {
                arguments.push(Refined::Top(Ty::clone(&from)));
                rest = Ty::clone(&to);
            }
            last(arguments, Refined::Top(rest), true)
        }
    }
}

/// What a value of the type may be, leaving out existentials and assertions. It is at least one of them.
pub fn cases(ty: &Refined) -> Vec<&Refined> {
    match ty {
        Refined::Bot(_) => Vec::new(),
        Refined::Exists(_, body) | Refined::Assert(_, body) => cases(body),
        Refined::Or(sides) => sides.iter().flat_map(cases).collect(),
        _ if is_function(ty) => vec![ty],
        Refined::And(parts) => parts.first().map_or_else(Vec::new, cases),
        Refined::All(vars, body) => cases(past_bounds(vars, body)),
        _ => vec![ty],
    }
}

/// What one part of a tuple may be.
pub fn part_of(types: &[Refined], position: usize, ty: &Ty) -> Vec<Refined> {
    let part = |case: &Refined| match case {
        Refined::Tuple(parts) => parts[position].clone(),
        _ => Refined::Top(ty.clone()),
    };
    types.iter().flat_map(cases).map(part).collect()
}

/// The body of an `-all`, without the guards that only make its own variables `nat`. Some instance meets those.
pub fn past_bounds<'t>(vars: &[IndexVarId], mut body: &'t Refined) -> &'t Refined {
    while let Refined::Guard(guard, inner) = body
        && clauses(&guard.holds).into_iter().all(|clause| natural(clause).is_some_and(|var| vars.contains(&var)))
    {
        body = inner;
    }
    body
}

pub fn is_function(ty: &Refined) -> bool {
    match ty {
        Refined::Arrow(..) => true,
        Refined::All(_, body) | Refined::Guard(_, body) => is_function(body),
        Refined::And(parts) => parts.iter().any(is_function),
        _ => false,
    }
}

/// The variable of `v >= 0`.
pub fn natural(condition: &Index) -> Option<IndexVarId> {
    match condition {
        Index::Op(IndexOp::GreaterEq, sides) if let [Index::Var(var), Index::Int(0)] = sides[..] => Some(var),
        Index::Op(IndexOp::LessEq, sides) if let [Index::Int(0), Index::Var(var)] = sides[..] => Some(var),
        _ => None,
    }
}

/// The operands of its outer `and`s.
pub fn clauses(condition: &Index) -> Vec<&Index> {
    match condition {
        Index::Op(IndexOp::And, sides) => sides.iter().flat_map(clauses).collect(),
        Index::Bool(true) => Vec::new(),
        _ => vec![condition],
    }
}

pub fn default_of(program: &Program, ty: &Ty) -> Refined {
    let each = |parts: &[Ty]| parts.iter().map(|part| default_of(program, part)).collect();
    match ty {
        Ty::Var(var) => Refined::Var(*var),
        Ty::Con(con, args) => {
            let sort = if let TyCon::Data(id) = con { Some(program[*id].own_sort) } else { None };
            Refined::Atom(Atom { con: *con, sort, args: each(args), index: Vec::new() })
        }
        Ty::Tuple(parts) => Refined::Tuple(each(parts)),
        Ty::Record(fields) => {
            Refined::Record(fields.iter().map(|(label, ty)| (label.clone(), default_of(program, ty))).collect())
        }
        Ty::Arrow(from, to) => Refined::Arrow(default_of(program, from).into(), default_of(program, to).into()),
    }
}

/// A datasort at its datatype's own parameters.
pub fn atom_of(program: &Program, sort: SortId) -> Atom {
    let id = program[sort].datatype;
    let args = program[id].params.iter().copied().map(Refined::Var).collect();
    Atom { con: TyCon::Data(id), sort: Some(sort), args, index: Vec::new() }
}

pub fn parts(ty: &Refined) -> Vec<&Refined> {
    match ty {
        Refined::Top(_) | Refined::Bot(_) | Refined::Var(_) => Vec::new(),
        Refined::Atom(Atom { args: parts, .. }) | Refined::Tuple(parts) | Refined::And(parts) | Refined::Or(parts) => {
            parts.iter().collect()
        }
        Refined::Record(fields) => fields.iter().map(|(_, field)| field).collect(),
        Refined::Arrow(from, to) => vec![from, to],
        Refined::All(_, body) | Refined::Exists(_, body) | Refined::Guard(_, body) | Refined::Assert(_, body) => {
            vec![body]
        }
    }
}

pub fn any(ty: &Refined, test: &mut dyn FnMut(&Refined) -> bool) -> bool {
    test(ty) || parts(ty).into_iter().any(|part| any(part, test))
}

/// Leaves out those that stand only in the dimension of a real.
pub fn free_vars(ty: &Refined) -> Vars {
    let mut vars: Vars = parts(ty).into_iter().flat_map(free_vars).collect();
    match ty {
        Refined::Atom(atom) if atom.con != TyCon::Real => vars.extend(atom.index.iter().flat_map(index_vars)),
        Refined::Guard(condition, _) | Refined::Assert(condition, _) => vars.extend(index_vars(&condition.holds)),
        Refined::All(bound, _) | Refined::Exists(bound, _) => vars.retain(|var| !bound.contains(var)),
        _ => {}
    }
    vars
}

pub fn index_vars(index: &Index) -> Vars {
    match index {
        Index::Var(var) => Vars::from([*var]),
        Index::Op(_, args) | Index::Con(_, args) => args.iter().flat_map(index_vars).collect(),
        _ => Vars::new(),
    }
}

pub fn replace(index: &Index, vars: &[IndexVarId], by: &[Index]) -> Index {
    let each = |args: &[Index]| args.iter().map(|arg| replace(arg, vars, by)).collect();
    match index {
        Index::Var(var) => vars.iter().zip(by).find(|(own, _)| *own == var).map_or(index, |(_, term)| term).clone(),
        Index::Op(op, args) => Index::Op(*op, each(args)),
        Index::Con(con, args) => Index::Con(*con, each(args)),
        _ => index.clone(),
    }
}

/// Puts types for type variables, and other names for index variables, bound or free.
#[derive(Default)]
pub struct Substitution<'a> {
    pub types: (&'a [TypeVarId], &'a [Refined]),
    pub indices: (&'a [IndexVarId], &'a [IndexVarId]),
}

impl Substitution<'_> {
    pub fn apply(&self, ty: &Refined) -> Refined {
        let each = |parts: &[Refined]| parts.iter().map(|part| self.apply(part)).collect();
        let boxed = |part: &Refined| Box::new(self.apply(part));
        let vars = |vars: &[IndexVarId]| vars.iter().map(|var| self.var(*var)).collect();
        let condition = |condition: &Condition| Condition { holds: self.index(&condition.holds), ..*condition };
        let ml = |ty: &Ty| ty.substitute(self.types.0, &self.types.1.iter().map(Refined::erase).collect::<Vec<_>>());
        match ty {
            Refined::Top(ty) => Refined::Top(ml(ty)),
            Refined::Bot(ty) => Refined::Bot(ml(ty)),
            Refined::Var(var) => {
                self.types.0.iter().position(|own| own == var).map_or(ty, |at| &self.types.1[at]).clone()
            }
            Refined::Atom(atom) => {
                let index = atom.index.iter().map(|term| self.index(term)).collect();
                Refined::Atom(Atom { args: each(&atom.args), index, ..*atom })
            }
            Refined::Tuple(parts) => Refined::Tuple(each(parts)),
            Refined::Record(fields) => {
                Refined::Record(fields.iter().map(|(l, ty)| (l.clone(), self.apply(ty))).collect())
            }
            Refined::Arrow(from, to) => Refined::Arrow(boxed(from), boxed(to)),
            Refined::And(parts) => Refined::And(each(parts)),
            Refined::Or(parts) => Refined::Or(each(parts)),
            Refined::All(bound, body) => Refined::All(vars(bound), boxed(body)),
            Refined::Exists(bound, body) => Refined::Exists(vars(bound), boxed(body)),
            Refined::Guard(guard, body) => Refined::Guard(condition(guard), boxed(body)),
            Refined::Assert(assertion, body) => Refined::Assert(condition(assertion), boxed(body)),
        }
    }

    fn index(&self, index: &Index) -> Index {
        replace(index, self.indices.0, &self.indices.1.iter().copied().map(Index::Var).collect::<Vec<_>>())
    }

    fn var(&self, var: IndexVarId) -> IndexVarId {
        self.indices.0.iter().position(|own| *own == var).map_or(var, |at| self.indices.1[at])
    }
}

/// In the order in which they first occur.
pub fn type_vars(ty: &Ty) -> Vec<TypeVarId> {
    let (mut found, mut todo) = (Vec::new(), vec![ty]);
    while let Some(ty) = todo.pop() {
        match ty {
            Ty::Var(var) if !found.contains(var) => found.push(*var),
            _ => todo.extend(ty.parts().into_iter().rev()),
        }
    }
    found
}

pub fn has(ty: &Ty, test: &dyn Fn(&Ty) -> bool) -> bool {
    test(ty) || ty.parts().into_iter().any(|part| has(part, test))
}
