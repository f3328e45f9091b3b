stardust::stardust! {
    fun total items = foldl op + 0 itmes

    fun label n = "number " ^ (n + 1)

    val width : -all n : nat- int list(m) -> int
    fun width items = length items
}

fn main() {}
