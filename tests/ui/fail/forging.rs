// Each statement of `main` is a way to forge or spoil a proof, and gets an error of its own.

mod ml {
    stardust::stardust! {
        type pos = -exists n : int- [n > 0] int(n)

        #[derive(Default)]
        datatype light = #[default] Stop | Go
        datasort go = Go

        val drive : go -> unit
        fun drive Go = ()

        datasort html : escaped < raw; raw < html
        datacon Html : string -> escaped
        datatype html = Html of string

        val input : string -> raw
        fun input text = Html text

        val send : escaped -> unit
        fun send _ = ()

        val counter : pos ref
        val counter = ref 1
        fun reset (cell : int ref) = cell := 0

        val bump : pos ref -> unit
        fun bump cell = cell := 2

        val weigh : pos array -> int
        fun weigh items = Array.length items

        datatype account = Account of pos ref
        fun account () = Account counter
    }
}

fn main() {
    ml::drive(ml::Light::Stop);
    let _ = ml::Go::default();
    ml::send(ml::input("<b>"));
    let _ = ml::Escaped::try_from(ml::Html::html("<b>".into())).ok();
    ml::counter().set(0);
    ml::reset(ml::counter());
    ml::bump(stardust::Ref::new(0));
    ml::weigh(stardust::Array::from([1]));
    let _ = *ml::account();
}
