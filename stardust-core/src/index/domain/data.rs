//! The sorts that `indexdatatype` declares: finite trees of injective, disjoint constructors.

use super::{Confidence, Domain, SmtContext, directly, of_sort};
use crate::index::show::{Level, Printer};
use crate::index::{Op, Term};
use crate::infer::tree::{IndexConId, IndexOp, IndexSort, Program};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DataOp {
    Con(IndexConId),
    /// A field of a value, if it has this constructor. Only witnesses use it.
    Field(IndexConId, usize),
}

impl Term {
    pub fn constructed(con: IndexConId, fields: Vec<Term>, program: &Program) -> Term {
        Term::intern(Op::Data(DataOp::Con(con)), fields, IndexSort::Data(program[con].datatype))
    }
}

fn field(of: &Term, con: IndexConId, position: usize, sort: IndexSort) -> Term {
    match of.op() {
        Op::Data(DataOp::Con(own)) if *own == con => of.args()[position].clone(),
        _ => Term::intern(Op::Data(DataOp::Field(con, position)), vec![of.clone()], sort),
    }
}

pub struct Datatypes;

impl Domain for Datatypes {
    fn operation(&self, _: IndexOp, _: &[Term]) -> Option<Term> {
        None
    }

    fn rebuild(&self, term: &Term, args: Vec<Term>) -> Term {
        match term.op() {
            Op::Data(DataOp::Field(con, position)) => field(&args[0], *con, *position, term.sort()),
            op => Term::intern(op.clone(), args, term.sort()),
        }
    }

    fn equal(&self, left: &Term, right: &Term) -> Term {
        match (left.op(), right.op()) {
            (Op::Data(DataOp::Con(a)), Op::Data(DataOp::Con(b))) if a == b => {
                Term::all(left.args().iter().zip(right.args()).map(|(ours, theirs)| ours.equals(theirs)))
            }
            (Op::Data(DataOp::Con(_)), Op::Data(DataOp::Con(_))) => Term::bool(false),
            _ => Term::plain_equation(left, right),
        }
    }

    fn solve(&self, unknown: &Term, side: &Term, other: &Term) -> Option<(Term, Confidence)> {
        directly(unknown, side, other).or_else(|| {
            let Op::Data(DataOp::Con(con)) = side.op() else { return None };
            let (position, part) = side.args().iter().enumerate().find(|(_, part)| part.has_unknown(unknown))?;
            let theirs = field(other, *con, position, part.sort());
            let (witness, _) = match part.sort() {
                IndexSort::Int => part.equals(&theirs).solve_integer_equation(unknown)?,
                sort => of_sort(sort).solve(unknown, part, &theirs)?,
            };
            Some((witness, Confidence::SomeCases))
        })
    }

    fn smt_sorts(&self, sort: IndexSort, _: &Program) -> Vec<String> {
        if let IndexSort::Data(datatype) = sort { vec![format!("D{}", datatype.0)] } else { Vec::new() }
    }

    fn smt(&self, term: &Term, args: &[&[String]], _: &mut SmtContext<'_>) -> Vec<String> {
        let operands: String = args.iter().map(|arg| format!(" {}", arg[0])).collect();
        match term.op() {
            Op::Data(DataOp::Con(con)) if args.is_empty() => vec![format!("C{}", con.0)],
            Op::Data(DataOp::Con(con)) => vec![format!("(C{}{operands})", con.0)],
            Op::Data(DataOp::Field(con, position)) => vec![format!("(C{}_{position}{operands})", con.0)],
            _ => Vec::new(),
        }
    }

    fn show(&self, term: &Term, printer: &Printer<'_>) -> (String, Level) {
        match term.op() {
            Op::Data(DataOp::Con(con)) if term.args().is_empty() => {
                (printer.program[*con].name.to_string(), Level::Atom)
            }
            Op::Data(DataOp::Con(con)) => printer.call(&printer.program[*con].name, term.args()),
            Op::Data(DataOp::Field(_, position)) => printer.call(&format!("#{}", position + 1), term.args()),
            _ => (String::new(), Level::Atom),
        }
    }
}

/// The program's index datatypes in SMT-LIB. They go by number, so that no name of the user's reaches the solver.
pub fn declare_datatypes(program: &Program) -> String {
    let constructor = |con: &IndexConId| {
        let field = |(position, sort): (usize, &IndexSort)| {
            format!(" (C{}_{position} {})", con.0, of_sort(*sort).smt_sorts(*sort, program).join(" "))
        };
        format!("(C{}{})", con.0, program[*con].fields.iter().enumerate().map(field).collect::<String>())
    };
    let sorts: String = (0..program.index_datatypes.len()).map(|number| format!("(D{number} 0)")).collect();
    let bodies: String = (program.index_datatypes.iter())
        .map(|datatype| format!("({})", datatype.constructors.iter().map(constructor).collect::<String>()))
        .collect();
    format!("(declare-datatypes ({sorts}) ({bodies}))\n")
}
