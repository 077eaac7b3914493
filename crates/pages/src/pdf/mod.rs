//! PDF files, through the hayro interpreter.

mod recorder;
mod streams;

use std::panic::{AssertUnwindSafe, catch_unwind};

use hayro::hayro_interpret::{InterpreterCache, InterpreterSettings, TransformExt};
use hayro::hayro_syntax::object::ObjectIdentifier;
use hayro::hayro_syntax::{self, DecryptionError, LoadPdfError};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};
use hayro::{RenderCache, RenderSettings};
use kurbo::Affine;

use crate::page::Page;
use crate::{Area, Error, Picture};

/// The largest catalogues have a few thousand pages, and a few hundred objects for each.
const MOST_PAGES: usize = 5_000;
const MOST_OBJECTS: usize = 2_000_000;
/// The mark that ends every PDF is within this many bytes of the end, padding aside.
const END_MARK_WITHIN: usize = 4096;

/// An open PDF file.
pub struct Pdf {
    file: hayro_syntax::Pdf,
    /// The streams that cannot be unpacked whole.
    broken: Vec<ObjectIdentifier>,
}

/// The interpreter can panic on a damaged file. The recorder ends it in the same way, with an error of its own.
pub(crate) fn guarded<T>(read: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|cause| {
        Err(cause.downcast().map_or(Error::Damaged("its contents contradict each other"), |error| *error))
    })
}

fn is_cut_short(bytes: &[u8]) -> bool {
    let end = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    memchr::memmem::rfind(&bytes[end.saturating_sub(END_MARK_WITHIN)..end], b"%%EOF").is_none()
}

impl Pdf {
    /// Whether these are the first bytes of a PDF. Some servers put a few bytes before its mark.
    pub fn is_one(bytes: &[u8]) -> bool {
        const MARK_WITHIN: usize = 1024;
        let is_marked = || memchr::memmem::find(&bytes[..bytes.len().min(MARK_WITHIN)], b"%PDF-").is_some();
        bytes.starts_with(b"%PDF") || (is_marked() && !bytes.starts_with(b"PK") && !is_cut_short(bytes))
    }

    /// Opens a file that is whole, needs no password, and is within the limits on pages, objects and unpacked size.
    pub fn open(bytes: Vec<u8>) -> Result<Self, Error> {
        if is_cut_short(&bytes) {
            return Err(Error::Damaged("its end is missing"));
        }
        streams::check_directory(&bytes)?;
        guarded(|| {
            let file = hayro_syntax::Pdf::new(bytes).map_err(|error| match error {
                LoadPdfError::Decryption(
                    DecryptionError::PasswordProtected | DecryptionError::UnsupportedAlgorithm,
                ) => Error::Locked,
                _ => Error::Damaged("its pages cannot be found"),
            })?;
            match (file.pages().len(), file.len()) {
                (0, _) => Err(Error::Damaged("it has no pages")),
                (pages, _) if pages > MOST_PAGES => Err(Error::TooLarge { what: "pages", limit: MOST_PAGES }),
                (_, objects) if objects > MOST_OBJECTS => Err(Error::TooLarge { what: "objects", limit: MOST_OBJECTS }),
                _ => Ok(Self { broken: streams::check_all(&file)?, file }),
            }
        })
    }

    /// How many pages it has.
    pub fn page_count(&self) -> usize {
        self.file.pages().len()
    }

    fn source(&self, number: usize) -> Result<&hayro_syntax::page::Page<'_>, Error> {
        number.checked_sub(1).and_then(|index| self.file.pages().get(index)).ok_or(Error::NoSuchPage(number))
    }

    /// A reader of pages for one thread. It keeps the fonts that it has loaded.
    pub(crate) fn reader(&self) -> PageReader<'_> {
        PageReader { pdf: self, cache: InterpreterCache::new() }
    }

    /// Draws a page, counted from 1, with its longer side so many pixels long.
    pub fn draw(&self, number: usize, longer_side: u16) -> Result<Picture, Error> {
        // Reading it first holds it to the limits.
        let area = self.reader().page(number)?.area;
        self.draw_part(number, area, f64::from(longer_side) / area.longer_side())
    }

    /// Draws a part of a page that has been read, with `scale` pixels for each point.
    pub(crate) fn draw_part(&self, number: usize, part: Area, scale: f64) -> Result<Picture, Error> {
        let page = self.source(number)?;
        let [width, height] = [part.x, part.y].map(|side| ((side.length() * scale).round() as u16).max(1));
        let placing = Affine::scale(scale) * Affine::translate((-part.x.from, -part.y.from));
        guarded(|| {
            let (mut paper, mut drawn) = (RenderContext::new(width, height), Pixmap::new(width, height));
            let settings = (InterpreterSettings::default(), RenderSettings::default());
            let transform = placing * page.initial_transform(true).to_kurbo();
            hayro::render_into(page, &RenderCache::new(), &settings.0, &settings.1, &mut paper, transform);
            paper.flush();
            let on_white = RasterizerSettings { target_init: TargetInit::Clear(WHITE), ..Default::default() };
            paper.render_with(&mut drawn, &mut Resources::default(), on_white);
            let pixels = drawn.data().iter().flat_map(|pixel| [pixel.r, pixel.g, pixel.b]).collect();
            Ok(Picture { width: width.into(), height: height.into(), pixels, scale })
        })
    }
}

pub(crate) struct PageReader<'a> {
    pdf: &'a Pdf,
    cache: InterpreterCache<'a>,
}

impl PageReader<'_> {
    /// What is printed on a page, counted from 1.
    pub fn page(&self, number: usize) -> Result<Page, Error> {
        let page = self.pdf.source(number)?;
        guarded(|| {
            if !streams::is_whole(page, &self.pdf.broken) {
                return Err(Error::Damaged("a part of what is printed on it is missing"));
            }
            Ok(recorder::record(page, &self.cache))
        })
    }
}
