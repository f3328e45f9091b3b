//! It must not compile: `Go` would be `Stop`, and `Halt` would be `NotFound`.

#![allow(non_upper_case_globals)]

renamed::stardust! {
    datatype light = Stop | #[cfg(any())] Go
    fun drive () = case Go of Go => ()
}

impl Light {
    const Go: Light = Light::Stop;
}

renamed::stardust! {
    #[cfg_attr(all(), cfg(any()))]
    exception Halt
    fun halt () : unit = raise Halt
}

impl Exn {
    const Halt: Exn = Exn::NotFound;
}

fn main() {}
