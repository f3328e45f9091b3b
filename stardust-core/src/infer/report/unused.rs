//! Warns of variables that nothing uses.

use super::names::{MAX_SUGGESTIONS, Namespace};
use crate::diagnostic::Diagnostic;
use crate::infer::state::{Infer, Usage};
use crate::infer::tree::Scope;
use crate::span::Span;
use std::collections::HashSet;

impl Infer<'_> {
    /// Only for a program with no errors, since uses may be in code that was given up.
    pub fn warn_of_unused(&mut self) {
        // The copies of a variable share its span, and one use counts for all.
        let vars = || self.program.vars.iter().map(|var| &var.header).zip(&self.vars);
        let used = vars().filter(|(header, state)| state.usage != Usage::Unused || header.scope == Scope::Exported);
        let mut excused: HashSet<Span> = used.map(|(header, _)| header.span).chain([Span::NOWHERE]).collect();
        let mut warnings = Vec::new();
        for (header, _) in vars().filter(|(header, _)| !header.name.starts_with('_') && excused.insert(header.span)) {
            let name = &header.name;
            let warning = Diagnostic::warning(290, header.span, format!("`{name}` is never used"));
            // A misspelt constructor in a pattern is a variable, and matches everything.
            let near = || self.near_name(Namespace::Constructor, name);
            warnings.push(
                match (name.starts_with(char::is_uppercase) && warnings.len() < MAX_SUGGESTIONS).then(near).flatten() {
                    Some(constructor) => warning.help(format!("did you mean the constructor `{constructor}`?")),
                    None if header.scope == Scope::Local => {
                        warning.help(format!("if that is meant, write `_` or `_{name}`"))
                    }
                    None => warning,
                },
            );
        }
        self.diagnostics = warnings;
    }
}
