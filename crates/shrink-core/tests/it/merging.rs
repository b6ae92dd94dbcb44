use rand::{Rng, SeedableRng, rngs::StdRng};
use shrink_core::{Cone, Origin, Slope, Span, merge_cones};

fn cone(start: usize, steps: i64, lower: f64, upper: f64) -> Cone {
    Cone { start, origin: Origin { level: 0, steps }, span: Span { lower, upper } }
}

#[test]
fn cones_merge_when_origin_and_span_agree() {
    let cones = vec![cone(0, 1, 2.0, 5.0), cone(4, 2, 1.0, 3.0), cone(7, 1, 6.0, 8.0), cone(9, 1, 1.0, 4.0)];
    let lines: Vec<_> =
        merge_cones(cones).into_iter().map(|line| (line.origin.steps, line.slope.value(), line.starts)).collect();
    assert_eq!(lines, [(1, 3.0, vec![0, 9]), (1, 7.0, vec![7]), (2, 2.0, vec![4])]);
}

/// Tries every way to add `cones` to `groups`.
fn fewest_groups(cones: &[Cone], groups: &[Cone]) -> usize {
    let Some((next, rest)) = cones.split_first() else { return groups.len() };
    let mut fewest = fewest_groups(rest, &[groups, &[*next]].concat());
    for (index, group) in groups.iter().enumerate() {
        let span = Span { lower: group.span.lower.max(next.span.lower), upper: group.span.upper.min(next.span.upper) };
        if group.origin == next.origin && span.lower <= span.upper {
            let mut joined = groups.to_vec();
            joined[index].span = span;
            fewest = fewest.min(fewest_groups(rest, &joined));
        }
    }
    fewest
}

#[test]
fn merging_yields_the_fewest_groups() {
    let mut random = StdRng::seed_from_u64(4);
    for _ in 0..500 {
        let any_cone = |start| {
            let lower = f64::from(random.random_range(-5..5));
            cone(start, random.random_range(0..2), lower, lower + f64::from(random.random_range(0..6)))
        };
        let cones: Vec<_> = (0..8).map(any_cone).collect();
        let lines = merge_cones(cones.clone());
        assert_eq!(lines.len(), fewest_groups(&cones, &[]), "{cones:?}");
        for Cone { start, origin, span } in cones {
            let line = lines.iter().find(|line| line.starts.contains(&start)).unwrap();
            assert!(line.origin == origin && (span.lower..=span.upper).contains(&line.slope.value()));
        }
    }
}

#[test]
fn the_slope_is_the_shortest_decimal_in_the_span() {
    for (lower, upper, digits, exponent) in [
        (0.123_853_820_769_230_77, 0.123_895_547_222_222_2, 12387, -5),
        (-0.129, -0.121, -125, -3),
        (0.99, 1.04, 1, 0),
        (1850.0, 2300.0, 2, 3),
        (-0.1, 7.0, 0, 0),
        (f64::NEG_INFINITY, f64::INFINITY, 0, 0),
        (0.1 + 0.2, 0.1 + 0.2, 30_000_000_000_000_004, -17),
        (5e-324, 5e-324, 5, -324),
    ] {
        assert_eq!(Slope::shortest_in(Span { lower, upper }), Slope { digits, exponent });
    }
}
