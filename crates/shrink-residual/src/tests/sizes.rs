use std::fmt::Write;

use super::generated::{KINDS, series};
use super::{checked, checked_size};
use crate::{Mode, Options};

/// A change to this table is a change in compression: accept it only if it is for the better.
#[test]
fn bits_per_value_on_generated_series() {
    const ROWS: usize = 50_000;
    let mut table =
        format!("{:20}{:>8}{:>8}{:>8}{:>8}{:>12}\n", "generated series", "0", "0.05", "1", "0.05,0", "best 0.05");
    for kind in KINDS {
        let (values, per_value) = (series(kind, ROWS, 0), |bytes: usize| 8.0 * bytes as f64 / ROWS as f64);
        write!(table, "{kind:20}").unwrap();
        for errors in [&[0.0][..], &[0.05], &[1.0], &[0.05, 0.0]] {
            write!(table, "{:8.2}", per_value(checked_size(&values, errors))).unwrap();
        }
        let best = checked(&values, &[0.05], &Options::default().mode(Mode::Best));
        writeln!(table, "{:12.2}", per_value(best.base.bytes.len() + best.layers[0].bytes.len())).unwrap();
    }
    insta::assert_snapshot!(table);
}

#[test]
fn converted_counts_cost_about_what_the_counts_do() {
    type Conversion = fn(f64) -> f64;
    const FACTOR: f64 = 0.012_345_678_9;
    let counts: Vec<f64> = series("seismic", 60_000, 1).iter().map(|count| (count / 10.0).round()).collect();
    let conversions: [(&str, Conversion); 6] = [
        ("scaled", |count| count * FACTOR),
        ("kelvin", |count| count / 100.0 + 273.15),
        ("fahrenheit", |count| count / 10.0 * 1.8 + 32.0),
        ("standardised", |count| (count - std::f64::consts::PI) / std::f64::consts::E),
        ("f32", |count| f64::from((count * FACTOR) as f32)),
        ("six digits", |count| format!("{:.5e}", count * FACTOR).parse().unwrap()),
    ];
    let limit = checked_size(&counts, &[0.0]) * 104 / 100;
    for (name, convert) in conversions {
        let size = checked_size(&counts.iter().copied().map(convert).collect::<Vec<_>>(), &[0.0]);
        assert!(size <= limit, "{name}: {size} bytes are over {limit}");
    }
}
