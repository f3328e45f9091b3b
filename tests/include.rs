//! `include_stardust!` in a crate of its own, built by cargo as a user would build it.

use std::fs;
use std::path::Path;
use std::process::Command;

#[test]
fn cargo_follows_the_file_through_edits_and_failures() {
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("include");
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2018\"\n[workspace]\n[profile.dev]\ndebug = false\n\
         [dependencies]\nrenamed = {{ package = \"stardust\", path = {:?}, default-features = {} }}\n",
        env!("CARGO_MANIFEST_DIR"),
        cfg!(feature = "linked-z3"),
    );
    let main = "mod ml { renamed::include_stardust!(\"ml/answer.rml\"); }\nfn main() { print!(\"{}\", ml::answer()) }";
    write(&root, "Cargo.toml", &manifest);
    write(&root, "Cargo.lock", include_str!("../Cargo.lock"));
    write(&root, "src/main.rs", main);
    let run_with = |program: &str| {
        write(&root, "ml/answer.rml", program);
        cargo_run(&root)
    };

    assert_eq!(run_with("fun answer () = 1").as_deref(), Ok("1"));
    assert_eq!(run_with("fun answer () = 2").as_deref(), Ok("2"));

    let error = run_with("\u{feff}(*[ val answer : unit -> int(3) ]*)\r\nfun answer () = 4\r\n").unwrap_err();
    assert!(error.contains("ml/answer.rml:2:17") && error.contains("2 | fun answer () = 4"), "{error}");
    assert!(error.contains("[S3") && error.contains("due to 1 previous error"), "{error}");

    assert_eq!(run_with("fun answer () = 5").as_deref(), Ok("5"));
}

fn write(root: &Path, name: &str, text: &str) {
    let path = root.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path, text).unwrap();
}

/// What the program printed, or else what cargo did.
fn cargo_run(root: &Path) -> Result<String, String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--color", "never"]).current_dir(root);
    let output = cargo.env("CARGO_TARGET_DIR", root.join("target")).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}
