//! The point nearest the origin that meets a growing list of linear inequalities, by the dual
//! active-set method of Goldfarb and Idnani with an identity Hessian.

use nalgebra::{DMatrixView, DVectorViewMut};

use crate::MAX_TERMS;

pub(crate) type Vector = [f64; MAX_TERMS];

/// An inequality that holds with equality at the current point.
struct Active {
    normal: Vector,
    multiplier: f64,
    /// The part of `normal` that is orthogonal to the earlier ones, at unit length.
    axis: Vector,
}

pub(crate) struct Nearest {
    dimension: usize,
    active: Vec<Active>,
    /// The upper triangle R of normals = axes·R, column by column.
    triangle: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add_multiple(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

impl Nearest {
    pub fn new(dimension: usize) -> Self {
        Self { dimension, active: Vec::with_capacity(4), triangle: vec![0.0; dimension * dimension] }
    }

    /// Adds an inequality that the current point misses by `shortfall` along `normal`.
    /// Returns the move to the new optimum, or `None` if the inequalities contradict each other.
    pub fn require(&mut self, normal: &Vector, mut shortfall: f64) -> Option<Vector> {
        let n = self.dimension;
        let negligible = 1e-26 * dot(&normal[..n], normal);
        let (mut moved, mut multiplier) = ([0.0; MAX_TERMS], 0.0);
        loop {
            let held = self.active.len();
            let (along, free) = self.split(normal, held);
            let mut rates = along;
            if held > 0 {
                DMatrixView::from_slice_with_strides(&self.triangle, held, held, 1, n)
                    .solve_upper_triangular_mut(&mut DVectorViewMut::from_slice(&mut rates, held));
            }
            let room = dot(&free[..n], &free);
            let movable = room > negligible && held < n;
            let full = if movable { shortfall / room } else { f64::INFINITY };
            let blocking = (0..held)
                .filter(|&j| rates[j] > 0.0)
                .map(|j| (j, self.active[j].multiplier / rates[j]))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .filter(|&(_, step)| step < full);
            let step = blocking.map_or(full, |(_, step)| step);
            if !step.is_finite() {
                return None;
            }
            if movable {
                add_multiple(&mut moved[..n], step, &free);
                shortfall -= step * room;
            }
            multiplier += step;
            for (active, rate) in self.active.iter_mut().zip(rates) {
                active.multiplier = (active.multiplier - step * rate).max(0.0);
            }
            let Some((released, _)) = blocking else {
                self.active.push(Active { normal: *normal, multiplier, axis: free });
                self.set_column(held, &along, &free);
                return Some(moved);
            };
            self.active.remove(released);
            for column in released..self.active.len() {
                let (along, free) = self.split(&self.active[column].normal, column);
                self.set_column(column, &along, &free);
            }
        }
    }

    /// Splits a vector into its components along the first `count` axes and what remains.
    fn split(&self, vector: &Vector, count: usize) -> (Vector, Vector) {
        let (mut along, mut free) = ([0.0; MAX_TERMS], *vector);
        for _ in 0..2 {
            for (along, active) in along.iter_mut().zip(&self.active[..count]) {
                let share = dot(&active.axis[..self.dimension], &free);
                add_multiple(&mut free[..self.dimension], -share, &active.axis);
                *along += share;
            }
        }
        (along, free)
    }

    fn set_column(&mut self, column: usize, along: &Vector, free: &Vector) {
        let length = dot(&free[..self.dimension], free).sqrt();
        let stored = &mut self.triangle[column * self.dimension..];
        stored[..column].copy_from_slice(&along[..column]);
        stored[column] = length;
        let inverse = 1.0 / length;
        self.active[column].axis = free.map(|component| component * inverse);
    }
}
