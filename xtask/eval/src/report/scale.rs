//! A plot's axis.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// The share of an axis that is left free at each end.
const PADDING: f64 = 0.06;
const MOST_TICKS: usize = 6;

#[derive(Clone)]
pub(crate) enum Spacing {
    /// From zero.
    Linear,
    Logarithmic,
    /// Logarithmic and falling, as bounds tighten.
    Tightening,
    /// Position `n` has the `n`th name, and the first is at the top.
    Names(Vec<String>),
}

pub(super) struct Scale {
    is_logarithmic: bool,
    /// As logarithms, if it is logarithmic.
    ends: Range<f64>,
    ticks: Vec<(f64, String)>,
}

impl Scale {
    pub(super) fn fit(spacing: &Spacing, values: impl Iterator<Item = f64>) -> Self {
        let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (ends, ticks) = match spacing {
            Spacing::Names(names) => {
                let ticks = (0..).map(f64::from).zip(names.iter().cloned()).collect();
                return Self { is_logarithmic: false, ends: names.len() as f64 - 0.4..-0.6, ticks };
            }
            Spacing::Linear => (0.0..high * (1.0 + PADDING), even_ticks(0.0, high * (1.0 + PADDING))),
            Spacing::Logarithmic | Spacing::Tightening => {
                let padding = (PADDING * (high / low).log10()).max(0.02);
                let (low, high) = (low.log10() - padding, high.log10() + padding);
                (
                    if matches!(spacing, Spacing::Tightening) { high..low } else { low..high },
                    logarithmic_ticks(low, high),
                )
            }
        };
        let ticks = ticks.into_iter().map(|tick| (tick, spell(tick))).collect();
        Self { is_logarithmic: !matches!(spacing, Spacing::Linear), ends, ticks }
    }
}

/// 1, 2 and 5 times each power of ten.
fn round_numbers(powers: Range<i32>) -> impl Iterator<Item = f64> {
    powers.flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)))
}

fn even_ticks(low: f64, high: f64) -> Vec<f64> {
    let step = round_numbers(-12..15).find(|step| (high - low) / step < MOST_TICKS as f64).unwrap_or(f64::MAX);
    ((low / step).ceil() as i64..=(high / step) as i64).map(|steps| steps as f64 * step).collect()
}

fn logarithmic_ticks(low: f64, high: f64) -> Vec<f64> {
    let powers = low.floor() as i32..high.ceil() as i32 + 1;
    let is_inside = |tick: &f64| (low..=high).contains(&tick.log10());
    let ticks: Vec<f64> = round_numbers(powers.clone()).filter(is_inside).collect();
    match ticks.len() {
        ..3 => even_ticks(10_f64.powf(low), 10_f64.powf(high)),
        3..=MOST_TICKS => ticks,
        _ => round_numbers(powers).step_by(3).filter(is_inside).collect(),
    }
}

fn spell(tick: f64) -> String {
    format!("{tick:.12}").trim_end_matches('0').trim_end_matches('.').into()
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        let place = if self.is_logarithmic { value.log10() } else { *value };
        first + ((place - self.ends.start) / (self.ends.end - self.ends.start) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks.iter().map(|tick| tick.0).filter(|_| !hint.weight().allow_light_points()).collect()
    }

    fn range(&self) -> Range<f64> {
        let value = |end: f64| if self.is_logarithmic { 10_f64.powf(end) } else { end };
        value(self.ends.start)..value(self.ends.end)
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|tick| tick.0 == *value).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::{Scale, Spacing};

    #[test]
    fn ticks_are_few_and_round() {
        let ticks = |spacing, values: [f64; 2]| {
            Scale::fit(&spacing, values.into_iter()).ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(ticks(Spacing::Linear, [3.0, 19.0]), "0 5 10 15 20");
        assert_eq!(ticks(Spacing::Tightening, [1e-5, 1e-2]), "0.00001 0.0001 0.001 0.01");
        assert_eq!(ticks(Spacing::Logarithmic, [2.0, 30.0]), "2 5 10 20");
        assert_eq!(ticks(Spacing::Logarithmic, [7.0, 7.0]), "6.8 7 7.2");
    }
}
