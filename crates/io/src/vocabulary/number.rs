//! Numbers as people type them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;
use valvefit_base::say;
use valvefit_hydraulics::{Dimension, Unit};

use super::{Word, opening_unit_word, says, value_kind_word};
use crate::{Decimal, Error};

/// Stands in a cell for a formula whose result was not saved.
pub(crate) const UNSAVED_FORMULA: &str = "#(a formula with no saved value)";

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Number<'a> {
    /// In a doubtful number, the reading with its one mark as the decimal mark.
    pub value: f64,
    /// That mark, if it could just as well separate thousands.
    pub doubt: Option<Decimal>,
    /// What follows the digits.
    pub unit: Cow<'a, str>,
    /// Whether the cell also has a footnote mark, or a sign for "about".
    pub marked: bool,
}

impl Number<'_> {
    pub const ZERO: Self = Self { value: 0.0, doubt: None, unit: Cow::Borrowed(""), marked: false };

    pub fn settled(self, decimal: Decimal) -> Self {
        let thousands = self.doubt.is_some_and(|mark| mark != decimal);
        Self { value: if thousands { (1000.0 * self.value).round() } else { self.value }, doubt: None, ..self }
    }
}

pub(crate) fn doubtful(text: &str) -> Error {
    Error::unclear(say::decimal_mark_in_doubt(text))
}

pub(crate) fn not_a_number(text: &str) -> Error {
    if text == UNSAVED_FORMULA {
        return Error::data(say::formula_not_calculated());
    }
    Error::data(say::not_a_number(excerpt(text)))
}

/// As much of a text as a message quotes.
pub(crate) fn excerpt(text: &str) -> &str {
    text.char_indices().nth(60).map_or(text, |(end, _)| &text[..end])
}

/// Whether a cell says that there is no value.
pub(crate) fn is_gap(text: &str) -> bool {
    text.chars().all(|letter| "-–—−－‒―‐ー─_＿/…·. ".contains(letter)) || says(text, Word::Gap)
}

/// Whether a cell says infinity, as the ζ of a shut valve does.
pub(crate) fn is_infinite(text: &str) -> bool {
    ["∞", "inf", "infinity", "infinite"].iter().any(|word| text.trim_start_matches('+').eq_ignore_ascii_case(word))
}

/// Whether a cell is no number, but stands for one in a table of valves.
pub(crate) fn is_number_in_words(text: &str) -> bool {
    is_infinite(text) || super::share_open(text).is_some()
}

/// Whether a cell is a limit in place of a value, such as `<0.1`.
pub(crate) fn is_limit(text: &str) -> bool {
    let rest = text.strip_prefix(['<', '>', '≤', '≥', '＜', '＞', '≦', '≧']);
    rest.is_some_and(|rest| is_numeric(rest.trim_start_matches(['=', ' '])))
}

/// Whether a cell is a spreadsheet's failure to give a number, such as `#DIV/0!`.
pub(crate) fn is_failed_formula(text: &str) -> bool {
    let is_error_code = text.starts_with('#') && text.ends_with(['!', '?']) && !text.contains(' ');
    is_error_code
        || text == UNSAVED_FORMULA
        || text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok())
}

/// The text before a footnote mark such as `*`, `¹⁾`, `1)`, `(a)` or `[2]`; `None` if it has none.
fn without_footnote(text: &str) -> Option<&str> {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈ";
    let is_raised = |letter: char| RAISED.contains(letter);
    let rest = match text.as_bytes() {
        [.., b'(', b'1'..=b'9' | b'a'..=b'e', b')'] | [.., b'[', b'1'..=b'9' | b'a'..=b'e', b']'] => {
            // `bar (a)` is absolute, and `Kv (2)` the second of its name.
            Some(&text[..text.len() - 3])
                .filter(|rest| rest.trim_end().ends_with(|letter: char| letter.is_ascii_digit()))?
        }
        [.., b' ', b'1'..=b'9' | b'a'..=b'e', b')'] if !text.contains('(') => &text[..text.len() - 3],
        _ if text.ends_with(['*', '†', '‡']) => text.trim_end_matches(['*', '†', '‡']),
        _ if text.is_ascii() => return None,
        _ => {
            let open = text.strip_suffix('⁾').or_else(|| text.strip_suffix(')').filter(|_| !text.contains('(')));
            let rest = open.unwrap_or(text).strip_suffix(is_raised)?.trim_end_matches('⁽');
            // `10²` is a hundred, and `m³` a volume.
            let is_a_power = rest == "10" || rest.ends_with(['m', 'м', 't', 'n', '⁻']) || rest.ends_with(is_raised);
            Some(rest).filter(|_| open.is_some() || !is_a_power)?
        }
    };
    Some(rest.trim_end()).filter(|rest| !rest.is_empty())
}

/// The text without its footnote mark, if it has one.
pub(crate) fn unmarked(text: &str) -> &str {
    without_footnote(text).unwrap_or(text)
}

/// Whether a cell holds a number, bare or with a unit that is known.
pub(crate) fn is_numeric(text: &str) -> bool {
    use Dimension::{ActualFlow, Flow, Length, MassFlow, NormalFlow, Temperature};
    parse(text).is_some_and(|Number { unit, .. }| {
        unit.is_empty()
            || opening_unit_word(&unit).is_some()
            || value_kind_word(&unit).is_some()
            || Unit::of_pressure(&unit).is_some()
            || [Flow, Length, Temperature, ActualFlow, NormalFlow, MassFlow]
                .into_iter()
                .any(|dimension| Unit::named(&unit, dimension).is_some())
    })
}

/// The decimal mark that this cell proves, if any.
pub(crate) fn evidence(text: &str) -> Option<Decimal> {
    // Every cell of a long table may come here, and most are plain.
    if let Some(number) = simple(text.as_bytes()) {
        let mark = text.bytes().find(|byte| !byte.is_ascii_digit()).filter(|_| number.doubt.is_none());
        return mark.map(|mark| if mark == b',' { Decimal::Comma } else { Decimal::Point });
    }
    if !text.contains(['.', ',', '．', '，']) || !is_numeric(text) {
        return None;
    }
    spelled(&plain(text)).filter(|(number, _)| number.doubt.is_none()).and_then(|(_, decimal)| decimal)
}

#[inline]
pub(crate) fn parse(text: &str) -> Option<Number<'_>> {
    simple(text.as_bytes()).or_else(|| {
        let bare = unmarked(text).trim_start_matches(['~', '≈', ' ']);
        let marked = bare.len() < text.trim_start().len();
        match plain(bare) {
            Cow::Borrowed(text) => spelled(text).map(|(number, _)| Number { marked, ..number }),
            Cow::Owned(text) => spelled(&text).map(|(number, _)| Number {
                unit: Cow::Owned(number.unit.into_owned()),
                marked,
                ..number
            }),
        }
    })
}

#[inline]
fn simple(bytes: &[u8]) -> Option<Number<'static>> {
    let (value, doubt, rest) = leading_plain_number(bytes, true)?;
    rest.is_empty().then_some(Number { value, doubt, ..Number::ZERO })
}

/// The digits, with at most one mark, that some bytes start with: their value, the mark if it could just as well
/// separate thousands, and the bytes after them.
#[inline(always)]
pub(crate) fn leading_plain_number(bytes: &[u8], may_have_a_comma: bool) -> Option<(f64, Option<Decimal>, &[u8])> {
    /// Up to 15 digits and these powers are exact, and so their quotient is the nearest number.
    const POWERS: [f64; 15] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    /// No `f64` needs more letters.
    const LONGEST: usize = 40;
    let mut digits = 0_i64;
    let mut end_of_digits = |mut end: usize| {
        while let Some(digit @ 0..=9) = bytes.get(end).map(|byte| byte.wrapping_sub(b'0')) {
            (digits, end) = (digits.wrapping_mul(10).wrapping_add(digit.into()), end + 1);
        }
        end
    };
    let whole = Some(end_of_digits(0)).filter(|&whole| whole > 0)?;
    let mark = match bytes.get(whole) {
        Some(b'.') => Some(Decimal::Point),
        Some(b',') if may_have_a_comma => Some(Decimal::Comma),
        _ => None,
    };
    let end = if mark.is_some() { end_of_digits(whole + 1) } else { whole };
    let places = (end - whole).saturating_sub(1);
    let value = match end {
        ..=15 => digits as f64 / POWERS[places],
        16..=LONGEST if mark != Some(Decimal::Comma) => str::from_utf8(&bytes[..end]).ok()?.parse().ok()?,
        _ => return None,
    };
    Some((value, mark.filter(|_| places == 3 && whole <= 3 && bytes[0] != b'0'), &bytes[end..]))
}

/// Full-width digits and typographic signs as ASCII. Superscripts and fractions are left, so that `10²` is not 102.
fn plain(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\'').unwrap_or(text);
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut plain = String::new();
    for letter in text.chars() {
        match letter {
            '−' | '–' => plain.push('-'),
            '’' => plain.push('\''),
            '\u{ff01}'..='\u{ff5e}' => plain.extend(letter.nfkc()),
            _ => plain.push(if letter.is_whitespace() { ' ' } else { letter }),
        }
    }
    Cow::Owned(plain)
}

/// Any number, and the decimal mark that its spelling implies.
fn spelled(text: &str) -> Option<(Number<'_>, Option<Decimal>)> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let length = unsigned.bytes().take_while(|byte| byte.is_ascii_digit() || b".,' ".contains(byte)).count();
    let digits = unsigned[..length].trim_end();
    if !digits.bytes().any(|byte| byte.is_ascii_digit()) || digits.starts_with(' ') {
        return None;
    }
    let rest = &unsigned[digits.len()..];
    let power = rest.strip_prefix(['e', 'E']).map(|power| power.strip_prefix(['+', '-']).unwrap_or(power));
    let unit = power.filter(|power| power.starts_with(|letter: char| letter.is_ascii_digit()));
    let unit = unit.map_or(rest, |power| power.trim_start_matches(|letter: char| letter.is_ascii_digit()));
    let exponent = &rest[..rest.len() - unit.len()];

    // The last mark is the decimal one, unless it occurs twice.
    let last = digits.rfind(['.', ',']).filter(|&at| digits.matches(&digits[at..=at]).count() == 1);
    let (whole, fraction) = last.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
    let separator = whole.chars().find(|letter| !letter.is_ascii_digit());
    let mut groups = whole.split(separator.unwrap_or('_'));
    let first = groups.next()?;
    let leading = (1..=3).contains(&first.len()) && !first.starts_with('0');
    if separator.is_some() && !(leading && groups.all(|group| group.len() == 3)) {
        return None;
    }
    let sign = &text[..text.len() - unsigned.len()];
    let value: f64 =
        format!("{sign}0{}.{fraction}0{exponent}", whole.replace(separator.unwrap_or('_'), "")).parse().ok()?;
    let mark = last.map(|at| if digits.as_bytes()[at] == b',' { Decimal::Comma } else { Decimal::Point });
    let implied = mark.or(match separator {
        Some(',') => Some(Decimal::Point),
        Some('.') => Some(Decimal::Comma),
        _ => None,
    });
    let doubt = mark.filter(|_| separator.is_none() && leading && fraction.len() == 3 && exponent.is_empty());
    value.is_finite().then(|| (Number { value, doubt, unit: Cow::Borrowed(unit.trim()), marked: false }, implied))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_that_explain_themselves() {
        for (text, value) in [
            ("1,47", 1.47),
            ("1,271.00", 1271.0),
            ("1.271,50", 1271.5),
            ("1 271,5", 1271.5),
            ("1'271.5", 1271.5),
            ("1,234,567", 1_234_567.0),
            ("0,127", 0.127),
            ("1234,567", 1234.567),
            ("1,9E+09", 1.9e9),
            ("１２．５％", 12.5),
            ("−.5", -0.5),
            ("0.30000000000000004", 0.1 + 0.2),
        ] {
            assert_eq!(parse(text).map(|number| (number.value, number.doubt)), Some((value, None)), "{text}");
        }
    }

    #[test]
    fn footnote_marks() {
        for text in ["3.5*", "3.5 **", "3,5¹", "3.5²⁾", "3.5¹)", "3.5 1)", "3.5 (a)", "3.5[2]", "3.5†", "~3.5"] {
            assert!(
                parse(text).is_some_and(|number| number.value == 3.5 && number.marked && number.unit.is_empty()),
                "{text}"
            );
        }
        assert!(["3 m³", "2 bar (a)"].iter().all(|text| parse(text).is_some_and(|number| !number.marked)));
    }

    #[test]
    fn doubtful_and_false_numbers() {
        assert_eq!(parse("1,234").unwrap().settled(Decimal::Point).value, 1234.0);
        assert_eq!(parse("1.234").unwrap().settled(Decimal::Comma).value, 1234.0);
        for text in ["", ".", "1.2.3", "12 34", "1,23,4.5", "2-1/2\"", "1.1/4\"", "1e999", "10²", "2024-01-05", "1O"] {
            assert!(!is_numeric(text), "{text}");
        }
    }
}
