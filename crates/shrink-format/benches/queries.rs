//! A range and statistics beside a full decode, from a file of 100 million generated values, on one thread.
#![allow(missing_docs)]

use std::fs::File;
use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::{Batch, Bound, Column, DataType, Field, Grouping, Level, Reader, Schema, Selection, Writer};

const ROWS: usize = 100_000_000;

/// A random walk to three decimal places, with a coarse and an exact layer.
fn write(file: &File) {
    let schema = Schema::new(vec![Field::bounded("value", DataType::F64, [Bound::new(0.1).unwrap(), Bound::EXACT])]);
    let (chunk_rows, mut rng, mut level) = (schema.chunk_rows(), StdRng::seed_from_u64(1), 0);
    let mut writer = Writer::new(file, schema).unwrap();
    for start in (0..ROWS).step_by(chunk_rows) {
        let step = |_| {
            level += rng.random_range(-30..=30);
            f64::from(level) / 1000.0
        };
        let values: Vec<f64> = (start..ROWS.min(start + chunk_rows)).map(step).collect();
        writer.write(Batch::new(vec![Column::new(values)])).unwrap();
    }
    writer.finish().unwrap();
}

/// Opens the file and decodes a selection, keeping nothing. Returns its number of rows.
fn decode(file: &File, selection: &Selection) -> usize {
    let (mut reader, mut rows) = (Reader::new(file).unwrap(), 0);
    let mut parts = reader.read(selection).unwrap();
    while let Some(part) = parts.next() {
        let batch = black_box(part.unwrap().into_wanted());
        rows += batch.rows();
        parts.recycle(batch);
    }
    rows
}

fn queries(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    let file = tempfile::tempfile().unwrap();
    write(&file);
    let mut group = criterion.benchmark_group("queries");
    group.sample_size(10).sampling_mode(SamplingMode::Flat).warm_up_time(Duration::from_secs(1));
    let all = Selection::default;
    // The worst place for a range is across the border of two chunks.
    let border = 200 << 18;
    for (name, selection, rows) in
        [("full_decode", all(), ROWS), ("1000_rows", all().rows(border - 500..border + 500), 1000)]
    {
        group.bench_function(name, |bencher| bencher.iter(|| assert_eq!(decode(&file, &selection), rows)));
    }
    for (name, selection) in [("stats", all()), ("stats_of_a_range", all().rows(1_000..99_000_000))] {
        let selection = selection.level(Level::Base);
        group.bench_function(name, |bencher| {
            bencher.iter(|| Reader::new(&file).unwrap().stats(&selection, &Grouping::All).unwrap())
        });
    }
    group.finish();
}

criterion_group!(benches, queries);
criterion_main!(benches);
