//! The entropy coders by themselves, under models that a search would seldom choose.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::contexts::{self, Contexts, Cuts, Scale};
use super::range::{Decoder, Encoder, MAX_RAW_BITS, RangeCoder};
use super::tables::{FIELD_BITS, FIELD_MASK, Tables};
use super::{Classes, Model, PRECISIONS, Symbols, short, token};
use crate::coding::lanes::Transposed;
use crate::support::simd::FORCE_PORTABLE;
use crate::support::wire::Cursor;

const ONE_CONTEXT: Contexts = Contexts {
    scale: Scale { floor: 0, coarseness: 3 },
    first_step: 0,
    inertia: 3,
    recent: Cuts(0),
    held: Cuts(0),
    by_sign: false,
    by_zero: false,
};

/// The bytes of `residuals` under `model`, whose tables are counted here.
fn encode(residuals: &Transposed, classes: Option<Classes>, mut model: Model) -> Vec<u8> {
    let row_length = token::limit(model.mantissa_bits);
    let contexts = model.contexts.count() * classes.map_or(1, |classes| classes.count);
    let of_rows = contexts::symbols(residuals, classes, &model.contexts, model.mantissa_bits, row_length);
    let mut counts = vec![0; contexts * row_length];
    of_rows.values().iter().for_each(|&symbol| counts[symbol as usize] += 1);
    model.tables = Tables::new(&counts, row_length);
    let symbols = Symbols { of_rows, contexts: (0..contexts).collect(), tokens: (0..row_length).collect() };
    let mut bytes = Vec::new();
    super::write(residuals, &model, &symbols, &mut bytes);
    bytes
}

fn decode(bytes: &[u8], classes: Option<Classes>, shape: &Transposed) -> crate::Result<Vec<i32>> {
    let mut cursor = Cursor::new(bytes);
    let mut residuals = shape.like();
    let model = Model::read(&mut cursor, classes.map_or(0, |classes| classes.count))?;
    model.read_residuals(&mut cursor, classes, None, &mut residuals)?;
    cursor.finish()?;
    Ok(residuals.values().to_vec())
}

fn plain_model(mantissa_bits: i32, precision: i32) -> Model {
    let few_raw_bits = 16 - precision;
    let tables = Tables::new(&[], 1);
    Model { contexts: ONE_CONTEXT, uses_classes: false, mantissa_bits, precision, few_raw_bits, tables }
}

/// Of up to so many bits, with many zeros and the extremes.
fn residual(random: &mut StdRng, bits: u32) -> i64 {
    let any = random.random::<i64>();
    let residual = *[0, 0, any, any, any >> random.random_range(0..64), i64::MIN, i64::MAX].choose(random).unwrap();
    residual >> (64 - bits)
}

#[test]
fn a_token_and_its_raw_bits_give_back_the_residual() {
    for mantissa_bits in 0..=3 {
        let powers = (0..32).flat_map(|bits| [-1, 0, 1].map(|offset| (1i32 << bits).wrapping_add(offset)));
        for residual in powers.flat_map(|power| [power, !power]).chain(-300..300) {
            let (head, raw_bits) = token::parts(token::token_of(residual, mantissa_bits), mantissa_bits);
            assert_eq!(head, residual >> raw_bits, "{residual} with {mantissa_bits} bits");
            assert!((-16..16).contains(&head));
        }
    }
}

#[test]
fn a_table_shares_all_slots_among_exactly_the_tokens_that_occur() {
    let mut random = StdRng::seed_from_u64(1);
    for (case, precision) in (0..300).zip(PRECISIONS.cycle()) {
        let most_bits = [1, 8, 31][case % 7 % 3];
        let share = [0.02, 0.5, 1.0][case % 5 % 3];
        let mut count =
            |token| u32::from(token == case % 240 || random.random_bool(share)) << random.random_range(0..most_bits);
        let counts: Vec<u32> = (0..240).map(&mut count).collect();
        let mut bytes = Vec::new();
        Tables::new(&counts, counts.len()).write(&mut bytes);
        let codes = &Tables::read(&mut Cursor::new(&bytes), 1, counts.len()).unwrap().codes(precision, 2)[0];
        let mut next_slot = 0;
        for token in (0..counts.len()).filter(|&token| counts[token] > 0) {
            assert_eq!(codes[token] >> FIELD_BITS & FIELD_MASK, next_slot, "case {case}");
            next_slot += (codes[token] & FIELD_MASK) + 1;
        }
        assert_eq!(next_slot, 1 << precision, "case {case}");
    }
}

#[test]
fn residuals_come_back_under_any_model_and_the_portable_code_writes_the_same_bytes() {
    for seed in 0..400 {
        let mut random = StdRng::seed_from_u64(seed);
        let lanes = *[8, 16, 32].choose(&mut random).unwrap();
        let rows = *[1, 7, 32, 33, 500, 3000].choose(&mut random).unwrap();
        let mantissa_bits = random.random_range(0..=3);
        let bits = random.random_range(1..=if mantissa_bits == 3 { 18 } else { 32 });
        let residuals = Transposed::of(&(0..rows).map(|_| residual(&mut random, bits)).collect::<Vec<_>>(), lanes);
        let of_rows = Transposed::of(&(0..rows).map(|_| random.random_range(0..2)).collect::<Vec<_>>(), lanes);
        let classes = random.random::<bool>().then_some(Classes { of_rows: &of_rows, count: 2 });
        let mut cuts =
            || Cuts((0..random.random_range(0..4)).fold(0, |cuts, _| cuts | 1 << random.random_range(0..15)));
        let contexts = Contexts {
            recent: cuts(),
            held: cuts(),
            scale: Scale { floor: random.random_range(0..64), coarseness: random.random_range(0..4) },
            first_step: random.random_range(0..16),
            inertia: random.random_range(0..16),
            by_sign: random.random(),
            by_zero: random.random(),
        };
        let precision = random.random_range(PRECISIONS);
        let few_raw_bits = *[0, 2, 16 - precision].choose(&mut random).unwrap();
        let [own, portable] = [false, true].map(|is_portable| {
            FORCE_PORTABLE.set(is_portable);
            let plain = plain_model(mantissa_bits, precision);
            let bytes =
                encode(&residuals, classes, Model { contexts, uses_classes: classes.is_some(), few_raw_bits, ..plain });
            assert_eq!(decode(&bytes, classes, &residuals).unwrap(), residuals.values(), "seed {seed}");
            bytes
        });
        assert_eq!(own, portable, "seed {seed}");
    }
}

/// Sizes that halve in number with each step of 1 have an entropy of two bits, and a sign adds one.
fn geometric(rows: usize) -> Vec<i64> {
    let mut random = StdRng::seed_from_u64(2);
    (0..rows)
        .map(|_| i64::from(random.random::<u32>().leading_zeros() + 1) * [1, -1].choose(&mut random).unwrap())
        .collect()
}

#[test]
fn both_coders_come_close_to_the_entropy() {
    let residuals = geometric(100_000);
    let in_lanes = encode(&Transposed::of(&residuals, 32), None, plain_model(3, 11));
    let mut adaptive = Vec::new();
    short::write(&residuals, 1, &mut adaptive);
    for bytes in [in_lanes, adaptive] {
        let bits = 8.0 * bytes.len() as f64 / residuals.len() as f64;
        assert!((2.98..3.04).contains(&bits), "{bits} bits");
    }
}

#[test]
fn damaged_residuals_never_panic_and_cut_ones_are_refused() {
    let residuals = Transposed::of(&geometric(600), 16);
    let bytes = encode(&residuals, None, plain_model(1, 10));
    let mut refusals = 0;
    for place in 0..bytes.len() {
        assert!(decode(&bytes[..place], None, &residuals).is_err(), "cut at {place}");
        for bit in 0..8 {
            let mut damaged = bytes.clone();
            damaged[place] ^= 1 << bit;
            refusals += usize::from(decode(&damaged, None, &residuals).is_err());
        }
    }
    // Raw bits change unnoticed, and so do tokens of the same frequency.
    assert!(refusals > bytes.len(), "{refusals} refusals");
}

#[test]
fn a_range_code_ends_by_itself_whatever_follows() {
    for seed in 0..3000 {
        let mut random = StdRng::seed_from_u64(seed);
        // Unlikely zeros and full raw bits push the interval to its top, and so make long carries.
        let mut symbol = |_| {
            let of_one = *[32, 65504, random.random_range(32..65504)].choose(&mut random).unwrap();
            let count = random.random_range(0..=MAX_RAW_BITS);
            let bits = *[u64::MAX, random.random()].choose(&mut random).unwrap() & ((1 << count) - 1);
            (of_one, random.random_bool(0.2), count, bits)
        };
        let symbols: Vec<_> = (0..seed % 40).map(&mut symbol).collect();
        let mut bytes = vec![0xff];
        let mut encoder = Encoder::new(&mut bytes);
        for &(of_one, bit, count, bits) in &symbols {
            encoder.bit(of_one, bit);
            encoder.raw(count, bits);
        }
        encoder.finish();
        assert_eq!(bytes.remove(0), 0xff, "a carry left the stream");
        for after in [&[][..], &[0xff; 8]] {
            let followed = [&bytes, after].concat();
            let mut decoder = Decoder::new(&followed);
            for &(of_one, bit, count, bits) in &symbols {
                assert_eq!((decoder.bit(of_one, false), decoder.raw(count, 0)), (bit, bits), "seed {seed}");
            }
            assert_eq!(decoder.length(), bytes.len(), "seed {seed}");
        }
    }
}

#[test]
fn short_residuals_of_every_width_come_back_from_any_first_length() {
    let mut random = StdRng::seed_from_u64(3);
    for bits in 1..=64 {
        let residuals: Vec<i64> = (0..200).map(|_| residual(&mut random, bits)).collect();
        for first_length in [1, bits, 64] {
            let mut bytes = Vec::new();
            short::write(&residuals, first_length, &mut bytes);
            let mut cursor = Cursor::new(&bytes);
            let mut decoded = vec![0; residuals.len()];
            short::read(&mut cursor, first_length, &mut decoded).unwrap();
            assert!(cursor.is_empty() && decoded == residuals, "{bits} bits from {first_length}");
        }
    }
}
