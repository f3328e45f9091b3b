//! A solver that fails gives an error, never an acceptance, and is gone afterwards.
//!
//! The script `faulty-solver`, beside this file, plays each fault.

use crate::{Outcome, Project};
use serde_json::Value;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

/// Right, but not by normal forms alone: only the solver can accept it.
const RIGHT: &str = "val half : -all n : nat- {n > 0} int vector(n) -> int
fun half items = vsub (items, Vector.length items div 2)";

fn wrong() -> String {
    RIGHT.replace("n > 0", "n >= 0")
}

#[test]
fn a_working_executable_gives_both_verdicts() {
    let solver = std::env::var_os("STARDUST_Z3").unwrap_or("z3".into());
    assert_eq!(verdicts(|command| command.env("STARDUST_Z3", &solver)), ["", "S301"]);
}

/// The faults below would show nothing if the script failed without one.
#[test]
fn a_script_can_be_a_working_solver() {
    let project = project(RIGHT);
    assert_eq!(check_with_fake(&project, "honest").status, 0);
    assert_nothing_is_left(&project);
}

#[test]
fn only_a_build_without_the_library_needs_z3_on_the_path() {
    let without_z3 = verdicts(|command| command.env_remove("STARDUST_Z3").env("PATH", "/nonexistent"));
    assert_eq!(without_z3, if cfg!(feature = "linked-z3") { ["", "S301"] } else { ["S902", "S902"] });
    assert_eq!(verdicts(|command| command.env_remove("STARDUST_Z3")), ["", "S301"]);
}

#[test]
fn an_empty_name_is_no_name() {
    assert_eq!(verdicts(|command| command.env("STARDUST_Z3", "")), ["", "S301"]);
}

#[test]
fn a_name_that_cannot_be_run_does_not_fall_back_on_another_solver() {
    for name in ["/nonexistent/z3", "./program.rml", "/"] {
        assert_eq!(verdicts(|command| command.env("STARDUST_Z3", name)), ["S902", "S902"], "{name}");
    }
}

#[test]
fn a_program_that_asks_nothing_needs_no_solver() {
    let outcome = check(&project("fun twice x = (x, x)"), |command| command.env("STARDUST_Z3", "/nonexistent/z3"));
    assert_eq!(outcome.status, 0, "{}", outcome.stdout);
}

#[test]
fn a_solver_that_crashes() {
    fails_with("S903", &["exits", "crashes", "crashes-later"]);
}

#[test]
fn a_solver_that_hangs() {
    fails_with("S903", &["hangs", "hangs-later"]);
}

#[test]
fn a_solver_that_does_not_know() {
    fails_with("S901", &["unknown", "unknown-later"]);
}

#[test]
fn a_solver_that_always_agrees() {
    fails_with("S903", &["unsat", "sat"]);
}

#[test]
fn a_solver_that_prints_nonsense() {
    fails_with("S903", &["nonsense", "binary", "error-later", "twice-later", "mute-later"]);
}

#[test]
fn a_solver_that_never_stops_printing() {
    fails_with("S903", &["endless-lines", "endless-line"]);
}

/// With each fault, the right and the wrong program both fail, at their own tokens.
fn fails_with(code: &str, faults: &[&str]) {
    std::thread::scope(|scope| {
        for (fault, program) in faults.iter().flat_map(|fault| [(fault, RIGHT.to_owned()), (fault, wrong())]) {
            scope.spawn(move || {
                let project = project(&program);
                let outcome = check_with_fake(&project, fault);
                let is_expected = |error: &Value| error["code"] == code && error["line"] == 2;
                assert!(
                    outcome.status == 1 && matches!(&outcome.messages()[..], [error] if is_expected(error)),
                    "{fault}: {}",
                    outcome.stdout
                );
                assert_nothing_is_left(&project);
            });
        }
    });
}

fn project(program: &str) -> Project {
    Project::with(&[("program.rml", program)])
}

fn check(project: &Project, set_up: impl Fn(&mut Command) -> &mut Command) -> Outcome {
    Outcome::of(set_up(&mut project.command("check --message-format json program.rml")))
}

/// The script takes its fault from the name that it is run by.
fn check_with_fake(project: &Project, fault: &str) -> Outcome {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/faulty-solver");
    let solver = project.0.path().join(fault);
    symlink(script, &solver).unwrap();
    check(project, |command| command.env("STARDUST_Z3", &solver))
}

/// The codes for the right and the wrong program.
fn verdicts(set_up: impl Fn(&mut Command) -> &mut Command) -> [String; 2] {
    [RIGHT.to_owned(), wrong()].map(|program| {
        let messages = check(&project(&program), &set_up).messages();
        messages.iter().map(|message| message["code"].as_str().unwrap()).collect()
    })
}

/// The script lists itself and a child of its own in `pids`. A killed process takes a moment to go.
fn assert_nothing_is_left(project: &Project) {
    let pids = fs::read_to_string(project.0.path().join("pids")).unwrap();
    let pids = pids.split_whitespace().collect::<Vec<_>>().join(",");
    for _ in 0..100 {
        let states = Command::new("ps").args(["-o", "stat=", "-p", &pids]).output().unwrap().stdout;
        if String::from_utf8(states).unwrap().lines().all(|state| state.trim().starts_with('Z')) {
            return;
        }
        std::thread::sleep(Duration::from_millis(100));
    }
    panic!("some of these processes are still running: {pids}");
}
