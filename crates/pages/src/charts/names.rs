//! The names of curves, from a legend or from the labels beside them. Distances are in ems.

use kurbo::Point;

use super::text::Text;
use super::{Trace, TraceDoubt, line};
use crate::geometry::{Area, Turn};

/// A legend's text starts within this of its sample, and a label stands within the next of its curve.
const WIDEST_GAP_IN_A_LEGEND: f64 = 2.5;
const FURTHEST_LABEL: f64 = 3.0;
/// A label is in doubt if another curve is less than this many times as far from it.
const CLEARLY_NEARER: f64 = 1.25;
/// A label is held against this many places on each curve.
const PLACES: usize = 300;
const MOST_WORDS_IN_A_NAME: usize = 8;

/// A legend's sample of a line or a marker, and the traces that look like it.
pub(super) struct Sample {
    pub area: Area,
    pub traces: Vec<usize>,
}

/// The text on one side of a sample, and its gap. `side` is 1 for the right and −1 for the left.
fn text_beside(sample: Area, texts: &[Text], side: f64) -> Option<(usize, f64)> {
    let gap = |(index, text): (usize, &Text)| {
        let gap = if side > 0.0 { text.area.x.from - sample.x.to } else { sample.x.from - text.area.x.to } / text.size;
        let is_in_line =
            text.turn == Some(Turn::Rightwards) && (text.middle.y - sample.y.middle()).abs() < 0.5 * text.size;
        (is_in_line && (-0.6..WIDEST_GAP_IN_A_LEGEND).contains(&gap)).then_some((index, gap))
    };
    texts.iter().enumerate().filter_map(gap).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Names the traces that a legend shows, and gives for each text whether it is a part of that legend.
pub(super) fn by_legend(traces: &mut [Trace], frame: Area, mut samples: Vec<Sample>, texts: &[Text]) -> Vec<bool> {
    samples.sort_by(|a, b| frame.distance_to(a.area.centre()).total_cmp(&frame.distance_to(b.area.centre())));
    let entries = |side: f64| {
        let mut entries: Vec<(usize, usize, f64)> = Vec::new();
        for sample in &samples {
            // A sample that several curves look like names none of them.
            if let ([trace], Some((text, gap))) = (&sample.traces[..], text_beside(sample.area, texts, side))
                && entries.iter().all(|known| known.0 != *trace && known.1 != text)
            {
                entries.push((*trace, text, gap));
            }
        }
        entries
    };
    let rank = |entries: &[(usize, usize, f64)]| (entries.len(), -entries.iter().map(|entry| entry.2).sum::<f64>());
    let (right, left) = (entries(1.0), entries(-1.0));
    let (side, entries) = if rank(&left) > rank(&right) { (-1.0, left) } else { (1.0, right) };
    for (trace, text, _) in entries {
        traces[trace].name = texts[text].is_readable().then(|| texts[text].text.clone());
    }
    let mut is_taken = vec![false; texts.len()];
    samples
        .iter()
        .filter_map(|sample| text_beside(sample.area, texts, side))
        .for_each(|(text, _)| is_taken[text] = true);
    is_taken
}

/// Labels, with a lead-in over one, such as `Orifice`, and an aside under one, such as `(0.25 in)`, made a part of it.
fn blocks(mut lines: Vec<Text>) -> Vec<Text> {
    lines.sort_by(|a, b| a.middle.y.total_cmp(&b.middle.y));
    let mut blocks: Vec<Text> = Vec::new();
    for line in lines {
        let has_a_digit = |text: &Text| text.text.contains(char::is_numeric);
        let is_over_it = |block: &&mut Text| {
            let is_next_line = block.area.x.meets(line.area.x)
                && (-0.3..0.6).contains(&((line.area.y.from - block.area.y.to) / line.size));
            is_next_line && (line.text.starts_with('(') || (!has_a_digit(block) && has_a_digit(&line)))
        };
        match blocks.iter_mut().find(is_over_it) {
            Some(block) => {
                (block.text, block.area) = (format!("{} {}", block.text, line.text), block.area.union(line.area));
                block.middle = block.area.centre();
            }
            None => blocks.push(line),
        }
    }
    blocks
}

/// How far a label is from a curve. `leaders` are the ends of the lines that lead from labels to curves.
fn remoteness(label: &Text, places: &[Point], leaders: &[[Point; 2]]) -> f64 {
    let from_it = |point: Point| label.area.distance_to(point) / label.size;
    let own_leader = leaders
        .iter()
        .filter(|[start, _]| from_it(*start) < 1.0)
        .min_by(|a, b| from_it(a[0]).total_cmp(&from_it(b[0])));
    if let Some([_, end]) = own_leader {
        return line::distance(places, *end) / label.size;
    }
    // The label's middle line settles between curves that touch its box alike.
    let middle_line = Area::new(label.area.x.from, label.middle.y, label.area.x.to, label.middle.y);
    let remoteness = |&place: &Point| {
        0.5 * from_it(place)
            + (0.35 * middle_line.distance_to(place) + 0.15 * label.middle.distance(place)) / label.size
    };
    places.iter().map(remoteness).fold(f64::INFINITY, f64::min)
}

/// For each row, the column that it gets, so that no two have one and the sum of squares is about the least.
fn assigned(costs: &[Vec<f64>]) -> Vec<Option<usize>> {
    let cost = |row: usize, column: Option<usize>| column.map_or(FURTHEST_LABEL, |column| costs[row][column]).powi(2);
    let mut chosen = vec![None; costs.len()];
    loop {
        let gain = |(row, column): (usize, usize)| {
            let (own, holder) = (chosen[row], chosen.iter().position(|held| *held == Some(column)));
            // Whoever holds the column gets this row's in exchange, another free one, or none.
            let free = (0..costs[row].len()).filter(|other| !chosen.contains(&Some(*other))).map(Some);
            let instead = holder.and_then(|holder| {
                free.chain([own, None]).min_by(|a, b| cost(holder, *a).total_cmp(&cost(holder, *b)))
            });
            let loss =
                holder.zip(instead).map_or(0.0, |(holder, instead)| cost(holder, instead) - cost(holder, Some(column)));
            (cost(row, own) - cost(row, Some(column)) - loss, row, column, holder.zip(instead))
        };
        let pairs = (0..costs.len()).flat_map(|row| (0..costs[row].len()).map(move |column| (row, column)));
        let near = pairs.filter(|&(row, column)| costs[row][column] < FURTHEST_LABEL && chosen[row] != Some(column));
        let Some((_, row, column, exchange)) =
            near.map(gain).max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 1e-9)
        else {
            return chosen;
        };
        exchange.into_iter().for_each(|(holder, instead)| chosen[holder] = instead);
        chosen[row] = Some(column);
    }
}

/// Gives each trace that has no name yet its nearest label.
pub(super) fn by_labels<'a>(
    traces: &mut [Trace],
    frame: Area,
    texts: impl Iterator<Item = &'a Text>,
    leaders: &[[Point; 2]],
) {
    let could_be_one = |text: &&Text| {
        let is_beside = frame.widened(FURTHEST_LABEL * text.size).meets(text.area)
            && text.middle.y < frame.y.to
            && text.area.x.to > frame.x.from;
        is_beside
            && text.is_readable()
            && text.text.split(' ').count() <= MOST_WORDS_IN_A_NAME
            && text.text.contains(char::is_alphanumeric)
    };
    let labels = blocks(texts.filter(could_be_one).cloned().collect());
    let remoteness_from = |trace: &Trace| {
        let places = line::evenly(&trace.line(), PLACES);
        labels.iter().map(|label| remoteness(label, &places, leaders)).collect::<Vec<f64>>()
    };
    let mut unnamed: Vec<&mut Trace> = traces.iter_mut().filter(|trace| trace.name.is_none()).collect();
    let costs: Vec<Vec<f64>> = unnamed.iter().map(|trace| remoteness_from(trace)).collect();
    for (row, label) in assigned(&costs).into_iter().enumerate() {
        let Some(label) = label else { continue };
        unnamed[row].name = Some(labels[label].text.clone());
        let is_as_near = |other: usize| other != row && costs[other][label] < CLEARLY_NEARER * costs[row][label];
        unnamed[row].doubts.extend((0..costs.len()).any(is_as_near).then_some(TraceDoubt::UnsureName));
    }
}
