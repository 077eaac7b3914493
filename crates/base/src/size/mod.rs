//! The nominal size of a valve, and the one parser of it.

mod mention;
mod series;

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::{Exact, keywords};
use mention::{Marking, Mention};

keywords! {
    /// What a size is in, where only its number is written.
    SizeUnit {
        /// The number is the DN.
        Millimetres = "mm",
        /// The number is the NPS.
        Inches = "inch",
    }
}

/// Why a text gives no size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.words())]
#[non_exhaustive]
pub enum SizeError {
    /// It has no number that is marked as a size.
    NotASize,
    /// It is a bare number that is a size both in mm and in inches.
    UnitInDoubt,
    /// It gives several sizes, or a range of them.
    SeveralSizes,
    /// The number is beyond the smallest or the largest valves that are made.
    NoSuchSize,
}

impl SizeError {
    /// What is wrong, as words that follow the quoted text.
    pub fn words(self) -> &'static str {
        match self {
            Self::NotASize => "is not a valve size",
            Self::UnitInDoubt => "could be mm or inches",
            Self::SeveralSizes => "gives more than one size",
            Self::NoSuchSize => "gives a size that no valve has",
        }
    }
}

/// The nominal size of a valve. `DN50`, `50 mm`, `50A`, `2"` and `NPS 2` are all the same one.
#[derive(Debug, Clone, Copy)]
pub struct NominalSize {
    /// The DN.
    dn: f32,
    /// The size in inches, if it was written in inches; else zero.
    inches: f32,
}

/// A size that is part of a longer text.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SizeInName {
    /// The size.
    pub size: NominalSize,
    /// The bytes of the text that give it.
    pub span: Range<usize>,
    /// Whether it is only a length in mm, which could as well be a stroke or a seat's bore.
    pub is_a_length: bool,
}

impl NominalSize {
    /// The size that this number is in this unit.
    pub fn new(number: f64, unit: SizeUnit) -> Result<Self, SizeError> {
        let (dn, inches) = match unit {
            SizeUnit::Inches => (series::dn_of_inches(number), number),
            SizeUnit::Millimetres => {
                series::inches_in(number).map_or((number, 0.0), |inches| (series::dn_of_inches(inches), inches))
            }
        };
        let is_made = (series::SMALLEST_DN..=series::LARGEST_DN).contains(&dn);
        is_made.then_some(Self { dn: dn as f32, inches: inches as f32 }).ok_or(SizeError::NoSuchSize)
    }

    /// Reads a text that is meant as a size, such as a cell of a column of sizes. `unit` is that of a bare number.
    /// Without it, a bare number has the unit that [`SizeUnit::of_numbers`] finds.
    pub fn parse(text: &str, unit: Option<SizeUnit>) -> Result<Self, SizeError> {
        let bare = |number: f64| {
            let doubt = if number > 0.0 { SizeError::UnitInDoubt } else { SizeError::NoSuchSize };
            Self::new(number, unit.or(SizeUnit::of_numbers([number])).ok_or(doubt)?)
        };
        if let Some(number) = mention::plain_number(text) {
            return bare(number);
        }
        let mentions = mention::in_size_cell(text);
        // As in `3 (80)`, each number gives the other its unit.
        if let [Mention { marking: None, number: a, .. }, Mention { marking: None, number: b, .. }] = mentions[..]
            && series::is_standard_inches(a.min(b))
            && series::dn_of_inches(a.min(b)) == a.max(b)
        {
            return Self::new(a.max(b), SizeUnit::Millimetres);
        }
        match (agreed(&mentions)?, mentions.first()) {
            (Some(found), _) => Ok(found.size),
            (None, Some(first)) if first.is_one_of_several => Err(SizeError::SeveralSizes),
            (None, Some(first)) if mentions.len() == 1 && first.stands_alone => bare(first.number),
            (None, _) => Err(SizeError::NotASize),
        }
    }

    /// Finds the size in a name or a title. Only a number that is marked as a size counts, so a model number never does.
    pub fn find_in(text: &str) -> Result<Option<SizeInName>, SizeError> {
        if let Some((dn, span)) = mention::closing_dn(text) {
            return Ok(Some(SizeInName { size: Self::new(dn, SizeUnit::Millimetres)?, span, is_a_length: false }));
        }
        if mention::may_have_one(text) { agreed(&mention::in_name(text)) } else { Ok(None) }
    }

    /// The number of a size cell that has no unit of its own.
    pub fn bare_number(text: &str) -> Option<f64> {
        mention::plain_number(text).or_else(|| match mention::in_size_cell(text)[..] {
            [Mention { marking: None, stands_alone: true, number, .. }] => Some(number),
            _ => None,
        })
    }

    /// The DN, which is about the bore in mm.
    pub fn dn(self) -> f64 {
        widened(self.dn)
    }

    /// The length that was written, in mm: 50 for DN50, and 50.8 for 2 inches.
    pub fn written_mm(self) -> f64 {
        if self.inches > 0.0 { series::MM_IN_AN_INCH * widened(self.inches) } else { self.dn() }
    }

    /// Whether it is one of the usual series of DN and NPS.
    pub fn is_standard(self) -> bool {
        series::is_standard_dn(self.dn()) && (self.inches == 0.0 || series::is_standard_inches(widened(self.inches)))
    }
}

/// Sizes are kept in single precision, which holds the four decimals that any of them needs.
fn widened(number: f32) -> f64 {
    let scale = if number < 100.0 { 1e4 } else { 1e2 };
    (f64::from(number) * scale).round() / scale
}

/// The one size that the marked numbers of a text give.
fn agreed(mentions: &[Mention]) -> Result<Option<SizeInName>, SizeError> {
    let strongest = mentions.iter().filter_map(|mention| mention.marking).map(Marking::strength).max();
    let mut found: Option<SizeInName> = None;
    for mention in mentions {
        let Some(marking) = mention.marking.filter(|marking| Some(marking.strength()) == strongest) else { continue };
        let size = NominalSize::new(mention.number, marking.unit())?;
        match &mut found {
            _ if mention.is_one_of_several => return Err(SizeError::SeveralSizes),
            Some(first) if first.size != size => return Err(SizeError::SeveralSizes),
            Some(first) => first.span.end = mention.span.end,
            None => {
                found = Some(SizeInName { size, span: mention.span.clone(), is_a_length: marking == Marking::Length });
            }
        }
    }
    Ok(found)
}

impl SizeUnit {
    /// The unit that the bare numbers of one table have to be in: 2, 3, 6 are inches, and 6, 15, 25 are mm.
    /// `None` if they fit both units, as 6, 8, 10 do, or if some need one unit and some the other.
    pub fn of_numbers(numbers: impl IntoIterator<Item = f64>) -> Option<Self> {
        let numbers: Vec<f64> = numbers.into_iter().collect();
        let mut needed = numbers.iter().copied().filter_map(series::only_unit_of);
        if needed.clone().any(|unit| unit == Self::Inches) {
            return numbers.iter().all(|&number| series::could_end_a_range_in_inches(number)).then_some(Self::Inches);
        }
        needed.next()
    }
}

/// Sizes are equal however they were written.
impl PartialEq for NominalSize {
    fn eq(&self, other: &Self) -> bool {
        self.dn == other.dn
    }
}

impl Eq for NominalSize {}

impl std::hash::Hash for NominalSize {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        hasher.write_u32(self.dn.to_bits());
    }
}

impl FromStr for NominalSize {
    type Err = SizeError;

    fn from_str(text: &str) -> Result<Self, SizeError> {
        Self::parse(text, None)
    }
}

impl fmt::Display for NominalSize {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "DN{}", Exact(self.dn()))
    }
}

/// As its DN.
impl Serialize for NominalSize {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.dn())
    }
}

#[cfg(test)]
mod tests {
    use super::{NominalSize, agreed, mention};

    #[test]
    fn the_short_cuts_find_what_the_closer_look_finds() {
        let pieces = ["DN", " DN50", " DN 8", "PN", "NPS", "B", "1", "50", "/", "-", " ", "x", "\"", "mm", "in", "A"];
        let mut rng = fastrand::Rng::with_seed(50);
        for _ in 0..50_000 {
            let text: String = (0..rng.usize(1..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            assert_eq!(NominalSize::find_in(&text), agreed(&mention::in_name(&text)), "{text}");
        }
    }
}
