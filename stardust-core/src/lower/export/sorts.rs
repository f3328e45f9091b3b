//! How the datasorts of one datatype lie to one another, worked out from their declarations alone.
//!
//! One sort *simulates* another if each way to build the second is matched by a way to build the first, from the same
//! constructor and from parts whose sorts simulate theirs. The greatest such relation implies inclusion. It gives the
//! order among grammars. Among ordered sorts it finds those that only their names tell apart, as with `clean` and
//! `tainted` when the one constructor gives both. No look at a value decides such a sort.

use super::exposure::{Exposure, conjuncts_of};
use super::refined::{clauses, natural, parts};
use super::show;
use crate::infer::tree::{ConId, Condition, DataId, Index, Program, Refined, SortDefinition, SortId, TyCon};
use std::collections::HashSet;

type Relation = HashSet<(SortId, SortId)>;

pub struct Sorts<'p> {
    program: &'p Program,
    included: Relation,
    nominal: HashSet<SortId>,
}

/// One way to build a value of a sort.
struct Way<'p> {
    constructor: ConId,
    arg: Option<&'p Refined>,
    guards: &'p [Condition],
    index: &'p [Index],
}

impl<'p> Sorts<'p> {
    pub fn new(program: &'p Program, exposure: &Exposure) -> Sorts<'p> {
        let pairs = || {
            program
                .datatypes
                .iter()
                .flat_map(|data| data.sorts.iter().flat_map(|a| data.sorts.iter().map(|b| (*a, *b))))
        };
        let is_grammar = |sort: SortId| matches!(program[sort].definition, SortDefinition::Grammar(_));
        let is_declared = |&(lower, upper): &(SortId, SortId)| match &program[lower].definition {
            SortDefinition::Ordered { above } => above.contains(&upper),
            SortDefinition::Grammar(_) => lower == upper || !is_grammar(upper),
        };
        let simulate = |given: Relation, kind: bool| {
            let open =
                pairs().filter(|(a, b)| is_grammar(*a) == kind && is_grammar(*b) == kind && !given.contains(&(*a, *b)));
            let open: Vec<_> = open.collect();
            let mut simulation = Simulation { program, exposure, holds: given, by_name: !kind };
            simulation.settle(open);
            simulation
        };
        let included = simulate(pairs().filter(is_declared).collect(), true).holds;
        let by_value = simulate(included.clone(), false);
        let is_twin = |&(sort, other): &(SortId, SortId)| {
            // A sort such as `balanced` may be the only one that the constructors give, and still tell of the value.
            let is_telling = || other == program[program[sort].datatype].own_sort && !by_value.has_every_value(sort);
            by_value.holds.contains(&(sort, other))
                && by_value.holds.contains(&(other, sort))
                && !included.contains(&(other, sort))
                && !is_telling()
        };
        let nominal = pairs().filter(is_twin).map(|(sort, _)| sort).collect();
        Sorts { program, included, nominal }
    }

    pub fn is_within(&self, lower: SortId, upper: SortId) -> bool {
        self.included.contains(&(lower, upper))
    }

    /// Whether a sort that is not below it has the very same values.
    pub fn is_nominal(&self, sort: SortId) -> bool {
        self.nominal.contains(&sort)
    }

    /// The least sort that includes all of these, or else the datatype's own.
    pub fn cover(&self, id: DataId, sorts: &[SortId]) -> SortId {
        let data = &self.program[id];
        let covers = |upper: &SortId| sorts.iter().all(|sort| self.is_within(*sort, *upper));
        let covering: Vec<SortId> = sorts.iter().chain(&data.sorts).copied().filter(covers).collect();
        let is_least = |sort: &SortId| covering.iter().all(|other| self.is_within(*sort, *other));
        covering.iter().copied().find(is_least).filter(|_| !sorts.is_empty()).unwrap_or(data.own_sort)
    }
}

struct Simulation<'a, 'p> {
    program: &'p Program,
    exposure: &'a Exposure<'a>,
    holds: Relation,
    /// Whether index variables of one name count as the same, which is only a guess.
    by_name: bool,
}

impl<'p> Simulation<'_, 'p> {
    /// Assumes the open pairs, and drops those that fail until none does.
    fn settle(&mut self, mut open: Vec<(SortId, SortId)>) {
        self.holds.extend(&open);
        loop {
            let before = open.len();
            open.retain(|&(lower, upper)| {
                let theirs = self.ways(upper);
                self.ways(lower).iter().all(|way| theirs.iter().any(|other| self.is_matched(way, other)))
                    || !self.holds.remove(&(lower, upper))
            });
            if open.len() == before {
                return;
            }
        }
    }

    fn ways(&self, sort: SortId) -> Vec<Way<'p>> {
        let program = self.program;
        if let SortDefinition::Grammar(productions) = &program[sort].definition {
            let ways = productions.iter().map(|each| (each.constructor, each.arg.as_ref()));
            return ways.map(|(constructor, arg)| Way { constructor, arg, guards: &[], index: &[] }).collect();
        }
        let gives = |own: SortId| matches!(&program[own].definition, SortDefinition::Ordered { above } if above.contains(&sort));
        let of_constructor = |&constructor: &ConId| {
            let conjuncts = conjuncts_of(program, constructor).iter().filter(|each| gives(each.sort));
            conjuncts.map(move |each| Way {
                constructor,
                arg: each.arg.as_ref(),
                guards: &each.guards,
                index: &each.index,
            })
        };
        program[program[sort].datatype].constructors.iter().flat_map(of_constructor).collect()
    }

    /// Whether each constructor gives the sort from any fields.
    fn has_every_value(&self, sort: SortId) -> bool {
        let (ways, data) = (self.ways(sort), &self.program[self.program[sort].datatype]);
        let takes_anything = |way: &Way| {
            way.guards.iter().flat_map(|guard| clauses(&guard.holds)).all(|guard| natural(guard).is_some())
                && way.arg.is_none_or(|arg| self.is_anything(arg, data.own_sort, &mut Vec::new()))
        };
        data.constructors.iter().all(|con| ways.iter().any(|way| way.constructor == *con && takes_anything(way)))
    }

    /// `seen` are the variables that other fields have used.
    fn is_anything(&self, ty: &Refined, own_sort: SortId, seen: &mut Vec<Index>) -> bool {
        let is_open = match ty {
            Refined::Atom(atom) => {
                let is_new = |term: &Index| {
                    seen.push(term.clone());
                    matches!(term, Index::Var(_)) && !seen[..seen.len() - 1].contains(term)
                };
                (self.exposure.has_free_sort(atom)
                    || atom.sort.is_some_and(|sort| self.holds.contains(&(own_sort, sort))))
                    && (atom.con == TyCon::Real || atom.index.iter().all(is_new))
            }
            Refined::Tuple(_) | Refined::Record(_) => true,
            _ => return self.exposure.is_free(ty),
        };
        is_open && parts(ty).into_iter().all(|part| self.is_anything(part, own_sort, seen))
    }

    fn is_matched(&self, way: &Way, by: &Way) -> bool {
        let is_known = |guard: &Condition| way.guards.iter().any(|own| self.is_spelt_as(&own.holds, &guard.holds));
        way.constructor == by.constructor
            && way.arg.zip(by.arg).is_none_or(|(lower, upper)| self.is_below(lower, upper))
            && way.index.iter().zip(by.index).all(|(a, b)| self.is_spelt_as(a, b))
            && by.guards.iter().all(is_known)
    }

    fn is_spelt_as(&self, a: &Index, b: &Index) -> bool {
        a == b || (self.by_name && show::index(self.program, a) == show::index(self.program, b))
    }

    fn is_below(&self, lower: &Refined, upper: &Refined) -> bool {
        let is_same = |a, b| show::key(self.program, a, &|_| false) == show::key(self.program, b, &|_| false);
        match (lower, upper) {
            (_, Refined::Top(_)) | (Refined::Bot(_), _) => true,
            (Refined::Or(sides), _) => sides.iter().all(|side| self.is_below(side, upper)),
            (_, Refined::And(conjuncts)) => conjuncts.iter().all(|conjunct| self.is_below(lower, conjunct)),
            (Refined::And(conjuncts), _) => conjuncts.iter().any(|conjunct| self.is_below(conjunct, upper)),
            (_, Refined::Or(sides)) => sides.iter().any(|side| self.is_below(lower, side)),
            (Refined::Tuple(_), Refined::Tuple(_)) | (Refined::Record(_), Refined::Record(_)) => {
                parts(lower).into_iter().zip(parts(upper)).all(|(a, b)| self.is_below(a, b))
            }
            (Refined::Arrow(takes, gives), Refined::Arrow(given, wanted)) => {
                is_same(takes, given) && self.is_below(gives, wanted)
            }
            (Refined::Atom(a), Refined::Atom(b)) => {
                let arg_fits = |(at, (ours, theirs))| match self.exposure.takes(a.con, at) {
                    true => is_same(ours, theirs),
                    false => self.is_below(ours, theirs),
                };
                a.sort.zip(b.sort).is_none_or(|pair| self.holds.contains(&pair))
                    && a.index.len() >= b.index.len()
                    && a.index.iter().zip(&b.index).all(|(x, y)| self.is_spelt_as(x, y))
                    && a.args.iter().zip(&b.args).enumerate().all(arg_fits)
            }
            (Refined::Exists(_, body) | Refined::Assert(_, body), Refined::Atom(_)) => self.is_below(body, upper),
            _ => is_same(lower, upper),
        }
    }
}
