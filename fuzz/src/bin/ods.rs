//! Any bytes as the content of an OpenDocument spreadsheet.
#![no_main]

use std::io::{Cursor, Write};

use valvefit_io::{Input, ReadOptions, read_valves};
use zip::write::SimpleFileOptions;

fn packed(content: &[u8]) -> zip::result::ZipResult<Vec<u8>> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("content.xml", SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))?;
    archive.write_all(content)?;
    Ok(archive.finish()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|content: &[u8]| {
    let input = Input::bytes("t", packed(content).expect("memory can be written to"));
    let tables = read_valves(&[input], &ReadOptions::default(), |_| {});
    assert!(!tables.curves.is_empty() || !tables.failures.is_empty());
});
