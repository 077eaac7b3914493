//! A page of a PDF with the use of each cell drawn over it.

use std::collections::BTreeMap;

use plotters::coord::Shift;
use plotters::prelude::{BLACK, BitMapBackend, Color, DrawingArea, IntoDrawingArea, RGBColor, Rectangle, WHITE};
use plotters::style::IntoFont;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use valvefit_base::column_letters;
use valvefit_io::{CellUse, MarkedPage, PrintedCell};

use super::{fonts, png_of};
use crate::Error;
use crate::error::render_error;

/// The height of the legend above the page, and the sizes of text, in pixels.
const LEGEND: usize = 44;
const LEGEND_TEXT: i32 = 22;
const MARK_TEXT: i32 = 15;
pub(super) const MARKS: RGBColor = RGBColor(170, 0, 120);
/// The colours stay apart for the colour-blind.
const USES: [(CellUse, &str, RGBColor); 4] = [
    (CellUse::Used, "used", RGBColor(0, 158, 115)),
    (CellUse::Label, "label", RGBColor(0, 114, 178)),
    (CellUse::Attribute, "attribute", RGBColor(240, 200, 0)),
    (CellUse::PassedOver, "passed over", RGBColor(213, 94, 0)),
];

pub(super) type Paper<'a> = DrawingArea<BitMapBackend<'a>, Shift>;

fn shade(paper: &Paper, corners: [(i32, i32); 2], colour: RGBColor) -> Result<(), Error> {
    paper.draw(&Rectangle::new(corners, colour.mix(0.25).filled())).map_err(render_error)?;
    paper.draw(&Rectangle::new(corners, colour.stroke_width(1))).map_err(render_error)
}

pub(super) fn write(paper: &Paper, text: &str, at: (i32, i32), side: HPos) -> Result<(), Error> {
    let style = (fonts::built_in(), MARK_TEXT).into_font().color(&MARKS).pos(Pos::new(side, VPos::Center));
    let (width, height) =
        paper.estimate_text_size(text, &style).map(|(x, y)| (x as i32, y as i32)).map_err(render_error)?;
    let left = at.0
        - if matches!(side, HPos::Right) {
            width
        } else if matches!(side, HPos::Center) {
            width / 2
        } else {
            0
        };
    let ground = [(left - 1, at.1 - height / 2 - 1), (left + width + 1, at.1 + height / 2 + 1)];
    paper.draw(&Rectangle::new(ground, WHITE.mix(0.85).filled())).map_err(render_error)?;
    paper.draw_text(text, &style, at).map_err(render_error)
}

/// Shades a table's cells, and names its rows and columns as the messages do.
fn mark_table(paper: &Paper, name: &str, cells: &[PrintedCell], scale: f64) -> Result<(), Error> {
    let edges = |cell: &PrintedCell| cell.area.edges().map(|edge| (edge * scale).round() as i32);
    let (mut rows, mut columns) = (BTreeMap::new(), BTreeMap::new());
    for cell in cells {
        let [left, top, right, bottom] = edges(cell);
        let colour = USES.iter().find(|known| known.0 == cell.cell_use).map_or(BLACK, |known| known.2);
        shade(paper, [(left - 2, top - 1), (right + 2, bottom + 1)], colour)?;
        // The last cell of a row or a column is the least likely to be a merged one.
        rows.insert(cell.row, (top + bottom) / 2);
        if cells.iter().any(|other| other.row == cell.row && other.column != cell.column) {
            columns.insert(cell.column, ((left + right) / 2, bottom));
        }
    }
    let leftmost = cells.iter().map(|cell| edges(cell)[0]).min().unwrap_or(0);
    let (topmost, lowest) = (
        cells.iter().map(|cell| edges(cell)[1]).min().unwrap_or(0),
        columns.values().map(|at| at.1).max().unwrap_or(0),
    );
    write(paper, name, (leftmost, topmost - MARK_TEXT), HPos::Left)?;
    let is_upright =
        rows.values().zip(rows.values().skip(1)).filter(|(upper, lower)| upper < lower).count() * 2 >= rows.len();
    if is_upright {
        rows.iter().try_for_each(|(row, &y)| write(paper, &row.to_string(), (leftmost - 14, y), HPos::Right))?;
        columns.iter().try_for_each(|(&column, &(x, _))| {
            write(paper, &column_letters(column), (x, lowest + MARK_TEXT), HPos::Center)
        })?;
    }
    Ok(())
}

/// The page as PNG, under a legend, with each cell in the colour of its use.
pub fn marked_page_png(page: &MarkedPage) -> Result<Vec<u8>, Error> {
    let picture = &page.picture;
    let mut pixels = [&vec![255; 3 * picture.width * LEGEND], &picture.pixels[..]].concat();
    let size = (picture.width as u32, (picture.height + LEGEND) as u32);
    {
        let (legend, paper) =
            BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area().split_vertically(LEGEND as u32);
        let style = (fonts::built_in(), LEGEND_TEXT).into_font().color(&BLACK);
        legend.draw_text(&format!("Page {}", page.number), &style, (16, 12)).map_err(render_error)?;
        for ((_, name, colour), left) in USES.into_iter().zip((160..).step_by(170)) {
            shade(&legend, [(left, 12), (left + 30, 32)], colour)?;
            legend.draw_text(name, &style, (left + 38, 12)).map_err(render_error)?;
        }
        page.tables.iter().try_for_each(|(name, cells)| mark_table(&paper, name, cells, picture.scale))?;
    }
    png_of(&pixels, size)
}
