//! The declarations that Standard ML lacks: annotations, datasorts and index declarations.

use super::declaration::starts_declaration;
use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::source::Kind;

impl Parser<'_> {
    /// After `val`, tells the annotation `x : T` from the binding `x : T = e`.
    pub(super) fn at_value_annotation(&self) -> bool {
        let name = usize::from(self.word() == "op");
        let is_named = self.ahead(name).is_name() || name == 1;
        let colon = &*self.ahead(name + 1).word;
        if !is_named || !(colon == ":" || colon == ":-") {
            return false;
        }
        let mut brackets = 0_usize;
        for token in self.tokens.iter().skip(self.at + name + 2) {
            match &*token.word {
                "(" | "[" | "{" => brackets += 1,
                ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
                word if starts_declaration(word) || matches!(word, "]*)" | "in" | "end" | ";") => break,
                "and" if brackets == 0 => break,
                "=" | "as" if brackets == 0 => return false,
                _ => {}
            }
        }
        true
    }

    pub(super) fn value_annotation(&mut self, meta: Meta) -> Parsed<DecKind> {
        let name = self.declared_name("a name")?;
        if !self.eat_operator(":") {
            return Err(self.expected_helped("`:`", "the annotations of a `fun … and …` group go before the group"));
        }
        let alternatives = self.separated(",", Self::alternative)?;
        Ok(DecKind::ValAnnotation(ValAnnotation { meta, name, alternatives }))
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let start = self.at;
        let mut context = Vec::new();
        if self.token().is_name() && &*self.ahead(1).word == ":" {
            context = self.separated(",", Self::assumption)?;
            self.expect_operator("|-")?;
        } else {
            self.eat_operator("|-");
        }
        let ty = self.ty()?;
        Ok(Alternative { span: self.span_from(start), context, ty })
    }

    fn assumption(&mut self) -> Parsed<Assumption> {
        let name = self.declared_name("a variable")?;
        self.expect(":")?;
        let start = self.at;
        let is_complete = |p: &Self| p.word() == "," || p.operator() == "|-";
        let as_sort = self.sort().ok().filter(|_| is_complete(self));
        let sort_end = (self.at, self.split);
        self.jump(start);
        let as_type = self.ty();
        if as_sort.is_none() {
            return Ok(Assumption { name, as_sort, as_type: Some(as_type?) });
        }
        let as_type = as_type.ok().filter(|_| (self.at, self.split) == sort_end);
        (self.at, self.split) = sort_end;
        Ok(Assumption { name, as_sort, as_type })
    }

    pub(super) fn datatype_index(&mut self, meta: Meta) -> Parsed<DecKind> {
        let (params, name) = (self.type_parameters()?, self.plain_name("a type name")?);
        self.expect("with")?;
        Ok(DecKind::DatatypeIndex { meta, params, name, sort: self.sort()? })
    }

    pub(super) fn subsorts(&mut self, meta: Meta) -> Parsed<DecKind> {
        let (params, datatype) = (self.type_parameters()?, self.plain_name("a type name")?);
        self.expect(":")?;
        let mut pairs = Vec::new();
        loop {
            let mut below = self.plain_name("a datasort")?;
            if !self.at_subsort_sign(0) {
                return Err(self.expected("`<`"));
            }
            while self.at_subsort_sign(0) {
                self.bump();
                let above = self.plain_name("a datasort")?;
                pairs.push((std::mem::replace(&mut below, above.clone()), above));
            }
            if !(self.word() == ";" && matches!(self.ahead(1).kind, Kind::Name) && self.at_subsort_sign(2)) {
                return Ok(DecKind::Subsorts { meta, params, datatype, pairs });
            }
            self.bump();
        }
    }

    fn at_subsort_sign(&self, ahead: usize) -> bool {
        matches!(&*self.ahead(ahead).word, "<" | "<=")
    }

    pub(super) fn datacon(&mut self, meta: Meta) -> Parsed<DecKind> {
        let name = self.declared_name("a constructor")?;
        self.expect_operator(":")?;
        Ok(DecKind::Datacon { meta, name, ty: self.ty()? })
    }

    pub(super) fn index_sort(&mut self) -> Parsed<DecKind> {
        let name = self.plain_name("the sort's name")?;
        self.expect("=")?;
        Ok(DecKind::IndexSort { name, sort: self.sort()? })
    }

    /// `FT, LBF : dim`
    pub(super) fn index_constants(&mut self, mut meta: Meta) -> Parsed<Vec<DecKind>> {
        let constant = |Binder { name, sort }| DecKind::IndexConstant { meta: std::mem::take(&mut meta), name, sort };
        Ok(self.sorted_names("the constant's name")?.into_iter().map(constant).collect())
    }

    pub(super) fn index_datatype(&mut self) -> Parsed<IndexDatatype> {
        let name = self.plain_name("the sort's name")?;
        self.expect("=")?;
        let constructors = self.separated("|", |p| {
            let name = p.plain_name("an index constructor")?;
            Ok((name, if p.eat("of") { Some(p.sort()?) } else { None }))
        })?;
        Ok(IndexDatatype { name, constructors })
    }
}
