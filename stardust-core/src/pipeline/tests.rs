use super::{Compiled, Goal, Trust, compile};
use crate::span::Places;
use crate::syntax::{Source, lex_text};

fn expand(source: &Source) -> Compiled {
    let mut compiled = compile(source, Goal::Macro);
    compiled.emit(quote::quote!(::stardust), &|_| proc_macro2::Span::call_site());
    compiled
}

fn codes(text: &str) -> Vec<u16> {
    expand(&lex_text(text)).diagnostics.iter().map(|error| error.code.0).collect()
}

#[test]
fn the_errors_of_all_stages_come_in_source_order() {
    let text = "val one : int(1) val one = 2\nval two = )\nval three = 1 + true\nval four = two + three";
    assert_eq!(codes(text).iter().map(|code| code / 100).collect::<Vec<_>>(), [3, 1, 2]);
}

#[test]
fn only_unchecked_claims_are_listed_as_trusted() {
    let source = lex_text(
        "primitive val a : int -> int = \"a\" local unsafe primitive val b : int -> int = \"b\" in end
         fun f x = let val y = (x :? int(1)) in [unsafe (y + 1 : int(3))] end",
    );
    let describe = |kind: &Trust| match kind {
        Trust::Claim(term) => source.text(*term).unwrap(),
        Trust::Primitive(path) => path.clone(),
    };
    assert_eq!(
        compile(&source, Goal::Check).trusted.iter().map(|it| describe(&it.kind)).collect::<Vec<_>>(),
        ["b", "y + 1"]
    );
}
