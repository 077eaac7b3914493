//! Finds the numbers in a text, and the words beside each that mark it as a size.

use std::ops::Range;

use super::{SizeUnit, series};

/// What stands before a DN: the symbol in Latin and Cyrillic letters, Nennweite, and nominal bore.
const DN_SYMBOLS: [&str; 6] = ["dn", "ду", "дн", "dy", "nw", "nb"];
const MILLIMETRE_WORDS: [&str; 4] = ["mm", "мм", "毫米", "㎜"];
/// Words that start so are inches.
const INCH_STEMS: [&str; 12] =
    ["inch", "zoll", "pouce", "pulg", "polleg", "poleg", "pollic", "дюйм", "英寸", "寸", "インチ", "인치"];
const INCH_MARKS: [&str; 6] = ["\"", "″", "”", "''", "′′", "’’"];
/// What stands before the number of a pressure rating.
const RATING_WORDS: [&str; 9] = ["pn", "ру", "cl", "class", "ansi", "asme", "sch", "jis", "wog"];
/// What stands after it.
const RATING_UNITS: [&str; 6] = ["k", "lb", "lbs", "bar", "psi", "wog"];
/// Words that may stand beside a bare number in a cell of sizes.
const SIZE_WORDS: [&str; 4] = ["size", "ø", "φ", "⌀"];
/// What may stand between a symbol and its number, as in `DN-50` or `NPS: 2`.
const JOINERS: [char; 7] = [' ', '-', '_', '.', ':', '=', '('];
/// Sizes in inches are in halves, quarters and eighths, and tubes also in sixteenths.
const DENOMINATORS: [f64; 4] = [2.0, 4.0, 8.0, 16.0];
/// No name with a size in it is longer.
const MOST_LETTERS: usize = 300;

/// What says that a number is a size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Marking {
    Dn,
    Nps,
    /// An inch mark, a word for inches, or a fraction.
    Inches,
    /// The unit mm.
    Length,
}

impl Marking {
    pub fn unit(self) -> SizeUnit {
        match self {
            Self::Dn | Self::Length => SizeUnit::Millimetres,
            Self::Nps | Self::Inches => SizeUnit::Inches,
        }
    }

    /// Beside `DN50` or `NPS 2`, a length is that of a port or a stroke.
    pub fn strength(self) -> u8 {
        match self {
            Self::Dn | Self::Nps => 2,
            Self::Inches => 1,
            Self::Length => 0,
        }
    }
}

/// A number in a text.
#[derive(Debug, Clone)]
pub(super) struct Mention {
    pub number: f64,
    pub marking: Option<Marking>,
    /// The bytes of the number and its marking.
    pub span: Range<usize>,
    /// Whether it is an end of a range or one of a list, as in `DN15-50` or `DN15/20`.
    pub is_one_of_several: bool,
    /// Whether no unknown word stands beside it.
    pub stands_alone: bool,
}

/// A cell that is nothing but a number as programs write it. `1.000` is left for a closer look.
pub(super) fn plain_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite() && !text.ends_with("00") || !text.contains('.'))
}

/// Most names have no size, and are spared the closer look.
pub(super) fn may_have_one(text: &str) -> bool {
    let marks_a_size = |pair: &[u8]| {
        let pair = [pair[0].to_ascii_lowercase(), pair[1].to_ascii_lowercase()];
        matches!(&pair, b"dn" | b"dy" | b"np" | b"nw" | b"nb" | b"in" | b"mm" | b"zo" | b"po" | b"pu" | b"''")
            || matches!(pair, [_, b'"' | 0x80..] | [b'0'..=b'9', b'a'])
    };
    text.as_bytes().windows(2).any(marks_a_size)
}

pub(super) fn in_size_cell(text: &str) -> Vec<Mention> {
    Letters::of(text, true).mentions()
}

pub(super) fn in_name(text: &str) -> Vec<Mention> {
    Letters::of(text, false).mentions()
}

/// The DN and its bytes in a name such as `B7 DN50`. Most names with a size are so, and are spared the closer look.
pub(super) fn closing_dn(text: &str) -> Option<(f64, Range<usize>)> {
    let before_number = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let model = before_number.strip_suffix("DN").or_else(|| before_number.strip_suffix("DN "))?;
    // In `80 x DN50`, the first number is the size.
    let stands_apart = model.is_empty() || (model.ends_with(' ') && !model.trim_end().ends_with(['x', 'X']));
    let dn: u16 = text[before_number.len()..].parse().ok()?;
    (stands_apart && text.len() <= MOST_LETTERS && !may_have_one(model)).then_some((dn.into(), model.len()..text.len()))
}

/// A text at plain width, with `½` written as `1/2`.
struct Letters {
    letters: Vec<char>,
    /// Where each letter starts in the text, and where the text ends.
    offsets: Vec<usize>,
    /// Whether the whole text is meant as a size, so that weaker signs will do.
    is_a_size: bool,
}

/// A number, and the letters that it covers.
struct Number {
    value: f64,
    letters: Range<usize>,
    is_a_fraction: bool,
    /// Whether an inch mark stands inside it.
    has_an_inch_mark: bool,
    /// The value if its mark separates thousands, as in `1.200`.
    in_thousands: Option<f64>,
}

fn spelled_out(fraction: char) -> Option<&'static str> {
    let fractions =
        [('¼', " 1/4"), ('½', " 1/2"), ('¾', " 3/4"), ('⅛', " 1/8"), ('⅜', " 3/8"), ('⅝', " 5/8"), ('⅞', " 7/8")];
    fractions.into_iter().find(|known| known.0 == fraction).map(|known| known.1)
}

fn plain(letter: char) -> char {
    const FULL_WIDTH_SHIFT: u32 = 0xfee0;
    match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - FULL_WIDTH_SHIFT).unwrap_or(letter),
        '⁄' => '/',
        '–' | '‑' | '−' => '-',
        '×' => 'x',
        _ if letter.is_whitespace() => ' ',
        _ => letter,
    }
}

/// Whether a letter is part of a word in a script that has spaces.
fn is_spaced_letter(letter: char) -> bool {
    letter.is_lowercase() || letter.is_uppercase()
}

impl Letters {
    fn of(text: &str, is_a_size: bool) -> Self {
        let (mut letters, mut offsets) = (Vec::new(), Vec::new());
        for (offset, letter) in text.char_indices().take(MOST_LETTERS) {
            match spelled_out(letter) {
                Some(fraction) => letters.extend(fraction.chars().skip(usize::from(letters.last() == Some(&' ')))),
                None => letters.push(plain(letter)),
            }
            offsets.resize(letters.len(), offset);
        }
        offsets.push(text.len());
        Self { letters, offsets, is_a_size }
    }

    fn at(&self, index: usize) -> char {
        self.letters.get(index).copied().unwrap_or('\0')
    }

    fn lower(&self, range: Range<usize>) -> String {
        self.letters[range].iter().flat_map(|letter| letter.to_lowercase()).collect()
    }

    /// The end of the run of letters from `start` that pass the test.
    fn run_end(&self, start: usize, belongs: impl Fn(char) -> bool) -> usize {
        start + self.letters.iter().skip(start).take_while(|&&letter| belongs(letter)).count()
    }

    fn whole_number(&self, start: usize) -> Option<(f64, usize)> {
        let end = self.run_end(start, |letter| letter.is_ascii_digit());
        Some((self.lower(start.min(self.letters.len())..end.min(self.letters.len())).parse().ok()?, end))
    }

    fn fraction(&self, start: usize) -> Option<(f64, usize)> {
        let (top, slash) = self.whole_number(start).filter(|&(_, slash)| self.at(slash) == '/')?;
        let (bottom, end) = self.whole_number(slash + 1)?;
        (DENOMINATORS.contains(&bottom) && top < bottom && top % 2.0 == 1.0).then_some((top / bottom, end))
    }

    /// The inches of `1"1/4`, as France and Italy write them. In `2" 1/2"`, the fraction is a size of its own.
    fn fraction_after_inch_mark(&self, whole: f64, whole_end: usize) -> Option<(f64, usize)> {
        let is_a_mark = |letter: char| matches!(letter, '"' | '″' | '”');
        let start = is_a_mark(self.at(whole_end)).then(|| self.run_end(whole_end + 1, |letter| letter == ' '))?;
        let (fraction, end) = self.fraction(start)?;
        (series::is_standard_inches(whole + fraction) && !is_a_mark(self.at(end))).then_some((whole + fraction, end))
    }

    /// The number that starts at a digit: `50`, `1,5`, `3/4`, `1 1/2`, `1-1/2` or `1.1/2`.
    fn number(&self, start: usize) -> Option<Number> {
        let number = |value, end, is_a_fraction| Number {
            value,
            letters: start..end,
            is_a_fraction,
            has_an_inch_mark: false,
            in_thousands: None,
        };
        if let Some((fraction, end)) = self.fraction(start) {
            return Some(number(fraction, end, true));
        }
        // A paste from a PDF makes `11/2` of 1½.
        let run_together = self.at(start).to_digit(10).zip(self.fraction(start + 1));
        let run_together = run_together.map(|(whole, (fraction, end))| (f64::from(whole) + fraction, end));
        if let Some((inches, end)) = run_together.filter(|mixed| series::is_standard_inches(mixed.0)) {
            return Some(number(inches, end, true));
        }
        let (whole, end) = self.whole_number(start)?;
        if let Some((inches, end)) = self.fraction_after_inch_mark(whole, end) {
            return Some(Number { has_an_inch_mark: true, ..number(inches, end, true) });
        }
        let gap_end = self.run_end(end, |letter| matches!(letter, ' ' | '-' | '.' | '_'));
        let mixed = self.fraction(gap_end).filter(|_| gap_end > end);
        // In `Series 30 1/2"`, the 30 is no part of the size.
        if let Some((fraction, end)) = mixed.filter(|mixed| series::is_standard_inches(whole + mixed.0)) {
            return Some(number(whole + fraction, end, true));
        }
        let has_a_mark = matches!(self.at(end), '.' | ',') && mixed.is_none();
        let Some((_, last)) = self.whole_number(end + 1).filter(|_| has_a_mark) else {
            return Some(number(whole, end, false));
        };
        let value: f64 = self.lower(start..last).replace(',', ".").parse().ok()?;
        let in_thousands =
            Some((1e3 * value).round()).filter(|&dn| last - end == 4 && whole > 0.0 && series::is_standard_dn(dn));
        Some(Number { in_thousands, ..number(value, last, false) })
    }

    /// The word before a number, and where it starts. In `valveDN50` it is `DN`.
    fn word_before(&self, number: usize) -> (String, usize) {
        let end = number - self.letters[..number].iter().rev().take_while(|letter| JOINERS.contains(letter)).count();
        let mut start = end - self.letters[..end].iter().rev().take_while(|&&letter| is_spaced_letter(letter)).count();
        let is_a_hump = |&index: &usize| self.at(index).is_uppercase() && self.at(index - 1).is_lowercase();
        start = (start + 1..end).rev().find(is_a_hump).unwrap_or(start);
        (self.lower(start..end), start)
    }

    /// The word or inch mark after a number, and where it ends.
    fn word_after(&self, number_end: usize) -> (String, usize) {
        let start = self.run_end(number_end, |letter| letter == ' ' || letter == '-');
        let ahead = self.lower(start..self.letters.len().min(start + 2));
        let end = match INCH_MARKS.iter().find(|mark| ahead.starts_with(**mark)) {
            Some(mark) => start + mark.chars().count(),
            None if is_spaced_letter(self.at(start)) => self.run_end(start, is_spaced_letter),
            None => {
                self.run_end(start, |letter| letter == '㎜' || (letter.is_alphabetic() && !is_spaced_letter(letter)))
            }
        };
        (self.lower(start..end), end)
    }

    /// Whether a quotation is open at this letter, so that a `"` closes it and is no inch mark.
    fn is_in_quotes(&self, index: usize) -> bool {
        let opens = |&quote: &usize| {
            matches!(self.at(quote), '"' | '“') && (quote == 0 || !self.at(quote - 1).is_alphanumeric())
        };
        let last_quote = (0..index).rev().find(|&quote| matches!(self.at(quote), '"' | '“' | '”'));
        last_quote.is_some_and(|quote| opens(&quote) && self.at(quote + 1).is_alphanumeric())
    }

    /// What the word after a number says of it.
    fn marking_after(&self, number: &Number, word: &str, word_end: usize) -> Option<Marking> {
        let next = self.at(self.run_end(word_end, |letter| JOINERS.contains(&letter)));
        let is_attached = self.at(number.letters.end) != ' ';
        let is_the_whole_text = number.letters.start == 0 && word_end == self.letters.len();
        let is_jis = (self.is_a_size || is_the_whole_text) && self.at(number.letters.end).is_alphabetic();
        let in_means_inches = self.is_a_size || is_attached || !next.is_alphanumeric() || self.at(word_end) == '.';
        match word {
            // In `Type 7310 NPS 6`, the symbol belongs to the number after it.
            _ if DN_SYMBOLS.contains(&word) && !next.is_ascii_digit() => Some(Marking::Dn),
            "nps" if !next.is_ascii_digit() => Some(Marking::Nps),
            _ if INCH_MARKS.contains(&word) => (!self.is_in_quotes(number.letters.end)).then_some(Marking::Inches),
            _ if INCH_STEMS.iter().any(|stem| word.starts_with(stem)) => Some(Marking::Inches),
            "in" if in_means_inches => Some(Marking::Inches),
            _ if MILLIMETRE_WORDS.iter().any(|unit| word == *unit || (!unit.is_ascii() && word.starts_with(unit))) => {
                (self.is_a_size || series::is_standard_dn(number.value)).then_some(Marking::Length)
            }
            // JIS marks sizes in mm with A, and sizes in inches with B.
            "a" if is_jis && (self.is_a_size || series::is_standard_dn(number.value)) => Some(Marking::Dn),
            "b" if is_jis && self.is_a_size => Some(Marking::Inches),
            _ => None,
        }
    }

    /// `None` for a pressure rating, and for a number that is part of a word such as `B7`.
    fn mention(&self, number: &Number) -> Option<Mention> {
        let (start, end) = (number.letters.start, number.letters.end);
        let ((before, word_start), (after, word_end)) = (self.word_before(start), self.word_after(end));
        let by_symbol = match before.as_str() {
            word if DN_SYMBOLS.contains(&word) => Some(Marking::Dn),
            "nps" => Some(Marking::Nps),
            "inch" if word_start == 0 => Some(Marking::Inches),
            _ => None,
        };
        let is_plain_before = before.is_empty() || SIZE_WORDS.contains(&before.as_str());
        let is_in_a_word = start > 0 && is_spaced_letter(self.at(start - 1)) && !is_plain_before && before != "x";
        let is_a_rating =
            RATING_WORDS.contains(&before.as_str()) || RATING_UNITS.contains(&after.as_str()) || self.at(end) == '#';
        let by_unit = self.marking_after(number, &after, word_end);
        let is_misplaced = is_in_a_word || (is_a_rating && by_unit.is_none());
        if by_symbol.is_none() && is_misplaced {
            return None;
        }
        let is_a_bare_fraction = number.is_a_fraction && is_plain_before && self.is_a_size;
        let by_fraction = (is_a_bare_fraction || number.has_an_inch_mark).then_some(Marking::Inches);
        let marking = match by_symbol {
            // `DN 2"` and `DN 1/2` are how some makers write inches.
            Some(Marking::Dn) if by_unit == Some(Marking::Inches) || number.is_a_fraction => Some(Marking::Nps),
            _ => by_symbol.or(by_unit).or(by_fraction),
        };
        let is_in_inches = marking.is_some_and(|marking| marking.unit() == SizeUnit::Inches);
        let is_one_and_a_half = number.value == 1.5 && marking.is_none();
        let first = if by_symbol.is_some() { word_start } else { start };
        let is_plain_after = after.is_empty() || after == "x" || RATING_WORDS.contains(&after.as_str());
        Some(Mention {
            number: number.in_thousands.filter(|_| !is_in_inches && !is_one_and_a_half).unwrap_or(number.value),
            marking,
            span: self.offsets[first]..self.offsets[if by_unit.is_some() { word_end } else { end }],
            is_one_of_several: false,
            stands_alone: is_plain_before && is_plain_after && self.at(start.wrapping_sub(1)) != '-',
        })
    }

    /// What stands between two mentions, without spaces.
    fn between(&self, first: &Mention, second: &Mention) -> String {
        let is_between = |&index: &usize| (first.span.end..second.span.start).contains(&self.offsets[index]);
        let letters = (0..self.letters.len()).filter(is_between).map(|index| self.letters[index]);
        letters.filter(|&letter| letter != ' ').flat_map(char::to_lowercase).collect()
    }

    fn mentions(&self) -> Vec<Mention> {
        let (mut all, mut index) = (Vec::<Mention>::new(), 0);
        while index < self.letters.len() {
            let Some(number) = self.at(index).is_ascii_digit().then(|| self.number(index)).flatten() else {
                index += 1;
                continue;
            };
            index = number.letters.end;
            let Some(mention) = self.mention(&number) else { continue };
            match all.last().map(|last| self.between(last, &mention)).zip(all.last_mut()) {
                Some((link, last)) if self.is_a_size || last.marking.is_some() || link == "x" => {
                    let unjoined = join(last, &link, mention);
                    all.extend(unjoined);
                }
                _ => all.push(mention),
            }
        }
        all
    }
}

/// Takes a number into the mention before it, if `link` makes them one size or a range. Otherwise it is given back.
fn join(first: &mut Mention, link: &str, second: Mention) -> Option<Mention> {
    let is_range_link = ["-", "...", "..", "…", "~", "to", "bis", "à", ",", "and", "or"].contains(&link);
    let is_bore_link = link == "/" || link == "x";
    let units = [first.marking, second.marking].map(|marking| marking.map(Marking::unit));
    let are_in_two_units = matches!(units, [Some(a), Some(b)] if a != b);
    if !(is_range_link || is_bore_link) || are_in_two_units {
        return Some(second);
    }
    let marking = first.marking.or(second.marking);
    let is_standard = match marking.map(Marking::unit) {
        Some(SizeUnit::Inches) => series::is_standard_inches(second.number),
        Some(SizeUnit::Millimetres) => series::is_standard_dn(second.number),
        None => series::is_standard_inches(second.number) || series::is_standard_dn(second.number),
    };
    let is_the_same_in_the_other_unit = match units {
        [_, Some(SizeUnit::Inches)] => series::dn_of_inches(second.number) == first.number,
        [Some(SizeUnit::Inches), _] => series::dn_of_inches(first.number) == second.number,
        _ => false,
    };
    if is_the_same_in_the_other_unit {
        return Some(second);
    }
    // A smaller number is a reduced bore, as in `DN50/40`, or a Kvs, as in `DN50-16`. A larger size ends a range.
    first.is_one_of_several |= second.number > first.number && is_standard;
    (first.marking, first.span.end) = (marking, second.span.end);
    None
}
