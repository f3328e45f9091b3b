//! Giving the ML form when a mistake looks like a Rust habit.

use super::declaration::starts_declaration;
use super::{Failure, Parser};
use crate::syntax::error::Problem;
use crate::syntax::source::Kind;

/// How many tokens back a habit's first word is looked for.
const REACH: usize = 40;

const NEEDS_ELSE: &str = "every `if` has an `else`; to do nothing, write `else ()`";

impl Parser<'_> {
    pub(super) fn at_rust_item(&self) -> bool {
        rust_item(self.word()).is_some() && self.word() != "let" || is_module_word(self.word())
    }

    /// A Rust item after an expression is read as more of that expression, and fails somewhere further on.
    pub(super) fn swallowed_rust_item(&mut self, start: usize) -> Option<Box<Failure>> {
        let stopped = self.at;
        for at in start + 1..=stopped {
            self.jump(at);
            let before = &self.tokens[at - 1];
            let ends_term = match before.kind {
                Kind::Reserved => matches!(&*before.word, ")" | "]" | "}" | "end"),
                _ => self.scope.fixity(&before.word).is_none(),
            };
            let is_ml = self.word() == "let" && starts_declaration(&self.ahead(1).word);
            let is_item = rust_item(self.word()).is_some() || is_module_word(self.word());
            if is_item && ends_term && !is_ml && self.starts_line_like(start) {
                return Some(self.expected("a declaration"));
            }
        }
        None
    }

    pub(super) fn habit(&self, wanted: &str) -> Option<String> {
        let help = match wanted {
            "a declaration" => self.declaration_habit(),
            "an index" | "`]`" | "`}`" | "`,` or `)`" => self.index_habit(wanted),
            _ => None,
        };
        let help = help.or_else(|| self.term_habit(wanted).or(self.pattern_habit(wanted)).or(self.type_habit(wanted)));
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

    /// Rust's braces are read as a record, so the error comes a little after the brace that is to blame.
    pub(super) fn misused_braces(&self) -> Option<Box<Failure>> {
        let is_first_field = |count: &usize| *count == 0 || !matches!(self.word_back(*count), "}" | "=" | "," | ":");
        let brace = (0..REACH).take_while(is_first_field).find(|count| self.word_back(*count) == "{")?;
        let is_head = |word: &&str| {
            starts_declaration(word)
                || matches!(*word, "match" | "if" | "then" | "else" | "while" | "do" | "case" | "of")
        };
        let (before, head) =
            (self.word_back(brace + 1), (brace + 1..REACH).map(|count| self.word_back(count)).find(is_head)?);
        let is_record = brace == 2 && matches!(self.word(), ":" | ",");
        let help = match head {
            _ if before == "unsafe" => "a trusted claim is written `unsafe (e : T)`",
            "datatype" if brace == 0 => "ML writes `datatype t = A | B of int * bool | C of {x : int}`",
            "match" | "case" if !is_record => "ML writes `case x of A => a | B => b`",
            "if" => "ML writes `if test then a else b`",
            "while" => "ML writes `while test do (a; b)`",
            "fun" if brace == 0 || (before == ")" && !is_record) => "a function's body follows `=`",
            "else" | "then" | "fun" | "val" | "of" | "do" if brace > 0 && !is_record && self.is_in_term_at(brace) => {
                "a block is written `(a; b)` or `let val x = a in b end`"
            }
            _ => return None,
        };
        Some(self.fail(self.at - brace, Problem::Braces(help)))
    }

    /// Whether the brace this many tokens back stands where only a term can.
    fn is_in_term_at(&self, brace: usize) -> bool {
        matches!(self.word_back(brace + 1), "else" | "then" | "do" | "=" | "=>")
    }

    fn term_habit(&self, wanted: &str) -> Option<&'static str> {
        let (previous, next, wants_term) = (self.previous_word(), self.ahead(1), wanted == "an expression");
        let ends_term =
            matches!(wanted, "the end of the declaration" | "a declaration or `in`" | "`end`" | "`)`" | "`,` or `]`");
        Some(match self.word() {
            "//" | "///" | "/*" | "pub" => return rust_item(self.word()),
            _ if previous == "let" && self.token().is_name() => "ML writes `let val x = e in … end`",
            "(" | "_" if previous == "let" => "ML writes `let val x = e in … end`",
            "let" if wanted == "a declaration or `in`" => "inside a `let`, each binding starts with `val` or `fun`",
            ";" if wanted == "`else`" && self.is_ahead("else", &["if"]) => "several steps go in parentheses: `(a; b)`",
            ";" | ")" | "end" | "|" | "in" if wanted == "`else`" => NEEDS_ELSE,
            _ if wanted == "`else`" && self.blamed() < self.at => NEEDS_ELSE,
            "fn" | "case" | "if" | "raise" | "while" if wants_term || (ends_term && self.is_mid_line()) => {
                "as an operand or argument, this form needs parentheses around it"
            }
            "|" if wants_term && self.is_ahead("|", &["=", "=>"]) => "a function is written `fn x => e`",
            ")" | "]" | "}" if previous == "," => "ML allows no trailing comma",
            ")" | "end" if previous == ";" && wants_term => "`;` separates steps, so there is none after the last",
            "end" | "in" if wanted == "the end of the declaration" => "no `let` or `local` is open here",
            ":" if wanted == "`=`" && matches!(self.word_back(2), "{" | ",") => "a record is written `{x = 1, y = 2}`",
            "." if matches!(next.kind, Kind::Int(_)) => "the first part of a tuple `p` is `#1 p`",
            "." if next.is_name() => "ML has no methods; write `f x` to call, and `#label r` for a field",
            "and" if matches!(wanted, "`then`" | "`do`" | "`)`") => "for booleans, write `andalso`",
            _ => return None,
        })
    }

    fn pattern_habit(&self, wanted: &str) -> Option<&'static str> {
        Some(match (self.word(), wanted) {
            ("if", "`=>`") => "an arm has no guard; test with `if` after the `=>`",
            ("|", "a pattern" | "a constructor") if self.previous_word() != "|" => {
                "there is no `|` before the first case"
            }
            ("|", "`=>`") => "an arm has one pattern; write an arm for each",
            ("->" | "=", "`=>`") => "an arm is written `pattern => result`",
            ("=>", "`=`") => "a clause of a `fun` is written `f pattern = result`",
            (",", _) if self.is_ahead("=>", &["fn", "of", "handle"]) => "arms are separated by `|`",
            (".", "a label") => "the rest of a record is written `...`",
            ("as", "the end of the pattern") => "only a variable can stand before `as`",
            ("=" | ":", "a parameter") => "a function takes at least `()`; a constant is declared with `val`",
            _ => return None,
        })
    }

    fn type_habit(&self, wanted: &str) -> Option<&'static str> {
        let (next, before_name) = (&*self.ahead(1).word, self.word_back(2));
        Some(match self.word() {
            "(" if wanted == "a type" && next == ")" => "the type of `()` is `unit`",
            "(" if matches!(before_name, "=" | "|" | "exception") && wanted == "the end of the declaration" => {
                "a constructor's argument is written `C of int * bool`"
            }
            "<" if matches!(before_name, ":" | "of" | "->" | "*" | "datatype" | "type" | "fun") => {
                "type arguments come first, as in `int list` and `'a tree`"
            }
            "&" if wanted == "a type" && !self.is_spaced_after() => "ML has no references in types; leave out the `&`",
            "->" if wanted == "`=`" => "a result type is written `fun f x : int = …`",
            ":" | "," if matches!(before_name, "all" | "exists" | "forall") && self.word_back(3) != "-" => {
                "a quantifier is written `-all a : sort- T` or `-exists a : sort- T`"
            }
            _ => return None,
        })
    }

    pub(super) fn is_mid_line(&self) -> bool {
        let previous = self.at.checked_sub(1).map(|at| &self.tokens[at]);
        previous.is_some_and(|previous| previous.end.line == self.token().start.line)
    }

    fn is_spaced_after(&self) -> bool {
        self.token().end != self.ahead(1).start
    }

    /// Whether `wanted` comes soon, before any of `stops`.
    fn is_ahead(&self, wanted: &str, stops: &[&str]) -> bool {
        let words = (1..REACH).map(|count| &*self.ahead(count).word);
        words.take_while(|word| !stops.contains(word) && !starts_declaration(word)).any(|word| word == wanted)
    }

    /// In `val a=~1` the symbol `=~` is read as a variable, and the sign is missed only later.
    pub(super) fn glued_sign(&self, wanted: &str) -> Option<Box<Failure>> {
        let sign = ["=", "=>"].into_iter().find(|sign| *sign == wanted.trim_matches('`'))?;
        let in_head =
            |count: &usize| *count == 0 || !matches!(self.word_back(*count), "val" | "fun" | "fn" | "|" | "=");
        let is_glued = |word: &str| word.starts_with(sign) && !matches!(word, "=" | "=>" | "==");
        let back = (0..REACH).take_while(in_head).find(|count| is_glued(self.word_back(*count)))?;
        let help = Some(format!("symbols that touch are read as one name; put a space after the `{sign}`"));
        let found = format!("`{}`", self.word_back(back));
        Some(self.fail(self.at - back, Problem::Expected { wanted: wanted.into(), found, opened: None, help }))
    }

    fn spelling_habit(&self, wanted: &str) -> Option<String> {
        let (token, word) = (self.token(), self.word());
        let wants_name = ["a pattern", "a parameter", "a label", "a function name", "a name"].contains(&wanted);
        match token.kind {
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

pub(super) fn is_module_word(word: &str) -> bool {
    matches!(word, "structure" | "signature" | "functor")
}
