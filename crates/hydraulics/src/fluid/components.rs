//! The gases that can be named.

use aga8::composition::Composition;

pub(super) struct Component {
    pub names: [&'static str; 2],
    /// Its place in the equation of state.
    pub place: fn(&mut Composition) -> &mut f64,
    pub critical_kelvin: f64,
    pub critical_pascals: f64,
    pub acentric_factor: f64,
    pub molar_mass: f64,
    /// Of the thin gas at 300 K, in Pa·s.
    pub viscosity: f64,
    /// The power of the temperature that this goes with.
    pub viscosity_exponent: f64,
}

/// From the critical point in K and MPa, the acentric factor, the molar mass, and the viscosity in µPa·s with its power.
const fn component(names: [&'static str; 2], place: fn(&mut Composition) -> &mut f64, figures: [f64; 6]) -> Component {
    let [critical_kelvin, megapascals, acentric_factor, molar_mass, viscosity, power] = figures;
    Component {
        names,
        place,
        critical_kelvin,
        critical_pascals: 1e6 * megapascals,
        acentric_factor,
        molar_mass,
        viscosity: 1e-6 * viscosity,
        viscosity_exponent: power,
    }
}

/// The figures are CoolProp's. Carbon monoxide has the viscosity of nitrogen.
pub(super) const COMPONENTS: [Component; 19] = [
    component(["methane", "ch4"], |gas| &mut gas.methane, [190.564, 4.5992, 0.0114, 16.043, 11.12, 0.82]),
    component(["nitrogen", "n2"], |gas| &mut gas.nitrogen, [126.192, 3.3958, 0.0372, 28.013, 17.83, 0.73]),
    component(["carbon-dioxide", "co2"], |gas| &mut gas.carbon_dioxide, [304.128, 7.3773, 0.2239, 44.01, 14.99, 0.91]),
    component(["ethane", "c2h6"], |gas| &mut gas.ethane, [305.322, 4.8722, 0.099, 30.069, 9.39, 0.89]),
    component(["propane", "c3h8"], |gas| &mut gas.propane, [369.89, 4.2512, 0.1521, 44.096, 8.2, 0.94]),
    component(["isobutane", "i-butane"], |gas| &mut gas.isobutane, [407.81, 3.629, 0.1835, 58.122, 7.56, 0.93]),
    component(["butane", "n-butane"], |gas| &mut gas.n_butane, [425.125, 3.796, 0.2008, 58.122, 7.47, 0.96]),
    component(["isopentane", "i-pentane"], |gas| &mut gas.isopentane, [460.35, 3.3782, 0.2274, 72.149, 7.02, 1.0]),
    component(["pentane", "n-pentane"], |gas| &mut gas.n_pentane, [469.7, 3.3675, 0.251, 72.149, 6.83, 1.0]),
    component(["hexane", "n-hexane"], |gas| &mut gas.hexane, [507.82, 3.0441, 0.3003, 86.175, 6.33, 0.98]),
    component(["heptane", "n-heptane"], |gas| &mut gas.heptane, [541.226, 2.7738, 0.349, 100.202, 5.91, 0.99]),
    component(["octane", "n-octane"], |gas| &mut gas.octane, [568.74, 2.4836, 0.3975, 114.229, 5.77, 0.97]),
    component(["hydrogen", "h2"], |gas| &mut gas.hydrogen, [33.144, 1.2964, -0.219, 2.016, 8.94, 0.69]),
    component(["oxygen", "o2"], |gas| &mut gas.oxygen, [154.599, 5.0464, 0.0222, 31.999, 20.63, 0.76]),
    component(["carbon-monoxide", "co"], |gas| &mut gas.carbon_monoxide, [132.86, 3.4982, 0.0497, 28.01, 17.83, 0.73]),
    component(["water", "h2o"], |gas| &mut gas.water, [647.096, 22.064, 0.3443, 18.015, 9.77, 1.12]),
    component(["hydrogen-sulfide", "h2s"], |gas| &mut gas.hydrogen_sulfide, [373.1, 8.9989, 0.1005, 34.081, 12.2, 1.0]),
    component(["helium", "he"], |gas| &mut gas.helium, [5.195, 0.2283, -0.3835, 4.003, 19.93, 0.69]),
    component(["argon", "ar"], |gas| &mut gas.argon, [150.687, 4.863, -0.0022, 39.948, 22.72, 0.79]),
];

/// The share of each component, by mole.
pub(super) type Shares = [f64; COMPONENTS.len()];

/// The components that are present, each with its share.
pub(super) fn present(shares: &Shares) -> impl Iterator<Item = (&'static Component, f64)> + Clone {
    let all: &'static [Component] = &COMPONENTS;
    all.iter().zip(*shares).filter(|(_, share)| *share > 0.0)
}

/// The mean of a property, by mole.
pub(super) fn mean(shares: &Shares, property: impl Fn(&Component) -> f64) -> f64 {
    present(shares).map(|(component, share)| share * property(component)).sum()
}
