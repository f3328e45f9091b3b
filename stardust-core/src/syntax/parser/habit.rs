//! Saying what was expected, and giving the ML form when the mistake looks like a Rust habit.

use super::declaration::starts_declaration;
use super::{Failure, Parser};
use crate::syntax::ast::{Literal, Name};
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;

/// How many tokens back a habit's first word is looked for.
const REACH: usize = 40;

impl<'a> Parser<'a> {
    pub(super) fn expected(&self, wanted: &str) -> Box<Failure> {
        self.unexpected(wanted, None, self.habit(wanted))
    }

    pub(super) fn expected_helped(&self, wanted: &str, help: &str) -> Box<Failure> {
        self.unexpected(wanted, None, Some(help.into()))
    }

    /// Like `expected`, for the rest of the form that the token at `opener` starts.
    pub(super) fn expected_closing(&self, wanted: &str, opener: usize) -> Box<Failure> {
        let (opener, help) = (&self.tokens[opener], self.habit(wanted));
        let is_far = opener.start.line != self.tokens[self.blamed()].start.line;
        self.unexpected(wanted, (is_far && help.is_none()).then(|| (opener.word.clone(), opener.start.line)), help)
    }

    /// For `(a, b)` where a type should be, which starts at `start`.
    pub(super) fn expected_type_constructor(&self, start: usize) -> Box<Failure> {
        let (wanted, found) = ("a type".into(), "a list of type arguments".into());
        let help = Some("the type of a tuple is written `a * b`".into());
        self.fail_from(start, Problem::Expected { wanted, found, opened: None, help })
    }

    fn unexpected(&self, wanted: &str, opened: Option<(Name, u32)>, help: Option<String>) -> Box<Failure> {
        let token = self.token();
        let found = match &token.kind {
            Kind::Error(problem) => return self.fail(self.at, (**problem).clone()),
            Kind::InnerAttribute(_) => return self.fail(self.at, Problem::LateSetting),
            Kind::Name if wanted == "a declaration" && is_module_word(self.word()) => {
                return self.fail(self.at, Problem::Unsupported("modules"));
            }
            Kind::End => "the end of the program".into(),
            Kind::Attribute(_) => "an attribute".into(),
            Kind::Literal(Literal::String(_)) => "a string".into(),
            _ if self.blamed() < self.at => "the next declaration".into(),
            _ => format!("`{}`", &token.text[self.split..]),
        };
        self.fail(self.blamed(), Problem::Expected { wanted: wanted.into(), found, opened, help })
    }

    /// A declaration that stops short is blamed at its last token, not at the start of the next one.
    fn blamed(&self) -> usize {
        let is_new_line = self.at > 0 && self.tokens[self.at - 1].end.line < self.token().start.line;
        self.at - usize::from(self.at > 0 && (self.at_end() || (is_new_line && self.at_declaration())))
    }

    pub(super) fn previous_word(&self) -> &'a str {
        self.word_back(1)
    }

    fn word_back(&self, count: usize) -> &'a str {
        self.at.checked_sub(count).map_or("", |at| &self.tokens[at].word)
    }

    pub(super) fn at_rust_item(&self) -> bool {
        rust_item(self.word()).is_some() && self.word() != "let" || is_module_word(self.word())
    }

    fn habit(&self, wanted: &str) -> Option<String> {
        let help = match wanted {
            "a declaration" => self.declaration_habit(),
            "an index" | "`]`" | "`}`" | "`,` or `)`" => self.index_habit(wanted),
            _ => None,
        };
        let help = help.or_else(|| self.block_habit()).or_else(|| self.token_habit(wanted));
        help.map(String::from).or_else(|| self.spelling_habit(wanted))
    }

    fn declaration_habit(&self) -> Option<&'static str> {
        match (self.word(), &self.ahead(1).kind) {
            ("and", _) => Some("the annotations of a `fun … and …` group go before the group"),
            ("end" | "in", _) => Some("no `let` or `local` is open here"),
            (word, _) if rust_item(word).is_some() => rust_item(word),
            _ if self.at_plain_name() => {
                Some("a declaration starts with a keyword, such as `val`, `fun` or `datatype`")
            }
            _ => None,
        }
    }

    fn index_habit(&self, wanted: &str) -> Option<&'static str> {
        Some(match self.word() {
            "==" => "equality is written `=`",
            "!=" => "inequality is written `<>`",
            "&&" | "andalso" => "in an index, write `and`",
            "||" | "orelse" => "in an index, write `or`",
            "%" => "the remainder is written `mod`",
            "!" => "in an index, write `not`",
            "-" if wanted == "an index" => "ML negates with `~`",
            _ => return None,
        })
    }

    /// Rust's braces are read as a record, so the error comes a little after the word that is to blame.
    fn block_habit(&self) -> Option<&'static str> {
        let mut earlier = (0..REACH).map(|count| (count, self.word_back(count))).skip(usize::from(self.word() != "{"));
        let (brace, _) =
            earlier.by_ref().take_while(|(_, word)| !matches!(*word, "}" | "=" | ",")).find(|w| w.1 == "{")?;
        let is_head = |word: &&str| {
            starts_declaration(word)
                || matches!(*word, "match" | "if" | "then" | "else" | "while" | "do" | "case" | "of")
        };
        match (brace + 1..REACH).map(|count| self.word_back(count)).find(is_head)? {
            "match" | "case" => Some("ML writes `case x of A => a | B => b`"),
            "if" => Some("ML writes `if test then a else b`"),
            "while" => Some("ML writes `while test do (a; b)`"),
            "datatype" if brace == 0 => Some("ML writes `datatype t = A | B of int * bool | C of {x : int}`"),
            _ if self.word_back(brace + 1) == "unsafe" => Some("a trusted claim is written `unsafe (e : T)`"),
            _ if self.word() == ":" && brace == 2 => Some("a record is written `{x = 1, y = 2}`"),
            _ if brace > 0 && matches!(self.word_back(brace + 1), ")" | "else" | "then" | "=" | "=>") => {
                Some("braces make a record; a body is `= e`, and a block is `(a; b)` or `let … in … end`")
            }
            _ => None,
        }
    }

    fn token_habit(&self, wanted: &str) -> Option<&'static str> {
        let (previous, next) = (self.previous_word(), &*self.ahead(1).word);
        let wants_term = wanted == "an expression";
        let is_in_type = matches!(self.word_back(2), ":" | "of" | "->" | "*");
        Some(match self.word() {
            _ if previous == "let" && !self.at_end() => "ML writes `let val x = e in … end`",
            "let" if wanted == "a declaration or `in`" => "inside a `let`, each binding starts with `val` or `fun`",
            _ if wanted == "`else`" && self.word() != "." => "every `if` has an `else`; to do nothing, write `else ()`",
            "fn" | "case" | "if" | "raise" | "while" if wants_term || self.is_mid_line() => {
                if wanted == "`=>`" {
                    "an arm has no guard; test with `if` after the `=>`"
                } else {
                    "as an operand or argument, this form needs parentheses around it"
                }
            }
            "|" if wants_term => "a function is written `fn x => e`",
            "|" if matches!(previous, "of" | "=" | "fn" | "handle") => "there is no `|` before the first case",
            "|" if wanted == "`=>`" => "an arm has one pattern; write an arm for each",
            ")" | "]" | "}" if previous == "," => "ML allows no trailing comma",
            ")" | "end" if previous == ";" => "`;` separates steps, so there is none after the last",
            "(" if wanted == "a type" && next == ")" => "the type of `()` is `unit`",
            "(" if wanted == "the end of the declaration" => "a constructor's argument is written `C of int * bool`",
            "<" if is_in_type || wanted == "`=`" => "type arguments come first, as in `int list` and `'a tree`",
            "&" if wanted == "a type" => "ML has no references in types; leave out the `&`",
            "->" if wanted == "`=`" => "a result type is written `fun f x : int = …`",
            "->" | "=" if wanted == "`=>`" => "an arm is written `pattern => result`",
            "=>" if wanted == "`=`" => "a clause of a `fun` is written `f pattern = result`",
            "," if self.has_arrow_ahead() => "arms are separated by `|`",
            "." if next == "." && wanted == "a label" => "the rest of a record is written `...`",
            "." if matches!(self.ahead(1).kind, Kind::Int(_)) => "the first part of a tuple `p` is `#1 p`",
            "." if next != "." => "ML has no methods; write `f x` to call, and `#label r` for a field",
            "as" => "only a variable can stand before `as`, and ML has no casts",
            "and" if wanted.starts_with('`') => "`and` joins declarations; for booleans, write `andalso`",
            "all" | "exists" | "forall" if wanted == "a type" => "a quantifier is written `-all a : sort- T`",
            _ if wanted == "a parameter" => "a function takes at least `()`; a constant is declared with `val`",
            _ => return None,
        })
    }

    fn is_mid_line(&self) -> bool {
        let previous = self.at.checked_sub(1).map(|at| &self.tokens[at]);
        previous.is_some_and(|previous| previous.end.line == self.token().start.line)
    }

    fn has_arrow_ahead(&self) -> bool {
        let words = (1..12).map(|count| &*self.ahead(count).word);
        words.take_while(|word| *word != "fn" && !starts_declaration(word)).any(|word| word == "=>")
    }

    fn spelling_habit(&self, wanted: &str) -> Option<String> {
        let (token, word) = (self.token(), self.word());
        let sign = wanted.trim_matches('`');
        let wants_name = ["a pattern", "a parameter", "a label", "a function name", "a name"].contains(&wanted);
        match token.kind {
            Kind::Symbol if word.starts_with(sign) => {
                Some(format!("symbols that touch are read as one name; put a space after the `{sign}`"))
            }
            Kind::TypeVar if token.text.len() == 3 && token.text.ends_with('\'') => {
                Some(format!("in a file, a character is written `#\"{}\"`", &token.text[1..2]))
            }
            Kind::Name if wanted == "a pattern" && word.contains('.') => {
                Some("a constructor is named without its type".into())
            }
            Kind::Reserved if wants_name && self.blamed() == self.at && word.starts_with(char::is_alphabetic) => {
                Some(format!("`{word}` is a reserved word"))
            }
            _ => None,
        }
    }
}

fn rust_item(word: &str) -> Option<&'static str> {
    Some(match word {
        "let" | "const" | "static" => "a value is declared with `val x = e`",
        "fn" => "a function is declared with `fun f (x, y) = e`",
        "pub" => "every top-level name is public, unless `local … in … end` hides it",
        "enum" => "ML writes `datatype t = A | B of int * bool`",
        "struct" => "ML writes `type t = {x : int, y : int}`",
        "use" | "mod" | "impl" | "trait" => "Rust items go outside the block; `primitive val` calls a Rust function",
        "//" | "///" | "/*" | "/**" => "in a file, a comment is written `(* … *)`",
        _ => return None,
    })
}

fn is_module_word(word: &str) -> bool {
    matches!(word, "structure" | "signature" | "functor")
}
