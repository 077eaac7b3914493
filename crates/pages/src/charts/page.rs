//! The charts of one page of a PDF: those that are drawn, and those in its pictures.

use kurbo::{Affine, Point};

use super::axes::Surroundings;
use super::text::{Text, texts};
use super::{Chart, captions, names, paths, pixels};
use crate::geometry::{Area, Extent, Turn};
use crate::groups::Groups;
use crate::page::{Page, PlacedPicture};
use crate::picture::{MOST_PIXELS, TOO_MANY_PIXELS};
use crate::{Error, Pdf};

/// A picture that is smaller than this, in points or in pixels, holds no chart that can be read.
const SMALLEST_PICTURE: (f64, f64) = (60.0, 150.0);
/// A picture is drawn with at most this many pixels along a side.
const LONGEST_SIDE: f64 = 5000.0;
/// A picture may be stored in strips, but a page with more than these is a collage.
const MOST_PICTURES: usize = 500;

/// The way in which most of a page's text runs. An axis' title alone does not turn a page.
fn main_turn(page: &Page) -> Turn {
    let count = |turn: Turn| page.letters.iter().filter(|letter| letter.turn == Some(turn)).count();
    let is_a_digit_so =
        |turn: Turn| page.letters.iter().any(|letter| letter.turn == Some(turn) && letter.text.is_ascii_digit());
    let is_main = |&turn: &Turn| {
        3 * count(turn) > 2 * page.letters.len() && is_a_digit_so(turn) && !is_a_digit_so(Turn::Rightwards)
    };
    Turn::ALL.into_iter().find(is_main).unwrap_or(Turn::Rightwards)
}

fn turned(mut page: Page, turn: Turn) -> Page {
    let transform = turn.transform();
    for letter in &mut page.letters {
        let is_that_way =
            |other: &Turn| letter.turn.is_some_and(|own| other.transform() * transform == own.transform());
        (letter.origin, letter.turn) = (transform * letter.origin, Turn::ALL.into_iter().find(is_that_way));
    }
    for shape in &mut page.shapes {
        shape.points.iter_mut().for_each(|point| *point = transform * *point);
        (shape.area, shape.clip) = (shape.area.moved(transform), shape.clip.moved(transform));
    }
    page
}

/// The pictures of a page, with those that adjoin made one.
fn whole_pictures(page: &Page) -> Vec<PlacedPicture> {
    let parts = &page.pictures[..page.pictures.len().min(MOST_PICTURES)];
    let mut groups = Groups::new(parts.len());
    for (index, part) in parts.iter().enumerate() {
        let adjoins = |other: &PlacedPicture| {
            part.area.widened(0.5).meets(other.area)
                && (part.pixels_in_a_point / other.pixels_in_a_point - 1.0).abs() < 0.1
        };
        (0..index).filter(|&other| adjoins(&parts[other])).for_each(|other| groups.link(index, other));
    }
    let joined = |whole: PlacedPicture, part: PlacedPicture| PlacedPicture {
        area: whole.area.union(part.area),
        pixel_count: whole.pixel_count + part.pixel_count,
        ..whole
    };
    let is_large = |picture: &PlacedPicture| {
        let side = picture.area.shorter_side();
        side >= SMALLEST_PICTURE.0 && side * picture.pixels_in_a_point >= SMALLEST_PICTURE.1
    };
    let lists = groups.into_lists().into_iter();
    lists.filter_map(|list| list.into_iter().map(|index| parts[index]).reduce(joined)).filter(is_large).collect()
}

/// Draws a picture pixel for pixel, with whatever the page prints over it, and traces that.
fn in_a_picture(pdf: &Pdf, number: usize, placed: PlacedPicture, frame: Option<Area>) -> Result<Vec<Chart>, Error> {
    if placed.pixel_count > MOST_PIXELS as f64 {
        return Err(TOO_MANY_PIXELS);
    }
    let scale = placed.pixels_in_a_point.min(LONGEST_SIDE / placed.area.longer_side());
    let on_its_grid =
        |side: Extent, corner: f64| Extent { from: corner + ((side.from - corner) * scale).round() / scale, ..side };
    let part = Area { x: on_its_grid(placed.area.x, placed.corner.x), y: on_its_grid(placed.area.y, placed.corner.y) };
    let to_page = Affine::translate(Point::new(part.x.from, part.y.from).to_vec2()) * Affine::scale(1.0 / scale);
    let mut charts = pixels::charts(&pdf.draw_part(number, part, scale)?, to_page, frame);
    // A photograph may have straight edges and a slanting one, but has no scale.
    charts.retain(|chart| {
        frame.is_some()
            || super::plot_area::are_graduated(&chart.across.marks)
            || super::plot_area::are_graduated(&chart.up.marks)
    });
    Ok(charts)
}

fn label(chart: &mut Chart, texts: &[Text]) {
    let mut around = Surroundings::new(chart.frame, texts, vec![false; texts.len()]);
    around.describe(chart);
    names::by_labels(&mut chart.traces, chart.frame, around.rest(), &[]);
}

pub(super) fn charts(pdf: &Pdf, number: usize, page: Page, frame: Option<Area>) -> Result<Vec<Chart>, Error> {
    let (pictures, turn) = (whole_pictures(&page), main_turn(&page));
    let page = turned(page, turn);
    let texts = texts(&page.letters);
    let mut charts = paths::charts(&page.shapes, &texts, frame.map(|frame| frame.moved(turn.transform())));
    charts.iter_mut().for_each(|chart| chart.to_page = turn.transform().inverse());
    for picture in pictures {
        let is_in_it = |frame: Area| picture.area.holds(frame.centre());
        if frame.is_none_or(is_in_it) && !charts.iter().any(|chart| is_in_it(chart.area_on_page(chart.frame))) {
            let mut found = in_a_picture(pdf, number, picture, frame)?;
            found
                .iter_mut()
                .filter(|chart| turn == Turn::Rightwards && chart.tilt == 0.0)
                .for_each(|chart| label(chart, &texts));
            charts.extend(found);
        }
    }
    captions::assign(&mut charts, &texts);
    charts.iter_mut().for_each(|chart| chart.page = number);
    Ok(charts)
}
