//! Patterns.

use super::{Parsed, Parser};
use crate::syntax::ast::{Ident, Literal, Name, Pat, PatKind};
use crate::syntax::error::Problem;
use std::collections::BTreeSet;

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<Pat> {
        self.nested(|p| {
            let start = p.at;
            let pat = p.infix()?;
            p.pattern_suffixes(start, pat)
        })
    }

    fn pat_from(&self, start: usize, kind: PatKind) -> Pat {
        Pat { span: self.span_from(start), kind }
    }

    /// Any number of `: T`, then perhaps `as p`.
    fn pattern_suffixes(&mut self, start: usize, mut pat: Pat) -> Parsed<Pat> {
        while !self.at_soft_claim()
            && let Some((ty, _)) = self.claim()?
        {
            self.deepen()?;
            pat = self.pat_from(start, PatKind::Annotated(Box::new(pat), Box::new(ty)));
        }
        if self.word() != "as" {
            return Ok(pat);
        }
        let (variable, ty) = match pat.kind {
            PatKind::Annotated(variable, ty) => (*variable, Some(ty)),
            _ => (pat, None),
        };
        let PatKind::Name(name) = variable.kind else { return Err(self.expected("the end of the pattern")) };
        self.bump();
        let mut inner = self.pattern()?;
        if let Some(ty) = ty {
            inner = Pat { span: inner.span, kind: PatKind::Annotated(Box::new(inner), ty) };
        }
        Ok(self.pat_from(start, PatKind::As(Ident { name, span: variable.span }, Box::new(inner))))
    }

    /// An atomic pattern, or a constructor applied to one.
    pub(super) fn constructed_pattern(&mut self) -> Parsed<Pat> {
        let start = self.at;
        let is_name = self.word() == "op" || self.at_nonfix_name();
        match self.atomic_pattern()? {
            Pat { kind: PatKind::Name(name), span } if is_name && self.at_atomic_pattern() => {
                let arg = self.atomic_pattern()?;
                Ok(self.pat_from(start, PatKind::Apply(Ident { name, span }, Box::new(arg))))
            }
            // As in the usual ML compilers, `x :: rest as _ :: _` needs no parentheses.
            pat @ Pat { kind: PatKind::Name(_), .. } if self.word() == "as" => self.pattern_suffixes(start, pat),
            pat => Ok(pat),
        }
    }

    pub(super) fn at_atomic_pattern(&self) -> bool {
        matches!(self.word(), "_" | "(" | "[" | "{" | "op") || self.at_literal() || self.at_nonfix_name()
    }

    pub(super) fn atomic_pattern(&mut self) -> Parsed<Pat> {
        let start = self.at;
        let kind = match self.word() {
            "_" => {
                self.bump();
                PatKind::Wildcard
            }
            "(" => match <[Pat; 1]>::try_from(self.bracketed(")", Self::pattern)?) {
                Ok([only]) => return Ok(only),
                Err(parts) => PatKind::Tuple(parts),
            },
            // Each item stands for one more `::`.
            "[" => PatKind::List(self.bracketed("]", |p| p.deepen().and_then(|()| p.pattern()))?),
            "{" => self.record_pattern()?,
            "op" => PatKind::Name(self.declared_name("a name")?.name),
            _ if self.at_literal() => match self.literal()? {
                Literal::Real(_) => return Err(self.fail(start, Problem::RealPattern)),
                literal => PatKind::Literal(literal),
            },
            // `Colour.Red` would be taken for a variable, and match everything.
            word if word.contains('.') && self.previous_word() != "val" => return Err(self.expected("a pattern")),
            _ if self.at_nonfix_name() => PatKind::Name(self.take_ident().name),
            _ => return Err(self.missing_operand("a pattern")),
        };
        Ok(self.pat_from(start, kind))
    }

    fn record_pattern(&mut self) -> Parsed<PatKind> {
        let (mut seen, mut flexible) = (BTreeSet::new(), false);
        let fields = self.bracketed("}", |p| {
            flexible = p.eat("...");
            match flexible {
                true if p.word() == "}" => Ok(None),
                true => Err(p.expected("`}`")),
                false => p.nested(|p| p.field_pattern(&mut seen)).map(Some),
            }
        })?;
        let is_unit = fields.is_empty();
        let fields = fields.into_iter().flatten().collect();
        Ok(if is_unit { PatKind::Tuple(Vec::new()) } else { PatKind::Record { fields, flexible } })
    }

    fn field_pattern(&mut self, seen: &mut BTreeSet<Name>) -> Parsed<(Ident, Pat)> {
        let (start, can_be_variable) = (self.at, self.token().is_name());
        let label = self.new_label(seen)?;
        if can_be_variable && self.word() != "=" {
            let variable = self.pat_from(start, PatKind::Name(label.name.clone()));
            return Ok((label, self.pattern_suffixes(start, variable)?));
        }
        self.expect("=")?;
        Ok((label, self.pattern()?))
    }
}
