//! The errors and warnings of this stage, as data.

use crate::infer::tree::{ConId, VarId};
use crate::refine::path::Origin;
use crate::refine::rules::Why;
use crate::solver::Failure;
use crate::span::Span;

pub enum Problem {
    Mismatch {
        span: Span,
        mismatch: Mismatch,
        why: Why,
        frames: Vec<Frame>,
    },
    MissingCase {
        span: Span,
        pattern: String,
        undecided: bool,
        frames: Vec<Frame>,
    },
    Undetermined {
        span: Span,
        index: String,
        why: Why,
        frames: Vec<Frame>,
    },
    NotCallable {
        span: Span,
    },
    NoContext {
        span: Span,
        var: VarId,
    },
    Hole {
        span: Span,
        wanted: String,
        scope: Vec<String>,
        known: Vec<Known>,
    },
    UnreachedHole {
        span: Span,
    },
    /// An obligation fails, although each of its pieces holds alone.
    Unexplained {
        span: Span,
    },
    ContradictoryGuard {
        span: Span,
    },
    OutsideIndexSort {
        span: Span,
        con: ConId,
        gap: Gap,
    },
    UnreachableArm {
        span: Span,
    },
    /// The solver gave up on a question that no one obligation stands for.
    Undecided {
        span: Span,
    },
    Budget {
        span: Span,
    },
    Solver {
        span: Span,
        failure: Failure,
    },
}

/// How a value falls short of a type.
pub enum Mismatch {
    /// The guard of `sub`, `update`, `vsub` or `ssub`.
    Bounds(Gap),
    Condition(Gap),
    /// `found` is `None` for a value that has many indices.
    Index {
        found: Option<String>,
        wanted: String,
        gap: Gap,
    },
    /// A result depends on the call, and one choice of `index` must serve every call.
    Varies {
        found: String,
        wanted: String,
        index: String,
    },
    /// `example` is a shape that the value may have.
    Sort {
        found: String,
        wanted: String,
        example: Option<String>,
    },
    Dimension {
        found: String,
        wanted: String,
    },
    Invariant {
        found: String,
        wanted: String,
    },
    Type {
        found: String,
        wanted: String,
    },
}

/// The distance between what is known and what is needed.
pub struct Gap {
    /// `None` if it is too long to show.
    pub needs: Option<String>,
    /// The same condition in the names of the annotation that states it.
    pub written: Option<String>,
    pub known: Vec<Known>,
    /// Values under which all that is known holds and what is needed does not.
    pub counterexample: Vec<String>,
    /// The solver found neither a proof nor a counterexample.
    pub undecided: bool,
}

pub struct Known {
    pub fact: String,
    pub origin: Origin,
}

/// What was going on when a problem arose.
#[derive(Clone)]
pub enum Frame {
    /// This conjunct of the variable's type was being checked.
    Conjunct(VarId, String),
    /// The function here was being given this type.
    UsedAs(Span, String),
    /// No conjunct of the function or constructor fits, and this comes closest.
    Nearest(Why, String),
    /// The constructor is to give this type, for this reason.
    Because(ConId, String, Why),
    /// No side of this union fits.
    Union(String),
    /// The problem is with a part of the value, which has the first type and should have the second.
    Inside(String, String),
    /// The variable has `-all`, `&` or a guard, but its definition is not a value.
    NotValue(VarId),
    /// The enclosing function has only its default type.
    Unannotated(VarId),
}

impl Problem {
    pub fn span(&self) -> Span {
        match self {
            Problem::Mismatch { span, .. }
            | Problem::MissingCase { span, .. }
            | Problem::Undetermined { span, .. }
            | Problem::NotCallable { span }
            | Problem::NoContext { span, .. }
            | Problem::Hole { span, .. }
            | Problem::UnreachedHole { span }
            | Problem::Unexplained { span }
            | Problem::ContradictoryGuard { span }
            | Problem::OutsideIndexSort { span, .. }
            | Problem::UnreachableArm { span }
            | Problem::Undecided { span }
            | Problem::Budget { span }
            | Problem::Solver { span, .. } => *span,
        }
    }
}
