//! A type checker and an interpreter for a small language. The interpreter has no failing case.
//!
//! Checking turns plain syntax into a term that is indexed by its type. Evaluating a term gives a value with the same
//! index, so `eval` never asks whether a value is of the right kind: the other kinds are proved not to arise.

mod language {
    stardust::stardust! {
        /// What a parser would give. It need not make sense.
        datatype syntax =
            Number of int
          | Plus of syntax * syntax
          | Less of syntax * syntax
          | If of syntax * syntax * syntax
          | Pair of syntax * syntax
          | First of syntax

        exception IllTyped of string

        local
            indexdatatype ty = Int | Bool | Both of ty * ty

            // Indices are gone at run time, so the type checker works on a copy of them.
            datatype shape with ty
            datacon IsInt : shape(Int)
            datacon IsBool : shape(Bool)
            datacon IsBoth : -all a, b : ty- shape(a) * shape(b) -> shape(Both(a, b))
            datatype shape = IsInt | IsBool | IsBoth of shape * shape

            datatype term with ty
            datacon Const : int -> term(Int)
            datacon Add : term(Int) * term(Int) -> term(Int)
            datacon Compare : term(Int) * term(Int) -> term(Bool)
            datacon Choose : -all t : ty- term(Bool) * term(t) * term(t) -> term(t)
            datacon Join : -all a, b : ty- term(a) * term(b) -> term(Both(a, b))
            datacon Left : -all a, b : ty- term(Both(a, b)) -> term(a)
            datatype term =
                Const of int
              | Add of term * term
              | Compare of term * term
              | Choose of term * term * term
              | Join of term * term
              | Left of term

            datatype value with ty
            datacon Whole : int -> value(Int)
            datacon Truth : bool -> value(Bool)
            datacon Couple : -all a, b : ty- value(a) * value(b) -> value(Both(a, b))
            datatype value = Whole of int | Truth of bool | Couple of value * value

            // Where this gives `true`, the checker knows that the two indices are equal.
            val same : -all a, b : ty- shape(a) * shape(b) -> bool(a = b)
            fun same (IsInt, IsInt) = true
              | same (IsBool, IsBool) = true
              | same (IsBoth (a, b), IsBoth (c, d)) = same (a, c) andalso same (b, d)
              | same _ = false

            val infer : syntax -> -exists t : ty- shape(t) * term(t)
            val expect : -all t : ty- shape(t) * syntax -> term(t)
            fun infer (Number n) = (IsInt, Const n)
              | infer (Plus (a, b)) = (IsInt, Add (expect (IsInt, a), expect (IsInt, b)))
              | infer (Less (a, b)) = (IsBool, Compare (expect (IsInt, a), expect (IsInt, b)))
              | infer (If (test, yes, no)) =
                    let val (shape, yes) = infer yes
                    in (shape, Choose (expect (IsBool, test), yes, expect (shape, no))) end
              | infer (Pair (a, b)) =
                    let val ((s, a), (t, b)) = (infer a, infer b)
                    in (IsBoth (s, t), Join (a, b)) end
              | infer (First pair) =
                    case infer pair of
                        (IsBoth (shape, _), term) => (shape, Left term)
                      | _ => raise IllTyped "only a pair has a first part"
            and expect (wanted, syntax) =
                let val (found, term) = infer syntax
                in if same (found, wanted) then term else raise IllTyped "a part has the wrong type" end

            val whole : value(Int) -> int
            fun whole (Whole n) = n

            val eval : -all t : ty- term(t) -> value(t)
            fun eval (Const n) = Whole n
              | eval (Add (a, b)) = Whole (whole (eval a) + whole (eval b))
              | eval (Compare (a, b)) = Truth (whole (eval a) < whole (eval b))
              | eval (Choose (test, yes, no)) = let val Truth holds = eval test in eval (if holds then yes else no) end
              | eval (Join (a, b)) = Couple (eval a, eval b)
              | eval (Left pair) = let val Couple (first, _) = eval pair in first end

            fun show (Whole n) = Int.toString n
              | show (Truth holds) = Bool.toString holds
              | show (Couple (a, b)) = "(" ^ show a ^ ", " ^ show b ^ ")"
        in
            /// Checks a program and, if it is well typed, runs it.
            fun run program = show (eval (#2 (infer program)))
        end
    }
}

use language::{Exn, Syntax};

fn main() {
    let number = Syntax::Number;
    let one_is_less = || Syntax::less(number(1), number(2));

    // if 1 < 2 then (first (40, 0) + 2, 1 < 2) else (0, 1 < 2)
    let sum = Syntax::plus(Syntax::first(Syntax::pair(number(40), number(0))), number(2));
    let good = Syntax::r#if(one_is_less(), Syntax::pair(sum, one_is_less()), Syntax::pair(number(0), one_is_less()));
    let answer = language::run(good).expect("it is well typed");
    println!("{answer}");
    assert_eq!(answer, "(42, true)");

    // if 1 < 2 then 0 else 1 < 2. The branch that is wrong would never run.
    let bad = language::run(Syntax::r#if(one_is_less(), number(0), one_is_less()));
    println!("{bad:?}");
    assert!(matches!(bad, Err(Exn::IllTyped(_))));
}
