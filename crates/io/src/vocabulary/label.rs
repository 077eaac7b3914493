//! A header or a title, broken into words.

use unicode_normalization::UnicodeNormalization;

use super::dictionary::{among, fold, is_unspaced, whole, within};
use super::number::unmarked;
use super::{Word, Words};

/// Only this many characters of a text are looked at.
const MOST_LETTERS: usize = 300;
/// A word is no surer a sign of an encoding for having more letters than this.
const LONG_WORD: usize = 4;

#[derive(Debug, Clone, Default)]
pub(crate) struct Label {
    pub text: String,
    /// In lower case and at plain width.
    pub(super) lower: String,
    /// Folded for the dictionary.
    pub(super) words: Vec<String>,
    /// The meanings of any of its words, and that of all of them without the unit.
    meanings: Words,
    alone: Words,
}

fn is_part_of_a_number(letter: char) -> bool {
    letter.is_ascii_digit() || matches!(letter, '.' | ',')
}

fn split(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().take(MOST_LETTERS).collect();
    let mut words = Vec::<String>::new();
    let mut in_a_word = false;
    for (i, &letter) in letters.iter().enumerate() {
        let before = if i > 0 { letters[i - 1] } else { ' ' };
        let after = letters.get(i + 1).copied().unwrap_or(' ');
        let is_decimal_mark = matches!(letter, '.' | ',') && before.is_ascii_digit() && after.is_ascii_digit();
        // `valveSize` is two words, but `xT` and `kPa` are one.
        let is_hump =
            letter.is_uppercase() && before.is_lowercase() && words.last().is_some_and(|word| word.chars().count() > 1);
        let is_alike =
            is_part_of_a_number(letter) == is_part_of_a_number(before) && is_unspaced(letter) == is_unspaced(before);
        let continues = in_a_word && is_alike && !is_hump;
        in_a_word = letter.is_alphanumeric() || is_decimal_mark;
        match words.last_mut() {
            Some(word) if in_a_word && continues => word.push(letter),
            _ if in_a_word || matches!(letter, '%' | '°') => words.push(letter.into()),
            _ => {}
        }
    }
    words.iter().map(|word| fold(word)).collect()
}

/// A historian ends a tag such as `FT-101/OUT.CV` with `.CV` for its current value, which is no coefficient.
fn without_tag_suffix(text: &str) -> String {
    match text.find(".CV").filter(|&at| text[..at].ends_with(char::is_alphanumeric)) {
        Some(at) => [&text[..at], &text[at + ".CV".len()..]].concat(),
        None => text.to_owned(),
    }
}

/// `2½` becomes `2 1⁄2`, and not twenty-one halves.
fn at_plain_width(text: &str) -> String {
    let is_a_fraction = |letter: char| matches!(letter, '¼'..='¾' | '⅐'..='⅞');
    let spaced = text.chars().flat_map(|letter| is_a_fraction(letter).then_some(' ').into_iter().chain([letter]));
    let usual = |letter: char| match letter {
        'º' => '°',
        '∆' | '△' => 'Δ',
        other => other,
    };
    spaced.map(usual).nfkc().collect()
}

impl Label {
    pub fn new(text: &str) -> Self {
        let plain = without_tag_suffix(unmarked(text));
        let plain: String = if plain.is_ascii() { plain } else { at_plain_width(&plain) };
        let words = split(&plain);
        let before_unit =
            plain.split(['(', '[', '/', ':']).next().unwrap_or_default().trim_end_matches(['.', '%', ' ']);
        let bare = if before_unit.len() == plain.len() { words.join(" ") } else { split(before_unit).join(" ") };
        Self {
            text: text.to_owned(),
            lower: valvefit_hydraulics::Unit::case_free(&plain).to_lowercase(),
            meanings: among(&words),
            alone: whole(&bare),
            words,
        }
    }

    /// Whether one of its words or phrases has one of these meanings.
    pub fn has(&self, meanings: impl Into<Words>) -> bool {
        self.meanings.has(meanings)
    }

    /// Whether it is such a word or phrase, with nothing but a unit after it.
    pub fn is(&self, meanings: impl Into<Words>) -> bool {
        self.alone.has(meanings)
    }

    /// Whether it is one of these lower-case symbols, with nothing but a unit in brackets after it.
    pub fn is_symbol(&self, symbols: &[&str]) -> bool {
        symbols.contains(&self.lower.split(['(', '[']).next().unwrap_or_default().trim())
    }

    /// Whether every word of it says that it is plain water, as in `chilled water` and not in `water + methanol`.
    pub fn is_plain_water(&self) -> bool {
        let meanings = || self.words.iter().map(|word| whole(word));
        meanings().any(|word| word.has(Word::Water)) && meanings().all(|word| word.has(Word::Water | Word::WaterKind))
    }

    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// How many letters outside ASCII its known words and units have. In the wrong encoding there are hardly any.
    pub fn known_letters(&self) -> usize {
        let letters: Vec<char> = self.text.chars().take(MOST_LETTERS).collect();
        let is_alike =
            |a: &char, b: &char| a.is_alphabetic() && b.is_alphabetic() && is_unspaced(*a) == is_unspaced(*b);
        let is_known = |word: &&[char]| word.len() > 1 && !within(&fold(&String::from_iter(*word))).is_empty();
        let outside_ascii = |word: &[char]| word.iter().filter(|letter| !letter.is_ascii()).count().min(LONG_WORD);
        let signs = ["°C", "°F", "℃", "m³", "㎥"].iter().filter(|sign| self.text.contains(**sign)).count();
        signs + letters.chunk_by(is_alike).filter(is_known).map(outside_ascii).sum::<usize>()
    }
}
