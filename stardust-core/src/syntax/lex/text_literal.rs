//! Numbers, strings and characters as Standard ML writes them.
//!
//! Each function is given text that starts with its literal, and returns the token and its length in bytes.

use super::error;
use crate::syntax::ast::Literal;
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;

pub(super) fn number(text: &str) -> (Kind, usize) {
    let negative = text.starts_with('~');
    let start = usize::from(negative);
    if let Some(end) = digits_after(text, start, "0x", 16) {
        return (super::integer(&text[start + 2..end], 16, negative), end);
    }
    if let Some(end) = digits_after(text, start, "0w", 10).or_else(|| digits_after(text, start, "0wx", 16)) {
        return (error(Problem::Unsupported("word literals")), end);
    }
    let whole = digits_after(text, start, "", 10).unwrap_or(start);
    let fraction = digits_after(text, whole, ".", 10).unwrap_or(whole);
    let exponent = ["e", "E", "e~", "E~"].iter().find_map(|mark| digits_after(text, fraction, mark, 10));
    match exponent.unwrap_or(fraction) {
        end if end == whole => (super::integer(&text[start..end], 10, negative), end),
        end => (super::real(&text[start..end].replace('~', "-"), negative), end),
    }
}

/// Where the digits end, if `prefix` and at least one digit stand at `start`.
fn digits_after(text: &str, start: usize, prefix: &str, radix: u32) -> Option<usize> {
    let rest = text[start..].strip_prefix(prefix)?;
    let count = rest.find(|c: char| !c.is_digit(radix)).unwrap_or(rest.len());
    (count > 0).then_some(start + prefix.len() + count)
}

pub(super) fn string(text: &str) -> (Kind, usize) {
    let (bytes, length) = quoted(text);
    (bytes.map_or_else(error, |bytes| Kind::Literal(Literal::String(bytes.into()))), length)
}

pub(super) fn character(text: &str) -> (Kind, usize) {
    let (bytes, length) = quoted(&text[1..]);
    (bytes.map_or_else(error, |bytes| super::character(&bytes)), length + 1)
}

/// Reads on past a bad escape, so that the rest of the string is not taken for code.
fn quoted(text: &str) -> (Result<Vec<u8>, Problem>, usize) {
    let (mut bytes, mut problem, mut at) = (Vec::new(), None, 1);
    loop {
        match text.as_bytes().get(at) {
            None | Some(b'\n') => return (Err(problem.unwrap_or(Problem::UnclosedString)), at),
            Some(b'"') => return (problem.map_or(Ok(bytes), Err), at + 1),
            Some(b'\\') => {
                let rest = &text[at + 1..];
                let (byte, length) = escape(rest).unwrap_or_else(|| {
                    problem.get_or_insert_with(|| bad_escape(rest));
                    (None, 0)
                });
                bytes.extend(byte);
                at += 1 + length;
            }
            Some(&byte) => {
                bytes.push(byte);
                at += 1;
            }
        }
    }
}

/// The byte, if any, that the text after a backslash stands for, and that text's length.
fn escape(text: &str) -> Option<(Option<u8>, usize)> {
    let code = |digits: &str, radix| u8::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
    let (byte, length) = match text.as_bytes() {
        [b'a', ..] => (7, 1),
        [b'b', ..] => (8, 1),
        [b't', ..] => (b'\t', 1),
        [b'n', ..] => (b'\n', 1),
        [b'v', ..] => (11, 1),
        [b'f', ..] => (12, 1),
        [b'r', ..] => (b'\r', 1),
        [byte @ (b'"' | b'\\'), ..] => (*byte, 1),
        [b'^', control @ 64..=95, ..] => (control - 64, 2),
        [b'0'..=b'9', ..] => (code(text.get(..3)?, 10)?, 3),
        [b'u', ..] => (code(text.get(1..5)?, 16)?, 5),
        _ => {
            let after_gap = text.trim_start().strip_prefix('\\')?;
            return Some((None, text.len() - after_gap.len()));
        }
    };
    Some((Some(byte), length))
}

fn bad_escape(text: &str) -> Problem {
    let length = match text.as_bytes() {
        [b'0'..=b'9', ..] => 3,
        [b'u', ..] => 5,
        _ => 1,
    };
    let shown: String = text.chars().take(length).take_while(|&c| c != '"' && !c.is_control()).collect();
    Problem::BadEscape(format!("\\{shown}"))
}
