//! Kinds of input that have broken other compressors.

use std::fmt::Debug;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

use crate::support::*;

/// Checks each bound alone, and all as layers, in every mode.
fn holds<T: Element + Debug>(values: &[T], bounds: &[&str]) {
    let bounds: Vec<Tolerance> = bounds.iter().map(|bound| bound.parse().unwrap()).collect();
    for mode in MODES {
        for layers in bounds.chunks(1).chain([&bounds[..]]) {
            round_trip(values, &Options::default().mode(mode).bounds(layers.iter().copied()));
        }
    }
}

pub(crate) fn series<T>(rows: u32, value: impl FnMut(u32) -> T) -> Vec<T> {
    (0..rows).map(value).collect()
}

#[test]
fn values_on_cell_edges() {
    holds(&series(1000, |row| f64::from(20_000 + row) / 1000.0), &["0.001", "0.0005"]);
}

#[test]
fn bound_near_the_float_spacing() {
    holds(&series(1000, |row| (16_777_216 + 2 * row) as f32), &["1.5"]);
    let mut rng = StdRng::seed_from_u64(1);
    holds(&series(1000, |_| rng.random_range(0.99999..1.00001_f32)), &["1e-7"]);
}

#[test]
fn bound_that_f32_cannot_hold() {
    holds(&series(1000, |row| (row * 7 % 101) as f32 / 10.0), &["0.1"]);
}

#[test]
fn overflow_in_a_line_or_range() {
    holds(&series(200, |row| [3e38_f32, -3e38][row as usize % 2]), &["1", "1%"]);
    holds(&series(200, |row| [1.7e308, -1.7e308][row as usize % 2]), &["1", "1%"]);
}

#[test]
fn extreme_bounds() {
    holds(&walk(1000, 2), &["1e300", "1e-300"]);
}

#[test]
fn nan_and_infinities() {
    let odd = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::from_bits(0xfff0_0000_0000_1234)];
    for rows in [0..1, 299..300, 100..140, 0..300] {
        let mut values = walk(300, 3);
        rows.for_each(|row| values[row] = odd[row % 4]);
        holds(&values, &["1%", "0.001", "0"]);
    }
    holds(&[1.0, f32::from_bits(0x7f80_0001), 2.0], &["0.1", "0"]);
}

pub(crate) fn with_fill(mut values: Vec<f64>, fill: f64) -> Vec<f64> {
    let mut rng = StdRng::seed_from_u64(4);
    values.iter_mut().filter(|_| rng.random_bool(0.01)).for_each(|value| *value = fill);
    values
}

#[test]
fn fill_values() {
    for fill in [9.96921e36, -9999.0] {
        holds(&with_fill(walk(1000, 4), fill), &["0.01", "0"]);
    }
}

#[test]
fn subnormals() {
    holds(&series(300, |row| f64::from(row * 13 % 50) * 5e-324), &["1%", "1e-323", "0"]);
    holds(&series(300, |row| (row % 3) as f32 * 1e-45), &["1e-46", "0"]);
}

#[test]
fn negative_zero() {
    holds(&series(300, |row| [0.5, -0.0, 0.0, -1.25][row as usize % 4]), &["0.1", "1e-9", "0"]);
    holds(&[0.0, -0.0, 0.0], &["0.1", "0"]);
}

#[test]
fn wide_integers() {
    let bounds = ["1e19", "1%", "1000", "2.5", "0"];
    holds(&[i64::MIN, i64::MAX, 9_007_199_254_740_993, i64::MIN + 1, -1, i64::MAX - 1].repeat(20), &bounds);
    holds(&[u64::MAX, 0, u64::MAX - 1, 9_007_199_254_740_993].repeat(20), &bounds);
    holds(&[i8::MIN, i8::MAX, 126, -127, 0].repeat(20), &bounds);
}

#[test]
fn short_series() {
    for rows in (0..10).chain([15, 16, 17, 31, 32, 33, 255, 256, 257]) {
        holds(&walk(rows, 5), &["0.01", "0"]);
    }
    for mode in MODES {
        assert!(round_trip(&[21.5], &options(&[]).mode(mode)) < 300);
    }
}

#[test]
fn one_row_more_or_less_than_a_chunk() {
    let chunk = Schema::new(Vec::new()).chunk_rows();
    for rows in chunk - 1..=chunk + 1 {
        round_trip(&walk(rows, 6), &options(&[0.01, 0.0]));
    }
}

#[test]
fn bad_bounds_are_named() {
    for text in ["-1", "nan", "inf", "abc", "-1%", "%", ""] {
        assert!(text.parse::<Tolerance>().unwrap_err().to_string().starts_with(&format!("{text:?} is not")));
    }
}
