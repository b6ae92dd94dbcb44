//! From values to places along an axis, and the round values that it is labelled with.

use std::ops::Range;

use crate::model::{Spacing, Tick};

/// The share of the values' range that is left free at each end.
const PADDING: f64 = 0.06;
/// In decades. It gives a single value some room.
const LEAST_LOGARITHMIC_PADDING: f64 = 0.02;
const MOST_TICKS: usize = 6;

pub(crate) struct Scale {
    is_logarithmic: bool,
    /// The values at the left or bottom and at the other end, as logarithms if it is logarithmic.
    ends: Range<f64>,
    pub(crate) ticks: Vec<Tick>,
}

impl Scale {
    pub(crate) fn fit(spacing: &Spacing, is_vertical: bool, values: impl Iterator<Item = f64>) -> Self {
        let is_logarithmic = matches!(spacing, Spacing::Logarithmic | Spacing::FallingLogarithmic);
        let values = values.map(|value| if is_logarithmic { value.log10() } else { value });
        let extremes = values.filter(|value| value.is_finite()).map(|value| (value, value));
        let (low, high) = extremes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        let linear = |ends: Range<f64>| (ends.clone(), numbered(even_ticks(&ends, 0.0)));
        let (ends, ticks) = match spacing {
            Spacing::Fitted => linear(padded(low, high)),
            Spacing::FromZero => {
                let ends = padded(low.min(0.0), high.max(0.0));
                linear(if low >= 0.0 { 0.0..ends.end } else { ends })
            }
            Spacing::Logarithmic | Spacing::FallingLogarithmic => {
                let padding = (PADDING * (high - low)).max(LEAST_LOGARITHMIC_PADDING);
                let ends = low - padding..high + padding;
                let ticks = numbered(logarithmic_ticks(&ends));
                (if matches!(spacing, Spacing::Logarithmic) { ends } else { ends.end..ends.start }, ticks)
            }
            Spacing::Names(names) => {
                let ends = -0.6..names.len() as f64 - 0.4;
                let ticks = (0_u32..).zip(names).map(|(place, name)| tick(place.into(), name.clone())).collect();
                (if is_vertical { ends.end..ends.start } else { ends }, ticks)
            }
            Spacing::Whole(ends) => (ends.clone(), numbered(even_ticks(ends, 1.0))),
            Spacing::Between(ends) if ends.is_empty() => linear(padded(ends.start, ends.end)),
            Spacing::Between(ends) => linear(ends.clone()),
            Spacing::Marked(ends, ticks) => (ends.clone(), ticks.clone()),
        };
        Self { is_logarithmic, ends, ticks }
    }

    /// From 0 at the left or bottom to 1 at the other end. It is not finite for a value that cannot be shown.
    pub(crate) fn share(&self, value: f64) -> f64 {
        let place = if self.is_logarithmic { value.log10() } else { value };
        let Range { start, end } = self.ends;
        // In halves, because the whole range may overflow.
        if start == end && place.is_finite() { 0.5 } else { (place / 2.0 - start / 2.0) / (end / 2.0 - start / 2.0) }
    }
}

/// Never empty, and wide enough for `f64` to tell its ticks apart.
fn padded(low: f64, high: f64) -> Range<f64> {
    let magnitude = low.abs().max(high.abs());
    let padding = if low == high { (magnitude / 100.0).max(0.5) } else { PADDING * high - PADDING * low };
    let padding = padding.max(magnitude * 1e-14).max(1e-300);
    (low - padding).max(f64::MIN)..(high + padding).min(f64::MAX)
}

/// The `f64` that is nearest to `count * 10^power`, so that it prints as that.
fn decimal(count: i64, power: i32) -> f64 {
    format!("{count}e{power}").parse().unwrap_or(f64::NAN)
}

/// The multiples within `ends` of 1, 2 or 5 times a power of ten.
fn even_ticks(ends: &Range<f64>, least_step: f64) -> Vec<f64> {
    let least_step = (ends.end / MOST_TICKS as f64 - ends.start / MOST_TICKS as f64).max(least_step);
    let power = least_step.log10().floor() as i32;
    let digit = [1, 2, 5].into_iter().find(|&digit| decimal(digit, power) >= least_step).unwrap_or(10);
    let first = (ends.start / decimal(digit, power)).floor() as i64;
    let counts = first..=first.saturating_add(MOST_TICKS as i64 + 1);
    let values = counts.map(|count| decimal(count.saturating_mul(digit), power));
    values.filter(|value| (ends.start..=ends.end).contains(value)).collect()
}

/// `ends` are logarithms.
fn logarithmic_ticks(ends: &Range<f64>) -> Vec<f64> {
    let powers = ends.start.floor() as i32..=ends.end.ceil() as i32;
    let inside = |digits: &[i64]| -> Vec<f64> {
        let values = powers.clone().flat_map(|power| digits.iter().map(move |&digit| decimal(digit, power)));
        values.filter(|value| (ends.start..=ends.end).contains(&value.log10())).collect()
    };
    let ticks = inside(&[1, 2, 5]);
    match ticks.len() {
        ..3 => even_ticks(&(10_f64.powf(ends.start)..10_f64.powf(ends.end)), 0.0),
        3..=MOST_TICKS => ticks,
        _ => {
            let decades = inside(&[1]);
            let stride = decades.len().div_ceil(MOST_TICKS + 1);
            decades.into_iter().step_by(stride).collect()
        }
    }
}

fn numbered(values: Vec<f64>) -> Vec<Tick> {
    let spell = |value: f64| {
        let is_plain = value == 0.0 || (1e-6..1e12).contains(&value.abs());
        if is_plain { value.to_string() } else { format!("{value:e}") }
    };
    values.into_iter().map(|value| tick(value, spell(value))).collect()
}

fn tick(place: f64, text: String) -> Tick {
    Tick { place, text, context: String::new() }
}

#[cfg(test)]
mod tests {
    use super::{Scale, Spacing};

    #[test]
    fn ticks_are_few_and_round() {
        let ticks = |spacing, values: [f64; 2]| {
            let ticks = Scale::fit(&spacing, false, values.into_iter()).ticks;
            ticks.into_iter().map(|tick| tick.text).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(ticks(Spacing::FromZero, [3.0, 19.0]), "0 5 10 15 20");
        assert_eq!(ticks(Spacing::Fitted, [-0.1, 0.3]), "-0.1 0 0.1 0.2 0.3");
        assert_eq!(ticks(Spacing::Fitted, [f64::MIN, f64::MAX]), "-1e308 0 1e308");
        assert_eq!(ticks(Spacing::Whole(0.0..2.0), [0.0, 2.0]), "0 1 2");
        assert_eq!(ticks(Spacing::FallingLogarithmic, [1e-5, 1e-2]), "0.00001 0.0001 0.001 0.01");
        assert_eq!(ticks(Spacing::Logarithmic, [2.0, 30.0]), "2 5 10 20");
        assert_eq!(ticks(Spacing::Logarithmic, [7.0, 7.0]), "6.8 7 7.2");
        assert_eq!(ticks(Spacing::Logarithmic, [0.0, 7.0]), "6.8 7 7.2");
    }
}
