//! Golden files for the kinds of bound, and for the lattices that keep lossy values faithful.

use anyhow::Result;
use shrink_format::DataType::{F32, F64, I32, I64, U64};
use shrink_format::{Column, Mode, Scalar};

use super::series;
use super::table::Table;

const ROWS: usize = 700;

fn mapped(kind: &str, seed: u64, map: impl Fn(f64) -> f64) -> Vec<f64> {
    series::numbers(kind, ROWS, seed).into_iter().map(map).collect()
}

/// Values of both signs, at limits and on grids of their own.
pub(super) fn faithful(mode: Mode) -> Result<Vec<u8>> {
    let signed = mapped("smooth", 0, |value| value);
    let counts = mapped("seismic", 1, |value| (value / 100.0).round());
    let mut table = Table::new(mode);
    table.add("even cells", &F64, &[0.01], series::column(&signed, &F64));
    table.add("even cells of integers", &I32, &[1.0], series::column(&counts, &I32));
    table.add("nested", &F64, &[1.0, 0.1, 0.01, 0.0], series::column(&signed, &F64));
    table.add("nested integers", &I32, &[20.0, 2.0, 0.0], series::column(&counts, &I32));
    table.add("saturating", &F32, &[0.3], series::column(&mapped("smooth", 2, |it| it.clamp(-0.83, 1.07)), &F32));
    table.add("unsigned", &U64, &[1e5, 3.0], series::column(&mapped("counter", 3, |it| (it - 1e9) * 4e15), &U64));
    let quarters = mapped("smooth", 4, |value| ((value * 20.0).round() * 25.0 + 5.0) / 100.0);
    table.add("stepped", &F64, &[1.0, 0.3, 0.0], series::column(&quarters, &F64));
    table.add("constant", &F64, &[0.1], series::column_with_holes(&[7.25; ROWS], &F64, 5));
    table.file()
}

pub(super) fn pointwise(mode: Mode) -> Result<Vec<u8>> {
    let mut table = Table::new(mode);
    for (kind, data_type) in [("decades", F64), ("f32 digits", F32), ("seismic", I64), ("full precision", F64)] {
        for bounds in [&[0.1, 0.01, 0.001][..], &[0.02, 0.0]] {
            let column = series::column_with_holes(&mapped(kind, 6, |value| value), &data_type, 6);
            table.add(kind, &data_type, bounds, column).pointwise = true;
        }
    }
    table.file()
}

/// Fill values far from the readings and among them, in a chunk with a base and in one without.
pub(super) fn fills() -> Result<Vec<u8>> {
    let table = |rows: usize| {
        let with_fills = |numbers: Vec<f64>| {
            let fill = |(row, value): (usize, f64)| if row % 41 < 2 { [-9999.0, 1.0][row % 41] } else { value };
            numbers.into_iter().enumerate().map(fill).take(rows).collect::<Vec<_>>()
        };
        let mut table = Table::new(Mode::Fast);
        let floats = Column::new(with_fills(mapped("smooth", 7, |value| value)));
        table.add("floats", &F64, &[0.5, 0.05], floats).fills = vec![Scalar::Float(-9999.0), Scalar::Float(1.0)];
        let integers = series::column(&with_fills(mapped("smooth", 8, |value| value * 5.0)), &I32);
        table.add("integers", &I32, &[2.0, 0.0], integers).fills = vec![Scalar::Integer(-9999), Scalar::Integer(1)];
        table
    };
    super::table::file(table(0).schema, &[table(ROWS).batch, table(50).batch])
}
