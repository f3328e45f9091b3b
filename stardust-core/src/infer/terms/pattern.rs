//! Checks a pattern against the type of what it matches.

use crate::infer::draft::{Pat, PatKind};
use crate::infer::report::{Namespace, Problem, Result};
use crate::infer::scope::Value;
use crate::infer::state::Infer;
use crate::infer::tree::{Literal, TyCon, VarId};
use crate::infer::types::Type;
use crate::span::Span;
use crate::syntax::ast::{self, Ident};

impl Infer<'_> {
    /// Adds its variables to `bound`, without bringing them into scope.
    pub fn pattern(&mut self, pat: &ast::Pat, ty: Type, bound: &mut Vec<VarId>) -> Result<Pat> {
        let span = pat.span;
        let kind = match &pat.kind {
            ast::PatKind::Wildcard => PatKind::Wildcard,
            ast::PatKind::Name(name) => {
                let name = Ident { name: name.clone(), span };
                match self.lookup_constructor(&name.name) {
                    Some(constructor) => return self.constructor_pattern(&name, constructor, None, span, ty, bound),
                    None => PatKind::Var(self.pattern_var(&name, ty, bound)?),
                }
            }
            ast::PatKind::As(name, _) if self.lookup_constructor(&name.name).is_some() => {
                return Err(Problem::ConstructorAsVariable(name.name.clone()).at(name.span));
            }
            ast::PatKind::As(name, inner) => {
                PatKind::As(self.pattern_var(name, ty, bound)?, Box::new(self.pattern(inner, ty, bound)?))
            }
            ast::PatKind::Apply(name, arg) => {
                let constructor = self.expect_constructor(name)?;
                return self.constructor_pattern(name, constructor, Some(arg), span, ty, bound);
            }
            ast::PatKind::Literal(literal) => {
                let (literal, shape) = self.literal(literal);
                return self.shaped(shape, ty, span, |_| Ok(PatKind::Literal(literal)));
            }
            ast::PatKind::Tuple(parts) => return self.tuple_pattern(parts, span, ty, bound),
            ast::PatKind::Record { fields, flexible } => {
                let types: Vec<_> = fields.iter().map(|(label, _)| (label.name.clone(), self.fresh())).collect();
                let shape =
                    if *flexible { self.open_record(types[..].into(), span) } else { self.types.record(types.clone()) };
                return self.shaped(shape, ty, span, |this| {
                    let check = |((label, ty), (_, pat)): (_, &(_, _))| Ok((label, this.pattern(pat, ty, bound)?));
                    Ok(PatKind::Record(types.into_iter().zip(fields).map(check).collect::<Result<_>>()?))
                });
            }
            ast::PatKind::List(items) => return self.list_pattern(items, span, ty, bound),
            ast::PatKind::Annotated(inner, written) => {
                let (refined, shape, claim) = self.constraint(written)?;
                return self.shaped(shape, ty, span, |this| {
                    Ok(PatKind::Annotated(Box::new(this.pattern(inner, shape, bound)?), Box::new(refined), claim))
                });
            }
        };
        Ok(Pat { span, ty, kind })
    }

    pub fn bind_vars(&mut self, vars: &[VarId]) {
        for &var in vars {
            self.cx.scope.values.bind(self.program[var].header.name.clone(), Value::Var(var));
        }
    }

    pub fn expect_constructor(&mut self, name: &Ident) -> Result<Value> {
        self.lookup_constructor(&name.name).ok_or_else(|| match self.lookup_value(&name.name, name.span) {
            Ok(_) => Problem::NotAConstructor(name.name.clone()).at(name.span),
            Err(_) => self.unknown_name(Namespace::Constructor, &name.name, name.span),
        })
    }

    fn pattern_var(&mut self, name: &Ident, ty: Type, bound: &mut Vec<VarId>) -> Result<VarId> {
        if bound.iter().any(|var| self.program[*var].header.name == name.name) {
            return Err(Problem::BoundTwice(name.name.clone()).at(name.span));
        }
        let var = self.new_var(self.header(name, &[]), ty);
        bound.push(var);
        Ok(var)
    }

    /// A pattern that matches values of type `shape`, where the values have type `ty`. That may be a union with
    /// `shape` as a member.
    fn shaped(
        &mut self,
        shape: Type,
        ty: Type,
        span: Span,
        parts: impl FnOnce(&mut Self) -> Result<PatKind>,
    ) -> Result<Pat> {
        let Err(clash) = self.types.unify(shape, ty) else { return Ok(Pat { span, ty, kind: parts(self)? }) };
        let Some(injection) = self.only_member(shape, ty) else {
            return Err(self.mismatch(clash, shape, ty, span).in_pattern());
        };
        let member = Pat { span, ty: shape, kind: parts(self)? };
        Ok(Pat { span, ty, kind: PatKind::Con(injection, Some(Box::new(member))) })
    }

    fn tuple_pattern(&mut self, parts: &[ast::Pat], span: Span, ty: Type, bound: &mut Vec<VarId>) -> Result<Pat> {
        let types: Vec<Type> = parts.iter().map(|_| self.fresh()).collect();
        let shape = self.types.tuple(&types);
        self.shaped(shape, ty, span, |this| {
            let parts = parts.iter().zip(types).map(|(part, ty)| this.pattern(part, ty, bound));
            Ok(PatKind::Tuple(parts.collect::<Result<_>>()?))
        })
    }

    fn list_pattern(&mut self, items: &[ast::Pat], span: Span, ty: Type, bound: &mut Vec<VarId>) -> Result<Pat> {
        let (known, item_type) = (self.program.known, self.fresh());
        let list = self.types.con(TyCon::Data(known.list), &[item_type]);
        let pair = self.types.tuple(&[item_type, list]);
        self.shaped(list, ty, span, |this| {
            let items: Vec<Pat> =
                items.iter().map(|item| this.pattern(item, item_type, bound)).collect::<Result<_>>()?;
            Ok(items.into_iter().rfold(PatKind::Con(known.nil, None), |rest, item| {
                let parts = PatKind::Tuple(vec![item, Pat { span, ty: list, kind: rest }]);
                PatKind::Con(known.cons, Some(Box::new(Pat { span, ty: pair, kind: parts })))
            }))
        })
    }

    fn constructor_pattern(
        &mut self,
        name: &Ident,
        constructor: Value,
        arg: Option<&ast::Pat>,
        span: Span,
        ty: Type,
        bound: &mut Vec<VarId>,
    ) -> Result<Pat> {
        let (param, shape) = match constructor {
            Value::Constructor(con) => self.instantiate_constructor(con, span)?,
            Value::Exception(exn) => self.exception_type(exn),
            Value::Bool(_) => (None, self.types.base(TyCon::Bool)),
            Value::Ref => {
                let content = self.fresh();
                (Some(content), self.types.con(TyCon::Ref, &[content]))
            }
            _ => {
                self.cx.spoilt = true;
                (arg.map(|_| self.fresh()), ty)
            }
        };
        let arg = match (arg, param) {
            (Some(arg), Some(param)) => Some((arg, param)),
            (None, None) => None,
            (None, Some(_)) => return Err(Problem::ConstructorNeedsArgument(name.name.clone()).at(span)),
            (Some(_), None) => return Err(Problem::ConstructorTakesNothing(name.name.clone()).at(span)),
        };
        self.shaped(shape, ty, span, |this| {
            let arg = arg.map(|(arg, param)| this.pattern(arg, param, bound).map(Box::new)).transpose()?;
            Ok(match (constructor, arg) {
                (Value::Constructor(con), arg) => PatKind::Con(con, arg),
                (Value::Exception(exn), arg) => PatKind::Exn(exn, arg),
                (Value::Bool(value), _) => PatKind::Literal(Literal::Bool(value)),
                (Value::Ref, Some(content)) => PatKind::Ref(content),
                _ => PatKind::Wildcard,
            })
        })
    }
}
