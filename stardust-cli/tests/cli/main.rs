//! Tests that run the `stardust` binary.

mod boundary;
mod commands;
mod docs;
mod explanations;
#[cfg(target_os = "linux")]
mod limits;
mod repeatable;
#[cfg(unix)]
mod solver;

use serde_json::Value;
use std::fs;
use std::process::Command;
use tempfile::TempDir;

/// A folder to run the command in.
struct Project(TempDir);

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Project {
    fn with(files: &[(&str, impl AsRef<[u8]>)]) -> Project {
        let folder = tempfile::tempdir().unwrap();
        for (name, contents) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        Project(folder)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stardust"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }
}

impl Outcome {
    fn of(command: &mut Command) -> Outcome {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    fn messages(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// The JSON messages for one program.
fn check(source: impl AsRef<[u8]>) -> Vec<Value> {
    let outcome = Project::with(&[("example.rml", source)]).run("check --message-format json example.rml");
    let messages = outcome.messages();
    assert_eq!(outcome.status, i32::from(messages.iter().any(|it| it["level"] == "error")), "{}", outcome.stderr);
    messages
}
