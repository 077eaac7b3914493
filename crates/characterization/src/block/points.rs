//! The errors of a vector of models at their points.

use pulp::Simd;
use valvefit_fitting::Lanes;

use super::Member;
use super::shape::Shape;
use crate::accuracy::{HUGE, Residuals};

/// The fields of [`Residuals`], for each lane.
pub(super) struct ResidualLanes<S: Simd>([Lanes<S>; 6]);

impl<S: Simd> ResidualLanes<S> {
    #[inline(always)]
    pub fn of_lane(&self, lane: usize) -> Residuals {
        let [error, opening, worst, mean_square, unexplained, total] = self.0.each_ref().map(|lanes| lanes.lane(lane));
        Residuals { worst_point: (error, opening), worst, mean_square, unexplained, total }
    }
}

#[inline(always)]
pub(super) fn residuals<S: Simd>(
    shape: &Shape,
    members: &[Member],
    values: &[Lanes<S>],
    fitted: &[Lanes<S>],
) -> ResidualLanes<S> {
    let (zero, huge) = (values[0].of(0.0), values[0].of(HUGE));
    let (mut zero_scale, mut sum) = (zero.of(1.0), zero);
    for (lane, member) in members.iter().enumerate() {
        zero_scale.set_lane(lane, member.table.zero_scale);
    }
    for &value in values {
        sum = sum + value;
    }
    let mean = sum / values.len() as f64;
    let (mut worst_point, mut worst_opening) = (zero, zero.of(shape.openings[0]));
    let (mut worst, mut relative, mut unexplained, mut total) = (zero, zero, zero, zero);
    for (point, (&value, &fitted)) in values.iter().zip(fitted).enumerate() {
        let (residual, is_open) = ((fitted - value).abs().min(huge), point >= shape.shut);
        let error = (residual / if is_open { value } else { zero_scale }).min(huge);
        if is_open {
            worst_opening = error.if_above(worst_point, zero.of(shape.openings[point]), worst_opening);
            worst_point = worst_point.max(error);
            relative = relative + error * error;
        }
        worst = worst.max(error);
        unexplained = unexplained + residual * residual;
        total = total + (value - mean) * (value - mean);
    }
    let mean_square = relative / (values.len() - shape.shut) as f64;
    ResidualLanes([worst_point, worst_opening, worst, mean_square, unexplained, total])
}
