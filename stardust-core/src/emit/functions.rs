//! The items of the module `raw`.

use super::syntax::{generics, ident};
use crate::lower::rust::{Dispatch, Function};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub fn function(function: &Function) -> TokenStream {
    let Function { result, body, .. } = function;
    let (name, generics) = (ident(&function.name), generics(&function.generics, function.lifetime));
    if function.lazy {
        return quote! {
            pub(super) fn #name() -> #result {
                rt::thread_local!(static VALUE: rt::Lazy<#result> = const { rt::Lazy::new() });
                rt::Lazy::force(&VALUE, || #body)
            }
        };
    }
    let (pats, types) = (function.params.iter().map(|param| &param.0), function.params.iter().map(|param| &param.1));
    let inline = function.inline.then(|| quote!(#[inline(always)]));
    quote!(#inline pub(super) fn #name #generics (#(#pats: #types),*) -> #result #body)
}

pub fn dispatch(dispatch: &Dispatch) -> TokenStream {
    let (name, variants) = (ident(&dispatch.name), dispatch.variants.iter().map(|variant| ident(variant)));
    let params: Vec<_> = (0..dispatch.variants.len()).map(|position| format_ident!("T{position}")).collect();
    quote!(pub(super) enum #name<#(#params),*> { #(#variants(#params)),* })
}
