//! Generated integers that call for each kind of stream and refinement. Each must be chosen, and come back.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::{Places, encode_integers, write_refinement};
use crate::coding::refine::{self, Cells, method};
use crate::coding::stream::{self, tag};
use crate::decode_integers;
use crate::model::lattice::{Lattice, Whole};
use crate::support::simd::FORCE_PORTABLE;
use crate::support::wire::Cursor;

fn generate(rows: usize, mut next: impl FnMut(&mut StdRng, usize) -> i64) -> Vec<i64> {
    let mut random = StdRng::seed_from_u64(rows as u64);
    (0..rows).map(|row| next(&mut random, row)).collect()
}

fn walk(rows: usize, reach: i64) -> Vec<i64> {
    let mut level = 0;
    generate(rows, |random, _| {
        level += random.random_range(-reach..=reach);
        level
    })
}

/// A noisy oscillator, which a filter predicts far better than the last value does.
fn smooth(rows: usize) -> Vec<i64> {
    let mut swing = [0.0f64; 2];
    generate(rows, |random, _| {
        swing = [1.98 * swing[0] - 0.99 * swing[1] + random.random_range(-3.0..3.0), swing[0]];
        swing[0].round() as i64
    })
}

/// A few readings `gap` apart, of which one is new in two rows of five.
fn recurring(rows: usize, gap: i64) -> Vec<i64> {
    let mut readings = [0; 3];
    generate(rows, |random, _| {
        let which = random.random_range(0..3);
        if random.random_bool(0.4) {
            readings[which] = which as i64 * gap + random.random_range(0..gap);
        }
        readings[which]
    })
}

/// What `code` gives, which must be the same with the portable kernels.
fn on_both_paths(code: impl Fn() -> Vec<u8>) -> Vec<u8> {
    let [portable, own] = [true, false].map(|is_portable| {
        FORCE_PORTABLE.set(is_portable);
        code()
    });
    assert!(own == portable, "the portable code writes other bytes");
    own
}

/// Changes one byte at a time, most often near the start. `read` must not panic, and must refuse some.
fn damage(bytes: &[u8], read: impl Fn(&[u8]) -> bool) {
    let mut random = StdRng::seed_from_u64(0);
    let is_refused = |attempt: &usize| {
        let mut damaged = bytes.to_vec();
        damaged[random.random_range(0..bytes.len().min(8 << (attempt % 12)))] = random.random();
        !read(&damaged)
    };
    assert!((0..100).filter(is_refused).count() > 0);
}

#[test]
fn each_kind_of_stream_is_chosen_where_it_fits() {
    let cycle = generate(97, |random, _| random.random_range(0..1000));
    let steps = walk(9000, 20);
    let cases = [
        (tag::ZEROS, vec![0; 50]),
        (tag::CONSTANT, vec![-7; 50]),
        (tag::LIST, vec![3, 1 << 40]),
        (tag::SCALED, walk(24, 9).iter().map(|value| value * 1000 + 1).collect()),
        (tag::DIFFERENCES, generate(24, |_, row| 1_700_000_000 + 600 * row as i64)),
        (tag::RUNS, generate(9000, |_, row| steps[row / 500])),
        (tag::RANKS, generate(9000, |random, _| cycle[random.random_range(0..9)].pow(3))),
        (tag::RANKS, generate(9000, |random, row| cycle[row / 30 % 3] * 50 + random.random_range(0..6))),
        (tag::COPIES, generate(9000, |_, row| steps[row % 1500])),
        (tag::CHANNELS, generate(9000, |_, row| [steps[row / 3], 55, 1 << 20][row % 3])),
        (tag::SPLIT, generate(3000, |random, _| random.random())),
        (tag::WIDE, walk(5000, 1 << 16).iter().zip(0..).map(|(value, row)| value + (row << 22)).collect()),
        (tag::RETURNS, recurring(9000, 1 << 21)),
        (tag::LONG, walk(2049, 20)),
        (tag::LONG, walk(12_001, 20)),
        (tag::LONG, smooth(50_003)),
    ];
    for (expected, values) in cases {
        let bytes = on_both_paths(|| {
            let bytes = encode_integers(&values);
            assert!(decode_integers(&bytes, values.len()).unwrap() == values, "tag {expected}");
            bytes
        });
        assert_eq!(bytes[0], expected, "{} values", values.len());
        damage(&bytes, |damaged| decode_integers(damaged, values.len()).is_ok());
    }
}

#[test]
fn a_short_stream_takes_little_more_than_its_residuals() {
    let noise = generate(24, |random, _| 1000 + random.random_range(0..64));
    let counter = generate(24, |random, row| 1000 * row as i64 + random.random_range(0..32));
    // Each has six bits of noise a value, or 18 bytes.
    for (kind, values, most_bytes) in [(1, walk(24, 31), 23), (2, noise, 24), (3, counter, 27)] {
        let bytes = encode_integers(&values);
        assert_eq!(decode_integers(&bytes, values.len()).unwrap(), values);
        assert!(bytes[0] / tag::SHORT == kind && bytes.len() <= most_bytes, "kind {kind}: {bytes:?}");
    }
}

#[test]
fn each_method_of_refinement_is_chosen_where_it_fits() {
    let gaps: Vec<i64> = walk(20_000, 3).iter().map(|count| count * 37 + count * count % 5).collect();
    let season = generate(200, |random, _| random.random_range(0..400));
    // The method, whether there is a dictionary, the width of a cell, and the fine indices.
    let cases = [
        (method::RAW, false, 1000, walk(300, 5000)),
        (method::RAW, false, 1 << 58, generate(20_000, |random, _| random.random::<i64>() >> 1)),
        (method::RAW_LANES, false, 2, walk(20_001, 500)),
        (method::RAW_LANES, false, 3 << 20, generate(17_000, |random, _| random.random::<i32>().into())),
        (method::REPEATS, false, 1 << 40, recurring(9000, 1 << 44)),
        (method::GUESSED, false, 1 << 20, recurring(20_000, 1 << 24)),
        (method::GUESSED, false, 10, walk(30_003, 1)),
        (method::GUESSED, false, 100, smooth(9000)),
        (method::GUESSED, false, 20, generate(30_000, |random, row| season[row % 200] + random.random_range(0..2))),
        (method::GUESSED, true, 1000, gaps),
    ];
    for (expected, has_dictionary, step, fine) in cases {
        let case = format!("method {expected} in cells of {step}");
        let coarse_lattice = Lattice::Whole(Whole { step, phase: 0, centre: 0 });
        let fine_lattice = Lattice::Whole(Whole::EXACT);
        let coarse = coarse_lattice.indices(&fine);
        let coarse_bytes = encode_integers(&coarse);
        let cells = Cells::new(&coarse_lattice, &coarse, &fine_lattice).unwrap();
        let read = |bytes: &[u8]| {
            let coarse = stream::read_indices(&mut Cursor::new(&coarse_bytes), fine.len())?;
            let indices = refine::read_indices(&mut Cursor::new(bytes), coarse, &coarse_lattice, &fine_lattice)?;
            let mut values = vec![0i64; fine.len()];
            indices.convert_into(&mut values, true, &|indices, out| out.copy_from_slice(indices));
            crate::Result::Ok(values)
        };
        let bytes = on_both_paths(|| {
            let mut bytes = Vec::new();
            write_refinement(&mut fine.clone(), &cells, Places::Predictable, &mut bytes);
            let mut by_rows = vec![0; fine.len()];
            refine::read(&mut Cursor::new(&bytes), &cells, &mut by_rows).unwrap();
            assert!(by_rows == fine && read(&bytes).unwrap() == fine, "{case}");
            bytes
        });
        let mut cursor = Cursor::new(&bytes);
        let entries = cursor.count(fine.len()).unwrap();
        stream::read(&mut cursor, entries).unwrap();
        assert_eq!((cursor.byte().unwrap(), entries > 0), (expected, has_dictionary), "{case}");
        damage(&bytes, |damaged| read(damaged).is_ok());
    }
}
