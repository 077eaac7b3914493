//! What a sizing has assumed, and what it has found that needs care.

use valvefit_base::{Measure, Value, say};
use valvefit_characterization::Warning;

use super::{Cavitation, Problem, SCOPE, Sizing, TURBULENT, Trim};
use crate::Fluid;

/// No valve recovers more pressure than this FL stands for.
const LEAST_FL: f64 = 0.3;
/// A gas with a greater isentropic exponent is nearly as dense as a liquid.
const GREATEST_GAMMA: f64 = 2.0;
/// The temperature of a fluid that is given none, in °C.
pub(crate) const USUAL_TEMPERATURE: f64 = 15.0;

#[derive(Default)]
struct Cautions(Vec<Warning>);

impl Cautions {
    fn add(&mut self, applies: bool, warning: impl FnOnce() -> Warning) {
        self.0.extend(applies.then(warning));
    }
}

impl Problem {
    pub(super) fn cautions(&self, sizing: &Sizing, trim: &Trim) -> Vec<Warning> {
        let mut cautions = Cautions::default();
        self.of_fluid(&mut cautions);
        self.of_factors(&mut cautions, sizing, trim);
        self.of_flow(&mut cautions, sizing, trim);
        self.of_outlet(&mut cautions, sizing, trim);
        cautions.0
    }

    fn of_fluid(&self, cautions: &mut Cautions) {
        cautions.add(self.duty.pressures.unmarked, say::pressures_taken_as_absolute);
        let assumes_temperature = self.duty.spec.is_some_and(|spec| spec.assumes_temperature(self.duty.flow));
        cautions.add(assumes_temperature, || say::fluid_temperature_assumed(Measure::Celsius.of(USUAL_TEMPERATURE)));
        match self.duty.fluid {
            Fluid::Liquid(liquid) if self.inlet.is_some() => {
                let has_vapour_pressure = liquid.vapour_pressure.is_some();
                cautions.add(!has_vapour_pressure, say::vapour_pressure_assumed);
                cautions.add(has_vapour_pressure && liquid.critical_pressure.is_none(), say::critical_pressure_assumed);
            }
            Fluid::Liquid(_) => {}
            Fluid::Gas(gas) => {
                cautions.add(gas.z.is_none(), say::ideal_gas_assumed);
                cautions.add(gas.gamma > GREATEST_GAMMA, say::gas_too_dense);
            }
        }
    }

    fn of_factors(&self, cautions: &mut Cautions, sizing: &Sizing, trim: &Trim) {
        let is_viscous = sizing.reynolds_factor.is_some_and(|factor| factor < 1.0);
        let fl_decides = sizing.conditions.cavitation.is_some() || is_viscous;
        let decisive = [
            ("FL", trim.fl, fl_decides),
            ("xT", trim.xt, sizing.expansion_factor.is_some()),
            ("Fd", trim.fd, is_viscous),
        ];
        for ((factor, value, decides), is_typical) in decisive.into_iter().zip(trim.typical) {
            cautions.add(decides && is_typical, || {
                let option = Value::option(factor.to_lowercase());
                match trim.style {
                    None => say::globe_factor_assumed(factor, value, option),
                    Some(style) if style.is_quarter_turn() => {
                        say::rotary_factor_assumed(factor, value, style.name(), 100.0 * trim.travel, option)
                    }
                    Some(style) => say::style_factor_assumed(factor, value, style.name(), option),
                }
            });
        }
        cautions.add(fl_decides && trim.fl < LEAST_FL, || say::fl_too_low(trim.fl));
    }

    fn of_flow(&self, cautions: &mut Cautions, sizing: &Sizing, trim: &Trim) {
        let viscous = sizing.reynolds.zip(sizing.reynolds_factor).filter(|&(_, factor)| factor < 1.0);
        cautions.0.extend(viscous.map(|(reynolds, factor)| match trim.rated {
            Some(_) => say::viscous_by_2011(reynolds, factor),
            None => say::viscous_by_1998(reynolds, factor),
        }));
        let is_left_uncorrected =
            self.is_viscous() && trim.size.is_none() && self.least_reynolds(sizing.kv, trim) < TURBULENT;
        cautions.add(is_left_uncorrected, say::viscous_without_size);
        cautions.add(sizing.flashing == Some(true), say::liquid_flashes);
        cautions.add(sizing.choked == Some(true), || {
            let drop = Measure::Kilopascals.of(sizing.choked_dp_kpa.unwrap_or(self.drop));
            if sizing.flashing == Some(false) {
                say::flow_is_choked_and_cavitates(drop)
            } else {
                say::flow_is_choked(drop)
            }
        });
        let is_crowded = trim.size.is_some_and(|size| sizing.kv > SCOPE * size * size);
        let size_matters = viscous.is_some() || self.duty.installation.pipes.is_some();
        cautions.add(is_crowded && size_matters, say::kv_too_large_for_size);
    }

    fn of_outlet(&self, cautions: &mut Cautions, sizing: &Sizing, trim: &Trim) {
        let (Some(size), conditions, installation) = (trim.size, &sizing.conditions, &self.duty.installation) else {
            return;
        };
        cautions.0.extend(self.excess(trim.size).map(|excess| self.excess_warning(&excess)));
        cautions.add(conditions.cavitation == Some(Cavitation::Incipient), || {
            let [ratio, onset] = [conditions.xf, conditions.xfz].map(|ratio| ratio.unwrap_or(f64::NAN));
            match installation.xfz {
                Some(_) => say::cavitation_sets_in(ratio, onset),
                None => say::cavitation_sets_in_by_estimate(ratio, onset),
            }
        });
        let (Some(noise), limit) = (conditions.noise_dba, installation.limits.noise_dba) else { return };
        cautions.add(noise > limit, || {
            let is_supersonic = conditions.outlet_mach.is_some_and(|mach| mach > 1.0);
            if is_supersonic { say::too_noisy_by_rough_guide(noise, limit) } else { say::too_noisy(noise, limit) }
        });
        let [is_typical_fl, _, is_typical_fd] = trim.typical;
        let is_typical = is_typical_fl || is_typical_fd;
        cautions.add(installation.pipe_wall.is_none() || installation.pipes.is_none() || is_typical, || {
            let (bore, wall) = self.noisy_pipe(size);
            let schedule = if installation.pipe_wall.is_none() { " (schedule 40)" } else { "" };
            let factors = if is_typical { ", and a typical FL or Fd" } else { "" };
            say::noise_basis(bore, wall, Value::term(schedule), Value::term(factors))
        });
    }
}
