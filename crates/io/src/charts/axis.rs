//! One axis of a chart, from its text and from what the user says.

use valvefit_base::{Diagnostic, Short, Value, say};
use valvefit_pages::{AxisLabel, Chart, Side};

use super::calibration::{DrawnAxis, calibrate, on_its_marks};
use super::meaning::Meaning;
use super::options::AxisRange;
use super::scale::{DRAWN_WITHIN, Scale};
use super::{ChartAxis, Remarks};
use crate::ReadOptions;
use crate::vocabulary::Label;

/// A given axis contradicts the printed one if their ends differ by this share of its length.
const CONTRADICTION: f64 = 0.005;
/// A line of a picture is found within this many pixels. Programs move straight lines onto whole pixels.
const FOUND_WITHIN: f64 = 0.65;
pub(super) const FLAGS: [&str; 2] = ["x-axis", "y-axis"];
pub(super) const LOG_FLAGS: [&str; 2] = ["log-x", "log-y"];

#[derive(Debug, Clone)]
pub(super) struct Axis {
    /// 0 for the one across, and 1 for the one up.
    pub place: usize,
    pub title: Option<String>,
    pub meaning: Meaning,
    /// The scale, or why there is none.
    pub scale: Result<Scale, Diagnostic>,
    pub is_given: bool,
    remarks: Vec<Diagnostic>,
}

pub(super) fn name(place: usize) -> Value {
    Value::term(["x", "y"][place])
}

/// The title that says most, and what it says. A unit may stand apart from it, at the end of the axis.
fn meaning_of(side: &Side) -> (Option<String>, Meaning) {
    let whole = (side.titles.len() > 1).then(|| side.titles.join(" "));
    let mut meanings = whole.iter().chain(&side.titles).map(|title| (Some(title.clone()), Meaning::of_title(title)));
    meanings.find(|own| own.1 != Meaning::Unsaid).unwrap_or((side.titles.first().cloned(), Meaning::Unsaid))
}

/// Whether a title multiplies the numbers, as `× 1000` or a lone `1e3` does.
fn has_a_factor(title: &str) -> bool {
    let is_a_power = title.strip_prefix("1e").is_some_and(|power| power.replace('−', "-").parse::<i32>().is_ok());
    is_a_power || title.replace(' ', "").contains("×10") || Label::new(title).scales_a_coefficient()
}

impl Axis {
    pub fn of(chart: &Chart, place: usize, options: &ReadOptions) -> Self {
        let [left, top, right, bottom] = chart.frame.edges();
        let (axis, edges) = [(&chart.across, [left, right]), (&chart.up, [bottom, top])][place];
        let precision = chart.pixel.map_or(DRAWN_WITHIN, |pixel| FOUND_WITHIN * pixel);
        let drawn = DrawnAxis { edges, marks: &axis.marks, precision };
        let is_opposite = axis.main.scales.is_empty() && !axis.opposite.scales.is_empty();
        let side = if is_opposite { &axis.opposite } else { &axis.main };
        let (title, meaning) = meaning_of(side);
        let scale = Err(say::axis_numbers_are_no_text());
        let mut read = Self { place, title, meaning, scale, is_given: false, remarks: Vec::new() };
        match side.scales.first().map_or(Ok(None), |labels| calibrate(&drawn, labels, options.decimal)) {
            Ok(None) => {}
            Err(cause) => read.scale = Err(cause),
            Ok(Some(calibration)) => {
                (read.scale, read.meaning) = (Ok(calibration.scale), meaning.in_unit(calibration.unit));
                read.remarks.extend(calibration.is_unmarked.then(|| say::axis_numbers_have_no_marks(name(place))));
            }
        }
        // Beside a row of tens, the numbers may be their exponents.
        let is_a_scale = |labels: &&Vec<AxisLabel>| {
            labels.iter().all(|label| label.text == labels[0].text)
                || calibrate(&drawn, labels, options.decimal).is_ok_and(|found| found.is_some())
        };
        let is_of_values = matches!(read.meaning, Meaning::Value { .. });
        let notes = chart
            .titles
            .iter()
            .chain(&chart.inner_texts)
            .filter(|note| is_of_values && Label::new(note).scales_a_coefficient());
        if let Some(title) = side.titles.iter().filter(|title| has_a_factor(title)).chain(notes).next() {
            read.scale = Err(say::axis_has_a_factor(title));
        } else if side.scales.iter().filter(is_a_scale).count() > 1 {
            read.scale = Err(say::axis_has_two_scales());
            // Nothing shows which of the rows the title is for.
            if Label::new(&side.titles.join(" ")).value_kinds().count() > 0 {
                read.meaning = Meaning::Value { kind: None, flow_unit: None };
            }
        }
        if !is_opposite && place == 1 {
            read.mind_the_opposite(&axis.opposite, &drawn, options);
        }
        let given = [(options.chart.x_axis, options.chart.log_x), (options.chart.y_axis, options.chart.log_y)][place];
        match given {
            (Some(range), is_log) => read.take(range, is_log, &drawn, chart),
            (None, true) if read.scale.as_ref().is_ok_and(|scale| !scale.is_log) => {
                read.remarks.push(say::printed_axis_is_linear(name(place), Value::option(LOG_FLAGS[place])));
            }
            _ => {}
        }
        read
    }

    /// Some curves may belong to a second scale on the right, unless that is the same thing in another unit.
    fn mind_the_opposite(&mut self, opposite: &Side, drawn: &DrawnAxis, options: &ReadOptions) {
        let Some(labels) = opposite.scales.first() else { return };
        let other = calibrate(drawn, labels, options.decimal).ok().flatten().map(|found| found.scale);
        let (title, meaning) = meaning_of(opposite);
        let is_the_same = other.zip(self.scale.as_ref().ok()).is_some_and(|(other, own)| !contradict(*own, other.ends));
        let is_converted = match (self.meaning, meaning) {
            (Meaning::Value { kind: Some(own), .. }, Meaning::Value { kind: Some(other), .. }) => {
                own != other && [own, other].iter().all(|kind| *kind != crate::ValueKind::Zeta)
            }
            (Meaning::Drop(_), Meaning::Drop(_) | Meaning::Pressure(_)) => true,
            _ => false,
        };
        if !is_converted && (!is_the_same || meaning == Meaning::Other) {
            self.remarks.push(say::chart_has_a_second_scale(title.unwrap_or_else(|| labels[0].text.clone())));
        }
    }

    /// Takes the axis that a user gives, and holds it against what is printed and drawn.
    fn take(&mut self, range: AxisRange, is_log: bool, drawn: &DrawnAxis, chart: &Chart) {
        let (name, flag) = (name(self.place), Value::option(FLAGS[self.place]));
        let printed = self.scale.as_ref().ok().copied();
        let is_log = is_log || printed.is_some_and(|printed| printed.is_log && range.ends.iter().all(|&end| end > 0.0));
        // An edge may be meant at either side of a thick frame.
        let scale = Scale {
            edges: drawn.edges,
            ends: range.ends,
            is_log,
            doubt: drawn.precision + 0.001 * (drawn.edges[1] - drawn.edges[0]).abs(),
        };
        self.remarks.retain(|remark| !remark.is_worded_like(&say::axis_numbers_have_no_marks(name.clone())));
        let round_marks = scale.round_marks(drawn.marks, drawn.precision);
        if let Some(printed) = printed.filter(|printed| printed.is_log != is_log || contradict(*printed, range.ends)) {
            let [from, to] = shown_ends(printed);
            self.remarks.push(say::given_axis_contradicts(flag, from, to));
        } else if round_marks.is_none() {
            self.remarks.push(match outermost_marks(chart) {
                Some(frame) => {
                    say::given_axis_misses_its_grid_and_edges(flag, Value::option(LOG_FLAGS[self.place]), frame)
                }
                None => say::given_axis_misses_its_grid(flag, Value::option(LOG_FLAGS[self.place])),
            });
        }
        if let (Meaning::Value { kind: Some(stated), .. }, Meaning::Value { kind: Some(given), .. }) =
            (self.meaning, range.meaning)
        {
            self.remarks.extend((stated != given).then(|| say::chart_and_option_disagree(stated.name(), given.name())));
        }
        (self.scale, self.meaning, self.is_given) =
            (Ok(on_its_marks(scale, &round_marks.unwrap_or_default())), self.meaning.in_unit(range.meaning), true);
    }

    pub fn tell(&self, remarks: &mut Remarks) {
        self.remarks.iter().for_each(|remark| remarks.say(remark.clone()));
    }

    pub fn described(&self) -> Option<ChartAxis> {
        let scale = *self.scale.as_ref().ok()?;
        let [from, to] = if self.is_given { scale.ends } else { shown_ends(scale) };
        Some(ChartAxis { from, to, log: scale.is_log, title: self.title.clone(), given: self.is_given })
    }
}

fn contradict(scale: Scale, ends: [f64; 2]) -> bool {
    let agrees = |(end, edge): (f64, f64)| (scale.position(end) - edge).abs() <= CONTRADICTION * scale.length();
    !ends.into_iter().zip(scale.edges).all(agrees)
}

/// The values at a frame's edges, with no more digits than they have.
fn shown_ends(scale: Scale) -> [f64; 2] {
    scale.edges.map(|edge| {
        let (value, doubt) = (scale.value(edge), scale.change(edge, 2.0 * scale.doubt));
        let mut rounded = [0.0].into_iter().chain((1..=8).map(|digits| Short(value).rounded(digits)));
        rounded.find(|rounded| (rounded - value).abs() <= doubt).unwrap_or(value)
    })
}

/// A frame as `--frame` takes it.
pub(super) fn frame_text(edges: [f64; 4]) -> String {
    edges.map(|edge| ((10.0 * edge).round() / 10.0).to_string()).join(",")
}

/// The frame between the outermost ticks or grid lines, if a chart has a margin around those.
fn outermost_marks(chart: &Chart) -> Option<String> {
    let [left, top, right, bottom] = chart.frame.edges();
    let outermost = |marks: &[f64], from: f64, to: f64| {
        let inner: Vec<f64> =
            marks.iter().copied().filter(|mark| (mark - from).min(to - mark) > 0.005 * (to - from)).collect();
        let (&[first, second], &[before, last]) = (inner.first_chunk()?, inner.last_chunk()?);
        let is_a_step = |space: f64, step: f64| (space / step - 1.0).abs() < 0.04;
        Some([
            if is_a_step(first - from, second - first) { from } else { first },
            if is_a_step(to - last, last - before) { to } else { last },
        ])
    };
    let x = outermost(&chart.across.marks, left, right).unwrap_or([left, right]);
    let y = outermost(&chart.up.marks, top, bottom).unwrap_or([top, bottom]);
    let inner = valvefit_pages::Area::new(x[0], y[0], x[1], y[1]);
    (inner != chart.frame).then(|| frame_text(chart.area_on_page(inner).edges()))
}
