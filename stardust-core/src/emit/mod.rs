//! Writes a lowered module as tokens. It makes no decisions, and relies on no hygiene, since the tokens may be printed.
//!
//! ```text
//! mod __stardust_1a2b3c4d {
//!     mod types { … }      every enum, struct and witness; those that the program exports are re-exported
//!     mod raw { … }        the program's functions, which make no entry checks
//!     mod valid { … }      the validators
//!     mod foreign { … }    calls back into Rust, and soft claims
//!     pub fn …             the wrappers
//! }
//! pub use __stardust_1a2b3c4d::*;
//! ```
//!
//! The inner modules are private, so the Rust next to the macro call can reach only the wrappers and the exported types.
//! They import nothing from it either, so nothing that it declares can change their meaning.

mod export;
mod functions;
mod syntax;
mod types;

use crate::lower::Module;
use crate::lower::rust::Heading;
use crate::span::Span;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syntax::ident;

/// Where the tokens are going.
pub struct Target<'a> {
    /// The path of the runtime crate, or of one that re-exports it.
    pub runtime: TokenStream,
    /// The place to give a name that is declared at a span.
    pub locate: &'a dyn Fn(Span) -> proc_macro2::Span,
}

pub fn emit(module: &Module, target: &Target) -> TokenStream {
    let (name, runtime) = (ident(&module.name), from_inside(&target.runtime));
    let types = module.types.iter().map(|item| types::item(item, target));
    let witnesses = module.boundary.witnesses.iter().filter(|witness| witness.exported).map(|witness| &witness.heading);
    let exported = module.types.iter().filter(|item| item.exported).map(|item| &item.heading).chain(witnesses);
    let opaques = module.boundary.opaques.iter().map(|opaque| ident(&opaque.name));
    let exported = exported.map(|heading| target.name(heading)).chain(opaques);
    let functions = module.functions.iter().map(functions::function);
    let dispatches = module.dispatches.iter().map(functions::dispatch);
    let (proofs, boundary) = (export::types(&module.boundary, target), export::functions(&module.boundary, target));
    let calls = export::calls(&name, &module.boundary.foreign, target);
    quote! {
        #[allow(
            warnings, unused, nonstandard_style, deprecated, missing_docs, missing_copy_implementations,
            missing_debug_implementations, unreachable_pub, unused_qualifications, unused_results, unused_lifetimes,
            single_use_lifetimes, trivial_casts, variant_size_differences, unconditional_recursion,
            irrefutable_let_patterns, unnameable_types, let_underscore_drop, rust_2018_idioms, rust_2021_compatibility,
            rust_2024_compatibility, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction
        )]
        mod #name {
            use #runtime::__runtime as rt;
            use self::types::*;
            pub use self::types::{#(#exported),*};

            mod types {
                use super::{rt, valid};
                #(#types)*
                #proofs
            }

            mod raw {
                use super::*;
                #(#dispatches)*
                #(#functions)*
            }

            #boundary
        }
        #[allow(unused_imports, unreachable_pub, ambiguous_glob_reexports, clippy::wildcard_imports, clippy::pub_use)]
        pub use #name::*;
        #calls
    }
}

/// A path that was written beside the macro call, as it reads from one module further in.
fn from_inside(path: &TokenStream) -> TokenStream {
    let mut tokens = path.clone().into_iter();
    match tokens.next().map(|first| first.to_string()).as_deref() {
        Some("self") => quote!(super #(#tokens)*),
        Some("super") => quote!(super::#path),
        _ => path.clone(),
    }
}

impl Target<'_> {
    /// The name, at its declaration.
    fn name(&self, heading: &Heading) -> Ident {
        let mut name = ident(&heading.name);
        if heading.span != Span::NOWHERE {
            name.set_span((self.locate)(heading.span));
        }
        name
    }

    /// Its doc comments and attributes.
    fn attributes(&self, heading: &Heading) -> TokenStream {
        let docs = &heading.docs;
        let attributes = heading.attributes.iter().map(|attribute| {
            let span = (self.locate)(attribute.span);
            match attribute.text.parse::<TokenStream>() {
                Ok(tokens) => syntax::placed(tokens, span),
                Err(_) => quote::quote_spanned!(span=> doc = ::core::compile_error!("this attribute is not Rust")),
            }
        });
        quote!(#(#[doc = #docs])* #(#[#attributes])*)
    }
}
