use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::generated::{KINDS, series};
use super::{bounds, checked, checked_size, decode_level};
use crate::coding::stream::read;
use crate::encoder::integers::write;
use crate::support::number::Number;
use crate::support::simd::FORCE_PORTABLE;
use crate::support::wire::Cursor;
use crate::{BaseError, Bound, Mode, Options};

fn random_errors(random: &mut StdRng, scale: f64) -> Vec<f64> {
    let choices = [1e300, 30.0, 1.0, 0.3, 0.01, 0.0075, 0.005, 1e-4, 1e-7, 1e-14, 1e-300, 0.0];
    let count = random.random_range(1..4);
    let mut errors: Vec<f64> =
        choices.choose_multiple(random, count).map(|error| (error * scale).min(f64::MAX)).collect();
    errors.sort_by(|a, b| b.total_cmp(a));
    errors.dedup();
    errors
}

fn check_random_cases<T: Number + crate::Sample>(cases: u64, scales: &[f64]) {
    for seed in 0..cases {
        let mut random = StdRng::seed_from_u64(seed);
        let rows = *[0, 1, 2, 9, 33, 257, 700, 2049, 5000].choose(&mut random).unwrap();
        let scale = *scales.choose(&mut random).unwrap();
        let values = series(KINDS[seed as usize % KINDS.len()], rows, seed);
        let mut values: Vec<T> = values.iter().map(|value| T::nearest(value * scale)).collect();
        for _ in 0..rows.min(*[0, 0, 1, 50, 5000].choose(&mut random).unwrap()) {
            let ordinal = *[random.random(), random.random(), i64::MIN, i64::MAX, -1, 0].choose(&mut random).unwrap();
            values[random.random_range(0..rows)] = T::from_ordinal(ordinal);
        }
        let limit = random_errors(&mut random, scale)[0];
        let base = if seed % 4 == 0 { BaseError::Within(Bound::new(limit).unwrap()) } else { BaseError::Auto };
        let options = Options::default().base(base).stable(seed % 7 == 0);
        let encoded = checked(&values, &random_errors(&mut random, scale), &options);
        assert!(base == BaseError::Auto || encoded.base.error <= limit, "seed {seed}");
    }
}

#[test]
fn every_level_keeps_its_bound_for_floats() {
    check_random_cases::<f64>(900, &[1.0, 1.0, 1.0, 1e-6, 1e12, 1e306, 1e-318]);
    check_random_cases::<f32>(450, &[1.0, 1.0, 1e-6, 1e7, 1e37, 1e-43]);
}

#[test]
fn every_level_keeps_its_bound_for_integers() {
    check_random_cases::<i64>(300, &[1.0, 1000.0, 1e9, 1e17]);
    check_random_cases::<u64>(150, &[1.0, 1000.0, 1e18]);
    check_random_cases::<i32>(60, &[1.0, 1e7]);
    check_random_cases::<u16>(60, &[1.0, 1000.0]);
    check_random_cases::<i8>(60, &[1.0, 5.0]);
}

#[test]
fn integer_streams_of_every_width_round_trip() {
    let mut random = StdRng::seed_from_u64(1);
    for (bits, rows) in (1..=64).zip([40, 2049, 3001, 9000].into_iter().cycle()) {
        for is_walk in [false, true] {
            let mut value = random.random::<i64>();
            let mut next = |_| {
                let step = if random.random_bool(0.3) { 0 } else { random.random::<i64>() >> (64 - bits) };
                value = if is_walk { value.wrapping_add(step) } else { step };
                value
            };
            let (values, mut bytes) = ((0..rows).map(&mut next).collect::<Vec<_>>(), Vec::new());
            write(&values, &mut bytes);
            assert_eq!(read(&mut Cursor::new(&bytes), rows).unwrap(), values, "{bits} bits");
        }
    }
}

#[test]
fn the_scalar_path_gives_the_same_bytes_and_values() {
    // These lengths reach 8, 16 and 32 lanes.
    for (kind, rows) in KINDS.into_iter().map(|kind| (kind, 6000)).chain([("seismic", 20_001), ("seismic", 70_003)]) {
        let values = series(kind, rows, 2);
        let best = (rows == 6000).then_some((&[0.1, 0.0][..], Mode::Best));
        for (errors, mode) in [(&[0.0][..], Mode::Fast), (&[0.1, 0.001, 0.0], Mode::Fast)].into_iter().chain(best) {
            let [vector, scalar] = [false, true].map(|is_portable| {
                FORCE_PORTABLE.set(is_portable);
                let encoded = checked(&values, errors, &Options::default().mode(mode));
                (decode_level::<f64>(&encoded, 0, rows), decode_level::<f64>(&encoded, 1, rows), encoded)
            });
            assert!(vector == scalar, "{kind} at {errors:?}");
        }
    }
}

#[test]
fn stable_values_do_not_move_when_encoded_again_among_others() {
    let options = Options::default().stable(true);
    for (kind, error) in KINDS.into_iter().zip([0.01, 0.3, 1e-4].into_iter().cycle()) {
        let once = decode_level::<f64>(&checked(&series(kind, 3000, 3), &[error], &options), 1, 3000);
        let mixed = [&once[..1500], &series("full precision", 1500, 4)].concat();
        assert_eq!(decode_level::<f64>(&checked(&mixed, &[error], &options), 1, 3000)[..1500], once[..1500], "{kind}");
    }
}

#[test]
fn stable_values_are_not_rounded_to_the_grid_of_their_neighbours() {
    let mut values: Vec<f64> = (0..3000).map(|row| f64::from(row) / 100.0).collect();
    (values[5], values[7]) = (1e5, 0.07 + 5e-13);
    let encoded = checked(&values, &[1e-12], &Options::default().stable(true));
    assert_eq!(decode_level::<f64>(&encoded, 1, 3000)[7], values[7]);
}

#[test]
fn a_bound_finer_than_the_data_costs_no_more_than_lossless() {
    for kind in KINDS {
        let values = series(kind, 20_000, 5);
        let lossless = checked_size(&values, &[0.0]);
        assert!(checked_size(&values, &[1e-300]) <= lossless, "{kind}");
        assert!(checked_size(&values, &[1e-9]) <= lossless + lossless / 50, "{kind}");
    }
}

#[test]
fn held_values_keep_the_bound_up_to_the_edges_of_each_type() {
    fn check<T: Number + crate::Sample>(scale: f64, shift: f64) {
        let values: Vec<T> =
            series("periodic", 20_000, 6).iter().map(|value| T::nearest(value * scale + shift)).collect();
        let plain = checked(&values, &[2.0 * scale], &Options::default().stable(true)).layers[0].bytes.len();
        let held = checked_size(&values, &[2.0 * scale]);
        assert!(held < plain, "{held} bytes held and {plain} plain, for {}", std::any::type_name::<T>());
    }
    check::<f64>(1e-200, 0.0);
    check::<f32>(1.0, 5000.0);
    check::<i8>(6.0, -150.0);
    check::<u64>(1e15, u64::MAX as f64 - 4e16);
    check::<i64>(1e15, i64::MIN as f64 - 1e16);
}

#[test]
fn a_guided_series_needs_its_guide() {
    let (values, mut decoded) = (series("seismic", 3000, 7), vec![0.0; 3000]);
    let guide: Vec<f64> = values.iter().map(|value| if value % 97.0 == 0.0 { f64::NAN } else { value + 0.7 }).collect();
    let encode = |guide| crate::encode(crate::Series::new(&values).guide(guide), &[Bound::EXACT], &Options::default());
    let (encoded, unrelated) = (encode(&guide).unwrap(), series("seismic", 3000, 8));
    let (base, layers) = (encoded.base.view(), [encoded.layers[0].view()]);
    assert!(encoded.is_guided && !encode(&unrelated).unwrap().is_guided);
    assert!(encode(&guide[1..]).is_err() && crate::decode(base, &layers, &mut decoded).is_err());
    crate::decode_guided(base, &layers, &guide, &mut decoded).unwrap();
    assert_eq!(decoded, values);
}

#[test]
fn bounds_must_run_from_coarse_to_fine() {
    let result = crate::encode(crate::Series::new(&[1.0]), &bounds(&[0.1, 0.2]), &Options::default());
    assert!(matches!(result, Err(crate::Error::InvalidArgument(_))));
}

#[test]
fn missing_rows_come_back_as_a_mask_and_their_values_are_ignored() {
    let missing: crate::BitVec = (0..3000).map(|row| row < 3 || row % 50 == 49).collect();
    let values: Vec<i64> = (0..3000).map(|row| if missing[row] { i64::MIN } else { 7 * row as i64 }).collect();
    let encoded =
        crate::encode(crate::Series::new(&values).missing(&missing), &[Bound::EXACT], &Options::default()).unwrap();
    let mut decoded = vec![1; 3000];
    let mask = crate::decode(encoded.base.view(), &[encoded.layers[0].view()], &mut decoded).unwrap();
    assert_eq!(mask, Some(missing));
    assert_eq!(decoded, values.iter().map(|&value| value.max(0)).collect::<Vec<_>>());
}

#[test]
fn segments_cover_the_rows_and_follow_the_values() {
    let values = series("smooth", 5000, 8);
    let encoded = checked(&values, &[0.0], &Options::default().base(BaseError::Within(Bound::new(0.5).unwrap())));
    let segments = crate::segments(encoded.base.view(), values.len()).unwrap();
    assert!(segments.iter().flat_map(|segment| segment.rows.clone()).eq(0..values.len()));
    for segment in segments {
        let mut offsets = (0..).map(f64::from).zip(&values[segment.rows.clone()]);
        assert!(offsets.all(|(offset, value)| (segment.value_after(offset) - value).abs() <= 0.5));
    }
}
