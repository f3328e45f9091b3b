//! Expansion depends on the program alone, so build caches can trust it.

use crate::{Outcome, Project};
use std::fs;
use std::path::{Path, PathBuf};

#[test]
fn examples_expand_to_the_same_bytes_whatever_the_threads_folder_and_solver() {
    let executable = std::env::var("STARDUST_Z3").unwrap_or("z3".into());
    let examples = programs_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples"));
    assert!(examples.len() >= 6);
    for path in examples {
        let (name, text) = (path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
        // Each run is a new process in a new folder.
        let expand = |folder: &str, solver: &str, threads: &str| {
            let name = format!("{folder}{name}");
            let project = Project::with(&[(&name, &text)]);
            let mut command = project.command(&format!("expand {name}"));
            let outcome = Outcome::of(command.env("STARDUST_Z3", solver).env("STARDUST_THREADS", threads));
            assert!(outcome.status == 0 && outcome.stdout.contains("pub fn"), "{}", outcome.stderr);
            outcome.stdout
        };
        assert!(expand("", "", "1") == expand("some/other/place/", &executable, "4"), "{}", path.display());
    }
}

/// The `.rml` files, and the Rust files that have a `stardust!` block.
fn programs_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs = |path: PathBuf| match path.extension().and_then(|extension| extension.to_str()) {
        None if path.is_dir() => programs_in(&path),
        Some("rml") => vec![path],
        Some("rs") if fs::read_to_string(&path).unwrap().contains("::stardust! {") => vec![path],
        _ => Vec::new(),
    };
    paths.flat_map(programs).collect()
}
