//! A figure's SVG as one page of PDF, with its text as text.

use svg2pdf::usvg::{Options, Tree};
use svg2pdf::{ConversionOptions, PageOptions};

use super::fonts;
use crate::Error;
use crate::error::render_error;

/// CSS has this many pixels to the inch.
const PIXELS_AN_INCH: f32 = 96.0;

pub(super) fn page(svg: &str, has_chinese: bool) -> Result<Vec<u8>, Error> {
    let mut options = Options::default();
    let chinese = has_chinese.then(fonts::chinese_file).flatten();
    for font in [dejavu::sans::regular()].into_iter().chain(chinese) {
        options.fontdb_mut().load_font_data(font.to_vec());
    }
    let tree = Tree::from_str(svg, &options).map_err(render_error)?;
    svg2pdf::to_pdf(&tree, ConversionOptions::default(), PageOptions { dpi: PIXELS_AN_INCH }).map_err(render_error)
}
