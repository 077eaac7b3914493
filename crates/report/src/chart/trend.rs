//! The charts of a plant log.

use valvefit_hydraulics::trend::{Fate, Glimpse, Trend};

use super::axis::Axis;
use super::kinds::{xs, ys};
use super::spec::{COLOURS, Chart, GREY, Mark, Panel, Series};

/// The units of the time axis, each for logs up to this many of it.
const UNITS: [(&str, f64, f64); 3] =
    [("Minutes", 60.0, 180.0), ("Hours", 3600.0, 96.0), ("Days", 86_400.0, f64::INFINITY)];

/// A wild reading must not flatten the rest, and is cut off.
fn value_axis(trend: &Trend) -> (Axis, f64) {
    let used = trend.glimpses.iter().filter(|own| own.fate == Fate::Used).map(|own| own.value);
    let top = used.chain(trend.curve.iter().map(|point| point.value)).fold(0.0, f64::max);
    (Axis::linear(trend.caption(), [0.0, top], 8), top)
}

pub(super) fn log(trend: &Trend) -> Chart {
    let length = trend.glimpses.last().map_or(0.0, |own| own.seconds);
    let (unit, seconds, _) = UNITS.into_iter().find(|unit| length <= unit.1 * unit.2).unwrap_or(UNITS[2]);
    let (y, top) = value_axis(trend);
    let of = |label: &str, colour, fates: &[Fate]| {
        let own = trend.glimpses.iter().filter(|own| fates.contains(&own.fate));
        let height = |own: &Glimpse| if own.value.is_nan() { 0.0 } else { own.value.clamp(0.0, top) };
        Series::new(label, Mark::Specks, colour, own.map(|own| (own.seconds / seconds, height(own))))
    };
    let series = vec![
        of("used", COLOURS[0], &[Fate::Used]),
        of("transient", COLOURS[4], &[Fate::Transient]),
        of("shutdown", COLOURS[6], &[Fate::Shutdown]),
        of("frozen", COLOURS[3], &[Fate::Frozen]),
        of("other", COLOURS[1], &[Fate::Missing, Fate::UnknownDirection, Fate::Outlier]),
    ];
    let signal = vec![Series::new(
        "",
        Mark::Tagged(0),
        GREY,
        trend.glimpses.iter().map(|own| (own.seconds / seconds, own.opening)),
    )];
    let below = Panel { y: Axis::linear("Signal (%)", ys(&signal), 4), series: signal };
    Chart {
        below: Some(below),
        ..Chart::new("The log, and what was dropped", Axis::linear(unit, xs(&series), 10), y, series)
    }
}

pub(super) fn curve(trend: &Trend) -> Chart {
    let of = |label: &str, colour, is_rising: bool| {
        let own = trend.glimpses.iter().filter(|own| own.fate == Fate::Used && own.is_rising == is_rising);
        Series::new(label, Mark::Specks, colour, own.map(|own| (own.opening, own.value)))
    };
    let points = || trend.curve.iter().map(|point| (point.opening, point.value));
    let series = vec![
        of("rising", COLOURS[5], true),
        of("falling", COLOURS[4], false),
        Series::new("midway", Mark::Line, COLOURS[6], points()),
        Series::new("", Mark::Dots, COLOURS[6], points()),
    ];
    Chart::new(
        if trend.used_in_motion > 0 { "Used rows, and the curve" } else { "Steady rows, and the curve" },
        Axis::linear("Signal (%)", xs(&series), 10),
        value_axis(trend).0,
        series,
    )
}
