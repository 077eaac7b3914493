//! What a sizing has assumed, and what it has found that needs care.

use valvefit_base::{Measure, Value, say};
use valvefit_characterization::Warning;

use super::conditions::OutletPipe;
use super::{Problem, SCOPE, Sizing, TURBULENT, Trim};
use crate::quantity::Datum;
use crate::{Fluid, PipeSchedule};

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
        self.of_fluid(&mut cautions, sizing);
        self.of_factors(&mut cautions, sizing, trim);
        self.of_flow(&mut cautions, sizing, trim);
        self.of_outlet(&mut cautions, sizing, trim);
        cautions.0
    }

    fn of_fluid(&self, cautions: &mut Cautions, sizing: &Sizing) {
        cautions.add(self.duty.pressures.datum == Datum::TakenAsAbsolute, say::pressures_taken_as_absolute);
        cautions.add(self.duty.pressures.datum == Datum::TakenAsGauge, say::water_column_taken_as_gauge);
        let assumes_temperature = self.duty.spec.is_some_and(|spec| spec.assumes_temperature(self.duty.flow));
        cautions.add(assumes_temperature, || say::fluid_temperature_assumed(Measure::Celsius.of(USUAL_TEMPERATURE)));
        if let Some(spec) = &self.duty.spec {
            cautions.0.extend(spec.borrowed_properties(&self.duty.fluid, self.duty.pressures.inlet));
            cautions.0.extend(spec.ideal_normal_volume(self.duty.flow, sizing.conditions.flow_kgh));
            cautions.add(self.viscosity.is_none() && !spec.is_gas(), say::turbulent_flow_assumed);
        }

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
                cautions.add(self.throttled().is_some_and(|gas| gas.condenses), say::gas_condenses_at_outlet);
            }
        }
    }

    fn of_factors(&self, cautions: &mut Cautions, sizing: &Sizing, trim: &Trim) {
        let is_viscous = sizing.reynolds_factor.is_some_and(|factor| factor < 1.0);
        let fl_decides = sizing.conditions.cavitation.is_some() || is_viscous;
        let decisive = [
            ("FL", trim.factors.fl, fl_decides && trim.is_typical.fl),
            ("xT", trim.factors.xt, sizing.expansion_factor.is_some() && trim.is_typical.xt),
            ("Fd", trim.factors.fd, is_viscous && trim.is_typical.fd),
        ];
        for (factor, value, rests_on_a_guess) in decisive {
            cautions.add(rests_on_a_guess, || {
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
        cautions.add(fl_decides && trim.factors.fl < LEAST_FL, || say::fl_too_low(trim.factors.fl));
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
        let (conditions, installation) = (&sizing.conditions, &self.duty.installation);
        cautions.0.extend(self.excess(trim.size).map(|excess| self.excess_warning(&excess)));
        // The onset is a valve's own. While no valve is in view, it is left to the caller to speak of it.
        let has_a_valve = trim.size.or(trim.rated).or(installation.xfz).is_some();
        cautions.0.extend(conditions.incipient_cavitation(installation).filter(|_| has_a_valve));
        let (Some(noise), Some(size), limit) = (conditions.noise_dba, trim.size, installation.limits.noise_dba) else {
            return;
        };
        cautions.add(noise > limit, || {
            let is_supersonic = conditions.outlet_mach.is_some_and(|mach| mach > 1.0);
            if is_supersonic { say::too_noisy_by_rough_guide(noise, limit) } else { say::too_noisy(noise, limit) }
        });
        let is_typical = trim.is_typical.fl || trim.is_typical.fd;
        let has_wall = installation.pipe_wall.is_some() || installation.pipe_schedule.is_some();
        cautions.add(!has_wall || installation.pipes.is_none() || is_typical, || {
            let OutletPipe { bore, wall } = self.outlet_pipe(size);
            let schedule = installation.pipe_schedule.unwrap_or(PipeSchedule::USUAL).name();
            let schedule =
                if installation.pipe_wall.is_none() { format!(" (schedule {schedule})") } else { String::new() };
            let factors = if is_typical { ", and a typical FL or Fd" } else { "" };
            say::noise_basis(bore, wall, Value::term(schedule), Value::term(factors))
        });
    }
}
