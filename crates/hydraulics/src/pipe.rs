//! Flow and head loss in a full pipe: Δh = A·L·Q², with the specific resistance A = 8λ/(g·π²·d⁵).

use serde::Serialize;
use valvefit_base::{Measure, fixed, say};
use valvefit_characterization::{Warning, keywords};
use valvefit_fitting::crossings;

use crate::error::{positive, positive_in, require};
use crate::fluid::area;
use crate::units::{GRAVITY, HOUR};
use crate::{Density, Error, Flow, Fluid, FluidSpec, Head, Length, Pressure, Temperature};

const LAMINAR_BELOW: f64 = 2000.0;
const TURBULENT_FROM: f64 = 4000.0;
/// m/s, from which old steel and iron pipes follow the square law.
const SQUARE_LAW_FROM: f64 = 1.2;
/// A gas that loses no more than this share of its pressure flows much as a liquid does.
const INCOMPRESSIBLE: f64 = 0.1;

keywords! {
    /// The state of the flow, by its Reynolds number.
    Regime {
        /// Under 2000.
        Laminar = "laminar",
        /// From 2000 to 4000.
        Transitional = "transitional",
        /// From 4000.
        Turbulent = "turbulent",
    }
}

keywords! {
    /// The formula that gave a result.
    Zone {
        /// λ = 64/Re
        Laminar = "laminar",
        /// A times K = 0.852·(1 + 0.867/v)^0.3
        Transition = "transition-correction",
        /// A constant A.
        SquareLaw = "square-law",
        /// Colebrook's equation.
        Colebrook = "colebrook",
    }
}

/// The law of turbulent friction. Laminar flow follows λ = 64/Re under each of them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Friction {
    /// Old steel and cast iron: A = 0.001736/d^5.3 in SI, corrected below 1.2 m/s.
    OldSteel,
    /// Darcy and Colebrook, with this absolute roughness.
    Colebrook(Length),
    /// A specific resistance of the caller's own, in s²/m⁶.
    Given(f64),
    /// The laminar law at any Reynolds number.
    Laminar,
}

/// A flow and its head loss.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PipeFlow {
    /// The flow.
    pub flow_m3h: f64,
    /// The head loss over the length, in metres of the fluid.
    pub head_m: f64,
    /// The state of the flow.
    pub regime: Regime,
    /// v·d/ν
    pub reynolds: f64,
    /// The mean velocity.
    pub velocity_ms: f64,
    /// The formula used.
    pub zone: Zone,
    /// Δh/(L·Q²) in s²/m⁶.
    pub specific_resistance: f64,
    /// Darcy's λ.
    pub friction_factor: f64,
    /// The same loss as a pressure drop.
    pub dp_kpa: f64,
    /// The fluid's density.
    pub density_kgm3: f64,
    /// Its dynamic viscosity.
    pub viscosity_cp: f64,
    /// Cautions.
    pub warnings: Vec<Warning>,
}

/// A specific resistance fitted to measurements.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Calibration {
    /// The geometric mean of Δh/(L·Q²), in s²/m⁶: the least-squares fit to the logarithm of the flows.
    pub specific_resistance: f64,
    /// The mean of |predicted/measured − 1| over the flows used, in percent.
    pub mean_error_percent: f64,
    /// How many pairs were used.
    pub used: usize,
    /// The positions, from zero, of the laminar pairs, which follow no square law and were left out.
    pub laminar: Vec<usize>,
}

/// A length of pipe full of a fluid.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pipe {
    diameter: Length,
    length: f64,
    fluid: Fluid,
    is_water: bool,
    /// In Pa; infinite for a liquid.
    gas_pressure: f64,
    density: Density,
    viscosity: f64,
    friction: Friction,
}

impl Pipe {
    /// A pipe of this bore and length, full of water.
    pub fn new(diameter: Length, length: Length, temperature: Temperature, friction: Friction) -> Result<Self, Error> {
        Self::of(
            diameter,
            length,
            &FluidSpec { temperature: Some(temperature), ..FluidSpec::default() },
            None,
            friction,
        )
    }

    /// The same for any fluid. A gas needs its inlet pressure, and may lose a tenth of it.
    pub fn of(
        diameter: Length,
        length: Length,
        spec: &FluidSpec,
        inlet: Option<Pressure>,
        friction: Friction,
    ) -> Result<Self, Error> {
        let bore = positive("diameter in m", diameter.metres())?;
        match friction {
            Friction::Colebrook(roughness) => require(
                "roughness in m",
                roughness.metres(),
                "from zero to half the bore",
                (0.0..=0.5 * bore).contains(&roughness.metres()),
            )?,
            Friction::Given(resistance) => positive("specific resistance", resistance)?,
            Friction::OldSteel | Friction::Laminar => 0.0,
        };
        let (fluid, is_water) = (spec.at(inlet)?, spec.describe() == "water");
        if !is_water && friction == Friction::OldSteel {
            return Err(Error::Incomplete(fixed::old_steel_is_for_water()));
        }
        let (gas_pressure, density, viscosity) = match (fluid, inlet.map_or(f64::NAN, Pressure::absolute_pascals)) {
            (Fluid::Liquid(liquid), _) => (f64::INFINITY, liquid.density, liquid.viscosity),
            (Fluid::Gas(gas), pascals) => {
                (pascals, Density::from_kg_per_m3(positive("density of the gas", gas.density(pascals))?), gas.viscosity)
            }
        };
        let viscosity = viscosity.ok_or(Error::Incomplete(fixed::friction_needs_viscosity()))?.kinematic(density);
        let (length, viscosity) = (positive("length in m", length.metres())?, positive("viscosity", viscosity)?);
        Ok(Self { diameter, length, fluid, is_water, gas_pressure, density, viscosity, friction })
    }

    /// A head in metres of this pipe's fluid.
    fn metres(&self, head: Head) -> Result<f64, Error> {
        if head.is_a_column() && matches!(self.fluid, Fluid::Gas(_)) {
            return Err(Error::Incomplete("give a gas's loss as a pressure, such as 2kPa or 200mmH2O"));
        }
        if head.is_a_pressure() {
            positive_in(Measure::Kilopascals, "pressure loss", GRAVITY * head.metres())?;
        }
        // A manometer under water reads a height of that water, whatever its temperature. A pressure does not.
        let is_a_height_of_the_fluid = self.is_water && !head.is_a_pressure();
        positive("head loss in m", if is_a_height_of_the_fluid { head.metres() } else { head.metres_of(self.density) })
    }

    /// The head loss at a flow.
    pub fn at_flow(&self, flow: Flow) -> Result<PipeFlow, Error> {
        let velocity = self.velocity(flow)?;
        let laminar = self.friction == Friction::Laminar || self.reynolds(velocity) < LAMINAR_BELOW;
        let (head, zone) =
            if laminar { (self.laminar_head(velocity), Zone::Laminar) } else { self.turbulent_head(velocity) };
        self.describe(velocity, positive("head loss in m", head)?, zone)
    }

    /// The flow at a head loss.
    pub fn at_head(&self, head: Head) -> Result<PipeFlow, Error> {
        let head = self.metres(head)?;
        let laminar = head / self.laminar_head(1.0);
        if self.friction == Friction::Laminar || self.reynolds(laminar) < LAMINAR_BELOW {
            return self.describe(laminar, head, Zone::Laminar);
        }
        // The loss jumps where laminar flow ends. A head inside the jump holds the flow there.
        let least = LAMINAR_BELOW * (1.0 + 1e-12) / self.reynolds(1.0);
        let log_head = |log_velocity: f64| self.turbulent_head(log_velocity.exp()).0.ln();
        let found = crossings(log_head, &[least.ln(), least.ln() + 25.0], head.ln())
            .first()
            .map(|log_velocity| log_velocity.exp());
        let velocity = found
            .or((head < self.turbulent_head(least).0).then_some(least))
            .ok_or(Error::NoAnswer("no real flow loses so much head"))?;
        self.describe(velocity, head, self.turbulent_head(velocity).1)
    }

    /// Fits one specific resistance to measured pairs.
    pub fn calibrate(&self, pairs: &[(Head, Flow)]) -> Result<Calibration, Error> {
        let (mut resistances, mut laminar) = (Vec::new(), Vec::new());
        for (position, &(head, flow)) in pairs.iter().enumerate() {
            let (head, velocity) = (self.metres(head)?, self.velocity(flow)?);
            if self.reynolds(velocity) < LAMINAR_BELOW {
                laminar.push(position);
            } else {
                resistances.push(self.resistance(velocity, head));
            }
        }
        if resistances.is_empty() {
            return Err(Error::NoAnswer("calibration needs at least one pair of head and flow that is not laminar"));
        }
        let mean = |term: &dyn Fn(f64) -> f64| {
            resistances.iter().map(|&own| term(own)).sum::<f64>() / resistances.len() as f64
        };
        let specific_resistance = mean(&f64::ln).exp();
        let mean_error_percent = 100.0 * mean(&|own| ((own / specific_resistance).sqrt() - 1.0).abs());
        Ok(Calibration { specific_resistance, mean_error_percent, used: resistances.len(), laminar })
    }

    /// A flow in m³/h of this pipe's fluid.
    pub fn flow_m3h(&self, flow: Flow) -> Result<f64, Error> {
        flow.check()?;
        let flow = match self.fluid {
            Fluid::Liquid(_) => flow.liquid_m3h(self.density)?,
            Fluid::Gas(gas) => gas.mass_flow(flow, self.gas_pressure)? / self.density.kg_per_m3(),
        };
        positive_in(Measure::CubicMetresAnHour, "flow", flow)
    }

    fn velocity(&self, flow: Flow) -> Result<f64, Error> {
        Ok(self.flow_m3h(flow)? / HOUR / area(self.diameter))
    }

    fn reynolds(&self, velocity: f64) -> f64 {
        velocity * self.diameter.metres() / self.viscosity
    }

    fn resistance(&self, velocity: f64, head: f64) -> f64 {
        head / (self.length * (velocity * area(self.diameter)).powi(2))
    }

    /// The head loss at λ = 1.
    fn darcy(&self, velocity: f64) -> f64 {
        self.length / self.diameter.metres() * velocity * velocity / (2.0 * GRAVITY)
    }

    fn laminar_head(&self, velocity: f64) -> f64 {
        64.0 / self.reynolds(velocity) * self.darcy(velocity)
    }

    fn turbulent_head(&self, velocity: f64) -> (f64, Zone) {
        let with = |resistance: f64| resistance / self.resistance(velocity, 1.0);
        let old_steel = 0.001_736 / self.diameter.metres().powf(5.3);
        match self.friction {
            Friction::Given(resistance) => (with(resistance), Zone::SquareLaw),
            Friction::Colebrook(roughness) => {
                let relative = roughness.metres() / self.diameter.metres();
                // The iteration on 1/√λ contracts by a factor of 0.2 or better.
                let root = (0..30)
                    .fold(7.0, |root, _| -2.0 * f64::log10(relative / 3.7 + 2.51 * root / self.reynolds(velocity)));
                (self.darcy(velocity) / (root * root), Zone::Colebrook)
            }
            _ if velocity >= SQUARE_LAW_FROM => (with(old_steel), Zone::SquareLaw),
            _ => (with(old_steel * 0.852 * (1.0 + 0.867 / velocity).powf(0.3)), Zone::Transition),
        }
    }

    fn describe(&self, velocity: f64, head: f64, zone: Zone) -> Result<PipeFlow, Error> {
        let pascals = head * self.density.kg_per_m3() * GRAVITY;
        if pascals > INCOMPRESSIBLE * self.gas_pressure {
            return Err(Error::NoAnswer(
                "the gas would lose more than a tenth of its pressure, which these formulas do not cover",
            ));
        }
        let reynolds = self.reynolds(velocity);
        let regime = match reynolds {
            ..LAMINAR_BELOW => Regime::Laminar,
            ..TURBULENT_FROM => Regime::Transitional,
            _ => Regime::Turbulent,
        };
        let bore = self.diameter.metres();
        let scope = match self.friction {
            Friction::Laminar if regime != Regime::Laminar => Some(say::laminar_law_out_of_scope()),
            Friction::Given(_) if zone == Zone::Laminar => Some(say::laminar_law_used()),
            _ if zone == Zone::Laminar => None,
            Friction::OldSteel if !(0.008..=2.0).contains(&bore) => Some(say::old_steel_out_of_scope()),
            Friction::Colebrook(roughness) if roughness.metres() > 0.05 * bore || reynolds > 1e8 => {
                Some(say::colebrook_out_of_scope())
            }
            _ => None,
        };
        let unsettled = (regime == Regime::Transitional).then(|| say::flow_is_transitional(reynolds));
        Ok(PipeFlow {
            dp_kpa: pascals / 1e3,
            density_kgm3: self.density.kg_per_m3(),
            viscosity_cp: 1e3 * self.viscosity * self.density.kg_per_m3(),
            flow_m3h: HOUR * velocity * area(self.diameter),
            head_m: head,
            regime,
            reynolds,
            velocity_ms: velocity,
            zone,
            specific_resistance: self.resistance(velocity, head),
            friction_factor: head / self.darcy(velocity),
            warnings: unsettled.into_iter().chain(scope).collect(),
        })
    }
}
