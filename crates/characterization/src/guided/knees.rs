//! Where to cut a table that no smooth formula follows.

use std::ops::Range;

use valvefit_fitting::{Kernel, MAX_DEGREE};

use super::Outline;
use super::bows::Bows;
use super::seat::Seat;
use super::shorter::Run;
use super::stretch::{Candidate, Stretch};
use crate::search::AMPLY_WITHIN;
use crate::segments::{Segment, terms};
use crate::{Error, ModelKind, bands};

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
/// One formula for the closed and the open points may be this share of the aim from that for the open points alone.
const UNBENT_WITHIN: f64 = 0.5;
/// That is tested at so many places in each gap.
const UNBENT_STEPS: usize = 4;
/// Corners are equally sharp if they agree to so many parts, whatever the last bits of their values.
const SHARPNESS_PARTS: f64 = 1e9;

impl Outline<'_> {
    pub(super) fn top_degree(&self, first: usize, last: usize) -> usize {
        let y = &self.y[first..=last];
        let has_a_stop = || y.contains(&0.0) || y.windows(2).any(|pair| pair[0] == pair[1]);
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

    pub(super) fn is_cut_at_stops(&self) -> bool {
        self.table.options.allows_knees() && !self.stops().is_empty()
    }

    /// The points inside a stretch, by how sharply the slope changes there.
    pub(super) fn corners(&self, first: usize, last: usize) -> Vec<usize> {
        let chord = |i: usize| (self.y[i + 1] - self.y[i]) / (self.x[i + 1] - self.x[i]);
        let sharpness = |i: usize| {
            let (before, after) = (chord(i - 1), chord(i));
            (SHARPNESS_PARTS * (after - before).abs() / (before.abs() + after.abs()).max(f64::MIN_POSITIVE)).round()
        };
        let mut corners: Vec<(usize, f64)> = (first + 1..last).map(|i| (i, sharpness(i))).collect();
        corners.sort_by(|a, b| b.1.total_cmp(&a.1));
        corners.into_iter().take(CORNERS_TRIED).map(|corner| corner.0).collect()
    }
}

/// The segments of an outline that is not cut at stops, given the free fits of the whole of it.
pub(super) fn segments(kernel: &mut Kernel, whole: &Stretch, bows: &Bows) -> Result<Vec<Segment>, Error> {
    let outline = whole.outline;
    let mut cutter = Cutter { outline, kernel, knees_left: MOST_KNEES };
    let end = outline.x.len() - 1;
    if !outline.table.options.allows_knees() {
        let segment = whole.within_aim(bows).map_or_else(|| whole.nearest(bows), |found| Ok(found.segment))?;
        let run = Run { outline, first: 0, last: end, may_cut: false };
        let shorter = if outline.y.contains(&0.0) { None } else { run.shorter(cutter.kernel, &[segment])? };
        return Ok(shorter.unwrap_or_else(|| vec![segment]));
    }
    cutter.between_stops(whole.within_aim(bows), 0, end)
}

pub(super) fn segments_between_stops(kernel: &mut Kernel, outline: &Outline) -> Result<Vec<Segment>, Error> {
    let (stops, end) = (outline.stops(), outline.x.len() - 1);
    let mut cutter = Cutter { outline, kernel, knees_left: MOST_KNEES - stops.len() };
    let (mut segments, mut first) = (Vec::new(), 0);
    for last in stops.into_iter().chain([end]) {
        let smooth = cutter.fit(first, last, outline.top_degree(first, last))?;
        segments.extend(cutter.between_stops(smooth, first, last)?);
        first = last;
    }
    Ok(segments)
}

/// Whether a formula is so close to so many open points that the table must have been worked out from it.
fn is_a_law(smooth: &Segment, outline: &Outline, mut points: Range<usize>) -> bool {
    let is_met = |i: usize| (smooth.value(outline.x[i]) / outline.y[i] - 1.0).abs() < AMPLY_WITHIN * outline.aim;
    points.len() > smooth.polynomial.degree() && points.all(is_met)
}

/// Whether a smooth formula keeps near the segments across these gaps.
fn runs_alike(smooth: &Segment, segments: &[Segment], outline: &Outline, gaps: Range<usize>) -> bool {
    let shares = || (0..UNBENT_STEPS).map(|step| step as f64 / UNBENT_STEPS as f64);
    outline.gaps[gaps].iter().flat_map(|gap| shares().map(|share| gap.opening(share))).all(|opening| {
        let own = segments.iter().find(|segment| opening <= segment.range().1);
        own.is_some_and(|own| (smooth.value(opening) / own.value(opening) - 1.0).abs() <= UNBENT_WITHIN * outline.aim)
    })
}

struct Cutter<'a> {
    outline: &'a Outline<'a>,
    kernel: &'a mut Kernel,
    knees_left: usize,
}

impl Cutter<'_> {
    fn fit(&mut self, first: usize, last: usize, top_degree: usize) -> Result<Option<Candidate>, Error> {
        let stretch = Stretch::new(self.outline, first, last, top_degree)?;
        Ok(stretch.within_aim(&Bows::of(self.kernel, &stretch)))
    }

    /// The segments from one stop to the next, given the smooth fit of all those points if there is one.
    ///
    /// The open points are fitted as if there were no closed one, and joined to it by a seat. The smooth fit stays only
    /// if it has no more terms, and is a law of the whole table or runs as that does.
    fn between_stops(&mut self, smooth: Option<Candidate>, first: usize, last: usize) -> Result<Vec<Segment>, Error> {
        let outline = self.outline;
        let [starts_shut, ends_shut] = [first, last].map(|end| outline.y[end] == 0.0);
        let (low, high) = (first + usize::from(starts_shut), last - usize::from(ends_shut));
        if !starts_shut && !ends_shut {
            return self.open_run(smooth, first, last);
        }
        let is_a_law = smooth.is_some_and(|smooth| is_a_law(&smooth.segment, outline, low..high + 1));
        let is_a_plain_law = is_a_law && smooth.is_some_and(|smooth| smooth.segment.polynomial.degree() <= 2);
        // A dead band has no open points to fit apart.
        if low >= high || outline.y[low..=high].contains(&0.0) || is_a_plain_law {
            return self.smooth_or_cut(smooth, first, last);
        }
        let open_fit = self.fit(low, high, outline.top_degree(low, high))?;
        let open = self.open_run(open_fit, low, high)?;

        let seats = [starts_shut.then(|| Seat::new(outline, first)), ends_shut.then(|| Seat::new(outline, high))];
        let (mut segments, top_degree) = self.with_room_for(&seats, open, low, high)?;
        let is_unbent = smooth.is_some_and(|smooth| runs_alike(&smooth.segment, &segments, outline, low..high));

        if let Some(seat) = &seats[0] {
            segments.insert(0, seat.segment(segments[0].ends.0, top_degree)?);
        }
        if let Some(seat) = &seats[1] {
            segments.push(seat.segment(segments[segments.len() - 1].ends.1, top_degree)?);
        }
        let will_do = |smooth: &Segment| {
            let runs_as_they_do = is_unbent && seats.iter().flatten().all(|seat| seat.admits(smooth));
            (is_a_law || runs_as_they_do) && terms(&[*smooth]) <= terms(&segments)
        };
        Ok(smooth.map(|smooth| smooth.segment).filter(will_do).map_or(segments.clone(), |smooth| vec![smooth]))
    }

    /// The segments of an open run and the highest degree of its seats, with no more terms than points if that can be.
    /// A seat's knee takes the place of the first open value, so its shut point pays for a straight line.
    fn with_room_for(
        &mut self,
        seats: &[Option<Seat>],
        open: Vec<Segment>,
        first: usize,
        last: usize,
    ) -> Result<(Vec<Segment>, usize), Error> {
        let (points, wanted) = (last - first + 1, seats.iter().flatten().map(Seat::degree).max().unwrap_or(1));
        let run = Run { outline: self.outline, first, last, may_cut: self.knees_left > 0 };
        let least = seats.iter().flatten().map(Seat::least_degree).max().unwrap_or(1);
        for top_degree in (least..=wanted).rev().filter(|_| terms(&open) <= points) {
            let bends: usize = seats.iter().flatten().map(|seat| seat.degree().min(top_degree) - 1).sum();
            let room = points.saturating_sub(bends);
            if terms(&open) <= room {
                return Ok((open.clone(), top_degree));
            }
            if let Some(shorter) = run.at_most(self.kernel, &bands::of(self.outline, &[]), room)? {
                return Ok((shorter, top_degree));
            }
        }
        Ok((open, wanted))
    }

    fn open_run(&mut self, smooth: Option<Candidate>, first: usize, last: usize) -> Result<Vec<Segment>, Error> {
        let segments = self.smooth_or_cut(smooth, first, last)?;
        let is_asked_for = self.outline.table.options.model == Some(ModelKind::Kneed);
        let run = Run { outline: self.outline, first, last, may_cut: self.knees_left > 0 };
        let shorter = if is_asked_for { None } else { run.shorter(self.kernel, &segments)? };
        Ok(shorter.unwrap_or(segments))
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
            return Ok(vec![stretch.nearest(&Bows::of(self.kernel, &stretch))?]);
        };
        self.knees_left -= 1;
        Ok([self.smooth_or_cut(left, first, knee)?, self.smooth_or_cut(right, knee, last)?].concat())
    }
}
