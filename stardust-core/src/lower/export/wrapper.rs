//! The signature of one public function, and how its arguments and its result cross.

use crate::infer::tree::{ExnId, Ty, TyCon, TypeVarId, VarId};
use crate::lower::analysis::Raised;
use crate::lower::body::Context;
use crate::lower::ir::{FunctionId, Shape};
use crate::lower::names::{Names, snake};
use crate::lower::primitives::Demand;
use crate::lower::rust::{Generic, Heading, Path, Type};
use crate::lower::translate::flat;
use crate::lower::types::{TypeScope, result_if};

#[derive(Debug)]
pub struct Wrapper {
    pub heading: Heading,
    pub public: bool,
    /// None for `run`.
    pub var: Option<VarId>,
    pub generics: Vec<Generic>,
    pub params: Vec<Param>,
    pub result: Type,
    /// The function in the module `raw`.
    pub raw: Path,
    pub outcome: Outcome,
    pub adapter: Adapter,
}

#[derive(Debug)]
pub struct Param {
    pub name: String,
    pub passing: Passing,
    /// Whether the raw function takes a reference to the value that `passing` makes.
    pub by_reference: bool,
}

#[derive(Debug)]
pub enum Passing {
    Exact(Type),
    /// By value or by reference.
    Into(Type),
    /// A string that is only read.
    StrView,
    StrKept,
    /// A vector, with the type of its elements.
    Slice(Type),
    /// An array, with the type of its elements.
    Slots {
        item: Type,
        written: bool,
    },
    /// A Rust closure with flat parameters. The raw function wants one that takes a tuple if `tupled`, and that gives
    /// a `Result` if `fails`. One that is `lent` need not be `'static`.
    Closure {
        params: Vec<Type>,
        tupled: bool,
        result: Type,
        lent: bool,
        fails: bool,
    },
}

/// What to do with the exceptions of a raw function or closure.
#[derive(Debug)]
pub enum Outcome {
    /// It returns no `Result`.
    Returns,
    /// It returns a `Result`, but no `raise` can escape.
    Panics,
    /// Rust gets the `Result`, unless it holds one of these variants, which are faults that the user never raises.
    Raises { except: Vec<String> },
}

/// Gives each function value in a result the `Result` that its own type calls for.
#[derive(Debug)]
pub enum Adapter {
    None,
    Tuple(Vec<Adapter>),
    Option(Box<Adapter>),
    Func(Outcome, Box<Adapter>),
}

impl Wrapper {
    pub(super) fn new(context: &Context, heading: Heading, var: Option<VarId>, id: FunctionId) -> Wrapper {
        let Context { unit, types, analysis, .. } = context;
        let function = &unit[id];
        // A function has all the type variables of its group, and Rust could not infer those that its type lacks.
        let whole = Ty::Tuple(function.arguments.iter().chain([&function.result]).cloned().collect());
        let scope =
            types.scope(&function.generics.iter().copied().filter(|var| mentions(&whole, *var)).collect::<Vec<_>>());
        let mut taken = Names::default();
        let params = function.params.iter().zip(analysis.modes.of(id)).map(|(&local, &mode)| Param {
            name: taken.fresh(&unit[local].name.as_deref().map_or("arg".into(), snake)),
            passing: passing(context, &unit[local].ty, mode, &scope),
            by_reference: mode == Demand::Borrow,
        });
        let outcome = outcome(context, analysis.failure.of(id).fails, &analysis.raises.escaping(id));
        let (result, adapter) = adapted(context, &function.result, &scope);
        let instance = function.generics.iter().map(|var| types.rust(&Ty::Var(*var), &scope)).collect();
        Wrapper {
            heading,
            public: true,
            var,
            generics: types.generics(&scope),
            params: params.collect(),
            result: result_if(matches!(outcome, Outcome::Raises { .. }), result),
            raw: Path { name: context.functions[id.0].clone(), args: instance },
            outcome,
            adapter,
        }
    }
}

pub(super) fn mentions(ty: &Ty, var: TypeVarId) -> bool {
    *ty == Ty::Var(var) || ty.parts().into_iter().any(|part| mentions(part, var))
}

fn passing(context: &Context, ty: &Ty, mode: Demand, scope: &TypeScope) -> Passing {
    let (types, is_view) = (context.types, mode < Demand::Borrow);
    let is_built_in = |id| [types.program.known.option, types.program.known.order].contains(id);
    match ty {
        Ty::Con(TyCon::String, _) if is_view => Passing::StrView,
        Ty::Con(TyCon::String, _) => Passing::StrKept,
        Ty::Con(TyCon::Vector, args) if is_view => Passing::Slice(types.rust(&args[0], scope)),
        Ty::Con(TyCon::Array, args) if is_view => {
            Passing::Slots { item: types.rust(&args[0], scope), written: mode == Demand::WritableView }
        }
        Ty::Arrow(from, to) => Passing::Closure {
            params: flat(from).iter().map(|part| types.rust(part, scope)).collect(),
            tupled: matches!(**from, Ty::Tuple(_)),
            result: types.rust(to, scope),
            lent: is_view,
            fails: types.closures_fail,
        },
        Ty::Con(TyCon::Data(id), _) if !is_built_in(id) => Passing::Into(types.rust(ty, scope)),
        Ty::Con(TyCon::Vector | TyCon::Array | TyCon::Ref, _) | Ty::Record(_) => Passing::Into(types.rust(ty, scope)),
        _ => Passing::Exact(types.rust(ty, scope)),
    }
}

fn outcome(context: &Context, fails: bool, escaping: &[Raised]) -> Outcome {
    let exceptions = (0..).map(ExnId).zip(&context.types.program.exceptions);
    let unraised =
        exceptions.filter(|(id, exception)| exception.is_fault && !escaping.contains(&Raised::Exception(*id)));
    match (fails, escaping) {
        (false, _) => Outcome::Returns,
        (true, []) => Outcome::Panics,
        (true, _) => {
            Outcome::Raises { except: unraised.map(|(id, _)| context.types.variant(Shape::Exn(id))).collect() }
        }
    }
}

/// The type that Rust sees for a result, and how to get it from the raw one.
fn adapted(context: &Context, ty: &Ty, scope: &TypeScope) -> (Type, Adapter) {
    let types = context.types;
    let (adapted, adapter) = match ty {
        Ty::Arrow(from, to) if types.closures_fail => {
            let outcome = outcome(context, true, &context.analysis.raises.escaping_value(ty));
            let (result, inner) = adapted(context, to, scope);
            let result = result_if(matches!(outcome, Outcome::Raises { .. }), result);
            return (
                Type::named("rt::Func", vec![types.rust(from, scope), result]),
                Adapter::Func(outcome, Box::new(inner)),
            );
        }
        Ty::Tuple(parts) if types.record(ty).is_none() => {
            let (parts, adapters) = parts.iter().map(|part| adapted(context, part, scope)).unzip();
            (Type::Tuple(parts), Adapter::Tuple(adapters))
        }
        Ty::Con(TyCon::Data(id), args) if *id == types.program.known.option => {
            let (inner, adapter) = adapted(context, &args[0], scope);
            (Type::named("rt::Option", vec![inner]), Adapter::Option(Box::new(adapter)))
        }
        _ => (types.rust(ty, scope), Adapter::None),
    };
    (adapted, if adapter.does_nothing() { Adapter::None } else { adapter })
}

impl Adapter {
    fn does_nothing(&self) -> bool {
        match self {
            Adapter::None => true,
            Adapter::Tuple(parts) => parts.iter().all(Adapter::does_nothing),
            Adapter::Option(inner) => inner.does_nothing(),
            Adapter::Func(..) => false,
        }
    }
}
