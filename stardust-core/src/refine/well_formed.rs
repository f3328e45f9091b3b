//! The conditions on annotations that need the solver.
//!
//! A guard that can never hold would prove anything of the code under it. A constructor must stay inside its
//! datatype's index sort, because holding a value is taken to show that its index is in that sort.

use super::checker::Checker;
use super::env::Env;
use super::explain::Problem;
use super::path::Origin;
use super::walk::{self, Node};
use crate::index::{Substitution, Term, VarKind};
use crate::infer::tree::{ConId, Condition, Dec, ExprKind, Refined, TyCon, VarId};
use crate::span::Span;

/// A guard, with those that it stands under.
pub struct Guard {
    pub all: Term,
    pub span: Span,
}

impl Checker<'_> {
    /// The guards anywhere in a declaration that might contradict themselves, outer ones first.
    pub fn doubtful_guards(&self, nodes: &[Node<'_>]) -> Vec<Guard> {
        let mut guards = Vec::new();
        let mut annotated: Vec<VarId> = Vec::new();
        for node in nodes {
            match node {
                Node::Dec(Dec::Val(val)) => annotated.extend(val.pat.vars()),
                Node::Dec(Dec::Group(group)) => annotated.extend(group.functions.iter().map(|function| function.var)),
                Node::Dec(Dec::External(var)) => annotated.push(*var),
                Node::Dec(Dec::Datatypes(datatypes)) => {
                    let constructors = datatypes.iter().flat_map(|datatype| &self.program[*datatype].constructors);
                    for conjunct in constructors
                        .filter_map(|con| self.program[*con].datacon.as_ref())
                        .flat_map(|datacon| &datacon.conjuncts)
                    {
                        let all = conjunct
                            .guards
                            .iter()
                            .fold(Term::bool(true), |outer, guard| self.note_guard(guard, &outer, &mut guards));
                        conjunct.arg.iter().for_each(|arg| self.guards_in(arg, &all, &mut guards));
                    }
                }
                Node::Expr(expr) => {
                    if let ExprKind::Annotated(_, refined, _) = &expr.kind {
                        self.guards_in(refined, &Term::bool(true), &mut guards);
                    }
                }
                Node::Dec(Dec::Exception(_)) | Node::Arm(_) => {}
            }
        }
        for alternative in annotated
            .iter()
            .filter_map(|var| self.program[*var].annotation.as_ref())
            .flat_map(|each| &each.alternatives)
        {
            self.guards_in(&alternative.ty, &Term::bool(true), &mut guards);
        }
        guards
    }

    fn guards_in(&self, refined: &Refined, outer: &Term, guards: &mut Vec<Guard>) {
        let inner =
            if let Refined::Guard(guard, _) = refined { self.note_guard(guard, outer, guards) } else { outer.clone() };
        walk::parts(refined).into_iter().for_each(|part| self.guards_in(part, &inner, guards));
    }

    fn note_guard(&self, guard: &Condition, outer: &Term, guards: &mut Vec<Guard>) -> Term {
        let all = outer.and(&self.catalog.term_under(&[], &guard.holds, &Env::default()));
        let vars = all.vars();
        let unknowns = Substitution::renaming(&vars, VarKind::Unknown);
        let plainly_possible = vars.len() < 16 && unknowns.apply(&all).exists(&unknowns.values()).is_true();
        guards.extend((!plainly_possible).then(|| Guard { all: all.clone(), span: guard.span }));
        all
    }

    /// Requires each conjunct of the constructor's type to give an index of its datatype's index sort.
    pub fn check_constructor(&mut self, con: ConId) {
        let (catalog, datatype) = (self.catalog, self.program[con].datatype);
        for conjunct in catalog.conjuncts(con) {
            let binders = Substitution::renaming(&conjunct.binders, VarKind::Fixed);
            let index: Vec<Term> = conjunct.index.iter().map(|term| binders.apply(term)).collect();
            let in_sort = catalog.index_bounds(TyCon::Data(datatype), &index);
            self.scoped(|this| {
                this.name_indices(&binders.values());
                this.assume(conjunct.gives(&[], &binders), Origin::Annotation(conjunct.span));
                this.realize(&conjunct.arg.with_indices(&binders), Origin::Other);
                this.require(in_sort.clone(), |this| {
                    Some(Problem::OutsideIndexSort { con, span: conjunct.span, gap: this.gap(&in_sort) })
                });
            });
        }
    }
}
