//! Size against the strongest compressors that the paper leaves out.

use anyhow::Result;

use super::{Setup, THREE_BOUNDS, views};
use crate::methods::{ByteCoder, Form, MODES, Method};
use crate::report::{Chart, Findings, Table};

const RIVALS: &[Method] = &[
    Method::Pco,
    Method::RoundedPco,
    Method::RoundedBwt,
    #[cfg(feature = "sz3")]
    Method::Sz3,
    Method::Bytes(ByteCoder::Zstd { level: 19 }, Form::F64),
];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let results = lab.measure(&data.all, &[&MODES[..], RIVALS].concat(), &[&THREE_BOUNDS[..], &[0.0]].concat())?;
    let rivals = results.filter(|row| !row.method.is_shrink());
    let row = |mode: Method| {
        let leads = results.of(mode).leads_over_all(&rivals);
        vec![mode.to_string(), views::describe_leads(&leads), leads.describe_worst()]
    };
    let caption = "The smallest rival's file that meets the bound, over SHRINK's.";
    let panels = views::ratio_panels(&results.filter(|row| row.bound > 0.0 || !row.method.is_shrink()));
    let title = "Compression ratio against compressors that the paper leaves out".into();
    let names: Vec<String> = RIVALS.iter().map(Method::to_string).collect();
    Ok(Findings {
        name: "rivals",
        method: format!(
            "On every series at hand, at ε 0.01, 0.001 and 0.0001 and without loss. These rivals were run: {}. The \
             summary also counts the sizes that `datasets/rivals.csv` records for the same values, from bzip3, SZ3, \
             LFZip and others.",
            names.join(", ")
        ),
        summaries: vec![Table::new(caption, &["mode", "mean, range and cases won", "worst case"], MODES.map(row))],
        details: vec![views::ratios(&results)],
        plots: vec![Chart { name: "rivals", title, panels }],
        results,
        ..Findings::default()
    })
}
