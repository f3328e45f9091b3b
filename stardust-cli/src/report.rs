//! Printing diagnostics, for people on standard error or as JSON on standard output.

use crate::files::File;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use stardust_core::diagnostic::{Code, Diagnostic};
use stardust_core::render::aligned_notes;
use stardust_core::syntax::{self, Position, Source};
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

type Range = (Position, Position);

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Snippets, on standard error
    Human,
    /// One object a line, on standard output
    Json,
}

pub struct Reporter {
    format: Format,
    color: ColorChoice,
    /// Standard output is for generated code, unless there is an error.
    spares_output: bool,
    errors: usize,
    warnings: usize,
    first_error: Option<Code>,
}

impl Reporter {
    pub fn new(format: Format, color: clap::ColorChoice) -> Reporter {
        let color = match color {
            clap::ColorChoice::Auto => ColorChoice::Auto,
            clap::ColorChoice::Always => ColorChoice::Always,
            clap::ColorChoice::Never => ColorChoice::Never,
        };
        Reporter { format, color, spares_output: false, errors: 0, warnings: 0, first_error: None }
    }

    pub fn spare_output(&mut self) {
        self.spares_output = true;
    }

    pub fn diagnostics(&mut self, file: &File, source: &Source, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            self.diagnostic(file, source.range(diagnostic.span), diagnostic);
        }
    }

    pub fn diagnostic(&mut self, file: &File, range: Option<Range>, diagnostic: &Diagnostic) {
        self.report(&file.name, range.map(|range| (file, range)), diagnostic);
    }

    pub fn unreadable(&mut self, path: &Path, error: &io::Error) {
        self.placeless(path, &syntax::unreadable(&path.display().to_string(), error));
    }

    pub fn placeless(&mut self, path: &Path, diagnostic: &Diagnostic) {
        self.report(&path.display().to_string(), None, diagnostic);
    }

    /// The list is what was asked for, so it goes to standard output.
    pub fn trusted(&self, file: &File, range: Option<Range>, message: &str) {
        let Position { line, column } = start_of(range);
        let rendered = format!("{}:{line}:{column}: {message}\n", file.name);
        crate::print(&match self.format {
            Format::Human => rendered,
            Format::Json => json("trusted", None, message, &file.name, range, &rendered),
        });
    }

    pub fn summary(&self, programs: usize, trusted: Option<usize>) {
        if self.format == Format::Json {
            return;
        }
        let mut parts = vec![count(self.errors, "error")];
        parts.extend((self.warnings > 0).then(|| count(self.warnings, "warning")));
        parts.extend(trusted.map(|trusted| format!("{} taken on trust", count(trusted, "type"))));
        let hint = self.first_error.map(|code| format!("For more about an error, run `stardust explain {code}`.\n"));
        self.tell(&format!(
            "checked {}: {}\n{}",
            count(programs, "program"),
            parts.join(", "),
            hint.unwrap_or_default()
        ));
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(u8::from(self.has_errors()))
    }

    fn report(&mut self, name: &str, place: Option<(&File, Range)>, diagnostic: &Diagnostic) {
        if diagnostic.is_error() {
            self.errors += 1;
            self.first_error.get_or_insert(diagnostic.code);
        } else {
            self.warnings += 1;
        }
        let (report, range) = ([group(name, place, diagnostic)], place.map(|(_, range)| range));
        match self.format {
            Format::Human => self.tell(&format!("{}\n\n", Renderer::styled().render(&report))),
            Format::Json => {
                let level = if diagnostic.is_error() { "error" } else { "warning" };
                let rendered = Renderer::plain().render(&report) + "\n";
                let line = json(level, Some(diagnostic.code), &diagnostic.message, name, range, &rendered);
                if self.spares_output && !diagnostic.is_error() { self.tell(&line) } else { crate::print(&line) }
            }
        }
    }

    fn tell(&self, text: &str) {
        // There is nowhere left to report a failure to write to standard error.
        let _ = AutoStream::new(io::stderr(), self.color).write_all(text.as_bytes());
    }
}

fn group<'a>(name: &'a str, place: Option<(&'a File, Range)>, diagnostic: &'a Diagnostic) -> Group<'a> {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let group = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.to_string()));
    let group = match place {
        Some((file, (start, end))) => {
            let (lines, span) = file.excerpt(start, end);
            let snippet = Snippet::source(lines).path(name).line_start(start.line as usize);
            group.element(snippet.annotation(AnnotationKind::Primary.span(span)))
        }
        None => group.element(Origin::path(name)),
    };
    group.elements(aligned_notes(diagnostic).map(|(label, text)| match label {
        "" => Level::NOTE.no_name().message(text),
        _ => Level::NOTE.with_name(label).message(text),
    }))
}

fn json(level: &str, code: Option<Code>, message: &str, file: &str, range: Option<Range>, rendered: &str) -> String {
    let (start, end) = (start_of(range), range.map_or(start_of(None), |(_, end)| end));
    let object = serde_json::json!({
        "level": level,
        "code": code.map(|code| code.to_string()),
        "message": message,
        "file": file,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
        "rendered": rendered,
    });
    format!("{object}\n")
}

/// What has no place of its own is put at the top of the file.
fn start_of(range: Option<Range>) -> Position {
    range.map_or(Position { line: 1, column: 1 }, |(start, _)| start)
}

fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}
