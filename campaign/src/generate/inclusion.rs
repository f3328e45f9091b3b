//! Functions that give back their argument at another type. Both types are drawn from the whole grammar of types, with
//! no thought for what they mean, and the second is mostly the first with a few edits.

use super::Generated;
use crate::random::Random;

/// An ML type.
#[derive(Clone)]
enum Shape {
    Int,
    Text,
    Pair(Box<Shape>, Box<Shape>),
    /// With the name of its constructor.
    Applied(&'static str, Box<Shape>),
    /// From `int`.
    Function(Box<Shape>),
}

/// A type as text with a `$` for each part, and the ML type that it refines.
#[derive(Clone)]
struct Node {
    form: String,
    parts: Vec<Node>,
    shape: Shape,
}

pub fn program(random: &mut Random) -> Generated {
    let shape = Shape::draw(2, random);
    let given = Node::draw(&shape, 2, &["a", "b"], random);
    let mut claimed = given.clone();
    (0..=random.below(2)).for_each(|_| claimed.edit(random));
    let (given, claimed, copy) = (given.text(), claimed.text(), shape.copy("x", random));
    // A function cannot be drawn from outside, so the program must supply and use one.
    let caller = match shape.has_function() {
        true => format!(
            "\n\nval g : -all a, b : int- int(a) * int(b) -> int\nfun g (a, b) = {}",
            shape.consume(&format!("f (a, b, {})", shape.example(random)))
        ),
        false => String::new(),
    };
    let text =
        format!("val f : -all a, b : int- int(a) * int(b) * {given} -> {claimed}\nfun f (a, b, x) = {copy}{caller}");
    let marks = [("&", "intersections"), ("\\/", "unions"), ("{", "guards and assertions"), (" ref", "refs")];
    let features = marks.into_iter().filter(|(mark, _)| text.contains(mark)).map(|(_, feature)| feature);
    Generated { features: features.chain(["arbitrary types"]).collect(), text, is_intact: false }
}

impl Shape {
    fn draw(depth: usize, random: &mut Random) -> Shape {
        let choice = if depth == 0 { random.below(4) } else { random.below(12) };
        let mut inner = || Box::new(Shape::draw(depth - 1, random));
        match choice {
            0..3 => Shape::Int,
            3 => Shape::Text,
            4..6 => Shape::Pair(inner(), inner()),
            6..8 => Shape::Applied("list", inner()),
            8 => Shape::Applied("option", inner()),
            9 => Shape::Applied("ref", inner()),
            _ => Shape::Function(inner()),
        }
    }

    fn has_function(&self) -> bool {
        match self {
            Shape::Int | Shape::Text => false,
            Shape::Pair(first, second) => first.has_function() || second.has_function(),
            Shape::Applied(_, inner) => inner.has_function(),
            Shape::Function(_) => true,
        }
    }

    /// The variable, or a term that takes it apart and puts it together again.
    fn copy(&self, x: &str, random: &mut Random) -> String {
        let (y, z) = (format!("{x}0"), format!("{x}1"));
        match self {
            _ if random.one_in(3) => x.to_owned(),
            Shape::Int => random.pick(&[
                x.to_owned(),
                format!("(case {x} of 0 => 0 | _ => {x})"),
                format!("(if {x} = a then a else {x})"),
            ]),
            Shape::Text => format!("(case {x} of \"\" => \"\" | _ => {x})"),
            Shape::Pair(first, second) => {
                format!("(case {x} of ({y}, {z}) => ({}, {}))", first.copy(&y, random), second.copy(&z, random))
            }
            Shape::Applied("list", item) => match random.below(3) {
                0 => format!("(rev {x})"),
                1 => format!("(case {x} of [] => {x} | [_] => {x} | _ => {x})"),
                _ => format!("(case {x} of [] => [] | {y} :: {z} => {} :: {z})", item.copy(&y, random)),
            },
            Shape::Applied("option", item) => {
                format!("(case {x} of NONE => NONE | SOME {y} => SOME {})", item.copy(&y, random))
            }
            Shape::Applied(_, item) => match random.below(3) {
                0 => format!("(ref (!{x}))"),
                1 => format!("({x} := {}; {x})", item.example(random)),
                _ => format!("(case {x} of ref {y} => ({x} := {}; {x}))", item.copy(&y, random)),
            },
            Shape::Function(result) => format!("(fn {y} => let val {z} = {x} {y} in {} end)", result.copy(&z, random)),
        }
    }

    fn example(&self, random: &mut Random) -> String {
        match self {
            Shape::Int => random.pick(&["0", "1", "a", "b"]).to_owned(),
            Shape::Text => random.pick(&["\"\"", "\"s\""]).to_owned(),
            Shape::Pair(first, second) => format!("({}, {})", first.example(random), second.example(random)),
            Shape::Applied("list", item) => format!("[{}]", item.example(random)),
            Shape::Applied("option", item) => format!("(SOME {})", item.example(random)),
            Shape::Applied(_, item) => format!("(ref {})", item.example(random)),
            Shape::Function(result) if matches!(**result, Shape::Int) && random.one_in(2) => "(fn i => i)".to_owned(),
            Shape::Function(result) => format!("(fn _ => {})", result.example(random)),
        }
    }

    /// A term of type `int` that calls the functions in a value.
    fn consume(&self, term: &str) -> String {
        match self {
            Shape::Int | Shape::Text => format!("({term}; 0)"),
            Shape::Pair(first, second) => {
                format!("(case {term} of (p, q) => {} + {})", first.consume("p"), second.consume("q"))
            }
            Shape::Applied("list", item) => format!("(case {term} of h :: _ => {} | _ => 0)", item.consume("h")),
            Shape::Applied("option", item) => format!("(case {term} of SOME h => {} | _ => 0)", item.consume("h")),
            Shape::Applied(_, item) => item.consume(&format!("!({term})")),
            Shape::Function(result) => result.consume(&format!("({term}) a")),
        }
    }
}

impl Node {
    /// `depth` bounds the connectives between one type constructor and the next.
    fn draw(shape: &Shape, depth: usize, scope: &[&str], random: &mut Random) -> Node {
        let node = |form: String, parts: Vec<Node>| Node { form, parts, shape: shape.clone() };
        let binder = ["i", "j", "k"][scope.len() % 3];
        let inner = [scope, &[binder, binder, binder, binder]].concat();
        let part = |scope: &[&str], random: &mut Random| Node::draw(shape, depth - 1, scope, random);
        match if depth == 0 { 20 } else { random.below(20) } {
            0..2 => node("($ & $)".into(), vec![part(scope, random), part(scope, random)]),
            2..5 => node("($ \\/ $)".into(), vec![part(scope, random), part(scope, random)]),
            5..7 => node(
                format!("(-exists {binder} : int- [{}] $)", proposition(binder, scope, random)),
                vec![part(&inner, random)],
            ),
            7 => node(
                format!("(-all {binder} : int- {{{}}} $)", proposition(binder, scope, random)),
                vec![part(&inner, random)],
            ),
            8 => node(format!("([{}] $)", proposition(random.pick(scope), scope, random)), vec![part(scope, random)]),
            9 => node(format!("({{{}}} $)", proposition(random.pick(scope), scope, random)), vec![part(scope, random)]),
            _ => {
                let at = if random.one_in(3) { String::new() } else { format!("({})", index(scope, random)) };
                let mut part = |shape: &Shape| match random.below(24) {
                    0 => Node { form: random.pick(&["top", "bot"]).into(), parts: Vec::new(), shape: shape.clone() },
                    choice => Node::draw(shape, choice % 2, scope, random),
                };
                match shape {
                    Shape::Int => node(format!("int{at}"), Vec::new()),
                    Shape::Text => node(format!("string{at}"), Vec::new()),
                    Shape::Pair(first, second) => node("($ * $)".into(), vec![part(first), part(second)]),
                    Shape::Applied("list", item) => node(format!("$ list{at}"), vec![part(item)]),
                    Shape::Applied(name, item) => node(format!("$ {name}"), vec![part(item)]),
                    Shape::Function(result) => node("($ -> $)".into(), vec![part(&Shape::Int), part(result)]),
                }
            }
        }
    }

    fn edit(&mut self, random: &mut Random) {
        let is_connective = self.form.contains(['&', '\\', '[', '{']) && !self.form.contains(':');
        let other = |random: &mut Random| Node::draw(&self.shape, random.below(2), &["a", "b"], random);
        let joined = |form: &str, parts: Vec<Node>| Node { form: form.into(), parts, shape: self.shape.clone() };
        *self = match random.below(12) {
            0..5 if !self.parts.is_empty() => {
                let at = random.below(self.parts.len());
                return self.parts[at].edit(random);
            }
            5..8 if is_connective => random.pick(&self.parts),
            0..2 | 8 => other(random),
            2 | 9 => joined("($ & $)", vec![self.clone(), other(random)]),
            3 => joined(&format!("([{}] $)", proposition("a", &["b"], random)), vec![self.clone()]),
            _ => self.distributed().unwrap_or_else(|| joined("($ \\/ $)", vec![other(random), self.clone()])),
        };
    }

    /// Moves a union or an intersection among the parts to the outside, which is right for only some types.
    fn distributed(&self) -> Option<Node> {
        let at = self.parts.iter().position(|part| part.form.contains(['&', '\\']))?;
        let with = |side: &Node| {
            let mut copy = self.clone();
            copy.parts[at] = side.clone();
            copy
        };
        let connective = &self.parts[at];
        Some(Node {
            form: connective.form.clone(),
            parts: connective.parts.iter().map(with).collect(),
            shape: self.shape.clone(),
        })
    }

    fn text(&self) -> String {
        self.parts.iter().fold(self.form.clone(), |form, part| form.replacen('$', &part.text(), 1))
    }
}

fn index(scope: &[&str], random: &mut Random) -> String {
    match random.below(6) {
        0 | 1 => random.below(2).to_string(),
        2 => format!("{} + 1", random.pick(scope)),
        _ => random.pick(scope).to_owned(),
    }
}

fn proposition(subject: &str, scope: &[&str], random: &mut Random) -> String {
    let other = Some(index(scope, random)).filter(|other| !other.starts_with(subject));
    format!("{subject} {} {}", random.pick(&["<", "<=", ">", ">=", "=", "<>"]), other.as_deref().unwrap_or("1"))
}
