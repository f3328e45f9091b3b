//! Names that a programmer reaches for out of habit, and what StardustML has instead.

use super::names::Namespace;

/// The ML form of something that Rust has under this name.
pub fn habit(namespace: Namespace, name: &str) -> Option<&'static str> {
    use Namespace::*;
    Some(match (namespace, name) {
        (Value | Constructor, "Some") => "ML writes `SOME`",
        (Value | Constructor, "None") => "ML writes `NONE`",
        (Value | Constructor, "Ok" | "Err") => {
            "there is no built-in `Result`: declare a datatype, or raise an exception"
        }
        (Value, "println") => "ML writes `print (text ^ \"\\n\")`",
        (Value, "len") => "ML has `length` for lists, `size` for strings and `Array.length` for arrays",
        (Value, "List.concat") => "`foldr op @ [] lists` joins lists; `concat` joins strings",
        (Value, "return") => "ML has no `return`: a function gives the value of its body",
        (Value, "panic" | "todo" | "unreachable") => "ML writes `raise Fail \"why\"`",
        (Value, "break" | "continue") => {
            "ML has neither `break` nor `continue`: write the loop as a recursive function"
        }
        (Value, "mut") => "ML variables never change: make a cell with `ref`, read it with `!` and write it with `:=`",
        (Value, "match") => "ML writes `case x of A => … | B => …`",
        (Value, "unsafe") => "`unsafe` goes before a term with its type, as in `unsafe (e : T)`",
        (Value, "//" | "///") => "a comment in a file is written `(* … *)`",
        (Value, "==") => "ML writes `=`",
        (Value, "!=") => "ML writes `<>`",
        (Value, "&&") => "ML writes `andalso`",
        (Value, "||") => "ML writes `orelse`",
        (Value, "%") => "ML writes `mod`",
        (Value, "+=" | "-=" | "*=") => "ML writes `cell := !cell + 1`, for a cell made with `ref`",
        (Type | Sort, "i8" | "i16" | "i32" | "i64" | "isize" | "u16" | "u32" | "u64") => "ML's integers are `int`",
        (Type, "usize") => "ML's integers are `int`",
        (Sort, "usize") => "the sort of the integers from 0 on is `nat`",
        (Type, "u8") => "ML's bytes are `char`",
        (Type, "f32" | "f64" | "float") => "ML writes `real`",
        (Type, "String" | "str") => "ML writes `string`",
        (Type, "Vec") => "ML has `int list`, `int vector` and `int array`",
        (Type, "Option") => "ML writes `int option`",
        (Type, "Box" | "Rc") => "a datatype can mention itself directly, with no pointer",
        _ => return None,
    })
}
