//! Generated series of the kinds that users bring. No library sine is used, so every machine gets the same values.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

pub(crate) const KINDS: [&str; 15] = [
    "walk",
    "smooth",
    "periodic",
    "replayed",
    "interleaved",
    "appliance",
    "counter",
    "flat",
    "repeated",
    "seismic",
    "converter",
    "widened f32",
    "float noise",
    "significant digits",
    "full precision",
];

pub(crate) fn series(kind: &str, rows: usize, seed: u64) -> Vec<f64> {
    let mut random = StdRng::seed_from_u64(seed);
    let template: Vec<f64> = (0..288).map(|_| random.random_range(0.0..50.0)).collect();
    let (mut walk, mut swing, mut swing_before, mut held) = (20.0, 0.0, 0.0, 0.0);
    let cents = |value: f64| (value * 100.0).round() / 100.0;
    let next = |row: usize| {
        let noise = (0..4).map(|_| random.random_range(-1.0..1.0)).sum::<f64>();
        let chance: f64 = random.random();
        walk += 0.1 * noise;
        (swing, swing_before) = (1.95 * swing - 0.98 * swing_before + noise, swing);
        let mut hold = |is_new: bool, value: f64| {
            held = if is_new { value } else { held };
            held
        };
        match kind {
            "walk" => cents(walk),
            "smooth" => cents(swing / 10.0),
            "periodic" => cents(template[row % 288] + 0.05 * noise),
            "replayed" => template[row % 97],
            "interleaved" => cents([walk, 1000.0 + swing / 10.0, 55.0][row % 3]),
            "appliance" => (hold(chance < 0.02, [0.0, 80.0, 1200.0, 2100.0][row % 4]) * (1.0 + 0.002 * noise)).round(),
            "counter" => {
                held += (5.0 + noise).round();
                1e9 + held
            }
            "flat" => hold(chance < 0.002, cents(walk)),
            "repeated" => hold(row.is_multiple_of(5), cents(walk)),
            "seismic" => (swing * 300.0).round(),
            "converter" => (swing * 10.0).round() * (3.3 / 4095.0),
            "widened f32" => f64::from(cents(walk) as f32),
            "float noise" => (walk * 100.0).round() * 0.01 + 0.1,
            "significant digits" => format!("{:.6e}", swing / 30.0).parse().unwrap(),
            "full precision" => walk,
            _ => panic!("no series is called {kind}"),
        }
    };
    (0..rows).map(next).collect()
}
