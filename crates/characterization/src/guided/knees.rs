//! Where to cut a table that no smooth formula follows.

use valvefit_fitting::{Kernel, MAX_DEGREE};

use super::Outline;
use super::stretch::{Bows, Candidate, Stretch, expand};
use crate::segments::Segment;
use crate::{Error, ModelKind};

/// More knees than this make a formula too long to be of use.
const MOST_KNEES: usize = 8;
/// Two equal values may be no more than rounding.
const FEWEST_ON_A_PLATEAU: usize = 3;
/// This many of a stretch's sharpest corners are tried as its knee.
const CORNERS_TRIED: usize = 3;
/// The highest degree on either side of a knee, and of any formula where knees are asked for.
const TOP_DEGREE_AT_A_KNEE: usize = 8;
/// The highest degree of a smooth formula for a table with a closed point or a plateau. To bend round
/// one with more terms than this would put ripples in the rest of the curve.
const TOP_DEGREE_ROUND_A_STOP: usize = 10;

impl Outline<'_> {
    pub(super) fn top_degree(&self) -> usize {
        let has_a_stop = || self.y.contains(&0.0) || self.y.windows(2).any(|pair| pair[0] == pair[1]);
        match self.table.options.model {
            Some(ModelKind::Kneed) => TOP_DEGREE_AT_A_KNEE,
            None if has_a_stop() => TOP_DEGREE_ROUND_A_STOP,
            _ => MAX_DEGREE,
        }
    }

    /// The points that have to be knees, since no smooth formula is level along a stretch: where the
    /// valve shuts or stops being shut, and where a plateau at an end of the table sets in.
    fn stops(&self) -> Vec<usize> {
        let (y, end) = (&self.y, self.y.len() - 1);
        let first_level = y.iter().take_while(|&&value| value == y[0]).count();
        let last_level = y.iter().rev().take_while(|&&value| value == y[end]).count();
        let is_seat = |i: usize| y[i] == 0.0 && (y[i - 1] > 0.0 || y[i + 1] > 0.0);
        let is_shoulder = |i: usize| {
            (first_level >= FEWEST_ON_A_PLATEAU && i + 1 == first_level)
                || (last_level >= FEWEST_ON_A_PLATEAU && i + last_level == y.len())
        };
        (1..end).filter(|&i| is_seat(i) || is_shoulder(i)).take(MOST_KNEES).collect()
    }

    /// The points inside a stretch, by how sharply the slope changes there.
    fn corners(&self, first: usize, last: usize) -> Vec<usize> {
        let chord = |i: usize| (self.y[i + 1] - self.y[i]) / (self.x[i + 1] - self.x[i]);
        let sharpness = |i: usize| {
            let (before, after) = (chord(i - 1), chord(i));
            (after - before).abs() / (before.abs() + after.abs()).max(f64::MIN_POSITIVE)
        };
        let mut corners: Vec<(usize, f64)> = (first + 1..last).map(|i| (i, sharpness(i))).collect();
        corners.sort_by(|a, b| b.1.total_cmp(&a.1));
        corners.into_iter().take(CORNERS_TRIED).map(|corner| corner.0).collect()
    }
}

/// The segments of an outline, given the free fits of the whole of it.
pub(super) fn segments(whole: &Stretch, bows: &Bows) -> Result<Vec<Segment>, Error> {
    let outline = whole.outline;
    let stops = outline.stops();
    let mut cutter = Cutter { outline, kernels: Default::default(), knees_left: MOST_KNEES - stops.len() };
    let end = outline.x.len() - 1;
    if !outline.table.options.allows_knees() {
        let segment = whole.within_aim(bows).map_or_else(|| whole.nearest(bows), |found| Ok(found.segment))?;
        return Ok(vec![segment]);
    }
    if stops.is_empty() {
        return cutter.smooth_or_cut(whole.within_aim(bows), 0, end);
    }
    let (mut segments, mut first) = (Vec::new(), 0);
    for last in stops.into_iter().chain([end]) {
        let smooth = cutter.fit(first, last, outline.top_degree())?;
        segments.extend(cutter.smooth_or_cut(smooth, first, last)?);
        first = last;
    }
    Ok(segments)
}

struct Cutter<'a> {
    outline: &'a Outline<'a>,
    kernels: [Kernel; 2],
    knees_left: usize,
}

impl Cutter<'_> {
    fn fit(&mut self, first: usize, last: usize, top_degree: usize) -> Result<Option<Candidate>, Error> {
        let stretch = Stretch::new(self.outline, first, last, top_degree)?;
        Ok(stretch.within_aim(&expand(&mut self.kernels, &[Some(&stretch)])(0)))
    }

    /// A stretch's smooth fit if it has one, and else its segments.
    fn smooth_or_cut(&mut self, smooth: Option<Candidate>, first: usize, last: usize) -> Result<Vec<Segment>, Error> {
        if let Some(found) = smooth {
            return Ok(vec![found.segment]);
        }
        let corners = if self.knees_left > 0 { self.outline.corners(first, last) } else { Vec::new() };
        let mut cuts = Vec::new();
        for knee in corners {
            let sides = [self.fit(first, knee, TOP_DEGREE_AT_A_KNEE)?, self.fit(knee, last, TOP_DEGREE_AT_A_KNEE)?];
            cuts.push((knee, sides));
        }
        // The best knee leaves the fewest points without a fit, and then takes the fewest coefficients.
        let cost = |&(knee, sides): &(usize, [Option<Candidate>; 2])| {
            let unfitted =
                sides.iter().zip([knee - first, last - knee]).filter(|side| side.0.is_none()).map(|side| side.1);
            (
                unfitted.sum::<usize>(),
                sides.iter().flatten().map(|side| side.segment.polynomial.degree()).sum::<usize>(),
            )
        };
        let Some((knee, [left, right])) = cuts.into_iter().min_by_key(cost) else {
            let stretch = Stretch::new(self.outline, first, last, MAX_DEGREE)?;
            return Ok(vec![stretch.nearest(&expand(&mut self.kernels, &[Some(&stretch)])(0))?]);
        };
        self.knees_left -= 1;
        Ok([self.smooth_or_cut(left, first, knee)?, self.smooth_or_cut(right, knee, last)?].concat())
    }
}
