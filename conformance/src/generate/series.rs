//! Generated columns: the codec's own test series, and some that reach its rarer paths.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::{Column, DataType, Text, Values};

#[path = "../../../crates/shrink-residual/src/tests/generated.rs"]
mod common;

const RARE_KINDS: [&str; 22] = [
    "constant",
    "noise",
    "any bits",
    "extremes",
    "decades",
    "f32 digits",
    "f32 walk",
    "few values",
    "strays",
    "multiples",
    "leaps",
    "huge steps",
    "parabola",
    "slow steps",
    "loud noise",
    "revisited",
    "two digits",
    "short cycle",
    "swelling",
    "loud pulses",
    "flickering",
    "normalised",
];

pub(super) fn kinds() -> Vec<&'static str> {
    [&common::KINDS[..], &RARE_KINDS].concat()
}

pub(super) fn numbers(kind: &str, rows: usize, seed: u64) -> Vec<f64> {
    if common::KINDS.contains(&kind) {
        return common::series(kind, rows, seed);
    }
    let mut random = StdRng::seed_from_u64(seed);
    let (walk, swing) = (common::series("full precision", rows, seed), common::series("seismic", rows, seed));
    let choices: Vec<f64> = (0..40).map(|_| random.random_range(0.0..100.0)).collect();
    let mut held = 0.0;
    let mut next = |row: usize, visited: &[f64]| match kind {
        "constant" => 7.25,
        "noise" => random.random_range(-100.0..100.0),
        "any bits" => f64::from_bits(random.random()),
        "extremes" => [f64::MAX, f64::MIN, 0.0, -0.0, 5e-324, 1.0, -1e300][random.random_range(0..7)],
        "decades" => significant(swing[row] * swing[row] * swing[row] / 1e10, 4),
        "f32 digits" => f64::from(significant(swing[row] * swing[row] * swing[row] / 1e10, 4) as f32),
        "f32 walk" => f64::from(walk[row] as f32),
        "few values" => choices[random.random_range(0..choices.len())],
        "strays" if random.random_bool(0.01) => walk[row],
        "strays" => (walk[row] * 100.0).round() / 100.0,
        "multiples" => (walk[row] * 20.0).round() * 37.0 + 5.0,
        "leaps" => {
            held += if random.random_bool(0.003) { 7e12 } else { 1e8 + swing[row] };
            held
        }
        "huge steps" => (walk[row] * 1e13).round(),
        "parabola" => (row * row * row) as f64,
        "slow steps" => (walk[row / 40] * 30.0).round() + f64::from(random.random_bool(0.1)),
        "loud noise" => (random.random_range(-2000.0..2000.0f64) * random.random_range(0.0..4000.0)).round(),
        "revisited" if row > 0 && random.random_bool(0.6) => {
            let reach = row.min(1 << random.random_range(0..8));
            visited[row - random.random_range(1..=reach)]
        }
        "revisited" => random.random_range(1.0..2.0) * f64::from(1 << random.random_range(0..24)),
        "two digits" => significant(swing[row] * swing[row] * swing[row] / 1e10, 2),
        "short cycle" => (choices[row % 24] * 10.0 + swing[row] / 1000.0).round(),
        "swelling" => (bell(&mut random) * (0.5 + (row % 300).abs_diff(150) as f64 / 20.0)).round(),
        "loud pulses" => (bell(&mut random) * if row % 12 < 3 { 3e5 } else { 4e3 }).round(),
        "flickering" => (walk[row] * 30.0).round() + [0.0, 9000.0, 70_000.0][random.random_range(0..3)],
        "normalised" => {
            let stretch = row / 150;
            significant(((swing[row] / 1500.0).round() - choices[stretch % 40] / 50.0) / (1.0 + walk[stretch] / 7.0), 8)
        }
        _ => panic!("no series is called {kind}"),
    };
    let mut numbers = Vec::new();
    for row in 0..rows {
        numbers.push(next(row, &numbers));
    }
    numbers
}

fn bell(random: &mut StdRng) -> f64 {
    (0..4).map(|_| random.random_range(-1.0..1.0)).sum()
}

pub(super) fn significant(number: f64, digits: usize) -> f64 {
    format!("{number:.0$e}", digits - 1).parse().unwrap()
}

/// `numbers` cast to `data_type`. An unsigned type takes their sizes.
pub(super) fn column(numbers: &[f64], data_type: &DataType) -> Column {
    macro_rules! cast {
        ($type:ty, $map:expr) => {
            numbers.iter().copied().map($map).map(|number| number as $type).collect::<Vec<_>>().into()
        };
    }
    let values: Values = match data_type {
        DataType::F64 => numbers.to_vec().into(),
        DataType::F32 => cast!(f32, |number| number),
        DataType::I8 => cast!(i8, f64::round),
        DataType::I16 => cast!(i16, f64::round),
        DataType::I32 => cast!(i32, f64::round),
        DataType::I64 | DataType::Timestamp { .. } => cast!(i64, f64::round),
        DataType::U8 => cast!(u8, f64::abs),
        DataType::U16 => cast!(u16, f64::abs),
        DataType::U32 => cast!(u32, f64::abs),
        DataType::U64 => cast!(u64, f64::abs),
        DataType::Bool => cast!(u8, |number| number.abs() % 2.0),
        DataType::Text => {
            let words = ["", "idle", "running", "gestört", "停止"];
            numbers.iter().map(|number| words[number.abs() as usize % words.len()]).collect::<Text>().into()
        }
        other => panic!("no series is generated for {other:?}"),
    };
    Column::new(values)
}

/// Gives some runs of rows NaN with a payload, infinities and a fill value, and marks others as missing.
pub(super) fn column_with_holes(numbers: &[f64], data_type: &DataType, seed: u64) -> Column {
    let mut random = StdRng::seed_from_u64(seed);
    let nans = [0x7ff8_0000_0000_0000, 0xfff8_1234_0000_0001].map(f64::from_bits);
    let specials = [nans[0], nans[1], f64::INFINITY, f64::NEG_INFINITY, -9999.0, -0.0];
    let (mut numbers, mut missing) = (numbers.to_vec(), vec![false; numbers.len()]);
    for hole in 0..numbers.len().div_ceil(25).min(40) {
        let start = random.random_range(0..numbers.len());
        let rows = start..numbers.len().min(start + random.random_range(1..5));
        match specials.get(hole % (specials.len() + 2)) {
            Some(&special) => numbers[rows].fill(special),
            None => missing[rows].fill(true),
        }
    }
    Column { missing: Some(missing.into_iter().collect()), ..column(&numbers, data_type) }
}
