use super::{ByteCoder, Form, Method};
use crate::data::generated::{KINDS, series};
use crate::measure::largest_error;

fn baselines() -> Vec<Method> {
    let mut all = vec![Method::SimPiece, Method::Apca, Method::Hire, Method::Lfzip];
    all.extend([Method::Gorilla, Method::Gd, Method::Pco]);
    all.extend([Method::RoundedPco, Method::RoundedBwt]);
    for coder in [ByteCoder::Gzip, ByteCoder::Bzip2, ByteCoder::Zstd { level: 3 }, ByteCoder::Trc] {
        all.extend([Form::F64, Form::Text].map(|form| Method::Bytes(coder, form)));
    }
    all
}

fn check(values: &[f64], bounds: &[f64]) {
    for method in baselines() {
        for &bound in bounds.iter().filter(|&&bound| method.takes(bound)) {
            let decoded = method.decode(&method.encode(values, bound).unwrap()).unwrap();
            largest_error(values, &decoded, bound).unwrap_or_else(|error| panic!("{method} at {bound}: {error}"));
        }
    }
}

#[test]
fn every_baseline_keeps_its_bound_on_generated_series() {
    KINDS.into_iter().for_each(|kind| check(&series(kind, 1001, 3), &[0.0, 0.5, 0.01, 0.005, 1e-5]));
}

#[test]
fn short_series_cell_edges_and_signed_zeros_come_back() {
    let edges: Vec<f64> = (20_000..21_000).map(|thousandths| f64::from(thousandths) / 1000.0).collect();
    for values in [&edges[..], &[1.5], &[0.0, -0.0], &[7.0; 40], &[-3.25, 1e-300, 16_777_217.0]] {
        check(values, &[0.0, 0.001, 0.0005]);
    }
    check(&[f64::MIN, f64::MAX, 5e-324], &[0.0]);
}

#[test]
fn a_bound_under_the_float_spacing_is_refused() {
    assert!(Method::Hire.encode(&[1e15], 1e-5).unwrap_err().to_string().contains("spacing of floats"));
}

#[test]
fn sizes_follow_from_the_layouts() {
    let size = |method: Method, values: &[f64], bound| method.encode(values, bound).unwrap().len();
    // Two segments, each a length and an f32.
    assert_eq!(size(Method::Apca, &[1.0, 1.9, 1.1, 5.0], 0.5), 2 * 5);
    // Three teeth share one line: the header, origin, count, slope, count and three starts.
    assert_eq!(size(Method::SimPiece, &[0.0, 1.0, 2.0, 3.0].repeat(3), 0.1), 9 + 1 + 1 + 4 + 1 + 3);
    // 12 to 24 flips one bit: 1 bit for the repeat, 2 + 5 + 6 + 1 for a new window, 2 + 1 to use it again.
    assert_eq!(size(Method::Gorilla, &[12.0, 12.0, 24.0, 12.0], 0.0), 9 + 18_usize.div_ceil(8));
    // Two bases of 10 bits, and one bit a row.
    assert_eq!(size(Method::Gd, &[0.0, 10.23].repeat(50), 0.0), 13 + (2 * 10 + 100) / 8);
}
