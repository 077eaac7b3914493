//! The columns of results, each described once for the terminal, spreadsheets, pages and the browser.

pub mod known;

use std::borrow::Cow;

use crate::Short;

/// From here on, digits are hard to count, and a number is written with an exponent.
const LARGE: f64 = 1e7;
/// A figure with more digits than this was worked out, and not printed by a maker.
const MOST_PRINTED_DIGITS: usize = 6;
/// A printed figure is off by no more than this share after it was converted to another unit and back.
const ROUND_TRIP_ERROR: f64 = 1e-12;

/// How many digits of a number mean something to a reader. Files for programs have them all.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Digits {
    /// This many significant digits, but every digit before the point.
    Significant(usize),
    /// This many significant digits, with zeros for the rest: 183000 for 182750.
    Leading(usize),
    /// This many decimals.
    Decimals(usize),
    /// Every digit of a figure that a maker has printed, such as 117.69; of any other, this many significant ones.
    AsPrinted(usize),
}

/// A key that no column of results has.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("no column of results has the key \"{0}\"")]
pub struct UnknownColumn(String);

impl UnknownColumn {
    #[doc(hidden)]
    pub fn new(key: &str) -> Self {
        Self(key.to_owned())
    }
}

/// A column of results: its key for programs, and its label, unit and digits for people.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Column {
    key: Cow<'static, str>,
    /// `None` for a column of the user's, whose header is both.
    label: Option<&'static str>,
    unit: &'static str,
    /// `None` for a column of sentences.
    digits: Option<Digits>,
}

impl Column {
    const fn described(key: &'static str, label: &'static str, unit: &'static str, digits: Option<Digits>) -> Self {
        Self { key: Cow::Borrowed(key), label: Some(label), unit, digits }
    }

    /// The column that has this key in CSV and JSON.
    pub fn with_key(key: &str) -> Result<Self, UnknownColumn> {
        Self::all().find(|column| column.key == key).cloned().ok_or_else(|| UnknownColumn(key.to_owned()))
    }

    /// Every column that valvefit describes.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        known::ALL.iter()
    }

    /// A column under a header of the user's, or one that is made of a valve's name. It is shown as it is written.
    pub fn headed(header: impl Into<String>) -> Self {
        Self { key: header.into().into(), label: None, unit: "", digits: Some(Digits::Significant(4)) }
    }

    /// Its header in CSV, such as `flow_m3h`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Such as `Flow`.
    pub fn label(&self) -> &str {
        self.label.unwrap_or(&self.key)
    }

    /// Such as `m³/h`; empty if it has none.
    pub fn unit(&self) -> &'static str {
        self.unit
    }

    /// The label and the unit, such as `Flow (m³/h)`.
    pub fn heading(&self) -> String {
        if self.unit.is_empty() { self.label().to_owned() } else { format!("{} ({})", self.label(), self.unit) }
    }

    /// Whether valvefit describes it, and it is not a column of the user's.
    pub fn is_described(&self) -> bool {
        self.label.is_some()
    }

    /// Whether it holds sentences or formulas, which may be too long to stand beside other columns.
    pub fn is_prose(&self) -> bool {
        self.digits.is_none()
    }

    /// The digits of its numbers.
    pub fn digits(&self) -> Digits {
        self.digits.unwrap_or(Digits::Significant(4))
    }

    /// A number as people are shown it.
    pub fn figure(&self, number: f64) -> String {
        let is_printed = (Short(number).rounded(MOST_PRINTED_DIGITS) - number).abs() <= ROUND_TRIP_ERROR * number.abs();
        match self.digits() {
            _ if number.abs() >= LARGE => format!("{number:.3e}"),
            Digits::Decimals(places) => {
                let text = format!("{number:.places$}");
                if text.parse() == Ok(0.0) { text.replace('-', "") } else { text }
            }
            Digits::Leading(digits) if number.abs() >= 10_f64.powi(digits as i32) => {
                let step = 10_f64.powf(number.abs().log10().floor() + 1.0 - digits as f64);
                format!("{:.0}", (number / step).round() * step)
            }
            Digits::AsPrinted(_) if is_printed => format!("{:.MOST_PRINTED_DIGITS$}", Short(number)),
            Digits::Significant(digits) | Digits::Leading(digits) | Digits::AsPrinted(digits) => {
                format!("{:.digits$}", Short(number))
            }
        }
    }

    /// The same with its unit.
    pub fn figure_with_unit(&self, number: f64) -> String {
        format!("{} {}", self.figure(number), self.unit).trim_end().to_owned()
    }

    /// A text as people are shown it. The keywords of coefficients become their symbols.
    pub fn words<'a>(&self, text: &'a str) -> &'a str {
        match text {
            _ if *self != known::COEFFICIENT_UNIT => text,
            "kv" => "Kv",
            "cv" => "Cv",
            "cv-uk" => "Cv (UK)",
            _ => text,
        }
    }
}
