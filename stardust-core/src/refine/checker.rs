//! The state of the checker, and the few ways in which the rules may change it.

use super::Options;
use super::data::{Catalog, Grammar};
use super::env::{Binding, Env};
use super::explain::{Notebook, Problem};
use super::path::{Origin, Path};
use super::prover::Prover;
use super::realize::Realizer;
use super::rules::{Closure, Construction, Memo, UnderWay, Unfoldings};
use super::sites::Sites;
use super::types::Type;
use super::value::{Claim, Value};
use crate::index::Term;
use crate::infer::tree::{Expr, Program, Val, VarId};
use crate::solver::Answer;
use crate::span::{Places, Span};
use crate::stack;
use rustc_hash::FxHashMap;

/// The steps that one declaration may take, times the program's `effort`. A list of 10,000 items takes a twentieth.
const STEPS: u64 = 1_500_000;
/// Terms grow from one declaration to the next, and the code that writes them for the solver recurses on them.
const MAX_TERM_DEPTH: u32 = 50_000;
/// Once so many declarations have run out of steps, the rest get a twentieth, so that the errors still come soon.
const MAX_EXHAUSTIONS: usize = 2;

pub struct Checker<'p> {
    pub program: &'p Program,
    pub catalog: &'p Catalog<'p>,
    pub places: &'p dyn Places,
    pub prover: Prover<'p>,
    pub grammar: Grammar,
    pub globals: FxHashMap<VarId, Global>,
    pub closures: Vec<Closure<'p>>,
    /// The declarations behind `Binding::Generic`.
    pub generic_vals: Vec<(&'p Val, Env)>,
    pub exhaustions: usize,
    pub path: Path,
    pub run: Run<'p>,
}

/// A top-level variable.
pub struct Global {
    pub binding: Binding,
    /// What its declaration establishes. It is evaluated when first used, so this holds only after a use.
    pub facts: Term,
}

/// Everything that belongs to one evaluation of one top-level declaration.
#[derive(Default)]
pub struct Run<'p> {
    pub obligations: Vec<Term>,
    pub steps_left: u64,
    /// [`Term::clock`] at the last step. Each new term counts as a step, which bounds memory too.
    pub clock: u32,
    pub sites: Sites,
    pub unfoldings: Unfoldings,
    pub memo: Memo,
    pub constructions: FxHashMap<usize, Construction<'p>>,
    pub under_way: UnderWay,
    /// Present when obligations are decided and explained as they arise.
    pub notebook: Option<Notebook>,
    /// How many [`Checker::hypothetically`] calls are open.
    pub depth: usize,
    /// The evaluation is only to guess an instance. It will be repeated in earnest.
    pub trial: bool,
    /// Function types are taken to hold, so that the other arguments of a call can settle its indices first.
    pub shallow: bool,
    /// Dimensions of reals are taken to agree. They say nothing about values.
    pub any_dimension: bool,
    pub guessing: Guessing,
    /// Whether `guessing` may have made a difference.
    pub has_guessed: bool,
    /// Whether the declaration has an annotation, outside or inside.
    pub annotated: bool,
    /// It has an error that no obligation stands for.
    pub has_hole: bool,
}

/// How much a polymorphic use takes from its arguments when nothing says what its instance should be.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Guessing {
    /// All that it can.
    #[default]
    Exact,
    /// The same, except that a new ref or array does not take the datasort of a bare constructor. A top-level one
    /// cannot be tried again when a later declaration stores something else in it.
    TopLevel,
    /// No index and no datasort, so that plain ML always checks.
    Cautious,
}

/// The source of a value, for blame.
#[derive(Clone, Copy)]
pub struct At<'p> {
    pub span: Span,
    pub expr: Option<&'p Expr>,
}

impl<'p> At<'p> {
    pub fn expr(expr: &'p Expr) -> At<'p> {
        At { span: expr.span, expr: Some(expr) }
    }

    pub fn span(span: Span) -> At<'p> {
        At { span, expr: None }
    }
}

impl<'p> Checker<'p> {
    pub fn new(catalog: &'p Catalog<'p>, places: &'p dyn Places, options: &Options) -> Checker<'p> {
        Checker {
            program: catalog.program,
            catalog,
            places,
            prover: Prover::new(catalog.program, options),
            grammar: Grammar::default(),
            globals: FxHashMap::default(),
            closures: Vec::new(),
            generic_vals: Vec::new(),
            exhaustions: 0,
            path: Path::default(),
            run: Run::default(),
        }
    }

    pub fn begin(&mut self, run: Run<'p>) {
        self.path = Path::default();
        let steps = if self.exhaustions < MAX_EXHAUSTIONS { STEPS } else { STEPS / 20 };
        self.run = Run { steps_left: steps * u64::from(self.program.settings.effort), clock: Term::clock(), ..run };
    }

    /// `false` once the budget is spent, or something has grown too deep. The declaration is then rejected whatever
    /// the rules go on to return.
    pub fn step(&mut self) -> bool {
        let now = Term::clock();
        let new_terms = now - std::mem::replace(&mut self.run.clock, now);
        self.run.steps_left = self.run.steps_left.saturating_sub(1 + u64::from(new_terms));
        if stack::is_low() || (new_terms > 0 && Term::take_deepest() > MAX_TERM_DEPTH) {
            self.run.steps_left = 0;
        }
        self.run.steps_left > 0
    }

    pub fn assume(&mut self, fact: Term, origin: Origin) {
        if !fact.is_true() {
            self.run.sites.notice(&fact);
            self.path = self.path.with(fact, origin);
        }
    }

    /// A value of which only the type is known.
    pub fn realize(&mut self, ty: &Type, origin: Origin) -> Value {
        self.realize_claims(vec![Claim::of(ty.clone())], origin)
    }

    pub fn realize_claims(&mut self, claims: Vec<Claim>, origin: Origin) -> Value {
        let mut realizer = Realizer::new(self.catalog);
        let value = realizer.value(&Term::bool(true), claims);
        let exists = self.cannot_exist(&value).not();
        self.assume(Term::all(realizer.facts).and(&exists), origin);
        value
    }

    /// Makes it an obligation that `goal` follows from the path. If it does not, `explain` says why.
    pub fn require(&mut self, goal: Term, explain: impl FnOnce(&mut Self) -> Option<Problem>) {
        if self.is_plain(&goal) {
            return;
        }
        match &self.run.notebook {
            Some(notebook) if self.run.depth == 0 => {
                if !notebook.has_failed() && !self.proves(&goal) {
                    let problem = explain(self);
                    self.report(problem);
                }
            }
            _ => self.run.obligations.push(self.path.local().implies(&goal)),
        }
    }

    fn is_plain(&self, goal: &Term) -> bool {
        let asks = self.prover.asks_always() && self.run.depth == 0;
        !asks && (goal.is_true() || (goal.unknowns().is_empty() && self.path.plainly_gives(goal)))
    }

    /// Asks the solver now.
    pub fn proves(&mut self, goal: &Term) -> bool {
        self.refute(goal) == Answer::Impossible
    }

    /// Whether `goal` can fail on this path.
    pub fn refute(&mut self, goal: &Term) -> Answer {
        if self.is_plain(goal) { Answer::Impossible } else { self.prover.decide(&self.path.all(), &goal.not()) }
    }

    /// Runs `rule`, and forgets what it assumed.
    pub fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let path = self.path.clone();
        let result = rule(self);
        self.path = path;
        result
    }

    /// The proposition that `rule`'s obligations hold, for every value of the variables that it makes.
    pub fn hypothetically(&mut self, rule: impl FnOnce(&mut Self)) -> Term {
        let (since, closures, path) = (Term::clock(), self.closures.len(), self.path.clone());
        let obligations = std::mem::take(&mut self.run.obligations);
        let memo = std::mem::take(&mut self.run.memo);
        let constructions = std::mem::take(&mut self.run.constructions);
        self.path = path.enclosed();
        self.run.depth += 1;
        rule(self);
        self.check_leftovers(closures);
        self.run.depth -= 1;
        (self.path, self.run.memo, self.run.constructions) = (path, memo, constructions);
        Term::all(std::mem::replace(&mut self.run.obligations, obligations)).forall_since(since)
    }

    /// Runs `guess` for its result alone. What it evaluates must be evaluated again.
    pub fn on_trial<T: Default>(&mut self, guess: impl FnOnce(&mut Self) -> T) -> T {
        let (outer, mut result) = (std::mem::replace(&mut self.run.trial, true), T::default());
        self.hypothetically(|this| result = guess(this));
        self.run.trial = outer;
        result
    }
}
