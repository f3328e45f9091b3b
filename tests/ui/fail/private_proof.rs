// rustc checks privacy only once the types are right, so this stands apart from `siblings.rs`.

stardust::stardust! {
    datatype light = Stop | Go
    datasort go = Go
}

fn main() {
    let _ = Go { value: Light::Stop };
}
