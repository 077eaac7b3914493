//! The numeric rules of the two standards. They are applied to every point, strays included, so
//! that dropping a point never turns a failure into a pass.

use valvefit_base::Voice;
use valvefit_characterization::Status;

use super::limit::{Limit, Rule, RuleCheck};
use super::points::{LEAST_REYNOLDS, Level, Sample, averaged, levels};
use super::{Bench, FlowPoint, Reading, Standard, Sweep, extent, mean};
use crate::units::ATMOSPHERE;
use crate::{Length, Liquid, Share, Temperature};

/// The spread of steady readings, in percent of their mean.
const STEADY: f64 = 1.2;
/// From this many readings, this much spread: table 4 of ISO 9644; from 5 readings, table 2 of GB/T 30832.
const UNSTEADY: [(usize, f64); 6] = [(3, 1.8), (5, 3.5), (7, 4.5), (9, 5.8), (13, 5.9), (31, 6.0)];
/// Rising and falling flows are one curve if their losses differ by no more than this many percent.
pub(super) const ONE_CURVE: f64 = 5.0;
/// Under this xF, water is taken not to cavitate in any valve.
const SAFE_PRESSURE_RATIO: f64 = 0.15;
/// The rules that hold only for a valve whose passage does not change with the flow.
const OF_A_FIXED_DISC: [&str; 2] = ["kv-spread", "zeta-spread"];

/// (max − min)/mean in percent, of two or more values.
fn spread(values: &[f64]) -> Option<f64> {
    let (low, high) = extent(values.iter().copied()).filter(|_| values.len() > 1)?;
    Some(if high == low { 0.0 } else { 100.0 * (high - low) / mean(values.iter().copied()).abs() })
}

fn allowed_spread(readings: usize) -> f64 {
    UNSTEADY.iter().rev().find(|(least, _)| readings >= *least).map_or(STEADY, |row| row.1)
}

pub(super) struct Test<'a> {
    pub bench: &'a Bench,
    pub dn: Option<Length>,
    pub samples: &'a [Sample],
    /// How many different temperatures were read, as opposed to stated for the whole test.
    pub temperatures_read: usize,
}

impl Test<'_> {
    pub fn check(&self) -> Vec<RuleCheck> {
        let mut checks = match self.bench.standard {
            Standard::Gbt30832 => self.gbt_30832(),
            Standard::Iso9644 => self.iso_9644(),
        };
        checks.retain(|check| !(self.bench.moving_disc && OF_A_FIXED_DISC.contains(&check.rule)));
        checks
    }

    /// Without the valve's own xFz, only a ratio that is surely safe or surely not has an outcome.
    fn vaporisation(&self) -> RuleCheck {
        let ratio = |point: &FlowPoint| {
            let vapour = Liquid::water(Temperature::from_celsius(point.temperature_c?)).ok()?.vapour_pressure?;
            Some(point.dp_kpa / (point.upstream_kpa? + (ATMOSPHERE - vapour) / 1e3).max(point.dp_kpa))
        };
        let limit = Limit::AtMost(self.bench.xfz.unwrap_or(SAFE_PRESSURE_RATIO));
        let check =
            Rule("6.4", "vaporisation", "", "no vaporisation: Δp/(p₁ − pv)").all(limit, self.points().map(ratio));
        let is_open = check.status == Status::Fail && self.bench.xfz.is_none() && check.value < Some(1.0);
        RuleCheck { status: if is_open { Status::NotChecked } else { check.status }, ..check }
    }

    /// A greater difference is no fault: the result is then two curves.
    fn hysteresis(&self) -> RuleCheck {
        let check = Rule("6.1", "hysteresis", "%", "rising against falling loss, over the larger")
            .all(Limit::AtMost(ONE_CURVE), levels(self.points()).iter().filter_map(hysteresis).map(Some));
        match check.status {
            Status::Fail => {
                let bound = Limit::OneCurveUpTo(ONE_CURVE);
                RuleCheck { status: Status::Pass, limit: bound.words(&Voice::reader()), bound, ..check }
            }
            _ => check,
        }
    }

    /// Annex A of ISO 9644 is informative.
    fn advised_reynolds(&self) -> RuleCheck {
        Rule("A.4", "reynolds", "", "Reynolds number").all(Limit::AtLeast(LEAST_REYNOLDS), self.reynolds()).advised()
    }

    fn points(&self) -> impl Iterator<Item = &FlowPoint> {
        self.samples.iter().map(|sample| &sample.point)
    }

    fn readings(&self, quantity: fn(&Reading) -> Option<f64>) -> impl Iterator<Item = Option<f64>> {
        self.samples.iter().flat_map(|sample| &sample.readings).map(quantity)
    }

    /// Without a temperature the viscosity is a guess, and so is the Reynolds number.
    fn reynolds(&self) -> impl Iterator<Item = Option<f64>> {
        self.points().map(|point| point.temperature_c.and(point.reynolds))
    }

    fn instruments(&self, clause: &'static str) -> RuleCheck {
        let stated = [self.bench.accuracies.flow, self.bench.accuracies.dp]
            .map(|share| share.map(|share: Share| 100.0 * share.fraction()));
        Rule(clause, "instruments", "%", "accuracy of the flow and pressure instruments")
            .all(Limit::AtMost(self.bench.standard.instrument_limit()), stated)
    }

    fn flows(&self, clause: &'static str) -> RuleCheck {
        Rule(clause, "flow-count", "", "number of flows")
            .one(Limit::AtLeast(5.0), Some(levels(self.points()).len() as f64))
    }

    fn gbt_30832(&self) -> Vec<RuleCheck> {
        let (kvs, zetas) = averaged(Standard::Gbt30832, self.points());
        let flows: Vec<f64> = levels(self.points()).iter().map(|level| level.mean(|point| point.flow_m3h)).collect();
        let first = self
            .samples
            .iter()
            .flat_map(|sample| &sample.readings)
            .min_by_key(|reading| reading.row)
            .and_then(|reading| reading.temperature_c);
        let drift = self
            .readings(|reading| reading.temperature_c)
            .map(|celsius| Some((celsius? - first?).abs()).filter(|_| self.temperatures_read > 1));
        let large = self.dn.is_some_and(|dn| dn.metres() > 0.5);
        let steadiness = self.samples.iter().map(|sample| {
            let flows: Vec<f64> = sample.readings.iter().map(|reading| reading.flow_m3h).collect();
            let limit = if large && flows.len() >= 5 { allowed_spread(flows.len()) } else { STEADY };
            // Too few readings can show a flow to be unsteady, but never to be steady.
            (spread(&flows).filter(|&spread| flows.len() >= 5 || (spread > limit && !large)), Limit::AtMost(limit))
        });
        let repeated = self.samples.iter().any(|sample| sample.readings.len() > 1);
        let without_pipe_loss = self.readings(|reading| reading.pipe_dp_kpa).filter(Option::is_none).count();
        let first = [
            Rule("1", "zeta-scope", "", "ζ").one(Limit::Above(0.1), (!zetas.is_empty()).then(|| mean(zetas))),
            Rule("4.1.5", "downstream-pressure", "kPa", "gauge pressure downstream")
                .all(Limit::AtLeast(35.0), self.readings(|reading| Some(reading.upstream_kpa? - reading.bench_dp_kpa))),
        ];
        let others = [
            self.instruments("4.4"),
            self.bench.rig.thermometer("4.4.4"),
            Rule("5.1.1", "temperature", "°C", "water temperature")
                .all(Limit::Between(5.0, 40.0), self.readings(|reading| reading.temperature_c)),
            Rule("5.1.1", "temperature-drift", "°C", "change from the first temperature")
                .all(Limit::AtMost(3.0), drift),
            Rule("5.1.2", "reynolds", "", "Reynolds number").all(Limit::Above(LEAST_REYNOLDS), self.reynolds()),
            Rule(if large { "5.2.2" } else { "5.2.1" }, "steadiness", "%", "spread of the readings of one flow")
                .each(Limit::AtMost(STEADY), steadiness),
            Rule("5.2.1", "reading-count", "", "readings of each flow").all(
                Limit::AtLeast(5.0),
                self.samples.iter().map(|sample| repeated.then_some(sample.readings.len() as f64)),
            ),
            Rule("5.3", "pipe-loss", "", "readings without the pipe's own loss")
                .one(Limit::AtMost(0.0), Some(without_pipe_loss as f64)),
            self.flows("6.4"),
            Rule("6.4", "flow-spacing", "%", "step from one flow to the next higher")
                .all(Limit::AtLeast(10.0), flows.windows(2).map(|pair| Some(100.0 * (pair[1] / pair[0] - 1.0)))),
            self.vaporisation(),
            Rule("6.5", "kv-spread", "%", "spread of Kv, over its mean").one(Limit::AtMost(2.0), spread(&kvs)),
        ];
        first.into_iter().chain(self.bench.rig.gbt_checks(self.dn)).chain(others).collect()
    }

    fn iso_9644(&self) -> Vec<RuleCheck> {
        let (kvs, zetas) = averaged(Standard::Iso9644, self.points());
        let zeta = (!zetas.is_empty()).then(|| mean(zetas.iter().copied()));
        let dp_limit = zeta.and_then(|zeta| {
            [(20.0, 6.0), (4.0, 10.0), (1.0, 17.0), (0.1 - 1e-12, 26.0)].into_iter().find(|row| zeta > row.0)
        });
        let steadiness = self.samples.iter().flat_map(|sample| {
            let quantities: [fn(&Reading) -> Option<f64>; 3] =
                [|r| Some(r.flow_m3h), |r| Some(r.bench_dp_kpa), |r| r.upstream_kpa];
            let measured = quantities.into_iter().filter(|quantity| quantity(&sample.readings[0]).is_some());
            measured.map(|quantity| {
                let values: Vec<f64> = sample.readings.iter().filter_map(quantity).collect();
                (spread(&values), Limit::AtMost(allowed_spread(values.len())))
            })
        });
        let unsteady = steadiness.clone().any(|(spread, _)| spread.is_some_and(|spread| spread > STEADY));
        let sweeps = [Sweep::Rising, Sweep::Falling]
            .map(|sweep| levels(self.points().filter(|point| point.direction == Some(sweep))).len() as f64);
        let directed = self.points().all(|point| point.direction.is_some());
        let three = kvs.len() == 3;
        let of_instruments = [self.instruments("4.1"), self.bench.rig.thermometer("4.1")];
        let others = [
            Rule("5.1", "temperature", "°C", "water temperature")
                .all(Limit::Between(5.0, 50.0), self.readings(|reading| reading.temperature_c)),
            Rule("5.2.1", "dp-fluctuation", "%", "fluctuation of the pressure drop (table 2)").all(
                Limit::AtMost(dp_limit.map_or(26.0, |row| row.1)),
                self.readings(|reading| reading.dp_fluctuation).map(|value| dp_limit.and(value)),
            ),
            Rule("5.2.1", "flow-fluctuation", "%", "fluctuation of the flow (table 3)")
                .all(Limit::AtMost(5.0), self.readings(|reading| reading.flow_fluctuation)),
            Rule("5.2.1", "pressure-fluctuation", "%", "fluctuation of the upstream pressure (table 3)")
                .all(Limit::AtMost(5.0), self.readings(|reading| reading.pressure_fluctuation)),
            Rule(if unsteady { "5.2.3" } else { "5.2.2" }, "steadiness", "%", "spread of repeated readings")
                .each(Limit::AtMost(STEADY), steadiness),
            self.flows("5.4.2"),
            Rule("5.4.2", "test-pressure", "kPa", "upstream pressure above the declared loss").all(
                Limit::AtLeast(300.0),
                self.readings(|reading| Some(reading.upstream_kpa? - reading.declared_dp_kpa?)),
            ),
            Rule("5.4.2", "declared-loss", "%", "measured loss against the declared loss")
                .all(
                    Limit::Between(-10.0, 10.0),
                    self.samples.iter().map(|sample| {
                        let declared: Option<Vec<f64>> =
                            sample.readings.iter().map(|reading| reading.declared_dp_kpa).collect();
                        Some(100.0 * (sample.point.dp_kpa / mean(declared?) - 1.0))
                    }),
                )
                .advised(),
            // The greatest flow ends the rising sweep and starts the falling one, and may be logged only once.
            Rule("5.4.3", "both-directions", "", "flows in the shorter of the rising and falling sweeps")
                .one(Limit::AtLeast(4.0), directed.then_some(sweeps[0].min(sweeps[1]))),
            self.hysteresis(),
            Rule("6.2.2", "zeta-spread", "%", "ζ at least, middle and greatest Δp, from their mean").all(
                Limit::AtMost(2.5),
                zetas.iter().map(|own| Some(100.0 * (own / zeta? - 1.0).abs()).filter(|_| three)),
            ),
            Rule("6.2.3", "kv-spread", "%", "spread of the three Kv, over the largest")
                .one(Limit::AtMost(4.0), extent(kvs).filter(|_| three).map(|(low, high)| 100.0 * (1.0 - low / high))),
            self.advised_reynolds(),
        ];
        of_instruments.into_iter().chain(self.bench.rig.iso_checks(self.dn)).chain(others).collect()
    }
}

/// The two losses are brought to one flow by the square law before they are compared.
fn hysteresis(level: &Level) -> Option<f64> {
    let loss = |sweep| {
        mean(
            level
                .0
                .iter()
                .filter(|point| point.direction == Some(sweep))
                .map(|point| point.dp_kpa / point.flow_m3h.powi(2)),
        )
    };
    let (rising, falling) = (loss(Sweep::Rising), loss(Sweep::Falling));
    Some(100.0 * (rising - falling).abs() / rising.max(falling)).filter(|share| !share.is_nan())
}
