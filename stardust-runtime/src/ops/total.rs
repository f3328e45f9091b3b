//! The primitives that cannot fail, and that Rust has no operator for.

use crate::memory::node::Sharing;
use crate::{Str, generic::List};
use std::io::Write;

#[inline(always)]
pub fn length<T>(items: &[T]) -> i64 {
    items.len() as i64
}

/// `=` on strings. Most are short names, for which a loop beats a call of `memcmp`.
#[inline]
pub fn same_bytes(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && if a.len() <= 8 { a.iter().zip(b).all(|(a, b)| a == b) } else { a == b }
}

#[inline]
pub fn compare_bytes(a: &[u8], b: &[u8]) -> std::cmp::Ordering {
    a.cmp(b)
}

pub fn implode<S: Sharing>(chars: &List<u8, S>) -> Str {
    chars.to_vec().into()
}

/// Joins the pieces in which a long list literal is built.
pub fn flatten<T: Clone, S: Sharing, const N: usize>(pieces: [List<T, S>; N]) -> List<T, S> {
    pieces.into_iter().flatten().collect()
}

/// Text goes through `print!`, so that `cargo test` captures it.
pub fn print(text: &[u8]) {
    match str::from_utf8(text) {
        Ok(text) => print!("{text}"),
        Err(_) => std::io::stdout().write_all(text).expect("failed printing to stdout"),
    }
}

pub fn int_to_string(n: i64) -> Str {
    let mut digits = n.to_string().into_bytes();
    if n < 0 {
        digits[0] = b'~';
    }
    digits.into()
}

/// Twelve significant digits, as in Standard ML: `2.5`, `~3.0`, `1.5E20`, `1E~7`.
pub fn real_to_string(x: f64) -> Str {
    let sign = if x.is_sign_negative() { "~" } else { "" };
    if !x.is_finite() {
        return if x.is_nan() { "nan".into() } else { format!("{sign}inf").into() };
    }
    let scientific = format!("{:.11e}", x.abs());
    let (mantissa, exponent) = scientific.split_once('e').expect("the format has an exponent");
    let exponent: i32 = exponent.parse().expect("the exponent is a number");
    let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
    let digits = mantissa.replace('.', "");
    let size = exponent.unsigned_abs() as usize;
    let text = match exponent {
        -6..0 => format!("0.{}{digits}", "0".repeat(size - 1)),
        0..12 if digits.len() > size + 1 => format!("{}.{}", &digits[..=size], &digits[size + 1..]),
        0..12 => format!("{digits:0<width$}.0", width = size + 1),
        _ => format!("{mantissa}E{}{size}", if exponent < 0 { "~" } else { "" }),
    };
    format!("{sign}{text}").into()
}
