//! Finding and reading files.

use crate::report::Reporter;
use stardust_core::syntax::{self, Decoded, Position};
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub struct File {
    /// As messages show it.
    pub name: String,
    pub path: PathBuf,
    pub contents: Decoded,
    line_starts: Vec<usize>,
}

impl File {
    pub fn read(path: &Path) -> io::Result<File> {
        let (name, contents) = if path == "-" {
            ("<stdin>".into(), syntax::read(io::stdin())?)
        } else {
            (path.display().to_string(), syntax::read(fs::File::open(path)?)?)
        };
        let line_starts = [0].into_iter().chain(contents.text().match_indices('\n').map(|(at, _)| at + 1)).collect();
        Ok(File { name, path: path.into(), contents, line_starts })
    }

    /// The whole lines from `start` to `end`, and the bytes of those lines that lie between the two.
    pub fn excerpt(&self, start: Position, end: Position) -> (&str, Range<usize>) {
        let text = self.contents.text();
        let line_start = |line: u32| self.line_starts.get(line.saturating_sub(1) as usize).map_or(text.len(), |at| *at);
        let offset = |Position { line, column }| {
            let before = text[line_start(line)..].chars().take(column as usize - 1);
            line_start(line) + before.map(char::len_utf8).sum::<usize>()
        };
        let first = line_start(start.line);
        (&text[first..line_start(end.line + 1)], offset(start) - first..offset(end) - first)
    }

    pub fn is_rust(&self) -> bool {
        has_extension(&self.path, "rs")
    }

    /// The same for every path to this file.
    pub fn identity(&self) -> PathBuf {
        identity(&self.path)
    }
}

/// The files that are named, and the `.rml` and `.rs` files under the folders that are, each once.
pub fn find(paths: &[PathBuf], reporter: &mut Reporter) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in paths {
        if path.is_dir() { search(path, &mut found, reporter) } else { found.push(path.clone()) }
    }
    let mut seen = BTreeSet::new();
    found.retain(|path| seen.insert(identity(path)));
    found
}

/// Skips hidden folders and build output, and follows no link to a folder.
fn search(folder: &Path, found: &mut Vec<PathBuf>, reporter: &mut Reporter) {
    let mut entries = match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
        Ok(entries) => entries,
        Err(error) => return reporter.unreadable(folder, &error),
    };
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        let path = entry.path();
        let path = path.strip_prefix(".").unwrap_or(&path);
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if entry.file_name() != "target" && !path.join("CACHEDIR.TAG").exists() {
                search(path, found, reporter);
            }
        } else if has_extension(path, "rml") || has_extension(path, "rs") {
            found.push(path.into());
        }
    }
}

/// Where `include_stardust!(name)` in the Rust file at `from` leads: `name` under the nearest `Cargo.toml`.
pub fn included(from: &Path, name: &str) -> PathBuf {
    let absolute = identity(from);
    let root = from.ancestors().chain(absolute.ancestors()).find(|folder| folder.join("Cargo.toml").is_file());
    root.unwrap_or(Path::new("")).join(name)
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
