//! Where a table most likely runs between its points.

use valvefit_fitting::{Spline, exponentiate, take_logarithms};

use crate::Error;
use crate::envelope::cubic_at;
use crate::number::Few;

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
    fn apply(self, values: &mut [f64]) {
        match self {
            Self::Plain => {}
            Self::Root => values.iter_mut().for_each(|value| *value = value.sqrt()),
            Self::Logarithm => take_logarithms(values),
        }
    }

    fn undo(self, scaled: &mut [f64]) {
        match self {
            Self::Plain => {}
            Self::Root => scaled.iter_mut().for_each(|root| *root *= *root),
            Self::Logarithm => exponentiate(scaled),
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

/// The values at these shares of each gap in turn, by a monotone spline on the scale where the table is straightest.
/// They are exact for the linear, parabolic and equal-percentage laws.
pub(super) fn guide<const N: usize>(x: &[f64], y: &[f64], shares: [f64; N]) -> Result<Few, Error> {
    const SCALES: [Scale; 3] = [Scale::Plain, Scale::Root, Scale::Logarithm];
    let scales = if y.contains(&0.0) { &SCALES[..2] } else { &SCALES };
    let (mut on_each_scale, mut straightest) = (Few::from_elem(0.0, scales.len() * y.len()), None::<(f64, usize)>);
    for (place, (scale, scaled)) in scales.iter().zip(on_each_scale.chunks_exact_mut(y.len())).enumerate() {
        scaled.copy_from_slice(y);
        scale.apply(scaled);
        let crookedness = scale.crookedness(x, y, scaled);
        if straightest.is_none_or(|(least, _)| crookedness < least) {
            straightest = Some((crookedness, place));
        }
    }
    let place = straightest.map_or(0, |(_, place)| place);
    let pieces = Spline::pieces_through(x, &on_each_scale[place * y.len()..][..y.len()])?;
    let mut values = Few::from_elem(0.0, N * (x.len() - 1));
    for ((of_gap, (start, cubic)), end) in values.as_chunks_mut::<N>().0.iter_mut().zip(pieces).zip(&x[1..]) {
        of_gap.iter_mut().zip(shares).for_each(|(value, share)| *value = cubic_at(cubic, share * (end - start)));
    }
    scales[place].undo(&mut values);
    Ok(values)
}
