//! `stardust explain`

use std::process::ExitCode;

/// Each has one `## S101` section for each code: a title, some text, then examples marked `wrong` and `right`.
const PAGES: [&str; 5] = [
    include_str!("../explanations/syntax.md"),
    include_str!("../explanations/types.md"),
    include_str!("../explanations/refinements.md"),
    include_str!("../explanations/boundary.md"),
    include_str!("../explanations/limits.md"),
];

struct Explanation {
    code: &'static str,
    title: &'static str,
    body: &'static str,
}

pub fn run(code: Option<&str>) -> ExitCode {
    let Some(code) = code else {
        crate::print(&explanations().iter().map(|it| format!("{}  {}\n", it.code, it.title)).collect::<String>());
        return ExitCode::SUCCESS;
    };
    let digits = code.trim_matches(['[', ']']).trim_start_matches(['S', 's']);
    match explanations().iter().find(|it| it.code.strip_prefix('S') == Some(digits)) {
        Some(it) => {
            crate::print(&format!("{}: {}\n\n{}", it.code, it.title, plain_text(it.body)));
            ExitCode::SUCCESS
        }
        None => {
            eprintln!("error: `{code}` is not an error code; `stardust explain` lists them");
            ExitCode::from(2)
        }
    }
}

fn explanations() -> Vec<Explanation> {
    let sections = PAGES.iter().flat_map(|page| page.split("\n## ").skip(1));
    let mut all: Vec<Explanation> = sections.filter_map(explanation).collect();
    all.sort_by_key(|it| it.code);
    all
}

fn explanation(section: &'static str) -> Option<Explanation> {
    let (code, rest) = section.split_once(char::is_whitespace)?;
    let (title, body) = rest.trim_start().split_once('\n')?;
    Some(Explanation { code, title: title.trim(), body: body.trim() })
}

/// Turns each fenced example into a caption and an indented block.
fn plain_text(body: &str) -> String {
    let (mut text, mut in_example) = (String::new(), false);
    for line in body.lines() {
        match line.strip_prefix("```") {
            Some("sml wrong") => text.push_str("This is rejected:\n\n"),
            Some("sml right") => text.push_str("This is accepted:\n\n"),
            Some(_) => {}
            None => text.extend([if in_example && !line.is_empty() { "    " } else { "" }, line, "\n"]),
        }
        in_example ^= line.starts_with("```");
    }
    text
}
