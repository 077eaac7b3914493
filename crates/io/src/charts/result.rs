//! What reading a file's charts gives.

use serde::Serialize;
use valvefit_base::{Diagnostic, Short, columns as column};
use valvefit_characterization::{OpeningUnit, told_to_a_tenth_from};

use super::overlay::Overlay;
use crate::{Failure, ResultTable, Value, ValueKind};

/// A value that is read from a chart.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChartPoint {
    /// In its curve's unit.
    pub opening: f64,
    /// In its curve's unit.
    pub value: f64,
    /// The drawn curve's true value is within this of it, for at least 95 points in 100.
    pub uncertainty: f64,
}

impl ChartPoint {
    /// The uncertainty keeps two digits, and the value one place more than those.
    pub(super) fn new(opening: f64, value: f64, uncertainty: f64) -> Self {
        let place = 10_f64.powf(uncertainty.log10().floor() - 2.0);
        let value = Short((value / place).round() * place).rounded(12);
        Self { opening: opening + 0.0, value, uncertainty: Short(uncertainty).rounded(2) }
    }
}

/// One valve's curve from a chart.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChartCurve {
    /// From the legend, a label, the chart's title or the file's name.
    pub name: String,
    /// The unit of its openings.
    pub opening_unit: OpeningUnit,
    /// What its values are. `None` if the chart does not say.
    #[serde(rename = "coefficient_unit", serialize_with = "kind_or_unknown")]
    pub kind: Option<ValueKind>,
    /// Below this opening the chart cannot tell the value to 10 %. `None` if it can nowhere.
    pub within_10_percent_from: Option<f64>,
    /// By ascending opening.
    pub points: Vec<ChartPoint>,
}

fn kind_or_unknown<S: serde::Serializer>(kind: &Option<ValueKind>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(kind.map_or("unknown", ValueKind::name))
}

impl ChartCurve {
    pub(super) fn new(name: &str, opening_unit: OpeningUnit, kind: Option<ValueKind>, points: Vec<ChartPoint>) -> Self {
        let within_10_percent_from =
            told_to_a_tenth_from(points.iter().map(|point| (point.opening, point.value, point.uncertainty)));
        Self { name: name.to_owned(), opening_unit, kind, within_10_percent_from, points }
    }

    /// The name of its kind of value, as in a table's column.
    pub fn unit_name(&self) -> &'static str {
        self.kind.map_or("unknown", ValueKind::name)
    }
}

/// An axis as it was calibrated.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChartAxis {
    /// The value at the frame's left or lower edge.
    pub from: f64,
    /// The value at its right or upper edge.
    pub to: f64,
    /// Whether it is logarithmic.
    pub log: bool,
    /// As it is printed.
    pub title: Option<String>,
    /// Whether the user gave it.
    pub given: bool,
}

/// One chart, and what was read from it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct DigitisedChart {
    /// Among the charts of the pages that were searched, from 1.
    pub number: usize,
    /// Counted from 1.
    pub page: usize,
    /// The file, and the chart's place in it.
    pub source: String,
    /// The lines over it.
    pub title: Option<String>,
    /// Its left, top, right and bottom on the page: in points for a PDF, and else in pixels.
    pub frame: [f64; 4],
    /// Whether it was traced from pixels, and not taken from paths.
    pub picture: bool,
    /// `None` if it is missing.
    pub x_axis: Option<ChartAxis>,
    /// `None` if it is missing.
    pub y_axis: Option<ChartAxis>,
    /// The options without which it cannot be read, such as `x-axis`.
    pub missing: Vec<&'static str>,
    /// How many lines and rows of markers it has.
    pub lines: usize,
    /// From the one that ends lowest. It is empty if anything is missing.
    pub curves: Vec<ChartCurve>,
    /// What is missing, assumed or unsure.
    pub warnings: Vec<Diagnostic>,
    /// The maker, as given or as its title states it.
    pub maker: Option<String>,
    /// The series, as given or as its title states it.
    pub series: Option<String>,
    /// The DN, as given or as its title states it.
    pub dn: Option<f64>,
    #[serde(skip)]
    pub(super) overlay: Overlay,
}

/// The charts of one file.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Digitised {
    /// Those that are, or may be, of valves.
    pub charts: Vec<DigitisedChart>,
    /// Of the file as a whole, such as the charts of other things.
    pub notes: Vec<Diagnostic>,
    /// The pages that cannot be read, and why there is no curve if there is none.
    pub failures: Vec<Failure>,
}

impl Digitised {
    /// The notes, and then each chart's warnings with its place.
    pub fn remarks(&self) -> Vec<Diagnostic> {
        let of_charts = self
            .charts
            .iter()
            .flat_map(|chart| chart.warnings.iter().map(|warning| warning.clone().in_source(&chart.source)));
        self.notes.iter().cloned().chain(of_charts).collect()
    }
}

impl DigitisedChart {
    /// What was read from it, at its places on the page.
    pub fn overlay(&self) -> &Overlay {
        &self.overlay
    }

    /// The curves that can be fitted, which those of ζ cannot.
    fn fit_for_a_table(&self) -> impl Iterator<Item = &ChartCurve> {
        self.curves.iter().filter(|curve| curve.kind != Some(ValueKind::Zeta))
    }
}

/// A row for each point of some charts, which is read as any table of valves is.
pub fn table_of_points(charts: &[DigitisedChart]) -> ResultTable<'_> {
    let of_chart = |chart| {
        DigitisedChart::fit_for_a_table(chart)
            .flat_map(move |curve| curve.points.iter().map(move |point| (chart, curve, point)))
    };
    let identity = [
        (column::MAKER, charts.iter().any(|chart| chart.maker.is_some())),
        (column::SERIES, charts.iter().any(|chart| chart.series.is_some())),
        (column::DN, charts.iter().any(|chart| chart.dn.is_some())),
    ];
    let of_the_point = [
        column::VALVE,
        column::OPENING,
        column::OPENING_UNIT,
        column::VALUE,
        column::UNCERTAINTY,
        column::COEFFICIENT_UNIT,
    ];
    let shown: Vec<_> =
        of_the_point.iter().cloned().chain(identity.iter().filter(|own| own.1).map(|own| own.0.clone())).collect();
    let all = of_the_point.into_iter().chain(identity.map(|own| own.0));
    let row = |&(chart, curve, point): &(&DigitisedChart, &ChartCurve, &ChartPoint)| -> Vec<Value> {
        let of_the_curve = [curve.name.clone().into(), point.opening.into(), curve.opening_unit.name().into()];
        let of_the_value = [point.value.into(), point.uncertainty.into(), curve.unit_name().into()];
        let whose = [chart.maker.clone().into(), chart.series.clone().into(), chart.dn.into()];
        [of_the_curve, of_the_value, whose].into_iter().flatten().collect()
    };
    ResultTable::of(all, charts.iter().flat_map(of_chart), row).showing(&shown)
}
