//! The Rust name and type of each kind of declaration.

use crate::panics;
use ml::*;
use stardust::{Array, Func, List, Str, Vector};
use std::cmp::Ordering;
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

mod ml {
    use std::hash::Hash as Imported;

    stardust::stardust! {
        #[derive(Eq, Hash, Clone, std::fmt::Debug)]
        datatype 'a dict = Empty | Red of int * 'a dict * 'a dict | Leaf of 'a

        #[derive(Default, Imported)]
        datatype mode = #[default] Quiet | Loud

        fun bbZip (a : int, b) () c = a + b + c
        val curried = fn a => fn (b : int) => a * b

        val log : int list ref = ref []
        val early = (log := 1 :: !log; 10)
        val late = (log := 2 :: !log; 20)
        val _ = log := 3 :: !log

        local fun hidden x = x + 1 in fun shadowed x = hidden x end
        fun shadowed x = x + 2

        val scalars : int * real(M) * bool * char -> (char * bool) * real(M) * int
        fun scalars (a, b, c, d) = ((d, c), b, a)

        type point = {x : int, y : int}
        fun mirror ({x, y} : point) = {x = y, y = x}

        fun builtIn (x : int option, xs : int list, text) = (x, Int.compare (length xs, size text), rev xs, text ^ "!")

        fun total (items : int vector) = Vector.sub (items, 0) + Vector.sub (items, 1)
        fun clear (items : int array) = Array.update (items, 0, 0)
        fun same (items : int array) = items
        fun squares n = Vector.tabulate (n, fn i => i * i)

        fun twice (f : int -> int) x = f (f x)
        fun adder (n : int) = let val m = n in fn x => x + m end

        exception Negative of int
        fun root n = if n < 0 then raise Negative n else 100 div n
        fun strict (n : int) = let val m = n in fn text => if size text > m then raise NotFound else text end

        val double : (int -> int) & (real -> real)
        fun double x = x + x
        val negate : (int | real) -> (int | real)
        fun negate x = ~x

        fun loop x = x + 0
        fun self x = x + 1
        fun oneName () = 1
        fun one_name () = 2
        fun op +++ (a : int, b) = a + b

        #[cfg(any())]
        val absent : -all n : nat- int(n) -> int
        fun absent n = n
    }

    pub fn absent_unchecked() -> bool {
        true
    }
}

#[test]
fn datatypes_are_enums_with_builders_and_the_users_derives() {
    let dict: Dict<char> = Dict::red(1, Dict::leaf('a'), Dict::Empty);
    assert!(matches!(&dict, Dict::Red(node) if node.0 == 1 && node.2 == Dict::Empty));
    assert_eq!(format!("{dict:?}"), "Red((1, Leaf('a'), Empty))");
    assert_eq!(HashSet::from([dict.clone(), dict]).len(), 1);
    assert_eq!(Mode::default(), Mode::Quiet);
    let hasher = RandomState::new();
    assert_ne!(hasher.hash_one(Mode::Loud), hasher.hash_one(Mode::Quiet));
    assert!(absent_unchecked());
}

#[test]
fn parameters_are_flat() {
    assert_eq!((bb_zip(1, 2, 3), curried(2, 3)), (6, 6));
    assert_eq!(scalars(1, 2.5, true, b'x'), ((b'x', true), 2.5, 1));
    assert_eq!(mirror(Point { x: 1, y: 2 }), Point { x: 2, y: 1 });
}

#[test]
fn values_are_evaluated_once_a_thread_in_order_when_needed() {
    assert!(log().get().is_empty());
    assert_eq!((late(), early(), log().get().to_vec()), (20, 10, vec![2, 1]));
    run();
    run();
    assert_eq!(log().get().to_vec(), [3, 2, 1]);
    assert!(std::thread::spawn(|| log().get().is_empty()).join().unwrap());
}

#[test]
fn names() {
    assert_eq!((shadowed(0), r#loop(0), self_(0), one_name(), one_name2(), plus_plus_plus(1, 2)), (2, 0, 1, 2, 1, 3));
}

#[test]
fn the_types_of_the_basis() {
    let found: (Option<i64>, Ordering, List<i64>, Str) = built_in(Some(1), (1..=3).collect::<List<_>>(), "ab");
    assert_eq!(found, (Some(1), Ordering::Greater, [3, 2, 1].into(), "ab!".into()));
}

#[test]
fn slices_are_not_copied() {
    let mut items = vec![3, 4];
    assert_eq!((total(&items), total(&items[..]), total(Vector::from(items.clone()))), (7, 7, 7));
    clear(&mut items);
    assert_eq!(items, [0, 4]);
    let shared: Array<i64> = same(vec![1, 2]);
    clear(&shared);
    assert_eq!((Vec::from(shared), Vec::from(squares(3))), (vec![0, 2], vec![0, 1, 4]));
}

#[test]
fn functions_go_both_ways() {
    let mut calls = 0;
    let counting = |x| {
        calls += 1;
        x * 2
    };
    assert_eq!((twice(counting, 1), calls), (4, 2));
    let (add, limit): (Func<i64, i64>, Func<Str, Result<Str, Exn>>) = (adder(2), strict(1));
    assert_eq!((add.call(3), limit.call("ab".into())), (5, Err(Exn::NotFound)));
}

#[test]
fn a_raise_is_an_error_and_a_fault_is_a_panic() {
    assert_eq!((root(5), root(-1)), (Ok(20), Err(Exn::Negative(-1))));
    let error: Box<dyn std::error::Error> = root(-1).unwrap_err().into();
    assert_eq!(error.to_string(), "Negative(-1)");
    panics("Div", || root(0));
}

#[test]
fn several_ml_types() {
    assert_eq!((double(2), double(0.25)), (4, 0.5));
    assert_eq!((negate(2), negate(0.5)), ((-2).into(), (-0.5).into()));
}

mod shared {
    stardust::stardust! {
        #![stardust(sync)]

        datatype path = Here | Turn of string * int vector * path
        datasort away = Turn of string * int vector * path

        val start : string list -> away list
        fun start names = map (fn name => Turn (name, Vector.fromList [1], Here)) names

        val street : away -> string
        fun street (Turn (name, _, _)) = name
    }
}

#[test]
fn threads_share_the_data_of_a_sync_block() {
    let paths = shared::start([Str::from("Main")]);
    let streets = || paths.iter().map(shared::street).collect::<Vec<_>>();
    assert_eq!(std::thread::scope(|scope| scope.spawn(streets).join().unwrap()), ["Main"]);
    assert_eq!(std::thread::spawn(move || paths.len()).join().unwrap(), 1);
}
