use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::checked;
use super::generated::{KINDS, series};
use crate::support::number::Number;
use crate::{Options, decode, segments};

/// Returns how many of the damaged copies were refused. None may panic.
fn refusals<T: Number + crate::Sample>(kind: &str, errors: &[f64], random: &mut StdRng) -> usize {
    let values: Vec<T> = series(kind, 2500, 6).into_iter().map(T::nearest).collect();
    let (encoded, mut out) = (checked(&values, errors, &Options::default()), values.clone());
    let attempt = |_: &usize| {
        let mut damaged = encoded.clone();
        let level = random.random_range(0..=errors.len());
        let bytes = if level == 0 { &mut damaged.base.bytes } else { &mut damaged.layers[level - 1].bytes };
        // Most of the structure is near the start.
        let reach = if random.random() { bytes.len().min(60) } else { bytes.len() };
        let (place, length) = (random.random_range(0..=reach), [1, 1, 1, 9][random.random_range(0..4)]);
        match random.random_range(0..6) {
            0 => bytes.truncate(place),
            1 => drop(bytes.splice(place..place, vec![0xff; length])),
            _ => bytes.iter_mut().skip(place).take(length).for_each(|byte| *byte = random.random()),
        }
        let layers: Vec<_> =
            damaged.layers[..if level == 0 { 0 } else { errors.len() }].iter().map(|layer| layer.view()).collect();
        segments(damaged.base.view(), out.len()).is_err() | decode(damaged.base.view(), &layers, &mut out).is_err()
    };
    (0..300).filter(attempt).count()
}

#[test]
fn damaged_blocks_never_panic() {
    let mut random = StdRng::seed_from_u64(7);
    for kind in KINDS {
        assert!(refusals::<f64>(kind, &[0.0], &mut random) > 0);
        assert!(refusals::<f64>(kind, &[1.0, 0.01, 0.0], &mut random) > 0);
        assert!(refusals::<i64>(kind, &[3.0, 0.0], &mut random) > 0);
    }
}
