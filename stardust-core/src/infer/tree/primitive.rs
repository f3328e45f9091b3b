//! The operations that the basis cannot write in StardustML. Their types stand in `basis.rml`, and are trusted.

macro_rules! primitives {
    ($($(#[$doc:meta])* $name:ident)*) => {
        /// Each takes one argument, a tuple if it has several operands.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Primitive {
            $($(#[$doc])* $name,)*
        }

        impl Primitive {
            /// The one that the basis means by `primitive val … = "name"`.
            pub fn named(name: &str) -> Option<Primitive> {
                match name {
                    $(stringify!($name) => Some(Primitive::$name),)*
                    _ => None,
                }
            }
        }
    };
}

primitives! {
    IntAdd IntSub IntMul IntDiv IntMod IntQuot IntRem IntNeg IntAbs
    IntLess IntLessEq IntGreater IntGreaterEq IntEqual IntNotEqual IntToString

    RealAdd RealSub RealMul RealDiv RealNeg RealAbs
    RealLess RealLessEq RealGreater RealGreaterEq RealEqual RealNotEqual
    RealFromInt RealFloor RealCeil RealRound RealTrunc RealToString
    RealSqrt RealSin RealCos RealExp RealLn

    BoolNot BoolEqual BoolNotEqual

    CharLess CharLessEq CharGreater CharGreaterEq CharOrd CharChr

    StringLess StringLessEq StringGreater StringGreaterEq
    StringAppend StringSize StringConcat StringImplode StringSubstring Print
    /// `ssub`
    StringProvedSub
    /// `String.sub`
    StringSub

    /// `=` at any type but `int`, `real` and `bool`.
    Equal
    NotEqual

    RefNew RefGet RefSet

    ArrayNew ArrayTabulate ArrayFromList ArrayLength
    /// `sub`
    ArrayProvedSub
    /// `update`
    ArrayProvedUpdate
    /// `Array.sub`
    ArraySub
    /// `Array.update`
    ArrayUpdate

    VectorTabulate VectorFromList VectorLength
    /// `vsub`
    VectorProvedSub
    /// `Vector.sub`
    VectorSub
}
