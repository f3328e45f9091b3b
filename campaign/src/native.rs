//! Runs accepted programs as generated Rust, with every proof audited, and compares them with the evaluator.

use crate::trial::with_tree;
use crate::{generate, run};
use stardust_core::pipeline::{Goal, compile};
use stardust_core::syntax::lex_text;
use std::fmt::Write;
use std::io;
use std::path::Path;
use std::process::Command;

const MANIFEST: &str = "[package]\nname = \"sample\"\nedition = \"2024\"\n[workspace]\n[profile.dev]\ndebug = false\n";
const SEPARATOR: &str = "\n====\n";
const MAIN: &str = r#"fun main () =
  let val inputs = [~3, ~1, 0, 1, 2, 4, 9223372036854775807]
      fun show (a, b) =
        Int.toString (entry (a, b)) handle Fail why => why | Overflow => "overflow" | Div => "div" | _ => "fault"
  in app (fn a => app (fn b => print (show (a, b) ^ " ")) inputs) inputs
  end"#;

pub struct Sample {
    pub seed: u64,
    pub text: String,
    /// What the evaluator printed.
    pub expected: String,
    rust: String,
}

/// Accepted programs whose `main` the evaluator runs to its end.
pub fn samples(first_seed: u64) -> impl Iterator<Item = Sample> {
    (first_seed..).filter_map(|seed| {
        let text =
            format!("#![stardust(__audit_proofs)]\n\n{}\n\n{MAIN}", generate::synthesised(seed, seed % 2 == 0).text);
        let trace = with_tree(&text, |program, _| run::main(program)).ok().filter(|trace| trace.finished_calls > 0)?;
        let mut compiled = compile(&lex_text(&text), Goal::Expand);
        let rust = compiled.emit("::stardust_runtime".parse().ok()?, &|_| proc_macro2::Span::call_site()).to_string();
        let expected = String::from_utf8_lossy(&trace.output).into_owned();
        (!compiled.has_errors()).then_some(Sample { seed, text, expected, rust })
    })
}

/// Builds all the samples as one crate in `folder`, and gives what each printed.
pub fn outputs(samples: &[Sample], folder: &Path) -> io::Result<Vec<String>> {
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../stardust-runtime");
    let (mut modules, mut calls) = (String::new(), String::new());
    for Sample { seed, rust, .. } in samples {
        writeln!(modules, "pub mod seed{seed} {{ {rust} }}").map_err(io::Error::other)?;
        writeln!(calls, "run(|| {{ let _ = seed{seed}::main(); }});").map_err(io::Error::other)?;
    }
    let run = format!(
        "fn run(f: fn()) {{ if std::panic::catch_unwind(f).is_err() {{ print!(\"panic\") }} print!({SEPARATOR:?}) }}"
    );
    std::fs::create_dir_all(folder.join("src"))?;
    std::fs::write(
        folder.join("Cargo.toml"),
        format!("{MANIFEST}[dependencies.stardust-runtime]\npath = {runtime:?}\n"),
    )?;
    std::fs::write(folder.join("src/main.rs"), format!("{modules}{run}\nfn main() {{\n{calls}}}\n"))?;
    let output =
        Command::new(env!("CARGO")).args(["run", "--quiet", "--message-format=short"]).current_dir(folder).output()?;
    let printed: Vec<String> =
        String::from_utf8_lossy(&output.stdout).split_terminator(SEPARATOR).map(str::to_owned).collect();
    if !output.status.success() || printed.len() != samples.len() {
        return Err(io::Error::other(String::from_utf8_lossy(&output.stderr)));
    }
    Ok(printed)
}
