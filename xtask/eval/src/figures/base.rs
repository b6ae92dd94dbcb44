//! What a base alone can say of a mean, and what it costs.

use std::io::Cursor;
use std::num::NonZeroU64;

use anyhow::{Context, Result, ensure};
use shrink_format::{Grouping, Level, Options, Reader, Selection, Tolerance, compress};

use super::Section;
use crate::data::{Data, Series};
use crate::report::Table;

const GROUP_ROWS: usize = 5000;
/// The bound of the file's one layer, as a share of the range. It sets how much room the base may take.
const BOUND: f64 = 0.001;
/// What rounding may do to our own sum of a group, as a share of the largest value.
const SUM_ROUNDING: f64 = 1e-11;

pub(super) fn measure(data: &Data) -> Result<Section> {
    let rows: Result<Vec<_>> = data.all.iter().map(|series| row(series).context(series.label())).collect();
    let caption = "Files with the bound 0.1% of the range. A mean of 5,000 rows comes from the base alone, as an interval \
        that was checked to hold the true mean. The table has the median of its half width, as a share of the range.";
    let table = Table::new(caption, &["series", "the mean is known within", "the base's share of the file"], rows?);
    Ok(Section { text: format!("## The base\n\n{table}\n"), ..Section::default() })
}

fn row(series: &Series) -> Result<Vec<String>> {
    let least = series.values.iter().copied().fold(f64::MAX, f64::min);
    let greatest = series.values.iter().copied().fold(f64::MIN, f64::max);
    let slack = SUM_ROUNDING * least.abs().max(greatest.abs());
    let file = compress(&series.values, &Options::default().bounds([Tolerance::Relative(BOUND)]))?;
    let grouping = Grouping::Rows(NonZeroU64::try_from(GROUP_ROWS as u64)?);
    let groups = Reader::new(Cursor::new(&file))?.stats(&Selection::default().level(Level::Base), &grouping)?;
    let mut doubts = Vec::new();
    for (group, values) in groups.iter().zip(series.values.chunks(GROUP_ROWS)) {
        let estimate = group.columns[0].mean.as_ref().context("a group has no mean")?;
        let [low, high] = [estimate.low.to_f64(), estimate.high.to_f64()];
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        ensure!(
            low - slack <= mean && mean <= high + slack,
            "the mean from row {} is outside its interval",
            group.start
        );
        doubts.push((high - low) / 2.0);
    }
    doubts.sort_by(f64::total_cmp);
    let doubt = doubts.get(doubts.len() / 2).context("there is no group")? / (greatest - least).max(f64::MIN_POSITIVE);
    let share = Reader::new(Cursor::new(&file))?.info()?.columns[0].base.bytes as f64 / file.len() as f64;
    Ok(vec![series.short_label(), format!("{:.1}%", 100.0 * doubt), format!("{:.1}%", 100.0 * share)])
}
