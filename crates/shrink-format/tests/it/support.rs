use std::fmt::Debug;
use std::io::Cursor;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

pub(crate) const MODES: [Mode; 3] = [Mode::Fast, Mode::Best, Mode::Paper];

pub(crate) fn bound(error: f64) -> Bound {
    Bound::new(error).unwrap()
}

pub(crate) fn options(bounds: &[f64]) -> Options {
    Options::default().bounds(bounds.iter().map(|&error| bound(error)))
}

pub(crate) fn open(file: &[u8]) -> Reader<'_> {
    Reader::new(Cursor::new(file)).unwrap()
}

/// A random walk near 20, with three decimal places.
pub(crate) fn walk(rows: usize, seed: u64) -> Vec<f64> {
    let (mut rng, mut level) = (StdRng::seed_from_u64(seed), 20_000);
    let mut step = || {
        level += rng.random_range(-30..=30);
        f64::from(level) / 1000.0
    };
    (0..rows).map(|_| step()).collect()
}

pub(crate) fn assert_within<T: Element + Debug>(original: &[T], decoded: &[T], error: f64, context: impl Debug) {
    assert_eq!(original.len(), decoded.len(), "{context:?}");
    for (row, (a, b)) in original.iter().zip(decoded).enumerate() {
        let is_close = match (a.to_scalar(), b.to_scalar()) {
            (Scalar::Integer(a), Scalar::Integer(b)) => a.abs_diff(b) <= error as u128,
            (Scalar::Float(a), Scalar::Float(b)) => a.is_finite() && b.is_finite() && (a - b).abs() <= error,
            _ => false,
        };
        let is_same = bytemuck::bytes_of(a) == bytemuck::bytes_of(b);
        assert!(is_same || is_close, "row {row}: {a:?} became {b:?}, not within {error} ({context:?})");
    }
}

/// Compresses, checks the promises at the base and at every layer, and returns the file's size.
pub(crate) fn round_trip<T: Element + Debug>(values: &[T], options: &Options) -> usize {
    let file = compress(values, options).unwrap();
    let info = open(&file).verify().unwrap();
    assert_eq!((info.rows, info.bytes), (values.len() as u64, file.len() as u64));
    let (column, bounds) = (&info.columns[0], &info.schema.fields[0].bounds);
    let decode = |level| decompress::<T>(&file, level).unwrap();
    assert_within(values, &decode(Level::Base), column.base.error, ("base", options));
    assert_within(values, &decode(Level::Finest), column.layers.last().unwrap().error, ("finest", options));
    for (layer, &bound) in column.layers.iter().zip(bounds) {
        assert!(layer.error <= bound.get(), "{} is over {bound} ({options:?})", layer.error);
        let decoded = decode(Level::Within(bound));
        assert_within(values, &decoded, bound.get(), options);
        if bound.is_exact() {
            assert!(bytemuck::cast_slice::<T, u8>(values) == bytemuck::cast_slice::<T, u8>(&decoded), "{options:?}");
        }
    }
    file.len()
}

/// A table with every kind of column and block, in chunks of these lengths.
pub(crate) fn table(chunks: &[usize], seed: u64) -> (Schema, Vec<Batch>) {
    let time = DataType::Timestamp { unit: TimeUnit::Second, zone: Some("UTC".into()) };
    let mut schema = Schema::new(vec![
        Field::exact("time", time),
        Field::bounded("low", DataType::F64, [0.1, 0.01, 0.0].map(bound)),
        Field::bounded("high", DataType::F64, [0.01, 0.0].map(bound)),
        Field::exact("state", DataType::Text),
        Field::exact("open", DataType::Bool),
    ]);
    schema.source = b"generated".to_vec();
    let mut rng = StdRng::seed_from_u64(seed);
    let batch = |&rows: &usize| {
        let mut low = walk(rows, rng.random());
        low.iter_mut().for_each(|value| *value += f64::from(rng.random_range(0..9)));
        let high: Vec<f64> = low.iter().map(|value| value * 2.0).collect();
        let mut batch = Batch::new(vec![
            Column::new(
                (0..rows as i64).map(|row| 1_700_000_000 + 60 * row + rng.random_range(-90..90)).collect::<Vec<_>>(),
            ),
            Column::new(low),
            Column::new(high),
            Column::new((0..rows).map(|_| ["on", "", "défaut"][rng.random_range(0..3)]).collect::<Text>()),
            Column::new((0..rows).map(|_| rng.random_range(0..2)).collect::<Vec<u8>>()),
        ]);
        if rows > 0 {
            batch.columns[4].values.as_bytes_mut()[rows / 2] = 0;
            batch.columns[4].missing = Some((0..rows).map(|row| row == rows / 2).collect());
        }
        batch.columns[1].notes.streams = vec![vec![i64::MIN, 0, i64::MAX], Vec::new()];
        batch.notes.bytes = b"# a comment".to_vec();
        batch
    };
    (schema, chunks.iter().map(batch).collect())
}

pub(crate) fn write((schema, batches): (Schema, Vec<Batch>)) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), schema).unwrap();
    batches.into_iter().for_each(|batch| writer.write(batch).unwrap());
    writer.finish().unwrap().0
}

pub(crate) fn batches(mut reader: Reader, selection: &Selection) -> Result<Vec<Batch>> {
    reader.read(selection)?.map(|part| Ok(part?.batch)).collect()
}

/// The wanted rows of the selection's first column.
pub(crate) fn first_column(mut reader: Reader, selection: &Selection) -> Vec<f64> {
    reader.read(selection).unwrap().flat_map(|part| part.unwrap().into_wanted().columns[0].values.to_f64()).collect()
}
