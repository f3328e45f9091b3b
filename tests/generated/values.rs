//! Top-level values, `run`, and blocks for threads. Each test has a thread, and so values, of its own.

use stardust::List;

mod ml {
    stardust::stardust! {
        val log : int list ref = ref []
        fun note n = (log := n :: !log; n)
        fun notes () = rev (!log)

        val first = note 1
        val pure = 2 + 3
        val (second, third) = (note 2, note 3)
        val none = []
        val _ = note 4

        exception Bad
        val bad : int = raise Bad
        val good = 6 * 7
    }
}

mod shared {
    stardust::stardust! {
        #![stardust(sync)]
        datatype doc = Text of string | Join of doc * doc | Many of doc list | Table of doc vector
        fun sample n = Join (Text (Int.toString n), Many [Table (Vector.fromList [Text "!"])])
        fun width (Text text) = size text
          | width (Join (a, b)) = width a + width b
          | width (Many docs) = foldl op + 0 (map width docs)
          | width (Table docs) = width (Vector.sub (docs, 0))
    }
}

fn on_new_thread(test: fn()) {
    std::thread::spawn(test).join().unwrap();
}

#[test]
fn values_are_evaluated_once_in_order_when_first_needed() {
    on_new_thread(|| {
        assert_eq!((ml::pure(), ml::notes()), (5, List::new()));
        assert_eq!((ml::third(), ml::notes()), (3, List::from([1, 2, 3])));
        assert_eq!((ml::first(), ml::second(), ml::notes()), (1, 2, List::from([1, 2, 3])));
    });
}

#[test]
fn run_evaluates_everything_once() {
    on_new_thread(|| {
        assert_eq!((ml::run(), ml::run()), (Err(ml::Exn::Bad), Err(ml::Exn::Bad)));
        assert_eq!(ml::notes(), List::from([1, 2, 3, 4]));
    });
}

#[test]
fn a_value_that_raises_spoils_no_other() {
    assert_eq!((ml::bad(), ml::good()), (Err(ml::Exn::Bad), 42));
}

#[test]
fn a_polymorphic_value_is_generic() {
    assert!(ml::none::<u8>().is_empty() && ml::none::<String>().is_empty());
}

#[test]
fn sync_data_crosses_threads() {
    let doc = shared::sample(100);
    std::thread::scope(|scope| {
        let threads = [(); 4].map(|()| scope.spawn(|| (0..1000).map(|_| shared::width(&doc)).sum::<i64>()));
        assert_eq!(threads.map(|thread| thread.join().unwrap()), [4000; 4]);
    });
}
