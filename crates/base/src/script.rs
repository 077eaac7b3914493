//! Raised and lowered text as plain text, so that a footnote's number never becomes a digit of the figure before it.

/// Where a piece of text stands on its line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Script {
    /// On the baseline.
    #[default]
    Level,
    /// A superscript.
    Raised,
    /// A subscript.
    Lowered,
}

/// A text that is put together from level, raised and lowered pieces.
///
/// ```
/// use valvefit_base::{Script, ScriptedText};
///
/// let mut text = ScriptedText::default();
/// text.push("3.5", Script::Level);
/// text.push("1)", Script::Raised);
/// text.push(" m", Script::Level);
/// text.push("3", Script::Raised);
/// text.push("/h", Script::Level);
/// assert_eq!(text.finish(), "3.5¹⁾ m³/h");
/// ```
#[derive(Debug, Clone, Default)]
pub struct ScriptedText(Vec<(String, Script)>);

const PLAIN: &str = "0123456789()+-−abcd";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻⁻ᵃᵇᶜᵈ";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉";
const FRACTION_BARS: [char; 2] = ['/', '⁄'];
/// What is raised to stand for a degree sign.
const RINGS: [&str; 6] = ["o", "O", "◦", "∘", "°", "º"];

fn moved(text: &str, alphabet: &str) -> String {
    let move_one =
        |letter: char| PLAIN.chars().zip(alphabet.chars()).find(|pair| pair.0 == letter).map_or(letter, |pair| pair.1);
    text.chars().map(move_one).collect()
}

/// `12` over `345` are two figures, where `12 345` would be one.
fn on_one_line(upper: String, lower: String) -> String {
    let is_a_group = lower.bytes().take_while(u8::is_ascii_digit).count() == 3;
    let joint = if is_a_group && upper.ends_with(|letter: char| letter.is_ascii_digit()) { "; " } else { " " };
    upper + joint + &lower
}

impl ScriptedText {
    /// Adds a piece at the end.
    pub fn push(&mut self, text: &str, script: Script) {
        self.add(&text.replace('\n', " "), script);
    }

    /// Whether a piece is a footnote's number by its form, and would become a part of the figure before it.
    pub fn would_gain_a_digit(&self, text: &str) -> bool {
        let digits = text.trim_end().trim_end_matches(')');
        let follows_a_digit =
            self.0.last().is_some_and(|last| last.0.ends_with(|letter: char| letter.is_ascii_digit() || letter == '"'));
        follows_a_digit && (1..=2).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Starts a new line of the same cell.
    pub fn break_line(&mut self) {
        self.add("\n", Script::Level);
    }

    fn add(&mut self, text: &str, script: Script) {
        match self.0.last_mut() {
            Some((last, its_script)) if *its_script == script => last.push_str(text),
            _ if text.is_empty() => {}
            _ => self.0.push((text.to_owned(), script)),
        }
    }

    /// The text on one line, with single spaces. A lowered letter is a plain one, as in `Kv`.
    pub fn finish(self) -> String {
        let mut line = String::new();
        for (position, (text, script)) in self.0.iter().enumerate() {
            let is_a_number = text.bytes().all(|byte| byte.is_ascii_digit());
            // The 3 of m³/h is a power, and no numerator.
            let is_a_denominator = |text: &str| !text.starts_with(char::is_alphabetic);
            let after_a_bar = self.0.get(position + 1).and_then(|next| next.0.strip_prefix(FRACTION_BARS));
            let starts_a_fraction = is_a_number && after_a_bar.is_some_and(is_a_denominator);
            let follows_a_digit = line.ends_with(|letter: char| letter.is_ascii_digit());
            line += &match script {
                Script::Raised if starts_a_fraction => format!(" {text}"),
                Script::Raised if RINGS.contains(&text.trim()) => "°".to_owned(),
                Script::Raised => moved(text, RAISED),
                Script::Lowered if follows_a_digit => moved(text, LOWERED),
                _ => text.replace('⁄', "/"),
            };
        }
        let lines = line.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "));
        lines.filter(|line| !line.is_empty()).reduce(on_one_line).unwrap_or_default()
    }
}
