//! A large file as its head, and then as slices of whole rows, so that it is never in memory at once.
//!
//! The head decides the encoding, the delimiter and the decimal mark. Whatever speaks against that later is not dealt
//! with here: there are then no more slices, and the file has to be read whole.

use std::fs::File;
use std::io::Read;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};

use super::columns::Columns;
use super::marks::Marks;
use super::parquet::{Parquet, RowGroup};
use super::sheet::{GRID_SEPARATOR, Row, Sheet, Span};
use super::{Content, guarded, of_bytes, prepared};
use crate::in_order::wait_for;
use crate::notes::Notes;
use crate::{Input, ReadOptions, limits};

/// A smaller sheet takes little memory, and too little time to gain by slices.
const LARGE: usize = 4 << 20;
/// Enough for a sheet to be presumed one table, as the whole would be.
const HEAD: usize = 5 << 18;
/// The valves of so many bytes stay in a core's cache until they are written.
const SLICE: usize = 128 << 10;

/// Some rows, on a sheet of their own.
pub(crate) struct Slice {
    pub sheet: Sheet,
    pub rows: Span,
}

impl Slice {
    /// These marks, and any others that its numbers show. Typed columns are not looked at.
    pub fn marks_with(&self, known: Marks) -> Marks {
        let can_add_none = self.sheet.columns.is_some() || (known.point && self.sheet.is_unquoted_csv());
        if can_add_none { known } else { known.and(self.sheet.marks()) }
    }
}

enum Source {
    /// With the bytes of a line that is read only in part.
    Text {
        file: File,
        begun: Vec<u8>,
    },
    Parquet(RowGroups),
}

/// The row groups of a Parquet file, each decoded while the one before is in use.
struct RowGroups {
    file: Arc<Parquet>,
    next: usize,
    decoded: Option<Receiver<Option<RowGroup>>>,
}

impl RowGroups {
    fn decode_next(&self) -> Option<Receiver<Option<RowGroup>>> {
        let (file, group, (sender, decoded)) = (Arc::clone(&self.file), self.next, sync_channel(1));
        (group < file.groups()).then(|| {
            rayon::spawn(move || _ = sender.send(guarded(|| file.decode_group(group)).ok()));
            decoded
        })
    }

    /// Adds the next to these columns. Gives whether there was one; `None` for a fault.
    fn push_next(&mut self, columns: &mut Columns) -> Option<bool> {
        let Some(decoded) = self.decoded.take().or_else(|| self.decode_next()) else { return Some(false) };
        self.file.push_group(wait_for(&decoded)??, usize::MAX, columns);
        self.next += 1;
        self.decoded = self.decode_next();
        Some(true)
    }
}

/// What follows the head of a file.
pub(crate) struct Slices {
    source: Source,
    /// The rows that are read and not yet handed out.
    held: Slice,
    /// In the positions of a span.
    handed_out: usize,
    length: usize,
    has_quotes: bool,
    /// Whether the file has turned out to be unlike its head, or could not be read.
    pub has_failed: bool,
}

/// Reads on to the end of a line. `None` for a fault, and nothing at the end of the file.
fn whole_lines(file: &mut File, begun: &mut Vec<u8>, count: usize) -> Option<Vec<u8>> {
    let mut bytes = std::mem::take(begun);
    loop {
        bytes.reserve(count);
        if file.take(count as u64).read_to_end(&mut bytes).ok()? == 0 {
            return Some(bytes);
        }
        if let Some(end) = memchr::memrchr(b'\n', &bytes) {
            *begun = bytes.split_off(end + 1);
            return Some(bytes);
        }
    }
}

fn open_parquet(input: &Input, options: &ReadOptions, notes: &mut Notes) -> Option<(Sheet, Source, usize)> {
    let file = guarded(|| Parquet::open(input.read()?, false)).ok()?.partitioned(input.partitions());
    let (mut head, length) = (file.sheet_of(file.headers()), file.height());
    if file.check_size(length).is_err() || length.saturating_mul(head.bytes_a_position()) < LARGE {
        return None;
    }
    let mut groups = RowGroups { file: Arc::new(file), next: 0, decoded: None };
    while head.size() < HEAD && groups.push_next(head.columns.as_mut()?)? {}
    let head = prepared(vec![head], input, options, notes).ok()?.pop()?;
    Some((head, Source::Parquet(groups), length))
}

/// The head of a large file of delimited UTF-8 or of Parquet, and the slices of all its rows.
pub(crate) fn open_large(input: &Input, options: &ReadOptions, notes: &mut Notes) -> Option<(Sheet, Slices)> {
    /// Parquet packs a table into a hundredth at best.
    const LARGE_PARQUET: usize = LARGE / 100;
    let path = input.as_path().filter(|_| options.page.is_none())?;
    // A pipe cannot be read a second time.
    let length = path.metadata().ok().filter(|file| file.is_file() && file.len() <= limits::FILE_BYTES)?.len();
    let length = usize::try_from(length).ok().filter(|&length| length >= LARGE_PARQUET)?;
    let (mut file, mut begun) = (File::open(path).ok()?, vec![0; 4]);
    file.read_exact(&mut begun).ok()?;
    let (head, source, length) = match begun[..] {
        [b'P', b'A', b'R', b'1'] => open_parquet(input, options, notes)?,
        _ if length < LARGE => return None,
        _ => {
            let bytes = whole_lines(&mut file, &mut begun, HEAD).filter(|bytes| str::from_utf8(bytes).is_ok())?;
            let is_a_document = valvefit_pages::Pdf::is_one(&bytes);
            let content = (!is_a_document).then(|| of_bytes(bytes, input, options, notes))?;
            let Ok(Content::Sheets(mut sheets)) = content else { return None };
            // Markdown and aligned columns are rewritten as they are read.
            let is_as_in_the_file =
                |sheet: &Sheet| sheet.encoding == Some("UTF-8") && ![GRID_SEPARATOR, b'|'].contains(&sheet.delimiter);
            (sheets.pop().filter(is_as_in_the_file)?, Source::Text { file, begun }, length)
        }
    };
    let held = part_of(&head, head.whole());
    Some((head, Slices { source, held, handed_out: 0, length, has_quotes: false, has_failed: false }))
}

fn part_of(sheet: &Sheet, rows: Span) -> Slice {
    let Some(columns) = &sheet.columns else {
        let sheet = Sheet::new(sheet.text[rows.bytes].to_owned(), sheet.delimiter, String::new());
        return Slice { rows: Span { first_row: rows.first_row, ..sheet.whole() }, sheet };
    };
    Slice { sheet: Sheet::of_columns(columns.around(&rows.bytes), ""), rows }
}

impl Slices {
    /// Passes over the rows of the head that are above these.
    pub fn start_at(&mut self, body: &Span) {
        (self.held.rows.bytes.start, self.held.rows.first_row) = (body.bytes.start, body.first_row);
    }

    /// How much of the file is handed out.
    pub fn percent(&self) -> usize {
        (self.handed_out as u64 * 100 / self.length.max(1) as u64).min(100) as usize
    }

    /// Whether the numbers of the whole file, which show these marks, would be read with the decimal mark of its head.
    pub fn keep_the_decimal_of(&self, head: &Sheet, marks: Marks, options: &ReadOptions) -> bool {
        let Some(&used) = head.decimal.get().filter(|_| options.decimal.is_none()) else { return true };
        (head.is_unquoted_csv() && !self.has_quotes) || (head.columns.is_none() && marks.agreed() == used)
    }

    /// Holds more rows. Gives whether there were any; `None` for a fault.
    fn read_on(&mut self) -> Option<bool> {
        if self.held.rows.bytes.start > 0 {
            self.held = part_of(&self.held.sheet, self.held.rows.clone());
        }
        let sheet = &mut self.held.sheet;
        match &mut self.source {
            Source::Text { file, begun } => {
                let bytes = whole_lines(file, begun, SLICE)?;
                let is_bare = |at: usize| bytes.get(at + 1) != Some(&b'\n');
                let text = str::from_utf8(&bytes).ok().filter(|_| !memchr::memchr_iter(b'\r', &bytes).any(is_bare))?;
                sheet.text.push_str(text);
                self.held.rows.bytes.end = sheet.text.len();
                Some(!text.is_empty())
            }
            Source::Parquet(groups) => {
                let columns = sheet.columns.as_mut()?;
                let had_more = groups.push_next(columns)?;
                self.held.rows.bytes.end = self.held.rows.bytes.end.max(columns.end());
                Some(had_more)
            }
        }
    }

    /// The first place after a position at which `may_part` allows a cut between two rows.
    fn cut_after(&self, position: usize, may_part: &impl Fn(&Row, &Row) -> bool) -> Option<usize> {
        let Slice { sheet, rows: held } = &self.held;
        let mut rows =
            sheet.rows(&Span { bytes: sheet.row_start_after(position, held)?..held.bytes.end, first_row: 0 });
        let (mut above, mut row) = (rows.next()?, Row::default());
        while rows.advance(&mut row) {
            if may_part(&above, &row) {
                return Some(row.offset);
            }
            std::mem::swap(&mut above, &mut row);
        }
        None
    }

    fn try_next(&mut self, may_part: &impl Fn(&Row, &Row) -> bool) -> Option<Option<Slice>> {
        let mut searched = SLICE / self.held.sheet.bytes_a_position();
        let cut = loop {
            if let Some(cut) = self.cut_after(self.held.rows.bytes.start + searched, may_part) {
                break cut;
            }
            searched = searched.max(self.held.rows.bytes.len());
            if !self.read_on()? {
                break self.held.rows.bytes.end;
            }
        };
        let Slice { sheet, rows } = &mut self.held;
        let slice = part_of(sheet, Span { bytes: rows.bytes.start..cut, first_row: rows.first_row });
        (rows.first_row, rows.bytes.start) = (rows.first_row + sheet.lines_in(rows.bytes.start..cut), cut);
        self.handed_out += slice.rows.bytes.len();
        // With an odd number of quotes, the cut may be at a line break inside a cell.
        let quotes = memchr::memchr_iter(b'"', slice.sheet.text.as_bytes()).count();
        self.has_quotes |= quotes > 0;
        quotes.is_multiple_of(2).then(|| Some(slice).filter(|slice| !slice.rows.bytes.is_empty()))
    }

    /// The next slice, which ends between two rows that `may_part` allows it to.
    pub fn next(&mut self, may_part: &impl Fn(&Row, &Row) -> bool) -> Option<Slice> {
        let next = if self.has_failed { None } else { self.try_next(may_part) };
        self.has_failed = next.is_none();
        next.flatten()
    }
}
