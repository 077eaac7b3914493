//! The columns of a table's area.
//!
//! Texts that overlap from row to row are a strip. A header to the left and its figures to the right may not overlap, so
//! strips that never share a line are then one column. If that can be done in two ways, the columns are in doubt.

use std::ops::Range;

use super::Doubt;
use super::phrases::{Kind, Line, Phrase};
use crate::geometry::{Area, Extent};
use crate::rules::{JOINED, Rules, between, positions};

#[derive(Clone)]
struct Strip<'a> {
    x: Extent,
    members: Vec<&'a Phrase>,
    /// The lines beside its labels that stand between two rows.
    lines_reached: Vec<usize>,
}

impl<'a> Strip<'a> {
    fn lines(&self) -> impl Iterator<Item = usize> {
        self.members.iter().map(|phrase| phrase.line).chain(self.lines_reached.iter().copied())
    }

    fn shares_a_line_with(&self, other: &Self) -> bool {
        let mut lines: Vec<usize> = self.lines().collect();
        lines.sort_unstable();
        other.lines().any(|line| lines.binary_search(&line).is_ok())
    }

    fn of_all(strips: &[Self]) -> Self {
        let x = strips.iter().fold(strips[0].x, |x, strip| x.union(strip.x));
        Self {
            x,
            members: strips.iter().flat_map(|strip| strip.members.iter().copied()).collect(),
            lines_reached: Vec::new(),
        }
    }
}

/// The narrowest come first. A text that would join two strips with a line in common spans them, and is in neither.
fn strips<'a>(mut phrases: Vec<&'a Phrase>) -> Vec<Strip<'a>> {
    let rank = |phrase: &Phrase| (phrase.kind == Kind::Words, phrase.area.x.length());
    phrases.sort_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
    let mut strips: Vec<Strip> = Vec::new();
    for phrase in phrases {
        let x = phrase.area.x;
        let met =
            strips.partition_point(|strip| strip.x.to <= x.from)..strips.partition_point(|strip| strip.x.from < x.to);
        let met = met.start..met.end.max(met.start);
        match &mut strips[met.clone()] {
            [only] => {
                only.x = only.x.union(x);
                only.members.push(phrase);
            }
            several if fewest_groups(several, false).len() <= 1 => {
                let all: Vec<Strip> = several
                    .iter()
                    .cloned()
                    .chain([Strip { x, members: vec![phrase], lines_reached: Vec::new() }])
                    .collect();
                strips.splice(met, [Strip::of_all(&all)]);
            }
            _ => {}
        }
    }
    strips
}

/// Gathers neighbouring strips that have no line in common, from one end.
fn fewest_groups(strips: &[Strip], from_the_right: bool) -> Vec<Range<usize>> {
    let mut groups: Vec<Range<usize>> = Vec::new();
    for step in 0..strips.len() {
        let index = if from_the_right { strips.len() - 1 - step } else { step };
        let fits = |group: &&mut Range<usize>| {
            !strips[(**group).clone()].iter().any(|strip| strip.shares_a_line_with(&strips[index]))
        };
        match groups.last_mut().filter(fits) {
            Some(group) => *group = group.start.min(index)..group.end.max(index + 1),
            None => groups.push(index..index + 1),
        }
    }
    groups.sort_by_key(|group| group.start);
    groups
}

/// The columns between two rules, and the first text that could be in either of two.
fn grouped<'a>(strips: &[Strip<'a>], header_line: Option<usize>) -> (Vec<Strip<'a>>, Option<&'a Phrase>) {
    let (from_left, from_right) = (fewest_groups(strips, false), fewest_groups(strips, true));
    let is_headed = |group: &Range<usize>| {
        strips[group.clone()].iter().flat_map(Strip::lines).any(|line| Some(line) == header_line)
    };
    let has_an_empty_corner =
        from_right.split_first().is_some_and(|(first, rest)| !is_headed(first) && rest.iter().all(is_headed));
    let column_in = |groups: &[Range<usize>], index: usize| groups.partition_point(|group| group.end <= index);
    let is_movable = |&index: &usize| column_in(&from_left, index) != column_in(&from_right, index);
    let movable: Vec<usize> = (0..strips.len()).filter(is_movable).collect();
    let movable: Vec<&Phrase> = movable.iter().flat_map(|&index| strips[index].members.iter().copied()).collect();
    let is_only_the_corner = matches!(movable[..], [only] if only.kind == Kind::Words)
        && is_headed(&from_left[0])
        && !is_headed(&from_right[0]);
    let groups = if has_an_empty_corner && !is_only_the_corner { &from_right } else { &from_left };
    let unsure =
        movable.into_iter().find(|phrase| phrase.kind != Kind::Dash && !has_an_empty_corner && !is_only_the_corner);
    let columns = groups.iter().map(|group| Strip::of_all(&strips[group.clone()])).collect();
    (columns, unsure)
}

/// Whether the texts between two rules are several columns. Justified text and a sign before a number have gaps too.
fn has_columns_of_its_own(phrases: &[&Phrase]) -> bool {
    let lines = Line::all_of(phrases.iter().copied());
    let is_a_sign =
        |phrase: &&Phrase| (phrase.letters() == 1 && phrase.kind == Kind::Words) || phrase.text.starts_with('(');
    let is_parted =
        |line: &&Line| line.is_of_figures() && line.0.iter().filter(|phrase| !is_a_sign(phrase)).count() > 1;
    let parted = lines.iter().filter(is_parted).count();
    lines.iter().any(|line| line.values() > 1 && line.clauses().len() > 1) || (parted > 1 && 2 * parted >= lines.len())
}

/// The columns of a table, from left to right.
pub(super) struct Columns {
    /// Around the texts of each.
    pub extents: Vec<Extent>,
    /// For each, the stretch between its two rules, if it has that to itself.
    pub walled: Vec<Option<Extent>>,
    pub doubt: Option<Doubt>,
}

/// The header's line that names single columns: the fullest of those down to the first line of figures.
fn header_line<'l, 'a>(lines: &'l [Line<'a>]) -> Option<&'l Line<'a>> {
    let heads_pairs = |index: usize| {
        lines[index + 1..]
            .iter()
            .take(2)
            .any(|below| below.values() == 0 && below.0.len() >= 2 * lines[index].values().max(2))
    };
    let first = (0..lines.len()).find(|&index| lines[index].is_of_figures() && !heads_pairs(index))?;
    let fullest = lines[..first].iter().max_by_key(|line| line.0.len());
    let (count, start) = (lines[first].0.len(), lines[first].area().x.from);
    let has_an_empty_corner =
        lines[first + 1..].iter().take(3).any(|line| line.0[0].area.x.to < start && line.0.len() > count);
    let names_columns = |line: &&Line| 5 * line.0.len() >= 3 * count && (!has_an_empty_corner || line.0.len() > count);
    fullest.filter(names_columns).or(Some(&lines[first]))
}

/// The lines of a table, and which of them shape its columns.
struct Body<'a> {
    lines: &'a [Line<'a>],
    header: Option<usize>,
}

impl<'a> Body<'a> {
    fn position(&self, phrase: &Phrase) -> usize {
        self.lines.partition_point(|line| line.0[0].line < phrase.line)
    }

    fn line_above(&self, phrase: &Phrase) -> Option<usize> {
        Some(self.lines[self.position(phrase).checked_sub(1)?].0[0].line)
    }

    fn shapes_columns(&self, phrase: &Phrase) -> bool {
        (self.lines[self.position(phrase)].is_of_figures() && Some(phrase.line) > self.header)
            || Some(phrase.line) == self.header
    }

    /// The columns that some texts make by the way they line up, and the first text that could be in either of two.
    fn columns_of(&self, texts: &[&'a Phrase]) -> (Vec<Extent>, Option<&'a Phrase>) {
        let (shaping, others): (Vec<&Phrase>, Vec<&Phrase>) =
            texts.iter().partition(|phrase| self.shapes_columns(phrase));
        let (mut found, mut apart) = (strips(shaping), Vec::new());
        let all = found.iter().map(|strip| strip.x).reduce(Extent::union);
        // A label that stands between the rows that it is for has a column, though it shapes none.
        for phrase in others {
            let is_in_the_body = self.header.is_some_and(|header| phrase.line > header);
            let mut met = found.iter_mut().filter(|strip| strip.x.meets(phrase.area.x));
            match (met.next(), met.next()) {
                (Some(only), None) if is_in_the_body => only.lines_reached.extend(self.line_above(phrase)),
                (None, _) if is_in_the_body || all.is_none_or(|all| !all.meets(phrase.area.x)) => apart.push(phrase),
                _ => {}
            }
        }
        let has_figures =
            |strip: &&Strip| strip.members.iter().any(|phrase| phrase.is_value() && Some(phrase.line) != self.header);
        let first_figures = found.iter().find(has_figures).map_or(f64::MAX, |strip| strip.x.from);
        for mut strip in strips(apart) {
            let is_in_the_header = |phrase: &&Phrase| self.header.is_some_and(|header| phrase.line < header);
            let is_near = |other: &Strip| other.x.widened(strip.members[0].size).meets(strip.x);
            let is_of_labels = strip.x.to < first_figures || (strip.members.len() > 1 && !found.iter().any(is_near));
            if strip.members.iter().all(is_in_the_header) {
                strip.lines_reached.extend(self.header);
            } else {
                strip
                    .lines_reached
                    .extend(strip.members.iter().filter_map(|phrase| self.line_above(phrase)).collect::<Vec<_>>());
            }
            if is_of_labels || found.is_empty() {
                found.insert(found.partition_point(|other| other.x.from < strip.x.from), strip);
            }
        }
        let (columns, unsure) = grouped(&found, self.header);
        let extents = columns.iter().map(|column| column.x).collect();
        (extents, unsure)
    }
}

impl Columns {
    pub fn of(lines: &[Line], rules: &Rules, area: Area, is_ruled: bool) -> Self {
        let is_walled = |at: f64, y: Extent| rules.has_upright(Extent::between(at, at).widened(JOINED), y.middle());
        let inner = between(&rules.upright, area.x.widened(-1.0));
        let walls =
            positions(inner.iter().filter(|rule| lines.iter().any(|line| rule.along.holds(line.area().y.middle()))));
        let edges: Vec<f64> = [area.x.from - 1.0].into_iter().chain(walls).chain([area.x.to + 1.0]).collect();
        let body = Body { lines, header: header_line(lines).map(|line| line.0[0].line) };
        let mut columns = Self { extents: Vec::new(), walled: Vec::new(), doubt: None };
        for room in edges.windows(2).map(|pair| Extent::between(pair[0], pair[1])) {
            let is_inside = |phrase: &&Phrase| {
                let crosses = |wall: f64| {
                    phrase.area.x.widened(-0.3 * phrase.size).holds(wall) && !is_walled(wall, phrase.area.y)
                };
                room.holds(phrase.area.x.middle()) && !crosses(room.from) && !crosses(room.to)
            };
            let inside: Vec<&Phrase> = lines.iter().flat_map(|line| line.0.iter().copied()).filter(is_inside).collect();
            let (extents, unsure) = match is_ruled && !has_columns_of_its_own(&inside) {
                true => (inside.iter().map(|phrase| phrase.area.x).reduce(Extent::union).into_iter().collect(), None),
                false => body.columns_of(&inside),
            };
            let is_alone = extents.len() == 1 && edges.len() > 2;
            columns.walled.extend(extents.iter().map(|_| is_alone.then_some(room)));
            columns.extents.extend(extents.into_iter().map(|x| x.within(room)));
            columns.doubt = columns.doubt.or(unsure.map(|phrase| Doubt::BetweenColumns(phrase.text.clone())));
        }
        columns
    }

    pub fn len(&self) -> usize {
        self.extents.len()
    }

    /// The columns that a text stands in. One that stands between two is in both, unless a rule says otherwise.
    pub fn under(&self, phrase: &Phrase, rules: &Rules) -> Range<usize> {
        let (x, y) = (phrase.area.x, phrase.area.y.middle());
        let is_reached = |column: usize| {
            let own = self.walled[column].map_or(self.extents[column], |room| room.widened(-0.3 * phrase.size));
            let way = Extent::between(x.middle(), self.extents[column].middle());
            own.meets(x) && !rules.has_upright(way, y)
        };
        let mut reached = (0..self.len()).filter(|&column| is_reached(column));
        if let Some(first) = reached.next() {
            return first..reached.next_back().unwrap_or(first) + 1;
        }
        let after = self.extents.partition_point(|column| column.middle() < x.middle());
        let is_open =
            |column: &usize| !rules.has_upright(Extent::between(x.middle(), self.extents[*column].middle()), y);
        let (left, right) =
            (after.checked_sub(1).filter(is_open), Some(after).filter(|&after| after < self.len()).filter(is_open));
        let gap = |column: usize| -self.extents[column].overlap(x);
        match (left, right) {
            // The corner of a header may stand far from labels that are set to the left.
            (Some(0), Some(_)) if phrase.kind == Kind::Words => 0..1,
            (Some(left), Some(right)) if 3.0 * gap(left).min(gap(right)) > gap(left).max(gap(right)) => left..right + 1,
            (Some(left), Some(right)) if gap(right) < gap(left) => right..right + 1,
            (Some(only), _) | (_, Some(only)) => only..only + 1,
            _ => after.min(self.len() - 1)..after.min(self.len() - 1) + 1,
        }
    }
}
