//! Finds what separates the cells of a text file.

use valvefit_base::say;

use super::aligned;
use super::decode::Decoded;
use super::rows::Rows;
use super::sheet::{Sheet, Span};
use crate::vocabulary::number::is_numeric;
use crate::{Error, Problem};

const SAMPLE_ROWS: usize = 60;
const DELIMITERS: [(u8, &str); 4] = [(b',', "comma"), (b'|', "bar"), (b';', "semicolon"), (b'\t', "tab")];

pub(super) fn sheet(decoded: Decoded, stated: Option<u8>) -> Result<Sheet, Error> {
    let Decoded { mut text, encoding, .. } = decoded;
    if text.trim_start().is_empty() {
        return Err(Error::new(Problem::Format, say::file_is_empty()));
    }
    // Excel's own hint, which is not part of the table.
    let hint = match text.as_bytes() {
        [b's', b'e', b'p', b'=', delimiter @ ..0x80, b'\r' | b'\n', ..] => Some(*delimiter),
        _ => None,
    };
    if hint.is_some() {
        text.replace_range(..5, "");
    }
    match stated.or(hint).unwrap_or_else(|| detect(&text)) {
        b' ' => aligned::sheet(&text, format!("space-aligned text, {encoding}")),
        0x80.. | b'\n' => Err(Error::unclear(say::delimiter_not_ascii())),
        delimiter => {
            let name = DELIMITERS.iter().find(|known| known.0 == delimiter).map_or("otherwise", |known| known.1);
            Ok(Sheet::new(text, delimiter, format!("{name}-separated text, {encoding}")))
        }
    }
}

/// The delimiter that sets the most numbers free. Counting occurrences would mistake decimal commas for it.
fn detect(text: &str) -> u8 {
    let sample = &text[..text.floor_char_boundary(256 << 10)];
    let lines = || {
        sample
            .lines()
            .filter(|line| line.bytes().any(|byte| byte.is_ascii_digit() || !byte.is_ascii()))
            .take(SAMPLE_ROWS)
    };
    let present: Vec<u8> =
        DELIMITERS.iter().map(|known| known.0).filter(|&delimiter| sample.as_bytes().contains(&delimiter)).collect();
    let score = |delimiter: u8| {
        let rows = lines().flat_map(|line| Rows::new(line, delimiter, &Span { bytes: 0..line.len(), first_row: 1 }));
        rows.filter(|row| row.cells.len() > 1)
            .flat_map(|row| row.cells)
            .map(|cell| worth(&cell.text, delimiter))
            .sum::<isize>()
            .max(0)
    };
    let scored = present.into_iter().map(|delimiter| (score(delimiter), delimiter));
    let (best, delimiter) = scored.max_by_key(|scored| scored.0).unwrap_or((0, b';'));
    let words = || lines().filter(|line| line.trim().contains([' ', '\u{3000}'])).flat_map(str::split_whitespace);
    let outnumber_the_cells = |count: usize| 2 * count as isize > 3 * best;
    let is_spaced =
        outnumber_the_cells(words().count()) && outnumber_the_cells(words().filter(|word| is_numeric(word)).count());
    // A column of numbers under a header that has no comma holds decimal commas.
    let one_column =
        delimiter == b',' && sample.lines().all(|line| line.split(',').count() <= 1 + usize::from(is_numeric(line)));
    match () {
        _ if is_spaced && (delimiter != b'\t' || best == 0) => b' ',
        _ if one_column && sample.lines().next().is_some_and(|header| !header.contains(',')) => b';',
        _ => delimiter,
    }
}

/// Splitting `1,5  2,5` at its commas leaves the cell `5  2`, which counts against the comma.
fn worth(cell: &str, delimiter: u8) -> isize {
    let torn = delimiter == b','
        && cell.contains(' ')
        && cell.bytes().all(|byte| byte.is_ascii_digit() || b" .-".contains(&byte));
    if torn { -1 } else { isize::from(is_numeric(cell)) }
}
