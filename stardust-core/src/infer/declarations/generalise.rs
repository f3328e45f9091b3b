//! What `val` and `fun` have in common: the scope of their type variables, their annotations, and generalisation.

use super::attach::Attached;
use crate::infer::annotations::Signature;
use crate::infer::mentions::Mentions;
use crate::infer::report::{Problem, Result};
use crate::infer::scope::Value;
use crate::infer::state::Infer;
use crate::infer::tree::{Name, Refined, TypeVarId, VarId};
use crate::infer::types::{Node, Type};
use crate::span::Span;
use crate::syntax::ast::{self, Ident};

/// The most that a declaration's names times its generics may come to, at an effort of 1.
const MAX_SHARED_GENERICS: usize = 50_000;

/// A `val` or `fun` whose right-hand side is being inferred.
pub struct Opened {
    /// The level around it.
    pub level: u32,
    /// The type variables that are written in it and belong to it.
    written: Vec<TypeVarId>,
}

impl Infer<'_> {
    /// Goes one level in, and binds the type variables that belong here. The caller restores the scope.
    pub fn open(&mut self, declared: &[ast::TypeVar], mentions: &Mentions) -> Opened {
        let mut opened = Opened { level: self.cx.level, written: Vec::new() };
        self.cx.level += 1;
        for (at, var) in declared.iter().chain(mentions.type_vars.iter().copied()).enumerate() {
            if at < declared.len() || self.cx.scope.type_vars.get(&var.name).is_none() {
                let id = self.new_type_var(var.name.clone(), var.equality, self.cx.level);
                self.cx.scope.type_vars.bind(var.name.clone(), Refined::Var(id));
                opened.written.push(id);
            }
        }
        opened
    }

    /// Makes the choices that cannot wait beyond this declaration.
    pub fn settle(&mut self, opened: &Opened) -> Result<()> {
        if self.cx.in_term { self.settle_what_is_known(opened.level) } else { self.settle_everything() }
    }

    /// The generics of a declaration of values with these types.
    pub fn generalise(&mut self, opened: &Opened, types: &[Type], span: Span) -> Result<Vec<TypeVarId>> {
        let inferred = self.types.generalise(types, opened.level).map_err(|_| Problem::TooLarge.at(span))?;
        let names = (0..).map(type_var_name).filter(|name| self.cx.scope.type_vars.get(name).is_none());
        let named = names.take(inferred.len()).map(|name| crate::infer::tree::TypeVar { name, equality: false });
        self.program.type_vars.extend(named);
        Ok(opened.written.iter().copied().chain(inferred).collect())
    }

    /// Each of a declaration's names carries all of its generics, so the work on it grows with their product.
    pub fn require_few_generics(&self, names: usize, generics: &[TypeVarId], span: Span) -> Result<()> {
        let limit = MAX_SHARED_GENERICS.saturating_mul(self.program.settings.effort as usize);
        if names.saturating_mul(generics.len()) <= limit { Ok(()) } else { Err(Problem::TooManyGenerics.at(span)) }
    }

    /// Ends a declaration that the value restriction keeps from being polymorphic.
    pub fn keep_monomorphic(&mut self, opened: &Opened, ty: Type, span: Span) -> Result<()> {
        for &written in &opened.written {
            if self.types.nodes_in(ty).any(|node| matches!(node, Node::Rigid { var, .. } if *var == written)) {
                return Err(Problem::NotAValue(self.program[written].name.clone()).at(span));
            }
            self.types.discard_var(written);
            self.has_open_annotations = true;
        }
        self.types.hold(ty, opened.level).map_err(|_| Problem::TooLarge.at(span))
    }

    /// What the annotation before a declaration says of one of its names.
    pub fn signature_of(&mut self, name: &Name, attached: &Attached) -> Signature {
        let mut annotations = attached.of_value(name);
        match (annotations.next(), annotations.next()) {
            (Some(annotation), None) => self.signature(&annotation.alternatives, &annotation.meta),
            (_, Some(again)) => {
                self.report(Problem::AnnotatedTwice(name.clone()).at(again.name.span));
                Signature::spoilt()
            }
            (None, _) if attached.doubtful => Signature::spoilt(),
            (None, _) => Signature::default(),
        }
    }

    /// A variable for each ML type in the signature, or one of type `otherwise` if there is none.
    pub fn declare_copies(
        &mut self,
        name: &Ident,
        meta: &ast::Meta,
        signature: &Signature,
        otherwise: Type,
    ) -> Vec<VarId> {
        let mut copies: Vec<VarId> = Vec::new();
        for copy in 0..signature.copies.len().max(1) {
            let ty = signature.copies.get(copy).map_or(otherwise, |(ty, _)| *ty);
            let var = self.new_var(self.header(name, &[]), ty);
            self.describe(var, meta, signature, copy, copies.first().copied());
            copies.push(var);
        }
        copies
    }

    /// Gives a variable its documentation, and its annotation for one of the ML types in the signature.
    pub fn describe(&mut self, var: VarId, meta: &ast::Meta, signature: &Signature, copy: usize, first: Option<VarId>) {
        let header = &self.program[var].header;
        let header = self.header(&Ident { name: header.name.clone(), span: header.span }, &[&signature.meta, meta]);
        let entry = &mut self.program[var];
        entry.header = header;
        entry.annotation = signature.copies.get(copy).filter(|_| !signature.spoilt).map(|(_, told)| told.clone());
        entry.copy_of = (signature.copies.len() > 1).then(|| first.unwrap_or(var));
    }
}

/// What the name of these copies means, if each takes `arity` arguments before it runs.
pub fn meaning(copies: &[VarId], arity: usize) -> Value {
    match copies {
        [var] => Value::Var(*var),
        _ => Value::Overloaded(copies.into(), arity),
    }
}

/// `a` to `z`, then `a1` and so on.
fn type_var_name(number: usize) -> Name {
    let letter = char::from(b'a' + (number % 26) as u8);
    if number < 26 { letter.to_string().into() } else { format!("{letter}{}", number / 26).into() }
}
