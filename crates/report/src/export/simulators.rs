//! Valves as the tables that network simulators interpolate.

use minijinja::{Value, context};
use valvefit_characterization::{Model, Short, Trend, Valve};
use valvefit_hydraulics::{Length, kv_from_zeta};

use super::{ExportOptions, NetworkUnits, Subject};
use crate::Error;

/// How far a straight line between two points may be from the model. The loss is off by twice that.
const CHORD_ERROR: f64 = 1e-3;
/// For Akima's spline: the ratio of neighbouring slopes, the share of a chord that a corner may cost, the longest chord,
/// and the slope that stands for a level stretch.
const GREATEST_BEND: f64 = 1.9;
const CUT: f64 = 0.03;
const LONGEST_CHORD: f64 = 0.02;
const LEAST_SLOPE: f64 = 1e-4;
/// Metres of water for one bar.
const BAR_IN_METRES: f64 = 10.197_162;
/// EPANET limits a PCV's loss to 1e8 ft at 1 ft³/s, which is that of this Kv.
const LEAST_KV_OF_A_PCV: f64 = 0.059;

fn text(number: f64) -> String {
    format!("{:.9}", Short(number))
}

/// Share of travel and value, at points close enough for linear interpolation.
fn polyline(valve: &Valve) -> Result<Vec<(f64, f64)>, Error> {
    fn refine(model: &Model, from: (f64, f64), to: (f64, f64), depth: u8, points: &mut Vec<(f64, f64)>) {
        let at = |share: f64| {
            (from.0 + share * (to.0 - from.0), model.value(from.0 + share * (to.0 - from.0)).unwrap_or(from.1))
        };
        let off = |share: f64| (from.1 + share * (to.1 - from.1) - at(share).1).abs() > CHORD_ERROR * at(share).1;
        if depth > 0 && [0.25, 0.5, 0.75].into_iter().any(off) {
            refine(model, from, at(0.5), depth - 1, points);
            refine(model, at(0.5), to, depth - 1, points);
        } else {
            points.push(to);
        }
    }
    if !valve.model().is_sound() || valve.characteristic().trend() != Trend::Rising {
        return Err(Error::Unsuitable("this target needs a curve that rises with the opening"));
    }
    let coarse = valve.model().sample_with_knees(11);
    let mut points = vec![coarse[0]];
    coarse.windows(2).for_each(|pair| refine(valve.model(), pair[0], pair[1], 7, &mut points));
    let (start, end) = valve.curve().travel();
    Ok(points.into_iter().map(|(x, value)| ((x - start) / (end - start), value)).collect())
}

pub(super) fn epanet(subject: &Subject, options: &ExportOptions, notes: &mut Vec<String>) -> Result<Value, Error> {
    let (valve, scale) = (subject.valve, subject.scale.clone()?);
    let mut points = polyline(valve)?;
    let (first, last) = (points[0], points[points.len() - 1]);
    if first.0 > 0.0 {
        notes.push(format!(
            "below {} % open the table has no data, and the curve runs straight to zero",
            Short(100.0 * first.0)
        ));
        points.insert(0, (0.0, 0.0));
    }
    if last.0 < 1.0 {
        notes
            .push(format!("above {} % open the table has no data, and the curve is held level", Short(100.0 * last.0)));
        points.push((1.0, last.1));
    }
    let (start, end) = valve.curve().travel();
    let opening = options.opening.map_or(Ok(valve.model().range().1), |opening| opening.on(valve.curve()))?;
    let (kv, kvs) = (scale * valve.model().value(opening).map_err(valvefit_hydraulics::Error::from)?, scale * last.1);
    if kv <= 0.0 {
        return Err(Error::Unsuitable("the valve is shut at this opening, so it has no head-loss curve"));
    }
    let least =
        valve.curve().values().iter().filter(|&&value| value > 0.0).fold(kv, |least, value| least.min(scale * value));
    if least < LEAST_KV_OF_A_PCV && !options.gpv_only {
        notes.push(format!(
        "EPANET gives a PCV no more loss than that of Kv {LEAST_KV_OF_A_PCV}, and this valve goes down to Kv {}; there the PCV loses too little, so use the GPV",
        Short(least)
    ));
    }
    let units = options.network_units.unwrap_or(NetworkUnits::Cmh);
    // Any diameter gives the same loss, as long as the loss coefficient refers to it.
    let diameter = valve.curve().nominal_size().unwrap_or((10.0 * kvs.sqrt()).ceil());
    let loss_coefficient = (kv_from_zeta(1.0, Length::from_metres(diameter / 1e3)) / kvs).powi(2);
    // Steps of 10 % in flow keep the chords within 0.25 % of the parabola, from 0.1 Pa to 25 bar.
    let shares = std::iter::once(0.0).chain((-73..=17).map(|step| 1.1_f64.powi(step)));
    Ok(context! {
        diameter => text(units.diameter(diameter)),
        loss_coefficient => text(loss_coefficient),
        percent => text(100.0 * (opening - start) / (end - start)),
        demand => text(units.flow(0.3 * kv)),
        pcv => points.iter().map(|&(travel, value)| [text(100.0 * travel), text(100.0 * value / last.1)]).collect::<Vec<_>>(),
        gpv => shares.map(|share| [text(units.flow(share * kv)), text(units.head(BAR_IN_METRES * share * share))]).collect::<Vec<_>>(),
    })
}

/// Cuts the corner at `middle` until no slope is more than [`GREATEST_BEND`] times its neighbour's, and adds the points.
fn round_corner(points: &mut Vec<(f64, f64)>, before: (f64, f64), middle: (f64, f64), after: (f64, f64)) {
    let [left, right] = [(before, middle), (middle, after)].map(|(from, to)| (to.1 - from.1) / (to.0 - from.0));
    if left.max(right) <= GREATEST_BEND * left.min(right) {
        return points.push(middle);
    }
    // With this ratio between its two sides, the cut has the geometric mean of the slopes.
    let ratio = (left / right).sqrt();
    let back = CUT * (middle.0 - before.0).min((after.0 - middle.0) / ratio);
    let (start, end) =
        ((middle.0 - back, middle.1 - left * back), (middle.0 + ratio * back, middle.1 + right * ratio * back));
    round_corner(points, before, start, end);
    round_corner(points, start, end, after);
}

/// Points through which Akima's spline rises all the way, from above zero to exactly 1. Its slope at a point lies between
/// those of the chords on either side, so it cannot turn where these are alike.
fn for_akima(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut rising = vec![(0.0, points[0].1.max(LEAST_SLOPE * 1e-2))];
    for pair in points.windows(2) {
        let (from, step) = (rising[rising.len() - 1], pair[1].0 - pair[0].0);
        let to = (pair[1].0, pair[1].1.max(from.1 + LEAST_SLOPE * step));
        // Short chords keep the spline on a long straight line.
        let parts = (step / LONGEST_CHORD).ceil();
        rising.extend(
            (1..=parts as u32)
                .map(|part| f64::from(part) / parts)
                .map(|share| (to.0 - (1.0 - share) * step, to.1 - (1.0 - share) * (to.1 - from.1))),
        );
    }
    let (mut rounded, last) = (vec![rising[0]], rising[rising.len() - 1]);
    rising.windows(3).for_each(|three| round_corner(&mut rounded, three[0], three[1], three[2]));
    rounded.into_iter().chain([last]).map(|(y, phi)| (y, phi / last.1)).collect()
}

pub(super) fn modelica(subject: &Subject, notes: &mut Vec<String>) -> Result<Value, Error> {
    let mut points = polyline(subject.valve)?;
    let (first, last) = (points[0], points[points.len() - 1]);
    if first.0 > 0.0 {
        notes.push(format!(
            "below y = {} the table has no data, and the curve runs straight to a small leakage",
            Short(first.0 / last.0)
        ));
        points.insert(0, (0.0, (1e-4 * last.1).min(0.5 * first.1)));
    }
    if last.0 < 1.0 {
        notes.push(format!("y = 1 is the table's last opening, at {} % of the travel", Short(100.0 * last.0)));
    }
    let shares: Vec<(f64, f64)> = points.iter().map(|point| (point.0 / last.0, point.1 / last.1)).collect();
    // The points of a cut corner lie close together, and need their digits.
    let written = |number: f64| format!("{:.14}", Short(number));
    let (y, phi): (Vec<String>, Vec<String>) =
        for_akima(&shares).into_iter().map(|(y, phi)| (written(y), written(phi))).unzip();
    Ok(context! { y, phi, kvs => subject.scale.as_ref().ok().map(|scale| text(scale * last.1)) })
}
