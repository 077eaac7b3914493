//! What speaks of sizes in a header, and which numbers are likely to be sizes.

use valvefit_base::{NominalSize, SizeUnit};

use super::{Label, Word};

/// The sizes that most series have. A row of such numbers is more likely of sizes than of openings.
const NOMINAL_SIZES: [f64; 32] = [
    6.0, 8.0, 10.0, 15.0, 20.0, 25.0, 32.0, 40.0, 50.0, 65.0, 80.0, 100.0, 125.0, 150.0, 200.0, 250.0, 300.0, 350.0,
    400.0, 450.0, 500.0, 600.0, 700.0, 800.0, 900.0, 1000.0, 1200.0, 1400.0, 1500.0, 1600.0, 1800.0, 2000.0,
];

pub(crate) fn is_nominal_size(number: f64) -> bool {
    NOMINAL_SIZES.contains(&number)
}

/// Whether these are two or more nominal sizes with none left out between them.
pub(crate) fn is_size_range(numbers: &[f64]) -> bool {
    numbers.len() > 1 && NOMINAL_SIZES.windows(numbers.len()).any(|range| range == numbers)
}

pub(crate) fn is_inch_size(number: f64) -> bool {
    NominalSize::new(number, SizeUnit::Inches).is_ok_and(|size| is_nominal_size(size.dn()))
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

impl Label {
    /// The unit that it gives to the sizes under it, if it gives just one.
    pub fn size_unit(&self) -> Option<SizeUnit> {
        // `in` is the inch at the end, but not in `Größe in mm`.
        let ends_in_inches = self.words.last().is_some_and(|last| last == "in") || self.lower.contains(['"', '″']);
        match (ends_in_inches || self.has(Word::Inch), self.has(Word::Millimetres), self.has(Word::Dn)) {
            (true, false, false) => Some(SizeUnit::Inches),
            // `DN (inch)` is in inches, and `DN / NPS` is in either.
            (true, false, true) => (!self.words.iter().any(|word| word == "nps")).then_some(SizeUnit::Inches),
            (false, true, _) | (false, _, true) => Some(SizeUnit::Millimetres),
            (true, true, _) | (false, false, false) => None,
        }
    }

    /// Whether it names a size, as `DN 15`, `Kv 2"` and `50 mm` do, and `Kv at 20 mm` does not.
    pub fn names_a_size(&self) -> bool {
        let found = NominalSize::find_in(&self.text).ok().flatten();
        found.is_some_and(|found| !found.is_a_length || found.span.start == 0)
    }

    /// Whether it heads the valves' own sizes, and not those of their seats or their pipes.
    pub fn is_of_valve_size(&self) -> bool {
        let is_nominal_pipe_size =
            self.has(Word::Dn) || self.words.iter().any(|word| word == "nominal" || word == "nps");
        !self.has(Word::Part) && (!self.has(Word::Pipe) || is_nominal_pipe_size)
    }
}
