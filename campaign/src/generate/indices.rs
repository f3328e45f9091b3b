//! Indices of every domain, each together with a term that computes it.

use super::Writer;
use crate::text::number;

/// An index, and a term that is meant to have it. Both can stand as operands.
#[derive(Clone, PartialEq)]
pub struct Twin {
    pub index: String,
    pub term: String,
}

/// The domains other than `int` and `bool`.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Dim,
    Set,
    Bag,
    Shape,
    Pair,
}

/// An index over `$1` and `$2`, a term that has it, and a term that nearly does.
type Law = (&'static str, &'static str, &'static str);

const INTEGER_LAWS: &[Law] = &[
    ("($1 + $2)", "($2 + $1)", "($1 - $2)"),
    ("($1 - $2)", "($1 - $2)", "($2 - $1)"),
    ("($1 + 1)", "(1 + $1)", "$1"),
    ("(2 * $1)", "($1 + $1)", "($1 + $2)"),
    ("(0 - $1)", "(~ $1)", "(abs $1)"),
    ("min($1, $2)", "(Int.min ($1, $2))", "(Int.max ($1, $2))"),
    ("max($1, $2)", "(if $1 < $2 then $2 else $1)", "(if $1 + 1 < $2 then $2 else $1)"),
    ("abs($1)", "(if $1 < 0 then ~ $1 else $1)", "(if $1 < ~1 then ~ $1 else $1)"),
];

/// `$2` is a constant of either sign.
const DIVISION_LAWS: &[Law] = &[
    ("($1 div $2)", "($1 div $2)", "(Int.quot ($1, $2))"),
    ("($1 mod $2)", "($1 mod $2)", "(Int.rem ($1, $2))"),
    ("($1 div $2)", "((~ $1) div (~ $2))", "(~ ($1 div (~ $2)))"),
    ("($1 mod $2)", "($1 - $1 div $2 * $2)", "($1 mod (abs $2))"),
    ("($1 mod abs($2))", "($1 mod (abs $2))", "($1 mod $2)"),
    ("$1", "(Int.quot ($1, $2) * $2 + Int.rem ($1, $2))", "(Int.quot ($1, $2) * $2 + $1 mod $2)"),
];

const PRODUCT_LAWS: &[Law] = &[
    ("($1 * $2)", "($2 * $1)", "($1 * $1)"),
    ("($1 * $2 + $1)", "($1 * ($2 + 1))", "(($1 + 1) * $2)"),
    ("($1 mod $2)", "($1 mod $2)", "($1 mod (abs $2))"),
    ("($1 div $2)", "($1 div $2)", "(~ ($1 div (~ $2)))"),
];

const COMPARISON_LAWS: &[Law] = &[
    ("($1 < $2)", "($1 < $2)", "($1 <= $2)"),
    ("($1 <= $2)", "(not ($1 > $2))", "(not ($1 > $2 + 1))"),
    ("($1 > $2)", "($2 < $1)", "($2 <> $1)"),
    ("($1 >= $2)", "($1 >= $2)", "($1 + 1 >= $2)"),
    ("($1 = $2)", "($1 = $2)", "($1 >= $2)"),
    ("($1 <> $2)", "(case $1 - $2 of 0 => false | _ => true)", "(case $1 - $2 of 1 => false | _ => true)"),
];

const LOGIC_LAWS: &[Law] = &[
    ("($1 and $2)", "($1 andalso $2)", "($1 orelse $2)"),
    ("($1 or $2)", "($1 orelse $2)", "($1 orelse not $2)"),
    ("($1 = $2)", "(if $1 then $2 else not $2)", "(if $1 then $2 else true)"),
    ("(not $1)", "($1 = false)", "($1 <> false)"),
];

const DIM_LAWS: &[Law] = &[
    ("($1 * $2)", "($2 * $1)", "($1 * $1)"),
    ("($1 / $2)", "($1 / $2)", "($2 / $1)"),
    ("($1 ^ 2)", "($1 * $1)", "($1 + $1)"),
    ("($1 ^ ~1)", "(2.0 / $1)", "($1 / 2.0)"),
    ("$1", "(Math.sqrt ($1 * $1))", "(Math.sqrt ($1 * $2))"),
    ("$1", "(0.0 + $1 * $2 / $2)", "(0.0 + $1 + $2)"),
];

const SET_LAWS: &[Law] = &[
    ("union($1, $2)", "(Either ($2, $1))", "(Common ($2, $1))"),
    ("inter($1, $2)", "(Without ($1, Without ($1, $2)))", "(Without ($1, Without ($2, $1)))"),
    ("diff($1, $2)", "(Without ($1, Common ($1, $2)))", "(Without ($2, $1))"),
    ("$1", "(Either ($1, $1))", "(Without (Either ($1, $2), $2))"),
];

const BAG_LAWS: &[Law] = &[
    ("union($1, $2)", "(Merged ($2, $1))", "(Merged ($2, Merged ($1, $1)))"),
    ("$1", "(Merged ($1, NoHeap))", "(Merged ($1, $1))"),
];

const SHAPE_LAWS: &[Law] = &[("Fork($1, $2)", "(MakeFork ($1, $2))", "(MakeFork ($2, $1))")];

const PAIR_LAWS: &[Law] = &[
    ("$1, $2", "(Spot ($1, $2))", "(Spot ($2, $1))"),
    ("$1, $2", "(Flipped (Spot ($2, $1)))", "(Flipped (Spot ($1, $2)))"),
];

impl Twin {
    pub fn new(index: impl Into<String>, term: impl Into<String>) -> Twin {
        Twin { index: index.into(), term: term.into() }
    }

    pub fn constant(value: i64) -> Twin {
        let text = if value < 0 { format!("({})", number(value)) } else { number(value) };
        Twin::new(&text, &text)
    }

    pub fn plus(&self, step: i64) -> Twin {
        let step = Twin::constant(step).term;
        Twin::new(format!("({} + {step})", self.index), format!("({} + {step})", self.term))
    }
}

impl Domain {
    pub const ALL: [Domain; 5] = [Domain::Dim, Domain::Set, Domain::Bag, Domain::Shape, Domain::Pair];

    /// The type that it indexes.
    pub fn carrier(self) -> &'static str {
        ["real", "keys", "heap", "shaped", "spot"][self as usize]
    }
}

impl Writer {
    pub(super) fn integer(&mut self) -> Twin {
        let (first, second) = (self.atom(), self.atom());
        match self.random.below(24) {
            0..5 => self.by_law(INTEGER_LAWS, &first, &second),
            5..7 => {
                self.uses("machine arithmetic");
                let divisor = Twin::constant(self.random.pick(&[2, 3, -2, -3]));
                self.by_law(DIVISION_LAWS, &first, &divisor)
            }
            7 if self.random.one_in(2) => {
                self.uses("products of variables");
                self.by_law(PRODUCT_LAWS, &first, &second)
            }
            _ => first,
        }
    }

    fn atom(&mut self) -> Twin {
        if self.integers.is_empty() || self.random.one_in(4) {
            return Twin::constant(self.random.between(-2, 3));
        }
        let name = self.random.pick(&self.integers);
        Twin::new(&name, &name)
    }

    /// A length: it lies between 0 and 3.
    pub(super) fn natural(&mut self) -> Twin {
        let Twin { index, term } = self.atom();
        match self.random.below(4) {
            0 => Twin::new(format!("({index} mod 3)"), format!("({term} mod 3)")),
            1 => Twin::new(format!("max(0, min({index}, 3))"), format!("(Int.max (0, Int.min ({term}, 3)))")),
            _ => Twin::constant(self.random.between(0, 3)),
        }
    }

    /// Its two sides differ, so that it can usually go either way.
    pub(super) fn proposition(&mut self) -> Twin {
        if self.random.one_in(6) {
            self.uses("bool indices");
            let (first, second) = (self.proposition(), self.proposition());
            return self.by_law(LOGIC_LAWS, &first, &second);
        }
        let (first, second) = (self.integer(), self.atom());
        let second = if first.index == second.index { Twin::constant(1) } else { second };
        self.by_law(COMPARISON_LAWS, &first, &second)
    }

    /// A test that establishes nothing needed, and so has no near miss.
    pub(super) fn coin(&mut self) -> String {
        format!("({} {} {})", self.atom().term, self.random.pick(&["<", ">=", "<>"]), self.atom().term)
    }

    pub(super) fn indexed(&mut self, domain: Domain) -> Twin {
        self.uses(["dimensions", "sets", "bags", "index datatypes", "pairs of indices"][domain as usize]);
        let laws = [DIM_LAWS, SET_LAWS, BAG_LAWS, SHAPE_LAWS, PAIR_LAWS][domain as usize];
        let Twin { index, term } = self.atom();
        let (first, second) = match (domain, self.random.below(8)) {
            (Domain::Pair, _) => (self.integer(), self.atom()),
            (_, 0..3) => (self.indexed(domain), self.indexed(domain)),
            (Domain::Dim, 3) => return Twin::new("NODIM", format!("(real {term})")),
            (Domain::Dim, _) => return self.random.pick(&["M", "S", "KG"].map(|unit| Twin::new(unit, unit))),
            (Domain::Set, 3) => return Twin::new("empty", "NoKeys"),
            (Domain::Set, _) => return Twin::new(format!("single({index})"), format!("(Key {term})")),
            (Domain::Bag, 3) => return Twin::new("empty", "NoHeap"),
            (Domain::Bag, _) => return Twin::new(format!("single({index})"), format!("(Item {term})")),
            (Domain::Shape, 3) => return Twin::new("Dot", "MakeDot"),
            (Domain::Shape, _) => return Twin::new(format!("Bar({index})"), format!("(MakeBar {term})")),
        };
        // Laws repeat their operands, so nesting them freely would have no bound.
        if first.term.len() + second.term.len() > 70 && domain != Domain::Pair {
            return first;
        }
        self.by_law(laws, &first, &second)
    }

    fn by_law(&mut self, laws: &[Law], first: &Twin, second: &Twin) -> Twin {
        let (index, right, wrong) = self.random.pick(laws);
        let term = if self.slip() { wrong } else { right };
        let filled = |form: &str, first: &str, second: &str| form.replace("$1", first).replace("$2", second);
        Twin::new(filled(index, &first.index, &second.index), filled(term, &first.term, &second.term))
    }
}
