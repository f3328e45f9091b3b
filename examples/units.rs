//! Units of measure, checked at compile time. To Rust every quantity is a plain `f64`.

mod physics {
    stardust::stardust! {
        // Metres, seconds and kilograms are built in. A new unit takes one line.
        indexconstant EUR : dim

        type speed = real(M / S)
        type energy = real(KG * M ^ 2 / S ^ 2)

        val gravity : real(M / S ^ 2)
        val gravity = 9.81 * M / (S * S)

        val kilowattHour : energy
        val kilowattHour = 3.6e6 * KG * M * M / (S * S)

        /// The area under a curve from zero to `limit`. It works in any units, and says which its result has.
        val integral : -all x, y : dim- (real(x) -> real(y)) * real(x) -> real(x * y)
        fun integral (curve, limit) =
            let
                val width = limit / 1000.0
                val strips = List.tabulate (1000, fn i => width * curve ((real i + 0.5) * width))
            in
                foldl op+ 0.0 strips
            end

        /// How far a body falls from rest.
        val fall : real(S) -> real(M)
        fun fall time = integral (fn t => gravity * t, time)

        /// How fast it is going by then. A square root halves each exponent.
        val impact : real(M) -> speed
        fun impact height = Math.sqrt (2.0 * gravity * height)

        /// What it costs to lift a load, at a price in euros for a kilowatt-hour.
        val liftingCost : real(KG) * real(M) * real(EUR) -> real(EUR)
        fun liftingCost (mass, height, price) = mass * gravity * height / kilowattHour * price
    }
}

fn main() {
    let height = physics::fall(3.0);
    let speed = physics::impact(height);
    println!("in 3 s a stone falls {height:.1} m, and reaches {speed:.1} m/s");
    assert!((speed - 3.0 * physics::gravity()).abs() < 1e-9);

    let cost = physics::lifting_cost(1000.0, 360.0, 0.30);
    println!("lifting a tonne by 360 m costs {cost:.2} euros");
    assert!((cost - 0.2943).abs() < 1e-9);

    // Rust can pass a closure of its own: this is the work done in stretching a spring by 0.5 m.
    let work = physics::integral(|stretch| 200.0 * stretch, 0.5);
    assert!((work - 25.0).abs() < 1e-9);
}
