//! From rows to flow points: repeats are averaged, and strays are marked.

use serde::Serialize;

use valvefit_base::Measure;

use super::{Bench, Reading, Standard, Sweep, deviation, mean};
use crate::error::{positive, positive_in, require_in};
use crate::fluid::area;
use crate::sizing::in_cv;
use crate::units::HOUR;
use crate::{Error, Length, Liquid, Temperature};

/// Used for the water's properties when no temperature is known.
pub(super) const ROOM_TEMPERATURE: f64 = 20.0;
pub(super) const LEAST_REYNOLDS: f64 = 40_000.0;
/// Flows within this ratio are one flow. The standards allow repeats 6 % of spread, and want flows 10 % apart.
const SAME_FLOW: f64 = 1.07;

/// One flow of a test: the mean of its repeated readings.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FlowPoint {
    /// The rows of its readings.
    pub rows: Vec<usize>,
    /// Whether the flow was being raised or lowered.
    pub direction: Option<Sweep>,
    /// The flow.
    pub flow_m3h: f64,
    /// The drop between the taps.
    pub bench_dp_kpa: f64,
    /// The pipe's part of it.
    pub pipe_dp_kpa: Option<f64>,
    /// The valve's part.
    pub dp_kpa: f64,
    /// The upstream gauge pressure.
    pub upstream_kpa: Option<f64>,
    /// The water's temperature, if it is known.
    pub temperature_c: Option<f64>,
    /// The water's density.
    pub density_kg_m3: f64,
    /// The water's dynamic viscosity.
    pub viscosity_pa_s: f64,
    /// The velocity that ζ refers to.
    pub velocity_ms: Option<f64>,
    /// v·d/ν
    pub reynolds: Option<f64>,
    /// 10·Q·√(ρ/(ρ₁₅·Δp))
    pub kv: f64,
    /// The same as US Cv.
    pub cv: f64,
    /// 2000·Δp/(ρ·v²)
    pub zeta: Option<f64>,
    /// Whether it is a low-Reynolds stray, and left out of the averages.
    pub dropped: bool,
    /// The Kv that the maker declares at this flow.
    pub declared_kv: Option<f64>,
}

/// A point with the readings behind it.
pub(super) struct Sample {
    pub point: FlowPoint,
    pub readings: Vec<Reading>,
}

/// Fills in what the bench knows, and refuses a row that cannot be reduced.
pub(super) fn complete(reading: &Reading, bench: &Bench) -> Result<Reading, Error> {
    let mut reading = reading.clone();
    positive_in(Measure::CubicMetresAnHour, "flow", reading.flow_m3h)?;
    reading.pipe_dp_kpa = reading.pipe_dp_kpa.or(bench.pipe_loss.map(|loss| loss.at(reading.flow_m3h)));
    reading.temperature_c = reading.temperature_c.or(bench.temperature.map(Temperature::celsius));
    let pipe = reading.pipe_dp_kpa.unwrap_or(0.0);
    require_in(Measure::Kilopascals, "pipe's pressure drop", pipe, "zero or more", pipe >= 0.0)?;
    positive_in(Measure::Kilopascals, "net pressure drop (bench less pipe)", reading.bench_dp_kpa - pipe)?;
    let water = water(reading.temperature_c)?;
    let of_its_loss = reading.declared_dp_kpa.map(|loss| {
        positive_in(Measure::Kilopascals, "declared loss", loss).map(|loss| water.kv(reading.flow_m3h, loss))
    });
    reading.declared_kv = reading.declared_kv.or(of_its_loss.transpose()?).or(bench.declared_kv);
    reading.declared_dp_kpa =
        reading.declared_dp_kpa.or(reading.declared_kv.map(|kv| water.dp_kpa(reading.flow_m3h, kv)));
    Ok(reading)
}

fn water(celsius: Option<f64>) -> Result<Liquid, Error> {
    Liquid::water(Temperature::from_celsius(celsius.unwrap_or(ROOM_TEMPERATURE)))
}

/// Splits items into groups of about one flow, by ascending flow.
pub(super) fn by_flow<T>(mut items: Vec<T>, flow: impl Fn(&T) -> f64) -> Vec<Vec<T>> {
    items.sort_by(|a, b| flow(a).total_cmp(&flow(b)));
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        match groups.last_mut().filter(|group| flow(&item) <= SAME_FLOW * flow(&group[0])) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

/// Groups repeats and reduces each group, in the order of the sheet.
pub(super) fn samples(readings: Vec<Reading>, bench: &Bench, dn: Option<Length>) -> Result<Vec<Sample>, Error> {
    let mut readings: Vec<(usize, Reading)> = readings.into_iter().enumerate().collect();
    let label = |(_, reading): &(usize, Reading)| (reading.direction.map(Sweep::name), reading.point.clone());
    readings.sort_by_cached_key(label);
    let mut groups = Vec::new();
    for labelled in readings.chunk_by(|a, b| a.1.direction == b.1.direction && a.1.point == b.1.point) {
        match labelled[0].1.point {
            Some(_) => groups.push(labelled.to_vec()),
            None => groups.extend(by_flow(labelled.to_vec(), |(_, reading)| reading.flow_m3h)),
        }
    }
    groups.iter_mut().for_each(|group| group.sort_by_key(|(position, _)| *position));
    groups.sort_by_key(|group| group[0].0);
    groups
        .into_iter()
        .map(|group| Sample::new(group.into_iter().map(|(_, reading)| reading).collect(), bench, dn))
        .collect()
}

impl Sample {
    fn new(readings: Vec<Reading>, bench: &Bench, dn: Option<Length>) -> Result<Self, Error> {
        let known = |quantity: fn(&Reading) -> Option<f64>| {
            Some(mean(readings.iter().filter_map(quantity))).filter(|mean| !mean.is_nan())
        };
        let flow_m3h = mean(readings.iter().map(|reading| reading.flow_m3h));
        let dp_kpa = mean(readings.iter().map(|reading| reading.bench_dp_kpa - reading.pipe_dp_kpa.unwrap_or(0.0)));
        let temperature_c = known(|reading| reading.temperature_c);
        let water = water(temperature_c)?;
        let (density, viscosity) = (water.density.kg_per_m3(), water.kinematic_viscosity().unwrap_or(f64::NAN));
        // GB/T 30832 refers ζ to the bore of the test pipe (7.1), ISO 9644 to the nominal size (6.2.2).
        let diameter = if bench.standard == Standard::Gbt30832 { bench.bore.or(dn) } else { dn.or(bench.bore) };
        let velocity = |diameter: Length| flow_m3h / HOUR / area(diameter);
        let kv = positive("Kv", water.kv(flow_m3h, dp_kpa))?;
        let point = FlowPoint {
            rows: readings.iter().map(|reading| reading.row).collect(),
            direction: readings[0].direction,
            flow_m3h,
            bench_dp_kpa: mean(readings.iter().map(|reading| reading.bench_dp_kpa)),
            pipe_dp_kpa: known(|reading| reading.pipe_dp_kpa),
            dp_kpa,
            upstream_kpa: known(|reading| reading.upstream_kpa),
            temperature_c,
            density_kg_m3: density,
            viscosity_pa_s: viscosity * density,
            velocity_ms: diameter.map(velocity),
            reynolds: bench.bore.or(dn).map(|bore| velocity(bore) * bore.metres() / viscosity),
            kv,
            cv: in_cv(kv),
            zeta: diameter.map(|diameter| 2000.0 * dp_kpa / (density * velocity(diameter).powi(2))),
            dropped: false,
            declared_kv: known(|reading| reading.declared_kv),
        };
        Ok(Self { point, readings })
    }
}

/// Marks the strays: points in the lower half of the flows whose Kv leaves that of the upper half
/// by four of its standard deviations and by 2 %. Where the flow is not known to be below the
/// standards' Reynolds number, it takes 5 %, and every lower flow must be a stray too.
pub(super) fn mark_strays(samples: &mut [Sample]) {
    let mut points: Vec<&mut FlowPoint> = samples.iter_mut().map(|sample| &mut sample.point).collect();
    points.sort_by(|a, b| a.flow_m3h.total_cmp(&b.flow_m3h));
    if points.len() < 3 {
        return;
    }
    let middle = points.len() / 2;
    let (lower, upper) = points.split_at_mut(middle);
    let settled: Vec<f64> = upper.iter().map(|point| point.kv).collect();
    let (centre, scatter) = (mean(settled.iter().copied()), deviation(&settled));
    let mut unbroken = true;
    for point in lower {
        let slow = point.reynolds.is_some_and(|reynolds| reynolds <= LEAST_REYNOLDS);
        let limit = (4.0 * scatter).max(if slow { 0.02 } else { 0.05 } * centre);
        point.dropped = (slow || unbroken) && (point.kv - centre).abs() > limit;
        unbroken &= point.dropped;
    }
}

/// A flow of the test, with its rising and falling points merged.
pub(super) struct Level<'a>(pub Vec<&'a FlowPoint>);

impl Level<'_> {
    pub fn mean(&self, quantity: impl Fn(&FlowPoint) -> f64) -> f64 {
        mean(self.0.iter().map(|point| quantity(point)))
    }
}

pub(super) fn levels<'a>(points: impl Iterator<Item = &'a FlowPoint>) -> Vec<Level<'a>> {
    by_flow(points.collect(), |point| point.flow_m3h).into_iter().map(Level).collect()
}

/// The Kv and ζ values that a standard averages: all of them under GB/T 30832, and those at the
/// least, middle and greatest pressure drop under ISO 9644. Of two middle ones it takes the upper.
pub(super) fn averaged<'a>(standard: Standard, points: impl Iterator<Item = &'a FlowPoint>) -> (Vec<f64>, Vec<f64>) {
    let mut chosen = match standard {
        Standard::Gbt30832 => points.map(|point| Level(vec![point])).collect(),
        Standard::Iso9644 => levels(points),
    };
    if standard == Standard::Iso9644 && chosen.len() > 3 {
        chosen.sort_by(|a, b| a.mean(|point| point.dp_kpa).total_cmp(&b.mean(|point| point.dp_kpa)));
        let count = chosen.len();
        chosen = chosen
            .into_iter()
            .enumerate()
            .filter(|(i, _)| [0, count / 2, count - 1].contains(i))
            .map(|(_, level)| level)
            .collect();
    }
    let zetas = chosen
        .iter()
        .map(|level| level.mean(|point| point.zeta.unwrap_or(f64::NAN)))
        .filter(|zeta| !zeta.is_nan())
        .collect();
    (chosen.iter().map(|level| level.mean(|point| point.kv)).collect(), zetas)
}
