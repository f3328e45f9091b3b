//! Absurd programs are refused and large ones compile, in 4 GiB of address space and a bounded time.

use crate::{Outcome, Project};
use std::process::Command;

#[test]
fn deep_nesting_is_refused() {
    assert_eq!(codes(&format!("val x = {}1{}", "(".repeat(100_000), ")".repeat(100_000))), "S910");
}

#[test]
fn a_very_long_sum_is_refused() {
    assert_eq!(codes(&format!("val x = 1{}", " + 1".repeat(100_000))), "S910");
}

#[test]
fn a_type_that_doubles_at_each_line_is_refused() {
    let doublings = each(100, "\n", |n| format!("val x{} = (x{n}, x{n})", n + 1));
    assert_eq!(codes(&format!("val x0 = 1\n{doublings}")), "S905");
}

#[test]
fn the_solver_gives_up_on_a_sum_of_cubes() {
    let program = "val fermat : -all a, b, c : int- {a > 0 and b > 0 and c > 0} int(a) * int(b) * int(c) -> bool(false)
        fun fermat (a, b, c) = a * a * a + b * b * b = c * c * c";
    assert_eq!(codes(program), "S901");
}

#[test]
fn a_long_list_compiles() {
    let list =
        |length| format!("val items : int list({length})\nval items = [{}]", each(10_000, ", ", |n| n.to_string()));
    assert_eq!([codes(&list(10_000)), codes(&list(10_001))], ["", "S303"]);
}

#[test]
fn many_conditional_swaps_compile() {
    let swaps = "val (a, b) = if c () then (b, a) else (a, b)\n".repeat(40);
    let program = |claim| format!("fun f (c, a : string, b) = let {swaps} in print a; (b : {claim}) end");
    assert_eq!([codes(&program("string")), codes(&program("string(1)"))], ["", "S303"]);
}

#[test]
fn repeated_squaring_is_not_multiplied_out() {
    let squares = "val x = x * x\n".repeat(40);
    let program = |access| format!("fun f a = let val x = 3 {squares} in {access} (a, x) end");
    assert_eq!([codes(&program("Array.sub")), codes(&program("sub"))], ["", "S301"]);
}

#[test]
fn an_index_that_deepens_at_each_line_is_refused() {
    let tower = "val (d, _) = (fn x => d (d x), 0)\n".repeat(13);
    let uses = "val x = d x\n".repeat(7);
    let program =
        format!("local val (d, _) = (fn x => x div 2, 0) {tower} val x = size (Int.toString 4) {uses} in end");
    assert_eq!(codes(&program), "S904");
}

fn each(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect::<Vec<_>>().join(separator)
}

/// The errors of `stardust expand`. The limit on processor time is there to end a hang, far above what is needed.
fn codes(program: &str) -> String {
    let project = Project::with(&[("program.rml", program)]);
    let script = r#"ulimit -v 4194304 && ulimit -t 120 && exec "$0" expand --message-format json program.rml"#;
    let mut command = Command::new("sh");
    let outcome =
        Outcome::of(command.args(["-c", script, env!("CARGO_BIN_EXE_stardust")]).current_dir(project.0.path()));
    let messages = outcome.stdout.lines().take_while(|line| line.starts_with('{'));
    let messages = messages.map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let errors = messages.filter(|message| message["level"] == "error");
    let codes: String = errors.map(|error| error["code"].as_str().unwrap().to_owned()).collect();
    assert_eq!(outcome.status, i32::from(!codes.is_empty()), "{}", outcome.stderr);
    codes
}
