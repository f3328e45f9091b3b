//! Types and sorts in the user's notation.

use crate::infer::state::Infer;
use crate::infer::tree::{Collection, IndexSort, Name, TyCon};
use crate::infer::types::{Class, Head, Kind, Node, Type, Unknown};

/// A type is cut short after about this many characters.
const MAX_LENGTH: usize = 160;

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Arrow,
    Tuple,
    Union,
    Atom,
}

impl Infer<'_> {
    /// An unknown is shown as `_`.
    pub fn show(&self, ty: Type) -> String {
        let mut out = String::new();
        self.write(ty, Precedence::Arrow, &mut out, 0);
        out
    }

    /// In backquotes, or in words where no type would say it.
    pub fn show_quoted(&self, ty: Type) -> String {
        match self.types.node(ty) {
            Node::Unknown(Unknown { kind: Kind::Operand(Class::Number), .. }) => "`int` or `real`".into(),
            Node::Unknown(Unknown { kind: Kind::Operand(_), .. }) => "`int`, `real`, `char` or `string`".into(),
            _ => format!("`{}`", self.show(ty)),
        }
    }

    pub fn show_sort(&self, sort: IndexSort) -> String {
        match sort {
            IndexSort::Int => "int",
            IndexSort::Bool => "bool",
            IndexSort::Dim => "dim",
            IndexSort::Collection(Collection::Set) => "int set",
            IndexSort::Collection(Collection::Bag) => "int bag",
            IndexSort::Data(id) => &self.program[id].name,
        }
        .into()
    }

    fn write(&self, ty: Type, context: Precedence, out: &mut String, depth: usize) {
        if out.len() > MAX_LENGTH || depth > MAX_LENGTH / 4 {
            return out.push('…');
        }
        let mut infix = |parts: &[Type], separator, own: Precedence, inner: Precedence| {
            out.extend((context > own).then_some('('));
            for (at, part) in parts.iter().enumerate() {
                out.push_str(if at == 0 { "" } else { separator });
                let cut = out.len() > MAX_LENGTH;
                self.write(*part, if own == Precedence::Arrow && at == 1 { own } else { inner }, out, depth + 1);
                if cut {
                    break;
                }
            }
            out.extend((context > own).then_some(')'));
        };
        match self.types.node(ty) {
            Node::Built(Head::Arrow, parts) => infix(parts, " -> ", Precedence::Arrow, Precedence::Tuple),
            Node::Built(Head::Tuple, parts) if parts.is_empty() => out.push_str("unit"),
            Node::Built(Head::Tuple, parts) => infix(parts, " * ", Precedence::Tuple, Precedence::Atom),
            Node::Built(Head::Con(TyCon::Data(id)), parts) if self.program[*id].is_union => {
                infix(parts, " | ", Precedence::Union, Precedence::Atom);
            }
            Node::Built(Head::Con(con), args) => self.write_named(*con, args, out, depth),
            Node::Built(Head::Record(labels), parts) => {
                self.write_fields(labels.iter().zip(parts.iter().copied()), "}", out, depth);
            }
            Node::Unknown(Unknown { kind: Kind::Fields(fields), .. }) => {
                self.write_fields(fields.iter().map(|(label, ty)| (label, *ty)), ", ...}", out, depth);
            }
            // What it will be if nothing else decides.
            Node::Unknown(Unknown { kind: Kind::Operand(_), .. }) => out.push_str("int"),
            Node::Unknown(_) | Node::Link(_) => out.push('_'),
            Node::Rigid { var, .. } => {
                let var = &self.program[*var];
                out.extend([if var.equality { "''" } else { "'" }, &var.name]);
            }
        }
    }

    fn write_named(&self, con: TyCon, args: &[Type], out: &mut String, depth: usize) {
        let (name, args) = match con {
            TyCon::Data(id) => (&*self.program[id].header.name, &args[..self.arity(id)]),
            TyCon::Int => ("int", args),
            TyCon::Real => ("real", args),
            TyCon::Bool => ("bool", args),
            TyCon::Char => ("char", args),
            TyCon::String => ("string", args),
            TyCon::Exn => ("exn", args),
            TyCon::Ref => ("ref", args),
            TyCon::Array => ("array", args),
            TyCon::Vector => ("vector", args),
        };
        if let [only] = args {
            self.write(*only, Precedence::Atom, out, depth + 1);
            out.push(' ');
        } else if !args.is_empty() {
            for (at, arg) in args.iter().enumerate() {
                out.push_str(if at == 0 { "(" } else { ", " });
                self.write(*arg, Precedence::Arrow, out, depth + 1);
            }
            out.push_str(") ");
        }
        out.push_str(name);
    }

    fn write_fields<'f>(
        &self,
        fields: impl Iterator<Item = (&'f Name, Type)>,
        end: &str,
        out: &mut String,
        depth: usize,
    ) {
        out.push('{');
        for (at, (label, ty)) in fields.enumerate() {
            if out.len() > MAX_LENGTH {
                out.push_str(", …");
                break;
            }
            out.extend([if at == 0 { "" } else { ", " }, label, " : "]);
            self.write(ty, Precedence::Arrow, out, depth + 1);
        }
        out.push_str(end);
    }
}
