//! What both fuzz targets ask of the compiler.

use stardust_core::pipeline::{Goal, compile};
use stardust_core::render;
use stardust_core::syntax::Source;

/// Runs every stage as a macro would. The pipeline catches panics, so one shows as an internal error.
pub fn expand(source: &Source, text: &str) {
    let mut compiled = compile(source, Goal::Macro);
    compiled.emit("::stardust".parse().unwrap(), &|_| proc_macro2::Span::call_site());
    for error in &compiled.diagnostics {
        assert!(error.code.0 != 999, "{}", render::message(error));
        if let Some(range) = source.range(error.span) {
            render::message_in_file(error, "fuzz.rml", text, range);
        }
    }
    // Otherwise every text that was ever lexed is kept.
    proc_macro2::extra::invalidate_current_thread_spans();
}
