//! SVG files. Each is turned into a page of PDF, so that one interpreter reads and draws both.

use std::sync::atomic::{AtomicBool, Ordering};

use svg2pdf::usvg::{FontResolver, ImageHrefResolver, Options, Tree};
use svg2pdf::{ConversionOptions, PageOptions};

use crate::pdf::guarded;
use crate::{Error, Pdf};

/// A chart of a hundred curves takes a few megabytes.
const MOST_BYTES: usize = 32 << 20;
/// The parser calls itself for each level, and its stack must hold that.
const DEEPEST_NESTING: usize = 100;
/// At this resolution, a point of the page is a pixel of the SVG.
const POINTS_AN_INCH: f32 = 72.0;

/// Whether the first element of a text is `svg`.
pub(crate) fn is_one(bytes: &[u8]) -> bool {
    const ROOT_WITHIN: usize = 4096;
    let start = &bytes[..bytes.len().min(ROOT_WITHIN)];
    let mut tags = memchr::memchr_iter(b'<', start).map(|at| &start[at + 1..]);
    tags.find(|tag| tag.first().is_some_and(u8::is_ascii_alphabetic)).is_some_and(|tag| tag.starts_with(b"svg"))
}

fn nesting(bytes: &[u8]) -> usize {
    let depths = memchr::memchr2_iter(b'<', b'/', bytes).scan(0_usize, |depth, at| {
        match bytes[at..] {
            [b'<', b'/', ..] | [b'/', b'>', ..] => *depth = depth.saturating_sub(1),
            [b'<', letter, ..] if !matches!(letter, b'!' | b'?') => *depth += 1,
            _ => {}
        }
        Some(*depth)
    });
    depths.max().unwrap_or(0)
}

/// The page, and whether it had pictures, which are left out. No other file is opened, and all text is set in one font.
pub(crate) fn as_pdf(bytes: &[u8]) -> Result<(Pdf, bool), Error> {
    if bytes.len() > MOST_BYTES {
        return Err(Error::TooLarge { what: "bytes", limit: MOST_BYTES });
    }
    if nesting(bytes) > DEEPEST_NESTING {
        return Err(Error::TooLarge { what: "elements inside each other", limit: DEEPEST_NESTING });
    }
    let has_pictures = AtomicBool::new(false);
    let leave_out = || {
        has_pictures.store(true, Ordering::Relaxed);
        None
    };
    let mut options = Options {
        image_href_resolver: ImageHrefResolver {
            resolve_data: Box::new(|_, _, _| leave_out()),
            resolve_string: Box::new(|_, _| leave_out()),
        },
        font_resolver: FontResolver {
            select_font: Box::new(|_, fonts| fonts.faces().next().map(|face| face.id)),
            select_fallback: Box::new(|_, _, _| None),
        },
        ..Options::default()
    };
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let page = guarded(|| {
        let tree = Tree::from_data(bytes, &options).map_err(|_| Error::Damaged("it is not whole SVG in UTF-8"))?;
        svg2pdf::to_pdf(&tree, ConversionOptions::default(), PageOptions { dpi: POINTS_AN_INCH })
            .map_err(|_| Error::Damaged("it cannot be drawn"))
    })?;
    Ok((Pdf::open(page)?, has_pictures.load(Ordering::Relaxed)))
}
