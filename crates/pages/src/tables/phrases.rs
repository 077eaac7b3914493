//! Words that belong together, and the lines that they stand on.

use crate::geometry::{Area, Extent};
use crate::rules::Rules;
use crate::words::Word;

/// Baselines within this of each other are one line.
const SAME_LINE: f64 = 0.3;
/// A space between words is narrower than this, unless a line is stretched.
const SPACE: f64 = 0.38;
/// The space after a sentence is narrower than this, and a typed space of any font narrower than the next.
const WIDE_SPACE: f64 = 0.48;
const WIDEST_TYPED_SPACE: f64 = 0.66;
/// No unit or mark after a number has more letters.
const LONGEST_UNIT: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A number or a size, perhaps with its unit.
    Figure,
    /// What stands where a figure is missing.
    Dash,
    Words,
}

#[derive(Debug, Clone)]
pub(super) struct Phrase {
    pub text: String,
    pub kind: Kind,
    pub area: Area,
    pub baseline: f64,
    pub size: f64,
    /// The number of its line on the page, from the top.
    pub line: usize,
}

pub(super) fn has_a_digit(text: &str) -> bool {
    text.contains(char::is_numeric)
}

pub(super) fn kind_of(text: &str) -> Kind {
    let bare = text
        .trim_start_matches(['<', '>', '≤', '≥', '~', '≈', '+', '-', '−', '–', '±', '(', '.', ',', '$', '€', '£', ' ']);
    let words = || bare.split(' ').filter(|word| word.contains(char::is_alphabetic));
    let has_only_a_unit = words().count() <= 1 && words().all(|word| word.chars().count() <= LONGEST_UNIT);
    let is_raised = |letter: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(letter);
    match () {
        _ if bare.starts_with(|letter: char| letter.is_numeric() && !is_raised(letter)) && has_only_a_unit => {
            Kind::Figure
        }
        _ if text.chars().all(|letter| "-–—−－‒―‐_/…·.∞".contains(letter)) || text.eq_ignore_ascii_case("n/a") => {
            Kind::Dash
        }
        _ => Kind::Words,
    }
}

/// The first number in a text, roughly. It serves only to tell which way figures run.
pub(super) fn leading_number(text: &str) -> Option<f64> {
    let from_the_digits = text.chars().skip_while(|letter| !letter.is_ascii_digit());
    let digits: String = from_the_digits.take_while(|letter| "0123456789., ".contains(*letter)).collect();
    digits.replace(',', ".").replace(' ', "").parse().ok().filter(|_| !text.contains('/'))
}

/// Whether two texts with a space between them read as one number, as `1 250` does.
pub(crate) fn are_thousands(before: &str, after: &str) -> bool {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let group = before.rsplit(' ').next().unwrap_or_default().trim_start_matches(['-', '−', '<', '>', '+']);
    (1..=3).contains(&group.len()) && digits(group) == group.len() && !group.starts_with('0') && digits(after) == 3
}

fn is_a_fraction(text: &str) -> bool {
    let is_small = |digits: &str| (1..=2).contains(&digits.bytes().take_while(u8::is_ascii_digit).count());
    text.starts_with(|letter| matches!(letter, '¼'..='¾' | '⅐'..='⅞'))
        || text.split_once('/').is_some_and(|(above, below)| above.len() <= 2 && is_small(above) && is_small(below))
}

impl Phrase {
    pub fn of(word: &Word, line: usize) -> Self {
        let (text, kind) = (word.text.clone(), kind_of(&word.text));
        Self { text, kind, area: word.area(), baseline: word.baseline, size: word.size, line }
    }

    /// Whether it is a figure, or stands in the place of one.
    pub fn is_value(&self) -> bool {
        self.kind != Kind::Words
    }

    pub fn letters(&self) -> usize {
        self.text.chars().count()
    }

    fn goes_on_with(&self, last: &Word, next: &Word, rules: &Rules) -> bool {
        let (gap, size) = (next.x.from - last.x.to, last.size.max(next.size));
        let is_typed_space =
            last.space_to.is_some_and(|end| next.x.from < end + 0.1 * size) && gap < WIDEST_TYPED_SPACE * size;
        // Digits have one width in most fonts, so it takes another letter to tell a typewriter's.
        let is_a_letter_wide = |word: &Word| word.letter_width.is_some_and(|width| (width - gap).abs() < 0.01 * size);
        let tells = |word: &Word| word.text.len() > 1 && word.text.contains(|letter: char| !letter.is_ascii_digit());
        let is_typewritten_space = is_a_letter_wide(last) && is_a_letter_wide(next) && (tells(last) || tells(next));
        let is_spaced = is_typed_space || is_typewritten_space || gap < SPACE * size;
        let is_ruled_off =
            rules.has_upright(Extent::between(last.x.to - 0.1, next.x.from + 0.1), next.area().y.middle());
        let is_near = match (self.kind, kind_of(&next.text)) {
            (Kind::Figure, Kind::Figure) => {
                let is_an_aside =
                    next.text.starts_with('(') || next.text.ends_with(')') || self.text.ends_with([',', '/', ';']);
                let is_mixed_number = is_a_fraction(&next.text) && self.text.bytes().all(|byte| byte.is_ascii_digit());
                is_spaced && (is_an_aside || is_mixed_number || are_thousands(&self.text, &next.text))
            }
            (Kind::Words, Kind::Words) if !has_a_digit(&last.text) => is_spaced || gap < WIDE_SPACE * size,
            _ => is_spaced,
        };
        is_near && gap > -0.3 * size && !is_ruled_off && last.size.min(next.size) > 0.5 * size
    }
}

/// The phrases of some words, line by line and from left to right.
pub(super) fn phrases(mut words: Vec<Word>, rules: &Rules) -> Vec<Phrase> {
    words.sort_by(|a, b| a.baseline.total_cmp(&b.baseline));
    let (mut phrases, mut rest, mut number) = (Vec::<Phrase>::new(), &mut words[..], 0);
    while let Some((baseline, size)) = rest.first().map(|first| (first.baseline, first.size)) {
        let count = rest.iter().take_while(|word| word.baseline - baseline <= SAME_LINE * size.min(word.size)).count();
        let (line, later) = rest.split_at_mut(count.max(1));
        line.sort_by(|a, b| a.x.from.total_cmp(&b.x.from));
        for (position, word) in line.iter().enumerate() {
            let before = position.checked_sub(1).map(|before| &line[before]);
            match phrases.last_mut().filter(|phrase| before.is_some_and(|last| phrase.goes_on_with(last, word, rules)))
            {
                Some(phrase) => {
                    phrase.text.extend([" ", &word.text]);
                    (phrase.kind, phrase.area) = (kind_of(&phrase.text), phrase.area.union(word.area()));
                    phrase.size = phrase.size.max(word.size);
                }
                None => phrases.push(Phrase::of(word, number)),
            }
        }
        (rest, number) = (later, number + 1);
    }
    phrases
}

/// The phrases of one line, from left to right. There is at least one.
#[derive(Debug, Clone)]
pub(super) struct Line<'a>(pub Vec<&'a Phrase>);

impl<'a> Line<'a> {
    /// `phrases` are in the order of the page.
    pub fn all_of(phrases: impl IntoIterator<Item = &'a Phrase>) -> Vec<Self> {
        let phrases: Vec<&Phrase> = phrases.into_iter().collect();
        phrases.chunk_by(|a, b| a.line == b.line).map(|line| Self(line.to_vec())).collect()
    }

    pub fn baseline(&self) -> f64 {
        self.0[0].baseline
    }

    pub fn size(&self) -> f64 {
        self.0.iter().map(|phrase| phrase.size).fold(0.0, f64::max)
    }

    pub fn area(&self) -> Area {
        self.0.iter().fold(self.0[0].area, |area, phrase| area.union(phrase.area))
    }

    pub fn values(&self) -> usize {
        self.0.iter().filter(|phrase| phrase.is_value()).count()
    }

    /// Whether it has a figure beside something else, as a row of data has.
    pub fn is_of_figures(&self) -> bool {
        self.values() > 0 && self.0.len() > 1
    }

    /// The runs of phrases that are no further apart than the words of a title can be.
    pub fn clauses(&self) -> Vec<Self> {
        const WIDEST_SPACE_IN_A_TITLE: f64 = 1.1;
        let is_near = |a: &&Phrase, b: &&Phrase| b.area.x.from - a.area.x.to < WIDEST_SPACE_IN_A_TITLE * a.size;
        self.0.chunk_by(is_near).map(|clause| Self(clause.to_vec())).collect()
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|phrase| phrase.text.as_str()).collect::<Vec<_>>().join(" ")
    }
}
