//! Markdown. Its tables are text with bars between the cells, so only their markup has to go, and each line keeps its number.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use valvefit_base::{Script, ScriptedText};

/// Whether a line is the one under a table's header, such as `|---|:--:|`.
fn is_under_a_header(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.bytes().all(|byte| b"|-: \t".contains(&byte))
}

/// Whether a text has a table of Markdown near its start.
pub(super) fn has_a_table(text: &str) -> bool {
    text[..text.floor_char_boundary(256 << 10)].lines().any(is_under_a_header)
}

/// A cell or a line as it is shown. What is struck out is no longer the maker's figure.
fn shown(source: &str) -> String {
    if !source.contains(['*', '_', '`', '[', '<', '&', '\\', '~']) {
        return source.to_owned();
    }
    let (mut text, mut script, mut is_struck) = (ScriptedText::default(), Script::Level, false);
    // After a word, no cell can be taken for a list or a heading.
    for event in Parser::new_ext(&format!("x {source}"), Options::ENABLE_STRIKETHROUGH) {
        match event {
            Event::Text(own) | Event::Code(own) if !is_struck => text.push(&own, script),
            Event::Start(Tag::Strikethrough) => is_struck = true,
            Event::End(TagEnd::Strikethrough) => is_struck = false,
            Event::InlineHtml(tag) => match tag.to_ascii_lowercase().trim_matches(['<', '>', ' ']) {
                "sup" => script = Script::Raised,
                "sub" => script = Script::Lowered,
                "/sup" | "/sub" => script = Script::Level,
                "br" | "br/" | "br /" => text.break_line(),
                _ => {}
            },
            _ => {}
        }
    }
    text.finish().get(1..).unwrap_or_default().to_owned()
}

/// The text without its emphasis, links and marks of headings.
pub(super) fn without_markup(text: &str) -> String {
    let plain_line = |line: &str| match line.trim_start_matches('#') {
        heading if heading.starts_with(' ') && heading.len() < line.len() => shown(heading.trim()).trim().to_owned(),
        _ if is_under_a_header(line) => String::new(),
        _ => line.replace("\\|", "¦").split('|').map(shown).collect::<Vec<_>>().join("|"),
    };
    text.lines().map(|line| plain_line(line) + "\n").collect()
}
