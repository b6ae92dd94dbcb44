use rand::{Rng, SeedableRng, rngs::StdRng};
use shrink_core::{Base, Bound, Origin, Span, Threshold, extract_cones, grow_cone};

fn walk(seed: u64, rows: usize) -> Vec<f64> {
    let (mut random, mut value) = (StdRng::seed_from_u64(seed), 0.0);
    let step = |_| {
        value += random.random_range(-1.0..1.0);
        value
    };
    (0..rows).map(step).collect()
}

fn bound(error: f64) -> Bound {
    Bound::new(error).unwrap()
}

#[test]
fn a_cone_ends_at_the_first_row_outside_it() {
    // Row 1 allows slopes 0 to 2 and row 2 allows 1 to 2. Row 3 needs at least 8/3, or at most 1/3.
    let span = Span { lower: 1.0, upper: 2.0 };
    assert_eq!(grow_cone(&[0.0, 1.0, 3.0, 9.0], 0.0, 1.0), (3, span));
    assert_eq!(grow_cone(&[0.0, 1.0, 3.0, 0.0], 0.0, 1.0), (3, span));
    // 1 to 5/3 lies under the upper slope but is still inside.
    assert_eq!(grow_cone(&[0.0, 1.0, 3.0, 4.0], 0.0, 1.0).0, 4);
}

#[test]
fn a_lone_row_allows_every_slope() {
    assert_eq!(grow_cone(&[5.0], 5.0, 1.0), (1, Span::ALL));
    assert_eq!(grow_cone(&[f64::MIN, f64::MAX], f64::MIN, 1.0), (1, Span::ALL));
    assert_eq!(grow_cone(&[], 0.0, 1.0), (0, Span::ALL));
}

#[test]
fn blocks_agree_with_one_row_at_a_time() {
    for seed in 0..300 {
        let (values, threshold) = (walk(seed, 150), seed as f64 / 20.0);
        let (mut rows, mut span) = (1, Span::ALL);
        while rows < values.len() {
            let slope = |slack: f64| (values[rows] + slack) * (1.0 / rows as f64);
            let next = Span { lower: span.lower.max(slope(-threshold)), upper: span.upper.min(slope(threshold)) };
            if next.lower > next.upper {
                break;
            }
            (rows, span) = (rows + 1, next);
        }
        assert_eq!(grow_cone(&values, 0.0, threshold), (rows, span), "seed {seed}");
    }
}

#[test]
fn origins_follow_the_formula_for_every_window() {
    let values = walk(1, 2000);
    let range =
        |part: &[f64]| part.iter().copied().fold(f64::MIN, f64::max) - part.iter().copied().fold(f64::MAX, f64::min);
    for (lambda, window) in [(0.0, 2), (0.125, 250), (1.0, 2000), (1e300, 2000)] {
        for cone in extract_cones(&values, Threshold(bound(1.0)), lambda) {
            let ahead = &values[cone.start..values.len().min(cone.start + window)];
            let level = (8.0 * range(ahead) / range(&values)).round();
            let steps = (ahead[0] / (2.0 / 3.0 - level / 8.0).exp()).floor();
            assert_eq!(cone.origin, Origin { level: level as u8, steps: steps as i64 });
        }
    }
}

#[test]
fn segments_cover_every_row_within_the_widest_threshold() {
    for seed in 0..40 {
        let (values, threshold) = (walk(seed, seed as usize * 37), 0.1 + seed as f64 / 8.0);
        let mut rows = 0..values.len();
        for segment in Base::build(&values, bound(threshold), 0.01).segments() {
            for (offset, row) in segment.rows.clone().enumerate() {
                assert_eq!(rows.next(), Some(row));
                assert!((segment.value_after(offset as f64) - values[row]).abs() <= 1.95 * threshold);
            }
        }
        assert!(rows.is_empty());
    }
}

#[test]
fn a_constant_series_is_one_flat_segment() {
    let segments = Base::build(&[7.5; 100], Bound::EXACT, 1.0).segments();
    assert_eq!((segments.len(), segments[0].slope), (1, 0.0));
    assert!((segments[0].origin - 7.5).abs() < 1e-14);
}
