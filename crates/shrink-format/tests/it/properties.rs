//! Seeded random cases.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_format::*;

use crate::support::*;

fn random_series(rng: &mut StdRng) -> Vec<f64> {
    let (scale, shape) = (10_f64.powi(rng.random_range(-3..6)), rng.random_range(0..5));
    let mut values = walk(rng.random_range(0..700), rng.random());
    for (row, value) in values.iter_mut().enumerate() {
        *value = match shape {
            0 => *value,
            1 => (row as f64 / 20.0).sin() * scale,
            2 => rng.random_range(-scale..scale),
            3 => (row / 37 % 3) as f64 * scale,
            _ if rng.random_bool(0.05) => f64::from_bits(rng.random()),
            _ => *value * scale,
        };
    }
    values
}

#[test]
fn every_level_keeps_its_bound() {
    let mut rng = StdRng::seed_from_u64(1);
    for case in 0..150 {
        let values = random_series(&mut rng);
        let mut bounds: Vec<_> =
            (0..rng.random_range(0..4)).map(|_| 10_f64.powf(rng.random_range(-5.0..3.0))).collect();
        bounds.extend(rng.random_bool(0.5).then_some(0.0));
        let options = options(&bounds).mode(MODES[case % 3]);
        macro_rules! as_one_of {
            ($($type:ty),*) => {{
                let checks: &[&dyn Fn() -> usize] =
                    &[$(&|| round_trip(&values.iter().map(|&value| value as $type).collect::<Vec<_>>(), &options)),*];
                checks[case % checks.len()]();
            }};
        }
        round_trip(&values, &options);
        as_one_of!(f32, i8, i16, i32, i64, f32, u8, u16, u32, u64);
    }
}

#[test]
fn a_range_is_that_slice_of_the_whole() {
    let mut rng = StdRng::seed_from_u64(2);
    let file = write(table(&[0, 40, 1, 0, 59, 100], 2));
    for level in [Level::Base, Level::Within(bound(0.01)), Level::Finest] {
        let selection = Selection::default().columns([2]).level(level);
        let whole = first_column(open(&file), &selection);
        for _ in 0..60 {
            let start = rng.random_range(0..210_usize);
            let end = start + rng.random_range(0..90);
            let range = selection.clone().rows(start as u64..end as u64);
            for reader in [open(&file), Reader::from_stream(&file[..]).unwrap()] {
                assert_eq!(first_column(reader, &range), whole[start.min(200)..end.min(200)]);
            }
        }
    }
}

#[test]
fn bytes_and_values_do_not_depend_on_the_threads() {
    let on = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let file = write(table(&[300; 12], 3));
            (batches(open(&file), &Selection::default().level(Level::Base)).unwrap(), file)
        })
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn one_call_gives_the_bytes_of_the_writer() {
    let schema = Schema::new(vec![Field::bounded("", DataType::F64, [bound(0.01)])]);
    let values = walk(schema.chunk_rows() + 100, 4);
    let batches = values.chunks(schema.chunk_rows()).map(|rows| Batch::new(vec![Column::new(rows.to_vec())])).collect();
    assert!(compress(&values, &options(&[0.01])).unwrap() == write((schema, batches)));
}
