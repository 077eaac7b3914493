use valvefit_characterization::Warning;

use super::motion::without_noise;
use super::search::Search;
use super::steady::Steady;
use super::{Fate, Trend, coefficient, findings, quantile, sampled, screen};
use crate::error::require;
use crate::{Error, FluidSpec, Installation};

/// Fewer rows than this show no curve.
const FEWEST_ROWS: usize = 5;
/// After this many usual steps without a reading, the valve may have been anywhere.
const LONGEST_GAP: f64 = 20.0;

/// Signals on one clock. A reading that is missing is NaN.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Log {
    /// The valve's name.
    pub name: String,
    /// Where the log came from.
    pub source: String,
    /// In ascending order, from any origin.
    pub seconds: Vec<f64>,
    /// The signal or the position, in percent of travel.
    pub opening: Vec<f64>,
    /// The flow, in its own unit.
    pub flow: Vec<f64>,
    /// That unit, such as `gpm`. Kv needs it.
    pub flow_unit: Option<String>,
    /// The drop across the valve, which makes the curve one of Kv.
    pub dp_kpa: Option<Vec<f64>>,
    /// The absolute inlet pressure.
    pub p1_kpa_abs: Option<Vec<f64>>,
    /// The fluid's temperature, which outranks one that is stated for the whole log.
    pub temperature_c: Option<Vec<f64>>,
    /// How many more rows had no time that could be read.
    pub untimed: usize,
    /// What its reader had to assume.
    pub warnings: Vec<Warning>,
}

/// The rows that the search and the curve work on.
pub(super) struct Rows {
    pub seconds: Vec<f64>,
    /// It rises with the flow.
    pub signal: Vec<f64>,
    /// Kv, or else the flow.
    pub value: Vec<f64>,
    pub fates: Vec<Fate>,
    /// The usual time between two rows, and the longest that is no gap.
    pub step: f64,
    pub gap: f64,
}

impl Rows {
    /// Whether the row is one of a flow that nothing speaks against so far.
    pub fn flows(&self, row: usize) -> bool {
        self.fates[row] == Fate::Used && self.value[row] > 0.0
    }

    /// Whether there is far less flow in the upper half of the signals than in the lower.
    fn falls(&self) -> bool {
        const CLEARLY: f64 = 1.5;
        let rows = || sampled(self.value.len()).filter(|&row| self.fates[row] == Fate::Used);
        let signal = |share| quantile(rows().map(|row| self.signal[row]), share).unwrap_or(0.0);
        let middle = 0.5 * (signal(0.01) + signal(0.99));
        let usual = |is_upper| {
            quantile(rows().filter(|&row| (self.signal[row] > middle) == is_upper).map(|row| self.value[row]), 0.9)
        };
        usual(false).zip(usual(true)).is_some_and(|(lower, upper)| lower > CLEARLY * upper && upper > 0.0)
    }
}

impl Log {
    /// A log of the opening in percent of travel, and of a flow in no stated unit.
    pub fn new(name: impl Into<String>, seconds: Vec<f64>, opening: Vec<f64>, flow: Vec<f64>) -> Self {
        Self { name: name.into(), seconds, opening, flow, ..Self::default() }
    }

    pub(super) fn conditions(&self) -> impl Iterator<Item = &Vec<f64>> {
        [&self.dp_kpa, &self.p1_kpa_abs, &self.temperature_c].into_iter().flatten()
    }

    fn check(&self) -> Result<(), Error> {
        let count = self.seconds.len();
        require("number of rows", count as f64, "5 or more", count >= FEWEST_ROWS)?;
        if [&self.opening, &self.flow].into_iter().chain(self.conditions()).any(|signal| signal.len() != count) {
            return Err(Error::Incomplete("every signal of a log needs a reading, or NaN, for each time"));
        }
        let is_in_order = self.seconds.is_sorted() && (self.seconds[count - 1] - self.seconds[0]).is_finite();
        is_in_order.then_some(()).ok_or(Error::Incomplete("the times of a log must be in ascending order"))
    }

    /// The curve and the backlash. The fluid and the valve's factors matter only where the log has a pressure drop.
    pub fn characterise(mut self, fluid: &FluidSpec, installation: &Installation) -> Result<Trend, Error> {
        self.check()?;
        if self.flow.iter().all(|&flow| flow == 0.0 || flow.is_nan()) {
            return Err(Error::NoAnswer(
                "the flow is zero throughout the log, so its meter may be dead, or the column another signal",
            ));
        }
        let mut fates = screen::rows(&mut self);
        let kv = coefficient::of_rows(&self, &mut fates, fluid, installation)?;
        let steps = sampled(self.seconds.len() - 1).map(|row| self.seconds[row + 1] - self.seconds[row]);
        let [step, long_step] =
            [0.5, 0.9].map(|share| quantile(steps.clone().filter(|&step| step > 0.0), share).unwrap_or(1.0));
        let mut trend = Trend::empty(&self);
        trend.warnings.extend(kv.iter().flat_map(|kv| kv.warnings.clone()));
        let mut rows = Rows {
            seconds: self.seconds,
            signal: without_noise(self.opening),
            value: kv.map_or(self.flow, |kv| kv.values),
            fates,
            step,
            gap: LONGEST_GAP * long_step,
        };
        let is_reversed = rows.falls();
        if is_reversed {
            rows.signal.iter_mut().for_each(|signal| *signal = 100.0 - *signal);
        }
        screen::starved(&mut rows);
        let estimate = Search::new(&rows)?.run();
        let steady = Steady::new(&mut rows, &estimate, trend.value_unit)?;
        findings::fill(&mut trend, &rows, &estimate, &steady);
        Ok(if is_reversed { findings::reversed(trend) } else { trend })
    }
}
