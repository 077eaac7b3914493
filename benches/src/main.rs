//! Times one Rust side of the comparison in `benches/batch.py`.
//!
//! Arguments: the side, a file, the points of a curve, the degree. The file holds all x, then all y,
//! then all weights, as little-endian `f64`. The best time in seconds goes to standard output, and
//! the fitted values to the file's name with `.out`.

use std::error::Error;
use std::time::Instant;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use valvefit_fitting::{Kernel, Samples, fit_batch};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

#[derive(Clone, Copy)]
struct Curve<'a> {
    x: &'a [f64],
    y: &'a [f64],
    weights: &'a [f64],
}

/// The best time of as many runs as fit in two seconds, and the last result.
fn timed<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (begun, mut best) = (Instant::now(), f64::INFINITY);
    loop {
        let start = Instant::now();
        let result = work();
        best = best.min(start.elapsed().as_secs_f64());
        if begun.elapsed().as_secs() >= 2 {
            return (best, result);
        }
    }
}

fn valvefit(curves: &[Curve], degree: usize) -> Outcome<(f64, Vec<f64>)> {
    let samples: Vec<Samples> =
        curves.iter().map(|curve| Samples::new(curve.x, curve.y).weighted(curve.weights)).collect();
    let (seconds, batch) = timed(|| fit_batch(&samples, degree, &Kernel::new()));
    let polynomials = batch.polynomials().collect::<Result<Vec<_>, _>>()?;
    Ok((
        seconds,
        curves.iter().zip(&polynomials).flat_map(|(curve, fit)| curve.x.iter().map(|&x| fit.value(x))).collect(),
    ))
}

/// It has no weights for given points, so it solves the easier, unweighted problem.
fn polyfit_crate(curves: &[Curve], degree: usize) -> Outcome<(f64, Vec<f64>)> {
    let pairs: Vec<Vec<(f64, f64)>> =
        curves.iter().map(|curve| curve.x.iter().copied().zip(curve.y.iter().copied()).collect()).collect();
    let (seconds, fits) = timed(|| {
        pairs.par_iter().map(|points| polyfit::ChebyshevFit::new(&points[..], degree)).collect::<Result<Vec<_>, _>>()
    });
    Ok((seconds, fits?.iter().flat_map(|fit| fit.solution()).map(|point| point.1).collect()))
}

fn chebyshev_basis(x: &[f64], degree: usize) -> DMatrix<f64> {
    let (low, high) = (x[0], x[x.len() - 1]);
    let mut basis = DMatrix::from_element(x.len(), degree + 1, 1.0);
    for k in 1..=degree {
        for (i, x) in x.iter().enumerate() {
            let t = (2.0 * x - low - high) / (high - low);
            basis[(i, k)] = if k == 1 { t } else { 2.0 * t * basis[(i, k - 1)] - basis[(i, k - 2)] };
        }
    }
    basis
}

fn nalgebra_qr(curves: &[Curve], degree: usize) -> Outcome<(f64, Vec<f64>)> {
    let solve = |curve: &Curve| {
        let roots = DVector::from_iterator(curve.x.len(), curve.weights.iter().map(|weight| weight.sqrt()));
        let (mut basis, mut y) =
            (chebyshev_basis(curve.x, degree), DVector::from_column_slice(curve.y).component_mul(&roots));
        basis.column_iter_mut().for_each(|mut column| column.component_mul_assign(&roots));
        let qr = basis.qr();
        qr.q_tr_mul(&mut y);
        qr.unpack_r().solve_upper_triangular(&y.rows(0, degree + 1))
    };
    let (seconds, solutions) = timed(|| curves.par_iter().map(solve).collect::<Option<Vec<_>>>());
    let solutions = solutions.ok_or("a system is singular")?;
    let fitted = curves
        .iter()
        .zip(solutions)
        .flat_map(|(curve, solution)| (chebyshev_basis(curve.x, degree) * solution).as_slice().to_vec());
    Ok((seconds, fitted.collect()))
}

fn main() -> Outcome<()> {
    let [_, side, path, points, degree] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give the side, the file, the points and the degree".into());
    };
    let (points, degree): (usize, usize) = (points.parse()?, degree.parse()?);
    let numbers: Vec<f64> = std::fs::read(path)?.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    let rows: Vec<&[f64]> = numbers.chunks(points).collect();
    let count = rows.len() / 3;
    let curves: Vec<Curve> =
        (0..count).map(|i| Curve { x: rows[i], y: rows[count + i], weights: rows[2 * count + i] }).collect();
    let (seconds, fitted) = match side.as_str() {
        "valvefit" => valvefit(&curves, degree)?,
        "polyfit" => polyfit_crate(&curves, degree)?,
        _ => nalgebra_qr(&curves, degree)?,
    };
    std::fs::write(format!("{path}.out"), fitted.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>())?;
    println!("{seconds}");
    Ok(())
}
