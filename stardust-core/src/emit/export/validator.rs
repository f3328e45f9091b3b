//! The module `valid`.

use crate::emit::syntax::ident;
use crate::lower::export::{CHECK, Validator};
use proc_macro2::TokenStream;
use quote::quote;

pub fn module(validators: &[Validator]) -> TokenStream {
    let functions = (0_i64..).zip(validators).map(|(number, validator)| function(number, validator));
    quote!(mod valid { use super::{rt, types::*, valid}; #(#functions)* })
}

fn function(number: i64, validator: &Validator) -> TokenStream {
    let (name, check, ty) = (ident(&validator.name), ident(CHECK), &validator.ty);
    let generics = validator.generics.iter().map(|param| ident(param));
    let outer: Vec<_> = validator.outer.iter().map(|param| ident(param)).collect();
    let arms = validator.arms.iter().map(|(pat, body)| quote!(#pat => #body));
    quote! {
        pub(super) fn #name<#(#generics: 'static),*>(#check: &mut rt::Check, value: &#ty, #(#outer: rt::Ix),*) -> rt::Verdict {
            #check.visit(#number, value, &[#(#outer),*], &|#check| match value { #(#arms)* _ => {} })
        }
    }
}
