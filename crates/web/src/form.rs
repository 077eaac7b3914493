//! What a page has filled in, as options of a request and as a command line.

use serde::{Deserialize, Serialize};
use valvefit_jobs::{Error, Options, Shell};

/// The flags that each form may have. None of them names a file.
pub(crate) const READING: &str = "layout header-row name-column opening-column value-column ignore-column opening-unit coefficient counted-from full-travel dn size-unit maker series decimal encoding";
pub(crate) const FITTING: &str = "model tolerance";
pub(crate) const DUTY: &str =
    "flow dp p1 fluid temperature min-flow max-flow circuit-dp window step style valve-size tag";

/// Flags, without their dashes, and their values.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Form(Vec<(String, String)>);

impl Form {
    /// Without its empty fields. It is an error to have any but these flags.
    pub fn only(mut self, flags: &str) -> Result<Self, Error> {
        self.0.retain(|(_, value)| !value.trim().is_empty());
        match self.0.iter().find(|(name, _)| !flags.split(' ').any(|flag| flag == name)) {
            Some((name, _)) => Err(Error::Usage(format!("\"{name}\" cannot be set here"))),
            None => Ok(self),
        }
    }

    pub fn get(&self, flag: &str) -> Option<&str> {
        self.0.iter().find(|own| own.0 == flag).map(|own| own.1.as_str())
    }

    pub fn added_to(&self, options: Options) -> Options {
        self.0
            .iter()
            .fold(options.with_voice(crate::labels::voice()), |options, (name, value)| options.text(name, value.trim()))
    }

    /// Each flag with a space before it.
    pub fn flags(&self) -> String {
        let flag = |(name, value): &(String, String)| {
            format!(
                " --{name}{}{}",
                if value.trim().starts_with('-') { "=" } else { " " },
                Shell::NATIVE.quote(value.trim())
            )
        };
        self.0.iter().map(flag).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{DUTY, FITTING, READING};
    use crate::labels::LABELS;

    #[test]
    fn every_option_of_a_form_has_the_label_that_the_page_shows() {
        let (page, script) = (include_str!("../assets/index.html"), include_str!("../assets/reading.js"));
        let options: Vec<&str> = [READING, FITTING, DUTY].iter().flat_map(|form| form.split(' ')).collect();
        assert_eq!(options.len(), LABELS.len());
        for (option, label) in LABELS {
            let is_a_field =
                ["input", "select"].iter().any(|tag| page.contains(&format!(">{label} <{tag} name=\"{option}\"")));
            let is_a_choice =
                script.contains(&format!("\"{option}\": \"{label}\"")) || script.contains(&format!("\"{label}\""));
            assert!(options.contains(&option) && (is_a_field || is_a_choice), "{option}");
        }
    }
}
