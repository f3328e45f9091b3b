//! Every syntax error, with its code and wording.

use super::ast::Name;
use crate::diagnostic::Diagnostic;
use crate::span::Span;

#[derive(Clone, Debug)]
pub(super) enum Problem {
    Expected {
        wanted: String,
        found: String,
        opened: Option<(Name, u32)>,
        help: Option<String>,
    },
    /// With the ML form of what was meant.
    Braces(&'static str),
    StrayCharacter(char),
    NonAsciiName,
    UnclosedComment,
    UnclosedString,
    UnclosedAttribute,
    UnclosedAnnotation,
    BadEscape(String),
    NotOneByte,
    RustCharacter(char),
    IntegerRange,
    RealRange,
    Suffix(String),
    UnknownLiteral,
    RealPattern,
    MissingOperand {
        operator: Name,
        help: String,
    },
    MixedAssociativity(Name, Name),
    BadPrecedence,
    ClauseName {
        first: Name,
        found: Name,
    },
    ClauseArity {
        first: usize,
        found: usize,
    },
    RepeatedLabel(Name),
    Unsupported(&'static str),
    UnknownSetting(String),
    LateSetting,
    MisplacedAttribute,
    CodeInAnnotation,
    UnknownEncoding,
    BadPath,
    TooDeep(usize),
    TooRepeated,
    TooLong(usize),
}

impl Problem {
    pub fn at(self, span: Span) -> Diagnostic {
        let diagnostic = Diagnostic::error(self.code(), span, self.message());
        let diagnostic = match &self {
            Problem::Expected { opened: Some((opener, line)), .. } => {
                diagnostic.note("note", format!("the `{opener}` on line {line} is still open"))
            }
            _ => diagnostic,
        };
        match self.help() {
            Some(help) => diagnostic.help(help),
            None => diagnostic,
        }
    }

    fn code(&self) -> u16 {
        use Problem::*;
        match self {
            Expected { .. } | Braces(_) | BadPath => 101,
            StrayCharacter(_) | NonAsciiName => 102,
            UnclosedComment | UnclosedString | UnclosedAttribute | UnclosedAnnotation => 103,
            BadEscape(_) | NotOneByte | RustCharacter(_) | IntegerRange | RealRange => 104,
            Suffix(_) | UnknownLiteral | RealPattern => 104,
            MissingOperand { .. } | MixedAssociativity(..) | BadPrecedence => 105,
            ClauseName { .. } | ClauseArity { .. } => 106,
            RepeatedLabel(_) => 107,
            Unsupported(_) => 108,
            UnknownSetting(_) | LateSetting | MisplacedAttribute => 109,
            CodeInAnnotation => 110,
            UnknownEncoding => 111,
            TooDeep(_) => 910,
            TooLong(_) | TooRepeated => 911,
        }
    }

    fn message(&self) -> String {
        use Problem::*;
        match self {
            Expected { wanted, found, .. } => format!("expected {wanted}, found {found}"),
            Braces(_) => "in ML, braces can only hold the fields of a record".into(),
            StrayCharacter(c) => format!("unexpected character `{}` (U+{:04X})", c.escape_debug(), *c as u32),
            NonAsciiName => "a name may have only ASCII letters, digits, `_` and `'`".into(),
            UnclosedComment => "this comment is never closed".into(),
            UnclosedString => "this string is not closed on its line".into(),
            UnclosedAttribute => "the brackets of this attribute do not match".into(),
            UnclosedAnnotation => "an annotation must end with `]*)`".into(),
            BadEscape(escape) => format!("`{escape}` is not an escape"),
            NotOneByte => "a character literal must hold exactly one byte".into(),
            RustCharacter(_) => "a file writes characters as Standard ML does".into(),
            IntegerRange => "this integer does not fit in 64 bits".into(),
            RealRange => "this real is too large".into(),
            Suffix(suffix) => format!("a literal cannot have the suffix `{suffix}`"),
            UnknownLiteral => "StardustML has no such literal".into(),
            RealPattern => "a real cannot be a pattern".into(),
            MissingOperand { operator, .. } => format!("the infix operator `{operator}` has no left operand"),
            MixedAssociativity(left, right) => {
                format!("`{left}` and `{right}` have the same precedence but associate in opposite directions")
            }
            BadPrecedence => "a precedence is a digit from 0 to 9".into(),
            ClauseName { first, found } => format!("this clause defines `{found}`, but the first defines `{first}`"),
            ClauseArity { first, found } => {
                let plural = if *found == 1 { "" } else { "s" };
                format!("this clause has {found} parameter{plural}, but the first has {first}")
            }
            RepeatedLabel(label) => format!("the label `{label}` appears twice"),
            Unsupported(what) => format!("StardustML has no {what}"),
            UnknownSetting(text) => format!("`{text}` is not a setting"),
            LateSetting => "settings must come before the first declaration".into(),
            MisplacedAttribute => "this attribute has no Rust item to go on".into(),
            CodeInAnnotation => "only annotations may stand between `(*[` and `]*)`".into(),
            UnknownEncoding => "this text is not valid Unicode, so its meaning depends on a code page".into(),
            BadPath => "expected a Rust path, such as `crate::bits::count`".into(),
            TooDeep(limit) => format!("this is nested more than {limit} levels deep"),
            TooRepeated => "the program is too long once its shorthands are spelt out".into(),
            TooLong(limit) => format!("this program has more than {limit} tokens"),
        }
    }

    fn help(&self) -> Option<String> {
        use Problem::*;
        let help = match self {
            Expected { help, .. } => return help.clone(),
            MissingOperand { help, .. } => help.as_str(),
            Braces(help) => help,
            RustCharacter(c) => return Some(format!("write `#\"{c}\"`")),
            StrayCharacter('“' | '”' | '„') => "a string goes between plain quotes, `\"`",
            StrayCharacter('‘' | '’' | '′') => "write a plain apostrophe, `'`",
            StrayCharacter('–' | '—') => "write a plain hyphen, `-`",
            StrayCharacter('∀' | 'Π') => "write `-all a : sort- T`",
            StrayCharacter('∃' | 'Σ') => "write `-exists a : sort- T`",
            StrayCharacter('λ') => "write `fn x => e`",
            UnclosedComment => "comments nest, so each `(*` inside one needs its own `*)`",
            UnclosedString => "write `\\n` for a line break, or end the line with `\\` and resume with another `\\`",
            BadEscape(_) => r#"the escapes are \a \b \t \n \v \f \r \" \\ \^C, and \ddd and \uXXXX up to 255"#,
            NotOneByte => "a `char` is a byte; use a string for anything longer",
            Suffix(_) => "every `int` and `real` has 64 bits; for a product, write `*`",
            RealPattern => "bind a variable, and compare it in an `if`",
            MixedAssociativity(..) => "add parentheses",
            ClauseName { .. } => "to start another function, write `and` or `fun` in place of `|`",
            UnknownSetting(_) => "write `#![stardust(sync)]`, or `#![stardust(effort = n)]` with n from 1 to 1000",
            CodeInAnnotation => "move this declaration out of the brackets",
            UnknownEncoding => "save the file as UTF-8",
            TooDeep(_) => "each operator of a chain counts as a level; name some of the parts with `val`",
            TooLong(_) => "split it into several blocks or files",
            _ => return None,
        };
        Some(help.into())
    }
}

/// The error for a file that cannot be read. The front ends open the files.
pub fn unreadable(path: &str, error: &std::io::Error) -> Diagnostic {
    let (code, cause) = match error.kind() {
        std::io::ErrorKind::FileTooLarge => (911, error.to_string()),
        std::io::ErrorKind::NotFound => (112, "there is no such file".into()),
        _ => (112, error.to_string()),
    };
    Diagnostic::error(code, Span::NOWHERE, format!("cannot read `{path}`: {cause}"))
}
