use serde::Serialize;
use valvefit_characterization::{Attributes, CoefficientUnit, OpeningUnit, Warning, keywords};

use super::{Accuracies, Rig, extent, power_law};
use crate::error::positive;
use crate::{Error, Length, Share, Temperature};

keywords! {
    /// A standard for flow tests.
    Standard {
        /// GB/T 30832-2014
        Gbt30832 = "gbt30832",
        /// ISO 9644:2018, as adopted in the draft of GB/T 18688.
        Iso9644 = "iso9644",
    }
}

keywords! {
    /// The direction in which the flow was being stepped.
    Sweep {
        /// Upwards.
        Rising = "rising",
        /// Downwards.
        Falling = "falling",
    }
}

/// One row of a log sheet. Pressures are gauge.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The row in its file, for messages.
    pub row: usize,
    /// The flow.
    pub flow_m3h: f64,
    /// The drop between the taps: valve and pipe together.
    pub bench_dp_kpa: f64,
    /// The drop of the pipe alone at this flow.
    pub pipe_dp_kpa: Option<f64>,
    /// The pressure at the upstream tap.
    pub upstream_kpa: Option<f64>,
    /// The water's temperature.
    pub temperature_c: Option<f64>,
    /// Whether the flow was being raised or lowered.
    pub direction: Option<Sweep>,
    /// Readings with one label are repeats of one flow. Without labels, repeats are found by their flows.
    pub point: Option<String>,
    /// The loss that the maker declares at this flow.
    pub declared_dp_kpa: Option<f64>,
    /// The Kv that the maker declares at this opening, which gives that loss where the row has none.
    pub declared_kv: Option<f64>,
    /// The amplitude with which Δp fluctuated, in percent of the reading.
    pub dp_fluctuation: Option<f64>,
    /// The same for the flow.
    pub flow_fluctuation: Option<f64>,
    /// The same for the upstream pressure.
    pub pressure_fluctuation: Option<f64>,
}

impl Reading {
    /// A reading of flow and bench pressure drop alone.
    pub fn new(flow_m3h: f64, bench_dp_kpa: f64) -> Self {
        Self { flow_m3h, bench_dp_kpa, ..Self::default() }
    }
}

/// The readings of one valve at one opening.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The valve's name.
    pub valve: String,
    /// Who makes it.
    pub maker: Option<String>,
    /// The series that it belongs to.
    pub series: Option<String>,
    /// Where the readings came from.
    pub source: String,
    /// The opening, if the sheet gives one.
    pub opening: Option<f64>,
    /// Its unit.
    pub opening_unit: OpeningUnit,
    /// The nominal size, if the sheet gives one.
    pub dn: Option<Length>,
    /// The sheet's other columns, such as maker and serial number.
    pub attributes: Attributes,
    /// The rows.
    pub readings: Vec<Reading>,
    /// What the maker declares its curve in, for reports to keep to.
    pub declared_unit: CoefficientUnit,
    /// Warnings from reading the sheet.
    pub warnings: Vec<Warning>,
}

impl Run {
    /// A run with nothing known but its readings.
    pub fn new(valve: impl Into<String>, readings: Vec<Reading>) -> Self {
        Self {
            valve: valve.into(),
            maker: None,
            series: None,
            source: String::new(),
            opening: None,
            opening_unit: OpeningUnit::Unknown,
            dn: None,
            attributes: Attributes::default(),
            readings,
            declared_unit: CoefficientUnit::Kv,
            warnings: Vec::new(),
        }
    }
}

/// The loss of the test pipe without a valve: Δp = coefficient·Q^exponent, in kPa and m³/h.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PipeLoss {
    /// The drop at 1 m³/h.
    pub coefficient: f64,
    /// About 1.75 for smooth pipe, and 2 for rough.
    pub exponent: f64,
    /// The least and greatest flow measured.
    pub flows_m3h: (f64, f64),
}

impl PipeLoss {
    /// Fits a run without the valve. It needs two different flows; readings at no flow carry nothing.
    pub fn fit(readings: &[Reading]) -> Result<Self, Error> {
        let flowing = || readings.iter().filter(|reading| reading.flow_m3h != 0.0);
        for reading in flowing() {
            positive("pipe run's flow in m³/h", reading.flow_m3h)?;
            positive("pipe run's pressure drop in kPa", reading.bench_dp_kpa)?;
        }
        let (coefficient, exponent) = power_law(flowing().map(|reading| (reading.flow_m3h, reading.bench_dp_kpa)))?;
        Ok(Self {
            coefficient,
            exponent,
            flows_m3h: extent(flowing().map(|reading| reading.flow_m3h)).unwrap_or_default(),
        })
    }

    pub(crate) fn at(&self, flow_m3h: f64) -> f64 {
        self.coefficient * flow_m3h.powf(self.exponent)
    }
}

/// How runs are to be reduced, and what holds for all of them. A run's own data takes precedence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bench {
    /// Whose rules and averaging apply.
    pub standard: Standard,
    /// The nominal size.
    pub dn: Option<Length>,
    /// The measured bore of the test pipe; the nominal size if `None`.
    pub bore: Option<Length>,
    /// The water's temperature.
    pub temperature: Option<Temperature>,
    /// The loss of the pipe, from a separate run.
    pub pipe_loss: Option<PipeLoss>,
    /// The Kv that the maker declares for a run whose readings have none.
    pub declared_kv: Option<f64>,
    /// How far the measured Kv may be off the declared one; 10 % if `None`.
    pub declared_tolerance: Option<Share>,
    /// The instruments.
    pub accuracies: Accuracies,
    /// Keeps low-Reynolds strays in the averages.
    pub keep_strays: bool,
    /// Whether the disc moves with the flow, as a check valve's does. Each flow then has a Kv of its own.
    pub moving_disc: bool,
    /// The Δp/(p₁ − pv) at which the valve starts to cavitate.
    pub xfz: Option<f64>,
    /// The test pipe, its taps and its thermometer.
    pub rig: Rig,
}

impl Bench {
    /// A bench of which only the standard is known.
    pub fn new(standard: Standard) -> Self {
        Self {
            standard,
            dn: None,
            bore: None,
            temperature: None,
            pipe_loss: None,
            declared_kv: None,
            declared_tolerance: None,
            accuracies: Accuracies::default(),
            keep_strays: false,
            moving_disc: false,
            xfz: None,
            rig: Rig::default(),
        }
    }
}
