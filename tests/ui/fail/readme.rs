stardust::stardust! {
    val search : -all lo, hi, n : nat- {lo <= hi <= n}
                 int vector(n) * int * int(lo) * int(hi) -> int option
    fun search (items, key, lo, hi) =
        if lo > hi then NONE
        else
            let val mid = lo + (hi - lo) div 2
                val item = vsub (items, mid)
            in
                if item < key then search (items, key, mid + 1, hi)
                else if item > key then search (items, key, lo, mid)
                else SOME mid
            end

    fun find (items, key) = search (items, key, 0, Vector.length items)
}

fn main() {
    assert_eq!(find(&[2, 3, 5, 7], 5), Some(2));
}
