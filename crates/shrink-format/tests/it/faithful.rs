//! What docs/bounds.md promises of lossy values also holds from chunk to chunk, and after appends.

use std::fs;

use shrink_format::*;

use crate::append::on_disk;
use crate::support::*;

/// A meter of two places that starts below zero, rests there for a while, and often stands still.
fn meter(rows: usize, seed: u64) -> Vec<f64> {
    let mut cents = -500.0;
    let next = |(row, pair): (usize, &[f64])| {
        cents += (100.0 * (pair[1] - pair[0])).round().max(0.0);
        if row < rows / 4 {
            cents = f64::min(cents, 0.0);
        }
        cents / 100.0
    };
    walk(rows + 1, seed).windows(2).enumerate().map(next).collect()
}

fn assert_faithful(values: &[f64], file: &[u8], errors: &[f64]) {
    let range = values[0]..=values[values.len() - 1];
    assert!(decompress::<f64>(file, Level::Base).unwrap().iter().all(|value| range.contains(value)));
    for &error in errors {
        let decoded: Vec<f64> = decompress(file, Level::Within(bound(error))).unwrap();
        assert_within(values, &decoded, error, error);
        assert!(decoded.is_sorted(), "the meter runs backwards at {error}");
        let unit = if error < 0.05 { 1000.0 } else { 100.0 };
        for (&value, &back) in values.iter().zip(&decoded) {
            let keeps_sign = back == 0.0 || value * back > 0.0;
            assert!(
                keeps_sign && range.contains(&back) && (back * unit).round() / unit == back,
                "{value} is {back} at {error}"
            );
        }
    }
}

#[test]
fn a_meter_stays_faithful_across_chunks_and_appends() {
    let ladders: [&[f64]; 4] = [&[0.01], &[0.3], &[7.0], &[2.0, 0.1, 0.01]];
    for (seed, errors) in (0..8).zip(ladders.into_iter().cycle()) {
        let values = meter(12_000, seed);
        let pieces =
            || values.chunks(400 + 350 * seed as usize).map(|piece| Batch::new(vec![Column::new(piece.to_vec())]));
        let schema = Schema::new(vec![Field::bounded("", DataType::F64, errors.iter().copied().map(bound))]);
        assert_faithful(&values, &write((schema.clone(), pieces().collect())), errors);

        let file = on_disk(&write((schema, pieces().take(1).collect())));
        for piece in pieces().skip(1) {
            Appender::open(&file).unwrap().append([Ok::<_, Error>(piece)]).unwrap();
        }
        assert_faithful(&values, &fs::read(&file).unwrap(), errors);
        Appender::open(&file).unwrap().repack().unwrap();
        assert_faithful(&values, &fs::read(&file).unwrap(), errors);
    }
}

#[test]
fn a_series_of_several_chunks_does_not_move_when_compressed_again() {
    let values = walk((1 << 18) + 700, 5);
    for error in [0.01, 0.25, 3.0] {
        let round =
            |values: &[f64]| decompress::<f64>(&compress(values, &options(&[error])).unwrap(), Level::Finest).unwrap();
        let once = round(&values);
        assert!(once != values && round(&once) == once, "at {error}");
    }
}
