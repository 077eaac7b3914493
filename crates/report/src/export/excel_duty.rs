//! What the inputs of a workbook hold when it is opened.

use valvefit_base::{Measure, Short, Units};
use valvefit_characterization::Valve;
use valvefit_hydraulics::{
    Density, Dimension, Duty, Flow, Liquid, PressureDrop, Pressures, Requirement, Selector, Share, Unit,
};

use crate::Error;

const EXAMPLE_DROP_KPA: f64 = 10.0;
const USUAL_WINDOW: [f64; 2] = [70.0, 90.0];
/// A figure that was converted to another unit and back is written to so many digits, so that it reads as it was typed.
const TYPED_DIGITS: usize = 10;

/// The units that a cell's menu offers.
pub(super) struct UnitMenu {
    pub names: &'static [&'static str],
    measure: Measure,
    dimension: Dimension,
    /// The first unit's figure for one SI unit.
    per_si: f64,
}

pub(super) const FLOW_UNITS: UnitMenu = UnitMenu {
    names: &["m³/h", "l/s", "l/min", "l/h", "gpm"],
    measure: Measure::CubicMetresAnHour,
    dimension: Dimension::Flow,
    per_si: 3600.0,
};
pub(super) const DROP_UNITS: UnitMenu = UnitMenu {
    names: &["kPa", "bar", "mbar", "psi", "mH2O", "ftH2O"],
    measure: Measure::Kilopascals,
    dimension: Dimension::Pressure,
    per_si: 1e-3,
};

impl UnitMenu {
    /// The size of one of its units in its first.
    pub fn size(&self, name: &str) -> f64 {
        Unit::named(name, self.dimension).map_or(f64::NAN, |unit| self.per_si * unit.to_si(1.0))
    }

    /// The user's unit, or the first if the menu lacks that.
    fn choice(&self, units: &Units) -> &'static str {
        let is_the_users =
            |name: &&str| Short(units.express(self.measure, self.size(name))).rounded(TYPED_DIGITS) == 1.0;
        self.names.iter().copied().find(is_the_users).unwrap_or(self.names[0])
    }

    /// A figure in its first unit, as it is typed in another.
    pub fn typed(&self, figure: f64, name: &str) -> f64 {
        Short(figure / self.size(name)).rounded(TYPED_DIGITS)
    }
}

/// The duty of a liquid that a workbook opens on.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WorkbookDuty {
    pub(super) flow_m3h: f64,
    pub(super) drop_kpa: f64,
    pub(super) relative_density: f64,
    /// In percent of the travel.
    pub(super) window: [f64; 2],
    pub(super) flow_unit: &'static str,
    pub(super) drop_unit: &'static str,
}

impl WorkbookDuty {
    /// Without a density, the liquid is water at 15 °C.
    pub fn new(flow: Flow, drop: PressureDrop, density: Option<Density>) -> Result<Self, Error> {
        let water = Liquid::default().density();
        let density = density.unwrap_or(water);
        let duty = Self {
            drop_kpa: drop.pascals() / 1e3,
            relative_density: density.kg_per_m3() / water.kg_per_m3(),
            ..Self::of_water(flow.liquid_m3h(density)?)
        };
        let is_possible = [duty.flow_m3h, duty.drop_kpa, duty.relative_density].iter().all(|&figure| figure > 0.0);
        is_possible.then_some(duty).ok_or(Error::Unsuitable("a duty's flow, drop and density must be above zero"))
    }

    /// With this range of travel as the wanted one.
    #[must_use]
    pub fn with_window(self, (low, high): (Share, Share)) -> Self {
        Self { window: [low, high].map(|end| Short(100.0 * end.fraction()).rounded(TYPED_DIGITS)), ..self }
    }

    /// Shown in these units, as far as the workbook has them.
    #[must_use]
    pub fn in_units(self, units: &Units) -> Self {
        Self { flow_unit: FLOW_UNITS.choice(units), drop_unit: DROP_UNITS.choice(units), ..self }
    }

    fn of_water(flow_m3h: f64) -> Self {
        Self {
            flow_m3h,
            drop_kpa: EXAMPLE_DROP_KPA,
            relative_density: 1.0,
            window: USUAL_WINDOW,
            flow_unit: FLOW_UNITS.names[0],
            drop_unit: DROP_UNITS.names[0],
        }
    }

    /// A round flow that needs about this Kv.
    pub(super) fn example(kv: f64) -> Self {
        Self::of_water(Short(Self::of_water(0.0).flow_through(kv)).rounded(2))
    }

    /// The flow in m³/h that its drop drives through a Kv.
    pub(super) fn flow_through(self, kv: f64) -> f64 {
        kv * (self.drop_kpa / 100.0 / self.relative_density).sqrt()
    }

    pub(super) fn kv(self) -> f64 {
        self.flow_m3h / self.flow_through(1.0)
    }

    /// The position of the valve that `select` takes for it.
    pub(super) fn first_choice(self, valves: &[Valve]) -> Option<usize> {
        // Water needs the same Kv for this flow at a drop that is less by the ratio of the densities.
        let drop = PressureDrop::from_pascals(1e3 * self.drop_kpa / self.relative_density);
        let duty = Duty::new(Liquid::default(), Flow::from_m3h(self.flow_m3h), Pressures::drop(drop));
        let window = self.window.map(|percent| Share::from_fraction(percent / 100.0)).into();
        let best = Selector::new(valves, window)
            .ok()?
            .best(&Requirement::new(duty), |valve| valve.model().is_sound() && !valve.is_falling())
            .ok()?;
        best.normal.opening.map(|_| best.position)
    }
}
