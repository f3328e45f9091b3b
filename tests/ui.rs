//! What rustc shows for whole crates that use the macros.
//!
//! After a change of wording, `TRYBUILD=overwrite cargo test --test ui` renews the `.stderr` files.

#[test]
fn ui() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/ui/pass/*.rs");
    cases.compile_fail("tests/ui/fail/*.rs");
}

#[test]
fn the_readme_shows_a_real_error() {
    let readme = include_str!("../README.md");
    assert!(readme.contains(&include_str!("ui/fail/readme.rs").replace("lo > hi", "lo = hi")));
    let error = include_str!("ui/fail/readme.stderr").replace("tests/ui/fail/readme.rs", "src/main.rs");
    assert!(readme.contains(&error), "README.md should show:\n{error}");
}
