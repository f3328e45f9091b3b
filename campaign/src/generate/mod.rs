//! Writes programs that are right, or nearly so.
//!
//! Most are synthesised from a type: `Writer::term` picks a rule that gives the type, and the rule asks for terms of
//! other types. Each rule knows its own near misses, and offers them through `Writer::slip`. A program is written
//! once to count those offers, and perhaps again, from the same seed, to take one of them. The rest come from the
//! fixed `seeds.rml`, or are drawn blindly (`sorts`, `inversion`, `inclusion`, `formulas`), so that they also
//! try what nobody has thought of. Synthesised and fixed programs may then be mutated.
//!
//! The generator is never trusted to know whether a program is right. Only the evaluator says so.

mod choices;
mod facts;
mod flow;
mod formulas;
mod inclusion;
mod indices;
mod inversion;
mod mutate;
mod observe;
mod sorts;
mod traps;
mod types;
mod values;

use crate::random::Random;
use crate::text;
use std::collections::BTreeSet;
use types::Ty;

const HELPERS: &str = include_str!("helpers.rml");
const SEEDS: &str = include_str!("seeds.rml");

pub struct Generated {
    pub text: String,
    pub features: BTreeSet<&'static str>,
    /// Whether it was meant to be right.
    pub is_intact: bool,
}

pub fn program(seed: u64) -> Generated {
    let mut random = Random::new(seed);
    let (generated, mutations) = match random.below(25) {
        0..3 => (random.pick(&text::sections(SEEDS)).into(), random.pick(&[1, 2, 2, 3, 3, 4])),
        3..5 => (Writer::new(random.bits(), None).lottery(), 0),
        5..8 => (inclusion::program(&mut random), 0),
        8..10 => (inversion::program(&mut random), 0),
        10..12 => (formulas::program(&mut random), 0),
        _ => (synthesised(random.bits(), random.one_in(2)), random.pick(&[0, 0, 0, 0, 0, 0, 1, 2])),
    };
    mutate::mutated(generated, mutations, &mut random)
}

/// The programs of `seeds.rml`, all of which are right.
pub fn seeds() -> Vec<Generated> {
    text::sections(SEEDS).into_iter().map(Generated::from).collect()
}

/// A program whose last declaration is `entry : int * int -> int`, refined.
pub fn synthesised(seed: u64, with_slip: bool) -> Generated {
    let mut intact = Writer::new(seed, None);
    let generated = intact.entry();
    if !with_slip || intact.offers == 0 {
        return generated;
    }
    Writer::new(seed, Some(Random::new(!seed).below(intact.offers))).entry()
}

impl From<(Vec<&'static str>, &str)> for Generated {
    fn from((features, text): (Vec<&'static str>, &str)) -> Generated {
        Generated { text: text.to_owned(), features: features.into_iter().collect(), is_intact: true }
    }
}

struct Writer {
    random: Random,
    /// How many near misses have been offered, and which one to take.
    offers: usize,
    slip_at: Option<usize>,
    /// How many more compound rules the program may use.
    budget: usize,
    names: usize,
    /// Each is an index variable, and also a term variable that holds it.
    integers: Vec<String>,
    variables: Vec<(String, Ty)>,
    family: sorts::Family,
    declarations: Vec<String>,
    features: BTreeSet<&'static str>,
}

/// Writes a term of the given type.
type Rule = fn(&mut Writer, &Ty) -> String;

impl Writer {
    fn new(seed: u64, slip_at: Option<usize>) -> Writer {
        let mut random = Random::new(seed);
        Writer {
            offers: 0,
            slip_at,
            budget: random.pick(&[1, 2, 2, 3, 3, 4, 5]),
            names: 0,
            integers: vec!["a".to_owned(), "b".to_owned()],
            variables: Vec::new(),
            family: sorts::Family::new(&mut random),
            declarations: Vec::new(),
            features: BTreeSet::new(),
            random,
        }
    }

    fn entry(&mut self) -> Generated {
        let ty = if self.random.one_in(2) { Ty::Int } else { self.integer_type() };
        let body = self.term(&ty);
        self.declare(format!("val entry : -all a, b : int- int(a) * int(b) -> {ty}\nfun entry (a, b) = {body}"));
        self.finish()
    }

    /// Puts the helpers and the datasorts that the declarations use before them.
    fn finish(&mut self) -> Generated {
        let own = self.declarations.join("\n\n");
        let mut text = own.clone();
        let words: BTreeSet<&str> = text::tokens(&own).into_iter().collect();
        for (names, helper) in text::sections(HELPERS).into_iter().rev() {
            if names.iter().any(|name| words.contains(name)) {
                text = format!("{helper}\n\n{text}");
            }
        }
        if words.iter().any(|word| sorts::Family::declares(word)) {
            text = format!("{}\n\n{text}", self.family.declaration());
            self.features.insert(self.family.feature());
        }
        Generated { text, features: std::mem::take(&mut self.features), is_intact: self.slip_at.is_none() }
    }

    fn term(&mut self, ty: &Ty) -> String {
        if self.random.one_in(5) && self.slip() {
            let nearby = self.wider(ty);
            return self.value(&nearby);
        }
        let is_first = self.names == 0 && self.features.is_empty();
        if self.budget == 0 || (!is_first && self.random.one_in(3)) {
            return self.variable(ty).unwrap_or_else(|| self.value(ty));
        }
        self.budget -= 1;
        let rules =
            self.random.pick(&[flow::RULES, flow::RULES, facts::RULES, traps::RULES, traps::RULES, choices::RULES]);
        self.random.pick(rules)(self, ty)
    }

    fn variable(&mut self, ty: &Ty) -> Option<String> {
        let fitting: Vec<&String> = self.variables.iter().filter(|(_, own)| own == ty).map(|(name, _)| name).collect();
        (!fitting.is_empty() && !self.random.one_in(4)).then(|| self.random.pick(&fitting).clone())
    }

    /// Offers a near miss. If this says `true`, the caller must take it.
    fn slip(&mut self) -> bool {
        self.offers += 1;
        self.slip_at == Some(self.offers - 1)
    }

    /// The right text, or at a slip one of the wrong ones. Such a miss is well aimed, so it is offered many times.
    fn either<T: Clone>(&mut self, right: T, wrong: &[T]) -> T {
        let taken = (0..6).filter(|_| self.slip()).count();
        if taken > 0 { self.random.pick(wrong) } else { right }
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn declare(&mut self, declaration: String) {
        self.declarations.push(declaration);
    }

    fn uses(&mut self, feature: &'static str) {
        self.features.insert(feature);
    }

    fn with_variable<T>(&mut self, name: &str, ty: &Ty, write: impl FnOnce(&mut Self) -> T) -> T {
        self.variables.push((name.to_owned(), ty.clone()));
        let written = write(self);
        self.variables.pop();
        written
    }

    /// Writes with no variable in scope but these integers.
    fn at_top_level<T>(&mut self, integers: Vec<String>, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::replace(&mut self.integers, integers), std::mem::take(&mut self.variables));
        let written = write(self);
        (self.integers, self.variables) = outer;
        written
    }
}
