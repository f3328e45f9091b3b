//! It has a function of the name that the library's macro mentions.

pub fn triple(n: i64) -> i64 {
    n
}

macro_rules! relay {
    ($path:path) => {
        renamed::stardust! { primitive val relayed : int -> int = $path }
    };
}

exporter::tripler!(relay);

fn main() {
    print!("{} {}", direct(1), relayed(1));
}
