//! Programs as text. A blank line stands between two top-level declarations, and nowhere else.

/// Splits a program into words, numbers, strings, runs of symbols, runs of space and single brackets.
pub fn tokens(mut text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || "_.'".contains(c);
    let is_symbol = |c: char| "<>=:+-*/\\^@&|".contains(c);
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let run = |class: &dyn Fn(char) -> bool| text.find(|c| !class(c)).unwrap_or(text.len());
        let length = match first {
            '"' => text[1..].find('"').map_or(text.len(), |end| end + 2),
            _ if is_word(first) => run(&is_word),
            _ if is_symbol(first) => run(&is_symbol),
            _ if first.is_whitespace() => run(&char::is_whitespace),
            _ => first.len_utf8(),
        };
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    tokens
}

pub fn declarations(text: &str) -> Vec<&str> {
    text.split("\n\n").map(str::trim).filter(|each| !each.is_empty()).collect()
}

/// The parts of a file that each start with a line `(* words *)`, as those words and the text.
pub fn sections(file: &str) -> Vec<(Vec<&str>, &str)> {
    let parts = file.split("\n(* ").skip(1).filter_map(|part| part.split_once(" *)\n"));
    parts.map(|(header, text)| (header.split(", ").collect(), text.trim())).collect()
}

/// An integer as SML writes it.
pub fn number(value: i64) -> String {
    value.to_string().replace('-', "~")
}
