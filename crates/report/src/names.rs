//! Users' names in places where only some characters are safe.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;
use valvefit_characterization::Valve;

/// With a suffix such as `_opening` this stays within the 31 characters of EPANET and of old C linkers.
const LONGEST: usize = 22;

/// A different identifier for each name: lower-case ASCII letters, digits and single underscores,
/// starting with a letter. With any suffix, it is valid in every target language and as a file name.
pub fn identifiers<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let identifier = |(index, name): (usize, &str)| {
        let words: Vec<&str> =
            name.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let mut stem = words.join("_").to_lowercase();
        if !stem.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
            stem.insert_str(0, "valve_");
        }
        let with = |suffix: String| {
            format!("{}{suffix}", stem[..stem.len().min(LONGEST - suffix.len())].trim_end_matches('_'))
        };
        let mut candidates =
            std::iter::once(String::new()).chain((index + 1..).map(|number| format!("_{number}"))).map(with);
        candidates.find(|candidate| taken.insert(candidate.clone())).unwrap_or_default()
    };
    names.into_iter().enumerate().map(identifier).collect()
}

/// Text on one line, without the characters that end or nest a comment or a string in any target.
pub(crate) fn comment(text: &str) -> String {
    let safe = |letter: char| match letter {
        '*' | '\\' | '?' | '$' => '_',
        '"' => '″',
        '<' => '‹',
        _ => printable(letter),
    };
    text.chars().take(200).map(safe).collect()
}

/// A space for whatever would break a line, reorder it, or be illegal in XML.
pub(crate) fn printable(letter: char) -> char {
    let hidden = matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
    if letter.is_control() || hidden { ' ' } else { letter }
}

/// A string literal of Python and JavaScript that holds exactly this text.
pub(crate) fn literal(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        _ if letter == '<' || printable(letter) != letter => format!("\\u{:04x}", u32::from(letter)),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// Letters and the commands that write them in mathematics.
const SYMBOLS: &str = "″'' ′' ²^2 ³^3 −- ≤\\leq ≥\\geq ≈\\approx √\\surd µ\\mu μ\\mu α\\alpha β\\beta γ\\gamma δ\\delta Δ\\Delta \
                       ∆\\Delta ζ\\zeta η\\eta θ\\theta λ\\lambda ξ\\xi π\\pi ρ\\rho σ\\sigma φ\\varphi Φ\\Phi Ω\\Omega";
/// Beside Latin-1, what every engine has in its text fonts.
const LATIN: &str = "ĂăĄąĆćČčĎďĘęĚěĞğİıĹĺĽľŁłŃńŇňŐőŒœŔŕŘřŚśŞşŠšŢţŤťŮůŰűŸŹźŻżŽž–—‘’“”„…€™";

/// A letter for LaTeX's text mode; `None` if its own fonts do not have it.
pub(crate) fn latex_letter(letter: char) -> Option<String> {
    let symbol = SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(letter));
    Some(match printable(letter) {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{letter}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '"' => "\\textquotedbl{}".to_owned(),
        '⁄' => "/".to_owned(),
        // Set apart, so that 1⅜ does not read as thirteen eighths.
        '⅐'..='⅞' => format!("\\,{}", letter.nfkc().filter_map(latex_letter).collect::<String>()),
        _ if let Some(command) = symbol => format!("${command}$"),
        own if own <= 'ÿ' || LATIN.contains(own) => own.to_string(),
        own if own.nfkc().ne([own]) => own.nfkc().map(latex_letter).collect::<Option<_>>()?,
        _ => return None,
    })
}

/// Text for LaTeX's text mode.
pub(crate) fn latex(text: &str) -> String {
    text.chars()
        .map(|letter| latex_letter(letter).unwrap_or_else(|| format!("[U+{:04X}]\\allowbreak{{}}", u32::from(letter))))
        .collect()
}

/// A valve's name in a legend: with its maker and series only if those of the others differ.
pub(crate) fn name_among(valve: &Valve, all: &[&Valve]) -> String {
    let (identity, name) = (valve.identity(), valve.name());
    let is_of_its_series =
        |other: &&Valve| (other.identity().maker(), other.identity().series()) == (identity.maker(), identity.series());
    if all.iter().all(is_of_its_series) { name.to_owned() } else { identity.to_string() }
}

/// A valve's maker and series, as far as they are known.
pub(crate) fn maker_and_series(valve: &Valve) -> String {
    [valve.identity().maker(), valve.identity().series()].into_iter().flatten().collect::<Vec<_>>().join(" ")
}

pub(crate) use valvefit_base::file_name;
