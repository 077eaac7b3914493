//! Pixels, and the PNG and JPEG files that hold them.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use rayon::prelude::*;

use crate::pdf::guarded;
use crate::{Area, Error};

/// A page of A4 that is scanned at 600 dpi has 35 million pixels.
pub(crate) const MOST_PIXELS: usize = 50_000_000;
pub(crate) const TOO_MANY_PIXELS: Error = Error::TooLarge { what: "pixels", limit: MOST_PIXELS };
const UNDECODED: Error = Error::Damaged("its pixels cannot be decoded");

/// A picture in red, green and blue, with a byte for each.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    /// In pixels.
    pub width: usize,
    /// In pixels.
    pub height: usize,
    /// Row by row from the top.
    pub pixels: Vec<u8>,
    /// The pixels for each unit of its page. It is 1 for a file that is only a picture.
    pub scale: f64,
}

pub(crate) fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    image::guess_format(bytes).ok().filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg))
}

/// The decoder would paint the missing part grey.
fn is_a_jpeg_cut_short(bytes: &[u8]) -> bool {
    const START_OF_SCAN: &[u8] = &[0xff, 0xda];
    const END_OF_IMAGE: &[u8] = &[0xff, 0xd9];
    memchr::memmem::rfind(bytes, END_OF_IMAGE) < memchr::memmem::rfind(bytes, START_OF_SCAN)
}

fn on_white_paper(decoded: DynamicImage) -> Vec<u8> {
    if !decoded.color().has_alpha() {
        return decoded.into_rgb8().into_raw();
    }
    let blended = |&[red, green, blue, alpha]: &[u8; 4]| {
        [red, green, blue].map(|level| 255 - (u16::from(255 - level) * u16::from(alpha) / 255) as u8)
    };
    decoded.into_rgba8().as_raw().as_chunks().0.iter().flat_map(blended).collect()
}

impl Picture {
    /// Decodes a file, and turns it as its camera says. Its size is checked first.
    pub(crate) fn decode(bytes: &[u8], format: ImageFormat) -> Result<Self, Error> {
        guarded(|| {
            let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
            reader.no_limits();
            let mut decoder = reader.into_decoder().map_err(|_| UNDECODED)?;
            let (width, height) = decoder.dimensions();
            if u64::from(width) * u64::from(height) > MOST_PIXELS as u64 {
                return Err(TOO_MANY_PIXELS);
            }
            if format == ImageFormat::Jpeg && is_a_jpeg_cut_short(bytes) {
                return Err(Error::Damaged("its end is missing"));
            }
            let orientation = decoder.orientation().map_err(|_| UNDECODED)?;
            let mut decoded = DynamicImage::from_decoder(decoder).map_err(|_| UNDECODED)?;
            decoded.apply_orientation(orientation);
            let (width, height) = (decoded.width() as usize, decoded.height() as usize);
            Ok(Self { width, height, pixels: on_white_paper(decoded), scale: 1.0 })
        })
    }

    /// A picture whose pixels a function gives, by column and row.
    pub(crate) fn painted(width: usize, height: usize, pixel: impl Fn(usize, usize) -> [u8; 3] + Sync) -> Self {
        let mut pixels = vec![0; 3 * width * height];
        pixels.par_chunks_mut(3 * width.max(1)).enumerate().for_each(|(y, row)| {
            row.as_chunks_mut().0.iter_mut().enumerate().for_each(|(x, painted)| *painted = pixel(x, y));
        });
        Self { width, height, pixels, scale: 1.0 }
    }

    pub(crate) fn area(&self) -> Area {
        Area::new(0.0, 0.0, self.width as f64, self.height as f64)
    }

    /// Beyond its edges, it is the nearest pixel.
    pub(crate) fn pixel(&self, x: usize, y: usize) -> [u8; 3] {
        self.pixels.as_chunks().0[y.min(self.height - 1) * self.width + x.min(self.width - 1)]
    }

    /// The colour at any place, from the four pixels around it. A pixel's centre is half a unit from its corner.
    pub(crate) fn colour_at(&self, x: f64, y: f64) -> [u8; 3] {
        let [x, y] = [x, y].map(|position| (position - 0.5).max(0.0));
        let (column, row) = (x as usize, y as usize);
        let (right, down) = ((x - column as f64) as f32, (y - row as f64) as f32);
        let along = |row: usize| {
            let (one, next) = (self.pixel(column, row), self.pixel(column.saturating_add(1), row));
            [0, 1, 2].map(|part| f32::from(one[part]) * (1.0 - right) + f32::from(next[part]) * right)
        };
        let (upper, lower) = (along(row), along(row.saturating_add(1)));
        [0, 1, 2].map(|part| (upper[part] * (1.0 - down) + lower[part] * down + 0.5) as u8)
    }

    /// A part of it that starts at a whole pixel, with each square of `factor` × `factor` pixels made one.
    pub(crate) fn reduced(&self, part: Area, factor: usize) -> Self {
        let (left, top) = (part.x.from as usize, part.y.from as usize);
        let [width, height] = [part.x, part.y].map(|side| (side.length() as usize).div_ceil(factor).max(1));
        Self::painted(width, height, |x, y| {
            let mut sum = [0; 3];
            for row in top + y * factor..top + (y + 1) * factor {
                for column in left + x * factor..left + (x + 1) * factor {
                    sum.iter_mut().zip(self.pixel(column, row)).for_each(|(sum, level)| *sum += usize::from(level));
                }
            }
            sum.map(|sum| (sum / (factor * factor)) as u8)
        })
    }
}
