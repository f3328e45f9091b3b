//! Whole data structures, as a user would write them.

use crate::check;

#[test]
fn braun_trees() {
    check(
        "
        datatype 'a braun with nat
        datacon Tip : 'a braun(0)
        datacon Fork : -all l, r : nat- {r <= l <= r + 1} 'a * 'a braun(l) * 'a braun(r) -> 'a braun(l + r + 1)
        datatype 'a braun = Tip | Fork of 'a * 'a braun * 'a braun

        val push : -all n : nat- 'a * 'a braun(n) -> 'a braun(n + 1)
        fun push (x, Tip) = Fork (x, Tip, Tip)
          | push (x, Fork (y, l, r)) = Fork (x, push (y, r), l)

        val pop : -all n : nat- 'a braun(n + 1) -> 'a * 'a braun(n)
        fun pop (Fork (x, Tip, _)) = (x, Tip)
          | pop (Fork (x, l, r)) = let val (y, rest) = pop l in (x, Fork (y, r, rest)) end

        val get : -all n, i : nat- {i < n} 'a braun(n) * int(i) -> 'a
        fun get (Fork (x, _, _), 0) = x
          | get (Fork (_, l, r), i) = if i mod 2 = 1 then get (l, i div 2) else get (r, i div 2 - 1)

        val excess : -all n, k : nat- {k <= n <= k + 1} 'a braun(n) * int(k) -> int(n - k)
        fun excess (Tip, _) = 0
          | excess (Fork _, 0) = 1
          | excess (Fork (_, l, r), k) = if k mod 2 = 1 then excess (l, k div 2) else excess (r, k div 2 - 1)

        val count : -all n : nat- 'a braun(n) -> int(n)
        fun count Tip = 0
          | count (Fork (_, l, r)) = let val half = count r in 1 + 2 * half + excess (l, half) end
        ",
        &[
            (302, "push (y, r), l)", "l, push (y, r))"),
            (302, "get (r, i div 2 - 1)", "get (r, i div 2)"),
            (303, "1 + 2 * half", "2 * half"),
        ],
    );
}

#[test]
fn leftist_heaps() {
    check(
        "
        datatype heap with nat * nat
        datacon E : heap(0, 0)
        datacon T : -all p, q, m, n : nat- {p >= q} int(q + 1) * int * heap(p, m) * heap(q, n) -> heap(q + 1, m + n + 1)
        datatype heap = E | T of int * int * heap * heap

        type sized(n) = -exists r : nat- heap(r, n)

        val rank : -all r, n : nat- heap(r, n) -> int(r)
        fun rank E = 0
          | rank (T (r, _, _, _)) = r

        val make : -all m, n : nat- int * sized(m) * sized(n) -> sized(m + n + 1)
        fun make (x, a, b) = if rank a >= rank b then T (rank b + 1, x, a, b) else T (rank a + 1, x, b, a)

        val meld : -all m, n : nat- sized(m) * sized(n) -> sized(m + n)
        fun meld (h, E) = h
          | meld (E, h) = h
          | meld (g as T (_, x, a, b), h as T (_, y, c, d)) =
              if x <= y then make (x, a, meld (b, h)) else make (y, c, meld (g, d))

        val drain : -all n : nat- sized(n) -> int list(n)
        fun drain E = []
          | drain (T (_, x, a, b)) = x :: drain (meld (a, b))
        ",
        &[(302, "rank a >= rank b", "rank a <= rank b"), (303, "meld (g, d)", "meld (h, d)")],
    );
}

#[test]
fn binomial_heaps() {
    check(
        "
        datatype tree with nat
        datacon Node : -all r : nat- int(r) * int * children(r) -> tree(r)
        datatype children with nat
        datacon None : children(0)
        datacon More : -all r : nat- tree(r) * children(r) -> children(r + 1)
        datatype tree = Node of int * int * children and children = None | More of tree * children

        datatype forest with nat
        datacon Bare : -all r : nat- forest(r)
        datacon Grow : -all low, r : nat- {low <= r} tree(r) * forest(r + 1) -> forest(low)
        datatype forest = Bare | Grow of tree * forest

        val rank : -all r : nat- tree(r) -> int(r)
        fun rank (Node (r, _, _)) = r

        val link : -all r : nat- tree(r) * tree(r) -> tree(r + 1)
        fun link (a as Node (r, x, xs), b as Node (_, y, ys)) =
          if x <= y then Node (r + 1, x, More (b, xs)) else Node (r + 1, y, More (a, ys))

        val carry : -all low, r : nat- {low <= r} tree(r) * forest(r) -> forest(low)
        fun carry (t, Bare) = Grow (t, Bare)
          | carry (t, Grow (u, rest)) = if rank t < rank u then Grow (t, Grow (u, rest)) else carry (link (t, u), rest)

        val add : int * forest(0) -> forest(0)
        fun add (x, f) = carry (Node (0, x, None), f)
        ",
        &[(302, "rank t < rank u", "rank t <= rank u"), (303, "Node (r + 1, y", "Node (r, y")],
    );
}

#[test]
fn skew_random_access_lists() {
    check(
        "
        datatype 'a full with nat
        datacon One : 'a -> 'a full(1)
        datacon Two : -all w : nat- 'a * 'a full(w) * 'a full(w) -> 'a full(2 * w + 1)
        datatype 'a full = One of 'a | Two of 'a * 'a full * 'a full

        datatype 'a seq with nat
        datacon End : 'a seq(0)
        datacon Digit : -all w, n : nat- int(w) * 'a full(w) * 'a seq(n) -> 'a seq(w + n)
        datatype 'a seq = End | Digit of int * 'a full * 'a seq

        val cons : -all n : nat- 'a * 'a seq(n) -> 'a seq(n + 1)
        fun cons (x, all as Digit (v, s, Digit (w, t, rest))) =
              if v = w then Digit (1 + v + w, Two (x, s, t), rest) else Digit (1, One x, all)
          | cons (x, all) = Digit (1, One x, all)

        val tail : -all n : nat- {n > 0} 'a seq(n) -> 'a seq(n - 1)
        fun tail (Digit (_, One _, rest)) = rest
          | tail (Digit (w, Two (_, s, t), rest)) = Digit (w div 2, s, Digit (w div 2, t, rest))

        val inTree : -all w, i : nat- {i < w} int(w) * 'a full(w) * int(i) -> 'a
        fun inTree (_, One x, _) = x
          | inTree (_, Two (x, _, _), 0) = x
          | inTree (w, Two (_, s, t), i) =
              let val half = w div 2
              in if i <= half then inTree (half, s, i - 1) else inTree (half, t, i - 1 - half) end

        val nth : -all n, i : nat- {i < n} 'a seq(n) * int(i) -> 'a
        fun nth (Digit (w, t, rest), i) = if i < w then inTree (w, t, i) else nth (rest, i - w)
        ",
        &[(303, "if v = w", "if v <= w"), (302, "i <= half", "i < half"), (306, "{i < n} 'a seq", "{i <= n} 'a seq")],
    );
}

#[test]
fn zippers_as_records() {
    check(
        "
        type 'a cursor(i, n) = {behind : 'a list(i), here : 'a, ahead : 'a list(n - i - 1)}

        val start : -all n : nat- {n > 0} 'a list(n) -> 'a cursor(0, n)
        fun start (x :: rest) = {behind = [], here = x, ahead = rest}

        val forward : -all i, n : nat- {i + 1 < n} 'a cursor(i, n) -> 'a cursor(i + 1, n)
        fun forward {behind, here, ahead = next :: rest} = {behind = here :: behind, here = next, ahead = rest}

        val close : -all i, n : nat- 'a cursor(i, n) -> 'a list(n)
        fun close c = rev (#behind c) @ #here c :: #ahead c

        val third : int
        val third = #here (forward (forward (start [1, 2, 3])))
        ",
        &[(302, "[1, 2, 3]", "[1, 2]"), (306, "{i + 1 < n}", "{i < n}"), (303, "#here c ::", "")],
    );
}

#[test]
fn binary_tries_of_fixed_depth() {
    check(
        r#"
        datatype 'a trie with nat
        datacon Missing : -all d : nat- 'a trie(d)
        datacon Found : 'a -> 'a trie(0)
        datacon Branch : -all d : nat- 'a trie(d) * 'a trie(d) -> 'a trie(d + 1)
        datatype 'a trie = Missing | Found of 'a | Branch of 'a trie * 'a trie

        val put : -all d : nat- 'a trie(d) * bool list(d) * 'a -> 'a trie(d)
        fun put (_, [], x) = Found x
          | put (Missing, key, x) = put (Branch (Missing, Missing), key, x)
          | put (Branch (l, r), false :: key, x) = Branch (put (l, key, x), r)
          | put (Branch (l, r), true :: key, x) = Branch (l, put (r, key, x))

        val find : -all d : nat- 'a trie(d) -> bool list(d) -> 'a option
        fun find Missing _ = NONE
          | find (Found x) [] = SOME x
          | find (Branch (l, r)) (bit :: key) = find (if bit then r else l) key

        val hit = find (put (Missing, [true, false], "x")) [true, true]
        "#,
        &[(303, "[true, true]", "[true]"), (303, "Branch (l, put (r, key, x))", "put (r, key, x)")],
    );
}

#[test]
fn ring_buffers_with_refined_cursors() {
    check(
        "
        type below(n) = -exists i : nat- [i < n] int(i)
        type ring = -exists n : nat- {cells : int array(n), next : below(n) ref}

        val ring : -all n : int- {n > 0} int(n) -> ring
        fun ring n = {cells = Array.array (n, 0), next = ref 0}

        val record : ring * int -> unit
        fun record ({cells, next}, x) = (update (cells, !next, x); next := (!next + 1) mod Array.length cells)

        val oldest : ring -> int
        fun oldest r = sub (#cells r, !(#next r))
        ",
        &[(302, "{n > 0}", "{n >= 0}"), (302, "(!next + 1) mod Array.length cells", "!next + 1")],
    );
}

#[test]
fn state_machines() {
    check(
        "
        datasort door : opened < door; closed < door; locked < door
        datacon Open : opened
        datacon Closed : closed
        datacon Locked : int -> locked
        datatype door = Open | Closed | Locked of int

        val shut : opened -> closed
        fun shut Open = Closed
        val lock : int -> closed -> locked
        fun lock code Closed = Locked code
        val unlock : int -> locked -> (closed | locked)
        fun unlock guess (door as Locked code) = if guess = code then Closed else door
        val push : (closed -> opened) & (locked -> locked)
        fun push Closed = Open
          | push other = other

        val tried : opened | locked
        val tried = push (unlock 7 (lock 7 (shut Open)))
        val secure : opened -> locked
        val secure = lock 1 o shut
        ",
        &[(304, "(shut Open)", "Open"), (304, "opened | locked", "opened"), (304, "lock 1 o shut", "lock 1 o push")],
    );
}

#[test]
fn parsers_that_consume_input() {
    check(
        r#"
        exception Syntax of int
        type after(i, n) = -exists j : int- [i < j <= n] int(j)

        val parse : -all n : nat- string(n) -> int
        fun parse text =
          let
            fun digit c = #"0" <= c andalso c <= #"9"
            val looking : -all i : nat- int(i) * char -> -exists b : bool- [not b or i < n] bool(b)
            fun looking (i, c) = i < size text andalso ssub (text, i) = c
            val atom : -all i : nat- int(i) -> int * after(i, n)
            val sum : -all i : nat- int(i) -> int * after(i, n)
            fun atom i =
                  if looking (i, #"(") then
                    let val (v, j) = sum (i + 1) in if looking (j, #")") then (v, j + 1) else raise Syntax j end
                  else if i < size text andalso digit (ssub (text, i)) then (ord (ssub (text, i)) - 48, i + 1)
                  else raise Syntax i
            and sum i =
                  case atom i of (v, j) =>
                    if looking (j, #"+") then let val (w, k) = sum (j + 1) in (v + w, k) end else (v, j)
          in
            #1 (sum 0)
          end
        "#,
        &[(302, "48, i + 1", "48, i"), (301, "else if i < size text", "else if i <= size text")],
    );
}

#[test]
fn graphs_whose_edges_are_vertices() {
    check(
        "
        type vertex(n) = -exists v : nat- [v < n] int(v)

        val reach : -all n : nat- vertex(n) list vector(n) * vertex(n) -> bool array(n)
        fun reach (edges, from) =
          let
            val seen = Array.array (Vector.length edges, false)
            val visit : vertex(n) -> unit
            fun visit v = if sub (seen, v) then () else (update (seen, v, true); app visit (vsub (edges, v)))
          in
            visit from; seen
          end

        val cycle : -all n : nat- int(n) -> vertex(n) list vector(n)
        fun cycle n = Vector.tabulate (n, fn v => [(v + 1) mod n, v])

        val found = reach (cycle 5, 4)
        val given = reach (Vector.fromList [[1], [0, 2], []], 0)
        ",
        &[(302, "cycle 5, 4", "cycle 5, 5"), (302, "(v + 1) mod n", "v + 1"), (302, "[0, 2]", "[0, 3]")],
    );
}

#[test]
fn edit_distance_table() {
    check(
        "
        val distance : -all m, n : nat- string(m) * string(n) -> int
        fun distance (s, t) =
          let
            val table : int array(n + 1) array(m + 1)
            val table = Array.tabulate (size s + 1, fn i => Array.tabulate (size t + 1, fn j => i + j))
            val for : -all a, b : int- int(a) * int(b) -> ((-exists i : int- [a <= i <= b] int(i)) -> unit) -> unit
            fun for (a, b) body = if a > b then () else (body a; for (a + 1, b) body)
          in
            for (1, size s) (fn i =>
              for (1, size t) (fn j =>
                let val above = sub (table, i - 1)
                    val row = sub (table, i)
                    val cost = if ssub (s, i - 1) = ssub (t, j - 1) then 0 else 1
                in update (row, j, Int.min (sub (above, j - 1) + cost,
                                            1 + Int.min (sub (above, j), sub (row, j - 1)))) end));
            sub (sub (table, size s), size t)
          end
        ",
        &[(301, "for (1, size t)", "for (0, size t)"), (303, "size t + 1", "size t")],
    );
}

#[test]
fn hash_tables() {
    check(
        "
        type table = -exists n : int- [n > 0] (string * int) list array(n)
        val new : unit -> table ref
        fun new () = ref (Array.array (8, []))
        fun hash s = foldl (fn (c, h) => (h * 31 + ord c) mod 1000003) 0 (explode s)
        val put : table * string * int -> unit
        fun put (t, k, v) = let val i = hash k mod Array.length t in update (t, i, (k, v) :: sub (t, i)) end
        val grow : table ref -> unit
        fun grow r = let val old = !r val t = Array.array (2 * Array.length old, []) in
          List.tabulate (Array.length old, fn i => app (fn (k, v) => put (t, k, v)) (sub (old, i))); r := t end
        ",
        &[(301, "hash k mod Array.length t", "hash k")],
    );
}

#[test]
fn growable_arrays() {
    check(
        "
        type 'a state = -exists c, n : nat- [n <= c and c > 0] 'a array(c) * int(n)
        val push : 'a state ref * 'a -> unit
        fun push (r, x) = let val (a, n) = !r in
          if n < Array.length a then (update (a, n, x); r := (a, n + 1))
          else r := (Array.tabulate (2 * n, fn i => if i < n then sub (a, i) else x), n + 1) end
        val v : int state ref
        val v = ref (Array.array (1, 0), 0)
        val _ = push (v, 3)
        ",
        &[(302, "2 * n", "n")],
    );
}

#[test]
fn two_three_trees() {
    check(
        "
        datatype t with nat
        datacon L : t(0)
        datacon N2 : -all h : nat- t(h) * int * t(h) -> t(h + 1)
        datacon N3 : -all h : nat- t(h) * int * t(h) * int * t(h) -> t(h + 1)
        datatype t = L | N2 of t * int * t | N3 of t * int * t * int * t
        datatype up with nat
        datacon Fit : -all h : nat- t(h) -> up(h)
        datacon Split : -all h : nat- t(h) * int * t(h) -> up(h)
        datatype up = Fit of t | Split of t * int * t
        val ins : -all h : nat- int -> t(h) -> up(h)
        fun ins x L = Split (L, x, L)
          | ins x (N2 (a, k, b)) =
              Fit (if x < k
                   then (case ins x a of Fit a => N2 (a, k, b) | Split (p, j, q) => N3 (p, j, q, k, b))
                   else case ins x b of Fit b => N2 (a, k, b) | Split (p, j, q) => N3 (a, k, p, j, q))
          | ins x (N3 (a, k, b, m, c)) =
              (case ins x a of Fit a => Fit (N3 (a, k, b, m, c)) | Split s => Split (N2 s, k, N2 (b, m, c)))
        fun insert (x, t) = case ins x t of Fit t => t | Split s => N2 s
        val t = foldl insert L [1, 2, 3]
        ",
        &[(303, "Split (N2 s, k", "Split (a, k")],
    );
}
