//! Both lexers, and the decoding of files.

use super::{accepted, codes, inline, same};
use crate::syntax::ast::DecKind;
use crate::syntax::{Position, Source, decode, lex_decoded, lex_rust, lex_text, parse};
use proc_macro2::{Delimiter, Group, TokenStream};
use quote::quote;

#[test]
fn rust_tokens_are_regrouped_as_ml_tokens() {
    for text in [
        "val v = (x:?t, #1 p, #2(p), 1.0, ~1, ~ 1, [~1,~2], 2e3, 0x1F, Int.toString, !r, a<=b, r:= 1, op * )",
        "infix 1 >>= <|> <- fun a >>= b = a <|> b <- c",
        "val f : x : even|- -all a:nat-'a list(a)->-exists b:nat-[b<=a]'a list(b)",
        "(* a comment, (* nested *) *) (**) (* [1, 2] *) (* [ val f : t ] *) (*[ val g : u ]*) val {a, ...} = r",
        "(** Some text. *) #[derive(Hash, Eq)] datatype t = A | #[default] B",
    ] {
        same(&inline(text), text);
    }
    same(
        &inline(r#"val r#match = ('a', b'\xff', r"\n", "é\u{21}", 1_000, 0b11, 1e-3, 1.) // comment"#),
        r#"val match = (#"a", #"\255", "\\n", "é!", 1000, 3, 1e~3, 1.0)"#,
    );
}

#[test]
fn tokens_without_places_are_read_alike() {
    let source = lex_rust(quote!((* [1] *) (*[ val f : t ]*) val f = g ~1 (a <= b))).0;
    same(&source, "val f : t val f = g (~1) (a <= b)");
}

#[test]
fn an_annotation_is_never_silently_a_comment() {
    for text in ["(*[ val f : t ] *) val f = 1", "(*[ val f : t ]) val f = 1"] {
        assert_eq!((codes(&inline(text)), codes(&lex_text(text))), (vec![103], vec![103]), "{text}");
    }
}

#[test]
fn a_macro_fragment_is_one_unit() {
    let fragment = |tokens: TokenStream| Group::new(Delimiter::None, tokens);
    let (name, sum, negative) = (fragment(quote!(v)), fragment(quote!(1 + 2)), fragment(quote!(-4)));
    let (path, doc, nothing) = (fragment(quote!(crate::f)), fragment(quote!(doc = " Text.")), fragment(quote!()));
    let tokens = quote!(#[#doc] #nothing val #name = #sum * #negative primitive val f : t = #path);
    same(&lex_rust(tokens).0, "(** Text. *) val v = (1 + 2) * ~4 primitive val f : t = \"crate::f\"");
}

#[test]
fn strings_have_the_escapes_of_standard_ml() {
    same(&lex_text("val v = \"\\a\\^A\\065\\u0042\\\"\\ \n \\(*\""), r#"val v = "\007\001AB\034(*""#);
}

#[test]
fn malformed_literals_are_errors() {
    for literal in ["9223372036854775808", "1e999", r#""\256""#, r#""\q""#, "#\"ab\"", "#\"é\"", "#\"\"", "'+'"] {
        assert_eq!(codes(&lex_text(&format!("val v = {literal}"))), [104], "{literal}");
    }
    for literal in ["1u8", "'é'", "c\"a\"", "~9223372036854775809", "1.0f32"] {
        assert_eq!(codes(&inline(&format!("val v = {literal}"))), [104], "{literal}");
    }
}

#[test]
fn doc_comments_lose_their_margin() {
    let docs = |source: &Source| match &accepted(source).decs[0].kind {
        DecKind::ValAnnotation(annotation) => annotation.meta.docs.join("\n"),
        other => panic!("{other:?}"),
    };
    assert_eq!(docs(&lex_text("(** One.\n\n    Two:\n      three *)\n(*[ val f : t ]*)")), " One.\n \n Two:\n   three");
    assert_eq!(docs(&lex_text("(**\n * One.\n * Two.\n *)\n(*** rule ***) val f : t")), " One.\n Two.");
    assert_eq!(docs(&inline("//! Skipped.\n/// One.\n///     two\nval f : t")), " One.\n     two");
}

#[test]
fn the_glyphs_of_the_papers_are_operators() {
    let glyphs = "val f : x : a ⊢ {¬ (a ≤ b ∧ b ≠ c ∨ c ≥ d − 1)} a × b → ⊤ ∨ ⊥ val f = fn x ⇒ x";
    let ascii = "val f : x : a |- {not (a <= b and b <> c or c >= d - 1)} a * b -> top | bot val f = fn x => x";
    same(&lex_text(glyphs), ascii);
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_place() {
    let text = "(* café *)\nval a =\u{a0}1\n\t(* é *) val b = )\n";
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for bytes in [
        text.into(),
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.chars().map(|c| c as u8).collect(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
    ] {
        let source = lex_decoded(&decode(&bytes));
        let places: Vec<_> = parse(&source).1.iter().map(|error| source.range(error.span).unwrap().0).collect();
        assert_eq!(places, [Position { line: 3, column: 18 }], "{bytes:?}");
    }
}

#[test]
fn a_code_page_is_not_guessed_where_it_matters() {
    for bytes in [&b"val s = \"caf\xe9\""[..], b"val caf\xe9 = 1", b"val n = 2 \xd7 3"] {
        assert_eq!(codes(&lex_decoded(&decode(bytes))), [111]);
    }
}
