//! From text or Rust tokens to the surface tree.
//!
//! Two lexers make the same [`Source`], so the one parser does not know where its tokens came from. A lexer never
//! fails: what it cannot read becomes an error token, which the parser reports when it gets there.

pub mod ast;
mod error;
mod lex;
mod parser;
mod source;
#[cfg(test)]
mod tests;

pub use error::unreadable;
pub use lex::{Decoded, RustSpans, decode, lex_decoded, lex_rust, lex_text, read};
pub use parser::{MAX_DEPTH, parse, parse_basis, parse_within};
pub use source::{Position, Source};
