//! Builds a surface tree from a list of choices. Once they run out every choice is the first, which is a leaf.

use crate::settings::Settings;
use crate::span::Span;
use crate::syntax::ast::*;

const SPAN: Span = Span::NOWHERE;
const VALUES: [&str; 12] = ["x", "Leaf", "match", "!", "+", "-", "*", "::", "@", "<", "o", "before"];

pub struct Choices<'a> {
    left: std::slice::Iter<'a, u8>,
    depth: usize,
}

pub fn program(choices: &[u8]) -> Program {
    let mut it = Choices { left: choices.iter(), depth: 0 };
    let settings = Settings { sync: it.flip(), effort: 1 + it.below(3) as u32, ..Settings::default() };
    Program { settings, decs: it.several(3, Choices::dec) }
}

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.left.next().copied().unwrap_or(0)) % count
    }

    fn flip(&mut self) -> bool {
        self.below(2) == 1
    }

    /// Chooses among `count` forms, of which the first `leaves` have no parts, and builds it one level down.
    fn node<T>(&mut self, leaves: usize, count: usize, build: impl FnOnce(&mut Self, usize) -> T) -> T {
        let form = self.below(if self.depth > 4 { leaves } else { count });
        self.depth += 1;
        let node = build(self, form);
        self.depth -= 1;
        node
    }

    fn several<T>(&mut self, least: usize, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..least + self.below(2)).map(|_| item(self)).collect()
    }

    fn maybe<T>(&mut self, item: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.flip().then(|| item(self))
    }

    fn one_of(&mut self, names: &[&str]) -> Ident {
        Ident { name: names[self.below(names.len())].into(), span: SPAN }
    }

    fn name(&mut self) -> Ident {
        self.one_of(&["a", "tree", "N", "all"])
    }

    fn fields<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> Vec<(Ident, T)> {
        let mut labels = ["key", "2"].into_iter();
        self.several(1, |it| (it.one_of(&[labels.next().unwrap()]), item(it)))
    }

    fn meta(&mut self) -> Meta {
        let attribute = |_: &mut Self| Attribute { text: "derive(Hash)".into(), span: SPAN };
        Meta { docs: self.several(0, |_| " Some text.".into()), attributes: self.several(0, attribute) }
    }

    fn type_vars(&mut self) -> Vec<TypeVar> {
        let least = self.below(2);
        self.several(least, |it| TypeVar { name: it.name().name, equality: false, span: SPAN })
    }

    fn dec(&mut self) -> Dec {
        let kind = self.node(1, 15, |it, form| match form {
            0 => DecKind::IndexSort { name: it.name(), sort: it.sort() },
            1 => {
                let binding = |it: &mut Self| ValBinding { meta: Meta::default(), pat: it.pat(), expr: it.expr() };
                DecKind::Val { type_vars: it.type_vars(), recursive: it.flip(), bindings: it.several(1, binding) }
            }
            2 | 3 => DecKind::Fun { type_vars: it.type_vars(), functions: it.several(1, Self::function) },
            4 => DecKind::Type(it.several(1, Self::type_binding)),
            5 => DecKind::Datatype {
                datatypes: it.several(1, Self::datatype),
                with_types: it.several(0, Self::type_binding),
            },
            6 => DecKind::Exception(it.several(1, Self::exception)),
            7 => DecKind::Local(it.several(0, Self::dec), it.several(0, Self::dec)),
            8 => {
                let (meta, trusted, name, ty) = (it.meta(), it.flip(), it.one_of(&VALUES), it.ty());
                DecKind::Primitive(Primitive { meta, trusted, name, ty, path: "crate::open".into(), path_span: SPAN })
            }
            9 => {
                let (meta, name, alternatives) = (it.meta(), it.one_of(&VALUES), it.several(1, Self::alternative));
                DecKind::ValAnnotation(ValAnnotation { meta, name, alternatives })
            }
            10 => DecKind::DatatypeIndex { meta: it.meta(), params: it.type_vars(), name: it.name(), sort: it.sort() },
            11 => {
                let pairs = it.several(1, |it| (it.name(), it.name()));
                DecKind::Subsorts { meta: it.meta(), params: it.type_vars(), datatype: it.name(), pairs }
            }
            12 => DecKind::Datacon { meta: it.meta(), name: it.one_of(&VALUES), ty: it.ty() },
            13 => DecKind::Grammar(it.several(1, Self::datatype)),
            _ => DecKind::IndexDatatype(it.several(1, |it| IndexDatatype {
                name: it.name(),
                constructors: it.several(1, |it| (it.name(), it.maybe(Self::sort))),
            })),
        });
        Dec { span: SPAN, kind }
    }

    fn function(&mut self) -> Function {
        let arity = 1 + self.below(2);
        let clauses = self.several(1, |it| {
            let pats = (0..arity).map(|_| it.pat()).collect();
            Clause { span: SPAN, pats, result: it.maybe(Self::ty), body: it.expr() }
        });
        Function { meta: self.meta(), name: self.one_of(&VALUES), clauses }
    }

    fn type_binding(&mut self) -> TypeBinding {
        let indices = self.several(0, |it| (it.name(), it.maybe(Self::sort)));
        TypeBinding { meta: self.meta(), params: self.type_vars(), name: self.name(), indices, ty: self.ty() }
    }

    fn datatype(&mut self) -> Datatype {
        let constructor =
            |it: &mut Self| Constructor { meta: it.meta(), name: it.one_of(&VALUES), arg: it.maybe(Self::ty) };
        let constructors = self.several(1, constructor);
        Datatype { meta: self.meta(), params: self.type_vars(), name: self.name(), constructors }
    }

    fn exception(&mut self) -> Exception {
        let alias = self.maybe(Self::name).map(ExceptionDefinition::Alias);
        let definition = alias.unwrap_or_else(|| ExceptionDefinition::New(self.maybe(Self::ty)));
        Exception { meta: self.meta(), name: self.name(), definition }
    }

    fn alternative(&mut self) -> Alternative {
        let context = self.several(0, |it| {
            let (name, class) = (it.name(), it.name());
            let as_sort = Some(Sort { span: SPAN, kind: SortKind::Name(class.name.clone()) });
            let as_type =
                Some(Type { span: SPAN, kind: TypeKind::Named { args: vec![], name: class, indices: vec![] } });
            Assumption { name, as_sort, as_type }
        });
        Alternative { span: SPAN, context, ty: self.ty() }
    }

    fn literal(&mut self) -> Literal {
        match self.below(3) {
            0 => Literal::Int([0, 7, -1, i64::MAX, i64::MIN][self.below(5)]),
            1 => Literal::Char(self.below(256) as u8),
            _ => Literal::String(self.several(1, |it| it.below(256) as u8).into()),
        }
    }

    fn expr(&mut self) -> Expr {
        let boxed = |it: &mut Self| Box::new(it.expr());
        let arms = |it: &mut Self| it.several(1, |it| Arm { pat: it.pat(), body: it.expr() });
        let kind = self.node(6, 25, |it, form| match form {
            0 => ExprKind::Name(it.one_of(&VALUES).name),
            1 => ExprKind::Literal(it.literal()),
            2 => ExprKind::Literal(Literal::Real([0.0, -2.5, 1e-300, f64::MAX][it.below(4)])),
            3 => ExprKind::Selector(it.one_of(&["1", "key"])),
            4 => ExprKind::Hole,
            5 => ExprKind::Tuple(Vec::new()),
            6 => ExprKind::Tuple(it.several(2, Self::expr)),
            7 => ExprKind::Record(it.fields(Self::expr)),
            8 => ExprKind::List(it.several(0, Self::expr)),
            9 => ExprKind::Apply(boxed(it), it.several(1, Self::expr)),
            10 => ExprKind::Fn(arms(it)),
            11 => ExprKind::Case(boxed(it), arms(it)),
            12 => ExprKind::If(boxed(it), boxed(it), boxed(it)),
            13 => ExprKind::AndAlso(boxed(it), boxed(it)),
            14 => ExprKind::OrElse(boxed(it), boxed(it)),
            15 => ExprKind::Let(it.several(0, Self::dec), boxed(it)),
            16 => ExprKind::Sequence(it.several(2, Self::expr)),
            17 => ExprKind::While(boxed(it), boxed(it)),
            18 => ExprKind::Raise(boxed(it)),
            19 => ExprKind::Handle(boxed(it), arms(it)),
            20 => {
                let claim = [Claim::Proved, Claim::Soft, Claim::Trusted][it.below(3)];
                ExprKind::Annotated(boxed(it), Box::new(it.ty()), claim)
            }
            _ => {
                let operator = Expr { span: SPAN, kind: ExprKind::Name(it.one_of(&VALUES).name) };
                let pair = Expr { span: SPAN, kind: ExprKind::Tuple(vec![it.expr(), it.expr()]) };
                ExprKind::Apply(Box::new(operator), vec![pair])
            }
        });
        Expr { span: SPAN, kind }
    }

    fn pat(&mut self) -> Pat {
        let kind = self.node(3, 10, |it, form| match form {
            0 => PatKind::Wildcard,
            1 => PatKind::Name(it.one_of(&VALUES).name),
            2 => PatKind::Literal(it.literal()),
            3 => PatKind::Apply(it.one_of(&VALUES), Box::new(it.pat())),
            4 => PatKind::Tuple(it.several(2, Self::pat)),
            5 => PatKind::Record { fields: it.fields(Self::pat), flexible: it.flip() },
            6 => PatKind::List(it.several(0, Self::pat)),
            7 => PatKind::As(it.name(), Box::new(it.pat())),
            8 => PatKind::Annotated(Box::new(it.pat()), Box::new(it.ty())),
            _ => {
                let pair = Pat { span: SPAN, kind: PatKind::Tuple(vec![it.pat(), it.pat()]) };
                PatKind::Apply(it.one_of(&VALUES), Box::new(pair))
            }
        });
        Pat { span: SPAN, kind }
    }

    fn ty(&mut self) -> Type {
        let boxed = |it: &mut Self| Box::new(it.ty());
        let binders = |it: &mut Self| it.several(1, |it| Binder { name: it.name(), sort: it.sort() });
        let kind = self.node(2, 12, |it, form| match form {
            0 => TypeKind::Named { args: Vec::new(), name: it.name(), indices: it.several(0, Self::index) },
            1 => TypeKind::Var(TypeVar { name: it.name().name, equality: false, span: SPAN }),
            2 => {
                TypeKind::Named { args: it.several(1, Self::ty), name: it.name(), indices: it.several(0, Self::index) }
            }
            3 => TypeKind::Tuple(it.several(2, Self::ty)),
            4 => TypeKind::Record(it.fields(Self::ty)),
            5 => TypeKind::Arrow(boxed(it), boxed(it)),
            6 => TypeKind::And(it.several(2, Self::ty)),
            7 => TypeKind::Or(it.several(2, Self::ty)),
            8 => TypeKind::All(binders(it), boxed(it)),
            9 => TypeKind::Exists(binders(it), boxed(it)),
            10 => TypeKind::Guard(it.index(), boxed(it)),
            _ => TypeKind::Assert(it.index(), boxed(it)),
        });
        Type { span: SPAN, kind }
    }

    fn sort(&mut self) -> Sort {
        let kind = self.node(1, 4, |it, form| match form {
            0 => SortKind::Name(it.name().name),
            1 => SortKind::Apply(Box::new(it.sort()), it.one_of(&["set", "bag"])),
            2 => SortKind::Product(it.several(2, Self::sort)),
            _ => SortKind::Subset(it.name(), Box::new(it.sort()), it.index()),
        });
        Sort { span: SPAN, kind }
    }

    fn index(&mut self) -> Index {
        use IndexOp::*;
        let ops = [Add, Sub, Mul, Slash, Div, Mod, Power, Less, LessEq, Greater, GreaterEq, Equal, NotEqual, And, Or];
        let boxed = |it: &mut Self| Box::new(it.index());
        let kind = self.node(2, 14, |it, form| match form {
            0 => IndexKind::Name(it.name().name),
            1 => IndexKind::Int([0, -3, 1 << 64][it.below(3)]),
            2 => IndexKind::Apply(it.name(), it.several(1, Self::index)),
            3 => IndexKind::Tuple(it.several(2, Self::index)),
            4 => IndexKind::Select(1 + it.below(2), boxed(it)),
            5 => IndexKind::Negate(boxed(it)),
            6 => IndexKind::Not(boxed(it)),
            _ => IndexKind::Binary(ops[it.below(ops.len())], boxed(it), boxed(it)),
        });
        Index { span: SPAN, kind }
    }
}
