//! Products, dimensions, sets, bags and index datatypes.

use crate::check;

#[test]
fn products_give_matrix_offsets() {
    check(
        "
        val cell : -all rows, cols, i, j : nat- {i < rows and j < cols}
          real array(rows * cols) * int(rows) * int(cols) * int(i) * int(j) -> real
        fun cell (a, _, cols, i, j) = sub (a, i * cols + j)
        val row : -all rows, cols, k : nat- {k < rows * cols}
          int(rows) * int(cols) * int(k) -> -exists i : nat- [i < rows] int(i)
        fun row (_, cols, k) = k div cols
        ",
        &[(301, "i * cols + j", "j * cols + i")],
    );
}

#[test]
fn products_prove_closed_forms() {
    check(
        "
        val triangle : -all n : nat- int(n) -> -exists s : nat- [2 * s = n * (n + 1)] int(s)
        fun triangle 0 = 0
          | triangle n = n + triangle (n - 1)
        val product : -all m, n : nat- 'a list(m) * 'b list(n) -> ('a * 'b) list(m * n)
        fun product ([], _) = []
          | product (x :: xs, ys) = map (fn y => (x, y)) ys @ product (xs, ys)
        val root : -all n, r : nat- {r * r <= n}
          int(n) * int(r) -> -exists s : nat- [s * s <= n < (s + 1) * (s + 1)] int(s)
        fun root (n, r) = if (r + 1) * (r + 1) > n then r else root (n, r + 1)
        ",
        &[(302, "n + triangle", "1 + triangle"), (302, "> n then", ">= n then")],
    );
}

#[test]
fn what_the_solver_cannot_decide_is_an_error() {
    check(
        "
        val cubes : -all a, b, c : int- {a > 0 and b > 0 and c > 0}
          int(a) * int(b) * int(c) -> -exists d : int- [d <> 0] int(d)
        fun cubes (a, b, c) = let val d = a * a * a + b * b * b - c * c * c in if d = 0 then 1 else d end
        ",
        &[(901, "if d = 0 then 1 else d", "d")],
    );
}

#[test]
fn dimensions_multiply_and_must_agree() {
    check(
        "
        indexconstant USD : dim
        type force = real(KG * M / S ^ 2)
        val weight : real(KG) -> force
        fun weight m = m * 9.81 * M / (S * S)
        val period : real(M) * real(M / S ^ 2) -> real(S)
        fun period (l, g) = 2.0 * Math.pi * Math.sqrt (l / g)
        val bill : real(KG) -> real(USD)
        fun bill m = if m < 0.0 then 0.0 else m * (3.0 * USD / KG) + USD
        ",
        &[(305, "(S * S)", "S"), (305, "l / g", "g / l"), (305, "m < 0.0", "m < 1.0"), (305, "+ USD", "+ 1.0")],
    );
}

#[test]
fn functions_are_polymorphic_in_dimensions() {
    check(
        "
        val power : -all d : dim, n : nat- real(d) * int(n) -> real(d ^ n)
        fun power (_, 0) = 1.0
          | power (x, n) = if n mod 2 = 0 then power (x * x, n div 2) else x * power (x, n - 1)
        val slope : -all a, b : dim- (real(a) -> real(b)) * real(a) -> real(a) -> real(b / a)
        fun slope (f, h) x = (f (x + h) - f x) / h
        val fall : real(S) -> real(M)
        fun fall t = 4.9 * M * power (t / S, 2)
        val speed : real(M / S)
        val speed = slope (fall, 0.01 * S) (2.0 * S)
        val again : real(M / S)
        val again = slope (fn t => t * speed, 0.01 * S) S
        val side : real(M ^ 2) -> real(M)
        fun side area = Math.sqrt area
        ",
        &[(305, "x * power (x, n - 1)", "power (x, n - 1)"), (305, "side : real(M ^ 2)", "side : real(M ^ 3)")],
    );
}

#[test]
fn a_datatype_can_carry_a_dimension() {
    check(
        "
        datatype vec with dim
        datacon Vec : -all d : dim- real(d) * real(d) -> vec(d)
        datatype vec = Vec of real * real
        val dot : -all a, b : dim- vec(a) * vec(b) -> real(a * b)
        fun dot (Vec (x, y), Vec (u, v)) = x * u + y * v
        val norm : -all d : dim- vec(d) -> real(d)
        fun norm v = Math.sqrt (dot (v, v))
        val far : real(M)
        val far = norm (Vec (0.0, 3.0 * M))
        val still : vec(M / S)
        val still = Vec (0.0, 0.0)
        ",
        &[(305, "y * v", "y * y")],
    );
}

#[test]
fn sets_track_members() {
    check(
        "
        datatype keys with int set
        datacon None : keys(empty)
        datacon Key : -all k : int, s : int set- {not member(k, s)} int(k) * keys(s) -> keys(union(single(k), s))
        datatype keys = None | Key of int * keys
        val has : -all k : int, s : int set- int(k) * keys(s) -> bool(member(k, s))
        fun has (_, None) = false
          | has (k, Key (j, rest)) = k = j orelse has (k, rest)
        val remove : -all k : int, s : int set- int(k) * keys(s) -> keys(diff(s, single(k)))
        fun remove (_, None) = None
          | remove (k, Key (j, rest)) = if k = j then rest else Key (j, remove (k, rest))
        val common : -all s, t : int set- keys(s) * keys(t) -> keys(inter(s, t))
        fun common (None, _) = None
          | common (Key (k, rest), t) = if has (k, t) then Key (k, common (rest, t)) else common (rest, t)
        val within : -all s, t : int set- keys(s) * keys(t) -> bool(subset(s, t))
        fun within (None, _) = true
          | within (Key (k, rest), t) = has (k, t) andalso within (rest, t)
        ",
        &[(303, "{not member(k, s)}", ""), (303, "else common (rest, t)", "else None"), (303, "andalso", "orelse")],
    );
}

#[test]
fn bags_count_repeats() {
    check(
        "
        datatype pile with int bag
        datacon Bare : pile(empty)
        datacon On : -all k : int, b : int bag- int(k) * pile(b) -> pile(union(single(k), b))
        datatype pile = Bare | On of int * pile
        val pour : -all a, b : int bag- pile(a) * pile(b) -> pile(union(a, b))
        fun pour (Bare, b) = b
          | pour (On (k, a), b) = pour (a, On (k, b))
        val take : -all k : int, b : int bag- {member(k, b)}
          int(k) * pile(b) -> -exists c : int bag- [union(single(k), c) = b] pile(c)
        fun take (k, On (j, rest)) = if k = j then rest else On (j, take (k, rest))
        val left : pile(single(1))
        val left = take (1, On (1, On (1, Bare)))
        ",
        &[(303, "On (k, b))", "On (k, On (k, b)))"), (302, "take (1,", "take (2,"), (306, "{member(k, b)}", "")],
    );
}

#[test]
fn index_constructors_are_injective_and_disjoint() {
    check(
        "
        indexdatatype shape = Scalar | Row of int * shape
        datatype tensor with shape
        datacon Number : real -> tensor(Scalar)
        datacon Many : -all n : nat, s : shape- tensor(s) list(n) -> tensor(Row(n, s))
        datatype tensor = Number of real | Many of tensor list
        val zipWith : -all n : nat- ('a * 'a -> 'a) * 'a list(n) * 'a list(n) -> 'a list(n)
        fun zipWith (_, [], []) = []
          | zipWith (f, x :: xs, y :: ys) = f (x, y) :: zipWith (f, xs, ys)
        val add : -all s : shape- tensor(s) * tensor(s) -> tensor(s)
        fun add (Number a, Number b) = Number (a + b)
          | add (Many xs, Many ys) = Many (zipWith (add, xs, ys))
        val sum = add (Many [Number 1.0], Many [Number 2.0])
        ",
        &[(303, "[Number 2.0]", "[Number 2.0, Number 3.0]"), (303, "Many [Number 2.0]", "Number 2.0")],
    );
}

#[test]
fn index_datatypes_describe_protocols() {
    check(
        "
        indexdatatype plan = Stop | Send of plan | Receive of plan
        datatype channel with plan
        datacon Closed : channel(Stop)
        datacon Out : -all p : plan- (int -> channel(p)) -> channel(Send(p))
        datacon In : -all p : plan- int * channel(p) -> channel(Receive(p))
        datatype channel = Closed | Out of int -> channel | In of int * channel
        val send : -all p : plan- channel(Send(p)) * int -> channel(p)
        fun send (Out k, x) = k x
        val receive : -all p : plan- channel(Receive(p)) -> int * channel(p)
        fun receive (In reply) = reply
        val echo : channel(Send(Receive(Stop)))
        val echo = Out (fn x => In (x, Closed))
        val (answer, Closed) = receive (send (echo, 1))
        ",
        &[(303, "(send (echo, 1))", "echo")],
    );
}

#[test]
fn booleans_index_a_datatype() {
    check(
        "
        datatype regex with bool
        datacon Eps : regex(true)
        datacon Sym : char -> regex(false)
        datacon Alt : -all p, q : bool- regex(p) * regex(q) -> regex(p or q)
        datacon Seq : -all p, q : bool- regex(p) * regex(q) -> regex(p and q)
        datacon Star : regex(false) -> regex(true)
        datatype regex = Eps | Sym of char | Alt of regex * regex | Seq of regex * regex | Star of regex
        val nullable : -all p : bool- regex(p) -> bool(p)
        fun nullable (Sym _) = false
          | nullable (Alt (a, b)) = nullable a orelse nullable b
          | nullable (Seq (a, b)) = nullable a andalso nullable b
          | nullable _ = true
        fun many r = if nullable r then r else Star r
        ",
        &[(303, "orelse", "andalso"), (303, "then r else Star r", "then Star r else r")],
    );
}

#[test]
fn quotients_by_a_variable() {
    check(
        "
        val gcd : -all a, b : nat- {a > 0 or b > 0} int(a) * int(b) -> -exists g : int- [g > 0] int(g)
        fun gcd (a, 0) = a | gcd (a, b) = gcd (b, a mod b)
        val dm : -all a, b : nat- {b > 0} int(a) * int(b) ->
          -exists q, r : nat- [a = q * b + r and r < b] int(q) * int(r)
        fun dm (a, b) = if a < b then (0, a) else let val (q, r) = dm (a - b, b) in (q + 1, r) end
        val dm2 : -all a, b : nat- {b > 0} int(a) * int(b) -> int(a div b)
        fun dm2 (a, b) = #1 (dm (a, b))
        val mul : -all a, b : nat- int(a) * int(b) -> int(a * b)
        fun mul (0, _) = 0 | mul (a, b) = if a mod 2 = 0 then mul (a div 2, b + b) else b + mul (a - 1, b)
        val sq : int -> -exists n : nat- int(n)
        fun sq x = x * x
        val idx3 : -all x, y, z, i, j, k : nat- {i < x and j < y and k < z}
          int array(x * y * z) * int(x) * int(y) * int(z) * int(i) * int(j) * int(k) -> int
        fun idx3 (a, x, y, z, i, j, k) = sub (a, (i * y + j) * z + k)
        ",
        &[(303, "b + mul", "a + mul")],
    );
}

/// Programs that are checked in one process may share a solver.
#[test]
fn one_programs_index_datatypes_do_not_reach_the_next() {
    for (field, filler) in [("int", "0"), ("bool", "true"), ("chain", "End")] {
        let program = format!(
            "indexdatatype chain = End | Link of {field} * chain
             val finite : -all a, b : chain- {{a = Link({filler}, b)}} unit -> [a <> b] unit
             fun finite () = ()"
        );
        check(&program, &[(302, "a <> b", "b <> End")]);
    }
}
