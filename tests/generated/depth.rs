//! Recursion and data a million deep, on a small thread.

use stardust::List;

const DEEP: i64 = 1_000_000;

mod ml {
    stardust::stardust! {
        datatype path = End | Step of path * int
        datatype rose = Rose of rose list
        datatype chain = Last | Through of chain ref

        fun path n = if n = 0 then End else Step (path (n - 1), n)
        fun steps End = 0
          | steps (Step (before_, _)) = 1 + steps before_
        fun rose (0, inner) = inner
          | rose (n, inner) = rose (n - 1, Rose [inner])
        fun chain (0, inner) = inner
          | chain (n, inner) = chain (n - 1, Through (ref inner))

        fun adder n = if n = 0 then (fn x => x) else let val rest = adder (n - 1) in fn x => 1 + rest x end
        fun lent (n, k) = if n = 0 then k 0 else 1 + lent (n - 1, fn x => 1 + k x)
        fun nestedLent n = lent (n, fn x => x)

        exception Floor of int
        fun fall n = if n = 0 then raise Floor 7 else 1 + fall (n - 1)
        fun land n = fall n handle Floor k => k

        // Each calls `probe` at its last step, which tells how much stack is in use there.
        fun spin (n, probe) = if n = 0 then probe () : int else spin (n - 1, probe)
        fun ping (n, probe) = if n = 0 then probe () : int else pong (n - 1) probe
        and pong n probe = let fun back _ = ping (n, probe) in back "unused" end
        fun retry (n, probe) = (if n = 0 then probe () : int else raise NotFound)
          handle NotFound => retry (n - 1, probe)
        fun count (n, probe) = if n = 0 then [probe () : int] else n :: count (n - 1, probe)
    }
}

fn on_small_thread(test: fn()) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn stack_address() -> i64 {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr() as i64
}

#[test]
fn tail_calls_use_constant_stack() {
    let runs: [fn(i64) -> i64; 4] = [
        |n| ml::spin(n, stack_address),
        |n| ml::ping(n, stack_address),
        |n| ml::retry(n, stack_address),
        |n| *ml::count(n, stack_address).iter().last().unwrap(),
    ];
    for run in runs {
        assert!(run(100_000).abs_diff(run(2)) < 4096);
    }
}

#[test]
fn a_tree_is_built_walked_compared_printed_and_dropped() {
    on_small_thread(|| {
        let (one, other) = (ml::path(DEEP), ml::path(DEEP));
        assert_eq!(ml::steps(&one), DEEP);
        assert!(one == other && one != ml::path(DEEP - 1));
        assert!(format!("{one:?}").ends_with(", 1000000))"));
    });
}

#[test]
fn depth_may_pass_through_lists_and_refs() {
    on_small_thread(|| {
        let rose = ml::rose(DEEP, ml::Rose::rose(List::new()));
        assert!(rose == rose.clone());
        assert_eq!(format!("{rose:?}").matches("Rose").count(), DEEP as usize + 1);
        assert!(ml::chain(DEEP, ml::Chain::Last) != ml::Chain::Last);
    });
}

#[test]
fn a_long_list_is_compared_printed_and_dropped() {
    on_small_thread(|| {
        let list = ml::count(DEEP, || 0);
        assert!(list == (0..=DEEP).rev().collect());
        assert!(format!("{list:?}").ends_with("1, 0]"));
    });
}

#[test]
fn chains_of_closures_are_called_and_dropped() {
    on_small_thread(|| {
        assert_eq!(ml::adder(DEEP).call(1), DEEP + 1);
        assert_eq!(ml::nested_lent(DEEP), 2 * DEEP);
    });
}

#[test]
fn an_exception_or_a_panic_climbs_out() {
    on_small_thread(|| {
        assert_eq!(ml::land(DEEP), 7);
        assert_eq!(crate::panic_of(|| ml::lent(50_000, |_| panic!("at the bottom"))), "at the bottom");
        assert_eq!(ml::land(DEEP), 7);
    });
}
