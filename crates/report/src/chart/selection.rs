//! Selection charts, which are read with a ruler.
//!
//! For one valve: the drop against the flow, with a line for each setting. For a range: the flow against Kv, with a
//! line for each drop, and above it a scale of settings for each size.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;
use valvefit_characterization::{Short, Valve};
use valvefit_hydraulics::{Step, kv_scale};

use super::draw::{Area, Drawn, LEGEND_LETTER, Pen, shortened};
use super::spec::COLOURS;
use crate::Error;

const WIDTH: f64 = 900.0;
const GRID_HEIGHT: f64 = 470.0;
/// The room on each side of the grid, and for each size of a range.
const LEFT: f64 = 130.0;
const RIGHT: f64 = 84.0;
const TOP: f64 = 62.0;
const BOTTOM: f64 = 58.0;
const ROW: f64 = 38.0;
/// The room that a label of an axis takes.
const LABEL_HEIGHT: f64 = 26.0;
const DIGIT_WIDTH: f64 = 8.0;
/// The drops in kPa that a chart spans, unless a duty lies outside them.
const DROPS: (f64, f64) = (1.0, 100.0);
/// One valve has lines for no more settings than this.
const MOST_LINES: usize = 16;

const INK: RGBColor = RGBColor(60, 60, 60);

#[derive(Debug, Clone)]
struct Size {
    name: String,
    /// The two lines beside its scale: its maker and series, and its own name.
    label: [String; 2],
    unit: &'static str,
    /// Setting and Kv, by ascending Kv. The fine ones lie between the table's own.
    marks: Vec<(f64, f64)>,
    fine: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(super) struct SelectionChart {
    sizes: Vec<Size>,
    /// In m³/h and kPa.
    duty: Option<(f64, f64)>,
}

/// A logarithmic scale between two pixels.
#[derive(Clone, Copy)]
struct Scale {
    span: (f64, f64),
    pixels: (f64, f64),
}

/// The multiples of each power of ten that lie in a span.
fn multiples(span: (f64, f64), factors: &[f64]) -> impl Iterator<Item = f64> {
    let powers = span.0.log10().floor() as i32..=span.1.log10().ceil() as i32;
    let all =
        powers.flat_map(move |power| factors.iter().map(move |factor| Short(factor * 10_f64.powi(power)).rounded(6)));
    all.filter(move |value| (span.0 * 0.999..=span.1 * 1.001).contains(value))
}

impl Scale {
    /// From one round number to another.
    fn around((low, high): (f64, f64), pixels: (f64, f64)) -> Self {
        let round = |span| multiples(span, &[1.0, 2.0, 5.0]);
        Self {
            span: (
                round((low / 3.0, low)).last().unwrap_or(low),
                round((high.max(2.0 * low), 6.0 * high)).next().unwrap_or(high),
            ),
            pixels,
        }
    }

    fn at(self, value: f64) -> f64 {
        self.pixels.0 + (self.pixels.1 - self.pixels.0) * (value / self.span.0).ln() / (self.span.1 / self.span.0).ln()
    }

    /// As many round numbers as have room for their labels.
    fn named(self) -> impl Iterator<Item = f64> {
        let (decade, is_upright) = ((self.at(10.0) - self.at(1.0)).abs(), self.pixels.0 > self.pixels.1);
        let longest = [self.span.0, self.span.1].map(|end| Short(end).to_string().len()).into_iter().max().unwrap_or(1);
        let room = if is_upright { LABEL_HEIGHT } else { DIGIT_WIDTH * longest as f64 };
        let factors: &[f64] = match decade / room {
            labels if labels * (7.0_f64 / 5.0).log10() > 1.0 => &[1.0, 2.0, 3.0, 5.0, 7.0],
            labels if labels * 2_f64.log10() > 1.0 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        multiples(self.span, factors).step_by((room / decade).ceil().max(1.0) as usize)
    }

    fn ruled(self) -> impl Iterator<Item = f64> {
        multiples(self.span, &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0])
    }
}

fn flow(kv: f64, drop: f64) -> f64 {
    kv * (drop / 100.0).sqrt()
}

impl Size {
    fn new(valve: &Valve) -> Result<Self, Error> {
        let (scale, model) = (kv_scale(valve)?, valve.model());
        let kv = |opening: f64| {
            model.value(opening).ok().filter(|&value| value > 1e-4 * model.extremes().1).map(|value| scale * value)
        };
        let mut openings = Step::Table.openings(valve)?;
        openings.reverse();
        let openings: Vec<f64> = openings.iter().copied().step_by(openings.len().div_ceil(MOST_LINES).max(1)).collect();
        let mut marks: Vec<(f64, f64)> = openings.iter().filter_map(|&opening| Some((opening, kv(opening)?))).collect();
        let fifths = |pair: &[(f64, f64)]| {
            let (from, to) = (pair[0].0, pair[1].0);
            (1..5).filter_map(move |fifth| kv(from + (to - from) * f64::from(fifth) / 5.0))
        };
        let fine = marks.windows(2).flat_map(fifths).collect();
        marks.sort_by(|a, b| a.1.total_cmp(&b.1));
        if marks.is_empty() {
            return Err(Error::Unsuitable("a valve that is always shut has no selection chart"));
        }

        Ok(Self {
            name: valve.identity().to_string(),
            label: [crate::names::maker_and_series(valve), valve.name().to_owned()],
            unit: valve.curve().opening_unit().caption(),
            marks,
            fine,
        })
    }
}

impl SelectionChart {
    pub fn new(valves: &[&Valve], duty: Option<(f64, f64)>) -> Result<Self, Error> {
        Ok(Self { sizes: valves.iter().map(|valve| Size::new(valve)).collect::<Result<_, _>>()?, duty })
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.sizes.iter().map(|size| &size.name)
    }

    fn grid_top(&self) -> f64 {
        TOP + ROW * self.sizes.len() as f64 + 22.0
    }

    pub fn size(&self) -> (u32, u32) {
        (WIDTH as u32, (self.grid_top() + GRID_HEIGHT + BOTTOM) as u32)
    }

    fn kvs(&self) -> (f64, f64) {
        let all = self
            .sizes
            .iter()
            .flat_map(|size| &size.marks)
            .map(|mark| mark.1)
            .chain(self.duty.map(|(own, drop)| own / flow(1.0, drop)));
        all.fold((f64::INFINITY, 0.0), |(low, high), kv| (kv.min(low), kv.max(high)))
    }

    fn drops(&self) -> (f64, f64) {
        Scale::around(self.duty.map_or(DROPS, |(_, drop)| (drop.min(DROPS.0), drop.max(DROPS.1))), (0.0, 1.0)).span
    }

    pub fn draw<B: DrawingBackend>(&self, area: &Area<B>, pen: &Pen) -> Drawn<B> {
        let (paper, across, up) =
            (Paper { area, pen }, (LEFT, WIDTH - RIGHT), (self.grid_top() + GRID_HEIGHT, self.grid_top()));
        let (kvs, drops) = (self.kvs(), self.drops());
        let flows = (flow(kvs.0, drops.0), flow(kvs.1, drops.1));
        let duty = self.duty.map_or(String::new(), |(own, drop)| {
            format!(" Duty: {} m³/h at {} kPa, Kv {:.3}.", Short(own), Short(drop), Short(own / flow(1.0, drop)))
        });
        let (title, how) = match &self.sizes[..] {
            [only] => (format!("{}: selection chart", shortened(&only.name, 70)), "Water. Each line is a setting."),
            _ => (
                "Selection chart".to_owned(),
                "Water. Go from the flow across to the pressure drop, then up to each size.",
            ),
        };
        paper.words(&title, 18, HPos::Left, (14.0, 16.0))?;
        paper.words(&format!("{how}{duty}"), 14, HPos::Left, (14.0, 40.0))?;
        match &self.sizes[..] {
            [only] => self.draw_one(&paper, only, Scale::around(flows, across), Scale { span: drops, pixels: up }),
            _ => self.draw_range(&paper, Scale::around(kvs, across), Scale::around(flows, up)),
        }
    }

    fn draw_one<B: DrawingBackend>(&self, paper: &Paper<B>, size: &Size, x: Scale, y: Scale) -> Drawn<B> {
        paper.grid(x, y, ["Flow (m³/h)", "Pressure drop (kPa)"])?;
        let ends = |kv: f64| [y.span.0, y.span.1].map(|drop| (x.at(flow(kv, drop)), y.at(drop)));
        // From the right, each name takes the first place that is free.
        let (top, mut free) = (y.pixels.1, WIDTH);
        for &(setting, kv) in size.marks.iter().rev() {
            let (name, [start, end]) = (format!("{:.3}", Short(setting)), ends(kv));
            let half = 0.5 * LEGEND_LETTER * name.len() as f64 + 3.0;
            let place = end.0.min(free - half);
            paper.line(&[start, end], COLOURS[0], 1.6)?;
            paper.line(&[end, (place, top - 22.0)], COLOURS[0], 0.8)?;
            paper.words(&name, 14, HPos::Center, (place, top - 31.0))?;
            free = place - half;
        }
        paper.words(size.unit, 14, HPos::Right, (free - 8.0, top - 31.0))?;
        self.duty.map_or(Ok(()), |(own, drop)| {
            paper.duty([(x.pixels.0, y.at(drop)), (x.at(own), y.at(drop)), (x.at(own), y.pixels.0)])
        })
    }

    fn draw_range<B: DrawingBackend>(&self, paper: &Paper<B>, x: Scale, y: Scale) -> Drawn<B> {
        x.ruled()
            .try_for_each(|kv| paper.line(&[(x.at(kv), TOP), (x.at(kv), y.pixels.1)], RGBColor(238, 238, 238), 0.6))?;
        paper.grid(x, y, ["Kv (m³/h at 1 bar)", "Flow (m³/h)"])?;
        let (is_crowded, right) = ((y.at(2.0) - y.at(1.0)).abs() < 26.0, x.pixels.1);
        for drop in multiples(self.drops(), if is_crowded { &[1.0, 3.0] } else { &[1.0, 2.0, 5.0] }) {
            let ends = [x.span.0.max(y.span.0 / flow(1.0, drop)), x.span.1.min(y.span.1 / flow(1.0, drop))];
            let [start, end] = ends.map(|kv| (x.at(kv), y.at(flow(kv, drop))));
            paper.line(&[start, end], COLOURS[0], 1.4)?;
            paper.words(
                &format!("{} kPa", Short(drop)),
                13,
                HPos::Left,
                if end.0 < right - 1.0 { (end.0, end.1 - 9.0) } else { (right + 6.0, end.1) },
            )?;
        }
        if let Some((own, drop)) = self.duty {
            let place = x.at(own / flow(1.0, drop));
            paper.duty([(x.pixels.0, y.at(own)), (place, y.at(own)), (place, TOP)])?;
        }
        let level = |row: usize| y.pixels.1 - 22.0 - ROW * row as f64;
        self.sizes.iter().enumerate().try_for_each(|(row, size)| paper.settings(size, x, level(row)))
    }
}

/// Lengths here are in CSS pixels.
struct Paper<'a, B: DrawingBackend> {
    area: &'a Area<B>,
    pen: &'a Pen<'a>,
}

impl<B: DrawingBackend> Paper<'_, B> {
    fn line(&self, points: &[(f64, f64)], colour: RGBColor, width: f64) -> Drawn<B> {
        let points: Vec<_> = points.iter().map(|&point| self.pen.exactly(point)).collect();
        self.area.draw(&PathElement::new(points, self.pen.stroke(colour, width)))
    }

    fn words(&self, text: &str, size: i32, across: HPos, at: (f64, f64)) -> Drawn<B> {
        self.area.draw_text(text, &self.pen.text(size, across), self.pen.exactly(at))
    }

    fn grid(&self, x: Scale, y: Scale, captions: [&str; 2]) -> Drawn<B> {
        let ((left, right), (bottom, top)) = (x.pixels, y.pixels);
        let (upright, level) =
            (|value| [(x.at(value), bottom), (x.at(value), top)], |value| [(left, y.at(value)), (right, y.at(value))]);
        x.ruled()
            .map(upright)
            .chain(y.ruled().map(level))
            .try_for_each(|ends| self.line(&ends, RGBColor(222, 222, 222), 0.6))?;
        x.named()
            .map(upright)
            .chain(y.named().map(level))
            .try_for_each(|ends| self.line(&ends, RGBColor(170, 170, 170), 0.6))?;
        self.line(&[(left, top), (left, bottom), (right, bottom), (right, top), (left, top)], INK, 1.0)?;
        x.named().try_for_each(|value| {
            self.words(&Short(value).to_string(), 13, HPos::Center, (x.at(value), bottom + 13.0))
        })?;
        y.named()
            .try_for_each(|value| self.words(&Short(value).to_string(), 13, HPos::Right, (left - 7.0, y.at(value))))?;
        self.words(captions[0], 15, HPos::Center, (0.5 * (left + right), bottom + 38.0))?;
        let upright = self.pen.text(15, HPos::Center).transform(FontTransform::Rotate270);
        self.area.draw_text(captions[1], &upright, self.pen.exactly((left - 66.0, 0.5 * (top + bottom))))
    }

    /// The way that a ruler takes, with the duty at its corner.
    fn duty(&self, way: [(f64, f64); 3]) -> Drawn<B> {
        self.line(&way, COLOURS[1], 1.4)?;
        self.area.draw(&Circle::new(self.pen.exactly(way[1]), self.pen.exactly((4.5, 0.0)).0, COLOURS[1].filled()))
    }

    /// One size's scale. A setting is named where there is room, starting from the largest.
    fn settings(&self, size: &Size, x: Scale, level: f64) -> Drawn<B> {
        let (first, last) = (size.marks[0].1, size.marks[size.marks.len() - 1].1);
        self.words(&shortened(&size.label[0], 21), 11, HPos::Right, (LEFT - 12.0, level - 18.0))?;
        self.words(&shortened(&size.label[1], 17), 14, HPos::Right, (LEFT - 12.0, level - 4.0))?;
        self.words(
            size.unit.split(['(', ')']).nth(1).filter(|unit| unit.len() < 9).unwrap_or(""),
            13,
            HPos::Left,
            (x.pixels.1 + 14.0, level - 4.0),
        )?;
        self.line(&[(x.at(first), level), (x.at(last), level)], INK, 1.4)?;
        let tick = |kv: f64, height: f64| self.line(&[(x.at(kv), level), (x.at(kv), level - height)], INK, 0.8);
        size.fine.iter().try_for_each(|&kv| tick(kv, 4.0))?;
        let mut free = WIDTH;
        for &(setting, kv) in size.marks.iter().rev() {
            let name = format!("{:.3}", Short(setting));
            let half = 0.42 * LEGEND_LETTER * name.len() as f64 + 1.5;
            tick(kv, 9.0)?;
            if x.at(kv) + half <= free {
                self.words(&name, 12, HPos::Center, (x.at(kv), level - 17.0))?;
                free = x.at(kv) - half;
            }
        }
        Ok(())
    }
}
