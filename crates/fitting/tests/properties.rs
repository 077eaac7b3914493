//! Identities that must hold on seeded random curves.

use fastrand::Rng;
use valvefit_fitting::{Kernel, Options, Samples, fit, fit_batch, fit_each, fit_powers};

struct Data {
    x: Vec<f64>,
    y: Vec<f64>,
    weights: Vec<f64>,
}

impl Data {
    /// A noisy S-curve on openings that range from even to tightly clustered.
    fn random(rng: &mut Rng, count: usize) -> Self {
        let (skew, middle) = (1.0 + 3.0 * rng.f64(), 100.0 * rng.f64());
        let x: Vec<f64> =
            (0..count).map(|i| 100.0 * ((i as f64 + 0.8 * rng.f64()) / count as f64).powf(skew)).collect();
        let y = x.iter().map(|x| 100.0 / (1.0 + ((middle - x) / 6.0).exp()) + 4.0 * rng.f64()).collect();
        Self { x, y, weights: (0..count).map(|_| 0.1 + rng.f64()).collect() }
    }

    fn samples(&self) -> Samples<'_> {
        Samples::new(&self.x, &self.y).weighted(&self.weights)
    }
}

#[test]
fn results_do_not_depend_on_neighbours_threads_or_instructions() {
    let rng = &mut Rng::with_seed(1);
    let mut data: Vec<Data> = (0..300).map(|i| Data::random(rng, 3 + i * 7 % 40)).collect();
    data[17].y[2] = f64::INFINITY;
    let curves: Vec<Samples> = data.iter().map(Data::samples).collect();
    let run = |threads, kernel: Kernel| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| fit_batch(&curves, 12, &kernel).polynomials().collect::<Vec<_>>())
    };
    let together = run(1, Kernel::new());
    assert!(together[17].is_err() && together.iter().flatten().count() > 200);
    assert_eq!(together, run(3, Kernel::new()));
    assert_eq!(together, run(2, Kernel::new().scalar()));
    let options = Options::automatic();
    for ((curve, shared), precise) in curves.iter().zip(together).zip(fit_each(&curves, &options)) {
        assert_eq!(fit_batch(&[*curve], 12, &Kernel::new()).polynomials().next().unwrap(), shared);
        assert_eq!(fit(*curve, &options).map(|fit| fit.fitted().to_vec()), precise.map(|fit| fit.fitted().to_vec()));
    }
}

#[test]
fn curves_of_one_length_get_what_each_gets_alone() {
    let rng = &mut Rng::with_seed(2);
    for (count, degree) in [(3, 2), (4, 3), (5, 2), (11, 4), (49, 20), (200, 20)] {
        let mut data: Vec<Data> = (0..27).map(|_| Data::random(rng, count)).collect();
        (data[2].x[count - 1], data[13].weights[count / 2]) = (f64::NAN, -1.0);
        let unweighted = data.iter().map(|data| Samples::new(&data.x, &data.y));
        for curves in [Vec::from_iter(data.iter().map(Data::samples)), unweighted.collect()] {
            let [together, alone] = [Kernel::new(), Kernel::new().scalar()].map(|kernel| {
                let batch = fit_batch(&curves, degree, &kernel);
                Vec::from_iter(batch.polynomials().map(Result::ok).zip(batch.sums_of_squares()))
            });
            assert!(together == alone && together[2].0.is_none(), "{count} points");
            assert!(together.iter().filter(|fit| fit.0.is_some()).count() >= 25);
        }
    }
}

#[test]
fn powers_are_those_of_the_batch_and_a_failure_blanks_only_its_own() {
    let rng = &mut Rng::with_seed(5);
    // The curves of the last chunk are all too short.
    let data: Vec<Data> = (0..530).map(|i| Data::random(rng, if i < 512 { 3 + i * 7 % 40 } else { 2 })).collect();
    let curves: Vec<Samples> = data.iter().map(Data::samples).collect();
    for (degree, through_origin) in [(0, false), (4, false), (4, true), (20, false)] {
        let kernel = Kernel::new().through_origin(through_origin);
        let (powers, batch) = (fit_powers(530, |i| curves[i], degree, &kernel), fit_batch(&curves, degree, &kernel));
        let mut failures = powers.failures.into_iter();
        for (index, (plain, squares)) in batch.polynomials().zip(batch.sums_of_squares()).enumerate() {
            let own = (&powers.coefficients[index * (degree + 1)..][..=degree], powers.sums_of_squares[index]);
            match plain {
                Ok(plain) if own == (&plain.coefficients()[..], squares.unwrap()) => {}
                Ok(_) => {
                    let precise = fit(curves[index], &Options::degree(degree).through_origin(through_origin)).unwrap();
                    assert!(own.0 == precise.coefficients() && degree == 20, "curve {index} at degree {degree}");
                }
                Err(error) => {
                    assert_eq!(failures.next(), Some((index, error)));
                    assert!(own.1.is_nan() && own.0.iter().all(|power| power.is_nan()));
                }
            }
        }
        assert_eq!(failures.next(), None);
    }
}

#[test]
fn the_fast_kernel_agrees_with_extended_precision() {
    let rng = &mut Rng::with_seed(2);
    for degree in (1..=20).cycle().take(200) {
        let data = Data::random(rng, degree + 6);
        let precise = fit(data.samples(), &Options::degree(degree)).unwrap();
        let fast = fit_batch(&[data.samples()], degree, &Kernel::new()).sums_of_squares().next().unwrap().unwrap();
        assert!(((fast / 5.0).sqrt() - precise.residual_sd().unwrap()).abs() < 1e-10, "degree {degree}");
    }
}

#[test]
fn leave_one_out_errors_equal_those_of_real_refits() {
    let mut data = Data::random(&mut Rng::with_seed(3), 14);
    let errors = fit(data.samples(), &Options::degree(5)).unwrap().leave_one_out();
    for (i, error) in errors.into_iter().enumerate() {
        let weight = std::mem::replace(&mut data.weights[i], 0.0);
        let refit = fit(data.samples(), &Options::degree(5)).unwrap();
        assert!((data.y[i] - refit.value(data.x[i]) - error.unwrap()).abs() < 1e-9);
        data.weights[i] = weight;
    }
}

#[test]
fn monotone_fits_never_fall_and_improve_with_degree() {
    let rng = &mut Rng::with_seed(4);
    for round in 0..40 {
        let data = Data::random(rng, 24);
        let mut previous = f64::INFINITY;
        for degree in [1, 2, 3, 5, 8, 12, 16, 20] {
            let fit =
                fit(data.samples(), &Options::degree(degree).through_origin(round % 4 == 0).monotone(true)).unwrap();
            let (low, high) = fit.polynomial().interval();
            let values: Vec<f64> = (0..=3000).map(|i| fit.value(low + (high - low) * f64::from(i) / 3000.0)).collect();
            assert!(
                values[0] >= 0.0 && values.windows(2).all(|pair| pair[1] >= pair[0] - 1e-12),
                "round {round}, degree {degree}"
            );
            let squares: f64 = fit.residuals().iter().zip(&data.weights).map(|(r, w)| w * r * r).sum();
            assert!(squares <= previous * (1.0 + 1e-6), "round {round}, degree {degree}: {squares} after {previous}");
            previous = squares;
        }
    }
}

#[test]
fn the_automatic_degree_finds_a_noisy_cubic() {
    let rng = &mut Rng::with_seed(5);
    let x: Vec<f64> = (0..60).map(f64::from).collect();
    let mut degree = |noise: f64| {
        let y: Vec<f64> = x.iter().map(|x| 0.001 * (x - 20.0).powi(3) + noise * rng.f64()).collect();
        fit(Samples::new(&x, &y), &Options::automatic()).unwrap().degree()
    };
    assert_eq!(degree(0.0), 3);
    assert!((0..50).filter(|_| degree(1.0) == 3).count() >= 45);
}
