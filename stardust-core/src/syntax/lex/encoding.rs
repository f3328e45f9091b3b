//! From the bytes of a file, however it was saved, to text.

use std::io::{self, Read};

const MAX_BYTES: u64 = 64 << 20;

/// A file's text, with no byte-order mark and with `\n` ending each line.
#[derive(Clone, Debug, Default)]
pub struct Decoded {
    text: String,
    /// The offsets, in order, of characters that were not valid Unicode. They are harmless only in a comment.
    guessed: Vec<usize>,
    after_return: bool,
}

/// Decodes all of a file that the caller has opened, unless it is too large to be a program.
pub fn read(file: impl Read) -> io::Result<Decoded> {
    let mut bytes = Vec::new();
    if file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("it is larger than {} MiB", MAX_BYTES >> 20)));
    }
    Ok(decode(&bytes))
}

/// Reads UTF-8, UTF-16 or UTF-32. A byte that is not UTF-8 is taken as Latin-1, and remembered as a guess.
pub fn decode(bytes: &[u8]) -> Decoded {
    let mut decoded = Decoded::default();
    // A program starts with an ASCII character, so without a mark the zero bytes show the encoding.
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => decoded.utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => decoded.utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => decoded.utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => decoded.utf16(bytes, u16::from_be_bytes),
        _ => decoded.utf8(bytes),
    }
    decoded
}

impl Decoded {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn has_guess(&self, range: std::ops::Range<usize>) -> bool {
        let first = self.guessed.partition_point(|&offset| offset < range.start);
        self.guessed.get(first).is_some_and(|&offset| offset < range.end)
    }

    pub(super) fn of_text(text: &str) -> Decoded {
        let mut decoded = Decoded::default();
        decoded.push_str(text);
        decoded
    }

    fn utf8(&mut self, bytes: &[u8]) {
        for chunk in bytes.utf8_chunks() {
            self.push_str(chunk.valid());
            chunk.invalid().iter().for_each(|&byte| self.guess(byte.into()));
        }
    }

    fn utf16(&mut self, bytes: &[u8], unit: fn([u8; 2]) -> u16) {
        let (units, rest) = bytes.as_chunks();
        char::decode_utf16(units.iter().copied().map(unit)).for_each(|c| self.push_or_guess(c.ok()));
        if !rest.is_empty() {
            self.push_or_guess(None);
        }
    }

    fn utf32(&mut self, bytes: &[u8], unit: fn([u8; 4]) -> u32) {
        let (units, rest) = bytes.as_chunks();
        units.iter().for_each(|&bytes| self.push_or_guess(char::from_u32(unit(bytes))));
        if !rest.is_empty() {
            self.push_or_guess(None);
        }
    }

    fn push_str(&mut self, text: &str) {
        if self.after_return || text.contains('\r') || text.starts_with('\u{FEFF}') {
            text.chars().for_each(|c| self.push(c));
        } else {
            self.text.push_str(text);
        }
    }

    fn push_or_guess(&mut self, c: Option<char>) {
        match c {
            Some(c) => self.push(c),
            None => self.guess(char::REPLACEMENT_CHARACTER),
        }
    }

    fn guess(&mut self, c: char) {
        self.guessed.push(self.text.len());
        self.push(c);
    }

    fn push(&mut self, c: char) {
        match c {
            '\u{FEFF}' if self.text.is_empty() => {}
            '\n' if self.after_return => {}
            '\r' => self.text.push('\n'),
            _ => self.text.push(c),
        }
        self.after_return = c == '\r';
    }
}
