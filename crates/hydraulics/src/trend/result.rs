use serde::Serialize;
use valvefit_characterization::{Class, Warning, keywords};

use super::Log;

keywords! {
    /// What a trend's curve is of.
    ValueUnit {
        /// m³/h at 1 bar.
        Kv = "kv",
        /// The installed flow, in the log's own unit. It is no Kv.
        Flow = "flow",
    }
}

keywords! {
    /// What became of a row.
    Fate {
        /// It is part of the curve, or shows that the valve is shut.
        Used = "used",
        /// A reading or the time is missing, or is impossible.
        Missing = "missing",
        /// A sensor repeats one reading where it should not.
        Frozen = "frozen",
        /// The valve is open, but there is next to no flow or no pressure drop.
        Shutdown = "shutdown",
        /// The valve or the flow has not settled.
        Transient = "transient",
        /// It is not known from which side the valve came to this opening.
        UnknownDirection = "unknown-direction",
        /// It lies far from the other rows at its opening, or nearly alone there.
        Outlier = "outlier",
    }
}

/// How many rows were dropped for each [`Fate`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Dropped {
    pub missing: usize,
    pub frozen: usize,
    pub shutdown: usize,
    pub transient: usize,
    pub unknown_direction: usize,
    pub outlier: usize,
}

impl Dropped {
    /// Each reason with its count.
    pub fn counts(&self) -> [(Fate, usize); 6] {
        [
            (Fate::Missing, self.missing),
            (Fate::Frozen, self.frozen),
            (Fate::Shutdown, self.shutdown),
            (Fate::Transient, self.transient),
            (Fate::UnknownDirection, self.unknown_direction),
            (Fate::Outlier, self.outlier),
        ]
    }

    pub(super) fn add(&mut self, fate: Fate) {
        *match fate {
            Fate::Used => return,
            Fate::Missing => &mut self.missing,
            Fate::Frozen => &mut self.frozen,
            Fate::Shutdown => &mut self.shutdown,
            Fate::Transient => &mut self.transient,
            Fate::UnknownDirection => &mut self.unknown_direction,
            Fate::Outlier => &mut self.outlier,
        } += 1;
    }
}

/// The steady rows near one opening.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TrendPoint {
    /// In percent of travel. A rising signal needs half the backlash more for this value, and a falling one that much less.
    pub opening: f64,
    /// Their mean.
    pub value: f64,
    /// How many they are.
    pub rows: usize,
    /// Their standard deviation; `None` for one row, and for the shut valve.
    pub scatter_percent: Option<f64>,
    /// The value's uncertainty at about 95 %, from that scatter and from the valve's motion. It leaves out the meters' errors.
    pub uncertainty_percent: Option<f64>,
}

/// One row of a sample of the log, for charts.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Glimpse {
    /// Since the first row.
    pub seconds: f64,
    /// The signal.
    pub opening: f64,
    /// Kv or flow; NaN if the row has none.
    pub value: f64,
    /// What became of it.
    pub fate: Fate,
    /// Whether the valve's last move was with a rising signal.
    pub is_rising: bool,
}

/// What a log shows of its valve. A figure that it cannot show is `None`, and a warning says why.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trend {
    /// The valve's name.
    pub name: String,
    /// Where the log came from.
    pub source: String,
    /// What the curve's values are.
    pub value_unit: ValueUnit,
    /// The unit of the log's flow, if it is known.
    pub flow_unit: Option<String>,
    /// How far the signal travels on a reversal before the flow follows, in percent of travel.
    pub backlash_percent: Option<f64>,
    /// Its uncertainty at about 95 %, in the same unit.
    pub backlash_uncertainty_percent: Option<f64>,
    /// The time constant with which the flow follows, if the rows are close enough to show one.
    pub lag_s: Option<f64>,
    /// The signal at which the flow starts as the valve opens.
    pub flow_starts_percent: Option<f64>,
    /// The two signals of the log that it lies between.
    pub flow_starts_between_percent: Option<(f64, f64)>,
    /// The first and the last opening of the curve.
    pub travel_percent: (f64, f64),
    /// How much of the travel has points close enough together to show the curve.
    pub covered_percent: f64,
    /// The valve's class, if the curve is of Kv and covers most of the travel.
    pub class: Option<Class>,
    /// The usual deviation of a steady row from the curve.
    pub scatter_percent: f64,
    /// The number of rows that were used.
    pub used: usize,
    /// How many of those were taken while the valve was moving, for want of others.
    pub used_in_motion: usize,
    /// The number of the others.
    pub dropped: usize,
    /// The same for each reason.
    pub dropped_by_reason: Dropped,
    /// Midway between rising and falling travel, by ascending opening.
    pub curve: Vec<TrendPoint>,
    /// What was assumed, and what the log cannot show.
    pub warnings: Vec<Warning>,
    /// An even sample of its rows.
    #[serde(skip)]
    pub glimpses: Vec<Glimpse>,
}

impl Trend {
    pub(super) fn empty(log: &Log) -> Self {
        Self {
            name: log.name.clone(),
            source: log.source.clone(),
            value_unit: if log.dp_kpa.is_some() { ValueUnit::Kv } else { ValueUnit::Flow },
            flow_unit: log.flow_unit.clone(),
            backlash_percent: None,
            backlash_uncertainty_percent: None,
            lag_s: None,
            flow_starts_percent: None,
            flow_starts_between_percent: None,
            travel_percent: (0.0, 0.0),
            covered_percent: 0.0,
            class: None,
            scatter_percent: 0.0,
            used: 0,
            used_in_motion: 0,
            dropped: 0,
            dropped_by_reason: Dropped { missing: log.untimed, ..Dropped::default() },
            curve: Vec::new(),
            warnings: log.warnings.clone(),
            glimpses: Vec::new(),
        }
    }

    /// What the values are, for the head of a column or an axis: `Kv`, or such as `Flow (gpm)`.
    pub fn caption(&self) -> String {
        match (self.value_unit, &self.flow_unit) {
            (ValueUnit::Kv, _) => "Kv".to_owned(),
            (_, Some(unit)) => format!("Flow ({unit})"),
            (_, None) => "Flow".to_owned(),
        }
    }
}
