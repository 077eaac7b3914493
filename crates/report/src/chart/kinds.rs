//! What each kind of chart shows.

use valvefit_base::Voice;
use valvefit_characterization::{
    Class, CoefficientUnit, Curve, Method, Revision, Short, Trend, Valve, ValveScore, compare,
};
use valvefit_hydraulics::flowtest::{Declared, FlowPoint, FlowTest, Sweep};
use valvefit_hydraulics::{Candidate, installed_flow, installed_gain};

use super::axis::Axis;
use super::spec::{COLOURS, Chart, GREY, Mark, Panel, Series};

const SAMPLES: usize = 73;
const MOST_DOTS: usize = 300;
const BLUE: usize = 0;
const RED: usize = 1;
const BLACK: usize = 6;

pub(super) fn xs(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().flat_map(|series| &series.points).map(|point| point.0)
}

pub(super) fn ys(series: &[Series]) -> impl Iterator<Item = f64> {
    series.iter().filter(|series| series.mark != Mark::Band).flat_map(|series| &series.points).map(|point| point.1)
}

/// A valve's name on a chart, which says if its table is no longer the maker's.
fn marked(name: impl std::fmt::Display, curve: &Curve) -> String {
    format!("{name}{}", if curve.corrections().next().is_some() { " (corrected)" } else { "" })
}

fn title(curve: &Curve) -> String {
    marked(curve.identity(), curve)
}

pub(super) fn fit(valve: &Valve) -> Chart {
    let line = valve.model().sample_with_knees(SAMPLES);
    let openings: Vec<f64> = line.iter().map(|point| point.0).collect();
    let band = valve.confidence_band(&openings, 0.95).unwrap_or_default();
    let edges = openings.iter().zip(&band);
    let outline = edges.clone().map(|(&x, edge)| (x, edge.0)).chain(edges.rev().map(|(&x, edge)| (x, edge.1)));
    let every = valve.points().len().div_ceil(MOST_DOTS);
    let kept = || valve.points().filter(|point| !point.excluded).step_by(every);
    let excluded = valve.points().filter(|point| point.excluded).take(MOST_DOTS);
    let series = vec![
        Series::new("95 % band", Mark::Band, COLOURS[BLUE], outline),
        Series::new("fit", Mark::Line, COLOURS[BLUE], line),
        Series::new(
            if every > 1 { format!("table, 1 point in {every}") } else { "table".into() },
            Mark::Dots,
            COLOURS[BLACK],
            kept().map(|point| (point.opening, point.value)),
        ),
        Series::new("excluded", Mark::Crosses, COLOURS[RED], excluded.map(|point| (point.opening, point.value))),
    ];
    let errors = Series::new(
        "",
        Mark::Dots,
        COLOURS[BLACK],
        kept().filter_map(|point| Some((point.opening, 100.0 * (point.fitted? / point.value - 1.0)))),
    );
    let reach = 1.2 * errors.points.iter().fold(0.01, |most, point| point.1.abs().max(most));
    let zero = Series::new("", Mark::Tagged(0), GREY, <[f64; 2]>::from(valve.model().range()).map(|x| (x, 0.0)));
    let x = Axis::linear(valve.curve().opening_unit().caption(), xs(&series), 10);
    // A band that is wider than the curve is high would flatten it, and is cut off.
    let top = ys(&series).fold(0.0, f64::max);
    let edges = band.iter().flat_map(|edge| [edge.0, edge.1.min(1.5 * top)]);
    let y = Axis::linear(valve.curve().coefficient_unit().caption(), ys(&series).chain(edges).chain([0.0]), 8);
    let below = Panel { y: Axis::linear("Error (%)", [-reach, reach], 5), series: vec![zero, errors] };
    Chart { below: Some(below), ..Chart::new(title(valve.curve()), x, y, series) }
}

/// The model in percent of travel and of Kvs.
fn shares(valve: &Valve) -> impl Iterator<Item = (f64, f64)> {
    let ((start, end), kvs) = (valve.curve().travel(), valve.characteristic().kvs());
    valve
        .model()
        .sample_with_knees(SAMPLES)
        .into_iter()
        .map(move |(x, value)| (100.0 * (x - start) / (end - start), 100.0 * value / kvs))
}

fn in_percent(title: String, caption: &str, series: Vec<Series>) -> Chart {
    let y = Axis::linear(caption, ys(&series).chain([0.0, 100.0]), 8);
    Chart::new(title, Axis::linear("Travel (%)", [0.0, 100.0], 8), y, series)
}

pub(super) fn relative(valves: &[&Valve]) -> Chart {
    let own = valves
        .first()
        .map(|valve| valve.characteristic())
        .filter(|kind| valves.len() == 1 && kind.class() == Class::EqualPercentage);
    let rangeability = own.map_or(50.0, |kind| Short(kind.rangeability()).rounded(2));
    let falling = valves.iter().all(|valve| valve.characteristic().trend() == Trend::Falling);
    let law = |label: String, tag: usize, phi: &dyn Fn(f64) -> f64| {
        let travel = (0..=24).map(|step| f64::from(step) / 24.0).map(|share| share * share * (2.0 - share));
        Series::new(
            label,
            Mark::Tagged(tag),
            GREY,
            travel.map(|h| (100.0 * if falling { 1.0 - h } else { h }, 100.0 * phi(h))),
        )
    };
    // A law's name goes where the valves' own curves leave it the most room.
    let curves: Vec<(f64, f64)> = valves.iter().flat_map(|valve| shares(valve)).collect();
    let placed = |label: String, phi: &dyn Fn(f64) -> f64| {
        let points = law(String::new(), 0, phi).points;
        let room = |&tag: &usize| {
            curves
                .iter()
                .map(|point| (0.3 * (point.0 - points[tag].0)).hypot(point.1 - points[tag].1))
                .fold(f64::INFINITY, f64::min) as i64
        };
        law(label, (6..=20).filter(|&tag| points[tag].1 > 3.0).max_by_key(room).unwrap_or(20), phi)
    };
    let mut series = vec![
        placed("quick-opening".into(), &f64::sqrt),
        placed("linear".into(), &|h| h),
        placed(format!("equal %, R {}", Short(rangeability)), &|h| rangeability.powf(h - 1.0)),
    ];
    series.extend(valves.iter().zip(COLOURS).map(|(valve, colour)| {
        Series::new(marked(crate::names::name_among(valve, valves), valve.curve()), Mark::Line, colour, shares(valve))
    }));
    in_percent("Relative curve over the ideal laws".into(), "Share of Kvs (%)", series)
}

/// The points and the formula of every size of a series. With more sizes than colours, each is named at its line.
pub(super) fn sizes(valves: &[&Valve]) -> Chart {
    const SAMPLES: usize = 81;
    let mut series = Vec::new();
    for ((position, valve), colour) in valves.iter().enumerate().zip(COLOURS.into_iter().cycle()) {
        let points = Series::new(
            "",
            Mark::Dots,
            colour,
            valve.points().map(|own| (own.opening, own.value)).filter(|own| own.1 > 0.0),
        );
        let least = points.points.iter().map(|point| point.1).fold(f64::INFINITY, f64::min);
        let line: Vec<_> = valve.model().sample(SAMPLES).into_iter().filter(|point| point.1 > 0.9 * least).collect();
        // Neighbours' names stand at different openings.
        let tag = line.len() * (4 + 2 * (position % 3)) / 10;
        let mark = if valves.len() > COLOURS.len() { Mark::Tagged(tag) } else { Mark::Line };
        let label = valve.identity().size().map_or(valve.name().to_owned(), |size| size.to_string());
        let is_told_by_size =
            valves.iter().filter(|other| other.identity().size() == valve.identity().size()).count() == 1;
        let label = marked(if is_told_by_size { &label } else { valve.name() }, valve.curve());
        series.extend([Series::new(label, mark, colour, line), points]);
    }
    let all = || series.iter().flat_map(|own| &own.points);
    let captions = valves
        .first()
        .map(|valve| (valve.curve().opening_unit().caption(), valve.curve().coefficient_unit().caption()));
    let (across, up) = captions.unwrap_or_default();
    let (x, y) =
        (Axis::linear(across, all().map(|point| point.0), 10), Axis::logarithmic(up, all().map(|point| point.1)));
    Chart::new("The table's points and the formula", x, y, series)
}

pub(super) fn terms(of: &valvefit_characterization::Series) -> Chart {
    /// A smaller error, in percent, is only that of rounding, and is drawn at this.
    const LEAST_ERROR: f64 = 0.001;
    let mut series = Vec::new();
    for (label, colour, is_worst) in [("worst size", COLOURS[RED], true), ("median size", COLOURS[BLUE], false)] {
        let errors = of
            .by_terms
            .iter()
            .map(|trial| (trial.terms as f64, 100.0 * if is_worst { trial.worst_error } else { trial.median_error }));
        let errors = errors.map(|(terms, error)| (terms, error.max(LEAST_ERROR)));
        series.extend([
            Series::new(label, Mark::Line, colour, errors.clone()),
            Series::new("", Mark::Dots, colour, errors),
        ]);
    }
    let (x, y) = (Axis::whole("Terms", xs(&series)), Axis::logarithmic("Larger error (%)", ys(&series)));
    Chart::new("The error with fewer and more terms", x, y, series)
}

pub(super) fn installed(valve: &Valve) -> Chart {
    let at = |(authority, colour): (f64, _)| {
        let flows = shares(valve).map(|(travel, share)| (travel, 100.0 * installed_flow(authority, share / 100.0)));
        Series::new(format!("authority {authority}"), Mark::Line, colour, flows)
    };
    in_percent(
        format!("{}: installed", title(valve.curve())),
        "Share of full flow (%)",
        [0.1, 0.25, 0.5, 1.0].into_iter().zip(COLOURS).map(at).collect(),
    )
}

pub(super) fn degree(valve: &Valve) -> Chart {
    const FLOOR: f64 = 1e-3;
    let scores = compare(&[valve.curve()], &Method::degrees()).valves.concat();
    let errors = |error: fn(&ValveScore) -> Option<f64>| {
        scores.iter().filter_map(move |score| Some(((score.coefficients - 1) as f64, error(score)?.max(FLOOR))))
    };
    let falling = scores
        .iter()
        .filter(|score| score.falling)
        .map(|score| ((score.coefficients - 1) as f64, score.worst_point.max(FLOOR)));
    let series = vec![
        Series::new("worst point", Mark::Line, COLOURS[BLUE], errors(|score| Some(score.worst_point))),
        Series::new("", Mark::Dots, COLOURS[BLUE], errors(|score| Some(score.worst_point))),
        Series::new("left out", Mark::Line, COLOURS[4], errors(|score| score.loo)),
        Series::new("", Mark::Dots, COLOURS[4], errors(|score| score.loo)),
        Series::new("formula falls", Mark::Crosses, COLOURS[BLACK], falling),
    ];
    let x = Axis::linear(
        "Degree of the free polynomial",
        xs(&series).chain([0.0, 2.0]),
        scores.len().clamp(3, 11) as u8 + 1,
    );
    let y = Axis::logarithmic("Error (%)", ys(&series));
    Chart::new(format!("{}: error against degree", title(valve.curve())), x, y, series)
}

/// Both tables of a valve in the units of the new one, with straight lines between their points.
pub(super) fn revision(Revision { old, new, changes, .. }: &Revision) -> Chart {
    let (was, is) = (old.points_in_units_of(new), new.points_in_units_of(new));
    let changed = changes.points.iter().filter_map(|point| Some((point.opening, point.new.or(point.old)?)));
    let series = vec![
        Series::new("old", Mark::Dashed(6, 3), GREY, was.clone()),
        Series::new("", Mark::Dots, GREY, was),
        Series::new("new", Mark::Line, COLOURS[BLUE], is.clone()),
        Series::new("", Mark::Dots, COLOURS[BLUE], is),
        Series::new("changed", Mark::Crosses, COLOURS[RED], changed),
    ];
    let x = Axis::linear(new.opening_unit().caption(), xs(&series), 10);
    let y = Axis::linear(new.coefficient_unit().caption(), ys(&series).chain([0.0]), 8);
    Chart::new(title(new), x, y, series)
}

pub(super) fn duty(valve: &Valve, candidate: &Candidate) -> Chart {
    let line = valve.model().sample_with_knees(SAMPLES);
    let gain = |x: f64| Some((x, installed_gain(valve, candidate.authority.unwrap_or(1.0), x)?));
    let mut series = vec![Series::new("", Mark::Line, COLOURS[BLUE], line.clone())];
    let mut gains = vec![Series::new("", Mark::Line, GREY, line.iter().filter_map(|point| gain(point.0)))];
    let cases = [
        ("minimum", 2, candidate.minimum.as_ref()),
        ("normal", RED, Some(&candidate.normal)),
        ("maximum", BLACK, candidate.maximum.as_ref()),
    ];
    for (case, colour, x) in
        cases.into_iter().filter_map(|(case, colour, point)| Some((case, COLOURS[colour], point?.opening?)))
    {
        series.push(Series::new(case, Mark::Spots, colour, valve.model().value(x).map(|value| (x, value))));
        gains.push(Series::new("", Mark::Spots, colour, gain(x)));
    }
    let x = Axis::linear(valve.curve().opening_unit().caption(), xs(&series), 10);
    let y = Axis::linear(valve.curve().coefficient_unit().caption(), ys(&series).chain([0.0]), 8);
    let title =
        if candidate.authority.is_some() { "Curve and installed gain" } else { "Curve, and gain at a constant drop" };
    Chart {
        below: Some(Panel { y: Axis::linear("Gain", ys(&gains).chain([0.0]), 4), series: gains }),
        ..Chart::new(marked(title, valve.curve()), x, y, series)
    }
}

/// A line through the points of each sweep, or through all if they are one curve.
fn sweeps(test: &FlowTest, height: fn(&FlowPoint) -> f64) -> Vec<Series> {
    let line = |sweep: Option<Sweep>, colour: usize| {
        let own = test.points.iter().filter(|point| !point.dropped && sweep.is_none_or(|_| point.direction == sweep));
        let mut points: Vec<(f64, f64)> = own.map(|point| (point.flow_m3h, height(point))).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        [
            Series::new(sweep.map_or("", Sweep::name), Mark::Line, COLOURS[colour], points.clone()),
            Series::new("", Mark::Dots, COLOURS[colour], points),
        ]
    };
    match test.two_curves {
        true => [line(Some(Sweep::Rising), BLUE), line(Some(Sweep::Falling), RED)].concat(),
        false => line(None, BLUE).into(),
    }
}

pub(super) fn kv_against_flow(test: &FlowTest, voice: &Voice) -> Chart {
    let series = sweeps(test, |point| point.kv);
    let (x, y) = (
        Axis::linear("Flow Q (m³/h)", xs(&series), 10),
        Axis::linear("Kv (m³/h at 1 bar)", ys(&series).chain([0.0]), 8),
    );
    Chart::new(voice.phrase("{}: Kv against flow", &[&test.identity().to_string()]), x, y, series)
}

pub(super) fn flow_test(test: &FlowTest, voice: &Voice) -> Chart {
    let points = |dropped: bool| {
        test.points.iter().filter(move |point| point.dropped == dropped).map(|point| (point.flow_m3h, point.dp_kpa))
    };
    let law = test.loss_coefficient.zip(test.exponent);
    let mut line: Vec<(f64, f64)> =
        points(false).filter_map(|(flow, _)| law.map(|(factor, power)| (flow, factor * flow.powf(power)))).collect();
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    let fitted = vec![
        Series::new(
            law.map_or(String::new(), |(factor, power)| format!("Δp = {}·Q^{}", Short(factor), Short(power))),
            Mark::Line,
            COLOURS[BLUE],
            line,
        ),
        Series::new("measured", Mark::Dots, COLOURS[BLACK], points(false)),
    ];
    let mut series = if test.two_curves || test.moving_disc { sweeps(test, |point| point.dp_kpa) } else { fitted };
    series.push(Series::new("dropped", Mark::Crosses, COLOURS[RED], points(true)));
    let (x, y) = (
        Axis::logarithmic("Flow Q (m³/h)", xs(&series)),
        Axis::logarithmic("Valve pressure drop Δp (kPa)", ys(&series)),
    );
    Chart::new(voice.phrase("{}: pressure drop", &[&test.identity().to_string()]), x, y, series)
}

pub(super) fn measured_curve(tests: &[FlowTest], voice: &Voice) -> Chart {
    let declared: Vec<(f64, Declared)> = tests.iter().filter_map(|test| test.opening.zip(test.declared)).collect();
    let unit = declared.first().map_or(CoefficientUnit::Kv, |(_, declared)| declared.coefficient_unit);
    let scale = unit.in_kv().unwrap_or(1.0);
    let opened = || tests.iter().filter_map(|test| Some((test.opening?, test.kv / scale, test.kv_uncertainty / scale)));
    let bar = |(x, value, spread): (f64, f64, f64)| {
        Series::new("", Mark::Line, COLOURS[BLACK], [(x, value - spread), (x, value + spread)])
    };
    let mut line: Vec<(f64, f64)> = declared.iter().map(|(x, declared)| (*x, declared.kv / scale)).collect();
    line.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut series = vec![Series::new("declared", Mark::Line, COLOURS[BLUE], line)];
    series.extend(opened().map(bar));
    series.push(Series::new(
        "measured ± uncertainty",
        Mark::Dots,
        COLOURS[BLACK],
        opened().map(|(x, value, _)| (x, value)),
    ));
    let (x, y) = (
        Axis::linear(tests[0].opening_unit.caption(), xs(&series), 10),
        Axis::linear(unit.caption(), ys(&series).chain([0.0]), 8),
    );

    let below = declared.first().map(|(_, Declared { tolerance_percent, .. })| {
        let ends = [xs(&series).fold(f64::INFINITY, f64::min), xs(&series).fold(f64::NEG_INFINITY, f64::max)];
        let limit = |level: f64| Series::new("", Mark::Line, COLOURS[RED], ends.map(|x| (x, level)));
        let mut series = vec![limit(*tolerance_percent), limit(-tolerance_percent)];
        series.extend(
            declared.iter().map(|(x, declared)| bar((*x, declared.deviation_percent, declared.uncertainty_percent))),
        );
        series.push(Series::new(
            "",
            Mark::Dots,
            COLOURS[BLACK],
            declared.iter().map(|(x, declared)| (*x, declared.deviation_percent)),
        ));
        let reach = 1.15 * ys(&series).fold(0.0, |most, level| level.abs().max(most));
        Panel { y: Axis::linear("Deviation (%)", [-reach, reach], 5), series }
    });
    let title =
        voice.phrase("{}: {} against opening", &[&tests[0].identity().to_string(), unit.symbol().unwrap_or("Kv")]);
    Chart { below, ..Chart::new(title, x, y, series) }
}
