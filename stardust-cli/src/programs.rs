//! The programs in a file: the file itself, or the macro calls of a Rust file.

use crate::files::{self, File};
use crate::report::Reporter;
use proc_macro2::{TokenStream, TokenTree};
use stardust_core::diagnostic::Diagnostic;
use stardust_core::span::Span;
use stardust_core::syntax::{self, Position, Source};
use std::path::Path;
use std::rc::Rc;

pub struct Program {
    pub file: Rc<File>,
    pub source: Source,
}

enum Call {
    Inline(TokenStream),
    Include(syn::LitStr),
}

pub fn load(path: &Path, reporter: &mut Reporter) -> Vec<Program> {
    match File::read(path) {
        Ok(file) if file.is_rust() => in_rust(&Rc::new(file), reporter),
        Ok(file) => vec![whole(file)],
        Err(error) => {
            reporter.unreadable(path, &error);
            Vec::new()
        }
    }
}

fn whole(file: File) -> Program {
    Program { source: syntax::lex_decoded(&file.contents), file: Rc::new(file) }
}

fn in_rust(file: &Rc<File>, reporter: &mut Reporter) -> Vec<Program> {
    let text = file.contents.text();
    let tokens = if text.contains("stardust") { text.parse() } else { Ok(TokenStream::new()) };
    let tokens = tokens.unwrap_or_else(|error: proc_macro2::LexError| {
        let diagnostic = Diagnostic::error(102, Span::NOWHERE, "Rust cannot read this as tokens")
            .help("in a Rust file brackets must match, a name has no primes, and a union is written `A | B`");
        reporter.diagnostic(file, Some(range(error.span())), &diagnostic);
        TokenStream::new()
    });
    let program = |call| match call {
        Call::Inline(body) => Some(Program { file: file.clone(), source: syntax::lex_rust(body).0 }),
        Call::Include(name) => {
            let unreadable = |error| syntax::unreadable(&name.value(), &error);
            let included = File::read(&files::included(&file.path, &name.value())).map_err(unreadable);
            included.map(whole).map_err(|error| reporter.diagnostic(file, Some(range(name.span())), &error)).ok()
        }
    };
    calls(tokens).into_iter().filter_map(program).collect()
}

/// In source order. Those in a `macro_rules!` are left out, as they are not whole until rustc expands it.
fn calls(tokens: TokenStream) -> Vec<Call> {
    let (mut calls, mut open) = (Vec::new(), vec![tokens.into_iter()]);
    // The macro that the next group would be given to.
    let (mut name, mut is_called) = (String::new(), false);
    while let Some(trees) = open.last_mut() {
        match trees.next() {
            Some(TokenTree::Ident(_)) if is_called && name == "macro_rules" => continue,
            Some(TokenTree::Ident(ident)) => {
                (name, is_called) = (ident.to_string(), false);
                continue;
            }
            Some(TokenTree::Punct(bang)) if bang.as_char() == '!' && !is_called => {
                is_called = true;
                continue;
            }
            Some(TokenTree::Group(group)) => match (is_called, name.as_str()) {
                (true, "stardust") => calls.push(Call::Inline(group.stream())),
                (true, "include_stardust") => {
                    let first = group.stream().into_iter().take(1).collect();
                    calls.extend(syn::parse2(first).ok().map(Call::Include));
                }
                (true, "macro_rules") => {}
                _ => open.push(group.stream().into_iter()),
            },
            Some(_) => {}
            None => _ = open.pop(),
        }
        (name, is_called) = (String::new(), false);
    }
    calls
}

fn range(span: proc_macro2::Span) -> (Position, Position) {
    (span.start().into(), span.end().into())
}
