use std::fmt::Write;

use super::checked_size;
use super::generated::{KINDS, series};

/// A change to this table is a change in compression: accept it only if it is for the better.
#[test]
fn bits_per_value_on_generated_series() {
    const ROWS: usize = 50_000;
    let mut table = format!("{:20}{:>8}{:>8}{:>8}\n", "generated series", "0", "0.05", "0.05,0");
    for kind in KINDS {
        let values = series(kind, ROWS, 0);
        let bits =
            [&[0.0][..], &[0.05], &[0.05, 0.0]].map(|errors| 8.0 * checked_size(&values, errors) as f64 / ROWS as f64);
        writeln!(table, "{kind:20}{:8.2}{:8.2}{:8.2}", bits[0], bits[1], bits[2]).unwrap();
    }
    insta::assert_snapshot!(table);
}
