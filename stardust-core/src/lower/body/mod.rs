//! From one function of the [`ir`](super::ir) to Rust.
//!
//! | file | decides |
//! |---|---|
//! | `functions` | signatures, loops and stack checks |
//! | `control` | blocks, branches, and how results and exceptions leave them |
//! | `ownership` | what is moved, borrowed or cloned, and which cells are reused |
//! | `fields` | the patterns that name a value's fields |
//! | `values` | constructors, calls and closures |
//! | `operations` | primitives |

mod control;
mod fields;
mod functions;
mod operations;
mod ownership;
mod values;

pub use functions::functions;

use super::analysis::Analysis;
use super::analysis::liveness::Liveness;
use super::ir::{Faults, FunctionId, Local, Unit};
use super::names::{Names, snake};
use super::rust::{self, Type};
use super::types::{TypeScope, Types};
use crate::infer::tree::Ty;
use ownership::Holdings;
use std::collections::HashMap;

/// What all the functions share.
pub struct Context<'a> {
    pub unit: &'a Unit,
    pub types: &'a Types<'a>,
    pub analysis: &'a Analysis,
    /// The name of each raw function.
    pub functions: Vec<String>,
    /// The name of each function of [`Unit::foreign`], in the module `foreign`.
    pub foreign: Vec<String>,
    /// All the names in `functions`.
    pub taken: Names,
    /// Whether what the checker has proved goes unchecked.
    pub trusts_proofs: bool,
}

/// The state of writing one function.
struct Writer<'a> {
    context: &'a Context<'a>,
    function: FunctionId,
    scope: TypeScope,
    taken: Names,
    names: HashMap<Local, String>,
    liveness: Liveness,
    holdings: Holdings,
    /// The enum and the variable that say which function runs next, if several tail-call one another.
    dispatch: Option<(String, String)>,
    /// The variable for the front part of a list that is built in a loop.
    front: String,
    /// The variable that owns what each anchored parameter points into, once a jump has replaced it.
    anchors: HashMap<Local, String>,
    around: Around,
}

/// What is around the current point, up to the nearest function or closure.
#[derive(Clone, Default)]
struct Around {
    /// The label of the block that an exception leaves. With none, it leaves the function.
    handler: Option<String>,
    awaited: Faults,
}

/// What the value of a block is wanted as.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Want {
    Plain,
    /// A `Result`, whose `Err` goes just where an exception would.
    Result,
}

impl Writer<'_> {
    fn name(&mut self, local: Local) -> String {
        if let Some(name) = self.names.get(&local) {
            return name.clone();
        }
        let name = self.fresh(&self.context.unit[local].name.as_deref().map_or("t".into(), snake));
        self.names.insert(local, name.clone());
        name
    }

    fn fresh(&mut self, wanted: &str) -> String {
        self.taken.fresh_beside(&self.context.taken, wanted)
    }

    fn variable(&mut self, local: Local) -> rust::Expr {
        rust::Expr::name(self.name(local))
    }

    fn rust_type(&self, ty: &Ty) -> Type {
        self.context.types.rust(ty, &self.scope)
    }

    fn is_generic(&self, local: Local) -> bool {
        self.context.analysis.generic_params.contains(&(self.function, local))
    }

    fn is_copy(&self, local: Local) -> bool {
        self.context.types.is_copy(&self.context.unit[local].ty)
    }

    /// A call of the runtime that leaves out a check, or that makes it only to test the checker.
    fn proved(&self, name: &str, args: Vec<rust::Expr>) -> rust::Expr {
        let module = if self.context.trusts_proofs { "proved" } else { "audited" };
        rust::Expr::call(format!("rt::{module}::{name}"), args)
    }

    /// As `proved`, where a wrong proof would be undefined behaviour.
    fn proved_unsafely(&self, name: &str, args: Vec<rust::Expr>) -> rust::Expr {
        let call = self.proved(name, args);
        if self.context.trusts_proofs { rust::Expr::Unsafe(Box::new(call)) } else { call }
    }

    fn dead(&self) -> rust::Expr {
        self.proved_unsafely("dead", Vec::new())
    }
}

impl Want {
    fn result_if(fails: bool) -> Want {
        if fails { Want::Result } else { Want::Plain }
    }

    fn of_plain(self, value: rust::Expr) -> rust::Expr {
        if self == Want::Result { rust::Expr::call("Ok", vec![value]) } else { value }
    }
}
