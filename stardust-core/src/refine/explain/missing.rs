//! Finds a value that a match does not cover, and writes it as a pattern.

use super::Problem;
use super::blame::claimed;
use crate::index::Term;
use crate::infer::tree::{ConId, IndexSort, Literal, Pat, PatKind, Ty, TyCon};
use crate::refine::checker::Checker;
use crate::refine::env::Env;
use crate::refine::path::Origin;
use crate::refine::rules::Matcher;
use crate::refine::types::Type;
use crate::refine::value::{Form, Value};
use crate::solver::Answer;

/// A pattern, and whether it needs parentheses as an argument.
struct Shown(String, bool);

/// Narrows the path, choice by choice, to values that fail `goal`.
struct Search<'a> {
    goal: &'a Term,
    matcher: &'a mut Matcher,
    env: &'a Env,
    /// Whether anything has been chosen. Until then, `_` would say nothing.
    begun: bool,
}

impl Checker<'_> {
    pub fn missing_case(
        &mut self,
        values: &[Value],
        rows: &[&[Pat]],
        covered: &Term,
        matcher: &mut Matcher,
        env: &Env,
    ) -> Problem {
        let undecided = self.refute(covered) == Answer::Unknown;
        let span = matcher.span;
        let mut search = Search { goal: covered, matcher, env, begun: false };
        let parts: Vec<Shown> = self.scoped(|this| {
            let each = |(at, value): (usize, &Value)| {
                this.uncovered(value, &rows.iter().map(|row| &row[at]).collect::<Vec<_>>(), &mut search)
            };
            values.iter().enumerate().filter(|_| !undecided).map(each).collect()
        });
        let pattern = match &parts[..] {
            [only] => only.0.clone(),
            curried => curried.iter().map(Shown::operand).collect::<Vec<_>>().join(" "),
        };
        Problem::MissingCase { span, pattern, undecided, frames: self.frames() }
    }

    fn uncovered(&mut self, value: &Value, column: &[&Pat], search: &mut Search<'_>) -> Shown {
        let column: Vec<&Pat> = column
            .iter()
            .map(|pat| pat.bare())
            .filter(|pat| !matches!(pat.kind, PatKind::Wildcard | PatKind::Var(_)))
            .collect();
        let Some(first) = column.first().filter(|_| !search.begun || !self.proves(&search.goal.not())) else {
            return Shown::any();
        };
        search.begun |= !matches!(first.kind, PatKind::Tuple(_) | PatKind::Ref(_));
        match &first.kind {
            PatKind::Tuple(parts) => {
                let inner = |at: usize| {
                    column
                        .iter()
                        .filter_map(|pat| if let PatKind::Tuple(parts) = &pat.kind { parts.get(at) } else { None })
                        .collect::<Vec<_>>()
                };
                let parts = (0..parts.len()).map(|at| self.uncovered(&value.part(at), &inner(at), search)).collect();
                Shown::tuple(parts, Some(&first.ty))
            }
            PatKind::Con(con, _) => {
                let Some((con, argument)) = self.failing_constructor(value, *con, search.goal) else {
                    return Shown::any();
                };
                let same = column.iter().filter(|pat| matches!(pat.kind, PatKind::Con(other, _) if other == con));
                let inside =
                    self.uncovered(&argument, &same.filter_map(|pat| pat.argument()).collect::<Vec<_>>(), search);
                self.constructed(con, inside)
            }
            PatKind::Ref(_) => {
                let (_, held) = self.test_head(first, value, &Term::bool(true), search.env, search.matcher);
                let inside =
                    self.uncovered(&held, &column.iter().filter_map(|pat| pat.argument()).collect::<Vec<_>>(), search);
                Shown(format!("ref {}", inside.operand()), true)
            }
            PatKind::Literal(Literal::Int(_)) => self.failing_scalar(&value.scalar(IndexSort::Int), search.goal),
            PatKind::Literal(Literal::Bool(_)) => self.failing_scalar(&value.scalar(IndexSort::Bool), search.goal),
            PatKind::Literal(literal) => Shown(unlisted_text(literal, &column), false),
            _ => Shown::any(),
        }
    }

    /// A constructor, of the datatype of `sibling`, with which the value can fail `goal`. It is then assumed.
    fn failing_constructor(&mut self, value: &Value, sibling: ConId, goal: &Term) -> Option<(ConId, Value)> {
        self.program[self.program[sibling].datatype].constructors.iter().find_map(|con| {
            let view = self.view(value, *con);
            let shape = view.facts.and(&view.holds);
            (!self.proves(&shape.implies(goal))).then(|| {
                self.assume(shape, Origin::Other);
                (*con, view.argument)
            })
        })
    }

    fn failing_scalar(&mut self, term: &Term, goal: &Term) -> Shown {
        let Some(value) = self.smallest(term, &self.path.all().and(&goal.not())) else { return Shown::any() };
        self.assume(term.equals(&value), Origin::Other);
        Shown(self.with_printer(|printer| printer.term(&value)), false)
    }

    /// A shape with which the value can lack the type. A constructor is shown only where another would have done.
    pub(super) fn failing_shape(&mut self, whole: &Value, ty: &Type) -> Option<String> {
        Some(self.scoped(|this| this.shape(whole, (whole, ty), 3)).0).filter(|shape| shape != "_")
    }

    fn shape(&mut self, value: &Value, question: (&Value, &Type), depth: usize) -> Shown {
        let (con, argument, matters) = match (value, value.form()) {
            _ if depth == 0 => return Shown::any(),
            (Value::Tuple(parts), _) => {
                return Shown::tuple(parts.iter().map(|part| self.shape(part, question, depth)).collect(), None);
            }
            (_, Some(Form::Con(con, argument))) => (*con, argument.clone().unwrap_or(Value::Top), true),
            _ => match self.decisive_constructor(value, question) {
                Some(found) => found,
                None => return Shown::any(),
            },
        };
        let inside = self.shape(&argument, question, depth - 1);
        if matters || inside.0 != "_" { self.constructed(con, inside) } else { inside }
    }

    /// The constructor of an opaque part with which the whole lacks its type, if it is the only one that the part can
    /// have or another would do. The flag says that another would.
    fn decisive_constructor(&mut self, part: &Value, (whole, ty): (&Value, &Type)) -> Option<(ConId, Value, bool)> {
        const MAX_CONSTRUCTORS: usize = 12;
        let TyCon::Data(datatype) = claimed(part)?.con else { return None };
        let datatype = Some(&self.program[datatype])
            .filter(|it| it.sorts.len() > 1 && it.constructors.len() <= MAX_CONSTRUCTORS)?;
        let views: Vec<_> = datatype.constructors.iter().map(|con| (*con, self.view(part, *con))).collect();
        self.assume(views.first()?.1.facts.clone(), Origin::Other);
        let goal = self.has_type(whole, ty);
        let possible: Vec<_> = views.into_iter().filter(|(_, view)| !self.proves(&view.holds.not())).collect();
        let (fine, failing): (Vec<_>, Vec<_>) =
            possible.into_iter().partition(|(_, view)| self.proves(&view.holds.implies(&goal)));
        let (con, view) = failing.first().filter(|_| !fine.is_empty() || failing.len() == 1)?;
        self.assume(view.holds.clone(), Origin::Other);
        Some((*con, view.argument.clone(), !fine.is_empty()))
    }

    fn constructed(&self, con: ConId, inside: Shown) -> Shown {
        let constructor = &self.program[con];
        match split_pair(&inside.0) {
            _ if con == self.program.known.nil => Shown("[]".to_owned(), false),
            _ if constructor.arg.is_none() => Shown(constructor.header.name.to_string(), false),
            pair if con == self.program.known.cons => match pair.unwrap_or(("_", "_")) {
                (head, "[]") => Shown(format!("[{head}]"), false),
                (head, tail) if tail.starts_with('[') => Shown(format!("[{head}, {}", &tail[1..]), false),
                (head, tail) if head.contains("::") => Shown(format!("({head}) :: {tail}"), true),
                (head, tail) => Shown(format!("{head} :: {tail}"), true),
            },
            _ => Shown(format!("{} {}", constructor.header.name, inside.operand()), true),
        }
    }
}

impl Shown {
    fn any() -> Shown {
        Shown("_".to_owned(), false)
    }

    fn tuple(parts: Vec<Shown>, ty: Option<&Ty>) -> Shown {
        match ty {
            _ if parts.iter().all(|part| part.0 == "_") => Shown::any(),
            Some(Ty::Record(fields)) => {
                let shown = fields.iter().zip(&parts).map(|((label, _), part)| format!("{label} = {}", part.0));
                Shown(format!("{{{}}}", shown.collect::<Vec<_>>().join(", ")), false)
            }
            _ => Shown(format!("({})", parts.iter().map(|part| part.0.as_str()).collect::<Vec<_>>().join(", ")), false),
        }
    }

    fn operand(&self) -> String {
        if self.1 { format!("({})", self.0) } else { self.0.clone() }
    }
}

/// The two parts of a printed pair.
fn split_pair(text: &str) -> Option<(&str, &str)> {
    let (inner, mut depth) = (text.strip_prefix('(')?.strip_suffix(')')?, 0);
    let comma = inner.find(|c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    })?;
    Some((&inner[..comma], inner[comma + 1..].trim_start()))
}

/// A character or string that no pattern of the column lists.
fn unlisted_text(kind: &Literal, column: &[&Pat]) -> String {
    let is_listed =
        |literal: &Literal| column.iter().any(|pat| matches!(&pat.kind, PatKind::Literal(other) if other == literal));
    let example = |letter: u8| match kind {
        Literal::Char(_) => (Literal::Char(letter), format!("#\"{}\"", char::from(letter))),
        _ => (Literal::String([letter].into()), format!("\"{}\"", char::from(letter))),
    };
    (b'a'..=b'z').map(example).find(|(literal, _)| !is_listed(literal)).map_or_else(|| "_".to_owned(), |(_, text)| text)
}
