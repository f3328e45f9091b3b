//! Observers: terms of type `int` that go wrong unless a value really has its type.

use super::Writer;
use super::indices::{Domain, Twin};
use super::types::{Holder, Sequence, Ty};

impl Writer {
    /// `name` is a variable.
    pub(super) fn observe(&mut self, name: &str, ty: &Ty) -> String {
        match ty {
            Ty::Int => format!("({name} mod 5)"),
            Ty::Exact(value) => self.observe_integer(name, value),
            Ty::Range(low, None) => format!("(case {name} < {} of false => 1)", low.term),
            Ty::Range(low, Some(width)) => self.observe_offset(&format!("{name} - {}", low.term), *width),
            Ty::Bool(None) => format!("(if {name} then 1 else 0)"),
            Ty::Bool(Some(truth)) => {
                format!("(case ({name}, {}) of (true, true) => 1 | (false, false) => 0)", truth.term)
            }
            Ty::Sorted(sort) => self.observe_sort(name, *sort),
            Ty::Indexed(Domain::Dim, unit) => format!("(if {name} < {} then 1 else 0)", unit.term),
            Ty::Text(None) => format!("(size {name})"),
            Ty::Text(Some(length)) => self.observe_integer(&format!("(size {name})"), length),
            Ty::Sequence(kind, item, length) => self.observe_sequence(name, *kind, item, length.as_ref()),
            Ty::Holder(kind, item) => self.observe_holder(name, *kind, item),
            Ty::Pair(first, second) => {
                let (first, second) =
                    (self.observe_term(&format!("#1 {name}"), first), self.observe_term(&format!("#2 {name}"), second));
                format!("({first} + {second})")
            }
            Ty::Arrow(from, to) => {
                let call = format!("{name} {}", self.term(from));
                self.observe_term(&call, to)
            }
            Ty::Union(first, second) if self.random.one_in(2) => {
                let (look, arg) = (self.fresh("look"), self.fresh("x"));
                format!(
                    "(let val {look} : ({first} -> int(1)) & ({second} -> int(1)) fun {look} {arg} = 1 \
                     in {look} {name} end)"
                )
            }
            Ty::Indexed(..) | Ty::Union(..) => format!("(({name} : {ty}); 1)"),
        }
    }

    /// Binds the term with no annotation, and observes that.
    pub(super) fn observe_term(&mut self, term: &str, ty: &Ty) -> String {
        let name = self.fresh("x");
        format!("(let val {name} = {term} in {} end)", self.observe(&name, ty))
    }

    fn observe_integer(&mut self, term: &str, value: &Twin) -> String {
        match self.random.below(3) {
            0 => format!("(twins ({term}, {}) mod 3)", value.term),
            1 => format!("(case {term} - {} of 0 => 1)", value.term),
            _ => format!("(case {term} = {} of true => 1 | false => 2)", value.term),
        }
    }

    /// The offset lies between 0 and `most`.
    fn observe_offset(&mut self, offset: &str, most: i64) -> String {
        self.uses("accesses");
        let count = self.either(most + 1, &[most]);
        match self.random.below(4) {
            0 => format!("(sub (Array.array ({count}, 1), {offset}))"),
            1 => format!("(Array.sub (Array.array ({count}, 1), {offset}))"),
            2 => format!("(ord (ssub (\"{}\", {offset})))", "z".repeat(count as usize)),
            _ => {
                let arms: Vec<String> = (0..count).map(|each| format!("{each} => {each}")).collect();
                format!("(case {offset} of {})", arms.join(" | "))
            }
        }
    }

    fn observe_sequence(&mut self, name: &str, kind: Sequence, item: &Ty, length: Option<&Twin>) -> String {
        self.uses("accesses");
        let measured = format!("({} {name})", ["length", "Vector.length", "Array.length"][kind as usize]);
        let length = length.map_or(measured, |length| length.term.clone());
        let last = format!("{length} - {}", self.either(1, &[0]));
        let seen = match kind {
            Sequence::List => {
                let head = self.fresh("x");
                format!("(case {name} of {head} :: _ => {})", self.observe(&head, item))
            }
            Sequence::Vector => self.observe_term(&format!("vsub ({name}, {last})"), item),
            Sequence::Array => {
                let read = self.observe_term(&format!("sub ({name}, {last})"), item);
                format!("({read} before update ({name}, {last}, {}))", self.term(item))
            }
        };
        format!("(if {length} {} 0 then {seen} else 0)", self.either(">", &[">="]))
    }

    fn observe_holder(&mut self, name: &str, kind: Holder, item: &Ty) -> String {
        let inner = self.fresh("x");
        match kind {
            Holder::Option => format!("(case {name} of NONE => 0 | SOME {inner} => {})", self.observe(&inner, item)),
            Holder::Box => format!("(case {name} of Box {inner} => {} | _ => 0)", self.observe(&inner, item)),
            Holder::Sink => format!("(case {name} of Sink {inner} => {inner} {})", self.term(item)),
            Holder::Slot => {
                format!("(case {name} of Slot {inner} => {})", self.observe_holder(&inner, Holder::Ref, item))
            }
            Holder::Ref => {
                let read = match self.random.one_in(3) {
                    true => format!("(case {name} of ref {inner} => {})", self.observe(&inner, item)),
                    false => self.observe_term(&format!("!{name}"), item),
                };
                format!("({read} before {name} := {})", self.term(item))
            }
        }
    }
}
