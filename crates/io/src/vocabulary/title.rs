//! What titles and the names of sheets say of a table's maker and series.

use valvefit_base::NominalSize;

use super::dictionary::says;
use super::{Label, Word, Words};

/// A title with more words than this is a sentence, and no name.
const MOST_WORDS_IN_A_NAME: usize = 6;
/// What parts a title, as in `Acme B7 (PN 16): Kv values`.
const SEPARATORS: [char; 15] = [',', ';', ':', '(', ')', '[', ']', '|', '–', '—', '，', '；', '：', '（', '）'];

/// The maker and the series that some lines of text name.
#[derive(Debug, Clone, Default)]
pub(crate) struct Heading {
    /// After a word such as `Maker`.
    pub maker: Option<String>,
    /// After a word such as `Series`.
    pub stated_series: Option<String>,
    /// A title without the words that every table of Kv has.
    pub subject: Option<String>,
}

/// Whether a word is one that any table of valves could have in its title.
fn is_stock_word(word: &str) -> bool {
    let word = word.trim_matches(|letter: char| !letter.is_alphanumeric());
    let (label, unnumbered) = (Label::new(word), word.trim_end_matches(|letter: char| letter.is_ascii_digit()));
    // `Sheet1` is a stock word, and `CV216` is a name.
    if word.contains(|letter: char| letter.is_ascii_digit()) {
        return says(unnumbered, Word::Caption) || label.flow_scale().is_some();
    }
    let of_values = Word::Kv | Word::Cv | Word::Zeta | Word::Coefficient | Word::Flow | Word::Characteristic;
    let of_openings = Word::Opening | Word::Setting | Word::Turns | Word::Degrees | Word::Stroke | Word::Percent;
    let of_sizes = Word::Size | Word::Dn | Word::Inch | Word::Millimetres;
    word.is_empty()
        || label.is_only_a_flow_unit()
        || label.has(of_values | of_openings | of_sizes | Word::Filler | Word::Caption | Word::Relative)
}

/// What is left of a name without its size and its stock words; `None` if that names nothing.
pub(crate) fn subject_of(text: &str) -> Option<String> {
    let mut text = text.to_owned();
    if let Ok(Some(found)) = NominalSize::find_in(&text) {
        text.replace_range(found.span, " ");
    }
    text.replace(" - ", ",").replace('_', " ").split(SEPARATORS).find_map(|part| {
        let is_a_bare_number = |word: &str| word.chars().all(|letter| letter.is_ascii_digit() || letter == '.');
        let starts_with_a_caption = part.split_whitespace().next().is_some_and(is_stock_word);
        let is_lead_in = |word: &&str| is_stock_word(word) || (starts_with_a_caption && is_a_bare_number(word));
        let words = part.split_whitespace().skip_while(is_lead_in).take_while(|word| !is_stock_word(word));
        let name = words.collect::<Vec<_>>().join(" ");
        is_a_name(&name).then(|| name.trim_matches(['-', '/', ' ']).to_owned())
    })
}

/// Such as `PN16`.
fn is_a_rating(text: &str) -> bool {
    text.split(|letter: char| !letter.is_alphabetic()).next().is_some_and(|word| word.eq_ignore_ascii_case("pn"))
}

fn is_a_name(text: &str) -> bool {
    let label = Label::new(text);
    let of_conditions = Word::Remark | Word::Footnote | Word::Time | Word::Temperature | Word::Fl | Word::Xt | Word::Fd;

    text.contains(char::is_alphabetic)
        && text.split(' ').count() <= MOST_WORDS_IN_A_NAME
        && !(text.contains('=') || is_a_rating(text) || label.has(of_conditions))
        && !label.is(Word::Valve | Word::Model | Word::Type | Word::Travel | Word::Water)
}

/// The same for a valve's own name, which is kept whole but for its size: `SPF` of `SPF DN50`.
pub(crate) fn without_size(name: &str, size: std::ops::Range<usize>) -> Option<String> {
    // A bracket around the size goes with it, and any other stays.
    let joins = |letter: char| letter.is_whitespace() || "-_,/".contains(letter);
    let before = name[..size.start].trim_end_matches(|letter| joins(letter) || letter == '(');
    let around = [before, name[size.end..].trim_start_matches(|letter| joins(letter) || letter == ')')];
    let words = around.iter().flat_map(|part| part.split_whitespace());
    let rest = words.filter(|word| !says(word, Word::Kv | Word::Cv | Word::Size)).collect::<Vec<_>>().join(" ");

    (!rest.is_empty() && !says(&rest, Word::Valve | Word::Model | Word::Type) && !is_a_rating(&rest)).then_some(rest)
}

/// The parts of a title that name a trim or a flow direction, as in `B7 - Linear cage - Flow up`.
fn variant_in(title: &str) -> Option<String> {
    let is_a_variant = |part: &&str| {
        let label = Label::new(part);
        let is_a_trim = label.has(Word::Trim | Word::Linear | Word::EqualPercentage | Word::QuickOpening);
        let is_a_direction = label.has(Word::Flow) && label.has(Word::Rising | Word::Falling | Word::Direction);
        let is_short = label.words().len() <= MOST_WORDS_IN_A_NAME;
        (is_a_trim || is_a_direction) && is_short && !label.has(Word::Kv | Word::Cv) && !label.names_a_size()
    };
    let title = title.replace(" - ", ",");
    let parts: Vec<&str> = title.split(SEPARATORS).map(str::trim).filter(is_a_variant).collect();
    (!parts.is_empty()).then(|| parts.join(" "))
}

/// A series' name with the words of a variant that it does not have yet.
pub(crate) fn extended(series: &str, variant: &str) -> String {
    let has_all_of = |text: &str, other: &str| {
        other.split_whitespace().all(|word| text.split_whitespace().any(|known| known.eq_ignore_ascii_case(word)))
    };
    match () {
        _ if has_all_of(series, variant) => series.to_owned(),
        _ if has_all_of(variant, series) => variant.to_owned(),
        _ => format!("{series} {variant}"),
    }
}

/// The text after a key such as `Maker:`. Without its colon, a key counts only at the start of the line.
fn value_after(line: &str, keys: Words, needs_colon: bool) -> Option<String> {
    let spaced = line.replace([':', '：'], ": ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let has_colon = |position: usize| words[position].ends_with(':') || words.get(position + 1) == Some(&":");
    let is_key = |&position: &usize| {
        says(words[position].trim_matches([':', '#']), keys) && (has_colon(position) || (position == 0 && !needs_colon))
    };
    let key = (0..words.len()).find(is_key)?;
    let is_of_the_value = |word: &&&str| !word.ends_with(':') && (has_colon(key) || !is_stock_word(word));
    let after = words[key + 1..].iter().skip_while(|word| **word == ":");
    let value = after.take_while(is_of_the_value).copied().collect::<Vec<_>>().join(" ");
    let value = value.split([',', ';', '|', '–', '—', '，', '；']).next()?.split(" - ").next()?.trim();
    (!value.is_empty()).then(|| value.to_owned())
}

impl Heading {
    /// `stated` are the lines that may have a key and its value. `titles` may name the series, the likeliest first.
    pub fn of<'a>(stated: &[&str], titles: impl IntoIterator<Item = &'a str>) -> Self {
        let find = |keys: Words, needs_colon| stated.iter().find_map(|line| value_after(line, keys, needs_colon));
        let is_plain_title = |line: &&str| {
            let is_a_comment = line.starts_with(['#', '*', '`']) || line.starts_with("//");
            let is_a_key_and_value = line.split_once([':', '：']).is_some_and(|(key, _)| {
                let key = Label::new(key);
                key.words().len() <= 2 && key.has(Word::Remark | Word::Footnote | Word::Time | Word::Fluid | Word::Kind)
            });
            !is_a_comment && !is_a_key_and_value && Self::maker_in(line).is_none()
        };
        // Words in lower case, such as `for Kv multiply by 0.865`, explain the table and do not name it.
        let looks_like_a_name =
            |subject: &String| !subject.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b' ');
        let titles: Vec<&str> = titles.into_iter().filter(is_plain_title).collect();
        let variant = titles.iter().find_map(|title| variant_in(title)).unwrap_or_default();
        let stated_series = find(Word::Series.into(), false).or_else(|| find(Word::Model | Word::Type, true));
        let subject = titles.iter().copied().filter_map(subject_of).find(looks_like_a_name);
        Self {
            maker: stated.iter().find_map(|line| Self::maker_in(line)),
            stated_series: stated_series.map(|series| extended(&series, &variant)),
            subject: subject.map(|subject| extended(&subject, &variant)),
        }
    }

    pub fn maker_in(line: &str) -> Option<String> {
        value_after(line, Word::Maker.into(), false)
    }

    /// What a line in the midst of a table says of the rows under it. Its subject is a trim or a flow direction.
    pub fn of_a_section(line: &str) -> Option<Self> {
        let (maker, stated_series) = (Self::maker_in(line), value_after(line, Word::Series.into(), false));
        let subject = variant_in(line).filter(|_| maker.is_none() && stated_series.is_none());
        (maker.is_some() || stated_series.is_some() || subject.is_some()).then_some(Self {
            maker,
            stated_series,
            subject,
        })
    }
}
