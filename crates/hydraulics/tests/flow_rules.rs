//! Each numeric rule of the two standards, just inside its limit and just outside.

use valvefit_characterization::Status;
use valvefit_hydraulics::flowtest::{Bench, Reading, Run, Standard, Sweep};
use valvefit_hydraulics::{Length, Share};

const GBT: Standard = Standard::Gbt30832;
const ISO: Standard = Standard::Iso9644;
/// Of water at 15 °C and one atmosphere by IAPWS, in m²/s.
const VISCOSITY: f64 = 1.138_59e-6;

/// A test that meets every rule: DN50, Kv 50 (ζ 4.0) at 15 °C, five flows up and down, five readings of each.
struct Rig {
    bench: Bench,
    readings: Vec<Reading>,
}

impl Rig {
    fn new(standard: Standard) -> Self {
        let mut bench = Bench::new(standard);
        (bench.dn, bench.declared_kv) = (Some(Length::from_metres(0.05)), Some(50.0));
        (bench.accuracies.flow, bench.accuracies.dp) =
            (Some(Share::from_fraction(0.005)), Some(Share::from_fraction(0.005)));
        let (rig, metres) = (&mut bench.rig, |metres| Some(Length::from_metres(metres)));
        (rig.upstream_tap, rig.downstream_tap, rig.outlet_run, rig.inlet_run) =
            (metres(0.3), metres(0.6), metres(0.3), metres(1.0));
        (rig.taps, rig.tap_bore, rig.tap_tilt, rig.tap_line) = (Some(4), metres(0.002), Some(1.0), metres(0.006));
        rig.thermometer = "0.5K".parse().ok();
        let reading = |row: usize| {
            let flow = [20.0, 25.0, 30.0, 40.0, 50.0][row / 5 % 5];
            let mut reading = Reading::new(flow, flow * flow / 25.0);
            (reading.row, reading.direction) = (row, Some(if row < 25 { Sweep::Rising } else { Sweep::Falling }));
            (reading.upstream_kpa, reading.temperature_c) = (Some(600.0), Some(15.0));
            reading.pipe_dp_kpa = Some(0.0);
            (reading.dp_fluctuation, reading.flow_fluctuation, reading.pressure_fluctuation) =
                (Some(1.0), Some(1.0), Some(1.0));
            reading
        };
        Self { bench, readings: (0..50).map(reading).collect() }
    }

    fn all(&mut self, change: impl Fn(&mut Reading)) {
        self.readings.iter_mut().for_each(change);
    }

    fn at(&mut self, flow: f64, change: impl Fn(&mut Reading)) {
        self.readings.iter_mut().filter(|reading| reading.flow_m3h == flow).for_each(change);
    }

    fn set_zeta(&mut self, zeta: f64) {
        self.all(|reading| {
            reading.bench_dp_kpa = zeta * 0.5 * 0.9991 * (reading.flow_m3h / 3600.0 / 1.963_495e-3).powi(2)
        });
    }

    /// Replaces the first flow's readings by `count` of them, with this spread in percent.
    fn scatter(&mut self, count: usize, spread: f64) {
        let mut readings = vec![self.readings[0].clone(); count];
        readings[0].flow_m3h *= 1.0 - spread / 200.0;
        readings[1].flow_m3h *= 1.0 + spread / 200.0;
        self.readings.splice(..5, readings);
    }

    fn statuses(self) -> Vec<(&'static str, Status)> {
        self.bench
            .reduce(&Run::new("V", self.readings))
            .unwrap()
            .checks
            .iter()
            .map(|check| (check.rule, check.status))
            .collect()
    }
}

#[track_caller]
fn assert_limit(standard: Standard, rule: &str, [inside, outside]: [f64; 2], set: impl Fn(&mut Rig, f64)) {
    let is_only_advice = standard == ISO && ["reynolds", "declared-loss"].contains(&rule);
    for (value, status) in
        [(inside, Status::Pass), (outside, if is_only_advice { Status::Warning } else { Status::Fail })]
    {
        let mut rig = Rig::new(standard);
        set(&mut rig, value);
        assert_eq!(rig.statuses().into_iter().find(|check| check.0 == rule), Some((rule, status)), "at {value}");
    }
}

#[test]
fn a_complete_test_passes_and_missing_data_never_does() {
    for standard in [GBT, ISO] {
        assert!(Rig::new(standard).statuses().iter().all(|check| check.1 == Status::Pass));
        let bare = Rig {
            bench: Bench::new(standard),
            readings: [20.0, 25.0, 30.0, 40.0, 50.0].map(|flow| Reading::new(flow, flow * flow / 25.0)).into(),
        };
        for (rule, status) in bare.statuses() {
            assert_eq!(
                status,
                if ["flow-count", "flow-spacing", "kv-spread"].contains(&rule) {
                    Status::Pass
                } else if rule == "pipe-loss" {
                    Status::Fail
                } else {
                    Status::NotChecked
                },
                "{rule}"
            );
        }
    }
}

#[test]
fn water_temperature() {
    for (standard, limits) in [(GBT, [5.0, 4.99]), (GBT, [40.0, 40.01]), (ISO, [5.0, 4.99]), (ISO, [50.0, 50.01])] {
        assert_limit(standard, "temperature", limits, |rig, celsius| {
            rig.all(|reading| reading.temperature_c = Some(celsius))
        });
    }
    for limits in [[18.0, 18.01], [12.0, 11.99]] {
        assert_limit(GBT, "temperature-drift", limits, |rig, celsius| rig.readings[49].temperature_c = Some(celsius));
    }
}

#[test]
fn turbulence_and_scope() {
    for standard in [GBT, ISO] {
        assert_limit(standard, "reynolds", [40_020.0, 39_980.0], |rig, reynolds| {
            rig.at(20.0, |reading| {
                reading.flow_m3h = reynolds * VISCOSITY * std::f64::consts::FRAC_PI_4 * 0.05 * 3600.0
            });
        });
    }
    assert_limit(GBT, "zeta-scope", [0.1001, 0.0999], Rig::set_zeta);
}

#[test]
fn number_and_spacing_of_flows() {
    for standard in [GBT, ISO] {
        assert_limit(standard, "flow-count", [50.0, 49.0], |rig, most| {
            rig.readings.retain(|reading| reading.flow_m3h <= most)
        });
    }
    assert_limit(GBT, "flow-spacing", [22.0, 21.99], |rig, flow| rig.at(25.0, |reading| reading.flow_m3h = flow));
    assert_limit(ISO, "both-directions", [45.0, 40.0], |rig, rows| rig.readings.truncate(rows as usize));
}

#[test]
fn steadiness() {
    assert_limit(GBT, "steadiness", [1.2, 1.21], |rig, spread| rig.scatter(5, spread));
    assert_limit(GBT, "reading-count", [5.0, 4.0], |rig, count| rig.scatter(count as usize, 0.0));
    for (count, limit) in [(2, 1.2), (3, 1.8), (5, 3.5), (7, 4.5), (9, 5.8), (13, 5.9), (31, 6.0)] {
        assert_limit(ISO, "steadiness", [limit, limit + 0.01], |rig, spread| rig.scatter(count, spread));
        assert_limit(GBT, "steadiness", [limit.max(3.5), limit.max(3.5) + 0.01], |rig, spread| {
            rig.bench.dn = Some(Length::from_metres(0.6));
            rig.scatter(count.max(5), spread);
        });
    }
}

#[test]
fn fluctuation() {
    for (zeta, limit) in [(20.1, 6.0), (19.9, 10.0), (4.1, 10.0), (3.9, 17.0), (1.1, 17.0), (0.9, 26.0)] {
        assert_limit(ISO, "dp-fluctuation", [limit, limit + 0.01], |rig, share| {
            rig.set_zeta(zeta);
            rig.readings[3].dp_fluctuation = Some(share);
        });
    }
    assert_limit(ISO, "flow-fluctuation", [5.0, 5.01], |rig, share| rig.readings[3].flow_fluctuation = Some(share));
    assert_limit(ISO, "pressure-fluctuation", [5.0, 5.01], |rig, share| {
        rig.readings[3].pressure_fluctuation = Some(share)
    });
}

#[test]
fn pressures_and_instruments() {
    // At 50 m³/h the loss is 100 kPa.
    let upstream = |rig: &mut Rig, kpa| rig.all(|reading| reading.upstream_kpa = Some(kpa));
    assert_limit(GBT, "downstream-pressure", [135.0, 134.99], upstream);
    assert_limit(ISO, "test-pressure", [400.01, 399.99], upstream);
    for (standard, limit) in [(GBT, 0.01), (ISO, 0.02)] {
        assert_limit(standard, "instruments", [limit, limit + 1e-4], |rig, share| {
            rig.bench.accuracies.dp = Some(Share::from_fraction(share))
        });
    }
}

#[test]
fn agreement_of_the_results() {
    let lower_kv = |rig: &mut Rig, share: f64| rig.at(20.0, |reading| reading.bench_dp_kpa /= (1.0 - share).powi(2));
    // One of five at 1 − s has the spread s/(1 − s/5); one of three ζ at 1 + s is 2s/(3 + s) from their mean.
    assert_limit(GBT, "kv-spread", [0.0199, 0.01995], lower_kv);
    assert_limit(ISO, "kv-spread", [0.04, 0.0401], lower_kv);
    assert_limit(ISO, "zeta-spread", [0.0379, 0.038], |rig, share| {
        rig.at(30.0, |reading| reading.bench_dp_kpa *= 1.0 + share)
    });
    for (factor, two_curves) in [(0.9501, false), (0.9499, true)] {
        let mut rig = Rig::new(ISO);
        rig.readings[25..30].iter_mut().for_each(|reading| reading.bench_dp_kpa *= factor);
        assert_eq!(rig.bench.reduce(&Run::new("V", rig.readings)).unwrap().two_curves, two_curves);
    }
    for limits in [[1.0999, 1.1001], [0.9001, 0.8999]] {
        assert_limit(ISO, "declared-loss", limits, |rig, factor| {
            rig.at(40.0, |reading| reading.bench_dp_kpa *= factor)
        });
    }
}

#[test]
fn a_net_drop_of_zero_is_an_error_on_its_row() {
    let mut rig = Rig::new(GBT);
    rig.readings[7].pipe_dp_kpa = Some(25.0);
    let test = rig.bench.reduce(&Run::new("V", rig.readings)).unwrap();
    assert!(test.errors.len() == 1 && test.errors[0].row == 7 && (test.kv - 50.0).abs() < 0.001);
}
