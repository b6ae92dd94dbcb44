//! Columns that are predicted from similar earlier ones.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

use crate::support::*;

const ROWS: usize = 5000;

/// Anemometers in one gusty wind, each with a little noise of its own, and with gaps.
fn mast(columns: usize) -> Vec<Column> {
    let mut rng = StdRng::seed_from_u64(7);
    let wind: Vec<f64> = walk(ROWS, 1).iter().map(|level| level + rng.random_range(-4.0..4.0)).collect();
    let anemometer = |height: usize| {
        let reading = |speed: &f64| (speed * (1000.0 - 40.0 * height as f64) + rng.random_range(-20.0..20.0)).round();
        let mut values: Vec<f64> = wind.iter().map(reading).map(|reading| reading / 1000.0).collect();
        values[100 * height..][..3].copy_from_slice(&[f64::NAN, -9999.0, f64::INFINITY]);
        let mut column = Column::new(values);
        column.missing = (height % 2 == 1).then(|| (0..ROWS).map(|row| row % 701 == 700).collect());
        column
    };
    (0..columns).map(anemometer).collect()
}

fn file_of(columns: &[Column], bounds: impl Fn(usize) -> Vec<f64>, mode: Mode) -> Vec<u8> {
    let field = |column| Field::bounded(format!("{column}"), DataType::F64, bounds(column).into_iter().map(bound));
    let mut schema = Schema::new((0..columns.len()).map(field).collect());
    schema.mode = mode;
    write((schema, vec![Batch::new(columns.to_vec())]))
}

fn assert_column(file: &[u8], columns: &[Column], column: usize, error: f64) {
    let selection = Selection::default().columns([column]).level(Level::Within(bound(error)));
    let mut original = columns[column].values.to_f64();
    columns[column].missing.iter().flat_map(|mask| mask.iter_ones()).for_each(|row| original[row] = f64::NAN);
    assert_within(&original, &first_column(open(file), &selection), error, (column, error));
}

#[test]
fn similar_columns_cost_far_less_and_each_can_be_read_alone() {
    let columns = mast(12);
    for (errors, mode) in [(&[0.0][..], Mode::Fast), (&[0.01, 0.0], Mode::Fast), (&[0.005], Mode::Best)] {
        let file = file_of(&columns, |_| errors.to_vec(), mode);
        let apart: usize = columns.chunks(1).map(|column| file_of(column, |_| errors.to_vec(), mode).len()).sum();
        assert!(10 * file.len() < 7 * apart, "{} bytes together and {apart} apart at {errors:?}", file.len());
        open(&file).verify().unwrap();
        for column in 0..columns.len() {
            errors.iter().for_each(|&error| assert_column(&file, &columns, column, error));
        }
    }
}

#[test]
fn trimming_keeps_the_layer_that_another_column_is_predicted_from() {
    let mut columns = mast(2);
    // So small that its base meets the bound.
    columns[0] = Column::new(columns[0].values.to_f64().iter().map(|speed| speed / 1e4).collect::<Vec<_>>());
    let file = file_of(&columns, |column| if column == 0 { vec![0.0] } else { vec![0.01, 0.0] }, Mode::Fast);
    let mut trimmed = Vec::new();
    let info = open(&file).trim(Level::Within(bound(0.01)), &mut trimmed).unwrap();
    assert!(info.columns[0].base.error < 0.01 && info.columns[0].layers.len() == 1);
    assert_column(&trimmed, &columns, 1, 0.01);

    let (mut base, mut residuals, mut joined) = (Vec::new(), Vec::new(), Vec::new());
    open(&file).split(&mut base, &mut residuals).unwrap();
    assert!(open(&base).verify().unwrap().columns.iter().all(|column| column.layers.is_empty()));
    open(&base).join(&residuals[..], &mut joined).unwrap();
    assert_eq!(joined, file);
}

#[test]
fn wide_integers_and_extreme_floats_stay_exact() {
    let steps: Vec<i64> = mast(1)[0].values.to_f64().iter().map(|speed| (speed * 1000.0) as i32 as i64).collect();
    let columns = vec![
        Column::new(steps.clone()),
        Column::new(steps.iter().map(|step| u64::MAX.wrapping_add_signed(-3 * step)).collect::<Vec<_>>()),
        Column::new(steps.iter().map(|&step| step as f64 * 1e298).collect::<Vec<_>>()),
        Column::new(steps.iter().map(|&step| step as f32 * 1e-44).collect::<Vec<_>>()),
        Column::new(steps.iter().map(|&step| (step / 200) as i8).collect::<Vec<_>>()),
    ];
    let types = [DataType::I64, DataType::U64, DataType::F64, DataType::F32, DataType::I8];
    let fields = types.into_iter().map(|data_type| Field::bounded("", data_type, [Bound::EXACT]));
    let file = write((Schema::new(fields.collect()), vec![Batch::new(columns.clone())]));
    assert_eq!(batches(open(&file), &Selection::default()).unwrap(), [Batch::new(columns)]);
}
