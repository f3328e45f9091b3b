//! Refined types as the checker holds them: shared, with indices as terms.

mod congruence;
mod convert;
mod key;
mod show;
mod substitute;

pub use show::TypePrinter;

use super::value::Value;
use crate::index::{Substitution, Term, VarKind};
use crate::infer::tree::{Name, SortId, TyCon, TypeVarId};
use crate::span::Span;
use std::rc::Rc;

#[derive(Clone)]
pub struct Type(Rc<Node>);

struct Node {
    kind: Kind,
    summary: Summary,
}

pub enum Kind {
    Top,
    Bot,
    /// A type variable of the code being checked.
    Var(TypeVarId),
    /// The nth parameter of a polymorphic type or of a datatype, not yet instantiated.
    Param(usize),
    Atom(Atom),
    /// With labels if it is a record.
    Tuple(Vec<Type>, Option<Rc<[Name]>>),
    Arrow(Type, Type),
    And(Vec<Type>),
    Or(Vec<Type>),
    /// A bound variable never occurs free: it is replaced as soon as its binder is opened.
    All(Vec<Term>, Type),
    Exists(Vec<Term>, Type),
    Guard(Condition, Type),
    Assert(Condition, Type),
    /// The type of just this value. It is the most precise instance of a type parameter.
    Exactly(Value),
}

/// An atom with a grammar datasort says only what the grammar adds to the datatype's own sort, and has no index.
/// An annotation's `even(n)` becomes `even & list(n)`.
#[derive(Clone)]
pub struct Atom {
    pub con: TyCon,
    pub sort: Option<SortId>,
    pub args: Vec<Type>,
    /// Empty if any index will do.
    pub index: Vec<Term>,
    /// Whether every value of the ML type has this sort at some index, given arguments that are `trivial`.
    pub total: bool,
}

#[derive(Clone)]
pub struct Condition {
    pub holds: Term,
    pub span: Span,
}

/// What is asked of a type often enough to be worked out once.
#[derive(Clone, Copy, Default)]
struct Summary {
    refines: bool,
    vars: bool,
    unknowns: bool,
    params: bool,
    arrows: bool,
    size: u32,
}

impl Type {
    pub fn new(kind: Kind) -> Type {
        let mut summary = Summary { size: 1, ..Summary::default() };
        kind.visit(&mut |part| {
            let part = part.0.summary;
            summary.refines |= part.refines;
            summary.vars |= part.vars;
            summary.unknowns |= part.unknowns;
            summary.params |= part.params;
            summary.arrows |= part.arrows;
            summary.size = summary.size.saturating_add(part.size);
        });
        for term in kind.terms() {
            summary.vars |= term.newest() > 0;
            summary.unknowns |= !term.unknowns().is_empty();
        }
        summary.params |= matches!(kind, Kind::Param(_));
        summary.arrows |= matches!(kind, Kind::Arrow(..));
        summary.refines |= match &kind {
            Kind::Top | Kind::Tuple(..) | Kind::And(_) => false,
            Kind::Atom(atom) => !atom.total || !atom.index.is_empty(),
            _ => true,
        };
        Type(Rc::new(Node { kind, summary }))
    }

    pub fn top() -> Type {
        Type::new(Kind::Top)
    }

    pub fn atom(atom: Atom) -> Type {
        Type::new(Kind::Atom(atom))
    }

    /// One of the built-in types that take no argument.
    pub fn base(con: TyCon, index: Option<Term>) -> Type {
        Type::atom(Atom { con, sort: None, args: Vec::new(), index: index.into_iter().collect(), total: true })
    }

    pub fn and(parts: Vec<Type>) -> Type {
        Type::join(parts, Kind::Top, Kind::And)
    }

    pub fn or(parts: Vec<Type>) -> Type {
        Type::join(parts, Kind::Bot, Kind::Or)
    }

    fn join(parts: Vec<Type>, neutral: Kind, make: fn(Vec<Type>) -> Kind) -> Type {
        let mut flat: Vec<Type> = Vec::new();
        for part in &parts {
            let operands = match (&neutral, part.kind()) {
                (Kind::Top, Kind::And(inner)) | (Kind::Bot, Kind::Or(inner)) => inner,
                (Kind::Top, Kind::Top) | (Kind::Bot, Kind::Bot) => &[][..],
                _ => std::slice::from_ref(part),
            };
            for operand in operands {
                if !flat.iter().any(|kept| kept.same(operand)) {
                    flat.push(operand.clone());
                }
            }
        }
        if flat.len() > 1 { Type::new(make(flat)) } else { flat.pop().unwrap_or_else(|| Type::new(neutral)) }
    }

    pub fn guarded(self, holds: Term) -> Type {
        if holds.is_true() { self } else { Type::new(Kind::Guard(Condition { holds, span: Span::NOWHERE }, self)) }
    }

    pub fn asserting(self, holds: Term) -> Type {
        if holds.is_true() { self } else { Type::new(Kind::Assert(Condition { holds, span: Span::NOWHERE }, self)) }
    }

    /// Binds `vars`, which are free in the type, by `Kind::All` or `Kind::Exists`.
    pub fn quantified(self, vars: &[Term], quantifier: fn(Vec<Term>, Type) -> Kind) -> Type {
        if vars.is_empty() {
            return self;
        }
        let (binders, body) = self.opened(vars, VarKind::Fixed);
        Type::new(quantifier(binders, body))
    }

    /// The body of a quantified type, with new variables for its binders.
    pub fn opened(&self, binders: &[Term], kind: VarKind) -> (Vec<Term>, Type) {
        let renaming = Substitution::renaming(binders, kind);
        (renaming.values(), self.with_indices(&renaming))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// Whether every value of its ML type has it.
    pub fn is_trivial(&self) -> bool {
        !self.0.summary.refines
    }

    pub fn has_unknowns(&self) -> bool {
        self.0.summary.unknowns
    }

    pub fn has_params(&self) -> bool {
        self.0.summary.params
    }

    pub fn has_arrows(&self) -> bool {
        self.0.summary.arrows
    }

    pub fn size(&self) -> u32 {
        self.0.summary.size
    }

    /// How many arguments every conjunct takes before its result is anything but a function type.
    pub fn arrows_deep(&self) -> usize {
        match self.kind() {
            Kind::Arrow(_, result) => 1 + result.arrows_deep(),
            Kind::And(parts) => parts.iter().map(Type::arrows_deep).min().unwrap_or(0),
            Kind::All(_, body) | Kind::Guard(_, body) => body.arrows_deep(),
            _ => 0,
        }
    }

    /// Whether it is made of arrows by `&`, `-all` and guards alone, so that holding it establishes nothing.
    pub fn is_function(&self) -> bool {
        self.has_arrows() && self.arrows_deep() > 0
    }

    /// Whether the type or any type inside it passes the test.
    pub fn any(&self, test: &mut dyn FnMut(&Type) -> bool) -> bool {
        let mut found = test(self);
        self.kind().visit(&mut |part| found = found || part.any(test));
        found
    }

    /// The unknowns that it mentions.
    pub fn unknowns(&self) -> Vec<Term> {
        let mut found: Vec<Term> = Vec::new();
        self.any(&mut |part| {
            found.extend(part.kind().terms().iter().flat_map(Term::free_unknowns));
            false
        });
        found.sort();
        found.dedup();
        found
    }

    pub fn mentions(&self, var: &Term) -> bool {
        self.any(&mut |part| part.kind().terms().iter().any(|term| term.vars_since(var.id()).contains(var)))
    }

    /// Whether it has a free variable that was made at or after `since`, or any unknown.
    pub fn is_newer_than(&self, since: u32) -> bool {
        let mut bound: Vec<Term> = Vec::new();
        self.has_unknowns()
            || self.any(&mut |part| match part.kind() {
                Kind::All(binders, _) | Kind::Exists(binders, _) => {
                    bound.extend_from_slice(binders);
                    false
                }
                Kind::Exactly(_) => true,
                kind => kind.terms().iter().any(|term| term.vars_since(since).iter().any(|var| !bound.contains(var))),
            })
    }

    /// Whether the two are written alike.
    pub fn same(&self, other: &Type) -> bool {
        let all = |a: &[Type], b: &[Type]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.same(b));
        Rc::ptr_eq(&self.0, &other.0)
            || match (self.kind(), other.kind()) {
                (Kind::Top, Kind::Top) | (Kind::Bot, Kind::Bot) => true,
                (Kind::Var(a), Kind::Var(b)) => a == b,
                (Kind::Param(a), Kind::Param(b)) => a == b,
                (Kind::Atom(a), Kind::Atom(b)) => {
                    a.con == b.con && a.sort == b.sort && a.index == b.index && all(&a.args, &b.args)
                }
                (Kind::Tuple(a, _), Kind::Tuple(b, _)) | (Kind::And(a), Kind::And(b)) | (Kind::Or(a), Kind::Or(b)) => {
                    all(a, b)
                }
                (Kind::Arrow(a, x), Kind::Arrow(b, y)) => a.same(b) && x.same(y),
                (Kind::All(a, x), Kind::All(b, y)) | (Kind::Exists(a, x), Kind::Exists(b, y)) => a == b && x.same(y),
                (Kind::Guard(a, x), Kind::Guard(b, y)) | (Kind::Assert(a, x), Kind::Assert(b, y)) => {
                    a.holds == b.holds && x.same(y)
                }
                (Kind::Exactly(a), Kind::Exactly(b)) => a.is(b),
                _ => false,
            }
    }
}

impl Kind {
    /// Calls `each` on the types directly inside.
    pub fn visit(&self, each: &mut dyn FnMut(&Type)) {
        match self {
            Kind::Top | Kind::Bot | Kind::Var(_) | Kind::Param(_) | Kind::Exactly(_) => {}
            Kind::Atom(Atom { args: parts, .. }) | Kind::Tuple(parts, _) | Kind::And(parts) | Kind::Or(parts) => {
                for part in parts {
                    each(part);
                }
            }
            Kind::Arrow(from, to) => {
                each(from);
                each(to);
            }
            Kind::All(_, body) | Kind::Exists(_, body) | Kind::Guard(_, body) | Kind::Assert(_, body) => each(body),
        }
    }

    /// The index terms directly inside.
    fn terms(&self) -> &[Term] {
        match self {
            Kind::Atom(atom) => &atom.index,
            Kind::Guard(condition, _) | Kind::Assert(condition, _) => std::slice::from_ref(&condition.holds),
            _ => &[],
        }
    }
}

impl Atom {
    pub fn with_index(&self, index: Vec<Term>) -> Atom {
        Atom { index, ..self.clone() }
    }
}
