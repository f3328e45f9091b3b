//! What entry checks and validators run on.
//!
//! A check is a generated closure that says whether some values have a type. It runs once, quietly. Only if it fails
//! does it run again, this time noting why each step failed, so that [`blame`] can say where the fault lies.
//!
//! A validator works from the leaves up. Its [`Verdict`] on a value lists each index that the `datacon`s derive for
//! it, with the datasorts that it has at that index as the bits of a word. Verdicts are remembered by address, so a
//! value that is shared, or that several conjuncts ask about, is visited once. No code of the user's runs meanwhile.

mod blame;
mod index;
mod invalid;
mod terms;

pub use index::{Ix, Range};
pub use invalid::Invalid;

use crate::memory::stack;
use blame::Blame;
use std::any::TypeId;
use std::collections::HashMap;
use std::fmt;
use std::hash::{BuildHasherDefault, Hasher};
use std::panic::Location;
use terms::Terms;

/// A value keeps no more indices than this. To lose one can fail a check, but never pass one.
const MOST_INDICES: usize = u64::BITS as usize;

/// Generated code writes its strings as bytes.
type Text = &'static [u8];

/// Panics unless the check passes. `what` says whose check it is.
#[inline(always)]
#[track_caller]
pub fn require(what: impl fmt::Display, mut check: impl FnMut(&mut Check) -> bool) {
    if !passes(&mut check) {
        refuse(&what, &mut check);
    }
}

#[inline(always)]
pub fn passes(mut check: impl FnMut(&mut Check) -> bool) -> bool {
    check(&mut Check { state: None, doubt: false })
}

/// `sort` is the datasort that the check looks for.
pub fn validate(sort: &'static str, check: &mut dyn FnMut(&mut Check) -> bool) -> Result<(), Invalid> {
    if passes(&mut *check) { Ok(()) } else { Err(explained(check).invalid(sort)) }
}

#[cold]
#[inline(never)]
#[track_caller]
fn refuse(what: &dyn fmt::Display, check: &mut dyn FnMut(&mut Check) -> bool) -> ! {
    panic!("{what}: {}", explained(check).message())
}

fn explained(check: &mut dyn FnMut(&mut Check) -> bool) -> Blame {
    let state = State { blame: Some(Blame::default()), ..State::default() };
    let mut noting = Check { state: Some(Box::new(state)), doubt: false };
    check(&mut noting);
    noting.state().blame.take().unwrap_or_default()
}

/// Whose check it is, for a closure. The call that passed it is not on the stack in a way that a panic could report.
pub struct Passed(pub &'static str, pub &'static Location<'static>);

impl fmt::Display for Passed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {}", self.0, self.1)
    }
}

pub struct Check {
    /// A check on numbers and lengths never needs it.
    state: Option<Box<State>>,
    /// Whether a step may have failed although the value has the type.
    doubt: bool,
}

#[derive(Default)]
struct State {
    visited: Table<(usize, TypeId, usize), Verdict>,
    /// The distinct outcomes of visits, which are few.
    outcomes: Vec<Outcome>,
    numbers: Table<Outcome, usize>,
    /// That of the value which is being visited.
    current: Outcome,
    /// The datasorts that the rule being tried would give.
    giving: i64,
    terms: Terms,
    blame: Option<Blame>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Outcome {
    indices: Vec<(i64, Vec<Range>)>,
    /// The datasorts that are given by a grammar, which hold at every index.
    grammars: i64,
}

#[derive(Clone, Copy)]
pub struct Verdict {
    outcome: usize,
    /// Its place in the notes, if any are kept.
    visit: usize,
}

/// One of the indices of a value.
#[derive(Clone, Copy)]
pub struct Derived(usize, usize);

impl Check {
    /// Whether the condition is true. If not, `text` says so, with a `{}` for each of `values`.
    #[inline(always)]
    pub fn holds(&mut self, condition: Ix, text: Text, values: &[Ix]) -> bool {
        if condition.0 != 1 {
            self.failed(condition, text, values);
        }
        condition.0 == 1
    }

    #[cold]
    fn failed(&mut self, condition: Ix, text: Text, values: &[Ix]) {
        self.doubt |= condition == Ix::UNKNOWN;
        self.note(|blame| blame.condition(condition, text, values));
    }

    /// Whether no item of a sequence has failed.
    #[inline]
    pub fn none_fails(&mut self, failed: Option<usize>, label: Text) -> bool {
        failed.inspect(|position| self.note(|blame| blame.item(label, *position))).is_none()
    }

    /// Notes that a choice was made which later steps cannot undo.
    pub fn guess(&mut self) -> bool {
        self.doubt = true;
        true
    }

    /// Whether every step that has failed so far was right to.
    pub fn is_sure(&mut self) -> bool {
        self.holds(Ix::bool(&!self.doubt), b"the indices of the arguments cannot be worked out", &[])
    }

    /// Runs `rules` on a value, unless this validator has seen it with the same `outer` indices.
    pub fn visit<T: 'static>(
        &mut self,
        validator: i64,
        value: &T,
        outer: &[Ix],
        rules: &dyn Fn(&mut Check),
    ) -> Verdict {
        let instance = if outer.is_empty() { Ix::int(&!validator) } else { self.build(!validator, outer) };
        let Some(instance) = instance.known() else { return self.run(&|check| check.doubt = true) };
        let key = (std::ptr::from_ref(value).addr(), TypeId::of::<T>(), instance as usize);
        if let Some(verdict) = self.state().visited.get(&key) {
            return *verdict;
        }
        let verdict = stack::guard(|| self.run(rules));
        self.state().visited.insert(key, verdict);
        verdict
    }

    fn run(&mut self, rules: &dyn Fn(&mut Check)) -> Verdict {
        let state = self.state();
        let around = (std::mem::take(&mut state.current), state.giving);
        let visit = state.blame.as_mut().map_or(0, Blame::enter);
        rules(self);
        self.note(Blame::leave);
        self.doubt |= self.state().current.indices.len() > 1;
        let State { current, giving, outcomes, numbers, .. } = self.state();
        *giving = around.1;
        let outcome = *numbers.entry(std::mem::replace(current, around.0)).or_insert_with_key(|outcome| {
            outcomes.push(outcome.clone());
            outcomes.len() - 1
        });
        Verdict { outcome, visit }
    }

    /// Starts on a conjunct or a production of this constructor, which would give these datasorts.
    pub fn rule(&mut self, constructor: Text, sorts: i64) -> bool {
        self.state().giving = sorts;
        self.note(|blame| blame.rule(constructor, sorts));
        true
    }

    /// Starts on a conjunct of a function's type.
    #[inline]
    pub fn conjunct(&mut self) -> bool {
        self.note(|blame| blame.rule(b"", 0));
        true
    }

    /// The conjunct gives this index. It returns false, so that the search goes on to any other.
    pub fn derive(&mut self, index: &[Range]) -> bool {
        let State { current: Outcome { indices, .. }, giving, .. } = self.state();
        match indices.iter().position(|(_, known)| known == index) {
            Some(position) => indices[position].0 |= *giving,
            None if indices.len() < MOST_INDICES => indices.push((*giving, index.to_vec())),
            None => {}
        }
        false
    }

    /// The production applies.
    pub fn produce(&mut self) -> bool {
        let state = self.state();
        state.current.grammars |= state.giving;
        true
    }

    /// The indices at which the value that `label` names has the datasort with this bit and name.
    pub fn indices(
        &mut self,
        of: Verdict,
        sort: i64,
        name: Text,
        label: Text,
    ) -> impl Iterator<Item = Derived> + use<> {
        let Outcome { indices, grammars } = &self.state().outcomes[of.outcome];
        let fit = indices.iter().rfold(0_u64, |fit, (sorts, _)| fit << 1 | u64::from((sorts | grammars) & sort != 0));
        let count = indices.len();
        self.note(|blame| if fit == 0 { blame.part(of.visit, sort, name, label) } else { blame.progress() });
        (0..count).filter(move |at| fit >> at & 1 == 1).map(move |at| Derived(of.outcome, at))
    }

    pub fn range(&mut self, Derived(outcome, at): Derived, position: usize) -> Range {
        self.state().outcomes[outcome].indices[at].1[position]
    }

    /// A part of an index that every constructor fixes.
    pub fn exact(&mut self, derived: Derived, position: usize) -> Ix {
        Ix(self.range(derived, position).low)
    }

    #[inline]
    fn note(&mut self, note: impl FnOnce(&mut Blame)) {
        if let Some(blame) = self.state.as_mut().and_then(|state| state.blame.as_mut()) {
            note(blame);
        }
    }

    fn state(&mut self) -> &mut State {
        self.state.get_or_insert_default()
    }
}

type Table<K, V> = HashMap<K, V, BuildHasherDefault<Mixer>>;

/// Most keys are addresses, for which the standard hasher would take longer than the visit.
#[derive(Default)]
struct Mixer(u64);

impl Hasher for Mixer {
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)));
        }
    }

    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
