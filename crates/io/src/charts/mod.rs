//! From the charts of a PDF, an SVG or a picture to valves' curves.

mod axis;
mod calibration;
mod chart;
mod curves;
mod drops;
mod meaning;
mod options;
mod overlay;
mod result;
mod sampling;
mod scale;
mod sheets;

use valvefit_base::{Diagnostic, Value, file_name, say};
use valvefit_pages::{Artwork, Chart, find_charts};

use self::chart::Found;
use self::meaning::Subject;
pub use self::options::{AxisRange, ChartFrame, ChartOptionError, ChartOptions};
pub use self::overlay::{DrawnPage, MarkedCharts, Overlay, draw_page, marked_charts};
pub use self::result::{ChartAxis, ChartCurve, ChartPoint, Digitised, DigitisedChart, table_of_points};
pub(crate) use self::sheets::sheets;
use crate::format::{pdf_error, unread_page, wanted_pages};
use crate::{Error, Input, Problem, ReadOptions};

/// What there is to say of one chart.
#[derive(Default)]
struct Remarks {
    said: Vec<Diagnostic>,
    /// The options that it cannot be read without.
    missing: Vec<&'static str>,
}

impl Remarks {
    fn say(&mut self, remark: Diagnostic) {
        self.said.push(remark);
    }

    fn say_if(&mut self, holds: bool, remark: impl FnOnce() -> Diagnostic) {
        self.said.extend(holds.then(remark));
    }

    fn lacks(&mut self, option: &'static str, why: Diagnostic) {
        self.missing.push(option);
        self.say(why);
    }
}

fn open(input: &Input) -> Result<Artwork, Error> {
    let bytes = input.read()?;
    if !Artwork::is_one(&bytes) {
        return Err(Error::new(Problem::Format, say::holds_no_charts()));
    }
    let what = if Artwork::is_a_drawing(&bytes) { "picture" } else { "PDF" };
    Artwork::open(bytes).map_err(|error| pdf_error(what, error))
}

fn check(options: &ChartOptions) -> Result<(), Error> {
    for (place, (range, is_log)) in
        [(options.x_axis, options.log_x), (options.y_axis, options.log_y)].into_iter().enumerate()
    {
        if is_log && range.is_some_and(|range| range.ends.iter().any(|&end| end <= 0.0)) {
            return Err(Error::unclear(say::log_axis_is_not_positive(Value::option(axis::FLAGS[place]))));
        }
    }
    Ok(())
}

/// Every chart of the pages that are wanted. A page that cannot be read is a failure.
fn all_charts(
    artwork: &Artwork,
    input: &Input,
    options: &ReadOptions,
    result: &mut Digitised,
) -> Result<Vec<Chart>, Error> {
    let pages = artwork.as_pdf().map_or(Ok(vec![1]), |pdf| wanted_pages(pdf, options))?;
    if options.chart.frame.is_some() && pages.len() > 1 {
        return Err(Error::unclear(say::frame_needs_a_page()));
    }
    let notes = [
        (artwork.as_pdf().is_none() && options.page.is_some()).then(say::has_no_pages),
        artwork.has_unread_pictures().then(say::svg_has_pictures),
    ];
    result.notes.extend(notes.into_iter().flatten().map(|note| note.in_source(input.name())));
    let mut charts = Vec::new();
    for (&page, found) in pages.iter().zip(find_charts(artwork, &pages, options.chart.frame.map(|frame| frame.0))) {
        match found {
            Ok(found) => charts.extend(found),
            Err(error) => result.failures.push(unread_page(page, error).in_file(input.name()).into()),
        }
    }
    Ok(charts)
}

/// The charts that the options are for, each with its number among `charts`.
fn chosen(charts: Vec<Chart>, options: &ChartOptions) -> Result<Vec<(usize, Chart)>, Error> {
    let count = charts.len();
    let numbered = (1..).zip(charts);
    match options.number {
        Some(wanted) if !(1..=count).contains(&wanted) && count > 0 => {
            Err(Error::unclear(say::no_such_chart(wanted, count)))
        }
        None if count > 1 && options.is_of_one_chart() => Err(Error::unclear(say::axes_need_one_chart(count))),
        wanted => Ok(numbered.filter(|(number, _)| wanted.is_none_or(|wanted| wanted == *number)).collect()),
    }
}

/// Puts a chart's title or number before the names that several curves have, so that they stay several valves.
fn tell_apart(charts: &mut [DigitisedChart]) {
    let prefixes: [fn(&DigitisedChart, usize) -> Option<String>; 3] = [
        |chart, _| chart.title.clone(),
        |chart, _| Some(format!("chart {}", chart.number)),
        |_, place| Some(format!("curve {}", place + 1)),
    ];
    for prefix in prefixes {
        let names: Vec<(String, Option<String>)> = charts
            .iter()
            .flat_map(|chart| chart.curves.iter().map(|curve| (curve.name.clone(), prefix(chart, 0))))
            .collect();
        for chart in charts.iter_mut() {
            for place in 0..chart.curves.len() {
                let (name, own) = (&chart.curves[place].name, prefix(chart, place));
                let mut namesakes = names.iter().filter(|other| other.0 == *name);
                let is_shared = namesakes.clone().count() > 1 && namesakes.any(|other| other.1 != own);
                if let Some(own) = own.filter(|own| is_shared && own != name) {
                    chart.curves[place].name = format!("{own}: {name}");
                }
            }
        }
    }
}

fn read(input: &Input, options: &ReadOptions) -> Result<Digitised, Error> {
    check(&options.chart)?;
    let (artwork, mut result) = (open(input)?, Digitised::default());
    let is_paged = artwork.as_pdf().is_some();
    let on_page =
        |page: usize| if is_paged { format!("{} [page {page}]", input.name()) } else { input.name().to_owned() };
    // What a chart is of is judged by its own text, so that its number does not depend on the options.
    let (mut charts, mut as_printed) = (Vec::new(), options.clone());
    as_printed.chart = ChartOptions::default();
    for found in
        all_charts(&artwork, input, options, &mut result)?.into_iter().map(|chart| Found::new(chart, &as_printed))
    {
        let is_other = found.subject == Subject::Other;
        result.notes.extend(
            (is_other && options.chart.frame.is_none())
                .then(|| found.passed_over().in_source(&on_page(found.chart.page))),
        );
        charts.extend((!is_other || options.chart.frame.is_some()).then_some(found.chart));
    }
    let (name, has_several) = (file_name(input.name()), charts.len() > 1);
    let stem = name.rsplit_once('.').map_or(name, |parts| parts.0);
    for (number, chart) in chosen(charts, &options.chart)? {
        let source = match () {
            _ if is_paged => format!("{} [page {}, chart {number}]", input.name(), chart.page),
            _ if has_several => format!("{} [chart {number}]", input.name()),
            _ => input.name().to_owned(),
        };
        result.charts.push(Found::new(chart, options).read(number, source, stem, options));
    }
    tell_apart(&mut result.charts);
    if result.charts.iter().all(|chart| chart.curves.is_empty()) {
        let cause = match result.charts.len() {
            0 if options.chart.frame.is_some() => say::frame_has_no_curve(),
            0 => say::no_chart_of_valves(),
            count => say::no_chart_is_read(count),
        };
        result.failures.push(Error::new(Problem::Format, cause).in_file(input.name()).into());
    }
    Ok(result)
}

/// Reads the charts of a PDF, an SVG, a PNG or a JPEG. One that lacks an axis is listed with what is missing.
///
/// It is an error if the file cannot be opened, or if the options fit none of its charts.
pub fn digitise(input: &Input, options: &ReadOptions) -> Result<Digitised, Error> {
    read(input, &input.options(options)).map_err(|error| error.in_file(input.name()))
}
