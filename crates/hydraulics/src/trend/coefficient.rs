//! The Kv of each row, by the equations that size valves.

use std::collections::BTreeMap;

use rayon::prelude::*;
use valvefit_base::{Code, Diagnostic, Measure, say};
use valvefit_characterization::Warning;

use super::{Fate, Log, sampled};
use crate::sizing::{Factors, Problem, Trim};
use crate::{Duty, Error, Flow, Fluid, FluidSpec, Installation, Pressure, PressureDrop, Pressures, Temperature};

/// A fluid's properties are worked out once for each step of this share in the pressure, and of this many kelvin.
const PRESSURE_STEP: f64 = 0.01;
const TEMPERATURE_STEP: f64 = 0.25;
/// The rows of one piece of work, which share those properties.
const PIECE: usize = 1 << 18;

pub(super) struct Coefficients {
    /// NaN where a row gives none.
    pub values: Vec<f64>,
    pub warnings: Vec<Warning>,
}

struct Service<'a> {
    log: &'a Log,
    drops: &'a [f64],
    /// One of the log's units of flow.
    unit: Flow,
    spec: &'a FluidSpec,
    installation: Installation,
}

type Known = BTreeMap<[Option<i64>; 2], Result<Fluid, Error>>;

impl Service<'_> {
    fn problem(&self, row: usize, known: &mut Known) -> Result<(Problem, Trim), Error> {
        let inlet = self.log.p1_kpa_abs.as_ref().map(|all| 1e3 * all[row]);
        let celsius = self.log.temperature_c.as_ref().map(|all| all[row]);
        let steps = [inlet.map(|own| own.ln() / PRESSURE_STEP), celsius.map(|own| own / TEMPERATURE_STEP)];
        let key = steps.map(|steps| steps.map(|steps| steps.round() as i64));
        let fluid = known.entry(key).or_insert_with(|| {
            let temperature = key[1].map(|steps| Temperature::from_celsius(steps as f64 * TEMPERATURE_STEP));
            let pressure = key[0].map(|steps| Pressure::from_absolute_pascals((steps as f64 * PRESSURE_STEP).exp()));
            FluidSpec { temperature: temperature.or(self.spec.temperature), ..*self.spec }.at(pressure)
        });
        let drop = PressureDrop::from_pascals(1e3 * self.drops[row]);
        let pressures = Pressures::from_parts(inlet.map(Pressure::from_absolute_pascals), None, Some(drop))?;
        let flow = Flow { rate: self.unit.rate * self.log.flow[row], ..self.unit };
        let problem = Problem::new(&Duty::new(fluid.clone()?, flow, pressures).with_installation(self.installation))?;
        let trim = problem.trim(Factors::default(), None, self.log.opening[row] / 100.0);
        Ok((problem, trim))
    }

    /// What the Kv rests on, as the row that is nearest to choking shows it.
    fn warnings(&self, flowing: impl Iterator<Item = usize>) -> Vec<Warning> {
        let (mut known, mut choked, mut count) = (Known::new(), 0, 0);
        let mut hardest: Option<(f64, Problem, Trim)> = None;
        for (problem, trim) in flowing.filter_map(|row| self.problem(row, &mut known).ok()) {
            let load = problem.need(0.0, &trim).choked_drop.map_or(0.0, |choking| problem.drop / choking);
            (choked, count) = (choked + usize::from(load >= 1.0), count + 1);
            hardest = hardest.filter(|own| own.0 >= load).or(Some((load, problem, trim)));
        }
        let Some((_, mut problem, trim)) = hardest else { return Vec::new() };
        let any_temperature = self.log.temperature_c.as_ref().map(|_| Temperature::from_celsius(0.0));
        let spec = FluidSpec { temperature: any_temperature.or(self.spec.temperature), ..*self.spec };
        problem.duty.spec = Some(spec);
        let (sizing, is_gas) =
            (problem.sizing(problem.need(0.0, &trim).kv, &trim), matches!(problem.duty.fluid, Fluid::Gas(_)));
        let factors_matter = is_gas || choked > 0;
        let matters =
            |warning: &&Warning| warning.is_assumption() && (factors_matter || !warning.is(Code::AssumedFactor));
        let water_assumed = || match spec.temperature {
            Some(_) => say::water_assumed(),
            None => say::cold_water_assumed(Measure::Celsius.of(crate::sizing::USUAL_TEMPERATURE)),
        };
        let of_the_log = [
            (spec.name.is_none() && spec.describe() == "water").then(water_assumed),
            (choked > 0).then(|| say::log_is_choked(100.0 * choked as f64 / f64::from(count))),
            sizing.warnings.iter().any(|warning| warning.is(Code::Viscous)).then(say::log_is_viscous),
        ];
        sizing.warnings.iter().filter(matters).cloned().chain(of_the_log.into_iter().flatten()).collect()
    }
}

/// `None` for a log without a pressure drop. A row whose state is impossible becomes a missing one.
pub(super) fn of_rows(
    log: &Log,
    fates: &mut [Fate],
    spec: &FluidSpec,
    installation: &Installation,
) -> Result<Option<Coefficients>, Error> {
    let Some(drops) = &log.dp_kpa else { return Ok(None) };
    let unit =
        format!("1 {}", log.flow_unit.as_ref().ok_or(Error::Incomplete("Kv needs the unit of the flow"))?).parse()?;
    let service = Service {
        log,
        drops,
        unit,
        spec,
        installation: Installation { valve_size: None, pipes: None, ..*installation },
    };
    let mut values = vec![f64::NAN; fates.len()];
    let piece = |(piece, (values, fates)): (usize, (&mut [f64], &mut [Fate]))| {
        let (mut known, mut found, mut faults, mut first_fault) = (Known::new(), 0, 0, None);
        for ((row, value), fate) in (piece * PIECE..).zip(values).zip(fates) {
            if log.flow[row] == 0.0 {
                *value = 0.0;
            } else if matches!(fate, Fate::Used | Fate::Frozen) {
                match service.problem(row, &mut known) {
                    Ok((problem, trim)) => (*value, found) = (problem.need(0.0, &trim).kv, found + 1),
                    Err(fault) => {
                        (*fate, faults, first_fault) = (Fate::Missing, faults + 1, first_fault.or(Some(fault)))
                    }
                }
            }
        }
        (found, faults, first_fault)
    };
    let pieces = values.par_chunks_mut(PIECE).zip(fates.par_chunks_mut(PIECE)).enumerate().map(piece);
    let (found, faults, first_fault): (usize, usize, Option<Error>) =
        pieces.reduce(|| (0, 0, None), |a, b| (a.0 + b.0, a.1 + b.1, a.2.or(b.2)));
    let mut warnings =
        service.warnings(sampled(fates.len()).filter(|&row| fates[row] == Fate::Used && values[row] > 0.0));
    match first_fault {
        Some(fault) if faults > found => return Err(fault),
        Some(fault) => warnings.push(say::impossible_rows_dropped(faults, Diagnostic::from(fault))),
        None => {}
    }
    Ok(Some(Coefficients { values, warnings }))
}
