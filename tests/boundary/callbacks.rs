//! Rust closures as arguments.

use crate::{attempt, panics};
use ml::*;
use stardust::Array;

mod ml {
    stardust::stardust! {
        #![stardust(__audit_proofs)]

        type below(n) = -exists i : nat- [i < n] int(i)

        val choose : -all n : nat- 'a vector(n) * (int -> below(n)) -> 'a
        fun choose (items, pick) = vsub (items, pick (Vector.length items))

        val keep : -all n : nat- int vector(n) * (unit -> below(n)) -> unit -> int
        fun keep (items, pick) = fn () => vsub (items, pick ())

        val again : (-all n : nat- int list(n) -> int list(n)) -> int
        fun again reorder = case reorder [1, 2] of [x, _] => x

        datatype coin = Head | Tail
        datasort head = Head
        datasort tail = Tail

        val toss : ((head -> tail) & (tail -> head)) -> int
        fun toss flip = case (flip Head, flip Tail) of (Tail, Head) => 1

        val shown : (head -> int) -> int
        fun shown look = look Head

        val lend : ((below(2) -> int) -> int) -> int
        fun lend user = user (fn 0 => 10 | 1 => 11)

        val sweep : -all n : nat- int array(n) * (below(n) -> unit) -> int
        fun sweep (items, visit) =
          let
            val from : -all i : nat- int(i) * int -> int
            fun from (i, sum) = if i < Array.length items then (visit i; from (i + 1, sum + sub (items, i))) else sum
          in from (0, 0) end

        datatype 'a chain with nat
        datacon End : 'a chain(0)
        datacon Link : -all n : nat- 'a * 'a chain(n) -> 'a chain(n + 1)
        datatype 'a chain = End | Link of 'a * 'a chain

        val each : -all n : nat- 'a chain(n) * ('a -> 'a) -> 'a chain(n)
        fun each (End, _) = End | each (Link (x, rest), change) = Link (change x, each (rest, change))
    }
}

#[test]
fn a_result_is_checked_against_the_other_arguments() {
    assert_eq!(choose(["a", "b"], |count| count - 1), "b");
    let wanted = format!("wrong result from `pick`, an argument of `choose` at {}:{}:", file!(), line!() + 1);
    panics(&wanted, || choose([1], |count| count));

    assert_eq!(keep([4, 5], || 1).call(()), 5);
    let later = keep([4, 5], || 2);
    panics("where n = 2, i = 2", || later.call(()));
}

#[test]
fn a_result_is_checked_against_the_closures_own_arguments() {
    assert_eq!(again(|items| items.to_vec().into_iter().rev().collect()), 2);
    panics("the length of `result` is 1, not `n`, where n = 2", || again(|_| [0].into()));
}

#[test]
fn each_conjunct_that_applies_is_checked() {
    assert_eq!(toss(|coin| if coin == Coin::Head { Coin::Tail } else { Coin::Head }), 1);
    panics("`Head` is never `tail`", || toss(|coin| coin));
    panics("`Tail` is never `head`", || toss(|_| Coin::Tail));
}

#[test]
fn arguments_leave_as_results_do() {
    assert_eq!(shown(|head: Head| i64::from(*head == Coin::Head)), 1);
    assert_eq!(lend(|table| table.call(1)), 11);
    panics("`i < 2` does not hold", || lend(|table| table.call(2)));
}

#[test]
fn a_closure_may_write_a_shared_array_and_come_back_in() {
    let items = Array::from([1, 2, 3]);
    let visit = |position| items.set(position as usize, sweep(&items, |_| ()));
    assert_eq!(sweep(&items, visit), 6 + 11 + 20);
}

#[test]
fn a_panic_midway_spoils_no_witness() {
    let chain =
        |items: &[i64]| ValidChain::try_from(items.iter().fold(Chain::End, |rest, x| Chain::link(*x, rest))).unwrap();
    let (shared, fussy) = (chain(&[1, 2, 3]), |x| if x == 2 { panic!("two") } else { x + 1 });
    assert_eq!(attempt(|| each(&shared, fussy)), Err("two".into()));
    assert_eq!(attempt(|| each(chain(&[1, 2, 3]), fussy)), Err("two".into()));
    assert_eq!(shared, chain(&[1, 2, 3]));
}

#[test]
fn a_users_clone_cannot_change_a_shape() {
    #[derive(Debug, PartialEq)]
    struct Drifting(usize);

    impl Clone for Drifting {
        fn clone(&self) -> Drifting {
            Drifting(self.0 + 1)
        }
    }

    assert_eq!(choose([Drifting(0)], |_| 0), Drifting(1));
    let one = ValidChain::try_from(Chain::link(Drifting(0), Chain::End)).unwrap();
    assert!(matches!(&*each(&one, |x| x), Chain::Link(node) if node.1 == Chain::End));
}

#[test]
fn a_users_view_cannot_be_too_long_for_an_int() {
    #[derive(Clone, Copy)]
    struct Nothing;

    impl stardust::VectorArg<Nothing> for Array<Nothing> {
        fn view(&self) -> &[Nothing] {
            &[Nothing; usize::MAX]
        }
    }

    panics("at most 2^56 elements", || choose(Array::from([Nothing]), |_| 0));
    panics("at most 2^56 elements", || choose([Nothing; usize::MAX].as_slice(), |_| 0));
}
