//! The form between the typed tree and Rust.
//!
//! Functions are all at the top level and take flat parameters. Patterns have become tests of one constructor at a
//! time. Control flow stands only as the value of a block or a statement, never as an operand, and operands are
//! evaluated from left to right. Nothing here says yet what is moved, borrowed or cloned.

mod visit;

use crate::infer::tree::{ConId, ExnId, Literal, Name, Primitive, Refined, Site, Ty, TypeVarId, VarId};
use crate::span::Span;

/// A variable. They are numbered through the whole program in the order in which they come into scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub usize);

/// A place in a function, counted in the order of evaluation. `analysis::liveness` fills these in.
pub type Position = u32;

#[derive(Debug, Default)]
pub struct Unit {
    pub functions: Vec<Function>,
    pub locals: Vec<LocalInfo>,
    pub foreign: Vec<Foreign>,
    /// The user's top-level values that are kept once computed, in order.
    pub values: Vec<FunctionId>,
    /// Forces all of `values`. Present if a top-level `val` binds nothing.
    pub run: Option<FunctionId>,
    /// The function behind each top-level variable.
    pub top_level: Vec<(VarId, FunctionId)>,
}

#[derive(Debug)]
pub struct LocalInfo {
    /// A variable of the source that stands for it.
    pub name: Option<Name>,
    /// That of a local exception's tag is `unit`.
    pub ty: Ty,
    pub is_tag: bool,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    /// Those of the functions around it, then its own.
    pub generics: Vec<TypeVarId>,
    /// The flat parameters, then what it captures.
    pub params: Vec<Local>,
    /// The types of the curried arguments from which the flat parameters come. A value has none.
    pub arguments: Vec<Ty>,
    pub result: Ty,
    pub body: Block,
    /// Any variable before this one belongs to a function around it.
    pub first_local: Local,
    pub lazy: bool,
    /// Whether it uses [`Op::Emit`].
    pub emits: bool,
}

/// A function that the export layer writes.
#[derive(Debug)]
pub struct Foreign {
    pub generics: Vec<TypeVarId>,
    pub params: Vec<Ty>,
    pub result: Ty,
    pub kind: ForeignKind,
}

#[derive(Debug)]
pub enum ForeignKind {
    /// A `primitive val`. It takes its flat parameters by value.
    Rust(VarId),
    /// Whether a soft claim holds. It takes by reference the value, then the variable of each of the site's
    /// readings, in their order.
    Claim { site: Site, span: Span, claimed: Refined },
}

#[derive(Debug)]
pub struct Block {
    pub stmts: Vec<Stmt>,
    pub value: Expr,
    pub start: Position,
    pub end: Position,
    /// From this statement on, no `Fail` leaves the block. Past the end if its value can fail.
    pub decided_from: usize,
}

#[derive(Debug)]
pub enum Stmt {
    Let(Local, Expr),
    Do(Expr),
    /// Names the fields of a value. It is known to pass the test, unless there is a label to fail to.
    Unpack {
        source: Use,
        test: Test,
        fields: Vec<Local>,
        otherwise: Option<Label>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Use {
    pub local: Local,
    pub at: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A tuple or a record.
    Product,
    Con(ConId),
    /// A local exception has one field, for [`Op::HasTag`] and [`Op::Payload`].
    Exn(ExnId),
}

#[derive(Debug)]
pub enum Expr {
    Literal(Literal),
    Use(Use),
    /// The fields of a local exception start with its tag.
    Build(Shape, Ty, Vec<Expr>),
    List(Ty, Vec<Expr>),
    Call(Call),
    Op(Op, Vec<Expr>),
    Closure(Box<Closure>),
    If(Box<Expr>, Box<Block>, Box<Block>),
    Switch(Box<Switch>),
    /// Runs each block in turn while it fails to its label, and then the last.
    Try(Vec<(Label, Block)>, Box<Block>),
    Fail(Label),
    While(Box<Block>, Box<Block>),
    Raise(Box<Expr>),
    /// A fault that the basis raises.
    Fault(Fault),
    Handle(Box<Handle>),
    /// An arm that no value reaches. It is kept through the analyses, so that no signature depends on a proof.
    DeadArm(Box<Block>),
    Dead,
}

#[derive(Debug)]
pub struct Call {
    pub function: FunctionId,
    pub instance: Vec<Ty>,
    pub args: Vec<Expr>,
    /// Whether it is a tail call that becomes a jump.
    pub jump: bool,
}

#[derive(Debug)]
pub enum Op {
    /// With the types of its operands and its result.
    Primitive {
        primitive: Primitive,
        operands: Vec<Ty>,
        result: Ty,
        proved: bool,
    },
    /// Calls the first operand, which has this type.
    Apply(Ty),
    Foreign(usize, Vec<Ty>),
    /// Appends the pieces of a long list literal.
    JoinLists,
    /// Adds a list of one cell to the front part of the function's result.
    Emit,
    NewTag,
    /// Whether a local exception's field has the tag that is the second operand.
    HasTag,
    /// The argument, of this type, of a local exception with that tag.
    Payload(ExnId, Ty),
}

#[derive(Debug)]
pub struct Closure {
    /// Any variable before this one is captured.
    pub param: Local,
    pub result: Ty,
    pub body: Block,
    pub captures: Vec<Use>,
}

#[derive(Debug)]
pub struct Switch {
    pub source: Use,
    pub cases: Vec<Case>,
    /// Absent if the cases cover the type.
    pub default: Option<Block>,
}

#[derive(Debug)]
pub struct Case {
    pub test: Test,
    pub fields: Vec<Local>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Test {
    Shape(Shape),
    Literal(Literal),
}

#[derive(Debug)]
pub struct Handle {
    pub ty: Ty,
    pub body: Block,
    pub exception: Local,
    /// It raises `exception` again if no arm matches.
    pub handler: Block,
    /// The faults that some arm may match.
    pub faults: Faults,
    /// The exceptions that an arm matches whatever their argument, without naming the whole.
    pub stops: Vec<ExnId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Overflow,
    Div,
    Subscript,
    Size,
    Empty,
    Option,
    Chr,
    Domain,
}

/// A set of faults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Faults(u8);

impl Foreign {
    pub fn borrows(&self) -> bool {
        matches!(self.kind, ForeignKind::Claim { .. })
    }
}

impl Fault {
    pub const ALL: [(Fault, &str); 8] = [
        (Fault::Overflow, "Overflow"),
        (Fault::Div, "Div"),
        (Fault::Subscript, "Subscript"),
        (Fault::Size, "Size"),
        (Fault::Empty, "Empty"),
        (Fault::Option, "Option"),
        (Fault::Chr, "Chr"),
        (Fault::Domain, "Domain"),
    ];

    pub fn named(name: &str) -> Option<Fault> {
        Fault::ALL.iter().find(|(_, known)| *known == name).map(|(fault, _)| *fault)
    }

    pub fn name(self) -> &'static str {
        Fault::ALL[self as usize].1
    }
}

impl Faults {
    pub const NONE: Faults = Faults(0);
    pub const ALL: Faults = Faults(u8::MAX);

    pub fn of(faults: &[Fault]) -> Faults {
        Faults(faults.iter().fold(0, |set, fault| set | 1 << *fault as u8))
    }

    pub fn and(self, other: Faults) -> Faults {
        Faults(self.0 | other.0)
    }

    pub fn meets(self, other: Faults) -> bool {
        self.0 & other.0 != 0
    }
}

impl std::ops::Index<Local> for Unit {
    type Output = LocalInfo;

    fn index(&self, local: Local) -> &LocalInfo {
        &self.locals[local.0]
    }
}

impl std::ops::Index<FunctionId> for Unit {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}

impl From<Local> for Use {
    fn from(local: Local) -> Use {
        Use { local, at: 0 }
    }
}

impl From<Local> for Expr {
    fn from(local: Local) -> Expr {
        Expr::Use(local.into())
    }
}

impl From<Expr> for Block {
    fn from(value: Expr) -> Block {
        Block { stmts: Vec::new(), value, start: 0, end: 0, decided_from: 0 }
    }
}

impl Expr {
    pub fn unit() -> Expr {
        Expr::Build(Shape::Product, Ty::unit(), Vec::new())
    }

    /// Whether it may be an operand.
    pub fn is_simple(&self) -> bool {
        use Expr::*;
        matches!(self, Literal(_) | Use(_) | Build(..) | List(..) | Call(_) | Op(..) | Closure(_))
    }
}
