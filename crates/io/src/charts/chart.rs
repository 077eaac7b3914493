//! One chart: what it is of, and its curves with their names.

use valvefit_base::{Diagnostic, NominalSize, Value, say};
use valvefit_pages::{Area, Chart, Trace};

use super::axis::{Axis, FLAGS, frame_text, name as axis_name};
use super::curves::Conversion;
use super::meaning::{Meaning, Subject, is_in_words, kind_in_title};
use super::overlay::{Overlay, dots};
use super::{ChartCurve, DigitisedChart, Remarks, drops};
use crate::vocabulary::{Heading, Label, Word, says};
use crate::{ReadOptions, ValueKind};

/// A picture that is askew by less than this, in degrees, is not worth a word.
const NOTICEABLE_TILT: f64 = 0.05;

/// Whether a line is level at first, then falls, and stays well above zero, as a pressure rating does with temperature.
/// The flow of a closing valve falls to zero, and its ζ falls most at first.
fn is_a_rating(trace: &Trace, frame: Area) -> bool {
    let [_, top, _, bottom] = frame.edges();
    let heights: Vec<f64> = trace.places(5).into_iter().map(|(_, y)| (bottom - y) / (bottom - top)).collect();
    matches!(heights[..], [first, second, .., last] if (first - second).abs() < 0.01 && last < first - 0.1 && last > 0.1)
}

/// `DN25` of `Figure 3: DN25`.
fn without_its_number(title: &str) -> &str {
    let after_the_word =
        title.split_once([' ', '.']).filter(|(word, _)| says(word, Word::Caption)).map(|parts| parts.1.trim_start());
    let is_numbered = |rest: &&str| title.to_lowercase().starts_with("fig") || rest.starts_with(char::is_numeric);
    let after_the_number = |rest: &'_ str| {
        rest.split_once(' ')
            .filter(|(number, _)| !number.contains(char::is_alphabetic) && number.ends_with([':', '.']))
            .map(|parts| parts.1.len())
    };
    after_the_word
        .filter(is_numbered)
        .map_or(title, |rest| &rest[rest.len() - after_the_number(rest).unwrap_or(rest.len())..])
}

/// A chart with its axes.
pub(super) struct Found {
    pub chart: Chart,
    pub axes: [Axis; 2],
    pub subject: Subject,
}

impl Found {
    pub fn new(chart: Chart, options: &ReadOptions) -> Self {
        let axes = [0, 1].map(|place| Axis::of(&chart, place, options));
        let subject = Subject::of([axes[0].meaning, axes[1].meaning]);
        let found = Self { chart, axes, subject };
        let is_other = found.is_of_a_rating() || found.is_of_a_pump() || found.has_no_word_of_valves();
        Self { subject: if is_other { Subject::Other } else { subject }, ..found }
    }

    fn is_of_a_rating(&self) -> bool {
        self.axes.iter().all(|axis| axis.meaning == Meaning::Unsaid)
            && self.chart.traces.iter().all(|trace| is_a_rating(trace, self.chart.frame))
    }

    /// Whether it is of a pressure against a flow, but not of the drop across a fixed Kv.
    fn is_of_a_pump(&self) -> bool {
        let Subject::Drops { flow_axis } = self.subject else { return false };
        let falls = |trace: &Trace| trace.points.first().map(|first| first.y) < trace.points.last().map(|last| last.y);
        let is_of_a_plain_pressure = self.axes.iter().any(|axis| matches!(axis.meaning, Meaning::Pressure(_)));
        self.chart.traces.iter().all(falls)
            || (is_of_a_plain_pressure && drops::has_no_valves_line(&self.chart, &self.axes, flow_axis))
    }

    /// Kv and Cv are written alike in every language, so a title in words that has neither is of something else.
    fn has_no_word_of_valves(&self) -> bool {
        self.axes.iter().all(|axis| matches!(axis.meaning, Meaning::Unsaid | Meaning::Percent))
            && self.axes[1].title.as_deref().is_some_and(is_in_words)
            && !self.chart.titles.iter().any(|title| kind_in_title(title).is_some())
    }

    /// The note for a chart that is of something else.
    pub fn passed_over(&self) -> Diagnostic {
        let frame = frame_text(self.chart.area_on_page(self.chart.frame).edges());
        let quoted =
            |title: Option<&String>| title.map_or(Value::term("something"), |title| format!("\"{title}\"").into());
        match self.is_of_a_rating() {
            true => say::chart_is_of_a_rating(frame),
            false => say::chart_is_of_other_things(
                quoted(self.axes[1].title.as_ref()),
                quoted(self.axes[0].title.as_ref()),
                frame,
            ),
        }
    }

    /// A name for each trace, or `None` for one that the user leaves out. `whole` names the chart.
    fn names(&self, whole: &str, options: &ReadOptions, remarks: &mut Remarks) -> Vec<Option<String>> {
        let (traces, given) = (&self.chart.traces, &options.chart.curve_names);
        if given.len() == traces.len() {
            let is_anothers = |(name, trace): &(&String, &Trace)| {
                trace.name.as_ref() != Some(name) && traces.iter().any(|other| other.name.as_ref() == Some(name))
            };
            if let Some((name, _)) = given.iter().zip(traces).find(is_anothers) {
                remarks.say(say::given_name_is_anothers(name));
            }
            return given.iter().map(|name| Some(name.trim().to_owned()).filter(|name| !name.is_empty())).collect();
        }
        if !given.is_empty() {
            remarks.lacks("curve-names", say::curve_names_do_not_fit(given.len(), traces.len()));
        }
        let unnamed = traces.iter().filter(|trace| trace.name.is_none()).count();
        let is_worth_a_word = traces.len() > 1 && unnamed > 0 && remarks.missing.is_empty();
        remarks.say_if(is_worth_a_word, || say::curves_have_no_names(unnamed));
        let fallback = |place: usize| if traces.len() == 1 { whole.to_owned() } else { format!("curve {}", place + 1) };
        let name_of = |(place, trace): (usize, &Trace)| {
            let other = trace.name.as_ref().filter(|name| Meaning::of_other_things(&Label::new(name)).is_some());
            other.into_iter().for_each(|name| remarks.say(say::curve_is_of_another_quantity(name)));
            other.is_none().then(|| trace.name.clone().unwrap_or_else(|| fallback(place)))
        };
        traces.iter().enumerate().map(name_of).collect()
    }

    /// Its curves, and the places of their points for `overlay`.
    fn curves(
        &self,
        whole: &str,
        options: &ReadOptions,
        overlay: &mut Overlay,
        remarks: &mut Remarks,
    ) -> Vec<ChartCurve> {
        let (chart, axes) = (&self.chart, &self.axes);
        let mut curves = Vec::new();
        if let Subject::Drops { flow_axis } = self.subject {
            let name = options.chart.curve_names.first().map_or(whole, String::as_str);
            curves.extend(drops::curve(chart, axes, flow_axis, name, options, remarks));
            overlay.curves =
                chart.traces.iter().map(|trace| (trace.name.clone().unwrap_or_default(), dots(trace, chart))).collect();
            return curves;
        }
        let opening_axis = if let Subject::Curves { opening_axis } = self.subject { opening_axis } else { 0 };
        for axis in axes.iter().filter(|axis| self.subject == Subject::Other && !axis.is_given && axis.scale.is_ok()) {
            remarks.lacks(
                FLAGS[axis.place],
                say::axis_is_of_other_things(axis_name(axis.place), Value::option(FLAGS[axis.place])),
            );
        }
        let conversion = Conversion::of(chart, axes, opening_axis, options, remarks);
        let names = self.names(whole, options, remarks);
        for (trace, name) in chart.traces.iter().zip(names).filter_map(|(trace, name)| Some((trace, name?))) {
            let read = conversion
                .as_ref()
                .filter(|_| remarks.missing.is_empty())
                .and_then(|own| own.curve(chart, trace, &name, options, remarks));
            let (curve, places) = read.unzip();
            overlay.curves.push((name, places.unwrap_or_else(|| dots(trace, chart))));
            curves.extend(curve);
        }
        curves
    }

    /// Reads it. `stem` names a lone curve that has no other name.
    pub fn read(&self, number: usize, source: String, stem: &str, options: &ReadOptions) -> DigitisedChart {
        let (chart, mut remarks) = (&self.chart, Remarks::default());
        for axis in &self.axes {
            axis.tell(&mut remarks);
            if let Err(cause) = &axis.scale {
                remarks.lacks(
                    FLAGS[axis.place],
                    say::axis_is_unknown(axis_name(axis.place), cause.clone(), Value::option(FLAGS[axis.place])),
                );
            }
        }
        let title = (!chart.titles.is_empty()).then(|| chart.titles.join(" "));
        let mut overlay =
            Overlay::of(chart, number, self.axes.each_ref().map(|axis| axis.scale.as_ref().ok().copied()));
        let curves =
            self.curves(title.as_deref().map_or(stem, without_its_number), options, &mut overlay, &mut remarks);
        if !curves.is_empty() {
            remarks.say_if(chart.tilt.abs() >= NOTICEABLE_TILT, || {
                say::picture_straightened((100.0 * chart.tilt.abs()).round() / 100.0)
            });
            remarks.say_if(!chart.unread.is_empty(), || say::chart_has_unread_lines(chart.unread.len()));
            remarks.say_if(curves.iter().any(|curve| curve.kind == Some(ValueKind::Zeta)), say::chart_is_of_zeta);
        }
        let lines: Vec<&str> = chart.titles.iter().map(String::as_str).collect();
        let heading = Heading::of(&lines, []);
        // Curves that have no names may be those of several sizes, whatever the title says.
        let is_of_no_size = |trace: &Trace| trace.name.as_deref().is_some_and(|name| !name.contains(char::is_numeric));
        let has_one_size = matches!(self.subject, Subject::Drops { .. })
            || chart.traces.iter().all(is_of_no_size)
            || matches!(&chart.traces[..], [only] if only.name.is_none());
        let in_title = || {
            NominalSize::find_in(title.as_deref()?)
                .ok()?
                .filter(|found| has_one_size && !found.is_a_length)
                .map(|found| found.size)
        };
        let [x_axis, y_axis] = self.axes.each_ref().map(Axis::described);
        DigitisedChart {
            number,
            page: chart.page,
            frame: chart.area_on_page(chart.frame).edges().map(|edge| (100.0 * edge).round() / 100.0),
            picture: chart.pixel.is_some(),
            x_axis,
            y_axis,
            missing: remarks.missing,
            lines: chart.traces.len(),
            curves,
            warnings: remarks.said,
            maker: options.maker.clone().or(heading.maker),
            series: options.series.clone().or(heading.stated_series),
            dn: options.nominal_size().or_else(in_title).map(NominalSize::dn),
            source,
            title,
            overlay,
        }
    }
}
