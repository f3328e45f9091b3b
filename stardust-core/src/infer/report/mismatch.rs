//! Explains why two types do not agree, and recognises the usual slips behind that.

use super::{Failure, Problem, nearest};
use crate::infer::annotations::Signature;
use crate::infer::draft::{Expr, ExprKind};
use crate::infer::state::Infer;
use crate::infer::terms::Clause;
use crate::infer::tree::{DataId, Literal, Name, TyCon, VarId};
use crate::infer::types::{Clash, Head, Node, Type};
use crate::span::Span;
use crate::syntax::ast;

impl Infer<'_> {
    pub fn mismatch(&self, clash: Clash, found: Type, expected: Type, span: Span) -> Failure {
        let failure = match clash {
            Clash::TooLarge => return Problem::TooLarge.at(span),
            Clash::Different => self.different(found, expected, span),
            Clash::Infinite => {
                Problem::InfiniteType { expected: self.show(expected), found: self.show(found) }.at(span)
            }
            Clash::NoEquality(part) => {
                let whole = if self.types.is_unknown(found) { expected } else { found };
                Problem::NoEquality { ty: self.show(whole), part: self.show(part) }.at(span)
            }
            Clash::NoField(record, label) => self.no_field(record, label, span),
            Clash::Escapes(part) => match self.types.node(part) {
                Node::Rigid { var, .. } => Problem::TypeVariableEscapes(self.program[*var].name.clone()).at(span),
                Node::Built(Head::Con(TyCon::Data(id)), _) => {
                    Problem::DatatypeEscapes(self.program[*id].header.name.clone()).at(span)
                }
                _ => self.different(found, expected, span),
            },
        };
        if self.mentions_union(found) || self.mentions_union(expected) { failure.suspecting(span) } else { failure }
    }

    /// A mismatch of a whole expression, with a way to convert it where there is one.
    pub fn mismatch_in(&mut self, clash: Clash, expr: &Expr, expected: Type) -> Failure {
        let failure = self.mismatch(clash, expr.ty, expected, expr.span);
        match self.conversion(expr, expected).filter(|_| failure.is_mismatch()) {
            Some(help) => failure.help(help),
            None => failure,
        }
    }

    /// Adds what the function wanted to the mismatch of one of its arguments.
    pub fn in_call(&self, failure: Failure, function: Span, ty: Type, args: &[ast::Expr]) -> Failure {
        let operands = args.iter().flat_map(|arg| match &arg.kind {
            ast::ExprKind::Tuple(parts) => parts.iter().chain([arg]).collect(),
            _ => vec![arg],
        });
        let is_operand = operands.into_iter().any(|operand| operand.span == failure.span);
        let Some(name) = self.name_at(function).filter(|_| is_operand && failure.is_mismatch()) else { return failure };
        let Problem::Mismatch { found, .. } = &*failure.problem else { return failure };
        let help = operator_slip(&name, found).map(String::from).or_else(|| self.calling_slip(&name, ty, args));
        let is_overloaded = matches!(&*name, "+" | "-" | "*" | "<" | "<=" | ">" | ">=" | "=" | "<>");
        let decided = self.types.as_arrow(ty).and_then(|(pair, _)| self.types.field(pair, "1"));
        let span = failure.span;
        let failure = failure.because(span, || match decided {
            Some((_, operand)) if is_overloaded && self.types.is_unknown(operand) => {
                format!("`{name}` works on those only")
            }
            _ if is_overloaded => format!("both operands of `{name}` have one type"),
            _ => format!("here `{name}` has type `{}`", self.show(ty)),
        });
        help.into_iter().fold(failure, Failure::help)
    }

    /// A mismatch in a call of what looks polymorphic is not mended by converting the argument.
    pub fn if_restricted(&self, mut failure: Failure, function: &Expr) -> Failure {
        let ExprKind::Var(var, _) = function.kind else { return failure };
        if !failure.is_mismatch() || !self.vars[var.0 as usize].restricted {
            return failure;
        }
        failure.notes.retain(|note| note.label != "help");
        let name = &self.program[var].header.name;
        failure.with(
            "note",
            format!("`{name}` is computed by a `val`, so it is not polymorphic: its first use fixes its type"),
        )
    }

    /// Names the annotation, if that is what a clause's pattern or result disagrees with.
    pub fn in_annotated(&self, failure: Failure, var: VarId, signature: &Signature, clauses: &[Clause]) -> Failure {
        let Some(line) = signature.copies.first().and_then(|(_, told)| self.places.line(told.span)) else {
            return failure;
        };
        let reason = || {
            let (name, ty) = (&self.program[var].header.name, self.show(self.var_type(var)));
            format!("the annotation on line {line} gives `{name}` the type `{ty}`")
        };
        let span = failure.span;
        let within = |outer: Span| outer.first <= span.first && span.last <= outer.last;
        let is_direct =
            |clause: &Clause| clause.pats.iter().any(|pat| within(pat.span)) || failure.is_result_of(clause.body);
        match clauses.iter().any(is_direct) {
            true => failure.because(span, reason),
            false if signature.copies.len() > 1 && failure.is_mismatch() => failure.with("note", reason()),
            false => failure,
        }
    }

    /// `taken` arguments have been accepted, and what is left is not a function.
    pub fn not_a_function(&self, function: &Expr, args: &[ast::Expr], taken: usize) -> Failure {
        let what = self.name_at(function.span).map_or("this".into(), |name| format!("`{name}`"));
        let ty = self.show(function.ty);
        let con = self.types.as_con(function.ty).map(|(con, _)| con);
        let param = self.types.as_arrow(function.ty).and_then(|(param, _)| self.types.as_tuple(param));
        let failure = match taken {
            0 => Problem::NotAFunction { what, ty }.at(function.span),
            takes => Problem::TooManyArguments { what, ty, takes, given: args.len() }.at(args[taken].span),
        };
        let failure = match (con, &args[0].kind) {
            (Some(TyCon::Array), ast::ExprKind::List(_)) => failure.help("ML indexes an array with `sub (array, i)`"),
            (Some(TyCon::Vector), ast::ExprKind::List(_)) => {
                failure.help("ML indexes a vector with `vsub (vector, i)`")
            }
            (Some(TyCon::String), ast::ExprKind::List(_)) => failure.help("ML indexes a string with `ssub (text, i)`"),
            (_, ast::ExprKind::Tuple(_)) if taken > 0 => failure.help("is a `;` or an operator missing before this?"),
            _ if param.is_some_and(|parts| parts.len() == args.len()) => {
                failure.help("it takes one tuple: put the arguments in parentheses, with commas between them")
            }
            _ if taken > 0 => failure.help("an argument that is itself a call needs parentheses, as in `f (g x)`"),
            _ => failure,
        };
        if self.mentions_union(function.ty) { failure.suspecting(function.span) } else { failure }
    }

    fn different(&self, found: Type, expected: Type, span: Span) -> Failure {
        let failure =
            Problem::Mismatch { expected: self.show_quoted(expected), found: self.show_quoted(found) }.at(span);
        let note = match (self.types.node(found), self.types.node(expected)) {
            (Node::Built(Head::Tuple, xs), Node::Built(Head::Tuple, ys))
                if xs.len() != ys.len() && xs.len().min(ys.len()) > 0 =>
            {
                Some(format!("this has {} parts, where {} are needed", xs.len(), ys.len()))
            }
            (Node::Built(Head::Record(has), _), Node::Built(Head::Record(needs), _)) => field_difference(has, needs),
            (Node::Rigid { var, .. }, _) | (_, Node::Rigid { var, .. }) => {
                Some(format!("`'{}` stands for any type that a caller may choose", self.program[*var].name))
            }
            _ => self.namesakes(found, expected),
        };
        note.into_iter().fold(failure, |failure, note| failure.with("note", note))
    }

    /// Tells apart two datatypes that have one name.
    fn namesakes(&self, found: Type, expected: Type) -> Option<String> {
        let datatypes = |ty| {
            let id = |node: &Node| if let Node::Built(Head::Con(TyCon::Data(id)), _) = node { Some(*id) } else { None };
            self.types.nodes_in(ty).filter_map(id).collect::<Vec<DataId>>()
        };
        let header = |id: DataId| &self.program[id].header;
        let mut pairs = datatypes(found).into_iter().zip(datatypes(expected));
        let (has, needs) = pairs.find(|(a, b)| a != b && header(*a).name == header(*b).name)?;
        let place = |id| self.places.line(header(id).span).map_or("the basis".into(), |line| format!("line {line}"));
        let name = &header(has).name;
        Some(format!("the `{name}` found is that of {}, and the one expected is that of {}", place(has), place(needs)))
    }

    fn no_field(&self, record: Type, label: Name, span: Span) -> Failure {
        let near = match self.types.node(record) {
            Node::Built(Head::Record(labels), _) => nearest(&label, labels.iter().map(|label| &**label)),
            _ => None,
        };
        let help = near.map(|near| format!("did you mean `{near}`?"));
        help.into_iter().fold(Problem::NoField { ty: self.show(record), label }.at(span), Failure::help)
    }

    fn conversion(&mut self, expr: &Expr, expected: Type) -> Option<String> {
        let found = self.types.as_con(expr.ty).map(|(con, args)| (con, args.first().copied()));
        let wanted = self.types.as_con(expected).map(|(con, args)| (con, args.first().copied()));
        if let Some((_, result)) = self.types.as_arrow(expr.ty)
            && !self.types.is_unknown(result)
            && self.types.fits(result, expected)
        {
            return Some("this is a function: it may lack an argument, or parentheses around its call".into());
        }
        let option = TyCon::Data(self.program.known.option);
        let help = match (found?, wanted.unwrap_or((TyCon::Exn, None))) {
            ((TyCon::Int, _), (TyCon::Real, _)) => match expr.kind {
                ExprKind::Literal(Literal::Int(n)) => return Some(format!("write `{n}.0`").replace('-', "~")),
                _ => "convert it with `real`",
            },
            ((TyCon::Real, _), (TyCon::Int, _)) => "ML never mixes them: `round` gives an `int`, and `real` a `real`",
            ((TyCon::Int, _), (TyCon::String, _)) => "convert it with `Int.toString`",
            ((TyCon::Real, _), (TyCon::String, _)) => "convert it with `Real.toString`",
            ((TyCon::Bool, _), (TyCon::String, _)) => "convert it with `Bool.toString`",
            ((TyCon::Char, _), (TyCon::String, _)) => "convert it with `str`",
            ((TyCon::Char, _), (TyCon::Int, _)) => "convert it with `ord`",
            ((TyCon::Ref, Some(content)), _) if self.types.fits(content, expected) => "read the cell with `!`",
            ((con, Some(content)), _) if con == option && self.types.fits(content, expected) => {
                "take the option apart with `case`"
            }
            (_, (con, Some(content))) if con == option && self.types.fits(expr.ty, content) => "wrap it in `SOME`",
            _ => return None,
        };
        Some(help.into())
    }

    /// A tuple given to a curried function.
    fn calling_slip(&self, name: &str, ty: Type, args: &[ast::Expr]) -> Option<String> {
        let [ast::Expr { kind: ast::ExprKind::Tuple(parts), .. }] = args else { return None };
        let (param, _) = self.types.as_arrow(ty)?;
        let arrows = std::iter::successors(Some(ty), |ty| self.types.as_arrow(*ty).map(|(_, result)| result));
        let curried = parts.len() > 1 && arrows.count() > parts.len() && self.types.as_tuple(param).is_none();
        curried.then(|| format!("`{name}` takes its arguments one by one, as in `{name} a b`, and not in a tuple"))
    }

    fn name_at(&self, span: Span) -> Option<String> {
        self.places.text(span).filter(|text| text.len() <= 40 && !text.contains([' ', '(']))
    }
}

fn operator_slip(operator: &str, found: &str) -> Option<&'static str> {
    Some(match operator {
        "+" if found == "`string`" => "ML joins strings with `^`",
        "+" | "^" if found.ends_with(" list`") && !found.contains("->") => "ML joins lists with `@`",
        "/" if found == "`int`" => "`/` divides reals; for integers write `div`",
        "div" if found == "`real`" => "`div` divides integers; for reals write `/`",
        "!" if found == "`bool`" => "`!` reads a cell; for negation write `not`",
        "-" if found.contains("->") => "if this is a call with a negative argument, ML writes that as `f ~1`",
        _ => return None,
    })
}

fn field_difference(has: &[Name], needs: &[Name]) -> Option<String> {
    let missing = needs.iter().find(|label| !has.contains(label));
    match (missing, has.iter().find(|label| !needs.contains(label))) {
        (Some(missing), Some(extra)) => Some(format!("this has the field `{extra}`, and lacks `{missing}`")),
        (Some(missing), None) => Some(format!("this lacks the field `{missing}`")),
        (None, Some(extra)) => Some(format!("this has the extra field `{extra}`")),
        (None, None) => None,
    }
}
