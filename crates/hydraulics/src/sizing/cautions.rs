//! What a sizing has assumed, and what it has found that needs care.

use valvefit_characterization::{Short, Warning};

use super::{Cavitation, Problem, SCOPE, Sizing, TURBULENT, Trim};
use crate::Fluid;

/// No valve recovers more pressure than this FL stands for.
const LEAST_FL: f64 = 0.3;
/// A gas with a greater isentropic exponent is nearly as dense as a liquid.
const GREATEST_GAMMA: f64 = 2.0;

#[derive(Default)]
struct Cautions(Vec<Warning>);

impl Cautions {
    fn add<T: Into<String>>(&mut self, applies: bool, code: &'static str, message: impl FnOnce() -> T) {
        self.0.extend(applies.then(|| Warning::new(code, message())));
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
        cautions.add(
            self.duty.pressures.unmarked,
            "assumed-absolute",
            || "the pressures are taken as absolute; write barg, kPag or psig for gauge, and bara to confirm",
        );
        let assumes_temperature = self.duty.spec.is_some_and(|spec| spec.assumes_temperature(self.duty.flow));
        cautions.add(
            assumes_temperature,
            "assumed-temperature",
            || "the fluid is taken to be at 15 °C; give --temperature",
        );
        match self.duty.fluid {
            Fluid::Liquid(liquid) if self.inlet.is_some() => {
                cautions.add(liquid.vapour_pressure.is_none(), "assumed-property", || {
                    "the vapour pressure is taken as zero, so the flow may cavitate and choke sooner; give --vapour-pressure"
                });
                cautions.add(
                    liquid.vapour_pressure.is_some() && liquid.critical_pressure.is_none(),
                    "assumed-property",
                    || "the critical pressure is taken as water's; give --critical-pressure",
                );
            }
            Fluid::Liquid(_) => {}
            Fluid::Gas(gas) => {
                cautions.add(gas.z.is_none(), "assumed-property", || {
                    "the compressibility factor Z is taken as 1, as for an ideal gas; give --z, or name the gas with --fluid"
                });
                cautions.add(
                    gas.gamma > GREATEST_GAMMA,
                    "out-of-scope",
                    || "the gas is so dense that the equations for gases lose their accuracy",
                );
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
        for ((name, value, decides), is_typical) in decisive.into_iter().zip(trim.typical) {
            cautions.add(decides && is_typical, "assumed-factor", || {
                let (value, flag) = (Short(value), name.to_lowercase());
                match trim.style {
                    None => format!("{name} is taken as {value}, a globe valve's; give --{flag} or --style"),
                    Some(style) if style.is_quarter_turn() => format!(
                        "{name} is taken as {value:.2}, typical of a {style} valve at {:.0} % of its travel; give --{flag}",
                        100.0 * trim.travel
                    ),
                    Some(style) => format!("{name} is taken as {value}, typical of the style {style}; give --{flag}"),
                }
            });
        }
        cautions.add(fl_decides && trim.fl < LEAST_FL, "bad-factor", || {
            format!("FL is {}, which is too low for any valve", Short(trim.fl))
        });
    }

    fn of_flow(&self, cautions: &mut Cautions, sizing: &Sizing, trim: &Trim) {
        let viscous = sizing.reynolds.zip(sizing.reynolds_factor).filter(|viscous| viscous.1 < 1.0);
        if let Some((reynolds, factor)) = viscous {
            let edition = match trim.rated {
                Some(_) => "the 2011 edition of IEC 60534-2-1, which tells a full trim from a reduced one by its Kvs",
                None => "the 1998 edition of IEC 60534-2-1; give --kvs for that of 2011",
            };
            cautions.add(true, "viscous", || {
                format!("at Re {:.2} the Kv is divided by {:.3}, after {edition}", Short(reynolds), Short(factor))
            });
        }
        cautions.add(
            self.is_viscous() && trim.size.is_none() && self.least_reynolds(sizing.kv, trim) < TURBULENT,
            "viscous",
            || "the flow is not fully turbulent, so the valve passes less; the correction needs --valve-size",
        );
        cautions.add(sizing.flashing == Some(true), "flashing", || {
            "the outlet is below the vapour pressure: the liquid flashes, and its vapour is not in the outlet velocity or the noise"
        });
        cautions.add(sizing.choked == Some(true), "choked", || {
            let cavitating = if sizing.flashing == Some(false) { ", and the liquid cavitates" } else { "" };
            format!(
                "the flow is choked from a drop of {} kPa{cavitating}",
                Short(sizing.choked_dp_kpa.unwrap_or(self.drop))
            )
        });
        let is_crowded = trim.size.is_some_and(|size| sizing.kv > SCOPE * size * size);
        cautions.add(
            is_crowded && (viscous.is_some() || self.duty.installation.pipes.is_some()),
            "out-of-scope",
            || "this Kv is so large for the valve's size that the equations lose their accuracy",
        );
    }

    fn of_outlet(&self, cautions: &mut Cautions, sizing: &Sizing, trim: &Trim) {
        let (Some(size), conditions, installation) = (trim.size, &sizing.conditions, &self.duty.installation) else {
            return;
        };
        if let Some(excess) = self.excess(trim.size) {
            cautions.add(true, if excess.is_mach { "outlet-mach" } else { "outlet-velocity" }, || {
                self.describe_excess(&excess)
            });
        }
        cautions.add(conditions.cavitation == Some(Cavitation::Incipient), "cavitation", || {
            let [ratio, onset] = [conditions.xf, conditions.xfz].map(|own| Short(own.unwrap_or(f64::NAN)));
            let basis = if installation.xfz.is_some() { "" } else { " an estimated" };
            format!("cavitation has set in: xF is {ratio:.2}, above{basis} xFz of {onset:.2}")
        });
        let Some(noise) = conditions.noise_dba else { return };
        cautions.add(noise > installation.limits.noise_dba, "noise", || {
            let doubt = if conditions.outlet_mach.is_some_and(|mach| mach > 1.0) {
                ", and at this Mach number only a rough guide"
            } else {
                ""
            };
            format!("the noise is {noise:.0} dB(A), above the limit of {}{doubt}", Short(installation.limits.noise_dba))
        });
        let is_typical = trim.typical[0] || trim.typical[2];
        cautions.add(
            installation.pipe_wall.is_none() || installation.pipes.is_none() || is_typical,
            "noise-basis",
            || {
                let (bore, wall) = self.noisy_pipe(size);
                let schedule = if installation.pipe_wall.is_none() { " (schedule 40)" } else { "" };
                let factors = if is_typical { ", and a typical FL or Fd" } else { "" };
                format!(
                    "the noise is for a bare steel pipe of {} mm bore with a {} mm wall{schedule}{factors}; see --outlet-pipe and --pipe-wall",
                    Short(bore),
                    Short(wall)
                )
            },
        );
    }
}
