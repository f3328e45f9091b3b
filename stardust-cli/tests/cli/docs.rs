//! Every program in the README and in `docs/` gets the verdict that its fence claims.
//!
//! A block fenced as `sml` must check, and one fenced as `sml error S301` must give that code first.

use crate::check;
use std::fs;
use std::path::{Path, PathBuf};

#[test]
fn examples_get_their_verdicts() {
    let (mut count, mut faults) = (0, Vec::new());
    for page in pages() {
        for (line, mark, program) in examples(&fs::read_to_string(&page).unwrap()) {
            let claimed = (!mark.is_empty()).then(|| mark.strip_prefix("error ").unwrap_or("a well-formed fence"));
            let error = check(&program).into_iter().find(|message| message["level"] == "error");
            if error.as_ref().and_then(|error| error["code"].as_str()) != claimed {
                let found = error.as_ref().and_then(|error| error["rendered"].as_str()).unwrap_or("no error");
                faults.push(format!(
                    "{}:{line}: expected {}, found {found}",
                    page.display(),
                    claimed.unwrap_or("no error")
                ));
            }
            count += 1;
        }
    }
    assert!(count > 0, "no examples were found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let entries = [root.join("docs"), root].into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let mut pages: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    pages
}

/// The line of each `sml` fence, what follows `sml` there, and the program.
fn examples(page: &str) -> Vec<(usize, String, String)> {
    let (mut found, mut lines) = (Vec::new(), page.lines().zip(1..));
    while let Some((line, number)) = lines.next() {
        if let Some(mark) = line.trim_start().strip_prefix("```sml") {
            let body = lines.by_ref().map(|(line, _)| line).take_while(|line| line.trim() != "```");
            found.push((number, mark.trim().to_owned(), body.flat_map(|line| [line, "\n"]).collect()));
        }
    }
    found
}
