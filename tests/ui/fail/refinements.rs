stardust::stardust! {
    val last : -all n : nat- {n > 0} int vector(n) -> int
    fun last items = vsub (items, Vector.length items)

    datatype light = Red | Amber | Green

    fun wait Red = 30
      | wait Green = 0

    val speed : real(M) * real(S) -> real(M / S)
    fun speed (distance, time) = distance * time

    val successor : -all n : int- int(n) -> int(n + 1)
    fun successor n = ?
}

// The block leaves stubs, so these calls add no errors.
fn main() {
    let _ = (wait(Light::Amber), speed(1.0, 2.0), successor(1));
}
