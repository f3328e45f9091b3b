//! Heap sort, proved to give a sorted permutation of its input.
//!
//! A bag is a set that counts repeats. Each of the three containers is indexed by the bag of its items, so a function
//! that keeps the index has neither dropped, repeated nor invented one.

mod sorting {
    stardust::stardust! {
        /// Items in any order.
        datatype items with int bag
        datacon Nil : items(empty)
        datacon Item : -all x : int, b : int bag- int(x) * items(b) -> items(union(single(x), b))
        datatype items = Nil | Item of int * items

        /// Items in ascending order. The first index is a floor, which each item raises for those after it.
        datatype sorted with int * int bag
        datacon End : -all floor : int- sorted(floor, empty)
        datacon Then : -all floor, x : int, b : int bag- {floor <= x}
            int(x) * sorted(x, b) -> sorted(floor, union(single(x), b))
        datatype sorted = End | Then of int * sorted

        local
            // A skew heap: each item is the floor of both heaps under it.
            datatype heap with int * int bag
            datacon Empty : -all floor : int- heap(floor, empty)
            datacon Node : -all floor, x : int, l, r : int bag- {floor <= x}
                int(x) * heap(x, l) * heap(x, r) -> heap(floor, union(single(x), union(l, r)))
            datatype heap = Empty | Node of int * heap * heap

            val meld : -all floor : int, a, b : int bag- heap(floor, a) * heap(floor, b) -> heap(floor, union(a, b))
            fun meld (Empty, other) = other
              | meld (other, Empty) = other
              | meld (Node (x, a, b), Node (y, c, d)) =
                    if x <= y then Node (x, meld (b, Node (y, c, d)), a) else Node (y, meld (d, Node (x, a, b)), c)

            val push : -all floor, x : int, b : int bag-
                int(x) * heap(floor, b) -> heap(min(floor, x), union(single(x), b))
            fun push (x, Empty) = Node (x, Empty, Empty)
              | push (x, Node top) = meld (Node (x, Empty, Empty), Node top)

            val fill : -all floor : int, a, b : int bag-
                items(a) * heap(floor, b) -> -exists lower : int- heap(lower, union(a, b))
            fun fill (Nil, heap) = heap
              | fill (Item (x, rest), heap) = fill (rest, push (x, heap))

            val drain : -all floor : int, b : int bag- heap(floor, b) -> sorted(floor, b)
            fun drain Empty = End
              | drain (Node (x, a, b)) = Then (x, drain (meld (a, b)))
        in
            /// The same items, in ascending order.
            val sort : -all b : int bag- items(b) -> -exists floor : int- sorted(floor, b)
            fun sort items = drain (fill (items, Empty : heap(0, empty)))
        end

        fun fromList list = foldl Item Nil list

        fun toList End = []
          | toList (Then (x, rest)) = x :: toList rest
    }
}

fn main() {
    let mut numbers: Vec<i64> = (1..=20).map(|n| n * n % 23 - 10).collect();
    println!("before: {numbers:?}");

    let items = sorting::from_list(numbers.iter().copied().collect::<stardust::List<_>>());
    let sorted: Vec<i64> = sorting::to_list(sorting::sort(items)).into_iter().collect();
    println!("after:  {sorted:?}");

    numbers.sort();
    assert_eq!(sorted, numbers);
}
