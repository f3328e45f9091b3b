//! What rustc shows for whole crates that use the macros.
//!
//! After a change of wording, `TRYBUILD=overwrite cargo test --test ui` renews the `.stderr` files.

#[test]
fn ui() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/ui/pass/*.rs");
    cases.compile_fail("tests/ui/fail/*.rs");
}
