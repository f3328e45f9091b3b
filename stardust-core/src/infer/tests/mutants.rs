//! Whatever is wrong with a program, the tree is well typed and no error is an internal one.

use super::{check, run};

/// Uses every kind of declaration, with spaces between all its tokens.
const SAMPLE: &str = "
    indexsort small = { a : nat | a < 9 }  indexdatatype k = Z | P of k * int  indexconstant FT : dim
    type 'a upto ( n ) = -exists i : nat- [ i <= n ] 'a list ( i )
    datatype 'a t with nat  datasort t : one < t
    datacon N : 'a t ( 0 )  datacon C : -all n : nat- 'a * 'a t ( n ) -> 'a one ( n + 1 )
    datatype 'a t = N | C of 'a * 'a t
    datasort 'a some = SOME of 'a
    exception E of int
    val len : -all n : small- 'a t ( n ) -> int ( n )
    fun len N = 0 | len ( C ( _ , r ) ) = 1 + len r
    val sq : ( int -> int ) & ( real -> real )  fun sq x = x * x
    val dbl : ( int | real ) -> ( int | real )  fun dbl x = x + sq x
    val none : top -> bot  fun none _ = raise E 1
    local val cell = ref [ ] in fun push x = cell := x :: ! cell end
    val rec ev = fn 0 => true | n => od ( n - 1 ) and od = fn n => n <> 0 andalso ev n
    fun wrap ( x : 'a ) = let datatype b = B of 'a exception X of 'a
        val g : x : 'a |- unit -> 'a  fun g ( ) = x  fun get { u , ... } = u
      in case B ( get { u = g ( ) , v = 1 } ) of B y => y handle X z => z end
    val ( a , b ) = ( fn q => q , [ ] ) and c = ( [ 1 ] : int upto ( 2 ) )
    primitive val ext : 'a -> int = \"f\"
    val all = let val u = dbl 2 in push 1 ; sq u ; map dbl [ u , 1.0 , ~ u ] ; #1 ( u * u , FT ) end";

#[test]
fn mutants_keep_the_promises_of_the_tree() {
    check(SAMPLE, "all : int | real");
    let tokens: Vec<&str> = SAMPLE.split_whitespace().collect();
    let mut state = 0x5EED_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    };
    let is_word = |token: &str| token.starts_with(|first: char| first.is_alphanumeric() || first == '\'');
    for _ in 0..150 {
        let (mut mutant, at) = (tokens.clone(), below(tokens.len()));
        // A word for a word gets past the parser more often than any other change.
        let other =
            std::iter::repeat_with(|| tokens[below(tokens.len())]).find(|it| is_word(it) == is_word(tokens[at]));
        mutant[at] = other.unwrap_or_default();
        let source = mutant.join(" ");
        let internal = run(&source, |_, diagnostics, _| diagnostics.iter().any(|it| it.code.0 == 999));
        assert!(!internal, "{source}");
    }
}
