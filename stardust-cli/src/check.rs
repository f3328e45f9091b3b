//! `stardust check`

use crate::files::{self, File};
use crate::programs::{self, Program};
use crate::progress;
use crate::report::Reporter;
use stardust_core::pipeline::{Goal, Trust, Trusted, compile};
use stardust_core::span::Places;
use stardust_core::syntax::Source;
use std::collections::BTreeSet;
use std::path::PathBuf;

pub fn run(paths: &[PathBuf], lists_trusted: bool, reporter: &mut Reporter) {
    let paths = files::find(paths, reporter);
    let (mut seen, mut checked, mut trusted) = (BTreeSet::new(), 0, 0);
    for (number, path) in paths.iter().enumerate() {
        for Program { file, source } in programs::load(path, reporter) {
            // A file may be both named and included, or included twice.
            if !file.is_rust() && !seen.insert(file.identity()) {
                continue;
            }
            let task = format!("checking {} ({} of {})", file.name, number + 1, paths.len());
            let compiled = progress::show_during(&task, || compile(&source, Goal::Check));
            reporter.diagnostics(&file, &source, &compiled.diagnostics);
            if lists_trusted {
                compiled.trusted.iter().for_each(|item| report_trusted(item, &file, &source, reporter));
            }
            (checked, trusted) = (checked + 1, trusted + compiled.trusted.len());
        }
    }
    reporter.summary(checked, lists_trusted.then_some(trusted));
}

fn report_trusted(item: &Trusted, file: &File, source: &Source, reporter: &Reporter) {
    let text = |span| source.text(span).unwrap_or_default();
    let message = match &item.kind {
        Trust::Claim(term) => format!("`{}` is trusted to have type `{}`", text(*term), text(item.ty)),
        Trust::Primitive(path) => format!("the Rust function `{path}` is trusted to have type `{}`", text(item.ty)),
    };
    reporter.trusted(file, source.range(item.span), &message);
}
