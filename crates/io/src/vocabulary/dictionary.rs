//! The language files, and the looking up of words in them.

use std::sync::LazyLock;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::{Word, Words};

const LANGUAGES: [&str; 11] = [
    include_str!("languages/symbols.txt"),
    include_str!("languages/en.txt"),
    include_str!("languages/de.txt"),
    include_str!("languages/zh.txt"),
    include_str!("languages/fr.txt"),
    include_str!("languages/es.txt"),
    include_str!("languages/it.txt"),
    include_str!("languages/pt.txt"),
    include_str!("languages/ru.txt"),
    include_str!("languages/ja.txt"),
    include_str!("languages/ko.txt"),
];

/// No entry is longer, in bytes or in words.
const LONGEST_ENTRY: usize = 48;
const MOST_WORDS: usize = 3;

#[derive(Default)]
struct Dictionary {
    /// Words and phrases, folded.
    entries: HashMap<String, Words>,
    /// The beginnings of words that take any ending.
    stems: Vec<(String, Word)>,
    /// The words of scripts that are written without spaces.
    unspaced: Vec<(String, Word)>,
    counts: HashMap<String, usize>,
}

static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(|| {
    let mut dictionary = Dictionary::default();
    for (meaning, list) in lines().filter_map(|(key, list)| Some((key.parse::<Word>().ok()?, list))) {
        for (position, entry) in list.split(',').map(|entry| fold(entry.trim())).enumerate() {
            if let Some(stem) = entry.strip_suffix('*') {
                dictionary.stems.push((stem.to_owned(), meaning));
                continue;
            }
            if entry.starts_with(is_unspaced) {
                dictionary.unspaced.push((entry.clone(), meaning));
            }
            if meaning == Word::Counting {
                dictionary.counts.insert(entry.clone(), position + 1);
            }
            let known = dictionary.entries.entry(entry).or_default();
            *known = *known | meaning;
        }
    }
    dictionary
});

/// The key and the list of every line that is not a comment.
fn lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    let all = LANGUAGES.into_iter().flat_map(str::lines).filter(|line| !line.is_empty() && !line.starts_with('#'));
    all.map(|line| line.split_once(':').unwrap_or((line, "")))
}

/// Chinese, Japanese or Korean.
pub(super) fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{3040}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}')
}

/// In lower case, and without the accents of Latin, Greek and Cyrillic letters.
pub(super) fn fold(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut folded = String::with_capacity(text.len());
    for letter in text.chars().flat_map(char::to_lowercase) {
        if is_unspaced(letter) {
            folded.push(letter);
        } else {
            folded.extend(letter.nfd().filter(|&part| !is_combining_mark(part)));
        }
    }
    folded
}

/// Looks a text up as [`fold`] gives it. Every valve's name is, so a short one in ASCII is folded on the stack.
fn when_folded(text: &str, look_up: fn(&str) -> Words) -> Words {
    let mut letters = [0; LONGEST_ENTRY];
    let Some(letters) = letters.get_mut(..text.len()).filter(|_| text.is_ascii()) else { return look_up(&fold(text)) };
    letters.iter_mut().zip(text.bytes()).for_each(|(letter, byte)| *letter = byte.to_ascii_lowercase());
    str::from_utf8(letters).map(look_up).unwrap_or_default()
}

/// What this folded word or phrase means, taken as a whole.
pub(super) fn whole(text: &str) -> Words {
    let listed = DICTIONARY.entries.get(text).copied().unwrap_or_default();
    if text.is_ascii() || text.contains(' ') {
        return listed;
    }
    DICTIONARY.stems.iter().filter(|stem| text.starts_with(&stem.0)).fold(listed, |all, stem| all | stem.1)
}

/// What a folded word means, with the words inside it.
pub(super) fn within(word: &str) -> Words {
    if !word.starts_with(is_unspaced) {
        return whole(word);
    }
    DICTIONARY
        .unspaced
        .iter()
        .filter(|entry| word.contains(&entry.0))
        .fold(Words::default(), |all, entry| all | entry.1)
}

/// What folded words mean, singly and as phrases.
pub(super) fn among(words: &[String]) -> Words {
    let phrases = (2..=MOST_WORDS).flat_map(|length| words.windows(length)).map(|phrase| whole(&phrase.join(" ")));
    words.iter().map(|word| within(word)).chain(phrases).fold(Words::default(), |all, own| all | own)
}

/// Whether the whole of a cell has one of these meanings.
#[inline]
pub(crate) fn says(text: &str, meanings: impl Into<Words>) -> bool {
    // Most cells are numbers or numbered names, and are spared the look-up.
    let may_be_a_word = text.len() <= LONGEST_ENTRY && !text.ends_with(|letter: char| letter.is_ascii_digit());
    may_be_a_word && when_folded(text, whole).has(meanings)
}

/// Whether a word of a cell has one of these meanings, also inside a longer word of an unspaced script.
pub(super) fn could_say(word: &str, meanings: impl Into<Words>) -> bool {
    when_folded(word, within).has(meanings)
}

/// The number that a word such as `three` stands for.
pub(crate) fn count(text: &str) -> Option<usize> {
    DICTIONARY.counts.get(&fold(text)).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_has_a_known_meaning_and_entries_that_can_be_found() {
        for (key, list) in lines() {
            assert!(key.parse::<Word>().is_ok(), "{key}");
            for entry in list.split(',').map(str::trim) {
                let is_an_ascii_stem = entry.ends_with('*') && entry.is_ascii();
                let is_findable = !entry.is_empty() && !is_an_ascii_stem;
                assert!(
                    is_findable && entry.len() <= LONGEST_ENTRY && entry.split(' ').count() <= MOST_WORDS,
                    "{entry}"
                );
            }
        }
    }

    #[test]
    fn every_meaning_has_a_word() {
        for name in Word::NAMES {
            assert!(lines().any(|(key, _)| key == *name), "{name}");
        }
    }
}
