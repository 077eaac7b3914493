//! The table of signal against opening that makes a valve's flow follow its signal, as positioners and PLCs take it.

use valvefit_base::say;
use valvefit_characterization::{Short, Valve, Warning};

use crate::error::{out_of_range, require};
use crate::opening::{at_percent, percent_of};
use crate::{Error, installed_flow};

const MOST_POINTS: usize = 1001;
/// The error is looked for at this many signals between two points.
const PROBES: u32 = 50;

/// One point of a [`Characteriser`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct CharacteriserPoint {
    /// The signal, which is also the share of full flow.
    pub signal_percent: f64,
    /// In the table's unit.
    pub opening: f64,
    /// In percent of travel.
    pub opening_percent: f64,
    /// The coefficient that gives that flow, in the table's unit.
    pub value: f64,
    /// False where the table has no such flow. The point then lies on a straight line to the closed or the open valve.
    pub in_table: bool,
}

/// Points at even steps of the signal, with straight lines between them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Characteriser {
    /// From 0 to 100 %.
    pub points: Vec<CharacteriserPoint>,
    /// The furthest that the flow is off the signal, in percent of full flow, wherever the opening is in the table.
    pub worst_error_percent: f64,
    /// The authority that it is for.
    pub authority: f64,
    /// Cautions.
    pub warnings: Vec<Warning>,
}

impl Characteriser {
    /// Checks the settings on their own.
    pub fn validate(count: usize, authority: f64) -> Result<(), Error> {
        require("number of points", count as f64, "from 2 to 1001", (2..=MOST_POINTS).contains(&count))?;
        require("authority", authority, "above 0 and at most 1", authority > 0.0 && authority <= 1.0).map(drop)
    }

    /// With `count` points, for a valve of this authority. At 1 it is for the inherent curve.
    pub fn new(valve: &Valve, count: usize, authority: f64) -> Result<Self, Error> {
        Self::with_rated(valve, count, authority, None)
    }

    /// The same for a table that ends before full travel. `rated` is the fully open valve's coefficient, in the table's unit.
    pub fn with_rated(valve: &Valve, count: usize, authority: f64, rated: Option<f64>) -> Result<Self, Error> {
        Self::validate(count, authority)?;
        let (curve, model) = (valve.curve(), valve.model());
        let (least, most) = model.extremes();
        if !model.is_sound() || least >= most {
            return Err(Error::NoAnswer("a curve that turns or stays level cannot be linearised"));
        }
        let is_rising = model.value(model.range().0)? < model.value(model.range().1)?;
        let (closed, first) =
            if is_rising { (curve.travel().0, model.range().0) } else { (curve.travel().1, model.range().1) };
        let (open, last) =
            if is_rising { (curve.travel().1, model.range().1) } else { (curve.travel().0, model.range().0) };
        let stops_short = (last - closed) / (open - closed) < 1.0 - 1e-9;
        let kvs = rated.filter(|_| stops_short).unwrap_or(most);
        if kvs.is_nan() || kvs < most || kvs.is_infinite() {
            return Err(out_of_range(
                "Kvs",
                kvs,
                "at least the table's last value",
                say::kvs_below_the_table(kvs, most),
            ));
        }
        let point = |index: usize| {
            let signal = index as f64 / (count - 1) as f64;
            let value = kvs * (signal * (authority / (1.0 - (1.0 - authority) * signal * signal)).sqrt()).min(1.0);
            let on_the_line = || closed + (first - closed) * value / least;
            let solutions = model.openings_for(value);
            // On a plateau, the opening that is reached first.
            let found = if is_rising { solutions.first() } else { solutions.last() };
            let opening = found.copied().unwrap_or_else(|| match () {
                _ if value < least => on_the_line(),
                _ if value > most => last + (open - last) * (value - most) / (kvs - most),
                _ => first,
            });
            let signal_percent = Short(100.0 * signal).rounded(12);
            CharacteriserPoint {
                signal_percent,
                opening,
                opening_percent: percent_of(curve, opening),
                value,
                in_table: found.is_some(),
            }
        };
        let points: Vec<CharacteriserPoint> = (0..count).map(point).collect();
        let error = |(pair, probe): (&[CharacteriserPoint], u32)| {
            let between = |of: fn(&CharacteriserPoint) -> f64| {
                of(&pair[0]) + (of(&pair[1]) - of(&pair[0])) * f64::from(probe) / f64::from(PROBES)
            };
            let value = model.value(at_percent(curve, between(|own| own.opening_percent))).ok()?;
            Some((100.0 * installed_flow(authority, value / kvs) - between(|own| own.signal_percent)).abs())
        };
        let probes = points.windows(2).flat_map(|pair| (0..=PROBES).map(move |probe| (pair, probe)));
        let (share, at) =
            (|value: f64| 100.0 * installed_flow(authority, value / kvs), |opening| curve.opening_unit().at(opening));
        let of_the_top = match (stops_short, rated) {
            (true, None) => Some(say::full_flow_assumed(percent_of(curve, last))),
            (true, Some(_)) => Some(say::top_assumed(share(most), at(last))),
            (false, rated) => rated.map(|_| say::kvs_not_needed()),
        };
        let of_the_bottom = (least > 0.0).then(|| say::closure_assumed(share(least), at(first)));
        Ok(Self {
            authority,
            worst_error_percent: probes.filter_map(error).fold(0.0, f64::max),
            points,
            warnings: of_the_top.into_iter().chain(of_the_bottom).collect(),
        })
    }
}
