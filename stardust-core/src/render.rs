//! Diagnostics as plain text, which is all that a macro can hand to rustc.

use crate::diagnostic::{Diagnostic, Note};
use crate::syntax::Position;
use std::fmt::Write;

/// The most characters of a line that a snippet shows.
const SNIPPET_WIDTH: usize = 120;

/// The message for an error that rustc itself points at.
pub fn message(diagnostic: &Diagnostic) -> String {
    format!("[{}] {}{}", diagnostic.code, diagnostic.message, notes(diagnostic, 1))
}

/// The message for an error in a file, which rustc cannot point into.
pub fn message_in_file(diagnostic: &Diagnostic, path: &str, text: &str, (start, end): (Position, Position)) -> String {
    let line = text.split('\n').nth((start.line as usize).saturating_sub(1)).unwrap_or("");
    let last = if end.line == start.line { end.column as usize } else { usize::MAX };
    let (line, marks) = underline(line, start.column as usize - 1, last - 1);
    let (number, column) = (start.line.to_string(), start.column);
    let gutter = " ".repeat(number.len());
    let (code, message, notes) = (diagnostic.code, &diagnostic.message, notes(diagnostic, gutter.len() + 1));
    format!(
        "[{code}] {message}\n{gutter}--> {path}:{number}:{column}\n{gutter} |\n{number} | {line}\n{gutter} | {marks}{notes}"
    )
}

/// Each note's label and text, with the texts of labelled notes starting in one column.
pub fn aligned_notes(diagnostic: &Diagnostic) -> impl Iterator<Item = (&'static str, String)> {
    let width = diagnostic.notes.iter().map(|note| note.label.len()).max().unwrap_or(0);
    diagnostic.notes.iter().map(move |Note { label, text }| {
        let padding = " ".repeat(if label.is_empty() { 0 } else { width - label.len() });
        let lines: Vec<String> = text.lines().map(|line| format!("{padding}{}", printable(line))).collect();
        (*label, lines.join("\n"))
    })
}

fn notes(diagnostic: &Diagnostic, indent: usize) -> String {
    let mut out = String::new();
    for (label, text) in aligned_notes(diagnostic) {
        let head = format!("{:indent$}= {label}{}", "", if label.is_empty() { "" } else { ": " });
        let _ = write!(out, "\n{head}{}", text.replace('\n', &format!("\n{}", " ".repeat(head.len()))));
    }
    out
}

/// The part of a line around the characters `first..end`, and the carets that go under them.
fn underline(line: &str, first: usize, end: usize) -> (String, String) {
    let skipped = if first < SNIPPET_WIDTH * 3 / 4 { 0 } else { first - SNIPPET_WIDTH / 4 };
    let (mut shown, mut marks) = (String::new(), String::new());
    if skipped > 0 {
        (shown, marks) = ("...".into(), "   ".into());
    }
    for (at, c) in line.chars().enumerate().skip(skipped) {
        if at == skipped + SNIPPET_WIDTH {
            shown.push_str("...");
            break;
        }
        let width = if c == '\t' { 4 } else { 1 };
        shown.extend(std::iter::repeat_n(if c == '\t' { ' ' } else { c }, width));
        if at < end {
            marks.extend(std::iter::repeat_n(if at < first { ' ' } else { '^' }, width));
        }
    }
    if !marks.ends_with('^') {
        marks.push('^');
    }
    (printable(&shown), marks)
}

/// A program's text must not be able to drive the terminal.
fn printable(text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(is_unsafe, "\u{FFFD}")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::span::Span;

    fn at(line: u32, column: u32) -> Position {
        Position { line, column }
    }

    #[test]
    fn a_file_error_has_its_place_snippet_and_aligned_notes() {
        let error = Diagnostic::error(301, Span::NOWHERE, "no").note("needs", "a").note("", "b").help("c\nd");
        let text = message_in_file(&error, "a.rml", "one\n\tté two\n", (at(2, 5), at(2, 8)));
        let expected = "[S301] no\n --> a.rml:2:5\n  |\n2 |     té two\n  |        ^^^\n  = needs: a\n  = b\n  = help:  c\n           d";
        assert_eq!(text, expected);
    }

    #[test]
    fn a_long_line_is_cut_around_the_error() {
        let (shown, marks) = underline(&format!("{}x{}", "(".repeat(500), ")".repeat(500)), 500, 501);
        assert_eq!((shown.len(), shown.find('x'), marks.trim()), (SNIPPET_WIDTH + 6, marks.find('^'), "^"));
    }
}
