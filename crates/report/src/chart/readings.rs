//! The values that a pointer finds on a drawn chart.

use serde::Serialize;
use valvefit_base::{Short, columns as column};

use super::spec::{Chart, Mark, Panel, Series};

/// One line or one set of dots of a chart.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChartReadings {
    /// As the legend has it; perhaps empty.
    pub label: String,
    /// Those of the two axes.
    pub captions: [String; 2],
    /// Whether its points are drawn one by one, as those of a table are.
    pub is_dotted: bool,
    /// Each point's place, in CSS pixels from the figure's top left, and its two values as people are shown them.
    pub points: Vec<([f64; 2], [String; 2])>,
}

impl ChartReadings {
    /// `place` gives the place of a point. A band and an unnamed guide line have nothing to read.
    pub(super) fn of(
        chart: &Chart,
        panel: &Panel,
        series: &Series,
        place: impl Fn(&(f64, f64)) -> [f64; 2],
    ) -> Option<Self> {
        let is_dotted = matches!(series.mark, Mark::Dots | Mark::Specks | Mark::Spots | Mark::Crosses);
        let shown = |value: f64| if is_dotted { column::TABLE_VALUE.figure(value) } else { Short(value).to_string() };
        let points = series.points.iter().filter(|(_, y)| panel.y.contains(*y));
        (series.mark != Mark::Band && (is_dotted || !series.label.is_empty())).then(|| Self {
            label: series.label.clone(),
            captions: [chart.x.caption.clone(), panel.y.caption.clone()],
            is_dotted,
            points: points.map(|point| (place(point), [point.0, point.1].map(shown))).collect(),
        })
    }
}
