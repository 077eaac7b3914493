//! The sentences of diagnostics, with blanks for their values and options.
//!
//! | In a sentence | Stands for |
//! |---|---|
//! | `{value}` | That field; a number has four significant digits |
//! | `{value:2}`, `{value:.1}`, `{value:exact}` | Two significant digits; one decimal; every digit |
//! | `{count:row/rows}` | The first word if the field is 1, and else the second |
//! | `<valve-size>`, `<coefficient=kv>` | An option, and an option with its value |

use std::sync::OnceLock;

use super::{Code, Value};

/// One way in which a code is put into words.
pub(super) struct Wording {
    /// Translations and saved catalogues find it by this name.
    pub name: &'static str,
    pub code: Code,
    pub fields: &'static [&'static str],
    /// What happened.
    pub statement: &'static str,
    /// What to do. A front end gives the first one whose options it has.
    pub remedies: &'static [&'static str],
    /// Its message on the command line, if it has no fields and has been asked for as [fixed](super::fixed) text.
    pub text: OnceLock<String>,
    /// Its statement in pieces, once it has been said. A large catalogue says one a million times.
    pub stated_pieces: OnceLock<Vec<Piece<'static>>>,
}

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Words(&'a str),
    Field { name: &'a str, format: &'a str },
    Option { name: &'a str, value: Option<&'a str> },
}

pub(super) fn pieces(mut sentence: &str) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        // The marks are ASCII, and bytes are searched far faster than letters.
        let find = |text: &str, marks: [u8; 2]| text.bytes().position(|byte| byte == marks[0] || byte == marks[1]);
        let closing = match sentence.as_bytes().first()? {
            b'{' => b'}',
            b'<' => b'>',
            _ => {
                let (words, rest) = sentence.split_at(find(sentence, *b"{<").unwrap_or(sentence.len()));
                sentence = rest;
                return Some(Piece::Words(words));
            }
        };
        let end = find(sentence, [closing; 2])?;
        let inside = &sentence[1..end];
        sentence = &sentence[end + 1..];
        let (name, value) =
            find(inside, *b":=").map_or((inside, None), |mark| (&inside[..mark], Some(&inside[mark + 1..])));
        Some(match closing {
            b'}' => Piece::Field { name, format: value.unwrap_or_default() },
            _ => Piece::Option { name, value },
        })
    })
}

impl Wording {
    pub fn statement_in_pieces(&self) -> impl Iterator<Item = Piece<'static>> {
        self.stated_pieces.get_or_init(|| pieces(self.statement).collect()).iter().copied()
    }

    pub fn value<'v>(&self, field: &str, values: &'v [Value]) -> Option<&'v Value> {
        values.get(self.fields.iter().position(|known| *known == field)?)
    }

    /// The options that one of its sentences names.
    pub fn options<'a>(&self, sentence: &'a str, values: &'a [Value]) -> Vec<&'a str> {
        fn add_options<'a>(value: &'a Value, options: &mut Vec<&'a str>) {
            match value {
                Value::Option { option } => options.push(option),
                Value::List { items, .. } => items.iter().for_each(|item| add_options(item, options)),
                _ => {}
            }
        }
        let mut options = Vec::new();
        for piece in pieces(sentence) {
            match piece {
                Piece::Option { name, .. } => options.push(name),
                Piece::Field { name, .. } => {
                    self.value(name, values).into_iter().for_each(|value| add_options(value, &mut options));
                }
                Piece::Words(_) => {}
            }
        }
        options.dedup();
        options
    }
}

/// Declares the wordings of a module, as `name(fields) Code: "statement" => "remedy";`, and `WORDINGS`, their list.
macro_rules! declare {
    ($($name:ident($($field:ident),*) $code:ident: $statement:literal $(=> $remedy:literal)*;)+) => {
        #[expect(non_upper_case_globals, reason = "each has the name of its function")]
        mod declared {
            use $crate::diagnostic::{Code, wording::Wording};
            $(pub(in $crate::diagnostic) static $name: Wording = Wording {
                name: stringify!($name),
                code: Code::$code,
                fields: &[$(stringify!($field)),*],
                statement: $statement,
                remedies: &[$($remedy),*],
                text: std::sync::OnceLock::new(),
                stated_pieces: std::sync::OnceLock::new(),
            };)+
        }
        pub(in $crate::diagnostic) static WORDINGS: &[&$crate::diagnostic::wording::Wording] = &[$(&declared::$name),+];
    };
}

/// The same, with a function for each wording that makes its diagnostic.
macro_rules! wordings {
    ($($name:ident($($field:ident),*) $code:ident: $statement:literal $(=> $remedy:literal)*;)+) => {
        $crate::diagnostic::wording::declare! { $($name($($field),*) $code: $statement $(=> $remedy)*;)+ }
        $(
            #[doc = concat!("```text\n", $statement, "\n```")]
            pub fn $name($($field: impl Into<$crate::Value>),*) -> $crate::Diagnostic {
                $crate::Diagnostic::worded(&declared::$name, vec![$($field.into()),*])
            }
        )+
    };
}

pub(super) use {declare, wordings};
