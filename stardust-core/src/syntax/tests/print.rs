//! Prints a surface tree, with only the parentheses that the grammar needs.
//!
//! Each function takes the loosest level that its place allows, and brackets anything looser.

use crate::syntax::ast::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    File,
    Inline,
}

pub fn program(program: &Program, dialect: Dialect) -> String {
    let settings = program.settings;
    let sync = if settings.sync { "sync, " } else { "" };
    format!("#![stardust({sync}effort = {})]\n{}", settings.effort, Printer(dialect).decs(&program.decs))
}

/// The precedence of a standard infix operator, and whether it associates to the right.
pub fn fixity(name: &str) -> Option<(u8, bool)> {
    match name {
        "*" | "/" | "div" | "mod" => Some((7, false)),
        "+" | "-" | "^" => Some((6, false)),
        "::" | "@" => Some((5, true)),
        "=" | "<>" | "<" | "<=" | ">" | ">=" => Some((4, false)),
        ":=" | "o" => Some((3, false)),
        "before" => Some((0, false)),
        _ => None,
    }
}

const OPEN: u8 = 0;
const OR_ELSE: u8 = 1;
const AND_ALSO: u8 = 2;
const TYPED: u8 = 3;
const INFIX: u8 = 4;
const APPLIED: u8 = 14;
const ATOM: u8 = 15;

#[derive(Clone, Copy)]
struct Printer(Dialect);

impl Printer {
    fn decs(self, decs: &[Dec]) -> String {
        join(decs, "\n", |dec| self.dec(&dec.kind))
    }

    fn dec(self, dec: &DecKind) -> String {
        match dec {
            DecKind::Val { type_vars, recursive, bindings } => {
                let binding = |it: &ValBinding| {
                    format!("{}{} = {}", self.meta(&it.meta), self.pat(&it.pat, OPEN), self.expr(&it.expr, OPEN))
                };
                let rec = if *recursive { "rec " } else { "" };
                format!("val {}{rec}{}", self.params(type_vars), join(bindings, " and ", binding))
            }
            DecKind::Fun { type_vars, functions } => {
                format!("fun {}{}", self.params(type_vars), join(functions, " and ", |it| self.function(it)))
            }
            DecKind::Type(bindings) => format!("type {}", self.type_bindings(bindings)),
            DecKind::Datatype { datatypes, with_types } => {
                let with = if with_types.is_empty() { "" } else { " withtype " };
                format!("datatype {}{with}{}", self.datatypes(datatypes), self.type_bindings(with_types))
            }
            DecKind::Exception(exceptions) => {
                format!("exception {}", join(exceptions, " and ", |it| self.exception(it)))
            }
            DecKind::Local(hidden, visible) => format!("local {} in {} end", self.decs(hidden), self.decs(visible)),
            DecKind::Primitive(Primitive { meta, trusted, name, ty, path, .. }) => {
                let path = if self.0 == Dialect::File { format!("{path:?}") } else { path.clone() };
                let (meta, trust) = (self.meta(meta), if *trusted { "unsafe " } else { "" });
                format!("{meta}{trust}primitive val {} : {} = {path}", value(&name.name), self.ty(ty, 0))
            }
            DecKind::Error(_) => "(* error *)".into(),
            _ if self.0 == Dialect::File => format!("(*[ {} ]*)", self.annotation(dec)),
            _ => self.annotation(dec),
        }
    }

    fn annotation(self, dec: &DecKind) -> String {
        match dec {
            DecKind::ValAnnotation(ValAnnotation { meta, name, alternatives }) => {
                let alternatives = join(alternatives, ", ", |it| self.alternative(it));
                format!("{}val {} : {alternatives}", self.meta(meta), value(&name.name))
            }
            DecKind::DatatypeIndex { meta, params, name, sort: index_sort } => {
                format!("{}datatype {}{} with {}", self.meta(meta), self.params(params), name.name, sort(index_sort, 0))
            }
            DecKind::Subsorts { meta, params, datatype, pairs } => {
                let pairs = join(pairs, "; ", |(below, above)| format!("{} < {}", below.name, above.name));
                format!("{}datasort {}{} : {pairs}", self.meta(meta), self.params(params), datatype.name)
            }
            DecKind::Datacon { meta, name, ty } => {
                format!("{}datacon {} : {}", self.meta(meta), value(&name.name), self.ty(ty, 0))
            }
            DecKind::Grammar(sorts) => format!("datasort {}", self.datatypes(sorts)),
            DecKind::IndexSort { name, sort: definition } => {
                format!("indexsort {} = {}", name.name, sort(definition, 0))
            }
            DecKind::IndexConstant { meta, name, sort: of } => {
                format!("{}indexconstant {} : {}", self.meta(meta), name.name, sort(of, 0))
            }
            DecKind::IndexDatatype(datatypes) => format!("indexdatatype {}", join(datatypes, " and ", index_datatype)),
            _ => self.dec(dec),
        }
    }

    fn meta(self, meta: &Meta) -> String {
        let doc =
            |line: &String| if self.0 == Dialect::File { format!("(**{line} *) ") } else { format!("///{line}\n") };
        join(&meta.docs, "", doc) + &join(&meta.attributes, "", |attribute| format!("#[{}] ", attribute.text))
    }

    fn params(self, params: &[TypeVar]) -> String {
        match params {
            [] => String::new(),
            [only] => format!("{} ", type_var(only)),
            _ => format!("({}) ", join(params, ", ", type_var)),
        }
    }

    fn function(self, function: &Function) -> String {
        let clause = |it: &Clause| {
            let result = it.result.as_ref().map_or(String::new(), |ty| format!(" : {}", self.ty(ty, 0)));
            let pats = join(&it.pats, " ", |pat| self.pat(pat, ATOM));
            format!("{} {pats}{result} = {}", value(&function.name.name), self.expr(&it.body, OR_ELSE))
        };
        self.meta(&function.meta) + &join(&function.clauses, " | ", clause)
    }

    fn type_bindings(self, bindings: &[TypeBinding]) -> String {
        join(bindings, " and ", |TypeBinding { meta, params, name, indices, ty }| {
            let indices =
                arguments(indices, |(name, of)| optional(&name.name, " : ", of.as_ref().map(|of| sort(of, 0))));
            format!("{}{}{}{indices} = {}", self.meta(meta), self.params(params), name.name, self.ty(ty, 0))
        })
    }

    fn datatypes(self, datatypes: &[Datatype]) -> String {
        join(datatypes, " and ", |Datatype { meta, params, name, constructors }| {
            let constructors = join(constructors, " | ", |it| self.meta(&it.meta) + &self.carrier(&it.name, &it.arg));
            format!("{}{}{} = {constructors}", self.meta(meta), self.params(params), name.name)
        })
    }

    fn exception(self, Exception { meta, name, definition }: &Exception) -> String {
        match definition {
            ExceptionDefinition::New(arg) => self.meta(meta) + &self.carrier(name, arg),
            ExceptionDefinition::Alias(old) => format!("{}{} = {}", self.meta(meta), name.name, old.name),
        }
    }

    fn carrier(self, name: &Ident, arg: &Option<Type>) -> String {
        optional(&value(&name.name), " of ", arg.as_ref().map(|ty| self.ty(ty, 0)))
    }

    fn alternative(self, Alternative { context, ty, .. }: &Alternative) -> String {
        let assumption = |it: &Assumption| {
            let class = it.as_sort.as_ref().map(|of| sort(of, 0)).or(it.as_type.as_ref().map(|ty| self.ty(ty, 0)));
            optional(&it.name.name, " : ", class)
        };
        format!("{}{}{}", join(context, ", ", assumption), if context.is_empty() { "" } else { " |- " }, self.ty(ty, 0))
    }

    fn expr(self, expr: &Expr, allowed: u8) -> String {
        let open = |expr: &Expr| self.expr(expr, OPEN);
        let (level, text) = match &expr.kind {
            ExprKind::Literal(literal) => (ATOM, self.literal(literal)),
            ExprKind::Name(name) => (ATOM, value(name)),
            ExprKind::Selector(label) => (ATOM, format!("#{}", label.name)),
            ExprKind::Hole => (ATOM, "?".into()),
            ExprKind::Tuple(parts) => (ATOM, format!("({})", join(parts, ", ", open))),
            ExprKind::Sequence(parts) => (ATOM, format!("({})", join(parts, "; ", open))),
            ExprKind::List(parts) => (ATOM, format!("[{}]", join(parts, ", ", open))),
            ExprKind::Record(fields) => (ATOM, format!("{{{}}}", labelled(fields, "=", open))),
            ExprKind::Let(decs, body) => (ATOM, format!("let {} in {} end", self.decs(decs), open(body))),
            ExprKind::Apply(function, args) => self.application(function, args),
            ExprKind::Annotated(inner, ty, claim) => {
                let sign = if *claim == Claim::Soft { ":?" } else { ":" };
                let text = format!("{} {sign} {}", self.expr(inner, TYPED), self.ty(ty, 0));
                if *claim == Claim::Trusted { (ATOM, format!("unsafe ({text})")) } else { (TYPED, text) }
            }
            ExprKind::AndAlso(a, b) => {
                (AND_ALSO, format!("{} andalso {}", self.expr(a, AND_ALSO), self.expr(b, TYPED)))
            }
            ExprKind::OrElse(a, b) => (OR_ELSE, format!("{} orelse {}", self.expr(a, OR_ELSE), self.expr(b, AND_ALSO))),
            ExprKind::Handle(body, arms) => (OPEN, format!("{} handle {}", self.expr(body, OR_ELSE), self.arms(arms))),
            ExprKind::Fn(arms) => (OPEN, format!("fn {}", self.arms(arms))),
            ExprKind::Case(subject, arms) => (OPEN, format!("case {} of {}", open(subject), self.arms(arms))),
            ExprKind::If(test, yes, no) => (OPEN, format!("if {} then {} else {}", open(test), open(yes), open(no))),
            ExprKind::While(test, body) => (OPEN, format!("while {} do {}", open(test), open(body))),
            ExprKind::Raise(inner) => (OPEN, format!("raise {}", open(inner))),
        };
        bracket(level, allowed, text)
    }

    fn application(self, function: &Expr, args: &[Expr]) -> (u8, String) {
        if let (ExprKind::Name(name), [Expr { kind: ExprKind::Tuple(pair), .. }]) = (&function.kind, args)
            && let Some(infix) = infix(name, pair, |operand, level| self.expr(operand, level))
        {
            return infix;
        }
        (APPLIED, format!("{} {}", self.expr(function, ATOM), join(args, " ", |arg| self.expr(arg, ATOM))))
    }

    fn arms(self, arms: &[Arm]) -> String {
        join(arms, " | ", |arm| {
            let is_last = arms.last().is_some_and(|last| std::ptr::eq(last, arm));
            format!("{} => {}", self.pat(&arm.pat, OPEN), self.expr(&arm.body, if is_last { OPEN } else { OR_ELSE }))
        })
    }

    fn pat(self, pat: &Pat, allowed: u8) -> String {
        let open = |pat: &Pat| self.pat(pat, OPEN);
        let (level, text) = match &pat.kind {
            PatKind::Wildcard => (ATOM, "_".into()),
            PatKind::Name(name) => (ATOM, value(name)),
            PatKind::Literal(literal) => (ATOM, self.literal(literal)),
            PatKind::Tuple(parts) => (ATOM, format!("({})", join(parts, ", ", open))),
            PatKind::List(parts) => (ATOM, format!("[{}]", join(parts, ", ", open))),
            PatKind::Record { fields, flexible } => {
                (ATOM, format!("{{{}{}}}", labelled(fields, "=", open), if *flexible { ", ..." } else { "" }))
            }
            PatKind::Apply(name, arg) => match &arg.kind {
                PatKind::Tuple(pair) if let Some(infix) = infix(&name.name, pair, |p, level| self.pat(p, level)) => {
                    infix
                }
                _ => (APPLIED, format!("{} {}", value(&name.name), self.pat(arg, ATOM))),
            },
            PatKind::Annotated(inner, ty) => (TYPED, format!("{} : {}", self.pat(inner, TYPED), self.ty(ty, 0))),
            PatKind::As(name, inner) => (OPEN, format!("{} as {}", value(&name.name), open(inner))),
        };
        bracket(level, allowed, text)
    }

    fn literal(self, literal: &Literal) -> String {
        let escaped = |bytes: &[u8]| join(bytes, "", |byte| format!("\\{byte:03}"));
        match (literal, self.0) {
            (Literal::Int(int), _) => int.to_string().replace('-', "~"),
            (Literal::Real(real), Dialect::File) => format!("{real:e}").replace('-', "~"),
            (Literal::Real(real), Dialect::Inline) => format!("{}{:e}", if *real < 0.0 { "~" } else { "" }, real.abs()),
            (Literal::Char(byte), Dialect::File) => format!("#\"{}\"", escaped(&[*byte])),
            (Literal::Char(byte), Dialect::Inline) => format!("b'{}'", byte.escape_ascii()),
            (Literal::String(bytes), Dialect::File) => format!("\"{}\"", escaped(bytes)),
            (Literal::String(bytes), Dialect::Inline) => format!("b\"{}\"", bytes.escape_ascii()),
        }
    }

    fn ty(self, ty: &Type, allowed: u8) -> String {
        let binders = |binders| join(binders, ", ", |it: &Binder| format!("{} : {}", it.name.name, sort(&it.sort, 0)));
        let parts = |parts, sign, level| join(parts, sign, |part| self.ty(part, level));
        let (level, text) = match &ty.kind {
            TypeKind::All(bound, body) => (0, format!("-all {}- {}", binders(bound), self.ty(body, 0))),
            TypeKind::Guard(condition, body) => (0, format!("{{{}}} {}", index(condition, 0), self.ty(body, 0))),
            TypeKind::And(conjuncts) => (1, parts(conjuncts, " & ", 2)),
            TypeKind::Arrow(from, to) => (2, format!("{} -> {}", self.ty(from, 3), self.ty(to, 2))),
            TypeKind::Exists(bound, body) => (3, format!("-exists {}- {}", binders(bound), self.ty(body, 3))),
            TypeKind::Assert(condition, body) => (3, format!("[{}] {}", index(condition, 0), self.ty(body, 3))),
            TypeKind::Tuple(factors) => (4, parts(factors, " * ", 5)),
            TypeKind::Or(cases) if self.0 == Dialect::File => (5, parts(cases, " \\/ ", 6)),
            TypeKind::Or(cases) => (6, format!("({})", parts(cases, " | ", 6))),
            TypeKind::Var(var) => (6, type_var(var)),
            TypeKind::Record(fields) => (6, format!("{{{}}}", labelled(fields, ":", |field| self.ty(field, 0)))),
            TypeKind::Named { args, name, indices } => {
                let args =
                    if let [only] = &args[..] { self.ty(only, 6) } else { arguments(args, |arg| self.ty(arg, 0)) };
                (6, format!("{args} {}{}", name.name, arguments(indices, |it| index(it, 0))))
            }
        };
        bracket(level, allowed, text)
    }
}

fn index_datatype(IndexDatatype { name, constructors }: &IndexDatatype) -> String {
    let constructor =
        |(name, of): &(Ident, Option<Sort>)| optional(&name.name, " of ", of.as_ref().map(|of| sort(of, 0)));
    format!("{} = {}", name.name, join(constructors, " | ", constructor))
}

fn sort(it: &Sort, allowed: u8) -> String {
    match &it.kind {
        SortKind::Name(name) => name.to_string(),
        SortKind::Apply(element, name) => format!("{} {}", sort(element, 1), name.name),
        SortKind::Product(parts) => bracket(0, allowed, join(parts, " * ", |part| sort(part, 1))),
        SortKind::Subset(name, base, holds) => format!("{{{} : {} | {}}}", name.name, sort(base, 0), index(holds, 0)),
    }
}

fn index(it: &Index, allowed: u8) -> String {
    use IndexOp::*;
    let (level, text) = match &it.kind {
        IndexKind::Int(int) => (8, int.to_string().replace('-', "~")),
        IndexKind::Name(name) => (8, name.to_string()),
        IndexKind::Apply(name, args) => (8, format!("{}{}", name.name, arguments(args, |arg| index(arg, 0)))),
        IndexKind::Tuple(parts) => (8, arguments(parts, |part| index(part, 0))),
        IndexKind::Select(part, pair) => (8, format!("#{part}({})", index(pair, 0))),
        IndexKind::Negate(inner) => (6, format!("~ {}", index(inner, 6))),
        IndexKind::Not(inner) => (2, format!("not {}", index(inner, 2))),
        IndexKind::Binary(op, left, right) => {
            let (level, left_level, right_level) = match op {
                Or => (0, 0, 1),
                And => (1, 1, 2),
                Less | LessEq | Greater | GreaterEq | Equal | NotEqual => (3, 4, 4),
                Add | Sub => (4, 4, 5),
                Mul | Slash | Div | Mod => (5, 5, 6),
                Power => (7, 8, 6),
            };
            (level, format!("{} {} {}", index(left, left_level), op.spelling(), index(right, right_level)))
        }
    };
    bracket(level, allowed, text)
}

fn infix<T>(name: &str, pair: &[T], print: impl Fn(&T, u8) -> String) -> Option<(u8, String)> {
    let ((precedence, is_right), [left, right]) = (fixity(name)?, pair) else { return None };
    let level = INFIX + precedence;
    let (left, right) = (print(left, level + u8::from(is_right)), print(right, level + u8::from(!is_right)));
    Some((level, format!("{left} {name} {right}")))
}

/// The space after a symbol keeps `*` from a closing parenthesis.
fn value(name: &str) -> String {
    if fixity(name).is_some() { format!("op {name} ") } else { name.into() }
}

fn type_var(var: &TypeVar) -> String {
    format!("{}{}", if var.equality { "''" } else { "'" }, var.name)
}

fn bracket(level: u8, allowed: u8, text: String) -> String {
    if level < allowed { format!("({text})") } else { text }
}

fn optional(head: &str, sign: &str, tail: Option<String>) -> String {
    tail.map_or(head.into(), |tail| format!("{head}{sign}{tail}"))
}

fn labelled<T>(fields: &[(Ident, T)], sign: &str, print: impl Fn(&T) -> String) -> String {
    join(fields, ", ", |(label, field)| format!("{} {sign} {}", label.name, print(field)))
}

fn arguments<T>(items: &[T], print: impl Fn(&T) -> String) -> String {
    if items.is_empty() { String::new() } else { format!("({})", join(items, ", ", print)) }
}

fn join<T>(items: &[T], separator: &str, print: impl Fn(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(separator)
}
