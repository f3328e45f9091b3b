//! Whole programs, built by rustc itself against the library that cargo has built for these tests.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fs};

#[test]
fn edition_2018() {
    build_and_run("2018");
}

#[test]
fn edition_2021() {
    build_and_run("2021");
}

#[test]
fn edition_2024() {
    let program = fs::read(build_and_run("2024")).unwrap();
    let mentions = |name: &[u8]| program.windows(name.len()).any(|window| window == name);
    assert!(mentions(b"stardust_runtime") && !mentions(b"libz3") && !mentions(b"Z3_mk"));
}

#[test]
fn clippy_finds_nothing() {
    compile("clippy-driver", "2024", "crowded", &["--emit=metadata"], "crowded.rmeta");
}

#[test]
fn dollar_crate_means_the_crate_of_the_users_macro() {
    let library = compile("rustc", "2024", "exporter", &["--crate-type=rlib"], "libexporter.rlib");
    let program =
        compile("rustc", "2024", "importer", &["--extern", &format!("exporter={}", library.display())], "importer");
    assert_eq!(Command::new(program).output().unwrap().stdout, b"3 3");
}

#[test]
fn a_constant_cannot_stand_in_for_a_constructor() {
    let errors = errors_of("removed");
    assert!(errors.contains("no `Go` in") && errors.contains("no `Halt` in"), "{errors}");
}

fn build_and_run(edition: &str) -> PathBuf {
    let program = compile("rustc", edition, "crowded", &[], &format!("crowded{edition}"));
    let output = Command::new(&program).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    let (line_of_call, line_of_panic) = printed.split_once(' ').unwrap();
    assert_eq!(line_of_call, line_of_panic);
    program
}

fn compile(compiler: &str, edition: &str, host: &str, flags: &[&str], name: &str) -> PathBuf {
    let (output, out) = run_compiler(compiler, edition, host, flags, name);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    out
}

fn errors_of(host: &str) -> String {
    let (output, _) = run_compiler("rustc", "2024", host, &["--emit=metadata"], &format!("{host}.rmeta"));
    String::from_utf8(output.stderr).unwrap()
}

fn run_compiler(compiler: &str, edition: &str, host: &str, flags: &[&str], name: &str) -> (Output, PathBuf) {
    let (tests, out) = (env::current_exe().unwrap(), Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    let deps = tests.parent().unwrap();
    let mut command = Command::new(compiler);
    command.arg(format!("{}/tests/boundary/hosts/{host}.rs", env!("CARGO_MANIFEST_DIR"))).args(flags);
    command.args(["--edition", edition, "--extern", &format!("renamed={}", library(deps).display())]);
    (command.arg("-L").arg(deps).arg("-o").arg(&out).output().unwrap(), out)
}

/// The latest build of the `stardust` crate.
fn library(deps: &Path) -> PathBuf {
    let is_library = |name: &str| name.starts_with("libstardust-") && name.ends_with(".rlib");
    let builds = fs::read_dir(deps).unwrap().flatten().filter(|file| file.file_name().to_str().is_some_and(is_library));
    builds.max_by_key(|file| file.metadata().unwrap().modified().unwrap()).unwrap().path()
}
