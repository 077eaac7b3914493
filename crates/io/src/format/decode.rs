//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, IBM866, KOI8_R, SHIFT_JIS};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use valvefit_base::say;

use crate::vocabulary::Label;
use crate::{Error, Problem};

const SAMPLE: usize = 64 << 10;
/// Headers are looked for in this many bytes.
const HEAD: usize = 4 << 10;
/// The encodings in which the known languages were saved before UTF-8.
static LEGACY: [&Encoding; 9] = [WINDOWS_1252, GB18030, SHIFT_JIS, EUC_KR, WINDOWS_1251, BIG5, EUC_JP, KOI8_R, IBM866];

pub(super) struct Decoded {
    /// Without a byte-order mark, and with no line that ends in a bare `\r`.
    pub text: String,
    pub encoding: &'static str,
    pub guessed: bool,
}

pub(super) fn decode(mut bytes: Vec<u8>, label: Option<&str>) -> Result<Decoded, Error> {
    let named =
        |label: &str| Encoding::for_label(label.as_bytes()).ok_or_else(|| Error::unclear(say::unknown_encoding(label)));
    let marked = Encoding::for_bom(&bytes);
    bytes.drain(..marked.map_or(0, |(_, length)| length));
    let stated =
        marked.map(|(encoding, _)| encoding).or(label.map(named).transpose()?).or_else(|| unmarked_utf16(&bytes));
    let (text, encoding) = match stated.filter(|&encoding| encoding != UTF_8) {
        Some(encoding) => (convert(&bytes, encoding)?, encoding),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, UTF_8),
            Err(error) => {
                let (bytes, fault) = (error.as_bytes(), error.utf8_error());
                let cut_short = fault.error_len().is_none() && !bytes[..fault.valid_up_to()].is_ascii();
                let encoding = if cut_short { UTF_8 } else { stated.unwrap_or_else(|| legacy(bytes)) };
                refuse_binary(bytes)?;
                match with_stray_bytes(bytes).filter(|_| stated.is_none() && !cut_short) {
                    Some(text) => return Ok(Decoded { guessed: true, ..decode(text.into_bytes(), None)? }),
                    None => (convert(bytes, encoding)?, encoding),
                }
            }
        },
    };
    refuse_binary(text.as_bytes())?;
    let bare_return = memchr::memchr_iter(b'\r', text.as_bytes()).any(|at| text.as_bytes().get(at + 1) != Some(&b'\n'));
    let text = if bare_return { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    Ok(Decoded { text, encoding: encoding.name(), guessed: stated.is_none() && encoding != UTF_8 })
}

fn convert(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let refusal = || Error::new(Problem::Format, say::invalid_text(encoding.name()));
    text.map(|text| text.into_owned()).ok_or_else(refusal)
}

/// UTF-8 into which a few letters were pasted from Windows-1252, if that is what the bytes are.
fn with_stray_bytes(bytes: &[u8]) -> Option<String> {
    const LETTERS_FOR_EACH_STRAY: usize = 4;
    let letters = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii());
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let parts = |chunk: std::str::Utf8Chunk| {
        chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    };
    (letters.count() >= LETTERS_FOR_EACH_STRAY * strays).then(|| bytes.utf8_chunks().map(parts).collect())
}

fn refuse_binary(bytes: &[u8]) -> Result<(), Error> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let controls = sample.iter().filter(|&&byte| byte < b' ' && !b"\t\n\r\x0c\x1a".contains(&byte)).count();
    if controls > 2 + sample.len() / 100 {
        return Err(Error::new(Problem::Format, say::binary_file()));
    }
    Ok(())
}

/// In a table most characters are ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(512)].as_chunks::<2>().0;
    let mostly =
        |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len();
    mostly(1).then_some(UTF_16LE).or(mostly(0).then_some(UTF_16BE))
}

/// The encoding in which the text has the most known words. Without any, statistics have to do.
fn legacy(bytes: &[u8]) -> &'static Encoding {
    let known = |encoding: &'static Encoding| {
        let head = encoding.decode_without_bom_handling(&bytes[..bytes.len().min(HEAD)]).0;
        head.lines().map(|line| Label::new(line).known_letters()).sum::<usize>()
    };
    let likely = by_statistics(bytes);
    let mut best = (known(likely), likely);
    for encoding in LEGACY {
        let letters = known(encoding);
        if letters > best.0 && convert(bytes, encoding).is_ok() {
            best = (letters, encoding);
        }
    }
    best.1
}

/// A table has too few words for a statistical detector alone, so the two usual encodings are tried first.
fn by_statistics(bytes: &[u8]) -> &'static Encoding {
    let (mut han, mut other, mut at) = (0, 0, 0);
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(1);
    let sample = &bytes[first..bytes.len().min(first + SAMPLE)];
    for run in sample.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let letter_at =
            |position: Option<usize>| position.and_then(|at| sample.get(at)).is_some_and(u8::is_ascii_lowercase);
        let inside_a_word = letter_at(usize::checked_sub(at, 1)) && letter_at(Some(at + run.len()));
        if !run[0].is_ascii() {
            *(if run.len() % 2 == 0 && !inside_a_word { &mut han } else { &mut other }) += run.len();
        }
        at += run.len();
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    match detector.guess(None, Utf8Detection::Deny) {
        guess if (han > 2 * other || guess == GBK) && han > 0 && convert(bytes, GB18030).is_ok() => GB18030,
        guess if han + other > 60 && han > other / 2 && convert(bytes, guess).is_ok() => guess,
        _ => WINDOWS_1252,
    }
}
