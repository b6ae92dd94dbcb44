//! Many sensors in one table.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

use crate::support::*;

/// The round, the meter and the reading of each row. Meters count up at their own rates, and 3% of the rows are absent.
fn meters(count: u32, rounds: i64) -> Vec<(i64, u32, f64)> {
    let mut rng = StdRng::seed_from_u64(1);
    let mut totals: Vec<u32> = (0..count).map(|_| rng.random_range(0..1_000_000)).collect();
    let mut read = |(round, meter): (i64, u32)| {
        totals[meter as usize] += rng.random_range(0..3 + meter % 7 * 20);
        rng.random_bool(0.97).then(|| (round, meter, f64::from(totals[meter as usize]) / 100.0))
    };
    (0..rounds).flat_map(|round| (0..count).map(move |meter| (round, meter))).filter_map(&mut read).collect()
}

fn keyed(rows: &[(i64, u32, f64)], bounds: &[f64]) -> (Schema, Vec<Batch>) {
    let mut schema = Schema::new(vec![
        Field::exact("time", DataType::I64),
        Field::exact("meter", DataType::U32),
        Field::bounded("energy", DataType::F64, bounds.iter().copied().map(bound)),
    ]);
    schema.key = Some(1);
    let batch = Batch::new(vec![
        Column::new(rows.iter().map(|row| 1_700_000_000 + 900 * row.0).collect::<Vec<_>>()),
        Column::new(rows.iter().map(|row| row.1).collect::<Vec<_>>()),
        Column::new(rows.iter().map(|row| row.2).collect::<Vec<_>>()),
    ]);
    (schema, vec![batch])
}

#[test]
fn five_hundred_meters_take_about_the_room_of_the_sorted_rows() {
    let rows = meters(500, 200);
    let mut sorted = rows.clone();
    sorted.sort_by_key(|row| row.1);
    let (mut schema, sorted) = keyed(&sorted, &[]);
    schema.key = None;
    let (file, sorted) = (write(keyed(&rows, &[])), write((schema, sorted)));
    assert!(file.len() < sorted.len() * 115 / 100, "{} against {} bytes", file.len(), sorted.len());
    assert_eq!(batches(open(&file), &Selection::default()).unwrap(), keyed(&rows, &[]).1);
}

#[test]
fn each_key_keeps_its_own_bounds_its_range_and_its_direction() {
    for (count, rounds) in [(6, 20), (6, 700), (300, 3)] {
        let rows = meters(count, rounds);
        let (mut schema, original) = keyed(&rows, &[2.0, 0.4]);
        // The last meter is not listed, and so is exact.
        let share = |meter: u32| (Key::Integer(meter.into()), 1.0 / f64::from(1 + meter));
        schema.fields[2].key_shares = (0..count - 1).map(share).collect();
        let file = write((schema.clone(), original));
        for (layer, meter) in [0, 1].into_iter().flat_map(|layer| (0..count).step_by(5).map(move |it| (layer, it))) {
            let key = Key::Integer(meter.into());
            let selection = Selection::default().columns([2]).keys(1, [key.clone()]);
            let decoded = first_column(open(&file), &selection.level(Level::Within(schema.fields[2].bounds[layer])));
            let own: Vec<f64> = rows.iter().filter(|row| row.1 == meter).map(|row| row.2).collect();
            assert_within(&own, &decoded, schema.fields[2].bound_for(layer, &key).get(), (count, rounds, &key));
            assert!(decoded.is_sorted() && decoded.first() >= own.first() && decoded.last() <= own.last(), "{key}");
        }
    }
}

#[test]
fn missing_rows_and_notes_come_back_in_their_order() {
    let rows = meters(9, 300);
    let (schema, mut original) = keyed(&rows, &[]);
    let batch = &mut original[0];
    batch.columns[0].missing = Some(rows.iter().map(|row| row.1 == 3).collect());
    batch.columns[1].missing = Some(rows.iter().map(|row| row.1 == 0).collect());
    let Values::I64(times) = &mut batch.columns[0].values else { unreachable!() };
    times.iter_mut().zip(&rows).filter(|(_, row)| row.1 == 3).for_each(|(time, _)| *time = 0);
    batch.notes.streams = vec![rows.iter().map(|row| i64::from(row.1 * row.1 % 5)).collect(), vec![1, 2]];
    let file = write((schema, original.clone()));
    assert_eq!(batches(open(&file), &Selection::default()).unwrap(), original);
    assert_eq!(batches(open(&file), &Selection::default().columns([])).unwrap()[0].notes, original[0].notes);

    let selection = Selection::default().keys(1, [Key::Missing, Key::Integer(4), Key::Integer(77)]).rows(10..2000);
    let expected = rows[10..2000].iter().filter(|row| [0, 4].contains(&row.1)).count();
    assert_eq!(open(&file).count(&selection).unwrap(), expected as u64);
}

#[test]
fn a_column_that_cannot_be_a_key_is_refused() {
    let (mut schema, original) = keyed(&meters(3, 5), &[]);
    let file = write((schema.clone(), original));
    let error = open(&file).count(&Selection::default().keys(2, [])).unwrap_err();
    assert_eq!(error.to_string(), "column \"energy\" holds no exact integers or text");
    schema.key = Some(2);
    assert!(Writer::new(Vec::new(), schema).is_err_and(|error| error.to_string().contains("a key must hold")));
}

#[test]
fn a_stride_codes_each_pixel_along_time() {
    let pixels: Vec<Vec<f64>> = (0..100).map(|seed| walk(60, seed)).collect();
    let frames: Vec<f64> = (0..5950).map(|row| pixels[row % 100][row / 100] + (row % 100 * 37 % 101) as f64).collect();
    let plain = options(&[0.1, 0.0]);
    round_trip(&frames[..70], &plain.clone().stride(100));
    assert!(round_trip(&frames, &plain.clone().stride(100)) < round_trip(&frames, &plain));
}
