//! Runs accepted programs as generated Rust, with every proof audited, and compares them with the evaluator.

use crate::trial::with_tree;
use crate::{generate, run};
use stardust_core::pipeline::{Goal, compile};
use stardust_core::syntax::lex_text;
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

/// Builds the samples as one crate in `folder`, and gives what each printed, or else why it does not compile.
pub fn outputs(samples: &[Sample], folder: &Path) -> io::Result<Vec<String>> {
    let mut errors: Vec<Option<String>> = vec![None; samples.len()];
    loop {
        write_crate(samples, &errors, folder)?;
        let arguments = ["run", "--quiet", "--message-format=short"];
        let output = Command::new(env!("CARGO")).args(arguments).current_dir(folder).output()?;
        let (printed, messages) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        if output.status.success() {
            let printed = printed.split_terminator(SEPARATOR).zip(errors);
            return Ok(printed.map(|(printed, error)| error.unwrap_or_else(|| printed.to_owned())).collect());
        }
        let before = errors.clone();
        for message in messages.lines().filter(|message| message.contains(": error")) {
            let line =
                message.strip_prefix("src/main.rs:").and_then(|rest| rest.split(':').next()?.parse::<usize>().ok());
            if let Some(error) = line.and_then(|line| errors.get_mut(line - 1)) {
                error.get_or_insert_with(|| message.to_owned());
            }
        }
        if errors == before {
            return Err(io::Error::other(messages));
        }
    }
}

/// Each sample takes one line, so that an error shows whose it is.
fn write_crate(samples: &[Sample], errors: &[Option<String>], folder: &Path) -> io::Result<()> {
    let (mut modules, mut calls) = (String::new(), String::new());
    for (Sample { seed, rust, .. }, error) in samples.iter().zip(errors) {
        modules += &format!("pub mod seed{seed} {{ {} }}\n", if error.is_none() { rust } else { "pub fn main() {}" });
        calls += &format!("run(|| {{ let _ = seed{seed}::main(); }});\n");
    }
    let run = format!("fn run(f: fn()) {{ let _ = std::panic::catch_unwind(f); print!({SEPARATOR:?}) }}");
    let runtime = Path::new(env!("CARGO_MANIFEST_DIR")).join("../stardust-runtime");
    std::fs::create_dir_all(folder.join("src"))?;
    std::fs::write(
        folder.join("Cargo.toml"),
        format!("{MANIFEST}[dependencies.stardust-runtime]\npath = {runtime:?}\n"),
    )?;
    std::fs::write(folder.join("src/main.rs"), format!("{modules}{run}\nfn main() {{\n{calls}}}\n"))
}
