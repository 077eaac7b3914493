use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use valvefit_pages::{Error, PageFinding, Pdf};

use crate::{Sheet, file, file_of_streams, found_in};

fn packed(bytes: &[u8], times: usize) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    (0..times).for_each(|_| encoder.write_all(bytes).unwrap());
    encoder.finish().unwrap()
}

fn is_too_large(file: Vec<u8>, things: &str) -> bool {
    matches!(Pdf::open(file), Err(Error::TooLarge { what, .. }) if what.contains(things))
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let whole = file(&[Sheet::default().text(100.0, 100.0, "Kv")]);
    assert!(matches!(Pdf::open(whole[..whole.len() - 30].to_vec()), Err(Error::Damaged(_))));
}

#[test]
fn a_page_with_a_broken_stream_gives_no_half_of_a_table() {
    let rows: Vec<String> = (1..40).map(|row| format!("{row}|{}|{}", 7 * row, 13 * row)).collect();
    let stream = packed(Sheet::default().rows(100.0, 100.0, &rows).0.as_bytes(), 1);
    let found = found_in(file_of_streams(
        &[("/Filter /FlateDecode", &stream[..stream.len() / 2]), ("/Filter /FlateDecode", &stream)],
        "",
    ));
    assert!(matches!(found.findings[..], [(1, PageFinding::Unreadable(Error::Damaged(_)))]));
    assert!(found.tables.len() == 1 && found.tables[0].page == 2);
}

#[test]
fn the_limits_hold() {
    assert!(is_too_large(file(&vec![Sheet::default(); 5001]), "pages"));
    // One byte of the outer packing would be many of the inner.
    let stream = packed(&[0; 1 << 20], 1);
    assert!(is_too_large(file_of_streams(&[("/Filter [/FlateDecode /LZWDecode]", &stream)], ""), "unpacked"));
    let form = "3 0 obj << /Subtype /Form /BBox [0 0 9 9] /Length 11 >>\nstream\n/X Do /X Do\nendstream endobj";
    let found = found_in(file_of_streams(&[("", b"/X Do")], form));
    assert!(matches!(found.findings[..], [(1, PageFinding::Unreadable(Error::TooLarge { .. }))]));
}

#[test]
fn a_page_of_outlines_has_no_text_and_a_blank_one_is_no_fault() {
    let found = found_in(file(&[Sheet::default(), Sheet::default().raw("10 10 m 15 20 l 20 10 l f")]));
    assert_eq!(found.findings, [(2, PageFinding::NoText)]);
}
