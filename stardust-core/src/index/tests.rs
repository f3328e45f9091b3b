//! Normal forms, witnesses and the solver's encoding are each compared with plain arithmetic.

use super::domain::operation;
use super::{Substitution, Term, VarKind, solve};
use crate::infer::tree::{Collection, IndexOp, IndexSort};
use crate::solver::{Answer, Choice, Host, Question, Script, Solver, Strategy as Asking};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone, Debug)]
enum Formula {
    Number(i128),
    Var(usize),
    Op(IndexOp, Vec<Formula>),
}

fn binary(ops: &'static [IndexOp], operand: impl Strategy<Value = Formula> + Clone) -> impl Strategy<Value = Formula> {
    (prop::sample::select(ops), operand.clone(), operand).prop_map(|(op, a, b)| Formula::Op(op, vec![a, b]))
}

fn integer() -> BoxedStrategy<Formula> {
    use IndexOp::*;
    let leaf = prop_oneof![(-4i128..5).prop_map(Formula::Number), (0usize..3).prop_map(Formula::Var)];
    leaf.prop_recursive(3, 10, 2, |inner| {
        let unary = (prop::sample::select(&[Neg, Abs][..]), inner.clone()).prop_map(|(op, a)| Formula::Op(op, vec![a]));
        prop_oneof![4 => binary(&[Add, Add, Sub, Sub, Mul, Div, Mod, Min, Max], inner), 1 => unary]
    })
    .boxed()
}

fn proposition() -> impl Strategy<Value = Formula> {
    use IndexOp::*;
    binary(&[Less, LessEq, Greater, GreaterEq, Equal, Equal, NotEqual], integer()).prop_recursive(2, 6, 2, |inner| {
        prop_oneof![3 => binary(&[And, And, Or, Equal], inner.clone()), 1 => inner.prop_map(|a| Formula::Op(Not, vec![a]))]
    })
}

/// Booleans are 0 and 1. `None` after a division by zero.
fn evaluate(formula: &Formula, values: &[i128]) -> Option<i128> {
    use IndexOp::*;
    let (op, args) = match formula {
        Formula::Number(number) => return Some(*number),
        Formula::Var(position) => return Some(values[*position]),
        Formula::Op(op, args) => (op, args),
    };
    let (a, b) = (evaluate(&args[0], values)?, evaluate(args.last()?, values)?);
    let floor = || (b != 0).then(|| (a as f64 / b as f64).floor() as i128);
    Some(match op {
        Add => a + b,
        Sub => a - b,
        Mul => a * b,
        Div => floor()?,
        Mod => a - b * floor()?,
        Neg => -a,
        Abs => a.abs(),
        Min | And => a.min(b),
        Max | Or => a.max(b),
        Not => 1 - a,
        Less => (a < b).into(),
        LessEq => (a <= b).into(),
        Greater => (a > b).into(),
        GreaterEq => (a >= b).into(),
        Equal => (a == b).into(),
        _ => (a != b).into(),
    })
}

fn term(formula: &Formula, vars: &[Term]) -> Term {
    match formula {
        Formula::Number(number) => Term::int(*number),
        Formula::Var(position) => vars[*position].clone(),
        Formula::Op(op, args) => operation(*op, &args.iter().map(|arg| term(arg, vars)).collect::<Vec<_>>()).unwrap(),
    }
}

fn at(term: &Term, vars: &[Term], values: &[i128]) -> Term {
    Substitution::new(vars.iter().cloned().zip(values.iter().map(|value| Term::int(*value)))).apply(term)
}

fn integers() -> [Term; 3] {
    [(); 3].map(|()| Term::fresh(IndexSort::Int))
}

fn ask(given: &Term, case: &Term, strategy: Asking) -> Answer {
    let source = crate::syntax::lex_text("");
    let (program, _) = crate::infer::infer(&crate::syntax::parse(&source).0, &source);
    let mut solver = Solver::new(Choice::from_env(Host::Process), 1, None);
    let ticket = solver.submit(Script::new(&Question { given, cases: std::slice::from_ref(case), strategy }, &program));
    solver.wait(ticket).unwrap()[0]
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn normal_forms_keep_their_meaning(formula in proposition(), values in prop::array::uniform3(-6i128..7)) {
        let vars = integers();
        if let Some(expected) = evaluate(&formula, &values) {
            prop_assert_eq!(at(&term(&formula, &vars), &vars, &values), Term::bool(expected == 1));
        }
    }

    #[test]
    fn an_existential_holds_only_if_it_has_a_witness(formula in proposition(), values in prop::array::uniform2(-3i128..4)) {
        let [a, b, _] = integers();
        let vars = [a, b, Term::var(IndexSort::Int, VarKind::Unknown, None)];
        let claimed = at(&term(&formula, &vars).exists(&vars[2..]), &vars[..2], &values);
        let found = |x: i128| evaluate(&formula, &[values[0], values[1], x]) != Some(0);
        prop_assert!(!claimed.is_true() || (0..2000).any(|size| found(size) || found(-size)));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_solver_reads_terms_as_they_are_meant(formula in proposition(), values in prop::array::uniform3(-6i128..7)) {
        let vars = integers();
        let given = Term::all(vars.iter().zip(values).map(|(var, value)| var.equals(&Term::int(value))));
        if let Some(expected) = evaluate(&formula, &values) {
            let truth = term(&formula, &vars).equals(&Term::bool(expected == 1));
            prop_assert_eq!(ask(&given, &truth.not(), Asking::Exact), Answer::Impossible);
            prop_assert_eq!(ask(&given, &truth, Asking::Quick), Answer::Possible);
        }
    }
}

#[test]
fn numbers_too_large_to_fold_stay_exact() {
    let [x, ..] = integers();
    let large = Term::int(1 << 100);
    let product = x.mul(&large).mul(&large);
    assert_eq!(ask(&x.equals(&Term::int(1)), &product.at_most(&large), Asking::Exact), Answer::Impossible);
    assert_eq!(ask(&x.equals(&Term::int(1)), &large.at_most(&product), Asking::Exact), Answer::Possible);
}

#[test]
fn a_witness_cannot_mention_a_variable_bound_later() {
    let (unknown, earlier) = (Term::var(IndexSort::Int, VarKind::Unknown, None), Term::fresh(IndexSort::Int));
    let since = Term::clock();
    let later = Term::fresh(IndexSort::Int);
    let under_later = |side: &Term| later.is_natural().implies(&unknown.equals(side)).forall_since(since);
    let unknowns = std::slice::from_ref(&unknown);
    assert_eq!(solve(unknowns, &under_later(&earlier)).witnesses.get(&unknown), Some(&earlier));
    assert!(solve(unknowns, &under_later(&later)).witnesses.is_empty());
    assert_eq!(ask(&Term::bool(true), &under_later(&later).exists(unknowns), Asking::Thorough), Answer::Impossible);
}

#[test]
fn a_bag_counts_and_a_set_does_not() {
    let is_idempotent = |kind: Collection| {
        let [a, b] = [(); 2].map(|()| Term::fresh(IndexSort::Collection(kind)));
        let both = operation(IndexOp::Union(kind), &[a.clone(), b.clone()]).unwrap();
        ask(&a.equals(&b), &both.equals(&a).not(), Asking::Quick) == Answer::Impossible
    };
    assert!(is_idempotent(Collection::Set));
    assert!(!is_idempotent(Collection::Bag));
}
