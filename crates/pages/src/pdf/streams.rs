//! Measures a file's packed streams before the interpreter unpacks them, which it does without a limit and without a word
//! of damage.

use std::io::Read;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::read::ZlibDecoder;
use hayro::hayro_syntax::object::dict::keys::{CONTENTS, IMAGE, SUBTYPE};
use hayro::hayro_syntax::object::{Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{Filter, Pdf};
use memchr::memmem;
use rayon::prelude::*;

use crate::Error;

/// All streams but pictures, once unpacked. A page of text takes some 50 kB.
const MOST_MEBIBYTES: usize = 1024;
/// The most that one byte can unpack to under the filters that are not measured.
const MOST_FROM_LZW: u64 = 2730;
const MOST_FROM_RUN_LENGTH: u64 = 64;
/// Forms are followed so deep in the search for a broken one.
const DEEPEST_FORM: usize = 3;

/// The bytes that have been unpacked so far.
#[derive(Default)]
struct Tally(AtomicU64);

impl Tally {
    fn add(&self, bytes: u64) -> Result<(), Error> {
        let limit = (MOST_MEBIBYTES as u64) << 20;
        let is_within = self.0.fetch_add(bytes.min(limit + 1), Ordering::Relaxed) + bytes.min(limit + 1) <= limit;
        if is_within {
            Ok(())
        } else {
            Err(Error::TooLarge { what: "MiB of unpacked contents", limit: MOST_MEBIBYTES })
        }
    }

    /// Counts each byte as `weight`, and gives whether the stream is whole.
    fn measure(&self, mut stream: impl Read, weight: u64) -> Result<bool, Error> {
        let mut buffer = [0; 16 << 10];
        loop {
            match stream.read(&mut buffer) {
                Ok(0) => return Ok(true),
                Ok(count) => self.add(weight.saturating_mul(count as u64))?,
                Err(_) => return Ok(false),
            }
        }
    }
}

/// Measures the streams that list and hold the objects. They are unpacked as soon as the file is opened.
pub(super) fn check_directory(bytes: &[u8]) -> Result<(), Error> {
    let (tally, mut end_of_last) = (Tally::default(), 0);
    for keyword in memmem::find_iter(bytes, b"stream").filter(|&at| !bytes[..at].ends_with(b"end")) {
        let before = &bytes[std::mem::replace(&mut end_of_last, keyword)..keyword];
        let dictionary = &before[memmem::rfind(before, b" obj").unwrap_or(0)..];
        if [&b"/ObjStm"[..], b"/XRef"].into_iter().any(|kind| memmem::find(dictionary, kind).is_some()) {
            tally.measure(ZlibDecoder::new(bytes[keyword + b"stream".len()..].trim_ascii_start()), 1)?;
        }
    }
    Ok(())
}

fn is_picture(stream: &Stream) -> bool {
    stream.dict().get::<Name>(SUBTYPE).is_some_and(|kind| &*kind == IMAGE)
}

fn is_sound(stream: &Stream, tally: &Tally) -> Result<bool, Error> {
    let (raw, filters) = (stream.raw_data(), stream.filters());
    let packings = filters.iter().take_while(|&&filter| filter == Filter::FlateDecode).count();
    let most_from = |filter: &Filter| match filter {
        Filter::LzwDecode | Filter::FlateDecode => MOST_FROM_LZW,
        Filter::RunLengthDecode => MOST_FROM_RUN_LENGTH,
        _ => 1,
    };
    // One other packing can only make a file some thousand times larger, and old files have it throughout.
    let growths: Vec<u64> = filters[packings..].iter().map(most_from).filter(|&growth| growth > 1).collect();
    let weight = if packings + growths.len() > 1 { growths.into_iter().fold(1, u64::saturating_mul) } else { 1 };
    let plain: Box<dyn Read> = Box::new(&raw[..]);
    let unpacked = (0..packings).fold(plain, |packed, _| Box::new(ZlibDecoder::new(packed)));
    Ok(tally.measure(unpacked, weight)? || raw.is_empty())
}

/// Measures all streams but pictures, and gives those that are broken.
pub(super) fn check_all(file: &Pdf) -> Result<Vec<ObjectIdentifier>, Error> {
    let streams: Vec<Stream> = file.objects().into_iter().filter_map(Object::into_stream).collect();
    let tally = Tally::default();
    let if_broken = |stream: &Stream| Ok((!is_picture(stream) && !is_sound(stream, &tally)?).then(|| stream.obj_id()));
    streams.par_iter().filter_map(|stream| if_broken(stream).transpose()).collect()
}

fn has_a_broken_form(resources: &Dict, broken: &[ObjectIdentifier], depth: usize) -> bool {
    let forms = resources.get::<Dict>(b"XObject").unwrap_or_default();
    forms.keys().filter_map(|name| forms.get::<Stream>(&name)).any(|form| {
        let inner = form.dict().get::<Dict>(b"Resources").filter(|_| depth < DEEPEST_FORM);
        broken.contains(&form.obj_id()) || inner.is_some_and(|inner| has_a_broken_form(&inner, broken, depth + 1))
    })
}

/// Whether all that a page prints is there. A table that had lost its last rows would look like a whole one.
pub(super) fn is_whole(page: &Page, broken: &[ObjectIdentifier]) -> bool {
    let is_there = |stream: &Stream| !broken.contains(&stream.obj_id());
    let has_its_contents = match page.raw().get::<Array>(CONTENTS) {
        Some(parts) => parts.iter::<Stream>().filter(is_there).count() == parts.raw_iter().count(),
        None => page.raw().get::<Stream>(CONTENTS).map_or(!page.raw().contains_key(CONTENTS), |only| is_there(&only)),
    };
    let resources = page.raw().get::<Dict>(b"Resources").unwrap_or_default();
    has_its_contents && (broken.is_empty() || !has_a_broken_form(&resources, broken, 0))
}
