//! What rustdoc says of a function, beyond the user's own comments.

use super::refined::default_of;
use super::{Findings, show};
use crate::infer::tree::{Attribute, Program, VarId};
use crate::lower::rust::Heading;
use crate::span::Places;

/// The attributes that make as much sense on a second item. One such as `export_name` does not.
const SHARED_ATTRIBUTES: &[&str] = &["allow", "cfg", "cold", "deprecated", "doc", "inline", "must_use"];

/// `val f : T`, as the user wrote it if possible.
pub fn signature(program: &Program, places: &dyn Places, var: VarId) -> String {
    let declared = &program[var];
    let ty = match &declared.annotation {
        Some(annotation) => places.text(annotation.span).unwrap_or_else(|| {
            annotation.alternatives.iter().map(|each| show::ty(program, &each.ty)).collect::<Vec<_>>().join(", ")
        }),
        None => show::ty(program, &default_of(program, &declared.ty)),
    };
    format!("val {} : {ty}", declared.header.name)
}

pub fn checked(mut heading: Heading, signature: Option<&str>, checks: &[String]) -> Heading {
    add(&mut heading.docs, signature.map(code));
    let panics = || format!("# Panics\n\nUnless these checks pass. {COST}\n\n{}", list(checks));
    add(&mut heading.docs, (!checks.is_empty()).then(panics));
    heading
}

pub fn unchecked(of: &Heading, name: String, signature: Option<&str>, findings: &Findings) -> Heading {
    let mut heading = Heading { name, attributes: shared(&of.attributes), ..of.clone() };
    let safety = match &findings.refusal {
        Some(why) => format!("{CONTRACT}\n\nThere is no safe form, because {why}."),
        None => {
            heading.docs = vec![format!(" [`{}()`] without its checks.", of.name.trim_start_matches("r#"))];
            format!("{CONTRACT} That is:\n\n{}", list(&findings.checks))
        }
    };
    add(&mut heading.docs, signature.map(code));
    add(&mut heading.docs, Some(format!("# Safety\n\n{safety}")));
    heading
}

const COST: &str = "Each takes constant time unless it says otherwise.";
const CONTRACT: &str = "The arguments, and every later use of them and of the result, must respect the refined type.";

pub fn shared(attributes: &[Attribute]) -> Vec<Attribute> {
    let is_shared = |attribute: &&Attribute| {
        let name = attribute.text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
        name.is_some_and(|name| SHARED_ATTRIBUTES.contains(&name))
    };
    attributes.iter().filter(is_shared).cloned().collect()
}

pub fn add(docs: &mut Vec<String>, paragraph: Option<String>) {
    let Some(paragraph) = paragraph else { return };
    docs.extend((!docs.is_empty()).then(String::new));
    docs.extend(paragraph.lines().map(|line| format!(" {line}").trim_end().to_owned()));
}

pub fn code(text: &str) -> String {
    format!("```text\n{text}\n```")
}

fn list(checks: &[String]) -> String {
    checks.iter().map(|check| format!("- {check}\n")).collect()
}
