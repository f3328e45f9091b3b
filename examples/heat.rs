//! Heat spreading through a plate: a numeric kernel with no bounds checks.
//!
//! The plate is one flat slice, a row after a row. `vsub` and `update` compile only where the index is proved to be in
//! bounds, and then check nothing. What the proof assumes, that both slices hold `rows * columns` cells, is checked
//! once, when Rust calls `step`.

mod plate {
    stardust::stardust! {
        /// Sets each inner cell of `next` to the mean of its four neighbours in `now`, and gives the largest change.
        val step : -all rows, columns, n : nat- {n = rows * columns}
            int(rows) * int(columns) * real vector(n) * real array(n) -> real
        fun step (rows, columns, now, next) =
            let
                // The guards leave out the border, whose cells lack a neighbour.
                val cell : -all i, j : int- {0 < i < rows - 1 and 0 < j < columns - 1} int(i) * int(j) -> real
                fun cell (i, j) =
                    let
                        val at = i * columns + j
                        val across = vsub (now, at - 1) + vsub (now, at + 1)
                        val mean = (across + vsub (now, at - columns) + vsub (now, at + columns)) / 4.0
                    in
                        update (next, at, mean);
                        abs (mean - vsub (now, at))
                    end

                val sweep : -all i, j : int- {i > 0 and j > 0} int(i) * int(j) * real -> real
                fun sweep (i, j, largest) =
                    if i >= rows - 1 then largest
                    else if j >= columns - 1 then sweep (i + 1, 1, largest)
                    else
                        let val change = cell (i, j)
                        in sweep (i, j + 1, if change > largest then change else largest) end
            in
                sweep (1, 1, 0.0)
            end
    }
}

const SIDE: usize = 9;

fn main() {
    // The top edge is held at 100 degrees, and the other three at 0.
    let mut now = vec![0.0; SIDE * SIDE];
    now[..SIDE].fill(100.0);
    let mut next = now.clone();

    while plate::step(SIDE as i64, SIDE as i64, &now, &mut next) > 1e-9 {
        std::mem::swap(&mut now, &mut next);
    }
    for row in next.chunks(SIDE) {
        println!("{row:5.1?}");
    }

    // By symmetry, each edge gives the centre a quarter of its temperature.
    assert!((next[SIDE * SIDE / 2] - 25.0).abs() < 1e-6);
}
