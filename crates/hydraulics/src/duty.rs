use valvefit_base::{Measure, fixed, say};

use crate::error::{out_of_range, positive_in, require_in};
use crate::quantity::Datum;
use crate::sizing::Problem;
use crate::{Error, Flow, Fluid, FluidSpec, Installation, Length, Pressure, PressureDrop, Sizing};

/// The pressures across a valve.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pressures {
    pub(crate) inlet: Option<Pressure>,
    pub(crate) drop: f64,
    /// If it was given, and not the drop.
    pub(crate) outlet: Option<Pressure>,
    /// What was assumed of the zero of the pressures, if anything was.
    pub(crate) datum: Datum,
    /// Whether one of two is taken as absolute, and the other is not.
    pub(crate) mixed: bool,
}

impl Pressures {
    /// The drop alone. It sizes a liquid valve, but cannot show whether the flow chokes.
    pub fn drop(drop: PressureDrop) -> Self {
        Self { inlet: None, drop: drop.pascals(), outlet: None, datum: Datum::Stated, mixed: false }
    }

    /// The inlet pressure and the drop.
    pub fn from_inlet(inlet: Pressure, drop: PressureDrop) -> Self {
        Self { inlet: Some(inlet), datum: inlet.datum, ..Self::drop(drop) }
    }

    /// From the drop, the inlet pressure and the drop, or the inlet and outlet pressures.
    pub fn from_parts(
        inlet: Option<Pressure>,
        outlet: Option<Pressure>,
        drop: Option<PressureDrop>,
    ) -> Result<Self, Error> {
        match (inlet, outlet, drop) {
            (None, None, Some(drop)) => Ok(Self::drop(drop)),
            (Some(inlet), None, Some(drop)) => Ok(Self::from_inlet(inlet, drop)),
            (Some(inlet), Some(outlet), None) => Ok(Self::between(inlet, outlet)),
            _ => Err(Error::Incomplete(fixed::pressures_incomplete())),
        }
    }

    /// The inlet and outlet pressures.
    pub fn between(inlet: Pressure, outlet: Pressure) -> Self {
        let drop = PressureDrop::from_pascals(inlet.absolute_pascals() - outlet.absolute_pascals());
        let mixed = (inlet.datum == Datum::TakenAsAbsolute) != (outlet.datum == Datum::TakenAsAbsolute);
        let datum = if inlet.datum == Datum::Stated { outlet.datum } else { inlet.datum };
        Self { outlet: Some(outlet), mixed, datum, ..Self::from_inlet(inlet, drop) }
    }

    /// Refuses pressures that no valve can have.
    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.mixed {
            return Err(Error::Incomplete("mark both pressures as gauge or absolute, such as 5barg and 3barg"));
        }
        let [inlet, outlet] = [self.inlet, self.outlet].map(|pressure| Some(pressure?.absolute_pascals() / 1e3));
        let (drop, line) = (self.drop / 1e3, Measure::LinePressure);
        if let Some(inlet) = inlet {
            require_in(line, "inlet pressure", inlet, "above a full vacuum", inlet > 0.0)?;
        }
        match (inlet, outlet) {
            (_, Some(outlet)) if outlet < 0.0 => {
                require_in(line, "outlet pressure", outlet, "no lower than a full vacuum", false)
            }
            (Some(inlet), Some(outlet)) if outlet >= inlet => {
                let cause = say::outlet_not_below_inlet(line.of(outlet), line.of(inlet));
                Err(out_of_range("pressure drop", drop, "above zero", cause))
            }
            (Some(inlet), _) if drop > inlet => {
                let cause = say::drop_above_inlet(
                    Measure::Kilopascals.of(drop),
                    line.of(inlet),
                    Measure::Kilopascals.of(inlet),
                );
                Err(out_of_range("outlet pressure", inlet - drop, "zero or more", cause))
            }
            _ => positive_in(Measure::Kilopascals, "pressure drop", drop),
        }?;
        Ok(())
    }
}

/// A flow that a valve must pass, and what is known of the valve and its pipes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Duty {
    pub(crate) fluid: Fluid,
    pub(crate) flow: Flow,
    pub(crate) pressures: Pressures,
    pub(crate) installation: Installation,
    /// What the fluid was worked out from, so that it can be at other pressures and temperatures.
    pub(crate) spec: Option<FluidSpec>,
}

impl Duty {
    /// A duty for a line-size valve of unknown style.
    pub fn new(fluid: impl Into<Fluid>, flow: Flow, pressures: Pressures) -> Self {
        Self { fluid: fluid.into(), flow, pressures, installation: Installation::default(), spec: None }
    }

    /// The same for a fluid whose properties are to be taken at the inlet.
    pub fn of(spec: FluidSpec, flow: Flow, pressures: Pressures) -> Result<Self, Error> {
        // An impossible pressure is the cause of whatever the fluid then fails by.
        let fluid = spec.fluid(&pressures).or_else(|fault| pressures.check().and(Err(fault)))?;
        Ok(Self { spec: Some(spec), ..Self::new(fluid, flow, pressures) })
    }

    /// Sets all that is known of the valve and its pipes.
    #[must_use]
    pub fn with_installation(self, installation: Installation) -> Self {
        Self { installation, ..self }
    }

    pub(crate) fn describe_fluid(&self) -> String {
        let phase = if matches!(self.fluid, Fluid::Gas(_)) { "gas" } else { "liquid" };
        self.spec.map_or(phase.to_owned(), |spec| spec.describe())
    }

    /// Sets the liquid pressure recovery factor FL.
    #[must_use]
    pub fn with_fl(self, fl: impl Into<Option<f64>>) -> Self {
        self.with_installation(Installation { fl: fl.into(), ..self.installation })
    }

    /// Sets the pressure differential ratio factor xT.
    #[must_use]
    pub fn with_xt(self, xt: impl Into<Option<f64>>) -> Self {
        self.with_installation(Installation { xt: xt.into(), ..self.installation })
    }

    /// Sets the valve style modifier Fd.
    #[must_use]
    pub fn with_fd(self, fd: impl Into<Option<f64>>) -> Self {
        self.with_installation(Installation { fd: fd.into(), ..self.installation })
    }

    /// Sets the valve's nominal size, which reducers and the viscous correction need.
    #[must_use]
    pub fn with_valve_size(self, size: impl Into<Option<Length>>) -> Self {
        self.with_installation(Installation { valve_size: size.into(), ..self.installation })
    }

    /// Puts the valve between concentric reducers to pipes of these bores.
    #[must_use]
    pub fn with_pipes(self, inlet: Length, outlet: Length) -> Self {
        self.with_installation(Installation { pipes: Some((inlet, outlet)), ..self.installation })
    }

    /// The Kv that this duty needs, by the equations of IEC 60534-2-1.
    pub fn size(&self) -> Result<Sizing, Error> {
        Problem::new(self)?.size()
    }
}
