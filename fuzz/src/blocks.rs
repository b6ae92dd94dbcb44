//! The number codec, with no container and so no checksums before it.

use bytemuck::{Pod, cast_slice, pod_collect_to_vec};
use shrink_format::{Element, Scalar};
use shrink_residual::{BlockRef, Bound, Encoded, Mode, Options, Sample, Series, decode_guided, encode, segments};
use shrink_residual::{decode_integers, encode_integers};

/// Enough for raw places to be coded in lanes.
const MOST_DECODED_ROWS: usize = 17_000;
const MOST_ROWS: usize = 4096;
/// From this type on, the rest of the input is a bare integer stream.
const STREAM: u8 = 192;
const ERRORS: [f64; 8] = [1e30, 100.0, 2.0, 0.25, 0.01, 1e-7, 1e-300, 0.0];

/// Evaluates `$body` with `$type` as the type that `$choice` picks.
macro_rules! with_type {
    ($choice:expr, $type:ident => $body:expr) => {
        with_type!($choice, $type, $body, 0 f64, 1 f32, 2 i64, 3 u64, 4 i16, _ u8)
    };
    ($choice:expr, $type:ident, $body:expr, $($pattern:tt $each:ty),*) => {
        match $choice % 6 {
            $($pattern => {
                type $type = $each;
                $body
            })*
        }
    };
}

fn guide(rows: usize) -> Vec<f64> {
    (0..rows).map(|row| (row * row % 1009) as f64).collect()
}

/// The input is a type, the rows in two bytes, and blocks, each with its codec and its length in two bytes.
pub(crate) fn decode(bytes: &[u8]) -> bool {
    let [kind, low, high, ref rest @ ..] = *bytes else { return false };
    let rows = usize::from(u16::from_le_bytes([low, high])) % MOST_DECODED_ROWS;
    if kind >= STREAM {
        // Whatever decodes is a source of odd values for the encoder too.
        let Ok(values) = decode_integers(rest, rows) else { return false };
        assert!(decode_integers(&encode_integers(&values), rows) == Ok(values), "a stream does not come back");
        return true;
    }
    let mut rest = rest;
    let mut blocks = Vec::new();
    while let [codec, low, high, ref after @ ..] = *rest
        && blocks.len() < 4
    {
        let block;
        (block, rest) = after.split_at(after.len().min(u16::from_le_bytes([low, high]).into()));
        blocks.push(BlockRef::new(codec, block));
    }
    let Some((&base, layers)) = blocks.split_first() else { return false };
    let is_decoded =
        with_type!(kind, T => decode_guided(base, layers, &guide(rows), &mut vec![T::default(); rows]).is_ok());
    segments(base, rows).is_ok() && is_decoded
}

/// Generated series that reach each kind of lattice and stream.
fn shapes(rows: usize) -> Vec<Vec<f64>> {
    let noise = |row: usize| (row.wrapping_mul(0x9e37_79b9) >> 13 ^ row >> 2) % 16;
    let wave = |row: usize| (row % 90).abs_diff(45) as f64 + noise(row) as f64 / 4.0;
    let shapes: [&dyn Fn(usize) -> f64; 10] = [
        &wave,
        &|row| wave(row) / 7.0,
        &|row| (row * row % 23) as f64 * 0.1 + 273.15,
        &|row| format!("{:.3e}", (wave(row) - 20.0).powi(3) / 7.0).parse().unwrap_or_default(),
        &|row| (noise(row / 40) * 1000) as f64,
        &|row| (noise(row).pow(5) + 3) as f64,
        &|row| [wave(row), 1e6 + row as f64][row % 2],
        &|row| (row * row % 1009 + noise(row) % 2) as f64,
        &|row| (row % 101 * 7919 % 1013) as f64 * 1e12,
        &|row| [f64::NAN, -9999.0, -0.0].get(row % 97).copied().unwrap_or(wave(row)),
    ];
    shapes.iter().map(|shape| (0..rows).map(shape).collect()).collect()
}

fn pack(kind: u8, rows: usize, encoded: &Encoded) -> Vec<u8> {
    let mut bytes = [&[kind][..], &(rows as u16).to_le_bytes()].concat();
    for block in [&encoded.base].into_iter().chain(&encoded.layers) {
        bytes.extend([&[block.codec][..], &(block.bytes.len() as u16).to_le_bytes(), &block.bytes].concat());
    }
    bytes
}

fn bounds(choice: u8) -> Vec<Bound> {
    let chosen = ERRORS.iter().enumerate().filter(|(bit, _)| choice >> bit & 1 == 1);
    chosen.filter_map(|(_, &error)| Bound::new(error).ok()).take(3).collect()
}

/// Inputs that version 0.1 made from [`shapes`], since nothing writes format 1 any more. Each follows its length.
fn format1_seeds(mode: Mode) -> Vec<Vec<u8>> {
    let mut rest: &[u8] = match mode {
        Mode::Best => include_bytes!("../seeds/format1-best"),
        Mode::Paper => include_bytes!("../seeds/format1-paper"),
        _ => include_bytes!("../seeds/format1-fast"),
    };
    let mut seeds = Vec::new();
    while let [low, high, ref after @ ..] = *rest {
        let seed;
        (seed, rest) = after.split_at(u16::from_le_bytes([low, high]).into());
        seeds.push(seed.to_vec());
    }
    seeds
}

/// Sixteen bits that look random.
fn hash(row: usize) -> i64 {
    let spread = (row as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((spread ^ spread >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48) as i64
}

/// Bare streams, among them those with returns and with carries.
fn streams() -> Vec<Vec<u8>> {
    let shapes: [&dyn Fn(usize) -> i64; 4] = [
        &|row| hash(row) % 50,
        &|row| (row as i64 / 16) * 3 + hash(row) % 3 * (200 + hash(row / 16) % 50),
        &|row| ((row as i64) << 22) + hash(row) % 16,
        &|row| hash(row) << (hash(row + 1) % 15),
    ];
    let seed = |rows: usize, shape: &dyn Fn(usize) -> i64| {
        let values: Vec<i64> = (0..rows).map(shape).collect();
        [&[STREAM][..], &(rows as u16).to_le_bytes(), &encode_integers(&values)].concat()
    };
    [3, 24, 300, 2100].into_iter().flat_map(|rows| shapes.map(|shape| seed(rows, shape))).collect()
}

/// Layers that are long enough for raw places and for recall in lanes, and yet take few bytes.
fn long_refinements() -> Vec<Vec<u8>> {
    let shapes: [&dyn Fn(usize) -> i64; 2] = [&|row| row as i64 / 400 * 5 + hash(row) % 5, &|row| {
        hash(row) % 2 * 5 + hash(row / 50 * 2 + hash(row) as usize % 2) % 5
    }];
    let seed = |shape: &dyn Fn(usize) -> i64| {
        let values: Vec<i64> = (0..MOST_DECODED_ROWS - 1).map(shape).collect();
        let encoded = encode(Series::new(&values), &bounds(0x84), &Options::default());
        pack(2, values.len(), &encoded.expect("the bounds fall"))
    };
    shapes.map(seed).to_vec()
}

pub(crate) fn encoded(mode: Mode) -> Vec<Vec<u8>> {
    let mut seeds = format1_seeds(mode);
    if mode == Mode::Fast {
        seeds.extend(streams().into_iter().chain(long_refinements()));
    }
    // Past 2048 rows, `fast` codes in lanes.
    for rows in [70, if mode == Mode::Fast { 2100 } else { 300 }] {
        for (number, shape) in shapes(rows).iter().enumerate() {
            for (kind, choice) in [(0, 0x80), (0, 0x94), (1 + number as u8 % 5, 0x84)] {
                let encoded = with_type!(kind, T => {
                    let values: Vec<T> = shape.iter().map(|&value| value as T).collect();
                    encode(Series::new(&values).guide(&guide(rows)), &bounds(choice), &Options::default().mode(mode))
                });
                seeds.push(pack(kind, rows, &encoded.expect("the bounds fall")));
            }
        }
    }
    seeds
}

/// The input is a type, a mode, a choice of bounds, a number of repeats, and the values' bytes.
pub(crate) fn round_trip(bytes: &[u8]) -> bool {
    let [kind, mode, choice, repeats, ref values @ ..] = *bytes else { return false };
    let options = Options::default().mode([Mode::Fast, Mode::Fast, Mode::Paper, Mode::Best][usize::from(mode % 4)]);
    let (options, values) = (options.stable(mode % 8 == 4), values.repeat(1 + usize::from(repeats % 8)));
    with_type!(kind, T => check::<T>(&pod_collect_to_vec(&values), &bounds(choice), &options));
    true
}

fn check<T: Sample + Element + Pod>(values: &[T], bounds: &[Bound], options: &Options) {
    let values = &values[..values.len().min(MOST_ROWS)];
    let (guide, mut decoded) = (guide(values.len()), values.to_vec());
    let encoded = encode(Series::new(values).guide(&guide), bounds, options).expect("any values can be encoded");
    let layers: Vec<_> = encoded.layers.iter().map(|layer| layer.view()).collect();
    for (level, block) in [&encoded.base].into_iter().chain(&encoded.layers).enumerate() {
        decode_guided(encoded.base.view(), &layers[..level], &guide, &mut decoded).expect("what was encoded decodes");
        let bound = level.checked_sub(1).map_or(f64::INFINITY, |layer| bounds[layer].get());
        assert!(block.error <= bound, "level {level} states {} for {bound}", block.error);
        for (&original, &decoded) in values.iter().zip(&decoded) {
            let is_near = match (original.to_scalar(), decoded.to_scalar()) {
                (Scalar::Integer(a), Scalar::Integer(b)) => a.abs_diff(b) <= block.error as u128,
                (a, b) => a.to_f64().is_finite() && (a.to_f64() - b.to_f64()).abs() <= block.error,
            };
            let is_same = bytemuck::bytes_of(&original) == bytemuck::bytes_of(&decoded);
            assert!(is_same || is_near && bound > 0.0, "{original:?} became {decoded:?} at level {level}");
        }
    }
}

pub(crate) fn plain() -> Vec<Vec<u8>> {
    let seed = |(number, shape): (u8, Vec<f64>)| {
        with_type!(number, T => {
            let values: Vec<T> = shape.iter().map(|&value| value as T).collect();
            [&[number, number / 2, [0x80, 0x94, 0x04][usize::from(number % 3)], 0][..], cast_slice(&values)].concat()
        })
    };
    (0..).zip([shapes(40), shapes(300)].concat()).map(seed).collect()
}
