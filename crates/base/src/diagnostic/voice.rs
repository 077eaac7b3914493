//! Puts diagnostics into words: in the terms of one front end, in one language, and in the user's units.

use std::fmt::Write;

use super::wording::{Piece, Wording, pieces};
use super::{Body, Diagnostic, Place, Units, Value};
use crate::{Exact, OpeningUnit, Short};

/// Finds the label of an option, or the translation of a phrase.
type LookUp = fn(&str) -> Option<&'static str>;

/// Python's reserved words among the options. Their keywords end in an underscore.
const RESERVED_IN_PYTHON: [&str; 3] = ["as", "class", "from"];
/// The options that take no value.
const SWITCHES: [&str; 9] = [
    "hidden",
    "monotone",
    "moving-disc",
    "steam",
    "calibrate",
    "verbose",
    "allow-falling",
    "keep-outliers",
    "keep-strays",
];
const USUAL_DIGITS: usize = 4;

/// How a front end calls an option.
#[derive(Debug, Clone, Copy, Default)]
enum Terms {
    #[default]
    Flags,
    Keywords,
    Fields(LookUp),
    /// The same, as a list of each option and its label.
    ListedFields(&'static [(String, String)]),
    /// A reader of a document can set no option.
    None,
}

/// How diagnostics are put into words. The default is the command line's.
#[derive(Debug, Clone, Default)]
pub struct Voice {
    terms: Terms,
    phrases: Option<LookUp>,
    units: Units,
    is_terse: bool,
}

/// Earlier releases and other programs end a sentence with advice on flags. Only such ready-made sentences are cut.
fn without_flags(sentence: &str) -> &str {
    let advice = sentence.find(" --").and_then(|flag| sentence[..flag].rfind("; "));
    &sentence[..advice.unwrap_or(sentence.len())]
}

fn push_number(text: &mut String, number: f64, format: &str) {
    match (format, format.strip_prefix('.')) {
        ("exact", _) => Exact(number).push_to(text),
        // Writing to a string cannot fail.
        (_, Some(places)) => _ = write!(text, "{number:.*}", places.parse().unwrap_or(0)),
        (digits, None) => Exact(Short(number).rounded(digits.parse().unwrap_or(USUAL_DIGITS))).push_to(text),
    }
}

impl Voice {
    /// Options are flags: `--valve-size`.
    pub fn command_line() -> Self {
        Self::default()
    }

    /// Options are keywords: `valve_size=…`.
    pub fn python() -> Self {
        Self { terms: Terms::Keywords, ..Self::default() }
    }

    /// Options are the fields of a form. `label` gives `None` for an option that the form lacks, and a remedy
    /// that needs such an option is left out.
    pub fn form(label: fn(&str) -> Option<&'static str>) -> Self {
        Self { terms: Terms::Fields(label), ..Self::default() }
    }

    /// The same for a form that lists its fields, each as its option and its label.
    pub fn listed_form(fields: &'static [(String, String)]) -> Self {
        Self { terms: Terms::ListedFields(fields), ..Self::default() }
    }

    /// For a document, whose reader can set no option.
    pub fn reader() -> Self {
        Self { terms: Terms::None, ..Self::default() }
    }

    /// Says only what happened, and never what to do.
    #[must_use]
    pub fn terse(self) -> Self {
        Self { is_terse: true, ..self }
    }

    /// Speaks another language. `phrases` finds a sentence by the name of its wording, and any other words by
    /// their English. What it does not find stays in English.
    #[must_use]
    pub fn translated(self, phrases: fn(&str) -> Option<&'static str>) -> Self {
        Self { phrases: Some(phrases), ..self }
    }

    /// Shows quantities in these units, unless it has a unit for them already.
    #[must_use]
    pub fn with_units(self, units: &Units) -> Self {
        Self { units: self.units.or(units), ..self }
    }

    /// The units that it shows quantities in.
    pub fn units(&self) -> &Units {
        &self.units
    }

    /// What happened and what to do, without the place.
    pub fn message(&self, diagnostic: &Diagnostic) -> String {
        let mut text = String::new();
        self.push_message(&mut text, diagnostic);
        text
    }

    /// The place and the message.
    pub fn line(&self, diagnostic: &Diagnostic) -> String {
        let mut text = self.place(diagnostic.place());
        text.push_str(if text.is_empty() { "" } else { ": " });
        self.push_message(&mut text, diagnostic);
        text
    }

    /// Such as `a.csv: valve "A", row 4, column B "kv"`.
    pub fn place(&self, place: &Place) -> String {
        let parts = [place.source.clone().unwrap_or_default(), self.place_in_source(place)];
        parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
    }

    /// The same without the file.
    pub fn place_in_source(&self, place: &Place) -> String {
        let parts = [
            place.valve.as_ref().map(|name| self.phrase("valve \"{}\"", &[name])),
            place.tag.as_ref().map(|tag| self.phrase("tag \"{}\"", &[tag])),
            place.row.map(|row| self.phrase("row {}", &[&row.to_string()])),
            place.column.as_ref().map(|column| self.phrase("column {}", &[column])),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// A phrase in this voice's language, with a text for each `{}` in it.
    pub fn phrase(&self, english: &str, blanks: &[&str]) -> String {
        let blanks = blanks.iter().copied().chain(std::iter::repeat(""));
        self.look_up(english).unwrap_or(english).split("{}").zip(blanks).flat_map(<[&str; 2]>::from).collect()
    }

    /// An opening in words, such as `2.5 turns`.
    pub fn opening(&self, opening: f64, unit: OpeningUnit) -> String {
        let mut text = String::new();
        self.push_opening(&mut text, opening, unit);
        text
    }

    fn push_opening(&self, text: &mut String, opening: f64, unit: OpeningUnit) {
        let phrase = self.look_up(unit.phrase(opening)).unwrap_or(unit.phrase(opening));
        let Some(blank) = phrase.bytes().position(|byte| byte == b'{') else { return text.push_str(phrase) };
        text.push_str(&phrase[..blank]);
        push_number(text, opening, "");
        text.push_str(phrase[blank..].strip_prefix("{}").unwrap_or_default());
    }

    /// A sentence that has options such as `<valve-size>`, and no fields.
    pub fn advice(&self, sentence: &str) -> String {
        let mut text = String::new();
        for piece in pieces(sentence) {
            match piece {
                Piece::Words(words) | Piece::Field { name: words, .. } => text.push_str(words),
                Piece::Option { name, value } => text.push_str(&self.option(name, value)),
            }
        }
        text
    }

    /// An option as this front end calls it, with a value if one is given.
    pub fn option(&self, name: &str, value: Option<&str>) -> String {
        match (self.terms, value) {
            (Terms::Flags, None) => format!("--{name}"),
            (Terms::Flags, Some(value)) => format!("--{name} {value}"),
            (Terms::Keywords, _) => {
                let keyword = name.replace('-', "_") + if RESERVED_IN_PYTHON.contains(&name) { "_" } else { "" };
                let open_value = if SWITCHES.contains(&name) { "True" } else { "…" };
                format!("{keyword}={}", value.map_or(open_value.to_owned(), |value| format!("\"{value}\"")))
            }
            (_, None) => format!("“{}”", self.label(name)),
            (_, Some(value)) => format!("“{}” as {}", self.label(name), value.replace('-', " ")),
        }
    }

    fn field(&self, option: &str) -> Option<&'static str> {
        match self.terms {
            Terms::Fields(label) => label(option),
            Terms::ListedFields(fields) => fields.iter().find(|(name, _)| name == option).map(|(_, label)| &**label),
            _ => None,
        }
    }

    fn label(&self, option: &str) -> String {
        self.field(option).map_or_else(|| option.replace('-', " "), str::to_owned)
    }

    fn has_option(&self, name: &str) -> bool {
        match self.terms {
            Terms::Flags => true,
            // Python has no switch for how messages are printed.
            Terms::Keywords => name != "verbose",
            Terms::Fields(_) | Terms::ListedFields(_) => self.field(name).is_some(),
            Terms::None => false,
        }
    }

    fn look_up(&self, key: &str) -> Option<&'static str> {
        self.phrases.and_then(|phrases| phrases(key))
    }

    /// Appends what [`Voice::message`] gives.
    pub fn push_message(&self, text: &mut String, diagnostic: &Diagnostic) {
        match &diagnostic.0.units {
            Some(units) => Self { units: units.clone().or(&self.units), ..*self }.push_words(text, diagnostic),
            None => self.push_words(text, diagnostic),
        }
    }

    fn push_words(&self, text: &mut String, diagnostic: &Diagnostic) {
        text.extend(diagnostic.0.topic.iter().flat_map(|topic| [&**topic, ": "]));
        let (wording, values) = match (&diagnostic.0.body, self.terms) {
            (Body::Worded(wording, values), _) => (*wording, values),
            (Body::Sentence { text: sentence, .. }, Terms::Flags) => return text.push_str(sentence),
            (Body::Sentence { text: sentence, .. }, _) => return text.push_str(without_flags(sentence)),
        };
        if let Some(translated) = self.look_up(wording.name) {
            return self.push_sentence(text, pieces(translated), wording, values);
        }
        self.push_sentence(text, wording.statement_in_pieces(), wording, values);
        let can_be_followed = |remedy: &&&str| wording.options(remedy, values).iter().all(|name| self.has_option(name));
        if let Some(remedy) = wording.remedies.iter().find(can_be_followed).filter(|_| !self.is_terse) {
            text.push_str("; ");
            self.push_sentence(text, pieces(remedy), wording, values);
        }
    }

    fn push_sentence<'a>(
        &self,
        text: &mut String,
        sentence: impl Iterator<Item = Piece<'a>>,
        wording: &Wording,
        values: &[Value],
    ) {
        for piece in sentence {
            match piece {
                Piece::Words(words) => text.push_str(words),
                Piece::Option { name, value } => text.push_str(&self.option(name, value)),
                Piece::Field { name, format } => {
                    wording.value(name, values).into_iter().for_each(|value| self.push_value(text, value, format));
                }
            }
        }
    }

    fn push_value(&self, text: &mut String, value: &Value, format: &str) {
        if let Some((one, several)) =
            Some(format).filter(|format| format.len() > 1).and_then(|words| words.split_once('/'))
        {
            let is_one =
                matches!(value, Value::List { items, more: 0 } if items.len() == 1) || *value == Value::Number(1.0);
            return text.push_str(if is_one { one } else { several });
        }
        match value {
            Value::Number(number) => push_number(text, *number, format),
            Value::Text(words) => text.push_str(words),
            Value::Term(words) => text.push_str(self.look_up(words).unwrap_or(words)),
            Value::Opening { opening, unit } => self.push_opening(text, *opening, *unit),
            Value::Quantity { value, unit: measure } => {
                push_number(text, self.units.express(*measure, *value), format);
                text.extend([" ", self.units.symbol(*measure)]);
            }
            Value::Cell { row, column, text: content } => {
                let place = self.place_in_source(&Place::default().at_row(*row).in_column(column));
                let quoted = |content: &String| self.phrase("\"{}\" in {}", &[content, &place]);
                text.push_str(&content.as_ref().map_or(place.clone(), quoted));
            }
            Value::Option { option } => text.push_str(&self.option(option, None)),
            Value::List { items, more } => self.push_list(text, items, *more, format),
            Value::Cause(cause) => self.push_message(text, cause),
        }
    }

    /// `format` is `and` or `or` for a list that ends with that word.
    fn push_list(&self, text: &mut String, items: &[Value], more: usize, format: &str) {
        let last_link =
            if more == 0 && ["and", "or"].contains(&format) { format!(" {format} ") } else { ", ".to_owned() };
        for (position, item) in items.iter().enumerate() {
            text.push_str(match position {
                0 => "",
                _ if position + 1 == items.len() => self.look_up(&last_link).unwrap_or(&last_link),
                _ => ", ",
            });
            self.push_value(text, item, "");
        }
        if more > 0 {
            text.extend([" ".to_owned(), self.phrase("and {} more", &[&more.to_string()])]);
        }
    }
}
