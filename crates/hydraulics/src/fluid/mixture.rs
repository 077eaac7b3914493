//! Real gases and their mixtures, by the equation of state GERG-2008.

use aga8::composition::Composition;
use aga8::gerg2008::Gerg2008;

use valvefit_base::fixed;

use super::Gas;
use super::components::{Shares, mean, present};
use super::condensation::is_all_gas;
use crate::error::require;
use crate::units::{ATMOSPHERE, GAS_CONSTANT};
use crate::{Error, Viscosity};

/// The extended range of GERG-2008.
const KELVIN: std::ops::RangeInclusive<f64> = 60.0..=700.0;
const MOST_PASCALS: f64 = 70e6;

fn unsolved() -> Error {
    Error::NoAnswer(fixed::gas_has_no_state())
}

/// Its isentropic exponent stands for the ratio of specific heats.
pub(super) fn gas(shares: &Shares, pascals: f64, kelvin: f64) -> Result<Gas, Error> {
    require("temperature of a named gas in K", kelvin, "from 60 to 700", KELVIN.contains(&kelvin))?;
    require(
        "pressure of a named gas in MPa",
        pascals / 1e6,
        "above 0 and at most 70",
        pascals > 0.0 && pascals <= MOST_PASCALS,
    )?;
    if !is_all_gas(shares, pascals, kelvin) {
        return Err(Error::Incomplete(fixed::gas_condenses()));
    }
    let (mut composition, mut state) = (Composition::default(), Gerg2008::new());
    present(shares).for_each(|(component, share)| *(component.place)(&mut composition) = share);
    state.set_composition(&composition).map_err(|_| unsolved())?;
    let mut solve = |pascals: f64| {
        (state.p, state.t, state.d) = (pascals / 1e3, kelvin, 0.0);
        state.density(0).map_err(|_| unsolved())?;
        state.properties();
        Ok::<_, Error>((state.mm, state.z, state.kappa))
    };
    let ((molar_mass, z, gamma), (.., ideal_gamma)) = (solve(pascals)?, solve(1.0)?);
    let viscosity = viscosity(shares, kelvin, pascals / (z * GAS_CONSTANT * kelvin));
    Ok(Gas {
        molar_mass,
        gamma,
        expanded_gamma: gamma.min(ideal_gamma),
        z: Some(z),
        kelvin,
        viscosity: Some(viscosity),
    })
}

/// An estimate: the thin gases mixed by Herning and Zipperer's rule, with the excess of Jossi, Stiel and Thodos.
fn viscosity(shares: &Shares, kelvin: f64, kilomoles_per_m3: f64) -> Viscosity {
    let thin = mean(shares, |own| own.molar_mass.sqrt() * own.viscosity.0 * (kelvin / 300.0).powf(own.viscosity.1))
        / mean(shares, |own| own.molar_mass.sqrt());
    let (critical_kelvin, critical_pascals) =
        (mean(shares, |own| own.critical_kelvin), mean(shares, |own| own.critical_pascals));
    let critical_z = 0.291 - 0.08 * mean(shares, |own| own.acentric_factor);
    let reduced = kilomoles_per_m3 * critical_z * GAS_CONSTANT * critical_kelvin / critical_pascals;
    let scale = mean(shares, |own| own.molar_mass).sqrt() * (critical_pascals / ATMOSPHERE).powf(2.0 / 3.0)
        / critical_kelvin.powf(1.0 / 6.0);
    let root =
        [0.009_332_4, -0.040_758, 0.058_533, 0.023_364, 0.1023].iter().fold(0.0, |sum, term| sum * reduced + term);
    Viscosity::from_pascal_seconds(thin + 1e-3 * scale * (root.powi(4) - 0.1023_f64.powi(4)))
}
