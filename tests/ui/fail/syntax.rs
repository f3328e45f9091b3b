// Independent mistakes come together, each once.
stardust::stardust! {
    val floor = -40

    fun clamp n = if n < floor { floor } else { n }

    fun name n = match n { 0 => "none", _ => "some" }

    fun fine n = clamp n + size (name n)
}

fn main() {}
