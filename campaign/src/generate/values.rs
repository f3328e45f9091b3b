//! The introduction form of each type. Integers keep to the ends of their ranges, where mistakes show.

use super::Writer;
use super::indices::Twin;
use super::types::{Holder, Sequence, Ty};

impl Writer {
    pub(super) fn value(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Int => self.integer().term,
            Ty::Exact(twin) | Ty::Bool(Some(twin)) | Ty::Indexed(_, twin) => twin.term.clone(),
            Ty::Range(low, width) => self.in_range(low, *width),
            Ty::Bool(None) => self.coin(),
            Ty::Sorted(sort) => self.of_sort(*sort, 2),
            Ty::Text(length) => {
                let length = length.clone().unwrap_or_else(|| self.natural());
                match length.term.parse() {
                    Ok(count) if count > 0 && self.random.one_in(2) => {
                        format!("(\"{}\" ^ \"y\")", "x".repeat(count - 1))
                    }
                    Ok(count) => format!("\"{}\"", "x".repeat(count)),
                    Err(_) => format!("(String.substring (\"wxyz\", 0, {}))", length.term),
                }
            }
            Ty::Sequence(kind, item, length) => {
                let length = length.clone().unwrap_or_else(|| self.natural());
                self.sequence(*kind, item, &length)
            }
            Ty::Holder(Holder::Option, _) if self.random.one_in(5) => format!("(NONE : {ty})"),
            Ty::Holder(Holder::Option, item) => format!("(SOME {})", self.term(item)),
            Ty::Holder(Holder::Box, item) => format!("(Box {})", self.term(item)),
            Ty::Holder(Holder::Sink, item) => format!("(Sink {} : {ty})", self.function(item, &Ty::Int)),
            Ty::Holder(Holder::Ref, item) => {
                self.uses("refs");
                format!("(ref {} : {ty})", self.term(item))
            }
            Ty::Holder(Holder::Slot, item) => {
                format!("(Slot {})", self.term(&Ty::Holder(Holder::Ref, item.clone())))
            }
            Ty::Pair(first, second) => format!("({}, {})", self.term(first), self.term(second)),
            Ty::Arrow(from, to) => self.function(from, to),
            Ty::Union(first, second) => match self.random.below(4) {
                0 => self.term(first),
                1 => self.term(second),
                _ => format!("(if {} then {} else {})", self.coin(), self.term(first), self.term(second)),
            },
        }
    }

    fn in_range(&mut self, low: &Twin, width: Option<i64>) -> String {
        let (any, most) = (self.integer().term, width.unwrap_or(2));
        match self.random.below(4) {
            0 => low.term.clone(),
            1 => low.plus(most).term,
            2 => format!("({} + {any} mod {})", low.term, self.either(most + 1, &[most + 2])),
            _ => format!("(if {} then {} else {})", self.coin(), low.term, low.plus(most).term),
        }
    }

    fn sequence(&mut self, kind: Sequence, item: &Ty, length: &Twin) -> String {
        self.uses("lists and arrays");
        let ty = Ty::Sequence(kind, item.clone().into(), Some(length.clone()));
        let module = ["List", "Vector", "Array"][kind as usize];
        let Some(count) = length.term.parse::<usize>().ok().filter(|_| !self.random.one_in(4)) else {
            return format!("({module}.tabulate ({}, fn _ => {}) : {ty})", length.term, self.term(item));
        };
        let items: Vec<String> = (0..count).map(|_| self.term(item)).collect();
        let (front, back) = items.split_at(self.random.below(count + 1));
        let list = match self.random.below(4) {
            0 => format!("([{}] @ [{}])", front.join(", "), back.join(", ")),
            1 => format!("(rev [{}])", items.join(", ")),
            _ => format!("[{}]", items.join(", ")),
        };
        if kind == Sequence::List { format!("({list} : {ty})") } else { format!("({module}.fromList {list} : {ty})") }
    }

    /// A `fn` that relies on the type of its argument.
    pub(super) fn function(&mut self, from: &Ty, to: &Ty) -> String {
        self.uses("closures");
        let name = self.fresh("x");
        format!("(fn {name} => {})", self.using(&name, from, to))
    }

    /// A term of type `to` that first relies on the type of a variable.
    pub(super) fn using(&mut self, name: &str, ty: &Ty, to: &Ty) -> String {
        let observed = self.observe(name, ty);
        let rest = self.with_variable(name, ty, |this| this.term(to));
        match self.random.below(4) {
            _ if *to == Ty::Int => format!("({observed} + {rest})"),
            0 => format!("(print (Int.toString {observed}); {rest})"),
            _ => format!("({observed}; {rest})"),
        }
    }
}
