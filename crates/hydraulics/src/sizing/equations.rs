//! The equations of IEC 60534-2-1, one function each. docs/selection.md says what they were checked against.
//!
//! | Symbol | Meaning | Unit |
//! |---|---|---|
//! | Kv | The flow coefficient | m³/h at 1 bar |
//! | Q, Qn | The flow at the inlet, and at 0 °C and 101.325 kPa | m³/h |
//! | p₁, p₂, pv, pc | Inlet, outlet, vapour and critical pressure, absolute | kPa |
//! | Δp, x | The pressure drop, and Δp/p₁ | kPa; none |
//! | d, D₁, D₂ | The valve's size, and the bores of the inlet and outlet pipes | mm |
//! | T, M | The temperature at the inlet, and the molar mass | K; kg/kmol |
//! | Z, γ | The compressibility factor, and the ratio of specific heats | |
//! | ν | The kinematic viscosity | m²/s |
//! | FL, xT, Fd | The valve's recovery factor, choking ratio and style modifier | |

use super::Factors;
use crate::Gas;

/// The standard's constants for these units.
const N2: f64 = 1.6e-3;
const N4: f64 = 7.07e-2;
const N5: f64 = 1.8e-3;
const N9: f64 = 24.6;
const N18: f64 = 0.865;
const N22: f64 = 17.3;
const N32: f64 = 140.0;

/// From this valve Reynolds number on, the flow is turbulent. Under the second it is laminar.
pub(super) const TURBULENT: f64 = 1e4;
const LAMINAR: f64 = 10.0;
/// The largest Kv/d² for which the equations hold their accuracy.
pub(super) const SCOPE: f64 = 0.047 * N18;
/// A trim with at least this Kvs/d² is a full one.
const FULL_TRIM: f64 = 0.016 * N18;
/// The ratio of specific heats of air, with which xT is measured.
const GAMMA_OF_AIR: f64 = 1.4;

/// What concentric reducers do to a valve.
#[derive(Clone, Copy)]
pub(super) struct Reducers {
    /// Fp, by which they lessen its Kv.
    pub piping_factor: f64,
    /// (ζ₁ + ζB₁)·(Kv/d²)²: the part of that which lies before the valve.
    inlet_loss: f64,
}

impl Reducers {
    /// A valve of its pipe's size.
    pub const NONE: Self = Self { piping_factor: 1.0, inlet_loss: 0.0 };

    /// Fp = 1/√(1 + (ζ₁ + ζ₂ + ζB₁ − ζB₂)·(Kv/d²)²/N2).
    ///
    /// ζ₁ = ½·(1 − (d/D₁)²)² and ζ₂ = (1 − (d/D₂)²)² are the losses of the two reducers. ζB = 1 − (d/D)⁴ is the change
    /// of velocity head in each.
    pub fn new(kv: f64, size: f64, inlet_bore: f64, outlet_bore: f64) -> Self {
        /// An outlet reducer alone recovers pressure, and far outside the scope would leave nothing under the root.
        const LEAST_RESISTANCE: f64 = 1e-6;
        let [before, after] = [inlet_bore, outlet_bore].map(|bore| (size / bore).min(1.0).powi(2));
        let load = (kv / (size * size)).powi(2);
        let inlet_loss = (0.5 * (1.0 - before).powi(2) + 1.0 - before * before) * load;
        let outlet_loss = ((1.0 - after).powi(2) - (1.0 - after * after)) * load;
        Self { piping_factor: (1.0 + (inlet_loss + outlet_loss) / N2).max(LEAST_RESISTANCE).sqrt().recip(), inlet_loss }
    }

    /// (FLP/Fp)², with FLP = FL/√(1 + FL²·(ζ₁ + ζB₁)·(Kv/d²)²/N2). Without reducers it is FL².
    pub fn recovery_squared(self, fl: f64) -> f64 {
        fl * fl / (1.0 + fl * fl * self.inlet_loss / N2) / (self.piping_factor * self.piping_factor)
    }

    /// Fγ·xTP, the x at which a gas chokes: Fγ = γ/1.4, and xTP = (xT/Fp²)/(1 + xT·(ζ₁ + ζB₁)·(Kv/d²)²/N5).
    pub fn choking_ratio(self, xt: f64, gamma: f64) -> f64 {
        gamma / GAMMA_OF_AIR * xt / (self.piping_factor * self.piping_factor) / (1.0 + xt * self.inlet_loss / N5)
    }
}

/// FF·pv, with FF = 0.96 − 0.28·√(pv/pc): the pressure in the vena contracta when a liquid chokes.
/// It does so from Δp = (FLP/Fp)²·(p₁ − FF·pv).
pub(super) fn vena_contracta_pressure(vapour: f64, critical: f64) -> f64 {
    (0.96 - 0.28 * (vapour / critical).sqrt()) * vapour
}

/// Qn·√(M·T·Z)/(N9·p₁). A gas in turbulent flow needs a Kv of this over Fp·Y·√x.
pub(super) fn gas_coefficient(normal_flow: f64, inlet: f64, gas: &Gas) -> f64 {
    normal_flow / (N9 * inlet) * (gas.molar_mass * gas.kelvin * gas.z()).sqrt()
}

/// Y = 1 − x/(3·Fγ·xTP), for an x up to that of choking, where it is ⅔.
pub(super) fn expansion_factor(ratio: f64, choking_ratio: f64) -> f64 {
    1.0 - ratio / (3.0 * choking_ratio)
}

/// Kv·FR = Qn·√(M·T·Z/(Δp·(p₁ + p₂)))/N22, for a gas in viscous flow, from its [`gas_coefficient`].
pub(super) fn viscous_gas_kv(coefficient: f64, inlet: f64, drop: f64) -> f64 {
    coefficient * N9 * inlet / (N22 * (drop * (2.0 * inlet - drop)).sqrt())
}

/// N4·Fd·Q/(ν·√(Kv·FL)): the valve Reynolds number in a body so large that the approach has no velocity.
pub(super) fn least_reynolds(flow: f64, viscosity: f64, kv: f64, factors: Factors<f64>) -> f64 {
    N4 * factors.fd * flow / (viscosity * (kv * factors.fl).sqrt())
}

/// How viscosity holds a flow back.
#[derive(Clone, Copy)]
pub(super) struct Viscous {
    /// The valve Reynolds number.
    pub reynolds: f64,
    /// FR, by which the Kv without reducers is divided; 1 in turbulent flow.
    pub factor: f64,
}

impl Viscous {
    /// From the [`least_reynolds`] number Re₀. `rated` is the Kv that tells a full trim from a reduced one.
    ///
    /// - Re = Re₀·(FL²·(Kv/d²)²/N2 + 1)^¼.
    /// - n = N2/(Kv/d²)² for a full trim, with Kv/d² at most 0.04; and 1 + N32·(Kv/d²)^⅔ for a reduced one.
    /// - FR is the least of 1, 0.026·√(n·Re)/FL and, from Re 10 on, 1 + 0.33·√FL/n^¼·log₁₀(Re/10 000).
    pub fn new(least_reynolds: f64, kv: f64, rated: f64, size: f64, fl: f64) -> Self {
        /// The last formula goes below zero for some trims, and the Kv is divided by FR.
        const LEAST_FACTOR: f64 = 1e-9;
        let load = kv / (size * size);
        let reynolds = least_reynolds * ((fl * load).powi(2) / N2 + 1.0).powf(0.25);
        let is_full_trim = rated >= FULL_TRIM * size * size;
        let n = if is_full_trim { N2 / load.min(0.04).powi(2) } else { 1.0 + N32 * load.powf(2.0 / 3.0) };
        let laminar = 0.026 / fl * (n * reynolds).sqrt();
        let transitional = 1.0 + 0.33 * fl.sqrt() / n.powf(0.25) * (reynolds / TURBULENT).log10();
        let factor = if reynolds < LAMINAR { laminar } else { laminar.min(transitional) };
        Self { reynolds, factor: factor.clamp(LEAST_FACTOR, 1.0) }
    }
}
