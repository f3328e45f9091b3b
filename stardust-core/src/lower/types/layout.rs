//! Where each constructor keeps its fields.
//!
//! They stand in the variant itself unless that would make the enum recursive or large. A recursive datatype keeps to
//! one word beside its tag, so that a value travels in two registers.
//!
//! Users match on these variants, so to change a rule or a size here would break their programs.

use super::spreads;
use crate::infer::tree::{ConId, DataId, ExnId, Program, Scope, Ty, TyCon, TypeVarId};
use crate::lower::graph;
use crate::lower::ir::Shape;

/// Fields larger than this go behind a pointer, so that a clone takes constant time.
const MOST_WORDS: usize = 16;
/// An `Exn` is part of every `Result`, so it is kept smaller.
const MOST_WORDS_IN_EXN: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Inline,
    /// Behind an `rt::Node`.
    Node,
    /// Behind an `rt::Link`: the constructor is `::`.
    Link,
    /// Behind an `rt::Nested`.
    Nested,
    /// In an `rt::Generated`, with the tag of a local exception, and perhaps in an `rt::Erased` there.
    Generated {
        erased: bool,
    },
}

pub struct Layout {
    pub any_nested: bool,
    constructors: Vec<Storage>,
    exceptions: Vec<Storage>,
    datatypes: Vec<Measures>,
}

#[derive(Clone, Default)]
struct Measures {
    /// An estimate, in which a type parameter counts as one.
    words: usize,
    copy: bool,
    holds_exn: bool,
    unused_params: Vec<TypeVarId>,
}

impl Storage {
    /// Whether the fields can be moved out.
    pub fn can_be_opened(self) -> bool {
        self == Storage::Inline || self.is_reusable()
    }

    /// Whether its cell can be opened, and filled again.
    pub fn is_reusable(self) -> bool {
        matches!(self, Storage::Node | Storage::Link)
    }
}

impl Layout {
    pub fn new(program: &Program) -> Layout {
        let mut layout = Layout {
            any_nested: false,
            constructors: vec![Storage::Inline; program.constructors.len()],
            exceptions: Vec::new(),
            datatypes: vec![Measures::default(); program.datatypes.len()],
        };
        let edges: Vec<Vec<usize>> = (0..program.datatypes.len()).map(|id| mentioned_by(program, id)).collect();
        for group in graph::components(&edges, 0..edges.len()) {
            let recursive = group.len() > 1 || edges[group[0]].contains(&group[0]);
            let group: Vec<DataId> = group.into_iter().map(|id| DataId(id as u32)).collect();
            layout.lay_out(program, &group, recursive);
            layout.find_unused_params(program, &group);
        }
        layout.exceptions =
            (0..program.exceptions.len()).map(|id| layout.of_exception(program, ExnId(id as u32))).collect();
        layout
    }

    pub fn storage(&self, shape: Shape) -> Storage {
        match shape {
            Shape::Product => Storage::Inline,
            Shape::Con(con) => self.constructors[con.0 as usize],
            Shape::Exn(exception) => self.exceptions[exception.0 as usize],
        }
    }

    pub fn is_copy(&self, ty: &Ty) -> bool {
        let parts_are = || ty.parts().into_iter().all(|part| self.is_copy(part));
        match ty {
            Ty::Con(TyCon::Int | TyCon::Real | TyCon::Bool | TyCon::Char, _) => true,
            Ty::Con(TyCon::Data(id), _) => self.can_be_copy(*id) && parts_are(),
            Ty::Tuple(_) | Ty::Record(_) => parts_are(),
            Ty::Var(_) | Ty::Arrow(..) | Ty::Con(..) => false,
        }
    }

    /// Whether it is `Copy` when its arguments are.
    pub fn can_be_copy(&self, id: DataId) -> bool {
        self.datatypes[id.0 as usize].copy
    }

    /// The type parameters that Rust would call unused.
    pub fn unused_params(&self, id: DataId) -> &[TypeVarId] {
        &self.datatypes[id.0 as usize].unused_params
    }

    fn lay_out(&mut self, program: &Program, group: &[DataId], recursive: bool) {
        let constructors = || group.iter().flat_map(|id| &program[*id].constructors);
        let holds_exn = constructors().flat_map(|con| fields(program, Shape::Con(*con))).any(|ty| self.holds_exn(&ty));
        for &id in group {
            let mut measures = Measures { words: 2, copy: !recursive, holds_exn, unused_params: Vec::new() };
            for &con in &program[id].constructors {
                let fields = fields(program, Shape::Con(con));
                let storage = self.of_constructor(program, con, &fields, if recursive { group } else { &[] });
                self.constructors[con.0 as usize] = storage;
                self.any_nested |= storage == Storage::Nested;
                if storage == Storage::Inline {
                    measures.words = measures.words.max(1 + fields.iter().map(|ty| self.words(ty)).sum::<usize>());
                }
                let as_units = vec![Ty::unit(); program[id].params.len()];
                let is_copy = |ty: &Ty| self.is_copy(&ty.substitute(&program[id].params, &as_units));
                measures.copy &= storage == Storage::Inline && fields.iter().all(is_copy);
            }
            self.datatypes[id.0 as usize] = measures;
        }
    }

    /// `cycle` is the datatype's recursive group, or empty.
    fn of_constructor(&self, program: &Program, con: ConId, fields: &[Ty], cycle: &[DataId]) -> Storage {
        let in_cycle = |ty: &Ty| matches!(ty, Ty::Con(TyCon::Data(id), _) if cycle.contains(id));
        let grows = |arg: &Ty| !matches!(arg, Ty::Var(_)) && has(arg, &|ty| matches!(ty, Ty::Var(_)));
        let words: usize = fields.iter().map(|ty| self.words(ty)).sum();
        match fields {
            _ if con == program.known.cons => Storage::Link,
            _ if fields.iter().any(|f| has(f, &|ty| in_cycle(ty) && ty.parts().into_iter().any(grows))) => {
                Storage::Nested
            }
            [] => Storage::Inline,
            _ if cycle.is_empty() => {
                if words <= MOST_WORDS {
                    Storage::Inline
                } else {
                    Storage::Node
                }
            }
            [Ty::Arrow(..) | Ty::Con(TyCon::Ref, _)] => Storage::Inline,
            [Ty::Con(TyCon::Data(id), _)] if *id == program.known.list => Storage::Inline,
            [field] if words <= 1 && !has(field, &in_cycle) => Storage::Inline,
            _ => Storage::Node,
        }
    }

    fn of_exception(&self, program: &Program, id: ExnId) -> Storage {
        let fields = fields(program, Shape::Exn(id));
        let too_much = fields.iter().any(|ty| self.holds_exn(ty))
            || fields.iter().map(|ty| self.words(ty)).sum::<usize>() > MOST_WORDS_IN_EXN;
        if program[id].header.scope == Scope::Local {
            let is_open = fields.iter().any(|field| has(field, &|ty| matches!(ty, Ty::Var(_))));
            return Storage::Generated { erased: too_much || is_open };
        }
        if too_much { Storage::Node } else { Storage::Inline }
    }

    /// A parameter is used if it occurs in a field, other than as an argument that the group itself does not use.
    fn find_unused_params(&mut self, program: &Program, group: &[DataId]) {
        let mut unused: Vec<Vec<TypeVarId>> = group.iter().map(|id| program[*id].params.clone()).collect();
        loop {
            let before = unused.clone();
            let ignored = |id: DataId, at: usize| {
                group
                    .iter()
                    .zip(&before)
                    .any(|(member, unused)| *member == id && unused.contains(&program[id].params[at]))
            };
            for (id, unused) in group.iter().zip(&mut unused) {
                let all: Vec<Ty> =
                    program[*id].constructors.iter().flat_map(|con| fields(program, Shape::Con(*con))).collect();
                unused.retain(|param| !all.iter().any(|field| uses(field, *param, &ignored)));
            }
            if unused == before {
                break;
            }
        }
        group.iter().zip(unused).for_each(|(id, unused)| self.datatypes[id.0 as usize].unused_params = unused);
    }

    fn holds_exn(&self, ty: &Ty) -> bool {
        has(ty, &|ty| match ty {
            Ty::Con(TyCon::Data(id), _) => self.datatypes[id.0 as usize].holds_exn,
            _ => matches!(ty, Ty::Con(TyCon::Exn, _)),
        })
    }

    fn words(&self, ty: &Ty) -> usize {
        let parts = || ty.parts().into_iter().map(|part| self.words(part));
        match ty {
            Ty::Tuple(_) | Ty::Record(_) => parts().fold(0, usize::saturating_add).min(u32::MAX as usize),
            Ty::Con(TyCon::Array | TyCon::Vector, _) => 3,
            Ty::Con(TyCon::Exn, _) => 1 + MOST_WORDS_IN_EXN,
            Ty::Con(TyCon::Data(id), _) => {
                self.datatypes[id.0 as usize].words.max(2) + parts().max().unwrap_or(1).max(1) - 1
            }
            Ty::Var(_) | Ty::Arrow(..) | Ty::Con(..) => 1,
        }
    }
}

pub fn fields(program: &Program, shape: Shape) -> Vec<Ty> {
    let arg = match shape {
        Shape::Product => None,
        Shape::Con(con) => program[con].arg.as_ref(),
        Shape::Exn(exception) => program[exception].arg.as_ref(),
    };
    match arg.map(|arg| arg.erase()) {
        Some(arg) if spreads(&arg) => arg.parts().into_iter().cloned().collect(),
        arg => arg.into_iter().collect(),
    }
}

/// Whether the test holds of the type or of any type inside it.
pub fn has(ty: &Ty, test: &dyn Fn(&Ty) -> bool) -> bool {
    test(ty) || ty.parts().into_iter().any(|part| has(part, test))
}

fn uses(ty: &Ty, param: TypeVarId, ignored: &dyn Fn(DataId, usize) -> bool) -> bool {
    match ty {
        Ty::Var(var) => *var == param,
        Ty::Con(TyCon::Data(id), args) => {
            args.iter().enumerate().any(|(at, arg)| !ignored(*id, at) && uses(arg, param, ignored))
        }
        _ => ty.parts().into_iter().any(|part| uses(part, param, ignored)),
    }
}

fn mentioned_by(program: &Program, id: usize) -> Vec<usize> {
    let constructors = program.datatypes[id].constructors.iter();
    let fields: Vec<Ty> = constructors.flat_map(|con| fields(program, Shape::Con(*con))).collect();
    let (mut mentioned, mut todo) = (Vec::new(), fields.iter().collect::<Vec<_>>());
    while let Some(ty) = todo.pop() {
        if let Ty::Con(TyCon::Data(id), _) = ty {
            mentioned.push(id.0 as usize);
        }
        todo.extend(ty.parts());
    }
    mentioned
}
