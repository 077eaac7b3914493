//! The languages of a report. Each has a file of phrases, which are looked up by their English.

use valvefit_characterization::keywords;

const CHINESE: &str = include_str!("../languages/zh.txt");

keywords! {
    /// The language of a report.
    Language {
        /// English
        English = "en",
        /// Simplified Chinese, in the terms of GB/T 30832 and GB/T 18688.
        Chinese = "zh",
    }
}

/// What stands in a text for each `{}` and `{#}` of a phrase, if it is that phrase. The latter is a number.
fn blanks<'a>(phrase: &str, text: &'a str) -> Option<Vec<&'a str>> {
    let mut parts = phrase.split('{');
    let (mut rest, mut found) = (text.strip_prefix(parts.next()?)?, Vec::new());
    for part in parts {
        let (kind, words) = part.split_once('}')?;
        let (blank, later) = if words.is_empty() {
            (rest, "")
        } else {
            rest.strip_suffix(words).map(|blank| (blank, "")).or(rest.split_once(words))?
        };
        (kind != "#" || blank.parse::<f64>().is_ok()).then(|| found.push(blank))?;
        rest = later;
    }
    rest.is_empty().then_some(found)
}

impl Language {
    /// A text that has no phrase stays as it is.
    pub(crate) fn say(self, text: &str) -> String {
        let phrases = if self == Self::Chinese { CHINESE } else { "" };
        let translated = |(english, own): (&str, &str)| {
            let blanks = blanks(english, text)?.into_iter().chain([""]);
            Some(own.split("{}").zip(blanks).flat_map(<[&str; 2]>::from).collect())
        };
        phrases
            .lines()
            .filter_map(|line| line.split_once(" | "))
            .find_map(translated)
            .unwrap_or_else(|| text.to_owned())
    }
}
