//! Joins the parts of a table that goes on under a subheading, in a second block beside the first, or on the next page.

use super::captions::is_a_numbered_caption;
use super::layout::PageTables;
use super::phrases::{Kind, has_a_digit, kind_of, leading_number};
use super::{Cell, Doubt, Shape, Table};
use crate::geometry::{Area, Extent};

/// The parts of a table on one page are no further apart than this.
const WIDEST_BREAK: f64 = 7.0;
/// A table that ends above this share of its page's height had room to go on there.
const FOOT_OF_THE_PAGE: f64 = 0.6;
/// A table that starts above this share has nothing but a running header over it.
const TOP_OF_THE_PAGE: f64 = 0.15;
/// A part is sought among so many of the tables before it.
const MOST_CANDIDATES: usize = 4;
/// How a title says that its table goes on, in the languages whose headers are known.
const CONTINUED: [&str; 12] = [
    "continued",
    "continuation",
    "continuación",
    "continuação",
    "cont'd",
    "(cont",
    "fortsetzung",
    "(suite",
    "(segue",
    "продолжение",
    "续表",
    "続き",
];

/// Whether a title says that its table goes on from an earlier one, as `Table 4 (continued)` does.
pub fn says_continued(title: &str) -> bool {
    let lower = title.to_lowercase();
    CONTINUED.iter().any(|word| lower.contains(word))
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Under,
    Beside,
    NextPage,
}

/// For each column of a later part, that of the earlier one which it goes on with.
fn matching_columns(earlier: &Shape, later: &Shape, place: Place) -> Option<Vec<usize>> {
    let nearest = |x: Extent| {
        let distance = |column: &usize| (earlier.columns[*column].middle() - x.middle()).abs();
        (0..earlier.columns.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let in_place = || {
        let matched = |&x: &Extent| {
            nearest(x).filter(|&column| earlier.columns[column].widened(0.5 * earlier.text_size).meets(x))
        };
        later
            .columns
            .iter()
            .map(matched)
            .collect::<Option<Vec<usize>>>()
            .filter(|columns| columns.is_sorted_by(|a, b| a < b))
    };
    // Left and right pages have different margins, and each part may have been laid out by itself.
    let may_be_moved = place == Place::NextPage && earlier.columns.len() == later.columns.len();
    if may_be_moved { Some((0..later.columns.len()).collect()) } else { in_place() }
}

/// Whether a part has the columns' names of the table before it, and says nothing else in its header.
fn repeats_the_header(earlier: &Table, later: &Table) -> bool {
    let names = |table: &'_ Table| {
        let row = table.shape.header_rows.checked_sub(1)?;
        Some((1..table.shape.columns.len()).map(|column| table.text_at(row, column).to_owned()).collect::<Vec<_>>())
    };
    let known = || earlier.cells.iter().filter(|own| own.rows.start < earlier.shape.header_rows).chain(&earlier.titles);
    let mut header = later.cells.iter().filter(|cell| cell.rows.start < later.shape.header_rows);
    names(later).is_some()
        && names(earlier) == names(later)
        && header.all(|cell| known().any(|own| own.text == cell.text))
}

/// Whether the first row of a part is one of data. A row of figures after a word may as well be a header of openings.
fn has_no_header(earlier: &Table, later: &Table) -> bool {
    if later.shape.header_rows == 0 || !later.shape.is_header_guessed {
        return later.shape.header_rows == 0;
    }
    let corner = later.text_at(0, 0);
    let figures: Vec<&str> =
        later.row(0).map(|cell| cell.text.as_str()).filter(|text| kind_of(text) == Kind::Figure).collect();
    let numbers: Vec<f64> = figures.iter().filter_map(|text| text.replace(',', ".").parse().ok()).collect();
    let is_even = numbers.len() > 2 && numbers.windows(3).all(|three| three[0] + three[2] == 2.0 * three[1]);
    let has_units = 2 * numbers.len() < figures.len();
    let mut labels = (earlier.shape.header_rows..earlier.row_count()).map(|row| earlier.text_at(row, 0)).peekable();
    let is_labelled_alike = labels.peek().is_none() || corner.is_empty() || labels.any(|label| !has_a_digit(label));
    let is_the_old_corner =
        !corner.is_empty() && (0..earlier.shape.header_rows).any(|row| earlier.text_at(row, 0) == corner);
    !is_even && !has_units && is_labelled_alike && !is_the_old_corner
}

/// Whether a part that has the same header starts over, with other valves or with the same openings.
fn starts_over(earlier: &Table, later: &Table) -> bool {
    let label = |table: &'_ Table, row: usize| table.text_at(row, 0).to_owned();
    let (first, body) = (label(later, later.shape.header_rows), earlier.shape.header_rows..earlier.row_count());
    let numbers: Option<Vec<f64>> = body.clone().map(|row| leading_number(&label(earlier, row))).collect();
    let falls_back = numbers.zip(leading_number(&first)).is_some_and(|(before, next)| {
        before.len() > 1 && before.is_sorted() && before.last().is_some_and(|&last| next < last)
    });
    // The last label may be for rows on both sides of the break.
    let is_repeated = body.clone().any(|row| label(earlier, row) == first)
        && (body.len() == 1 || label(earlier, body.end - 1) != first);
    falls_back || (is_repeated && !first.is_empty())
}

/// How a part goes on with the table before it.
enum Sequel {
    /// With that table's column for each of its own.
    Fits {
        columns: Vec<usize>,
        repeated_rows: usize,
    },
    HasOtherColumns,
}

struct Joiner<'a> {
    page: &'a PageTables,
    previous: Option<&'a PageTables>,
}

impl Joiner<'_> {
    fn place(&self, earlier: &Shape, later: &Shape, is_first_on_its_page: bool) -> Option<Place> {
        let gap = later.area.y.from - earlier.area.y.to;
        match () {
            _ if earlier.page + 1 == later.page => {
                let is_turned_alike = self.previous.is_some_and(|previous| previous.turn == self.page.turn);
                (is_first_on_its_page && is_turned_alike).then_some(Place::NextPage)
            }
            _ if earlier.page != later.page => None,
            _ if earlier.area.x.meets(later.area.x) => {
                (-1.0..WIDEST_BREAK * earlier.text_size).contains(&gap).then_some(Place::Under)
            }
            _ => {
                (earlier.area.y.meets(later.area.y) && earlier.area.x.to <= later.area.x.from).then_some(Place::Beside)
            }
        }
    }

    /// Whether a line is a running header or footer, which another page has in the same place.
    fn is_also_on(page: &PageTables, line: &Cell) -> bool {
        /// A page's number, or a chapter's, may differ.
        const MOST_OTHER_LETTERS: usize = 4;
        let is_there = |(_, area): &&(String, Area)| area.meets(line.area);
        let same_words = |(text, _): &(String, Area)| {
            text.split(' ')
                .filter(|word| line.text.split(' ').any(|own| own == *word))
                .map(|word| word.len() + 1)
                .sum::<usize>()
        };
        let other_words = line.text.split(' ').filter(|word| word.contains(char::is_alphabetic));
        let has_the_words = other_words
            .clone()
            .all(|word| page.lines.iter().filter(is_there).any(|(text, _)| text.split(' ').any(|own| own == word)));
        has_the_words
            && page.lines.iter().filter(is_there).map(same_words).sum::<usize>() + MOST_OTHER_LETTERS >= line.text.len()
    }

    fn is_running_header(&self, title: &Cell) -> bool {
        self.previous.is_some_and(|previous| Self::is_also_on(previous, title))
    }

    /// Whether a title only says again what the table or the page before has said.
    fn is_repeated(&self, title: &Cell, earlier: &Table) -> bool {
        let is_running_header = earlier.shape.page != title.page && self.is_running_header(title);
        is_running_header || says_continued(&title.text) || earlier.titles.iter().any(|own| own.text == title.text)
    }

    /// Gives a table at the top of its page the caption that was left behind at the foot of the page before.
    fn add_stranded_titles(&self, table: &mut Table, earlier: Option<&Table>) {
        let is_at_the_top =
            table.shape.area.y.from < self.page.area.y.from + TOP_OF_THE_PAGE * self.page.area.y.length();
        let has_no_title = table.titles.iter().all(|title| self.is_running_header(title));
        let Some(previous) =
            self.previous.filter(|previous| previous.number + 1 == table.page && is_at_the_top && has_no_title)
        else {
            return;
        };
        let only_a_header = earlier.filter(|earlier| {
            earlier.shape.page == previous.number
                && earlier.row_count() <= earlier.shape.header_rows.max(1)
                && self.ends_at_the_foot(earlier)
        });
        // The table's own header was left behind too, and its columns could not be matched.
        if only_a_header.is_some() && table.shape.header_rows == 0 {
            table.doubt.get_or_insert(Doubt::UnclearSequel(table.page));
        }
        let words_of = |header: &Table| {
            header
                .titles
                .iter()
                .chain(header.row(0).filter(|cell| header.row_count() > 2 && kind_of(&cell.text) == Kind::Words))
                .cloned()
                .collect()
        };
        let stranded: Vec<Cell> = only_a_header.map_or_else(|| previous.last_lines.clone(), words_of);
        table.titles.extend(stranded.into_iter().filter(|line| !Self::is_also_on(self.page, line)));
    }

    fn ends_at_the_foot(&self, earlier: &Table) -> bool {
        self.previous
            .is_some_and(|page| earlier.shape.area.y.to > page.area.y.from + FOOT_OF_THE_PAGE * page.area.y.length())
    }

    fn sequel(&self, earlier: &Table, later: &Table, place: Place) -> Option<Sequel> {
        let had_no_room = place == Place::Beside || (place == Place::NextPage && self.ends_at_the_foot(earlier));
        let has_no_title = later.titles.iter().all(|title| self.is_repeated(title, earlier));
        if repeats_the_header(earlier, later) {
            // A table that has had its caption has ended. A caption under the later part is then that part's own.
            let is_captioned = |table: &Table| table.notes.iter().any(|note| is_a_numbered_caption(&note.text));
            let is_another_table = is_captioned(earlier) || (is_captioned(later) && !earlier.titles.is_empty());
            let columns = (0..later.shape.columns.len()).collect();
            return (had_no_room && has_no_title && !is_another_table && !starts_over(earlier, later))
                .then_some(Sequel::Fits { columns, repeated_rows: later.shape.header_rows });
        }
        if place == Place::Beside || earlier.shape.header_rows == 0 || !has_no_header(earlier, later) {
            return None;
        }
        // A page's footer may have two numbers that happen to stand under columns.
        let is_as_wide = 2 * later.shape.columns.len() > earlier.shape.columns.len();
        let follows_closely =
            place == Place::Under && later.shape.area.y.from - earlier.shape.area.y.to < 2.0 * earlier.shape.text_size;
        match matching_columns(&earlier.shape, &later.shape, place) {
            Some(columns) => {
                (later.row_count() > 1 || is_as_wide).then_some(Sequel::Fits { columns, repeated_rows: 0 })
            }
            None if earlier.row_count() == 1 => None,
            None => {
                let may_go_on = follows_closely || (had_no_room && later.row_count() > 1);
                (may_go_on && has_no_title && is_as_wide).then_some(Sequel::HasOtherColumns)
            }
        }
    }

    fn append(&self, earlier: &mut Table, mut later: Table, columns: &[usize], repeated_rows: usize) {
        let (mut start, header_rows) = (earlier.row_count(), earlier.shape.header_rows);
        let is_on_one_page = earlier.shape.page == later.page;
        let mut subheadings =
            if is_on_one_page && repeated_rows == 0 { std::mem::take(&mut earlier.notes) } else { Vec::new() };
        subheadings.extend(later.titles.drain(..).filter(|title| !self.is_repeated(title, earlier)));
        for line in subheadings {
            earlier.cells.push(Cell { rows: start..start + 1, ..line });
            start += 1;
        }
        let moved = |row: usize| start + row - repeated_rows;
        // A repeated header takes the places of the first, however its own lines fell.
        let first_header: Vec<Cell> =
            earlier.cells.iter().filter(|own| own.rows.start < header_rows).cloned().collect();
        for cell in later.cells.extract_if(.., |cell| cell.rows.start < repeated_rows) {
            let distance = |own: &&Cell| own.columns.start.abs_diff(cell.columns.start);
            let first = first_header.iter().filter(|own| own.text == cell.text).min_by_key(distance);
            earlier.cells.extend(first.map(|first| Cell { page: cell.page, area: cell.area, ..first.clone() }));
        }
        earlier.cells.extend(later.cells.into_iter().map(|cell| Cell {
            rows: moved(cell.rows.start)..moved(cell.rows.end - 1) + 1,
            columns: columns[cell.columns.start]..columns[cell.columns.end - 1] + 1,
            ..cell
        }));
        earlier.notes.retain(|note| !says_continued(&note.text));
        let notes: Vec<Cell> =
            later.notes.into_iter().filter(|note| earlier.notes.iter().all(|own| own.text != note.text)).collect();
        earlier.notes.extend(notes);
        earlier.doubt = earlier.doubt.take().or(later.doubt);
        (earlier.shape.page, earlier.shape.area) = (later.shape.page, later.shape.area);
        if later.shape.columns.len() == earlier.shape.columns.len() {
            earlier.shape.columns = later.shape.columns;
        }
    }
}

/// The tables of some pages, whole and numbered. A page that is not wanted only tells whether a table goes on there.
pub(super) fn joined(mut pages: Vec<PageTables>, is_wanted: impl Fn(usize) -> bool) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    for index in 0..pages.len() {
        let parts = std::mem::take(&mut pages[index].tables);
        let page = &pages[index];
        let joiner = Joiner { page, previous: index.checked_sub(1).map(|before| &pages[before]) };
        let mut is_first = true;
        for mut part in parts {
            // A single row, such as a page's header or footer, does not come between the parts of a table.
            let is_whole = part.row_count() > 1;
            let mut passed = false;
            let fit = (0..tables.len()).rev().take(MOST_CANDIDATES).find_map(|candidate| {
                let earlier = &tables[candidate];
                let place = joiner.place(&earlier.shape, &part.shape, is_first);
                let was_passed = passed;
                passed |= earlier.row_count() > 1 && earlier.shape.area.x.meets(part.shape.area.x);
                Some((candidate, joiner.sequel(earlier, &part, place.filter(|_| !was_passed)?)?))
            });
            is_first &= !is_whole && fit.is_none();
            match fit {
                Some((earlier, _)) if !is_wanted(page.number) => tables[earlier].goes_on_to = Some(page.number),
                Some((earlier, Sequel::Fits { columns, repeated_rows })) => {
                    joiner.append(&mut tables[earlier], part, &columns, repeated_rows)
                }
                Some((earlier, Sequel::HasOtherColumns)) => {
                    tables[earlier].doubt.get_or_insert(Doubt::UnclearSequel(page.number));
                    tables.push(part);
                }
                None => {
                    joiner.add_stranded_titles(&mut part, tables.last());
                    tables.extend(is_wanted(page.number).then_some(part));
                }
            }
        }
    }
    tables.retain(|table| table.row_count() > 1);
    for on_one_page in tables.chunk_by_mut(|a, b| a.page == b.page) {
        on_one_page.iter_mut().zip(1..).for_each(|(table, number)| table.number = number);
    }
    tables
}
