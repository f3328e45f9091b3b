//! Properties of the parser over generated programs.

use super::print::{self, Dialect};
use super::{generate, inline, shape};
use crate::span::Places;
use crate::syntax::{lex_text, parse};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn choices() -> impl Strategy<Value = Vec<u8>> {
    proptest::collection::vec(any::<u8>(), 0..400)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn printing_and_parsing_round_trip(choices in choices(), is_inline: bool) {
        let program = generate::program(&choices);
        let text = print::program(&program, if is_inline { Dialect::Inline } else { Dialect::File });
        let (parsed, errors) = parse(&if is_inline { inline(&text) } else { lex_text(&text) });
        prop_assert!(errors.is_empty(), "{text}\n{errors:?}");
        prop_assert!(shape(&parsed) == shape(&program), "{text}\nbecame\n{}", print::program(&parsed, Dialect::File));
    }

    #[test]
    fn damage_is_reported_at_real_tokens(choices in choices(), cuts: [prop::sample::Index; 3]) {
        let text = print::program(&generate::program(&choices), Dialect::File);
        let [a, b, c] = cuts.map(|cut| cut.index(text.len()));
        let source = lex_text(&format!("{}{}", &text[..a], &text[b.min(c)..b.max(c)]));
        let (program, errors) = parse(&source);
        prop_assert!(errors.iter().all(|error| source.text(error.span).is_some()), "{errors:?}");
        prop_assert!(!errors.is_empty() || !shape(&program).contains("Error("));
    }
}
