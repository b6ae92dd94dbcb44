//! The distribution of the next position: a weighted sum of eight bells.

use super::network::OUTPUTS;
use crate::support::simd::{Floats, Vector, WIDTH};

/// A bell starts as Student's t with two degrees of freedom. Each 1 here squares its tails.
const THINNING: [[f32; WIDTH]; 2] =
    [[1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0], [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]];
/// In octaves, before the network has learnt anything.
const FIRST_WEIGHTS: [f32; WIDTH] = [2.0, 1.0, -2.0, -2.0, -1.0, -2.0, -2.0, -3.0];
const FIRST_WIDTHS: [f32; WIDTH] = [1.0, 2.0, 2.0, -2.0, 1.5, 0.0, 1.0, 1.0];

pub(super) struct Mixture<V> {
    origin: f64,
    /// From the origin, in widths.
    centres: Floats<V>,
    inverse_widths: Floats<V>,
    weights: Floats<V>,
    /// What the network adds to the weights and widths, in octaves, and to the centres.
    adjustments: [Floats<V>; OUTPUTS],
}

/// Each bell's mass below a position, as a 0 or 1 and a signed tail, so that neither tail loses its digits.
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
    /// Of each bell, with its weight.
    pub(super) masses: Floats<V>,
}

impl<V: Vector> Mixture<V> {
    /// Bells at `offsets` from `origin`, about `scale` wide, as the network's `outputs` adjust them.
    #[inline(always)]
    pub(super) fn new(origin: f64, offsets: Floats<V>, scale: f32, outputs: [Floats<V>; OUTPUTS]) -> Self {
        let adjustments = [outputs[0].within(20.0), outputs[1].within(20.0), (outputs[2] * 0.3).within(6.0)];
        let inverse_widths = Floats::new(1.0) / ((adjustments[1] + FIRST_WIDTHS).exp2() * scale + 0.05);
        let (centres, weights) = (offsets * inverse_widths + adjustments[2], (adjustments[0] + FIRST_WEIGHTS).exp2());
        Self { origin, centres, inverse_widths, weights, adjustments }
    }

    #[inline(always)]
    pub(super) fn edge(&self, position: f64) -> Edge<V> {
        let distances = (self.inverse_widths * (position - self.origin) as f32 - self.centres).within(1e6);
        let square = distances * distances + 1.0;
        let (root, half) = (square.sqrt(), Floats::new(0.5));
        let (mut tails, mut densities) = (half / (square + root * distances.abs()), half / (square * root));
        for thinning in THINNING {
            // Any thinner, and products would turn subnormal, which is slow.
            let (base, kept) = (tails.at_least(1e-4), Floats::new(1.0) - thinning);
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
        Span { low, high, masses: self.weights * (whole + (high.tails - low.tails)).at_least(1e-20) }
    }

    /// Whether the density hardly changes over `span`, which is `width` wide.
    #[inline(always)]
    pub(super) fn is_flat(&self, span: &Span<V>, width: f32) -> bool {
        let nearest = Floats(span.low.distances.abs().0.min(span.high.distances.abs().0));
        let bends = (self.inverse_widths * width / (nearest * 0.3 + 1.0)).at_most(1.0);
        (span.masses * (bends - 0.2)).sum() < 0.0
    }

    /// How the network's outputs should move, to favour the positions `found` among those that were `possible`.
    #[inline(always)]
    pub(super) fn slopes(&self, found: &Span<V>, possible: &Span<V>) -> [Floats<V>; OUTPUTS] {
        let (mut slopes, away) = (self.log_mass_slopes(found), self.log_mass_slopes(possible));
        // A slight pull holds each output near zero where the data do not care.
        for (i, pull) in [0.0003, 0.0003, 0.006].into_iter().enumerate() {
            slopes[i] = (slopes[i] - away[i]).within(4.0) - self.adjustments[i] * pull;
        }
        slopes
    }

    #[inline(always)]
    fn log_mass_slopes(&self, &Span { low, high, masses }: &Span<V>) -> [Floats<V>; OUTPUTS] {
        let (inverse, shifts) = (1.0 / masses.sum(), self.adjustments[2]);
        let shares = self.weights * inverse;
        let stretch = low.densities * (low.distances + shifts) - high.densities * (high.distances + shifts);
        [masses * inverse, shares * stretch, shares * (low.densities - high.densities) * 0.5]
    }
}
