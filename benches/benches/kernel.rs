//! The batch kernel on one thread, with and without vector instructions.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use valvefit_fitting::{Kernel, Samples};

const CURVES: usize = 128;

fn kernels(criterion: &mut Criterion) {
    let mut rng = fastrand::Rng::with_seed(1);
    for (points, degree) in [(11, 4), (200, 20)] {
        let x: Vec<f64> =
            (0..CURVES * points).map(|i| 100.0 * ((i % points) as f64 + 0.8 * rng.f64()) / points as f64).collect();
        let y: Vec<f64> = x.iter().map(|x| 50_f64.powf(x / 100.0) + rng.f64()).collect();
        let weights: Vec<f64> = x.iter().map(|_| 0.5 + rng.f64()).collect();
        let columns = x.chunks(points).zip(y.chunks(points)).zip(weights.chunks(points));
        let curves: Vec<Samples> = columns.map(|((x, y), weights)| Samples::new(x, y).weighted(weights)).collect();

        let mut group = criterion.benchmark_group(format!("{points} points, degree {degree}"));
        group.throughput(Throughput::Elements(CURVES as u64));
        for (name, mut kernel) in [("simd", Kernel::new()), ("scalar", Kernel::new().scalar())] {
            group.bench_function(name, |bencher| bencher.iter(|| kernel.expand(black_box(&curves), |_| degree)));
        }
        group.finish();
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
