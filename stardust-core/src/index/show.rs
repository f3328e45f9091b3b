//! Writes terms in the notation of annotations.

use super::{Op, Substitution, Term, domain};
use crate::infer::tree::Program;

/// What the user calls the parts of a term.
pub trait Names {
    /// A name for the whole of `term`, if it has one.
    fn name_of(&self, term: &Term) -> Option<String>;
}

pub struct Printer<'a> {
    pub program: &'a Program,
    pub names: &'a dyn Names,
    /// Put in as they are written, so that `i < n` with `n` for `i` reads `n < n` and not `false`.
    pub replacing: &'a Substitution,
}

/// How tightly a piece of text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Conditional,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Power,
    Atom,
}

impl Printer<'_> {
    /// Shared subterms can make a term far longer in print than in memory.
    const MAX_PARTS: usize = 120;

    /// `None` if the term is too long to help anyone.
    pub fn show(&self, term: &Term) -> Option<String> {
        let (mut parts, mut todo) = (0, vec![term]);
        while let Some(next) = todo.pop() {
            parts += 1;
            if parts > Self::MAX_PARTS {
                return None;
            }
            if self.names.name_of(next).is_none() {
                todo.extend(next.args().iter().chain(self.replacing.get(next)));
            }
        }
        Some(self.at(term, Level::Conditional))
    }

    /// In parentheses if it binds less tightly than `level`.
    pub(super) fn at(&self, term: &Term, level: Level) -> String {
        let term = self.replacing.get(term).unwrap_or(term);
        let (text, own) = self.names.name_of(term).map_or_else(|| self.structure(term), |name| (name, Level::Atom));
        if own < level { format!("({text})") } else { text }
    }

    pub(super) fn call(&self, function: &str, args: &[Term]) -> (String, Level) {
        (format!("{function}({})", self.joined(args, ", ", Level::Conditional)), Level::Atom)
    }

    pub(super) fn joined(&self, args: &[Term], separator: &str, level: Level) -> String {
        args.iter().map(|arg| self.at(arg, level)).collect::<Vec<_>>().join(separator)
    }

    fn structure(&self, term: &Term) -> (String, Level) {
        if let (Op::Equal, [left, right]) = (term.op(), term.args())
            && let Some(shown) = domain::of_sort(left.sort()).show_equation(left, right, self)
        {
            return shown;
        }
        match (term.op(), term.args()) {
            (Op::Var(_, name), _) => (name.as_deref().unwrap_or("_").to_owned(), Level::Atom),
            (Op::Bool(truth), _) => (truth.to_string(), Level::Atom),
            (Op::Not, [inner]) => match self.sides(inner) {
                Some((left, right)) => (format!("{left} <> {right}"), Level::Comparison),
                None => (format!("not {}", self.at(inner, Level::Atom)), Level::Comparison),
            },
            (Op::And, parts) => (self.joined(parts, " and ", Level::And), Level::And),
            (Op::Or, parts) => (self.joined(parts, " or ", Level::Or), Level::Or),
            (Op::Implies, [given, then]) => (self.joined(&[given.not(), then.clone()], " or ", Level::Or), Level::Or),
            (Op::Ite, [test, yes, no]) => {
                let [test, yes, no] = [test, yes, no].map(|part| self.at(part, Level::Or));
                (format!("if {test} then {yes} else {no}"), Level::Conditional)
            }
            (Op::Forall(..), [body]) => self.structure(body),
            (Op::Exists, [body, bound @ ..]) => {
                let bound = self.joined(bound, ", ", Level::Atom);
                (format!("{}, for some {bound}", self.at(body, Level::Or)), Level::Conditional)
            }
            (op, _) => match self.sides(term) {
                Some((left, right)) => (format!("{left} = {right}"), Level::Comparison),
                None => domain::of_op(op).show(term, self),
            },
        }
    }

    fn sides(&self, equation: &Term) -> Option<(String, String)> {
        let (left, right) = match (equation.op(), equation.args()) {
            (Op::Equal, [left, right]) => (left.clone(), right.clone()),
            _ => equation.sides_of_integer_equation()?,
        };
        Some((self.at(&left, Level::Sum), self.at(&right, Level::Sum)))
    }
}
