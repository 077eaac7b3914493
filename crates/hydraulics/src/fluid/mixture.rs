//! Real gases and their mixtures, by the equation of state GERG-2008.

use aga8::composition::Composition;
use aga8::gerg2008::Gerg2008;

use valvefit_base::{Measure, fixed};

use super::components::{Shares, mean, present};
use super::condensation::is_all_gas;
use super::{Gas, Throttled};
use crate::error::require_in;
use crate::units::{ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS};
use crate::{Error, Viscosity};

/// The extended range of GERG-2008.
const KELVIN: std::ops::RangeInclusive<f64> = 60.0..=700.0;
const MOST_PASCALS: f64 = 70e6;

fn unsolved() -> Error {
    Error::NoAnswer(fixed::gas_has_no_state())
}

/// The equation of state of one mixture.
struct State(Gerg2008);

impl State {
    fn new(shares: &Shares) -> Result<Self, Error> {
        let (mut composition, mut state) = (Composition::default(), Gerg2008::new());
        present(shares).for_each(|(component, share)| *(component.place)(&mut composition) = share);
        state.set_composition(&composition).map(|()| Self(state)).map_err(|_| unsolved())
    }

    fn at(&mut self, pascals: f64, kelvin: f64) -> Result<&Gerg2008, Error> {
        (self.0.p, self.0.t, self.0.d) = (pascals / 1e3, kelvin, 0.0);
        self.0.density(0).map_err(|_| unsolved())?;
        self.0.properties();
        Ok(&self.0)
    }
}

/// The compressibility factor at 0 °C and one atmosphere, if it is all gas there.
pub(super) fn normal_z(shares: &Shares) -> Option<f64> {
    let z = State::new(shares).ok()?.at(ATMOSPHERE, ZERO_CELSIUS).ok()?.z;
    is_all_gas(shares, ATMOSPHERE, ZERO_CELSIUS).then_some(z)
}

/// The gas at `outlet` that has the enthalpy of that at `inlet` and `kelvin`, by Newton's method on the temperature.
/// Where it would condense, this is the gas that has not yet done so.
pub(super) fn throttled(shares: &Shares, inlet: f64, kelvin: f64, outlet: f64) -> Option<Throttled> {
    /// The method needs three or four steps to come within this many kelvin.
    const SETTLED: f64 = 1e-6;
    const MOST_STEPS: usize = 30;
    let mut state = State::new(shares).ok()?;
    let (enthalpy, mut kelvin) = (state.at(inlet, kelvin).ok()?.h, kelvin);
    for _ in 0..MOST_STEPS {
        let gas = state.at(outlet, kelvin).ok()?;
        let excess = (gas.h - enthalpy) / gas.cp;
        if excess.abs() < SETTLED {
            let condenses = !is_all_gas(shares, outlet, kelvin);
            return Some(Throttled { density: gas.d * gas.mm, speed_of_sound: gas.w, condenses });
        }
        kelvin = Some(kelvin - excess).filter(|kelvin| KELVIN.contains(kelvin))?;
    }
    None
}

/// Its isentropic exponent stands for the ratio of specific heats.
pub(super) fn gas(shares: &Shares, pascals: f64, kelvin: f64) -> Result<Gas, Error> {
    require_in(
        Measure::Celsius,
        "temperature of a named gas",
        kelvin - ZERO_CELSIUS,
        "from 60 to 700 K",
        KELVIN.contains(&kelvin),
    )?;
    let is_covered = pascals > 0.0 && pascals <= MOST_PASCALS;
    require_in(Measure::LinePressure, "pressure of a named gas", pascals / 1e3, "from a vacuum to 70 MPa", is_covered)?;
    if !is_all_gas(shares, pascals, kelvin) {
        return Err(Error::Incomplete(fixed::gas_condenses()));
    }
    let mut state = State::new(shares)?;
    let &Gerg2008 { mm: molar_mass, z, kappa: gamma, .. } = state.at(pascals, kelvin)?;
    let ideal_gamma = state.at(1.0, kelvin)?.kappa;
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
    let thin =
        mean(shares, |gas| gas.molar_mass.sqrt() * gas.viscosity * (kelvin / 300.0).powf(gas.viscosity_exponent))
            / mean(shares, |gas| gas.molar_mass.sqrt());
    let (critical_kelvin, critical_pascals) =
        (mean(shares, |gas| gas.critical_kelvin), mean(shares, |gas| gas.critical_pascals));
    let critical_z = 0.291 - 0.08 * mean(shares, |gas| gas.acentric_factor);
    let reduced = kilomoles_per_m3 * critical_z * GAS_CONSTANT * critical_kelvin / critical_pascals;
    let scale = mean(shares, |gas| gas.molar_mass).sqrt() * (critical_pascals / ATMOSPHERE).powf(2.0 / 3.0)
        / critical_kelvin.powf(1.0 / 6.0);
    let root =
        [0.009_332_4, -0.040_758, 0.058_533, 0.023_364, 0.1023].iter().fold(0.0, |sum, term| sum * reduced + term);
    Viscosity::from_pascal_seconds(thin + 1e-3 * scale * (root.powi(4) - 0.1023_f64.powi(4)))
}
