//! Any bytes as a web page, or as the content of a Word file. The account must add up.
#![no_main]

use std::io::{Cursor, Write};

use valvefit_io::{Input, ReadOptions, TableKind, inspect};
use zip::write::SimpleFileOptions;

fn as_word_file(content: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(
        "word/document.xml",
        SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
    )?;
    archive.write_all(content)?;
    Ok(archive.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let bytes = match content.starts_with(b"<w:") {
        true => as_word_file(content).expect("memory can be written to"),
        false => [b"<html>", content].concat(),
    };
    let inspection = inspect(&Input::bytes("t", bytes), Some(TableKind::Valves), &ReadOptions::default());
    assert!(inspection.count > 0 || !inspection.tables.failures.is_empty());
    for account in inspection.accounts {
        assert_eq!(account.ranges.iter().map(|range| range.count).sum::<usize>(), account.filled);
    }
});
