//! Simulated plant logs of valves whose curves and backlash are known.

use std::f64::consts::TAU;

use valvefit_characterization::Class;
use valvefit_hydraulics::trend::{Log, Trend, ValueUnit};
use valvefit_hydraulics::{FluidSpec, Installation};

const NOISE: f64 = 0.015;

#[derive(Debug, Clone, Copy)]
enum Drive {
    /// Up and down in steps of this size.
    Stairs(f64),
    Jumps,
    /// A controller that never rests.
    Wanders,
}

#[derive(Debug, Clone, Copy)]
struct Plant {
    law: usize,
    drive: Drive,
    backlash: f64,
    /// In seconds: of the actuator, and of the meters.
    lags: (f64, f64),
    signal_noise: f64,
}

fn normal(random: &mut fastrand::Rng) -> f64 {
    (-2.0 * (1.0 - random.f64()).ln()).sqrt() * (TAU * random.f64()).cos()
}

impl Plant {
    fn kv(&self, percent: f64) -> f64 {
        let travel = percent / 100.0;
        63.0 * [0.03 + 0.97 * travel, 50_f64.powf(travel - 1.0), 0.02 + 0.98 * (1.0 - (1.0 - travel).powi(3))][self.law]
    }

    /// Six hours of a valve in a circuit with a pump whose head drifts. It is off twice, and the flow meter freezes once.
    fn log(&self, random: &mut fastrand::Rng) -> Log {
        let mut log = Log::default();
        let (mut signal, mut goal, mut position, mut flow, mut drop, mut drops) =
            (50.0, 50.0_f64, 50.0, 0.0, 0.0, Vec::new());
        let phase = TAU * random.f64();
        for second in 0..21_600 {
            let wave = |period: f64| (TAU * f64::from(second) / period + phase).sin();
            signal = match self.drive {
                Drive::Stairs(size) => (100.0 - (f64::from(second / 150) * size % 200.0 - 100.0).abs()).max(5.0),
                Drive::Jumps if second % 120 == 0 => 8.0 + 90.0 * random.f64(),
                Drive::Jumps => signal,
                Drive::Wanders => 52.0 + 30.0 * wave(5300.0) + 12.0 * wave(1270.0),
            };
            goal = goal.clamp(signal - 0.5 * self.backlash, signal + 0.5 * self.backlash);
            position += ((goal - position) / self.lags.0).clamp(-2.0, 2.0);
            let is_off = (4000..5200).contains(&second) || (15_000..15_900).contains(&second);
            let head = if is_off { 0.0 } else { 2.0 + 0.3 * wave(9000.0) };
            let true_flow = (head / (self.kv(position).powi(-2) + 50_f64.powi(-2))).sqrt();
            flow += (true_flow - flow) / self.lags.1;
            drop += (100.0 * (true_flow / self.kv(position)).powi(2) - drop) / self.lags.1.min(2.0);
            log.seconds.push(f64::from(second));
            log.opening.push(signal + self.signal_noise * normal(random));
            let reading = flow * (1.0 + NOISE * normal(random)) + 0.01 * normal(random);
            log.flow.push(if (10_001..10_600).contains(&second) { log.flow[10_000] } else { reading });
            drops.push(drop * (1.0 + NOISE * normal(random)) + 0.05 * normal(random));
        }
        (log.dp_kpa, log.flow_unit) = (Some(drops), Some("m3/h".to_owned()));
        log
    }
}

fn characterised(log: Log) -> Trend {
    log.characterise(&FluidSpec::default(), &Installation::default()).unwrap()
}

fn says(trend: &Trend, code: &str) -> bool {
    trend.warnings.iter().any(|warning| warning.code() == code)
}

#[test]
fn simulated_logs_give_their_kv_and_their_backlash() {
    let count = std::env::var("VALVEFIT_LOGS").map_or(12, |count| count.parse().unwrap());
    let (mut random, mut worst, mut covered) = (fastrand::Rng::with_seed(16), (0.0_f64, 0.0_f64), 0);
    let mut wanting = 0;
    for index in 0..count {
        let plant = Plant {
            law: index % 3,
            drive: [Drive::Stairs(10.0), Drive::Stairs(5.0), Drive::Jumps, Drive::Wanders][index % 4],
            backlash: if index % 5 == 0 { 0.0 } else { 8.0 * random.f64() },
            lags: (1.0 + 11.0 * random.f64(), 1.0 + 5.0 * random.f64()),
            signal_noise: if index % 7 < 2 { 0.15 } else { 0.0 },
        };
        let trend = characterised(plant.log(&mut random));
        let errors = trend.curve.iter().map(|point| (point.value / plant.kv(point.opening) - 1.0).abs());
        let kv = errors.fold(0.0, f64::max);
        let backlash = trend.backlash_percent.map_or(0.0, |found| (found - plant.backlash).abs());
        assert!(kv < 0.03 && backlash < 0.5, "{plant:?}: Kv is {kv:.3} off, and the backlash {backlash:.2}");
        let class = [Class::Linear, Class::EqualPercentage, Class::QuickOpening][plant.law];
        assert!(trend.class.is_none_or(|own| own == class), "{plant:?}: {:?}", trend.class);
        if trend.backlash_percent.is_none() || trend.covered_percent <= 65.0 {
            assert!(says(&trend, "no-backlash") || says(&trend, "little-travel"), "{plant:?}");
            wanting += 1;
        }
        let dropped = trend.dropped_by_reason;
        assert!(
            (1700..2300).contains(&dropped.shutdown) && (590..600).contains(&dropped.frozen),
            "{plant:?}: {dropped:?}"
        );
        assert_eq!(trend.used + trend.dropped, 21_600);
        worst = (worst.0.max(kv), worst.1.max(backlash));
        covered += usize::from(trend.backlash_uncertainty_percent.is_some_and(|stated| backlash <= stated));
    }
    // A valve that never rests may hide its backlash, or a part of its travel. The usual dozen logs hide nothing.
    assert!(wanting <= count / 50, "{wanting} logs lack a backlash or a part of the curve");
    assert!(20 * covered >= 19 * (count - wanting), "only {covered} backlashes are within their uncertainty");
    println!(
        "{count} logs: Kv within {:.1} %, backlash within {:.2} %, and within its uncertainty in {covered}; \
         {wanting} lack a backlash or a part of the curve",
        100.0 * worst.0,
        worst.1
    );
}

/// A minute at each signal, with a linear valve that lifts at 20 % and a drop that is not logged.
fn stepped(signals: impl Iterator<Item = i32>) -> Log {
    let mut random = fastrand::Rng::with_seed(1);
    let opening: Vec<f64> = signals.flat_map(|signal| [f64::from(signal); 60]).collect();
    let flow = opening.iter().map(|signal| (signal - 20.0).max(0.0) * (1.0 + NOISE * normal(&mut random))).collect();
    Log::new("v", (0..opening.len()).map(|row| row as f64).collect(), opening, flow)
}

#[test]
fn travel_in_one_direction_shows_where_flow_starts_but_no_backlash() {
    let trend = characterised(stepped((0..=100).step_by(7)));
    assert!(trend.backlash_percent.is_none() && says(&trend, "no-backlash") && says(&trend, "installed-flow"));
    assert!((trend.flow_starts_percent.unwrap() - 20.0).abs() < 0.5);
    assert_eq!((trend.value_unit, trend.class, trend.travel_percent), (ValueUnit::Flow, None, (0.0, 98.0)));
}

#[test]
fn a_sliver_of_travel_gets_no_class() {
    let mut log = stepped((40..50).chain((40..50).rev()));
    (log.dp_kpa, log.flow_unit) = (Some(vec![100.0; log.flow.len()]), Some("m3/h".to_owned()));
    let trend = characterised(log);
    assert!(trend.class.is_none() && says(&trend, "little-travel") && says(&trend, "no-flow-start"));
    assert!(trend.curve.iter().all(|point| (point.value / (point.opening - 20.0) - 1.0).abs() < 0.01));
}

#[test]
fn a_signal_that_closes_the_valve_keeps_its_own_scale() {
    let mut log = stepped((0..=100).step_by(10).chain((0..100).step_by(10).rev()));
    log.opening.iter_mut().for_each(|signal| *signal = 100.0 - *signal);
    let trend = characterised(log);
    assert!(says(&trend, "falling") && (trend.curve[0].value - 80.0).abs() < 1.0 && trend.curve[0].opening == 0.0);
    assert!((trend.flow_starts_percent.unwrap() - 80.0).abs() < 0.5);
}

#[test]
fn no_log_panics() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..100 {
        let (count, kinds) = (random.usize(..40), random.usize(1..8));
        let mut signal = || -> Vec<f64> {
            let any =
                |_| [100.0 * random.f64(), 0.0, 50.0, f64::NAN, -3.0, 1e300, f64::INFINITY][random.usize(..kinds)];
            (0..count).map(any).collect()
        };
        let mut log = Log::new("v", (0..count).map(|row| (row / kinds) as f64).collect(), signal(), signal());
        (log.dp_kpa, log.flow_unit) = (Some(signal()).filter(|_| count % 2 == 0), Some("gpm".to_owned()));
        if let Ok(trend) = log.characterise(&FluidSpec::default(), &Installation::default()) {
            assert!(trend.used + trend.dropped == count && trend.curve.iter().all(|point| point.value.is_finite()));
        }
    }
}

/// A valve whose signal wanders all day, read every `step` seconds through a flow meter with this lag.
fn restless_log(step: u32, lag: f64, law: usize, random: &mut fastrand::Rng) -> (Plant, Log) {
    let plant = Plant { law, drive: Drive::Wanders, backlash: 0.0, lags: (1.0, lag), signal_noise: 0.0 };
    let (mut log, mut flow, phases) = (Log::default(), plant.kv(52.0), [random.f64(), random.f64()]);
    for second in 0..800 * step {
        let wave = |rows: f64, phase: f64| (TAU * (f64::from(second) / (rows * f64::from(step)) + phase)).sin();
        let signal = 55.0 + 28.0 * wave(47.3, phases[0]) + 12.0 * wave(13.7, phases[1]);
        flow += (plant.kv(signal) - flow) / lag;
        if second % step == 0 {
            log.seconds.push(f64::from(second));
            log.opening.push(signal);
            log.flow.push(flow * (1.0 + NOISE * normal(random)));
        }
    }
    (plant, log)
}

#[test]
fn a_valve_that_never_rests_gives_its_curve_within_the_stated_uncertainty() {
    let mut random = fastrand::Rng::with_seed(22);
    let (mut errors, mut covered) = (Vec::new(), 0);
    for (step, lag, law) in [(10, 20.0), (60, 60.0), (900, 450.0)]
        .into_iter()
        .flat_map(|(step, lag)| (0..3).map(move |law| (step, lag, law)))
    {
        let (plant, log) = restless_log(step, lag, law, &mut random);
        let trend = log.characterise(&FluidSpec::default(), &Installation::default()).unwrap();
        assert!(trend.covered_percent > 55.0, "{step} {law}: {} {:?}", trend.covered_percent, trend.dropped_by_reason);
        assert_eq!(trend.warnings.iter().any(|warning| warning.code() == "moving-valve"), trend.used_in_motion > 0);

        for point in &trend.curve {
            let error = 100.0 * (point.value / plant.kv(point.opening) - 1.0).abs();
            covered += usize::from(error <= point.uncertainty_percent.unwrap());
            errors.push(error);
        }
    }
    errors.sort_by(f64::total_cmp);
    let (median, worst) = (errors[errors.len() / 2], errors[errors.len() - 1]);
    println!("median {median:.2} %, worst {worst:.2} %; {covered} of {} are within their uncertainty", errors.len());
    assert!(median < 2.0 && covered * 10 >= errors.len() * 9);
}

#[test]
fn rows_that_hide_the_reversals_give_no_backlash() {
    let mut random = fastrand::Rng::with_seed(7);
    let plant = Plant { law: 1, drive: Drive::Wanders, backlash: 4.0, lags: (1.0, 1.0), signal_noise: 0.0 };
    let (mut log, mut signal, mut position) = (Log::default(), 50.0_f64, 50.0_f64);
    for minute in 0..15_000 {
        signal = (signal + 1.5 * normal(&mut random)).clamp(10.0, 95.0);
        position = position.clamp(signal - 0.5 * plant.backlash, signal + 0.5 * plant.backlash);
        if minute % 15 == 0 {
            log.seconds.push(60.0 * f64::from(minute));
            log.opening.push(signal);
            log.flow.push(plant.kv(position) * (1.0 + NOISE * normal(&mut random)));
        }
    }
    let trend = characterised(log);
    assert!(trend.backlash_percent.is_none() && says(&trend, "no-backlash") && trend.covered_percent > 55.0);
}
