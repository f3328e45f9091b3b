//! Settings, attributes and doc comments.

use super::{Parsed, Parser};
use crate::settings::Settings;
use crate::syntax::ast::{Attribute, Meta};
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;

const MAX_EFFORT: u32 = 1_000;

impl Parser<'_> {
    pub(super) fn settings(&mut self) -> Settings {
        let mut settings = Settings::default();
        while let Kind::InnerAttribute(text) = &self.token().kind {
            if let Err(unknown) = apply_settings(text, &mut settings) {
                self.report(*self.fail(self.at, Problem::UnknownSetting(unknown)));
            }
            self.bump();
        }
        settings
    }

    /// Adds the attributes at the current token, and the doc comments up to the token after them.
    pub(super) fn read_meta(&mut self, meta: &mut Meta) {
        meta.docs.extend_from_slice(&self.token().docs);
        while let Kind::Attribute(text) = &self.token().kind {
            meta.attributes.push(Attribute { text: text.clone(), span: self.span(self.at, self.at) });
            self.bump();
            meta.docs.extend_from_slice(&self.token().docs);
        }
    }

    /// Items with `separator` between them. What describes an item may stand on either side of its separator.
    pub(super) fn described<T>(
        &mut self,
        mut meta: Meta,
        separator: &str,
        mut item: impl FnMut(&mut Self, Meta) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        loop {
            self.read_meta(&mut meta);
            items.push(item(self, std::mem::take(&mut meta))?);
            let end = (self.at, self.split);
            self.read_meta(&mut meta);
            if !self.eat(separator) {
                (self.at, self.split) = end;
                return Ok(items);
            }
        }
    }
}

/// Reads `stardust(sync, effort = 4)`, or returns the part that is not understood.
fn apply_settings(text: &str, settings: &mut Settings) -> Result<(), String> {
    let list = text.strip_prefix("stardust").and_then(|rest| rest.trim().strip_prefix('(')?.strip_suffix(')'));
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for setting in list.ok_or_else(|| one_line(text))?.split(',').map(str::trim).filter(|part| !part.is_empty()) {
        match setting.split_once('=').map(|(name, value)| (name.trim(), value.trim().parse())) {
            None if setting == "sync" => settings.sync = true,
            None if setting == "__audit_proofs" => settings.audit_proofs = true,
            Some(("effort", Ok(effort @ 1..=MAX_EFFORT))) => settings.effort = effort,
            _ => return Err(one_line(setting)),
        }
    }
    Ok(())
}
