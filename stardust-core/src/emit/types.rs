//! The items of the module `types`.

use super::Target;
use super::syntax::{generics, ident};
use crate::lower::export::derived;
use crate::lower::rust::{Heading, Type, TypeItem, TypeKind, Variant};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub fn item(item: &TypeItem, target: &Target) -> TokenStream {
    let (name, attributes) = (target.name(&item.heading), target.attributes(&with_safe_derives(item)));
    let params: Vec<Ident> = item.params.iter().map(|param| ident(param)).collect();
    let params = (!params.is_empty()).then(|| quote!(<#(#params),*>));
    let derives = item.derives.iter().map(|name| ident(name));
    let head = quote!(#attributes #[derive(#(#derives),*)]);
    let from_reference = || {
        let bounded = item.params.iter().map(|param| ident(param));
        quote! {
            impl<#(#bounded: rt::Clone),*> rt::From<&#name #params> for #name #params {
                #[inline]
                fn from(value: &Self) -> Self { rt::Clone::clone(value) }
            }
        }
    };
    match &item.kind {
        TypeKind::Alias(ty) => quote!(#attributes pub type #name #params = #ty;),
        TypeKind::Struct(fields) => {
            let (labels, types) = (fields.iter().map(|field| ident(&field.0)), fields.iter().map(|field| &field.1));
            let from_reference = from_reference();
            quote!(#head pub struct #name #params { #(pub #labels: #types),* } #from_reference)
        }
        TypeKind::Enum { variants, unused, bounds } => {
            let declared = variants.iter().map(|declared| variant(declared, target));
            let unused = (!unused.is_empty()).then(|| {
                let unused = unused.iter().map(|param| ident(param));
                quote!(#[doc(hidden)] __Unused(rt::Unused<(#(#unused,)*)>),)
            });
            let bounded = if bounds.is_empty() { params.clone() } else { Some(generics(bounds, false)) };
            let (builders, from_reference) =
                (variants.iter().map(|variant| builder(variant, target)), from_reference());
            let present = all_present(&name, variants, target);
            quote! {
                #head pub enum #name #params { #(#declared,)* #unused }
                #present
                impl #bounded #name #params { #(#builders)* }
                #from_reference
            }
        }
        TypeKind::Exceptions { variants, faults } => {
            let (declared, error) = (variants.iter().map(|declared| variant(declared, target)), error(faults));
            let present = all_present(&name, variants, target);
            quote!(#head #[non_exhaustive] pub enum #name { #(#declared),* } #present #error)
        }
    }
}

/// Does not compile if a `#[cfg]` has removed a variant. Proved code would take a user's associated constant or
/// function of that name for it, but an import finds only the variant.
fn all_present(name: &Ident, variants: &[Variant], target: &Target) -> TokenStream {
    let at_risk = variants.iter().filter(|variant| !variant.heading.attributes.is_empty());
    let at_risk = at_risk.map(|variant| target.name(&variant.heading));
    quote!(#(use self::#name::#at_risk as _;)*)
}

fn variant(variant: &Variant, target: &Target) -> TokenStream {
    let (name, attributes) = (target.name(&variant.heading), target.attributes(&variant.heading));
    match (&variant.pointer, &variant.fields[..]) {
        (Some(pointer), _) => quote!(#attributes #name(#pointer)),
        (None, []) => quote!(#attributes #name),
        (None, fields) => quote!(#attributes #name(#(#fields),*)),
    }
}

fn builder(variant: &Variant, target: &Target) -> Option<TokenStream> {
    let heading = Heading {
        name: variant.builder.clone()?,
        span: variant.heading.span,
        docs: Vec::new(),
        attributes: Vec::new(),
    };
    let (function, name, types) = (target.name(&heading), ident(&variant.heading.name), &variant.fields);
    let fields: Vec<Ident> = (0..types.len()).map(|position| format_ident!("field{position}")).collect();
    let value = match &variant.pointer {
        Some(pointer @ Type::Path(_)) => quote!(Self::#name(<#pointer>::new((#(#fields),*)))),
        _ if fields.is_empty() => quote!(Self::#name),
        _ => quote!(Self::#name(#(#fields),*)),
    };
    let doc = format!(" Builds a [`Self::{name}`].");
    Some(quote!(#[doc = #doc] #[inline] pub fn #function(#(#fields: #types),*) -> Self { #value }))
}

fn error(faults: &[(String, String)]) -> TokenStream {
    let (variants, faults) = (faults.iter().map(|fault| ident(&fault.1)), faults.iter().map(|fault| ident(&fault.0)));
    quote! {
        impl rt::From<rt::Fault> for Exn {
            fn from(fault: rt::Fault) -> Exn {
                match fault { #(rt::Fault::#faults => Exn::#variants),* }
            }
        }

        impl rt::fmt::Display for Exn {
            fn fmt(&self, f: &mut rt::fmt::Formatter<'_>) -> rt::fmt::Result {
                rt::Debug::fmt(self, f)
            }
        }

        impl rt::Error for Exn {}
    }
}

/// Leaves out any derive of a trait that the item has anyway, since the proofs rest on those being Rust's own. A macro
/// that is named without a path gets one: to import it would bring in a trait too, with its methods.
fn with_safe_derives(item: &TypeItem) -> Heading {
    const BUILT_IN: &[&str] = &["Clone", "Copy", "Debug", "Default", "Eq", "Hash", "Ord", "PartialEq", "PartialOrd"];
    let is_new = |path: &&str| !path.rsplit(':').next().is_some_and(|name| item.derives.contains(&name.trim()));
    let from_here = |path: &str| match path.split(':').next().map(str::trim) {
        Some("self" | "super") => {
            format!("super::super::{}", path.trim_start_matches("self").trim_start_matches([':', ' ']))
        }
        _ if path.contains(':') || BUILT_IN.contains(&path) => path.to_owned(),
        _ => format!("super::super::{path}"),
    };
    let mut heading = item.heading.clone();
    for attribute in heading.attributes.iter_mut().filter(|attribute| !derived(attribute).is_empty()) {
        let paths: Vec<String> = derived(attribute).into_iter().filter(is_new).map(from_here).collect();
        attribute.text = format!("derive({})", paths.join(", "));
    }
    heading
}
