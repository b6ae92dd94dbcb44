//! Lossy results are data that a person can use: see docs/bounds.md.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::generated::{KINDS, series};
use super::{bounds, checked, checked_size, decode_level};
use crate::support::number::Number;
use crate::{BaseError, Bound, Encoded, Mode, Options, Sample, Series, base_accuracy, encode};

/// A generated series with the features that rounding can harm, and the places that it was rounded to.
fn readings<T: Number>(random: &mut StdRng, rows: usize, scale: f64) -> (Vec<T>, Option<i32>) {
    let kind = KINDS.choose(random).unwrap();
    let mut values = series(kind, rows, random.random());
    let middle = values[rows / 2];
    let mut total = 0.0;
    let shape = random.random_range(0..7);
    for value in &mut values {
        total += (*value - middle).max(0.0) / 50.0;
        let shapes =
            [*value, -*value, *value - middle, (*value - middle).max(0.0), value.min(middle), total, 7.0 - total];
        *value = shapes[shape] * scale;
    }
    let places = *[None, Some(0), Some(1), Some(2), Some(3), Some(6)].choose(random).unwrap();
    if let Some(places) = places {
        let step = *[1.0, 1.0, 1.0, 2.0, 5.0, 25.0].choose(random).unwrap();
        let unit = 10f64.powi(places);
        values.iter_mut().for_each(|value| *value = (*value * unit / step).round() * step / unit);
    }
    (values.into_iter().map(T::nearest).collect(), places)
}

fn random_errors(random: &mut StdRng, scale: f64, count: usize) -> Vec<f64> {
    let choices = [300.0, 7.0, 5.0, 2.0, 1.0, 0.77, 0.5, 0.2, 0.1, 0.05, 0.012, 0.01, 0.006, 0.001, 1e-5];
    let mut errors: Vec<f64> = choices.choose_multiple(random, count).map(|error| error * scale).collect();
    errors.sort_by(|a, b| b.total_cmp(a));
    errors
}

fn assert_in_range<T: Number>(values: &[T], decoded: &[T], case: &str) {
    let least = values.iter().fold(values[0], |a, &b| if b < a { b } else { a });
    let greatest = values.iter().fold(values[0], |a, &b| if b > a { b } else { a });
    assert!(decoded.iter().all(|value| (least..=greatest).contains(value)), "{case}: a value left the range");
}

fn assert_faithful<T: Number>(values: &[T], decoded: &[T], case: &str) {
    assert_in_range(values, decoded, case);
    for (value, decoded) in values.iter().map(|value| value.to_f64()).zip(decoded.iter().map(|value| value.to_f64())) {
        assert!(decoded == 0.0 || value != 0.0 && decoded.signum() == value.signum(), "{case}: {value} is {decoded}");
    }
    for is_ordered in [|a: &T, b: &T| a <= b, |a: &T, b: &T| a >= b] {
        assert!(!values.is_sorted_by(is_ordered) || decoded.is_sorted_by(is_ordered), "{case}: the order was lost");
    }
}

fn assert_places<T: Number>(decoded: &[T], places: i32, error: f64, case: &str) {
    let allowed = (places + i32::from(error < 5.0 / 10f64.powi(places))) as usize;
    for value in decoded {
        let spelled: f64 = format!("{:.allowed$}", value.to_f64()).parse().unwrap();
        assert!(!T::IS_FLOAT || T::nearest(spelled) == *value, "{case}: {value:?} has over {allowed} places");
    }
}

fn check_random_cases<T: Number + Sample>(cases: u64, scales: &[f64]) {
    for seed in 0..cases {
        let random = &mut StdRng::seed_from_u64(seed);
        let rows = *[2, 5, 24, 300, 1024, 1025, 6000].choose(random).unwrap();
        let scale = *scales.choose(random).unwrap();
        let (values, places) = readings::<T>(random, rows, scale);
        let errors = random_errors(random, scale, [1, 1, 2, 3][seed as usize % 4]);
        let options = Options::default().mode(if seed % 50 < 2 && rows < 2000 { Mode::Best } else { Mode::Fast });
        let encoded = checked(&values, &errors, &options);
        let case = format!("{} seed {seed} at {errors:?}", std::any::type_name::<T>());
        assert_in_range(&values, &decode_level(&encoded, 0, rows), &case);
        for (layers, &error) in (1..).zip(&errors) {
            let decoded = decode_level::<T>(&encoded, layers, rows);
            assert_faithful(&values, &decoded, &case);
            places.inspect(|&places| assert_places(&decoded, places, error, &case));
            if errors.len() == 1 {
                let again = decode_level::<T>(&checked(&decoded, &errors, &options), 1, rows);
                assert!(again == decoded, "{case}: values moved when encoded again");
            }
        }
    }
}

#[test]
fn floats_keep_zeros_signs_range_order_and_places_and_do_not_drift() {
    check_random_cases::<f64>(1500, &[1.0, 1.0, 1.0, 100.0, 1e-3, 1e13, 1e-200, 1e250]);
    check_random_cases::<f32>(600, &[1.0, 1.0, 100.0, 1e-3, 1e25]);
}

#[test]
fn integers_keep_zeros_signs_range_and_order_and_do_not_drift() {
    check_random_cases::<i64>(300, &[1.0, 100.0, 1e9, 1e17]);
    check_random_cases::<u64>(200, &[1.0, 100.0, 1e17]);
    check_random_cases::<i16>(150, &[1.0, 100.0]);
    check_random_cases::<u8>(150, &[1.0, 5.0]);
}

#[test]
fn errors_average_out_on_noise() {
    for seed in 0..300 {
        let random = &mut StdRng::seed_from_u64(seed);
        let errors = random_errors(random, 1.0, 1 + seed as usize % 2);
        let spread = errors[0] * [0.1, 0.3, 1.0, 10.0].choose(random).unwrap();
        let level = errors[0] * random.random_range(20.0..40.0);
        let unit = *[1e3, 1e6, 1e15].choose(random).unwrap();
        let mut noise = || (0..4).map(|_| random.random_range(-1.0..1.0)).sum::<f64>();
        let values: Vec<f64> = (0..9000).map(|_| ((level + spread * noise()) * unit).round() / unit).collect();
        let encoded = checked(&values, &errors, &Options::default());
        for (layers, &error) in (1..).zip(&errors).filter(|_| spread * unit >= 2.0) {
            let decoded = decode_level::<f64>(&encoded, layers, values.len());
            let bias = values.iter().zip(&decoded).map(|(a, b)| b - a).sum::<f64>() / values.len() as f64;
            assert!(bias.abs() <= 0.1 * error, "seed {seed} at {error} of {errors:?}: {}", bias / error);
        }
    }
}

#[test]
fn a_bound_that_ends_on_a_step_gets_wide_cells_where_floats_allow() {
    let random = &mut StdRng::seed_from_u64(0);
    let mut noise = || (0..4).map(|_| random.random_range(-60.0..60.0)).sum::<f64>().round();
    let values: Vec<f64> = (0..30_000).map(|_| (40.0 + noise()) / 10.0).collect();
    for error in [0.1, 0.2, 0.3] {
        let [on_step, just_under] = [error, 0.999 * error].map(|error| checked_size(&values, &[error]) as f64);
        assert!(on_step < 0.99 * just_under, "{error}: {on_step} against {just_under}");

        let decoded = decode_level::<f64>(&checked(&values, &[error], &Options::default()), 1, values.len());
        assert_faithful(&values, &decoded, "fitted");
        assert_places(&decoded, 1, error, "fitted");
        assert!(decode_level::<f64>(&checked(&decoded, &[error], &Options::default()), 1, values.len()) == decoded);
    }
}

#[test]
fn a_saturated_sensor_still_reads_its_limit() {
    let humidity: Vec<f64> =
        series("smooth", 20_000, 1).iter().map(|swing| (950.0 + 40.0 * swing).round().min(1000.0) / 10.0).collect();
    for error in [0.1, 0.3, 0.75, 1.0] {
        let decoded = decode_level::<f64>(&checked(&humidity, &[error], &Options::default()), 1, humidity.len());
        assert!(humidity.iter().zip(&decoded).all(|(&value, &decoded)| value < 100.0 || decoded == 100.0), "{error}");
    }
}

#[test]
fn stable_values_keep_zeros_signs_and_range_and_never_leave_the_first_bound() {
    fn check<T: Number + Sample>(scale: f64) {
        let options = Options::default().stable(true);
        for seed in 0..100 {
            let random = &mut StdRng::seed_from_u64(seed);
            let (first, _) = readings::<T>(random, 200, scale);
            let errors = random_errors(random, scale, 1);
            let mut kept = first.clone();
            for round in 0..4 {
                let values = [kept, readings::<T>(random, 1 + 100 * round, scale).0].concat();
                kept = decode_level(&checked(&values, &errors, &options), 1, values.len());
                assert_faithful(&values, &kept, &format!("seed {seed}"));
                kept.truncate(first.len());
                assert!(first.iter().zip(&kept).all(|(a, &b)| a.distance(b) <= errors[0]), "seed {seed}");
            }
        }
    }
    check::<f64>(1.0);
    check::<f32>(1.0);
    check::<u8>(3.0);
    check::<u64>(100.0);
}

#[test]
fn pointwise_bounds_hold_for_each_value_and_are_faithful() {
    fn check<T: Number + Sample>(cases: u64, scales: &[f64]) {
        let options = Options::default().pointwise(true);
        for seed in 0..cases {
            let random = &mut StdRng::seed_from_u64(seed);
            let rows = *[2, 24, 1500].choose(random).unwrap();
            let scale = *scales.choose(random).unwrap();
            let (values, places) = readings::<T>(random, rows, scale);
            let fractions =
                *[&[0.001][..], &[0.05], &[2.0], &[1e-6], &[0.01, 0.001, 0.0], &[0.3, 1e-12]].choose(random).unwrap();
            let encoded = |values: &[T]| encode(Series::new(values), &bounds(fractions), &options).unwrap();
            let first = encoded(&values);
            let case = format!("{} seed {seed} at {fractions:?}", std::any::type_name::<T>());
            for (layers, fraction) in (1..).zip(fractions) {
                let decoded = decode_level::<T>(&first, layers, rows);
                let allowed = |value: &T| (fraction * value.to_f64().abs()).min(first.layers[layers - 1].error);
                assert!(
                    values.iter().zip(&decoded).all(|(value, &back)| value.distance(back) <= allowed(value)),
                    "{case}"
                );
                assert_faithful(&values, &decoded, &case);
                places.inspect(|&places| assert_places(&decoded, places, f64::MAX, &case));
                assert!(
                    fractions.len() > 1 || decode_level::<T>(&encoded(&decoded), 1, rows) == decoded,
                    "{case}: drift"
                );
            }
        }
    }
    check::<f64>(500, &[1.0, 1.0, 1e4, 1e-30, 1e-300, 1e298]);
    check::<f32>(200, &[1.0, 1e4, 1e-20, 1e-38]);
    check::<i64>(100, &[1.0, 1e4, 1e17]);
    check::<u16>(50, &[1.0, 500.0]);
}

#[test]
fn a_pointwise_bound_costs_about_what_the_logarithms_would() {
    let logarithms = series("smooth", 20_000, 3);
    let values: Vec<f64> = logarithms.iter().map(|logarithm| logarithm.exp()).collect();
    let size = |encoded: Encoded| encoded.layers[0].bytes.len() as f64;
    let pointwise = size(encode(Series::new(&values), &bounds(&[0.02]), &Options::default().pointwise(true)).unwrap());
    let absolute = size(checked(&logarithms, &[0.02], &Options::default()));
    assert!(pointwise < absolute + 0.5 * 20_000.0 / 8.0, "{pointwise} bytes against {absolute}");
}

#[test]
fn fill_values_are_exact_and_nothing_else_decodes_to_one() {
    for seed in 0..300 {
        let random = &mut StdRng::seed_from_u64(seed);
        let (mut values, _) = readings::<f64>(random, 1000, 1.0);
        let fills = [*[0.0, 20.0, values[7].round()].choose(random).unwrap(), -9999.0];
        values[100..700].fill(-9999.0);
        let options = Options::default().stable(seed % 3 == 1).pointwise(seed % 3 == 2);
        let errors = random_errors(random, 1.0, 1 + seed as usize % 2);
        let encoded = encode(Series::new(&values).fills(&fills), &bounds(&errors), &options).unwrap();
        for layers in 0..=errors.len() {
            let decoded = decode_level::<f64>(&encoded, layers, values.len());
            let is_right =
                |(value, back): (&f64, &f64)| value == back || !fills.contains(value) && !fills.contains(back);
            assert!(values.iter().zip(&decoded).all(is_right), "seed {seed}");
        }
    }
}

#[test]
fn each_segment_knows_its_error_and_its_residual_sum() {
    fn check<T: Number + Sample>(scales: &[f64]) {
        for seed in 0..80 {
            let random = &mut StdRng::seed_from_u64(seed);
            let rows = *[1, 3, 700, 9000].choose(random).unwrap();
            let scale = *scales.choose(random).unwrap();
            let (values, _) = readings::<T>(random, rows, scale);
            let missing: crate::BitVec = (0..rows).map(|row| seed % 2 == 0 && row % 97 > 90).collect();
            let base = if seed % 3 == 0 { BaseError::Within(Bound::new(scale).unwrap()) } else { BaseError::Auto };
            let encoded =
                encode(Series::new(&values).missing(&missing), &[Bound::EXACT], &Options::default().base(base))
                    .unwrap();
            let decoded = decode_level::<T>(&encoded, 0, rows);
            let segments = base_accuracy(encoded.base.view(), rows).unwrap();
            assert!(segments.iter().flat_map(|segment| segment.rows.clone()).eq(0..rows));
            for segment in segments {
                let signed = |row: usize| {
                    values[row].distance(decoded[row]) * if values[row] < decoded[row] { -1.0 } else { 1.0 }
                };
                let residuals: Vec<f64> = segment.rows.clone().filter(|&row| !missing[row]).map(signed).collect();
                let (low, high) = segment.residual_sum;
                assert!(residuals.iter().all(|residual| residual.abs() <= segment.error), "seed {seed}");
                assert!((low..=high).contains(&residuals.iter().sum()), "seed {seed}");
                assert!(high - low <= 0.26 * segment.error * segment.rows.len() as f64, "seed {seed}");
            }
        }
    }
    check::<f64>(&[1.0, 1e-100, 1e100]);
    check::<f32>(&[1.0]);
    check::<i64>(&[10.0, 1e15]);
}
