//! A curve made ready for fitting: sorted, screened and weighted.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use valvefit_fitting::{Direction, MAX_DEGREE, Monotone, Samples};

use crate::envelope::{Gap, gaps};
use crate::screen::screen;
use crate::{Curve, FitOptions, ModelKind, Provenance, Trend, Weights};

pub(crate) struct Table<'a> {
    pub curve: &'a Curve,
    pub options: &'a FitOptions,
    pub x: Cow<'a, [f64]>,
    pub y: Cow<'a, [f64]>,
    /// The curve's index of each point; empty if it was sorted already.
    order: Vec<usize>,
    pub trend: Trend,
    pub typos: Vec<usize>,
    /// The first of each two typos that look swapped.
    pub swapped: Vec<usize>,
    /// Zero for the points that are left out.
    pub weights: Vec<f64>,
    /// ln y and its weights; empty where no logarithmic model applies.
    logs: Vec<f64>,
    log_weights: Vec<f64>,
    /// The positions from the first point that is kept to the last. No model reaches beyond them.
    pub span: Range<usize>,
    /// Each opening once with its mean; `None` if those are its own points.
    merged: Option<Box<(Vec<f64>, Vec<f64>)>>,
    gaps: OnceLock<Vec<Gap>>,
    pub kept: usize,
    pub distinct: usize,
    pub largest: f64,
    /// What the error at a value of zero is measured against.
    pub zero_scale: f64,
    /// Whether √w·|r| is at most the relative error.
    pub relative: bool,
    /// Whether the weights are 1/u² of the table's own uncertainties.
    pub uncertain: bool,
    /// Whether the points are readings with scatter, so that an information criterion limits the degree.
    pub noisy: bool,
    /// The relative scatter, if that alone is why they are taken for readings.
    pub assumed_scatter: Option<f64>,
}

impl<'a> Table<'a> {
    pub fn new(curve: &'a Curve, options: &'a FitOptions) -> Self {
        Self::within(curve, options, 0..curve.openings.len())
    }

    /// The same table with only the points at these positions kept.
    pub fn part(&self, positions: Range<usize>) -> Self {
        Self { noisy: self.noisy, ..Self::within(self.curve, self.options, positions) }
    }

    fn within(curve: &'a Curve, options: &'a FitOptions, positions: Range<usize>) -> Self {
        let mut order = Vec::new();
        let (mut x, mut y) = (Cow::from(curve.openings()), Cow::from(curve.values()));
        if !x.is_sorted() {
            order.extend(0..x.len());
            order.sort_by(|&a, &b| x[a].total_cmp(&x[b]));
            (x, y) = (order.iter().map(|&i| x[i]).collect(), order.iter().map(|&i| y[i]).collect());
        }
        let screening = screen(&x, &y);
        let mut table = Self {
            curve,
            options,
            weights: (0..x.len()).map(|position| f64::from(positions.contains(&position))).collect(),
            x,
            y,
            order,
            trend: screening.trend,
            typos: screening.typos,
            swapped: screening.swapped,
            logs: Vec::new(),
            log_weights: Vec::new(),
            span: 0..0,
            merged: None,
            gaps: OnceLock::new(),
            kept: 0,
            distinct: 0,
            largest: 0.0,
            zero_scale: 0.0,
            relative: false,
            uncertain: options.weights == Weights::Uncertainty && !curve.uncertainties().is_empty(),
            noisy: options.treat_as.map_or(screening.scattered, |stated| stated == Provenance::Readings),
            assumed_scatter: None,
        };
        table.leave_out();
        table.weigh(screening.scattered && table.noisy);
        let is_kept = |weight: &f64| *weight > 0.0;
        let ends = table.weights.iter().position(is_kept).zip(table.weights.iter().rposition(is_kept));
        table.span = ends.map_or(0..0, |(first, last)| first..last + 1);
        table.merged = (table.distinct != table.x.len()).then(|| Box::new(table.merge_repeats()));
        table
    }

    /// The stretches between the points that are kept. There are none if a slope overflows.
    pub fn gaps(&self) -> &[Gap] {
        let (openings, means) = self.mean_points();
        self.gaps.get_or_init(|| gaps(openings, means).unwrap_or_default())
    }

    /// Whether its figures and its steps are so far from the ends of `f64` that no slope can overflow.
    pub fn is_of_ordinary_scale(&self) -> bool {
        const ORDINARY: Range<f64> = 1e-30..1e30;
        let (openings, means) = self.mean_points();
        openings.windows(2).fold(true, |all, pair| all & ORDINARY.contains(&(pair[1] - pair[0])))
            && means.iter().fold(true, |all, value| all & (ORDINARY.contains(value) | (*value == 0.0)))
    }

    fn leave_out(&mut self) {
        if !self.options.keep_outliers {
            self.typos.iter().for_each(|&typo| self.weights[typo] = 0.0);
        }
        if matches!(self.options.model, Some(ModelKind::LogPolynomial | ModelKind::EqualPercentage)) {
            self.weights
                .iter_mut()
                .zip(self.y.iter())
                .filter(|(_, y)| **y == 0.0)
                .for_each(|(weight, _)| *weight = 0.0);
        }
    }

    fn weigh(&mut self, scattered: bool) {
        let (mut smallest, mut previous, mut zeros) = (f64::INFINITY, f64::NAN, false);
        for i in (0..self.x.len()).filter(|&i| self.weights[i] > 0.0) {
            self.kept += 1;
            self.distinct += usize::from(self.x[i] != previous);
            previous = self.x[i];
            self.largest = self.largest.max(self.y[i]);
            zeros |= self.y[i] == 0.0;
            smallest = if self.y[i] > 0.0 { smallest.min(self.y[i]) } else { smallest };
        }
        self.zero_scale = smallest.max(0.01 * self.largest).min(self.largest);
        // In scattered readings a value near zero is mostly noise, and must not rule the fit.
        let floor = self.largest * if scattered { 0.01 } else { 1e-7 };

        self.relative = !self.uncertain && self.options.weights != Weights::Equal;
        for i in 0..self.x.len() {
            let scale = match self.y[i] {
                _ if self.uncertain => self.curve.uncertainties()[self.index(i)],
                _ if !self.relative => self.largest,
                0.0 => self.zero_scale,
                value => value.max(floor),
            };
            self.weights[i] /= scale * scale;
        }
        let wanted =
            matches!(self.options.least_squares_model(), None | Some(ModelKind::LogPolynomial | ModelKind::Kneed));
        if wanted && !zeros && !self.options.through_origin {
            self.logs = self.y.iter().map(|&y| if y > 0.0 { y.ln() } else { 0.0 }).collect();
            self.log_weights = self.weights.iter().zip(self.y.iter()).map(|(weight, y)| weight * y * y).collect();
        }
    }

    /// The curve's own index of the point at this sorted position.
    pub fn index(&self, position: usize) -> usize {
        self.order.get(position).copied().unwrap_or(position)
    }

    /// The openings of the first and last point that is kept. There must be one.
    pub fn range(&self) -> (f64, f64) {
        (self.x[self.span.start], self.x[self.span.end - 1])
    }

    /// The opening at which the valve is furthest open, and the mean of the values there. `None` if the table turns.
    pub fn open_end(&self) -> Option<(f64, f64)> {
        let (opening, value) = match self.trend {
            _ if self.distinct < 2 => return None,
            Trend::Rising => (self.range().1, *self.mean_points().1.last()?),
            Trend::Falling => (self.range().0, *self.mean_points().1.first()?),
            Trend::Turning => return None,
        };
        (value > 0.0).then_some((opening, value))
    }

    /// Opening, value and weight of each point that takes part in the fit.
    pub fn points(&self) -> impl Iterator<Item = (f64, f64, f64)> + Clone {
        let all = self.x.iter().zip(self.y.iter()).zip(&self.weights);
        all.filter(|(_, weight)| **weight > 0.0).map(|((&x, &y), &weight)| (x, y, weight))
    }

    /// Each opening once, with the weighted mean of its readings.
    pub fn mean_points(&self) -> (&[f64], &[f64]) {
        self.merged.as_ref().map_or((&self.x, &self.y), |merged| (&merged.0, &merged.1))
    }

    /// A copy of those.
    pub fn means(&self) -> (Vec<f64>, Vec<f64>) {
        let (openings, means) = self.mean_points();
        (openings.to_vec(), means.to_vec())
    }

    fn merge_repeats(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut openings, mut means) = (Vec::with_capacity(self.distinct), Vec::<f64>::with_capacity(self.distinct));
        let mut total = 0.0;
        for (x, y, weight) in self.points() {
            let weight = if self.relative { 1.0 } else { weight };
            match means.last_mut().filter(|_| openings.last() == Some(&x)) {
                Some(mean) => {
                    total += weight;
                    *mean += (y - *mean) * weight / total;
                }
                None => {
                    openings.push(x);
                    means.push(y);
                    total = weight;
                }
            }
        }
        (openings, means)
    }

    /// The least-squares problem of a family; it has no points if the family does not apply.
    pub fn samples(&self, family: ModelKind) -> Samples<'_> {
        let (y, weights) = match (family, self.options.least_squares_model()) {
            (ModelKind::Polynomial, None | Some(ModelKind::Polynomial | ModelKind::Kneed)) => (&*self.y, &self.weights),
            (ModelKind::LogPolynomial, _) if !self.logs.is_empty() => (&*self.logs, &self.log_weights),
            _ => return Samples::new(&[], &[]),
        };
        Samples::new(&self.x[self.span.clone()], &y[self.span.clone()]).weighted(&weights[self.span.clone()])
    }

    /// The highest degree worth trying on the points alone. Much beyond 2√n, evenly spaced points no longer hold a
    /// polynomial steady; and all but the shortest tables keep a point to spare.
    pub fn top_degree(&self) -> usize {
        self.options.degree.unwrap_or_else(|| {
            let n = self.distinct;
            let spare = if n > 6 && self.kept == n { 2 } else { 1 };
            n.saturating_sub(spare).min((4 * n).isqrt() + 4).clamp(1, MAX_DEGREE)
        })
    }

    pub fn direction(&self) -> Direction {
        if self.trend == Trend::Falling { Direction::Falling } else { Direction::Rising }
    }

    pub fn is_held_monotone(&self) -> bool {
        self.options.monotone && self.trend != Trend::Turning
    }

    /// Whether the points are measurements rather than a maker's figures.
    pub fn is_readings(&self) -> bool {
        self.noisy || (self.uncertain && self.options.treat_as.is_none())
    }

    /// The constraint on a family's polynomial, if any.
    pub fn shape(&self, family: ModelKind) -> Option<Monotone> {
        let logarithmic = family == ModelKind::LogPolynomial;
        // A fit of a stated degree is the exact optimum. In the search, a slope of 0.01 % of the
        // scale is as good as level, is reached sooner and survives rounding.
        let scale = if logarithmic { 1.0 } else { self.largest.min(100.0 * self.zero_scale) };
        let margin = if self.options.degree.is_some() { 0.0 } else { 1e-4 * scale };
        let shape = Monotone::new(self.direction()).non_negative(!logarithmic).margin(margin);
        self.is_held_monotone().then_some(shape)
    }
}
