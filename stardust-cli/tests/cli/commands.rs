//! What each command reads, prints and exits with.

use crate::{Outcome, Project, check};
use std::io::Write;
use std::process::Stdio;

const GOOD: &str = "fun double n = 2 * n\n";
const BAD: &str = "val ok = 1\nval broken = (\"é\", -1)\n";

/// Each message as `file:line:column code`.
fn places(outcome: &Outcome) -> Vec<String> {
    let place = |it: &serde_json::Value| format!("{}:{}:{} {}", it["file"], it["line"], it["column"], it["code"]);
    outcome.messages().iter().map(|it| place(it).replace('"', "").replace("\\\\", "/")).collect()
}

#[test]
fn json_has_one_object_for_each_message() {
    assert!(check(GOOD).is_empty());
    insta::assert_snapshot!(format!("{:#}", serde_json::Value::Array(check(BAD))));
}

#[test]
fn people_get_snippets_and_a_summary_on_standard_error() {
    let outcome = Project::with(&[("a.rml", GOOD), ("b.rml", BAD)]).run("check");
    assert_eq!((outcome.status, outcome.stdout.as_str()), (1, ""));
    insta::assert_snapshot!(outcome.stderr);
}

#[test]
fn a_warning_does_not_fail_the_check() {
    let messages = check("fun first (a, b) = let val spare = b in a end");
    assert_eq!(messages.iter().map(|it| &it["level"]).collect::<Vec<_>>(), ["warning"]);
}

#[test]
fn colour_is_used_only_when_wanted() {
    let project = Project::with(&[("a.rml", BAD)]);
    let is_coloured = |arguments, variables: &[&str]| {
        let variables = variables.iter().map(|name| (name, "1"));
        Outcome::of(project.command(arguments).envs(variables)).stderr.contains('\u{1b}')
    };
    assert!(is_coloured("check --color always", &[]) && is_coloured("check", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("check", &[]) && !is_coloured("check", &["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn a_program_cannot_drive_the_terminal() {
    let outcome = Project::with(&[("a.rml", "val a = (\"\u{1b}[2J\", \u{7})")]).run("check --color always");
    assert!(outcome.status == 1 && !outcome.stderr.contains("\u{1b}[2J") && !outcome.stderr.contains('\u{7}'));
}

#[test]
fn folders_are_searched_in_order_and_each_file_is_checked_once() {
    let names = ["src/b.rml", "src/a/c.rml", "src/notes.txt", "target/d.rml", ".git/e.rml"];
    let outcome = Project::with(&names.map(|name| (name, BAD))).run("check --message-format json . src/b.rml");
    assert_eq!(places(&outcome), ["src/a/c.rml:2:20 S105", "src/b.rml:2:20 S105"]);
}

#[test]
fn the_calls_in_a_rust_file_are_checked() {
    let rust = "// stardust! { not code }\nfn f() {\n    stardust::stardust! { val é = 1 }\n}\n\
                mod m { include_stardust!(\"src/a.rml\"); include_stardust!(\"gone.rml\"); }\n\
                macro_rules! make { ($n:ident) => { stardust! { val $n = } } }\nstardust!(val a = 'a');\n";
    let project = Project::with(&[("app/Cargo.toml", ""), ("app/src/lib.rs", rust), ("app/src/a.rml", BAD)]);
    let mut found = places(&project.run("check --message-format json app/src/lib.rs app/src/a.rml"));
    found.sort();
    assert_eq!(found, ["app/src/a.rml:2:20 S105", "app/src/lib.rs:3:31 S102", "app/src/lib.rs:5:59 S112"]);
}

#[test]
fn a_rust_file_that_does_not_lex_is_an_error() {
    let outcome = Project::with(&[("a.rs", "\nstardust! { val a = (1 }")]).run("check --message-format json");
    assert_eq!(places(&outcome), ["a.rs:2:24 S102"]);
}

#[test]
fn a_missing_file_is_a_coded_error() {
    let outcome = Project::with(&[("a.rml", GOOD)]).run("check --message-format json a.rml b.rml");
    assert_eq!((outcome.status, places(&outcome)), (1, vec!["b.rml:1:1 S112".into()]));
}

#[test]
fn a_dash_reads_standard_input() {
    let project = Project::with(&[("a.rml", GOOD)]);
    let mut child = project.command("check -").stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(BAD.as_bytes()).unwrap();
    assert!(String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap().contains("<stdin>:2:20"));
}

#[test]
fn what_is_trusted_can_be_listed() {
    let text = "unsafe primitive val now : unit -> int(1) = \"clock::now\"\nfun f n = unsafe (n + 1 : int(0))\n";
    let project = Project::with(&[("a.rml", text)]);
    let expected = "a.rml:1:1: the Rust function `clock::now` is trusted to have type `unit -> int(1)`\n\
                    a.rml:2:11: `n + 1` is trusted to have type `int(0)`\n";
    assert_eq!(project.run("check --trusted").stdout, expected);
    assert_eq!(project.run("check").stdout, "");
}

#[test]
fn expand_prints_formatted_rust_for_a_right_program_only() {
    let project = Project::with(&[("a.rml", GOOD), ("b.rml", BAD), ("c.rs", "fn main() {}")]);
    let code = project.run("expand a.rml").stdout;
    assert!(code.contains("pub fn double(n: ") && code.contains("::stardust::"), "{code}");
    let code = project.run("expand a.rml --runtime stardust-runtime").stdout;
    assert!(code.contains("::stardust_runtime::") && !code.contains("::stardust::"), "{code}");
    for (arguments, status) in [("expand b.rml", 1), ("expand c.rs", 1), ("expand a.rml --runtime 1+", 2)] {
        let outcome = project.run(arguments);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (status, ""), "{arguments}");
    }
}

#[test]
fn expand_keeps_json_out_of_its_rust() {
    let project = Project::with(&[("a.rml", "fun first (a, b) = a"), ("b.rml", BAD)]);
    let outcome = project.run("expand --message-format json a.rml");
    assert_eq!(outcome.stdout, project.run("expand a.rml").stdout);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&outcome.stderr).unwrap()["level"], "warning");
    assert_eq!(project.run("expand --message-format json b.rml").messages()[0]["level"], "error");
}

#[test]
fn explain_shows_one_code_or_lists_all() {
    let project = Project::with(&[("a.rml", "")]);
    insta::assert_snapshot!(project.run("explain s107").stdout);
    assert!(project.run("explain").stdout.contains("\nS107  A record has a label twice.\n"));
    assert_eq!(project.run("explain S000").status, 2);
}
