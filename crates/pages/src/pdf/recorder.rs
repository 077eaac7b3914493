//! Takes down what the interpreter draws.

use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Context, Device, DrawMode, DrawProps, Image, ImageDrawProps, InterpreterCache,
    InterpreterSettings, Paint, SoftMask, TransformExt, interpret_page,
};
use hayro::hayro_syntax;
use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape as _, Vec2};
use unicode_normalization::UnicodeNormalization;

use crate::Error;
use crate::geometry::{Area, Turn};
use crate::page::{Colour, Ink, Letter, Page, PlacedPicture, Shape, WHITE, is_alike};

/// A dense page has 10,000 letters, and a detailed drawing a million points.
const MOST_LETTERS: usize = 100_000;
const MOST_MARKS: usize = 4_000_000;
/// Every form has a clip, and takes as long as many points do. Forms that hold each other are stopped by this.
const MARKS_IN_A_CLIP: usize = 40;
/// Bends are followed within this distance, in points.
const FLATNESS: f64 = 0.01;
/// No page is a hundredth as large. Following a bend of any size would take as long as it is large.
const FURTHEST: f64 = 1e6;
/// The interpreter gives a letter's shape in thousandths of its size.
const UNITS_IN_A_LETTER: f64 = 1000.0;
/// Text that climbs by more than this for each unit of its length slants.
const MOST_SLOPE: f64 = 0.03;
/// What is painted in a pattern counts as grey.
const PATTERNED: Colour = [128; 3];
/// The search for what hides a letter is given up after so many comparisons on one page.
const MOST_COMPARISONS: usize = 50_000_000;

struct Recorder {
    page: Page,
    /// Each clip within those before it, and whether it is all of its rectangle.
    clips: Vec<(Option<Area>, bool)>,
    /// For each open group, whether what is under it shows through.
    groups: Vec<bool>,
    marks: usize,
    comparisons: usize,
}

pub(super) fn record<'a>(source: &hayro_syntax::page::Page<'a>, cache: &InterpreterCache<'a>) -> Page {
    let (width, height) = source.render_dimensions();
    let area = Area::new(0.0, 0.0, width.into(), height.into());
    let (transform, bounds) = (source.initial_transform(true).to_kurbo(), Rect::new(0.0, 0.0, area.x.to, area.y.to));
    let mut context = Context::new(transform, bounds, cache, source.xref(), InterpreterSettings::default());
    let page = Page { area, letters: Vec::new(), shapes: Vec::new(), pictures: Vec::new() };
    let mut recorder = Recorder { page, clips: Vec::new(), groups: Vec::new(), marks: 0, comparisons: 0 };
    interpret_page(source, &mut context, &mut recorder);
    recorder.page
}

/// The interpreter has no other way to be stopped than by unwinding.
fn give_up(what: &'static str, limit: usize) -> ! {
    std::panic::resume_unwind(Box::new(Error::TooLarge { what, limit }))
}

fn area_of(rect: Rect) -> Area {
    Area::new(rect.x0, rect.y0, rect.x1, rect.y1)
}

/// Its colour on white paper, and whether it is opaque.
fn colour_of(props: &DrawProps) -> (Colour, bool) {
    let Paint::Color(colour) = &props.paint else { return (PATTERNED, false) };
    let [red, green, blue, alpha] = colour.to_rgba().to_rgba8();
    let on_paper = |level: u8| 255 - (u16::from(255 - level) * u16::from(alpha) / 255) as u8;
    (
        [red, green, blue].map(on_paper),
        alpha == 255 && props.soft_mask.is_none() && props.blend_mode == BlendMode::Normal,
    )
}

fn turn_of(along: Vec2) -> Option<Turn> {
    match (along.y.abs() <= MOST_SLOPE * along.x.abs(), along.x.abs() <= MOST_SLOPE * along.y.abs()) {
        (true, _) => Some(if along.x > 0.0 { Turn::Rightwards } else { Turn::Leftwards }),
        (_, true) => Some(if along.y > 0.0 { Turn::Downwards } else { Turn::Upwards }),
        _ => None,
    }
}

/// A letter as it is meant. Word keeps the signs of its Symbol font among the private characters.
fn meant(letter: char) -> char {
    match letter {
        '\u{f0b0}' => '°',
        '\u{f07a}' => 'ζ',
        '\u{f044}' => 'Δ',
        '\u{f020}' | '\t' => ' ',
        '\u{ad}' => '-',
        '\u{e000}'..='\u{f8ff}' => char::REPLACEMENT_CHARACTER,
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    }
}

fn text_of(glyph: &Glyph) -> String {
    /// TeX's drawn fonts name none of their signs. They have the degree where Latin-1 has it.
    const DEGREE: u32 = 0xb0;
    match glyph.as_unicode() {
        // A font has one shape for a Chinese character and its radical, and may give the radical's name to both.
        Some(BfString::Char(letter @ ('\u{2f00}'..='\u{2fdf}' | 'ﬀ'..='ﬆ'))) => letter.nfkc().collect(),
        Some(BfString::Char(letter)) => letter.into(),
        Some(BfString::String(letters)) => letters,
        None if matches!(glyph, Glyph::Type3(_)) && glyph.char_code() == DEGREE => "°".into(),
        None if matches!(glyph, Glyph::Outline(outline) if outline.outline().is_empty()) => " ".into(),
        None => char::REPLACEMENT_CHARACTER.into(),
    }
}

/// A point inside a letter, whichever way it runs.
fn heart(letter: &Letter) -> Point {
    let (along, up) = (0.5 * letter.advance, 0.3 * letter.size);
    letter.origin
        + match letter.turn {
            Some(Turn::Rightwards) | None => Vec2::new(along, -up),
            Some(Turn::Upwards) => Vec2::new(-up, -along),
            Some(Turn::Downwards) => Vec2::new(up, along),
            Some(Turn::Leftwards) => Vec2::new(-along, up),
        }
}

fn outlines(path: &BezPath) -> Vec<Vec<Point>> {
    let mut outlines: Vec<Vec<Point>> = Vec::new();
    kurbo::flatten(path, FLATNESS, |element| match (element, outlines.last_mut()) {
        (PathEl::MoveTo(point), _) => outlines.push(vec![point]),
        (PathEl::LineTo(point), Some(outline)) => outline.push(point),
        (PathEl::ClosePath, Some(outline)) => outline.push(outline[0]),
        _ => {}
    });
    outlines.iter_mut().for_each(Vec::dedup);
    outlines.retain(|outline| outline.len() > 1);
    outlines
}

impl Recorder {
    fn count(&mut self, marks: usize) {
        self.marks += marks;
        if self.marks > MOST_MARKS {
            give_up("points and marks on one page", MOST_MARKS);
        }
    }

    fn clip(&self) -> (Option<Area>, bool) {
        self.clips.last().copied().unwrap_or((Some(self.page.area), true))
    }

    fn may_compare(&mut self, count: usize) -> bool {
        self.comparisons += count;
        self.comparisons <= MOST_COMPARISONS
    }

    /// A maker may revise a sheet by painting over the old figure.
    fn paint_over(&mut self, area: Area) {
        if self.may_compare(self.page.letters.len()) {
            let is_under = |letter: &Letter| area.holds(heart(letter)) && area.shorter_side() > 0.6 * letter.size;
            self.page.letters.iter_mut().for_each(|letter| letter.is_hidden |= is_under(letter));
        }
    }

    fn is_on_bare_paper(&mut self, point: Point) -> bool {
        let is_a_ground = |shape: &Shape| shape.area.widened(1.0).holds(point) && !is_alike(shape.colour, WHITE);
        let is_under_a_wide_stroke = |shape: &Shape| match shape.ink {
            Ink::Stroke { width, .. } => shape.area.widened(0.5 * width).holds(point),
            Ink::Fill => false,
        };
        self.may_compare(self.page.shapes.len())
            && !self.page.shapes.iter().any(|shape| is_a_ground(shape) || is_under_a_wide_stroke(shape))
            && !self.page.pictures.iter().any(|picture| picture.area.holds(point))
    }

    fn add_shapes(&mut self, path: &BezPath, ink: &Ink, (colour, is_opaque): (Colour, bool)) {
        let ((Some(clip), is_clip_a_box), outlines) = (self.clip(), outlines(path)) else { return };
        // An outline among others may be a hole.
        let hides = is_opaque && is_clip_a_box && outlines.len() == 1 && !self.groups.contains(&true);
        for mut points in outlines {
            self.count(points.len());
            if *ink == Ink::Fill && points.first() != points.last() {
                points.push(points[0]);
            }
            let shown = Area::of_points(points.iter().copied()).and_then(|area| area.within(clip.widened(1.0)));
            let Some(area) = shown else { continue };
            let shape = Shape { points, ink: ink.clone(), colour, clip, area };
            if hides && shape.points.len() == 5 && area.shorter_side() > 2.0 && shape.is_box() {
                self.paint_over(area);
            }
            self.page.shapes.push(shape);
        }
    }
}

impl<'a> Device<'a> for Recorder {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        self.count(1);
        let path = props.transform * path;
        if !path.is_finite() || !Area::new(-FURTHEST, -FURTHEST, FURTHEST, FURTHEST).covers(area_of(path.control_box()))
        {
            return;
        }
        if matches!(mode, DrawMode::Fill(_) | DrawMode::FillAndStroke(..)) {
            self.add_shapes(&path, &Ink::Fill, colour_of(&props));
        }
        if let DrawMode::Stroke(pen) | DrawMode::FillAndStroke(_, pen) = mode {
            let scaled = |length: f32| f64::from(length) * props.transform.determinant().abs().sqrt();
            let ink = Ink::Stroke {
                width: scaled(pen.line_width),
                dashes: pen.dash_array.iter().copied().map(scaled).collect(),
            };
            self.add_shapes(&path, &ink, colour_of(&props));
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let (clip, is_white) = (self.clip().0, is_alike(colour_of(&props).0, WHITE));
        for glyph in run.glyphs() {
            let transform: Affine = props.transform * glyph.transform();
            let (origin, along) =
                (transform * Point::ZERO, Vec2::new(transform.as_coeffs()[0], transform.as_coeffs()[1]));
            let size = UNITS_IN_A_LETTER * transform.determinant().abs() / along.length();
            let width = match &**glyph {
                Glyph::Outline(outline) => outline.advance_width(),
                Glyph::Type3(drawn) => drawn.advance_width(),
            };
            let text = text_of(glyph);
            // A ligature's letters share its width.
            let step = along * width.map_or(0.5 * UNITS_IN_A_LETTER, f64::from) / text.chars().count().max(1) as f64;
            if !(origin.is_finite() && step.is_finite() && size.is_finite() && size > 0.0) {
                continue;
            }
            for (place, text) in text.chars().map(meant).enumerate() {
                let origin = origin + step * place as f64;
                let letter =
                    Letter { text, origin, advance: step.length(), size, turn: turn_of(along), is_hidden: false };
                let is_hidden = matches!(mode, DrawMode::Invisible)
                    || !clip.is_some_and(|clip| clip.holds(heart(&letter)))
                    || (is_white && self.is_on_bare_paper(heart(&letter)));
                self.page.letters.push(Letter { is_hidden, ..letter });
            }
        }
        self.count(1);
        if self.page.letters.len() > MOST_LETTERS {
            give_up("letters on one page", MOST_LETTERS);
        }
    }

    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        self.count(1);
        let pixels = Rect::new(0.0, 0.0, image.width().into(), image.height().into());
        let area = area_of(props.transform.transform_rect_bbox(pixels));
        let (corner, pixels_in_a_point) = (Point::new(area.x.from, area.y.from), (pixels.area() / area.size()).sqrt());
        let placed = |area| PlacedPicture { area, corner, pixels_in_a_point, pixel_count: pixels.area() };
        self.page.pictures.extend(self.clip().0.and_then(|clip| area.within(clip)).map(placed));
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        self.count(MARKS_IN_A_CLIP);
        let ((outer, is_a_box), bounds) = (self.clip(), clip.path.bounding_box());
        let fills_its_bounds = clip.path.elements().len() <= 6 && clip.path.area().abs() > 0.99 * bounds.area();
        self.clips.push((outer.and_then(|outer| outer.within(area_of(bounds))), is_a_box && fills_its_bounds));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        self.groups.push(opacity < 1.0 || mask.is_some() || blend != BlendMode::Normal);
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }
}
