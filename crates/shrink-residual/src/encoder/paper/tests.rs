use rand::{Rng, SeedableRng, rngs::StdRng};

use super::{encode, runs};
use crate::coding::bwt::{BLOCK_LENGTH, MOST_SYMBOLS};
use crate::format1::paper::runs::Run;
use crate::format2::paper::{CODING, decode, segments};
use crate::support::number::Number;
use crate::support::wire::{Cursor, Put};
use crate::{BaseError, Block, Bound, Mode, Options, Series, layers_needed};

fn bounds(errors: &[f64]) -> Vec<Bound> {
    errors.iter().map(|&error| Bound::new(error).unwrap()).collect()
}

/// A generated wave with noise, at two decimal places.
fn readings(rows: u32) -> Vec<f64> {
    let mut random = StdRng::seed_from_u64(1);
    (0..rows)
        .map(|row| (1000.0 * (f64::from(row) / 90.0).sin() + random.random_range(0.0..9.0)).round() / 100.0)
        .collect()
}

/// Decodes each level from the base and that level alone, and checks its bound and its stated error.
fn round_trip<T: Number + crate::Sample>(values: &[T], errors: &[f64], options: &Options) -> (Block, Vec<Block>) {
    let bounds = bounds(errors);
    let (base, layers) = encode(values, &bounds, options).unwrap();
    let check = |layer: Option<&[u8]>, error: f64| {
        let mut decoded = vec![T::default(); values.len()];
        decode(&mut Cursor::new(&base.bytes), layer, &mut decoded).unwrap();
        assert!(decoded.iter().all(|value| value.to_f64().is_finite()));
        assert_eq!(values.iter().zip(&decoded).map(|(a, &b)| a.distance(b)).fold(0.0, f64::max), error);
        decoded
    };
    check(None, base.error);
    for (layer, bound) in layers.iter().zip(bounds) {
        let decoded = check((!layer.bytes.is_empty()).then_some(&layer.bytes), layer.error);
        assert!(values.iter().zip(decoded).all(|(value, decoded)| value.is_met_by(decoded, bound)), "at {bound}");
    }
    (base, layers)
}

fn holds_at_every_bound<T: Number + crate::Sample>(values: &[T]) {
    let fixed = bounds(&[1e308, 1.0, 0.0]).into_iter().map(BaseError::Within);
    for base in fixed.chain([BaseError::Auto]) {
        round_trip(values, &[1e300, 1.5, 0.1, 0.0005, 1e-7, 1e-300, 0.0], &Options::default().base(base));
    }
}

#[test]
fn bounds_hold_on_hard_inputs() {
    let mut random = StdRng::seed_from_u64(2);
    (0..10).chain([500]).for_each(|rows| holds_at_every_bound(&readings(rows)));
    holds_at_every_bound(&[1.7e308, -1.7e308, f64::MAX, f64::MIN, 0.0, 1.0]);
    holds_at_every_bound(&[5e-324, 0.0, -0.0, 1.5e-323]);
    holds_at_every_bound(&[0.25, -0.0, 20.001, 9.96921e36]);
    holds_at_every_bound(&[3e38f32, -3e38, 1e-45, 16_777_218.0]);
    holds_at_every_bound(&[i64::MIN, i64::MAX, 9_007_199_254_740_993, 0]);
    holds_at_every_bound(&[u64::MAX, u64::MAX - 3, u64::MAX - 1000]);
    holds_at_every_bound(&(0..300).map(|_| random.random()).collect::<Vec<i8>>());
    holds_at_every_bound(&(0..300).map(|_| f64::from_bits(random.random::<u64>() & !(1 << 52))).collect::<Vec<_>>());
}

#[test]
fn layers_have_step_epsilon_and_are_dropped_where_the_base_suffices() {
    let (base, layers) = round_trip(&readings(5000), &[2.0, 0.1, 0.0], &Options::default());
    assert!((0.5..2.0).contains(&base.error));
    assert!(layers[0].bytes.is_empty());
    assert!((0.049..0.050_001).contains(&layers[1].error));
    // Exact residuals are hundredths, under 200 either way: nine bits at most.
    assert!(layers[2].bytes.len() < 5000 * 9 / 8);
}

fn run_round_trip(values: &[i64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    runs::write(values, &mut bytes);
    let mut decoded = vec![0; values.len()];
    let run = Run::take(&mut Cursor::new(&bytes), values.len(), &CODING).unwrap();
    run.update(&mut decoded, <[i64]>::copy_from_slice).unwrap();
    assert!(decoded == values);
    bytes
}

#[test]
fn integers_survive_at_every_width() {
    let mut random = StdRng::seed_from_u64(3);
    for shift in 0..64 {
        let values: Vec<i64> = (0..300).map(|_| random.random::<i64>() >> shift).collect();
        run_round_trip(&values);
        run_round_trip(&values.repeat(2));
    }
    run_round_trip(&[i64::MIN, i64::MAX, i64::MIN]);
    for symbols in [MOST_SYMBOLS as i64, MOST_SYMBOLS as i64 + 1] {
        run_round_trip(&(0..2 * symbols).map(|place| place / 2).collect::<Vec<_>>());
    }
}

#[test]
fn the_transform_finds_which_integers_follow_which() {
    let mut random = StdRng::seed_from_u64(4);
    let phrase: Vec<i64> = (0..200).map(|_| random.random()).collect();
    // Their frequencies alone would ask for over seven bits each.
    assert!(run_round_trip(&phrase.repeat(500)).len() < 100_000 * 2 / 8);
}

#[test]
fn bytes_do_not_depend_on_the_number_of_threads() {
    // Two blocks, with a patch in each: no decimal unit reaches a third.
    let mut values = vec![0.5; BLOCK_LENGTH - 100];
    values.extend(readings(2000));
    values[7] = 1.0 / 3.0;
    values[BLOCK_LENGTH + 7] = 1.0 / 3.0;
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| round_trip(&values, &[0.0], &Options::default()))
    });
    assert!(one == three);
}

#[test]
fn a_base_whose_segments_start_in_one_row_is_refused() {
    // Five runs of ones claim a line for each row, and the sixth starts them all in row 1.
    let rows = 4 * BLOCK_LENGTH;
    let mut bytes = Vec::new();
    bytes.put_f64(1.0);
    bytes.put_count(rows);
    let block = runs::write_block(&[1]);
    (0..6 * 4).for_each(|_| bytes.put_section(&block));
    let refusal = crate::Error::Damaged("the base's lines do not cover the rows");
    assert_eq!(segments(&mut Cursor::new(&bytes), rows), Err(refusal));
}

#[test]
fn damage_never_panics_and_truncation_is_an_error() {
    let mut values = readings(200);
    let (base, layers) = encode(&values, &[Bound::EXACT], &Options::default()).unwrap();
    let whole = [base.bytes, layers[0].bytes.clone()];
    for block in 0..2 {
        for at in 0..whole[block].len() {
            let mut damaged = whole.clone();
            for flip in [0x01, 0x80, 0x7e] {
                damaged[block][at] ^= flip;
                let _ = decode(&mut Cursor::new(&damaged[0]), Some(&damaged[1]), &mut values);
            }
            damaged[block] = whole[block][..at].to_vec();
            assert!(decode(&mut Cursor::new(&damaged[0]), Some(&damaged[1]), &mut values).is_err());
        }
    }
}

#[test]
fn options_that_cannot_be_met_are_refused() {
    for options in
        [Options::default().lambda(f64::NAN), Options::default().lambda(-1.0), Options::default().stable(true)]
    {
        assert!(matches!(encode(&[1.0], &[], &options), Err(crate::Error::InvalidArgument(_))));
    }
}

#[test]
fn each_layer_decodes_alone_with_its_holes() {
    let mut values = readings(1000);
    (values[0], values[400], values[999]) = (f64::NAN, f64::INFINITY, f64::NAN);
    let bounds = bounds(&[5.0, 0.1, 0.0]);
    let encoded = crate::encode(Series::new(&values), &bounds, &Options::default().mode(Mode::Paper)).unwrap();
    let codecs: Vec<u8> = encoded.layers.iter().map(|layer| layer.codec).collect();
    assert_eq!(layers_needed(&codecs), 2..3);
    assert_eq!(crate::segments(encoded.base.view(), 1000).unwrap().last().unwrap().rows.end, 1000);
    for (layer, bound) in encoded.layers.iter().zip(bounds) {
        let mut decoded = vec![0.0f64; 1000];
        crate::decode(encoded.base.view(), &[layer.view()], &mut decoded).unwrap();
        assert!(values.iter().zip(decoded).all(|(a, b)| a.to_bits() == b.to_bits() || a.is_met_by(b, bound)));
    }
}
