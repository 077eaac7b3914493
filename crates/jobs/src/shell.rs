//! Words of a command line, as the user's shell takes them.

/// The rules by which a shown command is quoted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shell {
    /// sh, bash and zsh.
    Posix,
    /// Both cmd and PowerShell, as far as they agree.
    Windows,
}

impl Shell {
    /// That of the system which this program is built for.
    pub const NATIVE: Self = if cfg!(windows) { Self::Windows } else { Self::Posix };

    /// A word that reaches the program as it is written here.
    ///
    /// No form of a word with `$`, a backtick or a double quote suits both shells of Windows. It is quoted for PowerShell.
    pub fn quote(self, word: &str) -> String {
        let (plain, live_in_double_quotes): (&str, &[char]) = match self {
            Self::Posix => ("_-./:%+=,", &['"', '$', '`', '\\', '!']),
            // PowerShell takes curly quotes for straight ones.
            Self::Windows => ("_-./:+\\", &['"', '$', '`', '“', '”', '„']),
        };
        if !word.is_empty() && word.chars().all(|letter| letter.is_alphanumeric() || plain.contains(letter)) {
            return word.to_owned();
        }
        match (self, word.contains(live_in_double_quotes)) {
            // A backslash before the closing quote would escape it.
            (_, false) => format!("\"{word}{}\"", &word[word.trim_end_matches('\\').len()..]),
            (Self::Posix, true) => format!("'{}'", word.replace('\'', "'\\''")),
            (Self::Windows, true) => format!("'{}'", word.replace('\'', "''").replace('’', "’’").replace('‘', "‘‘")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Shell;

    #[test]
    fn windows_gets_double_quotes_unless_powershell_would_expand_the_word() {
        for (word, quoted) in [
            (r"C:\valves\stad.csv", r"C:\valves\stad.csv"),
            (r"C:\My valves\", r#""C:\My valves\\""#),
            ("Kv (m3/h)", r#""Kv (m3/h)""#),
            ("a,b", r#""a,b""#),
            ("70%..90%", r#""70%..90%""#),
            ("it's $5", "'it''s $5'"),
            ("", r#""""#),
        ] {
            assert_eq!(Shell::Windows.quote(word), quoted);
        }
    }

    #[cfg(unix)]
    #[test]
    fn sh_reads_every_word_back() {
        for word in ["plain", "", "a b", "it's $5", "2\"", r"back\slash\", "*", "`id`", "a;b", "~"] {
            let line = format!("printf %s {}", Shell::Posix.quote(word));
            assert_eq!(std::process::Command::new("sh").args(["-c", &line]).output().unwrap().stdout, word.as_bytes());
        }
    }
}
