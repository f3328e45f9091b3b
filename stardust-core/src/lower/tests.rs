//! What the expansion says. What it does is tested by running it, in the facade's `tests/generated`.

use crate::pipeline::{Goal, compile};
use crate::syntax::lex_text;
use proc_macro2::{Span, TokenStream, TokenTree};

fn tokens(source: &str, goal: Goal) -> (TokenStream, bool) {
    let mut compiled = compile(&lex_text(source), goal);
    (compiled.emit(quote::quote!(::stardust), &|_| Span::call_site()), compiled.has_errors())
}

/// Without spaces.
fn expansion(source: &str) -> String {
    let (tokens, failed) = tokens(&format!("#![stardust(__audit_proofs)]\n{source}"), Goal::Expand);
    assert!(!failed, "{source}");
    tokens.to_string().replace(' ', "")
}

fn nesting(tokens: TokenStream) -> usize {
    let inside = |token| if let TokenTree::Group(group) = token { 1 + nesting(group.stream()) } else { 0 };
    tokens.into_iter().map(inside).max().unwrap_or(0)
}

#[test]
fn a_check_goes_only_where_it_is_proved_needless() {
    let guarded = expansion(
        "fun next (a : int array, i) = if 0 <= i andalso i < Array.length a then Array.sub (a, i) else i + 1",
    );
    assert!(guarded.contains("rt::audited::at(") && guarded.contains("rt::add("), "{guarded}");
    let unguarded = expansion("fun next (a : int array, i) = if i < Array.length a then Array.sub (a, i + 1) else 0");
    assert!(unguarded.contains("rt::at(") && unguarded.contains("rt::audited::add("), "{unguarded}");
}

#[test]
fn a_dead_arm_leaves_no_code_but_counts_in_the_signature() {
    let code = expansion("fun only x = case [x] of [] => raise Fail \"never\" | y :: _ => y + 0");
    assert!(!code.contains("never") && code.contains("pubfnonly(x:i64)->rt::Result<i64,Exn>"), "{code}");
}

#[test]
fn arithmetic_returns_a_result_only_under_a_handler() {
    assert!(!expansion("fun f x = x * x").contains("Result"));
    let handled = expansion("fun f x = x * x  fun g x = x + x  fun h x = f x handle Overflow => g x");
    assert!(handled.contains("rt::caught::multiply(") && handled.contains("rt::add("), "{handled}");
}

#[test]
fn only_the_basis_that_is_used_is_written() {
    let code = expansion("fun f xs = rev xs");
    assert!(code.contains("fnrev<") && !code.contains("fnmap<") && !code.contains("enumExn"), "{code}");
}

#[test]
fn long_and_deep_programs_give_shallow_rust() {
    let repeat = |piece: &dyn Fn(usize) -> String| (0..400).map(piece).collect::<String>();
    let bodies = [
        repeat(&|_| "x + ".into()) + "x",
        format!("length [{}x]", repeat(&|_| "x, ".into())),
        repeat(&|n| format!("if x = {n} then {n} else ")) + "0",
        repeat(&|_| "case SOME x of NONE => 0 | SOME x => ".into()) + "x",
        repeat(&|_| "1 div x handle Div => ".into()) + "0",
        format!("case [x] of [{}_] => 1 | _ => 0", repeat(&|n| format!("{n}, "))),
    ];
    for body in bodies {
        let (tokens, failed) = tokens(&format!("fun f x = {body}"), Goal::Expand);
        assert!(!failed && nesting(tokens) < 160, "{}", &body[..40]);
    }
}

#[test]
fn a_program_with_errors_still_declares_its_items() {
    let (tokens, failed) =
        tokens("datatype t = A | B  fun f (A, n) = n + 1  fun g (n : int) : bool = n + ?", Goal::Macro);
    let code = tokens.to_string().replace(' ', "");
    assert!(failed && code.contains("pubenumT") && code.contains("pubfnf(") && code.contains("pubfng"), "{code}");
}
