//! Programs that rustc would refuse, or get wrong, if they were translated word for word.

use stardust::{Array, List};

mod ml {
    // None of these may change what generated code means.
    #![allow(dead_code, non_upper_case_globals)]
    const node: () = ();
    const t: () = ();
    struct Option;
    struct Ok;
    mod std {}

    stardust::stardust! {
        datatype 'a perfect = Level of 'a | Deeper of ('a * 'a) perfect
        fun four (a, b, c, d) = Deeper (Deeper (Level ((a, b), (c, d))))
        fun third (Deeper (Deeper (Level (_, (c, _))))) = SOME c
          | third _ = NONE

        datatype 'unit amount = Amount of int
        datatype 'a tower = Ground | Floor of 'a tower
        fun floors Ground = 0
          | floors (Floor below) = 1 + floors below
        fun storeys (Amount n) = n + floors (Floor (Floor Ground))

        type point = {x : int, y : int}
        fun flip ({x, y} : point) = {y = x, x = y}

        fun wide n = (n, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, "thirteen")
        fun sameWide (a : int, b) = wide a = wide b

        fun tagged (tag : string) =
          let fun pair x = (tag, x)
              val (first, id) = (2, fn x => x)
          in (pair (id first), pair (id true)) end

        fun readEarly () =
          let val cell = ref 1
              val (ref early, id) = (cell, fn x => x)
          in cell := 2; (id early, id "x") end

        fun order () =
          let val log = ref []
              fun note n = (log := n :: !log; n)
              val _ = {b = note 1, a = note 2}
              val _ = note 3 + (if note 4 > 0 then note 5 else 0) * note 6
          in rev (!log) end

        fun writeThenRead (a : int array, b) = (Array.update (a, 0, 9); Array.sub (b, 0) : int)
        fun aliased () = let val a = Array.array (1, 0) in writeThenRead (a, a) end
        fun replacedRow () =
          let val rows = Array.fromList [Array.fromList [1, 2]]
          in Array.sub (Array.sub (rows, 0), (Array.update (rows, 0, Array.fromList [3, 4]); 1)) end
        fun sameArray (a : int array, b) = a = b

        fun table n =
          (if n > 0 then let val f = if n > 1 then ~ else abs in Vector.tabulate (n, f) end else Vector.fromList [])
          handle Size => Vector.fromList [0]

        fun divisions (a, b) = ((a div b, a mod b), (a div 4, a mod 4), (a div 3, a mod 3))

        datatype Result = Ok | Self of int
        fun loop (match, self) = case match of Ok => self | Self move => move
    }
}

#[test]
fn a_nested_datatype_is_built_matched_compared_and_printed() {
    assert_eq!(ml::third(ml::four(1, 2, 3, 4)), Some(3));
    assert!(ml::four(1, 2, 3, 4) == ml::four(1, 2, 3, 4) && ml::four(1, 2, 3, 4) != ml::four(1, 2, 3, 5));
    assert_eq!(format!("{:?}", ml::four(1, 2, 3, 4)), "Deeper(Deeper(Level(((1, 2), (3, 4)))))");
}

#[test]
fn type_parameters_may_go_unused() {
    assert_eq!(ml::storeys(ml::Amount::<u8>::Amount(3)), 5);
}

#[test]
fn records_and_long_tuples_are_structs() {
    assert_eq!(ml::flip(ml::Point { x: 1, y: 2 }), ml::Point { x: 2, y: 1 });
    assert_eq!(ml::wide(1)._13, "thirteen");
    assert!(ml::same_wide(1, 1) && !ml::same_wide(1, 2));
}

#[test]
fn local_polymorphism_captures() {
    assert_eq!(ml::tagged("ab"), (("ab".into(), 2), ("ab".into(), true)));
    assert_eq!(ml::read_early().0, 1);
}

#[test]
fn evaluation_is_from_left_to_right() {
    assert_eq!(ml::order(), List::from([1, 2, 3, 4, 5, 6]));
    assert_eq!(ml::replaced_row(), 2);
}

#[test]
fn arrays_keep_their_identity() {
    assert_eq!(ml::aliased(), 9);
    let (empty, other) = (Array::from([]), Array::from([]));
    assert!(ml::same_array(&empty, &empty) && !ml::same_array(&empty, &other));
}

#[test]
fn a_table_is_made_under_a_handler() {
    assert_eq!((&*ml::table(3), &*ml::table(i64::MAX)), (&[0, -1, -2][..], &[0][..]));
}

#[test]
fn division_rounds_down() {
    let floored = |a: i64, b: i64| {
        let quotient = (i128::from(a) * i128::from(b.signum())).div_euclid(i128::from(b).abs());
        (quotient as i64, (i128::from(a) - quotient * i128::from(b)) as i64)
    };
    for a in (-9..9).chain([i64::MIN, i64::MAX]) {
        for b in [-5, -2, 1, 7, i64::MAX, i64::MIN] {
            assert_eq!(ml::divisions(a, b), (floored(a, b), floored(a, 4), floored(a, 3)), "{a} by {b}");
        }
    }
}

#[test]
fn keywords_are_names() {
    assert_eq!((ml::r#loop(ml::Result::Ok, 1), ml::r#loop(ml::Result::self_(2), 1)), (1, 2));
}
