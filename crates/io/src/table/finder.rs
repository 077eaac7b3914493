//! Finds the tables on a sheet: their titles, their header rows and their bodies.

use valvefit_base::{NominalSize, say};

use super::line::{Kind, Line, SAMPLE_ROWS, scan};
use super::{Table, column};
use crate::format::{Row, Sheet};
use crate::vocabulary::{Label, Role};
use crate::{Error, ReadOptions};

/// In a larger sheet, it pays to try whether its first rows tell all.
const LARGE_SHEET: usize = 1 << 20;
const MOST_HEADER_ROWS: usize = 3;
/// The lines that are searched for units, above a table and below it.
const MOST_TITLES: usize = 12;
/// A header is looked for above this many rows with bad cells.
const MOST_SPOILT_ROWS: usize = 20;

/// A table's lines: where its titles, header and body start.
struct Start {
    titles: usize,
    header: usize,
    body: usize,
}

impl Start {
    /// The table whose first line with enough numbers is `first`. Lines before `from` belong to another.
    fn new(lines: &[Line], from: usize, first: usize) -> Self {
        let above = |at: usize| (at > from).then(|| &lines[at - 1]);
        let full = &lines[first];
        if let Some(header) = header_over_spoilt_rows(lines, from, first) {
            return Self::under(lines, from, header, header + 1);
        }
        if full.is_numeric_header(above(first), lines[first + 1..].iter().take(2).find(|line| line.numbers > 0)) {
            return Self::under(lines, from, first, first + 1);
        }
        let mut body = first;
        while above(body).is_some_and(|line| line.is_thinner(full)) {
            body -= 1;
        }
        let heads = |line: &Line| line.has_cells() || line.labels(full) || line.kinds.len() == full.kinds.len();
        Self::under(lines, from, body - usize::from(above(body).is_some_and(heads)), body)
    }

    /// With the lines from `header` up to `body` as its header, and any upper rows that go with them.
    fn under(lines: &[Line], from: usize, mut header: usize, body: usize) -> Self {
        while (1..MOST_HEADER_ROWS).contains(&(body - header))
            && !lines[header].after_blank
            && header > from
            && lines[header - 1].can_head()
        {
            header -= 1;
        }
        Self { titles: from, header, body }
    }

    fn last_header<'l, 'a>(&self, lines: &'l [Line<'a>]) -> Option<&'l Line<'a>> {
        (self.header < self.body).then(|| &lines[self.body - 1])
    }

    /// The header of a new table, if the data line `at` belongs to one. The lines from `from` up to it have no data.
    fn next_header<'l, 'a>(&self, lines: &'l [Line<'a>], from: usize, at: usize) -> Option<&'l Line<'a>> {
        let (line, above, old) = (&lines[at], (at > from).then(|| &lines[at - 1]), self.last_header(lines));
        let old_numeric = old.filter(|old| old.numbers > 1);
        let is_set_apart = line.after_blank || above.is_some() || (from == self.body + 1 && old.is_none());
        // `1 1/2` is no number, but starts a row as `2` does.
        let corner = line.row.text(0);
        let starts_with_a_size = corner.starts_with(char::is_numeric) && corner.parse::<NominalSize>().is_ok();
        let could_head =
            (line.kind(0) == Kind::Text && !starts_with_a_size) || (line.kind(0) == Kind::Gap && old_numeric.is_some());
        let has_the_old_corner =
            old_numeric.is_some_and(|old| old.kind(0) == Kind::Text && old.row.text(0) == line.row.text(0));
        // A line of unknown words in the midst of a table is one of its rows, gone wrong.
        let is_a_header = |above: &Line| {
            let interrupts = old.is_some() && at == from + 1 && !above.after_blank;
            above.labels(line) && above.has_cells() && (!interrupts || above.header_words() > 0)
        };
        if let Some(header) = header_over_spoilt_rows(lines, from, at) {
            return Some(&lines[header]);
        }
        match above {
            Some(above) if is_a_header(above) => Some(above),
            _ if has_the_old_corner => Some(line),
            _ if is_set_apart && could_head && line.is_numeric_header(above, lines.get(at + 1)) => Some(line),
            _ => None,
        }
    }

    fn ends_before(&self, lines: &[Line], from: usize, at: usize) -> bool {
        let Some(new) = (at > self.body).then(|| self.next_header(lines, from, at)).flatten() else { return false };
        // The same header again is a page break, unless a new title is all that names the valves.
        let is_titled = lines[from..at].iter().any(|line| !line.has_cells());
        let has_names = || new.texts().any(|text| Label::new(text).has_role(Role::Name));
        self.last_header(lines).is_none_or(|old| old.row.cells != new.row.cells) || (is_titled && !has_names())
    }
}

/// The header further up, if the lines directly above the first whole row are rows with bad cells.
fn header_over_spoilt_rows(lines: &[Line], from: usize, first: usize) -> Option<usize> {
    let heads_the_rest =
        |&header: &usize| lines[header + 1..first].iter().all(|line| line.is_spoilt_row(&lines[first], &lines[header]));
    (from..first.saturating_sub(1)).rev().take(MOST_SPOILT_ROWS).find(heads_the_rest)
}

fn starts(lines: &[Line]) -> Vec<Start> {
    let enough = if lines.iter().any(|line| line.numbers > 1) { 2 } else { 1 };
    let (mut starts, mut from) = (Vec::<Start>::new(), 0);
    for at in (0..lines.len()).filter(|&at| lines[at].numbers >= enough && !lines[at].is_comment()) {
        if starts.last().is_none_or(|current| current.ends_before(lines, from, at)) {
            // A lone line of numbers above a header, such as a date and a revision, is one of its titles.
            let is_lone = |last: &mut Start| {
                let heads = |header: &Line| header.numbers > 1 || header.labels(&lines[last.body]);
                last.body + 1 == from && !last.last_header(lines).is_some_and(heads)
            };
            let titles = starts.pop_if(is_lone).map_or(from, |lone| lone.titles);
            starts.push(Start { titles, ..Start::new(lines, from, at) });
        }
        from = at + 1;
    }
    starts
}

/// The one table whose header ends at this row; row 0 stands for no header.
fn stated_start(lines: &[Line], header_row: usize) -> Result<Start, Error> {
    let body = lines.partition_point(|line| line.row.number <= header_row);
    match body.checked_sub(1) {
        None if header_row == 0 => Ok(Start { titles: 0, header: 0, body }),
        Some(header) if lines[header].row.number == header_row => Ok(Start::under(lines, 0, header, body)),
        _ => Err(Error::unclear(say::header_row_is_empty()).at_row(header_row)),
    }
}

fn table<'a>(sheet: &'a Sheet, lines: &[Line<'a>], start: &Start, next: Option<usize>) -> Table<'a> {
    let labels = |lines: &[Line]| {
        lines[lines.len().saturating_sub(MOST_TITLES)..].iter().map(|line| Label::new(&line.row.line())).collect()
    };
    let own = &lines[start.body..next.unwrap_or(lines.len()).max(start.body)];
    let mut body = start.body.checked_sub(1).map_or(sheet.whole(), |last| lines[last].rest.clone());
    body.bytes.end = next.map_or(sheet.whole().bytes.end, |next| lines[next].row.offset).max(body.bytes.start);
    let sampled: Vec<&Line> = own.iter().filter(|line| line.numbers > 0).take(SAMPLE_ROWS).collect();
    let header: Vec<Row> = lines[start.header..start.body].iter().map(|line| line.row.clone()).collect();
    let titles = &lines[start.titles..start.header];
    Table {
        sheet,
        first_row: if start.titles == 0 { 1 } else { lines[start.titles].row.number },
        titles: labels(titles),
        numbers_above: titles.iter().filter(|line| line.numbers > 1).map(|line| line.row.clone()).collect(),
        footnotes: labels(&own[own.iter().rposition(|line| line.numbers > 1).map_or(0, |last| last + 1)..]),
        columns: column::columns(&header, &sampled.iter().map(|line| &line.kinds[..]).collect::<Vec<_>>()),
        sample: sampled.iter().map(|line| line.row.clone()).collect(),
        header,
        body,
    }
}

fn tables_in<'a>(sheet: &'a Sheet, options: &ReadOptions, most_lines: usize) -> Result<Vec<Table<'a>>, Error> {
    if let Some(doubt) = sheet.doubt() {
        return Err(Error::unclear(doubt.clone()));
    }
    let lines = scan(sheet, most_lines)?;
    let starts = match options.header_row.filter(|_| !lines.is_empty()) {
        Some(row) => vec![stated_start(&lines, row)?],
        None => starts(&lines),
    };
    let nexts = starts.iter().skip(1).map(|next| Some(next.titles)).chain([None]);
    Ok(starts.iter().zip(nexts).map(|(start, next)| table(sheet, &lines, start, next).ignoring(options)).collect())
}

/// Every table of a sheet, from the top. A sheet with no numbers has none.
pub(crate) fn find_tables<'a>(sheet: &'a Sheet, options: &ReadOptions) -> Result<Vec<Table<'a>>, Error> {
    tables_in(sheet, options, usize::MAX).map_err(|error| error.in_file(&sheet.source))
}

/// The table that a large sheet starts with, taken to run to its end. That holds only if its body
/// then proves to be [unbroken](super::Exceptions::is_unbroken).
pub(crate) fn presume_one_table<'a>(sheet: &'a Sheet, options: &ReadOptions) -> Option<Table<'a>> {
    let mut tables = (sheet.size() > LARGE_SHEET).then(|| tables_in(sheet, options, SAMPLE_ROWS))?.ok()?;
    tables.pop().filter(|_| tables.is_empty())
}

/// The first table with a header, taken to run to the end of its sheet whatever text its rows hold.
pub(crate) fn table_to_the_end<'a>(sheet: &'a Sheet, options: &ReadOptions) -> Result<Option<Table<'a>>, Error> {
    let mut tables = tables_in(sheet, options, SAMPLE_ROWS)?;
    let first = tables.iter().position(|table| !table.header.is_empty()).unwrap_or(0);
    let mut table = (first < tables.len()).then(|| tables.swap_remove(first));
    table.iter_mut().for_each(|table| table.body.bytes.end = sheet.whole().bytes.end);
    Ok(table)
}
