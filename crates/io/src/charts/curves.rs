//! The curves of a chart of a coefficient against the opening.

use valvefit_base::{Short, Value, say};
use valvefit_characterization::OpeningUnit;
use valvefit_hydraulics::kv_from_zeta;
use valvefit_pages::{Chart, Trace, TraceDoubt, TracedPoint};

use super::axis::{Axis, name as axis_name};
use super::meaning::{Meaning, is_in_words, kind_in_title};
use super::sampling::{Reader, Reading, positions};
use super::scale::Scale;
use super::{ChartCurve, ChartPoint, Remarks};
use crate::vocabulary::Label;
use crate::{CountedFrom, ReadOptions, ValueKind};

/// A first value that is under this share of its uncertainty is that of a shut valve: from paths, and from pixels. It must
/// also be under the next share of the full scale.
const SHUT: [f64; 2] = [0.35, 1.0];
const MOST_SHUT: f64 = 0.005;
/// The first points of a line in a picture are left out while their uncertainty is over this share of the full scale, up to
/// the next share of the openings.
const TOO_UNSURE: f64 = 0.013;
const MOST_TRIMMED: f64 = 0.025;
/// A trace that ends this share of its axis before its end, and not at its last mark, may have been lost.
const ENDS_EARLY: f64 = 0.02;
const STARTS_LATE: f64 = 0.12;

/// How the readings of a chart become a valve's points.
pub(super) struct Conversion {
    opening_axis: usize,
    /// Those of the openings and of the values.
    scales: [Scale; 2],
    opening_unit: OpeningUnit,
    /// The full travel, if the axis counts from there.
    counted_from: Option<f64>,
    kind: Option<ValueKind>,
    /// The m³/h in the unit of the values, if they are Kv in another.
    factor: f64,
}

/// The unit of the openings as the chart has it, and whether they are counted from the open valve.
fn stated_opening(axis: &Axis) -> (OpeningUnit, bool) {
    match axis.meaning {
        Meaning::Opening { unit, is_closing } => (unit, is_closing),
        Meaning::Percent => (OpeningUnit::Percent, false),
        _ => (OpeningUnit::Unknown, false),
    }
}

/// What the chart itself says that its values are, and the m³/h in their unit of flow.
fn stated_kind(axis: &Axis, chart: &Chart) -> (Option<ValueKind>, Option<f64>) {
    let in_title = || chart.titles.iter().rev().find_map(|title| kind_in_title(title));
    match axis.meaning {
        Meaning::Value { kind: None, flow_unit }
            if axis.title.as_deref().is_none_or(|title| Label::new(title).value_kinds().count() == 0) =>
        {
            (in_title(), flow_unit)
        }
        Meaning::Value { kind, flow_unit } => (kind, flow_unit),
        Meaning::Percent => (Some(ValueKind::Relative), None),
        Meaning::Flow(unit) => (None, unit),
        _ => (in_title().filter(|_| axis.title.is_none()), None),
    }
}

impl Conversion {
    /// `None`, with the reason in `remarks`, if nothing shows that the chart is a valve's.
    pub fn of(
        chart: &Chart,
        axes: &[Axis; 2],
        opening_axis: usize,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Option<Self> {
        let (openings, values) = (&axes[opening_axis], &axes[1 - opening_axis]);
        let (stated, flow_unit) = stated_kind(values, chart);
        // Many things are plotted in percent.
        let is_of_anything = values.meaning == Meaning::Percent
            && !matches!(openings.meaning, Meaning::Opening { .. })
            && !options.chart.is_of_one_chart();
        let stated = stated.filter(|_| !is_of_anything);
        let kind = ValueKind::settled(stated, options.coefficient, |stated, given| {
            remarks.say(say::chart_and_option_disagree(stated.name(), given.name()));
        });
        let is_of_a_coefficient = matches!(values.meaning, Meaning::Value { .. });
        let is_vouched_for = options.chart.is_of_one_chart() && !matches!(values.meaning, Meaning::Flow(_));
        if kind.is_none() && !is_of_a_coefficient && !is_vouched_for {
            let is_a_flow = matches!(values.meaning, Meaning::Flow(_));
            remarks.lacks(
                "coefficient",
                if is_a_flow { say::chart_is_of_a_flow() } else { say::chart_names_no_coefficient() },
            );
        }
        let unknown_title =
            openings.title.as_ref().filter(|title| openings.meaning == Meaning::Unsaid && is_in_words(title));
        if let Some(title) = unknown_title.filter(|_| options.opening_unit.is_none() && !openings.is_given) {
            remarks.lacks("opening-unit", say::title_is_no_known_opening(title));
        }
        let scales = [openings, values].map(|axis| axis.scale.as_ref().ok().copied());
        let scales = [scales[0]?, scales[1]?];
        let (stated_unit, is_closing) = stated_opening(openings);
        let opening_unit = options.opening_unit.unwrap_or(stated_unit);
        let is_closing = options.counted_from.map_or(is_closing, |end| end == CountedFrom::Open);
        let counted_from =
            is_closing.then(|| options.full_travel.map(|travel| travel.parts().0).or(opening_unit.full_travel()));
        if counted_from == Some(None) {
            remarks.lacks("full-travel", say::chart_counts_from_open());
        }
        if !remarks.missing.is_empty() {
            return None;
        }
        let factor = flow_unit.filter(|_| kind == Some(ValueKind::Kv)).unwrap_or(1.0);
        let is_overruled = stated_unit != OpeningUnit::Unknown && stated_unit != opening_unit;
        let said = [
            (opening_unit == OpeningUnit::Unknown).then(|| say::axis_taken_for_the_opening(axis_name(opening_axis))),
            is_overruled.then(|| say::given_opening_unit_contradicts(stated_unit.name())),
            (matches!(values.meaning, Meaning::Flow(_)) && kind != Some(ValueKind::Relative))
                .then(say::flow_taken_for_a_coefficient),
            kind.is_none().then(say::chart_coefficient_is_unknown),
            (factor != 1.0).then(|| say::chart_kv_converted(factor)),
            counted_from.flatten().map(|full| say::chart_openings_reversed(opening_unit.at(full))),
        ];
        said.into_iter().flatten().for_each(|remark| remarks.say(remark));
        Some(Self { opening_axis, scales, opening_unit, counted_from: counted_from.flatten(), kind, factor })
    }

    fn opening(&self, on_the_axis: f64) -> f64 {
        self.counted_from.map_or(on_the_axis, |full| Short(full - on_the_axis).rounded(12))
    }

    fn opening_at(&self, point: &TracedPoint) -> f64 {
        let scale = self.scales[0];
        let step = super::scale::round_step(scale.ends[1] - scale.ends[0], 100.0);
        self.opening(Short((scale.value(positions(point, self.opening_axis)[0]) / step).round() * step).rounded(12))
            .max(0.0)
    }

    /// Where a line leaves its axis steeply, a picture shows little more than that it is there. The line then starts later.
    fn trim_the_start(&self, readings: &mut Vec<Reading>) {
        let [openings, values] = self.scales;
        let Some(start) = readings.first().map(|first| openings.position(first.opening)) else { return };
        let is_too_unsure = |reading: &&Reading| {
            let spread = (values.position(reading.value + reading.uncertainty) - values.position(reading.value)).abs();
            spread > TOO_UNSURE * values.length()
                && (openings.position(reading.opening) - start).abs() < MOST_TRIMMED * openings.length()
        };
        let is_shut = self.is_shut(&readings[0], true);
        // A first value that is not told from zero would say that a shut valve leaks.
        let may_be_shut = readings[0].opening == 0.0 && readings[0].value < readings[0].uncertainty && !values.is_log;
        let (first, unsure) =
            (usize::from(is_shut), readings.iter().take_while(is_too_unsure).count().max(may_be_shut.into()));
        readings.drain(first.min(unsure)..unsure);
    }

    fn is_shut(&self, reading: &Reading, is_from_pixels: bool) -> bool {
        let most = (SHUT[usize::from(is_from_pixels)] * reading.uncertainty).min(MOST_SHUT * self.scales[1].range().1);
        reading.opening == 0.0 && reading.value < most && !self.scales[1].is_log
    }

    /// Says what makes a trace unsure, in terms of the opening.
    fn tell_doubts(&self, trace: &Trace, name: &str, remarks: &mut Remarks) {
        let at = |point: &TracedPoint| self.opening_unit.at(self.opening_at(point));
        for doubt in &trace.doubts {
            remarks.say(match doubt {
                TraceDoubt::Hidden(from, to) => say::curve_is_hidden(name, at(from), at(to)),
                TraceDoubt::MayBeSwapped(point) => say::curve_may_be_swapped(name, at(point)),
                TraceDoubt::ChangesPen(point) => say::curve_changes_its_pen(name, at(point)),
                _ => say::curve_name_is_unsure(name),
            });
        }
    }

    /// Says so if a curve leaves its frame, or if its trace in a picture stops in the open.
    fn tell_ends(&self, chart: &Chart, readings: &[Reading], name: &str, remarks: &mut Remarks) {
        let ([openings, values], [first, .., last]) = (self.scales, readings) else { return };
        let share_of = |scale: Scale, value: f64| {
            ((scale.position(value) - scale.position(scale.range().0)) / scale.length()).abs()
        };
        let marks = [&chart.across.marks, &chart.up.marks][self.opening_axis]
            .iter()
            .map(|&mark| share_of(openings, openings.value(mark)));
        let last_mark = marks.filter(|share| (0.9..0.99).contains(share)).fold(f64::NAN, f64::max).min(1.0);
        let (start, end) = (share_of(openings, first.opening), share_of(openings, last.opening));
        let is_whole = end > 1.0 - ENDS_EARLY
            || (end - last_mark).abs() < 0.25 * ENDS_EARLY
            || Some(last.opening) == self.opening_unit.full_travel();
        let is_at_an_edge = |reading: &Reading| !(0.01..0.99).contains(&share_of(values, reading.value));
        let at = |reading: &Reading| self.opening_unit.at(self.opening(reading.opening));
        match () {
            _ if is_whole => {}
            _ if is_at_an_edge(last) => remarks.say(say::curve_leaves_the_frame(name, at(last))),
            _ if chart.pixel.is_some() => remarks.say(say::trace_ends_in_the_open(name, at(last))),
            _ => {}
        }
        if chart.pixel.is_some() && start > STARTS_LATE && !is_at_an_edge(first) {
            remarks.say(say::trace_starts_in_the_open(name, at(first)));
        }
    }

    /// A trace's curve, and where its points are on the page. `None`, with the reason in `remarks`, if it cannot be a valve's.
    pub fn curve(
        &self,
        chart: &Chart,
        trace: &Trace,
        name: &str,
        options: &ReadOptions,
        remarks: &mut Remarks,
    ) -> Option<(ChartCurve, Vec<(f64, f64)>)> {
        let mut readings = Reader::new(trace, self.opening_axis, self.scales).readings();
        if chart.pixel.is_some() && !trace.is_of_points {
            self.trim_the_start(&mut readings);
        }
        self.tell_doubts(trace, name, remarks);
        self.tell_ends(chart, &readings, name, remarks);
        let on_the_page = |reading: &Reading| {
            let [along, value] = [self.scales[0].position(reading.opening), self.scales[1].position(reading.value)];
            if self.opening_axis == 0 { chart.on_page(along, value) } else { chart.on_page(value, along) }
        };
        let places = readings.iter().map(on_the_page).collect();
        readings.iter_mut().for_each(|reading| reading.opening = self.opening(reading.opening));
        readings.sort_by(|a, b| a.opening.total_cmp(&b.opening));
        // A line may stick out before the shut valve, but an axis of negative openings is meant so.
        let is_before_zero = |reading: &Reading| {
            reading.opening < 0.0 && -reading.opening < 0.03 * (self.scales[0].range().1 - self.scales[0].range().0)
        };
        if readings.first().is_some_and(is_before_zero) {
            readings.retain(|reading| reading.opening >= 0.0);
        }
        if readings.iter().any(|reading| reading.value < -2.0 * reading.uncertainty) || readings.len() < 2 {
            remarks.say(say::curve_is_below_zero(name, Value::option(super::axis::FLAGS[1 - self.opening_axis])));
            return None;
        }
        if let Some(first) = readings.first_mut().filter(|first| self.is_shut(first, chart.pixel.is_some())) {
            first.value = 0.0;
        }
        let falls = readings[readings.len() - 1].value < readings[0].value;
        remarks.say_if(falls && self.kind != Some(ValueKind::Zeta), || say::curve_falls(name));
        let bore = options.dn.filter(|_| self.kind == Some(ValueKind::Zeta));
        let point = |&Reading { opening, value, uncertainty }: &Reading| match bore {
            Some(bore) => (value > uncertainty).then(|| {
                ChartPoint::new(
                    opening,
                    kv_from_zeta(value, bore),
                    kv_from_zeta(value - uncertainty, bore) - kv_from_zeta(value, bore),
                )
            }),
            None => Some(ChartPoint::new(opening, self.factor * value.max(0.0), self.factor * uncertainty)),
        };
        let points: Vec<ChartPoint> = readings.iter().filter_map(point).collect();
        if let Some(bore) = bore {
            remarks.say(say::zeta_converted(1e3 * bore.metres()).about(name));
            remarks.say_if(points.len() < readings.len(), || {
                say::zeta_is_too_small_to_read(name, readings.len() - points.len())
            });
        }
        let kind = if bore.is_some() { Some(ValueKind::Kv) } else { self.kind };
        Some((ChartCurve::new(name, self.opening_unit, kind, points), places))
    }
}
