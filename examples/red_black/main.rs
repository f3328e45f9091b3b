//! A persistent red-black tree whose insertion and deletion are proved to keep it balanced.
//!
//! The proof is in `tree.rml`. Swap a `Red` for a `Black` there, and this example no longer compiles.

use std::collections::BTreeSet;

mod tree {
    stardust::include_stardust!("examples/red_black/tree.rml");
}

fn main() {
    // Keys in ascending order are the worst case for a tree that does not balance itself.
    let full = (0..1000).fold(tree::empty(), tree::insert);
    println!("1000 keys: black height {}, depth {}", tree::black_height(&full), tree::depth(&full));
    assert!(tree::depth(&full) <= 2 * tree::black_height(&full));

    // A clone takes constant time, and changing it leaves the original alone.
    let mut set = full.clone();
    let mut model: BTreeSet<i64> = (0..1000).collect();
    for step in 0..3000 {
        let key = step * 7919 % 1009;
        if step % 5 == 0 {
            set = tree::insert(set, key);
            model.insert(key);
        } else {
            set = tree::remove(set, key);
            model.remove(&key);
        }
    }
    println!("{} keys: black height {}, depth {}", model.len(), tree::black_height(&set), tree::depth(&set));

    // The types say nothing of which keys are in the tree, so that is tested. `ordered_set` proves it.
    assert!(tree::keys(&set).into_iter().eq(model));
    assert!(tree::keys(&full).into_iter().eq(0..1000));
}
