//! Whether a column rises in step with the rows' time, as an uptime or a second clock does.

use std::collections::HashMap;

use super::habits::{EVEN_SHARE, FEWEST_ROWS, STEPS_FOR_AN_EXCEPTION};
use crate::meaning::head::last_place;

/// What happens from one time to the next.
struct Step {
    seconds: f64,
    rise: f64,
    rows: usize,
}

/// The rows follow each other, and each has a time in seconds, the number of its series, and a value. NaN is none.
pub(crate) fn follows_clock(times: &[f64], series: &[u32], values: &[f64]) -> bool {
    let steps = steps(times, series, values);
    if (steps.len() as u64) + 1 < FEWEST_ROWS {
        return false;
    }
    let mut rates: Vec<_> = steps.iter().map(|step| step.rise / step.seconds).collect();
    rates.sort_by(f64::total_cmp);
    let rate = rates[rates.len() / 2];
    let place = last_place(&values.iter().copied().filter(|value| value.is_finite()).collect::<Vec<_>>());
    let is_out_of_step = |step: &&Step| {
        let expected = rate * step.seconds;
        // Where rows share a time, the first of them may lie up to one row after it.
        let of_a_row = if step.rows > 1 { step.rise.abs() / step.rows as f64 } else { 0.0 };
        // Rounding is allowed for only where it leaves the step its size.
        let of_rounding = if 2.0 * place <= expected.abs() { place } else { 0.0 };
        (step.rise - expected).abs() > EVEN_SHARE * expected.abs() + of_a_row + of_rounding
    };
    rate > 0.0 && STEPS_FOR_AN_EXCEPTION * steps.iter().filter(is_out_of_step).count() as u64 <= steps.len() as u64
}

/// From the first row of a series at each time to its first at the next.
fn steps(times: &[f64], series: &[u32], values: &[f64]) -> Vec<Step> {
    let mut starts = HashMap::new();
    let mut steps = Vec::new();
    for (row, (&time, &value)) in times.iter().zip(values).enumerate() {
        if !time.is_finite() || !value.is_finite() {
            continue;
        }
        let (start_time, start_value, rows) = starts.entry(series.get(row)).or_insert((time, value, 0));
        if time != *start_time {
            steps.push(Step { seconds: time - *start_time, rise: value - *start_value, rows: *rows });
            (*start_time, *start_value, *rows) = (time, value, 0);
        }
        *rows += 1;
    }
    steps
}
