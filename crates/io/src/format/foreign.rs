//! Formats that people try and that hold no table to read, each with what to do instead.

use valvefit_base::{Value, say};

use crate::{Error, Problem};

const COPY_IT: &str = "copy the table into a spreadsheet or a text file, and give that";
const UNPACK_IT: &str = "unpack it, and give the files or their folder";

fn refusal(format: &'static str, remedy: &'static str) -> Error {
    Error::new(Problem::Format, say::format_not_read(Value::term(format), Value::term(remedy)))
}

/// By the first bytes of a file.
pub(super) fn refuse_by_signature(bytes: &[u8]) -> Result<(), Error> {
    Err(match bytes {
        [b'%', b'P', b'D', b'F', ..] => refusal("a PDF", COPY_IT),
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] | [b'G', b'I', b'F', b'8', _, b'a', ..] => {
            refusal("a picture", "type the table into a spreadsheet or a text file, and give that")
        }
        [0x1f, 0x8b, ..] | [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
            refusal("a compressed archive", UNPACK_IT)
        }
        [b'{', b'\\', b'r', b't', b'f', ..] => refusal("an RTF document", COPY_IT),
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
    if ["<!doctype html", "<html", "<table", "<?xml"].iter().any(|tag| start.starts_with(tag)) {
        return Err(refusal("HTML or XML", "open it in a spreadsheet program, and save it as xlsx or CSV"));
    }
    Ok(())
}

/// A zip file that is no xlsx or ods workbook, by whether it has a part.
pub(super) fn other_zip(has_part: impl Fn(&str) -> bool) -> Error {
    match () {
        _ if has_part("xl/workbook.bin") => refusal("a binary Excel workbook (xlsb)", "save it as xlsx"),
        _ if has_part("word/document.xml") => refusal("a Word document", COPY_IT),
        _ => refusal("a zip archive", UNPACK_IT),
    }
}

pub(super) fn is_other_office_file(has_part: impl Fn(&str) -> bool) -> bool {
    ["xl/workbook.bin", "word/document.xml", "ppt/presentation.xml"].into_iter().any(has_part)
}
