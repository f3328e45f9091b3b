//! The code and the words of each problem.

use super::Problem::{self, *};
use crate::diagnostic::Diagnostic;
use crate::span::Span;

impl Problem {
    /// `None` if there is nothing to say.
    pub fn describe(&self, span: Span) -> Option<Diagnostic> {
        let error = |code, message: String| Diagnostic::error(code, span, message);
        let parts = [Problem::of_names, Problem::of_types, Problem::of_annotations, Problem::of_declarations];
        parts.into_iter().find_map(|part| part(self, &error))
    }

    fn of_names(&self, error: &dyn Fn(u16, String) -> Diagnostic) -> Option<Diagnostic> {
        Some(match self {
            Unknown(namespace, name) => error(201, format!("cannot find {}", namespace.describe(name))),
            DeclaredTwice(name) => error(202, format!("`{name}` is declared twice in one declaration")),
            BoundTwice(name) => error(202, format!("`{name}` is bound twice in one pattern"))
                .help("use two names, and compare them with `=` if they must be equal"),
            NotAConstructor(name) => error(207, format!("`{name}` is a variable, where a constructor is needed")),
            NotAnException(name) => error(207, format!("`{name}` is not an exception")),
            ConstructorAsVariable(name) => error(207, format!("`{name}` is a constructor, where a variable is needed")),
            ConstructorNeedsArgument(name) => error(207, format!("the constructor `{name}` needs an argument"))
                .help(format!("write both in parentheses, as in `({name} x)` or `({name} _)`")),
            ConstructorTakesNothing(name) => error(207, format!("the constructor `{name}` takes no argument")),
            _ => return None,
        })
    }

    fn of_types(&self, error: &dyn Fn(u16, String) -> Diagnostic) -> Option<Diagnostic> {
        Some(match self {
            Mismatch { expected, found } => error(203, format!("expected {expected}, found {found}")),
            PatternMismatch { expected, found } => {
                error(203, format!("this pattern matches {found}, but the value is {expected}"))
            }
            InfiniteType { expected, found } => error(204, "this would need a type that contains itself".into())
                .note("expected", format!("`{expected}`"))
                .note("found", format!("`{found}`")),
            NoEquality { ty, part } if ty == part => {
                error(205, format!("values of type `{ty}` cannot be compared with `=`"))
            }
            NoEquality { ty, part } => error(205, format!("values of type `{ty}` cannot be compared with `=`"))
                .note("because", format!("`{part}` has no equality")),
            NotAFunction { what, ty } => {
                error(206, format!("{what} is applied, but has type `{ty}` and is no function"))
            }
            TooManyArguments { what, ty, takes, given } => {
                error(206, format!("{what} takes {}, but is given {given}", count(*takes, "argument", "arguments")))
                    .note("note", format!("it has type `{ty}`"))
            }
            TooManyParameters { name, count: written, ty } => {
                let written = count(*written, "parameter", "parameters");
                error(206, format!("`{name}` is defined with {written}, which is too many for its type `{ty}`"))
            }
            NoField { ty, label } => error(208, format!("the type `{ty}` has no field `{label}`")),
            UnknownRecord(ty) => error(208, "cannot tell which record or tuple this takes apart".into())
                .note("known", format!("it is a `{ty}`"))
                .help("write its whole type, as in `(p : int * string)` or `(r : {x : int, y : int})`"),
            DatatypeEscapes(name) => error(209, format!("the local datatype `{name}` would leave its scope"))
                .help(format!("declare `{name}` before, or outside, everything that holds its values")),
            TypeVariableEscapes(name) => error(209, format!("the type variable `'{name}` would leave its scope"))
                .note("because", format!("`'{name}` stands for every type, and a variable from outside has just one"))
                .help(format!(
                    "if it means a type of the enclosing function, write `'{name}` in that function's type too"
                )),
            NotAValue(name) => error(209, format!("this is computed, so it cannot be polymorphic in `'{name}`"))
                .note("because", "only a value can be: a constant, a name, a `fn`, or data built of those")
                .help("give it one type, or make it a function with `fun`"),
            NoCopyFits { name, wanted, offered } => error(210, format!("no type of `{name}` fits this use"))
                .note("needs", format!("`{wanted}`"))
                .note("has", format!("`{}`", offered.join("`, `"))),
            CopiedNonValue(name) => error(211, format!("`{name}` has several ML types, so it must name a value"))
                .note("because", "its definition is copied for each type, and that would repeat any effect")
                .help("define it with `fun`"),
            RecursiveNonFunction => error(211, "`val rec` can only bind a name to a `fn`".into()),
            _ => return None,
        })
    }

    fn of_annotations(&self, error: &dyn Fn(u16, String) -> Diagnostic) -> Option<Diagnostic> {
        let takes = |name, wanted, one, many, given| {
            error(220, format!("`{name}` takes {}, but is given {given}", count(wanted, one, many)))
        };
        Some(match self {
            TypeArguments { name, wanted, given } => {
                let error = takes(name, *wanted, "type argument", "type arguments", *given);
                match (wanted, given) {
                    (1, 0) => error.help(format!("the argument goes first, as in `int {name}`")),
                    (2, 0 | 1) => error.help(format!("the arguments go first, as in `(int, string) {name}`")),
                    _ => error,
                }
            }
            IndexCount { name, wanted, given } => takes(name, *wanted, "index", "indices", *given),
            IndexArguments { name, wanted, given } => takes(name, *wanted, "argument", "arguments", *given),
            SortMismatch { wanted, found, help } => {
                let error = error(221, format!("expected an index of sort `{wanted}`, found one of sort `{found}`"));
                help.iter().fold(error, |error, help| error.help(*help))
            }
            NoSuchPart(number, sort) => error(221, format!("an index of sort `{sort}` has no part `#{number}`")),
            StrayAnnotation { name, near, too_late } => {
                let error = error(222, format!("no declaration of `{name}` follows this annotation"));
                match near {
                    Some(near) => error.help(format!("did you mean `{near}`?")),
                    None if *too_late => {
                        error.help("put it before the declaration, and before the whole of an `and` group")
                    }
                    None => error,
                }
            }
            AnnotatedTwice(name) => error(222, format!("`{name}` is annotated twice")),
            MixedIntersection(first, other) => {
                error(223, "the parts of this intersection have different ML types".into())
                    .note("first", format!("`{first}`"))
                    .note("this", format!("`{other}`"))
                    .note("note", "they may differ only at the outermost level of `val f : …`")
            }
            NoMlType => error(223, "nothing here gives `top` or `bot` an ML type".into())
                .help("name the type beside it, as in `int & bot`"),
            OuterIndex(name) => {
                error(224, format!("a datatype or datasort cannot mention the outer index variable `{name}`"))
                    .help("give the datatype an index of its own, with `datatype … with`")
            }
            BadAssumption(name) => error(224, format!("a context cannot assume a type for `{name}`"))
                .note("because", "it is not a variable with a single ML type"),
            _ => return None,
        })
    }

    fn of_declarations(&self, error: &dyn Fn(u16, String) -> Diagnostic) -> Option<Diagnostic> {
        let argument = |ty: &Option<String>| ty.as_ref().map_or("no argument".into(), |ty| format!("`{ty}`"));
        Some(match self {
            WrongArgument { name, declared, given } => {
                error(225, format!("this does not refine the ML type of `{name}`"))
                    .note("declared with", argument(declared))
                    .note("given here", argument(given))
            }
            DataconResult { name, datatype } => {
                error(225, format!("`{name}` must give `{datatype}` or one of its datasorts")).note(
                    "note",
                    "quantifiers and guards go in front of the argument, and the type parameters stay as they are",
                )
            }
            DataconIndex { name, datatype } => error(226, format!("the result of `{name}` needs an index"))
                .help(format!("write `{datatype}(…)`; to allow any index, bind one with `-all`")),
            MissingDatacon { name, datatype, has_argument } => {
                let arrow = if *has_argument { "… -> " } else { "" };
                error(226, format!("`{datatype}` is indexed, but `{name}` has no `datacon` to give its index"))
                    .help(format!("add `datacon {name} : {arrow}{datatype}(…)` before the datatype"))
            }
            AboveDatatype(datatype, sort) => error(227, format!("no datasort can lie above the datatype `{datatype}`"))
                .help(format!("the smaller sort goes first: `{sort} < {datatype}`")),
            GrammarOnOrder(datatype) => {
                error(227, format!("`{datatype}` has a subsort order, so it cannot have a grammar"))
                    .help("give all its datasorts in one of the two ways")
            }
            SortParameters { datatype, wanted, given } => {
                let wanted = count(*wanted, "type parameter", "type parameters");
                error(227, format!("a datasort of `{datatype}` must have {wanted}, and this has {given}"))
            }
            ForeignConstructor { name, datatype } => {
                error(227, format!("`{name}` is not a constructor of `{datatype}`"))
                    .note("because", "a datasort refines one datatype, that of its first constructor")
            }
            NotOfADatatype(name) => error(227, format!("`{name}` is not a constructor that a datasort can mention")),
            NoSuchCollection => error(228, "the only sorts with an argument are `int set` and `int bag`".into()),
            ConstantNotADimension => error(228, "an `indexconstant` must have the sort `dim`".into()),
            IndexField => error(228, "an index constructor can hold only `int`, `bool` and index datatypes".into()),
            EmptyIndexDatatype(name) => error(228, format!("the index datatype `{name}` has no finite value"))
                .help("add a constructor that does not mention it"),
            TooLarge => error(905, "this type is too large, or too deeply nested".into())
                .note("limits", "20,000 parts, which `#![stardust(effort = n)]` multiplies by n, and 250 levels")
                .help("a `datatype` counts as one part, however much it holds"),
            SortTooLarge => error(905, "this index sort is too large".into()),
            TooManyCases => error(905, "this needs too many copies of the code".into())
                .note("because", "code is copied for each ML type of a union or intersection, and copies multiply")
                .help("move some of it into top-level functions, with annotations"),
            TooManyGenerics => error(905, "this declares too many polymorphic names together".into())
                .note("because", "each name of a declaration takes the type variables of all the others")
                .help("give the names that do not depend on each other declarations of their own"),
            Internal => error(999, "internal error in Stardust: type inference cannot finish this".into())
                .help("this is a bug in Stardust; please report it with the program"),
            _ => return None,
        })
    }
}

fn count(number: usize, one: &str, many: &str) -> String {
    match number {
        0 => format!("no {many}"),
        1 => format!("1 {one}"),
        _ => format!("{number} {many}"),
    }
}
