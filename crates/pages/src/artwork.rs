//! Any file that can hold a chart.

use crate::picture::format_of;
use crate::{Area, Error, Pdf, Picture, svg};

/// A PDF, an SVG or a picture. The lengths of a PDF are in points, and those of the others in their pixels.
pub struct Artwork(pub(crate) Kind);

pub(crate) enum Kind {
    Pdf(Pdf),
    Svg { page: Pdf, has_pictures: bool },
    Picture(Picture),
}

impl Artwork {
    /// Whether these are the bytes of a PDF, an SVG, a PNG or a JPEG.
    pub fn is_one(bytes: &[u8]) -> bool {
        Pdf::is_one(bytes) || Self::is_a_drawing(bytes)
    }

    /// Whether these are the bytes of an SVG, a PNG or a JPEG.
    pub fn is_a_drawing(bytes: &[u8]) -> bool {
        format_of(bytes).is_some() || svg::is_one(bytes)
    }

    /// Opens a file that is whole and within the limits.
    pub fn open(bytes: Vec<u8>) -> Result<Self, Error> {
        Ok(Self(match format_of(&bytes) {
            Some(format) => Kind::Picture(Picture::decode(&bytes, format)?),
            None if Pdf::is_one(&bytes) => Kind::Pdf(Pdf::open(bytes)?),
            None => svg::as_pdf(&bytes).map(|(page, has_pictures)| Kind::Svg { page, has_pictures })?,
        }))
    }

    /// The file, if it is a PDF. The others have one page.
    pub fn as_pdf(&self) -> Option<&Pdf> {
        if let Kind::Pdf(pdf) = &self.0 { Some(pdf) } else { None }
    }

    /// Whether it is an SVG with pictures inside it, which are not read.
    pub fn has_unread_pictures(&self) -> bool {
        matches!(self.0, Kind::Svg { has_pictures: true, .. })
    }

    /// Draws as much of an area as lies on its page, with its longer side so many pixels long. Gives that part too.
    pub fn draw(&self, page: usize, area: Area, longer_side: u16) -> Result<(Picture, Area), Error> {
        let fitted = |whole: Area| {
            let part = area.within(whole).filter(|part| part.size() > 0.0).unwrap_or(whole);
            (part, f64::from(longer_side) / part.longer_side())
        };
        match &self.0 {
            Kind::Pdf(pdf) | Kind::Svg { page: pdf, .. } => {
                let (part, scale) = fitted(pdf.reader().page(page)?.area);
                Ok((pdf.draw_part(page, part, scale)?, part))
            }
            Kind::Picture(picture) => {
                let (part, scale) = fitted(picture.area());
                // Thin lines would be lost between the samples of a much larger picture.
                let factor = (1.0 / scale).round().max(1.0);
                let source = picture.reduced(picture.area(), factor as usize);
                let [width, height] = [part.x, part.y].map(|side| ((side.length() * scale) as usize).max(1));
                let at = |start: f64, pixel: usize| (start + (pixel as f64 + 0.5) / scale) / factor;
                let pixel = |x, y| source.colour_at(at(part.x.from, x), at(part.y.from, y));
                Ok((Picture { scale, ..Picture::painted(width, height, pixel) }, part))
            }
        }
    }
}
