//! A chart of pressure drop against flow, with a line for each setting, as balancing valves have.
//!
//! With Q in m³/h and Δp in bar, Δp = (Q/Kv)². So each line has a slope of 2 in logarithms, and gives one Kv.

use valvefit_base::{NominalSize, Short, Value, say};
use valvefit_characterization::OpeningUnit;
use valvefit_pages::{Chart, Trace, TraceDoubt};

use super::axis::{Axis, FLAGS, name as axis_name};
use super::calibration::{line_through, mixed_number};
use super::meaning::Meaning;
use super::sampling::positions;
use super::scale::Scale;
use super::{ChartCurve, ChartPoint, Remarks};
use crate::vocabulary::{Label, is_nominal_size, number};
use crate::{ReadOptions, ValueKind};

const SLOPE: f64 = 2.0;
/// A line whose slope is further off gives a Kv that changes by 6 % in each decade of flow.
const SLOPE_TOLERANCE: f64 = 0.05;
/// Near the origin of linear axes, a line tells Kv no better than this, and is not used.
const WORST_USED: f64 = 0.08;
/// Settings go up to about this, and sizes start there.
const SMALLEST_SIZE: f64 = 10.0;
const PLACES_ON_A_PIECE: usize = 8;

/// What one line gives.
struct Line<'a> {
    trace: &'a Trace,
    kv: f64,
    uncertainty: f64,
    slope: f64,
    slope_tolerance: f64,
}

impl<'a> Line<'a> {
    /// `scales` are those of the flow and the drop, and `units` their m³/h and bar.
    fn of(trace: &'a Trace, flow_axis: usize, scales: [Scale; 2], units: [f64; 2]) -> Option<Self> {
        let count = if trace.points.len() < PLACES_ON_A_PIECE && !trace.is_of_points { PLACES_ON_A_PIECE } else { 1 };
        let places = trace.points.windows(2).flat_map(|pair| {
            let [from, to] = [&pair[0], &pair[1]].map(|point| positions(point, flow_axis));
            (0..=count).map(move |step| {
                ([0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / count as f64), pair[0].margin)
            })
        });
        // The logarithms of flow and drop, and the relative uncertainty of the Kv that they give.
        let sample = |(place, margin): ([f64; 2], f64)| {
            let values = [0, 1].map(|axis| scales[axis].value(place[axis]));
            let doubts =
                [0, 1].map(|axis| scales[axis].change(place[axis], margin.hypot(scales[axis].doubt)) / values[axis]);
            let doubt = doubts[0].hypot(0.5 * doubts[1]);
            (values.iter().all(|&value| value > 0.0) && doubt < WORST_USED)
                .then(|| ((values[0] * units[0]).ln(), (values[1] * units[1]).ln(), doubt))
        };
        let samples: Vec<(f64, f64, f64)> = places.filter_map(sample).collect();
        let (first, last) = samples.first().zip(samples.last()).filter(|(first, last)| first.0 != last.0)?;
        let mean = |of: &dyn Fn(&(f64, f64, f64)) -> f64| {
            samples.iter().map(|own| of(own) / own.2.powi(2)).sum::<f64>()
                / samples.iter().map(|own| own.2.powi(-2)).sum::<f64>()
        };
        let log_kv = mean(&|own| own.0 - own.1 / SLOPE);
        let scatter = mean(&|own| (own.0 - own.1 / SLOPE - log_kv).powi(2)).sqrt();
        let drop_at = line_through(&samples.iter().map(|own| (own.0, own.1)).collect::<Vec<_>>());
        let slope_tolerance = SLOPE_TOLERANCE + (first.2 + last.2) / (last.0 - first.0).abs();
        let uncertainty = log_kv.exp() * mean(&|own| own.2).hypot(2.0 * scatter);
        Some(Self { trace, kv: log_kv.exp(), uncertainty, slope: drop_at(1.0) - drop_at(0.0), slope_tolerance })
    }

    fn is_a_valves(&self) -> bool {
        (self.slope - SLOPE).abs() <= self.slope_tolerance
    }

    fn kv_shown(&self) -> f64 {
        Short(self.kv).rounded(3)
    }
}

/// The setting that a label such as `2,5`, `3 turns` or `Pos. 4` names, and its unit. A size or a Kv is no setting.
fn setting_in(name: &str) -> Option<(f64, Option<OpeningUnit>)> {
    if let Some(setting) = mixed_number(name) {
        return Some((setting, None));
    }
    let label = Label::new(name);
    let is_of_something_else = name.contains(char::is_alphabetic)
        && label.opening_unit().is_none()
        && NominalSize::find_in(name).is_ok_and(|size| size.is_some());
    let mut numbers = label.words().iter().filter_map(|word| number::parse(word));
    let only = numbers
        .next()
        .filter(|_| numbers.next().is_none() && !is_of_something_else && label.value_kinds().count() == 0)?;
    Some((only.value, label.opening_unit()))
}

/// The m³/h and the bar in the units of the two axes.
fn units(axes: [&Axis; 2], remarks: &mut Remarks) -> Option<[f64; 2]> {
    let unit = |axis: &Axis| match axis.meaning {
        Meaning::Flow(Some(unit)) | Meaning::Drop(Some(unit)) | Meaning::Pressure(Some(unit)) => Some(unit),
        _ => None,
    };
    for axis in axes.into_iter().filter(|axis| unit(axis).is_none() && axis.scale.is_ok()) {
        remarks
            .lacks(FLAGS[axis.place], say::axis_has_no_unit(axis_name(axis.place), Value::option(FLAGS[axis.place])));
    }
    Some([unit(axes[0])?, unit(axes[1])?])
}

/// The lines by ascending Kv. `None` if an axis or its unit is unknown.
fn lines<'a>(chart: &'a Chart, axes: &[Axis; 2], flow_axis: usize, remarks: &mut Remarks) -> Option<Vec<Line<'a>>> {
    let axes = [&axes[flow_axis], &axes[1 - flow_axis]];
    let units = units(axes, remarks)?;
    let scales = [*axes[0].scale.as_ref().ok()?, *axes[1].scale.as_ref().ok()?];
    let mut lines: Vec<Line> =
        chart.traces.iter().filter_map(|trace| Line::of(trace, flow_axis, scales, units)).collect();
    remarks
        .say_if(lines.len() < chart.traces.len(), || say::lines_are_too_near_an_axis(chart.traces.len() - lines.len()));
    lines.sort_by(|a, b| a.kv.total_cmp(&b.kv));
    Some(lines)
}

/// Whether a chart of a pressure against a flow has no line of a fixed Kv, as those of pumps and regulators have not.
pub(super) fn has_no_valves_line(chart: &Chart, axes: &[Axis; 2], flow_axis: usize) -> bool {
    lines(chart, axes, flow_axis, &mut Remarks::default()).is_some_and(|lines| !lines.iter().any(Line::is_a_valves))
}

/// The one curve of Kv against the setting. `None` has its reason in `remarks`.
pub(super) fn curve(
    chart: &Chart,
    axes: &[Axis; 2],
    flow_axis: usize,
    name: &str,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Option<ChartCurve> {
    let (lines, others): (Vec<Line>, Vec<Line>) =
        lines(chart, axes, flow_axis, remarks)?.into_iter().partition(Line::is_a_valves);
    for line in others {
        let label = line.trace.name.as_ref().map_or(Value::term("a line"), |name| format!("line \"{name}\"").into());
        remarks.say(say::line_has_another_slope(label, Short(line.slope).rounded(3)));
    }
    let all_kv = || Value::all(lines.iter().map(Line::kv_shown));
    let given = options
        .openings
        .iter()
        .map(|opening| Some((opening.parts().0, Some(opening.parts().1).filter(|&unit| unit != OpeningUnit::Unknown))));
    let settings: Vec<Option<(f64, Option<OpeningUnit>)>> = match options.openings.len() {
        0 => lines.iter().map(|line| setting_in(line.trace.name.as_deref()?)).collect(),
        _ => given.collect(),
    };
    if lines.len() < 2 {
        remarks.say(say::chart_has_too_few_lines(lines.len(), all_kv()));
        return None;
    }
    if settings.len() != lines.len() || settings.iter().flatten().count() < 2 {
        remarks.lacks("openings", say::lines_have_no_settings(lines.len(), all_kv()));
        return None;
    }
    let is_a_size = |setting: &(f64, Option<OpeningUnit>)| {
        setting.1.is_none() && setting.0 >= SMALLEST_SIZE && is_nominal_size(setting.0)
    };
    if options.openings.is_empty() && settings.iter().flatten().all(is_a_size) {
        remarks.lacks("openings", say::settings_may_be_sizes(all_kv()));
        return None;
    }
    let mut points = Vec::new();
    for (line, setting) in lines.iter().zip(&settings) {
        match setting {
            Some((setting, _)) => points.push(ChartPoint::new(*setting, line.kv, line.uncertainty)),
            None => remarks.say(say::line_has_no_setting(line.kv_shown())),
        }
    }
    if !points.is_sorted_by(|a, b| a.opening < b.opening) {
        remarks.say(say::settings_are_out_of_order(Value::all(points.iter().map(|point| point.opening))));
    } else if options.openings.is_empty()
        && points.len() < lines.len()
        && lines.iter().any(|line| line.trace.doubts.contains(&TraceDoubt::UnsureName))
    {
        remarks.say(say::settings_are_unsure());
    }
    points.sort_by(|a, b| a.opening.total_cmp(&b.opening));
    let unit = options
        .opening_unit
        .or(settings.iter().flatten().find_map(|setting| setting.1))
        .unwrap_or(OpeningUnit::Setting);
    Some(ChartCurve::new(name, unit, Some(ValueKind::Kv), points))
}
