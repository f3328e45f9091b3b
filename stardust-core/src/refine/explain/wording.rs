//! The words of every error and warning of this stage.

use super::problem::{Frame, Gap, Known, Mismatch, Problem};
use crate::diagnostic::Diagnostic;
use crate::infer::tree::{Program, VarId};
use crate::refine::path::Origin;
use crate::refine::rules::Why;
use crate::solver::Failure;
use crate::span::{Places, Span};

impl Problem {
    pub fn diagnostic(&self, program: &Program, places: &dyn Places) -> Diagnostic {
        let words = Words { program, places, span: self.span() };
        match self {
            Problem::Mismatch { mismatch, why, frames, .. } => {
                words.with_helps(words.with_frames(words.mismatch(mismatch, *why), frames), mismatch, *why, frames)
            }
            Problem::MissingCase { pattern, undecided, frames, .. } => {
                words.with_frames(words.missing_case(pattern, *undecided), frames)
            }
            Problem::Undetermined { index, why, frames, .. } => words.undetermined(index, *why, frames),
            Problem::NotCallable { .. } => words.not_callable(),
            Problem::NoContext { var, .. } => words.no_context(*var),
            Problem::Hole { wanted, scope, known, .. } => words.hole(wanted, scope, known),
            Problem::UnreachedHole { .. } => words.error(310, "this hole is in code that no value reaches"),
            Problem::Unexplained { .. } => words.error(308, "this definition does not have the type of its annotation"),
            Problem::ContradictoryGuard { .. } => words.contradictory_guard(),
            Problem::OutsideIndexSort { con, gap, .. } => words.outside_index_sort(&program[*con].header.name, gap),
            Problem::UnreachableArm { span } => Diagnostic::warning(390, *span, "no value reaches this arm"),
            Problem::Undecided { .. } => {
                words.error(901, "the solver could not decide all that this declaration needs").help(MORE_EFFORT)
            }
            Problem::Budget { .. } => words.budget(),
            Problem::Solver { failure, .. } => words.solver(failure),
        }
    }
}

struct Words<'a> {
    program: &'a Program,
    places: &'a dyn Places,
    span: Span,
}

const REREAD: &str =
    "each `!` may give any value of the ref's type; to test a value and then use it, read it once into a `val`";
const MORE_EFFORT: &str = "`#![stardust(effort = 10)]` at the top of the program allows ten times the work";

impl Words<'_> {
    fn error(&self, code: u16, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(code, self.span, message)
    }

    fn mismatch(&self, mismatch: &Mismatch, why: Why) -> Diagnostic {
        let asker = self.asker(why);
        let versus = |error: Diagnostic, found: &str, wanted: &str| {
            error.note("found", found).note("wanted", aside(wanted, &format!("{asker} requires it")))
        };
        match mismatch {
            Mismatch::Bounds(gap) | Mismatch::Condition(gap) | Mismatch::Index { gap, .. } if gap.undecided => {
                self.undecided(gap, &asker)
            }
            Mismatch::Bounds(gap) => {
                self.with_gap(self.error(301, "this index may be out of bounds"), gap, &format!("{asker} requires it"))
            }
            Mismatch::Condition(gap) => {
                let what = gap.written.as_ref().map_or_else(|| "it".to_owned(), |written| format!("`{written}`"));
                self.with_gap(
                    self.error(302, "a condition on this value may not hold"),
                    gap,
                    &format!("{asker} requires {what}"),
                )
            }
            Mismatch::Index { found, wanted, gap } => {
                let title = if wanted.len() <= 40 {
                    format!("this may not be `{wanted}`")
                } else {
                    "this may have the wrong index".to_owned()
                };
                let error = self.error(303, title);
                let error = found.iter().fold(error, |error, found| error.note("found", found));
                self.with_gap(error.note("wanted", aside(wanted, &format!("{asker} requires it"))), gap, "")
            }
            Mismatch::Varies { found, wanted, index } => versus(
                self.error(303, format!("this may not be `{wanted}`")),
                found,
                wanted,
            )
            .note(
                "",
                format!(
                    "`{index}` is chosen once, outside this function, but what is found may differ from call to call"
                ),
            ),
            Mismatch::Sort { found, wanted, example } => {
                let error =
                    versus(self.error(304, format!("this may not be of the datasort `{wanted}`")), found, wanted);
                example.iter().fold(error, |error, shape| error.note("", format!("it may be `{shape}`")))
            }
            Mismatch::Dimension { found, wanted } => {
                versus(self.error(305, "this has the wrong dimension"), found, wanted)
            }
            Mismatch::Invariant { found, wanted } => {
                versus(self.error(307, "this must have exactly the type that is wanted"), found, wanted).note(
                    "",
                    "values go into it as well as come out, so a wider or narrower type would let a wrong one in",
                )
            }
            Mismatch::Type { found, wanted } => {
                versus(self.error(308, "this does not have the type that is wanted"), found, wanted)
            }
        }
    }

    fn asker(&self, why: Why) -> String {
        match why {
            Why::Declared(var) => match &self.program[var].annotation {
                Some(annotation) => format!("the annotation of `{}`{}", self.name(var), self.on_line(annotation.span)),
                None => format!("the default type of `{}`", self.name(var)),
            },
            Why::Ascribed(span) | Why::Pattern(span) => format!("the annotation{}", self.on_line(span)),
            Why::Callee(..) | Why::Constructor(_) | Why::Exception(_) => self.subject(why),
            Why::Default => "the default type of this `fn`".to_owned(),
        }
    }

    fn subject(&self, why: Why) -> String {
        match why {
            Why::Declared(var) | Why::Callee(Some(var), _) => format!("`{}`", self.name(var)),
            Why::Constructor(con) => format!("`{}`", self.program[con].header.name),
            Why::Exception(exception) => format!("`{}`", self.program[exception].header.name),
            Why::Callee(None, span) => self.quoted(span),
            Why::Ascribed(_) | Why::Pattern(_) | Why::Default => "the function".to_owned(),
        }
    }

    fn quoted(&self, function: Span) -> String {
        let text = self.places.text(function).filter(|text| text.len() <= 40);
        text.map_or_else(|| "the function".to_owned(), |text| format!("`{text}`"))
    }

    fn name(&self, var: VarId) -> &str {
        &self.program[var].header.name
    }

    fn on_line(&self, span: Span) -> String {
        self.places.line(span).map_or_else(String::new, |line| format!(" on line {line}"))
    }

    fn with_gap(&self, error: Diagnostic, gap: &Gap, reason: &str) -> Diagnostic {
        let error = match (&gap.needs, reason) {
            (Some(needs), "") => error.note("needs", needs),
            (Some(needs), _) => error.note("needs", aside(needs, reason)),
            (None, "") => error,
            (None, _) => error.note("", reason),
        };
        let error = self.with_known(error, &gap.known);
        if gap.counterexample.is_empty() {
            error
        } else {
            error.note("", format!("fails when {}", gap.counterexample.join(", ")))
        }
    }

    fn with_known(&self, error: Diagnostic, known: &[Known]) -> Diagnostic {
        known.iter().fold(error, |error, Known { fact, origin }| {
            let (source, span) = match origin {
                Origin::Test(span) => ("the test", *span),
                Origin::Pattern(span) => ("the match", *span),
                Origin::Annotation(span) => ("the annotation", *span),
                Origin::Call(span) => ("the call", *span),
                Origin::Other => ("", Span::NOWHERE),
            };
            let place = self.on_line(span);
            error.note("known", if place.is_empty() { fact.clone() } else { aside(fact, &format!("{source}{place}")) })
        })
    }

    fn with_frames(&self, error: Diagnostic, frames: &[Frame]) -> Diagnostic {
        const SHOWN: usize = 5;
        frames
            .iter()
            .rev()
            .filter_map(|frame| self.frame(frame))
            .take(SHOWN)
            .fold(error, |error, text| error.note("note", text))
    }

    fn frame(&self, frame: &Frame) -> Option<String> {
        const LONGEST_TYPE: usize = 80;
        Some(match frame {
            Frame::Conjunct(var, ty) => format!("while checking that `{}` has the type `{ty}`", self.name(*var)),
            Frame::UsedAs(span, ty) => {
                let function = self.quoted(*span);
                match ty.len() <= LONGEST_TYPE {
                    true => format!("{function} is used here as `{ty}`, so it may be given any such argument"),
                    false => format!("this is about what {function} is given or returns, when it is called from here"),
                }
            }
            Frame::Nearest(why, ty) => format!("no type of {} fits; the nearest is `{ty}`", self.subject(*why)),
            Frame::Because(con, ty, why) => {
                format!("{} requires the enclosing `{}` to be `{ty}`", self.asker(*why), self.program[*con].header.name)
            }
            Frame::Union(ty) => format!("no side of `{ty}` fits; this is the nearest"),
            Frame::Inside(found, wanted) => {
                format!("this is about its contents: the whole is `{found}`, and `{wanted}` is wanted")
            }
            Frame::NotValue(var) => format!(
                "`{}` is computed once, and so cannot have `-all`, `&` or a guard in the way that a function can",
                self.name(*var)
            ),
            Frame::Unannotated(_) => return None,
        })
    }

    /// Advice for the slips that newcomers make most.
    fn with_helps(&self, error: Diagnostic, mismatch: &Mismatch, why: Why, frames: &[Frame]) -> Diagnostic {
        let needs = match mismatch {
            Mismatch::Bounds(gap) | Mismatch::Condition(gap) | Mismatch::Index { gap, .. } => gap.needs.as_deref(),
            _ => None,
        };
        let unannotated = frames
            .iter()
            .find_map(|frame| if let Frame::Unannotated(var) = frame { Some(self.name(*var)) } else { None });
        match (why, unannotated) {
            (Why::Pattern(_) | Why::Ascribed(_), _) if matches!(mismatch, Mismatch::Dimension { wanted, .. } if wanted == "NODIM") => {
                error.note("note", "`real` means `real(NODIM)`")
            }
            (Why::Pattern(_), Some(name)) => error.help(format!(
                "a type on a pattern is checked, not assumed; to demand it of callers, write `val {name} : … -> …` before the function"
            )),
            _ if needs.is_some_and(|needs| needs.contains('!')) => error.note("note", REREAD),
            (_, Some(name)) if needs.is_some() => {
                error.note("note", format!("`{name}` has no annotation, so its arguments may be anything of their ML types"))
            }
            _ => error,
        }
    }

    fn undecided(&self, gap: &Gap, asker: &str) -> Diagnostic {
        let fact = gap.needs.as_ref().map_or_else(|| "the fact".to_owned(), |needs| format!("`{needs}`"));
        self.with_gap(
            self.error(901, "the solver could neither prove nor refute this"),
            gap,
            &format!("{asker} requires it"),
        )
        .help(format!("supply {fact} yourself: test it with `if`, or state it as a guard in the annotation"))
    }

    fn missing_case(&self, pattern: &str, undecided: bool) -> Diagnostic {
        if undecided {
            return self
                .error(901, "the solver could not decide whether this match covers every case")
                .help("add an arm for the remaining cases, or a guard that rules them out");
        }
        self.error(306, format!("no pattern here matches `{pattern}`"))
            .note("", "a match may leave out only the cases that the refinements rule out")
    }

    fn undetermined(&self, index: &str, why: Why, frames: &[Frame]) -> Diagnostic {
        let error =
            self.error(309, format!("the index `{index}` of {} cannot be determined here", self.subject(why))).note(
                "",
                "no argument fixes it, and a result that holds a function, a ref or an array can have only one type",
            );
        self.with_frames(error, frames).help(format!(
            "annotate the result with a type that fixes `{index}`: `(… : T)`, or `val x : T` before its `val`"
        ))
    }

    fn not_callable(&self) -> Diagnostic {
        self.error(308, "this is not known to have a function type")
            .note("", "nothing can be done with a value of type `top`")
    }

    fn no_context(&self, var: VarId) -> Diagnostic {
        self.error(311, format!("no alternative in the annotation of `{}` is known to apply here", self.name(var)))
            .note("", "an alternative applies where the variables before its `|-` have the types that it gives them")
    }

    fn hole(&self, wanted: &str, scope: &[String], known: &[Known]) -> Diagnostic {
        let error = self.error(310, format!("this hole needs a value of type `{wanted}`"));
        self.with_known(scope.iter().fold(error, |error, line| error.note("in scope", line)), known)
    }

    fn contradictory_guard(&self) -> Diagnostic {
        self.error(280, "this guard can never hold")
            .note("", "with the sorts and guards around it, it contradicts itself, so it would prove anything of the code under it")
    }

    fn outside_index_sort(&self, con: &str, gap: &Gap) -> Diagnostic {
        if gap.undecided {
            return self.undecided(gap, "the sort after `with`");
        }
        let error = self.error(312, format!("`{con}` may give an index outside its datatype's index sort"));
        self.with_gap(error, gap, "the sort after `with` requires it")
    }

    fn budget(&self) -> Diagnostic {
        self.error(904, "this declaration takes too much work to check")
            .help("split it into smaller functions, each with an annotation")
            .help(MORE_EFFORT)
    }

    fn solver(&self, failure: &Failure) -> Diagnostic {
        match failure {
            Failure::Missing(cause) => self.error(902, "this needs the Z3 solver, which was not found").note("", cause).help(
                "install Z3 (`apt install z3`, `brew install z3` or `pip install z3-solver`), or set STARDUST_Z3 to its executable",
            ),
            Failure::Broken(cause) => self
                .error(903, format!("the solver failed: {cause}"))
                .help("if STARDUST_Z3 is set, check that it names a working Z3 executable, version 4.8.12 or later"),
        }
    }
}

/// A fact with its source beside it.
fn aside(text: &str, source: &str) -> String {
    format!("{text:<16}   ({source})")
}
