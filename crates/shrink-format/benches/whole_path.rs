//! Values to a file and back, in memory and on one thread, beside a plain copy. The data is generated.
#![allow(missing_docs)]

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::{Bound, Level, Options, compress, decompress};

const ROWS: u32 = 1 << 21;

/// A slow wave with noise, to three decimal places.
fn sensor() -> Vec<f64> {
    let mut rng = StdRng::seed_from_u64(1);
    let mut reading = |row| 20.0 + 5.0 * (f64::from(row) / 3000.0).sin() + rng.random_range(-0.05..0.05);
    (0..ROWS).map(|row| (reading(row) * 1000.0).round() / 1000.0).collect()
}

fn whole_path(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let values = sensor();
    let mut group = criterion.benchmark_group("whole_path");
    group.throughput(Throughput::Elements(ROWS.into())).sample_size(20);
    group.bench_function("copy", |bencher| bencher.iter(|| black_box(&values).clone()));

    for (name, error) in [("lossless", 0.0), ("within_0.01", 0.01)] {
        let options = Options::default().bounds([Bound::new(error).unwrap()]);
        let file = compress(&values, &options).unwrap();
        let decode = || decompress::<f64>(&file, Level::Finest).unwrap();
        assert!(values.iter().zip(decode()).all(|(original, decoded)| (original - decoded).abs() <= error));
        println!("{name}: {} bytes", file.len());
        group.bench_function(format!("compress/{name}"), |bencher| {
            bencher.iter(|| compress(&values, &options).unwrap())
        });
        group.bench_function(format!("decompress/{name}"), |bencher| bencher.iter(decode));
    }
    group.finish();
}

criterion_group!(benches, whole_path);
criterion_main!(benches);
