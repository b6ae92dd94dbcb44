//! Finding room for a name beside its point.

use crate::canvas::{Pixel, Rectangle};

/// From a point to its label, nearest first. A label beyond the first needs a line to its point.
const DISTANCES: [f64; 5] = [9.0, 22.0, 36.0, 52.0, 70.0];
/// To the right, to the left, above, below, and then the diagonals.
const DIRECTIONS: [(f64, f64); 8] =
    [(1.0, 0.0), (-1.0, 0.0), (0.0, -1.0), (0.0, 1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, -1.0), (-1.0, 1.0)];

pub(crate) struct Placed {
    pub(crate) area: Rectangle,
    /// The ends of a line from the point to a label that is not next to it.
    pub(crate) leader: Option<[Pixel; 2]>,
}

/// The nearest place within `frame` that is clear of all that is `taken`, or else the one that covers least of it.
pub(crate) fn place((x, y): Pixel, width: f64, height: f64, frame: &Rectangle, taken: &[Rectangle]) -> Placed {
    let candidate = |distance: f64, (right, down): (f64, f64)| {
        let along = |distance: f64| {
            let step = distance / right.hypot(down);
            (x + right * step, y + down * step)
        };
        let near = along(distance);
        Placed {
            area: Rectangle::around((near.0 + right * width / 2.0, near.1 + down * height / 2.0), width, height),
            leader: (distance > DISTANCES[0]).then(|| [along(DISTANCES[0]), near]),
        }
    };
    let candidates = DISTANCES.into_iter().flat_map(|distance| DIRECTIONS.map(|way| candidate(distance, way)));
    let faults = |placed: &Placed| {
        (!frame.contains(&placed.area), taken.iter().filter(|other| other.overlaps(&placed.area)).count())
    };
    candidates.min_by_key(faults).unwrap_or_else(|| candidate(DISTANCES[0], DIRECTIONS[0]))
}

#[cfg(test)]
mod tests {
    use super::{Rectangle, place};

    #[test]
    fn labels_of_crowded_points_stay_apart_and_inside() {
        let frame = Rectangle { left: 0.0, top: 0.0, right: 400.0, bottom: 300.0 };
        let points = [(390.0, 150.0), (385.0, 152.0), (388.0, 145.0), (380.0, 150.0), (5.0, 5.0)];
        let mut taken: Vec<_> = points.iter().map(|&point| Rectangle::around(point, 10.0, 10.0)).collect();
        for point in points {
            let area = place(point, 80.0, 14.0, &frame, &taken).area;
            assert!(frame.contains(&area) && !taken.iter().any(|other| other.overlaps(&area)), "{point:?}: {area:?}");
            taken.push(area);
        }
    }
}
