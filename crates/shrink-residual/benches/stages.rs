//! The codec's stages, on a generated walk of one chunk.
#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_residual::{Bound, decode_integers, encode_integers, stages};

const ROWS: usize = 1 << 18;

fn stages(criterion: &mut Criterion) {
    let (mut random, mut level) = (StdRng::seed_from_u64(0), 0.0);
    let mut step = |_| {
        level += random.random_range(-0.1..0.1) * random.random::<f64>();
        level
    };
    let values: Vec<f64> = (0..ROWS).map(&mut step).collect();
    let bound = Bound::new(0.001).expect("a valid bound");
    let indices = stages::quantize(&values, bound).to_vec();
    let bytes = encode_integers(&indices);

    let mut group = criterion.benchmark_group("stages");
    group.throughput(Throughput::Elements(ROWS as u64));
    group.bench_function("quantize", |bencher| bencher.iter(|| stages::quantize(&values, bound)));
    group.bench_function("predict and entropy code", |bencher| bencher.iter(|| encode_integers(&indices)));
    group.bench_function("entropy decode and restore", |bencher| bencher.iter(|| decode_integers(&bytes, ROWS)));
    group.finish();
}

criterion_group!(benches, stages);
criterion_main!(benches);
