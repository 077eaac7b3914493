//! What the curves of a block have in common.

use crate::Trend;
use crate::envelope::SHARES;
use crate::table::Table;

/// PCHIP has its usual slopes from three points on.
const FEWEST_OPEN_POINTS: usize = 3;
/// The rows of a longer curve would not stay in the cache.
const MOST_POINTS: usize = 64;

#[derive(PartialEq)]
pub(super) struct Shape<'a> {
    pub openings: &'a [f64],
    /// So many of the first points have a value of zero, and no others have.
    pub shut: usize,
    start_of_travel: f64,
}

/// What depends only on a shape.
pub(super) struct Places {
    /// The openings of the points, and then those at which a model is judged between the open ones.
    pub openings: Vec<f64>,
    /// Of each gap.
    pub widths: Vec<f64>,
    /// Each point's share h of the travel.
    pub travel: Vec<f64>,
}

impl<'a> Shape<'a> {
    /// `None` unless the table rises, has each opening once, loses no point, and is not taken for readings.
    pub fn of(table: &'a Table) -> Option<Self> {
        let (count, shut) = (table.x.len(), table.y.iter().take_while(|&&value| value == 0.0).count());
        let is_plain = table.trend == Trend::Rising && table.distinct == count && !table.noisy;
        let suits_a_block =
            (shut + FEWEST_OPEN_POINTS..=MOST_POINTS).contains(&count) && !table.y[shut..].contains(&0.0);
        (is_plain && suits_a_block && table.is_of_ordinary_scale()).then(|| Self {
            openings: &table.x,
            shut,
            start_of_travel: table.curve.start_of_travel(),
        })
    }

    pub fn places(&self) -> Places {
        let widths: Vec<f64> = self.openings.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut openings = Vec::with_capacity((1 + SHARES.len()) * self.openings.len());
        openings.extend(self.openings);
        for (start, width) in self.openings.iter().zip(&widths).skip(self.shut) {
            openings.extend(SHARES.map(|share| start + share * width));
        }
        let (closed, open) = (self.start_of_travel, self.openings[widths.len()]);
        Places { openings, widths, travel: self.openings.iter().map(|x| (x - closed) / (open - closed)).collect() }
    }
}
