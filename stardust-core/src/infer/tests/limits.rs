//! Large programs pass, and those that would never finish are stopped.

use super::{check, outcome, run};

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|n| line(n) + "\n").collect()
}

#[track_caller]
fn too_large(source: &str) {
    let found = run(source, outcome);
    assert!(found.starts_with("S905 at") && !found.contains(';'), "{found}");
}

#[test]
fn long_programs_pass() {
    check(
        &format!("fun f0 x = x + 1 {}", lines(3_000, |n| format!("fun f{n} x = f{} x", n - 1))),
        "f3000 : int -> int",
    );
    check(&format!("val items = [[] {}]", lines(10_000, |n| format!(", [{n}]"))), "items : int list list");
}

#[test]
fn a_type_that_doubles_is_stopped() {
    let pairs =
        |count| format!("val x0 = 1 {} val last = 1", lines(count, |n| format!("val x{n} = (x{0}, x{0})", n - 1)));
    check(&pairs(8), "last : int");
    too_large(&pairs(100));
    too_large(&format!("fun f0 x = (x, x) {}", lines(100, |n| format!("fun f{n} x = f{0} (f{0} x)", n - 1))));
    too_large(&format!("fun f0 x = [x] {}", lines(100, |n| format!("fun f{n} x = f{0} (f{0} x)", n - 1))));
}

#[test]
fn a_type_that_is_too_deep_is_stopped() {
    let nested = |depth| format!("fun f (x : int{}) = x  val last = 1", " list".repeat(depth));
    check(&nested(245), "last : int");
    too_large(&nested(255));
}

#[test]
fn a_type_that_doubles_only_in_hindsight_is_stopped() {
    let cells = lines(40, |n| format!("val r{n} = ref NONE"));
    too_large(&format!("{cells} {}", lines(39, |n| format!("val _ = r{n} := SOME (!r{0}, !r{0})", n + 1))));
}

#[test]
fn annotations_that_double_are_stopped() {
    too_large(&format!("type t0 = int {}", lines(100, |n| format!("type t{n} = t{0} * t{0}", n - 1))));
    too_large(&format!("type 'a t0 = 'a list {}", lines(100, |n| format!("type 'a t{n} = 'a t{0} t{0}", n - 1))));
    too_large(&format!("type t0(i) = int(i) {}", lines(100, |n| format!("type t{n}(i) = t{}(i + i)", n - 1))));
    too_large(&format!("indexsort s0 = int {}", lines(100, |n| format!("indexsort s{n} = s{0} * s{0}", n - 1))));
}

#[test]
fn names_that_share_too_many_generics_are_stopped() {
    let group =
        |count, body: &str| format!("fun f0 x = x {} val last = 1", lines(count, |n| format!("and f{n} x = {body}")));
    check(&group(100, "x"), "last : int");
    check(&group(2_000, "f0 x"), "last : int");
    too_large(&group(2_000, "x"));
    too_large(&format!("val (_ {}) = (0 {})", lines(1_000, |n| format!(", x{n}")), ", []".repeat(1_000)));
}

#[test]
fn copies_that_multiply_are_stopped() {
    let splits = |count| {
        let lets = lines(count, |n| format!("val u{n} : (int | real) = 1 val _ = u{n} + u{n}"));
        format!("val v = let {lets} in () end")
    };
    check(&splits(4), "v : unit");
    too_large(&splits(40));
    let nested = |depth| {
        let open = lines(depth, |_| "let val f : (int -> int) & (real -> real) fun f x = (".into());
        format!("val v = {open} () {}", "; x) in () end".repeat(depth))
    };
    check(&nested(3), "v : unit");
    too_large(&nested(40));
}
