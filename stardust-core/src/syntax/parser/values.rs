//! `val`, `fun` and `primitive val`.

use super::infix::Operand;
use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;

impl Parser<'_> {
    pub(super) fn val(&mut self, meta: Meta) -> Parsed<DecKind> {
        let type_vars = self.type_parameters()?;
        let recursive = self.eat("rec");
        let bindings = self.described(meta, "and", |p, meta| {
            while recursive && p.eat("rec") {}
            let pat = p.pattern()?;
            p.expect("=")?;
            if recursive {
                p.scope.bind_pattern(&pat);
            }
            Ok(ValBinding { meta, pat, expr: p.expression()? })
        })?;
        bindings.iter().for_each(|binding| self.scope.bind_pattern(&binding.pat));
        Ok(DecKind::Val { type_vars, recursive, bindings })
    }

    /// `e;` at the top level, which is read as `val _ = e`.
    pub(super) fn statement(&mut self, meta: Meta) -> Parsed<DecKind> {
        let (start, not_declaration) = (self.at, self.expected("a declaration"));
        if !(start == 0 || self.previous_word() == ";") || self.in_annotation || self.at_rust_item() {
            return Err(not_declaration);
        }
        match self.expression() {
            Ok(expr) if self.word() == ";" && !is_equation(&expr) => {
                let pat = Pat { span: expr.span, kind: PatKind::Wildcard };
                Ok(DecKind::Val { type_vars: vec![], recursive: false, bindings: vec![ValBinding { meta, pat, expr }] })
            }
            Err(failure) if matches!(failure.problem, Problem::TooDeep(_)) => Err(failure),
            _ => {
                self.jump(start);
                Err(not_declaration)
            }
        }
    }

    pub(super) fn fun(&mut self, meta: Meta) -> Parsed<DecKind> {
        let type_vars = self.type_parameters()?;
        let (start, reported) = (self.at, self.diagnostics.len());
        let mut hides_keyword = false;
        let mut functions = self.described(meta.clone(), "and", |p, meta| {
            let (is_later, mark) = (p.at > start, p.scope.mark());
            let function = p.function(meta)?;
            hides_keyword |= is_later && p.scope.mark() > mark;
            Ok(function)
        })?;
        // The earlier functions of the group were read before it was known that a keyword is a name in them.
        if hides_keyword {
            self.jump(start);
            self.diagnostics.truncate(reported);
            functions = self.described(meta, "and", Self::function)?;
        }
        Ok(DecKind::Fun { type_vars, functions })
    }

    fn function(&mut self, meta: Meta) -> Parsed<Function> {
        let mut first: Option<(Ident, usize)> = None;
        let clauses = self.barred(|p| {
            p.separated("|", |p| {
                let start = p.at;
                let (name, pats) = p.nested(Self::clause_head)?;
                let (first, arity) = first.get_or_insert_with(|| (name.clone(), pats.len()));
                if first.name != name.name {
                    return Err(p.fail_from(start, Problem::ClauseName { first: first.name.clone(), found: name.name }));
                }
                if *arity != pats.len() {
                    return Err(p.fail_from(start, Problem::ClauseArity { first: *arity, found: pats.len() }));
                }
                if p.scope.is_keyword(&name.name) {
                    p.scope.bind(&name.name);
                }
                p.clause(start, pats)
            })
        })?;
        let (name, _) = first.ok_or_else(|| self.expected("a function name"))?;
        Ok(Function { meta, name, clauses })
    }

    fn clause(&mut self, start: usize, pats: Vec<Pat>) -> Parsed<Clause> {
        let result = if self.at_soft_claim() { None } else { self.claim()?.map(|(ty, _)| ty) };
        self.expect("=")?;
        let mark = self.scope.mark();
        pats.iter().for_each(|pat| self.scope.bind_pattern(pat));
        let body = self.expression()?;
        self.scope.restore(mark);
        Ok(Clause { span: self.span_from(start), pats, result, body })
    }

    /// `f p q`, `p + q` or `(p + q) r`.
    fn clause_head(&mut self) -> Parsed<(Ident, Vec<Pat>)> {
        let (start, next) = (self.at, self.ahead(1));
        let is_operand = next.is_name() && self.scope.fixity(&next.word).is_some();
        if self.word() == "op" || (self.at_nonfix_name() && !is_operand) {
            let name = self.declared_name("a function name")?;
            if !self.at_atomic_pattern() {
                return Err(self.expected("a parameter"));
            }
            return Ok((name, self.parameters(Vec::new())?));
        }
        if !self.at_atomic_pattern() {
            return Err(self.missing_operand("a function name"));
        }
        let mut head = self.atomic_pattern()?;
        let is_bare = self.word() != "=" && self.fixity_here().is_some();
        if is_bare {
            let (operator, right) = (self.take_ident(), self.atomic_pattern()?);
            head = Pat::join(head, operator, right, self.span_from(start));
        }
        match head.kind {
            PatKind::Apply(name, pair) if is_bare => Ok((name, vec![*pair])),
            PatKind::Apply(name, pair) if self.scope.fixity(&name.name).is_some() => {
                Ok((name, self.parameters(vec![*pair])?))
            }
            _ => {
                self.jump(start);
                Err(self.expected("a function name"))
            }
        }
    }

    fn parameters(&mut self, mut pats: Vec<Pat>) -> Parsed<Vec<Pat>> {
        while self.at_atomic_pattern() {
            self.deepen()?;
            pats.push(self.atomic_pattern()?);
        }
        Ok(pats)
    }

    pub(super) fn at_primitive(&self) -> bool {
        let skip = usize::from(self.word() == "unsafe" && self.scope.is_keyword("unsafe"));
        let word = if skip == 0 { self.word() } else { &self.ahead(1).word };
        word == "primitive" && &*self.ahead(skip + 1).word == "val" && self.scope.is_keyword("primitive")
    }

    pub(super) fn primitive(&mut self, meta: Meta) -> Parsed<DecKind> {
        let trusted = self.eat("unsafe");
        self.jump(self.at + 2);
        let name = self.declared_name("the primitive's name")?;
        self.expect_operator(":")?;
        let ty = self.ty()?;
        self.expect("=")?;
        // The path takes its meaning from the place of its first token, not from the parentheses of a fragment.
        let start = self.at + usize::from(self.word() == "(");
        let is_quoted = matches!(self.token().kind, Kind::Literal(_));
        let path = self.rust_path()?;
        if !is_rust_path(&path) || (is_quoted && path.starts_with('$')) {
            return Err(self.fail_from(start, Problem::BadPath));
        }
        self.scope.bind(&name.name);
        Ok(DecKind::Primitive(Primitive { meta, trusted, name, ty, path, path_span: self.span_from(start) }))
    }

    fn rust_path(&mut self) -> Parsed<String> {
        if let Kind::Literal(Literal::String(bytes)) = &self.token().kind {
            self.bump();
            return Ok(String::from_utf8_lossy(bytes).into_owned());
        }
        // A `macro_rules!` fragment comes in parentheses.
        let opener = self.at;
        let is_wrapped = self.eat("(");
        let root = if self.eat("::") { "::" } else { "" };
        let names = self.separated("::", |p| {
            // After `::` an ML keyword can only be meant as a Rust name.
            let is_word = p.previous_word() == "::" && p.word().starts_with(|c: char| c.is_ascii_alphabetic());
            if is_word { Ok(p.take_ident().name) } else { Ok(p.plain_name("a Rust path")?.name) }
        })?;
        if is_wrapped {
            self.close(")", opener)?;
        }
        Ok(format!("{root}{}", names.join("::")))
    }
}

/// `f x = e;` is a declaration that lacks its keyword, not a comparison whose result is thrown away.
fn is_equation(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Apply(function, _) if matches!(&function.kind, ExprKind::Name(name) if &**name == "="))
}

fn is_rust_path(path: &str) -> bool {
    let is_name = |name: &str| {
        name != "_"
            && name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
    };
    let relative = path.strip_prefix("::").or_else(|| path.strip_prefix("$crate::")).unwrap_or(path);
    relative.split("::").all(|name| is_name(name.strip_prefix("r#").unwrap_or(name)))
}
