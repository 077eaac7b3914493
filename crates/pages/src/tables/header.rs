//! Which of the lines above an unruled table's figures are its header.

use super::aligned::widest_gap;
use super::layout::Layout;
use super::phrases::Line;
use crate::geometry::{Area, Extent, median};
use crate::rules::between;

const MOST_LINES: usize = 6;
/// Sizes may be given in millimetres and in inches. More lines of figures are the rows of another table.
const MOST_LINES_OF_FIGURES: usize = 2;
/// A header's line is no further than this above what is under it, unless the rows are further apart too.
const WIDEST_GAP: f64 = 2.3;
/// Larger text than so many times the table's is a title.
const TITLE_SIZE: f64 = 1.15;

/// What the lines above a table are held against.
struct Body<'a> {
    layout: &'a Layout,
    size: f64,
    width: Extent,
    /// The middle of its rules, or else of its text.
    middle: f64,
    columns: usize,
    first_column_end: f64,
    second_column_start: f64,
}

/// What a line looks like.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    /// Several texts, each over its columns.
    Cells,
    /// One text over the labels.
    Corner,
    /// One text over the figures.
    Group,
    Title,
}

fn is_a_sentence(text: &str) -> bool {
    text.ends_with('.') && text.split(' ').count() > 3
}

impl Body<'_> {
    fn has_a_rule(&self, from: f64, to: f64) -> bool {
        let rules = between(&self.layout.rules.level, Extent { from, to });
        rules.iter().any(|rule| rule.along.overlap(self.width) > 0.9 * self.width.length())
    }

    fn look_of(&self, line: &Line, is_above_a_header: bool) -> Look {
        let own = line.area().x;
        let follows_a_corner = matches!(line.0[..], [corner, next]
            if corner.area.x.to < self.second_column_start && (next.area.x.from - self.second_column_start).abs() < 0.3 * self.size);
        let has_cells = line.clauses().len() > 1 || follows_a_corner || 5 * line.0.len() >= 3 * self.columns.max(3);
        match () {
            _ if line
                .0
                .iter()
                .any(|phrase| phrase.area.x.length() > 0.9 * self.width.length() || is_a_sentence(&phrase.text)) =>
            {
                Look::Title
            }
            _ if line.0[0].text.ends_with(':') => Look::Title,
            _ if has_cells => Look::Cells,
            _ if line.size() >= TITLE_SIZE * self.size => Look::Title,
            _ if own.to < self.second_column_start => Look::Corner,
            _ if own.from < self.first_column_end
                || (is_above_a_header && (own.middle() - self.middle).abs() < self.size) =>
            {
                Look::Title
            }
            _ => Look::Group,
        }
    }

    /// Whether a line is the last of a corner that has more lines than the cells beside it.
    fn stands_beside_cells(&self, line: &Line) -> bool {
        let beside = Area { x: self.width, y: line.area().y.widened(0.4 * self.size) };
        self.layout.lines_in(beside).iter().any(|other| other.0.len() > 1)
    }

    /// Whether a line goes with what lies under it, which starts at `top`.
    fn takes(&self, line: &Line, look: Look, top: f64, is_above_cells: bool) -> bool {
        let (own, size) = (line.area().y, self.size);
        let (gap, is_closed_above) = (top - own.to, self.has_a_rule(own.from - 1.6 * size, own.middle()));
        let is_ruled_off = is_above_cells && self.has_a_rule(own.middle(), top + 0.3 * size);
        match look {
            // The cells of one row may have more lines or fewer, about one middle.
            _ if gap < 0.0 => line.area().x.length() < 0.5 * self.width.length() || look == Look::Cells,
            Look::Title => false,
            Look::Corner => {
                !is_ruled_off
                    && (gap < size || (!is_above_cells && (is_closed_above || self.stands_beside_cells(line))))
            }
            _ if is_ruled_off => is_closed_above,
            Look::Cells => !is_above_cells || gap < 1.5 * size,
            Look::Group => is_closed_above || gap < size,
        }
    }
}

/// How far a header may reach: to the left of figures that stand to the right, but not over the text beside the table.
fn reach(layout: &Layout, area: Area, size: f64, ruled: Option<&Extent>) -> Extent {
    let (width, gap) = (area.x, widest_gap(layout, area));
    let left = ruled.map_or(width.from, |ruled| ruled.from.max(width.from - 4.0 * gap)).min(width.from - gap);
    let beside = layout.free_between(area.y).map(|phrase| phrase.area.x).filter(|x| !x.meets(width));
    let narrowed = |reach: Extent, other: Extent| match other.to <= width.from {
        true => Extent { from: reach.from.max(other.to + size), ..reach },
        false => Extent { to: reach.to.min(other.from - size), ..reach },
    };
    beside.fold(Extent { from: left, to: width.to + 0.7 * gap }, narrowed).union(width)
}

/// The area with the lines of its header. `ruled` is how far its rules reach.
pub(super) fn with_header(layout: &Layout, mut area: Area, size: f64, ruled: Option<&Extent>) -> Area {
    let rows = layout.lines_in(area);
    let first_column_end = rows.iter().map(|line| line.0[0].area.x.to).fold(f64::MAX, f64::min);
    let body = Body {
        layout,
        size,
        width: area.x,
        middle: ruled.unwrap_or(&area.x).middle(),
        columns: rows.iter().map(|line| line.0.len()).max().unwrap_or(0),
        first_column_end,
        second_column_start: median(rows.iter().filter_map(|line| Some(line.0.get(1)?.area.x.from)))
            .unwrap_or(first_column_end),
    };
    let pitch = median(rows.windows(2).map(|pair| pair[1].baseline() - pair[0].baseline())).unwrap_or_default();
    let reach = reach(layout, area, size, ruled);
    let room = reach.widened(4.0 * size);
    let mut above = layout.lines_above(Area { x: reach, ..area });
    above
        .iter_mut()
        .for_each(|line| line.0.retain(|phrase| phrase.area.x.meets(body.width) || room.covers(phrase.area.x)));
    let mut taken: Vec<(&Line, Look)> = Vec::new();
    for line in above.iter().filter(|line| !line.0.is_empty()).take(MOST_LINES) {
        let between = Area { x: body.width, y: Extent::between(line.area().y.to, area.y.from) };
        let is_near = area.y.from - line.area().y.to <= pitch.max(WIDEST_GAP * size) && room.covers(line.area().x);
        let is_a_row = line.values() > 1 && {
            let is_above_words = taken.iter().any(|own| own.1 == Look::Cells && own.0.values() == 0);
            let lines_of_figures = taken.iter().filter(|own| own.0.values() > 1).count();
            // An opening may stand over a column of Kv and one of Cv.
            lines_of_figures >= MOST_LINES_OF_FIGURES
                || taken.iter().any(|own| own.1 == Look::Group)
                || (is_above_words && 2 * line.values() > body.columns)
        };
        let is_of_another_table = is_a_row || layout.taken.iter().any(|other| other.meets(between));
        let look = body.look_of(line, taken.iter().any(|own| own.1 != Look::Corner));
        if !is_near
            || is_of_another_table
            || !body.takes(line, look, area.y.from, taken.iter().any(|own| own.1 == Look::Cells))
        {
            break;
        }
        area = area.union(line.area());
        taken.push((line, look));
    }
    area
}
