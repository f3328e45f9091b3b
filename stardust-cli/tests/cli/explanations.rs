//! Each explanation's wrong example gives its code first, and its right example checks.
//!
//! After a change of wording, `INSTA_UPDATE=always cargo test -p stardust-cli explanations` renews the snapshots.

use crate::check;

#[test]
fn syntax() {
    check_page(include_str!("../../explanations/syntax.md"), "S1");
}

#[test]
fn types() {
    check_page(include_str!("../../explanations/types.md"), "S2");
}

#[test]
fn refinements() {
    check_page(include_str!("../../explanations/refinements.md"), "S3");
}

#[test]
fn boundary() {
    check_page(include_str!("../../explanations/boundary.md"), "S4");
}

#[test]
fn limits() {
    check_page(include_str!("../../explanations/limits.md"), "S9");
}

fn check_page(page: &str, class: &str) {
    for section in page.split("\n## ").skip(1) {
        let code = section.split_whitespace().next().unwrap();
        assert!(code.starts_with(class) && code.len() == 4, "{code} is on the wrong page");
        match (example(section, "wrong"), example(section, "right")) {
            (Some(wrong), Some(right)) => check_examples(code, wrong, right),
            (None, None) => assert!(!section.contains("```sml"), "{code} has an example that is not marked"),
            _ => panic!("{code} needs both examples"),
        }
    }
}

fn check_examples(code: &str, wrong: &str, right: &str) {
    let messages = check(wrong);
    let first = messages.first().unwrap_or_else(|| panic!("the wrong example of {code} is accepted"));
    let rendered = first["rendered"].as_str().unwrap();
    assert_eq!(first["code"], code, "{rendered}");
    assert!(rendered.lines().count() <= 30, "{rendered}");
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(code, format!("{wrong}\n{rendered}"));
    });
    let complaints: Vec<_> =
        check(right).into_iter().filter(|it| it["level"] == "error" || it["code"] == code).collect();
    assert!(complaints.is_empty(), "the right example of {code} gives {complaints:#?}");
}

fn example<'a>(section: &'a str, mark: &str) -> Option<&'a str> {
    Some(section.split_once(&format!("```sml {mark}\n"))?.1.split_once("```")?.0)
}
