//! The inline notation, as rustc's own lexer delivers it.

#![deny(warnings)]

stardust::stardust! {
    #![stardust(effort = 2)]
    //! An inner doc comment is skipped.

    (* An ML comment, (* nested *), and one that only looks like an annotation: *)
    (* [ val half : string ] *)

    /// Rounds down.
    (*[ val half : -all n:nat-int(n)->-exists h:nat-[2*h<=n]int(h) ]*)
    fun half n = n div 2 // A Rust comment.

    val sign : int -> int(~1) | int(0) | int(1)
    fun sign n = if n<0 then ~1 else if n>0 then 1 else 0

    infix 1 >>=
    fun option >>= next = case option of NONE => NONE | SOME x => next x

    fun match (c : char) = SOME c >>= (fn 'a' => SOME 0x10 | '\n' => SOME 1_000 | _ => NONE)

    fun describe () = #2 (1.5e-3, "tab\t") ^ r"\n" ^ Int.toString (foldl op+ ~1 [~2,3])
}

fn main() {
    assert_eq!((half(7), sign(-9), sign(4)), (3, -1, 1));
    assert_eq!([b'a', b'\n', b'z'].map(r#match), [Some(16), Some(1000), None]);
    assert_eq!(describe().to_string(), "tab\t\\n0");
}
