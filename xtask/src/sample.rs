//! Three days of an imaginary weather station.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};
use rand::{Rng, SeedableRng, rngs::StdRng};

const MINUTES_PER_DAY: u32 = 24 * 60;

pub(crate) fn write(path: &Path) -> Result<()> {
    let mut random = StdRng::seed_from_u64(1);
    let mut text = String::from("time,temperature,humidity,pressure\n");
    let (mut weather, mut pressure) = (0.0, 1013.0);
    for row in 0..3 * MINUTES_PER_DAY {
        let (day, minute) = (1 + row / MINUTES_PER_DAY, row % MINUTES_PER_DAY);
        let warmth = (TAU * (f64::from(minute) / f64::from(MINUTES_PER_DAY) - 0.375)).sin();
        weather = 0.998 * weather + random.random_range(-0.06..0.06);
        pressure += random.random_range(-0.04..0.04);
        let temperature = 16.0 + 6.0 * warmth + weather + random.random_range(-0.03..0.03);
        let humidity = 110.0 - 2.8 * temperature + random.random_range(-0.3..0.3);
        let time = format!("2024-06-{day:02}T{:02}:{:02}:00", minute / 60, minute % 60);
        writeln!(text, "{time},{temperature:.2},{humidity:.1},{pressure:.2}")?;
    }
    std::fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
