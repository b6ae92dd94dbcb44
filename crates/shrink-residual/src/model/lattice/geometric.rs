//! The lattice of a pointwise bound: cells that widen in step with their distance from zero.
//!
//! Near zero a cell would be narrower than the data's last place, so there every multiple of that place is a point.
//! From the *knee* on, cells are even on a logarithmic scale. Their points are rounded to short decimals, and the scale
//! starts half a knee from zero, which leaves just the room that this rounding takes.
//!
//! The logarithm is a parabola through each power of two, as in DDSketch (Masson, Rim and Lee, 2019). It needs only
//! arithmetic that IEEE 754 rounds exactly, and costs a ninth of a bit against the true one.

use crate::support::decimal::{decade, decimal, in_units, power_of_ten};
use crate::support::number::{greater, lesser, nearest_integer};

const FRACTION_BITS: u32 = 52;
const EXPONENT_BIAS: i64 = 1023;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Geometric {
    /// Points are multiples of `10^exponent`.
    pub(crate) exponent: i32,
    /// Points have at most this many significant digits, 1 to [`Self::MAX_DIGITS`].
    pub(crate) digits: u8,
    /// The last index that simply counts `10^exponent`.
    pub(crate) knee: u64,
    /// From the knee on, the number of cells to a doubling.
    pub(crate) density: u64,
}

impl Geometric {
    pub(crate) const MAX_DIGITS: u8 = 15;
    /// For the knee and the density. It keeps every index exact in a float.
    pub(crate) const MAX_COUNT: u64 = 1 << 36;
    /// The least slope of [`log2`] against the natural logarithm, where it meets a power of two.
    pub(crate) const LEAST_SLOPE: f64 = 4.0 / 3.0;

    pub(crate) fn scale(self) -> GeometricScale {
        let unit = power_of_ten(self.exponent);
        let origin = 0.5 * self.knee as f64 * unit;
        GeometricScale { points: self, origin, first_level: log2(origin + 0.5 * unit) }
    }
}

/// [`Geometric`], with what every value needs worked out once.
#[derive(Clone, Copy)]
pub(crate) struct GeometricScale {
    points: Geometric,
    /// Where the logarithmic scale has its zero.
    origin: f64,
    /// The logarithm at the edge of the first cell after the knee.
    first_level: f64,
}

impl GeometricScale {
    #[inline]
    pub(crate) fn index(self, value: f64) -> i64 {
        let Geometric { exponent, knee, density, .. } = self.points;
        let units = in_units(value.abs(), exponent);
        let cell = if units < knee as f64 + 0.5 {
            nearest_integer(units)
        } else {
            let level = log2(value.abs() - self.origin) - self.first_level;
            knee as i64 + 1 + greater(level * density as f64, 0.0) as i64
        };
        if value < 0.0 { -cell } else { cell }
    }

    #[inline]
    pub(crate) fn value(self, index: i64) -> f64 {
        let Geometric { exponent, digits, knee, density } = self.points;
        let Some(cell) = index.unsigned_abs().checked_sub(knee + 1) else { return decimal(index, exponent) };
        let edge = |cell: u64| exp2(self.first_level + cell as f64 / density as f64);
        let middle = lesser(0.5 * edge(cell) + 0.5 * edge(cell + 1) + self.origin, f64::MAX);
        let place = exponent.max(decade(middle) + 1 - i32::from(digits));
        decimal(index.signum() * nearest_integer(in_units(middle, place)), place)
    }
}

/// Within 0.01 of the binary logarithm, for a normal, positive float.
#[inline]
fn log2(size: f64) -> f64 {
    let whole = (size.to_bits() >> FRACTION_BITS) as i64 - EXPONENT_BIAS;
    let fraction = (size.to_bits() & ((1 << FRACTION_BITS) - 1)) as f64 / (1u64 << FRACTION_BITS) as f64;
    whole as f64 + fraction * (4.0 - fraction) / 3.0
}

/// The inverse of [`log2`]. It stays among the normal floats.
#[inline]
fn exp2(level: f64) -> f64 {
    let level = lesser(greater(level, -1022.0), 1024f64.next_down());
    let whole = level.floor();
    let power = f64::from_bits(((whole as i64 + EXPONENT_BIAS) as u64) << FRACTION_BITS);
    power * (3.0 - (4.0 - 3.0 * (level - whole)).sqrt())
}
