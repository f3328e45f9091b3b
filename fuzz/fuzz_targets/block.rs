//! Any text that Rust can lex, as the body of a `stardust!`.

#![no_main]

use stardust_core::syntax::lex_rust;

libfuzzer_sys::fuzz_target!(|text: &str| {
    stardust_fuzz::expand(&lex_rust(text.parse().unwrap_or_default()).0, text);
});
