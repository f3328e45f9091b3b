//! One name for a function at several ML types, and `From` for the members of a union.

use crate::emit::Target;
use crate::emit::syntax::{Name, generics, ident};
use crate::lower::export::{Injection, Overload};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub fn overload(overload: &Overload, target: &Target) -> TokenStream {
    let (name, attributes) = (target.name(&overload.heading), target.attributes(&overload.heading));
    let (arguments, params) =
        (ident(&overload.trait_name), overload.params.iter().map(|param| ident(param)).collect::<Vec<_>>());
    let types: Vec<_> = (0..params.len()).map(|position| format_ident!("Arg_{position}")).collect();
    let cases = overload.cases.iter().map(|case| {
        let (generics, types, result, wrapper) =
            (generics(&case.generics, false), &case.params, &case.result, ident(&case.wrapper));
        quote! {
            impl #generics #arguments for (#(#types,)*) {
                type Output = #result;

                #[track_caller]
                fn call(self, _: __Seal) -> #result {
                    let (#(#params,)*) = self;
                    self::#wrapper(#(#params),*)
                }
            }
        }
    });
    let doc = format!(" The lists of arguments that [`{name}`] takes.");
    quote! {
        #[doc = #doc]
        pub trait #arguments {
            /// What it returns for them.
            type Output;

            #[doc(hidden)]
            fn call(self, seal: __Seal) -> Self::Output;
        }

        #(#cases)*

        #attributes
        #[track_caller]
        pub fn #name<#(#types),*>(#(#params: #types),*) -> <(#(#types,)*) as #arguments>::Output
        where
            (#(#types,)*): #arguments,
        {
            #arguments::call((#(#params,)*), __Seal)
        }
    }
}

pub fn injection(Injection { member, union, variant }: &Injection) -> TokenStream {
    let variant = Name(variant);
    quote! {
        impl rt::From<#member> for #union {
            fn from(member: #member) -> Self { #variant(member) }
        }
    }
}
