//! Where a table most likely runs between its points.

use valvefit_fitting::Spline;

use crate::Error;
use crate::envelope::cubic_at;

/// Of the three scales, the root foretells real tables best. So its crookedness counts for only this much.
const ROOT_HANDICAP: f64 = 0.4;

/// A scale of values. Linear valves are straight in the first, butterfly and ball valves nearly so
/// in the second, and equal-percentage valves in the third.
#[derive(Clone, Copy)]
enum Scale {
    Plain,
    Root,
    Logarithm,
}

impl Scale {
    fn of(self, value: f64) -> f64 {
        match self {
            Self::Plain => value,
            Self::Root => value.sqrt(),
            Self::Logarithm => value.ln(),
        }
    }

    fn back(self, scaled: f64) -> f64 {
        match self {
            Self::Plain => scaled,
            Self::Root => scaled * scaled,
            Self::Logarithm => scaled.exp(),
        }
    }

    /// The relative change of a value that moves it by `change` on this scale.
    fn relative(self, scaled: f64, change: f64) -> f64 {
        match self {
            Self::Plain => change / scaled,
            Self::Root => 2.0 * change / scaled,
            Self::Logarithm => change,
        }
    }

    /// The sum of the relative errors of reading each open point off the straight line between its neighbours.
    fn crookedness(self, x: &[f64], y: &[f64], scaled: &[f64]) -> f64 {
        let error = |i: usize| {
            let share = (x[i] - x[i - 1]) / (x[i + 1] - x[i - 1]);
            let line = scaled[i - 1] + share * (scaled[i + 1] - scaled[i - 1]);
            self.relative(scaled[i], line - scaled[i]).abs()
        };
        let sum: f64 = (1..x.len() - 1).filter(|&i| y[i] > 0.0).map(error).sum();
        if matches!(self, Self::Root) { ROOT_HANDICAP * sum } else { sum }
    }
}

/// A monotone spline through a table, on the scale where the table is straightest. It is exact for
/// the linear, parabolic and equal-percentage laws.
pub(super) struct Guide {
    scale: Scale,
    spline: Spline,
}

impl Guide {
    pub fn new(x: &[f64], y: &[f64]) -> Result<Self, Error> {
        let on = |scale: Scale| {
            let scaled: Vec<f64> = y.iter().map(|&value| scale.of(value)).collect();
            (scale.crookedness(x, y, &scaled), scale, scaled)
        };
        let others = [Some(Scale::Root), (!y.contains(&0.0)).then_some(Scale::Logarithm)].into_iter().flatten().map(on);
        let (_, scale, scaled) =
            others.fold(on(Scale::Plain), |best, other| if other.0 < best.0 { other } else { best });
        Ok(Self { scale, spline: Spline::new(x, &scaled)? })
    }

    /// For each gap in turn, the value as a function of the distance into it.
    pub fn pieces(&self) -> impl Iterator<Item = impl Fn(f64) -> f64> {
        self.spline.pieces().map(move |(_, cubic)| move |distance| self.scale.back(cubic_at(cubic, distance)))
    }
}
