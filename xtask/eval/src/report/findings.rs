//! What an experiment hands to the report, and the notes that say what data it rests on.

use shrink_plot::{Arrangement, Panel, Plot};

use super::{Claim, Table};
use crate::data::Origin;
use crate::results::Results;

pub(super) const STAND_IN_NOTE: &str =
    "Generated series, not real data. For real ones, run `cargo xtask eval --download`, or give `--data-dir DIR`.";
const GENERATED_NOTE: &str = "Generated series, not real data.";

/// A plot, before the report adds its notes.
pub(crate) struct Chart {
    /// Of its file.
    pub(crate) name: &'static str,
    pub(crate) title: String,
    pub(crate) panels: Vec<Panel>,
}

/// What one experiment found.
#[derive(Default)]
pub(crate) struct Findings {
    /// Of its CSV file.
    pub(crate) name: &'static str,
    /// What was run.
    pub(crate) method: String,
    pub(crate) results: Results,
    pub(crate) summaries: Vec<Table>,
    /// Tables that are too long for the documentation.
    pub(crate) details: Vec<Table>,
    pub(crate) plots: Vec<Chart>,
    pub(crate) claims: Vec<Claim>,
    /// Whether the experiment is about generated series, rather than using them for want of files.
    pub(crate) is_about_generated: bool,
}

impl Findings {
    pub(super) fn note(&self) -> Option<&'static str> {
        let is_generated = self.results.iter().any(|row| row.series.origin == Origin::Generated);
        is_generated.then_some(if self.is_about_generated { GENERATED_NOTE } else { STAND_IN_NOTE })
    }

    pub(super) fn tables(&self, tables: &[Table]) -> String {
        tables.iter().map(|table| format!("{}{table}\n", emphasised(self.note()))).collect()
    }

    /// The plot, over the note and the series that its panels do not name.
    pub(super) fn svg(&self, plot: &Chart) -> String {
        let mut labels: Vec<_> = self.results.by_series().iter().map(|rows| rows[0].series.label()).collect();
        labels.retain(|label| !self.is_about_generated && plot.panels.iter().all(|panel| panel.title != *label));
        let series = (!labels.is_empty()).then(|| format!("Series: {}.", labels.join(", ")));
        let notes = self.note().map(|note| note.replace('`', "")).into_iter().chain(series).collect();
        Plot { title: plot.title.clone(), panels: plot.panels.clone(), notes, arrangement: Arrangement::Grid }.to_svg()
    }
}

pub(super) fn emphasised(note: Option<&str>) -> String {
    note.map_or(String::new(), |note| format!("**{note}** "))
}
