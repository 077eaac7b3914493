//! Whose title a line is that stands under one chart and over another.

use super::Chart;
use super::text::Text;

/// How a figure's caption starts, in lower case.
const CAPTION_WORDS: [&str; 9] = ["fig", "abb", "bild", "diagr", "graph", "рис", "图", "図", "그림"];

/// The lines that may name a chart, as indices into its page's texts.
#[derive(Debug, Clone, Default)]
pub(super) struct Captions {
    /// From the top.
    pub over: Vec<usize>,
    /// Below the title of its axis.
    pub under: Option<usize>,
}

/// Gives each chart its titles. A page has them all over its charts or all under them, which the lines that only one
/// chart can have show. If they do not, a line between two charts names neither.
pub(super) fn assign(charts: &mut [Chart], texts: &[Text]) {
    let all: Vec<Captions> = charts.iter().map(|chart| chart.captions.clone()).collect();
    let is_disputed =
        |line: usize| all.iter().any(|own| own.under == Some(line)) && all.iter().any(|own| own.over.contains(&line));
    let is_a_caption = |line: usize| CAPTION_WORDS.iter().any(|word| texts[line].text.to_lowercase().starts_with(word));
    let over = all.iter().filter(|own| own.over.iter().any(|&line| !is_disputed(line))).count();
    let under = all.iter().filter(|own| own.under.is_some_and(|line| !is_disputed(line))).count();
    let has_disputes = all.iter().filter_map(|own| own.under).any(is_disputed);
    for (chart, own) in charts.iter_mut().zip(&all) {
        let is_its_own = |line: &usize| !is_disputed(*line) || (over > under && !is_a_caption(*line));
        let mut lines: Vec<usize> = own.over.iter().copied().filter(is_its_own).collect();
        // Under a lone chart there may as well be the next heading, or prose.
        let caption = own.under.filter(|&line| is_a_caption(line) || (has_disputes && under > over));
        if lines.is_empty() {
            lines.extend(caption);
        }
        chart.titles =
            lines.into_iter().filter(|&line| texts[line].is_readable()).map(|line| texts[line].text.clone()).collect();
    }
}
