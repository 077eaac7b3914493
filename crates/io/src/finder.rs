//! Finds the tables on a sheet: their titles, their header rows and their bodies.

use crate::label::{Label, Role};
use crate::number::{is_gap, is_numeric, parse};
use crate::sheet::{Cell, Row, Sheet, Span};
use crate::table::{Column, Table};
use crate::{Error, Problem, limits};

/// A larger sheet is taken to hold one table, which starts within its first rows.
pub(crate) const LARGE_SHEET: usize = 1 << 20;
const HEAD_ROWS: usize = 200;
const MOST_HEADER_ROWS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Gap,
    Number,
    Text,
}

struct Line<'a> {
    row: Row<'a>,
    kinds: Vec<Kind>,
    numbers: usize,
    after_blank: bool,
    /// What follows the row.
    rest: Span,
}

impl Line<'_> {
    fn kind(&self, column: usize) -> Kind {
        self.kinds.get(column).copied().unwrap_or(Kind::Gap)
    }

    fn numeric_columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.kinds.len()).filter(|&column| self.kinds[column] == Kind::Number)
    }

    fn filled(&self) -> impl Iterator<Item = &Cell<'_>> {
        self.row.cells.iter().filter(|cell| !cell.text.is_empty())
    }

    /// Whether it has different texts in different cells; a merged title does not.
    fn has_cells(&self) -> bool {
        self.filled().zip(self.filled().skip(1)).any(|(a, b)| a.text != b.text)
    }

    /// Whether this line gives a name to each number of the line below.
    fn labels(&self, below: &Self) -> bool {
        let named = below
            .numeric_columns()
            .filter(|&column| !self.row.text(column).is_empty() && self.kind(column) != Kind::Number);
        let varied =
            named.clone().zip(named.clone().skip(1)).filter(|&(a, b)| self.row.text(a) != self.row.text(b)).count();
        let count = named.count();
        count > 0
            && 5 * count >= 4 * below.numbers - 4 * usize::from(self.row.text(0).is_empty())
            && 2 * (varied + 1) > count
    }

    /// Whether this line has no text where `full` has numbers, and numbers only there: a row with gaps.
    fn is_thinner(&self, full: &Self) -> bool {
        (1..full.numbers).contains(&self.numbers)
            && full.numeric_columns().all(|column| self.kind(column) != Kind::Text)
            && self.numeric_columns().all(|column| full.kind(column) == Kind::Number)
    }

    /// Whether this line can be an upper row of a header, and is not a title or a `key:, value` pair.
    fn can_head(&self) -> bool {
        let first = self.row.text(0);
        self.numbers == 0
            && self.kinds.len() > 1
            && !first.ends_with(':')
            && !first.starts_with('#')
            && (self.has_cells() || first.is_empty())
    }

    /// Whether this line of numbers is itself a header, of openings or of sizes.
    fn is_numeric_header(&self, above: Option<&Self>, below: Option<&Self>) -> bool {
        let Some(below) = below.filter(|below| below.numbers > 0) else { return false };
        let numbers: Vec<_> = self.numeric_columns().filter_map(|column| parse(self.row.text(column))).collect();
        let ordered = numbers.is_sorted_by(|a, b| a.value < b.value) || numbers.is_sorted_by(|a, b| a.value > b.value);
        // `10%, 20%, 30%` over bare numbers, perhaps after some columns of names.
        let with_unit = numbers
            .iter()
            .rev()
            .take_while(|number| !number.unit.is_empty() && number.unit == numbers[numbers.len() - 1].unit);
        let mut under = below.numeric_columns().filter_map(|column| parse(below.row.text(column)));
        if ordered && with_unit.count() > 2 && under.all(|number| number.unit.is_empty()) {
            return true;
        }
        if above.is_some_and(|above| above.labels(self)) {
            return false;
        }
        let lead = || 0..self.numeric_columns().next().unwrap_or(0);
        let heads_numbers = lead().any(|column| {
            below.kind(column) == Kind::Number && (self.kind(column) == Kind::Text || self.row.text(column).is_empty())
        });
        let named =
            lead().any(|column| self.row.text(column) != below.row.text(column) && is_heading(self.row.text(column)));
        let open_corner = lead().all(|column| self.row.text(column).is_empty())
            && lead().any(|column| below.kind(column) == Kind::Text);
        let texts_below = self.numeric_columns().filter(|&column| below.kind(column) == Kind::Text).count();
        let lined_up =
            4 * texts_below <= self.numbers && below.numeric_columns().all(|column| column < self.kinds.len());
        lined_up && (heads_numbers || (ordered && (named || open_corner)))
    }
}

/// Whether a cell is a column's name, as `Valve` is and `Valve 1`, `DN50` or `Cv` is not.
fn is_heading(text: &str) -> bool {
    let label = Label::new(text);
    let heads = match label.role().map(|role| role.0) {
        Some(Role::Value | Role::Factor(_)) => false,
        Some(Role::Name) => {
            !text.is_ascii() || label.is("valve ventil name model modell tag product bezeichnung") || label.has("name")
        }
        Some(_) => true,
        None => label.is("type typ") || label.has("type"),
    };
    heads && !text.contains(|letter: char| letter.is_ascii_digit())
}

fn scan(sheet: &Sheet) -> Result<Vec<Line<'_>>, Error> {
    let most = if sheet.text.len() > LARGE_SHEET { HEAD_ROWS } else { usize::MAX };
    let (mut lines, mut rows, mut row, mut after_blank) =
        (Vec::new(), sheet.rows(&sheet.whole()), Row::default(), false);
    while lines.len() < most && rows.advance(&mut row) {
        if row.cells.len() > limits::COLUMNS {
            let cause = format!("the row has more than the limit of {} columns", limits::COLUMNS);
            return Err(Error::new(Problem::TooLarge, cause).at_row(row.number));
        }
        let kind = |cell: &Cell| match &*cell.text {
            text if is_numeric(text) => Kind::Number,
            text if is_gap(text) => Kind::Gap,
            _ => Kind::Text,
        };
        let kinds: Vec<Kind> = row.cells.iter().map(kind).collect();
        let blank = kinds.iter().all(|&kind| kind == Kind::Gap);
        if !blank {
            let numbers = kinds.iter().filter(|&&kind| kind == Kind::Number).count();
            lines.push(Line { row: row.clone(), kinds, numbers, after_blank, rest: rows.rest() });
        }
        after_blank = blank;
    }
    Ok(lines)
}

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
        let (mut header, mut body) = (first, first);
        if full.is_numeric_header(above(first), lines[first + 1..].iter().take(2).find(|line| line.numbers > 0)) {
            body += 1;
        } else {
            while above(body).is_some_and(|line| line.is_thinner(full)) {
                body -= 1;
            }
            let heads = |line: &Line| line.has_cells() || line.labels(full) || line.kinds.len() == full.kinds.len();
            header = body - usize::from(above(body).is_some_and(heads));
        }
        while (1..MOST_HEADER_ROWS).contains(&(body - header))
            && !lines[header].after_blank
            && above(header).is_some_and(Line::can_head)
        {
            header -= 1;
        }
        Self { titles: from, header, body }
    }

    fn last_header<'l, 'a>(&self, lines: &'l [Line<'a>]) -> Option<&'l Line<'a>> {
        (self.header < self.body).then(|| &lines[self.body - 1])
    }

    /// Whether the data line `at` belongs to a new table. The lines from `from` up to it have no data.
    fn ends_before(&self, lines: &[Line], from: usize, at: usize) -> bool {
        let (line, above, old) = (&lines[at], (at > from).then(|| &lines[at - 1]), self.last_header(lines));
        let old_numeric = old.filter(|old| old.numbers > 1);
        let set_apart = line.after_blank || above.is_some() || (from == self.body + 1 && old.is_none());
        let could_head = line.kind(0) == Kind::Text || (line.kind(0) == Kind::Gap && old_numeric.is_some());
        let new = match above {
            _ if at <= self.body => return false,
            Some(above) if above.labels(line) && above.has_cells() => above,
            _ if old_numeric.is_some_and(|old| old.kind(0) == Kind::Text && old.row.text(0) == line.row.text(0)) => {
                line
            }
            _ if set_apart && could_head && line.is_numeric_header(above, lines.get(at + 1)) => line,
            _ => return false,
        };
        // The same header again is a page break, unless a new title is all that names the valves.
        let titled = lines[from..at].iter().any(|line| !line.has_cells());
        let named =
            new.row.cells.iter().any(|cell| Label::new(&cell.text).role().is_some_and(|role| role.0 == Role::Name));
        old.is_none_or(|old| old.row.cells != new.row.cells) || (titled && !named)
    }
}

fn starts(lines: &[Line]) -> Vec<Start> {
    let enough = if lines.iter().any(|line| line.numbers > 1) { 2 } else { 1 };
    let (mut starts, mut from) = (Vec::<Start>::new(), 0);
    for at in (0..lines.len()).filter(|&at| lines[at].numbers >= enough && !lines[at].row.text(0).starts_with("# ")) {
        if starts.last().is_none_or(|current| current.ends_before(lines, from, at)) {
            // A lone line of numbers above a header, such as a date and a revision, is one of its titles.
            let is_lone = |last: &mut Start| {
                last.body + 1 == from
                    && !last
                        .last_header(lines)
                        .is_some_and(|header| header.numbers > 1 || header.labels(&lines[last.body]))
            };
            let titles = starts.pop_if(is_lone).map_or(from, |lone| lone.titles);
            starts.push(Start { titles, ..Start::new(lines, from, at) });
        }
        from = at + 1;
    }
    starts
}

/// Every table of a sheet, from the top. A sheet with no numbers has none.
pub(crate) fn find_tables(sheet: &Sheet) -> Result<Vec<Table<'_>>, Error> {
    let lines = scan(sheet).map_err(|error| error.in_file(&sheet.source))?;
    let starts = starts(&lines);
    let labels = |lines: &[Line]| lines.iter().rev().take(12).rev().map(|line| Label::new(&line.row.line())).collect();
    let table = |(number, start): (usize, &Start)| {
        let next = starts.get(number + 1).map(|next| next.titles);
        let own = &lines[start.body..next.unwrap_or(lines.len()).max(start.body)];
        let mut body = start.body.checked_sub(1).map_or(sheet.whole(), |last| lines[last].rest.clone());
        body.bytes.end = next.map_or(sheet.text.len(), |next| lines[next].row.offset).max(body.bytes.start);
        let sampled: Vec<&Line> = own.iter().filter(|line| line.numbers > 0).take(HEAD_ROWS).collect();
        let header: Vec<Row> = lines[start.header..start.body].iter().map(|line| line.row.clone()).collect();
        Table {
            sheet,
            titles: labels(&lines[start.titles..start.header]),
            footnotes: labels(&own[own.iter().rposition(|line| line.numbers > 1).map_or(0, |last| last + 1)..]),
            columns: columns(&header, &sampled),
            sample: sampled.iter().map(|line| line.row.clone()).collect(),
            header,
            body,
        }
    };
    Ok(starts.iter().enumerate().map(table).collect())
}

fn columns(header: &[Row], sample: &[&Line]) -> Vec<Column> {
    let width =
        header.iter().map(|row| row.cells.len()).max().or(sample.first().map(|line| line.kinds.len())).unwrap_or(0);
    let mut columns = vec![Column::default(); width];
    for (depth, row) in header.iter().rev().enumerate() {
        // In an upper row, a label spans the empty cells to its right, as a merged cell does.
        let mut spanning = "";
        for (index, column) in columns.iter_mut().enumerate() {
            if !row.text(index).is_empty() || depth == 0 || column.labels.is_empty() {
                spanning = row.text(index);
            }
            if !spanning.is_empty() && column.labels.last().is_none_or(|below| below.text != spanning) {
                column.labels.push(Label::new(spanning));
            }
        }
    }
    for (index, column) in columns.iter_mut().enumerate() {
        column.role = column.label().and_then(Label::role);
        column.numbers = sample.iter().filter(|line| line.kind(index) == Kind::Number).count();
        column.texts = sample.iter().filter(|line| line.kind(index) == Kind::Text).count();
    }
    columns
}
