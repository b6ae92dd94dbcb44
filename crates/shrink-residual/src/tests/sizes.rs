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
