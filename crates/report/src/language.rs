//! The languages of a report. Each has a file of phrases.

use std::collections::HashMap;
use std::sync::LazyLock;

use valvefit_base::{Voice, keywords};

/// Each phrase by its key: the name of a diagnostic's wording, or else its English.
static CHINESE: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
    let lines = include_str!("../languages/zh.txt").lines().filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_once(" | ")).collect()
});

keywords! {
    /// The language of a report.
    Language {
        /// English
        English = "en",
        /// Simplified Chinese, in the terms of GB/T 30832 and GB/T 18688.
        Chinese = "zh",
    }
}

impl Language {
    /// How a report in this language puts diagnostics and phrases into words.
    pub fn voice(self) -> Voice {
        match self {
            Self::English => Voice::reader(),
            Self::Chinese => Voice::reader().translated(|key| CHINESE.get(key).copied()),
        }
    }
}

#[cfg(test)]
mod tests {
    use valvefit_base::say;

    use super::CHINESE;

    #[test]
    fn a_translated_diagnostic_has_a_wording_and_only_its_fields() {
        let is_a_name =
            |key: &str| key.contains('_') && key.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
        for (key, sentence) in CHINESE.iter().filter(|(key, _)| is_a_name(key)) {
            let (.., fields, _) = say::catalogue().find(|wording| wording.0 == *key).expect(key);
            let blanks = sentence.split('{').skip(1).filter_map(|part| part.split(['}', ':']).next());
            assert!(blanks.into_iter().all(|blank| fields.contains(&blank)) && !sentence.contains('<'), "{key}");
        }
    }
}
