//! The tables of one page.

use super::phrases::{Kind, Line, Phrase, has_a_digit, kind_of, phrases};
use super::{Cell, Doubt, PageFinding, Table, aligned, captions, ruled, sides};
use crate::Error;
use crate::frames::{AXIS_MARGIN, chart_frames};
use crate::geometry::{Area, Extent, Turn, median};
use crate::page::Page;
use crate::rules::Rules;
use crate::words::{Word, words};

/// Text that runs another way has a table of its own only if it has so many figures.
const FEWEST_FIGURES: usize = 4;
/// A page with more phrases than this is a map or a drawing. A full page of small figures has 2,000.
const MOST_PHRASES: usize = 8_000;
/// Text that is so many times the usual size is a watermark, if it lies over other text.
const OVERSIZE: f64 = 2.6;
/// The shares of a page's height in which its number, its running header and its footer stand.
const NUMBER_MARGIN: f64 = 0.12;
const HEADER_MARGIN: f64 = 0.05;
const FOOTER_MARGIN: f64 = 0.05;
/// A bullet or a logo is one or two letters that cannot be decoded. More in a row are text.
const UNDECODED_TEXT: &str = "���";

/// A page, as it is turned to make some of its text upright.
pub(super) struct Layout {
    pub number: usize,
    pub phrases: Vec<Phrase>,
    /// Words that run another way, as in a narrow header.
    pub turned: Vec<Phrase>,
    pub rules: Rules,
    pub charts: Vec<Area>,
    /// Its pictures, and whatever is drawn with rules.
    pub figures: Vec<Area>,
    /// The areas of the tables that have been found.
    pub taken: Vec<Area>,
}

/// What one page gave.
pub(super) struct PageTables {
    pub number: usize,
    /// With the single rows that may belong to a table on another page.
    pub tables: Vec<Table>,
    pub findings: Vec<PageFinding>,
    /// The way that most of its text runs, and its own area when that is upright.
    pub turn: Turn,
    pub area: Area,
    /// The text and the place of each line, by which the next page's running header is known.
    pub lines: Vec<(String, Area)>,
    /// What may be the caption of the next page's first table.
    pub last_lines: Vec<Cell>,
}

impl PageTables {
    pub fn unreadable(number: usize, error: Error) -> Self {
        let (findings, area) = (vec![PageFinding::Unreadable(error)], Area::new(0.0, 0.0, 0.0, 0.0));
        Self {
            number,
            tables: Vec::new(),
            findings,
            turn: Turn::Rightwards,
            area,
            lines: Vec::new(),
            last_lines: Vec::new(),
        }
    }
}

impl Layout {
    pub fn is_free(&self, phrase: &Phrase) -> bool {
        !self.taken.iter().any(|area| area.holds(phrase.area.centre()))
    }

    /// Whether it is the number of an axis, or stands in a chart.
    pub fn is_of_a_chart(&self, phrase: &Phrase) -> bool {
        self.charts.iter().any(|chart| chart.widened(AXIS_MARGIN).holds(phrase.area.centre()))
    }

    /// The phrases that are in no table yet, and have their middle at one of these heights.
    pub fn free_between(&self, heights: Extent) -> impl DoubleEndedIterator<Item = &Phrase> + Clone {
        self.phrases.iter().filter(move |phrase| heights.holds(phrase.area.y.middle()) && self.is_free(phrase))
    }

    /// The lines of the free phrases that have their middle in an area.
    pub fn lines_in(&self, area: Area) -> Vec<Line<'_>> {
        Line::all_of(self.free_between(area.y).filter(|phrase| area.x.holds(phrase.area.x.middle())))
    }

    /// The free lines above an area that reach over it, the nearest first.
    pub fn lines_above(&self, area: Area) -> Vec<Line<'_>> {
        let above = self.free_between(Extent { from: f64::MIN, to: area.y.from });
        Line::all_of(above.filter(|phrase| phrase.area.x.meets(area.x))).into_iter().rev().collect()
    }

    /// The same below it.
    pub fn lines_below(&self, area: Area) -> Vec<Line<'_>> {
        let below = self.free_between(Extent { from: area.y.to, to: f64::MAX });
        Line::all_of(below.filter(|phrase| phrase.area.x.meets(area.x)))
    }

    /// Makes the tables of an area, and takes their text.
    pub fn take(&mut self, area: Area, is_ruled: bool) -> Vec<Table> {
        let tables = sides::tables_in(self, area, is_ruled);
        self.taken.extend(tables.iter().map(|table| table.shape.area));
        tables
    }
}

/// Underlining is no part of a table's ruling.
fn without_underlines(mut rules: Rules, phrases: &[Phrase]) -> Rules {
    rules.level.retain(|rule| {
        let near = &phrases[phrases.partition_point(|phrase| phrase.baseline < rule.at - phrase.size)..];
        let mut near = near.iter().take_while(|phrase| phrase.baseline < rule.at + phrase.size);
        !near.any(|phrase| {
            phrase.area.y.widened(0.1 * phrase.size).holds(rule.at)
                && phrase.area.x.widened(0.3 * phrase.size).covers(rule.along)
        })
    });
    rules
}

/// The phrases without the page's number, its footer and its running header. Those stand apart, in its margins.
fn without_margins(mut phrases: Vec<Phrase>, page: Area) -> Vec<Phrase> {
    let lines = Line::all_of(&phrases);
    let is_furniture = |line: &Line, neighbour: &Line, margin: f64| {
        let is_in = |margin: f64| !page.y.widened(-margin * page.y.length()).holds(line.baseline());
        let is_a_number = line.text().trim_matches(['-', '–', ' ']).parse::<u16>().is_ok();
        let is_apart = (line.baseline() - neighbour.baseline()).abs() > 2.0 * line.size();
        (is_a_number && is_in(NUMBER_MARGIN))
            || (is_in(margin) && is_apart && line.values() < 3 && line.size() <= neighbour.size() + 0.1)
    };
    let footer = matches!(&lines[..], [.., before, last] if is_furniture(last, before, FOOTER_MARGIN))
        .then(|| lines[lines.len() - 1].0[0].line);
    let header =
        matches!(&lines[..], [first, next, ..] if is_furniture(first, next, HEADER_MARGIN)).then(|| lines[0].0[0].line);
    phrases.retain(|phrase| ![footer, header].contains(&Some(phrase.line)));
    phrases
}

/// The words that run another way, as phrases on the page that is turned for `turn`.
fn turned_phrases(all: &[(Turn, Vec<Word>)], turn: Turn) -> Vec<Phrase> {
    let others = all.iter().filter(|other| other.0 != turn && other.1.len() < MOST_PHRASES);
    let placed = |(own, words): &(Turn, Vec<Word>)| {
        let mut found = phrases(words.clone(), &Rules::default());
        found.iter_mut().for_each(|phrase| phrase.area = turn.upright_area(own.on_the_page(phrase.area)));
        found
    };
    others.flat_map(placed).collect()
}

/// The figures that can be in no cell, each with its place on the page.
fn strays(page: &Page, oversized: &[(Turn, Word)]) -> Vec<(String, Area)> {
    let usual_size = median(page.letters.iter().map(|letter| letter.size)).unwrap_or_default();
    let slanting = page.letters.iter().filter(|letter| letter.turn.is_none() && !letter.is_hidden);
    let digits = slanting.filter(|letter| letter.text.is_numeric() && letter.size < 1.5 * usual_size);
    let figures = oversized.iter().filter(|(_, word)| kind_of(&word.text) == Kind::Figure);
    let digits = digits.map(|letter| (letter.text.to_string(), Area::between(letter.origin, letter.origin)));
    digits.chain(figures.map(|(turn, word)| (word.text.clone(), turn.on_the_page(word.area())))).collect()
}

fn text_findings(page: &Page, shown: &[(Turn, Vec<Word>)], hidden_figures: usize) -> Vec<PageFinding> {
    /// Outlined text has a shape for each letter. A page that has little else than its number may still be a scan.
    const FEWEST_OUTLINES: usize = 200;
    const MOST_WORDS_ON_A_SCAN: usize = 12;
    let words = || shown.iter().flat_map(|(_, words)| words);
    let is_garbled =
        |word: &&Word| word.text.contains(UNDECODED_TEXT) || (word.text.contains('�') && has_a_digit(&word.text));
    let undecoded = words().map(|word| word.text.matches('�').count());
    let undecoded = if words().any(|word| is_garbled(&word)) { undecoded.sum() } else { 0 };
    let is_scanned = page.pictures.iter().map(|picture| picture.area.size()).sum::<f64>() > 0.5 * page.area.size();
    let has_no_text = match words().count() {
        0 => !page.pictures.is_empty() || !page.shapes.is_empty(),
        count => count <= MOST_WORDS_ON_A_SCAN && (is_scanned || page.shapes.len() > FEWEST_OUTLINES * count),
    };
    let findings = [
        has_no_text.then_some(PageFinding::NoText),
        (undecoded > 0).then_some(PageFinding::Undecoded(undecoded)),
        (hidden_figures > 0).then_some(PageFinding::Hidden(hidden_figures)),
    ];
    findings.into_iter().flatten().collect()
}

pub(super) fn read_page(page: &Page, number: usize, with_hidden: bool) -> PageTables {
    let mut all = Turn::ALL.map(|turn| (turn, words(&page.letters, turn)));
    let usual_size = median(all.iter().flat_map(|(_, words)| words).map(|word| word.size)).unwrap_or_default();
    let (mut hidden_figures, mut oversized) = (0, Vec::new());
    for (turn, words) in &mut all {
        let hidden = words.extract_if(.., |word| word.is_hidden && !with_hidden);
        hidden_figures += hidden.filter(|word| kind_of(&word.text) == Kind::Figure).count();
        let is_large = |word: &Word| word.size > OVERSIZE * usual_size;
        let small: Vec<Area> = words.iter().filter(|word| !is_large(word)).take(MOST_PHRASES).map(Word::area).collect();
        let is_a_watermark =
            |word: &mut Word| is_large(word) && small.iter().any(|other| word.area().holds(other.centre()));
        oversized.extend(words.extract_if(.., is_a_watermark).map(|word| (*turn, word)));
    }
    all.sort_by_key(|(_, words)| std::cmp::Reverse(words.len()));
    let (main_turn, strays) = (all[0].0, strays(page, &oversized));
    let findings = text_findings(page, &all, hidden_figures);
    let area = main_turn.upright_area(page.area);
    let mut result = PageTables {
        number,
        tables: Vec::new(),
        findings,
        turn: main_turn,
        area,
        lines: Vec::new(),
        last_lines: Vec::new(),
    };
    let upright_rules = Rules::of(&page.shapes, Turn::Rightwards);
    let (charts, mut taken) = (chart_frames(page, &upright_rules), Vec::new());
    let figures: Vec<Area> = upright_rules
        .networks()
        .iter()
        .filter_map(Rules::area)
        .chain(page.pictures.iter().map(|picture| picture.area))
        .collect();
    result.findings.extend((!charts.is_empty()).then_some(PageFinding::Charts(charts.len())));
    for (turn, words) in &all {
        if *turn != main_turn
            && words.iter().filter(|word| kind_of(&word.text) == Kind::Figure).count() < FEWEST_FIGURES
        {
            continue;
        }
        let rules = if *turn == Turn::Rightwards { upright_rules.clone() } else { Rules::of(&page.shapes, *turn) };
        let phrases = without_margins(phrases(words.clone(), &rules), turn.upright_area(page.area));
        if phrases.len() > MOST_PHRASES {
            return PageTables::unreadable(
                number,
                Error::TooLarge { what: "pieces of text on one page", limit: MOST_PHRASES },
            );
        }
        let upright = |areas: &[Area]| areas.iter().map(|&area| turn.upright_area(area)).collect();
        let (rules, turned) = (without_underlines(rules, &phrases), turned_phrases(&all, *turn));
        let mut layout = Layout {
            number,
            phrases,
            turned,
            rules,
            charts: upright(&charts),
            figures: upright(&figures),
            taken: upright(&taken),
        };
        let mut tables = ruled::tables(&mut layout);
        tables.extend(aligned::tables(&mut layout));
        sides::sort_for_reading(&mut tables);
        captions::add(&layout, &mut tables);
        if *turn == main_turn {
            result.last_lines = captions::last_lines(&layout, area, &tables);
            result.last_lines.iter_mut().for_each(|line| line.area = turn.on_the_page(line.area));
            result.lines =
                layout.phrases.iter().map(|phrase| (phrase.text.clone(), turn.on_the_page(phrase.area))).collect();
        }
        for table in &mut tables {
            let area = turn.on_the_page(table.shape.area);
            taken.extend((table.row_count() > 1).then_some(area));
            let stray = strays.iter().find(|stray| area.holds(stray.1.centre()));
            table.doubt = table.doubt.take().or(stray.map(|stray| Doubt::Stray(stray.0.clone())));
            let cells = table.titles.iter_mut().chain(&mut table.cells).chain(&mut table.notes);
            cells.for_each(|cell| cell.area = turn.on_the_page(cell.area));
        }
        result.tables.extend(tables);
    }
    result
}
