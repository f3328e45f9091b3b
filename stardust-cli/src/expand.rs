//! `stardust expand`

use crate::programs::{self, Program};
use crate::progress;
use crate::report::Reporter;
use proc_macro2::{Span, TokenStream};
use stardust_core::diagnostic::Diagnostic;
use stardust_core::pipeline::{Compiled, Goal, compile, on_large_stack};
use std::path::Path;

pub fn run(path: &Path, runtime: &str, reporter: &mut Reporter) {
    reporter.spare_output();
    let mut expansions = Vec::new();
    for Program { file, source } in programs::load(path, reporter) {
        let mut compiled = progress::show_during(&format!("checking {}", file.name), || compile(&source, Goal::Expand));
        // Formatting recurses on the generated code.
        match on_large_stack(|_| formatted(&mut compiled, runtime)) {
            Ok(code) => expansions.push(code),
            Err(failure) => compiled.diagnostics.push(failure),
        }
        reporter.diagnostics(&file, &source, &compiled.diagnostics);
    }
    if reporter.has_errors() {
        return;
    }
    if expansions.is_empty() {
        let message = format!("`{}` has no `stardust!` or `include_stardust!` call", path.display());
        reporter.placeless(path, &Diagnostic::error(112, stardust_core::span::Span::NOWHERE, message));
    }
    crate::print(&expansions.join("\n"));
}

fn formatted(compiled: &mut Compiled, runtime: &str) -> String {
    let items = compiled.emit(runtime.parse::<TokenStream>().unwrap_or_default(), &|_| Span::call_site());
    // Only a user's attribute should be able to stop this parse, and rustc says best what is wrong with one.
    syn::parse2(items.clone()).map_or_else(|_| format!("{items}\n"), |file| prettyplease::unparse(&file))
}

/// Accepts a path, or a crate's name as `Cargo.toml` spells it.
pub fn runtime_path(text: &str) -> Result<String, String> {
    let path = text.replace('-', "_");
    let parsed: syn::Path = syn::parse_str(&path).map_err(|_| "expected a Rust path, such as `::stardust_runtime`")?;
    let is_crate_name = parsed.get_ident().is_some_and(|name| name != "crate" && name != "self" && name != "super");
    Ok(if is_crate_name { format!("::{path}") } else { path })
}
