//! What the boundary refuses, what it tells rustdoc, and an expansion that is shipped without the macro.

use crate::{Outcome, Project, check};
use std::process::Command;
use std::{env, fs};

const PRELUDE: &str = "type pos = -exists a : int- [a > 0] int(a)
    datasort text : clean < tainted; tainted < text
    datacon Text : string -> clean
    datatype text = Text of string\n";

fn expand(program: &str) -> String {
    let project = Project::with(&[("example.rml", format!("{PRELUDE}{program}"))]);
    let outcome = project.run("expand --runtime stardust-runtime example.rml");
    assert_eq!(outcome.status, 0, "{program}\n{}", outcome.stderr);
    outcome.stdout
}

/// Each program has the error, and has none once the first text in it is replaced by the second.
fn twins(code: &str, cases: &[(&str, &str, &str)]) {
    let error = |program: &str| {
        let error = check(format!("{PRELUDE}{program}")).into_iter().find(|message| message["level"] == "error");
        error.map(|error| error["code"].as_str().unwrap().to_owned())
    };
    for (program, wrong, right) in cases {
        assert_eq!(error(program).as_deref(), Some(code), "{program}");
        assert_eq!(error(&program.replace(wrong, right)), None, "{program} with {right}");
    }
}

#[test]
fn claims_that_no_check_can_see() {
    twins(
        "S401",
        &[
            ("val f : pos ref -> unit fun f r = (r :? int ref) := 1", ":? int", ":? pos"),
            ("val f : pos array -> unit fun f a = update ((a :? int array(1)), 0, 1)", ":? int", ":? pos"),
            ("val f : int array -> int fun f a = sub ((a :? pos array(1)), 0)", ":? pos", ":? int"),
            ("val f : (pos -> int) list -> int fun f gs = hd (gs :? (int -> int) list(1)) 1", "(int", "(pos"),
            ("val f : real(S) list -> unit fun f xs = ignore (xs :? real(M) list(1))", "(M)", "(S)"),
            ("datatype t = C of real | N datasort s = C of real(M) fun f x = ignore (x :? s)", "real(M)", "real"),
            (
                "datasort t : s < t datacon C : (real(M) -> s) & (real(S) -> t) datatype t = C of real
                 val f : t -> unit fun f x = ignore (x :? s)",
                "f : t",
                "f : s",
            ),
            ("val f : text -> unit fun f t = ignore (t :? clean)", "text ->", "clean ->"),
            ("val f : -all n : int- int -> unit fun f x = ignore (x :? int(n))", "int ->", "int(n + 1) ->"),
        ],
    );
}

#[test]
fn primitives_that_no_check_can_see() {
    twins(
        "S402",
        &[
            (r#"primitive val f : -all n : int- unit -> int(n) = "f""#, "unit", "int(n)"),
            (r#"primitive val f : -all n : nat- int(n) list -> int(n) = "f""#, " list", ""),
            (r#"primitive val f : unit -> (int -> pos) option = "f""#, "pos", "int"),
            (r#"primitive val f : int -> [false] (int -> int) = "f""#, "[false] (int -> int)", "int -> [false] int"),
            (r#"primitive val f : (clean -> clean) & (tainted -> tainted) = "f""#, "primitive", "unsafe primitive"),
            (r#"primitive val x : 'a option list = "f""#, ": 'a", ": unit -> 'a"),
            (r#"type 'a t = int vector primitive val x : 'a t = "f""#, ": 'a t", ": int t"),
            (r#"fun f () = let primitive val x : pos = "f" in x end"#, ": pos", ": unit -> pos"),
        ],
    );
}

#[test]
fn a_function_that_cannot_be_checked_says_why() {
    let cases = [
        ("val f : -all m, n : nat- {m < n} int list(m * n) -> unit fun f _ = ()", "do not determine"),
        ("val f : (int -> pos) option -> unit fun f _ = ()", "no look at a function"),
        ("val f : -all n : nat- (unit -> int(n)) -> unit fun f _ = ()", "gives the index `n`"),
        ("val f : -all n : int- int(n) ref * int(n) -> unit fun f _ = ()", "an opaque value"),
        ("val f : (pos array & int array) -> unit fun f _ = ()", "is mutable"),
        ("val f : ((pos array * int) & (int array * int)) -> unit fun f (a, _) = ()", "is mutable"),
        ("val f : (((int -> int) * int) & ((int -> pos) * int)) -> pos fun f (g, x) = g x", "no look at a function"),
        ("val f : (([true] (int -> int)) & ([true] (int -> pos))) -> unit fun f _ = ()", "no look at a function"),
        ("val f : clean vector -> unit fun f _ = ()", "does not decide `clean`"),
        (
            "datasort w : ok < w datacon W : string -> ok datatype w = W of string val f : ok vector -> unit fun f _ = ()",
            "does not decide `ok`",
        ),
        ("val g : pos -> int fun g x = x val f = g", "lacks the default refinement"),
        (
            "datatype key with int datacon Key : -all n : int- key(n) datatype key = Key val f : key(1) -> unit fun f _ = ()",
            "says nothing of the index",
        ),
        (
            "datatype q with dim datacon L : q(M) datacon T : q(S) datatype q = L | T val f : q(M) -> unit fun f L = ()",
            "depends on a dimension",
        ),
    ];
    for (program, reason) in cases {
        let code = expand(program);
        let why = code.lines().find(|line| line.contains("There is no safe form")).unwrap_or_default();
        assert!(why.contains(reason), "{program}\n{why}");
        assert!(code.contains("pub unsafe fn f_unchecked") && !code.contains("pub fn f("), "{program}");
    }
}

#[test]
fn what_the_rust_types_say_is_not_checked() {
    let code = expand(
        "datatype t with nat datasort t : even < t
         datacon Z : even(0) datacon S : -all n : nat- t(n) -> t(n + 1)
         datatype t = Z | S of t
         val f : -all h, n : nat, k : int, d : dim- even(h) * int(k) * real(d) list(n) * clean -> t(h)
         fun f (t, _, _, _) = t
         val g : -all h : nat- even(h) -> unit & t(h) -> unit
         fun g _ = ()",
    );
    assert!(!code.contains("rt::require") && !code.contains("f_unchecked") && !code.contains("g_unchecked"), "{code}");
}

#[test]
fn deep_cells_take_no_time() {
    assert!(expand(&format!("val f : int{} -> unit fun f _ = ()", " ref".repeat(60))).contains("pub fn f("));
}

#[test]
fn rustdoc_shows_the_type_and_each_check() {
    let code = expand(
        "(** Reads one. *)
         val get : -all n, i : nat- {i < n} pos vector(n) * int(i) -> pos
         fun get (items, at) = vsub (items, at)",
    );
    let before = &code[..code.find("pub fn get(").unwrap()];
    let docs: Vec<&str> =
        before[before.rfind("Reads one.").unwrap()..].lines().map(|line| line.trim_start_matches([' ', '/'])).collect();
    insta::assert_snapshot!(docs.join("\n"));
}

#[test]
fn an_expansion_needs_only_the_runtime() {
    let code = expand("val get : -all n : nat- {n > 0} int vector(n) -> int fun get items = vsub (items, 0)");
    assert!(code.contains("unsafe"));
    let main = |lint| {
        format!(
            "#![{lint}(unsafe_code)] #![deny(warnings)] #[allow(unsafe_code)] mod ml; fn main() {{ print!(\"{{}}\", ml::get([7])) }}"
        )
    };
    let forbidding = main("forbid").replace("#[allow(unsafe_code)]", "");
    let project = Project::with(&[("ml.rs", code), ("main.rs", main("deny")), ("forbidding.rs", forbidding)]);

    let built = rustc(&project, "main.rs");
    assert_eq!(built.status, 0, "{}", built.stderr);
    assert_eq!(Outcome::of(&mut Command::new(project.0.path().join("main"))).stdout, "7");
    assert!(rustc(&project, "forbidding.rs").stderr.contains("usage of an `unsafe` block"));
}

/// Builds against the latest runtime that cargo has built.
fn rustc(project: &Project, file: &str) -> Outcome {
    let tests = env::current_exe().unwrap();
    let is_runtime = |name: &str| name.starts_with("libstardust_runtime-") && name.ends_with(".rlib");
    let files = fs::read_dir(tests.parent().unwrap()).unwrap().flatten();
    let builds = files.filter(|file| file.file_name().to_str().is_some_and(is_runtime));
    let runtime = builds.max_by_key(|file| file.metadata().unwrap().modified().unwrap()).unwrap().path();
    let mut command = Command::new("rustc");
    command.args(["--edition", "2021", file, "--extern", &format!("stardust_runtime={}", runtime.display()), "-L"]);
    Outcome::of(command.arg(tests.parent().unwrap()).current_dir(project.0.path()))
}
