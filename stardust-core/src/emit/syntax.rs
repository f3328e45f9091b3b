//! Types, expressions, statements and patterns.

use crate::infer::tree::Literal;
use crate::lower::rust::{Block, Closure, Expr, Generic, Pat, Path, Stmt, Type, Unary};
use proc_macro2::{Delimiter, Group, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, TokenStreamExt, quote};

pub fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(raw) => Ident::new_raw(raw, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// `<A: Clone + 'static, …>`, with `'a` first if asked.
pub fn generics(generics: &[Generic], lifetime: bool) -> TokenStream {
    let lifetime = lifetime.then(|| quote!('a,));
    if generics.is_empty() && lifetime.is_none() { TokenStream::new() } else { quote!(<#lifetime #(#generics),*>) }
}

/// The same tokens, all at one place.
pub fn placed(tokens: TokenStream, span: Span) -> TokenStream {
    let place = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), placed(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(place).collect()
}

/// Identifiers joined by `::`.
pub struct Name<'a>(pub &'a str);

impl ToTokens for Name<'_> {
    fn to_tokens(&self, out: &mut TokenStream) {
        for (position, segment) in self.0.split("::").enumerate() {
            if position > 0 {
                punct("::", out);
            }
            out.append(ident(segment));
        }
    }
}

impl ToTokens for Generic {
    fn to_tokens(&self, out: &mut TokenStream) {
        let name = ident(&self.name);
        let equality = self.equality.then(|| quote!(+ rt::PartialEq));
        let debug = self.debug.then(|| quote!(+ rt::Debug));
        out.extend(quote!(#name: rt::Clone #equality #debug + 'static));
    }
}

impl ToTokens for Type {
    fn to_tokens(&self, out: &mut TokenStream) {
        match self {
            Type::Path(path) => {
                Name(&path.name).to_tokens(out);
                arguments(&path.args, out);
            }
            Type::Tuple(parts) => tuple(parts, out),
            Type::Ref(to) => out.extend(quote!(&#to)),
            Type::LongRef(to) => out.extend(quote!(&'a #to)),
            Type::Slice(item) => out.extend(quote!([#item])),
            Type::ImplFn(from, to) => out.extend(quote!(impl rt::Fn(#from) -> #to + rt::Copy)),
            Type::DynFn(from, to) => out.extend(quote!(dyn rt::Fn(#from) -> #to)),
        }
    }
}

/// As it is written in a term.
impl ToTokens for Path {
    fn to_tokens(&self, out: &mut TokenStream) {
        Name(&self.name).to_tokens(out);
        if !self.args.is_empty() {
            punct("::", out);
            arguments(&self.args, out);
        }
    }
}

impl ToTokens for Expr {
    fn to_tokens(&self, out: &mut TokenStream) {
        match self {
            Expr::Literal(value) => literal(value, out),
            Expr::Path(path) => path.to_tokens(out),
            Expr::Call(function, args) => {
                function.to_tokens(out);
                list(Delimiter::Parenthesis, args, out);
            }
            Expr::Method(receiver, method, args) => {
                Operand(receiver, Tightness::Postfix).to_tokens(out);
                punct(".", out);
                method.to_tokens(out);
                list(Delimiter::Parenthesis, args, out);
            }
            Expr::Tuple(parts) => tuple(parts, out),
            Expr::Array(items) => list(Delimiter::Bracket, items, out),
            Expr::Unary(op, operand) => {
                punct(unary(*op), out);
                Operand(operand, Tightness::Prefix).to_tokens(out);
            }
            Expr::Binary(left, op, right) => {
                let least = if matches!(*op, "&&" | "||") { Tightness::Comparison } else { Tightness::Prefix };
                Operand(left, least).to_tokens(out);
                punct(op, out);
                Operand(right, least).to_tokens(out);
            }
            Expr::Try(result) => {
                Operand(result, Tightness::Postfix).to_tokens(out);
                punct("?", out);
            }
            Expr::Block(block) => block.to_tokens(out),
            _ => out.extend(keyword_expr(self)),
        }
    }
}

/// Apart from `to_tokens`, to keep the frames of that recursion small.
fn keyword_expr(expr: &Expr) -> TokenStream {
    match expr {
        Expr::Associated(ty, name) => {
            let name = ident(name);
            quote!(<#ty>::#name)
        }
        Expr::Struct(name, fields) => record(name, fields),
        Expr::Cast(value, ty) => {
            let value = Operand(value, Tightness::Prefix);
            quote!(#value as #ty)
        }
        Expr::Labelled(name, block) => {
            let name = label(name);
            quote!(#name: #block)
        }
        Expr::Unsafe(value) => quote!(unsafe { #value }),
        Expr::If(test, yes, no) => {
            let test = Operand(test, Tightness::Logic);
            match no.as_deref() {
                None => quote!(if #test #yes),
                Some(Block { stmts, value: Some(chained @ Expr::If(..)) }) if stmts.is_empty() => {
                    quote!(if #test #yes else #chained)
                }
                Some(no) => quote!(if #test #yes else #no),
            }
        }
        Expr::Match(subject, arms) => {
            let (subject, arms) = (Operand(subject, Tightness::Logic), arms.iter().map(arm));
            quote!(match #subject { #(#arms)* })
        }
        Expr::Loop(body) => quote!('again: loop #body),
        Expr::While(test, body) => {
            let test = Operand(test, Tightness::Logic);
            quote!(while #test #body)
        }
        Expr::Closure(closure) => closure.to_token_stream(),
        Expr::Assign(place, value) => quote!(#place = #value),
        Expr::Return(value) => quote!(return #value),
        Expr::Break(name, value) => {
            let (name, value) = (label(name), value.as_deref().map(|value| Operand(value, Tightness::Logic)));
            quote!(break #name #value)
        }
        _ => quote!(continue 'again),
    }
}

impl ToTokens for Closure {
    fn to_tokens(&self, out: &mut TokenStream) {
        let moves = self.moves.then(|| quote!(move));
        let (name, ty) = self.param.iter().map(|(name, ty)| (ident(name), ty)).unzip::<_, _, Vec<_>, Vec<_>>();
        out.extend(match (&self.result, &self.body) {
            (None, Block { stmts, value: Some(value) }) if stmts.is_empty() => quote!(#moves |#(#name: #ty)*| #value),
            (None, body) => quote!(#moves |#(#name: #ty)*| #body),
            (Some(result), body) => quote!(#moves |#(#name: #ty)*| -> #result #body),
        });
    }
}

impl ToTokens for Block {
    fn to_tokens(&self, out: &mut TokenStream) {
        let mut inside = TokenStream::new();
        inside.append_all(&self.stmts);
        self.value.to_tokens(&mut inside);
        out.append(Group::new(Delimiter::Brace, inside));
    }
}

impl ToTokens for Stmt {
    fn to_tokens(&self, out: &mut TokenStream) {
        match self {
            Stmt::Let(pat, ty, value) => {
                out.append(ident("let"));
                pat.to_tokens(out);
                if let Some(ty) = ty {
                    punct(":", out);
                    ty.to_tokens(out);
                }
                punct("=", out);
                value.to_tokens(out);
            }
            Stmt::LetElse(pat, value, otherwise) => out.extend(quote!(let #pat = #value else { #otherwise })),
            Stmt::Declare(name, ty) => {
                let name = ident(name);
                out.extend(quote!(let mut #name: #ty));
            }
            Stmt::Do(expr) => expr.to_tokens(out),
        }
        punct(";", out);
    }
}

impl ToTokens for Pat {
    fn to_tokens(&self, out: &mut TokenStream) {
        match self {
            Pat::Wild => out.append(ident("_")),
            Pat::Name(name) | Pat::Cell(name) => out.append(ident(name)),
            Pat::Mut(name) => out.append_all([ident("mut"), ident(name)]),
            Pat::Ref(name) => out.append_all([ident("ref"), ident(name)]),
            Pat::Literal(value) => literal(value, out),
            Pat::Tuple(parts) => tuple(parts, out),
            Pat::Variant(name, fields) => {
                Name(name).to_tokens(out);
                if !fields.is_empty() {
                    list(Delimiter::Parenthesis, fields, out);
                }
            }
            Pat::Struct(name, fields) => out.extend(record(name, fields)),
        }
    }
}

/// How tightly an expression holds together. Blocks and struct literals count as the loosest, since some places
/// would misread them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Loose,
    Logic,
    Comparison,
    Prefix,
    Postfix,
}

/// An expression, in parentheses if it is looser than this.
struct Operand<'a>(&'a Expr, Tightness);

impl ToTokens for Operand<'_> {
    fn to_tokens(&self, out: &mut TokenStream) {
        let tightness = match self.0 {
            Expr::Path(_) | Expr::Call(..) | Expr::Method(..) | Expr::Tuple(_) | Expr::Try(_) => Tightness::Postfix,
            Expr::Literal(_) | Expr::Unary(..) => Tightness::Prefix,
            Expr::Binary(_, "&&" | "||", _) => Tightness::Logic,
            Expr::Binary(..) => Tightness::Comparison,
            _ => Tightness::Loose,
        };
        if tightness < self.1 {
            out.append(Group::new(Delimiter::Parenthesis, self.0.to_token_stream()));
        } else {
            self.0.to_tokens(out);
        }
    }
}

fn arm((pat, body): &(Pat, Block)) -> TokenStream {
    match body {
        Block { stmts, value: Some(value) } if stmts.is_empty() => quote!(#pat => #value,),
        _ => quote!(#pat => #body),
    }
}

fn record(name: &str, fields: &[(String, impl ToTokens)]) -> TokenStream {
    let (name, labels, values) =
        (ident(name), fields.iter().map(|field| ident(&field.0)), fields.iter().map(|field| &field.1));
    quote!(#name { #(#labels: #values),* })
}

fn literal(value: &Literal, out: &mut TokenStream) {
    use proc_macro2::Literal as Token;
    out.append(match value {
        Literal::Bool(value) => return value.to_tokens(out),
        Literal::Int(value) => Token::i64_suffixed(*value),
        Literal::Real(value) => return real(*value, out),
        Literal::Char(value) => Token::byte_character(*value),
        Literal::String(bytes) => Token::byte_string(bytes),
    });
}

/// `Debug` gives the shortest digits that read back the same, with an exponent where that is shorter.
fn real(value: f64, out: &mut TokenStream) {
    if value.is_sign_negative() {
        punct("-", out);
    }
    let token = format!("{:?}f64", value.abs()).parse();
    out.append(token.unwrap_or_else(|_| proc_macro2::Literal::f64_suffixed(value.abs())));
}

fn label(name: &str) -> TokenStream {
    TokenStream::from_iter([TokenTree::from(Punct::new('\'', Spacing::Joint)), ident(name).into()])
}

fn unary(op: Unary) -> &'static str {
    match op {
        Unary::Borrow => "&",
        Unary::Deref => "*",
        Unary::Not => "!",
        Unary::Negate => "-",
    }
}

fn arguments(args: &[Type], out: &mut TokenStream) {
    if !args.is_empty() {
        punct("<", out);
        out.append_separated(args, Punct::new(',', Spacing::Alone));
        punct(">", out);
    }
}

fn tuple(parts: &[impl ToTokens], out: &mut TokenStream) {
    match parts {
        [only] => out.extend(quote!((#only,))),
        _ => list(Delimiter::Parenthesis, parts, out),
    }
}

fn list(delimiter: Delimiter, items: &[impl ToTokens], out: &mut TokenStream) {
    let mut inside = TokenStream::new();
    inside.append_separated(items, Punct::new(',', Spacing::Alone));
    out.append(Group::new(delimiter, inside));
}

fn punct(symbol: &str, out: &mut TokenStream) {
    for (position, byte) in symbol.bytes().enumerate() {
        out.append(Punct::new(byte.into(), if position + 1 < symbol.len() { Spacing::Joint } else { Spacing::Alone }));
    }
}
