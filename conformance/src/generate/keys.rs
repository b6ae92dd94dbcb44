//! Golden files whose rows are grouped, by a key or by a stride.

use anyhow::Result;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::DataType::{F32, F64, I32, I64, Text, U64};
use shrink_format::{Column, Key, KeyFill, Mode, Scalar};

use super::series;
use super::table::Table;

/// The sensor of each row: they report in turn, and a few reports are absent.
fn turns(sensors: usize, rows: usize) -> Vec<usize> {
    let mut random = StdRng::seed_from_u64(0);
    // The order of the first round is not that of the others, so the ids alone do not show the cycle.
    let rounds = (0..sensors).rev().step_by(3).chain((0..sensors).cycle());
    rounds.filter(|_| random.random_bool(0.97)).take(rows).collect()
}

/// Each sensor has its own series, level and scale.
fn readings(turns: &[usize], kind: &str) -> Vec<f64> {
    let sensors = turns.iter().max().map_or(0, |last| last + 1);
    let own = |sensor: usize| series::numbers(kind, turns.len(), sensor as u64).into_iter();
    let mut series: Vec<_> = (0..sensors).map(own).collect();
    let reading = |&sensor: &usize| series[sensor].next().unwrap_or_default() + (sensor * sensor * 37 % 1000) as f64;
    turns.iter().map(reading).map(|value| (value * 100.0).round() / 100.0).collect()
}

/// A key of text after the columns that need it, with shares of the bounds, a guide and notes that follow the key.
pub(super) fn named_sensors(mode: Mode, sensors: usize, rows: usize) -> Result<Vec<u8>> {
    let turns = turns(sensors, rows);
    let name = |sensor: usize| format!("sensor {sensor}");
    let names: Vec<String> = turns.iter().copied().map(name).collect();
    let walks = readings(&turns, "walk");
    let doubled: Vec<f64> = walks.iter().map(|value| 2.0 * value).collect();

    let mut table = Table::new(mode);
    table.add("time", &I64, &[], Column::new((0..rows as i64).map(|row| row / 8 * 60).collect::<Vec<_>>()));
    table.add("exact", &F64, &[0.0], series::column_with_holes(&walks, &F64, 0));
    table.add("guided", &F64, &[0.0], series::column(&doubled, &F64));
    let lossy = table.add("lossy", &F32, &[2.0, 0.5], series::column_with_holes(&readings(&turns, "smooth"), &F32, 1));
    lossy.key_shares = (1..sensors).map(|sensor| (Key::Text(name(sensor)), 1.0 / sensor as f64)).collect();
    table.add("sensor", &Text, &[], Column::new(names.iter().map(String::as_str).collect::<shrink_format::Text>()));
    table.batch.notes.streams = vec![turns.iter().map(|&sensor| (sensor * sensor % 11) as i64).collect()];
    table.schema.key = Some(4);
    table.file()
}

/// Keys that wrap around in 64 bits, in any order, so that some have more successors than a list holds.
pub(super) fn numbered_sensors(has_missing_keys: bool) -> Result<Vec<u8>> {
    let mut random = StdRng::seed_from_u64(1);
    let stray = |sensor: usize| [sensor, 0, random.random_range(0..60)];
    let turns: Vec<usize> = turns(60, 900).into_iter().flat_map(stray).collect();
    let mut keys =
        Column::new(turns.iter().map(|&sensor| (sensor as u64).wrapping_mul(1 << 58 | 77)).collect::<Vec<_>>());
    keys.missing = has_missing_keys.then(|| turns.iter().map(|&sensor| sensor == 7).collect());

    let mut table = Table::new(Mode::Fast);
    table.add("id", &U64, &[], keys);
    table.add("count", &I32, &[0.0], series::column(&readings(&turns, "counter"), &I32));
    table.schema.key = Some(0);
    table.file()
}

/// 99 is a fill for sensors 0 and 1, and a reading for sensor 2.
pub(super) fn fills_of_some_keys() -> Result<Vec<u8>> {
    let turns = turns(3, 900);
    let reading = |(row, &sensor): (usize, &usize)| match sensor {
        2 => 97.0 + (row % 5) as f64,
        _ if row % 50 == 0 => 99.0,
        _ => 20.0 + (row * row % 37) as f64 / 10.0,
    };
    let values: Vec<f64> = turns.iter().enumerate().map(reading).collect();
    let mut table = Table::new(Mode::Fast);
    table.add("sensor", &I32, &[], Column::new(turns.iter().map(|&sensor| sensor as i32).collect::<Vec<_>>()));
    for (name, bounds) in [("lossy", &[1.5, 0.3][..]), ("exact", &[])] {
        let field = table.add(name, &F64, bounds, Column::new(values.clone()));
        field.key_fills = vec![KeyFill::new(Scalar::Float(99.0), [Key::Integer(2)])];
    }
    table.schema.key = Some(0);
    table.file()
}

/// Images of 35 pixels, the last of them cut short.
pub(super) fn strided() -> Result<Vec<u8>> {
    let pixels: Vec<usize> = (0..35).cycle().take(1000).collect();
    let mut table = Table::new(Mode::Fast);
    table.add("", &F32, &[0.5, 0.0], series::column_with_holes(&readings(&pixels, "walk"), &F32, 2));
    table.schema.stride = Some(35);
    table.file()
}
