//! The text around a chart, as short lines.

use kurbo::Point;

use crate::geometry::{Area, Turn};
use crate::page::Letter;
use crate::tables::are_thousands;
use crate::words::{Word, words};

/// Words that are nearer than this, in ems, are one line.
const WIDEST_SPACE: f64 = 0.7;
/// The middle of a digit is this far above its baseline, in ems.
const MIDDLE_OF_A_DIGIT: f64 = 0.36;

#[derive(Debug, Clone)]
pub(super) struct Text {
    pub text: String,
    pub area: Area,
    /// Halfway along it, at half the height of a digit.
    pub middle: Point,
    pub size: f64,
    /// `None` for slanting text.
    pub turn: Option<Turn>,
}

/// Whether a text is a number, perhaps with a short unit such as `%`.
fn is_a_figure(text: &str) -> bool {
    const LONGEST_UNIT: usize = 3;
    let bare = text.trim_start_matches(['-', '−', '–', '+', '.', ',']);
    bare.starts_with(|letter: char| letter.is_numeric()) && bare.matches(char::is_alphabetic).count() <= LONGEST_UNIT
}

impl Text {
    pub fn is_a_figure(&self) -> bool {
        is_a_figure(&self.text)
    }

    /// A font with a wrong encoding gives signs for letters, and its digits cannot be decoded at all.
    pub fn is_readable(&self) -> bool {
        !self.text.contains('�')
    }

    fn of(line: &[Word], turn: Turn) -> Self {
        let (size, baseline) = (line.iter().map(|word| word.size).fold(0.0, f64::max), line[0].baseline);
        let area = line.iter().fold(line[0].area(), |area, word| area.union(word.area()));
        let middle = turn.transform().inverse() * Point::new(area.x.middle(), baseline - MIDDLE_OF_A_DIGIT * size);
        let text = line.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ");
        Self { text, area: turn.on_the_page(area), middle, size, turn: Some(turn) }
    }
}

/// The numbers of an axis may stand as close as words do, and are still apart.
fn goes_on(line: &[Word], next: &Word) -> bool {
    let (first, last) = (&line[0], &line[line.len() - 1]);
    let size = last.size.max(next.size);
    let is_near = (-0.4 * size..WIDEST_SPACE * size).contains(&(next.x.from - last.x.to));
    let is_typed_on = last.space_to.is_some_and(|end| next.x.from < end + 0.1 * size);
    let is_another_number = is_a_figure(&first.text)
        && is_a_figure(&next.text)
        && line.iter().all(|word| is_a_figure(&word.text) || word.text == "%")
        && !(is_typed_on && (are_thousands(&last.text, &next.text) || next.text.contains('/')));
    is_near && (next.baseline - first.baseline).abs() < 0.35 * size && !is_another_number
}

fn lines(letters: &[Letter], turn: Turn) -> Vec<Text> {
    let (mut lines, mut open) = (Vec::<Vec<Word>>::new(), Vec::<usize>::new());
    for word in words(letters, turn).into_iter().filter(|word| !word.is_hidden) {
        open.retain(|&line| lines[line].last().is_some_and(|last| last.x.to + 2.0 * last.size > word.x.from));
        match open.iter().copied().find(|&line| goes_on(&lines[line], &word)) {
            Some(line) => lines[line].push(word),
            None => {
                open.push(lines.len());
                lines.push(vec![word]);
            }
        }
    }
    lines.iter().map(|line| Text::of(line, turn)).collect()
}

/// Labels that are written along their curves.
fn slanting(letters: &[Letter]) -> impl Iterator<Item = Text> {
    let follows = |a: &Letter, b: &Letter| a.turn == b.turn && a.origin.distance(b.origin) < a.advance + 0.5 * a.size;
    letters.chunk_by(follows).filter(|run| run[0].turn.is_none() && !run[0].is_hidden).filter_map(|run| {
        let (first, last) = (run[0], run[run.len() - 1]);
        // A lone letter is taken to climb as a chart's lines do.
        let along =
            Some(last.origin - first.origin).filter(|way| way.length() > 0.0).unwrap_or((1.0, -1.0).into()).normalize();
        let middle = first.origin.midpoint(last.origin + along * last.advance)
            - along.turn_90() * MIDDLE_OF_A_DIGIT * first.size;
        let text = run.iter().map(|letter| letter.text).collect::<String>().trim().to_owned();
        let area = Area::between(middle, middle).widened(0.3 * first.size);
        (!text.is_empty()).then_some(Text { text, area, middle, size: first.size, turn: None })
    })
}

/// Every line of text that shows.
pub(super) fn texts(letters: &[Letter]) -> Vec<Text> {
    // An SVG that places its letters one by one has a space after each, which the next is printed over.
    let is_printed_over = |index: usize| {
        let letter = letters[index];
        letter.text == ' '
            && letters.get(index + 1).is_some_and(|next| {
                (next.origin.x - letter.origin.x).abs() < 0.15 * letter.size && letter.turn == Some(Turn::Rightwards)
            })
    };
    let letters: Vec<Letter> =
        (0..letters.len()).filter(|&index| !is_printed_over(index)).map(|index| letters[index]).collect();
    Turn::ALL.into_iter().flat_map(|turn| lines(&letters, turn)).chain(slanting(&letters)).collect()
}
