//! Valves as the tables that network simulators interpolate.

use minijinja::{Value, context};
use valvefit_characterization::{Model, Short, Trend, Valve};
use valvefit_hydraulics::{Length, kv_from_zeta};

use super::{ExportOptions, Subject};
use crate::Error;

/// How far a straight line between two points may be from the model. The loss is off by twice that.
const CHORD_ERROR: f64 = 1e-3;
/// Metres of water for one bar.
const BAR_IN_METRES: f64 = 10.197_162;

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
    // Any diameter gives the same loss, as long as the loss coefficient refers to it.
    let diameter = valve.curve().nominal_size().unwrap_or((10.0 * kvs.sqrt()).ceil());
    let loss_coefficient = (kv_from_zeta(1.0, Length::from_metres(diameter / 1e3)) / kvs).powi(2);
    // Steps of 10 % in flow keep the chords within 0.25 % of the parabola, from 0.1 Pa to 25 bar.
    let shares = std::iter::once(0.0).chain((-73..=17).map(|step| 1.1_f64.powi(step)));
    Ok(context! {
        diameter => text(diameter),
        loss_coefficient => text(loss_coefficient),
        percent => text(100.0 * (opening - start) / (end - start)),
        demand => text(0.3 * kv),
        pcv => points.iter().map(|&(travel, value)| [text(100.0 * travel), text(100.0 * value / last.1)]).collect::<Vec<_>>(),
        gpv => shares.map(|share| [text(share * kv), text(BAR_IN_METRES * share * share)]).collect::<Vec<_>>(),
    })
}

pub(super) fn modelica(subject: &Subject, notes: &mut Vec<String>) -> Result<Value, Error> {
    const STEP: f64 = 1e-8;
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
    // The library wants φ to start above zero, to rise strictly and to end at exactly 1.
    let mut phi: Vec<f64> =
        points.iter().enumerate().map(|(index, point)| (point.1 / last.1).max(STEP * (index + 1) as f64)).collect();
    for index in (1..phi.len()).rev() {
        phi[index - 1] = phi[index - 1].min(phi[index] - STEP);
    }
    Ok(context! {
        y => points.iter().map(|point| text(point.0 / last.0)).collect::<Vec<_>>(),
        phi => phi.into_iter().map(text).collect::<Vec<_>>(),
        kvs => subject.scale.as_ref().ok().map(|scale| text(scale * last.1)),
    })
}
