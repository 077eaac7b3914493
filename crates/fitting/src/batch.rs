use rayon::prelude::*;

use crate::kernel::{Output, ROW_HEAD};
use crate::series::{Interval, Series};
use crate::{Error, Kernel, MAX_DEGREE, Polynomial, Samples};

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
/// `kernel` says whether the fits pass through the origin, and which instructions to use.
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
    const CHUNK: usize = 128;
    let through_origin = kernel.is_through_origin();
    let stride = ROW_HEAD + degree.min(MAX_DEGREE) + 1 - usize::from(through_origin);
    let mut rows = vec![0.0; stride * curves.len()];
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
