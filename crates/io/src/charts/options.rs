//! What a user says of a chart.

use std::str::FromStr;

use valvefit_pages::Area;

use super::meaning::Meaning;
use super::scale::are_ends;

/// Why a text is no axis or no frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ChartOptionError(&'static str);

/// The values at the two edges of a frame, from the left or from the bottom, and their unit if that is given.
///
/// ```
/// use valvefit_io::AxisRange;
///
/// assert!(["0..8turns", "0..1.6", "0.1..100kPa"].iter().all(|text| text.parse::<AxisRange>().is_ok()));
/// assert!("0-8".parse::<AxisRange>().is_err());
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AxisRange {
    pub(super) ends: [f64; 2],
    pub(super) meaning: Meaning,
}

/// The longest number at the start of a text, and the rest.
fn number_and_unit(text: &str) -> Option<(f64, &str)> {
    let mut lengths = (1..=text.len()).rev().filter(|&length| text.is_char_boundary(length));
    lengths.find_map(|length| {
        Some((text[..length].parse().ok().filter(|number: &f64| number.is_finite())?, text[length..].trim()))
    })
}

impl FromStr for AxisRange {
    type Err = ChartOptionError;

    fn from_str(text: &str) -> Result<Self, ChartOptionError> {
        const FORM: ChartOptionError = ChartOptionError(
            "give the values at the frame's two edges, such as 0..8turns or 0..1.6, with decimal points",
        );
        let (from, to) = text.split_once("..").ok_or(FORM)?;
        let [(from, first_unit), (to, unit)] =
            [number_and_unit(from.trim()).ok_or(FORM)?, number_and_unit(to.trim()).ok_or(FORM)?];
        match () {
            _ if [first_unit, unit].iter().any(|unit| unit.starts_with([',', '.'])) => Err(FORM),
            _ if !are_ends([from, to]) => Err(ChartOptionError("its two ends must differ, and be under 1e20")),
            _ if !first_unit.is_empty() && first_unit != unit => Err(ChartOptionError("its two ends must be in one unit")),
            _ => Ok(Self {
                ends: [from, to],
                meaning: Meaning::of_unit(unit).ok_or(ChartOptionError(
                    "its unit is none of an opening (%, deg, turns, mm), a coefficient (kv, cv, zeta), a flow or a pressure",
                ))?,
            }),
        }
    }
}

/// A chart's frame on its page, as `LEFT,TOP,RIGHT,BOTTOM`: in points for a PDF, and else in pixels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ChartFrame(pub(super) Area);

impl FromStr for ChartFrame {
    type Err = ChartOptionError;

    fn from_str(text: &str) -> Result<Self, ChartOptionError> {
        /// No page or picture is as large.
        const FURTHEST: f64 = 1e6;
        let edge = |edge: &str| edge.trim().parse().ok().filter(|edge: &f64| edge.abs() < FURTHEST);
        match text.split(',').map(edge).collect::<Option<Vec<f64>>>().as_deref() {
            Some(&[left, top, right, bottom]) if left < right && top < bottom => {
                Ok(Self(Area::new(left, top, right, bottom)))
            }
            _ => Err(ChartOptionError("give LEFT,TOP,RIGHT,BOTTOM from the top left corner, such as 80,58,576,427")),
        }
    }
}

/// Which chart to read, and what its text leaves unsaid. The default assumes nothing.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ChartOptions {
    /// Its number among the charts of the pages that are searched, from 1.
    pub number: Option<usize>,
    /// The axis along its bottom.
    pub x_axis: Option<AxisRange>,
    /// The axis up its side.
    pub y_axis: Option<AxisRange>,
    /// Whether `x_axis` is logarithmic.
    pub log_x: bool,
    /// Whether `y_axis` is logarithmic.
    pub log_y: bool,
    /// Its frame, where that is not found.
    pub frame: Option<ChartFrame>,
    /// The names of its curves, from the one that ends lowest. An empty name leaves a curve out.
    pub curve_names: Vec<String>,
}

impl ChartOptions {
    /// Whether they say anything, and so are of a chart and not of tables.
    pub(crate) fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// Whether they say something that holds for only one chart.
    pub(super) fn is_of_one_chart(&self) -> bool {
        self.x_axis.is_some() || self.y_axis.is_some() || !self.curve_names.is_empty()
    }
}
