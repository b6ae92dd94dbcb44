//! The distribution of the next position: a weighted sum of eight components.

use super::network::OUTPUTS;
use crate::support::simd::{Floats, Vector, WIDTH};

/// A component starts as Student's t with two degrees of freedom. Each 1 here squares its tails.
const THINNING: [[f32; WIDTH]; 2] =
    [[1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0], [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]];
/// In octaves, before the network has learnt anything.
const FIRST_WEIGHTS: [f32; WIDTH] = [2.0, 1.0, -2.0, -2.0, -1.0, -2.0, -2.0, -3.0];
const FIRST_WIDTHS: [f32; WIDTH] = [1.0, 2.0, 2.0, -2.0, 1.5, 0.0, 1.0, 1.0];
/// Added to the mean error to give the scale, and to each width, so that neither is zero.
pub(super) const LEAST_SCALE: f32 = 0.1;
const LEAST_WIDTH: f32 = 0.05;
/// The most that the network can change a weight or a width, in octaves.
const MOST_OCTAVES: f32 = 20.0;
/// How many widths a centre moves for each unit of the network's output, and at most.
const MOVE_PER_OUTPUT: f32 = 0.3;
const MOST_MOVE: f32 = 6.0;
/// In widths. Its cube still fits an f32.
const MOST_DISTANCE: f32 = 1e6;
/// With less, products would turn subnormal, which is slow.
const LEAST_THINNED_TAIL: f32 = 1e-4;
const LEAST_MASS: f32 = 1e-20;
/// A component bends over a length of one width, plus this much for each width from its centre.
const BEND_LENGTH_PER_DISTANCE: f32 = 0.3;
/// A span is flat if it is shorter than this share of that length, on average over its mass.
const MOST_FLAT_BEND: f32 = 0.2;
const MOST_GRADIENT: f32 = 4.0;
/// A slight pull holds the weights, widths and centres near where they started, where the data do not care.
const DECAYS: [f32; OUTPUTS] = [0.0003, 0.0003, 0.006];

pub(super) struct Mixture<V> {
    origin: f64,
    /// From the origin, in widths.
    centres: Floats<V>,
    inverse_widths: Floats<V>,
    weights: Floats<V>,
    /// What the network adds to the weights and widths, in octaves, and to the centres.
    adjustments: [Floats<V>; OUTPUTS],
}

/// Each component's mass below a position, as a 0 or 1 and a signed tail, so that neither tail loses its digits.
#[derive(Clone, Copy)]
pub(super) struct Edge<V> {
    /// From each centre, in widths.
    distances: Floats<V>,
    tails: Floats<V>,
    densities: Floats<V>,
}

/// The positions between two edges.
#[derive(Clone, Copy)]
pub(super) struct Span<V> {
    pub(super) low: Edge<V>,
    pub(super) high: Edge<V>,
    /// Of each component, with its weight.
    pub(super) masses: Floats<V>,
}

impl<V: Vector> Mixture<V> {
    /// Components at `offsets` from `origin`, about `scale` wide, as the network's `outputs` adjust them.
    #[inline(always)]
    pub(super) fn new(origin: f64, offsets: Floats<V>, scale: f32, outputs: [Floats<V>; OUTPUTS]) -> Self {
        let adjustments = [
            outputs[0].within(MOST_OCTAVES),
            outputs[1].within(MOST_OCTAVES),
            (outputs[2] * MOVE_PER_OUTPUT).within(MOST_MOVE),
        ];
        let inverse_widths = Floats::new(1.0) / ((adjustments[1] + FIRST_WIDTHS).exp2() * scale + LEAST_WIDTH);
        let centres = offsets * inverse_widths + adjustments[2];
        let weights = (adjustments[0] + FIRST_WEIGHTS).exp2();
        Self { origin, centres, inverse_widths, weights, adjustments }
    }

    #[inline(always)]
    pub(super) fn edge(&self, position: f64) -> Edge<V> {
        let distances = (self.inverse_widths * (position - self.origin) as f32 - self.centres).within(MOST_DISTANCE);
        let square = distances * distances + 1.0;
        let root = square.sqrt();
        let mut tails = Floats::new(0.5) / (square + root * distances.abs());
        let mut densities = Floats::new(0.5) / (square * root);
        for thinning in THINNING {
            // A tail t becomes 3t² − 2t³, the smoothstep, whose derivative is 6t − 6t².
            let base = tails.at_least(LEAST_THINNED_TAIL);
            let kept = Floats::new(1.0) - thinning;
            let thinned = base * thinning;
            densities = densities * (thinned * (base * -6.0 + 6.0) + kept);
            tails = tails * (thinned * (base * -2.0 + 3.0) + kept);
        }
        let sign = V::splat(i32::MIN);
        Edge { distances, tails: Floats(tails.0.or(distances.0.and(sign).xor(sign))), densities }
    }

    #[inline(always)]
    pub(super) fn span(&self, low: Edge<V>, high: Edge<V>) -> Span<V> {
        let whole = Floats::new(1.0).masked(V::splat(0).exceeds(low.distances.0.xor(high.distances.0)));
        Span { low, high, masses: self.weights * (whole + (high.tails - low.tails)).at_least(LEAST_MASS) }
    }

    /// Whether the density hardly changes over `span`, which is `width` wide.
    #[inline(always)]
    pub(super) fn is_flat(&self, span: &Span<V>, width: f32) -> bool {
        let nearest = Floats(span.low.distances.abs().0.min(span.high.distances.abs().0));
        let bends = (self.inverse_widths * width / (nearest * BEND_LENGTH_PER_DISTANCE + 1.0)).at_most(1.0);
        (span.masses * (bends - MOST_FLAT_BEND)).sum() < 0.0
    }

    /// How the network's outputs should move, to favour the positions `found` among those that were `possible`.
    #[inline(always)]
    pub(super) fn gradient(&self, found: &Span<V>, possible: &Span<V>) -> [Floats<V>; OUTPUTS] {
        let mut gradient = self.log_mass_gradient(found);
        let away = self.log_mass_gradient(possible);
        for (i, decay) in DECAYS.into_iter().enumerate() {
            gradient[i] = (gradient[i] - away[i]).within(MOST_GRADIENT) - self.adjustments[i] * decay;
        }
        gradient
    }

    #[inline(always)]
    fn log_mass_gradient(&self, &Span { low, high, masses }: &Span<V>) -> [Floats<V>; OUTPUTS] {
        let inverse = 1.0 / masses.sum();
        let moves = self.adjustments[2];
        let shares = self.weights * inverse;
        let stretch = low.densities * (low.distances + moves) - high.densities * (high.distances + moves);
        [masses * inverse, shares * stretch, shares * (low.densities - high.densities) * 0.5]
    }
}
