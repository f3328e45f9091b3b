//! Runs the stages in order, for the macros and the command line alike.

mod guard;
#[cfg(test)]
mod tests;
mod trusted;

pub use guard::{on_large_stack, without_panic};
pub use trusted::{Trust, Trusted};

use crate::diagnostic::Diagnostic;
use crate::span::Span;
use crate::syntax::{self, Source};
use crate::{emit, infer, lower, refine, solver};
use proc_macro2::TokenStream;

/// Who is asking, and for what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// A macro wants code, or errors and stubs. It cannot show warnings.
    Macro,
    /// The command line wants a verdict and warnings.
    Check,
    /// The command line wants code and warnings.
    Expand,
}

#[derive(Default)]
pub struct Compiled {
    /// In source order. Warnings are left out if there are errors, which often cause them.
    pub diagnostics: Vec<Diagnostic>,
    pub trusted: Vec<Trusted>,
    /// The program's code, or stubs for it if there are errors.
    module: Option<lower::Module>,
}

/// Checks a program. It never panics, and needs little of the caller's stack.
pub fn compile(source: &Source, goal: Goal) -> Compiled {
    let mut compiled = Compiled::default();
    if let Err(failure) = on_large_stack(|max_depth| stages(source, goal, max_depth, &mut compiled)) {
        compiled.diagnostics.push(failure);
    }
    if compiled.has_errors() || goal == Goal::Macro {
        compiled.diagnostics.retain(Diagnostic::is_error);
    }
    compiled.diagnostics.sort_by_key(|diagnostic| diagnostic.span.first);
    compiled.diagnostics.dedup();
    compiled
}

/// Writes to `out` as it goes, so that a panic in one stage keeps the errors of those before it.
fn stages(source: &Source, goal: Goal, max_depth: usize, out: &mut Compiled) {
    let surface = out.keep(syntax::parse_within(source, max_depth));
    out.trusted = trusted::list(&surface);
    let tree = out.keep(infer::infer(&surface, source));
    let facts = out.keep(refine::check(&tree, source, &refine_options(goal)));
    if !out.has_errors() {
        let module = out.keep(lower::lower(&tree, &facts, source));
        out.module = (goal != Goal::Check && !out.has_errors()).then_some(module);
    }
    if goal == Goal::Macro && out.has_errors() {
        // Stubs only spare the user further errors, so a failure to make them is not worth one.
        out.module = without_panic(|| lower::stubs(&tree, source)).ok();
    }
}

fn refine_options(goal: Goal) -> refine::Options {
    let host = if goal == Goal::Macro { solver::Host::Compiler } else { solver::Host::Process };
    refine::Options {
        solver: solver::Choice::from_env(host),
        facts: goal != Goal::Check,
        warnings: goal != Goal::Macro,
        threads: std::env::var("STARDUST_THREADS").ok().and_then(|count| count.parse().ok()),
        testing: refine::Testing { basis: false, always_ask: std::env::var_os("STARDUST_TEST_ALWAYS_ASK").is_some() },
    }
}

impl Compiled {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The Rust items. `runtime` is the path of the runtime crate, and `locate` gives each name its place.
    pub fn emit(&mut self, runtime: TokenStream, locate: &dyn Fn(Span) -> proc_macro2::Span) -> TokenStream {
        let Some(module) = self.module.take() else { return TokenStream::new() };
        let emitted = without_panic(|| emit::emit(&module, &emit::Target { runtime, locate }));
        emitted.unwrap_or_else(|failure| {
            if !self.has_errors() {
                self.diagnostics.push(failure);
            }
            TokenStream::new()
        })
    }

    fn keep<T>(&mut self, (output, diagnostics): (T, Vec<Diagnostic>)) -> T {
        self.diagnostics.extend(diagnostics);
        output
    }
}
