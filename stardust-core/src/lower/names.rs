//! Rust identifiers for ML names. Naming never fails.

use std::collections::HashMap;

/// Those that cannot be written raw come first.
const KEYWORDS: &[&str] = &[
    "_", "Self", "crate", "self", "super", "abstract", "as", "async", "await", "become", "box", "break", "const",
    "continue", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return", "static", "struct",
    "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];
const NEVER_RAW: usize = 5;

/// The names that are taken in one Rust scope.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// With the last number that was put after each.
    taken: HashMap<String, usize>,
}

impl Names {
    /// Takes a name for Rust programmers to use. A keyword is written raw where Rust allows.
    pub fn public(&mut self, wanted: &str) -> String {
        match KEYWORDS.iter().position(|keyword| *keyword == wanted) {
            Some(position) if position >= NEVER_RAW && !self.has(&format!("r#{wanted}")) => {
                self.taken.insert(format!("r#{wanted}"), 1);
                format!("r#{wanted}")
            }
            _ => self.fresh(wanted),
        }
    }

    /// Takes `wanted`, or else that with a number after it.
    pub fn fresh(&mut self, wanted: &str) -> String {
        self.fresh_beside(&Names::default(), wanted)
    }

    /// Takes a name that is not taken in `outer` either.
    pub fn fresh_beside(&mut self, outer: &Names, wanted: &str) -> String {
        let stem = if KEYWORDS.contains(&wanted) { format!("{wanted}_") } else { wanted.to_owned() };
        let (mut name, mut number) = (stem.clone(), self.taken.get(&stem).copied().unwrap_or(1));
        while self.has(&name) || outer.has(&name) {
            number += 1;
            let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { "" };
            name = format!("{stem}{gap}{number}");
        }
        if let Some(last) = self.taken.get_mut(&stem) {
            *last = number;
        }
        self.taken.insert(name.clone(), 1);
        name
    }

    /// Names things that were declared in this order. Of two that want one name, the later has it.
    pub fn public_all(&mut self, wanted: &[String]) -> Vec<String> {
        let mut names = vec![None; wanted.len()];
        for (name, wanted) in names.iter_mut().zip(wanted).rev() {
            if !self.has(wanted) && !self.has(&format!("r#{wanted}")) {
                *name = Some(self.public(wanted));
            }
        }
        names.into_iter().zip(wanted).map(|(name, wanted)| name.unwrap_or_else(|| self.fresh(wanted))).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.taken.contains_key(name)
    }
}

/// `bbZip` gives `bb_zip`, `lk'` gives `lk_prime`, and `<|>` gives `less_bar_greater`.
pub fn snake(name: &str) -> String {
    let chars: Vec<char> = spell(name).chars().collect();
    let mut snake = String::new();
    for (at, &c) in chars.iter().enumerate() {
        if at > 0 && c.is_uppercase() && chars[at - 1] != '_' {
            let ends_acronym = chars.get(at + 1).is_some_and(|next| next.is_lowercase());
            if !chars[at - 1].is_uppercase() || ends_acronym {
                snake.push('_');
            }
        }
        snake.extend(c.to_lowercase());
    }
    startable(snake)
}

/// `my_tree` gives `MyTree`, and `t'` gives `TPrime`.
pub fn camel(name: &str) -> String {
    let mut camel = String::new();
    for word in spell(name).split('_') {
        let mut chars = word.chars();
        camel.extend(chars.next().into_iter().flat_map(char::to_uppercase).chain(chars));
    }
    if camel.starts_with(unicode_ident::is_xid_start) { camel } else { format!("T{camel}") }
}

/// Writes each character that Rust does not allow in a name as a word.
fn spell(name: &str) -> String {
    let (mut spelt, mut after_word) = (String::new(), false);
    for c in name.strip_prefix("r#").unwrap_or(name).chars().map(|c| if c == '.' { '_' } else { c }) {
        let allowed = unicode_ident::is_xid_continue(c);
        if (after_word || !allowed) && c != '_' && !spelt.is_empty() && !spelt.ends_with('_') {
            spelt.push('_');
        }
        match symbol_name(c) {
            _ if allowed => spelt.push(c),
            Some(word) => spelt.push_str(word),
            None => spelt.push_str(&format!("u{:x}", u32::from(c))),
        }
        after_word = !allowed;
    }
    spelt
}

fn symbol_name(c: char) -> Option<&'static str> {
    const SYMBOLS: &str = "'!%&$#+-/:<=>?@\\~`^|*";
    const WORDS: [&str; 21] = [
        "prime",
        "bang",
        "percent",
        "and",
        "dollar",
        "hash",
        "plus",
        "minus",
        "slash",
        "colon",
        "less",
        "equal",
        "greater",
        "query",
        "at",
        "backslash",
        "tilde",
        "backtick",
        "caret",
        "bar",
        "star",
    ];
    SYMBOLS.find(c).map(|at| WORDS[at])
}

fn startable(name: String) -> String {
    if name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c)) { name } else { format!("_{name}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spells_ml_names() {
        let snakes = ["bbZip", "lk'", "x''y", "parseHTTPText", "<|>", "List.all", "1", "NODE"].map(snake);
        let wanted = ["bb_zip", "lk_prime", "x_prime_prime_y", "parse_http_text", "less_bar_greater", "list_all"];
        assert_eq!(snakes[..6], wanted);
        assert_eq!(snakes[6..], ["_1", "node"]);
        assert_eq!(
            ["my_tree", "t'", "++", "badRoot", "_1"].map(camel),
            ["MyTree", "TPrime", "PlusPlus", "BadRoot", "T1"]
        );
    }

    #[test]
    fn the_later_of_two_has_the_name() {
        let wanted = ["a", "loop", "a2", "self", "a", "loop"].map(String::from);
        assert_eq!(Names::default().public_all(&wanted), ["a3", "loop_", "a2", "self_", "a", "r#loop"]);
    }
}
