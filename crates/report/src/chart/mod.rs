//! Charts. `kinds` says what each shows, as plain data; `draw` puts that on a plotters backend.

mod axis;
mod comparison;
mod draw;
mod fonts;
mod kinds;
mod marked_charts;
mod marked_page;
mod pdf;
mod readings;
mod selection;
mod spec;
mod trend;

pub use marked_charts::marked_charts_png;
pub use marked_page::marked_page_png;
use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};
use valvefit_base::Voice;
use valvefit_characterization::{Comparison, Revision, TermsScore, Valve, keywords};
use valvefit_hydraulics::flowtest::FlowTest;
use valvefit_hydraulics::{Candidate, Flow, Liquid, PressureDrop};

use crate::Error;
use crate::error::render_error;
pub use readings::ChartReadings;
use selection::SelectionChart;
use spec::Chart;

/// The size of one chart, in CSS pixels.
const SIZE: (u32, u32) = (600, 460);
/// plotters places everything on whole pixels, so charts are drawn larger and shown scaled down.
const SVG_ZOOM: u32 = 5;
const PNG_ZOOM: u32 = 2;
const FONTS: &str = "DejaVu Sans, Verdana, Noto Sans CJK SC, Microsoft YaHei, PingFang SC, sans-serif";

keywords! {
    /// What a chart shows.
    ChartKind {
        /// Points, fit and confidence band, with the residuals below.
        Fit = "fit",
        /// Relative curves over the ideal laws.
        Relative = "relative",
        /// Error against the degree of the polynomial.
        Degree = "degree",
        /// Flow against travel in a circuit, at several authorities.
        Installed = "installed",
        /// From flow and pressure drop to the setting, for one valve or a whole range.
        Selection = "selection",
    }
}

/// One or more charts side by side.
#[derive(Debug, Clone)]
pub struct Figure {
    charts: Vec<Chart>,
    /// It stands alone.
    selection: Option<SelectionChart>,
}

impl Figure {
    /// The most valves that one figure can hold.
    pub const MOST_VALVES: usize = 24;

    /// A chart of each valve. Relative curves share a chart, up to seven at a time, and all share a selection chart.
    pub fn new(kind: ChartKind, valves: &[&Valve]) -> Result<Self, Error> {
        Self::check_count(valves)?;
        let each = valves.iter().copied();
        let charts = match kind {
            ChartKind::Fit => each.map(kinds::fit).collect(),
            ChartKind::Relative => valves.chunks(spec::COLOURS.len()).map(kinds::relative).collect(),
            ChartKind::Degree => each.map(kinds::degree).collect(),
            ChartKind::Installed => each.map(kinds::installed).collect(),
            ChartKind::Selection => return Self::selection(valves, None),
        };
        Ok(Self { charts, selection: None })
    }

    fn check_count(valves: &[&Valve]) -> Result<(), Error> {
        (1..=Self::MOST_VALVES)
            .contains(&valves.len())
            .then_some(())
            .ok_or(Error::Unsuitable("a figure holds from 1 to 24 valves"))
    }

    fn of(chart: Chart) -> Self {
        Self { charts: vec![chart], selection: None }
    }

    /// The selection chart of one valve or of a range, with a duty of water marked on it.
    pub fn selection(valves: &[&Valve], duty: Option<(Flow, PressureDrop)>) -> Result<Self, Error> {
        Self::check_count(valves)?;
        let duty = duty
            .map(|(flow, drop)| flow.liquid_m3h(Liquid::default().density()).map(|flow| (flow, drop.pascals() / 1e3)))
            .transpose()?;
        if duty.is_some_and(|(flow, drop)| flow <= 0.0 || drop <= 0.0) {
            return Err(Error::Unsuitable("a duty's flow and drop must be above zero"));
        }
        Ok(Self { charts: Vec::new(), selection: Some(SelectionChart::new(valves, duty)?) })
    }

    /// The points and the formulas of the sizes of a series.
    pub fn of_sizes(valves: &[&Valve]) -> Self {
        Self::of(kinds::sizes(valves))
    }

    /// The errors of a series' formula against its number of terms.
    pub fn of_terms(series: &valvefit_characterization::Series) -> Self {
        Self::of(kinds::terms(series))
    }

    /// The errors of the leading methods over all valves, their differences from PCHIP, and error against terms.
    /// `own` is what the method `default` is called.
    pub fn of_comparison(comparison: &Comparison, by_terms: &[TermsScore], own: &str) -> Self {
        Self { charts: comparison::charts(comparison, by_terms, own), selection: None }
    }

    /// A valve's table before and after a revision.
    pub fn of_revision(revision: &Revision) -> Self {
        Self::of(kinds::revision(revision))
    }

    /// A valve's curve with the cases of the duty that it was a candidate for, and its gain.
    pub fn of_duty(valve: &Valve, candidate: &Candidate) -> Self {
        Self::of(kinds::duty(valve, candidate))
    }

    /// The pressure drop of a flow test against its flow.
    pub fn of_flow_test(test: &FlowTest) -> Self {
        Self::of_flow_test_in(test, &Voice::reader())
    }

    pub(crate) fn of_flow_test_in(test: &FlowTest, voice: &Voice) -> Self {
        Self::of(kinds::flow_test(test, voice)).translated(voice)
    }

    /// The Kv of each tested opening of one valve, with captions in the voice's language.
    pub fn of_measured_curve(tests: &[FlowTest], voice: &Voice) -> Self {
        Self::of(kinds::measured_curve(tests, voice)).translated(voice)
    }

    pub(crate) fn of_kv_against_flow(test: &FlowTest, voice: &Voice) -> Self {
        Self::of(kinds::kv_against_flow(test, voice)).translated(voice)
    }

    /// With its captions and legends in the voice's language.
    fn translated(mut self, voice: &Voice) -> Self {
        for chart in &mut self.charts {
            let labels = chart.main.series.iter_mut().map(|series| &mut series.label);
            let texts = [&mut chart.x.caption, &mut chart.main.y.caption]
                .into_iter()
                .chain(chart.below.iter_mut().map(|panel| &mut panel.y.caption))
                .chain(labels);
            texts.for_each(|text| *text = voice.phrase(text, &[]));
        }
        self
    }

    /// A plant log over time, and the curve that it gives.
    pub fn of_trend(own: &valvefit_hydraulics::trend::Trend) -> [Self; 2] {
        [trend::log(own), trend::curve(own)].map(Self::of)
    }

    /// The rows and columns of charts.
    fn grid(&self) -> (usize, usize) {
        let columns = if self.charts.len() == 4 { 2 } else { self.charts.len().clamp(1, 3) };
        (self.charts.len().div_ceil(columns), columns)
    }

    fn pixels(&self, zoom: u32) -> (u32, u32) {
        let (rows, columns) = self.grid();
        let (width, height) =
            self.selection.as_ref().map_or((SIZE.0 * columns as u32, SIZE.1 * rows as u32), SelectionChart::size);
        (zoom * width, zoom * height)
    }

    /// The figure as SVG. Its text is drawn by the viewer, in any script.
    pub fn svg(&self) -> Result<String, Error> {
        self.svg_with_readings().map(|(svg, _)| svg)
    }

    /// The same, and the values that a pointer finds on it. A selection chart has none.
    pub fn svg_with_readings(&self) -> Result<(String, Vec<ChartReadings>), Error> {
        let (width, height) = self.pixels(SVG_ZOOM);
        let mut drawn = String::new();
        let readings = draw::figure(
            &SVGBackend::with_string(&mut drawn, (width, height)).into_drawing_area(),
            self,
            SVG_ZOOM,
            fonts::built_in(),
        )?;
        // Users' text is escaped and so has no quotes, which makes these replacements safe. They halve a report.
        let body = drawn
            .split_once('>')
            .map_or("", |parts| parts.1)
            .replace(" opacity=\"1\"", "")
            .replace(" font-family=\"sans-serif\"", "")
            .replace('\n', "");
        let (shown_width, shown_height) = (width / SVG_ZOOM, height / SVG_ZOOM);
        let svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{shown_width}\" height=\"{shown_height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"{FONTS}\" stroke-linejoin=\"round\" role=\"img\">{body}\n"
        );
        Ok((svg, readings))
    }

    /// The figure as PNG. Its font is built in; Chinese text uses one of the system's if there is one.
    pub fn png(&self) -> Result<Vec<u8>, Error> {
        let (width, height) = self.pixels(PNG_ZOOM);
        let font = self.has_chinese().then(fonts::chinese).flatten().unwrap_or_else(fonts::built_in);
        let mut pixels = vec![0; 3 * width as usize * height as usize];
        draw::figure(
            &BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area(),
            self,
            PNG_ZOOM,
            font,
        )?;
        png_of(&pixels, (width, height))
    }

    /// The figure as one page of PDF, in vectors and with the fonts of [`Figure::png`] in it.
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        pdf::page(&self.svg()?, self.has_chinese())
    }

    /// Whether [`Figure::png`] and [`Figure::pdf`] would show boxes, for want of a Chinese font on this machine.
    pub fn lacks_font(&self) -> bool {
        self.has_chinese() && fonts::chinese().is_none()
    }

    fn has_chinese(&self) -> bool {
        let texts =
            self.charts.iter().flat_map(|chart| chart.series().map(|series| &series.label).chain([&chart.title]));
        texts
            .chain(self.selection.iter().flat_map(SelectionChart::names))
            .any(|text| text.contains(|letter| matches!(letter, '\u{2e80}'..='\u{d7af}' | '\u{ff00}'..='\u{ffef}')))
    }
}

/// A page as it is printed, as PNG.
pub fn page_png(page: &valvefit_io::DrawnPage) -> Result<Vec<u8>, Error> {
    png_of(&page.picture.pixels, (page.picture.width as u32, page.picture.height as u32))
}

/// `pixels` have a byte each for red, green and blue.
fn png_of(pixels: &[u8], (width, height): (u32, u32)) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels).and_then(|()| writer.finish()))
        .map_err(render_error)?;
    Ok(bytes)
}
