//! Writes questions in SMT-LIB.
//!
//! Each compound term is named once, so a script grows with the term in memory and not with its printed size.
//! Names are numbers in order of appearance: equal questions give equal text, and none of the user's names appear.
//!
//! A `Forall` that is not inside a real quantifier is dropped, and its variables become new constants. That is sound
//! on either side of a negation: read the constants as a counterexample to the body if it has one, and the body then
//! holds of them exactly when the `Forall` does.

use crate::index::domain::{self, Arithmetic, SmtContext};
use crate::index::{Op, Term};
use crate::infer::tree::{IndexSort, Program};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Can `given` hold together with each of `cases`?
pub struct Question<'a> {
    pub given: &'a Term,
    pub cases: &'a [Term],
    pub strategy: Strategy,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    /// Leaves out the meaning of products of variables, so "possible" may be wrong if the script is `nonlinear`.
    Quick,
    Exact,
    /// Exact, with the slower procedures that Z3 keeps for problems that it is given whole.
    Thorough,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Script {
    pub(super) text: String,
    pub(super) questions: usize,
    /// Whether it has a product or quotient of two variables.
    pub nonlinear: bool,
    pub(super) has_datatypes: bool,
}

impl Script {
    pub fn new(question: &Question<'_>, program: &Program) -> Script {
        let arithmetic = if question.strategy == Strategy::Quick { Arithmetic::Linearised } else { Arithmetic::Exact };
        let mut encoder = Encoder {
            context: SmtContext { program, arithmetic, nonlinear: false },
            scopes: vec![Scope::new(0, Binds::Rest, Kind::Global)],
            constants: String::new(),
            lets: Lets::default(),
            lemmas: String::new(),
            names: 0,
            datatypes: false,
        };
        let check = match question.strategy {
            Strategy::Thorough => "(check-sat-using (then simplify solve-eqs (or-else (then qe default) default)))",
            Strategy::Quick | Strategy::Exact => "(check-sat)",
        };
        let mut asserted = format!("(and true {}", encoder.encode(question.given)[0]);
        let mut questions = String::new();
        for case in question.cases {
            let switch = encoder.declare(IndexSort::Bool).concat();
            asserted += &format!(" (=> {switch} {})", encoder.encode(case)[0]);
            questions += &format!("(push)(assert {switch}){check}(pop)\n");
        }
        let asserted = encoder.lets.around(&[&asserted, &encoder.lemmas, ")"].concat());
        let datatypes = if encoder.datatypes { domain::declare_datatypes(program) } else { String::new() };
        let arithmetic = encoder.context.arithmetic_definitions();
        Script {
            text: [
                "(push)\n",
                &datatypes,
                arithmetic,
                &encoder.constants,
                "(assert ",
                &asserted,
                ")\n",
                &questions,
                "(pop)\n",
            ]
            .concat(),
            questions: question.cases.len(),
            nonlinear: encoder.context.nonlinear,
            has_datatypes: encoder.datatypes,
        }
    }
}

/// The SMT-LIB terms that stand for an index term: one, or for a dimension one for each base.
type Components = Rc<[String]>;

struct Encoder<'a> {
    context: SmtContext<'a>,
    scopes: Vec<Scope>,
    constants: String,
    lets: Lets,
    lemmas: String,
    names: usize,
    datatypes: bool,
}

struct Scope {
    /// A term with no variable this new belongs to a scope further out.
    oldest: u32,
    binds: Binds,
    kind: Kind,
    done: FxHashMap<u32, Components>,
    binders: String,
    lets: Lets,
}

/// Nested `let`s. Z3 reads them far faster than `define-fun`s that refer to one another.
#[derive(Default)]
struct Lets {
    text: String,
    count: usize,
}

impl Lets {
    fn push(&mut self, name: &str, term: &str) {
        for piece in ["(let ((", name, " ", term, "))\n"] {
            self.text.push_str(piece);
        }
        self.count += 1;
    }

    fn around(&self, body: &str) -> String {
        [&self.text, body, &")".repeat(self.count)].concat()
    }
}

enum Binds {
    Rest,
    Until(u32),
    These(Vec<Term>),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Its variables are constants, and its terms are named at the top of the script.
    Global,
    Quantifier,
}

impl Scope {
    fn new(oldest: u32, binds: Binds, kind: Kind) -> Scope {
        Scope { oldest, binds, kind, done: FxHashMap::default(), binders: String::new(), lets: Lets::default() }
    }

    fn holds(&self, term: &Term) -> bool {
        term.newest() >= self.oldest
            && (!term.is_var()
                || match &self.binds {
                    Binds::Rest => true,
                    Binds::Until(until) => term.id() < *until,
                    Binds::These(vars) => vars.contains(term),
                })
    }
}

impl Encoder<'_> {
    fn encode(&mut self, term: &Term) -> Components {
        let mut home = self.scopes.len() - 1;
        while !self.scopes[home].holds(term) {
            home -= 1;
        }
        if let Some(done) = self.scopes[home].done.get(&term.id()) {
            return done.clone();
        }
        self.datatypes |= matches!(term.sort(), IndexSort::Data(_));
        // The term has no variable of the scopes inside its home, so they must not catch any part of it.
        let inner = self.scopes.split_off(home + 1);
        let components: Components = match term.op() {
            Op::Var(..) => self.declare(term.sort()).into(),
            _ if term.args().is_empty() => self.structure(term).into(),
            _ => {
                let structure = self.structure(term);
                let names = self.define(structure);
                self.bound_choice(term, &names);
                names.into()
            }
        };
        self.scopes.extend(inner);
        self.scopes[home].done.insert(term.id(), components.clone());
        components
    }

    fn structure(&mut self, term: &Term) -> Vec<String> {
        match (term.op(), term.args()) {
            (Op::Forall(since, until), [body]) => {
                let kind = self.innermost().kind;
                vec![self.quantify("forall", Scope::new(*since, Binds::Until(*until), kind), body)]
            }
            (Op::Exists, [body, bound @ ..]) => {
                let oldest = bound.iter().map(Term::id).min().unwrap_or(0);
                vec![self.quantify("exists", Scope::new(oldest, Binds::These(bound.to_vec()), Kind::Quantifier), body)]
            }
            (op, args) => {
                let encoded: Vec<Components> = args.iter().map(|arg| self.encode(arg)).collect();
                let args: Vec<&[String]> = encoded.iter().map(|components| &components[..]).collect();
                let pairs = |at: usize| args[at].iter().zip(args[at + 1]);
                match op {
                    Op::Ite => pairs(1).map(|(yes, no)| format!("(ite {} {yes} {no})", args[0][0])).collect(),
                    Op::Equal => {
                        vec![pairs(0).fold("(and true".to_owned(), |all, (a, b)| format!("{all} (= {a} {b})")) + ")"]
                    }
                    _ => domain::of_op(op).smt(term, &args, &mut self.context),
                }
            }
        }
    }

    fn quantify(&mut self, quantifier: &str, scope: Scope, body: &Term) -> String {
        self.scopes.push(scope);
        let body = self.encode(body);
        let Some(Scope { binders, lets, .. }) = self.scopes.pop() else { return String::new() };
        let body = lets.around(&body[0]);
        if binders.is_empty() { body } else { format!("({quantifier} ({binders}) {body})") }
    }

    fn declare(&mut self, sort: IndexSort) -> Vec<String> {
        let domain = domain::of_sort(sort);
        let mut components = Vec::new();
        for smt_sort in domain.smt_sorts(sort, self.context.program) {
            let name = self.next_name();
            match self.innermost().kind {
                Kind::Global => self.constants += &["(declare-const ", &name, " ", &smt_sort, ")\n"].concat(),
                Kind::Quantifier => self.innermost().binders += &format!("({name} {smt_sort})"),
            }
            components.push(domain.smt_variable(sort, name));
        }
        components
    }

    fn define(&mut self, mut components: Vec<String>) -> Vec<String> {
        for component in &mut components {
            let name = self.next_name();
            match self.innermost().kind {
                Kind::Global => self.lets.push(&name, component),
                Kind::Quantifier => self.innermost().lets.push(&name, component),
            }
            *component = name;
        }
        components
    }

    /// A choice between two numbers lies between them. Told so, the solver can bound a sum of many choices without
    /// trying every combination.
    fn bound_choice(&mut self, term: &Term, names: &[String]) {
        if let (Op::Ite, [_, yes, no], Kind::Global) = (term.op(), term.args(), self.innermost().kind)
            && let Some((a, b)) = yes.as_int().zip(no.as_int())
        {
            let [low, high] = [a.min(b), a.max(b)].map(|bound| self.encode(&Term::int(bound)));
            self.lemmas += &format!(" (<= {} {} {})", low[0], names[0], high[0]);
        }
    }

    fn innermost(&mut self) -> &mut Scope {
        let last = self.scopes.len() - 1;
        &mut self.scopes[last]
    }

    fn next_name(&mut self) -> String {
        self.names += 1;
        format!("t{}", self.names)
    }
}
