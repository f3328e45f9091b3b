//! Makes a program smaller for as long as it keeps some property.

use crate::text;

/// Each costs a run of the checker.
const MAX_TRIES: usize = 3_000;

pub fn shrink(program: &str, mut is_interesting: impl FnMut(&str) -> bool) -> String {
    let (mut best, mut tries) = (program.to_owned(), 0);
    loop {
        let mut candidates = [without_a_declaration(&best), with_a_simpler_group(&best)].concat();
        candidates.retain(|candidate| candidate.len() < best.len());
        candidates.sort_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));
        candidates.dedup();
        let mut allowed = candidates.into_iter().take(MAX_TRIES - tries).inspect(|_| tries += 1);
        match allowed.find(|candidate| is_interesting(candidate)) {
            Some(smaller) => best = smaller,
            None => return best,
        }
    }
}

fn without_a_declaration(program: &str) -> Vec<String> {
    let all = text::declarations(program);
    (0..all.len()).map(|at| [&all[..at], &all[at + 1..]].concat().join("\n\n")).collect()
}

/// Replaces what stands in one pair of parentheses by a constant, or by a pair inside it, as it is or for its effect.
fn with_a_simpler_group(program: &str) -> Vec<String> {
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for (at, character) in program.char_indices() {
        match character {
            '(' => open.push(at),
            ')' => groups.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    let mut candidates = Vec::new();
    for outer in &groups {
        let inside = groups.iter().filter(|inner| outer.start < inner.start && inner.end < outer.end);
        let kept =
            inside.map(|inner| &program[inner.clone()]).flat_map(|inner| [inner.into(), format!("({inner}; 0)")]);
        let replacements = kept.chain(["0", "1", "()", "true"].map(String::from));
        candidates.extend(replacements.map(|by| [&program[..outer.start], &by, &program[outer.end..]].concat()));
    }
    candidates
}
