//! Any bytes, as the file of an `include_stardust!`.

#![no_main]

use stardust_core::syntax::{decode, lex_decoded};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = decode(bytes);
    stardust_fuzz::expand(&lex_decoded(&file), file.text());
});
