//! The `stardust` command.

mod check;
mod expand;
mod explain;
mod files;
mod programs;
mod progress;
mod report;

use clap::{Parser, Subcommand};
use report::{Format, Reporter};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// Check and expand StardustML programs.
#[derive(Parser)]
#[command(name = "stardust", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// When to colour messages; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: clap::ColorChoice,
    /// How to print errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: Format,
}

#[derive(Subcommand)]
enum Command {
    /// Check programs, and report their errors and warnings
    Check {
        /// StardustML files, Rust files, folders of them, or `-` for standard input
        #[arg(default_value = ".")]
        paths: Vec<PathBuf>,
        /// Also list everything that the programs take on trust
        #[arg(long)]
        trusted: bool,
    },
    /// Check a program, and print the Rust that it becomes
    Expand {
        /// A StardustML file, a Rust file, or `-` for standard input
        path: PathBuf,
        /// The Rust path by which the code reaches the runtime, such as `::stardust_runtime`
        #[arg(long, value_name = "PATH", default_value = "::stardust", value_parser = expand::runtime_path)]
        runtime: String,
    },
    /// Explain an error code, or list them all
    Explain {
        /// Such as S301
        code: Option<String>,
    },
}

fn main() -> ExitCode {
    let Arguments { command, color, message_format } = Arguments::parse();
    let mut reporter = Reporter::new(message_format, color);
    match command {
        Command::Check { paths, trusted } => check::run(&paths, trusted, &mut reporter),
        Command::Expand { path, runtime } => expand::run(&path, &runtime, &mut reporter),
        Command::Explain { code } => return explain::run(code.as_deref()),
    }
    reporter.exit_code()
}

/// Writes to standard output. A reader that has gone, as `head` does, is no failure; a full disk is.
fn print(text: &str) {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            let _ = writeln!(std::io::stderr(), "error: cannot write the output: {error}");
            std::process::exit(2);
        }
        _ => {}
    }
}
