//! What an editor's macro server asks of the compiler: half-typed programs, on a small stack.

mod prefixes;
mod stack;

use stardust_core::diagnostic::Diagnostic;
use stardust_core::pipeline::{Goal, compile};
use stardust_core::syntax::Source;

/// Does all that a macro does, and gives the errors.
fn expand(source: &Source) -> Vec<Diagnostic> {
    let mut compiled = compile(source, Goal::Macro);
    compiled.emit(quote::quote!(::stardust), &|_| proc_macro2::Span::call_site());
    compiled.diagnostics
}
