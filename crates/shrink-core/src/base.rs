//! Algorithm 4: cones that can share a line are stored once.

use crate::{Bound, Cone, Origin, Segment, Slope, Span, Threshold, extract_cones};

/// One line, and the places where it is used.
#[derive(Clone, Debug, PartialEq)]
pub struct SubBase {
    /// The line's value at each of `starts`.
    pub origin: Origin,
    /// A slope in the span of every merged cone.
    pub slope: Slope,
    /// The first row of each merged cone, ascending.
    pub starts: Vec<usize>,
}

/// The merged cones of a series.
#[derive(Clone, Debug, PartialEq)]
pub struct Base {
    /// The length of the series.
    pub rows: usize,
    /// What the origins are counted in.
    pub threshold: Threshold,
    /// The lines, ordered by origin and slope.
    pub sub_bases: Vec<SubBase>,
}

impl Base {
    /// Follows finite `values` within 0.72 to 1.95 times `threshold`, more closely where they fluctuate. See
    /// [`extract_cones`] for `lambda`, and [`Threshold::fitting`] for thresholds near the limits of f64.
    pub fn build(values: &[f64], threshold: Bound, lambda: f64) -> Self {
        let threshold = Threshold::fitting(values, threshold);
        Self { rows: values.len(), threshold, sub_bases: merge_cones(extract_cones(values, threshold, lambda)) }
    }

    /// The lines in the order of their rows.
    pub fn segments(&self) -> Vec<Segment> {
        let mut segments = Vec::new();
        for line in &self.sub_bases {
            let (origin, slope) = (self.threshold.value_of(line.origin), line.slope.value());
            segments.extend(line.starts.iter().map(|&start| Segment::new(start..self.rows, origin, slope)));
        }
        segments.sort_unstable_by_key(|segment| segment.rows.start);
        for next in 1..segments.len() {
            segments[next - 1].rows.end = segments[next].rows.start;
        }
        segments
    }
}

/// Merges `cones` into the fewest groups that each have one origin and a slope in common.
pub fn merge_cones(mut cones: Vec<Cone>) -> Vec<SubBase> {
    cones.sort_by(|a, b| a.origin.cmp(&b.origin).then(a.span.lower.total_cmp(&b.span.lower)));
    let mut groups: Vec<(Origin, Span, Vec<usize>)> = Vec::new();
    for cone in cones {
        if let Some((origin, span, starts)) = groups.last_mut()
            && *origin == cone.origin
            && let Some(shared) = span.intersect(cone.span)
        {
            *span = shared;
            starts.push(cone.start);
        } else {
            groups.push((cone.origin, cone.span, vec![cone.start]));
        }
    }
    let sub_bases = groups.into_iter().map(|(origin, span, mut starts)| {
        starts.sort_unstable();
        SubBase { origin, slope: Slope::shortest_in(span), starts }
    });
    sub_bases.collect()
}
