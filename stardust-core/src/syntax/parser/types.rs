//! Types.
//!
//! From loosest to tightest: `-all` and guards, `&`, `->`, `-exists` and assertions, `*`, unions, application.
//! A prefix form may start any operand, and then reaches as far right as its own precedence lets it.

use super::{Parsed, Parser};
use crate::syntax::ast::{Binder, Index, Type, TypeKind, TypeVar};
use crate::syntax::source::Kind;

/// The operators of types and indices, each before any that it starts with.
const OPERATORS: [&str; 20] =
    ["->", "=>", "|-", "\\/", "<=", ">=", "<>", "&", "*", "-", "+", "/", "^", "~", "<", ">", "=", "|", ":", "#"];

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Parsed<Type> {
        self.nested(|p| p.joined(&["&"], TypeKind::And, Self::arrow_type))
    }

    /// The operator that the current symbol starts with, or nothing.
    pub(super) fn operator(&self) -> &'static str {
        let word = self.word();
        if matches!(self.token().kind, Kind::Name) || matches!(word, "==" | "&&" | "||" | "::") {
            return "";
        }
        OPERATORS.into_iter().find(|operator| word.starts_with(operator)).unwrap_or("")
    }

    pub(super) fn eat_operator(&mut self, operator: &str) -> bool {
        let is_there = self.word().starts_with(operator) && self.operator() == operator;
        if is_there && !self.eat(operator) {
            self.split += operator.len();
        }
        is_there
    }

    pub(super) fn expect_operator(&mut self, operator: &str) -> Parsed<()> {
        if self.eat_operator(operator) { Ok(()) } else { Err(self.expected(&format!("`{operator}`"))) }
    }

    fn type_from(&self, start: usize, kind: TypeKind) -> Type {
        Type { span: self.span_from(start), kind }
    }

    fn joined(
        &mut self,
        operators: &[&str],
        join: fn(Vec<Type>) -> TypeKind,
        operand: fn(&mut Self) -> Parsed<Type>,
    ) -> Parsed<Type> {
        let start = self.at;
        let mut parts = vec![operand(self)?];
        while operators.iter().any(|operator| self.eat_operator(operator)) {
            parts.push(self.nested(operand)?);
        }
        Ok(<[Type; 1]>::try_from(parts).map_or_else(|parts| self.type_from(start, join(parts)), |[only]| only))
    }

    fn arrow_type(&mut self) -> Parsed<Type> {
        let start = self.at;
        let from = self.product_type()?;
        if !self.eat_operator("->") {
            return Ok(from);
        }
        let to = self.nested(Self::arrow_type)?;
        Ok(self.type_from(start, TypeKind::Arrow(Box::new(from), Box::new(to))))
    }

    fn product_type(&mut self) -> Parsed<Type> {
        self.joined(&["*"], TypeKind::Tuple, |p| {
            let operators: &[&str] = if p.bar_separates { &["\\/"] } else { &["\\/", "|"] };
            p.joined(operators, TypeKind::Or, Self::prefixed_type)
        })
    }

    fn prefixed_type(&mut self) -> Parsed<Type> {
        let start = self.at;
        let kind = match (self.word(), &*self.ahead(1).word) {
            ("-", "all") => TypeKind::All(self.binders()?, Box::new(self.ty()?)),
            ("-", "exists") => TypeKind::Exists(self.binders()?, Box::new(self.nested(Self::product_type)?)),
            ("[", _) => TypeKind::Assert(self.condition("]")?, Box::new(self.nested(Self::product_type)?)),
            ("{", next) if next != "}" && !self.ahead(2).word.starts_with(':') => {
                TypeKind::Guard(self.condition("}")?, Box::new(self.ty()?))
            }
            _ => return self.applied_type(),
        };
        Ok(self.type_from(start, kind))
    }

    /// `-all a, b : nat, d : dim-`, or the same with `exists`.
    fn binders(&mut self) -> Parsed<Vec<Binder>> {
        self.jump(self.at + 2);
        let groups = self.separated(",", |p| p.sorted_names("an index variable"))?;
        if !self.eat_operator("-") {
            return Err(self.expected("`-` after the sort"));
        }
        Ok(groups.into_iter().flatten().collect())
    }

    fn condition(&mut self, closer: &str) -> Parsed<Index> {
        let opener = self.at;
        self.bump();
        let condition = self.index()?;
        self.close(closer, opener).map(|()| condition)
    }

    fn applied_type(&mut self) -> Parsed<Type> {
        let start = self.at;
        let mut args = match self.word() {
            "(" if &*self.ahead(1).word != ")" => self.bracketed(")", Self::ty)?,
            "{" => {
                let fields = self.fields(":", Self::ty)?;
                vec![self.type_from(start, TypeKind::Record(fields))]
            }
            _ if self.at_type_variable() => {
                let variable = self.type_variable()?;
                vec![self.type_from(start, TypeKind::Var(variable))]
            }
            _ if self.at_plain_name() => Vec::new(),
            _ => return Err(self.expected("a type")),
        };
        while self.at_plain_name() {
            self.deepen()?;
            let name = self.take_ident();
            let indices = if self.word() == "(" { self.index_arguments()? } else { Vec::new() };
            args = vec![self.type_from(start, TypeKind::Named { args, name, indices })];
        }
        <[Type; 1]>::try_from(args).map(|[only]| only).map_err(|_| self.expected_type_constructor(start))
    }

    pub(super) fn at_type_variable(&self) -> bool {
        matches!(self.token().kind, Kind::TypeVar)
    }

    fn type_variable(&mut self) -> Parsed<TypeVar> {
        if !self.at_type_variable() {
            return Err(self.expected("a type variable"));
        }
        let (text, span) = (&self.token().text, self.span(self.at, self.at));
        self.bump();
        Ok(TypeVar { name: text.trim_start_matches('\'').into(), equality: text.starts_with("''"), span })
    }

    /// `'a`, `('a, 'b)` or nothing, before the name in a declaration.
    pub(super) fn type_parameters(&mut self) -> Parsed<Vec<TypeVar>> {
        match (&self.token().kind, &self.ahead(1).kind) {
            (Kind::TypeVar, _) => Ok(vec![self.type_variable()?]),
            (_, Kind::TypeVar) if self.word() == "(" => self.bracketed(")", Self::type_variable),
            _ => Ok(Vec::new()),
        }
    }
}
