//! The procedural macros behind `stardust::stardust!` and `stardust::include_stardust!`.
//!
//! This crate has no stable API of its own: depend on `stardust`.
//!
//! Each macro is called by a `macro_rules!` of the `stardust` crate, which puts `[$crate]` before the user's tokens.

mod include;

use proc_macro_error3::{Diagnostic, DiagnosticExt, Level, SpanRange, proc_macro_error, set_dummy};
use proc_macro2::{Span, TokenStream, TokenTree};
use stardust_core::pipeline::{Goal, compile, without_panic};
use stardust_core::{render, syntax};

#[doc(hidden)]
#[proc_macro_error]
#[proc_macro]
pub fn __stardust(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), inline).into()
}

#[doc(hidden)]
#[proc_macro_error]
#[proc_macro]
pub fn __include_stardust(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    expand(input.into(), include::file).into()
}

/// Items, which are stubs if there are errors, and each error's first token, last token and text.
struct Expansion {
    items: TokenStream,
    errors: Vec<((Span, Span), String)>,
}

fn expand(input: TokenStream, way_in: fn(TokenStream, TokenStream) -> Expansion) -> TokenStream {
    let mut tokens = input.into_iter();
    let runtime = match tokens.next() {
        Some(TokenTree::Group(path)) => path.stream(),
        _ => TokenStream::new(),
    };
    let Expansion { items, errors } = without_panic(|| way_in(runtime, tokens.collect()))
        .unwrap_or_else(|failure| Expansion::failed(Span::call_site(), &failure));
    if errors.is_empty() {
        return items;
    }
    set_dummy(items);
    for ((first, last), message) in errors {
        Diagnostic::spanned_range(SpanRange { first, last }, Level::Error, message).emit();
    }
    TokenStream::new()
}

fn inline(runtime: TokenStream, body: TokenStream) -> Expansion {
    let (source, spans) = syntax::lex_rust(body);
    let mut compiled = compile(&source, Goal::Macro);
    let items = compiled.emit(runtime, &|span| spans.ends(span).0);
    let errors = compiled.diagnostics.iter().map(|error| (spans.ends(error.span), render::message(error))).collect();
    Expansion { items, errors }
}

impl Expansion {
    fn failed(at: Span, error: &stardust_core::diagnostic::Diagnostic) -> Expansion {
        Expansion { items: TokenStream::new(), errors: vec![((at, at), render::message(error))] }
    }
}
