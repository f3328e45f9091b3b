//! Intersections and unions of different ML types.

use crate::check;

#[test]
fn each_copy_keeps_its_refinements() {
    check(
        "
        val cube : (-all a : int- int(a) -> int(a * a * a)) & (-all d : dim- real(d) -> real(d ^ 3))
        fun cube x = x * x * x
        val eight : int(8)
        val eight = cube 2
        val litre : real(M ^ 3)
        val litre = cube (0.1 * M)
        ",
        &[(303, "cube 2", "cube 3"), (305, "0.1 * M", "0.1 * S"), (210, "cube 2", "cube \"2\"")],
    );
}

#[test]
fn a_union_is_used_as_each_member() {
    check(
        "
        val twice : (int | real) -> (int | real)
        fun twice x = x + x
        val both = (twice 1, twice 1.5)
        val all : (int | real) list
        val all = map twice [1, 2.0]
        ",
        &[(203, "x + x", "x + 1")],
    );
}

#[test]
fn members_keep_their_refinements() {
    check(
        r#"
        type pos = -exists a : int- [a > 0] int(a)
        val measure : (pos | string(2)) -> pos
        fun measure (n : int) = n
          | measure (s : string) = size s
        val sizes = [measure 1, measure "ab"]
        "#,
        &[
            (302, "measure 1", "measure 0"),
            (303, "\"ab\"", "\"abc\""),
            (306, "\n          | measure (s : string) = size s", ""),
        ],
    );
}

#[test]
fn a_union_goes_to_an_overloaded_function() {
    check(
        r#"
        val negative : (int -> bool) & (real -> bool)
        fun negative x = x < ~ x
        val parse : string -> (int | real)
        fun parse "pi" = Math.pi
          | parse s = size s
        val no = negative (parse "pi")
        "#,
        &[(203, "size s", "s")],
    );
}

#[test]
fn a_recursive_function_at_two_types() {
    check(
        "
        val sum : (-all n : nat- {n > 0} int list(n) -> int)
              & (-all n : nat, d : dim- {n > 0} real(d) list(n) -> real(d))
        fun sum [x] = x
          | sum (x :: rest) = x + sum rest
        val total : real(KG)
        val total = real (sum [1, 2]) * sum [KG, 2.0 * KG]
        ",
        &[(305, "[KG, 2.0 * KG]", "[KG, 2.0]"), (302, "sum [1, 2]", "sum []")],
    );
}

#[test]
fn unions_stand_in_records_constructors_and_cells() {
    check(
        r#"
        val f : {v : int \/ string} list -> int
        fun f [] = 0 | f ({v = (n : int)} :: r) = n + f r | f ({v = (s : string)} :: r) = size s + f r
        val x = f [{v = 1}, {v = "a"}]
        datatype cell = C of (int | real)
        fun dbl (C x) = C (x + x)
        val r : (int | real) ref
        val r = ref 1
        val _ = r := 2.0
        "#,
        &[(203, "r := 2.0", "r := \"2\"")],
    );
}
