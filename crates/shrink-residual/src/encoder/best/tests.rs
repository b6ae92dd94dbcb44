use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::encode;
use crate::coding::mixing::{Generation, read};
use crate::coding::prior::Prior;
use crate::encoder::layer::total_bytes;
use crate::support::wire::Cursor;
use crate::tests::checked;
use crate::tests::generated::{KINDS, series};
use crate::{Mode, Options, decode};

#[test]
fn extreme_indices_round_trip() {
    let mut random = StdRng::seed_from_u64(1);
    for rows in [1, 2, 5, 63, 64, 700] {
        let ends = (0..rows).map(|_| [i64::MIN, -1, 0, i64::MAX][random.random_range(0..4)]).collect();
        let noise = (0..rows).map(|_| random.random::<i64>() >> random.random_range(0..64)).collect();
        for indices in [ends, noise, vec![i64::MAX; rows]] {
            let (bytes, mut decoded) = (encode(&indices, &Prior::Nothing, usize::MAX).unwrap(), vec![0; rows]);
            read(&mut Cursor::new(&bytes), &Prior::Nothing, Generation::Second, &mut decoded).unwrap();
            assert_eq!(decoded, indices);
        }
    }
}

#[test]
fn a_period_is_forecast_from_the_earlier_ones_that_began_alike() {
    // Each period is one of four random shapes, chosen at random, with a little noise that spoils exact matches.
    let mut random = StdRng::seed_from_u64(5);
    let shapes: Vec<Vec<i64>> = (0..4).map(|_| (0..50).map(|_| random.random_range(0..4096)).collect()).collect();
    let mut indices = Vec::new();
    for _ in 0..300 {
        let shape = &shapes[random.random_range(0..4)];
        indices.extend(shape.iter().map(|index| index + random.random_range(0..16)));
    }
    // The noise has 4 bits, and the shapes 12.
    let bits = 8.0 * encode(&indices, &Prior::Nothing, usize::MAX).unwrap().len() as f64 / indices.len() as f64;
    assert!(bits < 6.0, "{bits} bits a value");
}

#[test]
fn best_keeps_the_bounds_and_is_never_larger() {
    let mut smaller = 0;
    for kind in KINDS {
        for errors in [&[0.0][..], &[0.05], &[1.0, 0.01, 0.0]] {
            let values = series(kind, 3000, 2);
            let [fast, best] =
                [Mode::Fast, Mode::Best].map(|mode| checked(&values, errors, &Options::default().mode(mode)));
            assert_eq!(best.base, fast.base);
            assert!(best.layers.iter().zip(&fast.layers).all(|(best, fast)| best.bytes.len() <= fast.bytes.len()));
            smaller += usize::from(total_bytes(&best.layers) < total_bytes(&fast.layers));
        }
    }
    assert!(smaller >= KINDS.len(), "only {smaller} cases shrank");
}

#[test]
fn damaged_stages_never_panic() {
    let (mut random, mut refusals) = (StdRng::seed_from_u64(3), 0);
    for kind in KINDS {
        let mut values = series(kind, 600, 4);
        let encoded = checked(&values, &[0.1, 0.0], &Options::default().mode(Mode::Best));
        for _ in 0..60 {
            let mut layers = encoded.layers.clone();
            let bytes = &mut layers[random.random_range(0..2)].bytes;
            let place = random.random_range(0..=bytes.len().min(40));
            bytes.iter_mut().skip(place).take(random.random_range(1..4)).for_each(|byte| *byte = random.random());
            let layers: Vec<_> = layers.iter().map(|layer| layer.view()).collect();
            refusals += usize::from(decode(encoded.base.view(), &layers, &mut values).is_err());
        }
    }
    assert!(refusals > 0);
}
