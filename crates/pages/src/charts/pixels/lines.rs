//! The straight lines and the ticks of a picture. Upright ones are found as the level ones of the transposed picture.

use crate::Picture;
use crate::geometry::{Extent, median};
use crate::rules::Rule;

/// A white grid on light grey has edges of this contrast.
const LEAST_CONTRAST: i16 = 9;
/// An edge is broken over at most so many pixels where other lines cross it, and shows over this share of its length.
const WIDEST_BREAK: usize = 14;
const LEAST_DENSITY: f64 = 0.72;
/// A thin line of any colour may cross it within so many pixels.
const NARROW_BREAK: usize = 3;
const SHORTEST_LINE: usize = 50;
/// Two edges that are further apart than this are not the sides of one line.
const THICKEST_LINE: f64 = 9.0;
/// A picture with more edges than this is a pattern. Only the longest are kept.
const MOST_EDGES: usize = 4_000;

/// The lightness of each pixel, row by row.
pub(super) struct Grey {
    pub width: usize,
    pub height: usize,
    levels: Vec<u8>,
}

/// Where the picture turns darker or lighter downwards, along a level line.
#[derive(Clone, Copy)]
struct Edge {
    at: f64,
    along: Extent,
    /// The contrast summed over its pixels. It is negative if it is darker below.
    weight: f64,
    last_row: usize,
}

impl Edge {
    fn is_beside(&self, other: &Self) -> bool {
        self.along.overlap(other.along) > 0.6 * self.along.length().min(other.along.length())
    }

    /// The share of the longer of two edges that the other runs along.
    fn likeness(&self, other: &Self) -> f64 {
        self.along.overlap(other.along) / self.along.length().max(other.along.length())
    }

    fn joined(self, other: Self) -> Self {
        let weight = self.weight + other.weight;
        Self {
            at: (self.at * self.weight + other.at * other.weight) / weight,
            along: self.along.union(other.along),
            weight,
            ..other
        }
    }
}

impl Grey {
    pub fn of(picture: &Picture) -> Self {
        let lightness = |&[red, green, blue]: &[u8; 3]| {
            ((5 * u16::from(red) + 9 * u16::from(green) + 2 * u16::from(blue)) / 16) as u8
        };
        Self {
            width: picture.width,
            height: picture.height,
            levels: picture.pixels.as_chunks().0.iter().map(lightness).collect(),
        }
    }

    pub fn row(&self, y: usize) -> &[u8] {
        &self.levels[y.min(self.height - 1) * self.width..][..self.width]
    }

    pub fn transposed(&self) -> Self {
        let columns = (0..self.width).flat_map(|x| self.levels[x..].iter().step_by(self.width).copied());
        Self { width: self.height, height: self.width, levels: columns.collect() }
    }

    /// The long runs of one row whose contrast has this sign.
    fn runs(&self, y: usize, sign: i16) -> Vec<Edge> {
        let steps = self
            .row(y + 1)
            .iter()
            .zip(self.row(y.saturating_sub(1)))
            .map(|(&under, &over)| sign * (i16::from(under) - i16::from(over)));
        let steps: Vec<(usize, i16)> = steps.enumerate().filter(|(_, step)| *step >= LEAST_CONTRAST).collect();
        let edge = |mut run: &[(usize, i16)]| {
            // The numbers of an axis stand close to its end, but only a line stays dark all the way.
            let darker = self.row(if sign < 0 { y + 1 } else { y.saturating_sub(1) });
            let stays_dark = |a: &(usize, i16), b: &(usize, i16)| {
                let limit = i16::from(darker[a.0].max(darker[b.0])) + a.1.min(b.1) / 2;
                b.0 - a.0 <= NARROW_BREAK || darker[a.0..b.0].iter().all(|&level| i16::from(level) <= limit)
            };
            let mut unbroken =
                run.chunk_by(stays_dark).filter(|part| part[part.len() - 1].0 - part[0].0 >= SHORTEST_LINE / 2);
            let first = unbroken.next()?;
            let (from, to) = (first[0].0, unbroken.next_back().unwrap_or(first).last()?.0);
            run = &run[run.partition_point(|step| step.0 < from)..run.partition_point(|step| step.0 <= to)];
            let length = run[run.len() - 1].0 + 1 - run[0].0;
            let usual = median(run.iter().map(|step| f64::from(sign * step.1)))?;
            let along = Extent { from: run[0].0 as f64, to: (run[0].0 + length) as f64 };
            (length >= SHORTEST_LINE && run.len() as f64 >= LEAST_DENSITY * length as f64).then_some(Edge {
                at: y as f64 + 0.5,
                along,
                weight: usual * length as f64,
                last_row: y,
            })
        };
        steps.chunk_by(|a, b| b.0 - a.0 <= WIDEST_BREAK).filter_map(edge).collect()
    }

    /// From the top.
    fn edges(&self) -> Vec<Edge> {
        let (mut edges, mut open) = (Vec::<Edge>::new(), Vec::<usize>::new());
        for y in 0..self.height {
            open.retain(|&edge| edges[edge].last_row + 1 >= y);
            for run in [-1, 1].into_iter().flat_map(|sign| self.runs(y, sign)) {
                match open
                    .iter()
                    .copied()
                    .find(|&edge| edges[edge].weight * run.weight > 0.0 && edges[edge].likeness(&run) > 0.5)
                {
                    Some(edge) => edges[edge] = edges[edge].joined(run),
                    None => {
                        open.push(edges.len());
                        edges.push(run);
                    }
                }
            }
        }
        edges.sort_by(|a, b| b.along.length().total_cmp(&a.along.length()));
        edges.truncate(MOST_EDGES);
        edges.sort_by(|a, b| a.at.total_cmp(&b.at));
        edges
    }

    /// The middles of the level lines, and the level edges of shading, from the top.
    pub fn level_lines(&self) -> Vec<Rule> {
        /// The ringing of JPEG beside a line has less than this share of the line's contrast.
        const RINGING: f64 = 0.15;
        let mut edges = self.edges();
        let contrast = |edge: &Edge| edge.weight.abs() / edge.along.length();
        let all = edges.clone();
        edges.retain(|edge| {
            let first = all.partition_point(|other| other.at < edge.at - THICKEST_LINE);
            let mut near = all[first..].iter().take_while(|other| other.at < edge.at + THICKEST_LINE);
            !near.any(|other| other.is_beside(edge) && contrast(edge) < RINGING * contrast(other))
        });
        let (mut rules, mut is_paired) = (Vec::<Rule>::new(), vec![false; edges.len()]);
        // A curve that runs along an axis has edges too, so those of one length are paired first.
        for least_likeness in [0.8, 0.4, 0.0] {
            for (index, edge) in edges.iter().enumerate() {
                let mut near = (index + 1..edges.len()).take_while(|&other| edges[other].at - edge.at <= THICKEST_LINE);
                let is_its_other_side = |other: &Edge| {
                    edge.weight * other.weight < 0.0 && edge.is_beside(other) && edge.likeness(other) > least_likeness
                };
                if let Some(other) =
                    near.find(|&other| !is_paired[index] && !is_paired[other] && is_its_other_side(&edges[other]))
                {
                    (is_paired[index], is_paired[other]) = (true, true);
                    rules.push(Rule {
                        at: 0.5 * (edge.at + edges[other].at),
                        along: edge.along.union(edges[other].along),
                    });
                }
            }
        }
        // A lone edge beside a line is only the pale part of that line's side.
        let is_of_a_line = |edge: &Edge| {
            rules.iter().any(|rule| {
                (rule.at - edge.at).abs() < 0.5 * THICKEST_LINE
                    && rule.along.overlap(edge.along) > 0.6 * edge.along.length()
            })
        };
        let of_shading = edges.iter().zip(is_paired).filter(|(edge, is_paired)| !is_paired && !is_of_a_line(edge));
        let of_shading: Vec<Rule> = of_shading.map(|(edge, _)| Rule { at: edge.at, along: edge.along }).collect();
        rules.extend(of_shading);
        rules.sort_by(|a, b| a.at.total_cmp(&b.at));
        rules
    }

    /// The middles of the narrow dark stripes in two rows.
    fn stripes(&self, along: Extent, y: f64) -> Vec<f64> {
        const LEAST_DARKNESS: f64 = 35.0;
        const WIDEST_TICK: usize = 7;
        let rows = [self.row(y as usize), self.row(y as usize + 1)];
        let columns = (along.from as usize).saturating_sub(WIDEST_TICK)
            ..((along.to as usize).saturating_add(WIDEST_TICK)).min(self.width);
        let levels: Vec<(usize, f64)> = columns.map(|x| (x, f64::from(rows[0][x].max(rows[1][x])))).collect();
        let ground = median(levels.iter().map(|level| level.1)).unwrap_or_default();
        let dark: Vec<(usize, f64)> = levels
            .into_iter()
            .map(|(x, level)| (x, ground - level))
            .filter(|own| own.1 > 0.4 * LEAST_DARKNESS)
            .collect();
        let is_a_tick =
            |stripe: &&[(usize, f64)]| stripe.len() <= WIDEST_TICK && stripe.iter().any(|own| own.1 > LEAST_DARKNESS);
        let middle = |stripe: &[(usize, f64)]| {
            stripe.iter().map(|&(x, darkness)| (x as f64 + 0.5) * darkness).sum::<f64>()
                / stripe.iter().map(|own| own.1).sum::<f64>()
        };
        dark.chunk_by(|a, b| b.0 == a.0 + 1).filter(is_a_tick).map(middle).filter(|&x| along.holds(x)).collect()
    }

    /// Where the ticks of a level axis stand. `outwards` is 1 if the outside of the frame is below it, and else −1.
    pub fn ticks(&self, along: Extent, axis: f64, outwards: f64) -> Vec<f64> {
        const FEWEST_TICKS: usize = 3;
        let lightness = |y: f64| {
            median(
                self.row(y as usize)
                    .iter()
                    .take(along.to as usize)
                    .skip(along.from as usize)
                    .map(|&level| level.into()),
            )
        };
        // Ticks show in the first rows that are clear of the axis' own line. Further out stand its numbers.
        let clear_of_it = |side: f64| {
            let ground = lightness(axis + side * THICKEST_LINE)?;
            let mut rows = (1..THICKEST_LINE as u8).map(|distance| axis + side * f64::from(distance));
            rows.find(|&y| lightness(y).is_some_and(|own| own > ground - 30.0))
                .map(|y| self.stripes(along, y + side.min(0.0)))
        };
        [outwards, -outwards]
            .into_iter()
            .filter_map(clear_of_it)
            .find(|ticks| ticks.len() >= FEWEST_TICKS)
            .unwrap_or_default()
    }
}
