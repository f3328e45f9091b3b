//! Plain Standard ML.

use super::{check, run, twins, var_named};
use crate::infer::tree::{Dec, ExprKind, Origin, Primitive, Program, Scope};

#[test]
fn let_bound_names_are_polymorphic_and_parameters_are_not() {
    let source = "fun both g = let fun f x = x in (f 1, f true) end";
    twins(source, "both : 'a -> int * bool", ("(f 1, f true)", "(g 1, g true)"), "S203 at `true`");
}

#[test]
fn only_values_are_generalised() {
    twins(
        "val e = [[]] val p = (1 :: hd e, true :: hd e)",
        "p : int list * bool list",
        ("[[]]", "rev [[]]"),
        "S203 at `hd e`",
    );
    twins("val e : 'a list = []", "e : 'a list", ("[]", "rev []"), "S209 at `rev []`");
    check("val n = length (rev ([] : 'a list))", "n : int");
}

#[test]
fn a_later_declaration_settles_a_cell() {
    let source = "val cell = ref [] fun add x = cell := x :: !cell val u = add 1 val last = cell";
    twins(source, "last : int list ref", ("add 1", "(add 1; add 2.0)"), "S203 at `2.0`");
    check("val cell = ref []", "cell : unit list ref");
}

#[test]
fn a_function_is_monomorphic_in_its_own_group() {
    twins("fun f x = x and g () = f 1", "g : unit -> int", ("f 1", "(f 1, f true)"), "S203 at `true`");
    twins(
        "val rec f = fn 0 => 1 | n => n * f (n - 1)",
        "f : int -> int",
        ("fn 0 => 1 | n => n * f (n - 1)", "f"),
        "S211 at `f`",
    );
}

#[test]
fn no_type_contains_itself() {
    twins("fun f x = [x]", "f : 'a -> 'a list", ("[x]", "f [x]"), "S204 at `x`");
    check("fun f r = #next r = r", "S204 at `r`");
}

#[test]
fn equality_spreads_to_type_variables_and_stops_at_functions() {
    twins("fun same (a, b) = a = b val t = same ([1.0], [])", "t : bool", ("1.0", "not"), "S205 at `not`");
    check("val f : 'a * 'a -> bool fun f (a, b) = a <> b", "f : (''a * ''a) -> bool");
    twins(
        "datatype a = A of b and b = B of (int -> int) ref fun f x = A x = A x",
        "f : b -> bool",
        (" ref", ""),
        "S205 at `A x`",
    );
    twins("val t = ref Div = ref Div", "t : bool", ("ref Div =", "Div ="), "S205 at `Div`");
}

#[test]
fn operators_are_settled_within_the_top_level_declaration() {
    twins("val y = let fun sq x = x * x in sq 1.5 end", "y : real", ("sq 1.5", "(sq 1.5, sq 2)"), "S203 at `2`");
    twins("fun sq x = x * x val y = sq 2", "y : int", ("2", "2.0"), "S203 at `2.0`");
    twins("val f : real -> real fun f x = ~x", "f : real -> real", ("real -> real", "char -> char"), "S203 at `x`");
    twins(
        "fun f (a, b) = a < b andalso b < \"z\"",
        "f : (string * string) -> bool",
        ("a < b", "a - a < b"),
        "S203 at `\"z\"`",
    );
}

#[test]
fn operators_resolve_to_their_primitives() {
    let primitives = |program: &Program| -> Vec<Primitive> {
        let origins = program
            .basis
            .iter()
            .filter_map(|dec| if let Dec::External(var) = dec { Some(&program[*var].origin) } else { None });
        origins.map(|origin| if let Origin::Primitive(it) = origin { *it } else { panic!("{origin:?}") }).collect()
    };
    let found = run("val t = (1 = 2, 1.0 + 2.0, #\"a\" < #\"b\", [1] <> [], true = false)", |it, _, _| primitives(it));
    use Primitive::*;
    assert_eq!(found, [IntEqual, RealAdd, BoolEqual, NotEqual, CharLess]);
}

#[test]
fn records_need_all_their_labels_by_the_end_of_the_declaration() {
    let source = "fun f r = (#b r + 1; r : {b : int, a : bool})";
    twins(source, "f : {a : bool, b : int} -> {a : bool, b : int}", (" : {b : int, a : bool}", ""), "S208 at `#b`");
    twins(
        "val n = let fun f {x, ...} = x in f {y = 1, x = 2.0} end",
        "n : real",
        ("x = 2.0", "z = 2.0"),
        "S208 at `{y = 1, z = 2.0}`",
    );
    twins("val n = #2 {2 = 1.0, 1 = 1} + #2 (1, 2.0)", "n : real", ("#2 (", "#3 ("), "S208 at `(1, 2.0)`");
    check("val one = {1 = true}", "one : {1 : bool}");
}

#[test]
fn a_type_variable_belongs_to_the_outermost_declaration_that_writes_it() {
    let source = "fun f x = let val y : 'a = x in (y : 'a) end";
    twins(source, "f : 'a -> 'a", ("(y : 'a)", "y"), "S209 at `x`");
    twins("fun f (x : 'a) (y : 'a) = [x, y]", "f : 'a -> 'a -> 'a list", ("y : 'a", "y : 'b"), "S203 at `y`");
    let source = "fun f (x : 'a) = let fun 'a g (y : 'a) = y in g 1 end";
    twins(source, "f : 'a -> int", ("fun 'a g", "fun g"), "S203 at `1`");
}

#[test]
fn a_local_datatype_stays_in_its_scope() {
    twins("val n = let datatype t = A in ignore A end", "n : unit", ("ignore A", "A"), "S209 at `A`");
    let source = "fun f x = let datatype t = A in [A, A]; x end";
    twins(source, "f : 'a -> 'a", ("[A, A]", "[A, x]"), "S209 at `x`");
}

#[test]
fn a_local_datatype_takes_the_outer_type_variables_that_it_uses() {
    let source = "fun f (x : 'a, _ : 'b) = let datatype t = A of 'a  type u = t  datatype v = B of u
                  in case B (A x) of B (A y) => y end";
    twins(source, "f : ('a * 'b) -> 'a", ("A x", "A 1"), "S203 at `1`");
    assert_eq!(run(source, |program, _, _| program.datatypes.last().unwrap().params.len()), 1);
}

#[test]
fn exceptions_carry_values_and_can_be_renamed() {
    let source = "fun f (x : 'a) = let exception E of 'a exception F = E in (raise F x) handle E y => y end";
    twins(source, "f : 'a -> 'a", ("F = E", "F = NONE"), "S207 at `NONE`");
    check("exception E of 'a", "S201 at `'a`");
}

#[test]
fn simultaneous_bindings_see_the_old_names() {
    twins("val x = 1 val x = true and y = x + 1", "y : int", ("and y", "val y"), "S203 at `x`");
    check("val x = 1 and x = 2", "S202 at `x`");
}

#[test]
fn local_hides_its_first_part() {
    let source = "val a = true local val a = 1 val h = 2 in val b = a + h end val c = (a, b)";
    twins(source, "c : bool * int", ("(a, b)", "(h, b)"), "S201 at `h`");
    let scopes = run(source, |program, _, _| ["a", "h", "b"].map(|name| var_named(program, name).header.scope));
    assert_eq!(scopes, [Scope::Hidden, Scope::Hidden, Scope::Exported]);
}

#[test]
fn any_name_can_be_shadowed() {
    let source =
        "datatype 'a list = Only of 'a datatype t = op :: of t | true fun f (op :: x) = x | f true = true val n = [f]";
    twins(source, "n : (t -> t) list", ("[f]", "[f] : (t -> t) list"), "S203 at `[f]`");
    twins(
        "fun op + (a, b) = a ^ b fun rev x = x val s = rev (\"a\" + \"b\")",
        "s : string",
        ("\"b\"", "1"),
        "S203 at `1`",
    );
}

#[test]
fn patterns_are_checked() {
    twins(
        "fun f (all as [ref a, b], SOME 1) = (all, a, b)",
        "f : ('a ref list * int option) -> 'a ref list * 'a * 'a ref",
        ("a, b]", "a, a]"),
        "S202 at `a`",
    );
    check("fun f SOME = 1", "S207 at `SOME`");
    check("fun f (NONE x) = 1", "S207 at `NONE x`");
    check("fun f (hd x) = 1", "S207 at `hd`");
    check("fun f (NONE as x) = 1", "S207 at `NONE`");
}

#[test]
fn constructors_and_selectors_are_functions() {
    twins(
        "val f = map #1 o map (fn x => (SOME x, Fail))",
        "f : unit list -> unit option list",
        ("#1", "#x"),
        "S208 at `map (fn x => (SOME x, Fail))`",
    );
    twins("val n = #f {f = fn x => x} 1", "n : int", ("} 1", "} 1 2"), "S203 at `1`");
}

#[test]
fn an_error_spoils_its_users_in_silence() {
    let source = "fun f x = x + true  fun g y = f y ^ f y  val h : int -> int  fun h x = \"\"  fun k () = h 1 + 2";
    check(source, "S203 at `true`; S203 at `\"\"`");
    let is_error =
        |dec: &Dec| matches!(dec, Dec::Group(group) if matches!(group.functions[0].body.kind, ExprKind::Error));
    assert_eq!(
        run(source, |program, _, _| program.decs.iter().map(is_error).collect::<Vec<_>>()),
        [true, true, true, false]
    );
}

#[test]
fn independent_errors_are_all_reported() {
    check("fun f () = let val a = 1 + true val b = a ^ a val c = not 3 in b end", "S203 at `true`; S203 at `3`");
    check("fun f x = not 1 and g y = #a (f y) + not 2", "S203 at `1`; S203 at `2`");
    check("datatype t = A of nope | B fun f (A x) = x | f B = 1 val g : t -> nope val g = f", "S201 at `nope`");
    check("val f : int -> int fun f x = ) val y = f 1 val z = f true", "S101 at `)`; S203 at `true`");
}
