//! Which names a piece of the surface tree mentions.

use super::tree::Name;
use crate::syntax::ast::{
    Arm, Dec, DecKind, ExceptionDefinition, Expr, ExprKind, Ident, Index, IndexKind, Pat, PatKind, Sort, SortKind,
    Type, TypeKind, TypeVar, ValAnnotation,
};

/// What an annotation can describe.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Value,
    Datatype,
    Constructor,
}

impl Subject {
    pub const ALL: [Subject; 3] = [Subject::Value, Subject::Datatype, Subject::Constructor];
}

/// In order, with repeats, and whether or not they are bound on the way.
#[derive(Default)]
pub struct Mentions<'a> {
    pub type_vars: Vec<&'a TypeVar>,
    pub types: Vec<&'a Name>,
    pub sorts: Vec<&'a Name>,
    pub indices: Vec<&'a Name>,
}

impl<'a> Mentions<'a> {
    pub fn ty(&mut self, ty: &'a Type) {
        match &ty.kind {
            TypeKind::Var(var) => self.type_vars.push(var),
            TypeKind::Named { args, name, indices } => {
                self.types.push(&name.name);
                args.iter().for_each(|arg| self.ty(arg));
                indices.iter().for_each(|index| self.index(index));
            }
            TypeKind::Tuple(parts) | TypeKind::And(parts) | TypeKind::Or(parts) => {
                parts.iter().for_each(|part| self.ty(part));
            }
            TypeKind::Record(fields) => fields.iter().for_each(|(_, field)| self.ty(field)),
            TypeKind::Arrow(from, to) => {
                self.ty(from);
                self.ty(to);
            }
            TypeKind::All(binders, body) | TypeKind::Exists(binders, body) => {
                binders.iter().for_each(|binder| self.sort(&binder.sort));
                self.ty(body);
            }
            TypeKind::Guard(condition, body) | TypeKind::Assert(condition, body) => {
                self.index(condition);
                self.ty(body);
            }
        }
    }

    pub fn annotation(&mut self, annotation: &'a ValAnnotation) {
        for alternative in &annotation.alternatives {
            alternative.context.iter().filter_map(|assumption| assumption.as_type.as_ref()).for_each(|ty| self.ty(ty));
            self.ty(&alternative.ty);
        }
    }

    pub fn pat(&mut self, pat: &'a Pat) {
        if let PatKind::Annotated(_, ty) = &pat.kind {
            self.ty(ty);
        }
        subpatterns(pat).into_iter().for_each(|inner| self.pat(inner));
    }

    /// Leaves out inner `val` and `fun` declarations, as SML's rule for the scope of a type variable does.
    pub fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Name(_) | ExprKind::Selector(_) | ExprKind::Hole => {}
            ExprKind::Tuple(parts) | ExprKind::List(parts) | ExprKind::Sequence(parts) => {
                parts.iter().for_each(|part| self.expr(part));
            }
            ExprKind::Record(fields) => fields.iter().for_each(|(_, field)| self.expr(field)),
            ExprKind::Apply(function, args) => {
                self.expr(function);
                args.iter().for_each(|arg| self.expr(arg));
            }
            ExprKind::Fn(arms) => self.arms(arms),
            ExprKind::Case(subject, arms) | ExprKind::Handle(subject, arms) => {
                self.expr(subject);
                self.arms(arms);
            }
            ExprKind::If(a, b, c) => [a, b, c].into_iter().for_each(|part| self.expr(part)),
            ExprKind::AndAlso(a, b) | ExprKind::OrElse(a, b) | ExprKind::While(a, b) => {
                self.expr(a);
                self.expr(b);
            }
            ExprKind::Let(decs, body) => {
                decs.iter().for_each(|dec| self.local_dec(dec));
                self.expr(body);
            }
            ExprKind::Raise(inner) => self.expr(inner),
            ExprKind::Annotated(inner, ty, _) => {
                self.expr(inner);
                self.ty(ty);
            }
        }
    }

    fn arms(&mut self, arms: &'a [Arm]) {
        for arm in arms {
            self.pat(&arm.pat);
            self.expr(&arm.body);
        }
    }

    fn local_dec(&mut self, dec: &'a Dec) {
        match &dec.kind {
            DecKind::Exception(exceptions) => {
                for exception in exceptions {
                    if let ExceptionDefinition::New(Some(ty)) = &exception.definition {
                        self.ty(ty);
                    }
                }
            }
            DecKind::Local(private, public) => private.iter().chain(public).for_each(|dec| self.local_dec(dec)),
            _ => {}
        }
    }

    fn sort(&mut self, sort: &'a Sort) {
        match &sort.kind {
            SortKind::Name(name) => self.sorts.push(name),
            SortKind::Apply(element, _) => self.sort(element),
            SortKind::Product(parts) => parts.iter().for_each(|part| self.sort(part)),
            SortKind::Subset(_, base, condition) => {
                self.sort(base);
                self.index(condition);
            }
        }
    }

    fn index(&mut self, index: &'a Index) {
        match &index.kind {
            IndexKind::Int(_) => {}
            IndexKind::Name(name) => self.indices.push(name),
            IndexKind::Apply(function, args) => {
                self.indices.push(&function.name);
                args.iter().for_each(|arg| self.index(arg));
            }
            IndexKind::Tuple(parts) => parts.iter().for_each(|part| self.index(part)),
            IndexKind::Select(_, inner) | IndexKind::Negate(inner) | IndexKind::Not(inner) => self.index(inner),
            IndexKind::Binary(_, left, right) => {
                self.index(left);
                self.index(right);
            }
        }
    }
}

/// The names that a pattern binds, and its constructors without an argument, which look the same.
pub fn names_in(pat: &Pat) -> Vec<Ident> {
    let (mut names, mut todo) = (Vec::new(), vec![pat]);
    while let Some(pat) = todo.pop() {
        match &pat.kind {
            PatKind::Name(name) => names.push(Ident { name: name.clone(), span: pat.span }),
            PatKind::As(name, _) => names.push(name.clone()),
            _ => {}
        }
        todo.extend(subpatterns(pat).into_iter().rev());
    }
    names
}

/// The values, datatypes and constructors that a declaration introduces, as far as its text tells.
pub fn declared_by(dec: &Dec) -> Vec<(Subject, Ident)> {
    let all = |subject, names: Vec<Ident>| names.into_iter().map(move |name| (subject, name));
    match &dec.kind {
        DecKind::Val { bindings, .. } => bindings.iter().flat_map(|b| all(Subject::Value, names_in(&b.pat))).collect(),
        DecKind::Fun { functions, .. } => functions.iter().map(|f| (Subject::Value, f.name.clone())).collect(),
        DecKind::Datatype { datatypes, .. } => {
            let constructors = datatypes.iter().flat_map(|datatype| &datatype.constructors);
            let constructors = constructors.map(|con| (Subject::Constructor, con.name.clone()));
            datatypes.iter().map(|data| (Subject::Datatype, data.name.clone())).chain(constructors).collect()
        }
        DecKind::Error(broken) => [&broken.values, &broken.types, &broken.constructors]
            .into_iter()
            .zip(Subject::ALL)
            .flat_map(|(names, subject)| all(subject, names.clone()))
            .collect(),
        _ => Vec::new(),
    }
}

fn subpatterns(pat: &Pat) -> Vec<&Pat> {
    match &pat.kind {
        PatKind::Wildcard | PatKind::Name(_) | PatKind::Literal(_) => Vec::new(),
        PatKind::Apply(_, inner) | PatKind::As(_, inner) | PatKind::Annotated(inner, _) => vec![inner],
        PatKind::Tuple(parts) | PatKind::List(parts) => parts.iter().collect(),
        PatKind::Record { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
    }
}
