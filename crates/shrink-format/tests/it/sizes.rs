//! The sizes that hard inputs may take, in the modes other than `Paper`.

use std::fmt::Debug;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

use crate::hard_inputs::{series, with_fill};
use crate::support::*;

fn size<T: Element + Debug>(values: &[T], bounds: &[f64]) -> [usize; 2] {
    [Mode::Fast, Mode::Best].map(|mode| round_trip(values, &options(bounds).mode(mode)))
}

fn assert_at_most(sizes: [usize; 2], limits: [usize; 2]) {
    assert!(sizes[0] <= limits[0] && sizes[1] <= limits[1], "{sizes:?} is over {limits:?}");
}

#[test]
fn a_tiny_bound_costs_no_more_than_lossless() {
    let values = walk(5000, 7);
    // The header has to state the bound.
    assert_at_most(size(&values, &[1e-300]), size(&values, &[0.0]).map(|bytes| bytes + 10));
}

#[test]
fn fill_values_cost_little() {
    let clean = walk(20_000, 8);
    for (fill, error) in [(9.96921e36, 0.01), (9.96921e36, 0.0), (-9999.0, 0.01), (-9999.0, 0.0)] {
        let limits = size(&clean, &[error]).map(|bytes| bytes * 115 / 100);
        assert_at_most(size(&with_fill(clean.clone(), fill), &[error]), limits);
    }
}

#[test]
fn a_constant_series_costs_next_to_nothing() {
    let values = vec![21.37; 1_000_000];
    assert_at_most(size(&values, &[0.0]), [4000; 2]);
    assert!(round_trip(&values, &Options::default().bounds([Tolerance::Relative(0.01)])) < 4000);
}

#[test]
fn noise_hardly_grows() {
    let mut rng = StdRng::seed_from_u64(9);
    for rows in [10, 10_000] {
        let limit = |width: usize| [rows as usize * width * 103 / 100 + 300; 2];
        assert_at_most(size(&series(rows, |_| f64::from_bits(rng.random())), &[0.0]), limit(8));
        assert_at_most(size(&series(rows, |_| f32::from_bits(rng.random())), &[0.0]), limit(4));
        assert_at_most(size(&series(rows, |_| rng.random::<i64>()), &[0.0]), limit(8));
        assert_at_most(size(&series(rows, |_| rng.random::<u8>()), &[0.0]), limit(1));
    }
}

#[test]
fn text_that_counts_up_is_small() {
    for rows in [2000, 20_000] {
        let labels: Vec<_> =
            (0..rows).map(|row| format!("day {} at {:02}h{:02}", row / 1440, row / 60 % 24, row % 60)).collect();
        let original = vec![Batch::new(vec![Column::new(labels.iter().map(String::as_str).collect::<Text>())])];
        let file = write((Schema::new(vec![Field::exact("", DataType::Text)]), original.clone()));
        assert_eq!(batches(open(&file), &Selection::default()).unwrap(), original);
        assert!(file.len() < rows / 4, "{} bytes", file.len());
    }
}

#[test]
fn a_small_table_is_little_more_than_its_values() {
    let fields = (0..30).map(|column| Field::bounded(format!("sensor {column}"), DataType::F64, [])).collect();
    let columns: Vec<_> = (0..30).map(|seed| Column::new(walk(24, seed))).collect();
    let file = write((Schema::new(fields), vec![Batch::new(columns.clone())]));
    // The steps alone take 6 bits each, or 18 bytes a column.
    assert!(file.len() < 30 * 36, "{} bytes", file.len());
    let info = open(&file).verify().unwrap();
    assert!(info.columns.iter().map(|column| column.summary).eq(columns.iter().map(Summary::of)));
}
