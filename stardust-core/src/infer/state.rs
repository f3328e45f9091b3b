//! What inference knows so far, and how things are declared and looked up.

use super::basis::Basis;
use super::draft;
use super::report::{Namespace, Problem, Result};
use super::scope::{Scope, Value};
use super::terms::{Unions, Unsettled};
use super::tree::{self, ConId, DataId, Header, Known, Name, Origin, Program, Ty, TypeVarId, VarId};
use super::types::{Kind, Type, Types};
use crate::diagnostic::Diagnostic;
use crate::settings::Settings;
use crate::span::{Places, Span};
use crate::syntax::ast::{self, Ident};
use std::collections::BTreeMap;

pub struct Infer<'a> {
    pub places: &'a dyn Places,
    /// The user's top-level declarations.
    pub source: &'a [ast::Dec],
    /// The tables of the output. The types of variables are filled in at the end.
    pub program: Program,
    pub types: Types,
    pub diagnostics: Vec<Diagnostic>,
    pub basis: Basis,
    pub cx: Context,
    /// Beside [`Program::vars`].
    pub vars: Vec<VarState>,
    /// Beside [`Program::datatypes`].
    pub datatypes: Vec<DataState>,
    /// What each use of a value with several ML types has turned out to mean.
    pub choices: Vec<Option<draft::Expr>>,
    /// The datatype for unions with each number of members.
    pub union_datatypes: BTreeMap<usize, DataId>,
    /// Whether some refined type holds an ML type that is yet to be inferred, as `top` does.
    pub has_open_annotations: bool,
    /// Whether the parser has reported an error.
    pub has_syntax_errors: bool,
}

/// The part of the state that depends on the place in the program. The basis is inferred in a context of its own.
#[derive(Default)]
pub struct Context {
    pub scope: Scope,
    /// See [`super::types`].
    pub level: u32,
    pub in_basis: bool,
    pub in_term: bool,
    /// Whether this is one of several copies of a body, each at its own ML type.
    pub in_copy: bool,
    /// Whether the declaration has an error in it, or depends on one.
    pub spoilt: bool,
    pub unsettled: Unsettled,
    pub unions: Unions,
    /// The size of the annotation being read, with its abbreviations expanded.
    pub annotation_size: usize,
    /// How many abbreviations are being expanded, one inside another.
    pub expansions: usize,
}

pub struct VarState {
    pub ty: Type,
    pub usage: Usage,
    /// Only the value restriction keeps it from being polymorphic.
    pub restricted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    Unused,
    Used,
    /// Not worth a warning if it is never used.
    Optional,
}

#[derive(Default)]
pub struct DataState {
    /// The type variables of enclosing functions that it takes as further parameters.
    pub captured: Vec<TypeVarId>,
    pub has_order: bool,
    /// Whether its declaration or one of its annotations has an error.
    pub spoilt: bool,
}

impl<'a> Infer<'a> {
    pub fn new(source: &'a ast::Program, places: &'a dyn Places) -> Infer<'a> {
        let settings = source.settings;
        let mut infer = Infer {
            places,
            source: &source.decs,
            program: empty_program(settings),
            types: Types::new(settings.effort),
            diagnostics: Vec::new(),
            basis: Basis::new(),
            cx: Context::default(),
            vars: Vec::new(),
            datatypes: Vec::new(),
            choices: Vec::new(),
            union_datatypes: BTreeMap::new(),
            has_open_annotations: false,
            has_syntax_errors: false,
        };
        infer.load_prelude();
        infer
    }

    pub fn fresh(&mut self) -> Type {
        self.types.unknown(self.cx.level, Kind::Any)
    }

    /// Runs `inside`, and then forgets the names that it has bound.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, level) = (self.cx.scope.mark(), self.cx.level);
        let result = inside(self);
        self.cx.scope.restore(mark);
        self.cx.level = level;
        result
    }

    /// The header of something declared here. What is exported is known only at the end.
    pub fn header(&self, name: &Ident, metas: &[&ast::Meta]) -> Header {
        let scope = match (self.cx.in_term, self.cx.in_basis) {
            (true, _) => tree::Scope::Local,
            (false, true) => tree::Scope::Basis,
            (false, false) => tree::Scope::Hidden,
        };
        let docs = metas.iter().flat_map(|meta| meta.docs.iter().cloned()).collect();
        let attributes = metas.iter().flat_map(|meta| &meta.attributes);
        let attributes = attributes.map(|a| tree::Attribute { text: a.text.clone(), span: a.span }).collect();
        Header { name: name.name.clone(), span: name.span, scope, docs, attributes }
    }

    pub fn new_var(&mut self, header: Header, ty: Type) -> VarId {
        let (generics, origin) = (Vec::new(), Origin::Defined);
        self.program.vars.push(tree::Var { header, generics, ty: Ty::unit(), annotation: None, origin, copy_of: None });
        self.vars.push(VarState { ty, usage: Usage::Unused, restricted: false });
        VarId(self.vars.len() as u32 - 1)
    }

    /// A local variable that the user did not write.
    pub fn temporary(&mut self, name: &str, span: Span, ty: Type) -> VarId {
        let header = Header { scope: tree::Scope::Local, ..self.header(&Ident { name: name.into(), span }, &[]) };
        let var = self.new_var(header, ty);
        self.set_usage(var, Usage::Optional);
        var
    }

    pub fn var_type(&self, var: VarId) -> Type {
        self.vars[var.0 as usize].ty
    }

    pub fn set_usage(&mut self, var: VarId, usage: Usage) {
        self.vars[var.0 as usize].usage = usage;
    }

    pub fn data_state(&mut self, datatype: DataId) -> &mut DataState {
        &mut self.datatypes[datatype.0 as usize]
    }

    pub fn new_type_var(&mut self, name: Name, equality: bool, level: u32) -> TypeVarId {
        self.program.type_vars.push(tree::TypeVar { name, equality });
        self.types.add_var(level, equality)
    }

    pub fn lookup_value(&mut self, name: &str, span: Span) -> Result<Value> {
        match self.cx.scope.values.get(name).or_else(|| self.basis.scope.values.get(name)) {
            Some(value) => Ok(value.clone()),
            None => match self.basis_value(name) {
                Some(var) => Ok(Value::Var(var)),
                None => Err(self.unknown_name(Namespace::Value, name, span)),
            },
        }
    }

    pub fn lookup_constructor(&self, name: &str) -> Option<Value> {
        let value = self.cx.scope.values.get(name).or_else(|| self.basis.scope.values.get(name));
        value.filter(|value| value.is_constructor()).cloned()
    }

    /// The types of a constructor's argument and result, at a new instance.
    pub fn instantiate_constructor(&mut self, con: ConId, span: Span) -> Result<(Option<Type>, Type)> {
        let id = self.program[con].datatype;
        self.cx.spoilt |= self.data_state(id).spoilt;
        let captured = self.data_state(id).captured.len();
        let params = &self.program[id].params;
        let args: Vec<Type> = params.iter().map(|param| self.types.var(*param)).collect();
        let mut ty = self.types.con(tree::TyCon::Data(id), &args);
        if let Some(arg) = &self.program[con].arg {
            let arg = self.types.import(&arg.erase());
            ty = self.types.arrow(arg, ty);
        }
        let own = &params[..params.len() - captured];
        let (ty, _) = self.types.instantiate(ty, own, self.cx.level).map_err(|_| Problem::TooLarge.at(span))?;
        Ok(self.types.as_arrow(ty).map_or((None, ty), |(arg, result)| (Some(arg), result)))
    }
}

fn empty_program(settings: Settings) -> Program {
    Program {
        settings,
        basis: Vec::new(),
        decs: Vec::new(),
        // Set once the basis has declared them.
        known: Known { list: DataId(0), nil: ConId(0), cons: ConId(0), option: DataId(0), order: DataId(0) },
        vars: Vec::new(),
        type_vars: Vec::new(),
        datatypes: Vec::new(),
        constructors: Vec::new(),
        datasorts: Vec::new(),
        exceptions: Vec::new(),
        index_vars: Vec::new(),
        index_datatypes: Vec::new(),
        index_constructors: Vec::new(),
        dimensions: Vec::new(),
        abbreviations: Vec::new(),
    }
}
