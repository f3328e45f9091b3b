//! A random family of datasorts over one tree datatype, declared by an order or by a grammar.

use super::{Generated, Writer};
use crate::random::Random;

/// A position in [`NAMES`].
pub type Sort = usize;

pub const NAMES: [&str; 4] = ["amber", "beige", "coral", "tree"];
/// The datatype's own sort.
pub const OWN: Sort = 3;
const CONSTRUCTORS: [(&str, usize); 4] = [("Leaf", 0), ("Stub", 0), ("One", 1), ("Two", 2)];
const DATATYPE: &str = "datatype tree = Leaf | Stub | One of tree | Two of tree * tree";

pub struct Family {
    is_grammar: bool,
    /// Whether `amber` lies below `beige`.
    is_nested: bool,
    /// The first for each sort mentions only the sorts before it, so every sort has a value.
    productions: Vec<Production>,
}

#[derive(Clone, PartialEq)]
struct Production {
    constructor: usize,
    args: Vec<Sort>,
    sort: Sort,
}

impl Family {
    pub fn new(random: &mut Random) -> Family {
        let mut productions = Vec::new();
        for sort in 0..OWN {
            for number in 0..=random.below(3) {
                let usable = if number == 0 { sort } else { OWN + 1 };
                let constructor = random.below(if usable == 0 { 2 } else { 4 });
                let args = (0..CONSTRUCTORS[constructor].1).map(|_| random.below(usable)).collect();
                productions.push(Production { constructor, args, sort });
            }
        }
        let any =
            |constructor: usize| Production { constructor, args: vec![OWN; CONSTRUCTORS[constructor].1], sort: OWN };
        productions.extend((0..CONSTRUCTORS.len()).map(any));
        Family { is_grammar: random.one_in(2), is_nested: random.one_in(2), productions }
    }

    pub fn declares(word: &str) -> bool {
        NAMES.contains(&word) || CONSTRUCTORS.iter().any(|(name, _)| *name == word)
    }

    pub fn feature(&self) -> &'static str {
        if self.is_grammar { "datasorts by grammar" } else { "datasorts by order" }
    }

    pub fn declaration(&self) -> String {
        let arguments = |each: &Production| each.args.iter().map(|arg| NAMES[*arg]).collect::<Vec<_>>().join(" * ");
        if self.is_grammar {
            let production = |each: &Production| match CONSTRUCTORS[each.constructor] {
                (name, 0) => name.to_owned(),
                (name, _) => format!("{name} of {}", arguments(each)),
            };
            let rule =
                |sort| format!("{} = {}", NAMES[sort], self.of(sort).map(production).collect::<Vec<_>>().join(" | "));
            return format!("{DATATYPE}\ndatasort {}", (0..OWN).map(rule).collect::<Vec<_>>().join("\n     and "));
        }
        let conjunct = |each: &Production| match each.args.len() {
            0 => NAMES[each.sort].to_owned(),
            _ => format!("({} -> {})", arguments(each), NAMES[each.sort]),
        };
        let datacon = |(at, (name, _)): (usize, &(&str, usize))| {
            let conjuncts: Vec<String> =
                self.productions.iter().filter(|each| each.constructor == at).map(conjunct).collect();
            format!("datacon {name} : {}\n", conjuncts.join(" & "))
        };
        let (top, datacons) =
            (if self.is_nested { "beige" } else { "tree" }, CONSTRUCTORS.iter().enumerate().map(datacon));
        format!("datasort tree : amber < {top}; beige < tree; coral < tree\n{}{DATATYPE}", datacons.collect::<String>())
    }

    fn is_below(&self, lower: Sort, upper: Sort) -> bool {
        lower == upper || upper == OWN || (self.is_nested && (lower, upper) == (0, 1))
    }

    /// The sorts strictly above, or else the datatype's own.
    pub fn above(&self, sort: Sort) -> Vec<Sort> {
        (0..=OWN).filter(|upper| self.is_below(sort, *upper) && (*upper != sort || sort == OWN)).collect()
    }

    pub fn below(&self, sort: Sort) -> Vec<Sort> {
        (0..=OWN).filter(|lower| self.is_below(*lower, sort)).collect()
    }

    fn of(&self, sort: Sort) -> impl Iterator<Item = &Production> {
        self.productions.iter().filter(move |each| self.is_below(each.sort, sort))
    }

    fn constructors(&self, sort: Sort) -> Vec<usize> {
        (0..CONSTRUCTORS.len()).filter(|at| self.of(sort).any(|each| each.constructor == *at)).collect()
    }
}

fn applied(constructor: usize, args: Vec<String>) -> String {
    let name = CONSTRUCTORS[constructor].0;
    if args.is_empty() { name.to_owned() } else { format!("({name} ({}))", args.join(", ")) }
}

fn any_with(constructor: usize) -> String {
    applied(constructor, vec!["_".to_owned(); CONSTRUCTORS[constructor].1])
}

impl Writer {
    pub(super) fn of_sort(&mut self, sort: Sort, depth: usize) -> String {
        if depth > 0 && self.random.one_in(4) {
            return format!(
                "(if {} then {} else {})",
                self.coin(),
                self.of_sort(sort, depth),
                self.of_sort(sort, depth - 1)
            );
        }
        let sort = if self.random.one_in(3) && self.slip() { self.random.below(OWN) } else { sort };
        let own = self.family.of(sort).filter(|each| depth > 0 || each.sort == sort).cloned();
        let own: Vec<Production> = own.take(if depth == 0 { 1 } else { usize::MAX }).collect();
        let Production { constructor, args, .. } = self.random.pick(&own);
        applied(constructor, args.iter().map(|arg| self.of_sort(*arg, depth.saturating_sub(1))).collect())
    }

    /// A match with an arm for each constructor that the sort allows, and perhaps a dead one for the others.
    pub(super) fn observe_sort(&mut self, name: &str, sort: Sort) -> String {
        self.uses("coverage");
        let mut constructors = self.family.constructors(sort);
        if constructors.len() > 1 && self.slip() {
            constructors.remove(self.random.below(constructors.len()));
        }
        let mut arms: Vec<String> = constructors.iter().map(|constructor| self.arm(*constructor, sort)).collect();
        arms.extend(self.random.one_in(3).then(|| "_ => 9".to_owned()));
        format!("(case {name} of {})", arms.join(" | "))
    }

    /// It relies on what inversion says about the first argument.
    fn arm(&mut self, constructor: usize, sort: Sort) -> String {
        let own = self.family.of(sort).filter(|each| each.constructor == constructor);
        let mut sorts: Vec<&str> = own.filter_map(|each| Some(NAMES[*each.args.first()?])).collect();
        if sorts.is_empty() || self.random.one_in(2) {
            return format!("{} => {constructor}", any_with(constructor));
        }
        if sorts.len() > 1 && self.slip() {
            sorts.pop();
        }
        let mut args = vec!["_".to_owned(); CONSTRUCTORS[constructor].1];
        args[0] = format!("(_ : {})", sorts.join(" \\/ "));
        format!("{} => {constructor}", applied(constructor, args))
    }

    /// Patterns, and a sort that holds whatever they leave of this one.
    pub(super) fn split_sort(&mut self, sort: Sort) -> (Vec<String>, Sort) {
        let (left, family) = (self.random.below(OWN), &self.family);
        let covers = |wide: &Production, own: &Production| {
            wide.constructor == own.constructor && own.args.iter().zip(&wide.args).all(|(a, b)| family.is_below(*a, *b))
        };
        let escapes = |own: &Production| !family.of(left).any(|wide| covers(wide, own));
        let mut taken = family.constructors(sort);
        taken.retain(|at| family.of(sort).any(|own| own.constructor == *at && escapes(own)));
        let mut patterns: Vec<String> = taken.into_iter().map(any_with).collect();
        if let Some(last) = patterns.pop() {
            let partial = last.replacen('_', "Leaf", 1);
            patterns.extend(self.either(Some(last), &[None, Some(partial)]));
        }
        (patterns, left)
    }

    /// A function with random clauses and a random annotation, which is right only by luck.
    pub(super) fn lottery(&mut self) -> Generated {
        self.uses("coverage");
        self.uses("negative information");
        self.uses("intersections");
        let conjuncts: Vec<String> = (0..=self.random.below(2)).map(|_| self.random_conjunct()).collect();
        let mut clauses: Vec<String> = (0..=self.random.below(3)).map(|_| self.random_clause(2)).collect();
        clauses.extend(self.random.one_in(2).then(|| self.random_clause(0)));
        self.declare(format!("val f : {}\nfun {}", conjuncts.join(" & "), clauses.join("\n  | ")));
        Generated { is_intact: false, ..self.finish() }
    }

    fn random_conjunct(&mut self) -> String {
        let [a, b, c] = [OWN, OWN, OWN + 1].map(|count| NAMES[self.random.below(count)]);
        match self.random.below(8) {
            0 => format!("(({a} & {b}) -> {c})"),
            1 => format!("({a} \\/ {b} -> {c})"),
            2 => format!("({a} -> {b} \\/ {c})"),
            3 => format!("({a} -> {a})"),
            _ => format!("({a} -> {c})"),
        }
    }

    fn random_clause(&mut self, depth: usize) -> String {
        let mut bound = Vec::new();
        let pattern = self.random_pattern(depth, &mut bound);
        let whole = self.fresh("x");
        let parts: Vec<String> = bound.iter().flat_map(|part| [part.clone(), format!("(f {part})")]).collect();
        let choices = [&parts[..], &[whole.clone(), whole.clone()]].concat();
        let body = match self.random.below(6) {
            0 => "raise Div".to_owned(),
            1 | 2 => {
                let constructor = self.random.below(CONSTRUCTORS.len());
                applied(constructor, (0..CONSTRUCTORS[constructor].1).map(|_| self.random.pick(&choices)).collect())
            }
            _ => self.random.pick(&choices),
        };
        format!("f ({whole} as {pattern}) = {body}")
    }

    fn random_pattern(&mut self, depth: usize, bound: &mut Vec<String>) -> String {
        if depth == 0 || (depth == 1 && !self.random.one_in(3)) {
            let name = self.fresh("x");
            bound.push(name.clone());
            return name;
        }
        let constructor = self.random.below(CONSTRUCTORS.len());
        applied(constructor, (0..CONSTRUCTORS[constructor].1).map(|_| self.random_pattern(depth - 1, bound)).collect())
    }
}
