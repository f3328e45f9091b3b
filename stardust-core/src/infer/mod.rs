//! Resolves names and infers ML types.
//!
//! One pass over the surface tree resolves names, sort-checks annotations and runs Hindley-Milner inference. It
//! pushes the expected type inwards, so that a mismatch is blamed on the smallest term, and builds a draft. When the
//! whole program has been seen and every type is known, the draft becomes the [`tree`].
//!
//! | module | job |
//! |---|---|
//! | `types` | types with unknowns: unification, generalisation |
//! | `terms` | expressions and patterns; overloading; unions of ML types |
//! | `declarations` | `val`, `fun`, `datatype` and the rest, with the annotations before them |
//! | `annotations` | refined types, indices and sorts |
//! | `basis` | the predefined names, each inferred when it is first used |
//! | `recovery` | going on after an error without causing more |
//! | `report` | the errors and their wording |
//! | `finish` | from the draft to the tree |

mod annotations;
mod basis;
mod declarations;
mod draft;
mod finish;
mod mentions;
mod recovery;
mod report;
mod scope;
mod state;
mod terms;
#[cfg(test)]
mod tests;
pub mod tree;
mod types;

use crate::diagnostic::Diagnostic;
use crate::span::Places;
use crate::syntax::ast;
use state::Infer;

/// The typed tree, and the errors and warnings in source order.
///
/// The tree is well typed even if there are errors: what they spoil has become [`tree::ExprKind::Error`].
pub fn infer(program: &ast::Program, places: &dyn Places) -> (tree::Program, Vec<Diagnostic>) {
    let mut infer = Infer::new(program, places);
    let decs = infer.top_level(&program.decs);
    infer.finish(decs)
}

/// An empty program that holds the whole basis, so that the basis itself can be checked.
#[doc(hidden)]
pub fn whole_basis() -> (tree::Program, Vec<Diagnostic>) {
    let nothing = ast::Program::default();
    let mut infer = Infer::new(&nothing, &basis::NoPlaces);
    infer.load_whole_basis();
    infer.finish(Vec::new())
}
