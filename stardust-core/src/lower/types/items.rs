//! The enums, structs and aliases of the generated module.

use super::layout::has;
use super::records::Record;
use super::{Storage, TypeScope, Types};
use crate::infer::tree::{Attribute, DataId, ExnId, Header, Program, Scope, Ty, TyCon};
use crate::lower::ir::Shape;
use crate::lower::names::{Names, camel, snake};
use crate::lower::rust::{Heading, Type, TypeItem, TypeKind, Variant};
use crate::span::Span;

impl Types<'_> {
    /// `withheld` is the variant of `Exn` that the boundary adds.
    pub fn items(&self, withheld: Option<&str>) -> Vec<TypeItem> {
        let declared = (0..self.datatypes.len()).filter(|&id| !self.datatypes[id].is_empty());
        let mut items: Vec<TypeItem> = declared.map(|id| self.enum_item(DataId(id as u32))).collect();
        items.extend(self.records.all.values().map(|record| self.struct_item(record)));
        items.extend(self.records.aliases.iter().map(|(position, name)| self.alias_item(*position, name)));
        items.extend(self.has_exn.then(|| self.exn_item(withheld)));
        items
    }

    fn enum_item(&self, id: DataId) -> TypeItem {
        let data = &self.program[id];
        let scope = self.scope(&data.params);
        let wanted: Vec<_> = data.constructors.iter().map(|con| snake(&self.program[*con].header.name)).collect();
        let mut taken = Names::default();
        data.constructors.iter().for_each(|con| drop(taken.fresh(&self.variants[con.0 as usize])));
        let variants = data.constructors.iter().zip(taken.public_all(&wanted)).map(|(&con, builder)| Variant {
            builder: Some(builder),
            ..self.variant_item(Shape::Con(con), &self.program[con].header, &self.variants[con.0 as usize], &scope)
        });
        let unused = self.layout.unused_params(id).iter().filter_map(|param| scope.name(*param)).map(String::from);
        let is_nested = data.constructors.iter().any(|con| self.storage(Shape::Con(*con)) == Storage::Nested);
        let bounds = if is_nested { self.generics(&scope) } else { Vec::new() };
        TypeItem {
            heading: heading(&data.header, self.datatype(id)),
            exported: data.header.scope == Scope::Exported || data.is_union,
            params: scope.names(),
            derives: self.derives(self.layout.can_be_copy(id), data.equality),
            kind: TypeKind::Enum { variants: variants.collect(), unused: unused.collect(), bounds },
        }
    }

    fn exn_item(&self, withheld: Option<&str>) -> TypeItem {
        let shapes = || (0..self.exceptions.len()).map(|id| Shape::Exn(ExnId(id as u32)));
        let variants = shapes().zip(&self.program.exceptions).zip(&self.exceptions);
        let variants = variants
            .map(|((shape, exception), name)| self.variant_item(shape, &exception.header, name, &TypeScope::default()));
        let visible = shapes().filter(|shape| !matches!(self.storage(*shape), Storage::Generated { .. }));
        let equality = visible.flat_map(|shape| self.fields(shape)).all(|ty| self.has_partial_eq(&ty, true));
        let faults = self.program.exceptions.iter().zip(&self.exceptions).filter(|(exception, _)| exception.is_fault);
        let faults = faults.map(|(exception, name)| (exception.header.name.to_string(), name.clone()));
        let docs = vec![" An exception of this block.".into()];
        TypeItem {
            heading: Heading { name: "Exn".into(), span: Span::NOWHERE, docs, attributes: Vec::new() },
            exported: true,
            params: Vec::new(),
            derives: self.derives(false, equality),
            kind: TypeKind::Exceptions {
                variants: variants.chain(withheld.map(withheld_variant)).collect(),
                faults: faults.collect(),
            },
        }
    }

    fn variant_item(&self, shape: Shape, header: &Header, name: &str, scope: &TypeScope) -> Variant {
        let fields: Vec<Type> = self.fields(shape).iter().map(|ty| self.rust(ty, scope)).collect();
        let together = || vec![Type::product(fields.clone())];
        let pointer = match self.storage(shape) {
            Storage::Inline | Storage::Link => None,
            Storage::Node => Some(self.shared("rt::Node", together())),
            Storage::Nested => Some(Type::named("rt::Nested", together())),
            Storage::Generated { erased: false } => Some(Type::named("rt::Generated", together())),
            Storage::Generated { erased: true } => Some(Type::named("rt::Generated", vec![Type::plain("rt::Erased")])),
        };
        let mut heading = heading(header, name);
        if matches!(self.storage(shape), Storage::Generated { .. }) {
            heading.attributes.push(Attribute { text: "doc(hidden)".into(), span: Span::NOWHERE });
        }
        Variant { heading, fields, pointer, builder: None }
    }

    fn struct_item(&self, record: &Record) -> TypeItem {
        let (mut params, mut taken) = (Vec::new(), Names::default());
        let mut field = |(name, fixed): (&String, &Option<Ty>)| match fixed {
            Some(ty) => (name.clone(), self.rust(ty, &TypeScope::default())),
            None => {
                params.push(taken.fresh_beside(&self.names, &camel(name)));
                (name.clone(), Type::plain(&params[params.len() - 1]))
            }
        };
        let fields = record.fields.iter().zip(&record.fixed).map(&mut field).collect();
        let header = record.abbreviation.map(|position| &self.program.abbreviations[position].header);
        let anonymous =
            || Heading { name: record.name.clone(), span: Span::NOWHERE, docs: Vec::new(), attributes: Vec::new() };
        let fixed = || record.fixed.iter().flatten();
        TypeItem {
            heading: header.map_or_else(anonymous, |header| heading(header, &record.name)),
            exported: true,
            params,
            derives: self.derives(fixed().all(|ty| self.is_copy(ty)), fixed().all(|ty| self.has_partial_eq(ty, false))),
            kind: TypeKind::Struct(fields),
        }
    }

    fn alias_item(&self, position: usize, name: &str) -> TypeItem {
        let abbreviation = &self.program.abbreviations[position];
        let is_used = |param: &_| has(&abbreviation.ty, &|ty| *ty == Ty::Var(*param));
        let scope = self.scope(&abbreviation.params.iter().copied().filter(is_used).collect::<Vec<_>>());
        let mut heading = heading(&abbreviation.header, name);
        heading.attributes.retain(|attribute| !attribute.text.trim_start().starts_with("derive"));
        let kind = TypeKind::Alias(self.rust(&abbreviation.ty, &scope));
        TypeItem { heading, exported: true, params: scope.names(), derives: Vec::new(), kind }
    }

    pub fn derives(&self, copy: bool, equality: bool) -> Vec<&'static str> {
        let wanted =
            [("Clone", true), ("Copy", copy), ("Debug", true), ("PartialEq", equality || self.layout.any_nested)];
        wanted.into_iter().filter(|(_, wanted)| *wanted).map(|(name, _)| name).collect()
    }

    fn has_partial_eq(&self, ty: &Ty, exn_has: bool) -> bool {
        match ty {
            Ty::Con(TyCon::Ref | TyCon::Array, _) => true,
            Ty::Con(TyCon::Exn, _) => exn_has,
            Ty::Arrow(..) => false,
            Ty::Con(TyCon::Data(id), _) if !self.program[*id].equality => false,
            _ => ty.parts().into_iter().all(|part| self.has_partial_eq(part, exn_has && self.record(ty).is_none())),
        }
    }
}

/// Those of exported datasorts come first, then the rest, then `ValidDict` for each `Dict` of `datatypes`.
pub(super) fn witness_names(program: &Program, datatypes: &[String], names: &mut Names) -> Vec<String> {
    let is_own = |id: usize| program[program.datasorts[id].datatype].own_sort.0 as usize == id;
    let headers: Vec<_> =
        program.datasorts.iter().enumerate().map(|(id, sort)| (!is_own(id)).then_some(&sort.header)).collect();
    let mut witnesses = super::name_all(names, &headers, camel);
    for (data, name) in program.datatypes.iter().zip(datatypes) {
        witnesses[data.own_sort.0 as usize] = names.fresh(&format!("Valid{name}"));
    }
    witnesses
}

fn withheld_variant(name: &str) -> Variant {
    let docs = vec![
        " The name of an exception whose argument holds refined mutable state or a function with a precondition."
            .into(),
    ];
    let heading = Heading { name: name.into(), span: Span::NOWHERE, docs, attributes: Vec::new() };
    Variant { heading, fields: vec![Type::plain("rt::Str")], pointer: None, builder: None }
}

fn heading(header: &Header, name: &str) -> Heading {
    Heading { name: name.into(), span: header.span, docs: header.docs.clone(), attributes: header.attributes.clone() }
}
