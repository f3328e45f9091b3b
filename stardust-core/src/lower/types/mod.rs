//! The Rust type, and the names, for each ML type and constructor.

mod items;
mod layout;
mod records;

pub use layout::Storage;
pub use records::Seen;

use super::ir::Shape;
use super::names::{Names, camel};
use super::rust::{Generic, Type};
use crate::infer::tree::{ConId, DataId, Header, Program, Scope, Ty, TyCon, TypeVarId};
use layout::Layout;
use records::Records;

/// Rust's standard traits stop at tuples of this length, so a longer one becomes a struct.
const LONGEST_TUPLE: usize = 12;

/// Whether a constructor with this declared argument has a field for each part of it.
pub fn spreads(arg: &Ty) -> bool {
    matches!(arg, Ty::Tuple(parts) if (2..=LONGEST_TUPLE).contains(&parts.len()))
}

pub struct Types<'p> {
    pub program: &'p Program,
    /// Every name in the generated module's type namespace.
    pub names: Names,
    /// Whether every function value returns a `Result`. Either all in a block do, or none.
    pub closures_fail: bool,
    /// Whether the block needs its `Exn` enum.
    pub has_exn: bool,
    pub layout: Layout,
    /// For each datasort, the name that its witness has or would have.
    pub witnesses: Vec<String>,
    datatypes: Vec<String>,
    variants: Vec<String>,
    exceptions: Vec<String>,
    records: Records,
}

/// The Rust names of the type variables that are in scope.
#[derive(Clone, Debug, Default)]
pub struct TypeScope(Vec<(TypeVarId, String)>);

impl<'p> Types<'p> {
    pub fn new(program: &'p Program, mut seen: Seen) -> Types<'p> {
        seen.note_declarations(program);
        let mut names = Names::default();
        names.fresh("Exn");
        let is_known =
            |id| [program.known.list, program.known.option, program.known.order].contains(&DataId(id as u32));
        let headers = program.datatypes.iter().enumerate().map(|(id, data)| (!is_known(id)).then_some(&data.header));
        let datatypes = name_all(&mut names, &headers.collect::<Vec<_>>(), camel);
        let mut variants = vec![String::new(); program.constructors.len()];
        for data in &program.datatypes {
            let wanted: Vec<_> = data.constructors.iter().map(|con| camel(&program[*con].header.name)).collect();
            let named = data.constructors.iter().zip(Names::default().public_all(&wanted));
            named.for_each(|(con, name)| variants[con.0 as usize] = name);
        }
        let headers: Vec<_> = program.exceptions.iter().map(|exception| Some(&exception.header)).collect();
        let exceptions = name_all(&mut Names::default(), &headers, camel);
        let has_exn = seen.exn || program.exceptions.iter().any(|exception| exception.header.scope == Scope::Exported);
        let records = Records::new(program, seen, &mut names);
        let witnesses = items::witness_names(program, &datatypes, &mut names);
        let layout = Layout::new(program);
        Types {
            program,
            names,
            closures_fail: false,
            has_exn,
            layout,
            witnesses,
            datatypes,
            variants,
            exceptions,
            records,
        }
    }

    pub fn rust(&self, ty: &Ty, scope: &TypeScope) -> Type {
        let all = |types: &[Ty]| types.iter().map(|ty| self.rust(ty, scope)).collect::<Vec<_>>();
        match ty {
            Ty::Var(var) => scope.name(*var).map_or(Type::Tuple(Vec::new()), Type::plain),
            Ty::Tuple(parts) if parts.len() <= LONGEST_TUPLE => Type::Tuple(all(parts)),
            Ty::Tuple(_) | Ty::Record(_) => {
                let Some(record) = self.records.of(ty) else { return Type::Tuple(Vec::new()) };
                let open = ty.parts().into_iter().zip(&record.fixed).filter(|(_, fixed)| fixed.is_none());
                Type::named(&record.name, open.map(|(ty, _)| self.rust(ty, scope)).collect())
            }
            Ty::Arrow(from, to) => {
                Type::named("rt::Func", vec![self.rust(from, scope), self.closure_result(to, scope)])
            }
            Ty::Con(con, args) => match con {
                TyCon::Int => Type::plain("i64"),
                TyCon::Real => Type::plain("f64"),
                TyCon::Bool => Type::plain("bool"),
                TyCon::Char => Type::plain("u8"),
                TyCon::String => Type::plain("rt::Str"),
                TyCon::Exn => Type::plain("Exn"),
                TyCon::Ref => Type::named("rt::Ref", all(args)),
                TyCon::Array => Type::named("rt::Array", all(args)),
                TyCon::Vector => self.shared("rt::Vector", all(args)),
                TyCon::Data(id) if *id == self.program.known.list => self.shared("rt::List", all(args)),
                TyCon::Data(id) => Type::named(self.datatype(*id), all(args)),
            },
        }
    }

    /// What a reference to a string, vector, array or function points at when it is only looked through.
    pub fn view(&self, ty: &Ty, scope: &TypeScope) -> Type {
        let slice = |item| Type::Slice(Box::new(item));
        match ty {
            Ty::Con(TyCon::String, _) => slice(Type::plain("u8")),
            Ty::Con(TyCon::Vector, args) => slice(self.rust(&args[0], scope)),
            Ty::Con(TyCon::Array, args) => slice(Type::named("rt::Slot", vec![self.rust(&args[0], scope)])),
            Ty::Arrow(from, to) => Type::DynFn(self.rust(from, scope).into(), self.closure_result(to, scope).into()),
            _ => self.rust(ty, scope),
        }
    }

    pub fn closure_result(&self, ty: &Ty, scope: &TypeScope) -> Type {
        result_if(self.closures_fail, self.rust(ty, scope))
    }

    /// One of the runtime's types that come in a form for threads.
    pub fn shared(&self, name: &str, mut args: Vec<Type>) -> Type {
        args.extend(self.program.settings.sync.then(|| Type::plain("rt::Atomic")));
        Type::named(name, args)
    }

    pub fn datatype(&self, id: DataId) -> &str {
        match self.program.known {
            known if id == known.list => "rt::List",
            known if id == known.option => "rt::Option",
            known if id == known.order => "rt::Ordering",
            _ => &self.datatypes[id.0 as usize],
        }
    }

    /// The path of the variant for a constructor or an exception.
    pub fn variant(&self, shape: Shape) -> String {
        match shape {
            Shape::Product => String::new(),
            Shape::Exn(exception) => format!("Exn::{}", self.exceptions[exception.0 as usize]),
            Shape::Con(con) => match (self.datatype(self.program[con].datatype), &*self.program[con].header.name) {
                ("rt::List", _) if con == self.program.known.nil => "rt::List::Nil".into(),
                ("rt::List", _) => "rt::List::Cons".into(),
                ("rt::Option", name) => if name == "NONE" { "None" } else { "Some" }.into(),
                ("rt::Ordering", name) => format!("rt::Ordering::{}", camel(&name.to_lowercase())),
                (datatype, _) => format!("{datatype}::{}", self.variants[con.0 as usize]),
            },
        }
    }

    /// The struct's name and those of its fields, unless the type is a Rust tuple.
    pub fn record(&self, ty: &Ty) -> Option<(&str, &[String])> {
        self.records.of(ty).map(|record| (&*record.name, &*record.fields))
    }

    /// The declared types of the fields of a constructor or a top-level exception.
    pub fn fields(&self, shape: Shape) -> Vec<Ty> {
        layout::fields(self.program, shape)
    }

    pub fn storage(&self, shape: Shape) -> Storage {
        self.layout.storage(shape)
    }

    pub fn is_copy(&self, ty: &Ty) -> bool {
        self.layout.is_copy(ty)
    }

    /// Whether the enum has a variant besides those of its constructors.
    pub fn has_unused_params(&self, con: ConId) -> bool {
        !self.layout.unused_params(self.program[con].datatype).is_empty()
    }

    pub fn scope(&self, vars: &[TypeVarId]) -> TypeScope {
        let mut taken = Names::default();
        let mut name = |var: TypeVarId| taken.fresh_beside(&self.names, &camel(&self.program[var].name));
        TypeScope(vars.iter().map(|&var| (var, name(var))).collect())
    }

    /// For the type variables from 0 up to `count`, whichever those are.
    pub fn numbered_scope(&self, count: usize) -> TypeScope {
        let mut taken = Names::default();
        TypeScope((0..count as u32).map(|id| (TypeVarId(id), taken.fresh_beside(&self.names, "T"))).collect())
    }

    /// Any type may end up inside a nested datatype, whose values carry their own `==` and `Debug`.
    pub fn generics(&self, scope: &TypeScope) -> Vec<Generic> {
        let nested = self.layout.any_nested;
        let generic = |(var, name): &(TypeVarId, String)| Generic {
            name: name.clone(),
            equality: nested || self.program[*var].equality,
            debug: nested,
        };
        scope.0.iter().map(generic).collect()
    }
}

impl TypeScope {
    pub fn name(&self, var: TypeVarId) -> Option<&str> {
        self.0.iter().find(|(known, _)| *known == var).map(|(_, name)| &**name)
    }

    pub fn names(&self) -> Vec<String> {
        self.0.iter().map(|(_, name)| name.clone()).collect()
    }
}

/// `Result<T, Exn>`, or just `T`.
pub fn result_if(fails: bool, ty: Type) -> Type {
    if fails { Type::named("rt::Result", vec![ty, Type::plain("Exn")]) } else { ty }
}

/// Whether a parameter of this type can be passed as a slice or a `&dyn Fn`.
pub fn has_view(ty: &Ty) -> bool {
    matches!(ty, Ty::Arrow(..) | Ty::Con(TyCon::String | TyCon::Vector | TyCon::Array, _))
}

/// What is exported has the first choice of names.
fn name_all(names: &mut Names, headers: &[Option<&Header>], spell: fn(&str) -> String) -> Vec<String> {
    let is_exported = |header: &&Header| header.scope == Scope::Exported;
    let wanted: Vec<_> = headers.iter().flatten().copied().filter(is_exported).map(|h| spell(&h.name)).collect();
    let mut exported = names.public_all(&wanted).into_iter();
    let name = |header: &Option<&Header>| match header {
        Some(header) if is_exported(header) => exported.next().unwrap_or_default(),
        Some(header) => names.fresh(&spell(&header.name)),
        None => String::new(),
    };
    headers.iter().map(name).collect()
}
