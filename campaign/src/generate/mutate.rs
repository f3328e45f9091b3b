//! Small random edits to terms and annotations alike. Most keep the ML types.

use super::Generated;
use crate::random::Random;
use crate::text;

/// A token may become another of its group.
const GROUPS: &[&[&str]] = &[
    &["<", "<=", ">", ">=", "<>"],
    &["+", "-"],
    &["div", "mod"],
    &["andalso", "orelse"],
    &["true", "false"],
    &["min", "max"],
    &["Int.min", "Int.max", "Int.quot", "Int.rem"],
    &["union", "inter", "diff"],
    &["all", "exists"],
    &["&", "\\/"],
    &["M", "S", "KG"],
    &["sub", "Array.sub"],
    &["vsub", "Vector.sub"],
    &["ssub", "String.sub"],
    &["amber", "beige", "coral", "tree"],
    &["Leaf", "Stub"],
    &["Either", "Common", "Without"],
    &["evens", "odds"],
    &["wide", "shut"],
    &["Int", "Bool"],
    &["a", "b"],
    &["i", "j", "k"],
    &["m", "n"],
    &["s", "u"],
    &["d", "e"],
    &["x", "y"],
    &["xs", "ys"],
    &["left", "right"],
];

pub fn mutated(mut program: Generated, count: usize, random: &mut Random) -> Generated {
    for _ in 0..count {
        let tokens = text::tokens(&program.text);
        if let Some(edited) = (0..200).find_map(|_| edit(&tokens, random.below(tokens.len()), random)) {
            (program.text, program.is_intact) = (edited, false);
            program.features.insert("mutated tokens");
        }
    }
    program
}

fn edit(tokens: &[&str], at: usize, random: &mut Random) -> Option<String> {
    let (token, after_space) = (tokens[at], at > 0 && tokens[at - 1].trim().is_empty());
    let next = tokens[at + 1..].iter().find(|next| !next.trim().is_empty()).copied().unwrap_or_default();
    let (end, replacement) = match token {
        // These dashes enclose a binder.
        "-" if !after_space || matches!(next, "all" | "exists") => return None,
        "nat" => (at, "int".to_owned()),
        "{" if after_space && tokens[at - 2] == "-" => (closing(tokens, at, "}")?, String::new()),
        "[" if after_space && tokens[at - 2] == "-" => (closing(tokens, at, "]")?, String::new()),
        _ if let Ok(value) = token.parse::<i64>() => {
            let is_signed = at > 0 && matches!(tokens[at - 1], "~" | "#");
            (
                at,
                value
                    .checked_add(random.pick(&[-1, 1, 1, 2]))
                    .filter(|new| *new >= 0 || !is_signed)
                    .map(text::number)?,
            )
        }
        // A binder that changed its name would only leave its uses unbound.
        _ if is_name(token) && token.len() <= 2 && is_in_pattern(tokens, at) => return None,
        _ if next == ":" || (next == "," && tokens[at.saturating_sub(2)] == "all") => return None,
        "i" | "j" | "k" | "m" | "n" if random.one_in(2) && !is_in_pattern(tokens, at) => {
            (at, format!("({token} {} 1)", random.pick(&["+", "-"])))
        }
        _ => {
            let group = GROUPS.iter().find(|group| group.contains(&token))?;
            let is_usable =
                |other: &&str| *other != token && (other.len() > 2 || !is_name(other) || tokens.contains(other));
            (at, Some(random.pick(group)).filter(is_usable)?.to_owned())
        }
    };
    Some([&tokens[..at].concat(), &replacement, &tokens[end + 1..].concat()].map(String::as_str).concat())
}

fn is_name(token: &str) -> bool {
    token.starts_with(char::is_lowercase)
}

fn closing(tokens: &[&str], from: usize, bracket: &str) -> Option<usize> {
    tokens[from..].iter().position(|token| *token == bracket).map(|distance| from + distance)
}

fn is_in_pattern(tokens: &[&str], at: usize) -> bool {
    let mark =
        tokens[..at].iter().rfind(|token| matches!(**token, "fun" | "fn" | "val" | "of" | "|" | "=" | "=>" | ":"));
    matches!(mark, Some(&("fun" | "fn" | "val" | "of" | "|")))
}
