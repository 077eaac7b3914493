//! From letters to words, with their raised and lowered parts.
//!
//! Distances are in ems, which are multiples of the font size.

use unicode_normalization::char::compose;
use valvefit_base::{Script, ScriptedText};

use crate::geometry::{Area, Extent, Turn};
use crate::page::Letter;

/// Wider than TeX's thin space, which may stand inside a number, and narrower than any space between words.
const WIDEST_GAP_IN_A_WORD: f64 = 0.185;
/// Kerning moves a letter back by less than this.
const MOST_OVERLAP: f64 = 0.3;
/// Letters within this of one baseline are on one line.
const SAME_BASELINE: f64 = 0.1;
/// A raised or lowered part is within this of its word's baseline.
const FURTHEST_SCRIPT: f64 = 0.62;
/// A part that is smaller than this share of its word's size is a script, even if it is barely moved.
const SCRIPT_SIZE: f64 = 0.88;
/// A word's box reaches so far above its baseline and below it.
const ASCENT: f64 = 0.75;
const DESCENT: f64 = 0.15;

/// A word, on the page as it is turned to make the word upright.
#[derive(Debug, Clone)]
pub(crate) struct Word {
    pub text: String,
    pub x: Extent,
    pub baseline: f64,
    pub size: f64,
    /// Where the typed space after it ends, if it has one.
    pub space_to: Option<f64>,
    pub is_hidden: bool,
    /// The width of its letters, if they all have one.
    pub letter_width: Option<f64>,
}

impl Word {
    pub fn area(&self) -> Area {
        Area {
            x: self.x,
            y: Extent { from: self.baseline - ASCENT * self.size, to: self.baseline + DESCENT * self.size },
        }
    }

    fn is_touched_by(&self, next: &Self) -> bool {
        let (gap, size) = (next.x.from - self.x.to, self.size.max(next.size));
        self.space_to.is_none() && (-MOST_OVERLAP * size..=WIDEST_GAP_IN_A_WORD * size).contains(&gap)
    }

    /// Some programs make text bold by printing it twice.
    fn is_repeated_by(&self, other: &Self) -> bool {
        let is_near = |one: f64, other: f64| (one - other).abs() < SAME_BASELINE * self.size;
        self.text == other.text && is_near(self.x.from, other.x.from) && is_near(self.baseline, other.baseline)
    }
}

/// The accents that TeX prints as letters of their own, and their combining forms.
const ACCENTS: [(char, char); 8] = [
    ('¨', '\u{308}'),
    ('´', '\u{301}'),
    ('`', '\u{300}'),
    ('ˆ', '\u{302}'),
    ('˜', '\u{303}'),
    ('~', '\u{303}'),
    ('^', '\u{302}'),
    ('¸', '\u{327}'),
];

/// The letters, with each accent that stands over the next one made a part of it.
fn accented(letters: impl Iterator<Item = Letter>) -> impl Iterator<Item = Letter> {
    let mut letters = letters.peekable();
    std::iter::from_fn(move || {
        let letter = letters.next()?;
        let accented = ACCENTS.iter().find(|accent| accent.0 == letter.text).and_then(|accent| {
            let under = letters.peek().filter(|next| next.origin.distance(letter.origin) < 0.45 * letter.size)?;
            let text = compose(if under.text == 'ı' { 'i' } else { under.text }, accent.1)?;
            letters.next().map(|under| Letter { text, ..under })
        });
        accented.or(Some(letter))
    })
}

/// The letters that were printed one after another, in one size and on one baseline.
fn runs(letters: &[Letter], turn: Turn) -> Vec<Word> {
    let mut runs: Vec<Word> = Vec::new();
    let mut previous: Option<Letter> = None;
    for letter in accented(letters.iter().filter(|letter| letter.turn == Some(turn)).copied()) {
        let is_printed_twice = previous.replace(letter).is_some_and(|before| {
            before.text == letter.text && before.origin.distance(letter.origin) < 0.3 * letter.advance
        });
        let origin = turn.upright(letter.origin);
        let (x, size) = (Extent { from: origin.x, to: origin.x + letter.advance }, letter.size);
        let next = Word {
            text: String::new(),
            x,
            baseline: origin.y,
            size,
            space_to: None,
            is_hidden: letter.is_hidden,
            letter_width: Some(letter.advance),
        };
        let carries_on = |run: &&mut Word| {
            let is_level =
                (run.baseline - origin.y).abs() < SAME_BASELINE * size && (run.size / size - 1.0).abs() < 0.1;
            is_level && run.is_touched_by(&next)
        };
        match runs.last_mut().filter(carries_on) {
            _ if is_printed_twice => {}
            Some(run) if letter.text.is_whitespace() => run.space_to = Some(x.to),
            Some(run) => {
                run.text.push(letter.text);
                run.letter_width.take_if(|width| (*width - letter.advance).abs() > 0.001 * size);
                // A word that is cut off by its cell's edge is still the whole word.
                (run.x.to, run.is_hidden) = (x.to.max(run.x.to), run.is_hidden && letter.is_hidden);
            }
            None if letter.text.is_whitespace() => {}
            None => runs.push(Word { text: letter.text.into(), ..next }),
        }
    }
    runs
}

fn script_of(part: &Word, main: &Word) -> Script {
    let rise = (main.baseline - part.baseline) / main.size;
    let least_rise = if part.size < SCRIPT_SIZE * main.size { 0.5 * SAME_BASELINE } else { 2.0 * SAME_BASELINE };
    match rise {
        _ if rise > least_rise => Script::Raised,
        _ if rise < -least_rise => Script::Lowered,
        _ => Script::Level,
    }
}

fn main_part(parts: &[Word]) -> &Word {
    parts.iter().fold(&parts[0], |main, part| if SCRIPT_SIZE * part.size > main.size { part } else { main })
}

fn joined(mut parts: Vec<Word>) -> Word {
    if parts.len() == 1 {
        return parts.remove(0);
    }
    let (main, last) = (main_part(&parts), &parts[parts.len() - 1]);
    let mut text = ScriptedText::default();
    parts.iter().for_each(|part| text.push(&part.text, script_of(part, main)));
    Word { text: text.finish(), x: parts[0].x.union(last.x), space_to: last.space_to, ..main.clone() }
}

/// The words that run one way, from left to right.
pub(crate) fn words(letters: &[Letter], turn: Turn) -> Vec<Word> {
    let mut runs = runs(letters, turn);
    runs.sort_by(|a, b| a.x.from.total_cmp(&b.x.from));
    let (mut words, mut open) = (Vec::<Vec<Word>>::new(), Vec::<usize>::new());
    for run in runs {
        let last_part = |word: usize| &words[word][words[word].len() - 1];
        open.retain(|&word| last_part(word).x.to + last_part(word).size > run.x.from);
        let alike = || open.iter().copied().filter(|&word| last_part(word).is_hidden == run.is_hidden);
        if alike().any(|word| last_part(word).is_repeated_by(&run)) {
            continue;
        }
        let offset = |word: usize| {
            let main = main_part(&words[word]);
            (main.baseline - run.baseline).abs() / main.size.max(run.size)
        };
        let touched = alike().filter(|&word| last_part(word).is_touched_by(&run) && offset(word) < FURTHEST_SCRIPT);
        match touched.min_by(|&a, &b| offset(a).total_cmp(&offset(b))) {
            Some(word) => words[word].push(run),
            None => {
                open.push(words.len());
                words.push(vec![run]);
            }
        }
    }
    words.into_iter().map(joined).collect()
}
