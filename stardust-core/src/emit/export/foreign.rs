//! The module `foreign`, through which raw code calls Rust.

use crate::emit::syntax::{generics, ident, placed};
use crate::emit::{Target, from_inside};
use crate::lower::export::{ForeignBody, ForeignFunction};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub fn module(functions: &[ForeignFunction], target: &Target) -> TokenStream {
    let functions = functions.iter().map(|function| {
        let ForeignFunction { params, result, .. } = function;
        let (name, generics) = (ident(&function.name), generics(&function.generics, false));
        let args: Vec<_> = (0..params.len()).map(|position| format_ident!("arg{position}")).collect();
        let body = match &function.body {
            ForeignBody::Rust { path, span } => {
                let path = placed(user_path(path), (target.locate)(*span));
                quote!(#path(#(#args),*))
            }
        };
        quote!(pub(super) fn #name #generics (#(#args: #params),*) -> #result { #body })
    });
    quote!(mod foreign { use super::super::*; use super::{rt, types::*}; #(#functions)* })
}

/// A path that was written beside the macro call, as it reads from here.
fn user_path(path: &str) -> TokenStream {
    let tokens: TokenStream = path.trim_start_matches('$').parse().unwrap_or_default();
    if path.contains("::") { from_inside(&from_inside(&tokens)) } else { quote!(super::super::#tokens) }
}
