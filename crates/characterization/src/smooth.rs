//! The model of readings: smoothed, with no hump between the openings that were read, and shut where they are.

use std::ops::Range;

use valvefit_fitting::{Expansion, Kernel, Polynomial};

use crate::accuracy::Score;
use crate::envelope::worst_between;
use crate::guided::{Outline, follow_all};
use crate::search::{FAMILIES, STRONG_EVIDENCE, search};
use crate::segments::{Segment, Segments};
use crate::table::Table;
use crate::{Error, Model, ModelKind};

/// With more openings than this, the readings themselves hold a polynomial steady.
const MOST_OPENINGS_FOR_A_HUMP: usize = 1000;
/// A model without its hump keeps to the smoothed values within this share of the tolerance.
const STEADIED_WITHIN: f64 = 0.5;
/// The open part of a table needs this many openings to be smoothed by itself.
const FEWEST_OPEN: usize = 3;
/// No bench gives so many readings that never once turn back.
const FEWEST_OF_A_LINE: usize = 40;

/// `expansions` are the free fits to the points alone, in the order of [`FAMILIES`].
pub(crate) fn smooth(
    table: &Table,
    expansions: [Result<Expansion, valvefit_fitting::Error>; 2],
) -> Result<Model, Error> {
    let Some(open) = open_part(table) else { return steadied(table, search(table, expansions)?) };
    let is_shut_at_zero = table.range().0 == 0.0 && open.start > table.span.start;
    let whole = if is_shut_at_zero { by_itself(table, true)? } else { steadied(table, search(table, expansions)?)? };
    if !table.options.allows_knees() {
        return Ok(whole);
    }
    let Ok(kneed) = with_shut_ends(table, open) else { return Ok(whole) };
    let has_a_dead_band = kneed.segments().iter().any(|segment| segment.ends == (0.0, 0.0));
    let criterion = |model: &Model| Score::new(table, |x| model.at(x)).criterion(table, model.coefficient_count());
    let opens_abruptly = criterion(&kneed) + STRONG_EVIDENCE < criterion(&whole);
    Ok(if has_a_dead_band || opens_abruptly { kneed } else { whole })
}

/// The points of a line that was traced from a chart have no scatter, but may have a corner that smoothing rounds off by
/// more than their uncertainties. Such a line is followed as a table is.
pub(crate) fn followed_if_drawn(table: &Table, smoothed: Model) -> Model {
    let is_drawn =
        table.uncertain && table.distinct >= FEWEST_OF_A_LINE && table.distinct == table.x.len() && table.y.is_sorted();
    let miss = |model: &Model| Score::new(table, |x| model.at(x)).miss;
    if !is_drawn || table.options.treat_as.is_some() || miss(&smoothed) <= table.options.tolerance {
        return smoothed;
    }
    let followed = follow_all(&mut Default::default(), &[Outline::of_table(table)]).remove(0);
    followed.ok().filter(|followed| miss(followed) < miss(&smoothed)).unwrap_or(smoothed)
}

/// The free fits of a table that is not part of a batch, with a kernel for each family.
pub(crate) fn expanded(table: &Table, through_origin: bool) -> [Kernel; 2] {
    let mut kernels = [Kernel::new().through_origin(through_origin), Kernel::new()];
    for (kernel, family) in kernels.iter_mut().zip(FAMILIES) {
        kernel.expand(&[table.samples(family)], |_| table.top_degree());
    }
    kernels
}

/// Smooths a table that is not part of a batch.
fn by_itself(table: &Table, through_origin: bool) -> Result<Model, Error> {
    let kernels = expanded(table, through_origin);
    steadied(table, search(table, kernels.each_ref().map(|kernel| kernel.expansion(0)))?)
}

/// Many readings at few openings earn a high degree, which may swing between them. The smoothed
/// values at those openings are then followed as a table would be.
fn steadied(table: &Table, model: Model) -> Result<Model, Error> {
    if table.distinct > MOST_OPENINGS_FOR_A_HUMP {
        return Ok(model);
    }
    let (tolerance, x) = (table.options.tolerance, table.means().0);
    let y = x.iter().map(|&x| model.at(x).max(0.0)).collect();
    let outline = Outline::new(table, x, y, STEADIED_WITHIN * tolerance)?;
    if worst_between(&outline.gaps, table.options.tolerance_between(), &model).is_none() {
        return Ok(model);
    }
    follow_all(&mut Default::default(), &[Ok(outline)]).remove(0)
}

/// The positions of the readings, less the openings at an end where all of them are zero. `None` if there are no such.
pub(crate) fn open_part(table: &Table) -> Option<Range<usize>> {
    let mut open = table.points().filter(|point| point.1 > 0.0).map(|point| point.0);
    let (low, high) = (open.next()?, open.last()?);
    let positions = table.x.partition_point(|&x| x < low)..table.x.partition_point(|&x| x <= high);
    (table.range() != (low, high)).then_some(positions)
}

/// The open part smoothed by itself, and straight lines from there to where the valve is shut.
fn with_shut_ends(table: &Table, open: Range<usize>) -> Result<Model, Error> {
    let part = table.part(open);
    if part.distinct < FEWEST_OPEN {
        return Err(Error::TooFewOpenings { found: part.distinct });
    }
    let model = by_itself(&part, false)?;
    let ((low, high), (first, last)) = (model.range, table.range());
    let openings = || table.points().map(|point| point.0);
    let last_shut_below = openings().filter(|&x| x < low).last().unwrap_or(low);
    let first_shut_above = openings().find(|&x| x > high).unwrap_or(high);
    let ends = (model.at(low).max(0.0), model.at(high).max(0.0));

    let mut segments = lines([(first, 0.0), (last_shut_below, 0.0), (low, ends.0)])?;
    match model.polynomial() {
        Some(&polynomial) => segments.push(Segment { kind: model.kind, ends, polynomial }),
        None => segments.extend(model.segments()),
    }
    segments.extend(lines([(high, ends.1), (first_shut_above, 0.0), (last, 0.0)])?);
    Segments::checked(segments).map(|segments| Model::pinned(segments, false)).ok_or(Error::Malformed)
}

/// Straight segments from corner to corner, less those of no width.
fn lines(corners: [(f64, f64); 3]) -> Result<Vec<Segment>, Error> {
    let line = |pair: &[(f64, f64)]| {
        let (range, ends) = ((pair[0].0, pair[1].0), (pair[0].1, pair[1].1));
        let polynomial = Polynomial::from_chebyshev(range, &[0.5 * (ends.1 + ends.0), 0.5 * (ends.1 - ends.0)])?;
        Ok(Segment { kind: ModelKind::Polynomial, ends, polynomial })
    };
    corners.windows(2).filter(|pair| pair[0].0 < pair[1].0).map(line).collect()
}
