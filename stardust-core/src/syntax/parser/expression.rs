//! Expressions.

use super::declaration::starts_declaration;
use super::habit::is_module_word;
use super::{Parsed, Parser};
use crate::syntax::ast::{Arm, Claim, Expr, ExprKind, Ident, Literal, Name, Type};
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;
use std::collections::BTreeSet;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|p| {
            let start = p.at;
            let body = p.disjunction()?;
            if !p.eat("handle") {
                return Ok(body);
            }
            p.deepen()?;
            let arms = p.arms()?;
            Ok(p.expr_from(start, ExprKind::Handle(Box::new(body), arms)))
        })
    }

    fn expr_from(&self, start: usize, kind: ExprKind) -> Expr {
        Expr { span: self.span_from(start), kind }
    }

    fn boxed_expression(&mut self) -> Parsed<Box<Expr>> {
        self.expression().map(Box::new)
    }

    fn disjunction(&mut self) -> Parsed<Expr> {
        self.logical("orelse", ExprKind::OrElse, |p| p.logical("andalso", ExprKind::AndAlso, Self::annotated))
    }

    fn logical(
        &mut self,
        keyword: &str,
        join: fn(Box<Expr>, Box<Expr>) -> ExprKind,
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let start = self.at;
        let mut left = operand(self)?;
        while self.eat(keyword) {
            self.deepen()?;
            let right = self.nested(operand)?;
            left = self.expr_from(start, join(Box::new(left), Box::new(right)));
        }
        Ok(left)
    }

    fn annotated(&mut self) -> Parsed<Expr> {
        let start = self.at;
        let mut expr = match self.open_ended()? {
            Some(kind) => return Ok(self.expr_from(start, kind)),
            None => self.infix()?,
        };
        while let Some((ty, claim)) = self.claim()? {
            self.deepen()?;
            expr = self.expr_from(start, ExprKind::Annotated(Box::new(expr), Box::new(ty), claim));
        }
        Ok(expr)
    }

    /// `: T` or `:? T`, bare or in annotation brackets.
    pub(super) fn claim(&mut self) -> Parsed<Option<(Type, Claim)>> {
        let opener = self.at;
        if self.word() == "(*[" && matches!(&*self.ahead(1).word, ":" | ":?") {
            self.bump();
            let claim = self.enclosed(Self::claim)?;
            return self.close("]*)", opener).map(|()| claim);
        }
        let claim = match self.word() {
            ":" => Claim::Proved,
            _ if self.at_soft_claim() => Claim::Soft,
            _ => return Ok(None),
        };
        self.bump();
        Ok(Some((self.ty()?, claim)))
    }

    pub(super) fn at_soft_claim(&self) -> bool {
        self.word() == ":?" && self.scope.is_keyword(":?")
    }

    /// The forms that start with a keyword and reach as far right as they can.
    fn open_ended(&mut self) -> Parsed<Option<ExprKind>> {
        let start = self.at;
        let kind = if self.eat("fn") {
            ExprKind::Fn(self.arms()?)
        } else if self.eat("case") {
            let subject = self.boxed_expression()?;
            self.close("of", start)?;
            ExprKind::Case(subject, self.arms()?)
        } else if self.eat("if") {
            let test = self.boxed_expression()?;
            self.close("then", start)?;
            let yes = self.boxed_expression()?;
            self.close("else", start)?;
            ExprKind::If(test, yes, self.boxed_expression()?)
        } else if self.eat("while") {
            let test = self.boxed_expression()?;
            self.close("do", start)?;
            ExprKind::While(test, self.boxed_expression()?)
        } else if self.eat("raise") {
            ExprKind::Raise(self.boxed_expression()?)
        } else {
            return Ok(None);
        };
        Ok(Some(kind))
    }

    fn arms(&mut self) -> Parsed<Vec<Arm>> {
        self.barred(|p| p.separated("|", Self::arm))
    }

    fn arm(&mut self) -> Parsed<Arm> {
        let (mark, pat) = (self.scope.mark(), self.pattern()?);
        self.expect("=>")?;
        self.scope.bind_pattern(&pat);
        let body = self.expression()?;
        self.scope.restore(mark);
        Ok(Arm { pat, body })
    }

    pub(super) fn application(&mut self) -> Parsed<Expr> {
        let start = self.at;
        let function = self.atom()?;
        let mut args = Vec::new();
        while self.at_atom() {
            self.deepen()?;
            args.push(self.atom()?);
        }
        Ok(if args.is_empty() { function } else { self.expr_from(start, ExprKind::Apply(Box::new(function), args)) })
    }

    fn at_atom(&self) -> bool {
        matches!(self.word(), "(" | "[" | "{" | "#" | "let" | "op") || self.at_literal() || self.at_variable()
    }

    fn at_variable(&self) -> bool {
        let is_foreign = match self.word() {
            "pub" => starts_declaration(&self.ahead(1).word),
            word if is_module_word(word) => matches!(&*self.ahead(2).word, "=" | ":" | ":>" | "("),
            word => word.starts_with('/'),
        };
        self.at_nonfix_name() && !(is_foreign && self.scope.is_keyword(self.word()))
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.at;
        let kind = match self.word() {
            "(" => return self.parenthesised(),
            "[" => ExprKind::List(self.bracketed("]", Self::expression)?),
            "{" => match self.fields("=", Self::expression)? {
                fields if fields.is_empty() => ExprKind::Tuple(Vec::new()),
                fields => ExprKind::Record(fields),
            },
            "#" => {
                self.bump();
                ExprKind::Selector(self.label()?)
            }
            "let" => self.let_in()?,
            "op" if &*self.ahead(1).word == "=" => {
                self.bump();
                ExprKind::Name(self.take_ident().name)
            }
            "op" => ExprKind::Name(self.declared_name("a name")?.name),
            "?" if self.scope.is_keyword("?") => {
                self.bump();
                ExprKind::Hole
            }
            "unsafe" if self.scope.is_keyword("unsafe") && !self.at_primitive() => self.trusted()?,
            _ if self.at_literal() => ExprKind::Literal(self.literal()?),
            _ if self.at_variable() => ExprKind::Name(self.take_ident().name),
            _ => return Err(self.missing_operand("an expression")),
        };
        Ok(self.expr_from(start, kind))
    }

    fn parenthesised(&mut self) -> Parsed<Expr> {
        let start = self.at;
        self.bump();
        if self.eat(")") {
            return Ok(self.expr_from(start, ExprKind::Tuple(Vec::new())));
        }
        let first = self.enclosed(Self::expression)?;
        let (separator, join): (_, fn(_) -> _) = match self.word() {
            "," => (",", ExprKind::Tuple),
            ";" => (";", ExprKind::Sequence),
            _ => {
                self.close(")", start)?;
                let is_annotated = matches!(first.kind, ExprKind::Annotated(..));
                return Ok(if is_annotated { self.expr_from(start, first.kind) } else { first });
            }
        };
        self.bump();
        let mut parts = self.enclosed(|p| p.separated(separator, Self::expression))?;
        parts.insert(0, first);
        self.close(")", start)?;
        Ok(self.expr_from(start, join(parts)))
    }

    fn let_in(&mut self) -> Parsed<ExprKind> {
        let (start, mark) = (self.at, self.scope.mark());
        self.bump();
        let in_term = std::mem::replace(&mut self.in_term, true);
        let decs = self.enclosed(Self::declarations);
        self.in_term = in_term;
        let decs = decs?;
        if !self.eat("in") {
            return Err(self.expected_closing("a declaration or `in`", start));
        }
        let body_start = self.at;
        let body = match <[Expr; 1]>::try_from(self.enclosed(|p| p.separated(";", Self::expression))?) {
            Ok([only]) => only,
            Err(steps) => self.expr_from(body_start, ExprKind::Sequence(steps)),
        };
        self.close("end", start)?;
        self.scope.restore(mark);
        Ok(ExprKind::Let(decs, Box::new(body)))
    }

    /// `unsafe (e : T)`. Before anything else, `unsafe` may yet turn out to name a later function of this group.
    fn trusted(&mut self) -> Parsed<ExprKind> {
        let start = self.at;
        let name = self.take_ident();
        if self.word() != "(" {
            return Ok(ExprKind::Name(name.name));
        }
        let operand = self.parenthesised()?;
        Ok(match operand.kind {
            ExprKind::Annotated(expr, ty, Claim::Proved) => ExprKind::Annotated(expr, ty, Claim::Trusted),
            _ => {
                let function = Expr { span: self.span(start, start), kind: ExprKind::Name(name.name) };
                ExprKind::Apply(Box::new(function), vec![operand])
            }
        })
    }

    pub(super) fn at_literal(&self) -> bool {
        matches!(self.token().kind, Kind::Int(_) | Kind::Literal(_))
    }

    pub(super) fn literal(&mut self) -> Parsed<Literal> {
        let literal = match &self.token().kind {
            Kind::Int(int) => Literal::Int((*int).try_into().map_err(|_| self.fail(self.at, Problem::IntegerRange))?),
            Kind::Literal(literal) => literal.clone(),
            _ => return Err(self.expected("a literal")),
        };
        self.bump();
        Ok(literal)
    }

    /// `{a = x, b = y}`, where `sign` is what follows each label.
    pub(super) fn fields<T>(&mut self, sign: &str, value: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<(Ident, T)>> {
        let mut seen = BTreeSet::new();
        self.bracketed("}", |p| {
            let label = p.new_label(&mut seen)?;
            p.expect(sign)?;
            Ok((label, value(p)?))
        })
    }

    pub(super) fn new_label(&mut self, seen: &mut BTreeSet<Name>) -> Parsed<Ident> {
        let label = self.label()?;
        if seen.insert(label.name.clone()) {
            Ok(label)
        } else {
            Err(self.fail(self.at - 1, Problem::RepeatedLabel(label.name)))
        }
    }

    fn label(&mut self) -> Parsed<Ident> {
        match self.token().kind {
            Kind::Int(number @ 1..) => Ok(Ident { name: number.to_string().into(), ..self.take_ident() }),
            Kind::Name | Kind::Symbol if !self.word().contains('.') => Ok(self.take_ident()),
            _ => Err(self.expected("a label")),
        }
    }
}
