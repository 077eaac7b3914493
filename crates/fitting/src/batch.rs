use rayon::prelude::*;

use crate::kernel::{Output, ROW_HEAD};
use crate::series::{Interval, Series};
use crate::{Error, Kernel, MAX_DEGREE, Options, Polynomial, Samples, fit};

/// A thread takes this many curves at a time.
const CHUNK: usize = 256;

/// The polynomials of many curves, packed in one allocation.
#[derive(Debug, Clone)]
pub struct Batch {
    through_origin: bool,
    stride: usize,
    rows: Vec<f64>,
    /// Sorted by curve.
    failures: Vec<(usize, Error)>,
}

/// Fits a polynomial of one degree to each curve, on all threads. A bad curve fails alone.
///
/// `kernel` says whether the fits pass through the origin, and which instructions to use. A point of no weight is no part of
/// its polynomial's interval.
///
/// ```
/// use valvefit_fitting::{Kernel, Samples, fit_batch};
///
/// let x = [0.0, 1.0, 2.0];
/// let batch = fit_batch(&[Samples::new(&x, &[1.0, 2.0, 5.0]), Samples::new(&x, &[1.0])], 2, &Kernel::new());
/// let fits: Vec<_> = batch.polynomials().collect();
/// assert!((fits[0].clone()?.value(1.5) - 3.25).abs() < 1e-14);
/// assert!(fits[1].is_err());
/// # Ok::<(), valvefit_fitting::Error>(())
/// ```
pub fn fit_batch(curves: &[Samples], degree: usize, kernel: &Kernel) -> Batch {
    let through_origin = kernel.is_through_origin();
    let stride = ROW_HEAD + degree.min(MAX_DEGREE) + 1 - usize::from(through_origin);
    let mut rows = zeros(stride * curves.len());
    let fit_chunk = |kernel: &mut Kernel, (number, (chunk, rows)): (usize, (&[Samples], &mut [f64]))| {
        kernel.expand(chunk, |_| degree);
        let (own, failures) = kernel.rows();
        // If every curve of the chunk failed, the kernel's rows are shorter, and never read.
        rows[..own.len()].copy_from_slice(own);
        failures.map(|(index, error)| (number * CHUNK + index, error)).collect::<Vec<_>>()
    };
    let failures = curves
        .par_chunks(CHUNK)
        .zip(rows.par_chunks_mut(CHUNK * stride))
        .enumerate()
        .map_init(|| kernel.clone().keeping(Output::Rows), fit_chunk)
        .flatten_iter()
        .collect();
    Batch { through_origin, stride, rows, failures }
}

/// Clearing them on one thread would take a seventh of the time of a batch of short curves.
fn zeros(count: usize) -> Vec<f64> {
    rayon::iter::repeat_n(0.0, count).collect()
}

/// The fits of many curves in plain arrays. A curve that failed has NaN in them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Powers {
    /// For each curve in turn, the coefficients from x⁰ up to the degree.
    pub coefficients: Vec<f64>,
    /// Each curve's Σ wᵢ·rᵢ².
    pub sums_of_squares: Vec<f64>,
    /// The index of each curve that failed, with the cause.
    pub failures: Vec<(usize, Error)>,
}

/// What [`fit_batch`] and then [`Polynomial::coefficients`] give for the curves `0..count`, in a fraction of the time.
/// A polynomial that swings too far between its points for `f64` gets the coefficients of [`fit`] instead.
pub fn fit_powers<'a>(
    count: usize,
    curve: impl Fn(usize) -> Samples<'a> + Sync,
    degree: usize,
    kernel: &Kernel,
) -> Powers {
    let (width, first) = (degree.min(MAX_DEGREE) + 1, usize::from(kernel.is_through_origin()));
    let (mut coefficients, mut sums_of_squares) = (zeros(width * count), zeros(count));
    let fit_chunk = |kernel: &mut Kernel, (number, (powers, squares)): (usize, (&mut [f64], &mut [f64]))| {
        let start = number * CHUNK;
        kernel.expand(&(start..start + squares.len()).map(&curve).collect::<Vec<_>>(), |_| degree);
        let (rows, failures) = kernel.rows();
        let places = powers.chunks_exact_mut(width).zip(squares.iter_mut());
        for (row, (powers, squares)) in rows.chunks_exact(ROW_HEAD + width - first).zip(places) {
            *squares = row[2];
            powers[first..].iter_mut().zip(&row[ROW_HEAD..]).for_each(|(own, power)| *own = *power);
        }
        let retry = |(index, error): (usize, Error)| {
            let (own, samples) = (&mut powers[index * width..][..width], curve(start + index));
            let options = Options::degree(degree).through_origin(first == 1);
            match if error == Error::OutOfScale { fit(samples, &options) } else { Err(error) } {
                Ok(precise) => {
                    own.copy_from_slice(precise.coefficients());
                    squares[index] = precise.sum_of_squares();
                    None
                }
                Err(error) => {
                    own.fill(f64::NAN);
                    squares[index] = f64::NAN;
                    Some((start + index, error))
                }
            }
        };
        failures.filter_map(retry).collect::<Vec<_>>()
    };
    let chunks = coefficients.par_chunks_mut(CHUNK * width).zip(sums_of_squares.par_chunks_mut(CHUNK)).enumerate();
    let failures = chunks.map_init(|| kernel.clone().keeping(Output::Powers), fit_chunk).flatten_iter().collect();
    Powers { coefficients, sums_of_squares, failures }
}

impl Batch {
    /// Each curve's polynomial, or why it has none, in the order given.
    pub fn polynomials(&self) -> impl ExactSizeIterator<Item = Result<Polynomial, Error>> {
        self.checked_rows().map(|row| {
            row.map(|row| Polynomial {
                interval: Interval { low: row[0], high: row[1] },
                through_origin: self.through_origin,
                series: Series::new(&row[ROW_HEAD..]),
            })
        })
    }

    /// Each curve's Σ wᵢ·rᵢ², or `None` where it failed.
    pub fn sums_of_squares(&self) -> impl ExactSizeIterator<Item = Option<f64>> {
        self.checked_rows().map(|row| row.ok().map(|row| row[2]))
    }

    fn checked_rows(&self) -> impl ExactSizeIterator<Item = Result<&[f64], Error>> {
        self.rows.chunks_exact(self.stride).enumerate().map(|(index, row)| {
            match self.failures.binary_search_by_key(&index, |failure| failure.0) {
                Ok(found) => Err(self.failures[found].1.clone()),
                Err(_) => Ok(row),
            }
        })
    }
}
