//! The sizes of valves.

use valvefit_hydraulics::Length;

use super::dictionary::whole;
use super::{Label, Word};

const NOMINAL_SIZES: [f64; 32] = [
    6.0, 8.0, 10.0, 15.0, 20.0, 25.0, 32.0, 40.0, 50.0, 65.0, 80.0, 100.0, 125.0, 150.0, 200.0, 250.0, 300.0, 350.0,
    400.0, 450.0, 500.0, 600.0, 700.0, 800.0, 900.0, 1000.0, 1200.0, 1400.0, 1500.0, 1600.0, 1800.0, 2000.0,
];

/// The sizes in inches whose DN is not 25 times as much.
const ODD_INCHES: [(f64, f64); 8] =
    [(0.25, 8.0), (0.375, 10.0), (0.5, 15.0), (0.75, 20.0), (1.25, 32.0), (1.5, 40.0), (2.5, 65.0), (3.0, 80.0)];

fn dn_of(inches: f64) -> f64 {
    ODD_INCHES.iter().find(|size| size.0 == inches).map_or(25.0 * inches, |size| size.1)
}

pub(crate) fn is_nominal_size(number: f64) -> bool {
    NOMINAL_SIZES.contains(&number)
}

/// Whether these are two or more nominal sizes with none left out between them.
pub(crate) fn is_size_range(numbers: &[f64]) -> bool {
    numbers.len() > 1 && NOMINAL_SIZES.windows(numbers.len()).any(|range| range == numbers)
}

pub(crate) fn is_inch_size(number: f64) -> bool {
    is_nominal_size(dn_of(number))
}

/// Whether a text is a date as a spreadsheet makes one of a fraction: `2026-01-02`, `02.01.2026`, `1/2/2026` or `2-Jan`.
pub(crate) fn looks_like_a_date(text: &str) -> bool {
    const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let is_digits =
        |part: &str, lengths: &[usize]| lengths.contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    let is_short = |part: &str| is_digits(part, &[1, 2]);
    let is_month = |part: &str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    let mut parts = text.split([' ', 'T']).next().unwrap_or_default().split(['-', '.', '/']);
    match [parts.next(), parts.next(), parts.next(), parts.next()] {
        [Some(a), Some(b), Some(c), None] => {
            is_short(b) && ((is_digits(a, &[4]) && is_short(c)) || (is_short(a) && is_digits(c, &[4])))
        }
        [Some(a), Some(b), None, _] => (is_short(a) && is_month(b)) || (is_month(a) && is_short(b)),
        _ => false,
    }
}

fn number(word: &str) -> Option<f64> {
    word.replace(',', ".").parse().ok()
}

impl Label {
    /// `in` is the inch at the end or after a number, but not in `Größe in mm`.
    fn is_in_inches(&self) -> bool {
        let after_number = self.words.windows(2).any(|pair| number(&pair[0]).is_some() && pair[1] == "in");
        after_number || self.words.last().is_some_and(|last| last == "in") || self.has(Word::Inch)
    }

    fn inches(&self) -> Option<f64> {
        let digits = self.lower.split(|letter: char| !letter.is_ascii_digit());
        match digits.filter_map(|part| part.parse().ok()).collect::<Vec<f64>>()[..] {
            [whole, top, bottom] => Some(whole + top / bottom),
            [top, bottom] if self.lower.contains(['/', '⁄']) => Some(top / bottom),
            _ => self.words.iter().find_map(|word| number(word)),
        }
    }

    /// The size that it names, such as `DN 15`, `50 mm`, `NPS 2` or `1-1/2"`, in mm. `column` is the header over it.
    pub fn size(&self, column: Option<&Self>) -> Option<f64> {
        if looks_like_a_date(&self.text) {
            return None;
        }
        if let Some(at) = self.words.iter().position(|word| whole(word).has(Word::DnSymbol)) {
            return number(self.words.get(at + 1)?);
        }
        if self.lower.contains(['"', '″', '′']) || self.is_in_inches() || column.is_some_and(Self::is_in_inches) {
            return self.inches().map(dn_of);
        }
        let is_metric = |label: &Self| label.has(Word::Dn | Word::Millimetres);
        number(self.words.first()?).filter(|_| is_metric(self) || column.is_some_and(is_metric))
    }

    /// [`Label::size`] as a length.
    pub fn bore(&self, column: Option<&Self>) -> Option<Length> {
        self.size(column).filter(|size| size.is_finite() && *size > 0.0).map(|size| Length::from_metres(size / 1e3))
    }
}
