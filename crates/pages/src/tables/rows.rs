//! The rows of a table's area.
//!
//! Level rules part the lines into bands. In a band, each line of figures leads a row of its own. The other lines are more
//! lines of a cell, labels that stand between two rows, or rows without figures.

use std::ops::Range;

use super::phrases::{Line, Phrase};
use crate::geometry::{Extent, median};
use crate::rules::{Rules, positions};

/// Lines whose baselines are nearer than this are side by side, and not above each other.
const INTERLEAVED: f64 = 0.85;
/// No unit under a row of openings has more letters.
const LONGEST_UNIT: usize = 6;

/// A line, and the columns of each of its phrases.
pub(super) struct PlacedLine<'a> {
    pub line: Line<'a>,
    pub columns: Vec<Range<usize>>,
}

fn meet(one: &Range<usize>, other: &Range<usize>) -> bool {
    one.start < other.end && other.start < one.end
}

impl PlacedLine<'_> {
    pub fn cells(&self) -> impl Iterator<Item = (&Phrase, &Range<usize>)> + Clone {
        self.line.0.iter().copied().zip(&self.columns)
    }

    /// The pairs of its phrases and another line's that have a column in common.
    fn stacked_on<'s>(&'s self, other: &'s Self) -> impl Iterator<Item = [(&'s Phrase, &'s Range<usize>); 2]> + Clone {
        self.cells().flat_map(move |own| {
            other.cells().filter(move |theirs| meet(own.1, theirs.1)).map(move |theirs| [own, theirs])
        })
    }

    fn stacked_values(&self, other: &Self) -> usize {
        self.stacked_on(other).filter(|[own, theirs]| own.0.is_value() && theirs.0.is_value()).count()
    }

    fn distance(&self, other: &Self) -> f64 {
        (self.line.baseline() - other.line.baseline()).abs()
    }

    fn is_interleaved_with(&self, other: &Self) -> bool {
        self.distance(other) < INTERLEAVED * self.line.size().min(other.line.size())
    }

    /// Whether it stands midway between two lines, in columns that they leave empty.
    fn is_between(&self, upper: &Self, lower: &Self) -> bool {
        let has_room = self.stacked_on(upper).chain(self.stacked_on(lower)).next().is_none();
        has_room && (self.distance(upper) - self.distance(lower)).abs() < 0.3 * upper.distance(lower)
    }

    /// As `%` under each opening.
    fn is_of_units(&self) -> bool {
        let last = self.line.0[self.line.0.len() - 1];
        last.letters() <= LONGEST_UNIT && self.line.0.iter().filter(|phrase| phrase.text == last.text).count() > 2
    }

    /// Whether its texts can be further lines of the cells of a line above it.
    fn can_follow(&self, upper: &Self, is_walled: bool) -> bool {
        let stacked = self.stacked_on(upper);
        let has_the_spans = stacked.clone().all(|[own, theirs]| own.1 == theirs.1);
        let mixes = stacked.clone().any(|[own, theirs]| (own.0.is_value() || theirs.0.is_value()) && own.1.start > 0);
        // One text above a line of many is for several of them.
        let is_under_a_group =
            upper.line.0.len() == 1 && self.line.0.len() > 2 && stacked.clone().any(|[own, _]| own.1.start > 0);
        is_walled
            || self.is_interleaved_with(upper)
            || (has_the_spans && !is_under_a_group && (!mixes || self.is_of_units()))
    }
}

/// The lines that lead a row each, from the top.
fn leaders(band: &[&PlacedLine], is_walled: bool) -> Vec<usize> {
    let mut candidates: Vec<usize> = (0..band.len()).filter(|&index| band[index].line.values() > 0).collect();
    candidates.sort_by_key(|&index| std::cmp::Reverse(band[index].line.values()));
    let mut leaders: Vec<usize> = Vec::new();
    for index in candidates {
        let (line, place) = (band[index], leaders.partition_point(|&leader| leader < index));
        let neighbours =
            || leaders[place.saturating_sub(1)..leaders.len().min(place + 1)].iter().map(|&leader| band[leader]);
        // In a ruled cell, a size may have its other unit under it. A second row has a label or another figure too.
        let is_a_row_beside = |other: &PlacedLine| {
            let stacked = line.stacked_values(other);
            stacked > 1
                || (stacked == 1 && (!is_walled || (line.stacked_on(other).count() > 1 && other.line.values() == 1)))
        };
        if leaders.is_empty()
            || (neighbours().any(is_a_row_beside) && !neighbours().any(|other| line.is_interleaved_with(other)))
        {
            leaders.insert(place, index);
        }
    }
    leaders
}

/// For each line of a band, the line that starts its row.
fn homes(band: &[&PlacedLine], is_walled: bool) -> Vec<usize> {
    let leaders = leaders(band, is_walled);
    let pitch = median(leaders.windows(2).map(|pair| band[pair[0]].distance(band[pair[1]])));
    let mut homes: Vec<usize> = Vec::new();
    for (index, line) in band.iter().enumerate() {
        let place = leaders.partition_point(|&leader| leader < index);
        let (above, below) = (place.checked_sub(1).map(|place| leaders[place]), leaders.get(place).copied());
        let nearest =
            above.into_iter().chain(below).min_by(|&a, &b| line.distance(band[a]).total_cmp(&line.distance(band[b])));
        let row_above = index.checked_sub(1).map(|before| homes[before]);
        let follows = |&row: &usize| {
            let is_close =
                pitch.filter(|_| above.is_some()).is_none_or(|pitch| line.distance(band[index - 1]) < 0.9 * pitch);
            let mut members = (0..index).filter(|&member| homes[member] == row);
            is_close && members.all(|member| line.can_follow(band[member], is_walled && pitch.is_none()))
        };
        let home = match nearest {
            _ if below == Some(index) => None,
            Some(leader) if line.is_interleaved_with(band[leader]) || (is_walled && pitch.is_none()) => Some(leader),
            _ => row_above.filter(follows),
        };
        homes.push(home.unwrap_or(index));
    }
    homes
}

/// The rows of a table, from the top.
pub(super) struct Rows {
    /// Around the line that starts each.
    pub extents: Vec<Extent>,
    /// For each line, its rows.
    pub of_lines: Vec<Range<usize>>,
}

impl Rows {
    /// `is_walled` says that the cells have rules on both sides.
    pub fn of(lines: &[PlacedLine], rules: &Rules, is_walled: bool) -> Self {
        let borders = positions(&rules.level);
        let band_of = |line: &PlacedLine| borders.partition_point(|&border| border < line.line.area().y.middle());
        let is_for_two_rows = |index: usize| {
            let Some([upper, label, lower]) = index.checked_sub(1).and_then(|before| lines.get(before..before + 3))
            else {
                return false;
            };
            let way = Extent::between(upper.line.baseline(), lower.line.area().y.middle());
            let is_unruled = label.line.0.iter().all(|phrase| !rules.has_level(way, phrase.area.x.middle()));
            upper.stacked_values(lower) > 1
                && label.line.values() < upper.line.values()
                && label.is_between(upper, lower)
                && is_unruled
        };
        let mut labels: Vec<usize> = (0..lines.len()).filter(|&index| is_for_two_rows(index)).collect();
        labels.dedup_by(|later, earlier| *later == *earlier + 1);
        let others: Vec<&PlacedLine> =
            (0..lines.len()).filter(|index| labels.binary_search(index).is_err()).map(|index| &lines[index]).collect();
        let mut rows = Self { extents: Vec::new(), of_lines: Vec::new() };
        for band in others.chunk_by(|a, b| band_of(a) == band_of(b)) {
            let homes = homes(band, is_walled);
            let starts: Vec<usize> = (0..band.len()).filter(|&index| homes[index] == index).collect();
            let row = |start: &usize| rows.extents.len() + starts.partition_point(|other| other < start);
            let of_lines: Vec<Range<usize>> = homes.iter().map(row).map(|row| row..row + 1).collect();
            rows.of_lines.extend(of_lines);
            rows.extents.extend(starts.iter().map(|&start| band[start].line.area().y));
        }
        for label in labels {
            let (above, below) = (rows.of_lines[label - 1].end - 1, rows.of_lines[label].start);
            rows.of_lines.insert(label, above.min(below)..above.max(below) + 1);
        }
        rows
    }
}
