//! `include_stardust!("path.rml")`

use crate::Expansion;
use proc_macro2::{Span, TokenStream};
use quote::quote;
use stardust_core::diagnostic::Diagnostic;
use stardust_core::pipeline::{Goal, compile};
use stardust_core::{render, syntax};
use std::fs::File;
use std::path::{Path, PathBuf};
use syn::parse::{ParseStream, Parser};

pub fn file(runtime: TokenStream, argument: TokenStream) -> Expansion {
    let literal = match path_literal.parse2(argument) {
        Ok(literal) => literal,
        Err(error) => return Expansion::failed(error.span(), &no_path()),
    };
    let (name, at) = (literal.value(), literal.span());
    let root = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let path = root.as_deref().unwrap_or(Path::new("")).join(&name);
    let text = match File::open(&path).and_then(syntax::read) {
        Ok(text) => text,
        Err(error) => {
            let help = "the path is relative to the folder of the crate's `Cargo.toml`";
            return Expansion::failed(at, &syntax::unreadable(&name, &error).help(help));
        }
    };
    let source = syntax::lex_decoded(&text);
    let mut compiled = compile(&source, Goal::Macro);
    let mut items = dependency(&name, root.is_some());
    items.extend(compiled.emit(runtime, &|_| Span::call_site()));
    let message = |error: &Diagnostic| match source.range(error.span) {
        Some(range) => render::message_in_file(error, &name, text.text(), range),
        None => render::message(error),
    };
    Expansion { items, errors: compiled.diagnostics.iter().map(|error| ((at, at), message(error))).collect() }
}

fn path_literal(input: ParseStream) -> syn::Result<syn::LitStr> {
    let literal = input.parse()?;
    input.parse::<Option<syn::Token![,]>>()?;
    Ok(literal)
}

fn no_path() -> Diagnostic {
    Diagnostic::error(101, stardust_core::span::Span::NOWHERE, "expected the path of a file, as one string literal")
}

/// Makes rustc list the file among its inputs, which is how cargo and build caches notice an edit.
fn dependency(name: &str, has_root: bool) -> TokenStream {
    // The crate's folder is not spelt out, so that the expansion is the same wherever the crate is.
    let path = if has_root && Path::new(name).is_relative() {
        quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #name))
    } else {
        let absolute = std::path::absolute(name).unwrap_or_else(|_| name.into());
        let absolute = absolute.to_string_lossy();
        quote!(#absolute)
    };
    quote!(
        const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
    )
}
