//! Formats that people try and that hold no table to read, each with what to do instead.

use valvefit_base::{Value, say};
use valvefit_pages::Artwork;

use crate::vocabulary::number::is_numeric;
use crate::{Error, Problem};

/// A paste that has lost its columns has at least so many lines.
const FEWEST_PASTED_CELLS: usize = 8;
const DIGITISE_IT: &str = "`digitise` reads a chart in PNG, JPEG or SVG; for a table, type it into a spreadsheet";
const UNPACK_IT: &str = "unpack it, and give the files or their folder";

fn refusal(format: &'static str, remedy: &'static str) -> Error {
    Error::new(Problem::Format, say::format_not_read(Value::term(format), Value::term(remedy)))
}

/// By the first bytes of a file.
pub(super) fn refuse_by_signature(bytes: &[u8]) -> Result<(), Error> {
    Err(match bytes {
        _ if Artwork::is_a_drawing(bytes) => refusal("a picture", DIGITISE_IT),
        [0x89, b'P', b'N', b'G', ..] | [b'G', b'I', b'F', b'8', _, b'a', ..] => refusal("a picture", DIGITISE_IT),
        [0x1f, 0x8b, ..] | [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            refusal("a compressed archive", UNPACK_IT)
        }
        [b'{', b'\\', b'r', b't', b'f', ..] => refusal("an RTF document", "save it as docx or PDF"),
        _ => return Ok(()),
    })
}

/// By what a text starts with, or by its sections.
pub(super) fn refuse_by_text(text: &str) -> Result<(), Error> {
    let start = text.trim_start();
    let start = start[..start.floor_char_boundary(64 << 10)].to_ascii_lowercase();
    let sections = ["[title]", "[junctions]", "[reservoirs]", "[pipes]", "[valves]", "[curves]"];
    if start.lines().filter(|line| sections.contains(&line.trim())).count() > 1 {
        return Err(refusal(
            "an EPANET input file",
            "copy a valve's curve from [CURVES] into a table of opening and Kv",
        ));
    }
    if start.starts_with("<?xml") {
        return Err(refusal("XML", "open it in a spreadsheet program, and save it as xlsx or CSV"));
    }
    let lines = || start.lines().map(str::trim).filter(|line| !line.is_empty());
    if lines().take(200).filter(|line| assigns_a_list(line)).count() > 1 {
        return Err(refusal("source code", "save its lists as the columns of a CSV file, or as JSON"));
    }
    if has_one_cell_on_each_line(&lines().collect::<Vec<_>>()) {
        return Err(Error::new(Problem::Format, say::paste_has_lost_its_columns()));
    }
    Ok(())
}

/// Whether some lines are the cells of a table that was copied from a page. A single column of readings is not: it has
/// words only at its top, and its unit on every line or on none.
fn has_one_cell_on_each_line(lines: &[&str]) -> bool {
    let count = |is_such: fn(&str) -> bool| lines.iter().skip(1).filter(|line| is_such(line)).count();
    let (numbers, with_a_unit) = (count(is_numeric), count(|line| line.ends_with(['%', '°'])));
    let is_mixed = numbers + 1 < lines.len() || (1..numbers).contains(&with_a_unit);
    let has_no_columns = 10 * count(|line| line.contains([',', ';', '|', '\t', ' '])) < lines.len();
    lines.len() >= FEWEST_PASTED_CELLS && has_no_columns && 2 * numbers > lines.len() && is_mixed
}

/// As `cv = [0, 6, 17]` does, in most languages.
fn assigns_a_list(line: &str) -> bool {
    let Some((name, value)) = line.split_once('=').or_else(|| line.split_once("<-")) else { return false };
    let is_a_name = name.trim().chars().all(|letter| letter.is_alphanumeric() || " _.[]:".contains(letter));
    is_a_name
        && value.contains(['[', '{', '('])
        && value.trim_end_matches(';').ends_with([']', '}', ')'])
        && value.matches(char::is_numeric).count() > 2
}

/// A zip file that is no xlsx or ods workbook, by whether it has a part.
pub(super) fn other_zip(has_part: impl Fn(&str) -> bool) -> Error {
    match () {
        _ if has_part("xl/workbook.bin") => refusal("a binary Excel workbook (xlsb)", "save it as xlsx"),
        _ if has_part("ppt/presentation.xml") => refusal("a PowerPoint file", "save it as PDF"),
        _ => refusal("a zip archive", UNPACK_IT),
    }
}

pub(super) fn is_other_office_file(has_part: impl Fn(&str) -> bool) -> bool {
    ["xl/workbook.bin", "ppt/presentation.xml"].into_iter().any(has_part)
}
