// The items beside a macro call are no more trusted than any others.

stardust::stardust! {
    datatype light = Stop | Go
    datasort go = Go

    primitive val spoil : 'a ref -> unit = crate::spoil_any
    primitive val conjure : unit -> 'a = Default::default
}

fn spoil_any<T: 'static>(cell: stardust::Ref<T>) {
    if let Some(cell) = <dyn std::any::Any>::downcast_ref::<stardust::Ref<i64>>(&cell) {
        cell.set(0);
    }
}

fn overwrite(mut go: Go) {
    *go = Light::Stop;
}

fn main() {}
