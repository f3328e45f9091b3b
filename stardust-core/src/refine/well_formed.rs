//! The conditions on annotations that need the solver.
//!
//! A guard that can never hold would prove anything of the code under it. A constructor must stay inside its
//! datatype's index sort, because holding a value is taken to show that its index is in that sort.

use super::checker::Checker;
use super::data::written_types;
use super::env::Env;
use super::explain::Problem;
use super::path::Origin;
use super::walk::{self, Node};
use crate::index::{Substitution, Term, VarKind};
use crate::infer::tree::{ConId, Condition, Dec, Expr, ExprKind, Pat, PatKind, Refined, TyCon, VarId};
use crate::span::Span;

/// A guard, with those that it stands under.
pub struct Guard {
    pub all: Term,
    pub span: Span,
}

impl Checker<'_> {
    /// The guards anywhere in a declaration that might contradict themselves, outer ones first.
    pub fn doubtful_guards(&self, nodes: &[Node<'_>]) -> Vec<Guard> {
        let (program, mut guards) = (self.program, Vec::new());
        let (mut vars, mut pats, mut types): (Vec<VarId>, Vec<&Pat>, Vec<&Refined>) = Default::default();
        for node in nodes {
            match node {
                Node::Dec(Dec::Val(val)) => {
                    vars.extend(val.pat.vars());
                    pats.push(&val.pat);
                }
                Node::Dec(Dec::Group(group)) => vars.extend(group.functions.iter().map(|function| function.var)),
                Node::Dec(Dec::External(var)) => vars.push(*var),
                Node::Dec(Dec::Exception(exception)) => types.extend(&program[*exception].arg),
                Node::Dec(Dec::Datatypes(datatypes)) => {
                    for datatype in datatypes.iter().map(|datatype| &program[*datatype]) {
                        datatype.constructors.iter().for_each(|con| self.datacon_guards(*con, &mut guards));
                        types.extend(written_types(datatype, program).into_iter().map(|(ty, _)| ty));
                    }
                }
                Node::Expr(Expr { kind: ExprKind::Annotated(_, refined, _), .. }) => types.push(refined),
                Node::Arm(arm) => pats.extend(&arm.pats),
                Node::Expr(_) => {}
            }
        }
        while let Some(pat) = pats.pop() {
            match &pat.kind {
                PatKind::Annotated(inner, refined, _) => {
                    types.push(refined);
                    pats.push(inner);
                }
                PatKind::As(_, inner) => pats.push(inner),
                PatKind::Tuple(parts) => pats.extend(parts),
                _ => pats.extend(pat.argument()),
            }
        }
        for alternative in vars.iter().flat_map(|var| &program[*var].annotation).flat_map(|each| &each.alternatives) {
            types.extend(alternative.context.iter().map(|(_, ty)| ty).chain([&alternative.ty]));
        }
        types.into_iter().for_each(|ty| self.guards_in(ty, &Term::bool(true), &mut guards));
        guards
    }

    fn datacon_guards(&self, con: ConId, guards: &mut Vec<Guard>) {
        for conjunct in self.program[con].datacon.iter().flat_map(|datacon| &datacon.conjuncts) {
            conjunct.guards.iter().fold(Term::bool(true), |outer, guard| self.note_guard(guard, &outer, guards));
        }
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
