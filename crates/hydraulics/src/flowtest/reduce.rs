use serde::Serialize;
use valvefit_base::{Diagnostic, Identity, Measure, NominalSize, SizeUnit, say};
use valvefit_characterization::{Attributes, OpeningUnit, Short, Status, Warning};

use super::declared::USUAL_TOLERANCE_PERCENT;
use super::points::{ROOM_TEMPERATURE, averaged, complete, levels, mark_strays, samples};
use super::rules::{ONE_CURVE, Test};
use super::uncertainty::{expanded, kv_budget, zeta_budget};
use super::{
    Bench, Contribution, Declared, FlowPoint, PipeLoss, Reading, RuleCheck, Run, Standard, Sweep, mean, power_law,
};
use crate::error::{positive, require};
use crate::sizing::in_cv;
use crate::{Error, Length};

/// A Kv that grows by this ratio from the least flow to the greatest may be that of a disc that lifts.
const LIFTS: f64 = 1.1;

/// A row that could not be reduced.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RowError {
    /// The row in its file.
    pub row: usize,
    /// The cause.
    pub message: String,
    /// The same as a diagnostic.
    #[serde(skip)]
    pub cause: Diagnostic,
}

/// The result for one valve at one opening.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FlowTest {
    /// The valve's name.
    pub valve: String,
    /// Who makes it.
    pub maker: Option<String>,
    /// The series that it belongs to.
    pub series: Option<String>,
    /// Where the readings came from.
    pub source: String,
    /// The sheet's other columns.
    pub attributes: Attributes,
    /// Whose rules were applied.
    pub standard: Standard,
    /// The opening, if the sheet gives one.
    pub opening: Option<f64>,
    /// Its unit.
    pub opening_unit: OpeningUnit,
    /// The nominal size in mm.
    pub dn: Option<f64>,
    /// The measured bore of the test pipe.
    pub bore_mm: Option<f64>,
    /// The standard's average, without the strays. Of a disc that moves with the flow, it is that at the greatest flow.
    pub kv: f64,
    /// The same as US Cv.
    pub cv: f64,
    /// The standard's average; `None` without a size.
    pub zeta: Option<f64>,
    /// The expanded uncertainty (k = 2) of Kv, in m³/h.
    pub kv_uncertainty: f64,
    /// The same in percent of Kv.
    pub kv_uncertainty_percent: f64,
    /// The declared Kv, and how the test bears it out.
    pub declared: Option<Declared>,
    /// The expanded uncertainty of ζ.
    pub zeta_uncertainty: Option<f64>,
    /// What makes up the uncertainty of Kv.
    pub kv_budget: Vec<Contribution>,
    /// What makes up that of ζ.
    pub zeta_budget: Vec<Contribution>,
    /// The average over the rising flows alone.
    pub kv_rising: Option<f64>,
    /// The average over the falling flows alone.
    pub kv_falling: Option<f64>,
    /// Whether they differ so much that ISO 9644 asks for a curve of each.
    pub two_curves: bool,
    /// Whether the disc moves with the flow, so that each point has a Kv of its own.
    pub moving_disc: bool,
    /// n of the fit Δp = c·Qⁿ; 2 in fully turbulent flow.
    pub exponent: Option<f64>,
    /// c of that fit, in kPa at 1 m³/h.
    pub loss_coefficient: Option<f64>,
    /// The pipe's loss, if it came from a separate run.
    pub pipe_loss: Option<PipeLoss>,
    /// Each flow, in the order of the sheet.
    pub points: Vec<FlowPoint>,
    /// Each rule of the standard.
    pub checks: Vec<RuleCheck>,
    /// The rows that took no part.
    pub errors: Vec<RowError>,
    /// Assumptions and cautions.
    pub warnings: Vec<Warning>,
}

impl FlowTest {
    /// The valve's maker, series, size and name.
    pub fn identity(&self) -> Identity {
        let size = self.dn.and_then(|dn| NominalSize::new(dn, SizeUnit::Millimetres).ok());
        Identity::new(&self.valve).with_series(self.maker.as_deref(), self.series.as_deref()).with_size(size)
    }

    /// The valve and its opening, in words. The size is left out, since reports give it a line of its own.
    pub fn title(&self) -> String {
        let valve = self.identity().with_size(None);
        self.opening.map_or(valve.to_string(), |opening| format!("{valve} at {}", self.opening_unit.describe(opening)))
    }

    /// Whether the other test is of the same valve, perhaps at another opening.
    pub fn is_of_one_valve_with(&self, other: &Self) -> bool {
        (&self.valve, &self.source, self.dn) == (&other.valve, &other.source, other.dn)
    }

    /// Whether a rule failed or a row could not be reduced.
    pub fn has_failures(&self) -> bool {
        !self.errors.is_empty() || self.checks.iter().any(|check| check.status == Status::Fail)
    }
}

impl Bench {
    /// Checks the settings on their own, before any run is read.
    pub fn validate(&self) -> Result<(), Error> {
        for size in [self.dn, self.bore].into_iter().flatten() {
            positive("size in m", size.metres())?;
        }
        self.declared_kv.map(|kv| positive("declared Kv", kv)).transpose()?;
        self.declared_tolerance.map(|share| positive("tolerance in %", 100.0 * share.fraction())).transpose()?;
        self.xfz.map(|xfz| require("ratio xFz", xfz, "above 0 and at most 1", xfz > 0.0 && xfz <= 1.0)).transpose()?;
        self.rig.validate()?;
        self.temperature.map(crate::Liquid::water).transpose()?;
        let accuracies = self.accuracies;
        for share in
            [accuracies.flow, accuracies.dp, Some(accuracies.density), Some(accuracies.diameter)].into_iter().flatten()
        {
            require(
                "accuracy in %",
                100.0 * share.fraction(),
                "from 0 to 100",
                (0.0..=1.0).contains(&share.fraction()),
            )?;
        }
        Ok(())
    }

    /// The rows of a run that cannot be reduced, each with its cause.
    pub fn row_errors(&self, run: &Run) -> Vec<RowError> {
        self.sort_rows(run).1
    }

    /// The completed readings, and the rows that cannot be.
    fn sort_rows(&self, run: &Run) -> (Vec<Reading>, Vec<RowError>) {
        let (mut readings, mut errors) = (Vec::new(), Vec::new());
        for reading in &run.readings {
            match complete(reading, self) {
                Ok(reading) => readings.push(reading),
                Err(error) => {
                    errors.push(RowError { row: reading.row, message: error.to_string(), cause: error.into() })
                }
            }
        }
        (readings, errors)
    }

    /// Reduces one run. A bad row is listed in the result, and the others are used.
    pub fn reduce(&self, run: &Run) -> Result<FlowTest, Error> {
        self.validate()?;
        let dn = run.dn.or(self.dn);
        dn.map(|dn| positive("nominal size in m", dn.metres())).transpose()?;
        let (readings, errors) = self.sort_rows(run);
        if readings.is_empty() {
            return Err(Error::NoAnswer("no row has a flow and a net pressure drop above zero"));
        }
        let mut samples = samples(readings, self, dn)?;
        let temperatures_read = run.readings.iter().filter(|reading| reading.temperature_c.is_some()).count();
        let checks = Test { bench: self, dn, samples: &samples, temperatures_read }.check();
        if !self.keep_strays && !self.moving_disc {
            mark_strays(&mut samples);
        }
        let points: Vec<FlowPoint> = samples.into_iter().map(|sample| sample.point).collect();
        let kept = || points.iter().filter(|point| !point.dropped);
        let greatest = levels(kept()).pop().map_or(Vec::new(), |level| level.0);
        let counted = || kept().filter(|point| !self.moving_disc || greatest.contains(point));
        let (kvs, zetas) = averaged(self.standard, counted());
        let (kv, zeta) = (mean(kvs.iter().copied()), (!zetas.is_empty()).then(|| mean(zetas.iter().copied())));
        let (kv_budget, zeta_budget) = (kv_budget(self, &kvs), zeta.map_or(Vec::new(), |_| zeta_budget(self, &zetas)));
        let [kv_rising, kv_falling] = [Sweep::Rising, Sweep::Falling].map(|sweep| {
            Some(mean(averaged(self.standard, counted().filter(|point| point.direction == Some(sweep))).0))
                .filter(|kv| !kv.is_nan())
        });
        let law = power_law(kept().map(|point| (point.flow_m3h, point.dp_kpa)))
            .ok()
            .filter(|_| levels(kept()).len() > 1 && !self.moving_disc);
        let kv_uncertainty = kv * expanded(&kv_budget) / 100.0;
        let declared_kv =
            Some(Short(mean(counted().filter_map(|point| point.declared_kv))).rounded(12)).filter(|kv| !kv.is_nan());
        let tolerance = self
            .declared_tolerance
            .map_or(USUAL_TOLERANCE_PERCENT, |share| Short(100.0 * share.fraction()).rounded(12));
        let mut test = FlowTest {
            valve: run.valve.clone(),
            maker: run.maker.clone(),
            series: run.series.clone(),
            source: run.source.clone(),
            attributes: run.attributes.clone(),
            standard: self.standard,
            opening: run.opening,
            opening_unit: run.opening_unit,
            dn: dn.and_then(Length::nominal_size).map(NominalSize::dn),
            bore_mm: self.bore.map(|bore| Short(1e3 * bore.metres()).rounded(12)),
            kv,
            cv: in_cv(kv),
            zeta,
            kv_uncertainty,
            declared: declared_kv
                .map(|declared| Declared::new(declared, run.declared_unit, kv, kv_uncertainty, tolerance)),
            kv_uncertainty_percent: expanded(&kv_budget),
            zeta_uncertainty: zeta.map(|zeta| zeta * expanded(&zeta_budget) / 100.0),
            kv_budget,
            zeta_budget,
            kv_rising,
            kv_falling,
            two_curves: checks.iter().any(|check| check.rule == "hysteresis" && check.value > Some(ONE_CURVE)),
            moving_disc: self.moving_disc,
            exponent: law.map(|law| law.1),
            loss_coefficient: law.map(|law| law.0),
            pipe_loss: self.pipe_loss,
            points,
            checks,
            errors,
            warnings: run.warnings.clone(),
        };
        test.warnings.extend(self.cautions(&test));
        Ok(test)
    }

    fn cautions(&self, test: &FlowTest) -> Vec<Warning> {
        let any = |holds: &dyn Fn(&FlowPoint) -> bool| test.points.iter().any(holds);
        let unmeasured = |point: &FlowPoint| {
            self.pipe_loss.is_some_and(|loss| {
                point.flow_m3h > 1.05 * loss.flows_m3h.1 || point.flow_m3h < 0.95 * loss.flows_m3h.0
            })
        };
        let has = |rule: &str, status| test.checks.iter().any(|check| check.rule == rule && check.status == status);
        let kvs: Vec<f64> = levels(test.points.iter()).iter().map(|level| level.mean(|point| point.kv)).collect();
        let opens_with_the_flow = kvs.len() > 2 && kvs[kvs.len() - 1] > LIFTS * kvs[0];
        let assumes_accuracy = self.accuracies.flow.is_none() || self.accuracies.dp.is_none();
        let general = [
            any(&|point| point.pipe_dp_kpa.is_none()).then(say::pipe_loss_missing),
            any(&unmeasured).then(say::pipe_loss_extrapolated),
            any(&|point| point.temperature_c.is_none())
                .then(|| say::water_temperature_assumed(Measure::Celsius.of(ROOM_TEMPERATURE))),
            test.zeta.is_none().then(say::test_has_no_size),
            assumes_accuracy.then(|| say::accuracy_assumed(self.standard.instrument_limit())),
            (test.exponent.is_none() && !self.moving_disc).then(say::single_flow),
            test.two_curves.then(say::two_curves),
            self.moving_disc.then(say::disc_moves),
            (has("kv-spread", Status::Fail) && opens_with_the_flow).then(say::kv_rises_with_flow),
            has("reynolds", Status::Warning).then(say::reynolds_is_low),
            test.checks
                .iter()
                .find(|check| check.rule == "declared-loss" && check.status == Status::Warning)
                .and_then(|check| check.value)
                .map(say::loss_off_the_declared),
        ];
        let strays = test.points.iter().filter(|point| point.dropped).map(|point| {
            let (row, flow) = (point.rows[0], Measure::CubicMetresAnHour.of(point.flow_m3h));
            match point.reynolds {
                Some(reynolds) => say::stray_dropped_at_reynolds(row, flow, reynolds, point.kv),
                None => say::stray_dropped(row, flow, point.kv),
            }
        });
        general.into_iter().flatten().chain(strays).collect()
    }
}
