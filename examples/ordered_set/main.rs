//! A red-black set whose insertion is proved for colour, height, order and contents together.
//!
//! The proof is in `set.rml`. Turn a `<` round there, or rotate two subtrees into each other's places, and this example
//! no longer compiles.

mod set {
    stardust::include_stardust!("examples/ordered_set/set.rml");
}

fn main() {
    let digits = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5].into_iter().fold(set::none(), set::insert);
    let keys: Vec<i64> = set::keys(&digits).into_iter().collect();
    println!("the first digits of pi use {keys:?}");
    assert_eq!(keys, [1, 2, 3, 4, 5, 6, 9]);

    // The bounds in the types are mathematical integers, so `k - 1` and `k + 1` there cannot overflow.
    let extremes = set::insert(set::insert(set::primes(), i64::MAX), i64::MIN);
    assert!(set::keys(&extremes).into_iter().eq([i64::MIN, 2, 3, 5, i64::MAX]));
}
