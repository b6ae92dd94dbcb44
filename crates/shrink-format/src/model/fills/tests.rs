use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::extremes::Extremes;
use super::*;

/// Readings in hundredths, between `low` and `high`.
fn readings(low: f64, high: f64) -> Vec<f64> {
    let mut random = StdRng::seed_from_u64(1);
    (0..3000).map(|_| (random.random_range(low..high) * 100.0).round() / 100.0).collect()
}

fn found<T: Element>(numbers: &[T]) -> Vec<f64> {
    let mut finder = FillFinder::new(&T::DATA_TYPE, &[]);
    numbers.chunks(700).for_each(|batch| finder.add_numbers(batch));
    finder.finish(true).fills.iter().map(|fill| fill.to_f64()).collect()
}

fn with(mut numbers: Vec<f64>, value: f64, rows: usize) -> Vec<f64> {
    numbers.splice(1..1, std::iter::repeat_n(value, rows));
    numbers
}

#[test]
fn a_fill_is_found_whether_it_is_lone_or_dominant_and_in_either_float_type() {
    for fill in [-9999.0, 7999.0, -7999.0, -999.25, 888.8, 9.96921e36, -9999.9, 999.9, -99.9, 1e20, -32768.0, 6553.5] {
        for rows in [1, 2, 50, 100_000] {
            let numbers = with(readings(-12.0, 35.0), fill, rows);
            assert_eq!(found(&numbers), [fill], "{rows} rows");
            let narrow: Vec<_> = numbers.iter().map(|&number| number as f32).collect();
            assert_eq!(found(&narrow), [f64::from(fill as f32)], "{rows} rows");
        }
    }
    assert_eq!(found(&[3_i16, 5, -32768, 9, 4]), [-32768.0]);
    assert_eq!(found(&[888.8; 9]), [888.8]);
    assert_eq!(found(&[0.0, 0.0, -9999.0]), [-9999.0]);
}

#[test]
fn several_fills_do_not_hide_each_other() {
    let fills = [-9999.0, -7999.0, -999.0, 7999.0, 9.96921e36];
    let numbers = fills.iter().fold(readings(0.0, 360.0), |numbers, &fill| with(numbers, fill, 1));
    assert_eq!(found(&numbers), fills);
}

#[test]
fn a_fill_needs_less_of_a_gap_if_more_speaks_for_it() {
    assert_eq!(found(&with(readings(0.0, 90_000.0), -999.0, 1)), [-999.0]);
    assert_eq!(found(&with(readings(0.0, 8.0), 99.0, 5)), [99.0]);
    assert_eq!(found(&with(readings(20.0, 25.0), -1.0, 5)), [-1.0]);
    assert_eq!(found(&with(readings(0.0, 8.0), -1234.0, 5)), [-1234.0]);
    assert_eq!(found(&with(with(readings(0.0, 8.0), 7999.0, 5), 12_345.6, 1)), [7999.0]);
}

#[test]
fn real_values_are_no_fills() {
    let flood = [7000.0, 9000.0, 60_000.0].into_iter().fold(readings(15.0, 60.0), |rows, peak| with(rows, peak, 1));
    let cases = [
        ("a flood", flood),
        ("a spike", with(readings(0.0, 1.0), 1e9, 1)),
        ("equal spikes", with(readings(0.0, 1.0), 1000.0, 20)),
        ("a dip", with(readings(0.0, 1.0), -5312.7, 1)),
        ("a machine that is off", with(readings(990.0, 1010.0), 0.0, 500)),
        ("the end of a scale", with(readings(0.0, 999.9), 999.9, 300)),
        ("saturated air", with(readings(30.0, 90.0), 99.9, 300)),
        ("a low pressure", with(readings(999.1, 1030.0), 999.0, 3)),
        ("a switch", [0.0, 65535.0].repeat(50)),
        ("a direction of travel", [-1.0, 0.0, 1.0, 0.5].repeat(50)),
        ("a constant", vec![99.9; 50]),
        ("many decades", (-300..300).map(|power| 1.3_f64.powi(power)).collect()),
        ("no finite value", vec![f64::NAN, f64::INFINITY]),
    ];
    for (name, numbers) in cases {
        assert_eq!(found(&numbers), [0.0; 0], "{name}");
    }
}

#[test]
fn a_declared_value_is_taken_in_the_columns_type() {
    let mut finder = FillFinder::new(&DataType::F32, &[0.1, 5.0, 1e300].map(Scalar::Float));
    finder.add_numbers(&[0.1_f32, 1.0, 2.0, -9999.0]);
    let readings = finder.finish(false);
    assert_eq!(readings.fills, [Scalar::Float(0.1_f32.into()), Scalar::Float(5.0)]);
    assert_eq!(readings.met, [Scalar::Float(0.1)]);
    assert_eq!(readings.summary.range, Some((Scalar::Float(-9999.0), Scalar::Float(2.0))));

    assert_eq!(in_type(Scalar::Float(u64::MAX as f64), &DataType::U64), Some(Scalar::Integer(u64::MAX.into())));
    assert_eq!(in_type((i64::MIN + 2).into(), &DataType::I64), Some((i64::MIN + 2).into()));
    assert_eq!([-1.0, 0.5, 256.0].map(|number| in_type(number.into(), &DataType::U8)), [None; 3]);
}

#[test]
fn the_extremes_are_those_that_sorting_gives() {
    let mut random = StdRng::seed_from_u64(2);
    for _ in 0..200 {
        let kinds = random.random_range(1..3000);
        let slope = random.random_range(-1..=1);
        let mut value = |row: i32| match random.random_range(0..60) {
            0 => f64::NAN,
            1 => f64::INFINITY,
            2 => f64::NEG_INFINITY,
            _ => f64::from(random.random_range(0..kinds) % (1 + kinds / 7) + slope * row),
        };
        let numbers: Vec<_> = (0..kinds).map(&mut value).collect();
        let mut extremes = Extremes::default();
        numbers.chunks(1500).for_each(|batch| extremes.add(batch, |_| true));

        let mut sorted: Vec<_> = numbers.into_iter().filter(|number| number.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let counted = |run: &[f64]| Counted { value: Scalar::Float(run[0]), rows: run.len() as u64 };
        let mut expected: Vec<_> = sorted.chunk_by(|a, b| a == b).map(counted).collect();
        if expected.len() > 32 {
            expected.drain(16..expected.len() - 16);
        }
        assert_eq!(extremes.ascending(), expected);
    }
}

#[test]
fn small_readings_keep_their_range_and_show_a_later_fill() {
    let mut random = StdRng::seed_from_u64(3);
    let mut rain: Vec<_> = (0..50_000).map(|_| f64::from(random.random_range(-300..300).max(0)) / 100.0).collect();
    rain[49_000] = 7.5;
    let range = |declared: &[Scalar], later: &[f64]| {
        let mut finder = FillFinder::new(&DataType::F64, declared);
        finder.add_numbers(&rain);
        finder.add_numbers(later);
        let readings = finder.finish(true);
        (readings.found, readings.summary.range.map(|(least, greatest)| [least, greatest].map(Scalar::to_f64)))
    };
    assert_eq!(range(&[], &[]), (vec![], Some([0.0, 7.5])));
    assert_eq!(range(&[], &[0.5, -9999.0]), (vec![Scalar::Float(-9999.0)], Some([0.0, 7.5])));
    assert_eq!(range(&[Scalar::Float(0.0)], &[]), (vec![], Some([0.01, 7.5])));
}
