//! The units that headers and cells name.

use unicode_normalization::UnicodeNormalization;
use valvefit_characterization::{OpeningUnit, Short};
use valvefit_hydraulics::{Dimension, Unit};

use super::dictionary::{fold, is_unspaced, says, whole, within};
use super::number::{is_limit, parse};
use super::{Label, Word};
use crate::ValueKind;

const OPENING_UNITS: [(Word, OpeningUnit); 8] = [
    (Word::Percent, OpeningUnit::Percent),
    (Word::Degrees, OpeningUnit::Degrees),
    (Word::Turns, OpeningUnit::Turns),
    (Word::Millimetres, OpeningUnit::Millimetres),
    (Word::Fraction, OpeningUnit::Fraction),
    (Word::Setting, OpeningUnit::Setting),
    (Word::Milliamperes, OpeningUnit::Milliamperes),
    (Word::Volts, OpeningUnit::Volts),
];

/// No unit takes more bytes to write.
const LONGEST_UNIT: usize = 40;

/// How a header without its spaces writes a share of Kv or Cv.
const SHARES: [&str; 14] = [
    "kv/kv", "cv/cv", "kv(%", "cv(%", "kv[%", "cv[%", "kv%", "cv%", "%ofkv", "%ofcv", "%kv", "%cv", "%ofmax",
    "%ofrated",
];

/// The unit of opening that a word stands for.
pub(crate) fn opening_unit_word(word: &str) -> Option<OpeningUnit> {
    if word == "%" {
        return Some(OpeningUnit::Percent);
    }
    let meanings = whole(&fold(word));
    OPENING_UNITS.into_iter().find(|unit| meanings.has(unit.0)).map(|unit| unit.1)
}

/// The percent of travel that a text such as `3/4 open`, `half open`, `25 % open` or `1/4 closed` stands for.
pub(crate) fn share_open(text: &str) -> Option<f64> {
    let (share, state) = text.trim().rsplit_once([' ', '-']).filter(|_| text.len() <= LONGEST_UNIT)?;
    let is_open = says(state, Word::FullyOpen) || says(state, Word::Opening);
    if !is_open && !says(state, Word::Closed) {
        return None;
    }
    let share: String = share.trim().nfkc().collect();
    let percent = match share.split_once(['/', '⁄']) {
        Some((top, bottom)) => {
            100.0 * f64::from(top.trim().parse::<u8>().ok()?) / f64::from(bottom.trim().parse::<u8>().ok()?)
        }
        None if share.eq_ignore_ascii_case("half") => 50.0,
        None => parse(&share).filter(|number| number.unit == "%")?.value,
    };
    (0.0..=100.0).contains(&percent).then_some(if is_open { percent } else { 100.0 - percent })
}

/// The kind of value that a word stands for.
pub(crate) fn value_kind_word(word: &str) -> Option<ValueKind> {
    match within(&fold(word)) {
        _ if word == "%" => Some(ValueKind::Relative),
        meanings if meanings.has(Word::Kv) => Some(ValueKind::Kv),
        meanings if meanings.has(Word::Cv) => Some(ValueKind::Cv),
        meanings if meanings.has(Word::Zeta) => Some(ValueKind::Zeta),
        _ => word.parse().ok(),
    }
}

impl Label {
    /// The unit that the word at this position is. `V` and `mA` are units only at the end, since `V 15` is a name.
    fn opening_unit_at(&self, position: usize) -> Option<OpeningUnit> {
        let ends_the_label = position + 1 == self.words.len() && (position > 0 || self.lower.starts_with(['(', '[']));
        let follows_a_signal_or_number = || {
            let before = &self.words[position.saturating_sub(1)];
            self.has(Word::Signal) || self.is_of_opening() || self.lower.contains(['(', '[']) || parse(before).is_some()
        };
        opening_unit_word(&self.words[position])
            .filter(|unit| !unit.is_signal() || (ends_the_label && follows_a_signal_or_number()))
    }

    fn is_a_share_open(&self) -> bool {
        self.has(Word::Opening | Word::Closed | Word::FullyOpen)
            && !self.lower.contains('%')
            && share_open(&self.text).is_some()
    }

    pub fn opening_unit(&self) -> Option<OpeningUnit> {
        if self.is_a_share_open() {
            return Some(OpeningUnit::Percent);
        }
        let units = || (0..self.words.len()).filter_map(|position| self.opening_unit_at(position));
        units()
            .find(|&unit| unit != OpeningUnit::Setting)
            .or(units().next())
            .or(self.lower.contains("0-1)").then_some(OpeningUnit::Fraction))
    }

    /// The unit that a title gives to the openings, as in `Kv at opening (%)`.
    pub fn mentioned_opening_unit(&self) -> Option<OpeningUnit> {
        self.opening_unit().filter(|_| self.is_of_opening() || self.is_of_closing() || self.has(Word::Signal))
    }

    /// The kinds of value that it names.
    pub fn value_kinds(&self) -> impl Iterator<Item = ValueKind> {
        let joined = self.lower.replace(' ', "");
        let is_a_conversion = joined.contains("kv/cv") || joined.contains("cv/kv");
        let relative = (SHARES.iter().any(|form| joined.contains(form)) && !is_a_conversion)
            || (self.has(Word::Relative) && !self.is_of_opening());
        let cv = if self.has(Word::Imperial) { ValueKind::CvUk } else { ValueKind::Cv };
        let kinds = [
            (ValueKind::Kv, !relative && self.has(Word::Kv)),
            (cv, !relative && self.has(Word::Cv)),
            (ValueKind::Zeta, !relative && self.has(Word::Zeta)),
            (ValueKind::Relative, relative || self.has(Word::ShareSymbol)),
        ];
        kinds.into_iter().filter(|kind| kind.1).map(|kind| kind.0)
    }

    /// Whether it gives the factor between Kv and Cv, as `for Cv multiply by 1.156` does. It then names the other unit.
    pub fn converts_kv_and_cv(&self) -> bool {
        let is_the_factor = |number: f64| (1.15..=1.17).contains(&number) || (0.85..=0.87).contains(&number);
        self.has(Word::Kv | Word::Cv)
            && self.words.iter().filter_map(|word| parse(word)).any(|number| is_the_factor(number.value))
    }

    /// The opening that heads a column, such as `10%`, `Kv at 2.5 turns` or `cv_30`.
    pub fn as_opening(&self) -> Option<f64> {
        if let Some(number) = parse(&self.text).filter(|number| number.unit.is_empty()) {
            return Some(number.value);
        }
        if is_limit(&self.text) || self.is_a_share_open() {
            return share_open(&self.text);
        }
        let adds_nothing = |&(position, word): &(usize, &String)| {
            let meanings = within(word);
            let is_plain_kind = meanings.has(Word::Kv | Word::Cv) && !meanings.has(Word::Rated);
            is_plain_kind
                || meanings.has(Word::Filler | Word::Opening | Word::Travel | Word::Closed)
                || self.opening_unit_at(position).is_some()
        };
        let mut others = self.words.iter().enumerate().filter(|word| !adds_nothing(word));
        others.next().and_then(|word| parse(word.1)).filter(|_| others.next().is_none()).map(|number| number.value)
    }

    /// What may be a unit: the last words, or else the text in brackets.
    fn unit_texts(&self) -> impl Iterator<Item = &str> {
        let inside =
            self.lower.split(['(', '[']).skip(1).map(|part| part.split([')', ']', ',']).next().unwrap_or(part));
        let starts = self
            .lower
            .char_indices()
            .filter(|&(_, letter)| " _/,([".contains(letter) || is_unspaced(letter))
            .map(|(at, letter)| at + letter.len_utf8());
        let tails = std::iter::once(0).chain(starts).map(|at| self.lower[at..].trim_end_matches(']'));
        tails.chain(inside).filter(|text| !text.is_empty() && text.len() <= LONGEST_UNIT)
    }

    pub fn unit<T>(&self, named: impl Fn(&str) -> Option<T>) -> Option<T> {
        self.unit_texts().find_map(named)
    }

    /// Whether it is nothing but a unit of flow, such as `m3/h`.
    pub fn is_only_a_flow_unit(&self) -> bool {
        Unit::named(self.text.trim_matches(['(', ')', '[', ']']), Dimension::Flow).is_some()
    }

    /// The m³/h in one of the flow unit that it names, as in `Kv (l/min)`.
    pub fn flow_scale(&self) -> Option<f64> {
        let named = |text: &str| Unit::named(text, Dimension::Flow);
        // As in `Kv in l/min at 1 bar`.
        let after_in = || {
            self.lower
                .split(" in ")
                .skip(1)
                .find_map(|rest| named(rest.split([' ', ',']).next().filter(|word| word.contains('/'))?))
        };
        self.unit(named).or_else(after_in).map(|unit| Short(3600.0 * unit.to_si(1.0)).rounded(15))
    }

    /// Whether it gives Kv or Cv with a power of ten, as `Cv (× 1000)` does.
    pub fn scales_a_coefficient(&self) -> bool {
        let is_of_all_values =
            self.words.iter().take(2).any(|word| super::dictionary::says(word, Word::ValueSymbol) && word.len() > 1);
        if !self.has(Word::Kv | Word::Cv | Word::Coefficient) && !is_of_all_values {
            return false;
        }
        let joined = self.lower.replace([' ', ','], "");
        let is_a_power_of_ten = |rest: &str| {
            let digits =
                rest.split(|letter: char| !letter.is_ascii_digit() && letter != '.').next().unwrap_or_default();
            // `10³` has become `103`.
            ["10", "100", "1000", "10000", "102", "103", "0.1", "0.01", "0.001"].contains(&digits)
        };
        let mut signs = joined.match_indices(['x', '×', '*', '·']);
        joined.contains("inthousands")
            || signs.any(|(at, sign)| {
                let follows_a_symbol =
                    ["kv", "cv", "kvs", "values", "(", "["].iter().any(|symbol| joined[..at].ends_with(symbol));
                follows_a_symbol && is_a_power_of_ten(&joined[at + sign.len()..])
            })
    }
}
