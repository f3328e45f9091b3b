//! Refined types and indices as text: for people to read, or as keys to compare.

use super::refined::{clauses, natural};
use crate::infer::tree::{Atom, Collection, Index, IndexOp, IndexSort, IndexVar, IndexVarId, Program, Refined, TyCon};

/// A variable that is opened twice in one check gets a second id, which differs by a multiple of the table's length.
pub fn declared(program: &Program, var: IndexVarId) -> &IndexVar {
    &program.index_vars[var.0 as usize % program.index_vars.len()]
}

pub fn ty(program: &Program, ty: &Refined) -> String {
    Printer { program, key: None }.ty(ty, 0)
}

pub fn index(program: &Program, index: &Index) -> String {
    Printer { program, key: None }.index(index, 0)
}

/// Two refinements of one ML type have one key only if they are the same, but for the dimensions of reals, the names
/// of index variables, and the arguments of type constructors that are holes.
pub fn key(program: &Program, ty: &Refined, is_hole: &dyn Fn(&Refined) -> bool) -> String {
    Printer { program, key: Some(Key { vars: Vec::new(), is_hole }) }.ty(ty, 0)
}

struct Printer<'a> {
    program: &'a Program,
    key: Option<Key<'a>>,
}

struct Key<'a> {
    /// In the order in which they were bound or met.
    vars: Vec<IndexVarId>,
    is_hole: &'a dyn Fn(&Refined) -> bool,
}

impl Printer<'_> {
    /// `around` is how tightly the context binds.
    fn ty(&mut self, ty: &Refined, around: u8) -> String {
        let (text, tightness) = match ty {
            Refined::Top(_) => ("top".into(), 6),
            Refined::Bot(_) => ("bot".into(), 6),
            Refined::Var(_) if self.key.is_some() => ("_".into(), 6),
            Refined::Var(var) => (format!("'{}", self.program[*var].name), 6),
            Refined::Atom(atom) => (self.atom(atom), 6),
            Refined::Tuple(parts) if parts.is_empty() => ("unit".into(), 6),
            Refined::Tuple(parts) => (self.joined(parts, " * ", 5), 4),
            Refined::Record(fields) => {
                let fields: Vec<_> = fields.iter().map(|(label, ty)| format!("{label} : {}", self.ty(ty, 0))).collect();
                (format!("{{{}}}", fields.join(", ")), 6)
            }
            Refined::Arrow(from, to) => (format!("{} -> {}", self.ty(from, 4), self.ty(to, 2)), 2),
            Refined::And(parts) => (self.joined(parts, " & ", 3), 1),
            Refined::Or(parts) => (self.joined(parts, " | ", 6), 0),
            Refined::All(vars, body) => (self.binder("all", vars, body, 0), 0),
            Refined::Exists(vars, body) => (self.binder("exists", vars, body, 3), 3),
            Refined::Guard(guard, body) => (format!("{{{}}} {}", self.index(&guard.holds, 0), self.ty(body, 0)), 0),
            Refined::Assert(fact, body) => (format!("[{}] {}", self.index(&fact.holds, 0), self.ty(body, 3)), 3),
        };
        if tightness < around { format!("({text})") } else { text }
    }

    fn joined(&mut self, parts: &[Refined], between: &str, around: u8) -> String {
        parts.iter().map(|part| self.ty(part, around)).collect::<Vec<_>>().join(between)
    }

    fn binder(&mut self, word: &str, vars: &[IndexVarId], mut body: &Refined, around: u8) -> String {
        let mut naturals = Vec::new();
        while let (Refined::Guard(bound, inner), "all") | (Refined::Assert(bound, inner), "exists") = (body, word)
            && let Some(found) = clauses(&bound.holds).into_iter().map(natural).collect::<Option<Vec<_>>>()
            && found.iter().all(|var| vars.contains(var))
        {
            naturals.extend(found);
            body = inner;
        }
        if let Some(key) = &mut self.key {
            key.vars.extend(vars);
        }
        let mut bind = |var: &IndexVarId| {
            let sort = match declared(self.program, *var).sort {
                IndexSort::Int if naturals.contains(var) => "nat",
                IndexSort::Int => "int",
                IndexSort::Bool => "bool",
                IndexSort::Dim => "dim",
                IndexSort::Collection(Collection::Set) => "int set",
                IndexSort::Collection(Collection::Bag) => "int bag",
                IndexSort::Data(id) => &self.program[id].name,
            };
            format!("{} : {sort}", self.var(*var))
        };
        let bound: Vec<String> = vars.iter().map(&mut bind).collect();
        format!("-{word} {}- {}", bound.join(", "), self.ty(body, around))
    }

    fn atom(&mut self, atom: &Atom) -> String {
        let name = match atom.sort {
            Some(sort) if self.key.is_some() => format!("#{}", sort.0),
            _ => name_of(self.program, atom),
        };
        let around = if atom.args.len() == 1 { 6 } else { 0 };
        let mut arg = |arg| match &self.key {
            Some(key) if (key.is_hole)(arg) => "_".into(),
            _ => self.ty(arg, around),
        };
        let head = match &atom.args.iter().map(&mut arg).collect::<Vec<String>>()[..] {
            [] => name,
            [only] => format!("{only} {name}"),
            args => format!("({}) {name}", args.join(", ")),
        };
        if atom.con == TyCon::Real && self.key.is_some() { head } else { self.applied(&head, &atom.index) }
    }

    fn applied(&mut self, name: &str, args: &[Index]) -> String {
        let args: Vec<String> = args.iter().map(|arg| self.index(arg, 0)).collect();
        if args.is_empty() { name.into() } else { format!("{name}({})", args.join(", ")) }
    }

    fn var(&mut self, var: IndexVarId) -> String {
        let Some(Key { vars, .. }) = &mut self.key else { return declared(self.program, var).name.to_string() };
        vars.extend((!vars.contains(&var)).then_some(var));
        format!("${}", vars.iter().rposition(|known| *known == var).unwrap_or(0))
    }

    fn index(&mut self, index: &Index, around: u8) -> String {
        let (text, tightness) = match index {
            Index::Var(var) => return self.var(*var),
            Index::Int(number) => return number.to_string().replace('-', "~"),
            Index::Bool(truth) => return truth.to_string(),
            Index::NoDim => return "NODIM".into(),
            Index::Dim(base) if self.key.is_some() => return format!("^{}", base.0),
            Index::Dim(base) => return self.program[*base].to_string(),
            Index::Con(con, fields) if self.key.is_some() => return self.applied(&format!("#{}", con.0), fields),
            Index::Con(con, fields) => return self.applied(&self.program[*con].name, fields),
            Index::Op(op, args) => match (spelling(*op), &args[..]) {
                ((name, None), _) => return self.applied(name, args),
                ((symbol, Some(own)), [left, right]) => {
                    let left = self.index(left, own + u8::from(own == COMPARISON));
                    (format!("{left} {symbol} {}", self.index(right, own + 1)), own)
                }
                ((symbol, Some(own)), _) => (format!("{symbol}{}", self.index(&args[0], 8)), own),
            },
        };
        if tightness < around { format!("({text})") } else { text }
    }
}

pub fn name_of(program: &Program, atom: &Atom) -> String {
    atom.sort.map_or_else(|| format!("{:?}", atom.con).to_lowercase(), |sort| program[sort].header.name.to_string())
}

const COMPARISON: u8 = 3;

/// With how tightly it binds, unless it is written as a call.
fn spelling(op: IndexOp) -> (&'static str, Option<u8>) {
    use IndexOp::*;
    match op {
        Or => ("or", Some(0)),
        And => ("and", Some(1)),
        Not => ("not ", Some(2)),
        Less => ("<", Some(COMPARISON)),
        LessEq => ("<=", Some(COMPARISON)),
        Greater => (">", Some(COMPARISON)),
        GreaterEq => (">=", Some(COMPARISON)),
        Equal => ("=", Some(COMPARISON)),
        NotEqual => ("<>", Some(COMPARISON)),
        Add => ("+", Some(4)),
        Sub => ("-", Some(4)),
        Mul | DimMul => ("*", Some(5)),
        Div => ("div", Some(5)),
        Mod => ("mod", Some(5)),
        DimDiv => ("/", Some(5)),
        DimPow => ("^", Some(6)),
        Neg => ("~", Some(7)),
        Min => ("min", None),
        Max => ("max", None),
        Abs => ("abs", None),
        Empty(_) => ("empty", None),
        Single(_) => ("single", None),
        Union(_) => ("union", None),
        Member(_) => ("member", None),
        Inter => ("inter", None),
        Diff => ("diff", None),
        Subset => ("subset", None),
    }
}
