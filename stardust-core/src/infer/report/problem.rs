//! What can be wrong. Types and sorts are held as they are shown to the user.

use super::Namespace;
use crate::infer::tree::Name;

#[derive(Debug)]
pub enum Problem {
    /// It follows from an error that has been reported.
    Reported,
    Internal,

    // Names
    Unknown(Namespace, Name),
    DeclaredTwice(Name),
    BoundTwice(Name),

    // ML types
    Mismatch {
        expected: String,
        found: String,
    },
    PatternMismatch {
        expected: String,
        found: String,
    },
    InfiniteType {
        expected: String,
        found: String,
    },
    NoEquality {
        ty: String,
        part: String,
    },
    NotAFunction {
        what: String,
        ty: String,
    },
    TooManyArguments {
        what: String,
        ty: String,
        takes: usize,
        given: usize,
    },
    TooManyParameters {
        name: Name,
        count: usize,
        ty: String,
    },
    NotAConstructor(Name),
    NotAnException(Name),
    ConstructorAsVariable(Name),
    ConstructorNeedsArgument(Name),
    ConstructorTakesNothing(Name),
    NoField {
        ty: String,
        label: Name,
    },
    UnknownRecord(String),
    DatatypeEscapes(Name),
    TypeVariableEscapes(Name),
    NotAValue(Name),
    NoCopyFits {
        name: Name,
        wanted: String,
        offered: Vec<String>,
    },
    CopiedNonValue(Name),
    RecursiveNonFunction,

    // Annotations
    TypeArguments {
        name: Name,
        wanted: usize,
        given: usize,
    },
    IndexCount {
        name: Name,
        wanted: usize,
        given: usize,
    },
    IndexArguments {
        name: Name,
        wanted: usize,
        given: usize,
    },
    SortMismatch {
        wanted: String,
        found: String,
        help: Option<&'static str>,
    },
    NoSuchPart(usize, String),
    StrayAnnotation {
        name: Name,
        near: Option<Name>,
        too_late: bool,
    },
    AnnotatedTwice(Name),
    MixedIntersection(String, String),
    NoMlType,
    OuterIndex(Name),
    BadAssumption(Name),

    // Refined datatypes
    WrongArgument {
        name: Name,
        declared: Option<String>,
        given: Option<String>,
    },
    DataconResult {
        name: Name,
        datatype: String,
    },
    DataconIndex {
        name: Name,
        datatype: Name,
    },
    MissingDatacon {
        name: Name,
        datatype: Name,
        has_argument: bool,
    },
    AboveDatatype(Name, Name),
    GrammarOnOrder(Name),
    SortParameters {
        datatype: Name,
        wanted: usize,
        given: usize,
    },
    ForeignConstructor {
        name: Name,
        datatype: Name,
    },
    NotOfADatatype(Name),

    // Index declarations
    NoSuchCollection,
    ConstantNotADimension,
    IndexField,
    EmptyIndexDatatype(Name),

    // Limits
    TooLarge,
    SortTooLarge,
    TooManyCases,
    TooManyGenerics,
}
