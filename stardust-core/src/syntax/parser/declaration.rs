//! Sequences of declarations, and those that declare types, exceptions and fixity.

use super::scope::Fixity;
use super::{Parsed, Parser};
use crate::syntax::ast::*;
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;

impl Parser<'_> {
    pub(super) fn top_level(&mut self) -> Vec<Dec> {
        let mut decs = Vec::new();
        while !self.at_end() {
            let start = self.at;
            let failure = match self.declarations() {
                Ok(more) if self.at > start => {
                    decs.extend(more);
                    continue;
                }
                Ok(_) => self.expected("a declaration"),
                Err(failure) => failure,
            };
            decs.push(self.recover(start, *failure));
        }
        decs
    }

    /// Declarations up to `in`, `end` or the end of the program, or inside a term up to anything else.
    pub(super) fn declarations(&mut self) -> Parsed<Vec<Dec>> {
        let (mut decs, mut meta) = (Vec::new(), Meta::default());
        loop {
            self.read_meta(&mut meta);
            match self.word() {
                ";" => self.bump(),
                "(*[" | "]*)" => {
                    self.in_annotation = self.word() == "(*[";
                    self.bump();
                }
                _ if self.at_end() || (self.at_end_of_declarations() && !self.in_annotation) => {
                    self.reject_attributes(&meta);
                    return Ok(decs);
                }
                _ => self.declaration_or_error(std::mem::take(&mut meta), &mut decs)?,
            }
        }
    }

    fn at_end_of_declarations(&self) -> bool {
        matches!(self.word(), "in" | "end") || (self.in_term && !self.at_declaration())
    }

    fn declaration_or_error(&mut self, meta: Meta, decs: &mut Vec<Dec>) -> Parsed<()> {
        let (start, mark, in_annotation) = (self.at, self.scope.mark(), self.in_annotation);
        match self.nested(|p| p.declaration(meta, decs)) {
            Err(failure) if !self.in_term => {
                self.scope.restore(mark);
                self.in_annotation = in_annotation;
                decs.push(self.recover(start, *failure));
                Ok(())
            }
            outcome => outcome,
        }
    }

    pub(super) fn at_declaration(&self) -> bool {
        starts_declaration(self.word()) || self.at_primitive() || matches!(self.token().kind, Kind::Attribute(_))
    }

    fn declaration(&mut self, meta: Meta, decs: &mut Vec<Dec>) -> Parsed<()> {
        let start = self.at;
        let kinds = match self.word() {
            _ if self.at_primitive() => vec![self.primitive(meta)?],
            _ if !self.at_declaration() => vec![self.statement(meta)?],
            keyword => {
                self.bump();
                self.after_keyword(keyword, meta)?
            }
        };
        if self.in_annotation && kinds.iter().any(is_code) {
            return Err(self.fail(start, Problem::CodeInAnnotation));
        }
        // What follows a declaration without starting another is most likely a broken part of it.
        let is_followed_well = matches!(self.word(), ";" | "]*)") || self.at_end() || self.at_declaration();
        let closes_block = matches!(self.word(), "in" | "end") && self.depth > 1;
        if !(is_followed_well || closes_block || self.in_term || self.starts_line_like(start)) {
            return Err(self.expected("the end of the declaration"));
        }
        decs.extend(kinds.into_iter().map(|kind| Dec { span: self.span_from(start), kind }));
        Ok(())
    }

    fn after_keyword(&mut self, keyword: &str, meta: Meta) -> Parsed<Vec<DecKind>> {
        if matches!(keyword, "local" | "infix" | "infixr" | "nonfix" | "indexsort" | "indexdatatype") {
            self.reject_attributes(&meta);
        }
        let kind = match keyword {
            "val" if self.at_value_annotation() => return self.described(meta, "and", Self::value_annotation),
            "val" => self.val(meta)?,
            "fun" => self.fun(meta)?,
            "type" => DecKind::Type(self.described(meta, "and", Self::type_binding)?),
            "datatype" if self.word_after_type_name() == "with" => {
                return self.described(meta, "and", Self::datatype_index);
            }
            "datatype" => self.datatypes(meta)?,
            "abstype" => self.abstype(meta)?,
            "exception" => DecKind::Exception(self.described(meta, "and", Self::exception)?),
            "local" => self.local()?,
            "datasort" if self.word_after_type_name() == ":" => return self.described(meta, "and", Self::subsorts),
            "datasort" => DecKind::Grammar(self.described(meta, "and", Self::datatype)?),
            "datacon" => return self.described(meta, "and", Self::datacon),
            "indexsort" => return self.separated("and", Self::index_sort),
            "indexconstant" => return self.index_constants(meta),
            "indexdatatype" => DecKind::IndexDatatype(self.separated("and", Self::index_datatype)?),
            "infix" | "infixr" | "nonfix" => return self.fixity_declaration(keyword).map(|()| Vec::new()),
            _ => return Err(self.fail(self.at - 1, Problem::Unsupported("modules"))),
        };
        Ok(vec![kind])
    }

    fn reject_attributes(&mut self, meta: &Meta) {
        if let Some(attribute) = meta.attributes.first() {
            self.diagnostics.push(Problem::MisplacedAttribute.at(attribute.span));
        }
    }

    /// What follows the parameters and name that start at the current token.
    fn word_after_type_name(&self) -> &str {
        let is_parameter = |ahead: &usize| {
            let token = self.ahead(*ahead);
            matches!(token.kind, Kind::TypeVar) || matches!(&*token.word, "(" | "," | ")")
        };
        &self.ahead((0..).take_while(is_parameter).count() + 1).word
    }

    fn type_binding(&mut self, meta: Meta) -> Parsed<TypeBinding> {
        let (params, name) = (self.type_parameters()?, self.plain_name("a type name")?);
        let index_parameter = |p: &mut Self| {
            let name = p.plain_name("an index variable")?;
            Ok((name, if p.eat_operator(":") { Some(p.sort()?) } else { None }))
        };
        let indices = if self.word() == "(" { self.bracketed(")", index_parameter)? } else { Vec::new() };
        self.expect_operator("=")?;
        Ok(TypeBinding { meta, params, name, indices, ty: self.ty()? })
    }

    fn datatypes(&mut self, meta: Meta) -> Parsed<DecKind> {
        let datatypes = self.described(meta, "and", Self::datatype)?;
        let constructors = datatypes.iter().flat_map(|datatype| &datatype.constructors);
        constructors.for_each(|constructor| self.scope.bind(&constructor.name.name));
        let has_types = self.eat("withtype");
        let with_types = if has_types { self.described(Meta::default(), "and", Self::type_binding)? } else { vec![] };
        Ok(DecKind::Datatype { datatypes, with_types })
    }

    fn datatype(&mut self, meta: Meta) -> Parsed<Datatype> {
        let (params, name) = (self.type_parameters()?, self.plain_name("a type name")?);
        self.expect("=")?;
        if self.word() == "datatype" && self.token().start.line == self.tokens[self.at - 1].start.line {
            self.bump();
            return Err(self.fail(self.at - 1, Problem::Unsupported("datatype replication")));
        }
        let constructors = self.barred(|p| p.described(Meta::default(), "|", Self::constructor))?;
        Ok(Datatype { meta, params, name, constructors })
    }

    fn constructor(&mut self, meta: Meta) -> Parsed<Constructor> {
        let name = self.declared_name("a constructor")?;
        Ok(Constructor { meta, name, arg: if self.eat("of") { Some(self.ty()?) } else { None } })
    }

    /// `abstype d with decs end` is read as `local datatype d in type t = t decs end`.
    fn abstype(&mut self, meta: Meta) -> Parsed<DecKind> {
        let start = self.at - 1;
        let kind = self.datatypes(meta)?;
        let span = self.span_from(start);
        let DecKind::Datatype { datatypes, with_types } = &kind else { return Ok(kind) };
        let names = datatypes.iter().map(same_type).chain(with_types.iter().cloned()).collect();
        self.close("with", start)?;
        let mut decs = self.declarations()?;
        self.close("end", start)?;
        decs.insert(0, Dec { span, kind: DecKind::Type(names) });
        Ok(DecKind::Local(vec![Dec { span, kind }], decs))
    }

    fn exception(&mut self, meta: Meta) -> Parsed<Exception> {
        let name = self.declared_name("the exception's name")?;
        self.scope.bind(&name.name);
        let definition = if self.eat("=") {
            ExceptionDefinition::Alias(self.declared_name("an exception")?)
        } else {
            ExceptionDefinition::New(if self.eat("of") { Some(self.ty()?) } else { None })
        };
        Ok(Exception { meta, name, definition })
    }

    fn local(&mut self) -> Parsed<DecKind> {
        let (start, outer) = (self.at - 1, self.scope.mark());
        let hidden = self.declarations()?;
        self.close("in", start)?;
        let inner = self.scope.mark();
        let visible = self.declarations()?;
        self.close("end", start)?;
        self.scope.forget(outer, inner);
        Ok(DecKind::Local(hidden, visible))
    }

    fn fixity_declaration(&mut self, keyword: &str) -> Parsed<()> {
        let precedence = match self.token().kind {
            Kind::Int(digit @ 0..=9) if keyword != "nonfix" => {
                self.bump();
                digit as u8
            }
            Kind::Int(_) if keyword != "nonfix" => return Err(self.fail(self.at, Problem::BadPrecedence)),
            _ => 0,
        };
        if !self.token().is_name() {
            return Err(self.expected("a name"));
        }
        while self.token().is_name() && !self.at_primitive() {
            let name = self.take_ident().name;
            let fixity = Fixity { precedence, is_right: keyword == "infixr" };
            self.scope.declare(name, (keyword != "nonfix").then_some(fixity));
        }
        Ok(())
    }
}

pub(super) fn starts_declaration(word: &str) -> bool {
    matches!(word, "val" | "fun" | "type" | "datatype" | "abstype" | "exception" | "local" | "open" | "(*[")
        || matches!(word, "infix" | "infixr" | "nonfix" | "datasort" | "datacon")
        || matches!(word, "indexsort" | "indexconstant" | "indexdatatype")
}

/// Whether Standard ML, which skips annotations, would miss the declaration.
fn is_code(kind: &DecKind) -> bool {
    use DecKind::{Datatype, Exception, Fun, Local, Val};
    matches!(kind, Val { .. } | Fun { .. } | Datatype { .. } | Exception(_) | Local(..))
}

fn same_type(Datatype { params, name, .. }: &Datatype) -> TypeBinding {
    let args = params.iter().map(|param| Type { span: param.span, kind: TypeKind::Var(param.clone()) }).collect();
    let ty = Type { span: name.span, kind: TypeKind::Named { args, name: name.clone(), indices: Vec::new() } };
    TypeBinding { meta: Meta::default(), params: params.clone(), name: name.clone(), indices: Vec::new(), ty }
}
