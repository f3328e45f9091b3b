//! Tokens are read and written on the caller's thread, which may have only 2 MiB of stack.

use crate::expand;
use stardust_core::syntax::lex_rust;

/// Just inside the limits.
const TERM_DEPTH: usize = 2_490;
const TYPE_DEPTH: usize = 245;

fn nest(depth: usize, open: &str, middle: &str, close: &str) -> String {
    format!("{}{middle}{}", open.repeat(depth), close.repeat(depth))
}

/// An overflow ends the process, with the name of the thread. The checker may run out of budget, and stubs are written.
fn fits(program: String) {
    let name = program.chars().take(60).collect::<String>();
    let thread = std::thread::Builder::new().name(name.clone()).stack_size(2 << 20);
    let errors = thread.spawn(move || expand(&lex_rust(program.parse().unwrap()).0)).unwrap().join().unwrap();
    assert!(errors.iter().all(|error| error.code.0 == 904), "{name}: {errors:?}");
}

#[test]
fn the_deepest_terms() {
    for (open, close) in [("", " + 1"), ("~ (", ")"), ("if b then 1 else ", "")] {
        fits(format!("fun f (b, x : int) = {}", nest(TERM_DEPTH, open, "x", close)));
    }
    fits(format!("fun f x = {}", nest(TERM_DEPTH / 2, "let val x = ", "x", " in x end")));
    fits(format!("fun f b = {}", nest(TERM_DEPTH, "b andalso ", "b", "")));
    fits(format!("fun f x = {}", nest(TERM_DEPTH, "x :: ", "nil", "")));
}

#[test]
fn the_deepest_patterns() {
    fits(format!("fun f {} = 1 | f _ = 0", nest(1, "[", &nest(TERM_DEPTH, "_, ", "_", ""), "]")));
    fits(format!("datatype t = Z | S of t  fun f {} = 1 | f _ = 0", nest(TERM_DEPTH / 2, "(S ", "Z", ")")));
}

#[test]
fn the_deepest_types() {
    for (open, close) in [("", " list"), ("", " option"), ("(int * ", ")"), ("int -> ", ""), ("{a : ", "}")] {
        fits(format!("fun f (x : {}) = x", nest(TYPE_DEPTH, open, "int", close)));
        fits(format!("datatype t = T of {}", nest(TYPE_DEPTH, open, "int", close)));
    }
}

#[test]
fn the_deepest_entry_checks() {
    let function = |ty: String| fits(format!("val f : -all n : int- {ty} -> unit  fun f _ = ()"));
    function(format!("{{{} > 0}} int(n)", nest(TERM_DEPTH / 2, "min(1, ", "n", ")")));
    function(format!("{{{}}} int(n)", nest(TERM_DEPTH / 4, "n > 1 or (n < 9 and ", "n = 0", ")")));
    for (open, close) in [("", " list"), ("", " option"), ("(int * ", ")")] {
        function(format!("int(n) * {}", nest(TYPE_DEPTH, open, "int(n)", close)));
    }
}
