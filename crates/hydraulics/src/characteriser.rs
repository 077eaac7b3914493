//! The table of signal against opening that makes a valve's flow follow its signal, as positioners and PLCs take it.

use valvefit_base::say;
use valvefit_characterization::{Short, Valve, Warning};

use crate::error::require;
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
    /// False where the flow is less than any in the table. The point then lies on a straight line to the closed valve.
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
        Self::validate(count, authority)?;
        let (curve, model) = (valve.curve(), valve.model());
        let (least, kvs) = model.extremes();
        if !model.is_sound() || least >= kvs {
            return Err(Error::NoAnswer("a curve that turns or stays level cannot be linearised"));
        }
        let is_rising = model.value(model.range().0)? < model.value(model.range().1)?;
        let (closed, first) =
            if is_rising { (curve.travel().0, model.range().0) } else { (curve.travel().1, model.range().1) };
        let point = |index: usize| {
            let signal = index as f64 / (count - 1) as f64;
            let value = kvs * (signal * (authority / (1.0 - (1.0 - authority) * signal * signal)).sqrt()).min(1.0);
            let on_the_line = || closed + (first - closed) * value / least;
            let solutions = model.openings_for(value);
            // On a plateau, the opening that is reached first.
            let found = if is_rising { solutions.first() } else { solutions.last() };
            let opening = found.copied().unwrap_or_else(|| if value < least { on_the_line() } else { first });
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
        let warning = (least > 0.0).then(|| {
            say::closure_assumed(100.0 * installed_flow(authority, least / kvs), curve.opening_unit().at(first))
        });
        Ok(Self {
            worst_error_percent: probes.filter_map(error).fold(0.0, f64::max),
            points,
            warnings: warning.into_iter().collect(),
        })
    }
}
