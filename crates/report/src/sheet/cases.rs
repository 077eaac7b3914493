//! The table of a data sheet: a column for each case, in the units that the user gave.

use serde::Serialize;
use valvefit_base::{Column, Measure, columns as column};
use valvefit_hydraulics::{Candidate, OperatingPoint};
use valvefit_io::ResultTable;

use super::DataSheet;

/// A row of the table.
struct Figure {
    column: Column,
    /// `None` if it has no other unit than its column's.
    measure: Option<Measure>,
    of: fn(&OperatingPoint) -> Option<f64>,
}

const fn quantity(column: Column, measure: Measure, of: fn(&OperatingPoint) -> Option<f64>) -> Figure {
    Figure { column, measure: Some(measure), of }
}

const fn number(column: Column, of: fn(&OperatingPoint) -> Option<f64>) -> Figure {
    Figure { column, measure: None, of }
}

const FLOWS: [Figure; 3] = [
    quantity(column::FLOW_M3H, Measure::CubicMetresAnHour, |case| Some(case.flow_m3h)),
    quantity(column::FLOW_NM3H, Measure::NormalCubicMetresAnHour, |case| case.conditions.flow_nm3h),
    quantity(column::FLOW_KGH, Measure::KilogramsAnHour, |case| Some(case.conditions.flow_kgh)),
];

const SERVICE: [Figure; 10] = [
    quantity(column::P1_KPA_ABS, Measure::LinePressure, |case| case.p1_kpa_abs),
    quantity(column::P2_KPA_ABS, Measure::LinePressure, |case| Some(case.p1_kpa_abs? - case.dp_kpa)),
    quantity(column::DP_KPA, Measure::Kilopascals, |case| Some(case.dp_kpa)),
    quantity(column::TEMPERATURE_C, Measure::Celsius, |case| case.conditions.temperature_c),
    quantity(column::DENSITY_KGM3, Measure::KilogramsACubicMetre, |case| Some(case.conditions.density_kgm3)),
    number(column::VISCOSITY_CP, |case| case.conditions.viscosity_cp),
    quantity(column::VAPOUR_PRESSURE_KPA_ABS, Measure::FluidPressure, |case| case.conditions.vapour_pressure_kpa_abs),
    number(column::MOLAR_MASS, |case| case.conditions.molar_mass),
    number(column::Z, |case| case.conditions.z),
    number(column::GAMMA, |case| case.conditions.gamma),
];

const RESULTS: [Figure; 9] = [
    number(column::OPENING_PERCENT, |case| case.opening_percent),
    number(column::FL, |case| case.conditions.fl),
    number(column::XT, |case| case.conditions.xt),
    number(column::FD, |case| case.conditions.fd),
    number(column::INSTALLED_GAIN, |case| case.installed_gain),
    quantity(column::OUTLET_VELOCITY_MS, Measure::MetresASecond, |case| case.conditions.outlet_velocity_ms),
    number(column::OUTLET_MACH, |case| case.conditions.outlet_mach),
    number(column::XF, |case| case.conditions.xf),
    number(column::NOISE_DBA, |case| Some(case.conditions.noise_dba?.max(0.0))),
];

#[derive(Serialize)]
pub(super) struct Line {
    pub label: String,
    pub unit: String,
    pub cells: Vec<String>,
}

/// The symbol of the coefficient that a valve's table is in, and the Kv of one of it.
pub(super) fn coefficient_of(candidate: &Candidate) -> (&'static str, f64) {
    let unit = candidate.coefficient_unit;
    (unit.symbol().unwrap_or("Kv"), unit.in_kv().unwrap_or(1.0))
}

impl DataSheet<'_> {
    pub(super) fn case_names(&self) -> Vec<String> {
        self.candidate.cases().map(|(name, _)| name[..1].to_uppercase() + &name[1..]).collect()
    }

    /// `None` if no case has anything for it.
    fn line(&self, label: &str, unit: &str, cell: impl Fn(&OperatingPoint) -> Option<String>) -> Option<Line> {
        let cells: Vec<Option<String>> = self.candidate.cases().map(|(_, case)| cell(case)).collect();
        let has_any = cells.iter().any(Option::is_some);
        let cells = cells.into_iter().map(|cell| cell.unwrap_or("–".to_owned())).collect();
        has_any.then(|| Line { label: label.to_owned(), unit: unit.to_owned(), cells })
    }

    fn line_of(&self, Figure { column, measure, of }: &Figure) -> Option<Line> {
        let units = self.tag.units;
        let shown = |value: f64| column.figure(measure.map_or(value, |measure| units.express(measure, value)));
        self.line(column.label(), measure.map_or(column.unit(), |measure| units.symbol(measure)), |case| {
            of(case).map(shown)
        })
    }

    /// The flow as it was given, and then as the equations take it: a liquid's by volume, and a gas's by mass.
    fn flows(&self) -> impl Iterator<Item = Line> {
        let normal = &self.candidate.normal;
        let as_sized =
            if normal.conditions.z.is_some() { Measure::KilogramsAnHour } else { Measure::CubicMetresAnHour };
        let mut measures = vec![normal.flow_as_given().0, as_sized];
        measures.dedup();
        measures
            .into_iter()
            .filter_map(|measure| self.line_of(FLOWS.iter().find(|flow| flow.measure == Some(measure))?))
    }

    /// A table of the service and one of the results, each with a column for each case.
    pub fn cases(&self) -> [ResultTable<'static>; 2] {
        self.parts().map(|(title, lines)| {
            let headers = [vec![title.to_owned()], self.case_names()].concat();
            ResultTable::new(&headers, lines, |Line { label, unit, cells }| {
                let label = if unit.is_empty() { label.clone() } else { format!("{label} ({unit})") };
                [label].into_iter().chain(cells.iter().cloned()).map(Into::into).collect()
            })
        })
    }

    /// The service, and the results.
    pub(super) fn parts(&self) -> [(&'static str, Vec<Line>); 2] {
        let (symbol, scale) = coefficient_of(self.candidate);
        let needed = self.line(&format!("{symbol} needed"), "", |case| {
            case.kv.is_finite().then(|| column::KV.figure(case.kv / scale))
        });
        let worded = [
            self.line(column::CHOKED.label(), "", |case| Some(if case.choked? { "yes" } else { "no" }.to_owned())),
            self.line(column::CAVITATION.label(), "", |case| Some(case.conditions.cavitation?.to_string())),
        ];
        [
            ("Service", self.flows().chain(SERVICE.iter().filter_map(|figure| self.line_of(figure))).collect()),
            (
                "Results",
                [needed]
                    .into_iter()
                    .chain(RESULTS.iter().map(|figure| self.line_of(figure)))
                    .chain(worded)
                    .flatten()
                    .collect(),
            ),
        ]
    }
}
