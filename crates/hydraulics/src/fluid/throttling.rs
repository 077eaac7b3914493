//! A gas after its valve. Throttling keeps its enthalpy.

use super::Gas;

/// The state of a gas at a valve's outlet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Throttled {
    /// kg/m³
    pub density: f64,
    /// m/s
    pub speed_of_sound: f64,
    /// Whether it cools so far that part of it turns liquid.
    pub condenses: bool,
}

impl Gas {
    /// For a gas with no equation of state, from the pressures p₁ and p₂ in Pa.
    ///
    /// It keeps its temperature, and its departure from an ideal gas falls with its pressure, as the virial equation
    /// has it: Z₂ = 1 + (Z₁ − 1)·p₂/p₁. Then ρ₂ = ρ₁·(p₂/p₁)·(Z₁/Z₂), and c₂ = √(γ·p₂/ρ₂).
    pub(crate) fn throttled(&self, inlet: f64, outlet: f64) -> Throttled {
        let z = 1.0 + (self.z() - 1.0) * outlet / inlet;
        let pressure_over_density = inlet / self.density(inlet) * z / self.z();
        Throttled {
            density: outlet / pressure_over_density,
            speed_of_sound: (self.expanded_gamma * pressure_over_density).sqrt(),
            condenses: false,
        }
    }
}
