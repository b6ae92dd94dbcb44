//! Times cone growth and the whole base on a generated noisy wave.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use rand::{Rng, SeedableRng, rngs::StdRng};
use shrink_core::{Base, Bound, grow_cone};

fn count_cones(mut values: &[f64], threshold: f64) -> usize {
    let mut cones = 0;
    while let Some(&origin) = values.first() {
        values = &values[grow_cone(values, origin, threshold).0..];
        cones += 1;
    }
    cones
}

fn main() {
    let mut random = StdRng::seed_from_u64(0);
    let values: Vec<f64> =
        (0..1 << 18).map(|row| (f64::from(row) / 500.0).sin() + random.random_range(-0.01..0.01)).collect();
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("cones");
    group.throughput(Throughput::Elements(values.len() as u64));
    for threshold in [0.01, 0.1] {
        let bound = Bound::new(threshold).expect("the thresholds are positive");
        group.bench_function(format!("grow/{bound}"), |b| b.iter(|| count_cones(black_box(&values), threshold)));
        group.bench_function(format!("base/{bound}"), |b| b.iter(|| Base::build(black_box(&values), bound, 1.0)));
    }
    group.finish();
    criterion.final_summary();
}
